package sim_test

import (
	"io"
	"math"
	"strings"
	"testing"

	"github.com/simformats/simformats/internal/sketch"
	kit "github.com/simformats/simformats/internal/testkit"
	"github.com/simformats/simformats/pvm"
	"github.com/simformats/simformats/pvm/sim"
)

const twoRates = `
	now = Source func=lambda t: t
	fast = Scope
	slow = Scope sampling_period=1
	now -> fast, slow, slow[1]
	run duration=1; dt=0.5`

func TestCSVOfScopesWithTheirOwnTimes(t *testing.T) {
	run := sketch.Run(t, twoRates, nil)
	kit.Equal(t, kit.Written(t, run.WriteCSV), "time,fast[0],slow[0],slow[1]\n0,0,0,0\n0.5,0.5,,\n1,1,1,1\n")

	run.Scopes[0].Times[0] = math.NaN()
	kit.ErrorHas(t, run.WriteCSV(io.Discard), `"fast" must have a value for each of its times`)
	run.Scopes[0].Times = nil
	kit.ErrorHas(t, run.WriteCSV(io.Discard), `"fast" must have a value for each of its times`)
}

// Three times 0.1 is a little more than 0.3, and must not be lost for that.
func TestTheLastSampleIsAtTheEnd(t *testing.T) {
	const text = "out = Scope\nrun duration=0.3"
	atEnd := []float64{0.1 * 3 * (1 + 1e-14), 0.1, 0.1}
	kit.Equal(t, sketch.Run(t, text, &sim.RunOptions{At: atEnd}).Scopes[0].Times, []float64{0.1, 0.3})
	kit.Equal(t, sketch.Run(t, text, &sim.RunOptions{Every: 0.1}).Scopes[0].Times, []float64{0, 0.1, 0.2, 0.3})
}

func TestAStreamHasEachEventOnce(t *testing.T) {
	const text = "out = Scope\nevent tick = Schedule t_period=1e-3\nrun duration=50"
	events, steps := 0, 0
	sketch.Run(t, text, &sim.RunOptions{Stream: func(part *sim.Run) error {
		kit.True(t, part.Steps > steps && part.EndTime == last(part.Scopes[0].Times), "the state of the run")
		events += len(part.Events[0].Times)
		steps = part.Steps
		return nil
	}})
	kit.Equal(t, events, 50_001)
}

func TestABrokenStreamIsNotCalledAgain(t *testing.T) {
	calls := 0
	_, err := sketch.Compile(t, "out = Scope\nrun dt=1e-4", nil).Run(t.Context(), &sim.RunOptions{
		Stream: func(*sim.Run) error {
			calls++
			return io.ErrClosedPipe
		},
	})
	kit.ErrorIs(t, err, io.ErrClosedPipe)
	kit.Equal(t, calls, 1)
}

func TestEventsCountAsRecordedValues(t *testing.T) {
	opts := new(sim.Options)
	opts.Model.Limits.RecordedValues = 5
	kit.ErrorHas(t, sketch.Failure(t, "event tick = Schedule", opts), "at t = 4,", "Limits.RecordedValues")
	kit.ErrorHas(t, sketch.Failure(t, twoRates, opts), "at t = 0.5,", "Limits.RecordedValues")
}

// Without a Scope, only the limit on steps ends a run that is too long, and rejected steps count.
func TestRejectedStepsCountAgainstTheLimit(t *testing.T) {
	const text = "x = ODE func=lambda x, u, t: -1e3 * x; initial_value=1.0\nrun solver=RKBS32; duration=0.2"
	run := sketch.Run(t, text, nil)
	kit.True(t, run.Rejected > 1, "rejected steps")

	opts := new(sim.Options)
	opts.Model.Limits.Steps = run.Steps
	kit.ErrorHas(t, sketch.Failure(t, text, opts), "Limits.Steps")
}

// The level 10 × (1 − exp(−t / 5)) reaches 8 after 5 log 5.
func TestTheManualsEvent(t *testing.T) {
	examples := kit.CodeBlocks(t, "docs/sim.md", "json")
	tank, event := examples[0], examples[1]
	text := strings.Replace(tank, `"graph":`, `"events": [`+event+`], "graph":`, 1)

	program := kit.Must(sim.Compile(kit.Must(pvm.Read(strings.NewReader(text), nil))(t), nil))(t)
	run := kit.Must(program.Run(t.Context(), nil))(t)
	kit.Close(t, run.Events[0].Times, []float64{5 * math.Log(5), 10 * math.Log(5)}, 1e-8)
}
