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
)

// defaultBaseStep is libcosim's, for a system that has no BaseStepSize.
const defaultBaseStep = 100 * time.Millisecond

// seconds divides once, as libcosim does. Duration.Seconds adds two parts, which
// can differ in the last bit.
func seconds(d time.Duration) float64 { return float64(d) / 1e9 }

// nanoseconds leaves room for the difference of two times.
func nanoseconds(seconds float64) (time.Duration, error) {
	if !(math.Abs(seconds) < 4.6e9) {
		return 0, fmt.Errorf("the time %v s is beyond the 146 years that the master can count", seconds)
	}
	return time.Duration(math.Round(seconds * 1e9)), nil
}

func stepOf(seconds float64) (time.Duration, error) {
	step, err := nanoseconds(seconds)
	if err == nil && step <= 0 {
		return 0, fmt.Errorf("a step of %v s is below the nanosecond that the master counts in",
			seconds)
	}
	return step, err
}

// readTimes sets the start time and the base step from the system.
func (m *Master) readTimes() (err error) {
	m.now, err = nanoseconds(m.System.StartTime)
	if err != nil {
		return err
	}

	switch {
	case m.System.Algorithm == cases.ECCO:
		m.ecco, err = newECCO(*m.System.ECCO)
		m.base = defaultBaseStep // ECCO ignores it
	case m.System.StepSize > 0:
		m.base, err = stepOf(m.System.StepSize)
	case !m.isLoneFMU():
		m.base = defaultBaseStep
	}
	return err
}

// isLoneFMU reports whether the system was read from an FMU, and has no file of
// its own. Such a system takes whichever steps it is asked to.
func (m *Master) isLoneFMU() bool {
	components := m.System.Components
	return len(components) == 1 && components[0].Source == ""
}

// periodOf returns how many base steps a component takes at once.
func (m *Master) periodOf(c cases.Component) int64 {
	if m.ecco != nil || m.base == 0 {
		return 1
	}

	// The allowance keeps 2/3 s from being less than two steps of 1/3 s.
	const allowance = 1 + 1e-6
	return int64(max(1, min(c.StepSize/seconds(m.base)*allowance, math.MaxInt32)))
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

	first, startErr := nanoseconds(start)
	_, stopErr := nanoseconds(stop)
	length, stepErr := stepOf(min(step, 4e9))
	if err := cmp.Or(startErr, stopErr, stepErr); err != nil {
		return err
	}
	m.now = first

	// All but the last of the run's steps are alike.
	spans := []time.Duration{length}
	steps := (stop - start) / step
	if share := steps - math.Floor(steps+1e-9); share > 1e-9 {
		spans = append(spans, time.Duration(math.Round(share*step*1e9)))
	}
	if steps < 1-1e-9 {
		spans = spans[1:]
	}
	return m.checkSteps(spans)
}

// checkSteps fails if covering the spans would vary the step of a model that
// cannot take that.
func (m *Master) checkSteps(spans []time.Duration) error {
	var lengths []time.Duration
	for _, span := range spans {
		whole, rest := m.divide(span)
		if whole > 0 {
			lengths = append(lengths, m.base)
		}
		if rest > 0 {
			lengths = append(lengths, rest)
		}
	}

	// A slow component always takes its own whole step, so that step never varies.
	for _, c := range m.components {
		if c.model.Description.CoSimulation.VariableStep || c.period > 1 {
			continue
		}
		if m.ecco != nil {
			return c.blame(errors.New("the model cannot vary its step, which ECCO needs"))
		}

		for _, length := range lengths {
			expected := cmp.Or(c.lastStep, lengths[0])
			if (length - expected).Abs() > roundingOf(expected, 1) {
				return c.blame(fmt.Errorf("the model cannot vary its step, but would need steps of %v s and %v s; "+
					"make the step size and the length of the run multiples of the system's step",
					seconds(expected), seconds(length)))
			}
		}
	}
	return nil
}

// divide returns how many base steps fit a span, and what is left over. What
// is left only because times are rounded does not count.
func (m *Master) divide(span time.Duration) (whole int64, rest time.Duration) {
	if m.base == 0 {
		return 0, span
	}

	rounding := roundingOf(m.base, int64(span/m.base))
	whole = int64((span + rounding) / m.base)
	rest = span - time.Duration(whole)*m.base
	if whole > 0 && rest <= rounding {
		return whole, 0
	}
	return whole, rest
}

// roundingOf returns by how much a number of rounded steps may be off.
func roundingOf(step time.Duration, count int64) time.Duration {
	return min(time.Duration(count)+2+step/1e9, step/100)
}

// Step advances the system to the time to. The time from must be that of
// [Master.Time], except in the first step, where it becomes the start time if
// the models are not yet initialized.
//
// Step takes whole base steps while they fit, and then a shorter one, so that
// what is read next is from the time asked for.
func (m *Master) Step(ctx context.Context, from, to float64) error {
	start, fromErr := nanoseconds(from)
	end, toErr := nanoseconds(to)
	if err := cmp.Or(m.failure, fromErr, toErr); err != nil {
		return err
	}
	if !m.initialized {
		m.now = start
	}

	// At a late time, a float64 of seconds is coarser than a nanosecond.
	if (start-m.now).Abs() > 1+m.now.Abs()/1e14 || end < m.now {
		return fmt.Errorf("cannot step from %v s to %v s: the system is at %v s", from, to, m.Time())
	}

	if err := m.initialize(); err != nil {
		return err
	}
	if m.ecco != nil {
		return m.ecco.stepTo(ctx, m, end)
	}

	whole, rest := m.divide(end - m.now)
	for k := range whole {
		length := m.base

		// The steps share out the rounding. In one step alone, it could look like another length.
		if rest == 0 {
			length = (end - m.now) / time.Duration(whole-k)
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
	return m.takeStep(ctx, cmp.Or(m.base, defaultBaseStep))
}

// takeStep steps the components that are due, and then transfers their outputs.
func (m *Master) takeStep(ctx context.Context, length time.Duration) error {
	if err := cmp.Or(m.failure, m.stop, ctx.Err()); err != nil {
		return err
	}
	if length != m.lastStep {
		if err := m.checkSteps([]time.Duration{length}); err != nil {
			return err
		}
		m.lastStep = length
	}

	end := m.now + length
	for _, c := range m.components {
		// A slow component steps as soon as the system would otherwise pass it.
		own := length
		if c.period > 1 {
			own = time.Duration(c.period) * m.base
			if c.now+min(m.base/100, length/2) >= end {
				continue
			}
		}

		m.heartbeat.component = c.number
		if err := m.stepComponent(c, own); err != nil {
			return m.fail(err)
		}
	}

	m.now = end
	m.heartbeat.now = end
	return m.fail(m.transfer())
}

// stepArguments returns the time and the size that a model is told. Their last
// bits can decide how many steps its own solver takes, so they are worked out as
// the usual tools do it.
func (m *Master) stepArguments(c *component, length time.Duration) (from, size float64) {
	// In a system, as in libcosim, the size is the difference of two times.
	if m.base != 0 {
		return seconds(c.now), seconds(c.now+length) - seconds(c.now)
	}

	// For a lone FMU, as in FMPy, the time is a multiple of the size.
	if length != c.lastStep {
		c.evenSince = c.now
	}
	steps := float64((c.now - c.evenSince) / length)
	return seconds(c.evenSince) + float64(steps*seconds(length)), seconds(length)
}

func (m *Master) stepComponent(c *component, length time.Duration) error {
	from, to := seconds(c.now), seconds(c.now+length)
	err := c.instance.Step(m.stepArguments(c, length))
	c.holdPinned()
	c.now += length
	c.lastStep = length
	if err == nil {
		return nil
	}

	stop, isStop := errors.AsType[*fmu.StopError](err)
	if !isStop {
		return c.blame(fmt.Errorf("the step from t = %v s to %v s failed: %w", from, to, err))
	}

	// A step that the model finished counts, and the stop is reported at the next.
	m.stop = c.blame(fmt.Errorf("%w at t = %v s", ErrStopped, stop.Time))
	if stop.Time < to-1e-6*(to-from) {
		return m.stop
	}
	return nil
}
