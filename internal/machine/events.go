package machine

// This file lets the events of an instant happen.

import (
	"math"

	"github.com/simformats/simformats/internal/ir"
)

type eventState struct {
	// A schedule has passed so many of its times, and this is the next.
	passed float64
	next   float64

	// The event's function had these values at Now, in the middle of the step, and at the two
	// ends of the span in which a crossing is sought.
	before, middle, low, high float64

	last, gap float64 // when it last happened, and how long after the time before
	hasFired  bool
	crowded   int  // how often in a row it has followed itself sooner
	isSpent   bool // it has happened on reaching 0, and must not again on leaving it
}

// HappenedNow reports whether an event, by its index, has happened at Now.
func (m *Machine) HappenedNow(event int) bool {
	s := &m.events[event]
	return s.hasFired && s.last == m.Now
}

// timeOf returns a schedule's time by its number, or infinity after its last.
func (m *Machine) timeOf(e *ir.Event, number float64) float64 {
	if e.Kind == ir.List {
		if number >= float64(len(e.Times)) {
			return math.Inf(1)
		}
		return m.value(e.Times[int(number)])
	}

	time := m.value(e.Times[0]) + float64(number*m.value(e.Times[1]))
	if time > m.value(e.Times[2])+closeness(time) {
		return math.Inf(1)
	}
	return time
}

// pass moves a schedule past all its times up to Now.
func (m *Machine) pass(e *ir.Event, s *eventState) {
	reached := m.Now + closeness(m.Now)
	if e.Kind == ir.Periodic {
		// Dividing gets close, where counting could take for ever.
		s.passed = max(s.passed, math.Floor((reached-m.value(e.Times[0]))/m.value(e.Times[1]))-1)
	}
	for m.timeOf(e, s.passed) <= reached && s.passed+1 > s.passed {
		s.passed++
	}
	s.next = m.timeOf(e, s.passed)
}

// reschedule is for times that parameters may have changed. Those up to Now are over, but
// a list's time that has moved into the past is due at once.
func (m *Machine) reschedule() {
	for _, i := range m.scheduled {
		e, s := m.Events[i], &m.events[i]
		before := s.passed
		s.passed = 0
		m.pass(e, s)
		if e.Kind == ir.List && s.passed > before {
			s.passed--
			s.next = m.timeOf(e, s.passed)
		}
	}
}

// beginEvents takes no jump at the start for a crossing.
func (m *Machine) beginEvents() bool {
	for _, i := range m.scheduled {
		m.events[i].next = m.timeOf(m.Events[i], 0)
	}
	if m.Now > 0 && !m.replaySchedules() {
		return false
	}

	// A signal may be infinite until the schedules have given their first values.
	if !m.evaluate(&m.outputs, m.Now) || !m.settle(m.Now, false, false) {
		return false
	}
	for _, i := range m.watched {
		if m.Events[i].SeesStart {
			m.events[i].before = 0
		}
	}
	return m.observe(m.Now) && m.settle(m.Now, true, true)
}

// replaySchedules is for a run that starts after 0. The last time of each schedule before the
// start happens, in the order of those times, so that a pulse is in the phase that it should be.
func (m *Machine) replaySchedules() bool {
	start := m.Now
	defer func() { m.Now = start }()
	for _, i := range m.scheduled {
		e, s := m.Events[i], &m.events[i]
		m.pass(e, s)

		// What the model's own events would have done before the start is not done.
		last := max(s.passed-1, 0)
		if m.Owners[e.Owner].Kind != "event" || m.timeOf(e, last) >= start-closeness(start) {
			s.passed = last
			s.next = m.timeOf(e, last)
		}
	}

	for {
		m.Now = start
		for _, i := range m.scheduled {
			m.Now = min(m.Now, m.events[i].next)
		}
		if m.Now >= start-closeness(start) {
			return true
		}
		if !m.evaluate(&m.outputs, m.Now) || !m.settle(m.Now, false, false) {
			return false
		}
	}
}

// crosses reports whether an event's function has done what it waits for.
func crosses(e *ir.Event, before, after float64) bool {
	rises := before < 0 && after >= 0 || e.SeesStart && before == 0 && after > 0
	falls := before > 0 && after <= 0 || e.SeesStart && before == 0 && after < 0
	switch e.Kind {
	case ir.Rising:
		return rises
	case ir.Falling:
		return falls
	case ir.Condition:
		return after != 0
	}
	return rises || falls
}

// settle lets events happen until there are no more. The signals must be those of the time.
// What the actions make jump across 0 is a crossing only for an event that sees jumps.
func (m *Machine) settle(time float64, seesCrossings, seesJumps bool) bool {
	const mostRounds = 100
	for round := 0; ; round++ {
		due := m.markDue(seesCrossings && round == 0, seesJumps)
		if due < 0 {
			return true
		}
		if round == mostRounds {
			return m.fail(m.Events[due].Owner, "its events set each other off without end")
		}

		hasActed, ok := m.act(time)
		if !ok {
			return false
		}
		if hasActed {
			m.isFresh = true
			if !m.observe(time) {
				return false
			}
		}
	}
}

// markDue returns one of the events that are due, or -1.
func (m *Machine) markDue(seesCrossings, seesJumps bool) (due int) {
	due = -1
	for _, i := range m.scheduled {
		e, s := m.Events[i], &m.events[i]
		if s.next > m.Now+closeness(m.Now) {
			continue
		}

		// Of several times that have come, as before the start, only the last counts.
		m.pass(e, s)
		if e.Tick != nil {
			m.Set(e.Tick, s.passed-1)
		}
		if m.value(e.Active) != 0 {
			m.Set(e.Due, 1)
			due = i
		}
	}

	for _, i := range m.watched {
		e, s := m.Events[i], &m.events[i]
		value := m.value(e.Value)
		isSeen := seesCrossings || seesJumps && e.SeesJumps || e.Kind == ir.Condition
		s.isSpent = s.isSpent && value == 0
		if s.isSpent {
			continue
		}
		if isSeen && m.value(e.Active) != 0 && crosses(e, s.before, value) {
			m.Set(e.Due, 1)
			due = i
			s.isSpent = e.SeesStart && value == 0
		}
		if s.isSpent {
			value = -s.before
		}
		s.before = value
	}
	return due
}

// act runs the routines of the events that are due, in their order.
func (m *Machine) act(time float64) (hasActed, ok bool) {
	for i, e := range m.Events {
		if m.value(e.Due) == 0 {
			continue
		}
		if !m.note(i) {
			return false, false
		}
		if e.Action >= 0 {
			m.isPending[e.Action] = true
		}
		if e.HasUpdates {
			m.isPending[len(m.actions)-1] = true
		}
	}

	for i, isPending := range m.isPending {
		m.isPending[i] = false
		hasActed = hasActed || isPending
		if isPending && !m.evaluate(&m.actions[i], time) {
			return false, false
		}
	}

	for _, e := range m.Events {
		if e.Kind == ir.Condition && m.value(e.Due) != 0 {
			m.Set(e.Active, 0)
		}
		m.Set(e.Due, 0)
	}
	return hasActed, true
}

// note reports an event, and fails if it comes ever faster, as a ball's bounces do.
func (m *Machine) note(event int) bool {
	// Closer than this share of the time, rounding could let a ball fall through the floor.
	const closest, atOnce, mostCrowded = 1e-7, 1e-10, 3
	e, s := m.Events[event], &m.events[event]
	if m.OnEvent != nil && e.Name != "" {
		m.OnEvent(event)
	}

	gap := math.Inf(1)
	if s.hasFired {
		gap = m.Now - s.last
	}
	s.crowded++
	if gap > max(0.999*s.gap, atOnce*math.Abs(m.Now)) {
		s.crowded = 0
	}
	s.gap = gap
	s.hasFired = true
	s.last = m.Now

	if s.crowded >= mostCrowded && gap <= closest*math.Abs(m.Now) && e.Action >= 0 && !e.Kind.IsSchedule() {
		return m.fail(e.Owner, "its events follow each other ever faster, without end")
	}
	return true
}
