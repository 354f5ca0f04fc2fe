package cosim

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"time"

	"github.com/simformats/simformats/cases"
	"github.com/simformats/simformats/internal/fmu"
	"github.com/simformats/simformats/internal/ticks"
)

// readTimes sets the start time and the base step from the system.
func (m *Master) readTimes() (err error) {
	m.now, err = ticks.Time(m.System.StartTime)
	if err != nil {
		return err
	}

	m.baseSize = ticks.Seconds(ticks.DefaultBase)
	if m.System.Algorithm == cases.ECCO {
		m.ecco, err = newECCO(*m.System.ECCO)
		m.base = ticks.DefaultBase // ECCO ignores it
		return err
	}

	if m.System.StepSize > 0 {
		m.baseSize = m.System.StepSize
	}
	m.base, err = baseStepOf(m.System)
	return err
}

// baseStepOf returns 0 for a lone FMU, which takes whichever steps it is asked to.
func baseStepOf(system *cases.System) (time.Duration, error) {
	switch {
	case system.StepSize > 0:
		return ticks.Step(system.StepSize)
	case isLoneModel(system):
		return 0, nil
	}
	return ticks.DefaultBase, nil
}

// isLoneModel reports whether the system was read from a model, and has no file of its own.
func isLoneModel(system *cases.System) bool {
	return len(system.Components) == 1 && system.Components[0].Source == ""
}

// periodOf returns how many base steps a component takes at once.
func periodOf(system *cases.System, c cases.Component) int64 {
	if system.Algorithm == cases.ECCO {
		return 1
	}
	base, _ := baseStepOf(system) // readTimes reports a bad step
	return ticks.Period(c.StepSize, base)
}

// Prepare tells the master of a run from start to stop, with a call of Step for
// each step. It makes start the models' start time, and fails if the run needs
// steps of several lengths from a model that cannot vary its step.
// [cases.Plan.Run] calls it; a caller who steps by hand need not.
func (m *Master) Prepare(start, stop, step float64) error {
	if m.failure != nil {
		return m.failure
	}
	if m.initialized {
		return errors.New("the master has been used; open a new one for each run")
	}

	lengths, err := ticks.Lengths(start, stop, step, m.base)
	if err != nil {
		return err
	}
	m.now = ticks.Round(start)
	m.stopTime = stop
	m.hasStopTime = true
	m.expectSteps(step)
	return m.checkSteps(lengths...)
}

// checkSteps fails if steps of these lengths would vary the step of a model that
// cannot take that.
func (m *Master) checkSteps(lengths ...time.Duration) error {
	// A slow component always takes its own whole step, so that step never varies.
	for _, c := range m.components {
		if c.model.Description.CoSimulation.VariableStep || c.period > 1 {
			continue
		}
		if m.ecco != nil {
			return c.blame(errors.New("the model cannot vary its step, which ECCO needs"))
		}

		taken := lengths
		if c.lastStep != 0 {
			taken = append([]time.Duration{c.lastStep}, lengths...)
		}
		if err := ticks.CheckEven(m.base, taken...); err != nil {
			return c.blame(err)
		}
	}
	return nil
}

// Step advances the system to the time to. The time from must be that of
// [Master.Time], except in the first step, where it becomes the start time if
// the models are not yet initialized.
//
// Step takes whole base steps while they fit, and then a shorter one, so that
// what is read next is from the time asked for.
func (m *Master) Step(ctx context.Context, from, to float64) error {
	start, fromErr := ticks.Time(from)
	end, toErr := ticks.Time(to)
	if err := cmp.Or(m.failure, fromErr, toErr); err != nil {
		return err
	}
	if !m.initialized {
		m.now = start
	}

	// At a late time, a float64 of seconds is coarser than a nanosecond.
	if (start-m.now).Abs() > 1+m.now.Abs()/1e14 || end < m.now {
		return fmt.Errorf("cannot step from %v s to %v s: the system is at %v s",
			from, to, m.Time())
	}

	if err := m.initialize(); err != nil {
		return err
	}
	if m.ecco != nil {
		return m.ecco.stepTo(ctx, m, end)
	}

	if m.expected == nil && end > m.now {
		// The difference of two late times has lost its last digits.
		span := to - from
		if round := ticks.Seconds(end - start); math.Abs(span-round) <= 1e-15*math.Abs(to) {
			span = round
		}
		m.expectSteps(span)
	}

	begin := m.now
	whole, rest := ticks.Divide(end-m.now, m.base)
	for k := range whole {
		length := m.base

		// The steps share out the rounding. In one step alone, it could look like another length.
		if rest == 0 {
			left := float64(end-begin) * float64(whole-k-1) / float64(whole)
			length = end - time.Duration(math.Round(left)) - m.now
		}
		if err := m.takeStep(ctx, length); err != nil {
			return err
		}
	}
	if rest > 0 {
		return m.takeStep(ctx, rest)
	}
	return nil
}

// Advance takes one step of the system's own choice: a base step, or with ECCO,
// the step that it has worked out.
func (m *Master) Advance(ctx context.Context) error {
	if err := m.initialize(); err != nil {
		return err
	}
	if m.ecco != nil {
		return m.ecco.stepTo(ctx, m, m.now+m.ecco.step)
	}

	// A step of 1/60 s is no whole number of nanoseconds, and its rounding must not add up.
	before := m.advanced
	m.advances++
	m.advanced = ticks.Round(float64(m.advances) * m.baseSize)
	return m.takeStep(ctx, m.advanced-before)
}

// takeStep steps the components that are due, and then transfers their outputs.
func (m *Master) takeStep(ctx context.Context, length time.Duration) error {
	if err := cmp.Or(m.failure, m.stop, ctx.Err()); err != nil {
		return err
	}
	if length != m.lastStep {
		if err := m.checkSteps(length); err != nil {
			return err
		}
		m.lastStep = length
	}

	end := m.now + length
	for _, c := range m.components {
		// A slow component steps as soon as the system would otherwise pass it.
		own := length
		if c.period > 1 {
			if c.now+min(m.base/100, length/2) >= end {
				continue
			}
			own = m.longStepOf(c)
		}

		m.heartbeat.component = c.number
		if err := m.stepComponent(ctx, c, own); err != nil {
			return m.fail(err)
		}
	}

	m.now = end
	m.heartbeat.now = end
	if m.afterStep != nil {
		m.afterStep(m.Time())
	}
	return m.fail(m.transfer())
}

func (m *Master) stepComponent(ctx context.Context, c *component, length time.Duration) error {
	start, size := m.stepArguments(c, length)
	err := c.instance.StepContext(ctx, start, size)
	c.holdPinned()
	c.now += length
	c.lastStep = length
	if err == nil {
		return nil
	}

	from, to := ticks.Seconds(c.now-length), ticks.Seconds(c.now)
	stop, isStop := errors.AsType[*fmu.StopError](err)
	if !isStop {
		return c.blame(fmt.Errorf("the step from t = %v s to %v s failed: %w", from, to, err))
	}

	// A step that the model finished counts, and the stop is reported at the next.
	m.stoppedAt = stop.Time
	m.stop = c.blame(fmt.Errorf("%w at t = %v s", ErrStopped, stop.Time))
	if stop.Time < to-1e-6*(to-from) {
		return m.stop
	}
	return nil
}
