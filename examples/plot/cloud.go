package main

import (
	"image"
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

var ink = color.NRGBA{0x14, 0x3d, 0x73, 0xff}

// A cloud draws points: a mark for each if they are few, and else their density.
type cloud struct {
	count int
	at    func(i int) (x, y float64)
	rows  int // if positive, y is a whole number with this many values, and a mark is a tick
}

const mostMarks = 20_000

func (c cloud) Plot(canvas draw.Canvas, p *plot.Plot) {
	if c.count > mostMarks {
		canvas.DrawImage(canvas.Rectangle, c.density(canvas.Size(), p))
		return
	}
	toX, toY := p.Transforms(&canvas)
	var path vg.Path
	half := vg.Length(max(0.7, min(2.5, 40/math.Sqrt(float64(c.count)))))
	halfWidth, halfHeight := half, half
	if c.rows > 0 {
		halfWidth, halfHeight = 0.5, max(1, min(8, 0.4*canvas.Size().Y/vg.Length(c.rows)))
	}
	for i := range c.count {
		x, y := c.at(i)
		path.Move(vg.Point{X: toX(x), Y: toY(y) - halfHeight})
		path.Line(vg.Point{X: toX(x), Y: toY(y) + halfHeight})
	}
	canvas.SetLineStyle(draw.LineStyle{Color: ink, Width: 2 * halfWidth})
	canvas.Stroke(path)
}

// density returns a picture that is darker where there are more points.
func (c cloud) density(size vg.Point, p *plot.Plot) image.Image {
	across, down := int(size.X), int(size.Y)
	if c.rows > 0 { // so that no line of the picture has more rows than another
		down = (c.rows + c.rows/down) / (c.rows/down + 1)
	}
	counts := make([]int, across*down)
	for i := range c.count {
		x, y := c.at(i)
		column, row := int(p.X.Norm(x)*float64(across)), int((1-p.Y.Norm(y))*float64(down))
		counts[max(0, min(row, down-1))*across+max(0, min(column, across-1))]++
	}
	// A few crowded cells must not bleach the rest.
	filled := slices.DeleteFunc(slices.Clone(counts), func(n int) bool { return n == 0 })
	slices.Sort(filled)
	full := float64(filled[len(filled)*99/100])
	// Each cell is enlarged here, as a viewer would blur it.
	picture := image.NewNRGBA(image.Rect(0, 0, across, max(down, int(size.Y))))
	for y := range picture.Rect.Dy() {
		for x, n := range counts[y*down/picture.Rect.Dy()*across:][:across] {
			if shade := ink; n > 0 {
				shade.A = uint8(30 + 225*min(float64(n)/full, 1))
				picture.SetNRGBA(x, y, shade)
			}
		}
	}
	return picture
}
