package cases

import (
	"io"
	"slices"

	"github.com/simformats/simformats"
	"github.com/simformats/simformats/internal/diag"
	"github.com/simformats/simformats/internal/json5"
	"github.com/simformats/simformats/internal/jsonio"
	"github.com/simformats/simformats/internal/source"
	"github.com/simformats/simformats/internal/textio"
)

// A document is a JSON5 file being read: a study, results or a system.
type document struct {
	loader
	problems  *diag.List
	budget    *source.Budget
	source    string
	skim      func(rest string) int // see json5.Options
	commented bool
}

func newDocument(l loader) *document {
	return &document{loader: l, problems: diag.NewList(l.Limits.Diagnostics)}
}

// read hands each top-level member to each.
func (d *document) read(r io.Reader, each func(*json5.Value)) error {
	doc, err := source.Read(r, d.Name, d.Limits.DocumentBytes, d.problems)
	if err != nil {
		return err
	}
	return d.parse(doc, each)
}

func (d *document) parse(doc source.Document, each func(*json5.Value)) error {
	d.budget = source.NewBudget(doc, d.Limits)
	opts := json5.Options{
		MaxDepth: d.Limits.Depth,
		Dialect:  d.problems,
		Each:     each,
		Skim:     d.skim,
		Budget:   d.budget,
	}
	d.source = doc.Text
	root, commented, err := json5.Parse(doc, opts)
	if err != nil {
		return err
	}

	d.commented = commented
	if root.Kind != jsonio.Object {
		return diag.Errorf(d.at(root.At), "wrong-type",
			"the file must hold an object, not %s", root.Kind)
	}
	return nil
}

func (d *document) at(p json5.Place) simformats.Position { return p.In(d.Name) }

// is reports whether the member v is of the kind, and is an error if not.
func (d *document) is(v *json5.Value, kind jsonio.Kind) bool {
	if v.Kind != kind {
		d.problems.Errorf(d.at(v.At), "wrong-type", "%q must be %s, not %s", v.Key, kind, v.Kind)
	}
	return v.Kind == kind
}

// text returns a member's string. A number stands for its own text, since a
// case may be named 1, and null is nothing.
func (d *document) text(v *json5.Value) string {
	switch {
	case v.Kind == jsonio.Null:
		return ""
	case v.Kind == jsonio.Number || d.is(v, jsonio.String):
		return v.Text
	}
	return ""
}

// A textMember is a member whose value is plain text, with its field.
type textMember struct {
	name  string
	field *string
}

// fieldOf returns the field of the member with this name, or nil.
func fieldOf(members []textMember, name string) *string {
	for _, m := range members {
		if m.name == name {
			return m.field
		}
	}
	return nil
}

// elements returns the elements of a list, or else the value alone.
func elements(v *json5.Value) []json5.Value {
	if v.Kind == jsonio.Array {
		return v.Kids
	}
	return []json5.Value{*v}
}

func parseFinite(text string) (float64, bool) {
	f, ok := textio.ParseFinite(text)
	return withoutMinusZero(f), ok
}

// push is append, but always doubles, which copies less of a long list.
func push[T any](list []T, item T) []T {
	if len(list) == cap(list) {
		list = slices.Grow(list, len(list)+1)
	}
	return append(list, item)
}

func (d *document) number(v *json5.Value) float64 {
	f, ok := finiteNumber(valueOf(v))
	if !ok {
		d.problems.Errorf(d.at(v.At), "wrong-type", "%q must be a finite number", v.Key)
	}
	return f
}

// finiteNumber also takes a number in quotes.
func finiteNumber(v Value) (float64, bool) {
	f, ok := toFloat(convert(v, TypeReal))
	if !ok || !textio.IsFinite(f) {
		return 0, false
	}
	return f, true
}

func memberOf(v *json5.Value) simformats.Member {
	return simformats.Member{Name: v.Key, JSON: v.Compact()}
}

// writeExtra writes kept members, which may be JSON5 that JSON lacks.
func writeExtra(e *jsonio.Encoder, members []simformats.Member) {
	for _, m := range members {
		const deepest = 100_000
		v, _, err := json5.Parse(source.Document{Text: m.JSON}, json5.Options{MaxDepth: deepest})
		if err != nil {
			e.Failf("the member %q is not valid JSON5", m.Name)
		}
		e.Name(m.Name).Token(v.Compact())
	}
}

// recheckedSubject marks an error from reading that Validate looks for afresh in
// the data, and so never repeats.
const recheckedSubject = "rechecked"

// withoutMinusZero turns -0 into 0, so that a time has one spelling.
func withoutMinusZero(f float64) float64 {
	if f == 0 {
		return 0
	}
	return f
}
