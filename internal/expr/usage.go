package expr

import (
	"math/big"
	"strings"

	"github.com/simformats/simformats/internal/python"
)

// A usage is a set of the ways in which code that is not evaluated uses a name.
// It decides whether a list or an array could have been changed there.
type usage uint8

const (
	asOperand usage = 1 << iota // in arithmetic or a pure call, which make a new value
	byElement                   // its elements are read, by a number or by unpacking
	byIndex                     // it is indexed by something unknown, which may give a view
	anyhow                      // passed on, called on or renamed
	asTarget                    // an element or an attribute is set
)

// leaves reports whether these usages leave v as it is.
func (u usage) leaves(v Value) bool {
	var harmless usage
	switch v := v.(type) {
	case module:
		return u&asTarget == 0
	case *list:
		// Even a copy of a nested list shares what is in it.
		if !v.nested {
			harmless = asOperand | byElement | byIndex
		}
	case *array:
		// The elements of a matrix are views of its rows.
		harmless = asOperand
		if len(v.shape) == 1 {
			harmless |= byElement
		}
	}
	return !isMutable(v) || u&^harmless == 0
}

// A usageFinder classifies the global names in code.
type usageFinder struct {
	rebound   map[string]bool // the globals that the code binds, which may hide a pure function
	methods   map[string]bool // the names of the functions that it defines, which may be methods
	overloads bool            // it defines an operator, which may do anything to an operand
}

var usualMethods = set("__init__ __call__ __len__ __repr__ __str__")

func newUsageFinder(stmts []python.Stmt) usageFinder {
	f := usageFinder{rebound: map[string]bool{}, methods: map[string]bool{}}
	for _, s := range stmts {
		python.Walk(s, f.survey)
	}
	return f
}

func (f *usageFinder) survey(n python.Node) bool {
	switch n := n.(type) {
	case *python.Ident:
		if bindsGlobal(n) {
			f.rebound[n.Name] = true
		}

	case *python.ImportStmt:
		// The functions of these two modules are known.
		for _, item := range n.Items {
			path := importedPath(n, item)
			if item.Name != nil && path != "numpy" && path != "math" {
				f.survey(item.Name)
			}
		}
		return false

	case *python.DefStmt:
		// With a method such as __add__, even an operator may run the user's code.
		name := n.Name.Name
		f.methods[name] = true
		f.overloads = f.overloads || strings.HasPrefix(name, "__") && !usualMethods[name]
	}
	return true
}

// each calls note for each place within n that reads a global name.
func (f usageFinder) each(n python.Node, note func(*python.Ident, usage)) {
	usageWalk{usageFinder: f, note: note}.visit(n, anyhow)
}

type usageWalk struct {
	usageFinder
	note func(*python.Ident, usage)
}

// visit is told what happens to the value of n.
func (w usageWalk) visit(n python.Node, how usage) {
	for _, target := range targetsOf(n) {
		if root := rootOf(target); root != nil && mayBeGlobal(root) {
			w.note(root, asTarget) // a[0] = 1, np.pi = 3
		}
	}

	switch n := n.(type) {
	case *python.Ident:
		if n.Role == python.Load && mayBeGlobal(n) {
			w.note(n, how)
		}
	case *python.BinaryExpr, *python.CompareExpr, *python.UnaryExpr:
		w.children(n, w.unlessOverloaded(asOperand)) // 2 * a
	case *python.Field:
		w.children(n, asOperand) // f"{a}"
	case *python.StarExpr:
		w.visit(n.X, w.unlessOverloaded(byElement)) // f(*a)
	case *python.IndexExpr:
		w.visit(n.X, indexing(n.Index, how))
		w.visit(n.Index, anyhow)
	case *python.CallExpr:
		w.call(n)
	case *python.AugAssignStmt:
		w.augmented(n)
	default:
		w.children(n, anyhow)
	}
}

func (w usageWalk) children(n python.Node, how usage) {
	python.Children(n, func(child python.Node) { w.visit(child, how) })
}

func (w usageWalk) unlessOverloaded(how usage) usage {
	if w.overloads {
		return anyhow
	}
	return how
}

// indexing returns how a value is used if its element or its view is used in the given way.
func indexing(index python.Expr, how usage) usage {
	if how == asOperand {
		return asOperand // 2 * a[i]
	}
	if negated, isUnary := index.(*python.UnaryExpr); isUnary {
		index = negated.X
	}
	if literal, isLiteral := index.(*python.Literal); isLiteral {
		if _, isWhole := literal.Value.(*big.Int); isWhole {
			return byElement // a[-1]
		}
	}
	return byIndex
}

func (w usageWalk) augmented(s *python.AugAssignStmt) {
	// In "a += b", a is changed in place, and a list a takes the elements of b.
	name, isName := s.Target.(*python.Ident)
	if isName && name.Binding.Scope.Kind != python.FunctionScope {
		w.note(name, anyhow)
	}
	w.visit(s.Target, anyhow)
	w.visit(s.Value, w.unlessOverloaded(byElement))
}

func (w usageWalk) call(call *python.CallExpr) {
	w.visit(call.Func, anyhow)

	name := w.libraryName(call.Func)
	if name == "setattr" && call.Args != nil {
		w.visit(call.Args[0].Value, asTarget)
	}

	operands := pureCalls[name]
	for i, arg := range call.Args {
		if !isPlain(arg) {
			operands = 0 // the places of the rest are not known
		}
		if i < operands {
			w.visit(arg.Value, asOperand)
		} else {
			w.visit(arg.Value, anyhow)
		}
	}
}

// isPlain reports whether an argument has neither a keyword nor a star.
func isPlain(arg python.Argument) bool {
	_, isStarred := arg.Value.(*python.StarExpr)
	return arg.Keyword == "" && !isStarred
}

// libraryName returns a dotted name such as len or np.dot, or "" if the code binds its start.
func (f usageFinder) libraryName(x python.Expr) string {
	name := dottedName(x)
	if root, _, _ := strings.Cut(name, "."); f.rebound[root] {
		return ""
	}
	return name
}

// pureCalls says how many leading arguments of a function are only read, and are no part
// of its result. A later one could be where NumPy puts the result.
var pureCalls = map[string]int{
	"len": 1, "print": 1 << 30,
	"np.dot": 2, "np.interp": 3, "np.polyval": 2,
	"np.sum": 2, "np.mean": 2, "np.min": 2, "np.max": 2,
	"np.where": 3, "np.cumsum": 1, "np.linalg.inv": 1, "np.linalg.solve": 2,
}

var (
	// constructors are NumPy's functions of several arguments that only read them all.
	constructors = set(`array asarray zeros ones full eye diag arange linspace logspace geomspace
		reshape tile repeat concatenate stack vstack hstack column_stack block where interp polyval
		polymul convolve kron append solve diff`)

	// twoOperands only read two arguments. A third is where the result goes.
	twoOperands = set(`add subtract multiply divide power minimum maximum arctan2 hypot
		dot cross round`)

	readingBuiltins = set(`len range list tuple dict set str int float bool abs min max sum round
		pow zip enumerate sorted reversed any all print isinstance`)
	readingMethods = set(`tolist copy flatten ravel reshape astype transpose format join
		get keys values items`)
)

// onlyReads reports whether a call is known to change no value in place.
func (f usageFinder) onlyReads(call *python.CallExpr) bool {
	positional := 0
	for _, arg := range call.Args {
		switch {
		case arg.Keyword == "out" || arg.Keyword == "key" || arg.Keyword == "**":
			return false
		case isPlain(arg):
			positional++
		case arg.Keyword == "":
			positional += 1 << 10 // a star stands for any number
		}
	}

	method, isDotted := call.Func.(*python.DotExpr)
	root, _, _ := strings.Cut(f.libraryName(call.Func), ".")
	switch {
	case !isDotted:
		return readingBuiltins[root]
	case root != "np" && root != "math":
		return readingMethods[method.Name] && !f.methods[method.Name]
	case root == "math" || constructors[method.Name]:
		return true
	case twoOperands[method.Name]:
		return positional <= 2
	case method.Name == "clip":
		return positional <= 3
	}

	// With one argument there is nowhere for a result to go.
	return method.Name != "shuffle" && len(call.Args) <= 1 && positional <= 1
}

// mayChange reports whether evaluating an expression could change a value in place.
func (f usageFinder) mayChange(x python.Expr) bool {
	// The body of a lambda does not run then, unless the expression also hands it to a call.
	_, isLambda := x.(*python.LambdaExpr)

	found := false
	walkInTime(x, false, func(n python.Node, isDeferred bool) {
		call, isCall := n.(*python.CallExpr)
		runs := !isLambda || !isDeferred
		found = found || isCall && runs && !f.onlyReads(call)
	})
	return found
}
