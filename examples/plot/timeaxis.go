package main

import (
	"fmt"
	"math"

	"github.com/simformats/simformats/examples/internal/cli"
	"github.com/simformats/simformats/examples/internal/drawing"
	"github.com/simformats/simformats/visimpl"
	"github.com/simformats/simformats/visimpl/circuit"
)

// A timeAxis is the time that is drawn. If the spikes are on a grid, each step of it
// is as wide as any other, and has its own time in the middle.
type timeAxis struct {
	start, end float64
	step       float64 // 0 without a grid

	// shown is what the axis covers. It reaches the run's own ends, even between two steps.
	shown visimpl.Span
}

func newTimeAxis(view *circuit.View) timeAxis {
	step := view.Run.Activity.TimeStep()
	all := view.Run.Activity.Summary()
	first, last := float64(all.Start), float64(all.End)

	// The time is that of the run, and of any spike outside it, unless a flag states an end.
	wanted := visimpl.Span{Start: first, End: last}
	if run := view.Run.Span; run != (visimpl.Span{}) {
		wanted = run
		if all.Spikes > 0 {
			wanted = visimpl.Span{Start: min(run.Start, first), End: max(run.End, last)}
		}
	}
	stated := selection.Span()
	if view.Run.Span != (visimpl.Span{}) {
		stated = withoutEndsBeyond(stated, wanted)
	}
	hasUntil := !math.IsInf(stated.End, 0)
	if !math.IsInf(stated.Start, 0) {
		wanted.Start = stated.Start
	}
	if hasUntil {
		wanted.End = stated.End
	}

	t := timeAxis{start: wanted.Start, end: wanted.End, step: step}
	if step > 0 {
		t.start = first - step*math.Floor((first-wanted.Start)/step+1e-2) - step/2
		t.end = last + step*math.Floor((wanted.End-last)/step+1e-2) + step/2
		if hasUntil {
			t.end = last + step*math.Ceil((wanted.End-last)/step-1e-2) - step/2
		}
	}

	if t.end-t.start <= 1e-6*math.Abs(t.start) {
		t.start, t.end = drawing.Widen(t.start, t.start, 0)
	}
	t.shown = visimpl.Span{Start: min(t.start, wanted.Start), End: max(t.end, wanted.End)}
	return t
}

// withoutEndsBeyond opens those ends of a selection that lie outside the run. Time that was
// not simulated would be drawn as silence, and would lower the rate of the bin at the edge.
func withoutEndsBeyond(stated, run visimpl.Span) visimpl.Span {
	if stated.Start >= run.End || stated.End <= run.Start {
		return stated
	}

	if stated.Start < run.Start {
		stated.Start = math.Inf(-1)
	}
	if stated.End > run.End {
		stated.End = math.Inf(1)
	}
	return stated
}

// gridOf returns about so many cells, each a whole number of steps wide. Otherwise some
// would hold one step more than others, and a steady rate would seem to swing.
func (t timeAxis) gridOf(cells float64) grid {
	width := (t.end - t.start) / cells
	if t.step > 0 {
		width = t.step * math.Ceil(width/t.step-1e-3)
	}
	return t.gridWith(width)
}

// gridWith returns cells of a width. The last cell reaches the axis's end, and takes in a
// rest of less than half a cell, where one spike would make a peak.
func (t timeAxis) gridWith(width float64) grid {
	cells := math.Round((t.end - t.start) / width)
	return grid{start: t.start, width: width, cells: int(max(1, min(cells, math.MaxInt32)))}
}

func binsOf(time timeAxis, a *visimpl.Activity) (grid, error) {
	const fewest, most, mostStated = 10, 340, 100_000
	if *binWidth == 0 {
		return time.gridOf(math.Round(max(fewest, min(2*math.Sqrt(float64(a.Len())), most)))), nil
	}

	bins := time.gridWith(*binWidth)
	if bins.cells > mostStated {
		return bins, cli.UsageError(fmt.Sprintf("-bin %v makes more than %d bins",
			*binWidth, mostStated))
	}

	// From a hundred steps on, one more or less does not show.
	steps := *binWidth / time.step
	if steps < 100 && math.Abs(steps-math.Round(steps)) > 1e-4*steps {
		message := fmt.Sprintf("the times are multiples of %.6g, and -bin is not, "+
			"so the rate will seem to swing",
			time.step)
		cli.Report(cli.Warning(a.File, "bin", message))
	}
	return bins, nil
}
