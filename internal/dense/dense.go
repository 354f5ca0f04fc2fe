// Package dense solves small linear systems, without allocating.
//
// The C runtime has the same few lines, and both must round alike. So gonum, whose LU works
// in blocks and with assembly, is not used.
package dense

import "math"

// A Matrix is square, and stored row by row.
type Matrix struct {
	Size   int
	Cells  []float64
	Pivots []int
}

// New returns a matrix of zeros.
func New(size int) *Matrix {
	return &Matrix{Size: size, Cells: make([]float64, size*size), Pivots: make([]int, size)}
}

// Row returns a row, which may be changed.
func (m *Matrix) Row(i int) []float64 { return m.Cells[i*m.Size:][:m.Size] }

// Factor replaces the matrix by its LU factors, and reports whether it is regular.
func (m *Matrix) Factor() bool {
	n := m.Size
	for k := range n {
		pivot := k
		for i := k + 1; i < n; i++ {
			if math.Abs(m.Cells[i*n+k]) > math.Abs(m.Cells[pivot*n+k]) {
				pivot = i
			}
		}
		m.Pivots[k] = pivot

		top, other := m.Row(k), m.Row(pivot)
		for j := range top {
			top[j], other[j] = other[j], top[j]
		}
		if !(math.Abs(top[k]) > 0) {
			return false
		}

		// The matrix of a block diagram is mostly zeros.
		for i := k + 1; i < n; i++ {
			row := m.Row(i)
			if row[k] == 0 {
				continue
			}
			row[k] /= top[k]
			for j := k + 1; j < n; j++ {
				row[j] -= float64(row[k] * top[j])
			}
		}
	}
	return true
}

// Solve replaces b by the x for which the matrix times x is b. It follows [Matrix.Factor].
func (m *Matrix) Solve(b []float64) {
	for k, pivot := range m.Pivots {
		b[k], b[pivot] = b[pivot], b[k]
	}

	// The conversions keep the products from being fused with the differences.
	n, cells := len(b), m.Cells
	for i := 1; i < n; i++ {
		sum, row := b[i], cells[i*n:]
		for j, known := range b[:i] {
			sum -= float64(row[j] * known)
		}
		b[i] = sum
	}
	for i := n - 1; i >= 0; i-- {
		sum, row := b[i], cells[i*n:][:n]
		for j := i + 1; j < n; j++ {
			sum -= float64(row[j] * b[j])
		}
		b[i] = sum / row[i]
	}
}
