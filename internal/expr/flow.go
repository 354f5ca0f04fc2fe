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
	containers map[string]bool   // the names that are given a list, a tuple or a dictionary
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
		if name, isName := n.Targets[0].(*python.Ident); isName && hasDisplay(n.Value) {
			f.containers[name.Name] = true
		}
	}
	return true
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
