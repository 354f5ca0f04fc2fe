package expr

import (
	"slices"

	"github.com/simformats/simformats"
	"github.com/simformats/simformats/internal/python"
)

// An Outline is where code uses and binds its global names. It is for editing the code.
type Outline struct {
	// References are in the order of the text.
	References []Reference

	// Assignments are those at the top level, outside any if, for or try, in order.
	Assignments []Assignment

	// Future has the statements "from __future__ import …", which must come first in a file.
	Future []python.Span

	// These are where the code may use or bind names that are not among its references.
	Reflections []Reflection
	StarImports []StarImport

	text  string
	stmts []python.Stmt // an expression is one
}

// A Reference is one occurrence of a global name.
type Reference struct {
	Name string
	python.Span

	Reads, Binds, Deletes bool // "a += 1" reads and binds; "del a" binds and deletes
	Changes               bool // as in "a[0] = 1" and in the statement "a.append(1)"
	IsDeferred            bool // it is in a function, which may run at any time

	// Fixed says why other text here would not just be another name, or is "".
	Fixed string
}

// A Reflection is a use of eval, globals or the like.
type Reflection struct {
	Word       string
	At         int
	IsDeferred bool // it is in a function, or may be called from anywhere
}

// A StarImport is "from Module import *".
type StarImport struct {
	Module string
	At     int
}

// IsKnown reports whether all the names that the import binds are known.
func (s StarImport) IsKnown() bool { return s.Module == "math" }

// MayBind reports whether the import could bind a name.
func (s StarImport) MayBind(name string) bool { return !s.IsKnown() || mathNames[name] }

// An Assignment gives one name a value of its own, as both do in "a, b = 1, 2".
type Assignment struct {
	Name             string
	Value, Statement python.Span

	// IsShared says that the value is not the name's alone, as in "a = b = 1" and "a, b = pair".
	IsShared bool
}

// NewOutline reads a code context.
func NewOutline(code string, limits simformats.Limits) (*Outline, *python.Error) {
	file, err := ParseCode(code, limits)
	if err != nil {
		return nil, err
	}
	o := outlineOf(file.Stmts)
	o.text = code
	return o, nil
}

// Outline returns that of the expression.
func (x *Expr) Outline() *Outline {
	// As a result it is not taken for a statement that is there for its effect.
	return outlineOf([]python.Stmt{&python.ReturnStmt{Span: x.Root.Extent(), Result: x.Root}})
}

func outlineOf(stmts []python.Stmt) *Outline {
	o := outliner{
		Outline:  &Outline{stmts: stmts},
		marks:    map[*python.Ident]Reference{},
		isCalled: map[python.Node]bool{},
	}
	for _, s := range stmts {
		walkInTime(s, false, o.visit)
		if assignment, isAssignment := s.(*python.AssignStmt); isAssignment {
			o.addAssignments(assignment)
		}
	}
	return o.Outline
}

type outliner struct {
	*Outline

	// A node leaves here what it knows of the names below it, which are visited later.
	marks    map[*python.Ident]Reference
	isCalled map[python.Node]bool
	seenEval python.Node // the last eval whose text could be read
}

func (o *outliner) visit(n python.Node, isDeferred bool) {
	if word := reflection(n); word != "" && n != o.seenEval {
		// Only an eval or an exec that is called on the spot is over when its statement is.
		isOver := o.isCalled[n] && (word == "eval" || word == "exec")
		o.Reflections = append(o.Reflections,
			Reflection{Word: word, At: n.Extent().Start, IsDeferred: isDeferred || !isOver})
	}
	for _, target := range targetsOf(n) {
		o.marks[rootOf(target)] = Reference{Changes: true}
	}

	switch n := n.(type) {
	case *python.Ident:
		o.addName(n, isDeferred)
	case *python.CallExpr:
		o.addCall(n, isDeferred)
	case *python.ImportStmt:
		o.addImport(n)
	case *python.AugAssignStmt:
		if name, isName := n.Target.(*python.Ident); isName {
			o.marks[name] = Reference{Reads: true}
		}
	case *python.ExprStmt:
		if call, isCall := n.X.(*python.CallExpr); isCall {
			if method, isMethod := call.Func.(*python.DotExpr); isMethod {
				o.marks[rootOf(method)] = Reference{Changes: true}
			}
		}
	case *python.Field:
		if n.Echoes {
			eachMention(n.X, func(name *python.Ident, _ bool) {
				o.marks[name] = Reference{Fixed: "has %s in a formatted string that shows the name"}
			})
		}
	}
}

func (o *outliner) addName(name *python.Ident, isDeferred bool) {
	ref := o.marks[name]
	isOfClass := name.Binding.Scope.Kind == python.ClassScope
	switch {
	case isOfClass && (ref.Reads || name.Role == python.Load):
		ref.Reads = true
		ref.Fixed = "has %s as an attribute of a class, which may also read the global"
	case name.Binding.IsGlobal():
		ref.Reads = ref.Reads || name.Role == python.Load
		ref.Binds = binds(name)
		ref.Deletes = name.Role == python.Delete
	default:
		return
	}

	ref.Name = name.Binding.Name
	if ref.Name != name.Name {
		ref.Fixed = "has %s under a private name of a class"
	}
	ref.Span = name.Span
	ref.IsDeferred = isDeferred
	o.References = append(o.References, ref)
}

// addCall sees through eval("k + 1"), whose text is known.
func (o *outliner) addCall(call *python.CallExpr, isDeferred bool) {
	word := reflection(call.Func)
	if word == "" {
		return
	}
	o.isCalled[call.Func] = true

	inner := evaluatedText(call)
	if inner == nil {
		return
	}
	o.seenEval = call.Func
	for _, ref := range inner.References {
		ref.Span = call.Span
		ref.IsDeferred = ref.IsDeferred || isDeferred
		ref.Fixed = "has %s in a string, which eval reads"
		o.References = append(o.References, ref)
	}
}

// evaluatedText returns the outline of the text in eval("k + 1"), or nil for any other call.
func evaluatedText(call *python.CallExpr) *Outline {
	text, isKnown := onlyText(call)
	if !isKnown || reflection(call.Func) != "eval" || MayReflect(text) {
		return nil
	}
	x, err := Parse(text, simformats.Limits{})
	if err != nil {
		return nil
	}
	return x.Outline()
}

func (o *outliner) addImport(s *python.ImportStmt) {
	if s.From == "__future__" {
		o.Future = append(o.Future, s.Span)
	}
	for _, item := range s.Items {
		if item.Name == nil {
			o.StarImports = append(o.StarImports, StarImport{Module: s.From, At: s.Start})
		} else if !item.HasAlias {
			o.marks[item.Name] = Reference{Fixed: "imports %s"}
		}
	}
}

func (o *outliner) addAssignments(s *python.AssignStmt) {
	if s.Value == nil {
		return
	}
	whole := python.Span{Start: s.ValueStart, End: s.End}

	for _, target := range s.Targets {
		// In a, b = 1, 2 each name has a value of its own. In a, b = pair they share one.
		parts, values := plainItems(target), plainItems(s.Value)
		if len(s.Targets) > 1 || len(parts) == 0 || len(parts) != len(values) {
			o.addAssignment(s, target, whole)
			continue
		}
		for i, part := range parts {
			o.addAssignment(s, part, values[i].Extent())
		}
	}
}

func (o *outliner) addAssignment(s *python.AssignStmt, target python.Expr, value python.Span) {
	_, isAlone := target.(*python.Ident)
	for _, name := range python.BoundNames(target) {
		o.Assignments = append(o.Assignments, Assignment{
			Name:      name.Name,
			Value:     value,
			Statement: s.Span,
			IsShared:  !isAlone || len(s.Targets) > 1,
		})
	}
}

// plainItems returns those of a tuple or a list, or nil if one has a star or x is neither.
func plainItems(x python.Expr) []python.Expr {
	var items []python.Expr
	switch x := x.(type) {
	case *python.TupleExpr:
		items = x.Items
	case *python.ListExpr:
		items = x.Items
	}

	isStarred := func(item python.Expr) bool {
		_, isStar := item.(*python.StarExpr)
		return isStar
	}
	if slices.ContainsFunc(items, isStarred) {
		return nil
	}
	return items
}

// Needs returns the names that must have a value for x to be evaluated amid this code: those
// that x reads at once, and those that the functions which it calls may read.
func (o *Outline) Needs(x *Expr) []string {
	var needed []string
	isNeeded := map[string]bool{}
	need := func(refs []Reference, isCalled bool) {
		for _, ref := range refs {
			if ref.Reads && (isCalled || !ref.IsDeferred) && !isNeeded[ref.Name] {
				isNeeded[ref.Name] = true
				needed = append(needed, ref.Name)
			}
		}
	}

	_, isLambda := x.Root.(*python.LambdaExpr)
	need(x.Outline().References, !isLambda)
	if !newUsageFinder(o.stmts).mayChange(x.Root) {
		return needed
	}

	// A call may run any function that the statements behind its names have made.
	sources := map[string][]*Outline{}
	for i := range o.stmts {
		statement := outlineOf(o.stmts[i : i+1])
		for _, ref := range statement.References {
			if ref.Binds || ref.Changes {
				sources[ref.Name] = append(sources[ref.Name], statement)
			}
		}
	}
	for i := 0; i < len(needed); i++ {
		for _, statement := range sources[needed[i]] {
			need(statement.References, true)
			statement.References = nil // once is enough
		}
	}
	return needed
}
