package expr

import (
	"math"
	"slices"
	"strings"

	"github.com/simformats/simformats"
	"github.com/simformats/simformats/internal/python"
)

// workFactor times the size limit is what all the expressions of one Evaluator
// may build and read, beyond an allowance for their own length. It stops many
// values that are each just within the limit.
const workFactor = 10

// An Evaluator evaluates expressions within limits. It is not safe for
// concurrent use.
type Evaluator struct {
	maxSize, maxDepth int
	work              int64 // that is left
	assertion         bool  // lists of numbers are vectors, and a vector of comparisons has a truth
	isInCode          bool  // a name may get the value, and change it later
	lookUp            func(name string) Value

	// inexact says that the present expression has used a result whose last bits depend
	// on the machine or on the version of Python, as those of a dot product do.
	inexact bool
}

// NewEvaluator returns an evaluator with the given limits.
func NewEvaluator(limits simformats.Limits) *Evaluator {
	size := min(limits.ValueSize, 1<<29)
	return &Evaluator{
		maxSize:  size,
		maxDepth: limits.ExpressionDepth,
		work:     workFactor * int64(size),
	}
}

// Holds evaluates an assertion. Where variable gives nil, a name is a function
// or constant of Python, NumPy or math, which need no prefix.
func (e *Evaluator) Holds(x *Expr, variable func(name string) Value) (holds bool, err *Error) {
	e.assertion = true
	e.lookUp = func(name string) Value {
		if v := variable(name); v != nil {
			// A long vector earns the work that looking at it takes.
			e.work += 64 * int64(size(v))
			return v
		}
		if v := unprefixed(name); v != nil {
			return v
		}
		panic(failf("%s is not defined", name))
	}
	err = try(func() {
		v := e.run(x.Root, x.Tokens)
		if !isArray(v) && !isNumber(v) {
			panic(failf("it gives %s, not true or false", describe(v)))
		}
		holds = e.truth(v)
	})
	return holds, err
}

// workPerToken is what an expression adds to the work that is allowed, so that a
// model may have any number of small ones.
const workPerToken = 256

func (e *Evaluator) run(x python.Expr, tokens int) Value {
	e.work = max(e.work, 0) + workPerToken*int64(tokens)
	e.inexact = false
	return e.eval(x)
}

// runPart evaluates a part of a statement. A node has about two tokens.
func (e *Evaluator) runPart(x python.Expr) Value {
	nodes := 0
	python.Walk(x, func(python.Node) bool {
		nodes++
		return true
	})
	return e.run(x, 2*nodes)
}

// checkApart unwinds if the last bits of an inexact result could decide between two outcomes.
func (e *Evaluator) checkApart(x, y float64) {
	const slack = 1e-14
	if e.inexact && !e.assertion && math.Abs(x-y) <= slack*max(math.Abs(x), math.Abs(y), 1) {
		panic(failf("it depends on the last bits of a result, which differ between machines"))
	}
}

// cutting returns a function that rounds, with a check that its argument is not on an edge.
func (e *Evaluator) cutting(round func(float64) float64) func(float64) float64 {
	return func(x float64) float64 {
		e.checkApart(2*x, math.Round(2*x))
		return round(x)
	}
}

func (e *Evaluator) checkSize(n float64) {
	if n > float64(e.maxSize) {
		panic(limitf("a value is larger than the limit of %d (Limits.ValueSize)", e.maxSize))
	}
}

func (e *Evaluator) spend(n int) {
	e.work -= int64(n)
	if e.work < 0 {
		panic(limitf("the values together are larger than %d times "+
			"the limit of %d (Limits.ValueSize)", workFactor, e.maxSize))
	}
}

// reserve checks and counts a value of size n before it is built.
func (e *Evaluator) reserve(n float64) {
	e.checkSize(n)
	e.spend(int(max(n, 0)))
}

// refusal returns nil unless a node is of a kind that is never evaluated.
func refusal(x python.Expr) *Error {
	if what := unsupported(x); what != "" {
		return failf("it holds %s", what)
	}
	return nil
}

func (e *Evaluator) eval(x python.Expr) Value {
	if err := refusal(x); err != nil {
		panic(err)
	}

	switch x := x.(type) {
	case *python.Literal:
		return orDefault(x.Value, none{})
	case *python.Ident:
		return e.lookUp(x.Name)
	case *python.UnaryExpr:
		return e.unary(x.Op, e.eval(x.X))
	case *python.BinaryExpr:
		v := e.eval(x.X)
		for _, next := range x.Rest {
			v = e.binary(next.Op, v, e.eval(next.Y))
		}
		return v
	case *python.CompareExpr:
		return e.comparisons(x)
	case *python.LogicExpr:
		return e.logic(x)
	case *python.CondExpr:
		if e.truth(e.eval(x.Cond)) {
			return e.eval(x.True)
		}
		return e.eval(x.False)
	case *python.ListExpr:
		return e.list(x)
	case *python.TupleExpr:
		return e.newList(e.evalAll(x.Items...), true)
	case *python.DotExpr:
		return e.attribute(e.eval(x.X), x.Name)
	case *python.IndexExpr:
		return e.index(e.eval(x.X), e.eval(x.Index))
	case *python.SliceExpr:
		return slice(e.evalAll(x.Low, x.High, x.Step))
	case *python.CallExpr:
		return e.call(x)
	}
	panic(failf("it is not evaluated"))
}

func (e *Evaluator) call(x *python.CallExpr) Value {
	callee := e.eval(x.Func)
	f, ok := callee.(*function)
	if !ok {
		panic(failf("%s cannot be called", describe(callee)))
	}

	values := make([]Value, len(x.Args))
	keywords := make([]string, len(x.Args))
	for i, arg := range x.Args {
		values[i] = e.eval(arg.Value)
		keywords[i] = arg.Keyword
	}
	return f.call(e, values, keywords)
}

// logic evaluates a chain of "and", or of "or". Its value is the operand that decides.
func (e *Evaluator) logic(x *python.LogicExpr) Value {
	v := e.eval(x.X)
	for _, next := range x.Rest {
		isDecided := e.truth(v) == (next.Op == "or")
		if isDecided {
			break
		}
		v = e.eval(next.Y)
	}
	return v
}

func (e *Evaluator) list(x *python.ListExpr) Value {
	l := e.newList(e.evalAll(x.Items...), false)

	// In an assertion, a list of numbers is a vector: [1, 2] * 2 is [2, 4].
	isOther := func(v Value) bool { return !isNumber(plain(v)) }
	if e.assertion && !slices.ContainsFunc(l.items, isOther) {
		return e.toArray(l)
	}
	return l
}

// evalAll gives nil for an expression that is not there.
func (e *Evaluator) evalAll(exprs ...python.Expr) []Value {
	values := make([]Value, len(exprs))
	for i, x := range exprs {
		if x != nil {
			values[i] = e.eval(x)
		}
	}
	return values
}

func (e *Evaluator) comparisons(x *python.CompareExpr) Value {
	var result Value
	left := e.eval(x.X)
	for i, next := range x.Rest {
		// A chain stops at the first comparison that fails.
		if i > 0 && !e.truth(result) {
			break
		}

		right := e.eval(next.Y)
		result = e.compare(next.Op, left, right)
		left = right
	}
	return result
}

func (e *Evaluator) truth(v Value) bool {
	switch v := v.(type) {
	case bool:
		return v
	case none:
		return false
	case string:
		return v != ""
	case *list:
		return len(v.items) > 0
	case *array:
		// Python refuses the truth of an array. An assertion takes a comparison of arrays to
		// hold if it does for all elements, or with != if it does for any.
		if len(v.data) != 1 && (!e.assertion || v.kind != boolType || len(v.data) == 0) {
			panic(failf("an array is neither true nor false; compare it, or use all or any"))
		}
		if v.differs {
			return slices.Contains(v.data, 1)
		}
		return !slices.Contains(v.data, 0)
	}
	return toFloat(v) != 0
}

func (e *Evaluator) attribute(v Value, name string) Value {
	switch v := v.(type) {
	case module:
		if member := library()[string(v)+"."+name]; member != nil {
			return member
		}
		if name == "random" || strings.HasSuffix(string(v), "random") {
			panic(failf("it is random"))
		}
		panic(failf("%s.%s is not a known constant or pure function", v, name))
	case *array:
		if member := e.arrayMember(v, name); member != nil {
			return member
		}
	}
	panic(failf("the attribute %s of %s is not known", name, describe(v)))
}
