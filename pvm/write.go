package pvm

import (
	"io"
	"slices"
	"strings"

	"github.com/simformats/simformats/internal/jsonio"
)

// Write writes the model as a .pvm file. A model that was read and not changed
// gives the same JSON value again, whether or not it is valid.
//
// What was built in Go is completed as the editor needs it: an event gets an ID and its
// full type, and a block of pathsim_chem brings that toolbox.
func (m *Model) Write(w io.Writer) error {
	if m == nil {
		return errNilModel
	}
	if err := checkWritable(&m.Graph); err != nil {
		return err
	}

	var c completer
	return encode(w, schema.model, c.model(*m))
}

// Write writes the component as a .blk or .sub file, as [Model.Write] writes a model.
func (c *Component) Write(w io.Writer) error {
	if c == nil {
		return errNilModel
	}
	all := Graph{Nodes: []*Node{{Graph: &c.Content.Graph}}}
	if c.Node != nil {
		all.Nodes = append(all.Nodes, c.Node)
	}
	if err := checkWritable(&all); err != nil {
		return err
	}

	var complete completer
	out := *c
	if c.Node != nil {
		out.Node = complete.node(c.Node)
	}
	out.Content = *complete.model(c.Content)
	return encode(w, schema.component, &out)
}

func encode[T any](w io.Writer, c codec[T], v *T) error {
	var e jsonio.Encoder
	c.write(&e, v)
	return e.Flush(w)
}

// A completer returns copies in which what was built in Go has all that the editor needs.
// [Graph.Add] and [Graph.Connect] cannot see to that, as a graph does not know what it is in.
type completer struct {
	usesChem bool
}

func (c *completer) model(m Model) *Model {
	m.Graph = *c.graph(m.Graph)
	m.Events = completeEvents(m.Events)
	if c.usesChem && len(m.Toolboxes) == 0 {
		m.Toolboxes = []Toolbox{chemToolbox}
	}
	return &m
}

func (c *completer) graph(g Graph) *Graph {
	g.Nodes = slices.Clone(g.Nodes)
	for i, n := range g.Nodes {
		g.Nodes[i] = c.node(n)
	}
	g.Events = completeEvents(g.Events)
	return &g
}

func (c *completer) node(n *Node) *Node {
	if n.Source.isBuilt() && isChemType(n.Type) {
		c.usesChem = true
	}
	if n.Graph == nil {
		return n
	}

	subsystem := *n
	subsystem.Inputs, subsystem.Outputs = n.subsystemPorts()
	subsystem.Graph = c.graph(*n.Graph)
	return &subsystem
}

func isChemType(nodeType string) bool { return sharedRegistry().Blocks[nodeType].Import == chemModule }

func completeEvents(events []Event) []Event {
	events = slices.Clone(events)
	for i := range events {
		e := &events[i]
		if !e.Source.isBuilt() {
			continue
		}

		e.Type = fullEventType(e.Type)
		if e.ID == "" {
			e.ID = derivedID("event", i, e.Type, e.Name)
		}
	}
	return events
}

// fullEventType returns "pathsim.events.Schedule" for "Schedule". The editor knows only the first.
func fullEventType(eventType string) string {
	if _, isPathSims := sharedRegistry().Events[eventType]; isPathSims && !strings.Contains(eventType, ".") {
		return eventsModule + "." + eventType
	}
	return eventType
}
