package lower

import (
	"slices"

	"github.com/simformats/simformats/internal/ir"
)

func partsOf(index Value) []Value {
	if t, isTuple := index.(*Tuple); isTuple {
		return t.Items
	}
	return []Value{index}
}

// openPart returns which part of an index is a number that is not constant, and its axis.
func openPart(parts []Value) (part, axis int) {
	for i, v := range parts {
		if n, isNumber := v.(Number); isNumber && n.Node.Op != ir.Const {
			return i, axis
		}
		if v != (None{}) {
			axis++
		}
	}
	return -1, 0
}

func (c *Compiler) withPart(parts []Value, part, i int) Value {
	changed := slices.Clone(parts)
	changed[part] = c.integer(i)
	return &Tuple{Items: changed}
}

func (c *Compiler) arrayItem(a *Array, index Value) Value {
	parts := partsOf(index)
	if part, axis := openPart(parts); part >= 0 && axis < len(a.Shape) {
		return c.pick(a.Shape[axis],
			func(i int) Value { return c.arrayItem(a, c.withPart(parts, part, i)) }, parts[part])
	}

	selected := c.selection(a, parts)
	if slices.ContainsFunc(parts, IsSequence) {
		return c.copyOf(selected)
	}
	return c.valueOf(selected)
}

func (c *Compiler) setArrayItem(a *Array, index, value Value) {
	parts := partsOf(index)
	if part, axis := openPart(parts); part >= 0 && axis < len(a.Shape) {
		length := a.Shape[axis]
		c.atIndex(c.position(parts[part], length), length, func(i int) {
			c.setArrayItem(a, c.withPart(parts, part, i), value)
		})
		return
	}

	// As in x[x < 0] = 0, where it is not known which elements are meant.
	if mask, isArray := index.(*Array); isArray && mask.Kind == Bool && isPlainNumber(value) {
		if !slices.Equal(mask.Shape, a.Shape) {
			c.Refuse("the shapes %v and %v do not fit", mask.Shape, a.Shape)
		}
		c.copyInto(a, c.AsArray(c.where(mask, value, a)))
		return
	}
	c.copyInto(c.selection(a, parts), c.AsArray(value))
}

// selection returns the view of an index whose numbers are all constants.
func (c *Compiler) selection(a *Array, parts []Value) *Array {
	var shape []int
	var taken [][]int // for each axis of a
	var places []int  // of each of those axes in the shape, or -1

	lists := 0
	for _, part := range parts {
		if part == (None{}) {
			shape = append(shape, 1)
			continue
		}
		if len(taken) == len(a.Shape) {
			c.Refuse("%s has too few axes for the index", a.Describe())
		}

		taken = append(taken, c.takenBy(part, a.Shape[len(taken)]))
		if isPlainNumber(part) {
			places = append(places, -1)
			continue
		}
		places = append(places, len(shape))
		shape = append(shape, len(taken[len(taken)-1]))
		if IsSequence(part) {
			lists++
		}
	}

	// NumPy pairs several lists, and may move their axis to the front.
	if lists > 1 || lists == 1 && len(parts) > 2 {
		c.Refuse("such an index with lists is not supported")
	}

	rest := len(shape)
	return c.view(a, append(shape, a.Shape[len(taken):]...), func(index []int, axis int) int {
		switch {
		case axis >= len(taken):
			return index[rest+axis-len(taken)]
		case places[axis] < 0:
			return taken[axis][0]
		}
		return taken[axis][index[places[axis]]]
	})
}

// takenBy returns the indices that one part of an index takes along its axis.
func (c *Compiler) takenBy(part Value, length int) []int {
	if s, isSlice := part.(*slice); isSlice {
		return c.indices(s, length)
	}

	list := c.AsArray(part)
	if len(list.Shape) > 1 || list.Kind == Bool && !slices.Equal(list.Shape, []int{length}) {
		c.Refuse("%s is not supported as this index", part.Describe())
	}

	var taken []int
	for i := range list.cells {
		n := c.element(list, i)
		if list.Kind != Bool {
			taken = append(taken, ir.ClampIndex(c.Fix(c.position(n, length), "an index"), length))
		} else if c.Fix(n.Node, "the length of an array") != 0 {
			taken = append(taken, i)
		}
	}
	return taken
}
