package expr

import (
	"math"
	"math/big"
	"slices"

	"github.com/simformats/simformats/internal/textio"
)

// A Value is a Python value: a bool, *big.Int, float64 or string, or one of
// this package's own types for None, sequences, arrays, modules and functions.
type Value any

type none struct{}

// A list is a Python list or tuple. Values are never changed once made.
type list struct {
	items  []Value
	tuple  bool
	size   int // counting nested values as often as they occur
	height int
	nested bool // it holds something that can be changed in place
}

// A module is the dotted name of a module.
type module string

// A slice has its start, stop and step, each of which may be nil.
type slice [3]Value

// Int returns a Python integer.
func Int(n int64) Value { return big.NewInt(n) }

// Vector returns the items as a NumPy array, or as a list if they are not all
// numbers. An item that is nil is unknown, and fails whatever uses it.
func Vector(items []Value) Value {
	a := &array{shape: []int{len(items)}, data: make([]float64, len(items))}
	for i, item := range items {
		switch item.(type) {
		case bool, *big.Int, float64:
			var kind dtype
			if try(func() { a.data[i], kind = element(item) }) == nil {
				a.kind = max(a.kind, kind)
				continue
			}
		}
		return &list{items: items, size: len(items), height: 1}
	}
	return a
}

func size(v Value) int {
	switch v := v.(type) {
	case *big.Int:
		return max(1, v.BitLen()-63)
	case string:
		return max(1, len(v))
	case *list:
		return v.size
	case *array:
		return max(1, cells(v.shape))
	}
	return 1
}

func isMutable(v Value) bool {
	switch v := v.(type) {
	case *list:
		return !v.tuple || v.nested
	case *array:
		return len(v.shape) > 0
	case *function:
		return isMutable(v.receiver) // a method sees later changes to its array
	}
	return false
}

func describe(v Value) string {
	switch v := v.(type) {
	case nil:
		return "an element that was not recorded"
	case none:
		return "None"
	case bool:
		return "a Boolean"
	case *big.Int:
		return "an integer"
	case float64:
		return "a float"
	case string:
		return "a string"
	case *list:
		if v.tuple {
			return "a tuple"
		}
		return "a list"
	case *array:
		return "an array"
	case module:
		return "a module"
	case slice:
		return "a slice"
	}
	return "a function"
}

// plain turns a NumPy scalar into the Python value that it stands for.
func plain(v Value) Value {
	if a, ok := v.(*array); ok && len(a.shape) == 0 {
		return a.kind.value(a.data[0])
	}
	return v
}

// asInt returns v as an integer, if it is one or a bool.
func asInt(v Value) (*big.Int, bool) {
	switch v := v.(type) {
	case bool:
		return big.NewInt(int64(boolFloat(v))), true
	case *big.Int:
		return v, true
	}
	return nil, false
}

func isNumber(v Value) bool {
	switch v.(type) {
	case bool, *big.Int, float64:
		return true
	}
	return false
}

func boolFloat(b bool) float64 {
	if b {
		return 1
	}
	return 0
}

func toFloat(v Value) float64 {
	switch v := plain(v).(type) {
	case float64:
		return v
	case bool:
		return boolFloat(v)
	case *big.Int:
		if f, _ := v.Float64(); !math.IsInf(f, 0) {
			return f
		}
		panic(failf("an integer is too large for a float"))
	}
	panic(failf("%s stands where a number is due", describe(v)))
}

// toIndex returns an integer that counts or picks things, clamped to a size
// that is past every limit and cannot overflow.
func toIndex(v Value) int {
	n, ok := asInt(plain(v))
	if !ok {
		panic(failf("%s stands where an integer is due", describe(plain(v))))
	}
	if n.BitLen() > 30 {
		return n.Sign() << 30
	}
	return int(n.Int64())
}

func truncate(f float64) *big.Int {
	if !textio.IsFinite(f) {
		panic(failf("%v cannot become an integer", f))
	}
	n, _ := big.NewFloat(f).Int(nil)
	return n
}

func (e *Evaluator) newList(items []Value, tuple bool) *list {
	l := &list{items: items, tuple: tuple, height: 1}
	for _, item := range items {
		l.size += size(item)
		e.checkSize(float64(l.size))
		l.nested = l.nested || isMutable(item)
		if inner, ok := item.(*list); ok {
			l.height = max(l.height, inner.height+1)
		}
	}
	if l.height > e.maxDepth {
		panic(limitf("a value is nested deeper than the limit of %d (Limits.ExpressionDepth)",
			e.maxDepth))
	}
	l.size = max(l.size, 1)
	e.spend(len(items))
	return l
}

// items returns what iterating over v gives.
func (e *Evaluator) items(v Value) []Value {
	e.spend(size(v))

	var items []Value
	switch v := v.(type) {
	case *list:
		if slices.Contains(v.items, nil) {
			panic(failf("it uses %s", describe(nil)))
		}
		return v.items
	case string:
		for _, r := range v {
			items = append(items, string(r))
		}
		return items
	case *array:
		if len(v.shape) > 0 {
			e.spend(3 * v.shape[0])
			for i := range v.shape[0] {
				items = append(items, v.row(i))
			}
			return items
		}
	}
	panic(failf("%s has no elements", describe(plain(v))))
}

// export returns v as nil, bool, int64, *big.Int, float64, string or []any.
func export(v Value) any {
	switch v := plain(v).(type) {
	case none:
		return nil
	case bool, float64, string:
		return v
	case *big.Int:
		if v.IsInt64() {
			return v.Int64()
		}
		return v
	case *list:
		items := make([]any, len(v.items))
		for i, item := range v.items {
			items[i] = export(item)
		}
		return items
	case *array:
		items := make([]any, v.shape[0])
		for i := range items {
			items[i] = export(v.row(i))
		}
		return items
	}
	panic(failf("it is %s", describe(v)))
}
