package pvm

// indexVertices returns a scope's vertices by their IDs.
func (r *resolver) indexVertices(s *scope) map[string]*vertex {
	byID := make(map[string]*vertex, len(s.vertices))
	for i := range s.vertices {
		v := &s.vertices[i]
		if first := byID[v.ID]; first != nil {
			r.errorf(v.Source, "duplicate-id",
				"%v has the id %q, which %v has already%s; ids must differ within a graph",
				v, v.ID, first, firstAt(first.Source))
			continue
		}
		byID[v.ID] = v
	}
	return byID
}

// addLinks makes a link of each connection that has both its ends, and its input to itself.
func (r *resolver) addLinks(s *scope) {
	byID := r.indexVertices(s)
	connections := s.graph.Connections
	ids := make(map[string]bool, len(connections))

	// The capacity is never passed, so pointers to the links stay good.
	s.links = make([]link, 0, len(connections))
	for i := range connections {
		c := &connections[i]
		if ids[c.ID] && c.ID != "" {
			r.errorf(c.Source, "duplicate-id",
				"two connections in %v have the id %q; ids must differ within a graph", s, c.ID)
		}
		ids[c.ID] = true

		from, to := byID[c.From], byID[c.To]
		hasSource := r.checkEnd(s, c, end{
			vertex:   from,
			id:       c.From,
			port:     c.FromPort,
			isOutput: true,
		}, to)
		hasTarget := r.checkEnd(s, c, end{vertex: to, id: c.To, port: c.ToPort}, from)
		if !hasSource || !hasTarget {
			continue
		}

		if first := to.drivers[c.ToPort]; first != nil {
			r.errorf(c.Source, "fan-in",
				"input %d of %v has two connections, from %v%s and from %v; an input takes one, so join them with an Adder",
				c.ToPort, to, first.from, firstAt(first.Source), from)
			continue
		}
		s.links = append(s.links, link{Connection: c, from: from, to: to})
		to.drivers[c.ToPort] = &s.links[len(s.links)-1]
	}
}

// An end is one end of a connection.
type end struct {
	vertex   *vertex // nil if no node has the id
	id       string
	port     int
	isOutput bool
}

// checkEnd reports whether one end of a connection exists. The other helps to word an error.
func (r *resolver) checkEnd(s *scope, c *Connection, e end, other *vertex) bool {
	v := e.vertex
	switch {
	case v == nil && other != nil:
		r.errorf(c.Source, "missing-node",
			"a connection of %v leads to the node %q, which is not in %v", other, e.id, s)
		return false
	case v == nil:
		r.errorf(c.Source, "missing-node",
			"a connection leads to the node %q, which is not in %v", e.id, s)
		return false
	case v.role == interfaceRole && v != s.inside: // it has been reported already
		return false
	}

	direction, count := "input", len(v.inputs)
	if e.isOutput {
		direction, count = "output", len(v.outputs)
	}
	if e.port < 0 || e.port >= count {
		r.errorf(c.Source, "missing-port",
			"%v has no %s %d; it has %d, counted from 0", v, direction, e.port, count)
		return false
	}
	return true
}

// portAt returns the port that connections mean by index, which is in range.
func portAt(ports []Port, index int) *Port {
	// A file may list ports out of order. Searching very many would take quadratic time.
	const mostSearched = 1000
	if ports[index].Index == index || len(ports) > mostSearched {
		return &ports[index]
	}

	for i := range ports {
		if ports[i].Index == index {
			return &ports[i]
		}
	}
	return &ports[index]
}
