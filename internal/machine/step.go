package machine

// This file chooses where a step ends, and takes it.

import (
	"fmt"
	"math"
)

// Step takes one step, which ends at the limit or before it, and lets the events at its end
// happen. If an action stops the run just after Now, the time stays as it is.
func (m *Machine) Step(limit float64) error {
	if m.Accepted+m.Rejected >= m.limits.Steps {
		return m.tooManySteps()
	}
	return m.errorUnless(m.step(limit))
}

func (m *Machine) tooManySteps() error {
	reason := fmt.Sprintf(
		"the run has taken as many steps as the limit of %d allows (Limits.Steps)", m.limits.Steps)
	return &Fault{Time: m.Now, Reason: reason, IsLimit: true}
}

func (m *Machine) step(limit float64) bool {
	m.earliest = math.Inf(-1)
	m.latest = math.Inf(1)
	wasFresh := m.isFresh
	if wasFresh && !m.leaveInstant() {
		return false
	}
	if m.HasStopped() {
		return true
	}

	// A limit that is one instant with Now needs no step.
	if limit <= m.Now+closeness(m.Now) {
		m.Now = limit
		m.isFresh = wasFresh
		return m.observe(limit)
	}

	for i := range m.states {
		m.states[i] = m.registers[i]
	}
	m.hasJacobian = false
	if !m.hasSlope && !m.slopesAt(0, m.Now) {
		return false
	}
	if wasFresh && m.watched != nil {
		m.probeZeros(limit)
	}

	end, ok := m.findStep(limit)
	if ok && m.watched != nil {
		end, ok = m.locate(end)
	}
	return ok && m.arrive(end)
}

// leaveInstant looks at the model just after Now, where a function of time may have jumped.
func (m *Machine) leaveInstant() bool {
	time := m.Now
	if m.hasBreaks {
		time = justAfter(time)
		m.earliest = time
	}
	if (m.hasBreaks || m.isChanged) && !(m.observe(time) && m.settle(time, true, true)) {
		return false
	}

	for i := range m.histories {
		m.histories[i].jumpTo(m.value(m.Delays[i].Input))
	}
	m.isFresh = false
	m.isChanged = false
	m.hasSlope = false
	return !m.hasBreaks || m.evaluate(&m.breaks, time)
}

func (m *Machine) gridTime(steps float64) float64 {
	dt := m.value(m.Settings.Dt)
	if m.isAdaptive {
		dt = lesser(dt, m.value(m.Settings.DtMax))
	}
	return m.gridStart + float64(steps*dt)
}

// findStep tries steps until one passes. It leaves the states and the signals at its end.
func (m *Machine) findStep(limit float64) (end float64, ok bool) {
	longest := math.Inf(1)
	for {
		wish := m.Now + lesser(m.next, m.value(m.Settings.DtMax))
		if m.usesGrid {
			wish = m.gridTime(m.gridPassed + 1)
		}
		end, ok = m.cut(lesser(wish, m.Now+longest), limit)
		if !ok {
			return end, false
		}

		m.isNewtonLost = false
		h := end - m.Now
		isShortest := h <= greater(2*closeness(end), 1e-100)
		factor, passes := m.try(end, isShortest)
		if passes {
			m.chooseNext(h, factor, end < wish)
			return end, true
		}

		// A fixed step is split only if its equations cannot be solved.
		m.Rejected++
		if isShortest || m.fault.IsLimit || m.usesGrid && !m.isNewtonLost {
			return end, false
		}
		longest = h * factor
		m.next = longest
	}
}

// cut returns the first time up to the wish at which a step must end. Of times that are one
// instant, it takes the one that was stated most directly.
func (m *Machine) cut(wish, limit float64) (end float64, ok bool) {
	jump := math.Inf(1)
	for i := range m.histories {
		tau := m.value(m.Delays[i].Tau)
		wish = lesser(wish, m.Now+tau)
		jump = lesser(jump, m.histories[i].nextJump(justAfter(m.Now), tau))
	}
	wish = greater(wish, m.Now+closeness(m.Now))

	// A step is stretched a little, rather than leave a sliver.
	end = wish
	reach := wish + greater(closeness(wish), 1e-9*(wish-m.Now))
	endAt := func(time float64) {
		if time <= reach {
			end = time
			reach = time + closeness(time)
		}
	}
	for _, i := range m.scheduled {
		endAt(m.events[i].next)
	}

	// A fixed step goes over a kink, beyond which a jump may come into view.
	for !m.isAdaptive && m.value(m.NextKink) < min(end, limit, m.value(m.NextJump)) {
		if !m.evaluate(&m.breaks, justAfter(m.value(m.NextKink))) {
			return end, false
		}
	}
	jump = lesser(jump, m.value(m.NextJump))
	if m.isAdaptive {
		jump = lesser(jump, m.value(m.NextKink))
	}
	endAt(jump)
	endAt(limit)

	m.latest = math.Inf(1)
	if jump <= end+closeness(end) {
		m.latest = end - 2*closeness(end)
	}
	return end, true
}

// try returns by what factor the step should change, and whether it passes as it is.
func (m *Machine) try(end float64, isShortest bool) (factor float64, passes bool) {
	const afterFailure = 0.25
	h := end - m.Now
	if !m.integrate(end) {
		return afterFailure, false
	}
	if m.usesGrid {
		return afterFailure, m.observe(lesser(end, m.latest))
	}

	excess := m.estimateError(h)
	if excess > 1 && !m.forgives(excess, isShortest) {
		return m.factorFor(excess), false
	}

	// Beyond the model's dt, a step must be short enough to see what an event looks for.
	dt := m.value(m.Settings.Dt)
	isWatched := m.watched != nil && h > dt*1.001
	if isWatched && !m.observeMiddle(h) || !m.observe(lesser(end, m.latest)) {
		return afterFailure, false
	}
	if isWatched && m.mayHideCrossing() {
		return greater(0.5, dt/h), false
	}

	if len(m.histories) > 0 {
		if ofDelays := m.estimateDelays(end); ofDelays > 1 && !isShortest {
			return m.factorFor(ofDelays), false
		} else if ofDelays > excess {
			excess = ofDelays
		}
	}

	// Working the factor out is slow, and of no use while dt_max holds the step down.
	if excess <= m.excessForSome && h*someGrowth >= m.value(m.Settings.DtMax) {
		return someGrowth, true
	}

	factor = m.factorFor(excess)
	if m.watched != nil {
		factor = lesser(factor, greater(watchedGrowth, dt/h))
	}
	return factor, true
}

// forgives lets a few of the shortest steps pass with too large an error. That is what a
// jump of a slope needs, late in a run with tight tolerances. A pole needs more.
func (m *Machine) forgives(excess float64, isShortest bool) bool {
	const mostForced, mostExcess = 100, 1e4
	if !isShortest {
		return false
	}
	m.forced++
	if m.forced > mostForced || excess > mostExcess {
		return m.fail(m.Slots[m.worst].Owner, "its state changes too fast for any step; does it blow up?")
	}
	return true
}

// These are PathSim's bounds on the change of a step.
const safety, leastGrowth, mostGrowth = 0.9, 0.1, 10.0

const someGrowth = 1.01

// A step that doubles can fit a wave so that its three samples lie on a line, and hide a peak.
const watchedGrowth = 1.25

func (m *Machine) factorFor(excess float64) float64 {
	if excess <= m.ExcessForMost {
		return mostGrowth
	}
	return max(leastGrowth, safety*math.Exp(-math.Log(excess)/float64(m.Table.ErrorOrder+1)))
}

// chooseNext does not take a step that was cut short as a reason for short steps.
func (m *Machine) chooseNext(h, factor float64, wasCut bool) {
	if h > 100*closeness(m.Now) {
		m.forced = 0
	}

	const worthChanging = 1.25
	switch {
	case wasCut && factor >= 1:
		m.next = max(m.next, h*factor)
	case m.spectra != nil && factor < worthChanging:
		// A Spectrum pays a sine for each frequency whenever the step changes.
		m.next = min(m.next, h*worthChanging)
	default:
		m.next = h * factor
	}
	if len(m.states) == 0 {
		m.next = min(m.next, m.value(m.Settings.Dt))
	}
}

// arrive makes the step that was tried last count.
func (m *Machine) arrive(end float64) bool {
	if m.spectra != nil {
		m.addToSpectra(end - m.Now)
	}
	m.Now = end
	m.Accepted++
	for i := range m.histories {
		m.notePoint(i)
	}
	if m.usesGrid && m.gridTime(m.gridPassed+1) <= end+closeness(end) {
		m.gridPassed++
	}

	m.hasSlope = m.lastIsFirst && m.spectra == nil
	if m.hasSlope {
		last := len(m.stages) - 1
		m.stages[0], m.stages[last] = m.stages[last], m.stages[0]
	}

	if end > m.latest {
		m.isFresh = true
		if !m.observe(end) {
			return false
		}
	}
	return len(m.events) == 0 || m.settle(end, true, true)
}

// lesser and greater are for times, which are never NaN. The built-in min and max look for that.
func lesser(a, b float64) float64 {
	if a < b {
		return a
	}
	return b
}

func greater(a, b float64) float64 {
	if a > b {
		return a
	}
	return b
}
