package expr

import (
	"math"
	"slices"
)

// defineReductions defines NumPy's functions that make one number of an array.
func (t table) defineReductions() {
	define := func(names string, reduce func(e *Evaluator, a *array) Value) {
		t.define("numpy.", names, "a", func(e *Evaluator, args []Value) Value {
			a := e.toArray(args[0])
			e.spend(len(a.data))
			return reduce(e, a)
		})
	}

	define("sum", func(e *Evaluator, a *array) Value {
		return scalar(max(a.kind, intType), e.sum(a))
	})
	define("mean", func(e *Evaluator, a *array) Value {
		return scalar(floatType, e.sum(a)/float64(len(a.data)))
	})
	define("var", func(e *Evaluator, a *array) Value { return scalar(floatType, e.variance(a)) })
	define("std", func(e *Evaluator, a *array) Value {
		return scalar(floatType, math.Sqrt(e.variance(a)))
	})
	define("prod", func(e *Evaluator, a *array) Value {
		e.noteOrder(a)
		return scalar(max(a.kind, intType), a.fold(1, floatOperator("*")))
	})

	define("min amin", func(_ *Evaluator, a *array) Value {
		return scalar(a.kind, a.fold(a.first(), smaller))
	})
	define("max amax", func(_ *Evaluator, a *array) Value {
		return scalar(a.kind, a.fold(a.first(), larger))
	})

	isTrue := func(x float64) bool { return x != 0 }
	define("all", func(_ *Evaluator, a *array) Value {
		return scalar(boolType, boolFloat(!slices.Contains(a.data, 0)))
	})
	define("any", func(_ *Evaluator, a *array) Value {
		return scalar(boolType, boolFloat(slices.ContainsFunc(a.data, isTrue)))
	})

	define("linalg.norm", func(e *Evaluator, a *array) Value {
		flat := &array{shape: []int{len(a.data)}, kind: floatType, data: a.data}
		return scalar(floatType, math.Sqrt(e.dot(flat, flat).data[0]))
	})
}

func (a *array) first() float64 { return a.data[position(Int(0), len(a.data))] }

func (a *array) fold(total float64, f func(total, x float64) float64) float64 {
	for _, x := range a.data {
		total = f(total, x)
		if a.kind == intType && !(math.Abs(total) < maxExact) {
			panic(failf("a NumPy integer is too large"))
		}
	}
	return total
}

// hasKnownOrder is for a reduction. NumPy goes through a matrix in the order of its
// memory, which a transpose changes, and may cut a long vector into pieces.
func (a *array) hasKnownOrder() bool {
	const bufferSize = 8192
	return len(a.shape) <= 1 && len(a.data) <= bufferSize
}

func (e *Evaluator) noteOrder(a *array) {
	if a.kind == floatType && !a.hasKnownOrder() {
		e.inexact = true
	}
}

func (e *Evaluator) sum(a *array) float64 {
	if a.kind != floatType {
		return a.fold(0, floatOperator("+"))
	}
	e.noteOrder(a)
	total := pairwiseSum(a.data)
	if !a.hasKnownOrder() {
		e.checkCancellation(roundingOf(a.data), total)
	}
	return total
}

func magnitudeOf(terms []float64) float64 {
	magnitude := 0.0
	for _, x := range terms {
		magnitude += math.Abs(x)
	}
	return magnitude
}

// roundingOf returns about how far the order of the terms can move their sum. That is 0 if
// they are all multiples of a unit that no partial sum can lose, as small whole numbers are.
func roundingOf(terms []float64) float64 {
	_, exponent := math.Frexp(magnitudeOf(terms))
	unit := math.Ldexp(1, exponent-53)
	for _, x := range terms {
		if hasFraction(x / unit) {
			return unit
		}
	}
	return 0
}

// checkCancellation unwinds if terms cancel so far that rounding shows in the result, as
// it does in 1e16 + 0.5 - 1e16.
func (e *Evaluator) checkCancellation(rounding, result float64) {
	const tolerance = 1e-12
	if rounding > tolerance*math.Abs(result) && !e.assertion {
		panic(failf("the terms of a sum cancel, so the result depends on NumPy's order of adding"))
	}
}

func (e *Evaluator) variance(a *array) float64 {
	a = e.convert(a, floatType)
	count := float64(len(a.data))
	mean := e.sum(a) / count
	squares := e.mapArray(a, floatType, func(x float64) float64 { return square(x - mean) })
	return e.sum(squares) / count
}

// pairwiseSum adds in NumPy's order, which makes ten times 0.1 exactly 1.
func pairwiseSum(values []float64) float64 {
	const lanes, largestBlock = 8, 128
	if len(values) > largestBlock {
		half := len(values) / 2
		half -= half % lanes
		return pairwiseSum(values[:half]) + pairwiseSum(values[half:])
	}

	var lane [lanes]float64
	inLanes := len(values) - len(values)%lanes
	for i, x := range values[:inLanes] {
		lane[i%lanes] += x
	}

	low := (lane[0] + lane[1]) + (lane[2] + lane[3])
	high := (lane[4] + lane[5]) + (lane[6] + lane[7])
	total := low + high
	for _, x := range values[inLanes:] {
		total += x
	}
	return total
}
