package python

// A resolver gives each name its variable. A name is local to a function even above the
// line that assigns it, so the resolver first walks all the code, and then looks names up.
// On its walk it also makes the checks of check.go.
type resolver struct {
	*block
	uses []use

	hasStatements bool // one of which may be a declaration

	inIterable bool                 // of a comprehension
	futures    map[*ImportStmt]bool // that stand where they may

	postponesAnnotations bool // after "from __future__ import annotations"
}

// A use is a name in its block.
type use struct {
	ident *Ident
	block *block
}

func resolveFile(stmts []Stmt) *Scope {
	r := resolver{
		block:         &block{Scope: &Scope{}},
		hasStatements: true,
		futures:       leadingFutures(stmts),
	}
	r.stmts(stmts)
	return r.finish()
}

func resolveExpr(x Expr) *Scope {
	r := resolver{block: &block{Scope: &Scope{}}}
	r.node(x)
	return r.finish()
}

func (r *resolver) finish() *Scope {
	for _, u := range r.uses {
		name := u.block.mangled(u.ident.Name)
		binding := u.block.find(name)
		if u.block.facts[name]&nonlocal != 0 && binding.IsGlobal() {
			panic(errorAt(u.ident.Start, "no function around has the nonlocal name %s", name))
		}
		binding.IsBound = binding.IsBound || u.ident.Role == Store || u.ident.Role == Delete
		u.ident.Binding = binding
	}
	return r.Scope
}

func (r *resolver) enter(kind ScopeKind) *Scope {
	scope := &Scope{Kind: kind}
	r.block = &block{Scope: scope, outer: r.block, class: r.class}
	return scope
}

func (r *resolver) leave() { r.block = r.outer }

func (r *resolver) stmts(stmts []Stmt) { visitAll(r.node, stmts) }

// optional resolves those of the nodes that are there.
func (r *resolver) optional(nodes ...Node) { visitor(r.node).each(nodes...) }

func (r *resolver) node(n Node) {
	r.check(n)
	switch n := n.(type) {
	case *Ident:
		r.name(n, r.block)
	case *GlobalStmt:
		r.declaration(n)
	case *AssignStmt:
		r.assignment(n)
	case *NamedExpr:
		r.namedExpr(n)
	case *LambdaExpr:
		n.Scope = r.enterFunction(n.Params)
		r.node(n.Body)
		r.leave()
	case *DefStmt:
		r.def(n)
	case *ClassStmt:
		r.classStmt(n)
	case *Comprehension:
		r.comprehension(n)
	case *ForStmt:
		r.optional(n.Target, n.Iterable)
		r.enclosed(inLoop, n.Body)
		r.stmts(n.Else)
	case *WhileStmt:
		r.node(n.Cond)
		r.enclosed(inLoop, n.Body)
		r.stmts(n.Else)
	case *Handler:
		r.handler(n)
	default:
		Children(n, r.node)
	}
}

// name notes a name in a block. Any role but Load makes it local, unless it is declared not to be.
func (r *resolver) name(ident *Ident, b *block) {
	// Outside any function, there is nothing to wait for.
	name := b.mangled(ident.Name)
	if b.outer == nil && ident.Role == Load {
		ident.Binding = b.variable(name)
	} else {
		r.uses = append(r.uses, use{ident: ident, block: b})
	}

	if r.hasStatements {
		b.note(name, mentioned)
	}
	if ident.Role == Load {
		return
	}

	refuseDebug(ident.Name, ident.Start)
	if b.facts[name]&(global|nonlocal) == 0 {
		b.variable(name)
	}
}

func (r *resolver) declaration(s *GlobalStmt) {
	declared, opposite := global, nonlocal
	if s.IsNonlocal {
		declared, opposite = nonlocal, global
	}

	for _, ident := range s.Names {
		name := r.mangled(ident.Name)
		switch known := r.facts[name]; {
		case known&parameter != 0:
			panic(errorAt(ident.Start, "the parameter %s cannot be global or nonlocal", name))
		case known&mentioned != 0:
			panic(errorAt(ident.Start, "%s is used above its declaration", name))
		case known&opposite != 0:
			panic(errorAt(ident.Start, "%s cannot be both global and nonlocal", name))
		}
		r.note(name, declared)
		r.uses = append(r.uses, use{ident: ident, block: r.block})
	}
}

func (r *resolver) assignment(s *AssignStmt) {
	// "x: int" makes x local, but "(x): int" does not.
	ident, isName := s.Targets[0].(*Ident)
	if isName && s.Value == nil && ident.Start > s.Start {
		refuseDebug(ident.Name, ident.Start)
		r.uses = append(r.uses, use{ident: ident, block: r.block})
		r.node(s.Annotation)
		return
	}
	Children(s, r.node)
}

// namedExpr binds the name of "x := 1" outside all the comprehensions around it.
func (r *resolver) namedExpr(x *NamedExpr) {
	if r.inIterable {
		panic(errorAt(x.Start, ":= cannot stand in what a comprehension iterates over"))
	}
	r.node(x.Value)

	name := r.mangled(x.Name.Name)
	owner := r.block
	for ; owner.Kind == ComprehensionScope; owner = owner.outer {
		if owner.facts[name]&iterated != 0 {
			panic(errorAt(x.Start, ":= cannot assign %s, which the comprehension binds", name))
		}
	}
	if owner != r.block {
		if owner.Kind == ClassScope {
			panic(errorAt(x.Start, ":= cannot stand in a comprehension in the body of a class"))
		}
		r.note(name, exported)
	}
	r.name(x.Name, owner)
}

// enterFunction resolves the defaults and annotations outside a function, and its
// parameters within.
func (r *resolver) enterFunction(params []*Param) *Scope {
	for _, param := range params {
		r.optional(param.Default, param.Annotation)
	}

	scope := r.enter(FunctionScope)
	for _, param := range params {
		name := r.mangled(param.Name.Name)
		if r.facts[name]&parameter != 0 {
			panic(errorAt(param.Start, "the parameter %s is repeated", name))
		}
		r.note(name, parameter)
		r.node(param.Name)
	}
	return scope
}

func (r *resolver) def(s *DefStmt) {
	visitAll(r.node, s.Decorators)
	r.optional(s.Name, s.Returns)

	s.Scope = r.enterFunction(s.Params)
	r.isAsync = s.IsAsync
	r.stmts(s.Body)
	if s.IsAsync && r.IsGenerator && r.valueReturn != nil {
		panic(errorAt(r.valueReturn.Start, "an async generator cannot return a value"))
	}
	r.leave()
}

func (r *resolver) classStmt(s *ClassStmt) {
	visitAll(r.node, s.Decorators)
	r.node(s.Name)
	visitor(r.node).arguments(s.Bases)

	s.Scope = r.enter(ClassScope)
	r.class = s.Name.Name
	r.stmts(s.Body)
	r.leave()
}

func (r *resolver) comprehension(x *Comprehension) {
	r.iterable(x.Clauses[0].Iterable)
	x.Scope = r.enter(ComprehensionScope)
	for i, clause := range x.Clauses {
		r.isAsync = r.isAsync || clause.IsAsync
		r.clauseTarget(clause.Target)
		if i > 0 {
			r.iterable(clause.Iterable)
		}
		visitAll(r.node, clause.Conds)
	}
	r.optional(x.Key, x.Element)

	// Any comprehension but a generator runs at once, so the code around it has to wait too.
	awaits := r.isAsync && x.Kind != Generator
	r.leave()
	if awaits {
		r.await(x.Start, "a comprehension that awaits")
	}
}

func (r *resolver) iterable(x Expr) {
	was := r.inIterable
	r.inIterable = true
	r.node(x)
	r.inIterable = was
}

func (r *resolver) clauseTarget(target Expr) {
	checkTarget(target)
	r.node(target)
	for _, ident := range BoundNames(target) {
		name := r.mangled(ident.Name)
		if r.facts[name]&exported != 0 {
			panic(errorAt(ident.Start, "a comprehension cannot bind %s, which := assigns", name))
		}
		r.note(name, iterated)
	}
}

func (r *resolver) handler(h *Handler) {
	r.optional(h.Type)
	visitor(r.node).name(h.Name)
	if h.IsStar {
		r.enclosed(inStarHandler, h.Body)
	} else {
		r.stmts(h.Body)
	}
}

// BoundNames returns the names that a target such as "a, (b, *c), d[0]" binds: a, b and c.
func BoundNames(target Expr) []*Ident {
	var names []*Ident
	Walk(target, func(n Node) bool {
		switch n := n.(type) {
		case *Ident:
			names = append(names, n)
		case *TupleExpr, *ListExpr, *StarExpr:
			return true
		}
		return false
	})
	return names
}
