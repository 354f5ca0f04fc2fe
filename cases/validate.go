package cases

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"github.com/simformats/simformats"
	"github.com/simformats/simformats/internal/diag"
)

// Validate returns all the study's errors and warnings, those from reading
// included. Use [simformats.Diagnostics.Err] to tell whether it can be used.
func (s *Study) Validate(opts *Options) simformats.Diagnostics {
	if s == nil {
		return diag.From(errNil)
	}
	c := newChecker(s, opts)
	for i := range s.Cases {
		c.problems.Merge(c.compile(i).problems)
	}
	for _, v := range s.Variables {
		if !c.aliases[v.Alias].used {
			c.problems.Warnf(v.Pos, "unused-variable", "no case sets, records or asserts on the variable %q", v.Alias)
		}
	}
	return c.problems.Sorted()
}

// A checker indexes a study, and compiles each case once, when it is needed.
type checker struct {
	Options
	study    *Study
	system   *System
	problems *diag.List // of the header; each case has a list of its own
	bindings []Binding
	aliases  map[string]*alias
	symbols  symbols
	byName   map[string]int
	compiled []*compiled
	walking  []bool
}

func newChecker(s *Study, opts *Options) *checker {
	c := &checker{
		Options: opts.withDefaults(), study: s, aliases: map[string]*alias{},
		byName: make(map[string]int, len(s.Cases)), compiled: make([]*compiled, len(s.Cases)), walking: make([]bool, len(s.Cases)),
	}
	c.system = cmp.Or(c.System, s.System)
	c.problems = diag.NewList(c.Limits.Diagnostics)
	c.problems.Add(s.Diagnostics...)
	c.checkHeader()
	c.bindVariables()
	c.symbols = newSymbols(c.bindings)
	for i := range s.Cases {
		one := &s.Cases[i]
		if first, repeated := c.byName[one.Name]; !repeated {
			c.byName[one.Name] = i
		} else if s.Cases[first].Pos.Line == 0 || one.Pos.Line == 0 { // reading reports those of a file
			c.problems.Errorf(one.Pos, "duplicate-name", "two cases are named %q", one.Name)
		}
	}
	if _, ok := c.byName[Base]; !ok {
		c.problems.Errorf(s.position("header"), "missing-member", `the study must have a case named "base"`)
	}
	return c
}

func (c *checker) checkHeader() {
	s := c.study
	if s.Name == "" {
		c.problems.Errorf(s.position("name"), "missing-member", `the header must have a "name"`)
	}
	if _, known := secondsIn(s.TimeUnit); !known {
		c.problems.Warnf(s.position("timeUnit"), "time-unit",
			"the time unit %q is unknown, and is taken as seconds; use second, minute, hour, day, year, millisecond or microsecond", s.TimeUnit)
	}
	levels := []string{"TRACE", "DEBUG", "INFO", "WARNING", "ERROR", "FATAL"}
	if level := strings.ToUpper(strings.TrimSpace(s.LogLevel)); level != "" && !slices.Contains(levels, level) {
		c.problems.Warnf(s.position("logLevel"), "log-level", "the log level %q is unknown; use one of %s", s.LogLevel, strings.Join(levels, ", "))
	}
}

const reservedName = "%q cannot be the name of a case"

func isReservedName(name string) bool { return name == "header" || name == "results" }

// parentOf returns the index of a case's parent, or -1.
func (c *checker) parentOf(i int) int {
	one := &c.study.Cases[i]
	if parent, ok := c.byName[cmp.Or(one.Parent, Base)]; ok && one.Name != Base {
		return parent
	}
	return -1
}

// compile compiles a case after its ancestors, in a loop, as a chain of parents
// can be as long as the study.
func (c *checker) compile(i int) *compiled {
	var chain []int
	next := i
	for ; next >= 0 && c.compiled[next] == nil && !c.walking[next]; next = c.parentOf(next) {
		chain, c.walking[next] = append(chain, next), true
	}
	var parent *compiled
	if next >= 0 {
		parent = c.compiled[next]
	}
	var cycle []int
	if next >= 0 && parent == nil {
		cycle = chain[slices.Index(chain, next):]
	}
	for _, k := range slices.Backward(chain) {
		one := &compiled{Case: &c.study.Cases[k], checker: c, parent: parent, problems: diag.NewList(c.Limits.Diagnostics)}
		if parent == nil {
			one.checkRoot(cycle)
		}
		c.compiled[k], parent = one, one
		one.compile()
	}
	return c.compiled[i]
}

// checkRoot checks a case that has nothing to inherit from.
func (one *compiled) checkRoot(cycle []int) {
	c, at := one.checker, cmp.Or(one.ParentPos, one.Pos)
	base, hasBase := c.byName[Base]
	if one.orphan = one.Name != Base; one.orphan && hasBase {
		c.compile(base) // what it sets is checked against
	}
	switch {
	case cycle != nil:
		names := []string{one.Name}
		for _, k := range cycle[:min(len(cycle), 10)] {
			names = append(names, c.study.Cases[k].Name)
		}
		one.problems.Errorf(at, "parent-cycle", "the case %q is its own ancestor, in a cycle of %d: %s", one.Name, len(cycle), strings.Join(names, " → "))
	case one.Name == Base && one.Parent != "":
		one.problems.Errorf(at, "base-parent", "the base case must not have a parent")
	case one.orphan && one.Parent != "" && one.Parent != Base:
		one.problems.Errorf(at, "unknown-parent", "the case %q has the unknown parent %q%s", one.Name, one.Parent, c.problems.Suggest(one.Parent, maps.Keys(c.byName)))
	}
}
