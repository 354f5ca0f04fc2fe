package python

// atMatch tells the keyword match from a variable of that name: no simple statement ends
// with a colon.
func (p *parser) atMatch() bool {
	return p.at("match") && p.tokens[len(p.tokens)-2].text == ":"
}

// match = "match" starNamedExpression moreItems ":" NEWLINE INDENT case {case} DEDENT
func (p *parser) matchStatement(start int) Stmt {
	p.next()
	s := &MatchStmt{Subject: p.tupleOf(p.starNamedExpression)}
	refuseStar(s.Subject)
	p.expect(":")
	p.indented(func() { s.Cases = append(s.Cases, p.matchCase()) })
	s.Span = p.from(start)
	return s
}

// case = "case" patterns ["if" namedExpression] block
func (p *parser) matchCase() *Case {
	start := p.start()
	p.expect("case")
	c := &Case{}
	c.Pattern, _ = p.patterns()
	if p.accept("if") {
		c.Guard = p.namedExpression()
	}
	c.Body = p.block()
	c.Span = p.from(start)
	return c
}

// patterns = pattern | starPattern "," [starPattern {"," starPattern} [","]]
func (p *parser) patterns() (pattern Pattern, hasComma bool) {
	start := p.start()
	first := p.starPattern()
	if _, isStarred := first.(*StarPattern); !isStarred && !p.at(",") {
		return first, false
	}
	if !p.at(",") {
		panic(p.unexpected())
	}

	items := []Pattern{first}
	for p.accept(",") && p.atExpression() {
		items = append(items, p.starPattern())
	}
	return &SequencePattern{Span: p.from(start), Items: items}, true
}

// starPattern = "*" ("_" | NAME) | pattern
func (p *parser) starPattern() Pattern {
	start := p.start()
	if !p.accept("*") {
		return p.pattern()
	}
	var name *Ident
	if !p.accept("_") {
		name = p.ident(Store)
	}
	return &StarPattern{Span: p.from(start), Name: name}
}

// pattern = closedPattern {"|" closedPattern} ["as" capture]
func (p *parser) pattern() Pattern {
	defer p.restore(p.deepen())
	start := p.start()

	pattern := p.closedPattern()
	if p.at("|") {
		alternatives := []Pattern{pattern}
		for p.accept("|") {
			alternatives = append(alternatives, p.closedPattern())
		}
		pattern = &OrPattern{Span: p.from(start), Alternatives: alternatives}
	}

	if !p.accept("as") {
		return pattern
	}
	name := p.capture()
	return &CapturePattern{Span: p.from(start), Pattern: pattern, Name: name}
}

// capture = NAME, other than "_"
func (p *parser) capture() *Ident {
	if p.at("_") {
		panic(p.unexpected())
	}
	return p.ident(Store)
}

// closedPattern = "_" | capture | patternValue | classPattern | mappingPattern
//
//	| "(" [patterns] ")" | "[" [starPattern {"," starPattern} [","]] "]"
func (p *parser) closedPattern() Pattern {
	start := p.start()
	switch {
	case p.accept("_"):
		return &CapturePattern{Span: p.from(start)}

	case p.atKind(nameToken) && !p.atNameBefore(".") && !p.atNameBefore("("):
		name := p.capture()
		return &CapturePattern{Span: name.Span, Name: name}

	case p.accept("("):
		return p.groupPattern(start)

	case p.accept("["):
		var items []Pattern
		p.until("]", func() { items = append(items, p.starPattern()) })
		return &SequencePattern{Span: p.from(start), Items: items}

	case p.accept("{"):
		return p.mappingPattern(start)
	}

	isNamed := p.atKind(nameToken)
	x := p.patternValue()
	if isNamed && p.accept("(") {
		return p.classPattern(x)
	}
	return &ValuePattern{Span: p.from(start), X: x}
}

func (p *parser) groupPattern(open int) Pattern {
	if p.accept(")") {
		return &SequencePattern{Span: p.from(open)}
	}
	pattern, hasComma := p.patterns()
	p.expect(")")
	if hasComma {
		pattern.(*SequencePattern).Span = p.from(open)
	}
	return pattern
}

// patternValue = NAME {"." NAME} | strings | "None" | "True" | "False" | patternNumber
func (p *parser) patternValue() Expr {
	defer p.restore(p.depth)
	start := p.start()
	switch {
	case p.atKind(nameToken):
		var x Expr = p.ident(Load)
		for p.accept(".") {
			p.deepen()
			name := p.name()
			x = &DotExpr{Span: p.from(start), X: x, Name: name}
		}
		return x
	case p.atKind(stringToken), p.atKind(fStartToken), p.at("None"), p.at("True"), p.at("False"):
		return p.atom()
	}
	return p.patternNumber()
}

// patternNumber = ["-"] NUMBER [("+" | "-") NUMBER]
func (p *parser) patternNumber() Expr {
	start := p.start()
	isNegative := p.accept("-")
	x, isImaginary := p.number()
	if isNegative {
		x = &UnaryExpr{Span: p.from(start), Op: "-", X: x}
	}
	if !p.at("+") && !p.at("-") {
		return x
	}

	op := p.next().text
	y, endsImaginary := p.number()
	if isImaginary || !endsImaginary {
		panic(errorAt(start, "a sum in a pattern must be a real number and an imaginary one"))
	}
	return &BinaryExpr{Span: p.from(start), X: x, Rest: []Operation{{Op: op, Y: y}}}
}

func (p *parser) number() (x Expr, isImaginary bool) {
	t := p.expectKind(numberToken)
	value := numberValue(p.source(t.Span), t.Start)
	_, isImaginary = value.(complex128)
	return &Literal{Span: t.Span, Value: value}, isImaginary
}

// mappingPattern = "{" {patternValue ":" pattern ","} ["**" capture [","]] "}"
func (p *parser) mappingPattern(open int) Pattern {
	m := &MappingPattern{}
	p.until("}", func() {
		switch {
		case m.Rest != nil || p.atNameBefore(":"):
			panic(p.unexpected())
		case p.accept("**"):
			m.Rest = p.capture()
		default:
			m.Keys = append(m.Keys, p.patternValue())
			p.expect(":")
			m.Values = append(m.Values, p.pattern())
		}
	})
	m.Span = p.from(open)
	return m
}

// classPattern = NAME {"." NAME} "(" {pattern ","} {NAME "=" pattern ","} ")"
func (p *parser) classPattern(class Expr) Pattern {
	c := &ClassPattern{Class: class}
	keyword := ""
	p.until(")", func() {
		if p.atNameBefore("=") {
			keyword = p.name()
			p.next()
		} else if keyword != "" {
			panic(errorAt(p.start(), "a positional pattern follows a named one"))
		}
		c.Keywords = append(c.Keywords, keyword)
		c.Args = append(c.Args, p.pattern())
	})
	c.Span = p.from(class.Extent().Start)
	return c
}
