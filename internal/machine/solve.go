package machine

// This file solves an algebraic loop by Newton's method, from its last solution.

import (
	"math"

	"github.com/simformats/simformats/internal/dense"
)

// A search is the memory for solving one loop.
type search struct {
	matrix          *dense.Matrix
	from, residuals []float64
	correction      []float64
}

func newSearch(unknowns int) *search {
	return &search{
		matrix:     dense.New(unknowns),
		from:       make([]float64, unknowns),
		residuals:  make([]float64, unknowns),
		correction: make([]float64, unknowns),
	}
}

// residual evaluates the loop, and returns its largest residual. That is infinite where the
// loop is not defined.
func (m *Machine) residual(l *loop) float64 {
	if !m.execute(l.body) {
		return math.Inf(1)
	}

	largest := 0.0
	for _, next := range l.nexts {
		largest = max(largest, math.Abs(m.registers[next]))
	}
	if math.IsNaN(largest) {
		return math.Inf(1)
	}
	return largest
}

func (m *Machine) solve(l *loop, s *search) bool {
	// Newton's method comes down an exponential by only a factor of e in each iteration.
	const mostIterations, mostSlow = 1000, 100
	r := m.registers
	for i, variable := range l.variables {
		r[variable] = r[l.starts[i]]
	}

	// A loop with a division may not be defined at its first guess, which is 0.
	size := m.residual(l)
	if math.IsInf(size, 0) {
		for _, variable := range l.variables {
			r[variable]++
		}
		size = m.residual(l)
	}

	isSolved := size == 0
	slow := 0 // iterations that have gained little
	for iteration := 0; !isSolved && iteration < mostIterations && !math.IsInf(size, 0); iteration++ {
		m.findCorrection(l, s)
		previous := size
		size = m.correct(l, s, size)

		// Among large values, rounding alone leaves more than ftol.
		isSettled := true
		for i, variable := range l.variables {
			isSettled = isSettled && math.Abs(s.correction[i]) <= 1e-13*math.Abs(r[variable])
		}
		isSolved = size <= m.value(m.Settings.Ftol) || isSettled && !math.IsInf(size, 0)
		if size > 0.75*previous {
			slow++
		}
		if slow == mostSlow {
			break
		}
	}

	if !isSolved {
		// A check that has failed says more than that there is no solution.
		return m.execute(l.body) && m.failWith(l.message)
	}
	for i, variable := range l.variables {
		r[l.starts[i]] = r[variable]
	}
	return true
}

// findCorrection takes a plain sweep through the loop where Newton's matrix is singular.
func (m *Machine) findCorrection(l *loop, s *search) {
	r := m.registers
	for i := range l.variables {
		s.from[i] = r[l.variables[i]]
		s.residuals[i] = r[l.nexts[i]]
	}

	isRegular := true
	for j, variable := range l.variables {
		r[variable] = s.from[j] + nudge(s.from[j], s.residuals[j])
		change := r[variable] - s.from[j]
		isRegular = !math.IsInf(m.residual(l), 0) && isRegular
		for i, next := range l.nexts {
			s.matrix.Row(i)[j] = (s.residuals[i] - r[next]) / change
		}
		r[variable] = s.from[j]
	}

	copy(s.correction, s.residuals)
	if isRegular && s.matrix.Factor() {
		s.matrix.Solve(s.correction)
	}
}

// nudge returns a change for a difference quotient, of about half the digits of a value.
func nudge(value, scale float64) float64 {
	const halfTheDigits = 0x1p-26
	if value == 0 {
		value = scale
	}
	return halfTheDigits * max(math.Abs(value), 1e-3)
}

// correct halves the correction until the residual shrinks. If it never does, the loop may
// have jumps, and the whole correction is taken.
func (m *Machine) correct(l *loop, s *search, size float64) float64 {
	const mostHalvings = 20
	try := func(share float64) float64 {
		for i, variable := range l.variables {
			m.registers[variable] = s.from[i] + float64(share*s.correction[i])
		}
		return m.residual(l)
	}

	share := 1.0
	for range mostHalvings {
		if smaller := try(share); smaller < size || smaller <= m.value(m.Settings.Ftol) {
			return smaller
		}
		share /= 2
	}
	return try(1)
}
