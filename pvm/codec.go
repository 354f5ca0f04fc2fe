package pvm

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"unsafe"

	"github.com/simformats/simformats"
	"github.com/simformats/simformats/internal/diag"
	"github.com/simformats/simformats/internal/jsonio"
	"github.com/simformats/simformats/internal/source"
)

// Reading, checking and writing all follow the tables in codec_schema.go, so they cannot
// disagree. This file has the codecs of single values and lists, and codec_object.go
// that of objects.

type decoder struct {
	*jsonio.Decoder
	problems *diag.List
	budget   *source.Budget

	lost     bool // a value could not be kept
	copying  bool // the text is no file, so positions mean nothing
	cosmetic bool // the member that is being read does not change the simulation
}

func newDecoder(doc source.Document, limits simformats.Limits) *decoder {
	return &decoder{
		Decoder:  jsonio.NewDecoder(doc, limits.Depth),
		problems: diag.NewList(limits.Diagnostics),
		budget:   source.NewBudget(doc, limits),
	}
}

// trustedDecoder reads JSON that is in memory already, and so needs no limits.
func trustedDecoder(text string) *decoder {
	return &decoder{
		Decoder:  jsonio.NewDecoder(source.Document{Text: text}, math.MaxInt32),
		problems: diag.NewList(1),
		copying:  true,
	}
}

func (d *decoder) source() Source {
	if d.copying {
		return Source{}
	}
	pos := d.Position()
	return Source{Line: pos.Line, Column: pos.Column}
}

// spend counts the memory of a value that is about to be read.
func (d *decoder) spend(bytes uintptr) {
	if !d.budget.Spend(int(bytes)) {
		d.Abort(d.budget.Err(d.Position()))
	}
}

// A codec reads, checks and writes values of one Go type.
type codec[V any] struct {
	kind jsonio.Kind // that it reads, or "" for any

	// read returns the JSON of a value that V cannot hold, and otherwise "".
	read  func(*decoder, *V) (misfit string)
	check func(*checker, *V) // nil if every value is right
	write func(*jsonio.Encoder, *V)
	empty func(*V) bool
}

func isZero[V comparable](v *V) bool { return *v == *new(V) }

var text = codec[string]{
	kind: jsonio.String,
	read: func(d *decoder, s *string) string {
		*s = d.Text()
		return ""
	},
	check: func(c *checker, s *string) { c.text(*s) },
	write: func(e *jsonio.Encoder, s *string) { e.Text(*s) },
	empty: isZero[string],
}

var rawJSON = codec[string]{
	read: func(d *decoder, s *string) string {
		*s = d.Raw()
		return ""
	},
	check: func(c *checker, s *string) {
		if *s != "" {
			c.json(*s)
		}
	},
	write: func(e *jsonio.Encoder, s *string) { e.Raw(cmp.Or(*s, "null")) },
	empty: isZero[string],
}

var boolean = codec[bool]{
	kind: jsonio.Boolean,
	read: func(d *decoder, b *bool) string {
		*b = d.Bool()
		return ""
	},
	write: func(e *jsonio.Encoder, b *bool) { e.Token(strconv.FormatBool(*b)) },
	empty: isZero[bool],
}

var number = codec[float64]{
	kind:  jsonio.Number,
	read:  readFloat,
	check: func(c *checker, f *float64) { c.number(*f) },
	write: func(e *jsonio.Encoder, f *float64) { e.Float(*f) },
	empty: isZero[float64],
}

func readFloat(d *decoder, f *float64) (misfit string) {
	raw := d.Number()
	value, err := strconv.ParseFloat(raw, 64)

	// A float would lose the last digits of a larger number.
	if err != nil || math.Abs(value) > 1<<53 {
		return raw
	}
	*f = value
	return ""
}

var integer = codec[int]{
	kind:  jsonio.Number,
	read:  readInt,
	write: func(e *jsonio.Encoder, n *int) { e.Token(strconv.Itoa(*n)) },
	empty: isZero[int],
}

func readInt(d *decoder, n *int) (misfit string) {
	// Nearly all are port numbers of one digit.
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

var expression = codec[Expr]{
	read:  readExpr,
	check: checkExpr,
	write: writeExpr,
	empty: func(x *Expr) bool { return x.Text == "" },
}

func readExpr(d *decoder, x *Expr) (misfit string) {
	x.Source = d.source()
	x.JSON = d.Kind() != jsonio.String
	if x.JSON {
		x.Text = d.Raw()
	} else {
		x.Text = d.Text()
	}
	return ""
}

func checkExpr(c *checker, x *Expr) {
	if x.JSON {
		c.json(x.Text)
	} else {
		c.text(x.Text)
	}
}

func writeExpr(e *jsonio.Encoder, x *Expr) {
	if x.JSON {
		e.Raw(x.Text)
	} else {
		e.Text(x.Text)
	}
}

var params = codec[[]Param]{
	kind:  jsonio.Object,
	read:  readParams,
	check: checkParams,
	write: writeParams,
	empty: func(all *[]Param) bool { return len(*all) == 0 },
}

func readParams(d *decoder, all *[]Param) (misfit string) {
	for name := range d.Members {
		d.spend(unsafe.Sizeof(Param{}))
		*all = append(*all, Param{Name: name})
		readExpr(d, &(*all)[len(*all)-1].Value)
	}
	return ""
}

func checkParams(c *checker, all *[]Param) {
	for i := range *all {
		checkExpr(c, &(*all)[i].Value)
	}
	checkNames(c, *all, func(p Param) string { return p.Name })
}

func writeParams(e *jsonio.Encoder, all *[]Param) {
	e.Object()
	for i := range *all {
		p := &(*all)[i]
		writeExpr(e.Name(p.Name), &p.Value)
	}
	e.End()
}

// pointerTo and listOf take a pointer to a codec, as a type may hold values of itself.
func pointerTo[V any](c *codec[V]) codec[*V] {
	return codec[*V]{
		kind: jsonio.Object,
		read: func(d *decoder, p **V) string {
			// A file of many "{}" must pay for the memory that each takes.
			*p = new(V)
			d.spend(unsafe.Sizeof(**p))
			return c.read(d, *p)
		},
		check: func(checker *checker, p **V) {
			if *p != nil {
				c.check(checker, *p)
			}
		},
		write: func(e *jsonio.Encoder, p **V) {
			if *p == nil {
				e.Token("null")
				return
			}
			c.write(e, *p)
		},
		empty: isZero[*V],
	}
}

func listOf[V any](c *codec[V]) codec[[]V] {
	return codec[[]V]{
		kind: jsonio.Array,
		read: func(d *decoder, list *[]V) string { return readList(d, c, list) },
		check: func(checker *checker, list *[]V) {
			for i := range *list {
				c.check(checker, &(*list)[i])
			}
		},
		write: func(e *jsonio.Encoder, list *[]V) {
			e.List()
			for i := range *list {
				c.write(e, &(*list)[i])
			}
			e.End()
		},
		empty: func(list *[]V) bool { return len(*list) == 0 },
	}
}

// Past hopelessErrors a file is refused, and nothing more of it is kept.
const hopelessErrors = 10_000

func readList[V any](d *decoder, c *codec[V], list *[]V) (misfit string) {
	start := d.Offset()
	isCosmetic := d.cosmetic
	fits := true

	for range d.Elements {
		// An element that is not read is skipped after the switch.
		switch kind := d.Kind(); {
		case d.problems.Errors() > hopelessErrors:
			d.lost = true
		case kind != c.kind && isCosmetic:
			fits = false
		case kind != c.kind:
			d.problems.Errorf(d.Position(), "wrong-type",
				"this element must be %s, not %s", c.kind, kind)
			d.lost = true
		default:
			c.read(d, extend(d, list))
			continue
		}
		d.Raw()
	}

	// A list that does not change the simulation is kept whole, as it was written.
	if !fits {
		*list = nil
		return d.Since(start)
	}
	return ""
}

// extend adds a zero element to a list, and returns it.
func extend[V any](d *decoder, list *[]V) *V {
	// This doubles, where append would grow a long list in many small steps.
	n := len(*list)
	if n == cap(*list) {
		*list = slices.Grow(*list, max(n, 1))
	}
	*list = (*list)[:n+1]

	d.spend(unsafe.Sizeof((*list)[n]))
	return &(*list)[n]
}
