package expr

import (
	"iter"
	"maps"
	"math"
	"slices"
	"strings"
	"sync"

	"github.com/simformats/simformats/internal/python"
)

// functionCost is the work of a transcendental function, in elements built.
const functionCost = 3

type body func(e *Evaluator, args []Value) Value

// A function is pure. Its body gets nil for an optional argument not given.
type function struct {
	name     string
	params   []string // nil for any number of positional ones
	required int
	byName   int // how many of the last parameters take only a keyword
	receiver Value
	body     body
}

// A table maps dotted names to constants, modules and functions.
type table map[string]Value

// define adds a function under each of names. In params, "?" ends the required
// ones, "*" starts those that need their keyword, and "..." stands for any number.
func (t table) define(prefix, names, params string, b body) {
	f := function{body: b}
	if params != "..." {
		required, optional, _ := strings.Cut(params, "?")
		optional, byName, _ := strings.Cut(optional, "*")
		f.required = len(strings.Fields(required))
		f.byName = len(strings.Fields(byName))
		f.params = strings.Fields(required + " " + optional + " " + byName)
	}
	for name := range strings.FieldsSeq(names) {
		f.name = name
		t[prefix+name] = new(f)
	}
}

func (f *function) call(e *Evaluator, given []Value, keywords []string) Value {
	if f.receiver != nil {
		given = slices.Concat([]Value{f.receiver}, given)
		keywords = slices.Concat([]string{""}, keywords)
	}

	// Each argument goes to its parameter's place. An optional one that is not given stays nil.
	args := make([]Value, len(f.params))
	if f.params == nil {
		args = make([]Value, len(given))
	}
	for i, v := range given {
		place, places := i, len(args)-f.byName
		if keywords[i] != "" {
			place, places = slices.Index(f.params, keywords[i]), len(args)
		}
		if place < 0 || place >= places || args[place] != nil {
			panic(failf("%s is not evaluated with these arguments", f.name))
		}
		args[place] = v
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
		t := table{
			"numpy.linalg":      module("numpy.linalg"),
			"numpy.euler_gamma": 0.5772156649015329,
			"math.tau":          2 * math.Pi,
		}
		ofBoth := map[string]float64{
			"pi": math.Pi, "e": math.E, "inf": math.Inf(1), "nan": math.NaN(),
		}
		for name, value := range ofBoth {
			t["math."+name] = value
			t["numpy."+name] = value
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
	case "log":
		return &function{name: name, params: []string{"x", "base"}, required: 1, body: eitherLog}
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
	finder := nameFinder{isVariable: isVariable, unknown: map[string]bool{}}
	finder.walk(x.Root)
	return slices.Values(slices.Sorted(maps.Keys(finder.unknown)))
}

type nameFinder struct {
	isVariable func(string) bool
	unknown    map[string]bool
}

// walk returns the dotted name of n and its value, if n names something of the library.
// The value is nil for a name that is not known.
func (f nameFinder) walk(n python.Node) (name string, v Value) {
	switch n := n.(type) {
	case *python.Ident:
		if !n.Binding.IsBound && !f.isVariable(n.Name) {
			name, v = n.Name, unprefixed(n.Name)
		}
	case *python.DotExpr:
		name, v = f.attribute(n)
	default:
		python.Children(n, func(child python.Node) { f.walk(child) })
	}

	if name != "" && v == nil {
		f.unknown[name] = true
	}
	return name, v
}

func (f nameFinder) attribute(n *python.DotExpr) (name string, v Value) {
	ownerName, owner := f.walk(n.X)
	if m, isModule := owner.(module); isModule {
		return ownerName + "." + n.Name, library()[string(m)+"."+n.Name]
	}

	isReported := ownerName != "" && owner == nil
	isArrayMember := arrayMethods[n.Name] || n.Name == "T" || n.Name == "size" || n.Name == "shape"
	if isReported || isArrayMember {
		return "", nil
	}
	return "." + n.Name, nil
}

// eitherLog is NumPy's logarithm, which takes arrays, or with a base that of math.
func eitherLog(e *Evaluator, args []Value) Value {
	name := "math.log"
	if args[1] == nil {
		name = "numpy.log"
	}
	return library()[name].(*function).body(e, args)
}
