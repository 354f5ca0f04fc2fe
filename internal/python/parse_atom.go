package python

import (
	"strings"

	"github.com/simformats/simformats/internal/source"
)

// atom = NAME | NUMBER | strings | "True" | "False" | "None" | "..." | group | list | dictOrSet
func (p *parser) atom() Expr {
	t := *p.peek()
	switch t.kind {
	case nameToken:
		return p.ident(Load)
	case numberToken:
		p.next()
		return &Literal{Span: t.Span, Value: numberValue(p.source(t.Span), t.Start)}
	case stringToken, fStartToken:
		return p.strings()
	}

	switch {
	case p.accept("True"), p.accept("False"):
		return &Literal{Span: t.Span, Value: t.text == "True"}
	case p.accept("None"):
		return &Literal{Span: t.Span}
	case p.accept("..."):
		return &Literal{Span: t.Span, Value: Ellipsis{}}
	case p.accept("("):
		return p.group(t.Start)
	case p.accept("["):
		return p.list(t.Start)
	case p.accept("{"):
		return p.dictOrSet(t.Start)
	}
	panic(p.unexpected())
}

// group = "(" [yield | namedExpression [forClauses] | starNamedExpression moreItems] ")"
func (p *parser) group(open int) Expr {
	if p.accept(")") {
		return &TupleExpr{Span: p.from(open)}
	}
	if p.at("yield") {
		x := p.yieldOrStarExpressions()
		p.expect(")")
		return x
	}

	first := p.starNamedExpression()
	switch {
	case p.atForClause():
		return p.comprehension(open, Generator, Entry{Value: first}, ")")
	case p.at(","):
		items := p.moreItems(first, p.starNamedExpression)
		p.expect(")")
		return &TupleExpr{Span: p.from(open), Items: items}
	}
	refuseStar(first)
	p.expect(")")
	return first
}

func refuseStar(x Expr) {
	if star, isStarred := x.(*StarExpr); isStarred {
		panic(errorAt(star.Start, "a starred expression cannot stand here"))
	}
}

// list = "[" [namedExpression forClauses | starNamedExpression moreItems] "]"
func (p *parser) list(open int) Expr {
	if p.accept("]") {
		return &ListExpr{Span: p.from(open)}
	}
	first := p.starNamedExpression()
	if p.atForClause() {
		return p.comprehension(open, ListComprehension, Entry{Value: first}, "]")
	}

	items := p.moreItems(first, p.starNamedExpression)
	p.expect("]")
	return &ListExpr{Span: p.from(open), Items: items}
}

// dictOrSet = "{" [entry (forClauses | {"," entry} [","])] "}" | set
func (p *parser) dictOrSet(open int) Expr {
	var first Entry
	switch {
	case p.accept("}"):
		return &DictExpr{Span: p.from(open)}
	case p.at("*") || p.atNameBefore(":="):
		return p.set(open, p.starNamedExpression())
	case p.at("**"):
		first = p.entry()
	default:
		first.Key = p.expression()
		if !p.accept(":") {
			return p.set(open, first.Key)
		}
		first.Value = p.expression()
	}

	if first.Key != nil && p.atForClause() {
		return p.comprehension(open, DictComprehension, first, "}")
	}
	entries := []Entry{first}
	for p.accept(",") && !p.at("}") {
		entries = append(entries, p.entry())
	}
	p.expect("}")
	return &DictExpr{Span: p.from(open), Entries: entries}
}

// entry = "**" bitwiseOr | expression ":" expression
func (p *parser) entry() Entry {
	if p.accept("**") {
		return Entry{Value: p.bitwiseOr()}
	}
	key := p.expression()
	p.expect(":")
	return Entry{Key: key, Value: p.expression()}
}

// set = "{" (namedExpression forClauses | starNamedExpression moreItems) "}"
func (p *parser) set(open int, first Expr) Expr {
	if p.atForClause() {
		return p.comprehension(open, SetComprehension, Entry{Value: first}, "}")
	}
	items := p.moreItems(first, p.starNamedExpression)
	p.expect("}")
	return &SetExpr{Span: p.from(open), Items: items}
}

func (p *parser) atForClause() bool { return p.at("for") || p.atPair("async", "for") }

// comprehension takes the clauses after an element, and the closing bracket.
func (p *parser) comprehension(
	open int, kind ComprehensionKind, element Entry, closer string,
) Expr {
	x := p.forClauses(kind, element)
	p.expect(closer)
	x.Span = p.from(open)
	return x
}

// forClauses = {["async"] "for" targets "in" disjunction {"if" disjunction}}
func (p *parser) forClauses(kind ComprehensionKind, element Entry) *Comprehension {
	defer p.restore(p.deepen())
	refuseStar(element.Value)
	x := &Comprehension{Kind: kind, Key: element.Key, Element: element.Value}

	for p.atForClause() {
		start := p.start()
		clause := &ForClause{IsAsync: p.accept("async")}
		p.expect("for")
		clause.Target = p.tupleOf(p.target)
		p.expect("in")
		clause.Iterable = p.disjunction()
		for p.accept("if") {
			clause.Conds = append(clause.Conds, p.disjunction())
		}
		clause.Span = p.from(start)
		x.Clauses = append(x.Clauses, clause)
	}
	return x
}

// A joiner collects the parts of strings that stand side by side.
type joiner struct {
	parts []Expr
	text  strings.Builder // since the last field
	span  Span            // of that text
}

func (j *joiner) addText(text string, span Span) {
	if j.text.Len() == 0 {
		j.span.Start = span.Start
	}
	j.span.End = span.End
	j.text.WriteString(text)
}

// endText makes a part of the text since the last field, and returns all the parts.
func (j *joiner) endText() []Expr {
	if j.text.Len() > 0 {
		j.parts = append(j.parts, &Literal{Span: j.span, Value: j.text.String()})
		j.text.Reset()
	}
	return j.parts
}

// strings = {STRING | FSTART formattedParts FEND}
func (p *parser) strings() Expr {
	first := quotingAt(p.scanner.text, p.start())
	var joined joiner
	isFormatted := false

	for p.atKind(stringToken) || p.atKind(fStartToken) {
		t := p.next()
		q := quotingAt(p.scanner.text, t.Start)
		if q.isBytes != first.isBytes {
			panic(errorAt(t.Start, "bytes and text cannot be joined"))
		}

		if q.isFormatted {
			isFormatted = true
			p.formattedParts(&joined, q)
			p.expectKind(fEndToken)
			continue
		}
		body := Span{Start: q.bodyStart, End: t.End - len(q.quote)}
		joined.addText(unquote(p.source(body), q), body)
	}

	span := p.from(first.start)
	switch {
	case isFormatted:
		return &FString{Span: span, Parts: joined.endText()}
	case first.isBytes:
		return &Literal{Span: span, Value: Bytes(joined.text.String())}
	}
	return &Literal{Span: span, Value: joined.text.String()}
}

// formattedParts = {FTEXT | field}
func (p *parser) formattedParts(joined *joiner, q quoting) {
	for {
		switch {
		case p.atKind(fTextToken):
			text := p.next().Span
			joined.addText(unquote(p.source(text), q), text)
		case p.at("{"):
			p.field(joined, q)
		default:
			return
		}
	}
}

// field = "{" fieldExpression ["="] ["!" NAME] [":" formattedParts] "}"
func (p *parser) field(joined *joiner, q quoting) {
	open := p.next()
	field := &Field{X: p.fieldExpression()}

	if p.accept("=") {
		field.Echoes = true
		echo := Span{Start: open.End, End: p.start()}
		joined.addText(source.NormalizeLines(p.source(echo)), echo)
	}
	if p.accept("!") {
		field.Conversion = p.conversion()
	}
	if p.accept(":") {
		start := p.end
		var format joiner
		p.formattedParts(&format, q)
		field.Format = &FString{Span: p.from(start), Parts: format.endText()}
	}
	p.expect("}")

	if field.Echoes && field.Conversion == 0 && field.Format == nil {
		field.Conversion = 'r'
	}
	field.Span = p.from(open.Start)
	joined.parts = append(joined.endText(), field)
}

// fieldExpression = yield | starExpressions | expression forClauses
//
// The last is Python 3.11's alone, which read a field as if it were in parentheses.
func (p *parser) fieldExpression() Expr {
	if p.at("yield") {
		return p.yieldOrStarExpressions()
	}

	start := p.start()
	first := p.starExpression()
	switch {
	case p.at(","):
		return p.restOfTuple(start, first, p.starExpression)
	case p.atForClause():
		generator := p.forClauses(Generator, Entry{Value: first})
		generator.Span = p.from(start)
		return generator
	}
	refuseStar(first)
	return first
}

func (p *parser) conversion() byte {
	isAdjacent := p.start() == p.end
	if !isAdjacent || !p.at("s") && !p.at("r") && !p.at("a") {
		panic(errorAt(p.end, "s, r or a must follow the ! in a formatted string"))
	}
	return p.next().text[0]
}
