package cases

import (
	"cmp"
	"strconv"
	"strings"

	"github.com/simformats/simformats"
	"github.com/simformats/simformats/internal/diag"
	"github.com/simformats/simformats/internal/xmlscan"
)

// A descriptionReader reads a modelDescription.xml of FMI 1, 2 or 3.
type descriptionReader struct {
	problems *diag.List
	model    Model
	current  *xmlscan.Element    // the variable being read
	declared map[string]bounds   // by the name of a type definition
	starts   map[string]string   // FMI 3: start values by value reference
	pending  []referredDimension // FMI 3: lengths that another variable gives
}

type bounds struct {
	min, max *float64
	unit     string
}

type referredDimension struct {
	variable, axis int
	reference      string
	pos            simformats.Position
}

func readDescription(raw, file string, maxDepth int, problems *diag.List) (*Model, error) {
	doc, err := xmlscan.Decode(raw, file, problems)
	if err != nil {
		return nil, err
	}
	d := descriptionReader{problems: problems}
	root, err := xmlscan.Walk(doc, maxDepth, d.visit)
	if err != nil {
		return nil, err
	}
	return d.finish(root)
}

func (d *descriptionReader) version() string {
	major, _, _ := strings.Cut(d.model.FMIVersion, ".")
	return major
}

// typeOf returns the type that an element's name stands for, or "".
func typeOf(element string) Type {
	switch name := strings.TrimRight(strings.TrimSuffix(element, "Type"), "0123456789"); name {
	case "Real", "Float":
		return TypeReal
	case "Integer", "Int", "UInt", "Enumeration":
		return TypeInteger
	case "Boolean", "Clock":
		return TypeBoolean
	case "String", "Binary":
		return TypeString
	}
	return ""
}

func (d *descriptionReader) visit(e *xmlscan.Element, closing bool) {
	switch {
	case closing:
	case e.Parent == nil:
		d.model = Model{Name: e.Attr("modelName"), FMIVersion: e.Attr("fmiVersion")}
		d.declared, d.starts = map[string]bounds{}, map[string]string{}
	case e.In("ModelVariables"):
		d.current = e
		d.model.Variables = append(d.model.Variables, ModelVariable{
			Name:        e.Attr("name"),
			Causality:   Causality(e.Attr("causality")),
			Variability: Variability(e.Attr("variability")),
			Initial:     Initial(e.Attr("initial")),
		})
		if e.Attr("name") == "" {
			d.problems.Errorf(e.Pos, "missing-member", "a variable must have a name")
		}
		d.starts[e.Attr("valueReference")] = e.Attr("start")
		d.describe(e)
	case e.Parent == d.current:
		d.describe(e)
	case typeOf(e.Name) != "" && (e.In("TypeDefinitions") || e.Parent.In("TypeDefinitions")):
		d.declared[cmp.Or(e.Attr("name"), e.Parent.Attr("name"))] = boundsOf(e, bounds{})
	}
}

func boundsOf(e *xmlscan.Element, declared bounds) bounds {
	number := func(name string) *float64 {
		if f, ok := parseFinite(e.Attr(name)); ok {
			return &f
		}
		return nil
	}
	return bounds{cmp.Or(number("min"), declared.min), cmp.Or(number("max"), declared.max), cmp.Or(e.Attr("unit"), declared.unit)}
}

// describe reads the element of the last variable, or one of its children.
func (d *descriptionReader) describe(e *xmlscan.Element) {
	last := len(d.model.Variables) - 1
	v := &d.model.Variables[last]
	switch t := typeOf(e.Name); {
	case t != "":
		b := boundsOf(e, d.declared[e.Attr("declaredType")])
		v.Type, v.Min, v.Max, v.Unit = t, b.min, b.max, b.unit
		if d.version() == "1" {
			convertFMI1(v, e)
		}
		d.fillDefaults(v)
	case e.Name == "Alias":
		v.Aliases = append(v.Aliases, e.Attr("name"))
	case e.Name == "Dimension":
		length := 0
		if reference := e.Attr("valueReference"); reference != "" {
			d.pending = append(d.pending, referredDimension{last, len(v.Dimensions), reference, e.Pos})
		} else {
			length = d.length(e.Attr("start"), e.Pos)
		}
		v.Dimensions = append(v.Dimensions, length)
	}
}

func (d *descriptionReader) length(text string, pos simformats.Position) int {
	n, err := strconv.ParseUint(text, 10, 31)
	if err != nil {
		d.problems.Errorf(pos, "wrong-type", "the length of a dimension must be a whole number below 2^31, not %q", text)
		return 0
	}
	return int(n)
}

// convertFMI1 maps FMI 1's attributes, in which "parameter" is a variability
// and a start value says that a variable can be set.
func convertFMI1(v *ModelVariable, typed *xmlscan.Element) {
	_, hasStart := typed.LookUp("start")
	if hasStart {
		if v.Initial = Exact; typed.Attr("fixed") == "false" {
			v.Initial = Approx
		}
	}
	switch {
	case v.Variability == "parameter" && (hasStart || v.Causality == Input):
		v.Causality, v.Variability = Parameter, Fixed
	case v.Variability == "parameter":
		v.Causality, v.Variability = CalculatedParameter, Fixed
	case v.Causality == "internal" || v.Causality == "none":
		v.Causality = Local
	}
}

func (d *descriptionReader) fillDefaults(v *ModelVariable) {
	v.Causality = cmp.Or(v.Causality, Local)
	switch {
	case v.Variability != "":
	case v.isParameter() || v.Causality == CalculatedParameter:
		v.Variability = Fixed
	case v.Type == TypeReal:
		v.Variability = Continuous
	default:
		v.Variability = Discrete
	}
	switch {
	case v.Initial != "" || v.Causality == Independent:
	case v.Variability == Constant || v.isParameter() || v.Causality == Input:
		v.Initial = Exact
	default:
		v.Initial = Calculated
	}
}

func (d *descriptionReader) finish(root *xmlscan.Element) (*Model, error) {
	if root.Name != "fmiModelDescription" {
		return nil, diag.Errorf(root.Pos, "wrong-kind", "the root element is %q, not OspSystemStructure or fmiModelDescription", root.Name)
	}
	if v := d.version(); v != "1" && v != "2" && v != "3" {
		return nil, diag.Errorf(root.Pos, "version", "FMI version %q is not supported; 1, 2 and 3 are", d.model.FMIVersion)
	}
	for _, p := range d.pending {
		d.model.Variables[p.variable].Dimensions[p.axis] = d.length(d.starts[p.reference], p.pos)
	}
	return &d.model, nil
}
