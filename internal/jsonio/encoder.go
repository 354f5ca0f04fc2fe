package jsonio

import (
	"io"
	"slices"

	"github.com/go-json-experiment/json/jsontext"

	"github.com/simformats/simformats"
	"github.com/simformats/simformats/internal/diag"
	"github.com/simformats/simformats/internal/textio"
)

// maxIndent keeps the output of deep nesting from growing quadratically.
const maxIndent = 48

// An Encoder builds an indented document. Nothing is written until all of it
// is known to be right. The zero value is ready to use.
type Encoder struct {
	buf   []byte
	open  []container
	named bool // a name was written, and its value is due
	err   error
}

type container struct {
	closer  byte
	oneLine bool
	count   int
	names   []string
	many    map[string]bool
}

// Failf keeps the first reason for which the document cannot be written.
func (e *Encoder) Failf(format string, args ...any) {
	if e.err == nil {
		e.err = diag.Errorf(simformats.Position{}, "bad-value", format, args...)
	}
}

// Flush writes the document to w, unless something failed.
func (e *Encoder) Flush(w io.Writer) error {
	if e.err != nil {
		return e.err
	}
	return textio.Write(w, append(e.buf, '\n'))
}

// Object starts an object.
func (e *Encoder) Object() { e.begin('{', container{closer: '}'}) }

// List starts a list that has a line for each element.
func (e *Encoder) List() { e.begin('[', container{closer: ']'}) }

// Row starts a list that stays on one line.
func (e *Encoder) Row() { e.begin('[', container{closer: ']', oneLine: true}) }

func (e *Encoder) begin(opener byte, c container) {
	e.separate()
	e.buf = append(e.buf, opener)
	e.open = append(e.open, c)
}

// End closes the innermost object or list.
func (e *Encoder) End() {
	c := e.open[len(e.open)-1]
	e.open = e.open[:len(e.open)-1]
	if c.count > 0 && !c.oneLine {
		e.newline()
	}
	e.buf = append(e.buf, c.closer)
}

// Has reports whether the innermost object has a member of this name.
func (e *Encoder) Has(name string) bool {
	c := &e.open[len(e.open)-1]
	return slices.Contains(c.names, name) || c.many[name]
}

// Name starts a member, and returns e for its value.
func (e *Encoder) Name(name string) *Encoder {
	if e.Has(name) {
		e.Failf("duplicate member %q", name)
	}
	switch c := &e.open[len(e.open)-1]; {
	case len(c.names) < 16:
		c.names = append(c.names, name)
	case c.many == nil:
		c.many = map[string]bool{name: true}
	default:
		c.many[name] = true
	}
	e.Text(name)
	e.buf = append(e.buf, ": "...)
	e.named = true
	return e
}

// Text writes a string.
func (e *Encoder) Text(s string) {
	e.separate()

	var err error
	e.buf, err = jsontext.AppendQuote(e.buf, s)
	if err != nil {
		e.Failf("%q is not valid UTF-8", s)
	}
}

// Optional writes a member whose value is a string, unless that is empty.
func (e *Encoder) Optional(name, s string) {
	if s != "" {
		e.Name(name).Text(s)
	}
}

// Float writes a finite number.
func (e *Encoder) Float(f float64) {
	if !textio.IsFinite(f) {
		e.Failf("JSON cannot hold the number %v", f)
	}
	e.Token(textio.FormatFloat(f))
}

// Real writes a number of JSON5 that Python reads as a float.
func (e *Encoder) Real(f float64) {
	e.separate()
	e.buf = textio.AppendReal(e.buf, f)
}

// Raw writes JSON text that came from a caller, having checked it.
func (e *Encoder) Raw(text string) {
	if !jsontext.Value(text).IsValid() {
		e.Failf("%q is not valid JSON", text)
	}
	e.Token(text)
}

// Token writes text that is known to be a value.
func (e *Encoder) Token(text string) {
	e.separate()
	e.buf = append(e.buf, text...)
}

// separate writes what goes between the last value and the next.
func (e *Encoder) separate() {
	if e.named || len(e.open) == 0 {
		e.named = false
		return
	}

	c := &e.open[len(e.open)-1]
	c.count++
	if c.count > 1 {
		e.buf = append(e.buf, ',')
	}
	if !c.oneLine {
		e.newline()
	} else if c.count > 1 {
		e.buf = append(e.buf, ' ')
	}
}

func (e *Encoder) newline() {
	e.buf = append(e.buf, '\n')
	for range min(len(e.open), maxIndent) {
		e.buf = append(e.buf, "  "...)
	}
}
