package cases

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/simformats/simformats/internal/fmi"
)

// glob reports whether name matches a pattern in which only "*" is special.
func glob(pattern, name string) bool {
	head, pattern, isWild := strings.Cut(pattern, "*")
	name, ok := strings.CutPrefix(name, head)
	if !isWild || !ok {
		return ok && name == ""
	}

	// Each inner part matches as early as it can, and the last one at the end.
	for {
		part, rest, more := strings.Cut(pattern, "*")
		if !more {
			return strings.HasSuffix(name, part)
		}
		_, name, ok = strings.Cut(name, part)
		if !ok {
			return false
		}
		pattern = rest
	}
}

// An element is one scalar of a model: a variable, or part of an array.
type element struct {
	name      string // as it was asked for
	canonical string // the same for all the names of one value
	*ModelVariable
}

func newElement(v *ModelVariable, stem, subscript string) element {
	return element{
		name:          stem + subscript,
		canonical:     cmp.Or(v.SameAs, v.Name) + subscript,
		ModelVariable: v,
	}
}

// String returns words such as "continuous Real input".
func (e element) String() string {
	words := string(e.Variability) + " " + string(e.Type) + " " + string(e.Causality)
	return strings.Join(strings.Fields(words), " ")
}

// A target is one scalar of a system, by its canonical name.
type target struct{ component, name string }

// sizes has the values that structural parameters were given.
type sizes map[target]int

// set notes the value of an element, if that is a structural parameter.
func (s sizes) set(component string, e element, value Value) {
	n, isInteger := convert(value, TypeInteger).(Integer)
	if isInteger && n >= 0 && e.Causality == StructuralParameter {
		s[target{component: component, name: e.canonical}] = int(min(n, math.MaxInt32))
	}
}

// dimensions returns those that a component's variable has with these sizes.
func (s sizes) dimensions(component string, v *ModelVariable) []int {
	if len(s) == 0 || len(v.SizedBy) != len(v.Dimensions) {
		return v.Dimensions
	}

	dimensions := slices.Clone(v.Dimensions)
	for axis, parameter := range v.SizedBy {
		if length, ok := s[target{component: component, name: parameter}]; ok {
			dimensions[axis] = length
		}
	}
	return dimensions
}

// A systemIndex finds a system's components and their variables by name.
type systemIndex struct {
	*System
	components map[string]*Component
	models     map[*Model]*modelIndex
}

func newSystemIndex(s *System) *systemIndex {
	x := &systemIndex{
		System:     s,
		components: map[string]*Component{},
		models:     map[*Model]*modelIndex{},
	}
	for i := range s.Components {
		x.components[s.Components[i].Name] = &s.Components[i]
	}
	return x
}

func (x *systemIndex) model(m *Model) *modelIndex {
	if x.models[m] == nil {
		x.models[m] = newModelIndex(m)
	}
	return x.models[m]
}

// initialSizes returns the sizes that the system's initial values give.
func (x *systemIndex) initialSizes() sizes {
	all := sizes{}
	for _, initial := range x.InitialValues {
		if v := x.variableOf(initial.Component, initial.Variable); v != nil {
			all.set(initial.Component, newElement(v, v.Name, ""), initial.Value)
		}
	}
	return all
}

// variableOf returns a component's variable, or nil.
func (x *systemIndex) variableOf(component, name string) *ModelVariable {
	c := x.components[component]
	if c == nil || c.Model == nil {
		return nil
	}
	return x.model(c.Model).variable(name)
}

func (x *systemIndex) isConnected(component string) bool {
	return slices.ContainsFunc(x.Connections, func(c Connection) bool {
		return c.A.Owner == component || c.B.Owner == component
	})
}

// find returns the scalar of a component that has exactly this name, or all the
// elements of the array that has. It returns nil if there is none.
func (x *systemIndex) find(c *Component, name string, s sizes, limit int) []element {
	index := x.model(c.Model)
	if v := index.variable(name); v != nil {
		dimensions := s.dimensions(c.Name, v)
		count, _ := fmi.Count(dimensions, limit)

		var elements []element
		for i := range count {
			elements = append(elements, newElement(v, name, fmi.Subscript(dimensions, i)))
		}
		return elements
	}

	// No variable has the whole name, so it may be an array's and an index, as in "A[1,0]".
	array, indices := fmi.CutIndex(name)
	v := index.variable(array)
	if v == nil {
		return nil
	}
	dimensions := s.dimensions(c.Name, v)
	offset, ok := fmi.Offset(dimensions, indices)
	if !ok {
		return nil
	}
	return []element{newElement(v, array, fmi.Subscript(dimensions, offset))}
}

// A modelIndex has a model's names in sorted order, so that one is found
// without a look at all the others.
type modelIndex struct {
	model     *Model
	entries   []indexEntry
	hasArrays bool
}

type indexEntry struct {
	name     string
	variable int
	isAlias  bool
}

func newModelIndex(m *Model) *modelIndex {
	x := &modelIndex{model: m}
	for i, v := range m.Variables {
		x.entries = append(x.entries, indexEntry{name: v.Name, variable: i})
		for _, name := range v.Aliases {
			x.entries = append(x.entries, indexEntry{name: name, variable: i, isAlias: true})
		}
		x.hasArrays = x.hasArrays || v.Dimensions != nil
	}

	slices.SortFunc(x.entries, func(a, b indexEntry) int { return cmp.Compare(a.name, b.name) })
	return x
}

// search returns the first entry whose name is not below name.
func (x *modelIndex) search(name string) (i int, found bool) {
	return slices.BinarySearchFunc(x.entries, name, func(e indexEntry, name string) int {
		return cmp.Compare(e.name, name)
	})
}

// variable returns the variable with this name, or nil.
func (x *modelIndex) variable(name string) *ModelVariable {
	i, found := x.search(name)
	if !found {
		return nil
	}
	return &x.model.Variables[x.entries[i].variable]
}

// names yields what a misspelled name may have been meant as.
func (x *modelIndex) names(yield func(string) bool) {
	for _, e := range x.entries {
		stem, _, _ := strings.Cut(e.name, "[")
		if !yield(e.name) || !yield(stem) {
			return
		}
	}
}

// A namePattern is a variable name of a study. "pos" means pos, pos[0] and pos.x.
type namePattern struct{ whole, asElement, asMember string }

func newNamePattern(text string) namePattern {
	return namePattern{whole: text, asElement: text + "[*", asMember: text + ".*"}
}

func (p namePattern) means(name string) bool {
	return glob(p.whole, name) || glob(p.asElement, name) || glob(p.asMember, name)
}

// match returns the elements of a component that a pattern means, in the model's
// order. It is not ok if that takes a look at more than limit.
func (x *modelIndex) match(component, text string, s sizes, limit int) (found []element, ok bool) {
	pattern := newNamePattern(text)
	for _, entry := range x.candidates(pattern) {
		v := &x.model.Variables[entry.variable]
		dimensions := s.dimensions(component, v)

		// The name of an element grows with the number of axes.
		count, ok := fmi.Count(dimensions, limit/max(1, len(dimensions)/4))
		if !ok {
			return nil, false
		}
		limit -= count

		for i := range count {
			e := newElement(v, entry.name, fmi.Subscript(dimensions, i))
			if pattern.means(e.name) {
				found = append(found, e)
			}
		}
	}
	return found, true
}

// candidates returns the variables of which a pattern may mean all or part, in
// the model's order.
func (x *modelIndex) candidates(pattern namePattern) []indexEntry {
	// The index has no elements, so "A[1,*]" is looked for under its array.
	prefix, _, isWild := strings.Cut(pattern.whole, "*")
	array := pattern.whole[:max(strings.LastIndexByte(pattern.whole, '['), 0)]
	if x.hasArrays && array != "" {
		prefix = prefix[:min(len(prefix), len(array))]
	}

	var hits []indexEntry
	first, _ := x.search(prefix)
	for _, e := range x.entries[first:] {
		if !strings.HasPrefix(e.name, prefix) {
			break
		}
		if e.isAlias && isWild {
			continue // a wildcard would find the variable a second time
		}
		isArray := x.model.Variables[e.variable].Dimensions != nil
		if pattern.means(e.name) || isArray && glob(array, e.name) {
			hits = append(hits, e)
		}
	}

	slices.SortFunc(hits, func(a, b indexEntry) int { return cmp.Compare(a.variable, b.variable) })
	return hits
}
