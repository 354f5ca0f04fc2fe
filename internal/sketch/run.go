package sketch

import (
	"fmt"
	"strings"
	"testing"

	kit "github.com/simformats/simformats/internal/testkit"
	"github.com/simformats/simformats/pvm/sim"
)

// Context returns Python as the lines of a sketch's code context.
func Context(code string) string { return "| " + strings.ReplaceAll(code, "\n", "\n| ") + "\n" }

// Compile fails the test unless the sketch compiles.
func Compile(t testing.TB, text string, opts *sim.Options) *sim.Program {
	t.Helper()
	return kit.Must(sim.Compile(Model(text), opts))(t)
}

// Run fails the test unless the sketch runs to its end.
func Run(t testing.TB, text string, opts *sim.RunOptions) *sim.Run {
	t.Helper()
	return kit.Must(Compile(t, text, nil).Run(t.Context(), opts))(t)
}

// Failure returns the error of compiling a sketch, or else that of running it.
func Failure(t testing.TB, text string, opts *sim.Options) error {
	program, err := sim.Compile(Model(text), opts)
	if err != nil {
		return err
	}
	return kit.Failure(program.Run(t.Context(), nil))
}

// ProbeTimes lie between the times of the events.
var ProbeTimes = []float64{0.2137, 0.5821, 0.9413, 1.3279, 1.6931, 1.9517}

// Probe returns all that the Scope out has at each of the probe times, time by time.
func Probe(t testing.TB, text string) (values []float64) {
	t.Helper()
	run := Run(t, text, &sim.RunOptions{At: ProbeTimes})
	for row := range ProbeTimes {
		for _, port := range run.Scope("out").Values {
			values = append(values, port[row])
		}
	}
	return values
}

// Record returns the wires from so many outputs of the block "block" to the Scope out.
func Record(outputs int) (wires string) {
	for port := range outputs {
		wires += fmt.Sprintf("block[%d] -> out[%[1]d]\n", port)
	}
	return wires
}

// Describe runs a sketch for a transcript. A first line of "?" and JSON has the options.
func Describe(t *testing.T, input string) string {
	var given struct {
		Compile sim.Options
		At      []float64
		Every   float64
		Set     map[string]float64
	}
	text := kit.Settings(t, input, &given)
	program, err := sim.Compile(Model(text), &given.Compile)
	if err != nil {
		return kit.Report(err)
	}

	var b strings.Builder
	for _, warning := range program.Warnings {
		fmt.Fprintf(&b, "warning: %s\n", warning.Message)
	}

	opts := &sim.RunOptions{At: given.At, Every: given.Every, Set: given.Set}
	run, err := program.Run(t.Context(), opts)
	if run != nil {
		describeRun(&b, run)
	}
	return b.String() + kit.Report(err)
}

func describeRun(b *strings.Builder, run *sim.Run) {
	for _, s := range run.Scopes {
		fmt.Fprintf(b, "%s at %.6g: %.6g\n", s.Name, s.Times, s.Values)
	}
	for _, e := range run.Events {
		fmt.Fprintf(b, "%s happens at %.6g\n", e.Name, e.Times[:min(len(e.Times), 6)])
	}
	if run.Stopped {
		fmt.Fprintf(b, "stops at %.6g\n", run.EndTime)
	}
}
