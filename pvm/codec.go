package pvm

import (
	"math"
	"slices"
	"strconv"

	"github.com/simformats/simformats"
	"github.com/simformats/simformats/internal/diag"
	"github.com/simformats/simformats/internal/jsonio"
	"github.com/simformats/simformats/internal/source"
)

// Reading and writing both follow the tables in schema.go, so they cannot
// disagree. This file is the machinery behind those tables.

type decoder struct {
	*jsonio.Decoder
	problems *diag.List
	lost     bool // a value could not be kept
	copying  bool // the text is no file, so positions mean nothing
}

func newDecoder(doc source.Document, limits simformats.Limits) *decoder {
	return &decoder{Decoder: jsonio.NewDecoder(doc, limits.Depth), problems: diag.NewList(limits.Diagnostics)}
}

func (d *decoder) source() Source {
	if d.copying {
		return Source{}
	}
	pos := d.Position()
	return Source{Line: pos.Line, Column: pos.Column}
}

// A codec reads and writes values of one Go type.
type codec[V any] struct {
	kind jsonio.Kind // that it reads, or "" for any
	// read returns the JSON of a value that V cannot hold, and otherwise "".
	read  func(*decoder, *V) (misfit string)
	write func(*jsonio.Encoder, *V)
	empty func(*V) bool
}

func isZero[V comparable](v *V) bool { return *v == *new(V) }

var (
	text = codec[string]{
		jsonio.String,
		func(d *decoder, s *string) string { *s = d.Text(); return "" },
		func(e *jsonio.Encoder, s *string) { e.Text(*s) },
		isZero[string],
	}
	rawJSON = codec[string]{
		"",
		func(d *decoder, s *string) string { *s = d.Raw(); return "" },
		func(e *jsonio.Encoder, s *string) { e.Raw(*s) },
		isZero[string],
	}
	boolean = codec[bool]{
		jsonio.Boolean,
		func(d *decoder, b *bool) string { *b = d.Bool(); return "" },
		func(e *jsonio.Encoder, b *bool) { e.Token(strconv.FormatBool(*b)) },
		isZero[bool],
	}
	number = codec[float64]{
		jsonio.Number,
		readFloat,
		func(e *jsonio.Encoder, f *float64) { e.Float(*f) },
		isZero[float64],
	}
	integer = codec[int]{
		jsonio.Number,
		readInt,
		func(e *jsonio.Encoder, n *int) { e.Token(strconv.Itoa(*n)) },
		isZero[int],
	}
	expression = codec[Expr]{"", readExpr, writeExpr, func(x *Expr) bool { return x.Text == "" }}
	params     = codec[[]Param]{jsonio.Object, readParams, writeParams, func(p *[]Param) bool { return len(*p) == 0 }}
)

func readFloat(d *decoder, f *float64) string {
	raw := d.Number()
	value, err := strconv.ParseFloat(raw, 64)
	if err != nil || math.Abs(value) > 1<<53 { // whose last digits a float would lose
		return raw
	}
	*f = value
	return ""
}

func readInt(d *decoder, n *int) string {
	raw := d.Number()
	if len(raw) == 1 {
		*n = int(raw[0] - '0')
		return ""
	}
	value, err := strconv.ParseFloat(raw, 64)
	if err != nil || value != math.Trunc(value) || math.Abs(value) > math.MaxInt32 {
		return raw
	}
	*n = int(value)
	return ""
}

func readExpr(d *decoder, x *Expr) string {
	if x.Source = d.source(); d.Kind() == jsonio.String {
		x.Text = d.Text()
	} else {
		x.Text, x.JSON = d.Raw(), true
	}
	return ""
}

func writeExpr(e *jsonio.Encoder, x *Expr) {
	if x.JSON {
		e.Raw(x.Text)
	} else {
		e.Text(x.Text)
	}
}

func readParams(d *decoder, all *[]Param) string {
	for name := range d.Members {
		*all = append(*all, Param{Name: name})
		readExpr(d, &(*all)[len(*all)-1].Value)
	}
	return ""
}

func writeParams(e *jsonio.Encoder, all *[]Param) {
	e.Object()
	for i := range *all {
		writeExpr(e.Name((*all)[i].Name), &(*all)[i].Value)
	}
	e.End()
}

func pointerTo[V any](c *codec[V]) codec[*V] {
	return codec[*V]{
		jsonio.Object,
		func(d *decoder, p **V) string { *p = new(V); return c.read(d, *p) },
		func(e *jsonio.Encoder, p **V) {
			if *p == nil {
				e.Token("null")
			} else {
				c.write(e, *p)
			}
		},
		isZero[*V],
	}
}

// Past hopelessErrors a file is refused and nothing more of it is kept: a node
// of "{}" takes hundreds of times its size in memory.
const hopelessErrors = 10_000

// listOf takes a pointer, as a type may hold a list of itself.
func listOf[V any](c *codec[V]) codec[[]V] {
	return codec[[]V]{
		jsonio.Array,
		func(d *decoder, list *[]V) string {
			for range d.Elements {
				if d.problems.Errors() > hopelessErrors {
					d.lost = true
					d.Raw()
					continue
				}
				if kind := d.Kind(); kind != c.kind {
					d.problems.Errorf(d.Position(), "wrong-type", "this element must be %s, not %s", c.kind, kind)
					d.lost = true
					d.Raw()
					continue
				}
				n := len(*list)
				if n == cap(*list) {
					*list = slices.Grow(*list, max(n, 1)) // append grows long lists too slowly
				}
				*list = (*list)[:n+1]
				c.read(d, &(*list)[n])
			}
			return ""
		},
		func(e *jsonio.Encoder, list *[]V) {
			e.List()
			for i := range *list {
				c.write(e, &(*list)[i])
			}
			e.End()
		},
		func(list *[]V) bool { return len(*list) == 0 },
	}
}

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
	name string
	need need
	codec[T]
}

func member[T, V any](name string, n need, c codec[V], in func(*T) *V) field[T] {
	return field[T]{name, n, codec[T]{
		c.kind,
		func(d *decoder, t *T) string { return c.read(d, in(t)) },
		func(e *jsonio.Encoder, t *T) { c.write(e, in(t)) },
		func(t *T) bool { return c.empty(in(t)) },
	}}
}

// An object is a list of fields, and the place for what they leave over.
type object[T any] struct {
	fields          []field[T]
	rest            func(*T) (*[]simformats.Member, *Source)
	required, vital uint16 // a bit for each such field
}

func objectOf[T any](rest func(*T) (*[]simformats.Member, *Source), fields ...field[T]) codec[T] {
	o := &object[T]{fields: fields, rest: rest}
	for i, f := range fields {
		if f.need&required != 0 {
			o.required |= 1 << i
		}
		if f.need&vital != 0 {
			o.vital |= 1 << i
		}
	}
	return codec[T]{jsonio.Object, o.read, o.write, o.empty}
}

func (o *object[T]) read(d *decoder, t *T) string {
	extra, src := o.rest(t)
	start := d.Position()
	*src = d.source()
	var held, faulty uint16
	i := -1
	for name := range d.Members {
		// Members mostly come in the order of the table.
		if i++; i >= len(o.fields) || o.fields[i].name != name {
			if i = o.index(name); i < 0 {
				*extra = append(*extra, simformats.Member{Name: name, JSON: d.Raw()})
				continue
			}
		}
		f, pos, kind := &o.fields[i], d.Position(), d.Kind()
		if f.need&versioned != 0 {
			src.version = [2]int32{int32(pos.Line), int32(pos.Column)}
		}
		var misfit string
		if kind == f.kind || f.kind == "" {
			misfit = f.read(d, t)
		} else {
			misfit = d.Raw()
		}
		if misfit == "" {
			held |= 1 << i
			continue
		}
		*extra = append(*extra, simformats.Member{Name: name, JSON: misfit})
		if kind != jsonio.Null {
			faulty |= 1 << i
			f.reportMisfit(d, pos, kind, misfit)
		}
	}
	src.odd = held ^ o.required
	for i := 0; o.vital&^(held|faulty) != 0 && i < len(o.fields); i++ {
		if (o.vital&^(held|faulty))>>i&1 != 0 {
			d.problems.Errorf(start, "missing-member", "%q is missing from this object", o.fields[i].name)
		}
	}
	return ""
}

func (o *object[T]) index(name string) int {
	for i := range o.fields {
		if o.fields[i].name == name {
			return i
		}
	}
	return -1
}

func (f *field[T]) reportMisfit(d *decoder, pos simformats.Position, kind jsonio.Kind, misfit string) {
	severity := simformats.Error
	if f.need&cosmetic != 0 {
		severity = simformats.Warning
	}
	if kind == f.kind {
		d.problems.Addf(severity, pos, "wrong-type", "%q cannot be %s", f.name, misfit)
	} else {
		d.problems.Addf(severity, pos, "wrong-type", "%q must be %s, not %s", f.name, f.kind, kind)
	}
}

func (o *object[T]) write(e *jsonio.Encoder, t *T) {
	extra, src := o.rest(t)
	present := src.odd ^ o.required
	e.Object()
	for i := range o.fields {
		f := &o.fields[i]
		wanted := present>>i&1 != 0 && !source.HasMember(*extra, f.name)
		if wanted || !f.empty(t) {
			f.write(e.Name(f.name), t)
		}
	}
	for _, m := range *extra {
		if o.index(m.Name) < 0 || !e.Has(m.Name) { // a field that was set since takes the place of its misfit
			e.Name(m.Name).Raw(m.JSON)
		}
	}
	e.End()
}

func (o *object[T]) empty(t *T) bool {
	extra, _ := o.rest(t)
	return len(*extra) == 0 && !slices.ContainsFunc(o.fields, func(f field[T]) bool { return !f.empty(t) })
}
