package expr

import (
	"cmp"
	"math"
	"math/big"
	"slices"
	"strings"
)

func (e *Evaluator) compare(op string, a, b Value) Value {
	switch op {
	case "is", "is not":
		// Other identities depend on the interpreter's caches.
		if a != Value(none{}) && b != Value(none{}) {
			panic(failf("%q is evaluated only with None", op))
		}
		return (a == b) == (op == "is")
	case "in", "not in":
		return e.contains(b, a) == (op == "in")
	}

	// An array is compared element by element, and gives an array.
	if isArray(a) || isArray(b) {
		result := e.zip(e.toArray(a), e.toArray(b), boolType, func(x, y float64) float64 {
			e.checkApart(x, y)
			return boolFloat(ordered(op, x, y))
		})
		result.differs = op == "!="
		return result
	}

	if isNumber(a) && isNumber(b) {
		return e.compareNumbers(op, a, b)
	}
	switch a := a.(type) {
	case string:
		if b, ok := b.(string); ok {
			e.spend(min(len(a), len(b)))
			return ordered(op, a, b)
		}
	case *list:
		if b, ok := b.(*list); ok && a.tuple == b.tuple {
			return e.compareItems(op, a.items, b.items)
		}
	}

	// Values of different types are unequal, and have no order.
	if op != "==" && op != "!=" || a == nil || b == nil {
		panic(failf("%s does not apply to %s and %s", op, describe(a), describe(b)))
	}
	return (a == b) == (op == "==")
}

// compareItems lets the first pair that differs decide, and then the lengths.
func (e *Evaluator) compareItems(op string, a, b []Value) Value {
	for i := range min(len(a), len(b)) {
		if e.sameItem(a[i], b[i]) {
			continue
		}
		if op == "==" || op == "!=" {
			return op == "!="
		}
		return e.compare(op, a[i], b[i])
	}
	return ordered(op, len(a), len(b))
}

// sameItem compares elements of containers, where Python looks at identity
// first, so that NaN is sometimes equal to itself.
func (e *Evaluator) sameItem(a, b Value) bool {
	e.spend(1)
	if f, ok := plain(a).(float64); ok && math.IsNaN(f) {
		panic(failf("it compares NaN within a sequence"))
	}
	return e.truth(e.compare("==", a, b))
}

func (e *Evaluator) contains(container, item Value) bool {
	if text, ok := container.(string); ok {
		part, ok := item.(string)
		if !ok {
			panic(failf("a string cannot hold %s", describe(item)))
		}
		e.spend(len(text))
		return strings.Contains(text, part)
	}
	if a, ok := container.(*array); ok && len(a.shape) > 0 {
		return slices.Contains(e.compare("==", a, item).(*array).data, 1)
	}
	isItem := func(v Value) bool { return e.sameItem(v, item) }
	return slices.ContainsFunc(e.items(container), isItem)
}

func (e *Evaluator) compareNumbers(op string, a, b Value) bool {
	if size(a)+size(b) == 2 {
		x, y := toFloat(a), toFloat(b)
		e.checkApart(x, y)
		if x != y || math.Abs(x) < maxExact {
			return ordered(op, x, y)
		}
	}
	// An integer that a float cannot hold is compared exactly.
	e.spend(size(a) + size(b))
	var exact [2]*big.Float
	for i, v := range []Value{a, b} {
		if n, ok := asInt(v); ok {
			exact[i] = new(big.Float).SetInt(n)
		} else if f := toFloat(v); math.IsNaN(f) {
			return op == "!="
		} else {
			exact[i] = big.NewFloat(f)
		}
	}
	return ordered(op, exact[0].Cmp(exact[1]), 0)
}

func ordered[T cmp.Ordered](op string, x, y T) bool {
	switch op {
	case "<":
		return x < y
	case "<=":
		return x <= y
	case ">":
		return x > y
	case ">=":
		return x >= y
	case "==":
		return x == y
	}
	return x != y
}
