package pvm

import (
	"maps"
	"slices"
	"strings"
)

// A Registry says which Python class stands behind each type of block and event.
type Registry struct {
	Blocks  map[string]Class
	Events  map[string]Class
	Solvers []string
}

// A Class is the Python class of a block or an event.
type Class struct {
	Name            string
	Import          string   // the module that it is imported from
	Params          []string // that its constructor takes
	Inputs, Outputs int      // a number of ports, or AnyPorts or NoPorts
	Feedthrough     Feedthrough

	// TakesAny says that the constructor takes other parameters too, as **kwargs.
	TakesAny bool `json:",omitempty"`

	// OldNames maps a parameter's name in an earlier PathSim to its present one.
	OldNames map[string]string `json:",omitempty"`

	// InputBuses and OutputBuses have the channels of the ports that carry several
	// signals, by the port's key.
	InputBuses  map[string][]Channel `json:",omitempty"`
	OutputBuses map[string][]Channel `json:",omitempty"`
}

// Special numbers of ports.
const (
	AnyPorts = 0
	NoPorts  = -1
)

// Feedthrough says whether a block passes its input on without delay.
type Feedthrough int

// The kinds of feedthrough.
const (
	FeedthroughUnknown Feedthrough = iota
	FeedthroughNo
	FeedthroughYes
	FeedthroughByParams // of a Class only: a Block has one of the others
)

// Block returns the class of a node type, which may be in the older form
// "pathsim.blocks.Adder".
func (r *Registry) Block(nodeType string) (Class, bool) {
	if r == nil {
		return Class{}, false
	}
	c, ok := r.Blocks[nodeType]
	if !ok {
		c, ok = r.Blocks[shortType(nodeType)]
	}
	return c, ok
}

// Event returns the class of an event type, such as "pathsim.events.Schedule".
func (r *Registry) Event(eventType string) (Class, bool) {
	if r == nil {
		return Class{}, false
	}
	c, ok := r.Events[eventType]
	if !ok {
		c, ok = r.Events[lastName(eventType)]
	}
	return c, ok
}

func lastName(dotted string) string { return dotted[strings.LastIndexByte(dotted, '.')+1:] }

func shortType(nodeType string) string {
	if strings.HasPrefix(nodeType, "pathsim") {
		return lastName(nodeType)
	}
	return nodeType
}

// detached returns a copy that a caller may change without changing the default registry.
func (c Class) detached() *Class {
	c.Params = slices.Clone(c.Params)
	c.OldNames = maps.Clone(c.OldNames)
	return &c
}

// Filter returns the parameters that reach the class's constructor, under their present
// names: those that it takes, that are not empty, and that are not the editor's own.
func (c Class) Filter(params []Param) []Param {
	kept := slices.Clone(params)[:0]
	for _, p := range params {
		if name := c.keyword(p, params); name != "" {
			kept = append(kept, Param{Name: name, Value: p.Value})
		}
	}
	return kept
}

// keyword returns the name under which one of a node's parameters is passed to the class,
// or "" if it is not. An unknown class, which is nil, takes all that are set.
func (c *Class) keyword(p Param, all []Param) string {
	switch {
	case !p.isSet():
		return ""
	case c == nil || c.TakesAny || slices.Contains(c.Params, p.Name):
		return p.Name
	}

	present := c.OldNames[p.Name]
	if slices.ContainsFunc(all, func(other Param) bool { return other.Name == present && other.isSet() }) {
		return ""
	}
	return present
}

func (p Param) isSet() bool { return !strings.HasPrefix(p.Name, "_") && !p.Value.isDefault() }
