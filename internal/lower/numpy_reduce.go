package lower

import (
	"cmp"
	"slices"

	"github.com/simformats/simformats/internal/ir"
)

// reduction returns a native that makes one number of all elements, or of each line along an axis.
func reduction(kind func(Kind) Kind, reduce func(c *Compiler, line []*ir.Node) *ir.Node) native {
	return native{"a axis?", func(c *Compiler, args []Value) Value {
		a, axis := flat(c.AsArray(args[0])), 0
		if args[1] != nil {
			a = c.AsArray(args[0])
			axis = c.axisOf(a, c.Int(args[1], "an axis"))
		}

		// The axis moves to the end, so that each line is a run of elements.
		rest := slices.Delete(slices.Clone(a.Shape), axis, axis+1)
		length := a.Shape[axis]
		nodes := c.nodesOf(c.view(a, append(slices.Clone(rest), length), func(index []int, from int) int {
			switch {
			case from == axis:
				return index[len(rest)]
			case from > axis:
				return index[from-1]
			}
			return index[from]
		}))
		return c.valueOf(c.fill(rest, kind(a.Kind), func(i int) *ir.Node {
			return reduce(c, nodes[i*length:][:length])
		}))
	}}
}

func reducers() map[string]native {
	same := func(k Kind) Kind { return k }
	counted := func(k Kind) Kind { return max(k, Int) }
	always := func(kind Kind) func(Kind) Kind { return func(Kind) Kind { return kind } }

	folding := func(op ir.Op) func(*Compiler, []*ir.Node) *ir.Node {
		return func(c *Compiler, line []*ir.Node) *ir.Node {
			result := c.first(line)
			for _, n := range line[1:] {
				result = c.Binary(op, result, n)
			}
			return result
		}
	}
	testing := func(op ir.Op) func(*Compiler, []*ir.Node) *ir.Node {
		return func(c *Compiler, line []*ir.Node) *ir.Node { return c.IsTrue(c.anyOrAll(c.Vector(line), op)) }
	}
	finding := func(op string) func(*Compiler, []*ir.Node) *ir.Node {
		return func(c *Compiler, line []*ir.Node) *ir.Node { return c.placeOfExtreme(op, line) }
	}

	return map[string]native{
		"sum": reduction(counted, func(c *Compiler, line []*ir.Node) *ir.Node {
			return c.Sum(line...)
		}),
		"prod": reduction(counted, func(c *Compiler, line []*ir.Node) *ir.Node {
			return c.Product(line...)
		}),
		"mean":   reduction(always(Float), (*Compiler).mean),
		"std":    reduction(always(Float), (*Compiler).deviation),
		"min":    reduction(same, folding(ir.Min)),
		"max":    reduction(same, folding(ir.Max)),
		"any":    reduction(always(Bool), testing(ir.Or)),
		"all":    reduction(always(Bool), testing(ir.And)),
		"argmin": reduction(always(Int), finding("<")),
		"argmax": reduction(always(Int), finding(">")),

		"cumsum":       {"a", (*Compiler).cumsum},
		"diff":         {"a", (*Compiler).diff},
		"searchsorted": {"a v side?", (*Compiler).searchSorted},
		"trace": {"a", func(c *Compiler, args []Value) Value {
			return numpyFunctions["sum"].call(c, []Value{c.diag([]Value{c.matrix(args[0])}), nil})
		}},
	}
}

func (c *Compiler) first(line []*ir.Node) *ir.Node {
	if len(line) == 0 {
		c.Refuse("the array is empty")
	}
	return line[0]
}

func (c *Compiler) mean(line []*ir.Node) *ir.Node {
	return c.Div(c.Sum(line...), c.Const(float64(len(line))))
}

func (c *Compiler) deviation(line []*ir.Node) *ir.Node {
	mean := c.mean(line)
	squares := make([]*ir.Node, len(line))
	for i, n := range line {
		squares[i] = c.Mul(c.Sub(n, mean), c.Sub(n, mean))
	}
	return c.Unary(ir.Sqrt, c.mean(squares))
}

func (c *Compiler) placeOfExtreme(op string, line []*ir.Node) *ir.Node {
	best, place := c.first(line), c.Const(0)
	for i, n := range line {
		isBetter := c.compareNumbers(op, float(n), float(best)).Node

		// The first NaN wins.
		isBetter = c.Or(isBetter, c.And(c.isNaN(n), c.Equal(best, best)))
		best = c.Select(isBetter, n, best)
		place = c.Select(isBetter, c.Const(float64(i)), place)
	}
	return place
}

func (c *Compiler) cumsum(args []Value) Value {
	a := flat(c.AsArray(args[0]))
	sum := c.Const(0)
	return c.fill(a.Shape, max(a.Kind, Int), func(i int) *ir.Node {
		sum = c.Add(sum, c.element(a, i).Node)
		return sum
	})
}

func (c *Compiler) diff(args []Value) Value {
	a := c.AsArray(args[0])
	last := c.axisOf(a, -1)
	shape := slices.Clone(a.Shape)
	shape[last] = max(shape[last]-1, 0)

	earlier := c.view(a, shape, func(index []int, axis int) int { return index[axis] })
	later := c.view(a, shape, func(index []int, axis int) int {
		if axis == last {
			return index[axis] + 1
		}
		return index[axis]
	})
	return c.binary("-", later, earlier)
}

func (c *Compiler) searchSorted(args []Value) Value {
	points := c.Flatten(args[0])
	c.requireAscending(points)

	side := c.Text(cmp.Or[Value](args[2], String("left")))
	if side != "left" && side != "right" {
		c.Refuse("the side must be left or right")
	}

	// The points below x are all but those that are at most −x once they are negated.
	if side == "left" {
		slices.Reverse(points)
		for i := range points {
			points[i] = c.Neg(points[i])
		}
	}
	table := c.Table(points)

	return ufunc("", func(c *Compiler, n ...Number) Number {
		if side == "right" {
			return Number{Node: c.Search(table, n[0].Node), Kind: Int}
		}
		return Number{
			Node: c.Sub(c.Const(float64(len(points))), c.Search(table, c.Neg(n[0].Node))),
			Kind: Int,
		}
	}).call(c, args[1:2])
}
