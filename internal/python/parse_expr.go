package python

// wholeExpression = expression {"," starExpression} [","] END
func (p *parser) wholeExpression() (x Expr, isBareTuple bool) {
	p.scanner.isExpression = true
	start := p.start()
	x = p.expression()
	if p.at(",") {
		isBareTuple = true
		x = p.restOfTuple(start, x, p.starExpression)
	}
	p.expectKind(endToken)
	return x, isBareTuple
}

// atExpression reports whether the next token can start an expression, or a starred one.
func (p *parser) atExpression() bool {
	switch p.peek().kind {
	case nameToken, numberToken, stringToken, fStartToken:
		return true
	}
	switch p.peek().text {
	case "(", "[", "{", "+", "-", "~", "*", "...", "not", "lambda", "await", "None", "True",
		"False":
		return true
	}
	return false
}

// tupleOf = item {"," item} [","]
//
// One item without a comma is no tuple.
func (p *parser) tupleOf(item func() Expr) Expr {
	start := p.start()
	first := item()
	if !p.at(",") {
		return first
	}
	return p.restOfTuple(start, first, item)
}

func (p *parser) restOfTuple(start int, first Expr, item func() Expr) *TupleExpr {
	items := p.moreItems(first, item)
	return &TupleExpr{Span: p.from(start), Items: items}
}

// moreItems = {"," item} [","]
func (p *parser) moreItems(first Expr, item func() Expr) []Expr {
	items := []Expr{first}
	for p.accept(",") && p.atExpression() {
		items = append(items, item())
	}
	return items
}

// starExpressions = starExpression {"," starExpression} [","]
func (p *parser) starExpressions() Expr { return p.tupleOf(p.starExpression) }

// starExpression = "*" bitwiseOr | expression
func (p *parser) starExpression() Expr {
	if p.at("*") {
		return p.starred(p.bitwiseOr)
	}
	return p.expression()
}

// starNamedExpression = "*" bitwiseOr | namedExpression
func (p *parser) starNamedExpression() Expr {
	if p.at("*") {
		return p.starred(p.bitwiseOr)
	}
	return p.namedExpression()
}

// starred = "*" operand
func (p *parser) starred(operand func() Expr) Expr {
	defer p.restore(p.deepen())
	start := p.next().Start
	x := operand()
	return &StarExpr{Span: p.from(start), X: x}
}

// namedExpression = [NAME ":="] expression
func (p *parser) namedExpression() Expr {
	if !p.atNameBefore(":=") {
		return p.expression()
	}
	name := p.ident(Store)
	p.next()
	value := p.expression()
	return &NamedExpr{Span: p.from(name.Start), Name: name, Value: value}
}

// yieldOrStarExpressions = "yield" "from" expression | "yield" [starExpressions] | starExpressions
func (p *parser) yieldOrStarExpressions() Expr {
	start := p.start()
	if !p.accept("yield") {
		return p.starExpressions()
	}

	x := &YieldExpr{IsFrom: p.accept("from")}
	if x.IsFrom {
		x.X = p.expression()
	} else if p.atExpression() {
		x.X = p.starExpressions()
	}
	x.Span = p.from(start)
	return x
}

// expression = "lambda" parameters ":" expression
//
//	| disjunction ["if" disjunction "else" expression]
func (p *parser) expression() Expr {
	defer p.restore(p.deepen())
	start := p.start()
	if p.accept("lambda") {
		params := p.parameters(":")
		body := p.expression()
		return &LambdaExpr{Span: p.from(start), Params: params, Body: body}
	}

	x := p.disjunction()
	if !p.accept("if") {
		return x
	}
	cond := p.disjunction()
	p.expect("else")
	otherwise := p.expression()
	return &CondExpr{Span: p.from(start), Cond: cond, True: x, False: otherwise}
}

// The levels of precedence, loosest first.
const (
	orLevel = iota + 1
	andLevel
	notLevel
	compareLevel
	bitOrLevel
	bitXorLevel
	bitAndLevel
	shiftLevel
	sumLevel
	productLevel
)

func (p *parser) disjunction() Expr { return p.binary(orLevel) }
func (p *parser) bitwiseOr() Expr   { return p.binary(bitOrLevel) }

// operator returns the binary operator that is next, with its level, or 0.
func (p *parser) operator() (op string, level int) {
	op = p.peek().text
	switch op {
	case "or":
		return op, orLevel
	case "and":
		return op, andLevel
	case "not":
		if p.atPair("not", "in") {
			return "not in", compareLevel
		}
	case "is":
		if p.atPair("is", "not") {
			return "is not", compareLevel
		}
		return op, compareLevel
	case "<", ">", "<=", ">=", "==", "!=", "in":
		return op, compareLevel
	case "|":
		return op, bitOrLevel
	case "^":
		return op, bitXorLevel
	case "&":
		return op, bitAndLevel
	case "<<", ">>":
		return op, shiftLevel
	case "+", "-":
		return op, sumLevel
	case "*", "/", "//", "%", "@":
		return op, productLevel
	}
	return "", 0
}

// binary = ("not" binary | factor) {operator binary}
//
// It takes only operators of at least the given level.
func (p *parser) binary(lowest int) Expr {
	start := p.start()
	var x Expr
	if lowest <= notLevel && p.accept("not") {
		depth := p.deepen()
		operand := p.binary(notLevel)
		p.restore(depth)
		x = &UnaryExpr{Span: p.from(start), Op: "not", X: operand}
	} else {
		x = p.factor()
	}

	for {
		_, level := p.operator()
		if level < lowest {
			return x
		}

		rest := p.operations(level)
		switch {
		case level < compareLevel:
			x = &LogicExpr{Span: p.from(start), X: x, Rest: rest}
		case level == compareLevel:
			x = &CompareExpr{Span: p.from(start), X: x, Rest: rest}
		default:
			x = &BinaryExpr{Span: p.from(start), X: x, Rest: rest}
		}
	}
}

// operations takes all the operators of one level that are next, with their operands.
func (p *parser) operations(level int) []Operation {
	var all []Operation
	for {
		op, nextLevel := p.operator()
		if nextLevel != level {
			return all
		}

		p.next()
		if op == "not in" || op == "is not" {
			p.next()
		}
		all = append(all, Operation{Op: op, Y: p.binary(level + 1)})
	}
}

// factor = ("+" | "-" | "~") factor | ["await"] primary ["**" factor]
func (p *parser) factor() Expr {
	defer p.restore(p.depth)
	start := p.start()
	if op := p.peek().text; op == "+" || op == "-" || op == "~" {
		p.deepen()
		p.next()
		operand := p.factor()
		return &UnaryExpr{Span: p.from(start), Op: op, X: operand}
	}

	isAwaited := p.accept("await")
	x := p.primary()
	if isAwaited {
		x = &AwaitExpr{Span: p.from(start), X: x}
	}
	if !p.accept("**") {
		return x
	}

	p.deepen()
	exponent := p.factor()
	return &BinaryExpr{Span: p.from(start), X: x, Rest: []Operation{{Op: "**", Y: exponent}}}
}

// primary = atom {"." NAME | "(" arguments | "[" indices "]"}
func (p *parser) primary() Expr {
	defer p.restore(p.depth)
	start := p.start()

	// Each suffix nests the node one level deeper, and counts against the limit.
	for x := p.atom(); ; p.deepen() {
		switch p.peek().text {
		case ".":
			p.next()
			name := p.name()
			x = &DotExpr{Span: p.from(start), X: x, Name: name}
		case "(":
			args := p.arguments(true)
			x = &CallExpr{Span: p.from(start), Func: x, Args: args}
		case "[":
			p.next()
			index := p.indices()
			p.expect("]")
			x = &IndexExpr{Span: p.from(start), X: x, Index: index}
		default:
			return x
		}
	}
}

// arguments = "(" [argument {"," argument} [","]] ")" | "(" namedExpression forClauses ")"
func (p *parser) arguments(mayBeGenerator bool) []Argument {
	open := p.next().Start
	var args []Argument
	var hasKeyword, hasMapping bool

	for !p.accept(")") {
		start := p.start()
		arg := p.argument()
		if mayBeGenerator && args == nil && arg.Keyword == "" && p.atForClause() {
			generator := p.comprehension(open, Generator, Entry{Value: arg.Value}, ")")
			return []Argument{{Value: generator}}
		}

		// Only f(a=1, *b) has a positional argument after a named one.
		_, isStarred := arg.Value.(*StarExpr)
		if arg.Keyword == "" && (hasMapping || hasKeyword && !isStarred) {
			panic(errorAt(start, "a positional argument follows a named one"))
		}
		hasKeyword = hasKeyword || arg.Keyword != ""
		hasMapping = hasMapping || arg.Keyword == "**"

		args = append(args, arg)
		if !p.at(")") {
			p.expect(",")
		}
	}
	return args
}

// argument = NAME "=" expression | "**" expression | "*" expression | namedExpression
func (p *parser) argument() Argument {
	switch {
	case p.atNameBefore("="):
		keyword := p.name()
		p.next()
		return Argument{Keyword: keyword, Value: p.expression()}
	case p.accept("**"):
		return Argument{Keyword: "**", Value: p.expression()}
	case p.at("*"):
		return Argument{Value: p.starred(p.expression)}
	}
	return Argument{Value: p.namedExpression()}
}

// indices = index {"," index} [","]
func (p *parser) indices() Expr {
	start := p.start()
	first := p.index()
	if _, isStarred := first.(*StarExpr); !isStarred && !p.at(",") {
		return first
	}

	items := []Expr{first}
	for p.accept(",") && !p.at("]") {
		items = append(items, p.index())
	}
	return &TupleExpr{Span: p.from(start), Items: items}
}

// index = "*" expression | namedExpression | [expression] ":" [expression] [":" [expression]]
func (p *parser) index() Expr {
	switch {
	case p.at("*"):
		return p.starred(p.expression)
	case p.atNameBefore(":="):
		return p.namedExpression()
	}

	start := p.start()
	var low Expr
	if !p.at(":") {
		low = p.expression()
	}
	if !p.accept(":") {
		return low
	}

	slice := &SliceExpr{Low: low, High: p.optionalExpression()}
	if p.accept(":") {
		slice.Step = p.optionalExpression()
	}
	slice.Span = p.from(start)
	return slice
}

func (p *parser) optionalExpression() Expr {
	if !p.atExpression() {
		return nil
	}
	return p.expression()
}

// expressionAfter = [keyword expression]
func (p *parser) expressionAfter(keyword string) Expr {
	if !p.accept(keyword) {
		return nil
	}
	return p.expression()
}

// parameters = [parameter {"," parameter} [","]] closer, with "/" and "*" between them
//
// The closer is ":" for a lambda, whose parameters have no annotations.
func (p *parser) parameters(closer string) []*Param {
	var params []*Param
	kind := Ordinary
	hasDefault := false

	p.until(closer, func() {
		start := p.start()
		switch {
		case kind == ExtraKeywords:
			panic(errorAt(start, "no parameter can follow the one with **"))

		case p.at("/") && kind == Ordinary && len(params) > 0 && params[0].Kind == Ordinary:
			p.next()
			for _, param := range params {
				param.Kind = PositionalOnly
			}

		case kind == Ordinary && p.atPair("*", ","):
			p.next()
			kind = KeywordOnly
			if p.tokens[1].kind != nameToken {
				panic(errorAt(start, "a named parameter must follow a bare *"))
			}

		case kind == Ordinary && p.accept("*"):
			params = append(params, p.parameter(ExtraPositional, closer))
			kind = KeywordOnly

		case p.accept("**"):
			params = append(params, p.parameter(ExtraKeywords, closer))
			kind = ExtraKeywords

		default:
			param := p.parameter(kind, closer)
			if kind == Ordinary && hasDefault && param.Default == nil {
				panic(errorAt(start, "a parameter without a default follows one with a default"))
			}
			hasDefault = param.Default != nil
			params = append(params, param)
		}
	})
	return params
}

// parameter = NAME [":" expression] ["=" expression]
func (p *parser) parameter(kind ParamKind, closer string) *Param {
	param := &Param{Kind: kind, Name: p.ident(Store)}
	if closer == ")" && p.accept(":") {
		if kind == ExtraPositional {
			param.Annotation = p.starExpression()
		} else {
			param.Annotation = p.expression()
		}
	}
	if kind == Ordinary || kind == KeywordOnly {
		param.Default = p.expressionAfter("=")
	}
	param.Span = p.from(param.Name.Start)
	return param
}
