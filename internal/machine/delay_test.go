package machine_test

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/simformats/simformats/internal/sketch"
	kit "github.com/simformats/simformats/internal/testkit"
	"github.com/simformats/simformats/pvm/sim"
)

// A wave above its middle gives pulses of 1, whose rising edges come out of the delay late.
func TestADelayPassesJumpsOnAsTheyAre(t *testing.T) {
	const text = `wave = SinusoidalSource frequency=%v; phase=-1
		pulses = %s
		late = Delay tau=%v
		edges = CounterUp threshold=0.5
		out = Scope
		wave -> pulses
		pulses -> late
		late -> edges, out
		run duration=10; solver=%s`

	for _, pulses := range []string{"Comparator span=[0, 1]", "Function func=lambda u: 1.0 * (u > 0)"} {
		for _, solver := range []string{"RKDP54", "RKBS32", "ESDIRK43"} {
			for _, c := range [][2]float64{{1, 1}, {2, 1}, {0.52, 0.3}, {1.3, 0.94}, {0.25, 0.1}} {
				frequency, tau := c[0], c[1]
				var want []float64
				for edge := tau + 1/(2*math.Pi*frequency); edge < 10; edge += 1 / frequency {
					want = append(want, edge)
				}

				run := sketch.Run(t, fmt.Sprintf(text, frequency, pulses, tau, solver), nil)
				kit.Close(t, run.Events[len(run.Events)-1].Times, want, 1e-4)
				values := run.Scopes[0].Values[0]
				kit.Close(t, []float64{slices.Min(values), slices.Max(values)}, []float64{0, 1}, 1e-12)
			}
		}
	}
}

// Whatever the size of a signal, its steps come out sharp: a third of the way up at 1, and all at 2.
func TestADelayKeepsTheStepsOfALargeSignal(t *testing.T) {
	for _, size := range []float64{1e-12, 1, 1e12} {
		run := sketch.Run(t, fmt.Sprintf(`
			step = StepSource amplitude=[%v, %v]; tau=[1, 2]
			late = Delay tau=0.25
			out = Scope
			step -> late
			late -> out
			run duration=3; dt=1`, size, 3*size), &sim.RunOptions{At: []float64{1.3, 2.2, 2.3}})
		kit.Equal(t, run.Scopes[0].Values[0], []float64{size, size, 3 * size})
	}
}

// The history of a long run does not grow, as the delay forgets what has come out of it.
func TestALongRunThroughADelayAllocatesNothing(t *testing.T) {
	in := sketch.Compile(t, "wave = SinusoidalSource\nlate = Delay tau=0.1\nwave -> late", nil).NewInstance(0)
	advance := func() { kit.NoError(t, in.Advance(t.Context(), in.Time()+500)) }
	kit.Equal(t, testing.AllocsPerRun(1, advance), 0)
}

func TestADelayThatStartsLateHasNoPast(t *testing.T) {
	in := sketch.Compile(t, `
		now = Source func=lambda t: t
		late = Delay tau=1
		out = Scope
		now -> late
		late -> out`, nil).NewInstance(5)

	var got []float64
	for _, time := range []float64{5.5, 6.5} {
		kit.NoError(t, in.Advance(t.Context(), time))
		got = append(got, kit.Must(in.Get("out[0]"))(t))
	}
	kit.Close(t, got, []float64{0, 5.5}, 1e-12)
}

// The history must be good between its points too, where nothing else asks for short steps.
func TestADelayKeepsToTheTolerance(t *testing.T) {
	for _, rtol := range []float64{1e-3, 1e-6, 1e-9} {
		run := sketch.Run(t, fmt.Sprintf(`
			wave = Source func=lambda t: 1000 * np.sin(t)
			late = Delay tau=2.5
			out = Scope
			wave -> late
			late -> out
			run duration=20; dt=0.1; solver=RKDP54; atol=1e-12; rtol=%v`, rtol), nil)

		worst := 0.0
		for i, time := range run.Scopes[0].Times {
			worst = max(worst, math.Abs(run.Scopes[0].Values[0][i]/1000-math.Sin(max(time-2.5, 0))))
		}
		kit.True(t, worst < 3*rtol, fmt.Sprint("an error near ", rtol, ", not ", worst))
	}
}
