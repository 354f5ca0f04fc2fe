package pvm

import (
	"slices"
	"strings"

	"github.com/simformats/simformats"
	"github.com/simformats/simformats/internal/expr"
)

// tryOut applies a change and makes the Python follow. If anything goes wrong, it puts the
// model back as it was.
func (m *Model) tryOut(c change, apply func() error) error {
	restore := m.snapshot()
	t := trial{Model: m, change: c}
	err := t.run(apply)

	m.eachEvent(func(s eventSite) { *serialOf(s.event()) = 0 })
	if err != nil {
		restore()
	}
	return err
}

// A trial compares a model before and after a change.
type trial struct {
	*Model
	change
	serials eventSerial // given out so far
}

// An eventSerial tells an event from the others during a trial. An event has no lasting
// address, as a node has, and both its name and its ID may repeat.
type eventSerial = int32

// serialOf returns a field that only a model's own Source has a use for.
func serialOf(e *Event) *eventSerial { return &e.Source.VersionAt[0] }

func (t *trial) run(apply func() error) error {
	before, err := t.stateNow()
	if err != nil {
		return err
	}
	if err := apply(); err != nil {
		return err
	}
	after, err := t.stateNow()
	if err != nil {
		return err
	}

	if after.problems.Errors() > before.problems.Errors() && !t.mayAddErrors {
		return slices.DeleteFunc(after.problems.Sorted(), func(d simformats.Diagnostic) bool {
			return d.Severity != simformats.Error
		})
	}
	checks := []func(before, after *state) error{
		t.checkPicks, t.checkInputs, t.checkHiding, checkLists,
	}
	for _, check := range checks {
		if err := check(before, after); err != nil {
			return err
		}
	}

	last, err := t.followVariables(before, after)
	if err != nil {
		return err
	}
	return t.checkPathView(before, last)
}

// A state is what an edit must not spoil. What it says of the wiring is copied, since the
// resolver points into the model.
type state struct {
	*namer
	owners    []owner // that have a variable, in a fixed order
	variables map[owner]string
	faults    map[owner]string // see pathViewFaults
	picks     map[pickStep]picked
	inputs    map[*Node]int // see wiredInputs
	indexed   []indexedList
}

// An owner is a node or an event.
type owner struct {
	node  *Node
	event eventSerial
}

func (t *trial) stateNow() (*state, error) {
	r, err := resolve(t.Model, nil)
	if err != nil {
		return nil, err
	}
	s := &state{
		namer:     r.nameVariables(),
		variables: make(map[owner]string, len(r.flat.Blocks)),
		picks:     map[pickStep]picked{},
		inputs:    map[*Node]int{},
	}
	add := func(o owner, variable string) {
		s.owners = append(s.owners, o)
		s.variables[o] = variable
	}

	for _, sc := range r.scopes {
		for i := range sc.vertices {
			v := &sc.vertices[i]
			if v.variable != "" {
				add(owner{node: v.Node}, v.variable)
			}
			if v.role == selectorRole {
				s.addPicks(v)
			}
			if v.role == blockRole && t.keepsInputs {
				s.inputs[v.Node], _ = v.wiredInputs()
			}
		}
	}

	for i, e := range r.flat.Events {
		if serial := serialOf(e.Event); *serial == 0 {
			t.serials++
			*serial = t.serials
		}
		add(owner{event: *serialOf(e.Event)}, s.events[i])
	}
	s.faults = s.pathViewFaults()
	s.indexed = s.indexedLists()
	return s, nil
}

// A pickStep is one name of a BusSelector's path, in the bus of one BusCreator.
type pickStep struct {
	selector, creator *Node
	path, name        string
}

type picked struct {
	input  int // of the creator
	isOpen bool
}

func (s *state) addPicks(selector *vertex) {
	if len(selector.drivers) == 0 || selector.drivers[0] == nil {
		return
	}
	for _, path := range selector.paths {
		in := selector.drivers[0].signal
		for name := range strings.SplitSeq(path, ".") {
			if in.bus == nil {
				break
			}
			input, found := in.bus.byName[name]
			if !found {
				break
			}
			step := pickStep{
				selector: selector.Node,
				creator:  in.bus.creator,
				path:     path,
				name:     name,
			}
			in = in.field(input)
			s.picks[step] = picked{input: input, isOpen: in.isOpen()}
		}
	}
}

// checkPicks finds a name in a bus that has passed from one signal to another, as "out 0"
// does when the first of two signals of that name goes.
func (t *trial) checkPicks(before, after *state) error {
	var first *pickStep
	for step, now := range after.picks {
		was, existed := before.picks[step]
		isKept := !existed || now.input == was.input && (!now.isOpen || was.isOpen)
		if !isKept && (first == nil || step.selector.ID+step.path < first.selector.ID+first.path) {
			first = &step
		}
	}
	if first == nil {
		return nil
	}
	return t.editError(first.selector.Source, "bus-path",
		"%q picks %q, which would no longer be the same signal; label the connections into %q",
		first.selector.Name, first.path, first.creator.Name)
}

func (t *trial) checkInputs(before, after *state) error {
	for _, o := range after.owners {
		if was := before.inputs[o.node]; after.inputs[o.node] < was {
			return t.editError(o.node.Source, "open-port",
				"%q would lose input %d, which is 0 since it comes from a port "+
					"that nothing drives; connect that port, or disconnect the input",
				o.node.Name, was-1)
		}
	}
	return nil
}

// checkHiding finds a new variable that would hide a built-in, or a name from an import of *.
func (t *trial) checkHiding(before, after *state) error {
	for _, o := range after.owners {
		variable := after.variables[o]
		if !before.isMentioned(variable) || before.taken[variable] || before.code.Binds(variable) {
			continue
		}

		// Python that has "tank.engine" may have been waiting for a new block Tank.
		isAwaited := before.variables[o] == "" && before.isSelected(variable)
		if expr.IsBuiltin(variable) || before.code.Open() && !isAwaited {
			return t.editError(Source{}, "reference",
				"the model's Python uses %s for something else; choose another name", variable)
		}
	}
	return nil
}

// followVariables makes the Python use the variables of after where it used those of before.
// It returns the state after that.
func (t *trial) followVariables(before, after *state) (*state, error) {
	renamed := map[string]string{}
	for o, old := range before.variables {
		if now := after.variables[o]; now != old {
			renamed[old] = now
		}
	}
	changed, err := t.renameInPython(renamed)
	if !changed || err != nil {
		return after, err
	}

	// Which variable a block gets depends on the names that the Python uses.
	last, err := t.stateNow()
	if err != nil {
		return nil, err
	}
	for _, o := range after.owners {
		variable := after.variables[o]
		if last.variables[o] != variable && renamed[before.variables[o]] == variable {
			return nil, t.editError(Source{}, "reference",
				"the model's Python cannot use %s for a block; choose another name", variable)
		}
	}
	return last, nil
}

// checkPathView refuses to break in PathView what ran there. A new node may have any name,
// as long as no Python depends on it: Validate then warns.
func (t *trial) checkPathView(before, after *state) error {
	for _, o := range after.owners {
		isNew := before.variables[o] == "" && !after.isMentioned(after.variables[o])
		if fault := after.faults[o]; fault != "" && before.faults[o] == "" && !isNew {
			return t.editError(Source{}, "reference",
				"the model would not run in PathView, where %s; choose another name", fault)
		}
	}
	return nil
}

// snapshot returns a function that puts the model back as it is now. Its nodes keep
// their addresses.
func (m *Model) snapshot() (restore func()) {
	savedModel := *m
	savedModel.Graph = m.Graph.cloned()
	savedModel.Events = cloneEvents(m.Events)

	// The copies are kept by address, since the caller may hold pointers into the model.
	nodes := map[*Node]Node{}
	graphs := map[*Graph]Graph{}

	walk(&m.Graph, nil, func(s site) bool {
		saved := *s.node
		saved.Params = slices.Clone(saved.Params)
		nodes[s.node] = saved
		if saved.Graph != nil {
			graphs[saved.Graph] = saved.Graph.cloned()
		}
		return true
	})

	return func() {
		*m = savedModel
		for n, saved := range nodes {
			*n = saved
		}
		for g, saved := range graphs {
			*g = saved
		}
	}
}

// cloned returns a graph with lists of its own, and the same nodes.
func (g *Graph) cloned() Graph {
	c := *g
	c.Nodes = slices.Clone(g.Nodes)
	c.Connections = slices.Clone(g.Connections)
	c.Events = cloneEvents(g.Events)
	return c
}

func cloneEvents(events []Event) []Event {
	events = slices.Clone(events)
	for i := range events {
		events[i].Params = slices.Clone(events[i].Params)
	}
	return events
}
