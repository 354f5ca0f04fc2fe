package main

// This file lets the ball of ball.go stand in for a study's FMUs. It also shows
// how to run a study on a simulator of your own.

import (
	"context"
	"io"
	"iter"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/simformats/simformats"
	"github.com/simformats/simformats/cases"
	"github.com/simformats/simformats/cases/cosim"
	"github.com/simformats/simformats/examples/internal/cli"
)

// ballName goes into results and reports, so that no one takes them for those of the FMUs.
const ballName = "built-in ball"

// chooseBall reports whether the study runs on the ball. If so, it gives the
// ball's description to the components that have none.
func chooseBall(study *cases.Study) bool {
	system := withBalls(study)
	if !*useBall {
		if !isOnlyDescribed(study.System) || !fitsBall(study, system) {
			return false
		}
		cli.Report(cli.Warning(study.File, "built-in-ball",
			"no FMU of the study holds code, so it runs on the built-in ball"))
	}

	study.System = system
	return true
}

// isOnlyDescribed reports whether each FMU is there, and holds no code. An FMU that is
// missing may be anything.
func isOnlyDescribed(system *cases.System) bool {
	mayHaveCode := func(c cases.Component) bool { return c.Model == nil || !c.Model.DescriptionOnly }
	return system != nil && len(system.Components) > 0 &&
		!slices.ContainsFunc(system.Components, mayHaveCode)
}

// withBalls returns the study's system, with a ball for whatever it does not describe.
func withBalls(study *cases.Study) *cases.System {
	var system cases.System
	if study.System != nil {
		system = *study.System
		system.Components = slices.Clone(system.Components)
	} else {
		for _, v := range study.Variables {
			for _, pattern := range v.Components {
				c := cases.Component{Name: strings.ReplaceAll(pattern, "*", "")}
				if !slices.Contains(system.Components, c) {
					system.Components = append(system.Components, c)
				}
			}
		}
	}

	for i := range system.Components {
		if c := &system.Components[i]; c.Model == nil {
			c.Model = ballModel()
		}
	}
	return &system
}

// fitsBall reports whether the ball has all the study's variables. Balls cannot
// be connected.
func fitsBall(study *cases.Study, system *cases.System) bool {
	for _, b := range study.Bindings(&cases.Options{System: system}) {
		isForeign := func(name string) bool { return !slices.Contains(names, name) }
		if !b.Bound || slices.ContainsFunc(b.Names, isForeign) {
			return false
		}
	}
	return len(system.Connections) == 0
}

// runOnBall is like [cosim.RunAll], but runs one case after another, in this process.
func runOnBall(ctx context.Context, study *cases.Study, opts *cosim.Options) iter.Seq[cosim.Outcome] {
	return func(yield func(cosim.Outcome) bool) {
		selected := study.Select(opts.Cases, opts.Descendants)
		for plan, err := range study.PlansOf(selected, nil) {
			outcome := cosim.Outcome{Case: selected[0], Plan: plan, Err: err}
			selected = selected[1:]
			if err == nil {
				outcome.Err = runCase(ctx, study, &outcome, opts)
			}
			if !yield(outcome) {
				return
			}
		}
	}
}

func runCase(ctx context.Context, study *cases.Study, outcome *cosim.Outcome, opts *cosim.Options) error {
	if opts.Timeout > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, opts.Timeout)
		defer cancel()
	}
	if err := os.MkdirAll(opts.Folder, 0o777); err != nil {
		return err
	}
	sim, err := newRoom(study.System)
	if err != nil {
		return err
	}

	header := outcome.Plan.Header(opts.Folder)
	header.Extra = []simformats.Member{{Name: "simulator", JSON: strconv.Quote(ballName)}}
	name := filepath.Join(opts.Folder, header.FileName())
	write := func(w io.Writer) error {
		report, err := outcome.Plan.Stream(ctx, sim, w, header, nil)
		if err != nil {
			return err
		}

		outcome.File = name
		outcome.Results = report.Final
		outcome.Samples = report.Samples
		outcome.Verdicts = report.Verdicts
		return nil
	}
	return guard.Write(cli.File{Name: name, Format: cli.Results, Write: write})
}
