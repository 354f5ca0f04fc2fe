package drawing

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

// largest bounds the numbers that are drawn, since the range of larger ones could overflow.
const largest = 1e300

type curve struct {
	label  string
	points plotter.XYs
}

// A chart is the curves of one panel.
type chart struct {
	variable string
	curves   []curve
}

// isStill reports whether every curve is a value that was recorded once.
func (c *chart) isStill() bool {
	return !slices.ContainsFunc(c.curves, func(c curve) bool { return len(c.points) > 1 })
}

// AddCurves adds panels that compare the runs from one time until another.
func (f *Figure) AddCurves(runs []*cases.Results, from, until float64) {
	charts := chartsOf(runs, from, until)

	// Single values are drawn only for want of any curve.
	if moving := slices.DeleteFunc(slices.Clone(charts), (*chart).isStill); len(moving) > 0 {
		charts = moving
	}
	if len(charts) > mostPanels {
		message := fmt.Sprintf("only the first %d of %d variables are drawn", mostPanels, len(charts))
		cli.Report(cli.Warning(runs[0].File, "limit", message))
		charts = charts[:mostPanels]
	}

	var names []string
	for _, run := range runs {
		names = append(names, run.Case)
	}
	title := fmt.Sprintf("%.100s", strings.Join(names, ", "))

	for _, c := range charts {
		time := WithUnit("time", cmp.Or(runs[0].TimeUnit, "second"))
		f.AddPanel(title, time, c.variable, 220).addLines(c.curves)
		title = ""
	}
}

// chartsOf returns one for each variable, or to compare runs, one for each element.
func chartsOf(runs []*cases.Results, from, until float64) []*chart {
	var charts []*chart
	byVariable := map[string]*chart{}

	for _, run := range runs {
		if run.TimeUnit != runs[0].TimeUnit {
			cli.Report(cli.Warning(run.File, "time-unit", "the times are in another unit than those of the first file"))
		}

		for _, column := range run.Columns {
			variable, label := column.Component+"."+column.Variable, column.Name()
			if len(runs) > 1 {
				variable, label = column.Name(), run.Case
			}
			variable = WithUnit(variable, column.Unit)
			points := drawable(column, from, until)
			if len(points) == 0 {
				continue
			}

			c := byVariable[variable]
			if c == nil {
				c = &chart{variable: variable}
				byVariable[variable] = c
				charts = append(charts, c)
			}
			c.curves = append(c.curves, curve{label: label, points: points})
		}
	}
	return charts
}

// drawable leaves out text, NaN, too large numbers, and times that are not selected.
func drawable(c cases.Column, from, until float64) plotter.XYs {
	var points plotter.XYs
	for i, y := range c.Floats() {
		t := c.Times[i]
		isSelected := from <= t && t < until
		if isSelected && math.Abs(y) < largest && math.Abs(t) < largest {
			points = append(points, plotter.XY{X: t, Y: y})
		}
	}
	return points
}

func (p *Panel) addLines(curves []curve) {
	const mostDotted = 30
	p.Add(plotter.NewGrid())

	for i, c := range curves {
		// Once the colours run out, the dashes change.
		shade := Hues[i%len(Hues)]
		style := draw.LineStyle{Color: shade, Width: 1.5, Dashes: plotutil.Dashes(i / len(Hues))}
		line := &plotter.Line{XYs: c.points, LineStyle: style}
		p.Add(line)

		if len(c.points) < mostDotted {
			dot := draw.GlyphStyle{Color: shade, Radius: 2.5, Shape: draw.CircleGlyph{}}
			p.Add(&plotter.Scatter{XYs: c.points, GlyphStyle: dot})
		}
		if i < mostLabels {
			p.AddKey(c.label, line)
		}
	}

	p.X.Min, p.X.Max = Widen(p.X.Min, p.X.Max, 0)
	p.Y.Min, p.Y.Max = Widen(p.Y.Min, p.Y.Max, 0.05)
}
