package drawing

import (
	"cmp"
	"fmt"
	"math"

	"gonum.org/v1/plot/plotter"

	"github.com/simformats/simformats/examples/internal/cli"
	"github.com/simformats/simformats/pvm/sim"
)

// AddRun adds a panel for each Scope of a model, and for the magnitude of each Spectrum.
func (f *Figure) AddRun(title string, run *sim.Run) {
	title = fmt.Sprintf("%.100s", title)
	count := 0
	add := func(x, y string, curves []curve) {
		if len(curves) == 0 {
			return
		}
		count++
		if count <= mostPanels {
			f.AddPanel(title, x, y, 220).addLines(curves)
			title = ""
		}
	}

	for _, s := range run.Scopes {
		add("time", cmp.Or(s.Path, s.Name), curvesOf(s.Labels, s.Times, func(port, i int) float64 {
			return s.Values[port][i]
		}))
	}
	for _, s := range run.Spectra {
		add("frequency", cmp.Or(s.Path, s.Name),
			curvesOf(s.Labels, s.Frequencies, func(port, i int) float64 {
				return math.Hypot(s.Real[port][i], s.Imag[port][i])
			}))
	}

	if count > mostPanels {
		cli.Report(cli.Warning("", "limit",
			fmt.Sprintf("only the first %d of %d panels are drawn", mostPanels, count)))
	}
}

func curvesOf(labels []string, xs []float64, y func(port, i int) float64) []curve {
	var curves []curve
	for port, label := range labels {
		var points plotter.XYs
		for i, x := range xs {
			if math.Abs(x) < largest && math.Abs(y(port, i)) < largest {
				points = append(points, plotter.XY{X: x, Y: y(port, i)})
			}
		}
		if len(points) > 0 {
			curves = append(curves,
				curve{label: cmp.Or(label, fmt.Sprint("port ", port)), points: points})
		}
	}
	return curves
}
