package circuit

import (
	"cmp"
	"math"
	"slices"

	"github.com/simformats/simformats"
	"github.com/simformats/simformats/internal/diag"
	"github.com/simformats/simformats/internal/textio"
	"github.com/simformats/simformats/visimpl"
)

// Rates returns the mean rate of each of the Groups, or else of the selected subset, or else
// of each of the run's subsets. Silent neurons count, and the time is the run's own, as far
// as it is selected. The warnings say what had to be assumed.
func (v *View) Rates() ([]visimpl.MeanRate, simformats.Diagnostics, error) {
	if v.Activity == nil {
		return nil, nil, diag.Errorf(diag.Start(v.Run.File), "wrong-kind", "the file has no spikes")
	}
	r := rater{View: v, at: diag.Start(v.Run.File), problems: diag.NewList(math.MaxInt)}

	span, err := r.span()
	if err != nil {
		return nil, nil, err
	}
	unit := v.Activity.TimeUnit
	if unit == "" && v.Run.Activity.Len() > 0 {
		r.problems.Warnf(r.at, "unit",
			"the file states no unit of time, so ms is assumed; state another with -unit")
	}
	seconds := (span.End - span.Start) * milliseconds[unit] / 1000

	// A simulator may record a spike at the very end.
	end := math.Nextafter32(float32(span.End), float32(math.Inf(1)))
	spikes := v.Activity.During(visimpl.Span{Start: span.Start, End: float64(end)})
	if strays := v.Activity.Len() - spikes.Len(); strays > 0 {
		r.problems.Warnf(r.at, "span",
			"the rates leave out %d of the spikes, for being outside the run's time, %v to %v",
			strays, span.Start, span.End)
	}

	rows := r.rows()
	r.checkNeurons(rows)
	rates, err := spikes.MeanRates(rows, seconds)
	return rates, r.problems.Sorted(), err
}

type rater struct {
	*View
	at       simformats.Position
	problems *diag.List
}

// span returns the selected part of the run's time.
func (r rater) span() (visimpl.Span, error) {
	window := r.Selection.Span()
	span := visimpl.Span{
		Start: max(window.Start, r.Run.Span.Start),
		End:   min(window.End, r.Run.Span.End),
	}

	// Without a config, an end that is not selected is that of all the run's spikes.
	isStated := r.Run.Span != visimpl.Span{}
	if !isStated {
		all := r.Run.Activity.Summary()
		span = window
		if math.IsInf(span.Start, 0) {
			span.Start = textio.Widen(all.Start)
		}
		if math.IsInf(span.End, 0) {
			span.End = textio.Widen(all.End)
		}
	}

	switch {
	case !(span.Start < span.End) && isStated:
		return span, diag.Errorf(r.at, "span",
			"the selected time is outside the run's, %v to %v", r.Run.Span.Start, r.Run.Span.End)
	case !(span.Start < span.End):
		return span, diag.Errorf(r.at, "span",
			"the spikes do not show how long the run was; state that with -from and -until")
	case !isStated && span != window:
		r.problems.Warnf(r.at, "span",
			"no config says how long the run was, so the rates are for %v to %v, by its spikes; "+
				"state another time with -from and -until", span.Start, span.End)
	}
	return span, nil
}

// checkNeurons warns if the neurons that are counted may not be those that the reader expects.
func (r rater) checkNeurons(rows []visimpl.Subset) {
	if !r.HasCircuit && r.Groups == nil {
		r.problems.Warnf(r.at, "silent",
			"without a circuit, neurons that never fire may be missing, and the rates too high")
	}
	hasInputs := func(row visimpl.Subset) bool { return len(row.GIDs.Intersection(r.Inputs)) > 0 }
	if slices.ContainsFunc(rows, hasInputs) {
		r.problems.Warnf(r.at, "silent",
			"virtual neurons (%d in all) count as silent, since a simulator does not record "+
				"its inputs; leave them out with -population", r.Inputs.Len())
	}
	if r.Run.Target == "" {
		return
	}

	target, isKnown := r.Run.targetGIDs()
	all := r.Run.Network.GIDSet()
	for _, p := range r.Run.Populations {
		all = all.Union(p.GIDs)
	}
	switch {
	case !isKnown:
		r.problems.Warnf(r.at, "unknown-subset",
			"only %q was simulated, which is no known set, so all neurons are counted",
			r.Run.Target)
	case len(all.Difference(target)) > 0:
		r.problems.Warnf(r.at, "silent",
			"only %q was simulated, so other neurons are counted only if they fire", r.Run.Target)
	}
}

// rows returns the subsets to give a rate for, each with its selected neurons.
func (r rater) rows() []visimpl.Subset {
	chosen := r.Selection.Subset
	rows := r.Groups
	if rows == nil {
		rows = r.Run.Subsets.Subsets
	}
	if len(rows) == 0 || chosen != "" && r.Selection.By == "" {
		return []visimpl.Subset{{Name: cmp.Or(chosen, "all"), GIDs: r.Neurons}}
	}

	rows = slices.Clone(rows)
	for i := range rows {
		rows[i].GIDs = rows[i].GIDs.Intersection(r.Neurons)
	}
	return slices.DeleteFunc(rows, func(row visimpl.Subset) bool {
		return chosen != "" && len(row.GIDs) == 0
	})
}
