package expr

import (
	"strings"

	"github.com/simformats/simformats"
	"github.com/simformats/simformats/internal/python"
)

// A Flow says which global names depend on which. It takes no account of the order of
// statements, and where it cannot tell whether a call changes a value, it assumes so. It may
// thus find a dependency too many, but misses none, unless the code has a [Reflection] or a
// [StarImport].
//
// A value gets from one name into another in two ways. A step that reads the first binds the
// second, or it changes a value in place which the second may share.
type Flow struct {
	context *Context
	steps   []*step

	// sharing has a group for each name whose value can be changed in place.
	sharing map[string]*group

	imports    map[string]string // the module of each name that is imported
	containers map[string]bool   // the names that may be given a list, a tuple or a dictionary

	// iterators has the names of what is used up by being read, and of what makes such a value.
	iterators map[string]bool
}

// A step is a statement that is taken as a whole, such as an assignment, a loop or a def. The
// condition of an if is one too, and so is a parameter.
type step struct {
	reads, binds []string
	exposes      []string // the names whose values it may keep or change, and not only compute with
	controls     []*step  // that run or not by its outcome

	changes   bool     // it changes some value in place, or binds a global from a function
	calls     []string // the global names that it calls, which change values if their steps do
	isDefined bool     // what it binds is a function or a class of its own text
}

// randomState stands for the state of NumPy's random numbers. No variable has this name.
const randomState = "np.random"

// NewFlow follows the values of a code context, and of the expressions that run after it.
func NewFlow(code *Outline, exprs []*Outline, limits simformats.Limits) *Flow {
	f := &Flow{
		context:    contextOf(code.text, code.stmts, limits),
		sharing:    map[string]*group{},
		imports:    map[string]string{"np": "numpy"},
		containers: map[string]bool{},
		iterators:  map[string]bool{},
	}
	for _, s := range code.stmts {
		python.Walk(s, f.survey)
	}

	for _, s := range code.stmts {
		f.add(s, new(step))
	}
	for _, x := range exprs {
		f.add(x.stmts[0], new(step))
	}

	f.followCalls()
	f.joinSharers()
	return f
}

func (f *Flow) survey(n python.Node) bool {
	switch n := n.(type) {
	case *python.ImportStmt:
		for _, item := range n.Items {
			if item.Name != nil {
				f.imports[item.Name.Name] = moduleOf(importedPath(n, item))
			}
		}
	case *python.AssignStmt:
		for _, target := range n.Targets {
			f.noteKind(target, n.Value)
		}
	case *python.ForStmt:
		for _, name := range python.BoundNames(n.Target) {
			f.containers[name.Name] = true
		}
	case *python.DefStmt:
		python.Walk(n, func(inner python.Node) bool {
			if isGenerator(inner) {
				f.iterators[n.Name.Name] = true
			}
			return true
		})
	}
	return true
}

// noteKind notes whether an assignment may give its names a container or an iterator.
func (f *Flow) noteKind(target, value python.Expr) {
	isContainer := f.mayBeContainer(value)
	isIterator := f.isIterator(value)
	for _, name := range python.BoundNames(target) {
		if name.Binding.IsGlobal() {
			f.containers[name.Name] = f.containers[name.Name] || isContainer
			f.iterators[name.Name] = f.iterators[name.Name] || isIterator
		}
	}
}

func (f *Flow) mayBeContainer(x python.Expr) bool {
	switch x := x.(type) {
	case *python.Literal, *python.UnaryExpr, *python.CompareExpr, *python.LambdaExpr:
		return false
	case *python.Ident:
		return f.containers[x.Name]
	case *python.IndexExpr:
		return f.mayBeContainer(x.X)
	case *python.CallExpr:
		return !isStateless(f.moduleAround(x.Func))
	case *python.BinaryExpr:
		// Only + and * apply to lists and tuples, and | to dictionaries.
		found := f.mayBeContainer(x.X)
		for _, next := range x.Rest {
			keeps := next.Op == "+" || next.Op == "*" || next.Op == "|"
			found = keeps && (found || f.mayBeContainer(next.Y))
		}
		return found
	}
	return true
}

var iteratorMakers = set("iter zip map filter enumerate reversed open")

func (f *Flow) isIterator(x python.Expr) bool {
	switch x := x.(type) {
	case *python.Ident:
		return f.iterators[x.Name]
	case *python.CallExpr:
		name := dottedName(x.Func)
		return iteratorMakers[name] || f.iterators[name] || f.moduleAround(x.Func) == "itertools"
	}
	return isGenerator(x)
}

// isGenerator reports whether a node is a generator expression, or makes its function one.
func isGenerator(n python.Node) bool {
	switch n := n.(type) {
	case *python.YieldExpr:
		return true
	case *python.Comprehension:
		return n.Kind == python.Generator
	}
	return false
}

// moduleAround returns the module that a name such as np.dot comes from, or "".
func (f *Flow) moduleAround(x python.Expr) string {
	root, _, _ := strings.Cut(dottedName(x), ".")
	return f.imports[root]
}

// moduleOf returns the part of a library whose state a dotted path shares.
func moduleOf(path string) string {
	if strings.HasPrefix(path, "numpy.random") {
		return randomState
	}
	module, _, _ := strings.Cut(path, ".")
	return module
}

func hasDisplay(x python.Expr) bool {
	switch x := x.(type) {
	case *python.ListExpr, *python.TupleExpr, *python.DictExpr, *python.Comprehension:
		return true
	case *python.BinaryExpr:
		return hasDisplay(x.X) || hasDisplay(x.Rest[0].Y)
	}
	return false
}

// add makes steps of a statement, which runs or not by the outcome of another step.
func (f *Flow) add(n python.Node, control *step) {
	choice, isChoice := n.(*python.IfStmt)
	if !isChoice {
		f.addStep(n, control)
		return
	}

	for _, branch := range choice.Branches {
		control = f.addStep(branch.Cond, control)
		for _, s := range branch.Body {
			f.add(s, control)
		}
	}
	for _, s := range choice.Else {
		f.add(s, control)
	}
}

func (f *Flow) addStep(n python.Node, control *step) *step {
	s := f.stepOf(n)
	f.steps = append(f.steps, s)
	control.controls = append(control.controls, s)
	return s
}

// followCalls finds the steps that change values through the functions that they call.
func (f *Flow) followCalls() {
	callers := map[string][]*step{}
	var unsafe []string // a call of one of these may change a value
	for _, s := range f.steps {
		for _, name := range s.calls {
			callers[name] = append(callers[name], s)
		}
		if s.changes || !s.isDefined {
			unsafe = append(unsafe, s.binds...)
		}
	}

	for i := 0; i < len(unsafe); i++ {
		for _, caller := range callers[unsafe[i]] {
			if !caller.changes {
				caller.changes = true
				unsafe = append(unsafe, caller.binds...)
			}
		}
		delete(callers, unsafe[i])
	}
}

// joinSharers puts the names into one group whose values may share memory or state.
func (f *Flow) joinSharers() {
	for name, module := range f.imports {
		if !isStateless(module) && module != name {
			f.join(name, module)
		}
	}

	for _, s := range f.steps {
		var sharers []string
		for _, name := range s.binds {
			if f.varies(name) {
				sharers = append(sharers, name)
			}
		}

		// A step that keeps nothing and changes nothing, such as print(a, b), joins nothing.
		if sharers != nil || s.changes {
			sharers = append(sharers, s.exposes...)
		}
		for _, name := range sharers {
			f.join(sharers[0], name)
		}
	}
}

func isStateless(module string) bool { return module == "numpy" || module == "math" }

// varies reports whether the code gives a name a value that can be changed in place.
func (f *Flow) varies(name string) bool {
	if isStateless(f.imports[name]) {
		return false
	}
	return f.context.varying[name] || f.context.fixed[name] != nil
}

func (f *Flow) groupOf(name string) *group {
	if f.sharing[name] == nil {
		f.sharing[name] = new(group)
	}
	return f.sharing[name].root()
}

func (f *Flow) join(a, b string) {
	if first, second := f.groupOf(a), f.groupOf(b); first != second {
		second.parent = first
	}
}

// patchedNames returns all that is imported from NumPy and math, if the code assigns to either.
// It may do so under any name, as in "m = math; m.pi = k".
func (f *Flow) patchedNames() []string {
	var names []string
	for name, module := range f.imports {
		if f.context.patched != nil && isStateless(module) {
			names = append(names, name)
		}
	}
	return names
}

// Affected returns a test of whether an expression may get another value if a name does.
func (f *Flow) Affected(name string) func(x *Outline) bool {
	readers := map[string][]*step{}
	for _, s := range f.steps {
		for _, read := range s.reads {
			readers[read] = append(readers[read], s)
		}
	}
	members := map[*group][]string{}
	for member, g := range f.sharing {
		members[g.root()] = append(members[g.root()], member)
	}

	var pending []*step
	isAffected := map[string]bool{}
	affect := func(names ...string) {
		for _, name := range names {
			isAffected[name] = true
			pending = append(pending, readers[name]...)
			delete(readers, name)
		}
	}

	affect(name)
	patched := f.patchedNames()
	isDone := map[*step]bool{}
	for i := 0; i < len(pending); i++ {
		s := pending[i]
		if isDone[s] {
			continue
		}
		isDone[s] = true
		pending = append(pending, s.controls...)
		affect(s.binds...)

		// All that such a step exposes is in one group.
		if s.changes && s.exposes != nil {
			shared := f.groupOf(s.exposes[0])
			affect(members[shared]...)
			delete(members, shared)
		}
		if s.changes {
			affect(patched...)
			patched = nil
		}
	}

	return func(x *Outline) bool {
		for _, read := range f.stepOf(x.stmts[0]).reads {
			if isAffected[read] {
				return true
			}
		}
		return false
	}
}
