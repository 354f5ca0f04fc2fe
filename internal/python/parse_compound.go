package python

import "slices"

// compoundStatement = if | while | try | ["async"] (for | with) | match | definition
//
// It returns nil if a simple statement is next.
func (p *parser) compoundStatement() Stmt {
	start := p.start()
	switch {
	case p.at("if"):
		return p.ifStatement(start)
	case p.accept("while"):
		return p.whileStatement(start)
	case p.accept("try"):
		return p.tryStatement(start)
	case p.atForClause():
		return p.forStatement(start)
	case p.at("with") || p.atPair("async", "with"):
		return p.withStatement(start)
	case p.atMatch():
		return p.matchStatement(start)
	case p.at("@") || p.at("def") || p.at("async") || p.at("class"):
		return p.definition()
	}
	return nil
}

// block = ":" (simpleStatements | NEWLINE INDENT statement {statement} DEDENT)
func (p *parser) block() []Stmt {
	p.expect(":")
	if !p.atKind(newlineToken) {
		return p.simpleStatements(nil)
	}

	var stmts []Stmt
	p.indented(func() { stmts = p.statement(stmts) })
	return stmts
}

// indented = NEWLINE INDENT item {item} DEDENT
func (p *parser) indented(item func()) {
	p.expectKind(newlineToken)
	if !p.atKind(indentToken) {
		panic(errorAt(p.end, "an indented block must follow this line"))
	}
	p.next()
	for !p.atKind(dedentToken) {
		item()
	}
	p.next()
}

// blockAfter = [keyword block]
func (p *parser) blockAfter(keyword string) []Stmt {
	if !p.accept(keyword) {
		return nil
	}
	return p.block()
}

// if = "if" namedExpression block {"elif" namedExpression block} ["else" block]
func (p *parser) ifStatement(start int) Stmt {
	s := &IfStmt{}
	for s.Branches == nil || p.at("elif") {
		keyword := p.next()
		cond := p.namedExpression()
		body := p.block()
		s.Branches = append(s.Branches,
			&Branch{Span: p.from(keyword.Start), Cond: cond, Body: body})
	}
	s.Else = p.blockAfter("else")
	s.Span = p.from(start)
	return s
}

// while = "while" namedExpression block ["else" block]
func (p *parser) whileStatement(start int) Stmt {
	s := &WhileStmt{Cond: p.namedExpression()}
	s.Body = p.block()
	s.Else = p.blockAfter("else")
	s.Span = p.from(start)
	return s
}

// for = "for" targets "in" starExpressions block ["else" block]
func (p *parser) forStatement(start int) Stmt {
	s := &ForStmt{IsAsync: p.accept("async")}
	p.expect("for")
	s.Target = p.tupleOf(p.target)
	p.expect("in")
	s.Iterable = p.starExpressions()
	s.Body = p.block()
	s.Else = p.blockAfter("else")
	s.Span = p.from(start)
	return s
}

// try = "try" block (handler {handler} ["else" block] ["finally" block] | "finally" block)
func (p *parser) tryStatement(start int) Stmt {
	s := &TryStmt{Body: p.block()}
	for p.at("except") {
		handler := p.handler()
		s.Handlers = append(s.Handlers, handler)
		if handler.IsStar != s.Handlers[0].IsStar {
			panic(errorAt(handler.Start, "one try cannot have both except and except*"))
		}
	}
	if s.Handlers != nil {
		s.Else = p.blockAfter("else")
	}
	s.Finally = p.blockAfter("finally")

	if s.Handlers == nil && s.Finally == nil {
		panic(errorAt(start, "a try needs an except or a finally"))
	}
	s.Span = p.from(start)
	return s
}

// handler = "except" [["*"] expression ["as" NAME]] block
func (p *parser) handler() *Handler {
	start := p.next().Start
	h := &Handler{IsStar: p.accept("*")}
	if h.IsStar || p.atExpression() {
		h.Type = p.expression()
		if p.accept("as") {
			h.Name = p.ident(Store)
		}
	}
	h.Body = p.block()
	h.Span = p.from(start)
	return h
}

// with = "with" ("(" withItem {"," withItem} [","] ")" | withItem {"," withItem}) block
func (p *parser) withStatement(start int) Stmt {
	s := &WithStmt{IsAsync: p.accept("async")}
	p.expect("with")
	s.Items = p.itemsInParentheses()
	if s.Items == nil {
		s.Items = commaSeparated(p, p.withItem)
	}
	s.Body = p.block()
	s.Span = p.from(start)
	return s
}

// itemsInParentheses reads the items of "with (a, b as c):". If the parenthesis belongs to
// an expression instead, as in "with (a, b) as c:" and "with (yield):", it reads nothing.
// This is the one place where the parser goes back.
func (p *parser) itemsInParentheses() []WithItem {
	if !p.at("(") {
		return nil
	}
	tokens := p.tokens

	var items []WithItem
	err := try(func() {
		p.next()
		p.until(")", func() { items = append(items, p.withItem()) })
	})

	// No expression has an "as", so an error after one is the true error.
	hasTarget := slices.ContainsFunc(items, func(item WithItem) bool { return item.Target != nil })
	if hasTarget && err != nil {
		panic(err)
	}
	if hasTarget || err == nil && items != nil && p.at(":") {
		return items
	}

	p.tokens = tokens
	return nil
}

// withItem = expression ["as" target]
func (p *parser) withItem() WithItem {
	item := WithItem{Manager: p.expression()}
	if p.accept("as") {
		item.Target = p.target()
	}
	return item
}

// definition = {"@" namedExpression NEWLINE} (def | class)
func (p *parser) definition() Stmt {
	var decorators []Expr
	for p.accept("@") {
		decorators = append(decorators, p.namedExpression())
		p.expectKind(newlineToken)
	}
	if p.at("class") {
		return p.class(decorators)
	}
	return p.def(decorators)
}

// def = ["async"] "def" NAME "(" parameters ")" ["->" expression] block
func (p *parser) def(decorators []Expr) Stmt {
	start := p.start()
	s := &DefStmt{Decorators: decorators, IsAsync: p.accept("async")}
	p.expect("def")
	s.Name = p.ident(Store)
	p.expect("(")
	s.Params = p.parameters(")")
	s.Returns = p.expressionAfter("->")
	s.Body = p.block()
	s.Span = p.from(start)
	return s
}

// class = "class" NAME [arguments] block
func (p *parser) class(decorators []Expr) Stmt {
	start := p.next().Start
	s := &ClassStmt{Decorators: decorators, Name: p.ident(Store)}
	if p.at("(") {
		s.Bases = p.arguments(false)
	}
	s.Body = p.block()
	s.Span = p.from(start)
	return s
}
