package main

import (
	"fmt"
	"math"
	"path/filepath"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"

	"github.com/simformats/simformats/visimpl"
)

func (f *figure) addActivity(a *visimpl.Activity) {
	s := a.Summary()
	title := fmt.Sprintf("%s: %d spikes of %d neurons", filepath.Base(a.File), s.Spikes, s.GIDs.Len())
	var time plot.Axis
	setRange(&time, float64(s.Start), float64(s.End), 0)

	raster := f.addPanel(title, "", "GID", 380)
	raster.Y.Tick.Marker = ticks{whole: true}
	first, last := 0.0, 0.0
	if s.Spikes > 0 {
		first, last = float64(s.GIDs[0].First), float64(s.GIDs[len(s.GIDs)-1].Last)
	}
	raster.Add(cloud{a.Len(), func(i int) (x, y float64) { return float64(a.Times[i]), float64(a.GIDs[i]) }, int(min(last-first+1, 1e9))})
	raster.X.Min, raster.X.Max, raster.Y.Min, raster.Y.Max = time.Min, time.Max, first-0.5, last+0.5

	h := visimpl.NewHistogram(time.Min, time.Max, int(max(10, min(2*math.Sqrt(float64(s.Spikes)), 340))))
	h.Add(a.Times...)
	bars := &plotter.Histogram{FillColor: ink, Width: h.Bin(0).End - h.Start}
	bars.Color, bars.LineStyle.Width = ink, 0.3
	for i, n := range h.Counts {
		bars.Bins = append(bars.Bins, plotter.HistogramBin{Min: h.Bin(i).Start, Max: h.Bin(i).End, Weight: float64(n) / bars.Width})
	}
	rate := f.addPanel("", "time", "spikes per unit of time", 170)
	rate.Add(bars)
	rate.X.Min, rate.X.Max, rate.Y.Min, rate.Y.Max = time.Min, time.Max, 0, 1.05*float64(max(slices.Max(h.Counts), 1))/bars.Width
}

func (f *figure) addNetwork(n *visimpl.Network) {
	p := f.addPanel(fmt.Sprintf("%s: %d particles, from above", filepath.Base(n.File), n.Len()), "x", "y", 600)
	p.square = true
	p.Add(cloud{count: n.Len(), at: func(i int) (x, y float64) { return float64(n.X[i]), float64(n.Y[i]) }})
	low, high := n.Bounds()
	setRange(&p.X, float64(low[0]), float64(high[0]), 0.03)
	setRange(&p.Y, float64(low[1]), float64(high[1]), 0.03)
}
