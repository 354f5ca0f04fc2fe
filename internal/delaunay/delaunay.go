// Package delaunay joins points of any dimension into simplices, for interpolation.
//
// Each point is lifted to the height of its squared length. The Delaunay triangulation is
// the underside of their hull, which is found by tilting a plane from one facet to the next.
package delaunay

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/simformats/simformats/internal/dense"
)

// A Simplex is a triangle, a tetrahedron, or their like.
type Simplex struct {
	Corners []int // indices of points

	// Gradients has, for each corner, that of its barycentric coordinate.
	Gradients [][]float64
}

// A facet is the corners that a plane touches, with how far each point is above that plane.
type facet struct {
	corners []int
	heights []float64
}

// Triangulate returns nil if the points lie in a space of fewer dimensions. isUnique is
// false if other simplices would do as well. It tells spend of its work as it goes.
func Triangulate(points [][]float64, spend func(work int)) (simplices []Simplex, isUnique bool) {
	first, tie := lift(points)
	for range points[0] {
		tilt := awayFrom(points, first.corners)
		if tilt == nil {
			return nil, false
		}
		first = first.tilted(first.corners, tilt)
	}

	isUnique = true
	seen := map[string]bool{first.key(): true}
	for pending := []facet{first}; len(pending) > 0; pending = pending[1:] {
		f := pending[0]
		simplex, ok := newSimplex(points, f.corners)
		if !ok {
			return nil, false
		}
		simplices = append(simplices, simplex)
		spend(len(points) * len(f.corners) / 8)

		for i, height := range f.heights {
			isUnique = isUnique && (height > tie || slices.Contains(f.corners, i))
		}

		// Beyond the side that is opposite a corner, that corner's coordinate is negative.
		for k := range f.corners {
			tilt := make([]float64, len(points))
			for i, point := range points {
				tilt[i] = -simplex.coordinate(k, points[f.corners[0]], point)
			}
			next := f.tilted(slices.Delete(slices.Clone(f.corners), k, k+1), tilt)
			if next.corners != nil && !seen[next.key()] {
				seen[next.key()] = true
				pending = append(pending, next)
			}
		}
	}
	return simplices, isUnique
}

func (f facet) key() string { return fmt.Sprint(slices.Sorted(slices.Values(f.corners))) }

// lift returns a level plane under the lowest point. The heights are disturbed a little, so
// that points on one circle are joined in one way throughout. A height below tie may be 0.
func lift(points [][]float64) (f facet, tie float64) {
	f.heights = make([]float64, len(points))
	for i, point := range points {
		offset := difference(point, points[0])
		f.heights[i] = dot(offset, offset)
	}

	tie = 1e-9 * slices.Max(f.heights)
	for i := range f.heights {
		f.heights[i] += tie / 100 * math.Abs(math.Sin(float64(i*i)))
	}
	f.corners = []int{0}
	return f, tie
}

// tilted turns the plane about some corners until it touches another point. It rises at each
// point in proportion to tilt. The result has no corners if it rises at none.
func (f facet) tilted(hinge []int, tilt []float64) facet {
	touched := -1
	for i, rise := range tilt {
		if rise > 1e-9 && (touched < 0 || f.heights[i]/rise < f.heights[touched]/tilt[touched]) {
			touched = i
		}
	}
	if touched < 0 {
		return facet{}
	}

	next := facet{corners: append(slices.Clip(hinge), touched), heights: make([]float64, len(tilt))}
	for i, rise := range tilt {
		next.heights[i] = f.heights[i] - rise*f.heights[touched]/tilt[touched]
	}
	return next
}

// awayFrom returns a tilt that is 0 at the corners, and 1 at the point furthest from their span.
func awayFrom(points [][]float64, corners []int) []float64 {
	offsets := make([][]float64, len(points))
	size := 0.0
	for i, point := range points {
		offsets[i] = difference(point, points[corners[0]])
		size = max(size, dot(offsets[i], offsets[i]))
	}

	// This is the method of Gram and Schmidt.
	for _, corner := range corners[1:] {
		along := slices.Clone(offsets[corner])
		for _, offset := range offsets {
			share := dot(offset, along) / dot(along, along)
			for axis := range offset {
				offset[axis] -= share * along[axis]
			}
		}
	}

	furthest := slices.MaxFunc(offsets, func(a, b []float64) int {
		return cmp.Compare(dot(a, a), dot(b, b))
	})
	if !(dot(furthest, furthest) > 1e-24*size) {
		return nil
	}
	tilt := make([]float64, len(points))
	for i, offset := range offsets {
		tilt[i] = dot(offset, furthest) / dot(furthest, furthest)
	}
	return tilt
}

func newSimplex(points [][]float64, corners []int) (s Simplex, ok bool) {
	n := len(corners) - 1
	edges := dense.New(n)
	for k, corner := range corners[1:] {
		copy(edges.Row(k), difference(points[corner], points[corners[0]]))
	}
	if !edges.Factor() {
		return Simplex{}, false
	}

	// A corner's coordinate rises by 1 along its own edge, and the coordinates sum to 1.
	s = Simplex{Corners: corners, Gradients: [][]float64{make([]float64, n)}}
	for k := range n {
		gradient := make([]float64, n)
		gradient[k] = 1
		edges.Solve(gradient)
		s.Gradients = append(s.Gradients, gradient)
		s.Gradients[0] = difference(s.Gradients[0], gradient)
	}
	return s, true
}

func (s Simplex) coordinate(corner int, origin, point []float64) float64 {
	value := dot(s.Gradients[corner], difference(point, origin))
	if corner == 0 {
		value++
	}
	return value
}

func difference(a, b []float64) []float64 {
	d := slices.Clone(a)
	for i := range d {
		d[i] -= b[i]
	}
	return d
}

func dot(a, b []float64) (sum float64) {
	for i := range a {
		sum += a[i] * b[i]
	}
	return sum
}
