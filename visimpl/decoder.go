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
	"github.com/simformats/simformats/internal/source"
	"github.com/simformats/simformats/internal/textio"
)

// A decoder reads one of the three JSON formats, and collects its problems.
type decoder struct {
	*jsonio.Decoder
	Options
	problems *diag.List
}

// A format says which top-level members one of the three has.
type format struct {
	name  string             // for a message, such as "a groups file"
	texts map[string]*string // the members that are text, with their fields
	lists []list             // a file has at least one of them
}

// A list is a top-level member that holds objects.
type list struct {
	name string
	read func(d *decoder, pos simformats.Position) // reads the object that starts at pos
}

// A document is what all three formats keep besides their own members.
type document struct {
	file     string
	extra    []simformats.Member
	warnings simformats.Diagnostics
}

// read fails on any error: a set with a range left out would be a silent misread.
func (f format) read(r io.Reader, opts *Options) (document, error) {
	d := &decoder{Options: opts.withDefaults()}
	d.problems = diag.NewList(d.Limits.Diagnostics)
	doc := document{file: source.Name(r, d.Name)}

	text, err := source.Read(r, doc.file, d.Limits.DocumentBytes, d.problems)
	if err != nil {
		return doc, err
	}
	d.Decoder = jsonio.NewDecoder(text, d.Limits.Depth)

	hasList := false
	if d.is(jsonio.Object, "the file") {
		for name := range d.Members {
			isList := f.readMember(d, name, &doc)
			hasList = hasList || isList
		}
	}

	// A syntax error comes first, since it may have caused the other problems.
	if err := d.Finish(); err != nil {
		return doc, err
	}
	if err := d.problems.Err(); err != nil {
		return doc, err
	}
	if !hasList {
		return doc, source.Mismatch(diag.Start(doc.file), f.name, f.lists[0].name, doc.extra)
	}
	doc.warnings = d.problems.Sorted()
	return doc, nil
}

func (f format) readMember(d *decoder, name string, doc *document) (isList bool) {
	if field := f.texts[name]; field != nil {
		*field = d.text(name)
		return false
	}

	var known []string
	for _, l := range f.lists {
		if l.name == name {
			for pos := range d.objects(name) {
				l.read(d, pos)
			}
			return true
		}
		known = append(known, l.name)
	}
	d.keep(&doc.extra, name, known...)
	return false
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
func (d *decoder) null() bool {
	if d.Kind() != jsonio.Null {
		return false
	}
	d.Raw()
	return true
}

// objects yields where each object of the list that is next starts. The caller
// must then read the object.
func (d *decoder) objects(name string) iter.Seq[simformats.Position] {
	return func(yield func(simformats.Position) bool) {
		if d.null() || !d.is(jsonio.Array, quote(name)) {
			return
		}

		entry := "each entry of " + quote(name)
		for range d.Elements {
			if d.is(jsonio.Object, entry) && !yield(d.Position()) {
				return
			}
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
	pos := d.Position()
	errorsBefore := d.problems.Errors()
	value, err := parse(d.text(name))

	// A member that is no string has been reported already.
	if err != nil && d.problems.Errors() == errorsBefore {
		d.problems.Errorf(pos, code, "in %s, %v", quote(name), err)
	}
	return value
}

// keep reads a member for which there is no field. It warns of one whose name
// is nearly a known one, as that field would be empty without a word.
func (d *decoder) keep(extra *[]simformats.Member, name string, known ...string) {
	stem := strings.TrimRight(strings.TrimSpace(name), "sS")
	for _, k := range known {
		if strings.EqualFold(stem, strings.TrimRight(k, "s")) {
			d.problems.Warnf(d.Position(), "unknown-member",
				"%q is not a member of this format; did you mean %q?", name, k)
		}
	}
	*extra = append(*extra, simformats.Member{Name: name, JSON: d.Raw()})
}

func quote(text string) string { return strconv.Quote(textio.Short(text, 60)) }

// items yields the parts of a list between its semicolons, less empty ones.
func items(list string) iter.Seq[string] {
	return func(yield func(string) bool) {
		for text := range strings.SplitSeq(list, ";") {
			text = strings.TrimSpace(text)
			if text != "" && !yield(text) {
				return
			}
		}
	}
}

func parseNumber(text string) (float64, error) {
	f, ok := textio.ParseFinite(text)
	if !ok {
		return 0, fmt.Errorf("%s is not a finite number with a decimal point",
			quote(strings.TrimSpace(text)))
	}
	return f, nil
}
