package python

// Walk calls visit for a node, and then, if that returns true, walks each of its children.
// It does nothing for nil.
func Walk(n Node, visit func(Node) bool) {
	if n != nil && visit(n) {
		Children(n, func(child Node) { Walk(child, visit) })
	}
}

// Children calls visit for each node directly below n, in the order of the text.
func Children(n Node, visit func(Node)) {
	v := visitor(visit)
	switch n := n.(type) {
	case Expr:
		v.partsOfExpr(n)
	case Stmt:
		v.partsOfStmt(n)
	case Pattern:
		v.partsOfPattern(n)
	case *Param:
		v.each(n.Name, n.Annotation, n.Default)
	case *ForClause:
		v.each(n.Target, n.Iterable)
		visitAll(v, n.Conds)
	case *ImportItem:
		v.name(n.Name)
	case *Branch:
		v(n.Cond)
		visitAll(v, n.Body)
	case *Handler:
		v.each(n.Type)
		v.name(n.Name)
		visitAll(v, n.Body)
	case *Case:
		v.each(n.Pattern, n.Guard)
		visitAll(v, n.Body)
	}
}

type visitor func(Node)

// each visits those of the nodes that are there.
func (v visitor) each(nodes ...Node) {
	for _, n := range nodes {
		if n != nil {
			v(n)
		}
	}
}

func (v visitor) name(name *Ident) {
	if name != nil {
		v(name)
	}
}

func (v visitor) operands(first Expr, rest []Operation) {
	v(first)
	for _, operation := range rest {
		v(operation.Y)
	}
}

func (v visitor) arguments(args []Argument) {
	for _, arg := range args {
		v(arg.Value)
	}
}

func visitAll[N Node](v visitor, nodes []N) {
	for _, n := range nodes {
		v(n)
	}
}

func (v visitor) partsOfExpr(x Expr) {
	switch x := x.(type) {
	case *FString:
		visitAll(v, x.Parts)
	case *Field:
		v(x.X)
		if x.Format != nil {
			v(x.Format)
		}
	case *UnaryExpr:
		v(x.X)
	case *BinaryExpr:
		v.operands(x.X, x.Rest)
	case *CompareExpr:
		v.operands(x.X, x.Rest)
	case *LogicExpr:
		v.operands(x.X, x.Rest)
	case *CondExpr:
		v.each(x.True, x.Cond, x.False)
	case *NamedExpr:
		v.each(x.Name, x.Value)
	case *LambdaExpr:
		visitAll(v, x.Params)
		v(x.Body)
	case *ListExpr:
		visitAll(v, x.Items)
	case *TupleExpr:
		visitAll(v, x.Items)
	case *SetExpr:
		visitAll(v, x.Items)
	case *DictExpr:
		for _, entry := range x.Entries {
			v.each(entry.Key, entry.Value)
		}
	case *Comprehension:
		v.each(x.Key, x.Element)
		visitAll(v, x.Clauses)
	case *DotExpr:
		v(x.X)
	case *IndexExpr:
		v.each(x.X, x.Index)
	case *SliceExpr:
		v.each(x.Low, x.High, x.Step)
	case *CallExpr:
		v(x.Func)
		v.arguments(x.Args)
	case *StarExpr:
		v(x.X)
	case *AwaitExpr:
		v(x.X)
	case *YieldExpr:
		v.each(x.X)
	}
}

func (v visitor) partsOfStmt(s Stmt) {
	switch s := s.(type) {
	case *ExprStmt:
		v(s.X)
	case *AssignStmt:
		visitAll(v, s.Targets)
		v.each(s.Annotation, s.Value)
	case *AugAssignStmt:
		v.each(s.Target, s.Value)
	case *ReturnStmt:
		v.each(s.Result)
	case *RaiseStmt:
		v.each(s.Exception, s.Cause)
	case *AssertStmt:
		v.each(s.Cond, s.Message)
	case *DelStmt:
		visitAll(v, s.Targets)
	case *GlobalStmt:
		visitAll(v, s.Names)
	case *ImportStmt:
		visitAll(v, s.Items)
	case *IfStmt:
		visitAll(v, s.Branches)
		visitAll(v, s.Else)
	case *WhileStmt:
		v(s.Cond)
		visitAll(v, s.Body)
		visitAll(v, s.Else)
	case *ForStmt:
		v.each(s.Target, s.Iterable)
		visitAll(v, s.Body)
		visitAll(v, s.Else)
	case *TryStmt:
		visitAll(v, s.Body)
		visitAll(v, s.Handlers)
		visitAll(v, s.Else)
		visitAll(v, s.Finally)
	case *WithStmt:
		for _, item := range s.Items {
			v.each(item.Manager, item.Target)
		}
		visitAll(v, s.Body)
	case *DefStmt:
		visitAll(v, s.Decorators)
		v(s.Name)
		visitAll(v, s.Params)
		v.each(s.Returns)
		visitAll(v, s.Body)
	case *ClassStmt:
		visitAll(v, s.Decorators)
		v(s.Name)
		v.arguments(s.Bases)
		visitAll(v, s.Body)
	case *MatchStmt:
		v(s.Subject)
		visitAll(v, s.Cases)
	}
}

func (v visitor) partsOfPattern(p Pattern) {
	switch p := p.(type) {
	case *ValuePattern:
		v(p.X)
	case *CapturePattern:
		v.each(p.Pattern)
		v.name(p.Name)
	case *StarPattern:
		v.name(p.Name)
	case *SequencePattern:
		visitAll(v, p.Items)
	case *MappingPattern:
		for i, key := range p.Keys {
			v.each(key, p.Values[i])
		}
		v.name(p.Rest)
	case *ClassPattern:
		v(p.Class)
		visitAll(v, p.Args)
	case *OrPattern:
		visitAll(v, p.Alternatives)
	}
}
