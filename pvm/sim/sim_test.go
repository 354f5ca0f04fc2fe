package sim_test

import (
	"context"
	"errors"
	"math"
	"strings"
	"sync"
	"testing"

	kit "github.com/simformats/simformats/internal/testkit"
	"github.com/simformats/simformats/pvm"
	"github.com/simformats/simformats/pvm/sim"
)

const ramp = `
	| rate = 1  # per second
	| slope = 2 * rate
	| n = 2
	push = Constant value=slope * len(np.ones(n)) / 2
	extra = Constant value=0
	sum = Adder
	x = Integrator initial_value=rate
	out = Scope
	push -> sum
	extra -> sum[1]
	sum -> x
	x -> out
	run duration=1
`

func TestRunsShareAProgram(t *testing.T) {
	program := compile(t, ramp, nil)
	ends := make([]float64, 4)
	var group sync.WaitGroup
	for i := range ends {
		group.Go(func() {
			run, err := program.Run(t.Context(), &sim.RunOptions{Set: map[string]float64{"rate": float64(i)}})
			if err == nil {
				ends[i] = last(run.Scopes[0].Values[0])
			}
		})
	}
	group.Wait()
	near(t, ends, []float64{0, 3, 6, 9}, 1e-12)
}

func TestAnInstanceFollowsWhatIsSet(t *testing.T) {
	program := compile(t, ramp, &sim.Options{Inputs: []string{"extra"}})
	kit.Equal(t, program.Constants[0], sim.Constant{Name: "rate", Value: 1, Description: "per second"})
	in := program.NewInstance(10)
	kit.NoError(t, in.Advance(t.Context(), 11))
	kit.NoError(t, in.Set("rate", 3))
	kit.NoError(t, in.Set("extra", 100))
	kit.NoError(t, in.Advance(t.Context(), 12))
	near(t, []float64{kit.Must(in.Get("out[0]"))(t), kit.Must(in.Get("slope"))(t)}, []float64{109, 6}, 1e-12)

	kit.ErrorHas(t, in.Set("n", 3), "n cannot be set during the run")
	kit.ErrorHas(t, in.Set("out[0]", 3), "is an output")
	kit.ErrorHas(t, in.Set("rate", math.NaN()), "NaN")
	kit.ErrorHas(t, in.Advance(t.Context(), 11), "cannot go to 11")
}

func TestAStreamHasAllTheRows(t *testing.T) {
	program := compile(t, ramp, &sim.Options{Dt: 1e-5})
	whole := kit.Written(t, kit.Must(program.Run(t.Context(), nil))(t).WriteCSV)

	var streamed strings.Builder
	parts := 0
	kit.Must(program.Run(t.Context(), &sim.RunOptions{Stream: func(part *sim.Run) error {
		parts++
		return part.AppendCSV(&streamed)
	}}))(t)
	kit.True(t, parts > 2 && "time,out[0]\n"+streamed.String() == whole, "the same rows, in parts")

	broken := errors.New("the disk is full")
	_, err := program.Run(t.Context(), &sim.RunOptions{Stream: func(*sim.Run) error { return broken }})
	kit.ErrorIs(t, err, broken)
}

func TestAContextEndsARun(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	program := compile(t, ramp, &sim.Options{Duration: 1e6})
	run, err := program.Run(ctx, &sim.RunOptions{Progress: func(float64, float64) { cancel() }})
	kit.ErrorIs(t, err, context.Canceled)
	kit.Equal(t, last(run.Scopes[0].Times), run.EndTime)
}

// PathSim gives 0, since it counts the input from a port that nothing drives.
func TestAnOpenPortIsAnInputOfZero(t *testing.T) {
	model := pvm.New("Open")
	g := &model.Graph
	subsystem, ports := g.AddSubsystem("Inner", 2, 1)
	product := subsystem.Graph.Add("Multiplier", "Product")
	subsystem.Graph.Connect(ports, 0, product, 0)
	subsystem.Graph.Connect(ports, 1, product, 1)
	subsystem.Graph.Connect(product, 0, ports, 0)
	g.Connect(g.Add("Constant", "Three").Set("value", "3"), 0, subsystem, 0)
	g.Connect(subsystem, 0, g.Add("Scope", "Out"), 0)

	instance := kit.Must(sim.Compile(model, nil))(t).NewInstance(0)
	kit.Equal(t, kit.Must(instance.Get("out[0]"))(t), 0)
}

func TestAStepFollowsItsConstantsInMidRun(t *testing.T) {
	in := compile(t, `
		| height = 2
		| when = 5
		step = StepSource amplitude=height; tau=when
		area = Integrator
		out = Scope
		step -> area
		area -> out`, nil).NewInstance(0)

	for i, name := range []string{"when", "height", "height"} {
		kit.NoError(t, in.Advance(t.Context(), float64(i+1)))
		kit.NoError(t, in.Set(name, 0.5))
	}
	near(t, []float64{kit.Must(in.Get("out[0]"))(t)}, []float64{2.5}, 1e-12)
}

func TestWhatAnActionChangesIsFixedDuringTheRun(t *testing.T) {
	in := compile(t, `
		| count = 1
		| first = 2
		| def tick(t):
		|     global count
		|     count += 1
		|     scale.gain = count
		scale = Amplifier gain=first
		event e = Schedule func_act=tick`, nil).NewInstance(0)
	kit.NoError(t, in.Set("first", 3))
	kit.NoError(t, in.Advance(t.Context(), 1))
	kit.ErrorHas(t, in.Set("count", 9), "an action changes")
	kit.ErrorHas(t, in.Set("first", 9), "an action changes")
}

func TestAFloatStaysAFloatWhenItIsSet(t *testing.T) {
	in := compile(t, `
		| size = 2.0
		| x = np.full(int(size), size)
		| x[0] = 0.5
		first = Constant value=x[0]
		out = Scope
		first -> out`, nil).NewInstance(0)
	kit.NoError(t, in.Set("size", 3))
	kit.Equal(t, kit.Must(in.Get("out[0]"))(t), 0.5)
}

func TestAStartBeforeZeroIsRefused(t *testing.T) {
	kit.ErrorHas(t, compile(t, ramp, nil).NewInstance(-0.7).Advance(t.Context(), 1), "cannot start at -0.7")
}

func TestATimeThatHasPassedDoesNotHappenAgain(t *testing.T) {
	in := compile(t, `
		| unused = 1
		x = Integrator
		out = Scope
		x -> out
		event once = ScheduleList times_evt=[0.5]; func_act=lambda t: x.engine.set(x.engine.get() + 1)`, nil).NewInstance(0)
	kit.NoError(t, in.Advance(t.Context(), 1))
	kit.NoError(t, in.Set("unused", 2))
	kit.NoError(t, in.Advance(t.Context(), 2))
	kit.Equal(t, kit.Must(in.Get("out[0]"))(t), 1)
}
