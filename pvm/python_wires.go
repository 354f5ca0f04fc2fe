package pvm

import "strconv"

// PathSim has subsystems but no buses. So in Python each leaf of a bus is a
// connection of its own, and takes an index of its own at a subsystem's port.

// A terminal is a port as Python addresses it.
type terminal struct {
	vertex *vertex
	index  int

	// If it is one channel of a carrier, these say which.
	carrier *carrier
	channel int
	key     string
}

// leafBytes is about what one connection adds to a script.
const leafBytes = 128

// checkBusSize refuses buses that are each within the limit, but cross so many
// ports that the script would be enormous.
func (s *script) checkBusSize() {
	room := s.Limits.DocumentBytes / leafBytes
	for _, sc := range s.scopes {
		for i := range sc.links {
			l := &sc.links[i]
			if l.to.role.isBusBlock() {
				continue
			}

			room -= l.signal.leaves() - 1
			if room < 0 {
				s.errorf(l.Source, "limit",
					"with its buses spelled out, the script is larger than the limit of %d bytes (Limits.DocumentBytes)",
					s.Limits.DocumentBytes)
				return
			}
		}
	}
}

// portStarts has the first index of each port, by the vertex that the ports go into.
type portStarts map[*vertex][]int

func (p portStarts) input(v *vertex, port int) int {
	if v.role == blockRole {
		return port
	}

	if p[v] == nil {
		next := 0
		for _, l := range v.drivers {
			p[v] = append(p[v], next)
			if l == nil {
				next++
			} else {
				next += l.signal.leaves()
			}
		}
	}
	return p[v][port]
}

// output finds the index on the other side of a subsystem's wall, where the port is an input.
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

// A fanOut lists the inputs that each output drives.
type fanOut struct {
	starts   portStarts
	fans     []fan // in order of first use
	bySource map[fanKey]int
}

type fan struct {
	from    terminal
	targets []terminal
}

// A fanKey is what tells the terminals of outputs apart.
type fanKey struct {
	vertex         *vertex
	index, channel int
}

func (f *fanOut) add(from, to terminal) {
	key := fanKey{vertex: from.vertex, index: from.index, channel: -1}
	if from.carrier != nil {
		key.channel = from.channel
	}

	i, isKnown := f.bySource[key]
	if !isKnown {
		i = len(f.fans)
		f.bySource[key] = i
		f.fans = append(f.fans, fan{from: from})
	}
	f.fans[i].targets = append(f.fans[i].targets, to)
}

func (f *fanOut) addLink(l *link) {
	to := terminal{vertex: l.to, index: f.starts.input(l.to, l.ToPort)}
	switch {
	case l.signal.carrier == nil:
		f.addSignal(l.signal, to)
	case l.from.role == blockRole && l.to.role == blockRole:
		f.add(terminal{vertex: l.from, index: l.FromPort}, to)
	default:
		f.addChannels(l, to)
	}
}

// addSignal connects the leaves of a signal to the terminals from to on.
func (f *fanOut) addSignal(sig signal, to terminal) {
	// The fields of a bus that is made in this graph each come from elsewhere.
	if sig.local.vertex == nil {
		for i := 0; sig.bus != nil && i < len(sig.bus.fields); i++ {
			f.addSignal(sig.field(i), terminal{
				vertex: to.vertex,
				index:  to.index + sig.bus.fields[i].start,
			})
		}
		return
	}

	first := f.starts.output(sig.local) + sig.offset
	for leaf := range sig.leaves() {
		f.add(terminal{vertex: sig.local.vertex, index: first + leaf}, terminal{
			vertex: to.vertex,
			index:  to.index + leaf,
		})
	}
}

// addChannels connects a carrier at a subsystem's port. A block addresses each channel
// by its name, and a subsystem by an index.
func (f *fanOut) addChannels(l *link, to terminal) {
	c := l.signal.carrier
	from := terminal{vertex: l.from, index: f.starts.output(l.signal.local)}
	narrowed := func(t terminal, key string, channel int) terminal {
		if t.vertex.role == blockRole {
			return terminal{vertex: t.vertex, index: t.index, carrier: c, channel: channel, key: key}
		}
		return terminal{vertex: t.vertex, index: t.index + channel}
	}

	for channel := range c.channels {
		f.add(narrowed(from, c.key, channel), narrowed(to, l.targetKey, channel))
	}
}

// writeConnections writes one Connection for each source, as PathView does.
func (s *script) writeConnections(sc *scope, indent string) {
	f := fanOut{
		starts:   portStarts{},
		fans:     make([]fan, 0, len(sc.links)),
		bySource: make(map[fanKey]int, len(sc.links)),
	}

	// Bus blocks are not in the script. A link from one is traced back to its sources.
	for i := range sc.links {
		if l := &sc.links[i]; !l.to.role.isBusBlock() {
			f.addLink(l)
		}
	}

	s.print("[")
	for _, fan := range f.fans {
		s.print("\n    ", indent, "Connection(")
		s.writeTerminal(fan.from, fan.from.vertex.outputs)
		for _, to := range fan.targets {
			s.print(", ")
			s.writeTerminal(to, to.vertex.inputs)
		}
		s.print("),")
	}
	s.closeList(indent)
}

// writeTerminal uses a key only on a block: PathSim's subsystems have none.
func (s *script) writeTerminal(t terminal, ports []Port) {
	key := t.key
	if key == "" && t.vertex.role == blockRole {
		key = portAt(ports, t.index).Key
	}

	s.print(t.vertex.variable, "[")
	if key != "" {
		s.buf = strconv.AppendQuote(s.buf, key)
	} else {
		s.buf = strconv.AppendInt(s.buf, int64(t.index), 10)
	}
	s.print("]")

	if t.carrier != nil {
		for _, name := range t.carrier.channels[t.channel] {
			s.print("[", strconv.Quote(name), "]")
		}
	}
}
