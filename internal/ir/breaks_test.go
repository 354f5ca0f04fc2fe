package ir_test

import (
	"testing"

	"github.com/simformats/simformats/internal/sketch"
	kit "github.com/simformats/simformats/internal/testkit"
	"github.com/simformats/simformats/pvm/sim"
)

// Each function is made of straight pieces. So if the steps end where it jumps or bends, its
// integral from 0 to 4 is exact, however long they are and however loose the tolerance.
func TestStepsEndAtBreaks(t *testing.T) {
	for function, area := range map[string]float64{
		"t > 1.3":                                    2.7,
		"1.3 <= t":                                   2.7,
		"t * 2 + 1 < 4.2":                            1.6,
		"3 - t > t / 2":                              2,
		"-t < -3.1 + 0 * t":                          0.9,
		"t + t > 3":                                  2.5,
		"math.floor(t * 0.8)":                        4.5,
		"math.ceil(2.5 - t)":                         4,
		"int(t + 0.4)":                               7.6,
		"round(t * 1000) == 1230":                    0.001,
		"round(t, 3) == 1.23":                        0.001,
		"np.round(3 - t)":                            4,
		"math.copysign(1, t - 1.3)":                  1.4,
		"t % 1.5":                                    2.75,
		"math.fmod(t, 1.5) < 0.1":                    0.3,
		"t // 1.5":                                   3.5,
		"t // 1.5 < t - 1.8":                         0.4,
		"(t == 1) + (not t) < t - 3.9":               0.1,
		"abs(t - 1.5)":                               4.25,
		"abs(t - 1.5) < 0.1":                         0.2,
		"np.minimum(t, 1.5)":                         4.875,
		"np.maximum(t, 3 - t) < 1.6":                 0.2,
		"(t if t < 2 else 4 - t) > 1.9":              0.2,
		"np.interp(t, [1, 1.1, 1.2], [0, 1, 0])":     0.1,
		"np.interp(4 - t, [1, 1.1, 1.2], [0, 1, 0])": 0.1,
	} {
		t.Run(function, func(t *testing.T) {
			kit.Close(t, areaOf(t, function, "solver=RKBS32; dt=4; atol=1e3"), []float64{area}, 1e-9)
		})
	}
}

// A fixed step goes over a kink, and still finds the jump behind it.
func TestFixedStepsEndAtJumps(t *testing.T) {
	kit.Close(t, areaOf(t, "abs(t - 1.5) < 0.1", "solver=RK4; dt=4"), []float64{0.2}, 1e-9)
}

// These are not straight, so their crossings are searched for.
func TestCurvedComparisons(t *testing.T) {
	for function, area := range map[string]float64{
		"t * t > 2.25":       2.5,
		"3 / (t + 1) <= 1.2": 2.5,
		"5 % (t + 3) > 1.5":  2.5,
		"2 ** t > 2 ** 1.5":  2.5,
	} {
		t.Run(function, func(t *testing.T) {
			got := areaOf(t, function, "solver=RKBS32; dt=0.3; atol=1e3")
			kit.Close(t, got, []float64{area}, 1e-9)
		})
	}
}

func areaOf(t *testing.T, function, settings string) []float64 {
	run := sketch.Run(t, "| import math\nsignal = Source func=lambda t: "+function+`
		area = Integrator
		out = Scope
		signal -> area
		area -> out
		run duration=4; `+settings, &sim.RunOptions{At: []float64{4}})
	return run.Scopes[0].Values[0]
}

func TestALoopOnTheTimeGetsAWarning(t *testing.T) {
	const text = `
		| def dose(t):
		|     k = 0
		|     while [3600, 3660, np.inf][k] <= t:
		|         k += 1
		|     return [0, 1, 0][k]
		signal = Source func=dose
		area = Integrator
		out = Scope
		signal -> area
		area -> out
		run duration=7200; dt=1; solver=`

	warnings := sketch.Compile(t, text+"RKDP54", nil).Warnings
	kit.Equal(t, kit.Codes(warnings), []string{"warning solver"})
	kit.Contains(t, warnings[0].Message, `block "signal": its loop depends on the time`)
	kit.Equal(t, len(sketch.Compile(t, text+"RK4", nil).Warnings), 0)

	// The warning's advice gives the right answer.
	program := sketch.Compile(t, text+"RKDP54; dt_max=30; rtol=1e-8", nil)
	kit.Equal(t, len(program.Warnings), 0)
	run := kit.Must(program.Run(t.Context(), &sim.RunOptions{At: []float64{7200}}))(t)
	kit.Close(t, run.Scopes[0].Values[0], []float64{60}, 1e-4)
}
