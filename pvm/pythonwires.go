package pvm

import "strconv"

// PathSim has subsystems but no buses. So in Python each leaf of a bus is a
// connection of its own, and takes an index of its own at a subsystem's port.

// A terminal is a port as Python addresses it.
type terminal struct {
	vertex *vertex
	index  int
}

// leafBytes is about what one connection adds to a script.
const leafBytes = 128

// checkBusSize refuses buses that are each within the limit, but cross so many
// ports that the script would be enormous.
func (s *script) checkBusSize() {
	room := s.Limits.DocumentBytes / leafBytes
	for _, sc := range s.scopes {
		for i := range sc.links {
			if l := &sc.links[i]; l.signal.bus != nil && l.to.variable != "" {
				if room -= l.signal.leaves(); room < 0 {
					s.errorf(l.Source, "limit", "with its buses spelled out, the script is larger than the limit of %d bytes (Limits.DocumentBytes)", s.Limits.DocumentBytes)
					return
				}
			}
		}
	}
}

// portStarts has the first index of each port, by the vertex that the ports go
// into.
type portStarts map[*vertex][]int

func (p portStarts) input(v *vertex, port int) int {
	if v.role == blockRole {
		return port
	}
	if p[v] == nil {
		next := 0
		for _, l := range v.drivers {
			if p[v] = append(p[v], next); l != nil {
				next += l.signal.leaves() - 1
			}
			next++
		}
	}
	return p[v][port]
}

func (p portStarts) output(o outlet) int {
	switch v := o.vertex; v.role {
	case subsystemRole:
		return p.input(v.inner.inside, o.port)
	case interfaceRole:
		return p.input(v.scope.owner, o.port)
	default:
		return o.port
	}
}

// writeConnections writes one Connection for each source, as PathView does.
func (s *script) writeConnections(sc *scope, indent string) {
	type target struct {
		terminal
		next int // the source's next target, or 0
	}
	type fan struct {
		terminal
		first, last int
	}
	var (
		starts   = portStarts{}
		fans     = make([]fan, 0, len(sc.links))
		targets  = make([]target, 1, len(sc.links)+1)
		bySource = make(map[terminal]int, len(sc.links))
		connect  func(signal, terminal)
	)
	connect = func(sig signal, to terminal) {
		if sig.local.vertex == nil {
			for i := 0; sig.bus != nil && i < len(sig.bus.fields); i++ {
				connect(sig.field(i), terminal{to.vertex, to.index + sig.bus.fields[i].start})
			}
			return
		}
		for leaf := range sig.leaves() {
			from := terminal{sig.local.vertex, starts.output(sig.local) + sig.offset + leaf}
			if i, ok := bySource[from]; ok {
				targets[fans[i].last].next, fans[i].last = len(targets), len(targets)
			} else {
				bySource[from] = len(fans)
				fans = append(fans, fan{from, len(targets), len(targets)})
			}
			targets = append(targets, target{terminal: terminal{to.vertex, to.index + leaf}})
		}
	}
	for i := range sc.links {
		if l := &sc.links[i]; l.to.variable != "" {
			connect(l.signal, terminal{l.to, starts.input(l.to, l.ToPort)})
		}
	}

	s.print("[")
	for _, f := range fans {
		s.print("\n    ", indent, "Connection(")
		s.writeTerminal(f.terminal, f.vertex.outputs)
		for i := f.first; i != 0; i = targets[i].next {
			s.print(", ")
			s.writeTerminal(targets[i].terminal, targets[i].vertex.inputs)
		}
		s.print("),")
	}
	s.closeList(indent)
}

// writeTerminal uses a key only on a block: PathSim's subsystems have none.
func (s *script) writeTerminal(t terminal, ports []Port) {
	s.print(t.vertex.variable, "[")
	if t.vertex.role == blockRole && portAt(ports, t.index).Key != "" {
		s.buf = strconv.AppendQuote(s.buf, portAt(ports, t.index).Key)
	} else {
		s.buf = strconv.AppendInt(s.buf, int64(t.index), 10)
	}
	s.print("]")
}
