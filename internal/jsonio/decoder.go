// Package jsonio reads strict JSON with positions, and writes indented JSON.
//
// The decoder walks a document that is already in memory, and hands out plain
// strings as slices of it. Escapes, quoting and compaction are left to
// jsontext, against which it is fuzzed. Unlike jsontext, it counts lines and
// columns as it goes, and allocates nothing for a string.
package jsonio

import (
	"strings"
	"unicode/utf8"

	"github.com/simformats/simformats"
	"github.com/simformats/simformats/internal/diag"
	"github.com/simformats/simformats/internal/source"
)

// A Kind is a type of JSON value, in the words of a message.
type Kind string

// The kinds of value.
const (
	Object  Kind = "an object"
	Array   Kind = "a list"
	String  Kind = "a string"
	Number  Kind = "a number"
	Boolean Kind = "true or false"
	Null    Kind = "null"
)

// A Decoder reads the values of a document in order. After a syntax error all
// its methods return zero values, and [Decoder.Finish] returns that error.
type Decoder struct {
	doc       source.Document
	pos       int // always at a token, or at the end
	line      int
	lineStart int // moved on by multi-byte characters, so that columns count characters
	depth     int
	maxDepth  int
	names     []seenName // of the open objects
	err       error

	// These serve KeepLast.
	allowsDuplicates bool
	memberStart      int
}

type seenName struct {
	name         string
	line, column int
}

// NewDecoder returns a decoder at the start of doc.
func NewDecoder(doc source.Document, maxDepth int) *Decoder {
	d := &Decoder{doc: doc, line: 1, maxDepth: maxDepth}
	d.skipSpace()
	return d
}

// Position returns where the next value starts.
func (d *Decoder) Position() simformats.Position {
	return simformats.Position{File: d.doc.File, Line: d.line, Column: d.column()}
}

func (d *Decoder) column() int { return d.pos - d.lineStart + 1 }

// Offset returns the byte at which the next value starts.
func (d *Decoder) Offset() int { return d.pos }

// Abort ends the reading with an error, unless it has ended already.
func (d *Decoder) Abort(err error) {
	if d.err == nil {
		d.err = err
	}

	// At the end of the text, every loop stops.
	d.pos = len(d.doc.Text)
}

// Finish checks that the document ends here, and returns its syntax error.
func (d *Decoder) Finish() error {
	if d.pos < len(d.doc.Text) {
		d.unexpected("the end of the file")
	}
	if d.err != nil {
		return d.doc.Explain(d.err)
	}
	return nil
}

// Kind returns the kind of the next value, or "" after an error.
func (d *Decoder) Kind() Kind {
	switch c := d.peek(); {
	case c == '"':
		return String
	case c == '{':
		return Object
	case c == '[':
		return Array
	case c == '-' || isDigit(c):
		return Number
	case d.at("true") || d.at("false"):
		return Boolean
	case d.at("null"):
		return Null
	}
	d.unexpected("a value")
	return ""
}

// Members reads the object that is next. It yields each member's name, and the
// caller must then read its value.
func (d *Decoder) Members(yield func(name string) bool) {
	// The names of all open objects share one list, and this object's start here.
	first := len(d.names)
	var many map[string]seenName

	for more := d.open('}'); more; more = d.next('}') {
		if d.peek() != '"' {
			d.unexpected("a member name in double quotes")
			break
		}
		seen := seenName{line: d.line, column: d.column()}
		d.memberStart = d.pos
		seen.name = d.Text()

		if !d.allowsDuplicates {
			many = d.remember(seen, first, many)
		}

		if d.peek() != ':' {
			d.unexpected("a colon")
			break
		}
		d.advance(1)
		if !yield(seen.name) {
			break
		}
	}
	d.names = d.names[:first]
}

// Most objects are small. Searching a list of their names, and making no map, halves the time of reading.
const mostInList = 16

// remember fails if the object whose names start at d.names[first] has the name
// already. A large object's further names go into the map, which is returned.
func (d *Decoder) remember(seen seenName, first int, many map[string]seenName) map[string]seenName {
	earlier, found := many[seen.name]
	few := d.names[first:]
	for i := range few {
		if few[i].name == seen.name {
			earlier, found = few[i], true
		}
	}

	switch {
	case found:
		at := simformats.Position{File: d.doc.File, Line: seen.line, Column: seen.column}
		d.fail(at, duplicateCode,
			"duplicate member %q: it is also at %d:%d; remove one",
			seen.name, earlier.line, earlier.column)
	case len(few) < mostInList:
		d.names = append(d.names, seen)
	case many == nil:
		many = map[string]seenName{seen.name: seen}
	default:
		many[seen.name] = seen
	}
	return many
}

// Elements reads the list that is next. It yields once for each element, which
// the caller must then read.
func (d *Decoder) Elements(yield func() bool) {
	for more := d.open(']'); more && yield(); {
		more = d.next(']')
	}
}

// open steps into an object or a list, and reports whether it holds anything.
func (d *Decoder) open(closer byte) bool {
	d.depth++
	if d.depth > d.maxDepth {
		d.fail(d.Position(), "limit",
			"values are nested deeper than the limit of %d (Limits.Depth)", d.maxDepth)
	}
	if d.err != nil {
		return false
	}

	d.advance(1)
	return d.peek() != closer || d.next(closer)
}

// next steps over a comma and returns true, or over closer and returns false.
func (d *Decoder) next(closer byte) bool {
	switch d.peek() {
	case ',':
		comma := d.pos
		d.advance(1)
		if d.peek() != closer {
			return true
		}
		d.fail(d.doc.Position(comma), "syntax", "JSON allows no trailing comma; remove it")
	case closer:
		d.depth--
		d.advance(1)
	default:
		d.unexpected("a comma or " + string(closer))
	}
	return false
}

func (d *Decoder) peek() byte {
	if d.pos < len(d.doc.Text) {
		return d.doc.Text[d.pos]
	}
	return 0
}

func (d *Decoder) at(word string) bool { return strings.HasPrefix(d.doc.Text[d.pos:], word) }

// advance steps over n bytes and the white space after them.
func (d *Decoder) advance(n int) {
	d.pos += n
	if d.peek() <= ' ' {
		d.skipSpace()
	}
}

func (d *Decoder) fail(pos simformats.Position, code, format string, args ...any) {
	d.Abort(diag.Errorf(pos, code, format, args...))
}

func (d *Decoder) unexpected(wanted string) {
	if d.err != nil {
		return
	}

	rest := strings.TrimRight(d.doc.Text[d.pos:], " \t\r\n")
	found, _ := utf8.DecodeRuneInString(rest)
	endsInside := func(word string) bool { return d.depth > 0 && strings.HasPrefix(word, rest) }

	// The usual mistakes have messages of their own.
	switch {
	case rest == "" || endsInside("true") || endsInside("false") || endsInside("null"):
		d.fail(d.Position(), "truncated", "the file ends where %s is due; is it truncated?", wanted)
	case d.at("//") || d.at("/*") || found == '#':
		d.fail(d.Position(), "syntax", "JSON allows no comment; remove it")
	case strings.ContainsRune("'‘’“”", found):
		d.fail(d.Position(), "syntax",
			"found the quote %c, but JSON strings take plain double quotes", found)
	case d.at("NaN") || d.at("Infinity"):
		d.fail(d.Position(), "syntax", "JSON has no NaN or Infinity")
	default:
		d.fail(d.Position(), "syntax", "found %q where %s is due", found, wanted)
	}
}
