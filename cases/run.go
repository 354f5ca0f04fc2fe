package cases

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/simformats/simformats"
	"github.com/simformats/simformats/internal/diag"
)

// A Simulator is a system that can be run. It is in its initial state when
// [Plan.Run] gets it, and is used for one run.
type Simulator interface {
	// Set sets a scalar variable, named as in a [Binding]. Calls before the
	// first Get or Step give start values.
	Set(component, name string, value Value) error

	// Get returns the present value of a scalar variable.
	Get(component, name string) (Value, error)

	// Step advances the system from one communication point to the next.
	Step(ctx context.Context, from, to float64) error
}

// Run follows the plan on sim. On a failure, or once ctx is done, it returns
// the error together with the results so far.
//
// It sets the start values and records those variables. An action that
// falls between two communication points waits for the later one, and records
// come before settings. Periodic records include the start. The last step is
// shorter if the stop time needs it.
func (p *Plan) Run(ctx context.Context, sim Simulator, opts *Options) (*Results, error) {
	if p == nil || sim == nil {
		return nil, errNil
	}
	limits := opts.withDefaults().Limits
	seconds, _ := secondsIn(p.TimeUnit)
	r := runner{sim: sim, results: &Results{
		Case: p.Case, Study: p.Study, StudyFile: p.File, TimeUnit: cmp.Or(p.TimeUnit, "second"), TimeFactor: math.Round(1e9 * seconds),
	}}
	var err error
	if r.clock, err = newClock(p, limits); err != nil {
		return r.results, err
	}
	if err := r.schedule(p, limits); err != nil {
		return r.results, err
	}
	err = r.run(ctx)
	for _, t := range r.tracks {
		r.results.Columns = append(r.results.Columns, t.columns...)
	}
	r.results.sortColumns()
	return r.results, err
}

type runner struct {
	clock
	sim      Simulator
	results  *Results
	tracks   []*track
	sets     []action // by tick
	once     []action // records, by tick
	periodic []action
}

// A track collects the records of one variable.
type track struct {
	*Binding
	columns  []Column
	recorded int64 // the tick after that of the last record
	scratch  []Value
}

type action struct {
	tick     int64
	track    *track
	set      Set
	interval float64
}

func (r *runner) schedule(p *Plan, limits simformats.Limits) error {
	tracks := map[string]*track{}
	for i := range p.Variables {
		t := &track{Binding: &p.Variables[i]}
		r.tracks, tracks[t.Alias] = append(r.tracks, t), t
	}
	for _, s := range slices.SortedStableFunc(slices.Values(p.Sets), func(a, b Set) int { return cmp.Compare(a.Time, b.Time) }) {
		t := tracks[s.Variable]
		if t == nil || s.Index < 0 || s.Index >= len(t.Names) || !isValue(s.Value) {
			return diag.Errorf(s.Origin.Pos, "bad-value", "element %d of %q cannot be set: it has no value, or no name in the plan's variables; is the system missing?", s.Index, s.Variable)
		}
		a := action{tick: r.tickOf(s.Time), track: t, set: s}
		if r.sets = append(r.sets, a); a.tick == 0 {
			r.once = append(r.once, a)
		}
	}
	samples := 1.0
	for _, record := range p.Records {
		a := action{track: tracks[record.Variable], interval: record.Every}
		switch {
		case a.track == nil:
			return diag.Errorf(record.Origin.Pos, "bad-value", "%q cannot be recorded: it is not among the plan's variables", record.Variable)
		case record.Periodic:
			r.periodic = append(r.periodic, a)
			samples += (r.stop - r.start) / max(r.step, record.Every)
		default:
			a.tick = r.tickOf(record.At)
			r.once = append(r.once, a)
			samples++
		}
	}
	if !(min(samples, float64(r.last)+1) <= float64(limits.Samples)) {
		return diag.Errorf(p.timingPosition(), "limit", "the case %q records more samples than the limit of %d (Limits.Samples); record at an interval", p.Case, limits.Samples)
	}
	for _, actions := range [][]action{r.sets, r.once} {
		slices.SortStableFunc(actions, func(a, b action) int { return cmp.Compare(a.tick, b.tick) })
	}
	return nil
}

func (r *runner) run(ctx context.Context) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	if err := r.setDue(0); err != nil {
		return err
	}
	for tick := int64(0); ; tick++ {
		if err := r.recordDue(tick); err != nil {
			return err
		}
		if err := r.setDue(tick); err != nil || tick == r.last {
			return err
		}
		if err := ctx.Err(); err != nil {
			return err
		}
		if err := r.sim.Step(ctx, r.timeOf(tick), r.timeOf(tick+1)); err != nil {
			return fmt.Errorf("step from %v: %w", r.timeOf(tick), err)
		}
	}
}

func (r *runner) setDue(tick int64) error {
	for ; len(r.sets) > 0 && r.sets[0].tick <= tick; r.sets = r.sets[1:] {
		a := r.sets[0]
		for _, component := range a.track.Components {
			name := a.track.Names[a.set.Index]
			if err := r.sim.Set(component, name, a.set.Value); err != nil {
				return fmt.Errorf("set %s.%s at %v: %w", component, name, r.timeOf(tick), err)
			}
		}
	}
	return nil
}

func (r *runner) recordDue(tick int64) error {
	for ; len(r.once) > 0 && r.once[0].tick <= tick; r.once = r.once[1:] {
		if err := r.record(r.once[0].track, tick); err != nil {
			return err
		}
	}
	for i := range r.periodic {
		if a := &r.periodic[i]; a.tick <= tick {
			a.tick = r.nextDue(tick, a.interval)
			if err := r.record(a.track, tick); err != nil {
				return err
			}
		}
	}
	return nil
}

// record records a variable whole or not at all, and once in a tick.
func (r *runner) record(t *track, tick int64) error {
	if t.recorded > tick {
		return nil
	}
	now := r.timeOf(tick)
	t.recorded, t.scratch = tick+1, t.scratch[:0]
	for _, component := range t.Components {
		for _, name := range t.Names {
			v, err := r.sim.Get(component, name)
			if err == nil && !isValue(v) {
				err = fmt.Errorf("the simulator gave %v, which is no value", v)
			}
			if err != nil {
				return fmt.Errorf("get %s.%s at %v: %w", component, name, now, err)
			}
			t.scratch = append(t.scratch, v)
		}
	}
	for i, v := range t.scratch {
		if n := len(t.Names); i == len(t.columns) {
			t.columns = append(t.columns, Column{Component: t.Components[i/n], Variable: t.Alias, Index: i % n, Vector: n > 1})
		}
		t.columns[i].add(now, v)
	}
	if times := r.results.Times; len(times) == 0 || times[len(times)-1] != now {
		r.results.Times = push(times, now)
	}
	return nil
}
