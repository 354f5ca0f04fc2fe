package pvm

import (
	"cmp"
	"slices"
	"strconv"
)

// Wrap moves the nodes at the paths, which must be in one graph, into a new subsystem with
// this name, and returns that. Each output that is used across the subsystem's wall gets a
// port, so the flattened wires stay the same. PathSim's samples may not: see the warning
// subsystem-lag of [Model.Validate].
func (m *Model) Wrap(name string, paths ...string) (*Node, error) {
	if m == nil {
		return nil, errNilModel
	}
	if len(paths) == 0 {
		return nil, m.editError(Source{}, "bad-value", "there are no nodes to wrap")
	}

	w := wrapper{isMoved: map[string]bool{}}

	// A block's variable depends on its subsystem, so all the names within may change.
	names := []string{name}
	for _, path := range paths {
		s, err := m.find(path)
		switch {
		case err != nil:
			return nil, err
		case roleOf(s.node) == interfaceRole:
			return nil, m.editError(s.node.Source, "interface", "a subsystem must keep its Interface")
		case w.graph != nil && s.graph != w.graph:
			return nil, m.editError(s.node.Source, "bad-value",
				"%q and %q are in different graphs", paths[0], path)
		}

		w.site = s
		w.isMoved[s.node.ID] = true
		names = append(names, namesWithin(s.node)...)
	}

	err := m.edit(change{
		names:   names,
		texts:   []string{name},
		rewires: true,
		apply:   func() { w.wrap(name) },
	})
	if err != nil {
		return nil, err
	}
	return w.subsystem, nil
}

type wrapper struct {
	site    // of one of the nodes, whose place the subsystem takes
	isMoved map[string]bool

	subsystem, inside *Node
	inputs, outputs   map[outputID]int // the subsystem's port for each output that crosses its wall
}

// An outputID is an output as a connection names it.
type outputID struct {
	node string
	port int
}

func (c *Connection) source() outputID { return outputID{node: c.From, port: c.FromPort} }

func (w *wrapper) wrap(name string) {
	g := w.graph
	crosses := func(c *Connection) bool { return w.isMoved[c.From] != w.isMoved[c.To] }
	keepSignalNames(g, w.parent, crosses)

	// The subsystem takes the place of a node that it swallows. Its Interface, which is
	// its first node, goes below the others.
	w.subsystem, w.inside = g.AddSubsystem(name, 0, 0)
	w.subsystem.Position = Point{X: w.node.Position.X, Y: w.node.Position.Y}
	inner := w.subsystem.Graph
	g.Nodes = slices.DeleteFunc(g.Nodes, func(n *Node) bool {
		if w.isMoved[n.ID] {
			inner.Nodes = append(inner.Nodes, n)
		}
		return w.isMoved[n.ID]
	})
	w.inside.Position = canvas{graph: &Graph{Nodes: inner.Nodes[1:]}}.below()

	// Each connection of a moved node comes out, and goes back inside or through a port.
	var touched []Connection
	g.removeConnections(func(c *Connection) bool {
		isTouched := w.isMoved[c.From] || w.isMoved[c.To]
		if isTouched {
			touched = append(touched, *c)
		}
		return isTouched
	})

	w.inputs = map[outputID]int{}
	w.outputs = map[outputID]int{}
	for _, c := range touched {
		switch {
		case !crosses(&c):
			inner.Connections = append(inner.Connections, c)
		case w.isMoved[c.To]:
			inner.Connections = append(inner.Connections, w.enter(c))
		default:
			g.Connections = append(g.Connections, w.leave(c))
		}
	}

	// The subsystem's inputs are the outputs of its Interface, and the other way round.
	w.subsystem.growPorts(len(w.inputs), len(w.outputs))
	w.inside.growPorts(len(w.outputs), len(w.inputs))
}

// enter leads a connection's source to a port, and returns the connection from the Interface on.
func (w *wrapper) enter(c Connection) Connection {
	port, hasPort := w.inputs[c.source()]
	if !hasPort {
		port = len(w.inputs)
		w.inputs[c.source()] = port
		w.graph.addConnection(Connection{
			From:     c.From,
			FromPort: c.FromPort,
			To:       w.subsystem.ID,
			ToPort:   port,
		})
	}
	return c.withSource(outputID{node: w.inside.ID, port: port})
}

// leave leads a connection's source to the Interface, and returns the connection from the subsystem on.
func (w *wrapper) leave(c Connection) Connection {
	port, hasPort := w.outputs[c.source()]
	if !hasPort {
		port = len(w.outputs)
		w.outputs[c.source()] = port
		w.subsystem.Graph.addConnection(Connection{
			From:     c.From,
			FromPort: c.FromPort,
			To:       w.inside.ID,
			ToPort:   port,
		})
	}
	return c.withSource(outputID{node: w.subsystem.ID, port: port})
}

func (c Connection) withSource(from outputID) Connection {
	c.From = from.node
	c.FromPort = from.port
	c.Waypoints = nil // they belong to a route that is gone
	return c
}

// keepSignalNames labels the connections into BusCreators that are about to get another source.
// Without a label, a signal is named after its source port. The owner is the graph's subsystem.
func keepSignalNames(g *Graph, owner *site, isAffected func(*Connection) bool) {
	if !slices.ContainsFunc(g.Nodes, func(n *Node) bool { return roleOf(n) == creatorRole }) {
		return
	}
	byID := map[string]*Node{}
	for _, n := range g.Nodes {
		byID[n.ID] = n
	}

	for i := range g.Connections {
		c := &g.Connections[i]
		from, to := byID[c.From], byID[c.To]
		if from == nil || to == nil || roleOf(to) != creatorRole || !isAffected(c) {
			continue
		}

		// An Interface's ports have the names that the subsystem gives them.
		outputs := from.Outputs
		if roleOf(from) == interfaceRole && owner != nil {
			outputs, _ = owner.node.subsystemPorts()
		}
		numbered := "in " + strconv.Itoa(c.ToPort)
		c.Label = cmp.Or(c.Label, portName(outputs, c.FromPort), portName(to.Inputs, c.ToPort), numbered)
	}
}

func portName(ports []Port, index int) string {
	if index < 0 || index >= len(ports) {
		return ""
	}
	return portAt(ports, index).Name
}

// Unwrap replaces the subsystem at a path with what is inside it, drawn below the rest of
// the graph. The flattened wires stay the same. It fails if Python refers to the subsystem
// itself, or if a block would lose an input that is wired to a port which nothing drives.
func (m *Model) Unwrap(path string) error {
	s, err := m.find(path)
	if err != nil {
		return err
	}
	if roleOf(s.node) != subsystemRole || s.node.Graph == nil || s.node.Graph.inside() == nil {
		return m.editError(s.node.Source, "bad-value", "%q is not a subsystem with an Interface", path)
	}

	u := unwrapper{model: m, site: s, inner: s.node.Graph, inside: s.node.Graph.inside()}
	dropsWires := usesOpenPort(u.inner, u.inside, s.graph, s.node) ||
		usesOpenPort(s.graph, s.node, u.inner, u.inside)
	return m.edit(change{
		names:       namesWithin(s.node),
		rewires:     true,
		mustCheck:   dropsWires,
		keepsInputs: true,
		apply:       u.unwrap,
	})
}

// usesOpenPort reports whether a connection leaves one side of a subsystem's wall at a port
// that nothing drives on the other.
func usesOpenPort(g *Graph, side *Node, otherGraph *Graph, otherSide *Node) bool {
	isDriven := map[int]bool{}
	for i := range otherGraph.Connections {
		if c := &otherGraph.Connections[i]; c.To == otherSide.ID {
			isDriven[c.ToPort] = true
		}
	}
	for i := range g.Connections {
		if c := &g.Connections[i]; c.From == side.ID && !isDriven[c.FromPort] {
			return true
		}
	}
	return false
}

type unwrapper struct {
	model *Model
	site
	inner  *Graph
	inside *Node

	// These have the source of each of the subsystem's inputs, and of each of its outputs.
	entering, leaving map[int]outputID
}

func (u *unwrapper) unwrap() {
	g := u.graph
	keepSignalNames(g, u.parent, func(c *Connection) bool { return c.From == u.node.ID })
	keepSignalNames(u.inner, &u.site, func(c *Connection) bool { return c.From == u.inside.ID })

	top, _ := canvas{graph: u.inner}.extent()
	shift := u.model.canvasOf(g).below().Y - top
	u.avoidIDs()
	u.moveConnections()
	u.moveDrawing(shift)
}

// avoidIDs changes the inner IDs that the outer graph has too.
func (u *unwrapper) avoidIDs() {
	innerNodes := map[string]*Node{}
	for _, n := range u.inner.Nodes {
		innerNodes[n.ID] = n
	}
	changed := map[string]string{}
	for _, outer := range u.graph.Nodes {
		if n := innerNodes[outer.ID]; n != nil {
			changed[outer.ID] = derivedID(u.node.ID, outer.ID)
			n.setID(changed[outer.ID])
		}
	}

	for i := range u.inner.Connections {
		c := &u.inner.Connections[i]
		c.ID = derivedID(u.node.ID, c.ID, i)
		c.From = cmp.Or(changed[c.From], c.From)
		c.To = cmp.Or(changed[c.To], c.To)
	}
}

func (u *unwrapper) moveConnections() {
	g := u.graph
	u.entering = map[int]outputID{}
	u.leaving = map[int]outputID{}

	// A connection into the wall only says what drives a port. It is noted, and dropped.
	var moved []Connection
	g.removeConnections(func(c *Connection) bool {
		if c.To == u.node.ID {
			u.entering[c.ToPort] = c.source()
		} else if c.From == u.node.ID {
			moved = append(moved, *c)
		}
		return c.To == u.node.ID || c.From == u.node.ID
	})
	for _, c := range u.inner.Connections {
		if c.To == u.inside.ID {
			u.leaving[c.ToPort] = c.source()
		} else {
			moved = append(moved, c)
		}
	}

	// The others are joined to the output behind the wall, or go if nothing drives them.
	for _, c := range moved {
		if source, isDriven := u.sourceBehind(c.source()); isDriven {
			g.Connections = append(g.Connections, c.withSource(source))
		}
	}
}

// sourceBehind follows an output back through the subsystem's wall, as often as it crosses it.
func (u *unwrapper) sourceBehind(from outputID) (source outputID, isDriven bool) {
	// More steps than there are ports would be a loop.
	for range len(u.entering) + len(u.leaving) + 1 {
		switch from.node {
		case u.node.ID:
			from, isDriven = u.leaving[from.port]
		case u.inside.ID:
			from, isDriven = u.entering[from.port]
		default:
			return from, true
		}
		if !isDriven {
			break
		}
	}
	return outputID{}, false
}

// moveDrawing puts the inner nodes in the subsystem's place in the list, and all further down by shift.
func (u *unwrapper) moveDrawing(shift float64) {
	g := u.graph
	var nodes []*Node
	for _, n := range u.inner.Nodes {
		if n != u.inside {
			n.Position.Y += shift
			nodes = append(nodes, n)
		}
	}
	place := slices.Index(g.Nodes, u.node)
	g.Nodes = slices.Replace(g.Nodes, place, place+1, nodes...)

	// An ID is unique only within its graph, so it may be taken out here.
	events := u.model.eventsOf(g)
	for _, e := range u.inner.Events {
		e.ID = unusedID(e.ID, *events, func(e Event) string { return e.ID })
		e.Position.Y += shift
		*events = append(*events, e)
	}

	for _, a := range u.inner.Annotations {
		a.ID = unusedID(a.ID, g.Annotations, func(a Annotation) string { return a.ID })
		a.Position.Y += shift
		g.Annotations = append(g.Annotations, a)
	}
}
