package cosim

import (
	"cmp"
	"context"
	"math"
	"time"

	"github.com/simformats/simformats/cases"
	"github.com/simformats/simformats/internal/ticks"
)

// An ecco chooses steps by Energy-Conservation-based Co-simulation. The two sides
// of a power bond disagree on the power that flows through it, because each has
// a value from the step before. That disagreement measures the error.
type ecco struct {
	cases.ECCOSettings
	shortest, longest time.Duration

	step      time.Duration // the next one
	bonds     []bond
	lastError float64
	hasStep   bool // a step has been taken

	residuals []float64 // scratch, for each bond
}

// A bond has the two ends of each of its two wires.
type bond struct {
	inputs, outputs [2]*probe
}

func newECCO(settings cases.ECCOSettings) (*ecco, error) {
	step, stepErr := ticks.Step(settings.StepSize)
	shortest, shortestErr := ticks.Step(settings.MinimumStepSize)
	longest, longestErr := ticks.Step(settings.MaximumStepSize)

	e := &ecco{
		ECCOSettings: settings,
		step:         step,
		shortest:     shortest,
		longest:      longest,
		lastError:    1,
	}
	return e, cmp.Or(stepErr, shortestErr, longestErr)
}

func (e *ecco) findBonds(m *Master, wires []cases.Wire) error {
	places := map[string]int{}
	for _, wire := range wires {
		if wire.PowerBond == "" {
			continue
		}

		// The system has been checked, so each bond has two wires.
		side := 1
		if _, known := places[wire.PowerBond]; !known {
			side = 0
			places[wire.PowerBond] = len(e.bonds)
			e.bonds = append(e.bonds, bond{})
		}

		// A role may make an output of the variable that a wire leads to.
		input, output := wire.To, wire.From
		if input.Role == "output" {
			input, output = output, input
		}
		b := &e.bonds[places[wire.PowerBond]]
		var inputErr, outputErr error
		b.inputs[side], inputErr = m.byName[input.Owner].probe(input.Name)
		b.outputs[side], outputErr = m.byName[output.Owner].probe(output.Name)
		if err := cmp.Or(inputErr, outputErr); err != nil {
			return err
		}
	}

	e.residuals = make([]float64, len(e.bonds))
	return nil
}

// stepTo steps until the system is at end. The last step is cut short if need be.
func (e *ecco) stepTo(ctx context.Context, m *Master, end time.Duration) error {
	for m.now < end {
		from := m.now
		length := min(e.step, end-from)
		if err := m.takeStep(ctx, length); err != nil {
			return err
		}

		// After the first step, the inputs are still start values.
		if e.hasStep {
			dt := ticks.Seconds(m.now) - ticks.Seconds(from)
			if err := e.adapt(dt, length < e.step); err != nil {
				return m.fail(err)
			}
		}
		e.hasStep = true
	}
	return nil
}

// adapt chooses the next step from the error of one that took dt seconds.
func (e *ecco) adapt(dt float64, wasCutShort bool) error {
	estimate, err := e.estimateError(dt)
	if err != nil {
		return err
	}

	// The controller needs two errors, and can make nothing of one that is zero.
	last := e.lastError
	if estimate == 0 || last == 0 {
		e.lastError = estimate
		return nil
	}

	// This is a PI controller: the step shrinks with the error, and with its growth.
	present := math.Pow(estimate, -e.IntegralGain-e.ProportionalGain)
	past := math.Pow(last, e.ProportionalGain)
	gain := e.SafetyFactor * present * past

	// Without any tolerance, the errors are infinite or no numbers.
	if math.IsNaN(gain) {
		gain = e.MinimumChangeRate
	}
	gain = min(max(gain, e.MinimumChangeRate), e.MaximumChangeRate)

	// A step that was cut short has a small error for that reason alone.
	if wasCutShort && gain >= 1 {
		return nil
	}

	next := min(gain*dt*1e9, float64(e.longest))
	e.lastError = estimate
	e.step = max(time.Duration(next), e.shortest)
	return nil
}

// estimateError returns the root mean square of the bonds' residual energies,
// in units of the tolerance.
func (e *ecco) estimateError(dt float64) (float64, error) {
	largest := 0.0
	for i, b := range e.bonds {
		for _, p := range [...]*probe{b.inputs[0], b.inputs[1], b.outputs[0], b.outputs[1]} {
			if err := p.batch.Refresh(); err != nil {
				return 0, p.owner.blame(err)
			}
		}

		// The conversions keep the products from being fused with the difference.
		here := float64(b.inputs[0].cell.Float() * b.outputs[1].cell.Float())
		there := float64(b.inputs[1].cell.Float() * b.outputs[0].cell.Float())
		e.residuals[i] = math.Abs(here-there) * dt
		largest = max(largest, e.residuals[i])
	}

	sum := 0.0
	for _, residual := range e.residuals {
		share := residual / (e.AbsoluteTolerance + float64(e.RelativeTolerance*largest))
		sum += float64(share * share)
	}
	return math.Sqrt(sum / float64(len(e.bonds))), nil
}
