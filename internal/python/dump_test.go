package python

import (
	"fmt"
	"math"
	"math/big"
	"slices"
	"strings"
)

// A dumper writes a tree as testdata/judge.py writes CPython's, with that one's names and fields.
type dumper struct {
	text        string
	inFormatted bool // positions are left out
}

var operatorNames = map[string]string{
	"+": "Add", "-": "Sub", "*": "Mult", "/": "Div", "//": "FloorDiv", "%": "Mod", "**": "Pow",
	"@": "MatMult", "<<": "LShift", ">>": "RShift", "&": "BitAnd", "|": "BitOr", "^": "BitXor",
	"and": "And", "or": "Or", "<": "Lt", "<=": "LtE", ">": "Gt", ">=": "GtE", "==": "Eq",
	"!=": "NotEq", "in": "In", "not in": "NotIn", "is": "Is", "is not": "IsNot",
}

func list(items ...string) string { return "[" + strings.Join(items, " ") + "]" }

func record(head string, fields ...string) string {
	return "(" + strings.Join(append([]string{head}, fields...), " ") + ")"
}

func dumpAll[N Node](d dumper, nodes []N) string {
	var items []string
	for _, n := range nodes {
		items = append(items, d.dump(n))
	}
	return list(items...)
}

func (d dumper) at(span Span, head string, fields ...string) string {
	if !d.inFormatted {
		head = fmt.Sprintf("%s@%d-%d", head, span.Start, span.End)
	}
	return record(head, fields...)
}

func nameOrNone(name *Ident) string {
	if name == nil {
		return "None"
	}
	return name.Name
}

func either(isFirst bool, first, second string) string {
	if isFirst {
		return first
	}
	return second
}

func constant(value any) string {
	switch v := value.(type) {
	case string:
		return fmt.Sprintf("s%x", v)
	case Bytes:
		return fmt.Sprintf("b%x", v)
	case float64:
		return fmt.Sprintf("f%016x", math.Float64bits(v))
	case complex128:
		return fmt.Sprintf("j%016x", math.Float64bits(imag(v)))
	case *big.Int:
		return "0x" + v.Text(16)
	case bool:
		return either(v, "True", "False")
	case Ellipsis:
		return "Ellipsis"
	}
	return "None"
}

func (d dumper) dump(n Node) string {
	switch n := n.(type) {
	case Expr:
		return d.expr(n)
	case Stmt:
		return d.stmt(n)
	case Pattern:
		return d.pattern(n)
	case *ForClause:
		return record("comprehension", d.dump(n.Target), d.dump(n.Iterable), dumpAll(d, n.Conds),
			either(n.IsAsync, "1", "0"))
	case *ImportItem:
		return d.at(n.Span, "alias", n.Path, either(n.HasAlias, nameOrNone(n.Name), "None"))
	case *Handler:
		return d.at(n.Span, "ExceptHandler", d.dump(n.Type), nameOrNone(n.Name), dumpAll(d, n.Body))
	case *Case:
		return record("match_case", d.dump(n.Pattern), d.dump(n.Guard), dumpAll(d, n.Body))
	case *Param:
		return record("arg", n.Name.Name, d.dump(n.Annotation))
	}
	return "None"
}

func (d dumper) expr(x Expr) string {
	node := func(head string, fields ...string) string { return d.at(x.Extent(), head, fields...) }
	switch x := x.(type) {
	case *Ident:
		return node("Name", x.Name, [...]string{"Load", "Store", "Del", "Store"}[x.Role])
	case *Literal:
		return node("Constant", constant(x.Value))
	case *FString:
		return node("JoinedStr", dumpAll(dumper{text: d.text, inFormatted: true}, x.Parts))
	case *Field:
		format := "None"
		if x.Format != nil {
			format = d.dump(x.Format)
		}
		conversion := either(x.Conversion == 0, "-1", fmt.Sprint(x.Conversion))
		return node("FormattedValue", d.dump(x.X), conversion, format)
	case *UnaryExpr:
		names := map[string]string{"+": "UAdd", "-": "USub", "~": "Invert", "not": "Not"}
		return node("UnaryOp", names[x.Op], d.dump(x.X))
	case *BinaryExpr:
		return d.binary(x)
	case *CompareExpr:
		ops, operands := d.operations(x.Rest)
		return node("Compare", d.dump(x.X), list(ops...), list(operands...))
	case *LogicExpr:
		ops, operands := d.operations(x.Rest)
		return node("BoolOp", ops[0], list(slices.Insert(operands, 0, d.dump(x.X))...))
	case *CondExpr:
		return node("IfExp", d.dump(x.Cond), d.dump(x.True), d.dump(x.False))
	case *NamedExpr:
		return node("NamedExpr", d.dump(x.Name), d.dump(x.Value))
	case *LambdaExpr:
		return node("Lambda", d.params(x.Params), d.dump(x.Body))
	case *ListExpr:
		return node("List", dumpAll(d, x.Items))
	case *TupleExpr:
		return node("Tuple", dumpAll(d, x.Items))
	case *SetExpr:
		return node("Set", dumpAll(d, x.Items))
	case *DictExpr:
		var keys, values []Expr
		for _, entry := range x.Entries {
			keys = append(keys, entry.Key)
			values = append(values, entry.Value)
		}
		return node("Dict", dumpAll(d, keys), dumpAll(d, values))
	case *Comprehension:
		if x.Kind == DictComprehension {
			return node("DictComp", d.dump(x.Key), d.dump(x.Element), dumpAll(d, x.Clauses))
		}
		head := [...]string{"GeneratorExp", "ListComp", "SetComp"}[x.Kind]
		return node(head, d.dump(x.Element), dumpAll(d, x.Clauses))
	case *DotExpr:
		return node("Attribute", d.dump(x.X), x.Name)
	case *IndexExpr:
		return node("Subscript", d.dump(x.X), d.dump(x.Index))
	case *SliceExpr:
		return node("Slice", d.dump(x.Low), d.dump(x.High), d.dump(x.Step))
	case *CallExpr:
		return node("Call", d.dump(x.Func), d.arguments(x.Args))
	case *StarExpr:
		return node("Starred", d.dump(x.X))
	case *AwaitExpr:
		return node("Await", d.dump(x.X))
	case *YieldExpr:
		return node(either(x.IsFrom, "YieldFrom", "Yield"), d.dump(x.X))
	}
	panic(x)
}

func (d dumper) operations(rest []Operation) (ops, operands []string) {
	for _, operation := range rest {
		ops = append(ops, operatorNames[operation.Op])
		operands = append(operands, d.dump(operation.Y))
	}
	return ops, operands
}

// binary nests a run of operators, as CPython does.
func (d dumper) binary(x *BinaryExpr) string {
	left := d.dump(x.X)
	for i, operation := range x.Rest {
		span := x.Span
		if i < len(x.Rest)-1 {
			span.End = d.afterParentheses(operation.Y.Extent().End)
		}
		left = d.at(span, "BinOp", left, operatorNames[operation.Op], d.dump(operation.Y))
	}
	return left
}

// afterParentheses passes those that close after an operand, and before the next operator.
func (d dumper) afterParentheses(end int) int {
	s := scanner{text: d.text, offset: end, isExpression: true}
	for s.skipSpace(); s.skipOneOf(")"); s.skipSpace() {
		end = s.offset
	}
	return end
}

func (d dumper) arguments(args []Argument) string {
	var positional, named []string
	for _, arg := range args {
		if arg.Keyword == "" {
			positional = append(positional, d.dump(arg.Value))
			continue
		}
		keyword := either(arg.Keyword == "**", "None", arg.Keyword)
		named = append(named, record("keyword", keyword, d.dump(arg.Value)))
	}
	return list(positional...) + " " + list(named...)
}

func (d dumper) params(params []*Param) string {
	byKind := map[ParamKind][]string{}
	var defaults, keywordDefaults []Expr
	for _, param := range params {
		byKind[param.Kind] = append(byKind[param.Kind], d.dump(param))
		if param.Kind == KeywordOnly {
			keywordDefaults = append(keywordDefaults, param.Default)
		} else if param.Default != nil {
			defaults = append(defaults, param.Default)
		}
	}

	only := func(kind ParamKind) string { return append(byKind[kind], "None")[0] }
	return record("arguments", list(byKind[PositionalOnly]...), list(byKind[Ordinary]...),
		only(ExtraPositional), list(byKind[KeywordOnly]...), dumpAll(d, keywordDefaults),
		only(ExtraKeywords), dumpAll(d, defaults))
}

func (d dumper) stmt(s Stmt) string {
	node := func(head string, fields ...string) string { return d.at(s.Extent(), head, fields...) }
	block := func(stmts []Stmt) string { return dumpAll(d, stmts) }
	switch s := s.(type) {
	case *ExprStmt:
		return node("Expr", d.dump(s.X))
	case *AssignStmt:
		if s.Annotation != nil {
			return node("AnnAssign", d.dump(s.Targets[0]), d.dump(s.Annotation), d.dump(s.Value))
		}
		return node("Assign", dumpAll(d, s.Targets), d.dump(s.Value))
	case *AugAssignStmt:
		return node("AugAssign", d.dump(s.Target), operatorNames[s.Op], d.dump(s.Value))
	case *BranchStmt:
		return node(strings.ToUpper(s.Keyword[:1]) + s.Keyword[1:])
	case *ReturnStmt:
		return node("Return", d.dump(s.Result))
	case *RaiseStmt:
		return node("Raise", d.dump(s.Exception), d.dump(s.Cause))
	case *AssertStmt:
		return node("Assert", d.dump(s.Cond), d.dump(s.Message))
	case *DelStmt:
		return node("Delete", dumpAll(d, s.Targets))
	case *GlobalStmt:
		var names []string
		for _, name := range s.Names {
			names = append(names, name.Name)
		}
		return node(either(s.IsNonlocal, "Nonlocal", "Global"), list(names...))
	case *ImportStmt:
		if s.From == "" {
			return node("Import", dumpAll(d, s.Items))
		}
		module := strings.TrimLeft(s.From, ".")
		level := fmt.Sprint(len(s.From) - len(module))
		return node("ImportFrom", either(module == "", "None", module), dumpAll(d, s.Items), level)
	case *IfStmt:
		nested, otherwise := "", block(s.Else)
		for _, branch := range slices.Backward(s.Branches) {
			span := Span{Start: branch.Start, End: s.End}
			nested = d.at(span, "If", d.dump(branch.Cond), block(branch.Body), otherwise)
			otherwise = list(nested)
		}
		return nested
	case *WhileStmt:
		return node("While", d.dump(s.Cond), block(s.Body), block(s.Else))
	case *ForStmt:
		return node(either(s.IsAsync, "AsyncFor", "For"),
			d.dump(s.Target), d.dump(s.Iterable), block(s.Body), block(s.Else))
	case *TryStmt:
		return node(either(s.Handlers != nil && s.Handlers[0].IsStar, "TryStar", "Try"),
			block(s.Body), dumpAll(d, s.Handlers), block(s.Else), block(s.Finally))
	case *WithStmt:
		var items []string
		for _, item := range s.Items {
			items = append(items, record("withitem", d.dump(item.Manager), d.dump(item.Target)))
		}
		return node(either(s.IsAsync, "AsyncWith", "With"), list(items...), block(s.Body))
	case *DefStmt:
		return node(either(s.IsAsync, "AsyncFunctionDef", "FunctionDef"),
			s.Name.Name, d.params(s.Params), block(s.Body), dumpAll(d,
				s.Decorators), d.dump(s.Returns))
	case *ClassStmt:
		return node("ClassDef", s.Name.Name, d.arguments(s.Bases), block(s.Body),
			dumpAll(d, s.Decorators))
	case *MatchStmt:
		return node("Match", d.dump(s.Subject), dumpAll(d, s.Cases))
	}
	panic(s)
}

func (d dumper) pattern(p Pattern) string {
	node := func(head string, fields ...string) string { return d.at(p.Extent(), head, fields...) }
	switch p := p.(type) {
	case *ValuePattern:
		if text := d.text[p.Start:p.End]; IsKeyword(text) {
			return node("MatchSingleton", text)
		}
		return node("MatchValue", d.dump(p.X))
	case *CapturePattern:
		return node("MatchAs", d.dump(p.Pattern), nameOrNone(p.Name))
	case *StarPattern:
		return node("MatchStar", nameOrNone(p.Name))
	case *SequencePattern:
		return node("MatchSequence", dumpAll(d, p.Items))
	case *MappingPattern:
		return node("MatchMapping", dumpAll(d, p.Keys), dumpAll(d, p.Values), nameOrNone(p.Rest))
	case *ClassPattern:
		named := slices.DeleteFunc(slices.Clone(p.Keywords), func(k string) bool { return k == "" })
		positional := len(p.Args) - len(named)
		return node("MatchClass", d.dump(p.Class), dumpAll(d, p.Args[:positional]),
			list(named...), dumpAll(d, p.Args[positional:]))
	case *OrPattern:
		return node("MatchOr", dumpAll(d, p.Alternatives))
	}
	panic(p)
}
