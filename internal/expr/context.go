package expr

import (
	"iter"
	"maps"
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
	order    []string
	fixed    map[string]*Error // names that a function may rebind at any time
	later    map[string]usage  // by functions, which may run at any time
	selected map[string]bool   // every name in the code: whether an attribute or element of it is taken
	epoch    int               // counts the statements that may have rebound any name
	shadow   *Error            // why, for the last of them
	dynamic  *Error            // why no name is ever certain
}

// A Problem is an error at a line of the code.
type Problem struct {
	Line int
	*Error
}

type binding struct {
	value    Value
	err      *Error
	epoch    int
	group    *group // for a value that can be changed in place
	assigned bool   // by "=", not by def or import
}

// A group is the names whose values may share memory: a union-find node.
type group struct {
	parent  *group
	changed bool
}

func (g *group) root() *group {
	for g.parent != nil {
		if g.parent.parent != nil {
			g.parent = g.parent.parent
		}
		g = g.parent
	}
	return g
}

var reflective = set("exec eval globals locals vars setattr __dict__ __main__ __builtins__ builtins")

// NewContext reads code.
func NewContext(code string, limits simformats.Limits) *Context {
	c := &Context{
		eval:     NewEvaluator(limits),
		bindings: map[string]*binding{},
		fixed:    map[string]*Error{},
		later:    map[string]usage{},
		selected: map[string]bool{},
	}
	c.eval.lookUp = c.lookUp
	scanner := newScanner(code, limits)
	var all []statement
	if err := try(func() { all = statements(scanner) }); err != nil {
		c.Problems = append(c.Problems, Problem{scanner.number, err})
		if c.dynamic = err; !err.Limit {
			c.dynamic = failf("the code context is not valid Python")
		}
	}
	for _, s := range all {
		c.survey(s)
	}
	for _, s := range all {
		if s.place != deferred {
			c.run(s)
		}
	}
	return c
}

// survey notes what a statement can do wherever it stands.
func (c *Context) survey(s statement) {
	later := s.place == deferred || s.tokens[0].text == "def" ||
		slices.ContainsFunc(s.tokens, func(t token) bool { return t.text == "lambda" })
	if later {
		s.usages(c.later)
	}
	for i, t := range s.tokens {
		isMethod := textAt(s.tokens, i-1) == "." && !strings.HasPrefix(t.text, "__")
		if t.kind != nameToken || isMethod {
			continue
		}
		after := textAt(s.tokens, i+1)
		c.selected[t.text] = c.selected[t.text] || after == "." || after == "["
		if reflective[t.text] && (after == "(" || after == "." || after == "[" || t.text[0] == '_') {
			c.dynamic = failf("the code context uses %s, which can change any name", t.text)
		}
		if s.tokens[0].text == "global" && s.place == deferred {
			c.fixed[t.text] = failf("%s is assigned in a function", t.text)
		}
	}
}

func (c *Context) run(s statement) {
	if imports := s.imports(); imports != nil {
		c.runImports(s, imports)
		return
	}
	targets, op, value := s.assignment()
	reason, verb := (*Error)(nil), "is assigned in a way that is not followed"
	switch first := s.tokens[0].text; {
	case first == "def" || first == "class":
		verb = "is callable"
	case first == "del":
		verb = "is deleted"
	case s.header || s.place == conditional:
		verb = "is assigned under " + s.under
	case len(targets) > 0:
		if reason = try(func() { c.assign(targets, op, value) }); reason == nil {
			return
		}
		if reason.Limit && !slices.ContainsFunc(c.Problems, func(p Problem) bool { return p.Error == reason }) && len(c.Problems) < 100 {
			c.Problems = append(c.Problems, Problem{s.line, reason})
		}
	}

	used := map[string]usage{}
	s.usages(used)
	for name, how := range used {
		c.use(name, how)
	}
	for _, target := range s.targets() {
		bound, _ := targetNames(target)
		for _, name := range bound {
			b := &binding{err: reason, assigned: len(targets) > 0}
			if reason == nil {
				b.err = failf("%s %s", name, verb)
			}
			c.bind(name, b)
		}
	}
}

func (c *Context) runImports(s statement, imports []imported) {
	for _, im := range imports {
		names := []string{im.name}
		if im.name == "*" {
			if names = nil; im.path == "math" {
				names = slices.Collect(maps.Keys(mathNames))
			} else {
				c.epoch++
				c.shadow = failf("the import of * from %s may define any name", im.path)
			}
			for known := range library() {
				if name, ok := strings.CutPrefix(known, "numpy."); ok && im.path == "numpy" && IsIdentifier(name) && !IsBuiltin(name) {
					names = append(names, name)
				}
			}
			slices.Sort(names)
		}
		for _, name := range names {
			path := im.path
			if im.name == "*" {
				path += "." + name
			}
			b := &binding{value: library()[path]}
			switch {
			case s.place == conditional:
				b.err = failf("%s is imported under %s", name, s.under)
			case !im.from:
				b.value = module(path)
			case b.value == nil && strings.Contains(path, "random"):
				b.err = failf("it is random")
			case b.value == nil:
				b.err = failf("%s is not a known constant or pure function", path)
			}
			c.bind(name, b)
		}
	}
}

// assign evaluates an assignment, and unwinds if any part of it is unknown.
func (c *Context) assign(targets [][]token, op string, value []token) {
	e := c.eval
	x := parseTokens(value, e.maxDepth)
	v := e.run(x)
	if op != "" {
		old := e.run(parseTokens(targets[0], e.maxDepth))
		if isMutable(old) {
			panic(failf("%s is changed in place", targets[0][0].text))
		}
		v = e.binary(op, old, v)
	}
	shared := &group{}
	if isMutable(v) {
		for _, t := range value {
			if b := c.bindings[t.text]; t.kind == nameToken && b != nil && b.group != nil && b.group.root() != shared {
				shared.changed = shared.changed || b.group.root().changed
				b.group.root().parent = shared
			}
		}
	}
	var names []string
	var values []Value
	var unpack func(target *node, v Value)
	unpack = func(target *node, v Value) {
		switch target.kind {
		case nameNode:
			names, values = append(names, target.text), append(values, v)
		case tupleNode, listNode:
			items := e.items(v)
			if len(items) != len(target.kids) {
				panic(failf("%d values are assigned to %d names", len(items), len(target.kids)))
			}
			for i, kid := range target.kids {
				unpack(kid, items[i])
			}
		default:
			panic(failf("it is assigned in a way that is not followed"))
		}
	}
	for _, target := range targets {
		unpack(parseTokens(target, e.maxDepth).root, v)
	}
	for i, name := range names {
		b := &binding{value: values[i], assigned: true}
		if isMutable(b.value) {
			b.group = shared
		}
		c.bind(name, b)
	}
}

func (c *Context) bind(name string, b *binding) {
	if c.bindings[name] == nil {
		c.order = append(c.order, name)
	}
	b.epoch = c.epoch
	c.bindings[name] = b
	c.use(name, c.later[name])
}

// use gives up on a name's value if code that is not evaluated may change it.
func (c *Context) use(name string, how usage) {
	b := c.bindings[name]
	if b == nil && name == "np" && how&asTarget != 0 {
		c.fixed[name] = failf("np is changed in place")
	}
	if b == nil || how.leaves(b.value) {
		return
	}
	if b.group != nil {
		b.group.root().changed = true
	} else {
		b.err = failf("%s is changed in place", name)
	}
}

func (c *Context) lookUp(name string) Value {
	b := c.bindings[name]
	switch {
	case c.fixed[name] != nil:
		panic(c.fixed[name])
	case b == nil && name == "np" && c.later[name]&asTarget == 0:
		return module("numpy")
	case c.dynamic != nil:
		panic(c.dynamic)
	case b == nil && c.shadow != nil:
		panic(c.shadow)
	case b == nil && library()[name] != nil:
		return library()[name]
	case b == nil && IsBuiltin(name):
		panic(failf("%s is not evaluated", name))
	case b == nil:
		panic(failf("the code context does not define %s", name))
	case b.err != nil:
		panic(b.err)
	case b.group != nil && b.group.root().changed:
		panic(failf("%s may be changed in place", name))
	}
	if _, isModule := b.value.(module); b.epoch < c.epoch && !isModule {
		panic(c.shadow)
	}
	return b.value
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

// Variable returns the value of a name after the code, as Eval does.
func (c *Context) Variable(name string) (any, *Error) {
	return c.Eval(&Expr{root: &node{kind: nameNode, text: name}, length: 1})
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
