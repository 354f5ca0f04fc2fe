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
type Plan struct {
	Case     string
	Lineage  []string // from Base down to Case
	Study    string   // its name
	File     string   // the study's
	TimeUnit string

	StartTime, StopTime float64
	StepSize            float64           // 0 if only a missing system has it
	TimingOrigins       map[string]Origin // by key, for those of the three that a case sets

	Variables  []Binding
	Sets       []Set    // by time, variable and index
	Records    []Record // besides which, whatever is set at the start is recorded then
	Assertions []Claim  // the case's own: assertions are not inherited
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
	c := newChecker(s, opts)
	i, ok := c.byName[name]
	if !ok {
		return nil, diag.Errorf(simformats.Position{File: s.File}, "unknown-case", "the study has no case %q%s", name, c.problems.Suggest(name, maps.Keys(c.byName)))
	}
	return c.plan(i)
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

func (c *checker) plan(i int) (*Plan, error) {
	last := c.compile(i)
	var lineage []*compiled
	errors := c.problems.Errors()
	for one := last; one != nil; one = one.parent {
		lineage, errors = append(lineage, one), errors+one.problems.Errors()
	}
	if errors > 0 {
		all := diag.NewList(c.Limits.Diagnostics)
		all.Merge(c.problems)
		for _, one := range lineage {
			all.Merge(one.problems)
		}
		return nil, all.Err()
	}

	t := last.timing
	p := &Plan{
		Case: last.Name, Lineage: make([]string, 0, len(lineage)), Study: c.study.Name, File: c.study.File, TimeUnit: c.study.TimeUnit,
		StartTime: t.start.value, StopTime: t.stop.value, StepSize: t.step.value, TimingOrigins: map[string]Origin{},
		Variables: c.bindings, Assertions: slices.Clone(last.claims),
	}
	for k, setting := range t.settings() {
		if setting.origin != nil {
			p.TimingOrigins[timingKeys[k]] = *setting.origin
		}
	}
	sets, recorded := map[slot]Set{}, map[Record]bool{}
	for _, one := range slices.Backward(lineage) {
		p.Lineage = append(p.Lineage, one.Name)
		for _, s := range one.sets {
			if !s.hasTime {
				s.action.Time = p.StartTime
			}
			sets[s.action.slot()] = s.action
		}
		for _, r := range one.records {
			if !r.hasTime {
				r.action.At = p.StopTime
			}
			if same := r.action.withoutOrigin(); !recorded[same] {
				p.Records, recorded[same] = append(p.Records, r.action), true
			}
		}
	}
	p.Sets = slices.SortedFunc(maps.Values(sets), func(a, b Set) int { return a.slot().compare(b.slot()) })
	return p, nil
}

// A slot is what a descendant's set replaces.
type slot struct {
	time     float64
	variable string
	index    int
}

func (s Set) slot() slot { return slot{s.Time, s.Variable, s.Index} }

func (a slot) compare(b slot) int {
	return cmp.Or(cmp.Compare(a.time, b.time), cmp.Compare(a.variable, b.variable), cmp.Compare(a.index, b.index))
}

func (r Record) withoutOrigin() Record {
	r.Origin = Origin{}
	return r
}
