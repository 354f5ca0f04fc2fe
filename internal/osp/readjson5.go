package osp

import (
	"slices"
	"strings"

	"github.com/simformats/simformats"
	"github.com/simformats/simformats/internal/diag"
	"github.com/simformats/simformats/internal/json5"
	"github.com/simformats/simformats/internal/jsonio"
	"github.com/simformats/simformats/internal/source"
)

// A JSON5Reader builds a structure from the top-level members of its JSON5 form.
type JSON5Reader struct {
	Structure
	File     string
	Problems *diag.List

	hasSimulators bool
	unknown       []simformats.Member
}

// Member reads one member.
func (r *JSON5Reader) Member(v *json5.Value) {
	if v.Key != "header" {
		r.read(v)
		return
	}
	for i := range v.Kids {
		r.read(&v.Kids[i])
	}
}

// Finish returns an error if the members were those of another kind of file.
func (r *JSON5Reader) Finish() error {
	if r.hasSimulators {
		return nil
	}
	return source.Mismatch(diag.Start(r.File), "a system structure", "Simulators", r.unknown)
}

func (r *JSON5Reader) read(v *json5.Value) {
	pos := v.KeyAt.In(r.File)
	if field := find(r.times(), v.Key); field != nil {
		*field = number(v.Key, v.Text, v.At.In(r.File), r.Problems)
		return
	}
	for _, form := range functionForms {
		if form.member == v.Key {
			r.readFunctions(v, form.kind)
			return
		}
	}
	for _, form := range connectionForms {
		if form.member == v.Key {
			r.readConnections(v, form.kind)
			return
		}
	}

	switch v.Key {
	case "xmlns", "version":
	case "Algorithm", "algorithm": // sim-explorer writes the first, and reads the second
		r.Algorithm = v.Text
	case "EccoConfiguration":
		r.Ecco = eccoOf(textsOf(v), pos, r.Problems)
	case "Simulators":
		r.hasSimulators = r.is(v, jsonio.Object)
		for i := range v.Kids {
			r.readSimulator(&v.Kids[i])
		}
	default:
		r.unknown = append(r.unknown, simformats.Member{Name: v.Key})
		r.Problems.Warnf(pos, "ignored", "the unknown member %q has no effect", v.Key)
	}
}

func (r *JSON5Reader) is(v *json5.Value, kind jsonio.Kind) bool {
	if v.Kind != kind {
		r.Problems.Errorf(v.At.In(r.File), "wrong-type",
			"%q must be %s, not %s", v.Key, kind, v.Kind)
	}
	return v.Kind == kind
}

func textsOf(object *json5.Value) map[string]string {
	texts := map[string]string{}
	for _, member := range object.Kids {
		texts[member.Key] = member.Text
	}
	return texts
}

// readSimulator takes each member but source and stepSize for an initial value.
func (r *JSON5Reader) readSimulator(v *json5.Value) {
	s := Simulator{Name: v.Key, Pos: v.KeyAt.In(r.File)}
	for _, member := range v.Kids {
		switch member.Key {
		case "source":
			s.Source = member.Text
		case "stepSize":
			s.StepSize = number(member.Key, member.Text, s.Pos, r.Problems)
		default:
			r.InitialValues = append(r.InitialValues, InitialValue{
				Simulator: s.Name,
				Variable:  member.Key,
				Type:      typeOf(member),
				Text:      member.Text,
				Pos:       member.KeyAt.In(r.File),
			})
		}
	}
	r.Simulators = append(r.Simulators, s)
}

func typeOf(v json5.Value) string {
	switch {
	case v.Kind == jsonio.String:
		return "String"
	case v.Kind == jsonio.Boolean:
		return "Boolean"
	case v.Kind != jsonio.Number:
		return ""
	case strings.Trim(v.Text, "+-0123456789") == "":
		return "Integer"
	}
	return "Real"
}

func (r *JSON5Reader) readFunctions(all *json5.Value, kind string) {
	if !r.is(all, jsonio.Object) {
		return
	}
	for i := range all.Kids {
		v := &all.Kids[i]
		if !r.is(v, jsonio.Object) {
			continue
		}

		pos := v.KeyAt.In(r.File)
		for _, member := range v.Kids {
			known := []string{"factor", "offset", "inputCount", "dimension", "numericType"}
			if !slices.Contains(known, member.Key) {
				r.Problems.Warnf(member.KeyAt.In(r.File), "ignored",
					"the unknown member %q has no effect%s",
					member.Key, r.Problems.Suggest(member.Key, slices.Values(known)))
			}
		}

		texts := textsOf(v)
		lookUp := func(name string) (string, bool) {
			text, ok := texts[name]
			return text, ok
		}
		r.Functions = append(r.Functions, functionOf(v.Key, kind, lookUp, pos, r.Problems))
	}
}

// readConnections reads rows of four names. A row of seven, which sim-explorer
// lacks, adds a power bond and the roles of both ends.
func (r *JSON5Reader) readConnections(all *json5.Value, kind string) {
	if !r.is(all, jsonio.Array) {
		return
	}
	for _, row := range all.Kids {
		c := Connection{Kind: kind, Pos: row.At.In(r.File)}
		cells := row.Kids
		if len(cells) == 4 || len(cells) == 7 {
			c.A = End{Owner: cells[0].Text, Name: cells[1].Text, Pos: cells[0].At.In(r.File)}
			c.B = End{Owner: cells[2].Text, Name: cells[3].Text, Pos: cells[2].At.In(r.File)}
		}
		if len(cells) == 7 {
			c.PowerBond = cells[4].Text
			c.A.Role = cells[5].Text
			c.B.Role = cells[6].Text
		}
		r.Connections = append(r.Connections, c)
	}
}
