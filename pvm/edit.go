package pvm

import (
	"maps"
	"slices"

	"github.com/simformats/simformats/internal/diag"
)

// Add adds a block to the subsystem at a path, or to the root for "". The block gets an
// ID, ports and a free place on the canvas, and the model gets the toolbox that it needs.
// The type must be in [DefaultRegistry], unless the model requires a toolbox of its own.
//
// Like all the edits of a Model, Add keeps the model's Python referring to the same blocks,
// adds no error to the model, and changes nothing if it fails.
func (m *Model) Add(subsystem, nodeType, name string) (*Node, error) {
	return editor{Model: m}.add(subsystem, nodeType, name)
}

func (e editor) add(subsystem, nodeType, name string) (*Node, error) {
	g, owner, err := e.findGraph(subsystem)
	if err != nil {
		return nil, err
	}
	if err := e.checkType(nodeType); err != nil {
		return nil, err
	}

	var added *Node
	err = e.edit(change{names: []string{name}, texts: []string{nodeType, name}, apply: func() {
		room := e.canvasOf(g)
		if e.index != nil {
			room = room.recent()
		}
		place := room.freePlace()

		if nodeType == TypeSubsystem {
			added, _ = g.AddSubsystem(name, 0, 0)
		} else {
			added = g.Add(nodeType, name)
		}
		added.Position = place
		e.index.addNode(site{node: added, graph: g, parent: owner})

		if isChemType(nodeType) {
			e.require(chemToolbox)
		}
	}})
	if err != nil {
		return nil, err
	}
	return added, nil
}

func (m *Model) checkType(nodeType string) error {
	registry := sharedRegistry()
	_, isKnown := registry.Block(nodeType)

	switch role := roleOf(&Node{Type: nodeType}); {
	case role == interfaceRole || role == subsystemRole && nodeType != TypeSubsystem:
		return m.editError(Source{}, "interface", "a node of the type %q cannot be added", nodeType)
	case role == blockRole && !isKnown && len(m.Toolboxes) == 0:
		hint := diag.NewList(1).Suggest(nodeType, maps.Keys(registry.Blocks))
		return m.editError(Source{}, "unknown-block", "the type %q is unknown%s", nodeType, hint)
	}
	return nil
}

// Remove removes a node with its connections, and with all that is inside it. It fails
// if Python that stays refers to any of that, or if a BusSelector would lack a signal or
// get another.
func (m *Model) Remove(path string) error { return editor{Model: m}.remove(path) }

func (e editor) remove(path string) error {
	s, err := e.find(path)
	if err != nil {
		return err
	}
	if roleOf(s.node) == interfaceRole && s.parent != nil {
		return e.editError(s.node.Source, "interface", "a subsystem must keep its Interface")
	}

	return e.edit(change{names: namesWithin(s.node), rewires: true, apply: func() {
		if e.index != nil {
			e.index.removeNode(s)
			return
		}
		g, id := s.graph, s.node.ID
		g.Nodes = slices.DeleteFunc(g.Nodes, func(n *Node) bool { return n == s.node })
		g.removeConnections(func(c *Connection) bool { return c.From == id || c.To == id })
	}})
}

// removeConnections is like [slices.DeleteFunc], without copying each connection to look at it.
func (g *Graph) removeConnections(isRemoved func(*Connection) bool) {
	kept := 0
	for i := range g.Connections {
		if isRemoved(&g.Connections[i]) {
			continue
		}
		if kept < i {
			g.Connections[kept] = g.Connections[i]
		}
		kept++
	}
	g.Connections = slices.Delete(g.Connections, kept, len(g.Connections))
}

// driverOf returns the index of the connection that goes into an input, or -1.
func (e editor) driverOf(s site, input int) int {
	if e.index != nil {
		return e.index.wiringOf(s.graph).driverOf(s.node.ID, input)
	}
	for i := range s.graph.Connections {
		if c := &s.graph.Connections[i]; c.ToPort == input && c.To == s.node.ID {
			return i
		}
	}
	return -1
}

// Connect connects an output of one node to an input of another in the same graph. If the
// input has a connection already, that one is moved to the new output. A node whose
// type has a free number of ports gains those that it lacks.
func (m *Model) Connect(from string, output int, to string, input int) error {
	return editor{Model: m}.connect(from, output, to, input)
}

func (e editor) connect(from string, output int, to string, input int) error {
	source, err := e.find(from)
	if err != nil {
		return err
	}
	target, err := e.find(to)
	if err != nil {
		return err
	}
	if source.graph != target.graph {
		return e.editError(target.node.Source, "missing-node",
			"%q and %q are in different graphs; connect each to a port of the subsystem between them",
			from, to)
	}

	if err := e.checkPort(source, output, true); err != nil {
		return err
	}
	if err := e.checkPort(target, input, false); err != nil {
		return err
	}

	// Only a connection between ports of subsystems can close a loop that has no block.
	mayLoop := roleOf(source.node) != blockRole && roleOf(target.node) != blockRole
	return e.edit(change{rewires: true, mustCheck: mayLoop, apply: func() {
		source.growPorts(0, output+1)
		target.growPorts(input+1, 0)

		g := target.graph
		i := e.driverOf(target, input)
		if i < 0 {
			g.Connect(source.node, output, target.node, input)
			e.index.noteConnection(g, len(g.Connections)-1)
			return
		}

		moved := &g.Connections[i]
		moved.From = source.node.ID
		moved.FromPort = output
		moved.Waypoints = nil
		e.index.noteConnection(g, i)
	}})
}

// growPorts grows an Interface's subsystem too.
func (s site) growPorts(inputs, outputs int) {
	s.node.growPorts(inputs, outputs)
	if roleOf(s.node) == interfaceRole && s.parent != nil {
		s.parent.node.growPorts(outputs, inputs)
	}
}

// classOf returns that of a node type, or nil.
func (m *Model) classOf(nodeType string) *Class {
	toolboxes := newToolboxSet(m.Toolboxes, Options{Limits: defaultLimits})
	return toolboxes.blockClass(sharedRegistry(), nodeType)
}

// classOf reads the model's toolboxes only once for each type in a batch.
func (e editor) classOf(nodeType string) *Class {
	if e.index == nil {
		return e.Model.classOf(nodeType)
	}
	class, isLookedUp := e.index.classes[nodeType]
	if !isLookedUp {
		class = e.Model.classOf(nodeType)
		e.index.classes[nodeType] = class
	}
	return class
}

func (e editor) checkPort(s site, port int, isOutput bool) error {
	var class Class
	if known := e.classOf(s.node.Type); known != nil {
		class = *known
	}

	direction, has, fixed := "input", len(s.node.Inputs), class.Inputs
	if isOutput {
		direction, has, fixed = "output", len(s.node.Outputs), class.Outputs
	}
	if port < 0 || port >= mostPorts || fixed != AnyPorts && port >= max(has, fixed) {
		return e.editError(s.node.Source, "missing-port",
			"%q has no %s %d, and cannot have one", s.path(), direction, port)
	}
	return nil
}

// Disconnect removes the connection that goes into an input of a node.
func (m *Model) Disconnect(to string, input int) error {
	return editor{Model: m}.disconnect(to, input)
}

func (e editor) disconnect(to string, input int) error {
	target, err := e.find(to)
	if err != nil {
		return err
	}

	g := target.graph
	i := e.driverOf(target, input)
	if i < 0 {
		return e.editError(target.node.Source, "missing-port",
			"nothing is connected to input %d of %q", input, to)
	}
	return e.edit(change{rewires: true, apply: func() {
		if e.index != nil {
			e.index.wiringOf(g).isRemoved[i] = true
		} else {
			g.Connections = slices.Delete(g.Connections, i, i+1)
		}
	}})
}

// Rename renames the node at a path, or else the event with that name. The variables in the
// code context, the parameters and the settings follow, so after Rename("Oven", "Kiln"),
// oven.engine is kiln.engine, and oven_heater is kiln_heater.
//
// It fails with the references that it cannot follow, such as a name in the text of an eval.
// It also refuses a name with which the model would no longer run in PathView, such as "In",
// or "K" where the code context assigns k.
func (m *Model) Rename(path, name string) error { return editor{Model: m}.rename(path, name) }

func (e editor) rename(path, name string) error {
	s, err := e.find(path)
	if err != nil {
		return e.renameEvent(path, name, err)
	}

	names := append(namesWithin(s.node), name)
	return e.edit(change{names: names, texts: []string{name}, apply: func() {
		s.node.Name = name
		e.index.noteName(s, name)
	}})
}

func (e editor) renameEvent(path, name string, noNode error) error {
	event, err := e.findEventInstead(path, noNode)
	if err != nil {
		return err
	}
	return e.edit(change{
		names: []string{event.Name, name},
		texts: []string{name},
		apply: func() { event.Name = name },
	})
}

// namesWithin returns the name of a node, and those of all the nodes and events inside it.
func namesWithin(n *Node) []string {
	var names []string
	walk(&Graph{Nodes: []*Node{n}}, nil, func(s site) bool {
		names = append(names, s.node.Name)
		if s.node.Graph != nil {
			for _, e := range s.node.Graph.Events {
				names = append(names, e.Name)
			}
		}
		return true
	})
	return names
}
