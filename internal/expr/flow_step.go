package expr

import (
	"slices"
	"strings"

	"github.com/simformats/simformats/internal/python"
)

// A stepReader finds what one step reads, binds and changes.
type stepReader struct {
	*step
	flow *Flow

	// isFresh has the local variables that only ever hold a value which their function has
	// just made. To fill such a value changes nothing outside.
	isFresh map[*python.Binding]bool
}

func (f *Flow) stepOf(n python.Node) *step {
	r := stepReader{step: &step{isDefined: isDefinition(n)}, flow: f, isFresh: freshVariables(n)}
	walkInTime(n, false, r.visit)

	f.context.finder.each(n, func(name *python.Ident, how usage) {
		// Even the sum of two lists shares their elements.
		if how != asOperand || f.containers[name.Name] {
			r.expose(name.Binding.Name)
		}
	})
	return r.step
}

func isDefinition(n python.Node) bool {
	switch n := n.(type) {
	case *python.DefStmt:
		return n.Decorators == nil
	case *python.ClassStmt:
		return n.Bases == nil
	case *python.AssignStmt:
		_, isLambda := n.Value.(*python.LambdaExpr)
		return isLambda
	}
	return false
}

// expose leaves out modules, which a call with a result is taken not to change.
func (r stepReader) expose(name string) {
	if r.flow.varies(name) && r.flow.imports[name] == "" {
		r.exposes = append(r.exposes, name)
	}
}

func (r stepReader) visit(n python.Node, isDeferred bool) {
	for _, target := range targetsOf(n) {
		r.change(target)
	}

	switch n := n.(type) {
	case *python.Ident:
		r.name(n, isDeferred)
	case *python.DotExpr:
		if n.Name == "random" && r.flow.imports[dottedName(n.X)] == "numpy" {
			r.reads = append(r.reads, randomState)
		}
	case *python.CallExpr:
		r.call(n)
	case *python.ExprStmt:
		// A call whose result is dropped is there to change something: random.seed(k).
		call, isCall := n.X.(*python.CallExpr)
		if isCall && !r.flow.context.finder.onlyReads(call) {
			r.changeModule(rootOf(call.Func), false)
		}
	case *python.AugAssignStmt:
		if name, isName := n.Target.(*python.Ident); isName {
			r.augment(name)
		}
	case *python.GlobalStmt:
		r.changes = true
	case *python.DefStmt:
		r.changes = r.changes || n.Decorators != nil
	}
}

func (r stepReader) name(name *python.Ident, isDeferred bool) {
	if name.Role == python.Load && mayBeGlobal(name) {
		r.reads = append(r.reads, name.Binding.Name)

		// Even "k in numbers" uses up a part of an iterator.
		if r.flow.iterators[name.Name] {
			r.changes = true
			r.expose(name.Binding.Name)
		}
	}
	if !bindsGlobal(name) {
		return
	}

	// What a caller passes reaches the function's name, and must get from there to the global.
	r.binds = append(r.binds, name.Binding.Name)
	if r.isDefined && !isDeferred {
		r.reads = append(r.reads, name.Binding.Name)
	}
}

func (r stepReader) augment(name *python.Ident) {
	if name.Binding.Scope.Kind == python.FunctionScope {
		r.changes = r.changes || !r.isFresh[name.Binding]
		return
	}
	r.reads = append(r.reads, name.Binding.Name)
	r.changes = r.changes || r.flow.varies(name.Binding.Name)
}

// change notes that an element or an attribute is set, or that a method is called.
func (r stepReader) change(part python.Expr) {
	var owner python.Expr
	switch part := part.(type) {
	case *python.DotExpr:
		owner = part.X
	case *python.IndexExpr:
		owner = part.X
	}
	if name, isName := owner.(*python.Ident); isName && r.isFresh[name.Binding] {
		return
	}
	r.changes = true
	r.changeModule(rootOf(part), true)
}

// changeModule does nothing unless the name is imported. Only an assignment changes NumPy or math.
func (r stepReader) changeModule(name *python.Ident, isAssigned bool) {
	if name == nil || !name.Binding.IsGlobal() {
		return
	}
	if module := r.flow.imports[name.Name]; module != "" && (isAssigned || !isStateless(module)) {
		r.changes = true
		r.exposes = append(r.exposes, name.Name)
	}
}

func (r stepReader) call(call *python.CallExpr) {
	if inner := evaluatedText(call); inner != nil {
		evaluated := r.flow.stepOf(inner.stmts[0])
		r.reads = append(r.reads, evaluated.reads...)
		r.exposes = append(r.exposes, evaluated.exposes...)
	}

	// Each draw changes the numbers that come after it.
	root, rest, _ := strings.Cut(dottedName(call.Func), ".")
	module := r.flow.imports[root]
	if module == randomState || module == "numpy" && strings.HasPrefix(rest, "random.") {
		r.changes = true
		r.exposes = append(r.exposes, randomState)
	}

	finder := r.flow.context.finder
	method, isMethod := call.Func.(*python.DotExpr)
	switch {
	case finder.onlyReads(call):
	case !isMethod && module == "" && finder.rebound[root]:
		r.calls = append(r.calls, root)
	case isMethod && module == "":
		r.change(method)
	default:
		r.changes = true
	}
}

// freshVariables returns the local variables within n that are only given new values.
func freshVariables(n python.Node) map[*python.Binding]bool {
	isFresh := map[*python.Binding]bool{}
	isGivenNew := map[*python.Ident]bool{}
	python.Walk(n, func(n python.Node) bool {
		switch n := n.(type) {
		case *python.AssignStmt:
			if name, isName := n.Targets[0].(*python.Ident); isName && len(n.Targets) == 1 {
				isGivenNew[name] = isNew(n.Value)
			}
		case *python.AugAssignStmt:
			if name, isName := n.Target.(*python.Ident); isName {
				isGivenNew[name] = true
			}
		case *python.DefStmt:
			if n.Name.Name == "__init__" && n.Params != nil {
				isGivenNew[n.Params[0].Name] = true
			}

		case *python.Ident:
			b := n.Binding
			if wasFresh, isSeen := isFresh[b]; binds(n) && (wasFresh || !isSeen) {
				isFresh[b] = isGivenNew[n] && b.Scope.Kind == python.FunctionScope && !b.IsCaptured
			}
		}
		return true
	})
	return isFresh
}

// isNew reports whether an expression makes a value that no name has yet.
func isNew(x python.Expr) bool {
	switch x := x.(type) {
	case *python.Literal, *python.BinaryExpr, *python.UnaryExpr:
		return true
	case *python.CallExpr:
		makers := []string{"np.zeros", "np.ones", "np.empty", "np.eye", "np.array", "np.zeros_like"}
		return slices.Contains(makers, dottedName(x.Func))
	}
	return hasDisplay(x)
}
