package osp

import (
	"slices"
	"strconv"
	"strings"

	"github.com/simformats/simformats"
	"github.com/simformats/simformats/internal/diag"
	"github.com/simformats/simformats/internal/textio"
	"github.com/simformats/simformats/internal/xmlscan"
)

// An XMLReader builds a structure from the elements that [xmlscan.Walk] visits.
type XMLReader struct {
	Structure
	Problems *diag.List

	ignored *xmlscan.Element   // the unknown element that is open
	kids    []*xmlscan.Element // of the connection, initial value or EccoConfiguration that is open
}

// children has the elements that the schema allows in each element.
var children = map[string][]string{
	Root: {
		"StartTime", "EndTime", "BaseStepSize", "Algorithm",
		"Simulators", "Functions", "Connections", "EccoConfiguration",
	},
	"Simulators":    {"Simulator"},
	"Simulator":     {"InitialValues"},
	"InitialValues": {"InitialValue"},
	"InitialValue":  {"Real", "Integer", "Boolean", "String"},
	"Functions":     {"LinearTransformation", "Sum", "VectorSum"},
	"Connections": {
		"VariableConnection", "SignalConnection",
		"VariableGroupConnection", "SignalGroupConnection",
	},
	"VariableConnection":      {"Variable"},
	"SignalConnection":        {"Variable", "Signal"},
	"VariableGroupConnection": {"VariableGroup"},
	"SignalGroupConnection":   {"VariableGroup", "SignalGroup"},
}

// attributes has those of each element in which one may be left out. A slip in
// such a name would otherwise pass for the default.
var attributes = map[string][]string{
	"Simulator":               {"name", "source", "stepSize"},
	"LinearTransformation":    {"name", "factor", "offset"},
	"VariableConnection":      {"powerBond"},
	"VariableGroupConnection": {"powerBond"},
}

// Visit reads one element.
func (r *XMLReader) Visit(e *xmlscan.Element, closing bool) {
	switch {
	case r.ignored != nil:
		if e == r.ignored {
			r.ignored = nil
		}
	case closing:
		r.read(e)
	case e.Parent != nil:
		r.checkNames(e)
	}
}

func (r *XMLReader) checkNames(e *xmlscan.Element) {
	known := children[e.Parent.Name]
	if !slices.Contains(known, e.Name) && !e.In("EccoConfiguration") {
		r.ignored = e
		r.Problems.Warnf(e.Pos, "ignored", "%s has the unknown element %q, which has no effect%s",
			e.Parent.Name, e.Name, r.Problems.Suggest(e.Name, slices.Values(known)))
		return
	}

	known = attributes[e.Name]
	for name := range e.AttrNames {
		if known != nil && !slices.Contains(known, name) {
			r.Problems.Warnf(e.Pos, "ignored",
				"%s has the unknown attribute %q, which has no effect%s",
				e.Name, name, r.Problems.Suggest(name, slices.Values(known)))
		}
	}
}

// read reads an element once its children have been collected.
func (r *XMLReader) read(e *xmlscan.Element) {
	switch {
	case e.Parent == nil || e.Name == "InitialValues":
	case e.Name == "EccoConfiguration":
		r.readEcco(e)
	case e.In(Root):
		r.readSetting(e)
	case e.Name == "Simulator":
		r.Simulators = append(r.Simulators, Simulator{
			Name:     e.Attr("name"),
			Source:   e.Attr("source"),
			StepSize: r.stepSizeOf(e),
			Pos:      e.Pos,
		})
	case e.Name == "InitialValue":
		r.readInitialValue(e)
	case e.In("Functions"):
		r.readFunction(e)
	case e.In("Connections"):
		r.readConnection(e)
	default:
		// Any other element waits for the one around it, which ends later.
		r.kids = append(r.kids, e)
		return
	}
	r.kids = nil
}

func (r *XMLReader) readSetting(e *xmlscan.Element) {
	if e.Name == "Algorithm" {
		r.Algorithm = e.Text
	}

	// An empty element has the schema's default.
	if field := find(r.times(), e.Name); field != nil && e.Text != "" {
		*field = number(e.Name, e.Text, e.Pos, r.Problems)
	}
}

func number(name, text string, pos simformats.Position, problems *diag.List) float64 {
	f, ok := textio.ParseFinite(text)
	if !ok {
		problems.ErrorAboutf(name, pos, "wrong-type",
			"%s must be a finite number, not %q", name, text)
		return 0
	}
	return f
}

func count(name, text string, pos simformats.Position, problems *diag.List) int {
	n, err := strconv.ParseInt(strings.TrimSpace(text), 10, 32)
	if err != nil {
		problems.ErrorAboutf(name, pos, "wrong-type",
			"%s must be a whole number, not %q", name, text)
		return 0
	}
	return int(n)
}

// stepSizeOf returns 0 for a simulator that has no step of its own.
func (r *XMLReader) stepSizeOf(e *xmlscan.Element) float64 {
	text := e.Attr("stepSize")
	if text == "" {
		return 0
	}
	return number("stepSize", text, e.Pos, r.Problems)
}

func (r *XMLReader) readEcco(e *xmlscan.Element) {
	texts := map[string]string{}
	for _, kid := range r.kids {
		texts[kid.Name] = kid.Text
	}
	r.Ecco = eccoOf(texts, e.Pos, r.Problems)
}

func eccoOf(texts map[string]string, pos simformats.Position, problems *diag.List) *Ecco {
	ecco := &Ecco{Pos: pos}
	for _, n := range ecco.Numbers() {
		text, ok := texts[n.Name]
		if !ok {
			problems.ErrorAboutf(n.Name, pos, "missing-member",
				"EccoConfiguration must have %s", n.Name)
			continue
		}
		*n.Value = number(n.Name, text, pos, problems)
	}
	return ecco
}

// readInitialValue leaves a malformed value empty, for its caller to report.
func (r *XMLReader) readInitialValue(e *xmlscan.Element) {
	value := InitialValue{
		Simulator: e.Parent.Parent.Attr("name"),
		Variable:  e.Attr("variable"),
		Pos:       e.Pos,
	}
	if len(r.kids) == 1 {
		text, ok := r.kids[0].Untrimmed("value")
		if ok {
			value.Type = r.kids[0].Name
			value.Text = asJSON5(value.Type, text)
		}
	}
	r.InitialValues = append(r.InitialValues, value)
}

// asJSON5 respells the numbers that XML Schema allows and JSON5 lacks, such as
// INF and 007.
func asJSON5(valueType, text string) string {
	if valueType == "String" {
		return text
	}

	text = strings.TrimSpace(text)
	if n, err := strconv.ParseInt(text, 10, 64); err == nil && valueType == "Integer" {
		return strconv.FormatInt(n, 10)
	}
	if f, ok := textio.ParseFinite(text); ok && valueType == "Real" {
		return strconv.FormatFloat(f, 'e', -1, 64)
	}
	return strings.Replace(text, "INF", "Infinity", 1)
}

func (r *XMLReader) readFunction(e *xmlscan.Element) {
	f := functionOf(e.Attr("name"), e.Name, e.LookUp, e.Pos, r.Problems)
	r.Functions = append(r.Functions, f)
}

// functionOf returns a function from its attributes, or from its members in JSON5.
func functionOf(
	name, kind string, lookUp func(string) (string, bool),
	pos simformats.Position, problems *diag.List,
) Function {
	f := Function{Name: name, Kind: kind, Pos: pos}
	if kind == "LinearTransformation" {
		f.Factor = 1
	}

	if text, ok := lookUp("factor"); ok {
		f.Factor = number("factor", text, pos, problems)
	}
	if text, ok := lookUp("offset"); ok {
		f.Offset = number("offset", text, pos, problems)
	}
	if text, ok := lookUp("inputCount"); ok {
		f.Inputs = count("inputCount", text, pos, problems)
	}
	if text, ok := lookUp("dimension"); ok {
		f.Dimension = count("dimension", text, pos, problems)
	}
	return f
}

// readConnection leaves the ends of a malformed connection empty, for its
// caller to report.
func (r *XMLReader) readConnection(e *xmlscan.Element) {
	c := Connection{Kind: e.Name, PowerBond: e.Attr("powerBond"), Pos: e.Pos}
	form, _ := formOf(e.Name)

	if len(r.kids) == 2 {
		a, b := r.kids[0], r.kids[1]
		if a.Name != form.a {
			a, b = b, a
		}
		c.A = endOf(a, "simulator")
		c.B = endOf(b, form.ownerB)
	}
	r.Connections = append(r.Connections, c)
}

func endOf(e *xmlscan.Element, owner string) End {
	return End{Owner: e.Attr(owner), Name: e.Attr("name"), Role: e.Attr("causality"), Pos: e.Pos}
}
