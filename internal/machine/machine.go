package machine

import (
	"cmp"
	"math"
	"slices"

	"github.com/simformats/simformats"
	"github.com/simformats/simformats/internal/dense"
	"github.com/simformats/simformats/internal/ir"
	"github.com/simformats/simformats/internal/random"
)

// A Machine is one run of a program. After an error it must not be used.
type Machine struct {
	*Code
	limits simformats.Limits

	// OnEvent, if set, is told of each event that has a name, by its index.
	OnEvent func(event int)

	Now                float64
	Accepted, Rejected int

	registers  []float64
	timeSlot   int
	isAdaptive bool
	passes     int
	fault      Fault

	// The step that is being tried begins at Now, with these states.
	states   []float64
	stages   [][]float64 // the slopes
	hasSlope bool        // the first stage is known
	scratch  []float64
	worst    int // the state with the largest error

	jacobian, newton *dense.Matrix
	hasJacobian      bool
	isNewtonLost     bool

	next       float64 // the length of the next step, if that is chosen
	gridStart  float64 // otherwise steps end at this plus multiples of dt
	gridPassed float64
	forced     int // steps in a row that were too short to be refused

	// A function of time may jump at either end of the step. Its stages are then taken
	// just inside it.
	earliest, latest float64
	isFresh          bool // something has happened at Now
	isChanged        bool // a parameter or an input has been set
	wasCutByHint     bool

	events     []eventState
	isPending  []bool // for each action
	histories  []history
	spectra    []spectrum
	searches   []*search
	generators []random.Generator
}

// A Fault ends a run.
type Fault struct {
	Time    float64
	Owner   int
	Reason  string
	IsLimit bool
}

func (f *Fault) Error() string { return f.Reason }

// fail notes a fault, and returns false. The fault may yet be avoided by a shorter step.
func (m *Machine) fail(owner int, reason string) bool {
	m.fault = Fault{Time: m.registers[m.timeSlot], Owner: owner, Reason: reason}
	return false
}

func (m *Machine) failWith(message int) bool {
	return m.fail(m.Failures[message].Owner, m.Failures[message].Text)
}

func (m *Machine) errorUnless(ok bool) error {
	if ok {
		return nil
	}
	fault := m.fault
	return &fault
}

// New returns a machine whose parameters and inputs can be set before [Machine.Begin].
func (c *Code) New(limits simformats.Limits) *Machine {
	m := &Machine{Code: c, limits: limits, timeSlot: c.Time.Index, isAdaptive: c.Settings.Adaptive}

	// One allocation serves all, as a short run takes only microseconds.
	n, stages := c.States, len(c.Table.B)
	memory := make([]float64, len(c.image)+(stages+2)*n)
	take := func(count int) []float64 {
		taken := memory[:count:count]
		memory = memory[count:]
		return taken
	}
	m.registers = take(len(c.image))
	copy(m.registers, c.image)
	m.states = take(n)
	m.scratch = take(n)
	m.stages = make([][]float64, stages)
	for i := range m.stages {
		m.stages[i] = take(n)
	}

	if c.Table.Diagonal != 0 {
		m.jacobian = dense.New(n)
		m.newton = dense.New(n)
	}
	m.events = make([]eventState, len(c.Events))
	m.isPending = make([]bool, len(c.actions))
	m.histories = make([]history, len(c.Delays))
	m.generators = slices.Clone(c.Generators)
	m.searches = make([]*search, len(c.loops))
	for i, l := range c.loops {
		if l.isSolve {
			m.searches[i] = newSearch(len(l.variables))
		}
	}
	return m
}

func (m *Machine) value(slot *ir.Node) float64 { return m.registers[slot.Index] }

// Value returns what a slot holds. That of a signal is as of Now, after [Machine.Begin],
// [Machine.Step] or [Machine.Refresh].
func (m *Machine) Value(slot *ir.Node) float64 { return m.value(slot) }

// Values returns what all the slots hold, by their indexes. The machine goes on using it.
func (m *Machine) Values() []float64 { return m.registers[:len(m.Slots)] }

// Set sets a parameter or an input. During the run, [Machine.Refresh] must follow.
func (m *Machine) Set(slot *ir.Node, value float64) { m.registers[slot.Index] = value }

// HasStopped reports whether an action has ended the run.
func (m *Machine) HasStopped() bool { return m.value(m.Stop) != 0 }

// SetUp works out what depends on the parameters, and checks those.
func (m *Machine) SetUp() error { return m.errorUnless(m.evaluate(&m.setup, m.Now)) }

// Begin gives the states their start values, and lets the events of that time happen.
func (m *Machine) Begin(time float64) error {
	m.Now = time
	return m.errorUnless(m.evaluate(&m.setup, time) && m.evaluate(&m.start, time) && m.begin())
}

func (m *Machine) begin() bool {
	m.next = m.value(m.Settings.Dt)
	m.gridStart = m.Now
	m.isFresh = true
	m.isChanged = true
	m.beginSpectra()
	for i := range m.histories {
		m.histories[i].begin(m.Now)
	}

	for i, state := range m.registers[:m.States] {
		if !isFinite(state) {
			return m.fail(m.Slots[i].Owner, "its start value is not finite")
		}
	}
	return m.beginEvents()
}

// Refresh makes all follow the parameters and inputs that were set. What those make an
// event's function cross happens with the next step.
func (m *Machine) Refresh() error {
	dt := m.value(m.Settings.Dt)
	if !m.evaluate(&m.setup, m.Now) {
		return m.errorUnless(false)
	}
	if m.value(m.Settings.Dt) != dt {
		m.gridStart = m.Now
		m.gridPassed = 0
	}

	m.reschedule()
	m.isFresh = true
	m.isChanged = true
	return m.errorUnless(m.observe(m.Now))
}

func isFinite(f float64) bool { return f-f == 0 }

// closeness returns how far apart two times near this one may be, and still be one instant.
// It is some ninety units in the last place.
func closeness(time float64) float64 { return 2e-14 * math.Abs(time) }

// justAfter is past all the times that are one instant with this one.
func justAfter(time float64) float64 { return time + max(2*closeness(time), 1e-200) }

// observe computes the signals, which must be finite.
func (m *Machine) observe(time float64) bool {
	if !m.evaluate(&m.outputs, time) {
		return false
	}
	registers := m.registers
	for i, slot := range m.observed {
		if !isFinite(registers[slot]) {
			return m.blame(&m.outputs, &m.outputs.stores[i])
		}
	}
	return true
}

// blame follows a value that is not finite back to the operation that made it so.
func (m *Machine) blame(r *routine, store *ir.Store) bool {
	valueOf := func(n *ir.Node) float64 {
		n = n.ThroughChecks()
		for _, registers := range []map[*ir.Node]int32{m.setup.registers, r.registers} {
			if register, isKnown := registers[n]; isKnown && n.Op != ir.Table {
				return m.registers[register]
			}
		}
		if n.Op == ir.Load {
			return m.value(n)
		}
		return n.Value
	}

	origin, owner := store.Value.ThroughChecks(), store.Slot.Owner
	for origin.Op != ir.Const {
		owner = cmp.Or(origin.Owner, owner)
		args := origin.Args
		if origin.Op == ir.Select {
			args = args[2-int(ir.Truth(valueOf(args[0]) != 0)):][:1]
		}

		i := slices.IndexFunc(args, func(arg *ir.Node) bool { return !isFinite(valueOf(arg)) })
		if i < 0 {
			break
		}
		origin = args[i].ThroughChecks()
	}

	if math.IsNaN(m.value(store.Slot)) && !math.IsInf(valueOf(origin), 0) {
		return m.fail(owner, "it computes NaN")
	}
	return m.fail(owner, "it computes an infinite value")
}
