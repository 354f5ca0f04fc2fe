package sim_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/simformats/simformats/internal/sketch"
	kit "github.com/simformats/simformats/internal/testkit"
	"github.com/simformats/simformats/pvm/sim"
)

// describeRun runs a sketch. A first line of "?" and JSON has the options.
func describeRun(t *testing.T, input string) string {
	var given struct {
		Compile sim.Options
		At      []float64
		Every   float64
		Set     map[string]float64
	}
	text := kit.Settings(t, input, &given)
	program, err := sim.Compile(sketch.Model(text), &given.Compile)
	if err != nil {
		return kit.Report(err)
	}

	var b strings.Builder
	for _, warning := range program.Warnings {
		fmt.Fprintf(&b, "warning: %s\n", warning.Message)
	}
	run, err := program.Run(t.Context(), &sim.RunOptions{At: given.At, Every: given.Every, Set: given.Set})
	if run != nil {
		for _, s := range run.Scopes {
			fmt.Fprintf(&b, "%s at %.6g: %.6g\n", s.Name, s.Times, s.Values)
		}
		for _, e := range run.Events {
			fmt.Fprintf(&b, "%s happens at %.6g\n", e.Name, e.Times[:min(len(e.Times), 6)])
		}
		if run.Stopped {
			fmt.Fprintf(&b, "stops at %.6g\n", run.EndTime)
		}
	}
	if err != nil {
		b.WriteString(kit.Report(err))
	}
	return b.String()
}

// Each answer in these files follows from a closed form, or from the message's own claim.
func TestRuns(t *testing.T)   { kit.Transcript(t, kit.Sample("sim/runs.txtar"), describeRun) }
func TestFaults(t *testing.T) { kit.Transcript(t, kit.Sample("sim/faults.txtar"), describeRun) }

func FuzzCompile(f *testing.F) {
	f.Add(kit.Text(f, "testdata/functions.py"), "lambda x, u, t: loops(x[0], t)")
	f.Add("k = [1, 2]\ndef f(x, u, t):\n  while x[0] > t: x = x / 2\n  return x * k[t > 1]", "f")

	f.Fuzz(func(t *testing.T, code, function string) {
		model := sketch.Model("block = ODE func=f; initial_value=1.0\nout = Scope\nblock -> out\nrun duration=2; dt=0.5")
		model.CodeContext.Code = code
		model.Graph.Nodes[0].Set("func", function)

		opts := new(sim.Options)
		opts.Model.Limits.Operations = 1e5
		opts.Model.Limits.Passes = 1e4
		opts.Model.Limits.Steps = 100
		program, err := sim.Compile(model, opts)
		if err == nil {
			_, err = program.Run(t.Context(), nil)
		}
		if err != nil {
			kit.Contains(t, err.Error(), "sketch.pvm")
		}
	})
}
