package cases

import (
	"cmp"
	"io"
	"maps"
	"slices"
	"strings"

	"github.com/simformats/simformats"
	"github.com/simformats/simformats/internal/diag"
)

// Validate returns all the errors and warnings of the study and of its system.
// Those from reading are included, unless the data has been repaired since. Use
// [simformats.Diagnostics.Err] to tell whether the study can be used.
func (s *Study) Validate(opts *Options) simformats.Diagnostics {
	if s == nil {
		return diag.From(errNil)
	}

	c := newChecker(s, opts)
	for i := range s.Cases {
		c.problems.Merge(c.compile(i).problems)
	}
	for _, v := range s.Variables {
		if !c.used[v.Alias] {
			c.problems.Warnf(v.Pos, "unused-variable",
				"no case sets, records or asserts on the variable %q", v.Alias)
		}
	}
	if c.system != nil {
		c.index.check(c.Limits, c.problems)
	}
	if c.problems.Errors() == 0 {
		c.checkClocked()
		c.checkRuns()
	}

	// What is left for Write to refuse is text that cannot be encoded.
	if c.problems.Errors() == 0 {
		c.problems.Add(diag.From(c.encode().Flush(io.Discard))...)
	}
	return c.problems.Sorted()
}

// A checker indexes a study, and compiles each case once, when it is needed.
type checker struct {
	Options
	study  *Study
	system *System
	index  *systemIndex // nil without a system
	wiring *wirer       // made when it is first needed

	systemDigest string // made for the first plan

	// The problems from reading that still stand.
	general simformats.Diagnostics
	byCase  map[int]simformats.Diagnostics

	problems *diag.List // of the header; each case has a list of its own
	scope    *scope     // of the base case
	byName   map[string]int
	compiled []*compiled
	walking  []bool

	used         map[string]bool // the aliases that some case mentions
	setByBase    map[target]bool
	faultyInBase map[string]bool // the aliases that the base tries to set, and fails
}

func newChecker(s *Study, opts *Options) *checker {
	c := &checker{
		Options:      opts.withDefaults(),
		study:        s,
		byName:       make(map[string]int, len(s.Cases)),
		compiled:     make([]*compiled, len(s.Cases)),
		walking:      make([]bool, len(s.Cases)),
		used:         map[string]bool{},
		setByBase:    map[target]bool{},
		faultyInBase: map[string]bool{},
	}
	c.system = cmp.Or(c.System, s.System)
	c.problems = diag.NewList(c.Limits.Diagnostics)
	c.general, c.byCase = s.standingDiagnostics(c.system)
	c.problems.Add(c.general...)

	c.checkHeader()
	c.indexCases()
	c.indexSystem()
	c.bindBase()
	return c
}

func (c *checker) checkHeader() {
	s := c.study
	if s.Name == "" {
		c.problems.Errorf(s.position("name"), "missing-member", `the header must have a "name"`)
	}

	if _, known := unitOf(s.TimeUnit); !known {
		c.problems.Warnf(s.position("timeUnit"), "time-unit", "the time unit %q is unknown, and is taken "+
			"as seconds; use second, minute, hour, day, year, millisecond or microsecond", s.TimeUnit)
	}

	levels := []string{"TRACE", "DEBUG", "INFO", "WARNING", "ERROR", "FATAL"}
	level := strings.ToUpper(strings.TrimSpace(s.LogLevel))
	if level != "" && !slices.Contains(levels, level) {
		c.problems.Warnf(s.position("logLevel"), "log-level",
			"the log level %q is unknown; use one of %s", s.LogLevel, strings.Join(levels, ", "))
	}
}

func (c *checker) indexCases() {
	s := c.study
	for i := range s.Cases {
		one := &s.Cases[i]
		if first, repeated := c.byName[one.Name]; repeated {
			reportRepeat(c.problems, "cases", one.Name, s.Cases[first].Pos, one.Pos)
			continue
		}
		c.byName[one.Name] = i
	}

	if _, ok := c.byName[Base]; !ok {
		c.problems.Errorf(s.position("header"), "missing-member",
			`the study must have a case named "base"`)
	}
}

// reportRepeat reports a name that two things have.
func reportRepeat(problems *diag.List, things, name string, first, second simformats.Position) {
	if first.Line == 0 || second.Line == 0 {
		problems.Errorf(second, "duplicate-name", "two %s are named %q", things, name)
		return
	}
	problems.Errorf(second, "duplicate-member",
		"duplicate key %q: it is also at %d:%d; remove one", name, first.Line, first.Column)
}

func (c *checker) indexSystem() {
	if c.system == nil {
		return
	}

	c.index = newSystemIndex(c.system)
	c.system.checkNames(c.problems)
	for _, d := range c.system.standingDiagnostics() {
		// The warning "unchecked" says what a missing FMU means for the study.
		if d.Code != "missing-fmu" {
			c.problems.Add(d)
		}
	}
}

// bindBase binds the variables with the array sizes of the base case. To learn
// those, they are first bound with the system's.
func (c *checker) bindBase() {
	initial := sizes{}
	if c.system != nil {
		initial = c.index.initialSizes()
	}
	problems := diag.NewList(c.Limits.Diagnostics)
	c.scope = c.newScope(initial, problems)

	if base, ok := c.byName[Base]; ok {
		if resized := c.scope.resizedBy(&c.study.Cases[base]); resized != nil {
			problems = diag.NewList(c.Limits.Diagnostics)
			c.scope = c.newScope(resized, problems)
		}
	}
	c.problems.Merge(problems)
}

// resizedBy returns the sizes after a case's settings, or nil if they stay.
func (s *scope) resizedBy(c *Case) sizes {
	var resized sizes
	for _, setting := range c.Spec {
		k, err := parseKey(setting.Key)
		a := s.aliases[k.alias]
		if err != nil || a == nil || !a.Bound || a.elements[0].Causality != StructuralParameter {
			continue
		}
		picked, _ := k.selection(a.length(), len(setting.Values), a.length())
		if picked.count != len(setting.Values) {
			continue // compiling the case reports it
		}

		// Most cases resize nothing, and share their parent's sizes.
		if resized == nil {
			resized = maps.Clone(s.sizes)
		}
		for place, index := range picked.indices {
			for _, component := range a.Components {
				resized.set(component, a.elements[index], setting.Values[place])
			}
		}
	}

	if resized == nil || maps.Equal(resized, s.sizes) {
		return nil
	}
	return resized
}

const reservedName = "%q cannot be the name of a case"

func isReservedName(name string) bool { return name == "header" || name == "results" }

// parentOf returns the index of a case's parent, or -1.
func (c *checker) parentOf(i int) int {
	one := &c.study.Cases[i]
	parent, ok := c.byName[cmp.Or(one.Parent, Base)]
	if !ok || one.Name == Base {
		return -1
	}
	return parent
}

// compile compiles a case after its ancestors. It loops instead of recursing,
// because a chain of parents can be as long as the study.
func (c *checker) compile(i int) *compiled {
	// Walk up to a compiled case, to one without a parent, or round a cycle.
	var chain []int
	next := i
	for next >= 0 && c.compiled[next] == nil && !c.walking[next] {
		chain = append(chain, next)
		c.walking[next] = true
		next = c.parentOf(next)
	}

	var parent *compiled
	var cycle []int
	if next >= 0 {
		parent = c.compiled[next]
	}
	if next >= 0 && parent == nil {
		cycle = chain[slices.Index(chain, next):]
	}

	for _, k := range slices.Backward(chain) {
		one := &compiled{
			Case:     &c.study.Cases[k],
			checker:  c,
			parent:   parent,
			problems: diag.NewList(c.Limits.Diagnostics),
		}
		one.problems.Add(c.byCase[k]...)
		if parent == nil {
			one.checkRoot(cycle)
		}
		c.compiled[k] = one
		one.compile()
		parent = one
	}
	return c.compiled[i]
}

// checkRoot checks a case that has nothing to inherit from.
func (one *compiled) checkRoot(cycle []int) {
	c := one.checker
	one.orphan = one.Name != Base

	// An orphan's settings are still checked against those of the base.
	if base, hasBase := c.byName[Base]; hasBase && one.orphan {
		c.compile(base)
	}

	at := cmp.Or(one.ParentPos, one.Pos)
	switch {
	case cycle != nil:
		names := []string{one.Name}
		for _, k := range cycle[:min(len(cycle), 10)] {
			names = append(names, c.study.Cases[k].Name)
		}
		one.problems.Errorf(at, "parent-cycle", "the case %q is its own ancestor, in a cycle of %d: %s",
			one.Name, len(cycle), strings.Join(names, " → "))
	case one.Name == Base && one.Parent != "":
		one.problems.Errorf(at, "base-parent", "the base case must not have a parent")
	case one.orphan && one.Parent != "" && one.Parent != Base:
		one.problems.Errorf(at, "unknown-parent", "the case %q has the unknown parent %q%s",
			one.Name, one.Parent, c.problems.Suggest(one.Parent, maps.Keys(c.byName)))
	}
}
