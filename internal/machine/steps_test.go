package machine_test

import (
	"math"
	"testing"

	"github.com/simformats/simformats/internal/sketch"
	kit "github.com/simformats/simformats/internal/testkit"
	"github.com/simformats/simformats/pvm/sim"
)

// For x' = -x, Bogacki and Shampine's step and the estimate of its error are polynomials in h.
// PathSim's rule then gives the steps: the first is too long, and later ones reach dt_max.
func TestStepsFollowPathSimsRule(t *testing.T) {
	const rtol, atol, longest, end = 1e-4, 1e-5, 0.5, 9.0
	want, rejected := []float64{0}, 0
	for now, x, next := 0.0, 1.0, 0.45; now < end; {
		h := min(next, longest, end-now)
		after := x * (1 - h + h*h/2 - h*h*h/6)
		excess := x * h * h * h * (1 - h) / 48 / (atol + rtol*after)
		next = h * min(max(0.9/math.Cbrt(excess), 0.1), 10)
		if excess > 1 {
			rejected++
			continue
		}
		now, x = now+h, after
		want = append(want, now)
	}

	run := sketch.Run(t, `
		x = ODE initial_value=1.0
		out = Scope
		x -> out
		run duration=9; solver=RKBS32; dt=0.45; dt_max=0.5; rtol=1e-4; atol=1e-5`, nil)
	kit.Close(t, run.Scopes[0].Times, want, 1e-9)
	kit.Equal(t, []int{run.Steps, run.Rejected}, []int{len(want) - 1, rejected})
}

func TestStepsWithoutAnyError(t *testing.T) {
	const settings = "out = Scope\nrun duration=5; solver=RKDP54; dt=0.01"

	// They grow tenfold, and one that a schedule cuts short does not hold the next back.
	run := sketch.Run(t, "x = Integrator\nstep = StepSource tau=0.1101\n"+settings, nil)
	kit.Close(t, run.Scopes[0].Times, []float64{0, 0.01, 0.11, 0.1101, 1.1101, 5}, 1e-12)

	// Without a state they stay at dt, or at dt_max if that is less.
	kit.Equal(t, sketch.Run(t, settings, nil).Steps, 500)
	kit.Equal(t, sketch.Run(t, settings+"; dt_max=0.005", nil).Steps, 1000)
}

// Each answer follows from the closed form in its name, or from the message's own claim.
func TestModels(t *testing.T) { kit.Transcript(t, "testdata/models.txtar", sketch.Describe) }

// Three times 0.1 is not 0.3, and no sliver of a step must come of that.
func TestTimesThatDifferByRoundingAreOneInstant(t *testing.T) {
	const text = `
		| tenth = 0.1
		out = Scope
		event first = ScheduleList times_evt=[0.3]
		event second = ScheduleList times_evt=[3 * tenth]
		run duration=1; dt=1`

	late := math.Nextafter(0.3, 1)
	for _, times := range [][]float64{{0.3}, {late}, {0.3, late}, {math.Nextafter(late, 1)}} {
		run := sketch.Run(t, text, &sim.RunOptions{At: times})
		kit.Equal(t, run.Scopes[0].Times, times)
		kit.Equal(t, run.Steps, 2)
		kit.Equal(t, [][]float64{run.Events[0].Times, run.Events[1].Times}, [][]float64{times[:1], times[:1]})
	}
}

// A step that would leave a billionth of itself is stretched instead.
func TestNoSliverIsLeft(t *testing.T) {
	kit.Equal(t, sketch.Run(t, "run duration=8.000000001; dt=4", nil).Steps, 2)
	kit.Equal(t, sketch.Run(t, "run duration=8.0000001; dt=4", nil).Steps, 3)
}

// Counting up to a late start would take for ever.
func TestALateStartSkipsTheTicksBeforeIt(t *testing.T) {
	in := sketch.Compile(t, `
		clock = ClockSource T=0.125; tau=1e6
		out = Scope
		clock -> out`, nil).NewInstance(1e10 + 0.03)
	kit.Equal(t, kit.Must(in.Get("out[0]"))(t), 1)
	kit.NoError(t, in.Advance(t.Context(), 1e10+0.1))
	kit.Equal(t, kit.Must(in.Get("out[0]"))(t), 0)
}

// The model's own event at the start does happen, and the one before it does not.
func TestEventsAtALateStart(t *testing.T) {
	in := sketch.Compile(t, `
		x = Integrator
		out = Scope
		x -> out
		event before = ScheduleList times_evt=[0.2]; func_act=lambda t: x.engine.set(x.state + 10)
		event at = ScheduleList times_evt=[0.1, 0.3]; func_act=lambda t: x.engine.set(x.state + 1)`,
		nil).NewInstance(math.Nextafter(0.3, 1))
	kit.Equal(t, kit.Must(in.Get("out[0]"))(t), 1)
}

// Rounding puts the fourth time just past the end.
func TestAScheduleReachesItsEnd(t *testing.T) {
	run := sketch.Run(t, "event e = Schedule t_period=0.1; t_end=0.3", nil)
	kit.Equal(t, len(run.Events[0].Times), 4)
}
