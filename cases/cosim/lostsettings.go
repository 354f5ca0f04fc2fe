package cosim

// This file warns of the settings of a case that never reach a model.

import (
	"cmp"
	"math"
	"slices"

	"github.com/simformats/simformats"
	"github.com/simformats/simformats/cases"
	"github.com/simformats/simformats/internal/diag"
	"github.com/simformats/simformats/internal/ticks"
)

// warnOfLostPulses finds a setting that the next one replaces before the model takes a step.
func warnOfLostPulses(system *cases.System, plan *cases.Plan) simformats.Diagnostics {
	isTimed := func(set cases.Set) bool { return set.Time != plan.StartTime }
	if !slices.ContainsFunc(plan.Sets, isTimed) {
		return nil
	}
	sets := slices.SortedFunc(slices.Values(plan.Sets), func(a, b cases.Set) int {
		return cmp.Or(cmp.Compare(a.Variable, b.Variable), cmp.Compare(a.Index, b.Index),
			cmp.Compare(a.Time, b.Time))
	})

	var warnings simformats.Diagnostics
	warned := ""
	for i, later := range sets[1:] {
		set := sets[i]
		if set.Variable != later.Variable || set.Index != later.Index || set.Value == later.Value ||
			set.Variable == warned {
			continue
		}

		ownStep := slowestStep(system, plan, set.Variable)
		arrival := func(time float64) float64 {
			seconds := nextMultiple(plan.Seconds(time-plan.StartTime), plan.Seconds(plan.StepSize))
			return nextMultiple(seconds, ownStep)
		}
		if arrival(set.Time) == arrival(later.Time) {
			warned = set.Variable
			warnings = append(warnings, diag.New(simformats.Warning, set.Origin.Pos, "step-size",
				"in the case %q, the value of %q at %v never reaches the model, "+
					"since the one at %v comes before its next step; make the steps shorter",
				plan.Case, set.Variable, set.Time, later.Time))
		}
	}
	return warnings
}

// nextMultiple allows for rounding, and leaves the time as it is for a step of 0.
func nextMultiple(time, step float64) float64 {
	if !(step > 0) {
		return time
	}
	return math.Ceil(time/step-1e-9) * step
}

// slowestStep returns the longest step of its own that a component of an alias has, or 0.
func slowestStep(system *cases.System, plan *cases.Plan, alias string) float64 {
	base, _ := baseStepOf(system) // the master reports a bad step
	slowest := 0.0
	for _, b := range plan.Variables {
		for _, c := range system.Components {
			period := periodOf(system, c)
			if b.Alias == alias && period > 1 && slices.Contains(b.Components, c.Name) {
				slowest = max(slowest, float64(period)*ticks.Seconds(base))
			}
		}
	}
	return slowest
}

// warnOfLostStarts finds a start value that a connection replaces, as it does in libcosim.
func warnOfLostStarts(wires []cases.Wire, plan *cases.Plan) simformats.Diagnostics {
	var warnings simformats.Diagnostics
	for _, set := range plan.Sets {
		isOfSet := func(b cases.Binding) bool { return b.Alias == set.Variable }
		i := slices.IndexFunc(plan.Variables, isOfSet)
		if i < 0 || set.Time != plan.StartTime || set.Index >= len(plan.Variables[i].Names) {
			continue
		}

		b := &plan.Variables[i]
		feedsIt := func(w cases.Wire) bool {
			return w.To.Name == b.Names[set.Index] && slices.Contains(b.Components, w.To.Owner)
		}
		if slices.ContainsFunc(wires, feedsIt) {
			warning := diag.New(simformats.Warning, set.Origin.Pos, "connected-start",
				"in the case %q, a connection replaces the start value of %q at once; "+
					"only a later setting takes the input over", plan.Case, set.Variable)
			warnings = append(warnings, warning)
		}
	}
	return warnings
}
