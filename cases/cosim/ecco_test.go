package cosim_test

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/simformats/simformats/cases"
	"github.com/simformats/simformats/cases/cosim"
	"github.com/simformats/simformats/internal/testfmu"
	kit "github.com/simformats/simformats/internal/testkit"
)

// After step k, one side of the noisy bond sees (k-1) × 2 and the other 2 × k, so
// its residual energy is 2 × dt. The quiet bond carries nothing.
var (
	noisyBond = bondOf("noisy", "a.steps b.u", "b.instances a.u")
	quietBond = bondOf("quiet", "a.RealOut b.RealIn", "b.RealOut a.RealIn")
)

// bondOf returns connections without the element around them.
func bondOf(name string, pairs ...string) string {
	return strings.NewReplacer(
		"<Connections>", "",
		"</Connections>", "",
		"<VariableConnection>", fmt.Sprintf("<VariableConnection powerBond=%q>", name),
	).Replace(connections(pairs...))
}

func openWithECCO(t *testing.T, bonds string, relative, absolute float64) *cosim.Master {
	settings := fmt.Sprintf(`<Algorithm>ecco</Algorithm><EccoConfiguration>
		<SafetyFactor>0.8</SafetyFactor><StepSize>0.1</StepSize>
		<MinimumStepSize>0.02</MinimumStepSize><MaximumStepSize>0.3</MaximumStepSize>
		<MinimumChangeRate>0.4</MinimumChangeRate><MaximumChangeRate>2</MaximumChangeRate>
		<ProportionalGain>0.2</ProportionalGain><IntegralGain>0.3</IntegralGain>
		<RelativeTolerance>%v</RelativeTolerance><AbsoluteTolerance>%v</AbsoluteTolerance>
		</EccoConfiguration>`, relative, absolute)

	// The quiet bond has new names for two of the probe's values that stay 0.
	model := testfmu.Probe(2).Replace("</ModelVariables>", `
		<ScalarVariable name="RealIn" valueReference="6" causality="input"><Real start="0"/></ScalarVariable>
		<ScalarVariable name="RealOut" valueReference="5" causality="output"><Real/></ScalarVariable>
		</ModelVariables>`)

	// ECCO steps all components together, so it ignores b's own step size.
	components := simulators("a") + `<Simulator name="b" source="probe.fmu" stepSize="0.5"/>`
	return open(t, model, systemText(components, "<Connections>"+bonds+"</Connections>", settings))
}

// nextSteps advances a system, and returns the length of each step.
func nextSteps(t *testing.T, m *cosim.Master, count int) []float64 {
	var steps []float64
	for range count {
		before := m.Time()
		advance(t, m, 1)
		steps = append(steps, m.Time()-before)
	}
	return steps
}

// toTheNanosecond allows for the rounding of the master's clock.
var toTheNanosecond = cmpopts.EquateApprox(0, 5e-9)

func TestECCOChoosesItsSteps(t *testing.T) {
	// With an absolute tolerance of 0.05 and a relative one of 0.25, the second step's
	// error is 0.2 / 0.1, and the gain 0.8 × 2^-0.5.
	third := 0.1 * 0.8 * math.Pow(2, -0.5)
	thirdError := 2 * third / (0.05 + 0.25*2*third)
	fourth := third * 0.8 * math.Pow(thirdError, -0.5) * math.Pow(2, 0.2)

	// Beside a bond without error, the root mean square is √2 and not 2.
	thirdOfTwoBonds := 0.1 * 0.8 * math.Pow(math.Sqrt2, -0.5)

	for name, c := range map[string]struct {
		bonds              string
		relative, absolute float64
		steps              []float64
	}{
		"the controller's gain": {
			bonds: noisyBond, relative: 0.25, absolute: 0.05,
			steps: []float64{0.1, 0.1, third, fourth},
		},
		"the mean of two bonds": {
			bonds: noisyBond + quietBond, relative: 0.25, absolute: 0.05,
			steps: []float64{0.1, 0.1, thirdOfTwoBonds},
		},
		"up to the largest rate and step": {
			bonds: noisyBond, absolute: 1e9,
			steps: []float64{0.1, 0.1, 0.2, 0.3, 0.3},
		},
		"down to the smallest of them too": {
			bonds: noisyBond, absolute: 1e-9,
			steps: []float64{0.1, 0.1, 0.04, 0.02, 0.02},
		},
		"an error that is no number": {
			bonds: noisyBond + quietBond,
			steps: []float64{0.1, 0.1, 0.04, 0.02, 0.02},
		},
		"no error changes nothing": {
			bonds: quietBond, relative: 0.25, absolute: 0.05,
			steps: []float64{0.1, 0.1, 0.1, 0.1},
		},
	} {
		t.Run(name, func(t *testing.T) {
			m := openWithECCO(t, c.bonds, c.relative, c.absolute)
			kit.Equal(t, nextSteps(t, m, len(c.steps)), c.steps, toTheNanosecond)

			// A step that is asked for ends where it should.
			kit.NoError(t, m.Step(t.Context(), m.Time(), 1.234))
			kit.Equal(t, numbers(t, m, "a.time"), []float64{1.234}, kit.Near)
		})
	}
}

func TestAStepThatWasCutShortCanOnlyShortenTheNext(t *testing.T) {
	for name, c := range map[string]struct{ absolute, next float64 }{
		"a small error": {absolute: 1e9, next: 0.1},
		"a large error": {absolute: 1e-9, next: 0.4 * 0.08},
	} {
		t.Run(name, func(t *testing.T) {
			m := openWithECCO(t, noisyBond, 0, c.absolute)
			kit.NoError(t, m.Step(t.Context(), 0, 0.18))
			kit.Equal(t, nextSteps(t, m, 1), []float64{c.next}, toTheNanosecond)
		})
	}
}

func TestRolesDecideWhichEndsOfABondAreMultiplied(t *testing.T) {
	// Each side sees k × (k-1) after step k. With one wire turned round, one sees
	// k × k and the other (k-1) × (k-1).
	plain := bondOf("even", "a.steps b.u", "b.steps a.u")
	turned := strings.NewReplacer(
		`simulator="a" name="steps"`, `simulator="a" name="steps" causality="input"`,
		`simulator="b" name="u"`, `simulator="b" name="u" causality="output"`,
	).Replace(plain)

	kit.Equal(t, nextSteps(t, openWithECCO(t, plain, 0, 1e-9), 3), []float64{0.1, 0.1, 0.1}, toTheNanosecond)
	kit.Equal(t, nextSteps(t, openWithECCO(t, turned, 0, 1e-9), 3), []float64{0.1, 0.1, 0.04}, toTheNanosecond)
}

func TestAfterNoErrorTheControllerWaitsForTwo(t *testing.T) {
	m := openWithECCO(t, bondOf("late", "a.steps b.u", "b.RealOut a.RealIn"), 0, 1e-9)
	advance(t, m, 2)

	set(t, m, "b.faultTime", cases.Real(1)) // which is also RealOut
	kit.Equal(t, nextSteps(t, m, 3), []float64{0.1, 0.1, 0.04}, toTheNanosecond)
}
