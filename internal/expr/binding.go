package expr

import (
	"maps"
	"slices"
	"strings"

	"github.com/simformats/simformats/internal/python"
)

// A binding is what a global name stands for: a value, or the reason why that is not known.
type binding struct {
	value Value
	err   *Error

	epoch    int
	group    *group // for a value that can be changed in place
	assigned bool   // by "=", not by def or import
	isClass  bool
	inexact  bool // see Evaluator.inexact
}

// A group is the names whose values may share memory. It is a node of a union-find forest.
type group struct {
	parent  *group
	changed bool
}

func (g *group) root() *group {
	for g.parent != nil {
		// Skipping a level keeps later searches short.
		if g.parent.parent != nil {
			g.parent = g.parent.parent
		}
		g = g.parent
	}
	return g
}

func (c *Context) bind(name string, b *binding) {
	if c.bindings[name] == nil {
		c.order = append(c.order, name)
	} else if b.err != nil {
		c.keepEarlierValue(name, b)
	}
	b.epoch = c.epoch
	c.bindings[name] = b
	if b.err != nil || isMutable(b.value) {
		c.varying[name] = true
	}

	// A function above or below may change the new value at any time.
	c.use(name, c.later[name])
}

// keepEarlierValue is for a binding that may not happen, as in "if k: b = []". What is then
// done to the name may still reach its earlier value, and the other names that share that.
func (c *Context) keepEarlierValue(name string, b *binding) {
	if b.value != nil {
		c.use(name, anyhow) // an import, whose module takes the value's place
		return
	}
	b.value = c.bindings[name].value
	b.group = c.bindings[name].group
}

// use gives up on a name's value if code that is not evaluated may change it.
func (c *Context) use(name string, how usage) {
	b := c.bindings[name]
	if b == nil && name == "np" {
		b = &binding{value: module("numpy")}
	}
	if b == nil || how.leaves(b.value) {
		return
	}

	if b.group != nil {
		b.group.root().changed = true
		return
	}
	b.err = failf("%s is changed in place", name)
	m, isModule := b.value.(module)
	if isModule && (m == "math" || strings.HasPrefix(string(m), "numpy")) {
		c.patched = b.err
	}
}

func (c *Context) lookUp(name string) Value {
	v := c.valueOf(name)
	if _, isModule := v.(module); isModule && c.patched != nil {
		panic(c.patched)
	}
	return v
}

func (c *Context) valueOf(name string) Value {
	b := c.bindings[name]
	switch {
	case c.fixed[name] != nil:
		panic(c.fixed[name])
	case b == nil && name == "np":
		// The script imports NumPy before the code context.
		return module("numpy")
	case c.dynamic != nil:
		panic(c.dynamic)
	case b == nil:
		return c.builtin(name)
	case b.err != nil:
		panic(b.err)
	case b.group != nil && b.group.root().changed:
		panic(failf("%s may be changed in place", name))
	}

	if _, isModule := b.value.(module); b.epoch < c.epoch && !isModule {
		panic(c.shadow)
	}

	// What is computed from an inexact value is inexact too.
	c.eval.inexact = c.eval.inexact || b.inexact
	return b.value
}

func (c *Context) builtin(name string) Value {
	switch {
	case c.shadow != nil:
		panic(c.shadow)
	case library()[name] != nil:
		return library()[name]
	case IsBuiltin(name):
		panic(failf("%s is not evaluated", name))
	}
	panic(failf("the code context does not define %s", name))
}

// assign evaluates an assignment, and unwinds if any part of it is unknown.
func (c *Context) assign(targets []python.Expr, value python.Expr) {
	e := c.eval
	v := e.runPart(value)

	// No name is bound until all the targets are known to fit.
	var pairs []namedValue
	for _, target := range targets {
		pairs = e.unpack(pairs, target, v)
	}

	var shared *group
	if isMutable(v) {
		shared = c.joinGroups(value)
	}
	for _, pair := range pairs {
		b := &binding{value: pair.value, assigned: true, inexact: e.inexact}
		if isMutable(b.value) {
			b.group = shared
		}
		c.bind(pair.name, b)
	}
}

// joinGroups returns one group for a new value and all the values that it was made from.
func (c *Context) joinGroups(value python.Expr) *group {
	joined := new(group)
	eachMention(value, func(name *python.Ident, _ bool) {
		b := c.bindings[name.Name]
		if b == nil || b.group == nil {
			return
		}
		if root := b.group.root(); root != joined {
			joined.changed = joined.changed || root.changed
			root.parent = joined
		}
	})
	return joined
}

type namedValue struct {
	name  string
	value Value
}

// unpack appends what each name of a target such as "a, (b, c)" gets.
func (e *Evaluator) unpack(pairs []namedValue, target python.Expr, v Value) []namedValue {
	if name, isName := target.(*python.Ident); isName {
		return append(pairs, namedValue{name: name.Name, value: v})
	}
	parts := plainItems(target)
	if parts == nil {
		panic(failf("it is assigned in a way that is not followed"))
	}

	items := e.items(v)
	if len(items) != len(parts) {
		panic(failf("%d values are assigned to %d names", len(items), len(parts)))
	}
	for i, part := range parts {
		pairs = e.unpack(pairs, part, items[i])
	}
	return pairs
}

// An imported is one name that an import binds.
type imported struct {
	name, path string
	isFrom     bool
	under      string // the keyword of a compound statement around the import
}

func (c *Context) runImports(s *python.ImportStmt, under string) {
	bind := func(name, path string) {
		c.bindImported(imported{name: name, path: path, isFrom: s.From != "", under: under})
	}
	for _, item := range s.Items {
		if item.Name != nil {
			bind(item.Name.Name, importedPath(s, item))
			continue
		}

		if !(StarImport{Module: s.From}).IsKnown() {
			c.epoch++
			c.shadow = failf("the import of * from %s may define any name", s.From)
		}
		for _, name := range knownNames(s.From) {
			bind(name, s.From+"."+name)
		}
	}
}

// knownNames returns those that an import of * from a module is sure to bind.
func knownNames(path string) []string {
	if path == "math" {
		return slices.Sorted(maps.Keys(mathNames))
	}

	var names []string
	for known := range library() {
		name, isNumPys := strings.CutPrefix(known, "numpy.")
		if path == "numpy" && isNumPys && IsIdentifier(name) && !IsBuiltin(name) {
			names = append(names, name)
		}
	}
	slices.Sort(names)
	return names
}

func (c *Context) bindImported(im imported) {
	b := &binding{value: library()[im.path]}
	if !im.isFrom {
		b.value = module(im.path)
	}

	switch {
	case im.under != "":
		b.err = failf("%s is imported under %s", im.name, im.under)
	case im.isFrom && c.patched != nil:
		b.err = c.patched
	case b.value == nil && strings.Contains(im.path, "random"):
		b.err = failf("it is random")
	case b.value == nil:
		b.err = failf("%s is not a known constant or pure function", im.path)
	}
	c.bind(im.name, b)
}
