package blocks

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/simformats/simformats/internal/ir"
	"github.com/simformats/simformats/internal/lower"
)

// A definition is a class of block.
type definition struct {
	signature string // its parameters with their defaults, as readParams takes them
	build     func(b *block)
}

// A block is being built.
type block struct {
	member
	definition
	later func() // lowers the model's own functions

	inputs  []*ir.Node // at least one; a port without a wire is 0
	outputs []*ir.Node
	ports   map[int]*ir.Node // the wires that stand for the outputs

	states, slopes []*ir.Node
	starts         []ir.Store // of the states and the memories
	events         []*ir.Event

	isOn     *lower.Cell
	engine   *lower.Cell
	isBuilt  bool
	isSource bool // it has no inputs
}

func (a *assembler) newBlock(p part) *block {
	b := &block{member: a.newMember(p), inputs: []*ir.Node{a.Const(0)}, ports: map[int]*ir.Node{}}
	b.isOn = a.NewCell(lower.Boolean(a.Const(1)))
	a.Define(p.Name, b)

	b.try(func() {
		var isKnown bool
		b.definition, isKnown = library[p.class]
		if !isKnown || !strings.HasPrefix(p.module, "pathsim") {
			b.Refuse("the type %s is not supported", p.class)
		}
		_, b.isSource = sources[p.class]
		b.readParams(b.signature)
	})
	return b
}

func (b *block) build() {
	b.definition.build(b)
	b.isBuilt = b.later == nil
}

// lowerLater is for the part of a block that calls the model's own functions.
func (b *block) lowerLater(work func()) {
	b.later = func() {
		work()
		b.isBuilt = true
	}
}

// port returns the wire of an output, which is connected once all blocks are built.
func (b *block) port(i int) *ir.Node {
	if b.ports[i] == nil {
		user := b.System.Owner
		b.System.Owner = b.owner
		b.ports[i] = b.Wire()
		b.System.Owner = user
	}
	return b.ports[i]
}

func (b *block) connect() {
	b.System.Owner = b.owner
	for _, i := range slices.Sorted(maps.Keys(b.ports)) {
		if i < len(b.outputs) {
			b.ports[i].Connect(b.whileOn(b.outputs[i]))
			continue
		}
		if !b.isFaulty {
			b.Warn("its output %d is used, and the block has only %d, so that one stays 0",
				i, len(b.outputs))
		}
		b.ports[i].Connect(b.Const(0))
	}
}

// whileOn is 0 once an action has switched the block off.
func (b *block) whileOn(value *ir.Node) *ir.Node {
	return b.Select(b.IsTrue(b.Read(b.isOn)), value, b.Const(0))
}

func (b *block) output(values ...*ir.Node) { b.outputs = b.Checked(values...) }

// input returns 0 for a port that has no wire.
func (b *block) input(i int) *ir.Node {
	if i < len(b.inputs) {
		return b.inputs[i]
	}
	return b.Const(0)
}

// firstInputs is for a block with a fixed number of inputs.
func (b *block) firstInputs(count int) []*ir.Node {
	if len(b.inputs) > count {
		b.Refuse("its input %d has a wire, and the block has only %d", len(b.inputs)-1, count)
	}
	inputs := make([]*ir.Node, count)
	for i := range inputs {
		inputs[i] = b.input(i)
	}
	return inputs
}

func (b *block) onlyInput() *ir.Node { return b.firstInputs(1)[0] }

// each applies a function to lists of one length. As in NumPy, a list of one fits any other.
func (b *block) each(f func(v ...*ir.Node) *ir.Node, lists ...[]*ir.Node) []*ir.Node {
	length := 0
	for _, list := range lists {
		length = max(length, len(list))
	}

	results := make([]*ir.Node, length)
	for i := range results {
		values := make([]*ir.Node, len(lists))
		for k, list := range lists {
			values[k] = b.spread(list, length)[i]
		}
		results[i] = f(values...)
	}
	return results
}

func (b *block) spread(list []*ir.Node, length int) []*ir.Node {
	switch len(list) {
	case length:
		return list
	case 1:
		return slices.Repeat(list, length)
	}
	b.Refuse("%d values do not fit %d ports or states", len(list), length)
	return nil
}

func (b *block) zeros(count int) []*ir.Node { return slices.Repeat([]*ir.Node{b.Const(0)}, count) }

func (b *block) requireStart(start *ir.Node) {
	if !start.IsKnown() {
		b.Refuse("a start value must be known before the run")
	}
}

// state adds continuous states. Their slopes are given later, to derive.
func (b *block) state(starts ...*ir.Node) []*ir.Node {
	first := len(b.states)
	for _, start := range starts {
		b.requireStart(start)
		slot, slope := b.AddState(fmt.Sprint("x", len(b.states)), start)
		b.states = append(b.states, slot)
		b.slopes = append(b.slopes, slope)
		b.starts = append(b.starts, ir.Store{Slot: slot, Value: start})
	}
	return b.states[first:]
}

// derive gives all the block's states their slopes.
func (b *block) derive(slopes ...*ir.Node) {
	for i, slope := range b.Checked(b.spread(slopes, len(b.states))...) {
		b.slopes[i].Connect(b.whileOn(slope))
	}
}

// memory adds values that change only at events.
func (b *block) memory(name string, starts ...*ir.Node) []*ir.Node {
	slots := make([]*ir.Node, len(starts))
	for i, start := range starts {
		b.requireStart(start)
		slots[i] = b.AddMemory(name, start)
		b.starts = append(b.starts, ir.Store{Slot: slots[i], Value: start})
	}
	return slots
}

// eventName numbers a block's events as PathSim does.
func (b *block) eventName() string { return fmt.Sprint(b.Name, ".", len(b.events)) }

func (b *block) own(e *ir.Event) *ir.Event {
	b.events = append(b.events, e)
	return e
}

func (b *block) every(period, start *ir.Node) *ir.Event {
	return b.own(b.newPeriodic(b.eventName(), start, period, b.Const(math.Inf(1))))
}

// clock is the schedule of the parameters T and tau.
func (b *block) clock() *ir.Event { return b.every(b.number("T"), b.number("tau")) }

// periodOrStep is for a block that acts after each step if it has no period. It acts every
// dt instead, which is the same for fixed steps, and does not depend on the samples asked for.
func (b *block) periodOrStep(param string) (clock *ir.Event, period *ir.Node) {
	if !b.isNone(param) {
		period = b.number(param)
		return b.every(period, b.Const(0)), period
	}
	clock = b.every(b.dt, b.Const(0))
	clock.Name = ""
	return clock, b.dt
}

func (b *block) crossing(kind ir.EventKind, value *ir.Node) *ir.Event {
	e := &ir.Event{Name: b.eventName(), Kind: kind, Value: b.Observe("margin", value), SeesJumps: true}
	return b.own(b.AddEvent(e))
}

func stores(slots, values []*ir.Node) []ir.Store {
	all := make([]ir.Store, len(slots))
	for i := range slots {
		all[i] = ir.Store{Slot: slots[i], Value: values[i]}
	}
	return all
}

// on stores values into memories at an event.
func (b *block) on(e *ir.Event, slots []*ir.Node, values ...*ir.Node) *ir.Action {
	a := &ir.Action{Event: e, Stores: stores(slots, values)}
	b.AddAction(a)
	return a
}

// hold makes the outputs take some values at an event, and be 0 before the first.
func (b *block) hold(e *ir.Event, values ...*ir.Node) *ir.Action {
	held := b.memory("y", b.zeros(len(values))...)
	b.output(held...)
	return b.on(e, held, values...)
}
