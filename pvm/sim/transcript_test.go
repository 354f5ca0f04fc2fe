package sim_test

import (
	"testing"

	"github.com/simformats/simformats/internal/sketch"
	kit "github.com/simformats/simformats/internal/testkit"
	"github.com/simformats/simformats/pvm/sim"
)

// Each answer in these files follows from a closed form, or from the message's own claim.
func TestRuns(t *testing.T)   { kit.Transcript(t, kit.Sample("sim/runs.txtar"), sketch.Describe) }
func TestFaults(t *testing.T) { kit.Transcript(t, kit.Sample("sim/faults.txtar"), sketch.Describe) }

func FuzzCompile(f *testing.F) {
	f.Add(kit.Text(f, "../../internal/lower/testdata/functions.py"), "lambda x, u, t: loops(x[0], t)")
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
