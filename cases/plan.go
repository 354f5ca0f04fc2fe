package cases

import (
	"cmp"
	"iter"
	"maps"
	"slices"

	"github.com/simformats/simformats"
	"github.com/simformats/simformats/internal/diag"
)

// A Plan is a case after inheritance: all that is needed to run and judge it.
// Its times are in its TimeUnit.
type Plan struct {
	Case     string
	Lineage  []string // the names of the cases from Base down to Case
	Study    string   // the name of the study
	File     string   // the study's file
	TimeUnit string

	// SystemDigest changes with the system's components, initial values and connections,
	// but not with the code in its FMUs. It is empty if the system is missing.
	SystemDigest string `json:",omitzero"`

	StartTime, StopTime float64

	// StepSize is 0 if no case sets it and the system is missing.
	StepSize float64

	// TimingOrigins says where startTime, stopTime and stepSize were set. It
	// lacks those that came from the system.
	TimingOrigins map[string]Origin

	Variables []Binding

	// Sets are in the order in which they are applied: by time, and then by
	// variable and index. One that a descendant overrides in only some of its
	// components comes first at its time.
	Sets []Set

	// Records lists what the case asks to record. A run also records each variable
	// that has a start value, once, at StartTime, and what the assertions name.
	Records []Record

	// Assertions are the case's own, because assertions are not inherited.
	Assertions []Claim
}

// An Origin is the line that something in a plan came from.
type Origin struct {
	Case string
	Pos  simformats.Position
}

// A Set gives one element of a variable a value.
type Set struct {
	Time     float64 // the plan's StartTime for a start value
	Variable string
	Index    int // 0 for a scalar
	Value    Value
	Origin   Origin
}

// A Record has a whole variable recorded, once or periodically.
type Record struct {
	Variable string
	Periodic bool
	At       float64 // if not periodic
	Every    float64 // if periodic; 0 is each step
	Origin   Origin
}

// A Claim is an [Assertion] with its key taken apart.
type Claim struct {
	ID          string
	When        When
	Time        float64 // for At
	Expression  string
	Description string
	Pos         simformats.Position
}

// When says which samples an assertion is about.
type When string

// The kinds of assertion.
const (
	Always  When = "always"  // true at every sample
	Finally When = "finally" // true at the last sample
	At      When = "at"      // true of the values interpolated at one time
)

// Resolve returns the plan of the named case. It fails if the header, the case
// or one of its ancestors has an error. For many cases, [Study.Plans] is faster.
func (s *Study) Resolve(name string, opts *Options) (*Plan, error) {
	if s == nil {
		return nil, errNil
	}
	return newChecker(s, opts).planOf(name)
}

// Plans yields what [Study.Resolve] gives for each case, in the order of Cases.
// It goes on after an error. The plans share their Variables.
func (s *Study) Plans(opts *Options) iter.Seq2[*Plan, error] {
	return func(yield func(*Plan, error) bool) {
		if s == nil {
			yield(nil, errNil)
			return
		}

		c := newChecker(s, opts)
		for i := range s.Cases {
			if !yield(c.plan(i)) {
				return
			}
		}
	}
}

// PlansOf is like [Study.Plans], for the named cases.
func (s *Study) PlansOf(names []string, opts *Options) iter.Seq2[*Plan, error] {
	return func(yield func(*Plan, error) bool) {
		if s == nil {
			yield(nil, errNil)
			return
		}

		c := newChecker(s, opts)
		for _, name := range names {
			if !yield(c.planOf(name)) {
				return
			}
		}
	}
}

// Seconds converts a time from the plan's TimeUnit.
func (p *Plan) Seconds(time float64) float64 {
	unit, _ := unitOf(p.TimeUnit)
	return unit.toSeconds(time)
}

func (c *checker) planOf(name string) (*Plan, error) {
	i, ok := c.byName[name]
	if !ok {
		return nil, diag.Errorf(simformats.Position{File: c.study.File}, "unknown-case",
			"the study has no case %q%s", name, c.problems.Suggest(name, maps.Keys(c.byName)))
	}
	return c.plan(i)
}

func (c *checker) plan(i int) (*Plan, error) {
	last := c.compile(i)

	// The lineage runs from the base case down, so that later entries override earlier ones.
	lineage := make([]*compiled, 0, 8)
	for one := last; one != nil; one = one.parent {
		lineage = append(lineage, one)
	}
	slices.Reverse(lineage)

	if err := c.errorsIn(lineage); err != nil {
		return nil, err
	}

	if c.system != nil && c.systemDigest == "" {
		c.systemDigest = c.system.digest()
	}

	p := &Plan{
		Case:          last.Name,
		Study:         c.study.Name,
		File:          c.study.File,
		TimeUnit:      c.study.TimeUnit,
		SystemDigest:  c.systemDigest,
		StartTime:     last.timing.start.value,
		StopTime:      last.timing.stop.value,
		StepSize:      last.timing.step.value,
		TimingOrigins: map[string]Origin{},
		Variables:     last.scope.bindings,
		Assertions:    slices.Clone(last.claims),
	}
	p.Lineage = make([]string, len(lineage))
	for i, one := range lineage {
		p.Lineage[i] = one.Name
	}
	for k, setting := range last.timing.settings() {
		if setting.origin != nil {
			p.TimingOrigins[timingKeys[k]] = *setting.origin
		}
	}

	p.Sets = inheritSets(lineage, p.StartTime)
	p.Records = inheritRecords(lineage, p.StopTime)
	return p, nil
}

// errorsIn returns the problems of the header and of a lineage, if one is an error.
func (c *checker) errorsIn(lineage []*compiled) error {
	hasErrors := func(one *compiled) bool { return one.problems.Errors() > 0 }
	if c.problems.Errors() == 0 && !slices.ContainsFunc(lineage, hasErrors) {
		return nil
	}

	all := diag.NewList(c.Limits.Diagnostics)
	all.Merge(c.problems)
	for _, one := range lineage {
		all.Merge(one.problems)
	}
	return all.Err()
}

// inheritSets returns the sets of a lineage that no later one replaces. It goes
// by the scalars of the system, so one alias overrides another.
func inheritSets(lineage []*compiled, startTime float64) []Set {
	scope := lineage[len(lineage)-1].scope
	taken := map[slot]bool{}
	var whole, partial []Set

	// Going backwards, the first set to claim a scalar at a time is the one that counts.
	for _, one := range slices.Backward(lineage) {
		for _, s := range slices.Backward(one.sets) {
			set := s.action
			if !s.hasTime {
				set.Time = startTime
			}
			set.Index = scope.reindex(set, one.scope)
			if set.Index < 0 {
				continue
			}

			switch free, all := claimSlots(taken, scope.aliases[set.Variable], set); {
			case free == all:
				whole = append(whole, set)
			case free > 0:
				partial = append(partial, set)
			}
		}
	}

	// A set that is replaced for only some of its components must act before those that
	// replace it. The order of the others does not matter, so they go by name.
	slices.SortFunc(whole, func(a, b Set) int {
		return cmp.Or(cmp.Compare(a.Variable, b.Variable), cmp.Compare(a.Index, b.Index))
	})
	slices.Reverse(partial)
	sets := slices.Insert(whole, 0, partial...)
	slices.SortStableFunc(sets, func(a, b Set) int { return cmp.Compare(a.Time, b.Time) })
	return sets
}

// claimSlots marks the slots of a set as taken, and counts those that were free.
func claimSlots(taken map[slot]bool, a *alias, set Set) (free, all int) {
	for at := range a.slots(set.Index, set.Time) {
		if !taken[at] {
			free++
		}
		taken[at] = true
		all++
	}
	return free, all
}

// reindex returns the index in s of the element that a set names in an ancestor's
// scope. It is -1 if the array has been made too small for that element.
func (s *scope) reindex(set Set, from *scope) int {
	if s == from {
		return set.Index
	}
	old := from.aliases[set.Variable]
	if !old.Bound {
		return set.Index
	}

	names := s.aliases[set.Variable].Names
	name := old.Names[set.Index]
	if set.Index < len(names) && names[set.Index] == name {
		return set.Index
	}
	return slices.Index(names, name)
}

// inheritRecords returns the records of a lineage, each once.
func inheritRecords(lineage []*compiled, stopTime float64) []Record {
	var records []Record
	for _, one := range lineage {
		for _, r := range one.records {
			record := r.action
			if !r.hasTime {
				record.At = stopTime
			}
			records = append(records, record)
		}
	}
	if len(records) < 2 {
		return records
	}

	seen := map[Record]bool{}
	return slices.DeleteFunc(records, func(meaning Record) bool {
		meaning.Origin = Origin{}
		isRepeat := seen[meaning]
		seen[meaning] = true
		return isRepeat
	})
}
