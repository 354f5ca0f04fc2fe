package lower

import (
	"slices"

	"github.com/simformats/simformats/internal/ir"
)

func algebra() map[string]native {
	return map[string]native{
		"matmul":  {"x1 x2", func(c *Compiler, a []Value) Value { return c.matmul(a[0], a[1]) }},
		"cross":   {"a b", (*Compiler).cross},
		"polyval": {"p x", (*Compiler).polyval},
		"dot": {"a b", func(c *Compiler, a []Value) Value {
			if !IsSequence(a[0]) || !IsSequence(a[1]) {
				return numpyFunctions["multiply"].call(c, a)
			}
			return c.matmul(a[0], a[1])
		}},
		"outer": {"a b", func(c *Compiler, a []Value) Value {
			return c.binary("*", c.transposed(AtLeast(2, flat(c.AsArray(a[0])))), flat(c.AsArray(a[1])))
		}},
	}
}

// linalgFunctions is filled in by init, since its functions lead back to it.
var linalgFunctions map[string]native

func init() {
	linalgFunctions = map[string]native{
		"norm": {"x", func(c *Compiler, a []Value) Value { return Signal(c.Norm(c.Flatten(a[0]))) }},
		"det": {"a", func(c *Compiler, a []Value) Value {
			return Signal(c.eliminate(c.squareRows(a[0])))
		}},
		"inv": {"a", func(c *Compiler, a []Value) Value {
			return c.Solve(a[0], c.eye([]Value{c.integer(c.matrix(a[0]).Shape[0]), nil}))
		}},
		"solve": {"a b", func(c *Compiler, a []Value) Value { return c.Solve(a[0], a[1]) }},
	}
}

// Apply does what an operator of Python does.
func (c *Compiler) Apply(a Value, op string, b Value) Value { return c.binary(op, a, b) }

// Transpose returns the transpose of a matrix.
func (c *Compiler) Transpose(v Value) Value { return c.transposed(c.matrix(v)) }

// Matrix returns an array of floats, from its elements row by row.
func (c *Compiler) Matrix(rows, columns int, nodes []*ir.Node) *Array {
	return c.fill([]int{rows, columns}, Float, func(i int) *ir.Node { return nodes[i] })
}

// Norm returns the length of a vector.
func (c *Compiler) Norm(vector []*ir.Node) *ir.Node { return c.Unary(ir.Sqrt, c.Dot(vector, vector)) }

func (c *Compiler) matrix(v Value) *Array {
	a := c.AsArray(v)
	if len(a.Shape) != 2 {
		c.Refuse("a matrix is needed here, not %s", v.Describe())
	}
	return a
}

// Rows returns the rows of a matrix.
func (c *Compiler) Rows(v Value) [][]*ir.Node {
	a := c.matrix(v)
	nodes := c.nodesOf(a)
	rows := make([][]*ir.Node, a.Shape[0])
	for i := range rows {
		rows[i] = slices.Clone(nodes[i*a.Shape[1]:][:a.Shape[1]])
	}
	return rows
}

func (c *Compiler) squareRows(v Value) [][]*ir.Node {
	if shape := c.matrix(v).Shape; shape[0] != shape[1] {
		c.Refuse("the matrix must be square, not of the shape %v", shape)
	}
	return c.Rows(v)
}

// matmul takes a vector on the left as a row, and one on the right as a column.
func (c *Compiler) matmul(left, right Value) Value {
	a, b := c.AsArray(left), c.AsArray(right)
	isPlain := len(a.Shape) >= 1 && len(a.Shape) <= 2 && len(b.Shape) >= 1 && len(b.Shape) <= 2
	if !isPlain || a.Shape[len(a.Shape)-1] != b.Shape[0] || max(a.Kind, b.Kind) == Bool {
		c.Refuse("%s cannot be multiplied with %s", left.Describe(), right.Describe())
	}

	rows, columns := c.Rows(AtLeast(2, a)), c.Rows(AtLeast(2, c.transposed(b)))
	shape := slices.Concat(a.Shape[:len(a.Shape)-1], b.Shape[1:])
	return c.valueOf(c.fill(shape, max(a.Kind, b.Kind), func(i int) *ir.Node {
		c.Spend(b.Shape[0])
		return c.Dot(rows[i/len(columns)], columns[i%len(columns)])
	}))
}

func (c *Compiler) cross(args []Value) Value {
	first, second := c.AsArray(args[0]), c.AsArray(args[1])
	if !slices.Equal(first.Shape, []int{3}) || !slices.Equal(second.Shape, []int{3}) {
		c.Refuse("np.cross takes only two vectors of three here")
	}

	a, b := c.nodesOf(first), c.nodesOf(second)
	return c.fill([]int{3}, max(first.Kind, second.Kind), func(i int) *ir.Node {
		j, k := (i+1)%3, (i+2)%3
		return c.Sub(c.Mul(a[j], b[k]), c.Mul(a[k], b[j]))
	})
}

func (c *Compiler) polyval(args []Value) Value {
	coefficients := c.AsArray(args[0])
	if len(coefficients.Shape) != 1 {
		c.Refuse("np.polyval cannot take %s as its coefficients", args[0].Describe())
	}
	return ufunc("", func(c *Compiler, n ...Number) Number {
		return Number{
			Node: c.Horner(c.nodesOf(coefficients), n[0].Node),
			Kind: max(coefficients.Kind, n[0].Kind, Int),
		}
	}).call(c, args[1:])
}

// Horner evaluates a polynomial whose highest power comes first.
func (c *Compiler) Horner(coefficients []*ir.Node, x *ir.Node) *ir.Node {
	value := c.Const(0)
	for _, coefficient := range coefficients {
		value = c.Add(c.Dot([]*ir.Node{value}, []*ir.Node{x}), coefficient)
	}
	return value
}

// eliminate makes the square part of some rows a triangle, and returns its determinant.
// The largest pivot is chosen as the run goes.
func (c *Compiler) eliminate(rows [][]*ir.Node) *ir.Node {
	determinant := c.Const(1)
	for k, pivotRow := range rows {
		c.Spend(len(rows) * len(pivotRow))
		for _, row := range rows[k+1:] {
			if row[k].Is(0) {
				continue
			}
			isLarger := c.Less(c.Unary(ir.Abs, pivotRow[k]), c.Unary(ir.Abs, row[k]))
			determinant = c.Select(isLarger, c.Neg(determinant), determinant)
			for j := k; j < len(row); j++ {
				upper, lower := pivotRow[j], row[j]
				pivotRow[j] = c.Select(isLarger, lower, upper)
				row[j] = c.Select(isLarger, upper, lower)
			}
		}

		determinant = c.Mul(determinant, pivotRow[k])
		for _, row := range rows[k+1:] {
			factor := c.Select(c.Truth(row[k]), c.Div(row[k], pivotRow[k]), c.Const(0))
			for j := k + 1; j < len(row) && !factor.Is(0); j++ {
				row[j] = c.Sub(row[j], c.Mul(factor, pivotRow[j]))
			}
		}
	}
	return determinant
}

// Solve does what np.linalg.solve does.
func (c *Compiler) Solve(matrix, right Value) Value {
	rows, b := c.squareRows(matrix), c.AsArray(right)
	n := len(rows)
	if len(b.Shape) == 0 || len(b.Shape) > 2 || b.Shape[0] != n || n == 0 {
		c.Refuse("the shapes of the matrix and of %s do not fit", right.Describe())
	}

	width := len(b.cells) / n
	nodes := c.nodesOf(b)
	for i := range rows {
		rows[i] = append(rows[i], nodes[i*width:][:width]...)
	}
	c.eliminate(rows)

	for i := n - 1; i >= 0; i-- {
		c.Require(c.Truth(rows[i][i]), "the matrix is singular")
		for j := n; j < n+width; j++ {
			for k := i + 1; k < n; k++ {
				rows[i][j] = c.Sub(rows[i][j], c.Mul(rows[i][k], rows[k][j]))
			}
			rows[i][j] = c.Div(rows[i][j], rows[i][i])
		}
	}
	return c.fill(b.Shape, Float, func(i int) *ir.Node { return rows[i/width][n+i%width] })
}
