package expr

import (
	"cmp"
	"iter"
	"slices"

	"github.com/simformats/simformats"
	"github.com/simformats/simformats/internal/python"
)

// A Context is what a block of Python code leaves in its global names, as far
// as can be told without running it. NumPy is imported as np before it.
type Context struct {
	// Problems are where the code could not be read, or passed a limit.
	Problems []Problem

	code     string
	eval     *Evaluator
	bindings map[string]*binding
	order    []string // of the bindings
	finder   usageFinder

	// These are known before any statement runs.
	fixed    map[string]*Error // names that a function may rebind at any time
	later    map[string]usage  // by functions, which may run at any time
	selected map[string]bool   // each global: whether an attribute or element is taken
	dynamic  *Error            // why no name is ever certain

	// varying has the names that ever stand for more than a number, a text or a tuple of such.
	varying map[string]bool

	epoch   int    // counts the statements that may have rebound any name
	shadow  *Error // why, for the last of them
	patched *Error // why NumPy and math may no longer be what they were
}

// A Problem is an error at a line of the code.
type Problem struct {
	Line int
	*Error
}

// NewContext reads code.
func NewContext(code string, limits simformats.Limits) *Context {
	file, err := ParseCode(code, limits)
	if err == nil {
		return contextOf(code, file.Stmts, limits)
	}

	// Code that cannot be read could define anything, so no name has a value after it.
	c := contextOf("", nil, limits)
	c.dynamic = &Error{Reason: err.Reason, Limit: err.Limit}
	c.Problems = []Problem{{Line: err.Line, Error: c.dynamic}}
	if !err.Limit {
		c.dynamic = failf("the code context is not valid Python")
	}
	return c
}

func contextOf(code string, stmts []python.Stmt, limits simformats.Limits) *Context {
	c := &Context{
		code:     code,
		eval:     NewEvaluator(limits),
		bindings: map[string]*binding{},
		finder:   newUsageFinder(stmts),
		fixed:    map[string]*Error{},
		later:    map[string]usage{},
		selected: map[string]bool{},
		varying:  map[string]bool{},
	}
	c.eval.lookUp = c.lookUp

	// A function may run at any time, so what it does counts from the start.
	for _, s := range stmts {
		c.survey(s)
	}
	c.use("np", c.later["np"])

	c.eval.isInCode = true
	for _, s := range stmts {
		c.run(s)
	}
	c.eval.isInCode = false
	return c
}

// survey notes what a statement can do wherever it stands.
func (c *Context) survey(s python.Stmt) {
	eachMention(s, func(name *python.Ident, isSelected bool) {
		c.selected[name.Name] = c.selected[name.Name] || isSelected
	})

	walkInTime(s, false, func(n python.Node, isDeferred bool) {
		if word := tampering(n); word != "" {
			c.dynamic = failf("the code context uses %s, which can change any name", word)
		}
		if mayHandOnModule(n) {
			c.patched = failf("the code context hands a module on, which may then be changed")
		}
		if name, isName := n.(*python.Ident); isName && isDeferred && bindsGlobal(name) {
			c.fixed[name.Binding.Name] = failf("%s is assigned in a function", name.Binding.Name)
		}
	})

	python.Walk(s, func(n python.Node) bool {
		if !runsLater(n) {
			return true
		}
		c.finder.each(n, func(name *python.Ident, how usage) { c.later[name.Binding.Name] |= how })
		return false
	})
}

func bindsGlobal(name *python.Ident) bool { return binds(name) && name.Binding.IsGlobal() }

// runsLater reports whether a node is a function or a generator.
func runsLater(n python.Node) bool {
	switch n := n.(type) {
	case *python.DefStmt, *python.LambdaExpr:
		return true
	case *python.Comprehension:
		return n.Kind == python.Generator
	}
	return false
}

// run evaluates a statement of the top level, if it can.
func (c *Context) run(s python.Stmt) {
	var targets []python.Expr
	var value python.Expr
	switch s := s.(type) {
	case *python.AssignStmt:
		if s.Annotation != nil {
			c.skip(s.Annotation, "")
		}
		targets, value = s.Targets, s.Value
	case *python.AugAssignStmt:
		targets = []python.Expr{s.Target}
		value = &python.BinaryExpr{X: s.Target, Rest: []python.Operation{{Op: s.Op, Y: s.Value}}}
	}
	if value == nil {
		c.skip(s, "")
		return
	}

	reason := try(func() {
		c.checkNotInPlace(s)
		c.assign(targets, value)
	})
	if reason != nil {
		c.noteLimit(s, reason)
		c.giveUp(s, func(string) *Error { return reason })
	}
}

// checkNotInPlace unwinds for "a += b" with a list or an array, which other names may share.
func (c *Context) checkNotInPlace(s python.Stmt) {
	augmented, isAugmented := s.(*python.AugAssignStmt)
	if !isAugmented || !isMutable(c.eval.runPart(augmented.Target)) {
		return
	}
	if name := rootOf(augmented.Target); name != nil {
		panic(failf("%s is changed in place", name.Name))
	}
}

// skip passes over what is not evaluated. Under is the keyword of the outermost compound
// statement around it, or "".
func (c *Context) skip(n python.Node, under string) {
	if s, isImport := n.(*python.ImportStmt); isImport {
		c.runImports(s, under)
		return
	}

	if keyword := controlKeyword(n); keyword != "" {
		for _, target := range targetsOf(n) {
			if root := rootOf(target); root != nil {
				c.use(root.Name, asTarget)
			}
		}
		python.Children(n, func(child python.Node) { c.skip(child, cmp.Or(under, keyword)) })
		return
	}
	c.giveUp(n, func(name string) *Error { return failf("%s %s", name, whyUnknown(n, under)) })
}

// controlKeyword returns the keyword of a statement or a clause that has a block, other than
// a definition. For any other node it returns "".
func controlKeyword(n python.Node) string {
	switch n.(type) {
	case *python.IfStmt, *python.Branch:
		return "if"
	case *python.WhileStmt:
		return "while"
	case *python.ForStmt:
		return "for"
	case *python.TryStmt, *python.Handler:
		return "try"
	case *python.WithStmt:
		return "with"
	case *python.MatchStmt, *python.Case:
		return "match"
	}
	return ""
}

// giveUp forgets all that a node could change or bind.
func (c *Context) giveUp(n python.Node, reason func(name string) *Error) {
	// What a function does has counted since the survey.
	if _, isFunction := n.(*python.DefStmt); !isFunction {
		c.finder.each(n, func(name *python.Ident, how usage) { c.use(name.Binding.Name, how) })
	}

	var kind binding
	switch n.(type) {
	case *python.AssignStmt, *python.AugAssignStmt:
		kind.assigned = true
	case *python.ClassStmt:
		kind.isClass = true
	}
	walkInTime(n, false, func(n python.Node, isDeferred bool) {
		if name, isName := n.(*python.Ident); isName && !isDeferred && bindsGlobal(name) {
			b := kind
			b.err = reason(name.Name)
			c.bind(name.Binding.Name, &b)
		}
	})
}

func whyUnknown(n python.Node, under string) string {
	switch n.(type) {
	case *python.DefStmt, *python.ClassStmt:
		return "is callable"
	case *python.DelStmt:
		return "is deleted"
	}
	if under != "" {
		return "is assigned under " + under
	}
	return "is assigned in a way that is not followed"
}

// noteLimit reports a limit where it was passed, and not at each later use of the value.
func (c *Context) noteLimit(s python.Stmt, reason *Error) {
	const mostProblems = 100
	isNoted := func(p Problem) bool { return p.Error == reason }
	if reason.Limit && len(c.Problems) < mostProblems && !slices.ContainsFunc(c.Problems, isNoted) {
		line, _ := python.Position(c.code, s.Extent().Start)
		c.Problems = append(c.Problems, Problem{Line: line, Error: reason})
	}
}

// Eval returns the value of x after the code: nil, bool, int64, *big.Int,
// float64, string or []any.
func (c *Context) Eval(x *Expr) (value any, err *Error) {
	// Many parameters are lambdas, and to unwind takes longer than to parse one.
	if err := refusal(x.Root); err != nil {
		return nil, err
	}
	err = try(func() {
		v := c.eval.run(x.Root, x.Tokens)
		c.eval.spend(2 * size(v))
		value = export(v)
	})
	return value, err
}

// Disturb gives up on the values that x, which could not be evaluated, may change when
// it runs after the code. It reports whether there could be any.
func (c *Context) Disturb(x *Expr) bool {
	mayChange := c.finder.mayChange(x.Root)
	disturbed := false

	python.Walk(x.Root, func(n python.Node) bool {
		if word := tampering(n); word != "" && mayChange {
			c.dynamic = failf("a parameter uses %s, which can change any name", word)
			disturbed = true
		}

		name, isName := n.(*python.Ident)
		switch {
		case !isName || !name.Binding.IsGlobal():
		case binds(name):
			c.fixed[name.Name] = failf("%s is assigned in a parameter", name.Name)
			disturbed = true
		case mayChange && c.bindings[name.Name] != nil && c.bindings[name.Name].group != nil:
			c.use(name.Name, anyhow)
			disturbed = true
		}
		return true
	})
	return disturbed
}

// Variable returns the value of a name after the code, as Eval does.
func (c *Context) Variable(name string) (any, *Error) {
	return c.Eval(&Expr{Root: &python.Ident{Name: name}, Tokens: 1})
}

// Assigned yields the names that the code assigns to, in order.
func (c *Context) Assigned() iter.Seq[string] {
	return func(yield func(string) bool) {
		for _, name := range c.order {
			if c.bindings[name].assigned && !yield(name) {
				return
			}
		}
	}
}

// Binds reports whether the code is seen to give the name a global value.
func (c *Context) Binds(name string) bool { return c.bindings[name] != nil || c.fixed[name] != nil }

// DefinesClass reports whether the code has a statement "class name".
func (c *Context) DefinesClass(name string) bool {
	return c.bindings[name] != nil && c.bindings[name].isClass
}

// Open reports whether the code could bind names in ways that are not seen.
func (c *Context) Open() bool { return c.dynamic != nil || c.shadow != nil }

// Mentions reports whether the global name is in the code, and whether an attribute
// or an element of it is taken anywhere.
func (c *Context) Mentions(name string) (mentioned, selected bool) {
	selected, mentioned = c.selected[name]
	return mentioned, selected
}

// LongestName returns the length of the longest name in the code.
func (c *Context) LongestName() int {
	longest := 0
	for name := range c.selected {
		longest = max(longest, len(name))
	}
	return longest
}
