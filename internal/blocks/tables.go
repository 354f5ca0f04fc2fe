package blocks

import (
	"cmp"
	"slices"

	"github.com/simformats/simformats/internal/delaunay"
	"github.com/simformats/simformats/internal/ir"
	"github.com/simformats/simformats/internal/lower"
)

func tableBlocks() map[string]definition {
	return map[string]definition{
		"LUT1D": {`points; values; fill_value="extrapolate"`, lookUpLine},
		"LUT":   {"points; values", lookUpScattered},
	}
}

// columns returns the parameter values, with a column for each output and a row for each point.
func (b *block) columns(points int) [][]*ir.Node {
	values := b.AsArray(b.value("values"))
	if len(values.Shape) == 0 || len(values.Shape) > 2 || values.Shape[0] != points {
		b.Refuse("values must have a row for each of the %d points", points)
	}
	if len(values.Shape) == 1 {
		return [][]*ir.Node{b.numbers("values")}
	}
	return b.Rows(b.Transpose(values))
}

// lookUpLine sorts its points, as SciPy's interp1d does.
func lookUpLine(b *block) {
	u, given := b.onlyInput(), b.numbers("points")
	if len(given) < 2 {
		b.Refuse("the table needs at least two points")
	}
	order := make([]int, len(given))
	for i := range order {
		order[i] = i
	}
	slices.SortStableFunc(order, func(i, k int) int {
		return cmp.Compare(given[i].Value, given[k].Value)
	})
	sorted := func(list []*ir.Node) (result []*ir.Node) {
		for _, i := range order {
			result = append(result, list[i])
		}
		return result
	}

	// With any other fill_value, interp1d raises an error outside the table.
	points := sorted(given)
	if b.value("fill_value") != lower.String("extrapolate") {
		b.Require(b.And(b.LessEq(points[0], u), b.LessEq(u, points[len(points)-1])),
			"the input is outside the table")
	}

	var outputs []*ir.Node
	for _, column := range b.columns(len(points)) {
		outputs = append(outputs, b.NewPolyline(points, sorted(column))(u))
	}
	b.output(outputs...)
}

// lookUpScattered is linear within each simplex of the points' Delaunay triangulation.
func lookUpScattered(b *block) {
	var points [][]float64
	for _, row := range b.matrix("points") {
		point := make([]float64, len(row))
		for axis, coordinate := range row {
			point[axis] = b.Fix(coordinate, "the points of a table")
		}
		points = append(points, point)
	}
	u, columns := b.firstInputs(len(points[0])), b.columns(len(points))

	simplices, isUnique := delaunay.Triangulate(points, b.Spend)
	if simplices == nil {
		b.Refuse("the points must span all %d dimensions", len(u))
	}
	if !isUnique {
		b.Warn("its points can be joined into triangles in several ways, as those of a grid can; " +
			"between the points, PathSim may take another way, and give other values")
	}

	outputs := b.zeros(len(columns))
	isCovered := b.Const(0)
	for _, simplex := range simplices {
		weights, isInside := b.weightsIn(simplex, points[simplex.Corners[0]], u)
		isCovered = b.Or(isCovered, isInside)
		for k, column := range columns {
			var corners []*ir.Node
			for _, corner := range simplex.Corners {
				corners = append(corners, column[corner])
			}
			outputs[k] = b.Select(isInside, b.Dot(weights, corners), outputs[k])
		}
		b.Spend(1)
	}
	b.Require(isCovered, "the input is outside the table")
	b.output(outputs...)
}

// weightsIn returns the barycentric coordinates of a point.
func (b *block) weightsIn(
	s delaunay.Simplex,
	origin []float64,
	point []*ir.Node,
) (weights []*ir.Node, isInside *ir.Node) {
	const rounding = 1e-12
	isInside = b.Const(1)
	for corner, gradient := range s.Gradients {
		weight := b.Const(ir.Truth(corner == 0))
		for axis, slope := range gradient {
			weight = b.Add(weight, b.Mul(b.Const(slope), b.Sub(point[axis], b.Const(origin[axis]))))
		}
		weights = append(weights, weight)
		isInside = b.And(isInside, b.LessEq(b.Const(-rounding), weight))
	}
	return weights, isInside
}
