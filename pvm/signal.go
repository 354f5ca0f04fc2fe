package pvm

import (
	"cmp"
	"maps"
	"slices"
	"strconv"
	"strings"
)

// A signal is what a connection carries: one block's output, a bus, or nothing
// if it leads back to a port that is not connected.
type signal struct {
	origin outlet // the block's output
	bus    *bus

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

type bus struct {
	fields []busField
	byName map[string]int
	leaves int
	depth  int
}

type busField struct {
	signal
	start int // the number of leaves before it
}

func (s signal) leaves() int {
	if s.bus != nil {
		return s.bus.leaves
	}
	return 1
}

func (s signal) field(i int) signal {
	f := s.bus.fields[i]
	if s.local.vertex != nil {
		f.local, f.offset = s.local, s.offset+f.start
	}
	return f.signal
}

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
	stack := append(make([]frame, 0, 8), frame{l, l.upstream()})
	for len(stack) > 0 {
		top := &stack[len(stack)-1]
		if len(top.pending) == 0 {
			top.signal, top.state = r.carried(top.link), resolved
			stack = stack[:len(stack)-1]
			continue
		}
		next := top.pending[0]
		top.pending = top.pending[1:]
		switch {
		case next == nil || next.state == resolved:
		case next.state == unvisited:
			next.state = visiting
			stack = append(stack, frame{next, next.upstream()})
		default:
			// Give up on the whole loop, so that it is reported once.
			var busBlock *vertex
			for done := false; !done; stack = stack[:len(stack)-1] {
				member := stack[len(stack)-1].link
				member.state, done = resolved, member == next
				if v := member.from; v.role == creatorRole || v.role == selectorRole {
					busBlock, v.bus = v, &signal{}
				}
			}
			if busBlock != nil {
				r.errorf(next.Source, "bus-loop", "%v is in a loop of bus blocks; break it with an ordinary block", busBlock)
			} else {
				r.errorf(next.Source, "port-loop", "output %d of %v leads back to itself through subsystem ports alone, so no block drives it",
					next.FromPort, next.from)
			}
		}
	}
}

// carried returns the signal of a link whose upstream links are resolved.
func (r *resolver) carried(l *link) signal {
	v, here := l.from, outlet{l.from, l.FromPort}
	if v.role == blockRole {
		return signal{origin: here, local: here}
	}
	if v.role == creatorRole {
		if v.bus == nil {
			v.bus = new(r.bundle(v))
		}
		return *v.bus
	}
	var s signal
	if up := l.upstream(); len(up) > 0 && up[0] != nil {
		s = up[0].signal
	}
	if v.role != selectorRole {
		s.local, s.offset = here, 0
		return s
	}
	if l.FromPort >= len(v.paths) {
		return signal{}
	}
	picked, _, _ := s.pick(v.paths[l.FromPort])
	return picked
}

// bundle returns the bus that a creator makes.
func (r *resolver) bundle(v *vertex) signal {
	b := &bus{byName: make(map[string]int, len(v.drivers)), depth: 1}
	repeats := map[string]int{}
	for i, l := range v.drivers {
		f, name := busField{start: b.leaves}, portAt(v.inputs, i).Name
		if l != nil {
			f.signal, name = l.signal, cmp.Or(l.Label, portAt(l.from.outputs, l.FromPort).Name, name)
		}
		name = strings.ReplaceAll(cmp.Or(name, "in "+strconv.Itoa(i)), ".", "_")
		for base := name; ; name = base + "_" + strconv.Itoa(repeats[base]+1) {
			if _, taken := b.byName[name]; !taken {
				break
			}
			repeats[base]++
		}
		b.byName[name] = i
		b.fields = append(b.fields, f)
		if f.bus != nil {
			b.depth = max(b.depth, f.bus.depth+1)
		}
		if b.leaves += f.leaves(); b.leaves > r.Limits.BusSignals {
			r.errorf(v.Source, "limit", "the bus of %v has more signals than the limit of %d (Limits.BusSignals)", v, r.Limits.BusSignals)
			return signal{}
		}
	}
	if b.depth > r.Limits.SubsystemDepth {
		r.errorf(v.Source, "limit", "the bus of %v is nested deeper than the limit of %d (Limits.SubsystemDepth)", v, r.Limits.SubsystemDepth)
		return signal{}
	}
	b.leaves = max(b.leaves, 1) // or a tree of empty buses could be of any size
	return signal{bus: b}
}

// pick follows a dotted path. If it fails, it returns the name that is
// missing, and the signal that lacks it.
func (s signal) pick(path string) (picked signal, missing string, in *signal) {
	for name := range strings.SplitSeq(path, ".") {
		i, ok := 0, false
		if s.bus != nil {
			i, ok = s.bus.byName[name]
		}
		if !ok {
			return signal{}, name, new(s)
		}
		s = s.field(i)
	}
	return s, "", nil
}

// isOpen reports whether nothing drives the signal, as in a component by itself.
func (s signal) isOpen() bool { return s.bus == nil && s.origin.vertex == nil }

// arrive checks what reaches the end of l, and adds the wire if that is a block.
func (r *resolver) arrive(l *link) {
	s, origin := l.signal, l.signal.origin
	const carrier = "%s %d of %v carries channels of its own, and wiring it to a bus block is not supported; connect it to a matching port"
	if v := l.from; v.role == selectorRole && l.FromPort >= len(v.paths) {
		r.errorf(l.Source, "bus-path", "output %d of %v is connected, but its signals have no path for it", l.FromPort, v)
	}
	switch {
	case l.to.role == creatorRole || l.to.role == selectorRole:
		if origin.vertex != nil && len(portAt(origin.vertex.outputs, origin.port).Bus) > 0 {
			r.errorf(l.Source, "bus-unsupported", carrier, "output", origin.port, origin.vertex)
		}
	case l.to.role != blockRole || s.isOpen():
	case s.bus != nil && len(portAt(l.to.inputs, l.ToPort).Bus) > 0:
		r.errorf(l.Source, "bus-unsupported", carrier, "input", l.ToPort, l.to)
	case s.bus != nil:
		r.errorf(l.Source, "bus-into-block", "a bus goes into input %d of %v, which takes one signal; put a BusSelector between", l.ToPort, l.to)
	default:
		r.wired = append(r.wired, l)
		r.flat.Wires = append(r.flat.Wires, Wire{
			From: origin.vertex.block, FromPort: origin.port, FromKey: portAt(origin.vertex.outputs, origin.port).Key,
			To: l.to.block, ToPort: l.ToPort, ToKey: portAt(l.to.inputs, l.ToPort).Key,
		})
	}
}

func (r *resolver) readPaths(v *vertex) {
	i := slices.IndexFunc(v.Params, func(p Param) bool { return p.Name == "signals" && p.isSet() })
	if i < 0 {
		return
	}
	signals := v.Params[i].Value
	list, ok := r.evaluate(signals.Python()).value.([]any)
	for _, item := range list {
		path, isText := item.(string)
		v.paths, ok = append(v.paths, path), ok && isText
	}
	if !ok {
		r.errorf(signals.Source, "bus-path", `the signals of %v must be a list of paths, such as ["inner.b"]`, v)
		v.paths = nil
	}
}

func (r *resolver) checkSelector(v *vertex) {
	if len(v.drivers) > 1 && slices.ContainsFunc(v.drivers[1:], func(l *link) bool { return l != nil }) {
		r.errorf(v.Source, "bus-path", "%v has several inputs connected, and a BusSelector takes one bus", v)
	}
	if len(v.drivers) == 0 || v.drivers[0] == nil {
		if len(v.paths) > 0 {
			r.errorf(v.Source, "bus-path", "%v picks %q, but no bus goes into it", v, v.paths[0])
		}
		return
	}
	in := v.drivers[0].signal
	if origin := in.origin; origin.vertex != nil {
		if len(portAt(origin.vertex.outputs, origin.port).Bus) == 0 {
			r.errorf(v.Source, "bus-path", "the input of %v is a single signal from %v, not a bus", v, origin.vertex)
		}
		return
	}
	for _, path := range v.paths {
		if _, missing, lacking := in.pick(path); lacking != nil && !lacking.isOpen() {
			hint := ""
			if lacking.bus != nil {
				hint = r.problems.Suggest(missing, maps.Keys(lacking.bus.byName))
			}
			r.errorf(v.Source, "bus-path", "%v picks %q, which is not in its bus%s", v, path, hint)
		}
	}
}
