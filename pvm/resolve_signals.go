package pvm

// A signal is what a connection carries: one block's output, a bus, or nothing
// if it leads back to a port that is not connected.
type signal struct {
	origin  outlet   // the block's output
	carrier *carrier // its channels, if it has any
	bus     *bus

	// local is where the signal enters the graph that the connection is in. It
	// is zero for a bus that is made there. Python, which keeps subsystems
	// and has no buses, is written from this.
	local  outlet
	offset int // of the signal among the leaves of local
}

// An outlet is an output port.
type outlet struct {
	vertex *vertex
	port   int
}

// leaves returns how many of a subsystem's ports the signal takes in Python.
func (s signal) leaves() int {
	switch {
	case s.bus != nil:
		return s.bus.leaves
	case s.carrier != nil:
		return len(s.carrier.channels)
	}
	return 1
}

// isOpen reports whether nothing drives the signal, as in a component by itself.
func (s signal) isOpen() bool { return s.bus == nil && s.origin.vertex == nil }

type linkState uint8

const (
	unvisited linkState = iota
	visiting
	resolved
)

// resolveSignals works out what each connection carries, and so the wires.
func (r *resolver) resolveSignals() {
	for _, s := range r.scopes {
		for i := range s.links {
			r.trace(&s.links[i])
		}
	}

	r.flat.Wires = make([]Wire, 0, len(r.scopes[0].links))
	r.wired = make([]*link, 0, len(r.scopes[0].links))
	for _, s := range r.scopes {
		for i := range s.links {
			r.arrive(&s.links[i])
		}
		for i := range s.vertices {
			if v := &s.vertices[i]; v.role == selectorRole {
				r.checkSelector(v)
			}
		}
	}
}

// upstream returns the connections whose signals make that of l. Some may be nil.
func (l *link) upstream() []*link {
	switch v := l.from; {
	case v.role == subsystemRole && v.inner != nil && v.inner.inside != nil:
		return v.inner.inside.drivers[l.FromPort:][:1]
	case v.role == interfaceRole:
		return v.scope.owner.drivers[l.FromPort:][:1]
	case v.role == creatorRole && v.bus == nil:
		return v.drivers
	case v.role == selectorRole:
		return v.drivers[:min(1, len(v.drivers))]
	}
	return nil
}

// A frame is a link that waits for those upstream of it.
type frame struct {
	*link
	pending []*link
}

// trace resolves l and all upstream of it, with a stack of its own, as a chain
// of pass-through ports can be as long as the model.
func (r *resolver) trace(l *link) {
	if l.state == resolved {
		return
	}
	l.state = visiting
	stack := append(make([]frame, 0, 8), frame{link: l, pending: l.upstream()})

	for len(stack) > 0 {
		top := &stack[len(stack)-1]

		// What a link carries is known once all the links that feed it are.
		if len(top.pending) == 0 {
			top.signal = r.carried(top.link)
			top.state = resolved
			stack = stack[:len(stack)-1]
			continue
		}

		next := top.pending[0]
		top.pending = top.pending[1:]
		switch {
		case next == nil || next.state == resolved:
		case next.state == unvisited:
			next.state = visiting
			stack = append(stack, frame{link: next, pending: next.upstream()})
		default:
			// The next link is on the stack already, so it feeds itself.
			stack = r.abandonLoop(stack, next)
		}
	}
}

// abandonLoop reports the loop from first to the top of the stack, and takes all of it
// off, so that it is reported once.
func (r *resolver) abandonLoop(stack []frame, first *link) []frame {
	var busBlock *vertex
	for first.state != resolved {
		member := stack[len(stack)-1].link
		stack = stack[:len(stack)-1]
		member.state = resolved

		if member.from.role.isBusBlock() {
			// An empty bus keeps what is downstream from reporting errors of its own.
			busBlock = member.from
			busBlock.bus = new(signal)
		}
	}

	if busBlock != nil {
		r.errorf(first.Source, "bus-loop",
			"%v is in a loop of bus blocks; break it with an ordinary block", busBlock)
	} else {
		r.errorf(first.Source, "port-loop",
			"output %d of %v leads back to itself through subsystem ports alone, so no block drives it",
			first.FromPort, first.from)
	}
	return stack
}

// carried returns the signal of a link whose upstream links are resolved.
func (r *resolver) carried(l *link) signal {
	v := l.from
	here := outlet{vertex: v, port: l.FromPort}
	switch v.role {
	case blockRole:
		return signal{origin: here, local: here, carrier: r.carrierAt(v, l.FromPort, true)}
	case creatorRole:
		if v.bus == nil {
			v.bus = new(r.bundle(v))
		}
		return *v.bus
	}

	var s signal
	if up := l.upstream(); len(up) > 0 && up[0] != nil {
		s = up[0].signal
	}

	// The signal has crossed a subsystem's port, in one direction or the other.
	if v.role != selectorRole {
		s.local = here
		s.offset = 0
		return s
	}

	if l.FromPort >= len(v.paths) {
		return signal{}
	}
	picked, _ := s.pick(v.paths[l.FromPort])
	return picked
}

// arrive checks what reaches the end of l, and adds the wire if that is a block.
func (r *resolver) arrive(l *link) {
	const unsupported = "%s %d of %v carries channels of its own, and wiring it to a bus block is not supported; " +
		"connect it to a matching port"

	s, origin := l.signal, l.signal.origin
	if v := l.from; v.role == selectorRole && l.FromPort >= len(v.paths) {
		r.errorf(l.Source, "bus-path",
			"output %d of %v is connected, but its signals have no path for it", l.FromPort, v)
	}

	// Only a signal that ends at a real block becomes a wire. The others are followed
	// from their far end.
	switch {
	case l.to.role.isBusBlock() && s.carrier != nil:
		r.errorf(l.Source, "bus-unsupported", unsupported, "output", origin.port, origin.vertex)
	case l.to.role != blockRole || s.isOpen():
	case s.bus != nil && r.carrierAt(l.to, l.ToPort, false) != nil:
		r.errorf(l.Source, "bus-unsupported", unsupported, "input", l.ToPort, l.to)
	case s.bus != nil:
		r.errorf(l.Source, "bus-into-block",
			"a bus goes into input %d of %v, which takes one signal; put a BusSelector between",
			l.ToPort, l.to)
	case s.carrier != nil && l.from.role != blockRole:
		r.addChannelWires(l, l.wire())
	default:
		r.addWire(l, l.wire())
	}
}

// wire returns the one that ends with l, which leads from a block's output to a block.
func (l *link) wire() Wire {
	origin := l.signal.origin
	return Wire{
		From:     origin.vertex.block,
		FromPort: origin.port,
		FromKey:  portAt(origin.vertex.outputs, origin.port).Key,
		To:       l.to.block,
		ToPort:   l.ToPort,
		ToKey:    portAt(l.to.inputs, l.ToPort).Key,
	}
}

func (r *resolver) addWire(last *link, w Wire) {
	r.wired = append(r.wired, last)
	r.flat.Wires = append(r.flat.Wires, w)
}
