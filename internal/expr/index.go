package expr

import (
	"slices"
	"strings"
)

func (e *Evaluator) index(v, index Value) Value {
	var items []Value
	switch v := v.(type) {
	case *array:
		// In a[i, j], the index is a tuple with an entry for each axis.
		if l, ok := index.(*list); ok && l.tuple {
			return e.indexArray(v, l.items)
		}
		return e.indexArray(v, []Value{index})
	case *list:
		// Elements that were not recorded matter only if they are picked.
		items = v.items
	default:
		items = e.items(v)
	}
	s, isSlice := index.(slice)
	if !isSlice {
		i := position(index, len(items))
		if items[i] == nil {
			panic(failf("element %d was not recorded", i))
		}
		return items[i]
	}

	// A slice has the type of what it is taken from: a list, a tuple or a string.
	var picked []Value
	for _, i := range s.positions(len(items)) {
		picked = append(picked, items[i])
	}
	if l, ok := v.(*list); ok {
		return e.newList(picked, l.tuple)
	}

	var b strings.Builder
	for _, char := range picked {
		b.WriteString(char.(string))
	}
	return b.String()
}

// indexArray picks along the first axis, and then from each row picked.
func (e *Evaluator) indexArray(a *array, indices []Value) *array {
	if len(indices) == 0 {
		return a
	}
	if _, isMask := plain(indices[0]).(bool); isMask || len(a.shape) == 0 {
		panic(failf("the array cannot be indexed in this way"))
	}

	// A number removes the first axis.
	s, isSlice := indices[0].(slice)
	if !isSlice {
		return e.indexArray(a.row(position(indices[0], a.shape[0])), indices[1:])
	}

	// A slice keeps the axis, and the other indices apply to each of its rows.
	rows := s.positions(a.shape[0])
	if len(rows) == 0 && len(indices) > 1 {
		panic(failf("an empty selection from several axes is not evaluated"))
	}

	out := &array{kind: a.kind}
	rowShape := a.shape[1:]
	for _, i := range rows {
		row := e.indexArray(a.row(i), indices[1:])
		e.spend(2 + len(row.data))
		out.data = append(out.data, row.data...)
		rowShape = row.shape
	}
	out.shape = slices.Concat([]int{len(rows)}, rowShape)
	return out
}

func position(index Value, length int) int {
	i := toIndex(index)
	if i < -length || i >= length {
		panic(failf("the index %d is out of range for the length %d", i, length))
	}
	if i < 0 {
		return i + length
	}
	return i
}

// positions returns the indices that the slice picks from length elements.
func (s slice) positions(length int) []int {
	isGiven := func(v Value) bool { return v != nil && v != Value(none{}) }
	step := 1
	if isGiven(s[2]) {
		step = toIndex(s[2])
	}
	if step == 0 {
		panic(failf("a slice's step is zero"))
	}

	// Going backwards, a slice starts at the last element and stops before the first.
	low, high := 0, length
	start, stop := low, high
	if step < 0 {
		low, high = -1, length-1
		start, stop = high, low
	}

	clamped := func(v Value) int {
		i := toIndex(v)
		if i < 0 {
			i += length
		}
		return min(max(i, low), high)
	}
	if isGiven(s[0]) {
		start = clamped(s[0])
	}
	if isGiven(s[1]) {
		stop = clamped(s[1])
	}

	var picked []int
	for i := start; step > 0 && i < stop || step < 0 && i > stop; i += step {
		picked = append(picked, i)
	}
	return picked
}
