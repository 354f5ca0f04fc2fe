package lower

import (
	"math"
	"slices"

	"github.com/simformats/simformats/internal/ir"
)

// A slice is "low:high:step" in an index.
type slice struct{ low, high, step Value }

func (*slice) Describe() string { return "a slice" }

// indices returns those that a slice takes from a sequence.
func (c *Compiler) indices(s *slice, length int) []int {
	const what = "the ends of a slice"
	step := 1
	if s.step != (None{}) {
		step = c.Int(s.step, what)
	}
	if step == 0 {
		c.Refuse("the step of a slice is 0")
	}

	// Going backwards, the end that is left out lies before the first element.
	lowest, highest := 0, length
	from, to := lowest, highest
	if step < 0 {
		lowest, highest = -1, length-1
		from, to = highest, lowest
	}
	end := func(v Value, otherwise int) int {
		if v == (None{}) {
			return otherwise
		}
		i := c.Int(v, what)
		if i < 0 {
			i += length
		}
		return max(lowest, min(i, highest))
	}
	from, to = end(s.low, from), end(s.high, to)

	var taken []int
	for i := int64(from); step > 0 && i < int64(to) || step < 0 && i > int64(to); i += int64(step) {
		taken = append(taken, int(i))
	}
	return taken
}

// position returns an index that counts from 0, and is within the length.
func (c *Compiler) position(index Value, length int) *ir.Node {
	n := c.Number(index)
	if n.Kind == Float {
		c.Refuse("an index must be an int, not a float")
	}
	size := c.Const(float64(length))
	i := c.Select(c.Less(n.Node, c.Const(0)), c.Add(n.Node, size), n.Node)

	isInside := c.And(c.LessEq(c.Const(0), i), c.Less(i, size))
	const outside = "the index is out of range for a length of %d"
	if isInside.Is(0) || length == 0 {
		c.Refuse(outside, length)
	}
	c.Require(c.And(isInside, c.Equal(i, c.Unary(ir.Trunc, i))), outside, length)
	return i
}

// pick returns one of some values, by an index that may change during the run.
func (c *Compiler) pick(count int, valueAt func(int) Value, index Value) Value {
	i := c.position(index, count)
	if i.Op == ir.Const {
		return valueAt(int(i.Value))
	}

	values := make([]Value, count)
	for k := range values {
		values[k] = c.usable(valueAt(k))
	}
	if !slices.ContainsFunc(values, func(v Value) bool { return !isPlainNumber(v) }) {
		picked := values[0].(Number)
		nodes := make([]*ir.Node, count)
		for k, v := range values {
			n := v.(Number)
			nodes[k] = n.Node
			picked.Kind = mergedKind(picked.Kind, n.Kind)
			picked.Numpy = picked.Numpy || n.Numpy
		}
		picked.Node = c.Pick(c.Table(nodes), i)
		return picked
	}

	if i.IsKnown() {
		return values[ir.ClampIndex(c.Fix(i, "an index"), count)]
	}
	picked := values[0]
	for k := 1; k < count; k++ {
		m := c.newMerger(c.Equal(i, c.Const(float64(k))), snapshot{}, snapshot{})
		picked = m.merge(values[k], picked)
	}
	return picked
}

func (c *Compiler) item(container, index Value) Value {
	s, isSlice := index.(*slice)
	switch container := c.present(container).(type) {
	case *Array:
		return c.arrayItem(container, index)
	case *dict:
		return c.lookUp(container, index)
	case Register:
		return container.Port(c.Int(index, "the number of a port"))
	case *List:
		if cells := c.contentOf(container.content).cells; !isSlice {
			return c.pick(len(cells), func(i int) Value { return cells[i].value }, index)
		}
	case *Tuple, *span, String:
	default:
		c.Refuse("%s has no elements", container.Describe())
	}

	items := c.Items(container)
	if !isSlice {
		return c.pick(len(items), func(i int) Value { return items[i] }, index)
	}

	var taken []Value
	text := String("")
	for _, i := range c.indices(s, len(items)) {
		taken = append(taken, items[i])
		if character, isString := items[i].(String); isString {
			text += character
		}
	}
	switch container.(type) {
	case *List:
		return c.newList(taken)
	case String:
		return text
	}
	return &Tuple{Items: taken}
}

func (c *Compiler) setItem(container, index, value Value) {
	switch container := c.present(container).(type) {
	case *Array:
		c.setArrayItem(container, index, value)
	case *dict:
		c.setEntry(container, index, value)
	case *List:
		cells := c.contentOf(container.content).cells
		if s, isSlice := index.(*slice); isSlice {
			c.setSlice(cells, c.indices(s, len(cells)), c.Items(value))
			return
		}
		c.atIndex(c.position(index, len(cells)), len(cells), func(i int) { c.write(cells[i], value) })
	default:
		c.Refuse("the elements of %s cannot be set", container.Describe())
	}
}

func (c *Compiler) setSlice(cells []*Cell, indices []int, items []Value) {
	if len(indices) != len(items) {
		c.Refuse("changing the length of a list through a slice is not supported")
	}
	for k, i := range indices {
		c.write(cells[i], items[k])
	}
}

// atIndex does something for whichever value an index has.
func (c *Compiler) atIndex(index *ir.Node, length int, do func(int)) {
	if index.Op == ir.Const {
		do(int(index.Value))
		return
	}
	for i := range length {
		c.branch(c.Equal(index, c.Const(float64(i))), func() Value {
			do(i)
			return nil
		}, func() Value { return nil })
	}
}

func (c *Compiler) extend(list *List, items []Value) {
	// A list that only grows, as a log of times does, is a problem only if it is read.
	if _, isLost := list.content.value.(unusable); isLost {
		return
	}

	// Growing in place would disturb the other side of a branch.
	old := c.contentOf(list.content).cells
	c.Spend(len(old) / 256)
	c.checkSize(float64(len(items)))
	c.write(list.content, &elements{cells: slices.Concat(old, c.newCells(items))})
}

func (c *Compiler) newDict() *dict { return &dict{content: c.newCell(new(elements))} }

// keyOf returns a key in a form that is equal in Go to the keys that it equals in Python.
func (c *Compiler) keyOf(v Value) Value {
	if n, isNumber := v.(Number); isNumber {
		f := c.Fix(n.Node, "a key of a dict")
		if f == math.Trunc(f) {
			return Number{Node: c.Const(f + 0), Kind: Int}
		}
		return float(c.Const(f))
	}
	return String(c.Text(v))
}

// lookUp also takes a key that changes during the run, such as a mode.
func (c *Compiler) lookUp(d *dict, key Value) Value {
	content := c.contentOf(d.content)
	index := c.Const(-1)
	for i, candidate := range content.keys {
		index = c.Select(c.isEqual(candidate, key, 0), c.Const(float64(i)), index)
	}
	if index.Is(-1) {
		c.Refuse("the dict has no such key")
	}

	c.Require(c.LessEq(c.Const(0), index), "the dict has no such key")
	valueAt := func(i int) Value { return content.cells[i].value }
	return c.pick(len(content.cells), valueAt, Number{Node: index, Kind: Int})
}

func (c *Compiler) setEntry(d *dict, key, value Value) {
	key = c.keyOf(key)
	content := c.contentOf(d.content)
	c.Spend(len(content.keys) / 16)
	if i := slices.Index(content.keys, key); i >= 0 {
		c.write(content.cells[i], value)
		return
	}

	c.write(d.content, &elements{
		keys:  append(slices.Clip(content.keys), key),
		cells: append(slices.Clip(content.cells), c.newCell(value)),
	})
}
