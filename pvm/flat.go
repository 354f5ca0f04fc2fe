package pvm

import (
	"slices"
	"strings"
)

// A Flat is a model with its subsystems and buses seen through. It points into
// the model that it came from.
type Flat struct {
	Blocks     []Block // in file order, with a subsystem's blocks in its place
	Wires      []Wire
	Events     []FlatEvent
	Subsystems []*Subsystem // each before those inside it
	Settings   FlatSettings

	// Variables lists the names that the code context assigns, in order. Their
	// Python field is empty.
	Variables []Arg
}

// A Subsystem is a Subsystem node, in its place in the hierarchy.
type Subsystem struct {
	ID, Name string     // of the node
	Parent   *Subsystem // nil at the root
}

// A Block is a node that takes part in the simulation.
type Block struct {
	Node        *Node
	Subsystem   *Subsystem  // nil at the root
	Type        string      // "Adder" also for the older "pathsim.blocks.Adder"
	Class       *Class      // nil if the registry lacks the type
	Args        []Arg       // the parameters that reach PathSim; for an unknown type, all
	Feedthrough Feedthrough // with these arguments
}

// A FlatEvent is an event of the model or of a subsystem.
type FlatEvent struct {
	Event     *Event
	Subsystem *Subsystem // nil at the root
	Class     *Class     // nil if the registry lacks the type
	Args      []Arg
}

// A Wire leads from one block's output to another's input.
type Wire struct {
	From, To         int // indices into Flat.Blocks
	FromPort, ToPort int
	FromKey, ToKey   string // of ports that have one

	// Channel is set between two ports with channels if a subsystem's port lies between
	// them. Each channel then has a wire, and this is its path, such as "gas.T".
	Channel string `json:",omitempty"`
}

// An Arg is a named Python expression, with its value if that is constant.
type Arg struct {
	Name   string
	Python string

	// Value is nil for None, a bool, an int64, a *big.Int beyond that, a
	// float64, a string, or a []any of these for a list, tuple or array.
	// Equal expressions share one value.
	Value any

	// NotConstant says why there is no Value, and is empty if there is one.
	NotConstant string
}

// FlatSettings are a model's settings with the defaults filled in.
type FlatSettings struct {
	Duration, Dt, DtMin Arg
	DtMax               Arg // None if there is no maximum
	Atol, Rtol, Ftol    Arg
	Solver              string
	Adaptive            bool
}

// ID returns the node IDs from the root down to the block, joined by "/".
func (b Block) ID() string { return b.Subsystem.id(b.Node.ID) }

// Path returns the names from the root down to the block, joined by "/".
func (b Block) Path() string { return b.Subsystem.path(b.Node.Name) }

// ID returns the IDs from the root down to the event, joined by "/".
func (e FlatEvent) ID() string { return e.Subsystem.id(e.Event.ID) }

// Path returns the names from the root down to the event, joined by "/".
func (e FlatEvent) Path() string { return e.Subsystem.path(e.Event.Name) }

// Paths are made on demand: stored, they would grow with the square of the depth.

func (s *Subsystem) id(last string) string {
	return s.join(last, func(s *Subsystem) string { return s.ID })
}

func (s *Subsystem) path(last string) string {
	return s.join(last, func(s *Subsystem) string { return s.Name })
}

func (s *Subsystem) join(last string, part func(*Subsystem) string) string {
	parts := []string{last}
	for ; s != nil && len(parts) <= deepestWritten; s = s.Parent {
		parts = append(parts, part(s))
	}
	slices.Reverse(parts)
	return strings.Join(parts, "/")
}

// Flatten follows every connection through subsystems and buses to the blocks
// at its ends, looks the blocks up in the registry, and evaluates their
// constant parameters.
//
// If the model has errors, Flatten returns them together with as much as could
// be flattened, which may be nil. [Model.Validate] also gives the warnings.
func (m *Model) Flatten(opts *Options) (*Flat, error) {
	r, err := resolve(m, opts)
	if err != nil {
		return nil, err
	}
	r.addVariables()
	return r.flat, r.problems.Err()
}

func (r *resolver) addVariables() {
	for name := range r.code.Assigned() {
		value, err := r.code.Variable(name)
		variable := Arg{Name: name, Value: value}
		if err != nil {
			variable.NotConstant = err.Reason
		}
		r.flat.Variables = append(r.flat.Variables, variable)
	}
}
