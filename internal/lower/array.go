package lower

import (
	"slices"

	"github.com/simformats/simformats/internal/ir"
)

// Vector returns an array of floats.
func (c *Compiler) Vector(nodes []*ir.Node) *Array {
	return c.fill([]int{len(nodes)}, Float, func(i int) *ir.Node { return nodes[i] })
}

func (c *Compiler) sizeOf(shape []int) int {
	size := 1.0
	for _, length := range shape {
		if length < 0 {
			c.Refuse("the size of an array is negative")
		}
		size *= float64(length)
	}
	return c.checkSize(size)
}

func (c *Compiler) fill(shape []int, kind Kind, at func(i int) *ir.Node) *Array {
	a := &Array{Shape: shape, Kind: kind, cells: make([]*Cell, c.sizeOf(shape))}
	for i := range a.cells {
		a.cells[i] = c.newCell(Number{Node: at(i), Kind: kind, Numpy: true})
	}
	return a
}

func (c *Compiler) element(a *Array, i int) Number {
	return Number{Node: c.Number(a.cells[i].value).Node, Kind: a.Kind, Numpy: true}
}

func (c *Compiler) nodesOf(a *Array) []*ir.Node {
	nodes := make([]*ir.Node, len(a.cells))
	for i := range nodes {
		nodes[i] = c.element(a, i).Node
	}
	return nodes
}

// valueOf returns an array without axes as its number. No other code sees such an array.
func (c *Compiler) valueOf(a *Array) Value {
	if len(a.Shape) == 0 {
		return c.element(a, 0)
	}
	return a
}

func (c *Compiler) row(a *Array, i int) Value {
	size := len(a.cells) / a.Shape[0]
	return c.valueOf(&Array{Shape: a.Shape[1:], Kind: a.Kind, cells: a.cells[i*size:][:size]})
}

// AsArray does what np.asarray does. A number gives an array without axes.
func (c *Compiler) AsArray(v Value) *Array {
	if a, isArray := c.present(v).(*Array); isArray {
		return a
	}

	g := gatherer{Compiler: c, axes: -1}
	g.gather(v, 0)
	if g.nodes == nil {
		g.kind = Float
	}
	return c.fill(g.shape, g.kind, func(i int) *ir.Node { return g.nodes[i] })
}

// A gatherer finds the numbers and the shape of nested sequences.
type gatherer struct {
	*Compiler
	shape []int
	axes  int // at which depth the numbers are, once one is found
	kind  Kind
	nodes []*ir.Node
}

func (g *gatherer) gather(v Value, depth int) {
	const ragged = "the parts of the array differ in their shapes"
	g.checkDepth(depth)
	v = g.present(v)

	if !IsSequence(v) {
		if len(g.shape) != depth {
			g.Refuse(ragged)
		}
		n := g.Number(v)
		g.axes = depth
		g.kind = max(g.kind, n.Kind)
		g.nodes = append(g.nodes, n.Node)
		return
	}

	items := g.Items(v)
	if depth == len(g.shape) && g.axes < 0 {
		g.shape = append(g.shape, len(items))
	}
	if depth >= len(g.shape) || g.shape[depth] != len(items) {
		g.Refuse(ragged)
	}
	for _, item := range items {
		g.gather(item, depth+1)
	}
}

// eachIndex visits the indices of a shape, row by row.
func eachIndex(shape []int, visit func(index []int)) {
	if slices.Contains(shape, 0) {
		return
	}

	index := make([]int, len(shape))
	for {
		visit(index)
		axis := len(shape) - 1
		for ; axis >= 0 && index[axis] == shape[axis]-1; axis-- {
			index[axis] = 0
		}
		if axis < 0 {
			return
		}
		index[axis]++
	}
}

// view returns an array whose element at each index is the one of a at another.
func (c *Compiler) view(a *Array, shape []int, from func(index []int, axis int) int) *Array {
	v := &Array{Shape: shape, Kind: a.Kind, cells: make([]*Cell, 0, c.sizeOf(shape))}
	eachIndex(shape, func(index []int) {
		offset := 0
		for axis, length := range a.Shape {
			offset = offset*length + from(index, axis)
		}
		v.cells = append(v.cells, a.cells[offset])
	})
	return v
}

func (c *Compiler) transposed(a *Array) *Array {
	shape := slices.Clone(a.Shape)
	slices.Reverse(shape)
	return c.view(a, shape, func(index []int, axis int) int { return index[len(index)-1-axis] })
}

func (c *Compiler) copyOf(a *Array) *Array {
	return c.fill(a.Shape, a.Kind, func(i int) *ir.Node { return c.element(a, i).Node })
}

// broadcast repeats an array along the axes that it lacks, or that have one element.
func (c *Compiler) broadcast(a *Array, shape []int) *Array {
	if slices.Equal(a.Shape, shape) {
		return a
	}

	lacking := len(shape) - len(a.Shape)
	for axis, length := range a.Shape {
		if lacking < 0 || length != 1 && length != shape[lacking+axis] {
			c.Refuse("the shapes %v and %v do not fit", a.Shape, shape)
		}
	}
	return c.view(a, shape, func(index []int, axis int) int {
		return index[lacking+axis] % a.Shape[axis]
	})
}

// mapNumbers applies a function to numbers, or to the elements of arrays that are broadcast.
func (c *Compiler) mapNumbers(f func(...Number) Number, operands ...Value) Value {
	numbers := make([]Number, len(operands))
	if !slices.ContainsFunc(operands, func(v Value) bool { return IsSequence(c.present(v)) }) {
		for i, v := range operands {
			numbers[i] = c.Number(v)
		}
		return f(numbers...)
	}

	var shape []int
	arrays := make([]*Array, len(operands))
	for i, v := range operands {
		arrays[i] = c.AsArray(v)
		shape = widerShape(shape, arrays[i].Shape)
	}
	for i := range arrays {
		arrays[i] = c.broadcast(arrays[i], shape)
	}

	results := make([]Number, c.sizeOf(shape))
	kind := Float
	for k := range results {
		for i, a := range arrays {
			numbers[i] = c.element(a, k)
		}
		results[k] = f(numbers...)
		kind = results[k].Kind
	}
	return c.fill(shape, kind, func(k int) *ir.Node { return results[k].Node })
}

func widerShape(a, b []int) []int {
	if len(a) < len(b) {
		a, b = b, a
	}
	wider := slices.Clone(a)
	for axis, length := range b {
		if own := &wider[len(a)-len(b)+axis]; *own == 1 {
			*own = length
		}
	}
	return wider
}

// cast returns a number as an array of that kind stores it.
func (c *Compiler) cast(n Number, kind Kind) *ir.Node {
	switch {
	case kind == Bool:
		return c.IsTrue(n)
	case kind == Int && n.Kind > Int:
		c.Require(c.IsFinite(n.Node), "NaN and infinity cannot become an int")
		return c.Unary(ir.Trunc, n.Node)
	case kind == IntOrFloat && n.Kind > Int:
		c.Refuse("whether the array holds ints or floats depends on a branch; give it dtype=float")
	}
	return n.Node
}

// relyOnInts is for a float that an array of ints cuts short. Any parameter that is an int
// could be set to a float, and so make that an array of floats.
func (c *Compiler) relyOnInts(array, value Kind) {
	if array != Int || value <= Int {
		return
	}
	for _, parameter := range c.intParameters {
		c.Fix(parameter, "whether an array holds ints")
	}
	c.intParameters = nil
}

// copyInto reads all the values before it writes any, since the arrays may overlap.
func (c *Compiler) copyInto(to, from *Array) {
	for len(from.Shape) > len(to.Shape) && from.Shape[0] == 1 {
		from = &Array{Shape: from.Shape[1:], Kind: from.Kind, cells: from.cells}
	}

	c.relyOnInts(to.Kind, from.Kind)
	for i, node := range c.nodesOf(c.broadcast(from, to.Shape)) {
		stored := c.cast(Number{Node: node, Kind: from.Kind}, to.Kind)
		c.write(to.cells[i], Number{Node: stored, Kind: to.Kind, Numpy: true})
	}
}
