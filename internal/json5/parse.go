package json5

import (
	"slices"
	"strings"
	"unsafe"

	"github.com/simformats/simformats"
	"github.com/simformats/simformats/internal/diag"
	"github.com/simformats/simformats/internal/jsonio"
	"github.com/simformats/simformats/internal/source"
)

// Options say what to parse.
type Options struct {
	MaxDepth int

	// Dialect, if set, turns on the .cases dialect, and receives the problems
	// that parsing can go on from.
	Dialect *diag.List

	// Each, if set, receives the members of a top-level object as they are
	// parsed, and the result then lacks them. A large file thus never
	// exists as one tree.
	Each func(member *Value)

	// Unfinished, if set with Each, receives the key of the top-level member
	// in which an error is.
	Unfinished func(key string)

	// Skim, if set with Each, is offered the text from each top-level member on. It may read
	// whole members itself, each with its comma, and returns their length. They must be ASCII.
	Skim func(rest string) int

	// Budget, if set, limits the memory of the values that exist at one time.
	Budget *source.Budget
}

// Parse parses a document, and reports whether it has comments.
func Parse(doc source.Document, opts Options) (root Value, commented bool, err error) {
	p := parser{scanner: scanner{Document: doc, line: 1, dialect: opts.Dialect}, Options: opts}
	p.skipSpace()
	root = p.value("", false)
	if p.pos < len(p.Text) {
		p.unexpected("the end of the file")
	}
	if p.err != nil {
		return Value{}, false, doc.Explain(p.err)
	}
	return root, p.commented, nil
}

type parser struct {
	scanner
	Options
	depth int
	stack []Value // the children of the open containers
	spent int     // of the budget, since the last member was handed to Each
}

// value parses the value of the member named key, or of an element.
func (p *parser) value(key string, inList bool) Value {
	v := Value{At: p.place(), Bytes: Extent{Key: int32(p.pos), Start: int32(p.pos)}}
	switch c := p.peek(); {
	case c == '{':
		v.Kind = jsonio.Object
		v.Kids = p.container('}')
	case c == '[':
		v.Kind = jsonio.Array
		v.Kids = p.container(']')
	case p.atQuote():
		v.Kind = jsonio.String
		v.Text = p.quoted(p.dialect != nil && holdsPath(key))
	default:
		p.bareValue(&v, inList)
	}

	v.Bytes.End = int32(p.tokenEnd)
	return v
}

// holdsPath reports whether a member's string may be a Windows path in which
// backslashes were not doubled, as sim-explorer's first parser allowed.
func holdsPath(key string) bool { return key == "modelFile" || key == "file" || key == "source" }

func (p *parser) bareValue(v *Value, inList bool) {
	text := p.word(inList && p.dialect != nil)
	if spelled, ok := pythonWords[text]; ok && p.dialect != nil {
		text = spelled
	}

	v.Text = text
	switch {
	case isNumber(text):
		v.Kind = jsonio.Number
	case text == "true" || text == "false":
		v.Kind = jsonio.Boolean
	case text == "null":
		v.Kind = jsonio.Null
	case text == "":
		p.unexpected("a value")
	case p.pos == len(p.Text) && p.depth > 0:
		p.unexpected("the rest of a value")
	case p.dialect != nil && p.depth > 0 && !strings.ContainsAny(text[:1], "0123456789+-."):
		// A word that starts like a number is more likely a slip than text.
		v.Kind = jsonio.String
	default:
		p.fail(v.At, "syntax", "%q is not a value; if it is text, put it in quotes", text)
	}
}

// pythonWords are the values that Python prints otherwise than JSON5 spells them.
var pythonWords = map[string]string{
	"True":  "true",
	"False": "false",
	"None":  "null",
	"inf":   "Infinity",
	"-inf":  "-Infinity",
	"nan":   "NaN",
}

func (p *parser) container(closer byte) []Value {
	// The members of the top object can be handed over one by one, and need not be kept.
	isStreamed := p.Each != nil && p.depth == 0 && closer == '}'
	p.depth++
	if p.depth > p.MaxDepth {
		p.fail(p.place(), "limit",
			"values are nested deeper than the limit of %d (Limits.Depth)", p.MaxDepth)
		return nil
	}
	p.advance(1)

	// All containers gather their kids on one stack, so that each is allocated once, at its size.
	first := len(p.stack)
	var keys map[string]Place
	if isStreamed {
		keys = map[string]Place{}
	}

	for p.err == nil && p.peek() != closer {
		if isStreamed && p.skim() {
			continue
		}

		var kid Value
		if closer == ']' {
			kid = p.value("", true)
		} else {
			kid = p.member()
			keys = p.checkRepeat(&kid, first, keys)
		}

		if p.peek() == ',' {
			kid.Bytes.Comma = int32(p.pos)
		}
		if isStreamed {
			p.handOver(kid)
		} else {
			p.push(kid)
		}
		p.separator(closer)
	}
	if p.err != nil {
		return nil
	}

	p.advance(1)
	p.depth--
	kids := slices.Clone(p.stack[first:])
	p.stack = p.stack[:first]
	return kids
}

// skim reports whether the caller has read some members.
func (p *parser) skim() bool {
	if p.Skim == nil {
		return false
	}
	skimmed := p.rest()[:p.Skim(p.rest())]
	if skimmed == "" {
		return false
	}

	// This is far quicker than consume, and is right for ASCII with no lone carriage return.
	p.line += strings.Count(skimmed, "\n")
	if last := strings.LastIndexByte(skimmed, '\n'); last >= 0 {
		p.lineStart = p.pos + last + 1
	}
	p.pos += len(skimmed)
	p.advance(0)
	return true
}

func (p *parser) push(kid Value) {
	const size = int(unsafe.Sizeof(kid))
	p.spent += size
	if !p.Budget.Spend(size) {
		p.abort(p.Budget.Err(kid.At.In(p.File)))
	}

	// This doubles, where append would leave many slightly shorter copies behind.
	if len(p.stack) == cap(p.stack) {
		p.stack = slices.Grow(p.stack, len(p.stack)+1)
	}
	p.stack = append(p.stack, kid)
}

// handOver gives a top-level member to the caller, and its memory back to the budget.
func (p *parser) handOver(member Value) {
	switch {
	case p.err == nil:
		p.Each(&member)
	case p.Unfinished != nil:
		p.Unfinished(member.Key)
	}

	p.Budget.Spend(-p.spent)
	p.spent = 0
}

func (p *parser) member() Value {
	at, start := p.place(), p.pos
	var key string
	switch {
	case p.atQuote():
		key = p.quoted(false)
	case p.dialect != nil:
		key = p.bareKey()
	default:
		key = p.identifier()
	}

	if p.peek() != ':' {
		p.unexpected("a colon")
		return Value{}
	}
	p.advance(1)

	v := p.value(key, false)
	v.Key = key
	v.KeyAt = at
	v.Bytes.Key = int32(start)
	return v
}

// checkRepeat reports a repeated key, which JSON5 allows and the dialect does
// not. A small object is searched on the stack; a larger one has a map.
func (p *parser) checkRepeat(kid *Value, first int, keys map[string]Place) map[string]Place {
	const mostSearched = 16
	if p.dialect == nil || p.err != nil {
		return nil
	}

	siblings := p.stack[first:]
	if keys == nil && len(siblings) >= mostSearched {
		keys = map[string]Place{}
		for _, s := range siblings {
			keys[s.Key] = s.KeyAt
		}
	}

	earlier, found := keys[kid.Key]
	if keys != nil {
		keys[kid.Key] = kid.KeyAt
	} else if i := slices.IndexFunc(siblings, func(s Value) bool { return s.Key == kid.Key }); i >= 0 {
		earlier, found = siblings[i].KeyAt, true
	}

	if found {
		p.dialect.Errorf(kid.KeyAt.In(p.File), "duplicate-member",
			"duplicate key %q: it is also at %d:%d; remove one",
			kid.Key, earlier.Line, earlier.Column)
	}
	return keys
}

func (p *parser) separator(closer byte) {
	switch c := p.peek(); {
	case c == ',':
		p.advance(1)
	case c == closer:
	case p.dialect != nil && closer == '}' && p.atMemberOnNewLine():
		p.dialect.Warnf(p.lastEnd.In(p.File), "missing-comma", "a comma is missing after this member")
	default:
		p.unexpected("a comma or " + string(closer))
	}
}

func (p *parser) atMemberOnNewLine() bool {
	mayBeMember := p.pos < len(p.Text) && p.peek() != ']'
	return mayBeMember && int32(p.line) > p.lastEnd.Line
}

// In returns the place as a position in a file.
func (p Place) In(file string) simformats.Position {
	return simformats.Position{File: file, Line: int(p.Line), Column: int(p.Column)}
}
