package python

import (
	"github.com/simformats/simformats"
	"github.com/simformats/simformats/internal/textio"
)

// A parser descends recursively. Each of its rules stands above the method that reads it.
type parser struct {
	scanner scanner
	tokens  []token // that are left of the present line
	end     int     // of the last token taken that has text
	depth   int
}

func newParser(text string, limits simformats.Limits) *parser {
	checkEncoding(text)
	limits = limits.WithDefaults()
	return &parser{scanner: scanner{
		text:      text,
		tokens:    make([]token, 0, min(len(text)/2+2, 32)),
		maxTokens: max(limits.ValueSize, 10_000),
		maxDepth:  limits.ExpressionDepth,
	}}
}

// peek returns the next token. A line is scanned only when it is needed, so that the
// errors come in the order of the text.
func (p *parser) peek() *token {
	if len(p.tokens) == 0 {
		p.tokens = p.scanner.nextLine()
	}
	return &p.tokens[0]
}

func (p *parser) next() token {
	t := *p.peek()
	p.tokens = p.tokens[1:]
	if t.kind >= nameToken {
		p.end = t.End
	}
	return t
}

// at reports whether a keyword, an operator or a name is next.
func (p *parser) at(text string) bool { return p.peek().text == text }

func (p *parser) atKind(kind tokenKind) bool { return p.peek().kind == kind }

// atPair reports whether these are the next two tokens.
func (p *parser) atPair(first, second string) bool {
	return p.at(first) && p.tokens[1].text == second
}

// atNameBefore reports whether a name is next, and then an operator.
func (p *parser) atNameBefore(operator string) bool {
	return p.atKind(nameToken) && p.tokens[1].text == operator
}

func (p *parser) accept(text string) bool {
	found := p.at(text)
	if found {
		p.next()
	}
	return found
}

func (p *parser) expect(text string) {
	if p.accept(text) {
		return
	}
	if p.atKind(newlineToken) {
		panic(errorAt(p.end, "%q is missing at the end of the line", text))
	}
	panic(p.unexpected())
}

func (p *parser) expectKind(kind tokenKind) token {
	if !p.atKind(kind) {
		panic(p.unexpected())
	}
	return p.next()
}

// name takes a name that is no variable's.
func (p *parser) name() string { return p.expectKind(nameToken).text }

func (p *parser) ident(role Role) *Ident {
	t := p.expectKind(nameToken)
	return &Ident{Span: t.Span, Name: t.text, Role: role}
}

func (p *parser) unexpected() *Error {
	switch t := p.peek(); t.kind {
	case endToken, dedentToken:
		return errorAt(p.end, "it ends too early")
	case newlineToken:
		return errorAt(p.end, "the line ends too early")
	case indentToken:
		return errorAt(t.Start, "the line is indented, but no block starts before it")
	default:
		return errorAt(t.Start, "%q is out of place", textio.Short(p.source(t.Span), 40))
	}
}

func (p *parser) source(s Span) string { return p.scanner.text[s.Start:s.End] }

// start returns the offset of the next token.
func (p *parser) start() int { return p.peek().Start }

// from returns the span from start to the last token taken.
func (p *parser) from(start int) Span { return Span{Start: start, End: p.end} }

// deepen counts a level of nesting, and returns the depth to restore.
func (p *parser) deepen() int {
	p.depth++
	if p.depth > p.scanner.maxDepth {
		panic(tooDeep(p.start(), p.scanner.maxDepth))
	}
	return p.depth - 1
}

func (p *parser) restore(depth int) { p.depth = depth }

// commaSeparated = item {"," item}
func commaSeparated[T any](p *parser, item func() T) []T {
	items := []T{item()}
	for p.accept(",") {
		items = append(items, item())
	}
	return items
}

// until = [item {"," item} [","]] closer
func (p *parser) until(closer string, item func()) {
	for !p.accept(closer) {
		item()
		if !p.accept(",") {
			p.expect(closer)
			return
		}
	}
}
