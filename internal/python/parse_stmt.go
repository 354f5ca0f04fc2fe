package python

import "strings"

// file = {statement} END
func (p *parser) file() []Stmt {
	var stmts []Stmt
	for !p.atKind(endToken) {
		stmts = p.statement(stmts)
	}
	return stmts
}

// statement = compoundStatement | simpleStatements
//
// It appends what it reads, since a line may have several statements.
func (p *parser) statement(stmts []Stmt) []Stmt {
	if compound := p.compoundStatement(); compound != nil {
		return append(stmts, compound)
	}
	return p.simpleStatements(stmts)
}

// simpleStatements = simpleStatement {";" simpleStatement} [";"] NEWLINE
func (p *parser) simpleStatements(stmts []Stmt) []Stmt {
	stmts = append(stmts, p.simpleStatement())
	for p.accept(";") && !p.atKind(newlineToken) {
		stmts = append(stmts, p.simpleStatement())
	}
	p.expectKind(newlineToken)
	return stmts
}

// simpleStatement = "pass" | "break" | "continue"
//
//	| "return" [starExpressions]
//	| "raise" [expression ["from" expression]]
//	| "assert" expression ["," expression]
//	| "del" primary {"," primary} [","]
//	| ("global" | "nonlocal") NAME {"," NAME}
//	| import | importFrom | assignment
func (p *parser) simpleStatement() Stmt {
	start, keyword := p.start(), p.peek().text
	switch {
	case p.accept("pass"), p.accept("break"), p.accept("continue"):
		return &BranchStmt{Span: p.from(start), Keyword: keyword}

	case p.accept("return"):
		var result Expr
		if p.atExpression() {
			result = p.starExpressions()
		}
		return &ReturnStmt{Span: p.from(start), Result: result}

	case p.accept("raise"):
		s := &RaiseStmt{Exception: p.optionalExpression()}
		if s.Exception != nil {
			s.Cause = p.expressionAfter("from")
		}
		s.Span = p.from(start)
		return s

	case p.accept("assert"):
		cond := p.expression()
		message := p.expressionAfter(",")
		return &AssertStmt{Span: p.from(start), Cond: cond, Message: message}

	case p.accept("del"):
		targets := p.moreItems(p.primary(), p.primary)
		for _, target := range targets {
			makeTarget(target, Delete)
		}
		return &DelStmt{Span: p.from(start), Targets: targets}

	case p.accept("global"), p.accept("nonlocal"):
		names := commaSeparated(p, func() *Ident { return p.ident(Declare) })
		return &GlobalStmt{Span: p.from(start), IsNonlocal: keyword == "nonlocal", Names: names}

	case p.accept("import"):
		items := commaSeparated(p, func() *ImportItem { return p.importItem(p.dottedName) })
		return &ImportStmt{Span: p.from(start), Items: items}

	case p.accept("from"):
		return p.importFrom(start)
	}
	return p.assignment()
}

// assignment = {targets "="} value | single ":" expression ["=" value] | single AUGMENTED value
//
// A target is first read as an expression, since only what follows it tells the two apart.
func (p *parser) assignment() Stmt {
	start := p.start()
	x := p.yieldOrStarExpressions()

	switch {
	case p.at("="):
		s := &AssignStmt{Value: x}
		for p.accept("=") {
			makeTarget(s.Value, Store)
			s.Targets = append(s.Targets, s.Value)
			s.ValueStart = p.start()
			s.Value = p.yieldOrStarExpressions()
		}
		s.Span = p.from(start)
		return s

	case p.accept(":"):
		s := &AssignStmt{Targets: []Expr{x}, Annotation: p.expression()}
		role := Declare
		if p.accept("=") {
			role = Store
			s.ValueStart = p.start()
			s.Value = p.yieldOrStarExpressions()
		}
		makeSingleTarget(x, role)
		s.Span = p.from(start)
		return s

	case isAugmented(p.peek().text):
		makeSingleTarget(x, Store)
		op := strings.TrimSuffix(p.next().text, "=")
		value := p.yieldOrStarExpressions()
		return &AugAssignStmt{Span: p.from(start), Target: x, Op: op, Value: value}
	}
	return &ExprStmt{Span: p.from(start), X: x}
}

// target = ["*"] primary
func (p *parser) target() Expr {
	var x Expr
	if p.at("*") {
		x = p.starred(p.primary)
	} else {
		x = p.primary()
	}
	makeTarget(x, Store)
	return x
}

// makeTarget gives the names in a target their role, and refuses what is no target.
func makeTarget(x Expr, role Role) {
	var items []Expr
	switch x := x.(type) {
	case *TupleExpr:
		items = x.Items
	case *ListExpr:
		items = x.Items
	case *StarExpr:
		if role == Delete {
			refuseStar(x)
		}
		items = []Expr{x.X}
	default:
		makeSingleTarget(x, role)
	}

	for _, item := range items {
		makeTarget(item, role)
	}
}

func makeSingleTarget(x Expr, role Role) {
	switch x := x.(type) {
	case *Ident:
		x.Role = role
	case *DotExpr, *IndexExpr:
	default:
		panic(errorAt(x.Extent().Start, "only a name, an attribute or an element can be a target"))
	}
}

// importFrom = "from" {"."} dottedName "import" ("*" | importItems | "(" importItems [","] ")")
//
// After a dot, the module's name may be missing.
func (p *parser) importFrom(start int) Stmt {
	var from strings.Builder
	for p.at(".") || p.at("...") {
		from.WriteString(p.next().text)
	}
	if from.Len() == 0 || !p.at("import") {
		from.WriteString(p.dottedName())
	}
	p.expect("import")

	s := &ImportStmt{From: from.String()}
	item := func() *ImportItem { return p.importItem(p.name) }
	switch {
	case p.at("*"):
		s.Items = []*ImportItem{{Span: p.next().Span, Path: "*"}}
	case p.accept("("):
		if p.at(")") {
			panic(p.unexpected())
		}
		p.until(")", func() { s.Items = append(s.Items, item()) })
	default:
		s.Items = commaSeparated(p, item)
	}
	s.Span = p.from(start)
	return s
}

// importItem = path ["as" NAME]
func (p *parser) importItem(path func() string) *ImportItem {
	first := *p.peek()
	item := &ImportItem{Path: path()}
	item.HasAlias = p.accept("as")
	if item.HasAlias {
		item.Name = p.ident(Store)
	} else {
		item.Name = &Ident{Span: first.Span, Name: first.text, Role: Store}
	}
	item.Span = p.from(first.Start)
	return item
}

// dottedName = NAME {"." NAME}
func (p *parser) dottedName() string {
	names := []string{p.name()}
	for p.accept(".") {
		names = append(names, p.name())
	}
	return strings.Join(names, ".")
}
