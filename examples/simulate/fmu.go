package main

import (
	"context"
	"errors"
	"fmt"
	"math"
	"os"

	"github.com/simformats/simformats"
	"github.com/simformats/simformats/cases"
	"github.com/simformats/simformats/cases/cosim"
	"github.com/simformats/simformats/examples/internal/cli"
	"github.com/simformats/simformats/examples/internal/drawing"
	"github.com/simformats/simformats/signals"
)

func simulateFMU(ctx context.Context, file string, input *signals.Table) error {
	experiment := &cosim.Experiment{
		Duration:  *duration,
		StepSize:  *step,
		Tolerance: *tolerance,
		Every:     *every,
		At:        sampleTimes,
		Start:     map[string]cases.Value{},
		Input:     input,
		Record:    recorded,
	}
	for name, text := range settings {
		experiment.Start[name] = cases.String(text)
	}

	bar := cli.NewProgress("simulating", false)
	run, err := cosim.Simulate(ctx, file, experiment, fmuOptions(bar))
	bar.Finish()
	if run == nil {
		return err
	}

	cli.Report(run.Warnings)
	if err != nil {
		err = explain(file, run, err)
	}
	if run.Times == nil && err != nil {
		return err
	}

	return finished{
		writeCSV: run.WriteCSV,
		results:  run.Results,
		draw: func(figure *drawing.Figure) {
			figure.AddCurves([]*cases.Results{run.Results()}, math.Inf(-1), math.Inf(1))
		},
		summary: func() summary { return summaryOfFMU(run) },
	}.write(err)
}

func fmuOptions(bar *cli.Progress) *cosim.Options {
	opts := &cosim.Options{Timeout: *timeout}
	if bar.IsShown() {
		const parts = 1000
		opts.Progress = func(done float64, _ int) { bar.Set(int64(done*parts), parts) }
	}
	if *verbose {
		opts.Log = func(_, line string) {
			bar.Clear()
			fmt.Fprintln(os.Stderr, cli.Safe(line))
		}
	}
	return opts
}

// explain prints the model's last words, and returns the failure with its file.
func explain(file string, run *cosim.Run, failure error) error {
	if !*verbose {
		for _, line := range run.Log {
			fmt.Fprintln(os.Stderr, "  |", cli.Safe(line))
		}
	}
	if _, hasPosition := errors.AsType[simformats.Diagnostics](failure); hasPosition {
		return failure
	}

	problems := cli.Warning(file, "run", failure.Error())
	problems[0].Severity = simformats.Error
	return problems
}

// summaryOfFMU has one scope, which is named after the model.
func summaryOfFMU(run *cosim.Run) summary {
	scope := scopeJSON{Labels: []string{}, Time: run.Times, Values: make([][]any, len(run.Times))}
	for _, signal := range run.Signals {
		scope.Labels = append(scope.Labels, signal.Name)
		scope.Units = append(scope.Units, signal.Unit)

		for i, value := range signal.Values {
			var cell any = value
			if f, isReal := value.(cases.Real); isReal {
				cell = numberInJSON(float64(f))
			}
			scope.Values[i] = append(scope.Values[i], cell)
		}
	}

	return summary{
		Steps:   run.Steps,
		EndTime: run.EndTime,
		Scopes:  map[string]scopeJSON{run.Model: scope},
		Events:  map[string][]float64{},
		Spectra: map[string]spectrumJSON{},
	}
}
