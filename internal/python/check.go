package python

// This file refuses what fits the grammar, but what CPython does not compile.

// An enclosure says which statements are around the present one, within its function.
type enclosure struct {
	innermost      enclosing
	hasStarHandler bool
}

// An enclosing is a statement that matters to break and continue.
type enclosing uint8

const (
	inNothing enclosing = iota
	inLoop
	inStarHandler
)

func (r *resolver) enclosed(by enclosing, body []Stmt) {
	around := r.enclosure
	r.enclosure.innermost = by
	r.enclosure.hasStarHandler = around.hasStarHandler || by == inStarHandler
	r.stmts(body)
	r.enclosure = around
}

// check looks at one node, and not at those below it.
func (r *resolver) check(n Node) {
	switch n := n.(type) {
	case *CallExpr:
		checkKeywords(n.Args)
	case *AwaitExpr:
		r.await(n.Start, "await")
	case *YieldExpr:
		r.checkYield(n)
	case Stmt:
		r.checkStmt(n)
	case Pattern:
		checkPattern(n)
	}
}

func (r *resolver) checkStmt(s Stmt) {
	switch s := s.(type) {
	case *ExprStmt:
		refuseStar(s.X)
	case *AssignStmt:
		r.checkAssignment(s)
	case *AugAssignStmt:
		refuseStar(s.Value)
	case *BranchStmt:
		if s.Keyword != "pass" && r.enclosure.innermost != inLoop {
			panic(errorAt(s.Start, "%s has no loop that it can leave", s.Keyword))
		}
	case *ReturnStmt:
		r.checkReturn(s)
	case *ImportStmt:
		r.checkImport(s)
	case *ForStmt:
		checkTarget(s.Target)
		refuseStar(s.Iterable)
		if s.IsAsync {
			r.await(s.Start, "async for")
		}
	case *WithStmt:
		for _, item := range s.Items {
			checkTarget(item.Target)
		}
		if s.IsAsync {
			r.await(s.Start, "async with")
		}
	case *TryStmt:
		for i, h := range s.Handlers {
			if h.Type == nil && i < len(s.Handlers)-1 {
				panic(errorAt(h.Start, "an except without a type must be the last"))
			}
		}
	case *DefStmt:
		for _, param := range s.Params {
			r.checkAnnotation(param.Annotation)
		}
		r.checkAnnotation(s.Returns)
	case *ClassStmt:
		checkKeywords(s.Bases)
	case *MatchStmt:
		for i, c := range s.Cases {
			captures(c.Pattern)
			if i < len(s.Cases)-1 && c.Guard == nil {
				refuseCatchAll(c.Pattern)
			}
		}
	}
}

func (r *resolver) checkAssignment(s *AssignStmt) {
	refuseStar(s.Value)
	for _, target := range s.Targets {
		checkTarget(target)
	}
	r.checkAnnotation(s.Annotation)

	ident, isName := s.Targets[0].(*Ident)
	isAnnotated := isName && s.Annotation != nil && ident.Start == s.Start
	if isAnnotated && r.Kind != ModuleScope &&
		r.facts[r.mangled(ident.Name)]&(global|nonlocal) != 0 {
		panic(errorAt(s.Start, "%s cannot have an annotation, since it is not local", ident.Name))
	}
}

// checkAnnotation refuses what would act on the code around an annotation that is never run.
func (r *resolver) checkAnnotation(annotation Expr) {
	if !r.postponesAnnotations {
		return
	}

	var visit func(Node) bool
	visit = func(n Node) bool {
		switch n := n.(type) {
		case *YieldExpr, *AwaitExpr, *NamedExpr:
			panic(errorAt(n.Extent().Start,
				"yield, await and := cannot stand in a postponed annotation"))
		case *LambdaExpr:
			for _, param := range n.Params {
				Walk(param.Default, visit)
			}
			return false
		case *Comprehension:
			Walk(n.Clauses[0].Iterable, visit)
			return false
		}
		return true
	}
	Walk(annotation, visit)
}

func checkTarget(target Expr) {
	refuseStar(target)
	Walk(target, func(n Node) bool {
		switch n := n.(type) {
		case *DotExpr:
			refuseDebug(n.Name, n.Start)
		case *TupleExpr:
			refuseSecond[*StarExpr](n.Items)
			return true
		case *ListExpr:
			refuseSecond[*StarExpr](n.Items)
			return true
		case *StarExpr:
			return true
		}
		return false
	})
}

// refuseSecond allows one item of a sequence to have a star.
func refuseSecond[Star, Item Node](items []Item) {
	isSeen := false
	for _, item := range items {
		_, isStarred := Node(item).(Star)
		if isStarred && isSeen {
			panic(errorAt(item.Extent().Start, "only one item can have a star"))
		}
		isSeen = isSeen || isStarred
	}
}

func refuseDebug(name string, offset int) {
	if name == "__debug__" {
		panic(errorAt(offset, "__debug__ cannot be assigned"))
	}
}

func checkKeywords(args []Argument) {
	isSeen := map[string]bool{}
	for _, arg := range args {
		if arg.Keyword == "" || arg.Keyword == "**" {
			continue
		}
		start := arg.Value.Extent().Start
		refuseDebug(arg.Keyword, start)
		if isSeen[arg.Keyword] {
			panic(errorAt(start, "the argument %s is repeated", arg.Keyword))
		}
		isSeen[arg.Keyword] = true
	}
}

// await notes that the present block waits, which only an async function and a comprehension may.
func (r *resolver) await(offset int, what string) {
	if r.Kind == ComprehensionScope {
		r.isAsync = true
	}
	if !r.isAsync {
		panic(errorAt(offset, "%s is outside an async function", what))
	}
}

func (r *resolver) checkYield(x *YieldExpr) {
	switch {
	case r.Kind == ComprehensionScope:
		panic(errorAt(x.Start, "yield cannot stand in a comprehension"))
	case r.Kind != FunctionScope:
		panic(errorAt(x.Start, "yield is outside a function"))
	case x.IsFrom && r.isAsync:
		panic(errorAt(x.Start, "yield from cannot stand in an async function"))
	}
	refuseStar(x.X)
	r.IsGenerator = true
}

func (r *resolver) checkReturn(s *ReturnStmt) {
	switch {
	case r.Kind != FunctionScope:
		panic(errorAt(s.Start, "return is outside a function"))
	case r.enclosure.hasStarHandler:
		panic(errorAt(s.Start, "return cannot leave an except*"))
	}
	refuseStar(s.Result)
	if s.Result != nil && r.valueReturn == nil {
		r.valueReturn = s
	}
}

// leadingFutures returns the imports from __future__ that only a docstring comes before.
func leadingFutures(stmts []Stmt) map[*ImportStmt]bool {
	futures := map[*ImportStmt]bool{}
	for i, s := range stmts {
		if i == 0 && isDocstring(s) {
			continue
		}
		future, isImport := s.(*ImportStmt)
		if !isImport || future.From != "__future__" {
			break
		}
		futures[future] = true
	}
	return futures
}

func isDocstring(s Stmt) bool {
	alone, isExpr := s.(*ExprStmt)
	if !isExpr {
		return false
	}
	literal, isLiteral := alone.X.(*Literal)
	if !isLiteral {
		return false
	}
	_, isText := literal.Value.(string)
	return isText
}

func (r *resolver) checkImport(s *ImportStmt) {
	if s.Items[0].Path == "*" && r.Kind != ModuleScope {
		panic(errorAt(s.Start, "an import of * cannot stand in a function or a class"))
	}
	if s.From != "__future__" {
		return
	}

	if !r.futures[s] {
		panic(errorAt(s.Start, "an import from __future__ must come first"))
	}
	for _, item := range s.Items {
		switch item.Path {
		case "annotations":
			r.postponesAnnotations = true
		case "absolute_import", "barry_as_FLUFL", "division", "generator_stop", "generators",
			"nested_scopes", "print_function", "unicode_literals", "with_statement":
		default:
			panic(errorAt(item.Start, "__future__ has no feature %s", item.Path))
		}
	}
}
