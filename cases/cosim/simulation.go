package cosim

// This file is the child's side of Simulate.

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/simformats/simformats"
	"github.com/simformats/simformats/cases"
	"github.com/simformats/simformats/internal/diag"
	"github.com/simformats/simformats/internal/textio"
	"github.com/simformats/simformats/signals"
)

// A simulation is an experiment that has been checked, and has its defaults filled in.
type simulation struct {
	Start, Stop, Step float64
	Every             float64
	At                []float64

	Input   *signals.Table
	Drives  []drive  // one for each column of the input
	Signals []Signal // without values, and with arrays whole
}

// A drive is a variable that follows a column of the input.
type drive struct {
	Name         string
	Type         cases.Type
	IsContinuous bool
	Range        float64 // from the least value of the column to the greatest
}

// slack returns how close two times are that count as one.
func (s *simulation) slack() float64 {
	return max(min(1e-9, s.Step/100), 1e-14*max(math.Abs(s.Start), math.Abs(s.Stop)))
}

// A series is times that ascend: at an interval from the start, or from a list.
type series struct {
	start, interval float64
	list            []float64
	passed          int
}

// next returns infinity after the last time.
func (s *series) next() float64 {
	switch {
	case s.interval > 0:
		return textio.Multiple(s.start, s.interval, s.passed)
	case s.passed < len(s.list):
		return s.list[s.passed]
	}
	return math.Inf(1)
}

// pass moves past a time, and reports whether the series had one by then.
func (s *series) pass(time float64) bool {
	before := s.passed
	for s.next() <= time {
		s.passed++
	}
	return s.passed > before
}

// A stepper carries out a simulation.
type stepper struct {
	*simulation
	*Run
	master *Master
	lone   *component
	probes []*probe  // one for each of the run's signals
	driven []float64 // the values that the drives have
	warned []bool    // for each drive, whether a lost pulse was reported
}

func (s *simulation) run(m *Master) (*Run, error) {
	if err := m.Prepare(s.Start, s.Stop, s.Step); err != nil {
		return nil, err
	}
	r := &stepper{simulation: s, Run: &Run{EndTime: s.Start}, master: m, lone: m.components[0]}
	r.driven = slices.Repeat([]float64{math.NaN()}, len(s.Drives))
	r.warned = make([]bool, len(s.Drives))

	if err := r.drive(s.Start); err != nil {
		return nil, err
	}
	if err := m.initialize(); err != nil {
		return nil, err
	}
	if err := r.findSignals(); err != nil {
		return nil, r.lone.blame(err)
	}
	return r.Run, r.stepAll()
}

// findSignals spells out the arrays, whose sizes are known only now.
func (r *stepper) findSignals() error {
	for _, signal := range r.simulation.Signals {
		names, err := r.lone.instance.Scalars(signal.Name)
		if err != nil {
			return err
		}
		for _, name := range names {
			p, err := r.lone.probe(name)
			if err != nil {
				return err
			}
			r.probes = append(r.probes, p)
			r.Run.Signals = append(r.Run.Signals, Signal{Name: name, Unit: signal.Unit})
		}
	}
	return nil
}

func (r *stepper) stepAll() error {
	steps := series{start: r.Start, interval: r.Step}
	samples := series{start: r.Start, interval: r.Every, list: r.At}
	jumps := series{list: r.jumps()}
	samplesEachStep := r.Every == 0 && r.At == nil

	for now := r.Start; ; {
		reached := now + r.slack()
		steps.pass(reached)
		jumps.pass(reached)
		if samples.pass(reached) || samplesEachStep {
			if err := r.sample(now); err != nil {
				return err
			}
		}
		if reached >= r.Stop {
			return nil
		}

		// Of two times that count as one, a sample's is the one that was asked for.
		next := min(steps.next(), jumps.next())
		for _, preferred := range []float64{samples.next(), r.Stop} {
			if preferred <= next+r.slack() {
				next = preferred
			}
		}
		if err := r.step(now, next); err != nil {
			return err
		}
		now = next
	}
}

func (r *stepper) step(from, to float64) error {
	if err := r.drive(from); err != nil {
		return err
	}
	r.warnOfLostPulses(from, to)

	err := r.master.Step(context.Background(), from, to)
	if err != nil && !errors.Is(err, ErrStopped) {
		return err
	}
	r.Steps++
	r.EndTime = to

	// A model that stops at the end of the run has done nothing unusual.
	stop := r.master.stop
	if stop == nil || err == nil && to == r.Stop {
		return nil
	}
	if err != nil {
		r.EndTime = r.master.stoppedAt
	}
	if len(r.Times) > 0 && r.EndTime <= r.Times[len(r.Times)-1] {
		return stop
	}
	if err := r.sample(r.EndTime); err != nil {
		return err
	}
	return stop
}

// jumps returns the times at which a step must end, since an input jumps there. A model
// that cannot vary its step sees a jump at its next step.
func (r *stepper) jumps() []float64 {
	if r.Input == nil || r.lone.Model.FixedStep {
		return nil
	}

	var times []float64
	for row := 1; row < len(r.Input.Times); row++ {
		isJump := r.Input.Times[row] == r.Input.Times[row-1]
		for column, d := range r.Drives {
			values := r.Input.Columns[column]
			isJump = isJump || !d.IsContinuous && values[row] != values[row-1]
		}
		if isJump {
			times = append(times, r.Input.Times[row])
		}
	}
	return times
}

// drive gives the inputs their values for a step that begins now.
func (r *stepper) drive(now float64) error {
	if r.Input == nil {
		return nil
	}

	// A row that is later only by rounding has come.
	row := r.Input.RowAt(now + r.slack())
	for column, d := range r.Drives {
		value := r.Input.Columns[column][row]
		if d.IsContinuous {
			value = r.Input.Interpolate(column, max(now, r.Input.Times[row]))
		}
		if value == r.driven[column] {
			continue
		}

		r.driven[column] = value
		if err := r.master.Set(r.lone.Name, d.Name, d.Type.Convert(cases.Real(value))); err != nil {
			return err
		}
	}
	return nil
}

// warnOfLostPulses warns of an input that goes away and comes back within one step.
func (r *stepper) warnOfLostPulses(from, to float64) {
	for column, d := range r.Drives {
		values := r.Input.Columns[column]
		atEnd := values[r.Input.RowAt(to+r.slack())]

		// The crest of a smooth wave also lies a little beyond the values at the steps.
		margin := 0.0
		if d.IsContinuous {
			atEnd = r.Input.Interpolate(column, to-r.slack())
			margin = d.Range / 10
		}
		low, high := min(r.driven[column], atEnd)-margin, max(r.driven[column], atEnd)+margin

		last := r.Input.RowAt(to - r.slack())
		for row := r.Input.RowAt(from+r.slack()) + 1; row <= last && !r.warned[column]; row++ {
			if low <= values[row] && values[row] <= high {
				continue
			}
			r.warned[column] = true
			r.Warnings = append(r.Warnings, diag.New(simformats.Warning, diag.Start(r.Input.File),
				"step-size", "the model never sees that %q is %v at the time %v, since that lies "+
					"within the step from %v to %v; take shorter steps",
				d.Name, values[row], r.Input.Times[row], from, to))
		}
	}
}

// sample records all the signals, or none.
func (r *stepper) sample(now float64) error {
	limits := r.master.Limits
	if len(r.Times) >= limits.Samples || (len(r.Times)+1)*len(r.probes) > limits.RecordedValues {
		return fmt.Errorf("at t = %v s, the run has as many samples as the limits allow "+
			"(Limits.Samples, Limits.RecordedValues); sample at an interval", now)
	}

	for _, p := range r.probes {
		if err := p.batch.Refresh(); err != nil {
			return r.lone.blame(err)
		}
	}
	for i, p := range r.probes {
		signal := &r.Run.Signals[i]
		signal.Values = append(signal.Values, p.cell.Value())
	}
	r.Times = append(r.Times, now)
	return nil
}
