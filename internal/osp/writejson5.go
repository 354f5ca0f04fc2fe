package osp

import (
	"io"
	"slices"

	"github.com/simformats/simformats/internal/jsonio"
)

// WriteJSON5 writes the structure in sim-explorer's JSON5 form.
func (s *Structure) WriteJSON5(w io.Writer) error {
	var e jsonio.Encoder
	e.Object()

	e.Name("header").Object()
	e.Name("xmlns").Text(namespace)
	e.Name("version").Text(formatVersion)
	for _, n := range s.times() {
		if *n.Value != 0 {
			e.Name(n.Name).Real(*n.Value)
		}
	}
	e.Name("Algorithm").Text(s.Algorithm)
	e.End()

	s.encodeSimulators(&e)
	for _, form := range functionForms {
		s.encodeFunctions(&e, form.kind, form.member)
	}
	for _, form := range connectionForms {
		s.encodeConnections(&e, form)
	}
	if s.Ecco != nil {
		e.Name("EccoConfiguration").Object()
		for _, n := range s.Ecco.Numbers() {
			e.Name(n.Name).Real(*n.Value)
		}
		e.End()
	}

	e.End()
	return e.Flush(w)
}

func (s *Structure) encodeSimulators(e *jsonio.Encoder) {
	values := s.valuesBySimulator()
	e.Name("Simulators").Object()
	for _, simulator := range s.Simulators {
		e.Name(simulator.Name).Object()
		e.Name("source").Text(simulator.Source)
		if simulator.StepSize != 0 {
			e.Name("stepSize").Real(simulator.StepSize)
		}

		for _, v := range values[simulator.Name] {
			switch {
			case v.Variable == "source" || v.Variable == "stepSize":
				e.Failf("the JSON5 form cannot give a value to a variable named %q; write XML",
					v.Variable)
			case v.Type == "String":
				e.Name(v.Variable).Text(v.Text)
			default:
				e.Name(v.Variable).Token(v.Text)
			}
		}
		e.End()
	}
	e.End()
}

func (s *Structure) encodeFunctions(e *jsonio.Encoder, kind, member string) {
	isOfKind := func(f Function) bool { return f.Kind == kind }
	if !slices.ContainsFunc(s.Functions, isOfKind) {
		return
	}

	e.Name(member).Object()
	for _, f := range s.Functions {
		if !isOfKind(f) {
			continue
		}
		e.Name(f.Name).Object()
		for setting := range slices.Chunk(f.settings(), 2) {
			e.Name(setting[0]).Token(setting[1])
		}
		e.End()
	}
	e.End()
}

func (s *Structure) encodeConnections(e *jsonio.Encoder, form connectionForm) {
	isOfKind := func(c Connection) bool { return c.Kind == form.kind }
	if !slices.ContainsFunc(s.Connections, isOfKind) {
		return
	}

	e.Name(form.member).List()
	for _, c := range s.Connections {
		if !isOfKind(c) {
			continue
		}

		// A row has the two ends, and only for a power bond also its name and their roles.
		cells := []string{c.A.Owner, c.A.Name, c.B.Owner, c.B.Name}
		if c.PowerBond != "" || c.A.Role != "" || c.B.Role != "" {
			cells = append(cells, c.PowerBond, c.A.Role, c.B.Role)
		}
		e.Row()
		for _, cell := range cells {
			e.Text(cell)
		}
		e.End()
	}
	e.End()
}
