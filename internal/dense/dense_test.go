package dense

import (
	"testing"

	kit "github.com/simformats/simformats/internal/testkit"
)

// The first pivot is 0, and the second would lose all digits without an exchange of rows.
func TestSolve(t *testing.T) {
	m := New(3)
	copy(m.Cells, []float64{0, 1e-20, 1, 2, 0, 4, 1, 3, 0})
	kit.True(t, m.Factor(), "a regular matrix")

	b := []float64{3, 14, 7}
	m.Solve(b)
	kit.Close(t, b, []float64{1, 2, 3}, 1e-15)
}

func TestASingularMatrix(t *testing.T) {
	m := New(2)
	copy(m.Cells, []float64{1, 2, 2, 4})
	kit.True(t, !m.Factor(), "a singular matrix")
}
