package pvm

import "slices"

// FlatModel returns a model that has the same blocks and wires, and no subsystems and
// no buses. IDs are those of [Block.ID]. A block or an event from a subsystem
// is named after its Python variable, so the code context still finds it. Each
// subsystem's drawing is moved below the one before. An input that PathSim counts, and that
// comes from a port which nothing drives, gets a Constant of 0.
//
// The result shares lesser details, such as Extra, with m. A model with errors gives
// those errors, and so does one whose Python refers to a subsystem itself.
func (m *Model) FlatModel(opts *Options) (*Model, error) {
	r, err := resolve(m, opts)
	if err != nil {
		return nil, err
	}
	names := r.nameVariables()
	names.checkSubsystemsUnused()
	if err := r.problems.Err(); err != nil {
		return nil, err
	}

	f := flattener{namer: names, out: *m, nodeIDs: uniqueIDs{}, eventIDs: uniqueIDs{}}
	f.out.Events = nil
	f.out.Graph = Graph{
		Nodes:  make([]*Node, len(r.flat.Blocks)),
		Extra:  m.Graph.Extra,
		Source: m.Graph.Source,
	}

	// The root stays where it is, and each subsystem goes a row below what is drawn so far.
	bottom := 0.0
	for _, s := range r.scopes {
		ownTop, ownBottom := m.canvasOf(s.graph).extent()
		shift := 0.0
		if s.owner != nil {
			shift = bottom + cellHeight - ownTop
		}
		bottom = ownBottom + shift
		f.addScope(s, shift)
	}

	f.addConnections()
	f.addZeros()
	return &f.out, nil
}

// checkSubsystemsUnused finds Python that would fail once there are no subsystems.
func (n *namer) checkSubsystemsUnused() {
	for _, s := range n.scopes[1:] {
		for _, v := range []*vertex{s.owner, s.inside} {
			if v != nil && n.isSelected(v.variable) {
				n.errorf(v.Source, "reference",
					"the model's Python uses %s, which a flat model does not have", v.variable)
			}
		}
	}
}

type flattener struct {
	*namer
	out Model

	// The root's "a/b" and the "b" in subsystem "a" have the same path.
	nodeIDs, eventIDs uniqueIDs
}

// addScope adds what a graph has besides connections, moved down by shift.
func (f *flattener) addScope(s *scope, shift float64) {
	isNested := s.owner != nil
	for i := range s.vertices {
		v := &s.vertices[i]
		if v.role != blockRole {
			continue
		}

		// The copy gets parameters of its own, so that editing it leaves the original alone.
		n := *v.Node
		n.Name = f.displayName(n.Name, v.variable, isNested)
		n.Params = slices.Clone(n.Params)
		n.Position.Y += shift
		if id := f.nodeIDs.take(s.subsystem.id(n.ID)); id != n.ID {
			n.setID(id)
		}
		f.out.Graph.Nodes[v.block] = &n
	}

	for _, i := range s.events {
		e := *f.flat.Events[i].Event
		e.ID = f.eventIDs.take(s.subsystem.id(e.ID))
		e.Name = f.displayName(e.Name, f.events[i], isNested)
		e.Params = slices.Clone(e.Params)
		e.Position.Y += shift
		f.out.Events = append(f.out.Events, e)
	}

	for _, a := range s.graph.Annotations {
		a.ID = s.subsystem.id(a.ID)
		a.Position.Y += shift
		f.out.Graph.Annotations = append(f.out.Graph.Annotations, a)
	}
}

func (f *flattener) addConnections() {
	ids := uniqueIDs{}
	g := &f.out.Graph

	for i, wire := range f.flat.Wires {
		// The channels of a carrier are one connection again.
		l := f.wired[i]
		if i > 0 && l == f.wired[i-1] {
			continue
		}

		c := *l.Connection
		c.ID = ids.take(l.to.scope.subsystem.id(c.ID))
		c.From = g.Nodes[wire.From].ID
		c.FromPort = wire.FromPort
		c.To = g.Nodes[wire.To].ID
		if l.from.role != blockRole || l.to.scope.owner != nil {
			c.Waypoints = nil // they belong to a route that is gone
		}
		g.Connections = append(g.Connections, c)
	}
}

// addZeros drives the inputs that a block would otherwise lose.
func (f *flattener) addZeros() {
	g := &f.out.Graph
	var zero *Node
	for v, input := range f.openInputs {
		if zero == nil {
			place := f.out.canvasOf(g).below()
			zero = g.Add("Constant", f.unused("zero")).Set("value", "0.0")
			zero.Position = place
		}
		g.Connect(zero, 0, g.Nodes[v.block], input)
	}
}

// uniqueIDs counts how often each ID was asked for.
type uniqueIDs map[string]int

func (u uniqueIDs) take(id string) string {
	u[id]++
	if u[id] > 1 {
		return derivedID(id, u[id])
	}
	return id
}
