package pvm

import (
	"cmp"
	"maps"
	"slices"
	"strconv"
	"strings"
)

// A bus is the signals that a BusCreator bundles.
type bus struct {
	creator *Node
	fields  []busField
	byName  map[string]int
	leaves  int
	depth   int
}

type busField struct {
	signal
	start int // the number of leaves before it
}

// field returns one of the signals of a bus.
func (s signal) field(i int) signal {
	f := s.bus.fields[i]

	// A bus that came through a port has brought its fields through that port too.
	if s.local.vertex != nil {
		f.local = s.local
		f.offset = s.offset + f.start
	}
	return f.signal
}

// bundle returns the bus that a creator makes.
func (r *resolver) bundle(v *vertex) signal {
	b := &bus{creator: v.Node, byName: make(map[string]int, len(v.drivers)), depth: 1}
	uses := map[string]int{}

	for i, l := range v.drivers {
		f := busField{start: b.leaves}
		if l != nil {
			f.signal = l.signal
		}
		b.fields = append(b.fields, f)
		b.byName[b.unusedName(signalName(v, i), uses)] = i

		if f.bus != nil {
			b.depth = max(b.depth, f.bus.depth+1)
		}
		b.leaves += f.leaves()
		if b.leaves > r.Limits.BusSignals {
			r.errorf(v.Source, "limit",
				"the bus of %v has more signals than the limit of %d (Limits.BusSignals)",
				v, r.Limits.BusSignals)
			return signal{}
		}
	}

	if b.depth > r.Limits.SubsystemDepth {
		r.errorf(v.Source, "limit",
			"the bus of %v is nested deeper than the limit of %d (Limits.SubsystemDepth)",
			v, r.Limits.SubsystemDepth)
		return signal{}
	}

	// An empty bus counts as a leaf, or a tree of empty buses could be of any size.
	b.leaves = max(b.leaves, 1)
	return signal{bus: b}
}

// signalName returns the connection's label. Without a label it returns the name of the
// source port, and failing that the name of the creator's input.
func signalName(creator *vertex, input int) string {
	name := cmp.Or(portAt(creator.inputs, input).Name, "in "+strconv.Itoa(input))
	if l := creator.drivers[input]; l != nil {
		name = cmp.Or(l.Label, portAt(l.from.outputs, l.FromPort).Name, name)
	}

	// In a path, a dot leads into a nested bus.
	return strings.ReplaceAll(name, ".", "_")
}

// unusedName returns "x" the first time, and then "x_2" and "x_3". uses has the last number of each.
func (b *bus) unusedName(base string, uses map[string]int) string {
	name := base
	for {
		if _, isTaken := b.byName[name]; !isTaken {
			return name
		}
		uses[base] = max(uses[base], 1) + 1
		name = base + "_" + strconv.Itoa(uses[base])
	}
}

// A deadEnd is where a path into a bus fails.
type deadEnd struct {
	missing string
	in      signal
}

// pick follows a dotted path.
func (s signal) pick(path string) (signal, *deadEnd) {
	for name := range strings.SplitSeq(path, ".") {
		if s.bus == nil {
			return signal{}, &deadEnd{missing: name, in: s}
		}
		i, found := s.bus.byName[name]
		if !found {
			return signal{}, &deadEnd{missing: name, in: s}
		}
		s = s.field(i)
	}
	return s, nil
}

// signalsParam has the paths that a BusSelector picks.
const signalsParam = "signals"

func (v *vertex) signalsExpr() (Expr, bool) {
	i := slices.IndexFunc(v.Params, func(p Param) bool { return p.Name == signalsParam && p.isSet() })
	if i < 0 {
		return Expr{}, false
	}
	return v.Params[i].Value, true
}

func (r *resolver) readPaths(v *vertex) {
	signals, isSet := v.signalsExpr()
	if !isSet {
		return
	}

	var isList bool
	v.paths, isList = pathsOf(r.evaluate(signals.Python()).value)
	if !isList {
		r.errorf(signals.Source, "bus-path",
			`the signals of %v must be a list of paths, such as ["inner.b"]`, v)
	}
}

// pathsOf returns a value as a list of strings, if it is one.
func pathsOf(value any) ([]string, bool) {
	list, isList := value.([]any)
	paths := make([]string, len(list))
	for i, item := range list {
		path, isText := item.(string)
		if !isText {
			return nil, false
		}
		paths[i] = path
	}
	return paths, isList
}

func (r *resolver) checkSelector(v *vertex) {
	isConnected := func(l *link) bool { return l != nil }
	if len(v.drivers) > 1 && slices.ContainsFunc(v.drivers[1:], isConnected) {
		r.errorf(v.Source, "bus-path",
			"%v has several inputs connected, and a BusSelector takes one bus", v)
	}
	if len(v.drivers) == 0 || v.drivers[0] == nil {
		if len(v.paths) > 0 {
			r.errorf(v.Source, "bus-path", "%v picks %q, but no bus goes into it", v, v.paths[0])
		}
		return
	}

	// A carrier has been reported where it arrived.
	in := v.drivers[0].signal
	if in.origin.vertex != nil {
		if in.carrier == nil {
			r.errorf(v.Source, "bus-path",
				"the input of %v is a single signal from %v, not a bus", v, in.origin.vertex)
		}
		return
	}

	for _, path := range v.paths {
		_, failure := in.pick(path)
		if failure == nil || failure.in.isOpen() {
			continue
		}

		hint := ""
		if failure.in.bus != nil {
			hint = r.problems.Suggest(failure.missing, maps.Keys(failure.in.bus.byName))
		}
		r.errorf(v.Source, "bus-path", "%v picks %q, which is not in its bus%s", v, path, hint)
	}
}
