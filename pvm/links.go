package pvm

// indexVertices returns a scope's vertices by their IDs.
func (r *resolver) indexVertices(s *scope) map[string]*vertex {
	byID := make(map[string]*vertex, len(s.vertices))
	for i := range s.vertices {
		v := &s.vertices[i]
		if first := byID[v.ID]; first != nil {
			r.errorf(v.Source, "duplicate-id", "%v has the id %q, which %v has already%s; ids must differ within a graph",
				v, v.ID, first, firstAt(first.Source))
		} else {
			byID[v.ID] = v
		}
	}
	return byID
}

func (r *resolver) addLinks(s *scope, byID map[string]*vertex) {
	connections := s.graph.Connections
	s.links = make([]link, 0, len(connections))
	ids := make(map[string]struct{}, len(connections))
	for i := range connections {
		c := &connections[i]
		if known := len(ids); c.ID != "" {
			if ids[c.ID] = struct{}{}; len(ids) == known {
				r.errorf(c.Source, "duplicate-id", "two connections in %v have the id %q; ids must differ within a graph", s, c.ID)
			}
		}
		from, to := byID[c.From], byID[c.To]
		fromExists := r.checkEnd(s, c, from, to, c.From, "output", c.FromPort)
		if toExists := r.checkEnd(s, c, to, from, c.To, "input", c.ToPort); !fromExists || !toExists {
			continue
		}
		if first := to.drivers[c.ToPort]; first != nil {
			r.errorf(c.Source, "fan-in", "input %d of %v has two connections, from %v%s and from %v; an input takes one, so join them with an Adder",
				c.ToPort, to, first.from, firstAt(first.Source), from)
			continue
		}
		s.links = append(s.links, link{Connection: c, from: from, to: to})
		to.drivers[c.ToPort] = &s.links[len(s.links)-1]
	}
}

// checkEnd reports whether one end of a connection exists.
func (r *resolver) checkEnd(s *scope, c *Connection, v, other *vertex, id, direction string, port int) bool {
	switch {
	case v == nil && other != nil:
		r.errorf(c.Source, "missing-node", "a connection of %v leads to the node %q, which is not in %v", other, id, s)
		return false
	case v == nil:
		r.errorf(c.Source, "missing-node", "a connection leads to the node %q, which is not in %v", id, s)
		return false
	case v.role == interfaceRole && v != s.inside: // reported already
		return false
	}
	count := len(v.inputs)
	if direction == "output" {
		count = len(v.outputs)
	}
	if port < 0 || port >= count {
		r.errorf(c.Source, "missing-port", "%v has no %s %d; it has %d, counted from 0", v, direction, port, count)
		return false
	}
	return true
}

// portAt returns the port that connections mean by index, which is in range.
func portAt(ports []Port, index int) *Port {
	if ports[index].Index != index && len(ports) <= 1000 { // listed out of order
		for i := range ports {
			if ports[i].Index == index {
				return &ports[i]
			}
		}
	}
	return &ports[index]
}
