package cases

import (
	"io"

	"github.com/simformats/simformats"
	"github.com/simformats/simformats/internal/diag"
	"github.com/simformats/simformats/internal/jsonio"
)

var errNil = diag.Errorf(simformats.Position{}, "bad-value", "the study, plan, results or simulator is nil")

// Write writes the study as a .cases file in strict JSON5, with quoted keys.
// Unless a value is NaN or infinite, that is also JSON. Comments are not kept.
//
// It refuses a study with errors from reading, as part of that file is missing
// from it.
func (s *Study) Write(w io.Writer) error {
	if s == nil {
		return errNil
	}
	for _, d := range s.Diagnostics {
		if d.Severity == simformats.Error && d.File == s.File {
			return s.Diagnostics
		}
	}
	var e jsonio.Encoder
	e.Object()
	e.Name("header").Object()
	for _, m := range s.headerTexts() {
		e.Optional(m.name, *m.field)
	}
	writeExtra(&e, s.HeaderExtra)
	e.Name("variables").Object()
	for _, v := range s.Variables {
		writeVariable(&e, v)
	}
	e.End()
	e.End()
	for i := range s.Cases {
		writeCase(&e, &s.Cases[i])
	}
	writeExtra(&e, s.Extra)
	e.End()
	return e.Flush(w)
}

// writeRow writes one item bare, and any other number of them as a list.
func writeRow[T any](e *jsonio.Encoder, items []T, write func(*jsonio.Encoder, T)) {
	if len(items) == 1 {
		write(e, items[0])
		return
	}
	writeList(e, items, write)
}

func writeList[T any](e *jsonio.Encoder, items []T, write func(*jsonio.Encoder, T)) {
	e.Row()
	for _, item := range items {
		write(e, item)
	}
	e.End()
}

func writeVariable(e *jsonio.Encoder, v Variable) {
	if len(v.Components) == 0 || len(v.Names) == 0 {
		e.Failf(badVariable, v.Alias)
	}
	e.Name(v.Alias).Row()
	writeRow(e, v.Components, (*jsonio.Encoder).Text)
	writeRow(e, v.Names, (*jsonio.Encoder).Text)
	if v.Description != "" {
		e.Text(v.Description)
	}
	e.End()
}

func writeCase(e *jsonio.Encoder, c *Case) {
	if isReservedName(c.Name) {
		e.Failf(reservedName, c.Name)
	}
	e.Name(c.Name).Object()
	e.Optional("description", c.Description)
	e.Optional("parent", c.Parent)
	e.Name("spec").Object()
	for _, s := range c.Spec {
		writeRow(e.Name(s.Key), s.Values, writeValue)
	}
	e.End()
	if len(c.Results) > 0 {
		writeList(e.Name("results"), c.Results, func(e *jsonio.Encoder, r Request) { e.Text(r.Key) })
	}
	if len(c.Assertions) > 0 {
		e.Name("assert").Object()
		for _, a := range c.Assertions {
			writeList(e.Name(a.Key), []string{a.Expression, a.Description}, (*jsonio.Encoder).Text)
		}
		e.End()
	}
	writeExtra(e, c.Extra)
	e.End()
}
