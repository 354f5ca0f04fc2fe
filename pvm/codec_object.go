package pvm

import (
	"fmt"
	"slices"
	"unsafe"

	"github.com/simformats/simformats"
	"github.com/simformats/simformats/internal/diag"
	"github.com/simformats/simformats/internal/jsonio"
	"github.com/simformats/simformats/internal/source"
)

// A need says what happens when a member is absent or of the wrong type.
type need uint8

const (
	optional  need = 0
	required  need = 1 << iota // written even if empty; real files may lack it
	vital                      // its absence is an error
	cosmetic                   // a wrong type is only a warning
	versioned                  // its position is kept

	essential = required | vital
)

// A field is a member of an object of the Go type T.
type field[T any] struct {
	name  string
	stems []string // by which a misspelt name is told
	need  need
	codec[T]
}

// member returns the field that keeps a member's value in the place that in gives.
func member[T, V any](name string, n need, c codec[V], in func(*T) *V) field[T] {
	f := field[T]{name: name, need: n, codec: codec[T]{
		kind:  c.kind,
		read:  func(d *decoder, t *T) string { return c.read(d, in(t)) },
		write: func(e *jsonio.Encoder, t *T) { c.write(e, in(t)) },
		empty: func(t *T) bool { return c.empty(in(t)) },
	}}
	if c.check != nil {
		f.check = func(checker *checker, t *T) { c.check(checker, in(t)) }
	}
	return f
}

// readValue reads the field, or else returns the JSON that it cannot hold.
func (f *field[T]) readValue(d *decoder, t *T) (misfit string) {
	if f.kind != "" && d.Kind() != f.kind {
		return d.Raw()
	}
	d.cosmetic = f.need&cosmetic != 0
	return f.read(d, t)
}

// wrongType returns the problem of a value that the field cannot hold.
func (f *field[T]) wrongType(pos simformats.Position, misfit string) simformats.Diagnostic {
	severity := simformats.Error
	if f.need&cosmetic != 0 {
		severity = simformats.Warning
	}

	if kind := trustedDecoder(misfit).Kind(); kind != f.kind {
		return diag.New(severity, pos, "wrong-type", "%q must be %s, not %s", f.name, f.kind, kind)
	}
	return diag.New(severity, pos, "wrong-type", "%q cannot be %s", f.name, misfit)
}

func (f *field[T]) missing(pos simformats.Position) simformats.Diagnostic {
	return diag.New(simformats.Error, pos, "missing-member", "%q is missing from this object", f.name)
}

// subjectOf names a member of the object that stood at a place. See [simformats.Diagnostic.Subject].
func subjectOf(object Source, member string) string {
	return fmt.Sprintf("%d:%d %s", object.Line, object.Column, member)
}

// A fieldSet has a bit for each field of an object, in the order of its table.
type fieldSet uint16

func (s fieldSet) has(i int) bool { return s&(1<<i) != 0 }
func (s *fieldSet) add(i int)     { *s |= 1 << i }

// An object is a list of fields, and the place for what they leave over.
type object[T any] struct {
	fields          []field[T]
	rest            func(*T) (*[]simformats.Member, *Source)
	required, vital fieldSet
}

func objectOf[T any](rest func(*T) (*[]simformats.Member, *Source), fields ...field[T]) codec[T] {
	o := &object[T]{fields: fields, rest: rest}
	for i, f := range fields {
		o.fields[i].stems = stemsOf(f.name)
		if f.need&required != 0 {
			o.required.add(i)
		}
		if f.need&vital != 0 {
			o.vital.add(i)
		}
	}
	return codec[T]{kind: jsonio.Object, read: o.read, check: o.check, write: o.write, empty: o.empty}
}

// present returns the fields that are written even if they are empty. Source.Layout has
// those that differ from the required ones, so that it is 0 for an object built in Go.
func (o *object[T]) present(src *Source) fieldSet { return o.required ^ fieldSet(src.Layout) }

func (o *object[T]) index(name string) int {
	for i := range o.fields {
		if o.fields[i].name == name {
			return i
		}
	}
	return -1
}

func (o *object[T]) read(d *decoder, t *T) (misfit string) {
	extra, src := o.rest(t)
	start := d.Position()
	*src = d.source()

	keep := func(name, json string) {
		d.spend(unsafe.Sizeof(simformats.Member{}))
		*extra = append(*extra, simformats.Member{Name: name, JSON: json})
	}

	var held, faulty fieldSet
	var suspects []suspect
	next := 0
	for name := range d.Members {
		// Members mostly come in the order of the table.
		i := next
		if i >= len(o.fields) || o.fields[i].name != name {
			i = o.index(name)
		}
		if i < 0 {
			if o.meantBy(name, t) != nil {
				suspects = append(suspects, suspect{name: name, pos: d.Position()})
			}
			keep(name, d.Raw())
			continue
		}
		next = i + 1

		f, pos := &o.fields[i], d.Position()
		if f.need&versioned != 0 {
			src.VersionAt = [2]int32{int32(pos.Line), int32(pos.Column)}
		}
		misfit := f.readValue(d, t)
		if misfit == "" {
			held.add(i)
			continue
		}

		// A null is the editor's way to leave a member out.
		keep(name, misfit)
		if misfit != "null" {
			faulty.add(i)
			d.report(f.wrongType(pos, misfit), subjectOf(*src, name))
		}
	}
	src.Layout = uint16(held ^ o.required)

	// A member of the wrong type has been reported already.
	if missing := o.vital &^ (held | faulty); missing != 0 {
		for i := range o.fields {
			if missing.has(i) {
				d.report(o.fields[i].missing(start), subjectOf(*src, o.fields[i].name))
			}
		}
	}
	o.reportMisspelt(d, t, suspects)
	return ""
}

func (d *decoder) report(problem simformats.Diagnostic, subject string) {
	problem.Subject = subject
	d.problems.Add(problem)
}

// check finds what write would refuse, and what reading the result would report.
func (o *object[T]) check(c *checker, t *T) {
	extra, src := o.rest(t)
	outer := c.at
	if !src.isBuilt() {
		c.at = src
	}

	for i := range o.fields {
		if f := &o.fields[i]; f.check != nil {
			f.check(c, t)
		}
	}

	faulty := o.checkExtra(c, t, *extra)
	if absent := o.vital &^ (o.present(src) | faulty); absent != 0 {
		for i := range o.fields {
			if f := &o.fields[i]; absent.has(i) && f.empty(t) {
				c.report(f.missing(c.position()), subjectOf(*src, f.name))
			}
		}
	}
	c.at = outer
}

// checkExtra returns the fields whose place is still taken by a value of the wrong type.
func (o *object[T]) checkExtra(c *checker, t *T, extra []simformats.Member) (faulty fieldSet) {
	checkNames(c, extra, func(m simformats.Member) string { return m.Name })
	_, src := o.rest(t)

	for _, m := range extra {
		i := o.index(m.Name)
		if i < 0 {
			c.json(m.JSON)
			if f := o.meantBy(m.Name, t); f != nil {
				c.report(f.misspeltAs(m.Name, c.position()), subjectOf(*src, m.Name))
			}
			continue
		}

		f := &o.fields[i]
		isReplaced := !f.empty(t)
		if isReplaced || !c.json(m.JSON) || m.JSON == "null" {
			continue
		}
		if f.readValue(trustedDecoder(m.JSON), new(T)) != "" {
			c.report(f.wrongType(c.position(), m.JSON), subjectOf(*src, m.Name))
		}
		faulty.add(i)
	}
	return faulty
}

func (o *object[T]) write(e *jsonio.Encoder, t *T) {
	extra, src := o.rest(t)
	present := o.present(src)

	e.Object()
	for i := range o.fields {
		f := &o.fields[i]
		if !f.empty(t) || present.has(i) && !source.HasMember(*extra, f.name) {
			f.write(e.Name(f.name), t)
		}
	}

	// A field that was set since reading takes the place of its misfit.
	for _, m := range *extra {
		if i := o.index(m.Name); i < 0 || o.fields[i].empty(t) {
			e.Name(m.Name).Raw(m.JSON)
		}
	}
	e.End()
}

func (o *object[T]) empty(t *T) bool {
	extra, _ := o.rest(t)
	return len(*extra) == 0 && !slices.ContainsFunc(o.fields, func(f field[T]) bool {
		return !f.empty(t)
	})
}
