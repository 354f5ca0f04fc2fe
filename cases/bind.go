package cases

import (
	"maps"
	"slices"
	"strings"

	"github.com/simformats/simformats"
)

// A Binding is a [Variable] with its wildcards and prefixes spelled out.
type Binding struct {
	Alias      string
	Components []string
	Names      []string // a key's index counts in this list
	Type       Type

	// Bound is false if the system or the model is missing. Components and
	// Names may then be as written.
	Bound bool
}

// Bindings returns the study's variables, bound to its system.
// [Study.Validate] reports those that cannot be.
func (s *Study) Bindings(opts *Options) []Binding {
	if s == nil {
		return nil
	}
	return newChecker(s, opts).bindings
}

// An alias is a binding with what checking needs.
type alias struct {
	*Binding
	pos       simformats.Position
	elements  []element // nil unless bound
	used      bool
	setByBase map[int]bool
}

func (a *alias) length() int {
	if !a.Bound {
		return unknownLength
	}
	return len(a.Names)
}

const badVariable = "the variable %q must be [components, names] or [components, names, description], where the first two are a string or a list of strings"

type binder struct {
	*checker
	components map[string]*Component
	indexes    map[*Model]*modelIndex
	room       int // for the elements of all aliases together
	unchecked  []string
	lacking    map[string]bool // the sources of models that are missing
	firstPos   simformats.Position
}

func (c *checker) bindVariables() {
	s := c.study
	b := binder{checker: c, components: map[string]*Component{}, indexes: map[*Model]*modelIndex{}, room: c.Limits.RangeElements, lacking: map[string]bool{}}
	if c.system != nil {
		for i := range c.system.Components {
			b.components[c.system.Components[i].Name] = &c.system.Components[i]
		}
		// The one warning below covers missing FMUs.
		c.problems.Add(slices.DeleteFunc(slices.Clone(c.system.Diagnostics), func(d simformats.Diagnostic) bool { return d.Code == "missing-fmu" })...)
	}
	c.bindings = make([]Binding, len(s.Variables))
	for i, v := range s.Variables {
		c.bindings[i] = Binding{Alias: v.Alias, Components: v.Components, Names: v.Names}
		a := &alias{Binding: &c.bindings[i], pos: v.Pos, setByBase: map[int]bool{}}
		switch {
		case c.aliases[v.Alias] != nil:
			c.problems.Errorf(v.Pos, "duplicate-name", "two variables are named %q", v.Alias)
		case v.Alias == "" || strings.ContainsAny(v.Alias, "[]@") || v.Alias != strings.TrimSpace(v.Alias) || slices.Contains(timingKeys[:], v.Alias):
			c.problems.Errorf(v.Pos, "bad-variable", "%q cannot be an alias: it must have no [, ] or @, no space around it, and not be a name like stopTime", v.Alias)
		case len(v.Components) == 0 || len(v.Names) == 0:
			c.problems.Errorf(v.Pos, "bad-variable", badVariable, v.Alias)
		case c.system != nil:
			b.bind(a)
		}
		c.aliases[v.Alias] = a
	}
	const unchecked = "the names, types and lengths of %s were not checked, nor whether they may be set, because %s not found"
	if c.system == nil && s.Diagnostics.Err() == nil {
		c.problems.Warnf(s.position("modelFile"), "unchecked", unchecked, "the variables", "the system "+s.modelFile()+" was")
	} else if b.unchecked != nil {
		c.problems.Warnf(b.firstPos, "unchecked", unchecked, strings.Join(b.unchecked, ", "),
			"the model of "+strings.Join(slices.Sorted(maps.Keys(b.lacking)), ", ")+" was")
	}
}

func (b *binder) bind(a *alias) {
	components := b.matchComponents(a)
	if components == nil {
		return
	}
	a.Components = nil
	var first *Component
	for _, c := range components {
		switch a.Components = append(a.Components, c.Name); {
		case c.Model == nil:
			b.lacking[strings.TrimSuffix(c.Name+" ("+c.Source+")", " ()")] = true
		case first == nil:
			first = c
		case !first.Model.same(c.Model):
			b.problems.Errorf(a.pos, "mixed-variable", "the components of %q must share one model, but %q is a %s and %q is a %s",
				a.Alias, first.Name, first.Model.Name, c.Name, c.Model.Name)
			return
		}
	}
	if slices.ContainsFunc(components, func(c *Component) bool { return c.Model == nil }) {
		if b.unchecked = append(b.unchecked, a.Alias); len(b.unchecked) == 1 {
			b.firstPos = a.pos
		}
	}
	if first != nil {
		b.bindNames(a, first)
	}
}

func (b *binder) matchComponents(a *alias) []*Component {
	var found []*Component
	seen := map[*Component]bool{}
	for _, pattern := range a.Components {
		var matches []*Component
		if c := b.components[pattern]; c != nil {
			matches = append(matches, c)
		} else if strings.Contains(pattern, "*") {
			for i := range b.system.Components {
				if c := &b.system.Components[i]; glob(pattern, c.Name) {
					matches = append(matches, c)
				}
			}
		}
		if matches == nil {
			b.problems.Errorf(a.pos, "unknown-component", "the system has no component %q%s", pattern, b.problems.Suggest(pattern, maps.Keys(b.components)))
			return nil
		}
		for _, c := range matches {
			if !seen[c] {
				found, seen[c] = append(found, c), true
			}
		}
	}
	return found
}

func (b *binder) bindNames(a *alias, c *Component) {
	if b.indexes[c.Model] == nil {
		b.indexes[c.Model] = newModelIndex(c.Model)
	}
	index := b.indexes[c.Model]
	var elements []element
	var names []string
	seen := map[string]bool{}
	for _, pattern := range a.Names {
		matches, ok := index.match(pattern, b.room/len(a.Components))
		if !ok {
			b.problems.Errorf(a.pos, "limit", "with %q, the variables have more elements than the limit of %d (Limits.RangeElements)", a.Alias, b.Limits.RangeElements)
			return
		}
		if b.room -= len(matches) * len(a.Components); matches == nil {
			b.problems.Errorf(a.pos, "unknown-variable", "the component %q has no variable %q%s", c.Name, pattern, b.problems.Suggest(pattern, index.names))
			return
		}
		for _, e := range matches {
			if !seen[e.name] {
				elements, names, seen[e.name] = append(elements, e), append(names, e.name), true
			}
		}
	}
	first := elements[0]
	for _, e := range elements {
		if e.Type != first.Type || e.Causality != first.Causality || e.Variability != first.Variability {
			b.problems.Errorf(a.pos, "mixed-variable", "the variables of %q must share one type, causality and variability, but %q is a %v and %q is a %v",
				a.Alias, first.name, first, e.name, e)
			return
		}
	}
	a.elements, a.Names, a.Type, a.Bound = elements, names, first.Type, true
}

func (e element) String() string {
	return strings.Join(strings.Fields(string(e.Variability)+" "+string(e.Type)+" "+string(e.Causality)), " ")
}
