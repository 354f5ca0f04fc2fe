package cases

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"slices"
	"time"

	"github.com/simformats/simformats"
)

// A Simulator is a system that can be run. It is in its initial state when
// [Plan.Run] gets it, and is used for one run. It counts time in seconds,
// whatever the study's unit. Package cosim has one that runs FMUs.
//
// A simulator may also have the method
//
//	Prepare(start, stop, step float64) error
//
// which a run then calls before any other, to say which steps are coming.
type Simulator interface {
	// Set sets a scalar variable, named as in a [Binding]. Calls before the
	// first Get or Step give start values.
	Set(component, name string, value Value) error

	// Get returns the present value of a scalar variable.
	Get(component, name string) (Value, error)

	// Step advances the system from one communication point to the next.
	Step(ctx context.Context, from, to float64) error
}

type preparer interface {
	Prepare(start, stop, step float64) error
}

// Run follows the plan on sim. On a failure, or once ctx is done, it returns
// the error together with the results so far.
//
// It sets the start values and records those variables. An action that
// falls between two communication points waits for the later one, and records
// come before settings. Periodic records include the start. The last step is
// shorter if the stop time needs it.
//
// So that [Plan.Judge] has proof, Run also records what the assertions name: at
// each step, or for an assertion about one time, at the steps around that time.
func (p *Plan) Run(ctx context.Context, sim Simulator, opts *Options) (*Results, error) {
	if p == nil || sim == nil {
		return nil, errNil
	}

	results := p.emptyResults()
	r, err := newRunner(p, sim, opts.withDefaults().Limits)
	if err != nil {
		return results, err
	}

	// The schedule knows how long each column gets, so none need grow.
	for _, t := range r.tracks {
		t.makeColumns(t.expected)
	}
	err = r.run(ctx, func(now float64) error {
		results.Times = push(results.Times, now)
		return nil
	})
	results.Columns = r.recordedColumns()
	return results, err
}

// A Report is what is left of a run whose results were streamed.
type Report struct {
	Samples  int       // how many times were recorded
	Final    *Results  // has only the last record of each column
	Verdicts []Verdict // those that [Plan.Judge] would give on the whole results
}

// Stream runs the plan as [Plan.Run] does, but writes the results to w as they
// are recorded, and judges the assertions as it goes. Its memory thus does not
// grow with the length of the run. If the run fails, what was written is still
// a whole results file, and the report covers it.
//
// The Date, StudyFile, StudyDate and Extra of header, which may be nil, go into
// the file. Each write to w ends at the end of a sample. The report is nil only
// if nothing was written.
func (p *Plan) Stream(
	ctx context.Context, sim Simulator, w io.Writer, header *Results, opts *Options,
) (*Report, error) {
	if p == nil || sim == nil {
		return nil, errNil
	}
	limits := opts.withDefaults().Limits
	r, err := newRunner(p, sim, limits)
	if err != nil {
		return nil, err
	}

	report := &Report{Final: p.emptyResults()}
	if header != nil {
		report.Final.Date = header.Date
		report.Final.StudyFile = cmp.Or(header.StudyFile, p.File)
		report.Final.StudyDate = header.StudyDate
		report.Final.Extra = header.Extra
	}

	// Two records are enough to interpolate between.
	var columns []*Column
	for _, t := range r.tracks {
		t.window = 2
		t.makeColumns(t.window)
		for i := range t.columns {
			columns = append(columns, &t.columns[i])
		}
	}
	out, err := newSampleWriter(w, report.Final, columns)
	if err != nil {
		return nil, err
	}

	j := newJudge(p, columns, ownRun, limits)
	err = r.run(ctx, func(now float64) error {
		report.Samples++
		j.observe(now)
		return out.writeLatest(now)
	})

	report.Verdicts, _ = j.verdicts()
	report.Final.Columns = r.recordedColumns()
	report.Final.keepLastRecords()
	return report, cmp.Or(err, out.close())
}

func (p *Plan) emptyResults() *Results {
	unit, _ := unitOf(p.TimeUnit)
	return &Results{
		Case:       p.Case,
		Study:      p.Study,
		StudyFile:  p.File,
		TimeUnit:   cmp.Or(p.TimeUnit, "second"),
		TimeFactor: math.Round(unit.toSeconds(1e9)),
		Settings:   append(p.settingCells(), p.meaningCells()...),
	}
}

// A runner carries out a schedule on a simulator.
type runner struct {
	*schedule
	sim  Simulator
	unit timeUnit
}

func newRunner(p *Plan, sim Simulator, limits simformats.Limits) (*runner, error) {
	s, err := newSchedule(p, limits)
	if err != nil {
		return nil, err
	}

	unit, _ := unitOf(p.TimeUnit)
	if sim, ok := sim.(preparer); ok {
		err := sim.Prepare(unit.toSeconds(s.start), unit.toSeconds(s.stop), unit.toSeconds(s.step))
		if err != nil {
			return nil, err
		}
	}
	return &runner{schedule: s, sim: sim, unit: unit}, nil
}

// run calls sampled after each time at which something was recorded.
func (r *runner) run(ctx context.Context, sampled func(now float64) error) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	now := r.timeOf(0)
	if err := r.setDue(0, now); err != nil {
		return err
	}

	for tick := int64(0); ; tick++ {
		recorded, err := r.recordDue(tick, now)
		if recorded {
			err = cmp.Or(err, sampled(now))
		}
		if err != nil {
			return err
		}
		if err := r.setDue(tick, now); err != nil || tick == r.last {
			return err
		}

		if err := ctx.Err(); err != nil {
			return err
		}
		next := r.timeOf(tick + 1)
		if err := r.sim.Step(ctx, r.unit.toSeconds(now), r.unit.toSeconds(next)); err != nil {
			return fmt.Errorf("step from %v: %w", now, err)
		}
		now = next
	}
}

func (r *runner) setDue(tick int64, now float64) error {
	for len(r.sets) > 0 && r.sets[0].tick <= tick {
		a := r.sets[0]
		r.sets = r.sets[1:]

		name := a.track.Names[a.set.Index]
		for _, component := range a.track.Components {
			if err := r.sim.Set(component, name, a.set.Value); err != nil {
				return fmt.Errorf("set %s.%s at %v: %w", component, name, now, err)
			}
		}
	}
	return nil
}

// recordDue reports whether it recorded anything, which it may have before an error.
func (r *runner) recordDue(tick int64, now float64) (recorded bool, err error) {
	for len(r.once) > 0 && r.once[0].tick <= tick {
		if err := r.record(r.once[0].track, tick, now); err != nil {
			return recorded, err
		}
		r.once = r.once[1:]
		recorded = true
	}

	for i := range r.periodic {
		a := &r.periodic[i]
		if a.tick > tick {
			continue
		}
		if err := r.record(a.track, tick, now); err != nil {
			return recorded, err
		}
		a.tick = r.nextDue(tick, a.interval)
		recorded = true
	}
	return recorded, nil
}

// record records a variable whole or not at all, and once in a tick.
func (r *runner) record(t *track, tick int64, now float64) error {
	if t.nextTick > tick {
		return nil
	}
	t.nextTick = tick + 1

	// The values are gathered first, so that a failure leaves no column longer than another.
	t.scratch = t.scratch[:0]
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
		c := &t.columns[i]

		// A streamed run forgets its oldest record.
		if t.window > 0 && len(c.Times) == t.window {
			c.Times = slices.Delete(c.Times, 0, 1)
			c.Values = slices.Delete(c.Values, 0, 1)
		}
		c.add(now, v)
	}
	return nil
}

func (r *runner) recordedColumns() []Column {
	var columns []Column
	for _, t := range r.tracks {
		if len(t.columns) > 0 && len(t.columns[0].Times) > 0 {
			columns = append(columns, t.columns...)
		}
	}
	slices.SortFunc(columns, compareColumns)
	return columns
}

// Header returns results without samples, for a run that starts now and whose
// file goes into folder. They have the dates that sim-explorer needs, and the path
// by which [Results.FindStudy] finds the study from there.
func (p *Plan) Header(folder string) *Results {
	header := p.emptyResults()
	header.Date = time.Now().UTC().Format(time.RFC3339)
	header.StudyDate = header.Date

	info, err := os.Stat(p.File)
	if err != nil {
		return header // the study was built in Go, or is not on this disk
	}
	header.StudyDate = info.ModTime().UTC().Format(time.RFC3339)

	// A relative path still leads to the study after both folders have moved together.
	from, fromErr := filepath.Abs(folder)
	to, toErr := filepath.Abs(p.File)
	if fromErr != nil || toErr != nil {
		return header
	}
	if relative, err := filepath.Rel(from, to); err == nil {
		to = relative
	}
	header.StudyFile = filepath.ToSlash(to)
	return header
}
