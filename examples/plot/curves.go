package main

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/plotutil"
	"gonum.org/v1/plot/vg/draw"

	"github.com/simformats/simformats/cases"
	"github.com/simformats/simformats/examples/internal/cli"
)

const mostPanels, mostLabels = 24, 10

type curve struct {
	label  string
	points plotter.XYs
}

// addCurves adds a panel for each variable, or to compare runs, for each element.
func (f *figure) addCurves() {
	var variables, names []string
	curves := map[string][]curve{}
	for _, run := range f.runs {
		names = append(names, run.Case)
		for _, c := range run.Columns {
			variable, label := c.Component+"."+c.Variable, c.Name()
			if len(f.runs) > 1 {
				variable, label = c.Name(), run.Case
			}
			if points := drawable(c); len(points) > 0 {
				if curves[variable] == nil {
					variables = append(variables, variable)
				}
				curves[variable] = append(curves[variable], curve{label, points})
			}
		}
	}
	// A value that was recorded once is no curve, and is drawn only for want of any.
	if moving := slices.DeleteFunc(slices.Clone(variables), func(v string) bool {
		return !slices.ContainsFunc(curves[v], func(c curve) bool { return len(c.points) > 1 })
	}); len(moving) > 0 {
		variables = moving
	}
	if len(variables) > mostPanels {
		cli.Report(cli.Warning(f.runs[0].File, "limit", fmt.Sprintf("only the first %d of %d variables are drawn", mostPanels, len(variables))))
		variables = variables[:mostPanels]
	}
	title := fmt.Sprintf("%.100s", strings.Join(names, ", "))
	for _, variable := range variables {
		f.addPanel(title, "time ("+cmp.Or(f.runs[0].TimeUnit, "second")+")", variable, 220).addLines(curves[variable])
		title = ""
	}
}

// drawable leaves out text, NaN, and numbers whose range could overflow.
func drawable(c cases.Column) (points plotter.XYs) {
	for i, y := range c.Floats() {
		if math.Abs(y) < 1e300 && math.Abs(c.Times[i]) < 1e300 {
			points = append(points, plotter.XY{X: c.Times[i], Y: y})
		}
	}
	return points
}

func (p *panel) addLines(curves []curve) {
	p.Add(plotter.NewGrid())
	for i, c := range curves {
		shade := plotutil.DarkColors[i%len(plotutil.DarkColors)]
		line := &plotter.Line{XYs: c.points, LineStyle: draw.LineStyle{Color: shade, Width: 1.5, Dashes: plotutil.Dashes(i / len(plotutil.DarkColors))}}
		if p.Add(line); len(c.points) < 30 {
			p.Add(&plotter.Scatter{XYs: c.points, GlyphStyle: draw.GlyphStyle{Color: shade, Radius: 2.5, Shape: draw.CircleGlyph{}}})
		}
		if i < mostLabels {
			p.Legend.Add(cli.Safe(c.label), line)
		}
	}
	setRange(&p.X, p.X.Min, p.X.Max, 0)
	setRange(&p.Y, p.Y.Min, p.Y.Max, 0.05)
}
