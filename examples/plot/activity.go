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
	"github.com/simformats/simformats/visimpl/circuit"
)

// addActivity adds a raster, and the rate below it.
func (f *figure) addActivity(name string, view *circuit.View, colors palette) error {
	a := view.Activity
	time := newTimeAxis(view)
	bins, err := binsOf(time, a)
	if err != nil {
		return err
	}

	// Inputs are not recorded, and would only add empty rows and lower the rate.
	neurons := view.Neurons.Difference(view.Inputs)
	firing := a.Summary().GIDs
	title := fmt.Sprintf("%s: %s of %s",
		name, cli.Count(a.Len(), "spike"), cli.Count(firing.Len(), "neuron"))
	if silent := neurons.Difference(firing).Len(); silent > 0 {
		title += fmt.Sprintf(", and %d silent", silent)
	}

	// A file of subsets may have wide ranges to be safe, so only a circuit sets the axis.
	rows := firing
	if view.HasCircuit {
		rows = neurons
	}
	raster := f.AddPanel(title, "", "GID", 380)
	addRaster(raster, a, newGIDAxis(rows), time, colors)

	label, scale := "spikes per unit of time", 1.0
	if perSecond := unitsPerSecond[a.TimeUnit]; perSecond > 0 {
		label, scale = "Hz per neuron", perSecond/float64(max(neurons.Len(), 1))
	}
	timeLabel := drawing.WithUnit("time", a.TimeUnit) + fmt.Sprintf(", in bins of %.4g", bins.width)
	rate := f.AddPanel("", timeLabel, label, 170)
	addRates(rate, a, time, bins, scale, colors)
	rate.KeyRoom = raster.KeyRoom
	return nil
}

var unitsPerSecond = map[string]float64{"s": 1, "ms": 1e3, "µs": 1e6}

func addRaster(p *drawing.Panel, a *visimpl.Activity, gids gidAxis, time timeAxis, colors palette) {
	const mostCells = 300
	low, high := gids.ends()

	at := func(i int) (x, y float64) { return float64(a.Times[i]), gids.rowOf(a.GIDs[i]) }
	spikes := cloud{gids: a.GIDs, at: at, colors: colors}
	colors.addKey(p, a.GIDs)

	if a.Len() <= mostMarks {
		p.Add(marks{cloud: spikes, rows: high - low})
	} else {
		neurons := math.Ceil((high - low) / mostCells)
		rows := grid{start: low, width: neurons, cells: int(math.Ceil((high - low) / neurons))}
		columns := time.gridOf(mostCells)
		if columns.edge(columns.cells) < time.end-columns.width/1000 {
			columns.cells++ // a density has counts, so a short last cell makes no peak
		}
		d := newDensity(spikes, columns, rows)
		d.addScale(p, "spikes", fmt.Sprintf("%.3g %s × %.0f GIDs", d.x.width, a.TimeUnit, neurons))
		p.Add(d)
	}

	gids.addTo(p)
	p.X.Min, p.X.Max = time.shown.Start, time.shown.End
}

// addRates stacks the rates of the groups, so that the top is the rate of all.
// The scale turns spikes per unit of time into the unit of the axis.
func addRates(
	p *drawing.Panel, a *visimpl.Activity, time timeAxis, bins grid, scale float64, colors palette,
) {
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
			start, end := bins.edge(i), bins.edge(i+1)
			if i == bins.cells-1 {
				end = time.end
			}
			stacked[i] += scale * n / (end - start)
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

	p.X.Min, p.X.Max = time.shown.Start, time.shown.End
	p.Y.Min, p.Y.Max = 0, cmp.Or(1.05*slices.Max(stacked), 1)
}
