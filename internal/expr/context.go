package expr

import (
	"iter"
	"slices"
	"strings"

	"github.com/simformats/simformats"
)

// A Context is what a block of Python code leaves in its global names, as far
// as can be told without running it. NumPy is imported as np before it.
type Context struct {
	// Problems are where the code could not be read, or passed a limit.
	Problems []Problem

	eval     *Evaluator
	bindings map[string]*binding
	order    []string // of the bindings
	finder   usageFinder

	// These are known before any statement runs.
	fixed    map[string]*Error // names that a function may rebind at any time
	later    map[string]usage  // by functions, which may run at any time
	selected map[string]bool   // every name in the code: whether an attribute or element of it is taken
	dynamic  *Error            // why no name is ever certain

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
	c := &Context{
		eval:     NewEvaluator(limits),
		bindings: map[string]*binding{},
		finder:   usageFinder{rebound: map[string]bool{}},
		fixed:    map[string]*Error{},
		later:    map[string]usage{},
		selected: map[string]bool{},
	}
	c.eval.lookUp = c.lookUp

	scanner := newScanner(code, limits)

	// Code that cannot be read could define anything, so no name has a value after it.
	var all []statement
	if err := try(func() { all = statements(scanner) }); err != nil {
		c.Problems = append(c.Problems, Problem{Line: scanner.number, Error: err})
		c.dynamic = err
		if !err.Limit {
			c.dynamic = failf("the code context is not valid Python")
		}
	}

	// The first pass finds what holds for the whole code, such as which built-ins are rebound.
	for _, s := range all {
		c.survey(s)
	}
	for _, s := range all {
		// A function may run at any time, so what it does counts from the start.
		if runsLater(s) {
			c.finder.add(c.later, s)
		}
	}
	c.use("np", c.later["np"])

	for _, s := range all {
		// The last pass runs the statements that stand outside any function.
		if s.place != deferred {
			c.run(s)
		}
	}
	return c
}

// runsLater reports whether any of a statement can run after the ones below it.
func runsLater(s statement) bool {
	if s.place == deferred || s.tokens[0].text == "def" {
		return true
	}

	// A "for" in brackets may be that of a generator.
	isLazy := func(t token) bool { return t.text == "lambda" || t.text == "for" && t.depth > 0 }
	return slices.ContainsFunc(withFields(s.tokens), isLazy)
}

// survey notes what a statement can do wherever it stands.
func (c *Context) survey(s statement) {
	for _, name := range s.bound() {
		c.finder.rebound[name.text] = true
	}

	// An import rebinds its name too, unless it is of a module whose functions are known.
	for _, im := range s.imports() {
		c.finder.rebound[im.name] = c.finder.rebound[im.name] || im.path != "numpy" && im.path != "math"
	}

	tokens := withFields(s.tokens)
	for i, t := range tokens {
		if t.kind != nameToken {
			continue
		}
		before, after := textAt(tokens, i-1), textAt(tokens, i+1)
		if isReflective(before, t.text, after) {
			c.dynamic = failf("the code context uses %s, which can change any name", t.text)
		}

		// With a method such as __add__, even an operator may run the user's code.
		if before == "def" && strings.HasPrefix(t.text, "__") && !usualMethods[t.text] {
			c.finder.overloads = true
		}
		if before == "." {
			continue
		}

		c.selected[t.text] = c.selected[t.text] || after == "." || after == "["
		if tokens[0].text == "global" && s.place == deferred {
			c.fixed[t.text] = failf("%s is assigned in a function", t.text)
		}
	}
}

var (
	usualMethods = set("__init__ __call__ __len__ __repr__ __str__")

	reflectiveCalls   = set("exec eval globals locals vars setattr builtins")
	reflectiveMembers = set("__dict__ __main__ __builtins__ __globals__ f_globals f_locals")
)

// isReflective reports whether a name, between two tokens, reaches other names by their text.
func isReflective(before, name, after string) bool {
	switch {
	case reflectiveMembers[name]:
		return true
	case name == "__name__":
		return before == "[" // as in sys.modules[__name__]
	case !reflectiveCalls[name] || before == ".":
		return false
	}

	// A model may well have a variable called vars, but hardly one called exec.
	isRenamed := after != "=" && (name == "exec" || name == "globals")
	return after == "(" || after == "." || isRenamed
}

func (c *Context) run(s statement) {
	if imports := s.imports(); imports != nil {
		c.runImports(s, imports)
		return
	}

	a := s.assignment()
	var reason *Error
	if len(a.targets) > 0 && s.place == topLevel {
		reason = try(func() { c.assign(a) })
		if reason == nil {
			return
		}
		c.noteLimit(s.line, reason)
	}

	// The statement is not understood, so all that it could touch is given up.
	used := map[string]usage{}
	c.finder.add(used, s)
	for name, how := range used {
		c.use(name, how)
	}
	for _, name := range s.bound() {
		b := &binding{err: reason, assigned: len(a.targets) > 0, isClass: s.tokens[0].text == "class"}
		if reason == nil {
			b.err = failf("%s %s", name.text, whyUnknown(s))
		}
		c.bind(name.text, b)
	}
}

func whyUnknown(s statement) string {
	switch keyword := s.tokens[0].text; {
	case keyword == "def" || keyword == "class":
		return "is callable"
	case keyword == "del":
		return "is deleted"
	case s.header || s.place == conditional:
		return "is assigned under " + s.under
	}
	return "is assigned in a way that is not followed"
}

// noteLimit reports a limit where it was passed, and not at each later use of the value.
func (c *Context) noteLimit(line int, reason *Error) {
	const mostProblems = 100
	isNoted := func(p Problem) bool { return p.Error == reason }
	if reason.Limit && len(c.Problems) < mostProblems && !slices.ContainsFunc(c.Problems, isNoted) {
		c.Problems = append(c.Problems, Problem{Line: line, Error: reason})
	}
}

// Eval returns the value of x after the code: nil, bool, int64, *big.Int,
// float64, string or []any.
func (c *Context) Eval(x *Expr) (value any, err *Error) {
	err = try(func() {
		v := c.eval.run(x)
		c.eval.spend(2 * size(v))
		value = export(v)
	})
	return value, err
}

// Disturb gives up on the values that x, which could not be evaluated, may change when
// it runs after the code. It reports whether there could be any.
func (c *Context) Disturb(x *Expr) bool {
	tokens := withFields(x.tokens)
	mayChange := c.finder.mayChange(tokens)
	disturbed := false

	for i, t := range tokens {
		before, after := textAt(tokens, i-1), textAt(tokens, i+1)
		b := c.bindings[t.text]
		switch {
		case t.kind != nameToken || before == ".":
		case after == ":=":
			c.fixed[t.text] = failf("%s is assigned in a parameter", t.text)
			disturbed = true
		case mayChange && isReflective(before, t.text, after):
			c.dynamic = failf("a parameter uses %s, which can change any name", t.text)
			disturbed = true
		case mayChange && b != nil && b.group != nil:
			c.use(t.text, anyhow)
			disturbed = true
		}
	}
	return disturbed
}

// Variable returns the value of a name after the code, as Eval does.
func (c *Context) Variable(name string) (any, *Error) {
	return c.Eval(&Expr{
		root:   &node{kind: nameNode, text: name},
		tokens: []token{{kind: nameToken, text: name}},
	})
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

// Mentions reports whether the name is in the code, and whether an attribute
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
