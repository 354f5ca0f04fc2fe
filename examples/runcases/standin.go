package main

// This file lets the ball of ball.go stand in for a study's FMUs. It also shows
// how to run a study on a simulator of your own.

import (
	"context"
	"iter"
	"slices"
	"strings"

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
	mayHaveCode := func(c cases.Component) bool {
		return c.Model == nil || !c.Model.DescriptionOnly
	}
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

// runOnBall gives each case new balls.
func runOnBall(
	ctx context.Context, study *cases.Study, opts *cosim.Options,
) iter.Seq[cosim.Outcome] {
	newSimulator := func(*cases.Plan) (cases.Simulator, error) { return newRoom(study.System) }
	return cosim.RunOn(ctx, study, ballName, newSimulator, opts)
}
