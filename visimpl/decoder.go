package visimpl

import (
	"fmt"
	"io"
	"iter"
	"slices"
	"strconv"
	"strings"

	"github.com/simformats/simformats"
	"github.com/simformats/simformats/internal/diag"
	"github.com/simformats/simformats/internal/jsonio"
	"github.com/simformats/simformats/internal/source"
	"github.com/simformats/simformats/internal/textio"
)

// A decoder reads one of the three JSON formats, and collects its problems.
type decoder struct {
	*jsonio.Decoder
	Options
	problems *diag.List
}

// readDocument has read read each top-level member, and keeps in extra those
// that it declines. A file of the kind has at least one of the lists.
//
// Any error fails the read: a set with a range left out would be a silent misread.
func readDocument(r io.Reader, opts *Options, kind string, extra *[]simformats.Member, lists []string,
	read func(d *decoder, name string) bool,
) (file string, warnings simformats.Diagnostics, _ error) {
	d := &decoder{Options: opts.withDefaults()}
	file, d.problems = source.Name(r, d.Name), diag.NewList(d.Limits.Diagnostics)
	doc, err := source.Read(r, file, d.Limits.DocumentBytes, d.problems)
	if err != nil {
		return "", nil, err
	}
	d.Decoder = jsonio.NewDecoder(doc, d.Limits.Depth)
	found := false
	if d.is(jsonio.Object, "the file") {
		for name := range d.Members {
			if found = found || slices.Contains(lists, name); !read(d, name) {
				d.keep(extra, name, lists...)
			}
		}
	}
	if err = d.Finish(); err == nil {
		err = d.problems.Err()
	}
	if err == nil && !found {
		err = source.Mismatch(diag.Start(file), kind, lists[0], *extra)
	}
	return file, d.problems.Sorted(), err
}

func unless[T any](err error, value *T) (*T, error) {
	if err != nil {
		return nil, err
	}
	return value, nil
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

// objects yields where each object of the list that is next starts.
func (d *decoder) objects(name string) iter.Seq[simformats.Position] {
	return func(yield func(simformats.Position) bool) {
		if !d.null() && d.is(jsonio.Array, quote(name)) {
			entry := "each entry of " + quote(name)
			d.Elements(func() bool { return !d.is(jsonio.Object, entry) || yield(d.Position()) })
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

func quote(text string) string { return strconv.Quote(textio.Short(text, 60)) }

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
	f, ok := textio.ParseFinite(text)
	if !ok {
		return 0, fmt.Errorf("%s is not a finite number with a decimal point", quote(strings.TrimSpace(text)))
	}
	return f, nil
}
