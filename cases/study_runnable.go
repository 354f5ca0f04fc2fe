package cases

// This file finds what a run on FMUs would refuse before its first step. All of it is
// a warning, since a simulator of the caller's own may have no such limits.

import (
	"time"

	"github.com/simformats/simformats"
	"github.com/simformats/simformats/internal/diag"
	"github.com/simformats/simformats/internal/ticks"
)

const notRunnable = "not-runnable"

// checkRunnable warns of what is wrong for any run of the system.
func (s *System) checkRunnable(problems *diag.List) {
	steps := []float64{s.StepSize}
	if s.Algorithm == ECCO && s.ECCO != nil {
		steps = []float64{s.ECCO.StepSize, s.ECCO.MinimumStepSize, s.ECCO.MaximumStepSize}
	}
	for _, step := range steps {
		if _, err := ticks.Step(step); err != nil && step > 0 {
			problems.Warnf(diag.Start(s.File), notRunnable, "the system cannot be run: %v", err)
		}
	}

	for _, c := range s.Components {
		switch {
		case c.Model == nil || c.Model.DescriptionOnly:
		case c.Model.Obstacle != "":
			problems.Warnf(c.Pos, notRunnable,
				"the component %q cannot be run: %s", c.Name, c.Model.Obstacle)
		case c.Model.FixedStep && s.Algorithm == ECCO:
			problems.Warnf(c.Pos, notRunnable,
				"the component %q cannot vary its step, which ECCO needs", c.Name)
		}
	}
}

// loneModel returns the model of a system that was read from an FMU, or else nil.
func (s *System) loneModel() *Model {
	if len(s.Components) != 1 || s.Components[0].Source != "" {
		return nil
	}
	return s.Components[0].Model
}

// baseStep is 0 for a lone FMU, which takes whichever steps it is asked to.
func (s *System) baseStep() time.Duration {
	if s.StepSize > 0 {
		base, _ := ticks.Step(s.StepSize) // checkRunnable reports a bad one
		return base
	}
	if s.loneModel() != nil {
		return 0
	}
	return ticks.DefaultBase
}

// checkRuns warns of the cases whose times the models or the limits do not allow.
func (c *checker) checkRuns() {
	elements := 0.0
	for _, b := range c.scope.bindings {
		elements += float64(len(b.Components) * len(b.Names))
	}

	// The cases of a sweep have the same times, and need only one warning.
	type span struct{ start, stop, step float64 }
	isChecked := map[span]bool{}

	for i := range c.study.Cases {
		t := &c.compile(i).timing
		run := span{start: t.start.value, stop: t.stop.value, step: t.step.value}
		if !(run.step > 0) {
			continue
		}

		// Making a plan takes time, and only a long run can meet a limit.
		points := (run.stop-run.start)/run.step + 2
		isLong := points > float64(c.Limits.Samples) || points*elements > float64(c.Limits.RecordedValues)
		if isChecked[run] && !isLong {
			continue
		}
		isChecked[run] = true

		if plan, err := c.plan(i); err == nil {
			c.checkRun(plan)
		}
	}
}

func (c *checker) checkRun(p *Plan) {
	if _, err := newSchedule(p, c.Limits); err != nil {
		// Without its model, a variable has no elements to set, which "unchecked" reports.
		if d := diag.From(err)[0]; d.Code != "bad-value" {
			c.problems.Add(diag.New(simformats.Warning, d.Position, notRunnable, "%s", d.Message))
		}
		return
	}
	if c.system == nil {
		return
	}

	at := p.timingPosition()
	base := c.system.baseStep()
	lengths, err := ticks.Lengths(p.Seconds(p.StartTime), p.Seconds(p.StopTime),
		p.Seconds(p.StepSize), base)
	if err != nil {
		c.problems.Warnf(at, notRunnable, "the case %q cannot be run on FMUs: %v", p.Case, err)
		return
	}

	for _, component := range c.system.Components {
		// A slow component always takes its own whole step, so that step never varies.
		m := component.Model
		if m == nil || m.DescriptionOnly || !m.FixedStep || ticks.Period(component.StepSize, base) > 1 {
			continue
		}
		if err := ticks.CheckEven(base, lengths...); err != nil && c.system.Algorithm != ECCO {
			c.problems.Warnf(at, notRunnable,
				"the case %q cannot be run on %q: %v", p.Case, component.Name, err)
		}
	}
}

// warnOfClocked is for the elements that a wire or an initial value reaches.
func (w *wirer) warnOfClocked(pos simformats.Position, elements ...element) {
	for _, e := range elements {
		if e.Clocked {
			w.problems.Warnf(pos, notRunnable, needsEventMode, e.name)
		}
	}
}

const needsEventMode = "the variable %q needs event mode, which is not supported"

// checkClocked warns of the aliases that the cases use, and a run cannot.
func (c *checker) checkClocked() {
	for _, b := range c.scope.bindings {
		a := c.scope.aliases[b.Alias]
		if c.used[b.Alias] && len(a.elements) > 0 && a.elements[0].Clocked {
			c.problems.Warnf(a.pos, notRunnable, needsEventMode, a.elements[0].name)
		}
	}
}
