package cases

import (
	"iter"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/simformats/simformats"
	"github.com/simformats/simformats/internal/diag"
	"github.com/simformats/simformats/internal/fmi"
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

	// Steady is set if nothing but a setting can change the variable: it is a
	// parameter, a constant, or an input without a connection.
	Steady bool

	// Canonical has the model's first name for each of Names, by which two
	// aliases are known to mean one value. It is nil if it would equal Names.
	Canonical []string
}

// Bindings returns the study's variables, bound to its system. Arrays have the
// sizes that the base case gives them. [Study.Validate] reports the variables
// that cannot be bound.
func (s *Study) Bindings(opts *Options) []Binding {
	if s == nil {
		return nil
	}
	return newChecker(s, opts).scope.bindings
}

// targets yields the scalars of the system that one element stands for. Without
// a model, only the alias is known to mean itself.
func (b *Binding) targets(index int) iter.Seq[target] {
	return func(yield func(target) bool) {
		if !b.Bound || index >= len(b.Names) {
			yield(target{name: b.Alias + "[" + strconv.Itoa(index) + "]"})
			return
		}

		name := b.Names[index]
		if index < len(b.Canonical) {
			name = b.Canonical[index]
		}
		for _, component := range b.Components {
			if !yield(target{component: component, name: name}) {
				return
			}
		}
	}
}

// A scope is a study's variables, bound with one choice of array sizes. All
// cases share one scope, unless some set a structural parameter.
type scope struct {
	sizes    sizes
	bindings []Binding
	aliases  map[string]*alias
	symbols  symbols
}

// An alias is a binding with what checking needs.
type alias struct {
	*Binding
	pos      simformats.Position
	elements []element // nil unless bound
}

func (a *alias) length() int {
	if !a.Bound {
		return unknownLength
	}
	return len(a.Names)
}

const badVariable = "the variable %q must be [components, names] or [components, names, description], " +
	"where the first two are a string or a list of strings"

// A binder makes one scope.
type binder struct {
	*checker
	sizes    sizes
	problems *diag.List
	room     int // for the elements of all aliases together

	unchecked []*alias
	lacking   map[string]bool // the components whose models are missing

	hasUnreadModel bool // the file of one of those is there
}

func (c *checker) newScope(s sizes, problems *diag.List) *scope {
	b := binder{
		checker:  c,
		sizes:    s,
		problems: problems,
		room:     c.Limits.RangeElements,
		lacking:  map[string]bool{},
	}
	variables := c.study.Variables
	bound := &scope{sizes: s, bindings: make([]Binding, len(variables)), aliases: map[string]*alias{}}

	for i, v := range variables {
		// Until it is bound to a model, a variable has the patterns that the header gives it.
		bound.bindings[i] = Binding{
			Alias:      v.Alias,
			Components: slices.Clone(v.Components),
			Names:      slices.Clone(v.Names),
		}
		a := &alias{Binding: &bound.bindings[i], pos: v.Pos}

		switch earlier := bound.aliases[v.Alias]; {
		case earlier != nil:
			reportRepeat(problems, "variables", v.Alias, earlier.pos, v.Pos)
		case faultOfAlias(v.Alias) != "":
			problems.Errorf(v.Pos, "bad-variable",
				"%q cannot be an alias: %s", v.Alias, faultOfAlias(v.Alias))
		case len(v.Components) == 0 || len(v.Names) == 0:
			problems.Errorf(v.Pos, "bad-variable", badVariable, v.Alias)
		case c.system != nil:
			b.bind(a)
		}
		bound.aliases[v.Alias] = a
	}

	b.warnOfUnchecked()
	bound.symbols = newSymbols(bound.bindings)
	return bound
}

// faultOfAlias says why no key could name an alias, or returns "".
func faultOfAlias(name string) string {
	switch {
	case name == "":
		return "it is empty"
	case name != strings.TrimSpace(name):
		return "it starts or ends with a space"
	case strings.ContainsAny(name, "[]@"):
		return "in a key, brackets mark a range, and @ a time"
	case isTimingKey(name):
		return "in a spec, that name sets a time of the run"
	}
	return ""
}

func (b *binder) warnOfUnchecked() {
	const message = "the names, types and lengths of %s were not checked, " +
		"nor whether they may be set, because %s"

	isDrawn := slices.ContainsFunc(b.study.Diagnostics, func(d simformats.Diagnostic) bool {
		return d.Code == undescribed
	})
	if b.system == nil && b.general.Err() == nil && !isDrawn {
		b.problems.Warnf(b.study.position("modelFile"), "unchecked", message,
			"the variables", "the system "+b.study.modelFile()+" was not found")
	}
	if b.unchecked != nil {
		var names []string
		for _, a := range b.unchecked {
			names = append(names, a.Alias)
		}
		reason := " was not found"
		if b.hasUnreadModel {
			reason = " was not read"
		}
		b.problems.Warnf(b.unchecked[0].pos, "unchecked", message, strings.Join(names, ", "),
			"the model of "+strings.Join(slices.Sorted(maps.Keys(b.lacking)), ", ")+reason)
	}
}

func (b *binder) bind(a *alias) {
	components := b.matchComponents(a)
	if components == nil {
		return
	}

	a.Components = nil
	var described []*Component
	for _, c := range components {
		a.Components = append(a.Components, c.Name)
		switch {
		case c.Model != nil:
			described = append(described, c)
		case c.Source == "":
			b.lacking[c.Name] = true
		default:
			b.lacking[c.Name+" ("+c.Source+")"] = true
			b.hasUnreadModel = b.hasUnreadModel || c.File != ""
		}
	}
	if len(described) < len(components) {
		b.unchecked = append(b.unchecked, a)
	}

	// The models that were found can still be checked.
	if described != nil && b.shareOneModel(a, described) {
		b.bindNames(a, described)
	}
}

func (b *binder) shareOneModel(a *alias, components []*Component) bool {
	first := components[0]
	for _, c := range components[1:] {
		variable, differs := first.Model.differsFrom(c.Model)
		switch {
		case variable != "":
			b.problems.Errorf(a.pos, "mixed-variable",
				"the components of %q must share one model, but those of %q and %q differ in the variable %q",
				a.Alias, first.Name, c.Name, variable)
			return false
		case differs:
			b.problems.Errorf(a.pos, "mixed-variable",
				"the components of %q must share one model, but %q is a %s and %q is another %s",
				a.Alias, first.Name, first.Model.Name, c.Name, c.Model.Name)
			return false
		}
	}
	return true
}

// matchComponents returns nil after an error.
func (b *binder) matchComponents(a *alias) []*Component {
	var found []*Component
	seen := map[*Component]bool{}

	for _, pattern := range a.Components {
		matches := b.componentsLike(pattern)
		if matches == nil {
			b.problems.Errorf(a.pos, "unknown-component", "the system has no component %q%s",
				pattern, b.problems.Suggest(pattern, maps.Keys(b.index.components)))
			return nil
		}
		for _, c := range matches {
			if !seen[c] {
				found = append(found, c)
			}
			seen[c] = true
		}
	}
	return found
}

func (b *binder) componentsLike(pattern string) []*Component {
	if c := b.index.components[pattern]; c != nil {
		return []*Component{c}
	}
	if !strings.Contains(pattern, "*") {
		return nil
	}

	var matches []*Component
	for i := range b.system.Components {
		if c := &b.system.Components[i]; glob(pattern, c.Name) {
			matches = append(matches, c)
		}
	}
	return matches
}

func (b *binder) bindNames(a *alias, components []*Component) {
	elements := b.matchNames(a, components[0])
	if elements == nil || !b.areAlike(a, elements, components) {
		return
	}

	a.elements = elements
	a.Type = elements[0].Type
	a.Bound = true
	a.Names = nil
	for _, e := range elements {
		a.Names = append(a.Names, e.name)
		a.Canonical = append(a.Canonical, e.canonical)
	}
	if slices.Equal(a.Canonical, a.Names) {
		a.Canonical = nil
	}
	a.Steady = b.isSteady(a, components)
}

// matchNames returns nil after an error.
func (b *binder) matchNames(a *alias, c *Component) []element {
	index := b.index.model(c.Model)
	var elements []element
	seen := map[string]bool{}

	for _, pattern := range a.Names {
		// Each element counts once for each component, against a limit for the whole header.
		matches, ok := index.match(c.Name, pattern, b.sizes, b.room/len(a.Components))
		if !ok {
			b.problems.Errorf(a.pos, "limit",
				"with %q, the variables have more elements than the limit of %d (Limits.RangeElements)",
				a.Alias, b.Limits.RangeElements)
			return nil
		}
		if matches == nil {
			b.problems.Errorf(a.pos, "unknown-variable", "the component %q has no variable %q%s",
				c.Name, pattern, b.problems.Suggest(pattern, index.names))
			return nil
		}

		b.room -= len(matches) * len(a.Components)

		// An element that two patterns match keeps its first place.
		for _, e := range matches {
			if !seen[e.name] {
				elements = append(elements, e)
			}
			seen[e.name] = true
		}
	}
	return elements
}

// areAlike checks that an alias's elements are of one kind, and that its arrays
// have one size in all its components.
func (b *binder) areAlike(a *alias, elements []element, components []*Component) bool {
	first := elements[0]
	for _, e := range elements {
		if e.Type != first.Type || e.Causality != first.Causality || e.Variability != first.Variability {
			b.problems.Errorf(a.pos, "mixed-variable", "the variables of %q must share one type, "+
				"causality and variability, but %q is a %v and %q is a %v", a.Alias, first.name, first, e.name, e)
			return false
		}

		shape := b.sizes.dimensions(components[0].Name, e.ModelVariable)
		for _, c := range components[1:] {
			if !slices.Equal(shape, b.sizes.dimensions(c.Name, e.ModelVariable)) {
				b.problems.Errorf(a.pos, "mixed-variable",
					"the array %q has different sizes in %q and %q", e.Name, components[0].Name, c.Name)
				return false
			}
		}
	}
	return true
}

func (b *binder) isSteady(a *alias, components []*Component) bool {
	kind := a.elements[0]

	// A component with a longer step of its own may take a timed setting late, or never.
	isSlow := func(c *Component) bool { return c.StepSize > b.system.StepSize }
	if kind.settable(false) && slices.ContainsFunc(components, isSlow) {
		return false
	}

	if kind.isParameter() || kind.Variability == Constant || kind.Variability == Fixed {
		return true
	}
	if kind.Causality != Input {
		return false
	}

	// Such an input stands for a source block, which has a signal of its own.
	if slices.ContainsFunc(components, func(c *Component) bool { return c.Model.Digest != "" }) {
		return false
	}

	for i := range a.elements {
		for input := range a.targets(i) {
			if b.mayBeDriven(input) {
				return false
			}
		}
	}
	return true
}

// mayBeDriven reports whether a connection leads to an input, or could.
func (c *checker) mayBeDriven(input target) bool {
	if c.wiring == nil {
		c.wiring = newWirer(c.index, c.Limits, diag.NewList(1))
		c.wiring.connectAll()
	}
	if _, isDriven := c.wiring.sources[input]; isDriven {
		return true
	}

	// A case may make an array longer than the system's wires show.
	array, _ := fmi.CutIndex(input.name)
	if v := c.index.variableOf(input.component, array); v != nil && v.SizedBy != nil {
		return c.index.isConnected(input.component)
	}
	return c.wiring.incomplete && c.index.isConnected(input.component)
}
