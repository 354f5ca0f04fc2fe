package expr

import (
	"math"
	"slices"
	"sort"

	"github.com/simformats/simformats/internal/textio"
)

// defineSequences defines NumPy's functions that go along an array.
func (t table) defineSequences() {
	t.define("numpy.", "interp", "x xp fp ? left right", interp)
	t.define("numpy.", "where", "condition x y", where)
	t.define("numpy.", "cumsum", "a", cumulativeSum)
	t.define("numpy.", "diff", "a ? n", differences)
	t.define("numpy.", "polyval", "p x", polynomialValue)
}

// vector refuses an array that has not exactly one axis.
func (e *Evaluator) vector(v Value) *array {
	a := e.toArray(v)
	if len(a.shape) != 1 {
		panic(failf("an array of the shape %v stands where a vector is due", a.shape))
	}
	return a
}

func interp(e *Evaluator, args []Value) Value {
	xs, ys := e.vector(args[1]).data, e.vector(args[2]).data
	if len(xs) == 0 || len(xs) != len(ys) {
		panic(failf("interp needs as many values as points, and at least one"))
	}

	// NumPy checks neither, and its answer then depends on the order of its search.
	e.spend(len(xs))
	for i, x := range xs {
		if !textio.IsFinite(x) || !textio.IsFinite(ys[i]) || i > 0 && x < xs[i-1] {
			panic(failf("interp is evaluated only for finite points in rising order"))
		}
	}

	last := len(xs) - 1
	left, right := toFloat(orDefault(args[3], ys[0])), toFloat(orDefault(args[4], ys[last]))
	points := e.toArray(args[0])
	e.spend(functionCost * len(points.data))

	return e.mapArray(points, floatType, func(x float64) float64 {
		i := sort.Search(len(xs), func(i int) bool { return xs[i] > finite(x) }) - 1
		if i >= 0 {
			e.checkApart(x, xs[i])
		}
		switch {
		case i < 0:
			return left
		case x > xs[last]:
			return right
		case x == xs[i]:
			return ys[i]
		}

		// The conversion keeps the compiler from fusing the product with the sum.
		slope := (ys[i+1] - ys[i]) / (xs[i+1] - xs[i])
		return finite(float64(slope*(x-xs[i])) + ys[i])
	})
}

func where(e *Evaluator, args []Value) Value {
	condition, chosen, other := e.toArray(args[0]), e.toArray(args[1]), e.toArray(args[2])

	// Two rounds of broadcasting give the shape.
	first := func(x, _ float64) float64 { return x }
	out := e.zip(e.zip(condition, chosen, floatType, first), other, floatType, first)
	out.kind = max(chosen.kind, other.kind)

	for i, holds := range out.data {
		if holds != 0 {
			out.data[i] = chosen.broadcast(out.shape, i)
		} else {
			out.data[i] = other.broadcast(out.shape, i)
		}
	}

	// Of three numbers NumPy makes an array without axes, which can be changed in place.
	// It is taken for a scalar only where that cannot be told apart.
	if len(out.shape) == 0 && e.isInCode {
		panic(failf("an array without axes is not evaluated"))
	}
	return out
}

func cumulativeSum(e *Evaluator, args []Value) Value {
	a := e.toArray(args[0])
	out := e.newArray(max(a.kind, intType), len(a.data))
	for i, x := range a.data {
		if i > 0 {
			x += out.data[i-1]
		}
		out.data[i] = x
	}
	return out.checked()
}

// differences goes along the last axis.
func differences(e *Evaluator, args []Value) Value {
	a, times := e.withAxes(args[0]), toIndex(orDefault(args[1], Int(1)))
	if times < 1 || a.kind == boolType {
		panic(failf("this difference is not evaluated"))
	}

	for ; times > 0 && a.axisFromEnd(1) > 0; times-- {
		shape := slices.Clone(a.shape)
		shape[len(shape)-1]--
		out := e.newArray(a.kind, shape...)
		for i := range out.data {
			// Each row before this one has one element more in a.
			from := i + i/out.axisFromEnd(1)
			out.data[i] = a.data[from+1] - a.data[from]
		}
		a = out.checked()
	}
	return a
}

// polynomialValue is Horner's scheme, in NumPy's order.
func polynomialValue(e *Evaluator, args []Value) Value {
	coefficients, x := e.vector(args[0]), e.toArray(args[1])
	if len(coefficients.data) == 0 || x.kind == boolType {
		panic(failf("this polynomial is not evaluated"))
	}

	y := e.newArray(x.kind, x.shape...)
	for i := range coefficients.data {
		y = e.binaryArray("+", e.binaryArray("*", y, x), coefficients.row(i))
	}
	return y
}

// defineStacking defines NumPy's functions that join arrays.
func (t table) defineStacking() {
	define := func(names, params string, b body) { t.define("numpy.", names, params, b) }

	define("concatenate", "arrays ? axis", func(e *Evaluator, args []Value) Value {
		parts := e.parts(args[0], slices.Clone)
		return e.concatenate(parts, axisOf(args[1], len(parts[0].shape)))
	})
	define("stack", "arrays ? axis", func(e *Evaluator, args []Value) Value {
		parts := e.parts(args[0], func(shape []int) []int {
			return slices.Insert(slices.Clone(shape), axisOf(args[1], len(shape)+1), 1)
		})
		return e.concatenate(parts, axisOf(args[1], len(parts[0].shape)))
	})
	define("vstack", "tup", func(e *Evaluator, args []Value) Value {
		return e.concatenate(e.parts(args[0], withLeadingAxes(2)), 0)
	})
	define("hstack", "tup", func(e *Evaluator, args []Value) Value {
		parts := e.parts(args[0], withLeadingAxes(1))
		return e.concatenate(parts, min(len(parts[0].shape)-1, 1))
	})
	define("column_stack", "tup", func(e *Evaluator, args []Value) Value {
		return e.concatenate(e.parts(args[0], asColumn), 1)
	})
}

// axisOf returns an axis argument, which is 0 by default and may count from the end.
func axisOf(v Value, axes int) int {
	return position(Int(int64(axisLength(orDefault(v, Int(0))))), axes)
}

// withLeadingAxes returns a function that gives a shape at least so many axes.
func withLeadingAxes(count int) func([]int) []int {
	return func(shape []int) []int {
		return append(slices.Repeat([]int{1}, max(count-len(shape), 0)), shape...)
	}
}

func asColumn(shape []int) []int {
	if len(shape) >= 2 {
		return shape
	}
	return append(withLeadingAxes(1)(shape), 1)
}

// parts returns the arrays in a sequence, each with the shape that reshape makes of its own.
func (e *Evaluator) parts(sequence Value, reshape func([]int) []int) []*array {
	var parts []*array
	for _, item := range e.items(sequence) {
		a := e.toArray(item)
		parts = append(parts, &array{shape: reshape(a.shape), kind: a.kind, data: a.data})
	}
	if parts == nil {
		panic(failf("there are no arrays to join"))
	}
	return parts
}

func (e *Evaluator) concatenate(parts []*array, axis int) *array {
	first := parts[0].shape
	kind, length := boolType, 0.0
	for _, part := range parts {
		fits := len(part.shape) == len(first) &&
			slices.Equal(part.shape[:axis], first[:axis]) &&
			slices.Equal(part.shape[axis+1:], first[axis+1:])
		if !fits {
			panic(failf("arrays of the shapes %v and %v cannot be joined", first, part.shape))
		}
		kind = max(kind, part.kind)
		length += float64(part.shape[axis])
	}

	shape := slices.Clone(first)
	shape[axis] = int(math.Min(length, math.MaxInt32))
	out := e.newArray(kind, shape...)

	// For each index of the axes before this one, each part gives a run of its elements.
	runs := cells(shape[:axis])
	e.reserve(float64(runs) * float64(len(parts)))
	out.data = out.data[:0]
	for run := range runs {
		for _, part := range parts {
			n := len(part.data) / runs
			out.data = append(out.data, part.data[run*n:(run+1)*n]...)
		}
	}
	return out
}
