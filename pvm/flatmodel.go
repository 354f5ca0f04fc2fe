package pvm

import (
	"math"
	"slices"
)

// FlatModel returns a model that simulates the same, and has no subsystems and
// no buses. IDs are those of [Block.ID]. A block or an event from a subsystem
// is named after its Python variable, so the code context still finds it. Each
// subsystem's drawing is moved below the one before.
//
// The result shares parameters and other details with m. A model with errors
// gives those errors.
func (m *Model) FlatModel(opts *Options) (*Model, error) {
	r, err := resolve(m, opts)
	if err != nil {
		return nil, err
	}
	if err := r.problems.Err(); err != nil {
		return nil, err
	}
	names := r.nameVariables()
	out := *m
	out.Events = nil
	out.Graph = Graph{Nodes: make([]*Node, len(r.flat.Blocks)), Extra: m.Graph.Extra, Source: m.Graph.Source}

	// The root's "a/b" and the "b" in subsystem "a" have the same path.
	nodeIDs, eventIDs, connectionIDs := uniqueIDs{}, uniqueIDs{}, uniqueIDs{}
	bottom := math.Inf(-1)
	for _, s := range r.scopes {
		const gap = 200
		top, low := s.extent()
		shift := 0.0
		if s.owner != nil {
			shift = bottom + gap - top
		}
		bottom = low + shift
		for i := range s.vertices {
			if v := &s.vertices[i]; v.role == blockRole {
				n := *v.Node
				n.Name, n.Position.Y = names.displayName(n.Name, v.variable, s.owner != nil), n.Position.Y+shift
				if id := nodeIDs.take(s.subsystem.id(n.ID)); id != n.ID {
					n.Inputs, n.Outputs = slices.Clone(n.Inputs), slices.Clone(n.Outputs)
					n.setID(id)
				}
				out.Graph.Nodes[v.block] = &n
			}
		}
		for _, i := range s.events {
			e := *r.flat.Events[i].Event
			e.ID, e.Name = eventIDs.take(s.subsystem.id(e.ID)), names.displayName(e.Name, names.events[i], s.owner != nil)
			e.Position.Y += shift
			out.Events = append(out.Events, e)
		}
		for _, a := range s.graph.Annotations {
			a.ID, a.Position.Y = s.subsystem.id(a.ID), a.Position.Y+shift
			out.Graph.Annotations = append(out.Graph.Annotations, a)
		}
	}
	for i, wire := range r.flat.Wires {
		l := r.wired[i]
		c := *l.Connection
		c.ID = connectionIDs.take(l.to.scope.subsystem.id(c.ID))
		c.From, c.FromPort, c.To = out.Graph.Nodes[wire.From].ID, wire.FromPort, out.Graph.Nodes[wire.To].ID
		if l.from.role != blockRole || l.to.scope.owner != nil {
			c.Waypoints = nil // they belong to a route that is gone
		}
		out.Graph.Connections = append(out.Graph.Connections, c)
	}
	return &out, nil
}

// uniqueIDs counts how often each ID was asked for.
type uniqueIDs map[string]int

func (u uniqueIDs) take(id string) string {
	if u[id]++; u[id] > 1 {
		return derivedID(id, u[id])
	}
	return id
}

// extent returns how far up and down the canvas a graph reaches.
func (s *scope) extent() (top, bottom float64) {
	for _, n := range s.graph.Nodes {
		top, bottom = min(top, n.Position.Y), max(bottom, n.Position.Y)
	}
	for _, a := range s.graph.Annotations {
		top, bottom = min(top, a.Position.Y), max(bottom, a.Position.Y+a.Height)
	}
	return top, bottom
}
