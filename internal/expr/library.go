package expr

import (
	"iter"
	"maps"
	"math"
	"slices"
	"strings"
	"sync"
)

// functionCost is the work of a transcendental function, in elements built.
const functionCost = 3

type body func(e *Evaluator, args []Value) Value

// A function is pure. Its body gets nil for an optional argument not given.
type function struct {
	name     string
	params   []string // nil for any number of positional ones
	required int
	receiver Value
	body     body
}

// A table maps dotted names to constants, modules and functions.
type table map[string]Value

// define adds a function under each of names. In params, "?" ends the required
// ones, and "..." stands for any number.
func (t table) define(prefix, names, params string, b body) {
	f := function{body: b}
	if params != "..." {
		required, optional, _ := strings.Cut(params, "?")
		f.required = len(strings.Fields(required))
		f.params = strings.Fields(required + " " + optional)
	}
	for name := range strings.FieldsSeq(names) {
		f.name = name
		t[prefix+name] = new(f)
	}
}

func (f *function) call(e *Evaluator, given []Value, keywords []string) Value {
	if f.receiver != nil {
		given, keywords = slices.Concat([]Value{f.receiver}, given), slices.Concat([]string{""}, keywords)
	}
	args := make([]Value, len(f.params))
	if f.params == nil {
		args = given
	}
	for i, v := range given {
		if keywords[i] != "" {
			i = slices.Index(f.params, keywords[i])
		}
		if i < 0 || i >= len(args) || f.params != nil && args[i] != nil {
			panic(failf("%s is not evaluated with these arguments", f.name))
		}
		args[i] = v
	}
	if len(args) == 0 || slices.Contains(args[:f.required], nil) {
		panic(failf("%s needs more arguments", f.name))
	}
	return f.body(e, args)
}

// orDefault returns v, or fallback if the argument was not given.
func orDefault(v, fallback Value) Value {
	if v == nil {
		return fallback
	}
	return v
}

var (
	libraryOnce  sync.Once
	libraryTable table
)

// library returns all that is known of Python's built-ins, math and NumPy.
func library() table {
	libraryOnce.Do(func() {
		t := table{"numpy.linalg": module("numpy.linalg"), "math.tau": 2 * math.Pi, "numpy.euler_gamma": 0.5772156649015329}
		for name, value := range map[string]float64{"pi": math.Pi, "e": math.E, "inf": math.Inf(1), "nan": math.NaN()} {
			t["math."+name], t["numpy."+name] = value, value
		}
		t.defineBuiltins()
		t.defineMath()
		t.defineNumPy()
		libraryTable = t
	})
	return libraryTable
}

// unprefixed returns what a name means in an assertion, or nil.
func unprefixed(name string) Value {
	switch name {
	case "np", "numpy":
		return module("numpy")
	case "math":
		return module("math")
	case "log": // NumPy's has no base
		return &function{name: name, params: []string{"x", "base"}, required: 1, body: func(e *Evaluator, args []Value) Value {
			if args[1] == nil {
				return library()["numpy.log"].(*function).body(e, args)
			}
			return library()["math.log"].(*function).body(e, args)
		}}
	case "all", "any": // these also take a single comparison
		return library()["numpy."+name]
	}
	for _, prefix := range []string{"", "numpy.", "numpy.linalg.", "math."} {
		if v := library()[prefix+name]; v != nil {
			return v
		}
	}
	return nil
}

// UnknownNames yields each name in an assertion that is neither a variable nor
// a known function or constant, dotted if it is a module's.
func (x *Expr) UnknownNames(isVariable func(string) bool) iter.Seq[string] {
	return func(yield func(string) bool) {
		unknown := map[string]bool{}
		var walk func(n *node) (Value, string)
		walk = func(n *node) (v Value, name string) {
			if n.kind == nameNode && !isVariable(n.text) && !x.locals[n.text] {
				v, name = unprefixed(n.text), n.text
			}
			for _, kid := range n.kids {
				if kid == nil {
					continue
				}
				owner, ownerName := walk(kid)
				if m, ok := owner.(module); ok && n.kind == attributeNode {
					v, name = library()[string(m)+"."+n.text], ownerName+"."+n.text
				} else if n.kind == attributeNode && !arrayMethods[n.text] && !slices.Contains([]string{"T", "size", "shape"}, n.text) && (owner != nil || ownerName == "") {
					name = "." + n.text
				}
			}
			if v == nil && name != "" {
				unknown[name] = true
			}
			return v, name
		}
		walk(x.root)
		slices.Values(slices.Sorted(maps.Keys(unknown)))(yield)
	}
}

// Unsupported names the first construct of the expression that is never
// evaluated, such as a lambda, or returns "".
func (x *Expr) Unsupported() string { return x.root.unsupported() }

func (n *node) unsupported() string {
	if n == nil {
		return ""
	}
	if n.kind == opaqueNode {
		return n.text
	}
	for _, kid := range n.kids {
		if what := kid.unsupported(); what != "" {
			return what
		}
	}
	return ""
}
