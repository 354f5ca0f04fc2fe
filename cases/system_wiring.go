package cases

import (
	"fmt"
	"maps"
	"slices"

	"github.com/simformats/simformats"
	"github.com/simformats/simformats/internal/diag"
	"github.com/simformats/simformats/internal/fmi"
	"github.com/simformats/simformats/internal/osp"
)

// Wires spells out the system's connections: groups and arrays become their
// scalars, and each wire leads from its output to its input.
//
// The error has what [System.Validate] finds in the present data, and the
// wires then lack the faulty ones. A connection is returned as it was written
// if a model or its groups are missing.
func (s *System) Wires(opts *Options) ([]Wire, error) {
	if s == nil {
		return nil, errNil
	}

	limits := opts.withDefaults().Limits
	problems := diag.NewList(limits.Diagnostics)
	wires := newSystemIndex(s).check(limits, problems)
	return wires, problems.Err()
}

// A wirer turns connections into wires, and checks them.
type wirer struct {
	*systemIndex
	problems  *diag.List
	limits    simformats.Limits
	sizes     sizes
	functions map[string]*Function

	wires      []Wire
	sources    map[target]Endpoint // of each input that has one
	used       map[target]bool     // the signals of functions that are connected
	unitPins   map[target]pin      // the first with a unit at each element of a function
	incomplete bool                // a connection is faulty, or could not be checked
	ungrouped  map[*Model]bool     // the models whose lack of groups has been reported
}

func newWirer(x *systemIndex, limits simformats.Limits, problems *diag.List) *wirer {
	w := &wirer{
		systemIndex: x,
		problems:    problems,
		limits:      limits,
		sizes:       x.initialSizes(),
		functions:   map[string]*Function{},
		sources:     map[target]Endpoint{},
		used:        map[target]bool{},
		unitPins:    map[target]pin{},
		ungrouped:   map[*Model]bool{},
	}
	for i := range x.Functions {
		w.functions[x.Functions[i].Name] = &x.Functions[i]
	}
	return w
}

// A pin is a scalar at the end of a connection.
type pin struct {
	owner Endpoint
	element
}

func (p pin) String() string { return p.owner.Owner + "." + p.name }

func (p pin) endpoint() Endpoint {
	end := p.owner
	end.Name = p.name
	return end
}

// A bundle is what an endpoint names: pins, and for a group also its subgroups.
type bundle struct {
	pins  []pin
	parts []bundle
}

func (b bundle) allPins() []pin {
	pins := slices.Clone(b.pins)
	for _, part := range b.parts {
		pins = append(pins, part.allPins()...)
	}
	return pins
}

func (w *wirer) connectAll() {
	for _, c := range w.Connections {
		if len(w.wires) > w.limits.RangeElements {
			w.problems.Errorf(c.Pos, "limit",
				"the system has more wires than the limit of %d (Limits.RangeElements)",
				w.limits.RangeElements)
			return
		}
		if c.isWellFormed() {
			w.connect(c)
		}
	}

	if !w.incomplete {
		for _, f := range w.Functions {
			w.checkSignals(f)
		}
	}
}

func (w *wirer) connect(c Connection) {
	errorsBefore := w.problems.Errors()
	isGroup := c.Kind == VariableGroupConnection || c.Kind == SignalGroupConnection
	hasFunction := c.Kind == SignalConnection || c.Kind == SignalGroupConnection

	a := w.componentEnd(c.A, isGroup)
	var b *bundle
	if hasFunction {
		b = w.functionEnd(c.B, isGroup)
	} else {
		b = w.componentEnd(c.B, isGroup)
	}

	switch {
	case a != nil && b != nil && hasFunction:
		// A function's signals have no groups, so the component's are laid flat.
		w.pair(c, bundle{pins: a.allPins()}, *b)
	case a != nil && b != nil:
		w.pair(c, *a, *b)
	case w.problems.Errors() == errorsBefore:
		// An end is unknown, but not wrong: its model or its groups were not found.
		w.wires = append(w.wires, Wire{From: c.A, To: c.B, PowerBond: c.PowerBond, Unchecked: true})
		w.incomplete = true
	}
	w.incomplete = w.incomplete || w.problems.Errors() > errorsBefore
}

// componentEnd returns nil after an error, or if the end cannot be checked.
func (w *wirer) componentEnd(end Endpoint, isGroup bool) *bundle {
	c := w.components[end.Owner]
	switch {
	case c == nil:
		w.problems.Errorf(end.Pos, "unknown-component", "the system has no component %q%s",
			end.Owner, w.problems.Suggest(end.Owner, maps.Keys(w.components)))
		return nil
	case c.Model == nil:
		return nil
	case !isGroup:
		return w.expand(c, end, Group{Variables: []string{end.Name}})
	case c.Model.Groups == nil:
		w.warnOfNoGroups(c, end)
		return nil
	}

	groups := map[string]Group{}
	indexGroups(c.Model.Groups, groups)
	group, ok := groups[end.Name]
	if !ok {
		w.problems.Errorf(end.Pos, "unknown-group", "the component %q has no group %q%s",
			c.Name, end.Name, w.problems.Suggest(end.Name, maps.Keys(groups)))
		return nil
	}

	// A role is that of one variable, and says nothing of a group's several.
	end.Role = ""
	return w.expand(c, end, group)
}

// warnOfNoGroups spares a model without code, which is known to be a mere part
// of what its author shipped, and which cannot be run anyway.
func (w *wirer) warnOfNoGroups(c *Component, end Endpoint) {
	if c.Model.DescriptionOnly || w.ungrouped[c.Model] {
		return
	}
	w.ungrouped[c.Model] = true
	w.problems.Warnf(end.Pos, "unchecked", "the groups of %q are unknown, because %s was not found",
		c.Name, osp.GroupsFile(c.Model.Name))
}

// indexGroups adds groups and their subgroups by name. An outer one wins.
func indexGroups(groups []Group, byName map[string]Group) {
	for _, g := range groups {
		indexGroups(g.Groups, byName)
	}
	for _, g := range groups {
		byName[g.Name] = g
	}
}

// expand returns the pins of a group, or nil after an error.
func (w *wirer) expand(c *Component, end Endpoint, group Group) *bundle {
	var b bundle
	for _, name := range group.Variables {
		elements := w.variable(c, name, end.Pos)
		if elements == nil {
			return nil
		}
		for _, e := range elements {
			b.pins = append(b.pins, pin{owner: end, element: e})
		}
	}

	for _, subgroup := range group.Groups {
		part := w.expand(c, end, subgroup)
		if part == nil {
			return nil
		}
		b.parts = append(b.parts, *part)
	}
	return &b
}

// variable returns the elements that a name stands for, or nil after an error.
func (w *wirer) variable(c *Component, name string, pos simformats.Position) []element {
	elements := w.find(c, name, w.sizes, w.limits.RangeElements)
	if elements == nil {
		w.problems.Errorf(pos, "unknown-variable", "the component %q has no variable %q%s",
			c.Name, name, w.problems.Suggest(name, w.model(c.Model).names))
	}
	return elements
}

// functionEnd returns nil after an error.
func (w *wirer) functionEnd(end Endpoint, isGroup bool) *bundle {
	f := w.functions[end.Owner]
	if f == nil {
		w.problems.Errorf(end.Pos, "unknown-function", "the system has no function %q%s",
			end.Owner, w.problems.Suggest(end.Owner, maps.Keys(w.functions)))
		return nil
	}

	// A group of a VectorSum stands for each of its elements.
	names := []string{end.Name}
	if isGroup && f.Kind == VectorSum {
		names = nil
		for i := range min(f.Dimension, w.limits.RangeElements) {
			names = append(names, fmt.Sprintf("%s[%d]", end.Name, i))
		}
	}

	var b bundle
	for _, name := range names {
		causality := f.causalityOf(name)
		if causality == "" {
			w.problems.Errorf(end.Pos, "unknown-variable",
				"the %s %q has no signal %q", f.Kind, f.Name, end.Name)
			return nil
		}

		// A signal poses as a variable, so that the same checks serve both.
		signal := &ModelVariable{Name: name, Type: TypeReal, Causality: causality}
		b.pins = append(b.pins, pin{owner: end, element: newElement(signal, name, "")})
		w.used[target{component: f.Name, name: name}] = true
	}
	return &b
}

// causalityOf returns that of a scalar signal, or "" if the function has no
// signal of that name.
func (f *Function) causalityOf(name string) Causality {
	// cut removes the last index from the name, if it is below count.
	cut := func(count int) bool {
		stem, indices := fmi.CutIndex(name)
		ok := len(indices) == 1 && indices[0] < count &&
			name == fmt.Sprintf("%s[%d]", stem, indices[0])
		name = stem
		return ok
	}

	if f.Kind == VectorSum && !cut(f.Dimension) {
		return ""
	}
	if name == "out" {
		return Output
	}
	if f.Kind != LinearTransformation && !cut(f.Inputs) {
		return ""
	}
	if name == "in" {
		return Input
	}
	return ""
}

// signals yields the names of the function's scalar signals.
func (f Function) signals(yield func(string) bool) {
	if f.Kind == LinearTransformation {
		_ = yield("in") && yield("out")
		return
	}

	for i := range f.Inputs + 1 {
		name := fmt.Sprintf("in[%d]", i)
		if i == f.Inputs {
			name = "out"
		}
		if f.Kind == Sum && !yield(name) {
			return
		}
		for k := 0; f.Kind == VectorSum && k < f.Dimension; k++ {
			if !yield(fmt.Sprintf("%s[%d]", name, k)) {
				return
			}
		}
	}
}

func (w *wirer) checkSignals(f Function) {
	if f.Kind != LinearTransformation && f.Kind != Sum && f.Dimension < 1 {
		return // checkForm has reported it
	}
	for name := range f.signals {
		if !w.used[target{component: f.Name, name: name}] {
			w.problems.Errorf(f.Pos, "unconnected",
				"the signal %s of the function %q has no connection", name, f.Name)
			return
		}
	}
}

// pair joins two bundles by position.
func (w *wirer) pair(c Connection, a, b bundle) {
	if len(a.pins) != len(b.pins) || len(a.parts) != len(b.parts) {
		w.problems.Errorf(c.Pos, "bad-connection",
			"%s.%s and %s.%s do not match: one has %s and %s where the other has %d and %d",
			c.A.Owner, c.A.Name, c.B.Owner, c.B.Name,
			counted(len(a.pins), "variable"), counted(len(a.parts), "subgroup"),
			len(b.pins), len(b.parts))
		return
	}

	for i := range a.pins {
		w.join(c, a.pins[i], b.pins[i])
	}
	for i := range a.parts {
		w.pair(c, a.parts[i], b.parts[i])
	}
}

// join adds the wire between two pins, in the direction that they allow.
func (w *wirer) join(c Connection, from, to pin) {
	// A file may name the two ends in either order.
	if to.isSource() || from.Causality == Input {
		from, to = to, from
	}

	input := target{component: to.owner.Owner, name: to.canonical}
	earlier, isTaken := w.sources[input]

	// Causality and type are empty where a model's description is missing. They then pass.
	switch {
	case !from.isSource() && from.Causality != "", to.Causality != Input && to.Causality != "":
		w.problems.Errorf(c.Pos, "bad-connection",
			"a connection leads from an output to an input, but %v is a %v and %v is a %v",
			from, from.element, to, to.element)
	case to.Variability == Fixed || to.Variability == Constant:
		w.problems.Errorf(c.Pos, "bad-connection",
			"%v is %s, so it cannot follow %v", to, to.Variability, from)
	case from.Type != to.Type && from.Type != "" && to.Type != "":
		w.problems.Errorf(c.Pos, "bad-connection",
			"%v is of type %s, and cannot feed the %s %v", from, from.Type, to.Type, to)
	case c.PowerBond != "" && from.Type != TypeReal && from.Type != "":
		w.problems.Errorf(c.Pos, "power-bond", "%v is in a power bond, and must be a Real", from)
	case isTaken:
		w.problems.Errorf(c.Pos, "fan-in",
			"%v has two sources: %s.%s and %v", to, earlier.Owner, earlier.Name, from)
	default:
		w.checkUnits(c, from, to)
		w.warnOfClocked(c.Pos, from.element, to.element)
		w.sources[input] = from.endpoint()
		w.wires = append(w.wires, Wire{
			From:      from.endpoint(),
			To:        to.endpoint(),
			PowerBond: c.PowerBond,
		})
	}
}

func (p pin) isSource() bool { return p.Causality == Output || p.Causality == CalculatedParameter }
