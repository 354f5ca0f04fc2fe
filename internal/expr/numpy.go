package expr

import (
	"math"
	"slices"

	"github.com/simformats/simformats/internal/textio"
)

func (t table) defineNumPy() {
	t.defineConstructors()
	t.defineElementwise()
	t.defineReductions()
	t.defineSequences()
	t.defineStacking()
	t.defineLinearAlgebra()

	t.define("numpy.", "dot", "a b", func(e *Evaluator, args []Value) Value {
		return e.dot(e.toArray(args[0]), e.toArray(args[1]))
	})
	t.define("numpy.", "cross", "a b", cross)
}

func (t table) defineConstructors() {
	define := func(names, params string, b body) { t.define("numpy.", names, params, b) }

	define("array asarray", "object ? dtype", func(e *Evaluator, args []Value) Value {
		return e.cast(e.withAxes(args[0]), args[1])
	})
	define("copy", "a", func(e *Evaluator, args []Value) Value { return e.withAxes(args[0]) })
	define("float64 double", "x", func(e *Evaluator, args []Value) Value {
		a := e.toArray(args[0])
		if len(a.shape) > 0 && len(a.data) == 1 {
			panic(failf("whether this stays an array depends on the version of NumPy"))
		}
		return e.convert(a, floatType)
	})
	define("int64", "x", func(e *Evaluator, args []Value) Value {
		return e.convert(e.toArray(args[0]), intType)
	})

	define("zeros", "shape ? dtype", func(e *Evaluator, args []Value) Value {
		return e.cast(e.full(args[0], 0.0), args[1])
	})
	define("ones", "shape ? dtype", func(e *Evaluator, args []Value) Value {
		return e.cast(e.full(args[0], 1.0), args[1])
	})
	define("full", "shape fill_value", func(e *Evaluator, args []Value) Value {
		return e.full(args[0], args[1])
	})

	define("eye identity", "N", func(e *Evaluator, args []Value) Value {
		return e.diagonal(e.full(Int(int64(axisLength(args[0]))), 1.0))
	})
	define("diag", "v", func(e *Evaluator, args []Value) Value {
		return e.diagonal(e.toArray(args[0]))
	})
	define("transpose", "a", func(e *Evaluator, args []Value) Value {
		return e.transpose(e.toArray(args[0]))
	})

	define("arange", "first ? second step", arange)
	define("linspace", "start stop ? num endpoint", linspace)
	define("logspace", "start stop ? num endpoint base", func(e *Evaluator, args []Value) Value {
		return e.binaryArray("**", toFloat(orDefault(args[4], 10.0)), linspace(e, args))
	})
}

// withAxes refuses an array that would pass for a scalar, and yet can be changed in place.
func (e *Evaluator) withAxes(v Value) *array {
	a := e.toArray(v)
	if len(a.shape) == 0 {
		panic(failf("an array without axes is not evaluated"))
	}
	return a
}

var operatorFunctions = map[string]string{
	"add": "+", "subtract": "-", "multiply": "*", "power": "**",
	"divide true_divide": "/", "floor_divide": "//", "mod remainder": "%",
}

func (t table) defineElementwise() {
	define := func(names, params string, b body) { t.define("numpy.", names, params, b) }

	for names, op := range operatorFunctions {
		define(names, "x y", func(e *Evaluator, args []Value) Value {
			return e.binaryArray(op, e.toArray(args[0]), e.toArray(args[1]))
		})
	}

	define("abs absolute", "x", func(e *Evaluator, args []Value) Value {
		a := e.toArray(args[0])
		return e.mapArray(a, a.kind, math.Abs)
	})
	for name, f := range map[string]func(float64) float64{"square": square, "sign": sign} {
		define(name, "x", func(e *Evaluator, args []Value) Value {
			a := e.toArray(args[0])
			if a.kind == boolType {
				panic(failf("%s of a Boolean is not evaluated", name))
			}
			return e.mapArray(a, a.kind, f)
		})
	}

	define("minimum", "x y", func(e *Evaluator, args []Value) Value {
		return e.pairwise(args[0], args[1], smaller)
	})
	define("maximum", "x y", func(e *Evaluator, args []Value) Value {
		return e.pairwise(args[0], args[1], larger)
	})
	define("clip", "a a_min a_max", func(e *Evaluator, args []Value) Value {
		for _, bound := range args[1:] {
			if slices.ContainsFunc(e.toArray(bound).data, math.IsNaN) {
				panic(failf("what a bound of NaN does depends on the version of NumPy"))
			}
		}
		return e.pairwise(e.pairwise(args[0], args[1], larger), args[2], smaller)
	})
	define("round around", "a ? decimals", roundArray)

	define("isclose", "a b ? rtol atol", func(e *Evaluator, args []Value) Value {
		return isClose(e, args)
	})
	define("allclose", "a b ? rtol atol", func(e *Evaluator, args []Value) Value {
		return !slices.Contains(isClose(e, args).data, 0)
	})
}

func (e *Evaluator) pairwise(x, y Value, f func(x, y float64) float64) *array {
	a, b := e.toArray(x), e.toArray(y)
	return e.zip(a, b, max(a.kind, b.kind), f)
}

func square(x float64) float64 { return x * x }

func sign(x float64) float64 {
	switch {
	case x == 0:
		return 0
	case math.IsNaN(x):
		return x
	}
	return math.Copysign(1, x)
}

func smaller(x, y float64) float64 { return min(x, y) }
func larger(x, y float64) float64  { return max(x, y) }

// cast applies a dtype argument, which may be missing.
func (e *Evaluator) cast(a *array, dtype Value) *array {
	name, _ := dtype.(string)
	if f, ok := dtype.(*function); ok {
		name = f.name
	}
	switch {
	case dtype == nil:
		return a
	case name == "float" || name == "float64" || name == "double":
		return e.convert(a, floatType)
	case name == "int" || name == "int64":
		return e.convert(a, intType)
	}
	panic(failf("only the dtypes float and int are evaluated"))
}

func (e *Evaluator) convert(a *array, kind dtype) *array {
	if kind == intType && a.kind == floatType {
		return e.mapArray(a, kind, e.cutting(math.Trunc))
	}
	return &array{shape: a.shape, kind: kind, data: a.data}
}

func (e *Evaluator) full(shape, fill Value) *array {
	lengths := []Value{shape}
	if l, ok := shape.(*list); ok {
		lengths = l.items
	}
	if len(lengths) == 0 {
		panic(failf("an array without axes is not evaluated"))
	}
	axes := make([]int, len(lengths))
	for i, length := range lengths {
		axes[i] = axisLength(length)
	}
	value, kind := element(plain(fill))
	a := e.newArray(kind, axes...)
	for i := range a.data {
		a.data[i] = value
	}
	return a
}

func axisLength(v Value) int {
	if _, isBool := plain(v).(bool); isBool {
		panic(failf("a Boolean is no length"))
	}
	return toIndex(v)
}

func (e *Evaluator) diagonal(v *array) *array {
	if len(v.shape) != 1 {
		panic(failf("only a vector is put on a diagonal"))
	}
	n := len(v.data)
	out := e.newArray(v.kind, n, n)
	for i, x := range v.data {
		out.data[i*n+i] = x
	}
	return out
}

func arange(e *Evaluator, args []Value) Value {
	if args[1] == nil {
		args[0], args[1] = Int(0), args[0]
	}
	start, startKind := element(plain(args[0]))
	stop, stopKind := element(plain(args[1]))
	step, stepKind := element(plain(orDefault(args[2], Int(1))))
	if startKind == boolType && stopKind == boolType {
		panic(failf("a range of Booleans is not evaluated"))
	}
	n := e.cutting(math.Ceil)(finite((stop - start) / finite(step)))
	e.checkSize(math.Abs(n))
	a := e.newArray(max(intType, startKind, stopKind, stepKind), int(max(n, 0)))
	step = (start + step) - start // NumPy's own rounding
	for i := range a.data {
		a.data[i] = start + float64(float64(i)*step)
	}
	return a.checked()
}

func linspace(e *Evaluator, args []Value) Value {
	start, stop := finite(toFloat(args[0])), finite(toFloat(args[1]))
	n, endpoint := toIndex(orDefault(args[2], Int(50))), e.truth(orDefault(args[3], true))
	a := e.newArray(floatType, n)
	step := (stop - start) / max(float64(n)-boolFloat(endpoint), 1)
	for i := range a.data {
		a.data[i] = float64(float64(i)*step) + start
	}
	if endpoint && n > 1 {
		a.data[n-1] = stop
	}
	return a
}

// roundArray scales, rounds and scales back, so unlike Python's round it takes
// 2.675 to 2.68.
func roundArray(e *Evaluator, args []Value) Value {
	a, digits := e.toArray(args[0]), toIndex(orDefault(args[1], Int(0)))
	if a.kind == boolType || max(digits, -digits) > 22 {
		panic(failf("this rounding is not evaluated"))
	}
	if a.kind == intType && digits >= 0 {
		return a
	}
	scale := math.Pow10(max(digits, -digits))
	round := e.cutting(math.RoundToEven)
	return e.mapArray(a, a.kind, func(x float64) float64 {
		if digits < 0 {
			return round(x/scale) * scale
		}
		return round(x*scale) / scale
	})
}

func isClose(e *Evaluator, args []Value) *array {
	relative := toFloat(orDefault(args[2], 1e-5))
	absolute := toFloat(orDefault(args[3], 1e-8))

	return e.zip(e.toArray(args[0]), e.toArray(args[1]), boolType, func(x, y float64) float64 {
		tolerance := absolute + float64(relative*math.Abs(y))
		return boolFloat(x == y || textio.IsFinite(y) && math.Abs(x-y) <= tolerance)
	})
}

func cross(e *Evaluator, args []Value) Value {
	turned := func(v Value, by int) *array {
		a := e.toArray(v)
		if !slices.Equal(a.shape, []int{3}) {
			panic(failf("a cross product takes vectors of three"))
		}
		return &array{shape: a.shape, kind: a.kind, data: slices.Concat(a.data[by:], a.data[:by])}
	}
	product := func(i, j int) *array {
		return e.binaryArray("*", turned(args[0], i), turned(args[1], j))
	}
	return e.binaryArray("-", product(1, 2), product(2, 1))
}
