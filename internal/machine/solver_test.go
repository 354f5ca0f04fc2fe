package machine_test

import (
	"encoding/json"
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/simformats/simformats/internal/sketch"
	"github.com/simformats/simformats/internal/tableau"
	kit "github.com/simformats/simformats/internal/testkit"
	"github.com/simformats/simformats/pvm/sim"
)

var systems = flag.Int("systems", 12, "how many random systems are compared with SciPy")

func last(values []float64) float64 { return values[len(values)-1] }

// endOf returns the last samples of the first Scope.
func endOf(t *testing.T, text string) (values []float64, run *sim.Run) {
	t.Helper()
	run = kit.Must(sketch.Compile(t, text, nil).Run(t.Context(), nil))(t)
	for _, port := range run.Scopes[0].Values {
		values = append(values, last(port))
	}
	return values, run
}

// rational has the solution 1 / (1 + t²).
const rational = `
	x = ODE func=lambda x, u, t: -2 * t * x * x; initial_value=1.0
	out = Scope
	x -> out
`

func TestEachSolverShowsItsOrder(t *testing.T) {
	orders := map[string]float64{
		"EUF": 1, "SSPRK22": 2, "SSPRK33": 3, "SSPRK34": 3, "RK4": 4, "RKF21": 2, "RKBS32": 3, "RKF45": 4,
		"RKCK54": 5, "RKDP54": 5, "RKV65": 6, "RKF78": 7, "RKDP87": 8, "ESDIRK43": 4,
	}
	kit.Equal(t, len(tableau.All), len(orders))

	for solver, order := range orders {
		errorAt := func(dt float64) float64 {
			got, _ := endOf(t, rational+fmt.Sprintf("run duration=2; adaptive=false; solver=%s; dt=%v", solver, dt))
			return math.Abs(got[0] - 0.2)
		}
		dt := 1.0 / 64
		if order > 5 {
			dt = 1.0 / 8
		}
		if shown := math.Log2(errorAt(dt) / errorAt(dt/2)); !(shown > order-0.3 && shown < order+1.3) {
			t.Errorf("%s shows the order %.2f, want %v", solver, shown, order)
		}
	}
}

func TestAdaptiveSolversFollowTheTolerance(t *testing.T) {
	for _, solver := range strings.Fields("RKF21 RKBS32 RKF45 RKCK54 RKDP54 RKV65 RKF78 RKDP87 ESDIRK43 GEAR52A") {
		settings := "run duration=2; atol=1e-14; solver=" + solver + "; rtol="
		_, loose := endOf(t, rational+settings+"1e-4")
		got, tight := endOf(t, rational+settings+"1e-9")
		kit.Close(t, got, []float64{0.2}, 1e-6)
		kit.True(t, loose.Steps < 100 && tight.Steps > loose.Steps, "more steps of "+solver+" for a tighter tolerance")
	}
}

// The values are those of Hairer and Wanner's test set, and of SciPy's Radau at rtol 1e-12.
func TestStiffProblems(t *testing.T) {
	got, run := endOf(t, `
		| def rates(x, u, t):
		|     slow, fast, fastest = 0.04 * x[0], 1e4 * x[1] * x[2], 3e7 * x[1] ** 2
		|     return [fast - slow, slow - fast - fastest, fastest]
		x = ODE func=rates; initial_value=np.array([1.0, 0, 0])
		out = Scope
		x -> out
		x[1] -> out[1]
		run duration=40; solver=ESDIRK43; rtol=1e-8; atol=1e-12`)
	kit.Close(t, []float64{got[0], got[1] * 1e5}, []float64{0.7158270687, 0.9185534765}, 1e-6)
	kit.True(t, run.Steps < 2000, "few steps for Robertson's problem")

	got, run = endOf(t, `
		x = ODE func=lambda x, u, t: [x[1], 1000 * (1 - x[0]**2) * x[1] - x[0]]; initial_value=np.array([2.0, 0])
		out = Scope
		x -> out
		run duration=2000; solver=GEAR52A; rtol=1e-8; atol=1e-10`)
	kit.Close(t, got, []float64{1.706167732}, 1e-5)
	kit.Equal(t, run.Solver, "ESDIRK43")
	kit.True(t, run.Steps < 20000, "few steps for Van der Pol's problem")
}

const solveSystems = `
import json, sys
import numpy as np
from scipy.integrate import solve_ivp
given = json.load(sys.stdin)
def solve(text):
    f = eval(text)
    answer = solve_ivp(lambda t, x: f(x, None, t), (0, 2), [1, 0, -1], "DOP853", given["times"], rtol=1e-12, atol=1e-13)
    return answer.y.T.ravel().tolist()
print(json.dumps([solve(text) for text in given["systems"]]))
`

func TestRandomSystemsOnSciPy(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	shapes := []string{"np.sin(x[%d] + t)", "np.tanh(x[%d] * x[0])", "x[%d]", "np.exp(-x[%d]**2)"}
	var functions []string
	for range *systems {
		var slopes []string
		for i := range 3 {
			term := func() string {
				shape := shapes[r.IntN(len(shapes))]
				return fmt.Sprintf("%.2f * "+shape, 4*r.Float64()-2, r.IntN(3))
			}
			slopes = append(slopes, fmt.Sprintf("%s + %s - x[%d]**3", term(), term(), i))
		}
		functions = append(functions, "lambda x, u, t: ["+strings.Join(slopes, ", ")+"]")
	}

	input := kit.Must(json.Marshal(map[string]any{"systems": functions, "times": sketch.ProbeTimes}))(t)
	var answers [][]float64
	kit.NoError(t, json.Unmarshal([]byte(kit.Python(t, "scipy", solveSystems, string(input))), &answers))

	solvers := strings.Fields("RKBS32 RKF45 RKCK54 RKDP54 RKV65 RKF78 RKDP87 ESDIRK43")
	for i, system := range functions {
		text := "block = ODE func=" + system + "; initial_value=np.array([1.0, 0, -1])" + `
			out = Scope
			block -> out
			block[1] -> out[1]
			block[2] -> out[2]
			run duration=2; rtol=1e-10; atol=1e-12; solver=` + solvers[i%len(solvers)]
		kit.Close(t, sketch.Probe(t, text), answers[i], 1e-7)
	}
}

func TestAStepAllocatesNothing(t *testing.T) {
	for _, solver := range []string{"RK4", "RKDP54", "ESDIRK43"} {
		instance := sketch.Compile(t, `
			wave = SquareWaveSource frequency=3
			sum = Adder
			half = Amplifier gain=0.5
			late = Delay tau=0.1
			lag = PT1
			count = Counter
			out = Scope
			wave -> sum
			sum -> half, late
			half -> sum[1]
			late -> lag
			lag -> count
			count -> out`, &sim.Options{Solver: solver}).NewInstance(0)
		advance := func() { kit.NoError(t, instance.Advance(t.Context(), instance.Time()+1)) }
		advance()
		kit.Equal(t, testing.AllocsPerRun(20, advance), 0)
	}
}

func TestTheBallBouncesWhenItShould(t *testing.T) {
	for _, solver := range []string{"RK4", "RKBS32", "RKDP87", "ESDIRK43"} {
		_, run := endOf(t, `
			| def bounce(t):
			|     v.engine.set(-0.5 * v.engine.get())
			g = Constant value=-2
			v = Integrator
			h = Integrator initial_value=1
			out = Scope
			g -> v
			v -> h
			h -> out
			event floor = ZeroCrossingDown func_evt=lambda t: h.engine.state[0]; func_act=bounce
			run duration=2.9; dt=0.3; solver=`+solver)
		kit.Close(t, run.Events[0].Times, []float64{1, 2, 2.5, 2.75, 2.875}, 1e-9)
		kit.True(t, slices.Min(run.Scopes[0].Values[0]) > -1e-9, "a ball above the floor")
	}
}

// A sine is above a threshold once in each period, however long the steps grow.
func TestNoPeakIsMissed(t *testing.T) {
	const text = `wave = SinusoidalSource phase=%g
		above = Comparator threshold=%g; span=[0, 1]
		area = Integrator
		wave -> above
		above -> area
		run duration=30; solver=RKDP54; rtol=1e-6; atol=1e-9`
	for _, threshold := range []float64{0.9, 0.95, 0.99} {
		for _, phase := range []float64{-0.9, -0.5, -0.2, 0.1} {
			program := sketch.Compile(t, fmt.Sprintf(text, phase, threshold), nil)
			run := kit.Must(program.Run(t.Context(), nil))(t)
			if got := len(run.Events[0].Times); got != 60 {
				t.Errorf("threshold %g, phase %g: %d crossings, want 60", threshold, phase, got)
			}
		}
	}
}

// The state 1 − exp(−t) reaches the threshold at −log(1 − threshold).
func TestStiffSolverPassesAJump(t *testing.T) {
	const text = `x = ODE func=lambda x, u, t: 1 - x
		above = Comparator threshold=%g; span=[0, 1]
		area = Integrator
		out = Scope
		x -> above
		above -> area
		area -> out
		run duration=5; solver=ESDIRK43; rtol=1e-6; atol=1e-8`
	for threshold := 0.005; threshold < 0.99; threshold += 0.005 {
		program := sketch.Compile(t, fmt.Sprintf(text, threshold), nil)
		run := kit.Must(program.Run(t.Context(), &sim.RunOptions{At: []float64{5}}))(t)
		kit.Close(t, run.Scopes[0].Values[0], []float64{5 + math.Log(1-threshold)}, 1e-3)
	}
}
