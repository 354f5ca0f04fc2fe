package main

import (
	"fmt"
	"image"
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/simformats/simformats/examples/internal/drawing"
)

// A cloud is points, each of which belongs to a neuron.
type cloud struct {
	gids   []uint32
	at     func(i int) (x, y float64)
	colors palette
}

// mostMarks is how many points are drawn one by one. More are drawn as a density.
const mostMarks = 20_000

// marks draws each point of a cloud.
type marks struct {
	cloud
	rows float64 // if positive, y is a whole number with this many values, and a mark is a tick
}

func (m marks) Plot(canvas draw.Canvas, p *plot.Plot) {
	// The fewer the marks, the larger they are.
	halfWidth := vg.Length(max(0.7, min(2.5, 40/math.Sqrt(float64(len(m.gids))))))
	halfHeight := halfWidth
	if m.rows > 0 {
		halfWidth = 0.5
		halfHeight = max(1, min(8, 0.4*canvas.Size().Y/vg.Length(m.rows)))
	}

	toX, toY := p.Transforms(&canvas)
	paths := make([]vg.Path, m.colors.groups())
	for i, gid := range m.gids {
		x, y := m.at(i)
		path := &paths[m.colors.groupOf(gid)]
		path.Move(vg.Point{X: toX(x), Y: toY(y) - halfHeight})
		path.Line(vg.Point{X: toX(x), Y: toY(y) + halfHeight})
	}

	// The first group goes on top.
	for group, path := range slices.Backward(paths) {
		canvas.SetLineStyle(draw.LineStyle{Color: m.colors.color(group), Width: 2 * halfWidth})
		canvas.Stroke(path)
	}
}

// A grid divides an axis into cells of one width.
type grid struct {
	start, width float64
	cells        int
}

func (g grid) edge(i int) float64 { return g.start + float64(i)*g.width }

func (g grid) cellOf(value float64) int {
	return int(max(0, min((value-g.start)/g.width, float64(g.cells-1))))
}

// A density draws a cloud darker where it has more points. A cell has the colour of
// the group with the most points in it.
type density struct {
	x, y   grid
	colors palette
	counts []int // for each row, column and group
	full   int   // the count at which a cell is darkest
}

func newDensity(c cloud, x, y grid) *density {
	groups := c.colors.groups()
	d := &density{x: x, y: y, colors: c.colors, counts: make([]int, x.cells*y.cells*groups)}
	for i, gid := range c.gids {
		atX, atY := c.at(i)
		cell := y.cellOf(atY)*x.cells + x.cellOf(atX)
		d.counts[cell*groups+c.colors.groupOf(gid)]++
	}

	// A few crowded cells must not bleach the rest.
	var filled []int
	for cell := range x.cells * y.cells {
		if total, _ := d.cell(cell); total > 0 {
			filled = append(filled, total)
		}
	}
	slices.Sort(filled)
	d.full = filled[len(filled)*99/100]
	return d
}

func (d *density) cell(i int) (total, mainGroup int) {
	counts := d.counts[i*d.colors.groups():][:d.colors.groups()]
	for group, n := range counts {
		total += n
		if n > counts[mainGroup] {
			mainGroup = group
		}
	}
	return total, mainGroup
}

func (d *density) shade(base color.NRGBA, count int) color.NRGBA {
	const faintest = 30
	base.A = uint8(faintest + (255-faintest)*min(float64(count)/float64(d.full), 1))
	return base
}

// addScale adds a key of the shades.
func (d *density) addScale(to *drawing.Panel, noun, cell string) {
	to.AddKey(noun + " in a cell of")
	to.AddKey(cell)
	for _, count := range slices.Compact([]int{1, (d.full + 1) / 2, d.full}) {
		label := fmt.Sprint(count)
		if count == d.full {
			label += " or more"
		}
		to.AddKey(label, swatch{d.shade(ink, count)})
	}
}

// Plot makes a picture with a pixel for each point of the page, since a viewer would
// blur one with a pixel for each cell.
func (d *density) Plot(canvas draw.Canvas, p *plot.Plot) {
	size := canvas.Size()
	picture := image.NewNRGBA(image.Rect(0, 0, 2*int(size.X), 2*int(size.Y)))
	across, down := picture.Rect.Dx(), picture.Rect.Dy()

	for row := range down {
		y := p.Y.Max - (p.Y.Max-p.Y.Min)*(float64(row)+0.5)/float64(down)
		for column := range across {
			x := p.X.Min + (p.X.Max-p.X.Min)*(float64(column)+0.5)/float64(across)
			if x < d.x.start || x > d.x.edge(d.x.cells) || y < d.y.start || y > d.y.edge(d.y.cells) {
				continue
			}

			total, group := d.cell(d.y.cellOf(y)*d.x.cells + d.x.cellOf(x))
			if total > 0 {
				picture.SetNRGBA(column, row, d.shade(d.colors.color(group), total))
			}
		}
	}
	canvas.DrawImage(canvas.Rectangle, picture)
}
