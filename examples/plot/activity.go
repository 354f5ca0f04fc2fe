package main

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg/draw"

	"github.com/simformats/simformats/examples/internal/cli"
	"github.com/simformats/simformats/examples/internal/drawing"
	"github.com/simformats/simformats/visimpl"
)

// A timeAxis is the time that is drawn. If the spikes are on a grid, each step of it
// is as wide as any other, and has its own time in the middle.
type timeAxis struct {
	start, end float64
	step       float64 // 0 without a grid
}

func newTimeAxis(s *visimpl.Summary, step float64) timeAxis {
	first, last := float64(s.Start), float64(s.End)
	t := timeAxis{start: first - step/2, end: last + step/2, step: step}

	// A stated end is kept even if no spike is near it.
	if from := selection.Span.Start; !math.IsInf(from, 0) {
		t.start = from
		if step > 0 {
			t.start = first - step*math.Floor((first-from)/step+1e-3) - step/2
		}
	}
	if until := selection.Span.End; !math.IsInf(until, 0) {
		t.end = until
		if step > 0 {
			t.end = last + step*math.Ceil((until-last)/step-1e-3) - step/2
		}
	}

	if t.end-t.start <= 1e-6*math.Abs(t.start) {
		t.start, t.end = drawing.Widen(t.start, t.start, 0)
	}
	return t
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

func (t timeAxis) gridWith(width float64) grid {
	cells := math.Ceil((t.end-t.start)/width - 1e-3)
	return grid{start: t.start, width: width, cells: int(max(1, min(cells, math.MaxInt32)))}
}

// addActivity adds a raster, and the rate below it. The step is that of the times' grid.
func (f *figure) addActivity(name string, a *visimpl.Activity, step float64, colors palette) error {
	summary := a.Summary()
	time := newTimeAxis(summary, step)
	bins, err := binsOf(time, a)
	if err != nil {
		return err
	}

	title := fmt.Sprintf("%s: %d spikes of %d neurons", name, summary.Spikes, summary.GIDs.Len())
	raster := f.AddPanel(title, "", "GID", 380)
	addRaster(raster, a, summary.GIDs, time, colors)

	perTime := fmt.Sprintf("spikes per %s", cmp.Or(a.TimeUnit, "unit of time"))
	rate := f.AddPanel("", drawing.WithUnit("time", a.TimeUnit)+fmt.Sprintf(", in bins of %.4g",
		bins.width), perTime, 170)
	addRates(rate, a, time, bins, colors)
	rate.KeyRoom = raster.KeyRoom
	return nil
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
	if steps < 100 && math.Abs(steps-math.Round(steps)) > 1e-6 {
		message := fmt.Sprintf("the times are multiples of %v, and -bin is not, so the rate will seem to swing",
			time.step)
		cli.Report(cli.Warning(a.File, "bin", message))
	}
	return bins, nil
}

func addRaster(p *drawing.Panel, a *visimpl.Activity, gids visimpl.GIDSet, time timeAxis, colors palette) {
	const mostCells = 300
	low, high := -0.5, 0.5
	if len(gids) > 0 {
		low += float64(gids[0].First)
		high += float64(gids[len(gids)-1].Last)
	}

	at := func(i int) (x, y float64) { return float64(a.Times[i]), float64(a.GIDs[i]) }
	spikes := cloud{gids: a.GIDs, at: at, colors: colors}
	colors.addKey(p, a.GIDs)

	if a.Len() <= mostMarks {
		p.Add(marks{cloud: spikes, rows: high - low})
	} else {
		neurons := math.Ceil((high - low) / mostCells)
		rows := grid{start: low, width: neurons, cells: int(math.Ceil((high - low) / neurons))}
		d := newDensity(spikes, time.gridOf(mostCells), rows)
		d.addScale(p, "spikes", fmt.Sprintf("%.3g %s × %.0f GIDs", d.x.width, a.TimeUnit, neurons))
		p.Add(d)
	}

	p.Y.Tick.Marker = drawing.Ticks{Whole: true}
	p.X.Min, p.X.Max = time.start, time.end
	p.Y.Min, p.Y.Max = low, high
}

// addRates stacks the rates of the groups, so that the top is the rate of all.
func addRates(p *drawing.Panel, a *visimpl.Activity, time timeAxis, bins grid, colors palette) {
	counts := make([][]float64, colors.groups())
	for group := range counts {
		counts[group] = make([]float64, bins.cells)
	}
	for spike := range a.All() {
		counts[colors.groupOf(spike.GID)][bins.cellOf(float64(spike.Time))]++
	}

	// Each layer is drawn from 0, and the lower ones over it.
	var layers []plot.Plotter
	stacked := make([]float64, bins.cells)
	for group, added := range counts {
		var outline plotter.XYs
		for i, n := range added {
			// The last bin may be cut short.
			start, end := bins.edge(i), min(bins.edge(i+1), time.end)
			stacked[i] += n / (end - start)
			outline = append(outline, plotter.XY{X: start, Y: stacked[i]}, plotter.XY{X: end, Y: stacked[i]})
		}
		if slices.Max(added) > 0 {
			layers = append(layers, &plotter.Line{
				XYs:       outline,
				FillColor: colors.color(group),
				LineStyle: draw.LineStyle{},
			})
		}
	}
	slices.Reverse(layers)
	p.Add(layers...)

	p.X.Min, p.X.Max = time.start, time.end
	p.Y.Min, p.Y.Max = 0, cmp.Or(1.05*slices.Max(stacked), 1)
}
