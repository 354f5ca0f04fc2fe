package drawn_test

import (
	"bytes"
	"encoding/gob"
	"fmt"
	"testing"

	"github.com/simformats/simformats"
	"github.com/simformats/simformats/internal/drawn"
	"github.com/simformats/simformats/internal/fmi"
	"github.com/simformats/simformats/internal/sketch"
	kit "github.com/simformats/simformats/internal/testkit"
)

// The state starts at start, and rises by what the source tap gives.
const filling = `
	| start = 1  # litres
	| twice = 2 * start
	tap = Source func=lambda t: 3
	x = Integrator initial_value=start
	out = Scope
	tap -> x
	x -> out
	event full = ZeroCrossingUp func_evt=lambda t: x.state[0] - 50; func_act=lambda t: sim.stop()
	run duration=2; dt=0.5`

// These are the references of its variables.
const refStart, refTwice, refOut, refTap, refTime = 0, 1, 2, 3, 4

func load(t *testing.T, text string) *drawn.Model {
	m, _, err := drawn.Load(kit.Written(t, sketch.Model(text).Write), "filling.pvm", simformats.Limits{})
	kit.NoError(t, err)
	return m
}

func TestDescription(t *testing.T) {
	d := load(t, filling).Description
	var got []string
	for _, v := range d.Variables {
		kit.True(t, v.HasReference && v.HasStart == (v.Start != ""), "a whole variable "+v.Name)
		got = append(got, fmt.Sprint(v.Reference, " ", v.Element, " ", v.Name, " ", v.Causality, " ", v.Start))
	}
	kit.Equal(t, got, []string{
		"0 Real start parameter 1", "1 Real twice calculatedParameter ", "2 Real out[0] output ",
		"3 Real tap input ", "4 Real time independent ",
	})
	kit.Equal(t, d.Experiment, fmi.Experiment{StopTime: "2", StepSize: "0.5"})

	// A constant may have the name of the time.
	kit.Equal(t, len(load(t, "| time = 1").Description.Variables), 1)
}

func TestTheStartFollowsWhatIsSetBeforeIt(t *testing.T) {
	in := load(t, filling).NewInstance()
	get := func(reference uint32) float64 { return kit.Must(in.Get(reference))(t) }
	kit.Equal(t, get(refOut), 1)
	for _, value := range []float64{0, 5} {
		kit.NoError(t, in.Set(refStart, value))
		kit.Equal(t, get(refOut), value)
	}

	in.EnterInitialization(10)
	kit.Equal(t, get(refTime), 10)
	kit.ErrorHas(t, kit.Failure(in.Get(refTap)), "wire it to a Scope")
	kit.ErrorHas(t, in.Set(refTwice, 1), "the model calculates it")

	in.Drive([]string{"tap"})
	in.Drive([]string{"other", "tap"})
	kit.Equal(t, get(refTap), 0)
	kit.NoError(t, in.ExitInitialization())

	// From now on the state keeps its value. It is 50 after 4.5 s.
	kit.NoError(t, in.Set(refStart, 0))
	kit.NoError(t, in.Set(refTap, 10))
	kit.True(t, kit.Must(in.Advance(t.Context(), 20))(t), "a stop")
	kit.Equal(t, in.Time(), 14.5, kit.Near)
}

// A child process gets the model through gob, without its compiled programs.
func TestAModelRunsAfterGob(t *testing.T) {
	var sent bytes.Buffer
	kit.NoError(t, gob.NewEncoder(&sent).Encode(load(t, filling)))
	received := new(drawn.Model)
	kit.NoError(t, gob.NewDecoder(&sent).Decode(received))

	in := received.NewInstance()
	kit.NoError(t, in.ExitInitialization())
	kit.Must(in.Advance(t.Context(), 2))(t)
	kit.Equal(t, kit.Must(in.Get(refOut))(t), 7)
}
