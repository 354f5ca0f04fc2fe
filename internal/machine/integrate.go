package machine

// This file takes the states from Now to a later time, by the table.

import "math"

// slopesAt evaluates one stage at the states in the registers.
func (m *Machine) slopesAt(stage int, time float64) bool {
	if time < m.earliest {
		time = m.earliest
	} else if time > m.latest {
		time = m.latest
	}
	if !m.evaluate(&m.slopes, time) {
		return false
	}

	// A sum of zeros shows whether any slope is not finite, without a branch for each.
	slopes := m.stages[stage]
	zero := 0.0
	for i, slope := range m.registers[len(slopes):][:len(slopes)] {
		slopes[i] = slope
		zero += slope - slope
	}
	if m.spectra != nil && !m.noteAnalysed(stage) || zero != 0 {
		return m.blameSlope()
	}
	return true
}

func (m *Machine) blameSlope() bool {
	for i := range m.slopes.stores {
		if store := &m.slopes.stores[i]; !isFinite(m.value(store.Slot)) {
			return m.blame(&m.slopes, store)
		}
	}
	return false
}

// combine sets x to the states at Now, plus h times a weighted sum of the stages.
func (m *Machine) combine(x, weights []float64, h float64) {
	states := m.states[:len(x)]

	// The short sums are the most common, and are written out. The conversions keep the products
	// from being fused with the sums.
	switch len(weights) {
	case 1:
		a, first := weights[0], m.stages[0][:len(x)]
		for i := range x {
			x[i] = states[i] + float64(h*float64(a*first[i]))
		}
	case 2:
		a, first := weights[0], m.stages[0][:len(x)]
		b, second := weights[1], m.stages[1][:len(x)]
		for i := range x {
			x[i] = states[i] + float64(h*(float64(a*first[i])+float64(b*second[i])))
		}
	default:
		m.weigh(x, weights)
		for i, sum := range x {
			x[i] = states[i] + float64(h*sum)
		}
	}
}

// weigh sets the sums to those of the stages, from the left. There must be three weights or more.
func (m *Machine) weigh(sums, weights []float64) {
	a, first := weights[0], m.stages[0][:len(sums)]
	b, second := weights[1], m.stages[1][:len(sums)]
	c, third := weights[2], m.stages[2][:len(sums)]
	for i := range sums {
		sums[i] = float64(a*first[i]) + float64(b*second[i]) + float64(c*third[i])
	}

	for j := 3; j < len(weights); j++ {
		weight := weights[j]
		if weight == 0 {
			continue
		}
		for i, slope := range m.stages[j][:len(sums)] {
			sums[i] += float64(weight * slope)
		}
	}
}

// integrate leaves the states at the end in the registers. The first stage must be known.
func (m *Machine) integrate(end float64) bool {
	t := m.Table
	h := end - m.Now
	x := m.registers[:len(m.states)]
	if len(x) == 0 && m.spectra == nil {
		return true
	}
	if t.Diagonal != 0 && !m.prepareNewton(h) {
		return false
	}

	for stage := 1; stage < len(t.B); stage++ {
		time := end
		if t.C[stage] != 1 {
			time = m.Now + float64(t.C[stage]*h)
		}

		if t.Diagonal != 0 {
			if !m.solveStage(stage, time, h) {
				return false
			}
			continue
		}
		m.combine(x, t.A[stage], h)
		if !m.slopesAt(stage, time) {
			return false
		}
	}

	// The last stage of such a table is at the end already.
	if t.Diagonal == 0 && !m.lastIsFirst {
		m.combine(x, t.B, h)
	}
	for i, state := range x {
		if !isFinite(state) {
			return m.fail(m.Slots[i].Owner, "its state has grown beyond all bounds")
		}
	}
	return true
}

// estimateError returns the largest error of a state, in units of the tolerance.
func (m *Machine) estimateError(h float64) float64 {
	t := m.Table
	rtol, atol := m.value(m.Settings.Rtol), m.value(m.Settings.Atol)
	stages := m.stages[:len(t.Errors)]

	sums := m.scratch
	m.weigh(sums, t.Errors)

	largest := 0.0
	for i, state := range m.registers[:len(sums)] {
		sum := sums[i]
		if t.Quadrature != nil && stages[0][i] == stages[len(stages)-2][i] {
			for j, weight := range t.Quadrature {
				sum += float64(weight * stages[j][i])
			}
		}

		if share := math.Abs(h*sum) / (atol + float64(rtol*math.Abs(state))); share > largest {
			largest = share
			m.worst = i
		}
	}
	return largest
}

// prepareNewton factors the matrix that all the stages of a step share.
func (m *Machine) prepareNewton(h float64) bool {
	n := len(m.states)
	x := m.registers[:n]
	copy(x, m.states)

	// The second stage is free, and takes the slopes at the nudged states.
	for j := 0; j < n && !m.hasJacobian; j++ {
		x[j] += nudge(x[j], 0)
		change := x[j] - m.states[j]
		if !m.slopesAt(1, m.Now) {
			return false
		}
		for i := range n {
			m.jacobian.Cells[i*n+j] = (m.stages[1][i] - m.stages[0][i]) / change
		}
		x[j] = m.states[j]
	}
	m.hasJacobian = true

	for i, cell := range m.jacobian.Cells {
		m.newton.Cells[i] = -h * m.Table.Diagonal * cell
	}
	for i := range n {
		m.newton.Cells[i*n+i]++
	}
	return m.newton.Factor() || m.failNewton()
}

func (m *Machine) failNewton() bool {
	m.isNewtonLost = true
	return m.fail(m.Slots[m.worst].Owner, "the stiff solver does not converge")
}

// solveStage finds the x that is the known part plus h × Diagonal × the slope at x. It starts
// from the stage before.
func (m *Machine) solveStage(stage int, time, h float64) bool {
	const mostIterations = 12
	x, known, slopes := m.registers[:len(m.states)], m.scratch, m.stages[stage]
	weight := h * m.Table.Diagonal
	m.combine(known, m.Table.A[stage], h)

	// With fixed steps, the tolerances play no part.
	rtol, atol := m.value(m.Settings.Rtol), m.value(m.Settings.Atol)
	if !m.isAdaptive {
		rtol, atol = 1e-12, 1e-15
	}

	previous, hasGrown := 0.0, false
	for iteration := range mostIterations {
		if !m.slopesAt(stage, time) {
			return false
		}
		correction := slopes
		for i := range x {
			correction[i] = known[i] + float64(weight*slopes[i]) - x[i]
		}
		m.newton.Solve(correction)

		size := 0.0
		for i := range x {
			x[i] += correction[i]
			if share := math.Abs(correction[i]) / (atol + float64(rtol*math.Abs(x[i]))); share > size {
				size = share
				m.worst = i
			}
		}

		// What is left is about the rest of a geometric series.
		isClose := iteration > 0 && size < previous && size*size <= 0.01*(previous-size)
		if isClose || size <= 1e-3 {
			for i := range x {
				slopes[i] = (x[i] - known[i]) / weight
			}
			return true
		}

		// The correction grows once where the iteration passes a jump of a slope.
		if iteration > 0 && size > 2*previous {
			if hasGrown {
				break
			}
			hasGrown = true
		}
		previous = size
	}
	return m.failNewton()
}
