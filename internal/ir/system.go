package ir

import (
	"math"

	"github.com/simformats/simformats/internal/random"
)

// A System is a model that is being put together. Its slots are the nodes of the op Load.
type System struct {
	Graph
	Program

	slots    []*Node
	states   []state
	starts   []Store
	setup    []Store
	observed []Store
	checks   []*Node // on the parameters
	actions  []*Action
	kinks    []*Node
}

type state struct{ slot, slope *Node }

// A Store gives a slot a value.
type Store struct{ Slot, Value *Node }

// An Action is what happens when an event is due.
type Action struct {
	Event *Event

	// Stores are made together, and other events of the same instant may see them.
	// Updates are made after all the Stores of the instant.
	Stores, Updates []Store

	// Effects are the checks and the draws, which happen even if nothing needs them.
	Effects []*Node

	// InOrder puts the action before all others, in the order in which such actions were
	// added. The others follow the flow of their data.
	InOrder bool
}

// NewSystem returns a system that has only its time, and the owner 0 for no block.
func NewSystem() *System {
	s := new(System)
	s.Owners = []Owner{{}}
	s.Time = s.slot("time", Timed, 0)
	s.Stop = s.slot("stop", Held, 0)
	s.NextJump = s.slot("next_jump", Held, 0)
	s.NextKink = s.slot("next_kink", Held, 0)
	return s
}

func (s *System) slot(name string, rate Rate, value float64) *Node {
	n := s.newNode(Load)
	n.Name = name
	n.Rate = rate
	n.Value = value
	s.slots = append(s.slots, n)
	return n
}

// AddOwner makes a block or an event the owner of what is made from now on.
func (s *System) AddOwner(o Owner) int {
	s.Owner = len(s.Owners)
	s.Owners = append(s.Owners, o)
	return s.Owner
}

// AddParameter returns a value that can be set from outside. Until it is set, it is the
// given one, and follows whichever parameters that depends on.
func (s *System) AddParameter(p *Parameter, value *Node) *Node {
	s.Parameters = append(s.Parameters, p)
	if value.Op == Const {
		p.Given = s.slot(p.Name, Tunable, value.Value)
		p.Value = p.Given
		return p.Given
	}

	// NaN says that the parameter has not been set.
	p.Given = s.slot("given_"+p.Name, Tunable, math.NaN())
	value = s.Select(s.Equal(p.Given, p.Given), p.Given, value)
	p.Value = s.Publish(p.Name, value)
	return value
}

// AddInput returns a value that the caller sets between steps.
func (s *System) AddInput(name string, start float64) *Node {
	slot := s.slot(name, Held, start)
	s.Inputs = append(s.Inputs, Port{Name: name, Label: s.Owners[s.Owner].Path, Slot: slot})
	return slot
}

// Publish returns a slot in which the runtime finds a value that is known before the run.
func (s *System) Publish(name string, value *Node) *Node {
	slot := s.slot(name, Tunable, value.Value)
	if value.Op != Const {
		s.setup = append(s.setup, Store{Slot: slot, Value: value})
	}
	return slot
}

// Require has checks of the parameters made whenever those are set.
func (s *System) Require(checks ...*Node) { s.checks = append(s.checks, checks...) }

// Observe returns a slot in which the runtime finds a value after each step.
func (s *System) Observe(name string, value *Node) *Node {
	slot := s.slot(name, Moving, 0)
	s.observed = append(s.observed, Store{Slot: slot, Value: value})
	return slot
}

// AddState returns a continuous state, and the wire that is to be connected to its slope.
func (s *System) AddState(name string, start *Node) (slot, slope *Node) {
	slot = s.AddMemory(name, start)
	slot.Rate = Moving
	slope = s.Wire()
	s.states = append(s.states, state{slot: slot, slope: slope})
	return slot, slope
}

// AddMemory returns a slot that keeps its value until an action stores another.
func (s *System) AddMemory(name string, start *Node) *Node {
	slot := s.slot(name, Held, start.Value)
	if start.Op != Const {
		s.starts = append(s.starts, Store{Slot: slot, Value: start})
	}
	return slot
}

// AddRoot returns a value that is solved for. The caller connects it to what is to be 0.
func (s *System) AddRoot(guess *Node) *Node {
	root := s.Wire()
	root.isResidual = true
	s.guesses(root, guess)
	return root
}

// guesses gives a wire the slot in which its last solution is kept.
func (s *System) guesses(wire, first *Node) {
	wire.Loop = &Loop{Variables: []*Node{s.AddMemory("guess", first)}}
}

// AddEvent gives an event its slots. It starts out active.
func (s *System) AddEvent(e *Event) *Event {
	e.Owner = s.Owner
	e.Action = -1
	e.Due = s.AddMemory("due", s.Const(0))
	e.Active = s.AddMemory("active", s.Const(1))
	if e.Kind == List {
		e.Tick = s.AddMemory("tick", s.Const(0))
	}
	s.Events = append(s.Events, e)
	return e
}

// AddAction adds what an event does. Its stores count only if the event is due.
func (s *System) AddAction(a *Action) { s.actions = append(s.actions, a) }

// AddKink makes a solver that chooses its steps end one at this time.
func (s *System) AddKink(time *Node) { s.kinks = append(s.kinks, time) }

// AddDelay returns the value that the input had a time ago, which must be above 0.
func (s *System) AddDelay(input, tau *Node) *Node {
	past := s.newNode(Past, s.Sub(s.Time, tau))
	past.Rate = Moving
	past.Index = len(s.Delays)
	s.Delays = append(s.Delays, Delay{
		Owner: s.Owner,
		Input: s.Observe("delayed", input),
		Tau:   s.Publish("tau", tau),
	})
	return past
}

// AddGenerator returns the number of a generator that begins in this state.
func (s *System) AddGenerator(g random.Generator) int {
	s.Generators = append(s.Generators, g)
	return len(s.Generators) - 1
}

// Draw returns a number of the op Random or Normal, which is drawn only if the condition
// holds. It is for the effects of an action, which keep the draws in their order.
func (s *System) Draw(op Op, generator int, condition *Node) *Node {
	n := s.newNode(op, condition)
	n.Rate = Moving
	n.Index = generator
	return n
}
