package cases

import (
	"cmp"
	"math"
	"slices"

	"github.com/simformats/simformats"
	"github.com/simformats/simformats/internal/diag"
)

// A schedule is a plan's actions, each at its tick.
type schedule struct {
	clock
	tracks   []*track
	sets     []action // by tick
	once     []action // records, by tick
	periodic []action // records, each with the tick at which it is next due

	byAlias map[string]*track
}

// A track collects the records of one variable.
type track struct {
	*Binding
	expected int // how many records the schedule has for it, at most
	window   int // how many of its last records are kept; 0 is all

	columns  []Column
	nextTick int64 // the tick after that of the last record
	scratch  []Value
}

func (t *track) makeColumns(capacity int) {
	if t.expected == 0 {
		return
	}
	for _, component := range t.Components {
		for i := range t.Names {
			t.columns = append(t.columns, Column{
				Component: component,
				Variable:  t.Alias,
				Index:     i,
				Vector:    len(t.Names) > 1,
				Times:     make([]float64, 0, capacity),
				Values:    make([]Value, 0, capacity),
			})
		}
	}
}

// An action is a set or a record.
type action struct {
	tick     int64
	track    *track
	set      Set
	interval float64
}

func newSchedule(p *Plan, limits simformats.Limits) (*schedule, error) {
	c, err := newClock(p, limits)
	if err != nil {
		return nil, err
	}

	s := &schedule{clock: c, byAlias: map[string]*track{}}
	for i := range p.Variables {
		t := &track{Binding: &p.Variables[i]}
		s.tracks = append(s.tracks, t)
		s.byAlias[t.Alias] = t
	}

	if err := s.addSets(p.Sets); err != nil {
		return nil, err
	}
	if err := s.addRecords(p.Records); err != nil {
		return nil, err
	}
	s.addEvidence(p, limits)

	slices.SortStableFunc(s.once, func(a, b action) int { return cmp.Compare(a.tick, b.tick) })
	return s, s.checkSize(p, limits)
}

func (s *schedule) addSets(sets []Set) error {
	byTime := func(a, b Set) int { return cmp.Compare(a.Time, b.Time) }
	for _, set := range slices.SortedStableFunc(slices.Values(sets), byTime) {
		t := s.byAlias[set.Variable]
		if t == nil || set.Index < 0 || set.Index >= len(t.Names) || !isValue(set.Value) {
			return diag.Errorf(set.Origin.Pos, "bad-value", "element %d of %q cannot be set: it has no value, "+
				"or no name in the plan's variables; is the system missing?", set.Index, set.Variable)
		}

		// What is set at the start is recorded then, so that the results show it.
		a := action{tick: s.tickOf(set.Time), track: t, set: set}
		s.sets = append(s.sets, a)
		if a.tick == 0 {
			s.once = append(s.once, a)
		}
	}

	// A time that is NaN sorts first, and has the last of all ticks.
	slices.SortStableFunc(s.sets, func(a, b action) int { return cmp.Compare(a.tick, b.tick) })
	return nil
}

func (s *schedule) addRecords(records []Record) error {
	for _, r := range records {
		t := s.byAlias[r.Variable]
		switch {
		case t == nil:
			return diag.Errorf(r.Origin.Pos, "bad-value",
				"%q cannot be recorded: it is not among the plan's variables", r.Variable)
		case r.Periodic:
			s.periodic = append(s.periodic, action{track: t, interval: r.Every})
		default:
			s.once = append(s.once, action{track: t, tick: s.tickOf(r.At)})
		}
	}
	return nil
}

// addEvidence adds the records by which the plan's assertions can be judged.
func (s *schedule) addEvidence(p *Plan, limits simformats.Limits) {
	variables := newSymbols(p.Variables)
	eachStep := map[*track]bool{}

	// An assertion on the time alone needs samples too, though they hold nothing.
	timeOnly := &track{Binding: &Binding{}}

	for _, claim := range p.Assertions {
		x := parseClaim(claim, limits, diag.NewList(1))
		if x == nil {
			continue // judging reports it
		}

		var tracks []*track
		for _, name := range x.names {
			if b, _ := variables.find(name); b != nil {
				tracks = append(tracks, s.byAlias[b.Alias])
			}
		}
		if tracks == nil {
			tracks = []*track{timeOnly}
		}

		for _, t := range tracks {
			switch {
			case claim.When == At:
				s.recordAround(t, claim.Time)
			case !eachStep[t]:
				eachStep[t] = true
				s.periodic = append(s.periodic, action{track: t})
			}
		}
	}
}

func (s *schedule) recordAround(t *track, time float64) {
	tick := s.tickOf(time)
	if tick == never {
		return
	}

	// A time between two ticks needs both, to interpolate.
	s.once = append(s.once, action{track: t, tick: tick})
	if tick > 0 && s.timeOf(tick) > time {
		s.once = append(s.once, action{track: t, tick: tick - 1})
	}
}

// checkSize works out how much each track records, and refuses too much.
func (s *schedule) checkSize(p *Plan, limits simformats.Limits) error {
	// The counts are floats, since an integer could overflow before it meets the limit.
	ticks := float64(s.last) + 1
	records := map[*track]float64{}
	samples := 0.0

	// The start values of a vector are many actions, and one record.
	type moment struct {
		track *track
		tick  int64
	}
	seen := map[moment]bool{}
	for _, a := range s.once {
		m := moment{track: a.track, tick: a.tick}
		if !seen[m] {
			seen[m] = true
			records[a.track]++
			samples++
		}
	}
	for _, a := range s.periodic {
		count := math.Ceil((s.stop-s.start)/max(s.step, a.interval)) + 1
		records[a.track] += count
		samples += count
	}

	values := 0.0
	for t, count := range records {
		values += min(count, ticks) * float64(len(t.Components)*len(t.Names))
	}

	const advice = "record at an interval, and assert at single times"
	if !(min(samples, ticks) <= float64(limits.Samples)) {
		return diag.Errorf(p.timingPosition(), "limit", "the case %q records more samples "+
			"than the limit of %d (Limits.Samples); %s", p.Case, limits.Samples, advice)
	}
	if values > float64(limits.RecordedValues) {
		return diag.Errorf(p.timingPosition(), "limit", "the case %q records %.0f values, more "+
			"than the limit of %d (Limits.RecordedValues); %s", p.Case, values, limits.RecordedValues, advice)
	}

	for t, count := range records {
		t.expected = int(min(count, ticks))
	}
	return nil
}
