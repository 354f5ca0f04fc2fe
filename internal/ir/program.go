package ir

import (
	"fmt"

	"github.com/simformats/simformats"
	"github.com/simformats/simformats/internal/random"
)

// A Program is a model that is ready to run. A *Node in its fields is a slot: its Index
// is its place, and its Value is what it holds at first.
type Program struct {
	Name, Description string

	// Slots begin with the states, which their slopes follow in the same order.
	Slots  []*Node
	States int

	Time               *Node
	Stop               *Node // an action sets it to end the run
	NextJump, NextKink *Node

	Setup   Routine   // computes all that depends on the parameters alone
	Start   Routine   // gives the states and the memories their first values
	Slopes  Routine   // computes the slopes of the states
	Outputs Routine   // computes what scopes, delays and events look at
	Breaks  Routine   // finds the next time at which a function of time jumps or bends
	Actions []Routine // in order

	Settings   Settings
	Parameters []*Parameter
	Inputs     []Port
	Scopes     []*Scope
	Spectra    []*Spectrum
	Events     []*Event
	Delays     []Delay
	Generators []random.Generator

	// TimedLoops has the owners of the loops that depend on the time alone. What such a loop
	// compares the time with is hidden from Breaks.
	TimedLoops []int

	Owners   []Owner
	Failures []Message
}

// A Routine computes its steps in order, and only then makes its stores. A node that is no
// step is a constant, a slot, or a step of Setup.
type Routine struct {
	Steps  []*Node
	Stores []Store
}

// An Owner is a block or an event of the model.
type Owner struct {
	Name string // of its variable in Python
	Path string // its name, behind those of the subsystems around it
	Kind string // "block" or "event"
	Pos  simformats.Position
}

// Blame puts the owner's name before a message, if there is an owner.
func (o Owner) Blame(message string) string {
	if o.Kind == "" {
		return message
	}
	return fmt.Sprintf("%s %q: %s", o.Kind, o.Path, message)
}

// Settings say how the program is solved.
type Settings struct {
	Solver   string // the name of a table
	Adaptive bool

	Duration, Dt, DtMax *Node
	Rtol, Atol, Ftol    *Node
}

// A Parameter is a constant of the model's code context.
type Parameter struct {
	Name         string
	Description  string
	Given, Value *Node // where it is set, and where it is read
	IsFloat      bool  // in Python, and so not an int even if it is whole

	// Fixed says why the program is good only for the value that it was compiled with.
	Fixed string
}

// A Port is an input, which takes the place of a source block.
type Port struct {
	Name  string
	Label string
	Slot  *Node
}

// A Scope records signals.
type Scope struct {
	Owner  int
	Name   string
	Labels []string
	Values []*Node
	Wait   *Node  // the time from which it records
	Clock  *Event // nil if it records after each step
	IsPort bool   // it stands for an output of a subsystem that runs alone
}

// A Spectrum integrates its signals, times a rotating phasor for each frequency.
type Spectrum struct {
	Owner       int
	Name        string
	Labels      []string
	Values      []*Node // these are computed with the slopes
	Frequencies []*Node
	Wait, Alpha *Node
}

// A Delay has a history of its input.
type Delay struct {
	Owner      int
	Input, Tau *Node
}

// An EventKind says when an event is due.
type EventKind int

// The kinds of event.
const (
	Periodic  EventKind = iota // Times are its start, its period and its end
	List                       // Times ascend, and Tick counts them from 0
	Crossing                   // Value changes its sign
	Rising                     // Value reaches 0 from below
	Falling                    // Value reaches 0 from above
	Condition                  // Value is not 0; the event is then switched off
)

// IsSchedule reports whether the times of such an event are known in advance.
func (k EventKind) IsSchedule() bool { return k <= List }

// An Event is something that happens at an instant.
type Event struct {
	Name  string // empty for one that is not reported
	Kind  EventKind
	Owner int

	Times []*Node
	Value *Node

	Due, Active, Tick *Node

	// Action is the index of its routine, or -1. If HasUpdates, the last routine runs too.
	Action     int
	HasUpdates bool

	// SeesJumps is set if it counts as a crossing when another action makes the value
	// jump across 0. SeesStart is set if a value that starts beyond 0, or leaves it, counts too.
	SeesJumps, SeesStart bool

	// IsHint is set for a crossing that only helps a solver to choose its steps.
	IsHint bool
}
