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
	g, err := m.findGraph(subsystem)
	if err != nil {
		return nil, err
	}
	if err := m.checkType(nodeType); err != nil {
		return nil, err
	}

	var added *Node
	err = m.edit(change{names: []string{name}, texts: []string{nodeType, name}, apply: func() {
		place := m.canvasOf(g).freePlace()
		if nodeType == TypeSubsystem {
			added, _ = g.AddSubsystem(name, 0, 0)
		} else {
			added = g.Add(nodeType, name)
		}
		added.Position = place

		if isChemType(nodeType) {
			m.require(chemToolbox)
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

// AddEvent adds an event to the subsystem at a path, or to the root for "". Its type is one
// of PathSim's, such as "Schedule", and its parameters are Python expressions.
func (m *Model) AddEvent(subsystem, eventType, name string, params map[string]string) error {
	g, err := m.findGraph(subsystem)
	if err != nil {
		return err
	}

	e := Event{Type: fullEventType(eventType), Name: name, Position: m.canvasOf(g).below()}

	// A toolbox may bring types of its own, so only a model without one can rule a type out.
	class, isKnown := sharedRegistry().Event(eventType)
	if !isKnown && len(m.Toolboxes) == 0 {
		hint := diag.NewList(1).Suggest(eventType, maps.Keys(sharedRegistry().Events))
		return m.editError(Source{}, "unknown-event", "the type %q is unknown%s", eventType, hint)
	}

	// The parameters are sorted, so that the same call gives the same file.
	texts := []string{eventType, name}
	for _, param := range slices.Sorted(maps.Keys(params)) {
		if isKnown && !slices.Contains(class.Params, param) {
			return m.editError(Source{}, "unknown-param",
				"%s does not take %q; it takes %q", class.Name, param, class.Params)
		}
		if _, err := m.parse(params[param]); err != nil {
			return err
		}
		e.Params = append(e.Params, Param{Name: param, Value: Expr{Text: params[param]}})
		texts = append(texts, param)
	}

	return m.edit(change{names: []string{name}, texts: texts, apply: func() {
		events := m.eventsOf(g)
		id := derivedID("event", len(*events), name)
		e.ID = unusedID(id, *events, func(e Event) string { return e.ID })
		*events = append(*events, e)
	}})
}

// eventsOf returns where the editor keeps the events of a graph.
func (m *Model) eventsOf(g *Graph) *[]Event {
	if g == &m.Graph {
		return &m.Events
	}
	return &g.Events
}

// unusedID returns id, or one derived from it if an item has it already.
func unusedID[T any](id string, items []T, idOf func(T) string) string {
	for slices.ContainsFunc(items, func(item T) bool { return idOf(item) == id }) {
		id = derivedID(id)
	}
	return id
}

// Remove removes a node with its connections, and with all that is inside it. It fails
// if Python that stays refers to any of that, or if a BusSelector would lack a signal.
func (m *Model) Remove(path string) error {
	s, err := m.find(path)
	if err != nil {
		return err
	}
	if roleOf(s.node) == interfaceRole && s.parent != nil {
		return m.editError(s.node.Source, "interface", "a subsystem must keep its Interface")
	}

	return m.edit(change{names: namesWithin(s.node), rewires: true, apply: func() {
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
func (g *Graph) driverOf(n *Node, input int) int {
	for i := range g.Connections {
		if c := &g.Connections[i]; c.ToPort == input && c.To == n.ID {
			return i
		}
	}
	return -1
}

// Connect connects an output of one node to an input of another in the same graph. If the
// input has a connection already, that one is moved to the new output. A node whose
// type has a free number of ports gains those that it lacks.
func (m *Model) Connect(from string, output int, to string, input int) error {
	source, err := m.find(from)
	if err != nil {
		return err
	}
	target, err := m.find(to)
	if err != nil {
		return err
	}
	if source.graph != target.graph {
		return m.editError(target.node.Source, "missing-node",
			"%q and %q are in different graphs; connect each to a port of the subsystem between them",
			from, to)
	}

	if err := m.checkPort(source, output, true); err != nil {
		return err
	}
	if err := m.checkPort(target, input, false); err != nil {
		return err
	}

	// Only a connection between ports of subsystems can close a loop that has no block.
	mayLoop := roleOf(source.node) != blockRole && roleOf(target.node) != blockRole
	return m.edit(change{rewires: true, mustCheck: mayLoop, apply: func() {
		source.growPorts(0, output+1)
		target.growPorts(input+1, 0)

		g := target.graph
		i := g.driverOf(target.node, input)
		if i < 0 {
			g.Connect(source.node, output, target.node, input)
			return
		}

		moved := &g.Connections[i]
		moved.From = source.node.ID
		moved.FromPort = output
		moved.Waypoints = nil
	}})
}

// growPorts grows an Interface's subsystem too.
func (s site) growPorts(inputs, outputs int) {
	s.node.growPorts(inputs, outputs)
	if roleOf(s.node) == interfaceRole && s.parent != nil {
		s.parent.node.growPorts(outputs, inputs)
	}
}

func (m *Model) checkPort(s site, port int, isOutput bool) error {
	var class Class
	toolboxes := newToolboxSet(m.Toolboxes, Options{Limits: defaultLimits})
	if known := toolboxes.blockClass(sharedRegistry(), s.node.Type); known != nil {
		class = *known
	}

	direction, has, fixed := "input", len(s.node.Inputs), class.Inputs
	if isOutput {
		direction, has, fixed = "output", len(s.node.Outputs), class.Outputs
	}
	if port < 0 || port >= mostPorts || fixed != AnyPorts && port >= max(has, fixed) {
		return m.editError(s.node.Source, "missing-port",
			"%q has no %s %d, and cannot have one", s.path(), direction, port)
	}
	return nil
}

// Disconnect removes the connection that goes into an input of a node.
func (m *Model) Disconnect(to string, input int) error {
	target, err := m.find(to)
	if err != nil {
		return err
	}

	g := target.graph
	i := g.driverOf(target.node, input)
	if i < 0 {
		return m.editError(target.node.Source, "missing-port",
			"nothing is connected to input %d of %q", input, to)
	}
	return m.edit(change{
		rewires: true,
		apply:   func() { g.Connections = slices.Delete(g.Connections, i, i+1) },
	})
}

// Rename renames the node at a path, or else the event with that name. The variables in the
// code context, the parameters and the settings follow, so after Rename("Oven", "Kiln"),
// oven.engine is kiln.engine, and oven_heater is kiln_heater.
//
// It fails with the references that it cannot follow, such as a name in the text of an eval.
func (m *Model) Rename(path, name string) error {
	s, err := m.find(path)
	if err != nil {
		return m.renameEvent(path, name, err)
	}

	names := append(namesWithin(s.node), name)
	return m.edit(change{names: names, texts: []string{name}, apply: func() { s.node.Name = name }})
}

// renameEvent returns notFound unless exactly one event has the old name.
func (m *Model) renameEvent(old, name string, notFound error) error {
	if m == nil || diag.From(notFound)[0].Code != "missing-node" {
		return notFound
	}

	// An event goes by its name, by its ID, or by its path.
	var matches []*Event
	m.eachEvent(func(e *Event, subsystem *site) {
		if e.Name == old || e.ID == old || subsystem != nil && subsystem.path()+"/"+e.Name == old {
			matches = append(matches, e)
		}
	})
	if len(matches) == 0 {
		return notFound
	}
	if len(matches) > 1 {
		return m.editError(matches[1].Source, "ambiguous",
			"%q fits %d events; name one by its ID", old, len(matches))
	}

	e := matches[0]
	return m.edit(change{
		names: []string{e.Name, name},
		texts: []string{name},
		apply: func() { e.Name = name },
	})
}

// eachEvent calls visit for the events at any depth. The subsystem is nil at the root.
func (m *Model) eachEvent(visit func(e *Event, subsystem *site)) {
	visitAll := func(events []Event, subsystem *site) {
		for i := range events {
			visit(&events[i], subsystem)
		}
	}

	visitAll(m.Events, nil)
	visitAll(m.Graph.Events, nil)
	walk(&m.Graph, nil, func(s site) bool {
		if s.node.Graph != nil {
			visitAll(s.node.Graph.Events, new(s))
		}
		return true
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
