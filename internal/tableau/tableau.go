// Package tableau has the Butcher tables of the Runge-Kutta solvers.
package tableau

import (
	"slices"
	"strings"
)

// A Table describes a step of the length h from the state x. Stage i has the slope k[i] at
// the time t + C[i]·h and the state x + h·Σ A[i][j]·k[j], and the step ends at x + h·Σ B[i]·k[i].
type Table struct {
	Name  string
	Order int
	A     [][]float64
	B, C  []float64

	// Errors are the weights that estimate the error, and nil if the table has none. That
	// estimate is of the order ErrorOrder.
	Errors     []float64
	ErrorOrder int

	// Quadrature estimates the error where Errors gives 0 because the slope depends on the
	// time alone. It is nil for a table that has no such blind spot.
	Quadrature []float64

	// Diagonal is A[i][i] for each stage but the first, and 0 for an explicit table. The
	// rows of A leave it out.
	Diagonal float64
}

// Stiff is the name of the one implicit table.
const Stiff = "ESDIRK43"

// Named returns the table for one of PathSim's solvers, or nil. All its implicit solvers
// get the stiff table. canAdapt says whether PathSim's own solver of that name has an
// estimate of its error.
func Named(name string) (table *Table, canAdapt bool) {
	const fixed = "EUB BDF2 BDF3 BDF4 BDF5 BDF6 DIRK2 DIRK3 ESDIRK4"
	const adaptive = "ESDIRK32 ESDIRK54 ESDIRK85 GEAR21 GEAR32 GEAR43 GEAR54 GEAR52A"

	isFixed := slices.Contains(strings.Fields(fixed), name)
	if isFixed || slices.Contains(strings.Fields(adaptive), name) {
		name = Stiff
	}
	for _, t := range All {
		if t.Name == name {
			return t, t.Errors != nil && !isFixed
		}
	}
	return nil, false
}

// LastIsFirst reports whether the last stage is at the step's end, so that its slope is
// the first of the next step.
func (t *Table) LastIsFirst() bool {
	last := len(t.B) - 1
	return t.Diagonal == 0 && t.B[last] == 0 && slices.Equal(t.A[last], t.B[:last])
}

// complete works out the times of the stages, and the weights of the error from those of
// a second solution.
func complete(t Table, second ...float64) *Table {
	t.A = append([][]float64{{}}, t.A...)
	for i, row := range t.A {
		c := 0.0
		if i > 0 {
			c = t.Diagonal
		}
		for _, a := range row {
			c += a
		}

		// A stage at either end of the step must be there exactly.
		for _, end := range []float64{0, 1} {
			if end-1e-12 < c && c < end+1e-12 {
				c = end
			}
		}
		t.C = append(t.C, c)
	}

	for i, weight := range second {
		t.Errors = append(t.Errors, t.B[i]-weight)
	}
	return &t
}
