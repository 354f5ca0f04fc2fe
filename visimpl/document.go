package visimpl

import (
	"fmt"
	"io"
	"iter"
	"strconv"
	"strings"

	"github.com/simformats/simformats"
	"github.com/simformats/simformats/internal/diag"
	"github.com/simformats/simformats/internal/jsonio"
	"github.com/simformats/simformats/internal/printable"
	"github.com/simformats/simformats/internal/source"
)

// A decoder reads one of the three JSON formats, and collects its problems.
type decoder struct {
	*jsonio.Decoder
	Options
	problems *diag.List
}

func newDecoder(r io.Reader, opts *Options) (*decoder, error) {
	d := &decoder{Options: opts.withDefaults()}
	d.Name, d.problems = source.Name(r, d.Name), diag.NewList(d.Limits.Diagnostics)
	doc, err := source.Read(r, d.Name, d.Limits.DocumentBytes, d.problems)
	d.Decoder = jsonio.NewDecoder(doc, d.Limits.Depth)
	return d, err
}

// finish returns the warnings, or all the problems if one is an error: a set
// with a range left out would be a silent misread.
func (d *decoder) finish() (simformats.Diagnostics, error) {
	if err := d.Finish(); err != nil {
		return nil, err
	}
	return d.problems.Sorted(), d.problems.Err()
}

// is reports whether the next value is of a kind, and otherwise skips it.
func (d *decoder) is(kind jsonio.Kind, what string) bool {
	found := d.Kind()
	if found != kind {
		d.problems.Errorf(d.Position(), "wrong-type", "%s must be %s, not %s", what, kind, found)
		d.Raw()
	}
	return found == kind
}

// null skips the next value if it is null, which stands for none.
func (d *decoder) null() bool { return d.Kind() == jsonio.Null && d.Raw() != "" }

// members yields the member names of the object that is next.
func (d *decoder) members(what string) iter.Seq[string] {
	return func(yield func(string) bool) {
		if d.is(jsonio.Object, what) {
			d.Members(yield)
		}
	}
}

// objects yields where each object of the list that is next starts.
func (d *decoder) objects(name string) iter.Seq[simformats.Position] {
	return func(yield func(simformats.Position) bool) {
		if !d.null() && d.is(jsonio.Array, quote(name)) {
			d.Elements(func() bool { return !d.is(jsonio.Object, "each entry of "+quote(name)) || yield(d.Position()) })
		}
	}
}

// text reads a string, or a number as its text.
func (d *decoder) text(name string) string {
	if d.Kind() == jsonio.Number {
		return d.Number()
	}
	if d.null() || !d.is(jsonio.String, quote(name)) {
		return ""
	}
	return d.Text()
}

// packed reads a member whose string has data of its own.
func packed[T any](d *decoder, name, code string, parse func(string) (T, error)) T {
	pos, before := d.Position(), d.problems.Errors()
	value, err := parse(d.text(name))
	if err != nil && d.problems.Errors() == before {
		d.problems.Errorf(pos, code, "in %s, %v", quote(name), err)
	}
	return value
}

// keep reads a member for which there is no field. It warns of one whose name
// is nearly a known one, as that field would be empty without a word.
func (d *decoder) keep(extra *[]simformats.Member, name string, known ...string) {
	for _, k := range known {
		if strings.EqualFold(strings.TrimRight(strings.TrimSpace(name), "sS"), strings.TrimRight(k, "s")) {
			d.problems.Warnf(d.Position(), "unknown-member", "%q is not a member of this format; did you mean %q?", name, k)
		}
	}
	*extra = append(*extra, simformats.Member{Name: name, JSON: d.Raw()})
}

func quote(text string) string { return strconv.Quote(printable.Short(text, 60)) }

// items yields the parts of a list between its semicolons, less empty ones.
func items(list string) iter.Seq[string] {
	return func(yield func(string) bool) {
		for text := range strings.SplitSeq(list, ";") {
			if text = strings.TrimSpace(text); text != "" && !yield(text) {
				return
			}
		}
	}
}

func parseNumber(text string) (float64, error) {
	text = strings.TrimSpace(text)
	f, err := strconv.ParseFloat(text, 64)
	if err != nil || !isFinite(f) || strings.ContainsAny(text, "xX_") {
		return 0, fmt.Errorf("%s is not a finite number with a decimal point", quote(text))
	}
	return f, nil
}

// An encoder writes one of the three JSON formats.
type encoder struct{ jsonio.Encoder }

// numbers returns the numbers as plain decimals, with a separator between them.
func (e *encoder) numbers(separator string, numbers ...float64) string {
	texts := make([]string, len(numbers))
	for i, f := range numbers {
		if texts[i] = strconv.FormatFloat(f, 'f', -1, 64); !isFinite(f) {
			e.Failf("the file cannot hold the number %v", f)
		}
	}
	return strings.Join(texts, separator)
}

// end writes an object's unknown members, and closes it.
func (e *encoder) end(extra []simformats.Member) {
	for _, m := range extra {
		e.Name(m.Name).Raw(m.JSON)
	}
	e.End()
}
