package sim_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"strings"
	"sync"
	"testing"

	"github.com/simformats/simformats/internal/diag"
	"github.com/simformats/simformats/internal/sketch"
	kit "github.com/simformats/simformats/internal/testkit"
	"github.com/simformats/simformats/pvm"
	"github.com/simformats/simformats/pvm/sim"
	"github.com/simformats/simformats/signals"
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
	program := sketch.Compile(t, ramp, nil)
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
	kit.Close(t, ends, []float64{0, 3, 6, 9}, 1e-12)
}

func TestAnInstanceFollowsWhatIsSet(t *testing.T) {
	program := sketch.Compile(t, ramp, &sim.Options{Inputs: []string{"extra"}})
	kit.Equal(t, program.Constants[0], sim.Constant{Name: "rate", Value: 1, Description: "per second"})
	in := program.NewInstance(10)
	kit.NoError(t, in.Advance(t.Context(), 11))
	kit.NoError(t, in.Set("rate", 3))
	kit.NoError(t, in.Set("extra", 100))
	kit.NoError(t, in.Advance(t.Context(), 12))
	kit.Close(t, []float64{kit.Must(in.Get("out[0]"))(t), kit.Must(in.Get("slope"))(t)}, []float64{109, 6}, 1e-12)

	kit.ErrorHas(t, in.Set("n", 3), "n cannot be set during the run")
	kit.ErrorHas(t, in.Set("out[0]", 3), "is an output")
	kit.ErrorHas(t, in.Set("rate", math.NaN()), "NaN")
	kit.ErrorHas(t, in.Advance(t.Context(), 11), "cannot go to 11")
}

func TestAStreamHasAllTheRows(t *testing.T) {
	program := sketch.Compile(t, ramp, &sim.Options{Dt: 1e-5})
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
	program := sketch.Compile(t, ramp, &sim.Options{Duration: 1e6})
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
	in := sketch.Compile(t, `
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
	kit.Close(t, []float64{kit.Must(in.Get("out[0]"))(t)}, []float64{2.5}, 1e-12)
}

func TestWhatAnActionChangesIsFixedDuringTheRun(t *testing.T) {
	in := sketch.Compile(t, `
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
	in := sketch.Compile(t, `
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
	kit.ErrorHas(t, sketch.Compile(t, ramp, nil).NewInstance(-0.7).Advance(t.Context(), 1), "cannot start at -0.7")
}

func TestATimeThatHasPassedDoesNotHappenAgain(t *testing.T) {
	in := sketch.Compile(t, `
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

func last(values []float64) float64 { return values[len(values)-1] }

func TestAProgramDescribesItself(t *testing.T) {
	opts := &sim.Options{Inputs: []string{"extra"}, Solver: "GEAR52A", Duration: 3, Dt: 0.5}
	p := sketch.Compile(t, ramp, opts)
	kit.Equal(t, []string{p.Name, p.Solver}, []string{"Sketch", "ESDIRK43"})
	kit.Equal(t, []float64{p.Duration, p.Dt}, []float64{3, 0.5})
	kit.Equal(t, [][]string{p.Inputs, p.Outputs}, [][]string{{"extra"}, {"out[0]"}})
	kit.True(t, p.Adaptive, "adaptive steps")

	// A solver that cannot adapt in PathSim does not here, though the one in its place could.
	kit.True(t, !sketch.Compile(t, ramp, &sim.Options{Solver: "BDF2"}).Adaptive, "fixed steps")
}

func TestFixedStepsWarnOfWhatTheyIgnore(t *testing.T) {
	for i, c := range []struct {
		opts sim.Options
		want []string
	}{
		{opts: sim.Options{Rtol: 1e-6}, want: []string{"warning solver"}},
		{opts: sim.Options{Atol: 1e-6}, want: []string{"warning solver"}},
		{opts: sim.Options{DtMax: 0.001}, want: []string{"warning solver"}},
		{opts: sim.Options{DtMax: 1}},
		{opts: sim.Options{Rtol: 1e-6, Solver: "RKDP54"}},
	} {
		t.Run(fmt.Sprint(i), func(t *testing.T) {
			kit.Equal(t, kit.Codes(sketch.Compile(t, ramp, &c.opts).Warnings), c.want)
		})
	}
}

func TestWhatCannotBeCompiledOrRun(t *testing.T) {
	ragged := &signals.Table{Names: []string{"extra"}, Times: []float64{0}}
	kit.ErrorHas(t, sketch.Failure(t, ramp, &sim.Options{Input: ragged}), "column")
	kit.ErrorHas(t, sketch.Failure(t, ramp, &sim.Options{Dt: -1}), "must be above 0, not -1")
	kit.ErrorHas(t, sketch.Failure(t, ramp, &sim.Options{Subsystem: "nowhere"}), "nowhere")
	kit.ErrorHas(t, sketch.Failure(t, ramp+"extra -> x", nil), "connection")
	kit.ErrorHas(t, sketch.Failure(t, "| k = 0\nlag = PT1 T=k", nil), `block "lag": T must not be 0`)
	kit.ErrorHas(t, kit.Failure(new(sim.Program).Run(t.Context(), nil)), "does not come from Compile")

	program := sketch.Compile(t, ramp, nil)
	for _, opts := range []sim.RunOptions{{Every: -1}, {Every: math.Inf(1)}, {At: []float64{-1}}} {
		run, err := program.Run(t.Context(), &opts)
		kit.Equal(t, kit.Codes(diag.From(err)), []string{"error timing"})
		kit.True(t, run == nil, "no run")
	}

	in := program.NewInstance(0)
	kit.ErrorHas(t, kit.Failure(in.Get("slop")), `did you mean "slope"`)
	kit.ErrorHas(t, in.Advance(t.Context(), math.Inf(1)), "cannot go to +Inf")
}

func TestAProgramKeepsNothingOfItsOptions(t *testing.T) {
	opts := &sim.Options{
		Set:   map[string]string{"rate": "5"},
		Input: &signals.Table{Names: []string{"extra"}, Times: []float64{0}, Columns: [][]float64{{100}}},
	}
	program := sketch.Compile(t, ramp, opts)
	opts.Set["rate"] = "0"
	opts.Input.Columns[0][0] = 0

	// The size makes it compile again. The end is 5 + 10 × 4 / 2 + 100.
	run := kit.Must(program.Run(t.Context(), &sim.RunOptions{Set: map[string]float64{"n": 4}}))(t)
	kit.Close(t, []float64{last(run.Scopes[0].Values[0])}, []float64{125}, 1e-12)
}

func TestAFailedInstanceStaysFailed(t *testing.T) {
	in := sketch.Compile(t, "| k = 1\nlag = PT1 T=k", nil).NewInstance(2)
	kit.Equal(t, in.Time(), 2)
	kit.NoError(t, in.Advance(t.Context(), 3))
	kit.Equal(t, in.Time(), 3)

	kit.NoError(t, in.Set("k", 0))
	const failure = "T must not be 0"
	kit.ErrorHas(t, in.Advance(t.Context(), 4), failure)
	kit.ErrorHas(t, in.Set("k", 1), failure)
	kit.ErrorHas(t, kit.Failure(in.Get("k")), failure)
}

func TestAnInstanceStopsWithItsModel(t *testing.T) {
	const text = "event e = Schedule t_start=1.5; func_act=lambda t: sim.stop()"
	in := sketch.Compile(t, text, nil).NewInstance(0)
	kit.ErrorIs(t, in.Advance(t.Context(), 2), sim.ErrStopped)
	kit.Equal(t, in.Time(), 1.5)
}

// Euler's method gives x' = x the factor 1 + dt in each step.
func TestTheStepAndASchedulesPeriodCanChangeInMidRun(t *testing.T) {
	in := sketch.Compile(t, `
		| step = 0.5
		| period = 10
		x = ODE func=lambda x, u, t: x; initial_value=1.0
		ticks = Integrator
		out = Scope
		x -> out
		ticks -> out[1]
		event e = Schedule t_period=period; func_act=lambda t: ticks.engine.set(ticks.state + 1)
		run solver=EUF; dt=step`, nil).NewInstance(0)
	kit.NoError(t, in.Advance(t.Context(), 1))
	kit.NoError(t, in.Set("step", 0.75))
	kit.NoError(t, in.Set("period", 0.875))
	kit.NoError(t, in.Advance(t.Context(), 2.5))

	got := []float64{kit.Must(in.Get("out[0]"))(t), kit.Must(in.Get("out[1]"))(t)}
	kit.Close(t, got, []float64{1.5 * 1.5 * 1.75 * 1.75, 2}, 1e-12)
}

// What a parameter makes cross happens with the next step, and what an input does too.
func TestSettingMakesARelaySwitch(t *testing.T) {
	in := sketch.Compile(t, `
		level = Constant value=0.5
		relay = Relay value_up=7
		out = Scope
		level -> relay
		relay -> out`, &sim.Options{Inputs: []string{"level"}}).NewInstance(0)
	kit.NoError(t, in.Advance(t.Context(), 1))
	kit.NoError(t, in.Set("level", 2))
	kit.NoError(t, in.Advance(t.Context(), 1.001))
	kit.Equal(t, kit.Must(in.Get("out[0]"))(t), 7)
}

func TestBlocksGoByTheirPaths(t *testing.T) {
	model := pvm.New("Paths")
	model.Graph.Add("Constant", "Twin")
	model.Graph.Add("Constant", "Twin")
	model.Graph.Connect(model.Graph.Add("Constant", "Hot tap"), 0, model.Graph.Add("Scope", "My chart"), 0)

	program := kit.Must(sim.Compile(model, &sim.Options{Inputs: []string{"Hot tap"}}))(t)
	kit.Equal(t, program.Inputs, []string{"hot_tap"})
	run := kit.Must(program.Run(t.Context(), nil))(t)
	kit.Equal(t, run.Scope("My chart").Name, "my_chart")
	kit.True(t, run.Scope("other") == nil, "no scope")

	_, err := sim.Compile(model, &sim.Options{Inputs: []string{"Twin"}})
	kit.ErrorHas(t, err, `several blocks are named "Twin"`)
}

func TestASubsystemAloneHasItsOwnNameAndPorts(t *testing.T) {
	model := pvm.New("Whole")
	model.Metadata.Description = "of the whole"
	subsystem, ports := model.Graph.AddSubsystem("Part", 2, 1)
	subsystem.Inputs[0].Name = "set point"
	subsystem.Graph.Connect(ports, 1, ports, 0)
	model.Graph.Add("Scope", "Outside")
	kit.NoError(t, model.AddEvent("", "pathsim.events.Schedule", "Tick", nil))

	// A table drives one port, and the other stays an input.
	table := &signals.Table{Names: []string{"in_1"}, Times: []float64{0}, Columns: [][]float64{{7}}}
	program := kit.Must(sim.Compile(model, &sim.Options{Subsystem: "Part", Input: table}))(t)
	kit.Equal(t, program.Name, "Part")
	kit.Equal(t, [][]string{program.Inputs, program.Outputs}, [][]string{{"set_point"}, {"out_0"}})
	kit.Equal(t, kit.Codes(program.Warnings), []string{"warning left-out"})

	run := kit.Must(program.Run(t.Context(), nil))(t)
	kit.Equal(t, last(run.Scopes[0].Values[0]), 7)
	kit.Equal(t, len(run.Events), 0)
	kit.Equal(t, model.Metadata.Name, "Whole")
}
