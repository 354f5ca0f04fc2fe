package machine

// This file finds where in a step an event's function crosses 0.

import (
	"math"

	"github.com/simformats/simformats/internal/ir"
)

// probeZeros finds out which way a function leaves 0, so that its return within the next
// step is seen. A ball that is put on the floor would otherwise fall through it.
func (m *Machine) probeZeros(limit float64) {
	h := math.Inf(1)
	for _, i := range m.watched {
		if s := &m.events[i]; m.isAtZero(i) {
			h = min(h, m.value(m.Settings.Dt), limit-m.Now)
			if s.hasFired {
				h = min(h, s.gap)
			}
		}
	}
	if math.IsInf(h, 0) {
		return
	}

	// The step itself reports whatever fails here.
	end := max(m.Now+1e-4*h, justAfter(m.Now))
	if !m.integrate(end) || !m.observe(end) {
		return
	}
	for _, i := range m.watched {
		if m.isAtZero(i) {
			m.events[i].before = m.value(m.Events[i].Value)
		}
	}
}

// isAtZero is also true of a function that is only as far from 0 as its crossing left it.
func (m *Machine) isAtZero(event int) bool {
	e, s := m.Events[event], &m.events[event]
	if e.Kind == ir.Condition || e.SeesStart {
		return false
	}
	return s.before == 0 || m.HappenedNow(event) && math.Abs(s.before) <= math.Abs(s.high)
}

// observeMiddle estimates the states from their values at both ends, and their first slopes.
func (m *Machine) observeMiddle(h float64) bool {
	x := m.registers[:len(m.states)]
	copy(m.scratch, x)
	for i := range x {
		x[i] = (float64(3*m.states[i]) + x[i] + float64(h*m.stages[0][i])) / 4
	}

	ok := m.observe(m.Now + h/2)
	for _, i := range m.watched {
		m.events[i].middle = m.value(m.Events[i].Value)
	}
	copy(x, m.scratch)
	return ok
}

// mayHideCrossing reports whether a function bends so much that it could have crossed 0 and
// come back. It goes by the parabola through the three values.
func (m *Machine) mayHideCrossing() bool {
	for _, i := range m.watched {
		e, s := m.Events[i], &m.events[i]
		if e.Kind == ir.Condition || m.value(e.Active) == 0 {
			continue
		}

		first, last := s.before, m.value(e.Value)
		bend := (first+last)/2 - s.middle
		if math.Abs(bend) > max(math.Abs(first), math.Abs(s.middle), math.Abs(last))/4 {
			return true
		}

		// The parabola says little of an end that is nearer to 0 than the function bends.
		isNear := min(math.Abs(first), math.Abs(last)) < math.Abs(bend)
		if isNear && first*last > 0 && !m.HappenedNow(i) {
			return true
		}

		// The vertex is within the step if the bend outweighs the rise.
		if rise := last - first; math.Abs(rise) < 4*math.Abs(bend) {
			vertex := s.middle - rise*rise/(16*bend)
			if vertex*first <= 0 || math.Abs(vertex) < min(math.Abs(first), math.Abs(last))/2 {
				return true
			}
		}
	}
	return false
}

// isSought reports whether an event's crossing is to be located. One without an action only
// helps the solver, and would stall it if its function slid along 0.
func (m *Machine) isSought(e *ir.Event) bool {
	if m.value(e.Active) == 0 || e.IsHint && !m.isAdaptive {
		return false
	}
	return e.Action >= 0 || !m.wasCutByHint
}

// hasCrossed looks at the present signals.
func (m *Machine) hasCrossed() bool {
	for _, i := range m.watched {
		if e := m.Events[i]; m.isSought(e) && crosses(e, m.events[i].before, m.value(e.Value)) {
			return true
		}
	}
	return false
}

// locate shortens the step to just past its first crossing. Each trial is a whole step from
// Now, so the crossing is as accurate as the solver. The search is the Illinois method.
func (m *Machine) locate(end float64) (located float64, ok bool) {
	if !m.hasCrossed() {
		m.wasCutByHint = false
		return end, true
	}
	for _, i := range m.watched {
		s := &m.events[i]
		s.low = s.before
		s.high = m.value(m.Events[i].Value)
	}

	low, high, tried := m.Now, end, end
	width := max(closeness(end), 1e-16*(end-m.Now))
	weight := 1.0 // of the low end, against the high one
	for trial := 0; high-low > width; trial++ {
		const bisectsFrom = 30
		share := m.firstShare(weight)
		if trial >= bisectsFrom {
			share = 0.5
		}
		wasHigh := tried == high
		tried = min(max(low+float64(share*(high-low)), low+width/2), high-width/2)
		if !m.integrate(tried) || !m.observe(min(tried, m.latest)) {
			return tried, false
		}

		// An end that stays twice in a row counts for less.
		isHigh := m.hasCrossed()
		switch {
		case trial == 0 || isHigh != wasHigh:
			weight = 1
		case isHigh:
			weight /= 2
		default:
			weight *= 2
		}
		m.moveEnd(isHigh)
		if isHigh {
			high = tried
		} else {
			low = tried
		}
	}

	// The last stage of a step that ends past a Comparator's jump would have the other value. So
	// this step ends just before it, and a tiny one follows.
	if low-m.Now > 100*width && !m.isActionDue() {
		return low, m.integrate(low) && m.observe(min(low, m.latest))
	}

	m.wasCutByHint = high < end
	if tried != high {
		return high, m.integrate(high) && m.observe(min(high, m.latest))
	}
	return high, true
}

// isActionDue reports whether an event with an action has crossed at the high end.
func (m *Machine) isActionDue() bool {
	for _, i := range m.watched {
		e, s := m.Events[i], &m.events[i]
		if e.Action >= 0 && m.isSought(e) && crosses(e, s.before, s.high) {
			return true
		}
	}
	return false
}

// firstShare estimates where between the ends the first crossing is.
func (m *Machine) firstShare(weight float64) float64 {
	first := 1.0
	for _, i := range m.watched {
		e, s := m.Events[i], &m.events[i]
		switch {
		case !m.isSought(e) || !crosses(e, s.before, s.high):
		case e.Kind == ir.Condition:
			first = min(first, 0.5)
		default:
			low := float64(weight * math.Abs(s.low))
			first = min(first, low/(low+math.Abs(s.high)))
		}
	}
	return first
}

func (m *Machine) moveEnd(isHigh bool) {
	for _, i := range m.watched {
		if value := m.value(m.Events[i].Value); isHigh {
			m.events[i].high = value
		} else {
			m.events[i].low = value
		}
	}
}
