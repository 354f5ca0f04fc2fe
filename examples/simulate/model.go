package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/simformats/simformats/cases"
	"github.com/simformats/simformats/examples/internal/cli"
	"github.com/simformats/simformats/examples/internal/drawing"
	"github.com/simformats/simformats/pvm"
	"github.com/simformats/simformats/pvm/sim"
	"github.com/simformats/simformats/signals"
)

func simulateModel(ctx context.Context, in *cli.Input, input *signals.Table) error {
	program, err := compile(in, input)
	if err != nil {
		return err
	}
	cli.Report(program.Warnings)
	if len(program.Outputs) == 0 {
		cli.Report(cli.Warning(in.Name, "no-scope",
			"the model has no Scope with an input, so no signal is recorded"))
	}

	if *timeout > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, *timeout)
		defer cancel()
	}

	// CSV alone is written while the model runs, so that memory stays flat.
	if !*asJSON && (!writesFile() || cli.Extension(*output) == "csv") {
		stream := func(w io.Writer) error { return streamCSV(ctx, in.Name, program, w) }
		return guard.Write(cli.File{Name: *output, Format: cli.Signals, Write: stream})
	}

	run, err := runModel(ctx, in.Name, program, nil)
	if run == nil {
		return err
	}
	return finished{
		writeCSV: run.WriteCSV,
		results:  func() *cases.Results { return resultsOf(program.Name, run) },
		draw:     func(figure *drawing.Figure) { figure.AddRun(program.Name, run) },
		summary:  func() summary { return summaryOfModel(run) },
	}.write(err)
}

func compile(in *cli.Input, input *signals.Table) (*sim.Program, error) {
	model, err := pvm.Read(in.Reader, &pvm.Options{Name: in.Name})
	if err != nil {
		return nil, err
	}

	return sim.Compile(model, &sim.Options{
		Set:      settings,
		Solver:   *solver,
		Duration: *duration,
		Dt:       *step,
		DtMax:    *longestStep,
		Rtol:     *tolerance,
		Atol:     *absoluteTolerance,
		Seed:     seed,
		Input:    input,
		Model:    pvm.Options{Name: in.Name},
	})
}

func runModel(
	ctx context.Context,
	file string,
	program *sim.Program,
	stream func(*sim.Run) error,
) (*sim.Run, error) {
	opts := &sim.RunOptions{Every: *every, At: sampleTimes, Stream: stream}
	bar := cli.NewProgress("simulating", false)
	defer bar.Finish()
	if bar.IsShown() {
		const parts = 1000
		opts.Progress = func(time, duration float64) { bar.Set(int64(time/duration*parts), parts) }
	}

	run, err := program.Run(ctx, opts)
	if err == nil && run.Stopped {
		bar.Clear()
		message := fmt.Sprintf("the model asked to stop at t = %v", run.EndTime)
		cli.Report(cli.Warning(file, "stopped", message))
	}
	if errors.Is(err, context.DeadlineExceeded) {
		err = errors.New("the run took longer than -timeout allows")
	}
	return run, err
}

func streamCSV(ctx context.Context, file string, program *sim.Program, w io.Writer) error {
	write := (*sim.Run).WriteCSV
	_, err := runModel(ctx, file, program, func(part *sim.Run) error {
		defer func() { write = (*sim.Run).AppendCSV }()
		return write(part, w)
	})
	return err
}

// resultsOf makes the model a component, and each Scope a variable with an element for each port.
func resultsOf(model string, run *sim.Run) *cases.Results {
	results := &cases.Results{Case: cases.Base, TimeUnit: "second", TimeFactor: 1e9}
	for _, scope := range run.Scopes {
		results.Times = append(results.Times, scope.Times...)
		for port, values := range scope.Values {
			column := cases.Column{
				Component: cmp.Or(model, "model"),
				Variable:  scope.Name,
				Index:     port,
				Vector:    true,
				Times:     scope.Times,
			}
			for _, value := range values {
				column.Values = append(column.Values, cases.Real(value))
			}
			results.Columns = append(results.Columns, column)
		}
	}

	slices.Sort(results.Times)
	results.Times = slices.Compact(results.Times)
	slices.SortStableFunc(results.Columns, func(a, b cases.Column) int {
		return cmp.Compare(a.Variable, b.Variable)
	})
	return results
}

func summaryOfModel(run *sim.Run) summary {
	s := summary{
		Solver:  run.Solver,
		Steps:   run.Steps,
		EndTime: run.EndTime,
		Scopes:  map[string]scopeJSON{},
		Events:  map[string][]float64{},
		Spectra: map[string]spectrumJSON{},
	}
	for _, scope := range run.Scopes {
		rows := byRow(scope.Values, len(scope.Times))
		s.Scopes[scope.Name] = scopeJSON{
			Labels: orEmpty(scope.Labels),
			Time:   orEmpty(scope.Times),
			Values: rows,
		}
	}
	for _, event := range run.Events {
		s.Events[event.Name] = orEmpty(event.Times)
	}
	for _, spectrum := range run.Spectra {
		s.Spectra[spectrum.Name] = spectrumJSON{
			Labels:      orEmpty(spectrum.Labels),
			Frequencies: orEmpty(spectrum.Frequencies),
			Real:        byRow(spectrum.Real, len(spectrum.Frequencies)),
			Imag:        byRow(spectrum.Imag, len(spectrum.Frequencies)),
		}
	}
	return s
}

func byRow(columns [][]float64, count int) [][]any {
	rows := make([][]any, count)
	for i := range rows {
		rows[i] = make([]any, len(columns))
		for port, column := range columns {
			rows[i][port] = numberInJSON(column[i])
		}
	}
	return rows
}

// orEmpty keeps a list from being null in JSON.
func orEmpty[T any](list []T) []T {
	if list == nil {
		return []T{}
	}
	return list
}
