package main

import (
	"fmt"

	"github.com/simformats/simformats/examples/internal/cli"
	"github.com/simformats/simformats/examples/internal/drawing"
	"github.com/simformats/simformats/visimpl"
)

// addNetwork draws a network from three sides, at one scale, as a technical drawing
// does: views beside each other share their y, and those below each other their x.
func (f *figure) addNetwork(name string, n *visimpl.Network, colors palette) {
	const height, cells = 350, 140
	names := [3]string{"x", "y", "z"}
	columns := [3][]float32{n.X, n.Y, n.Z}

	low, high := n.Bounds()
	size := 0.0
	for axis := range low {
		from, to := drawing.Widen(float64(low[axis]), float64(high[axis]), 0.03)
		size = max(size, to-from)
	}
	gridOf := func(axis int) grid {
		middle := (float64(low[axis]) + float64(high[axis])) / 2
		return grid{start: middle - size/2, width: size / cells, cells: cells}
	}

	var densities []*density
	title := name + ": " + cli.Count(n.Len(), "particle")
	for i, view := range [][2]int{{0, 1}, {2, 1}, {0, 2}} {
		across, up := view[0], view[1]
		p := f.AddPanel(title, drawing.WithUnit(names[across], n.Unit), drawing.WithUnit(names[up], n.Unit), height)
		p.Half = [...]drawing.Half{drawing.LeftHalf, drawing.RightHalf, drawing.LeftHalf}[i]
		title = " " // keeps the views the same size

		at := func(i int) (x, y float64) { return float64(columns[across][i]), float64(columns[up][i]) }
		particles := cloud{gids: n.GIDs, at: at, colors: colors}
		x, y := gridOf(across), gridOf(up)
		if n.Len() <= mostMarks {
			p.Add(marks{cloud: particles})
		} else {
			densities = append(densities, newDensity(particles, x, y))
			p.Add(densities[i])
		}
		p.X.Min, p.X.Max = x.start, x.edge(cells)
		p.Y.Min, p.Y.Max = y.start, y.edge(cells)
	}

	// The fourth corner has the key, which is the same for all the views.
	key := f.AddPanel("", "", "", height)
	key.Half = drawing.KeyHalf
	colors.addKey(key, n.GIDs)
	if densities != nil {
		full := max(densities[0].full, densities[1].full, densities[2].full)
		for _, d := range densities {
			d.full = full
		}
		densities[0].addScale(key, "particles", fmt.Sprintf("%.3g × %.3[1]g %s", size/cells, n.Unit))
	}
}
