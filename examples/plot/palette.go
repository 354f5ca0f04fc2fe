package main

import (
	"fmt"
	"image/color"
	"slices"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/simformats/simformats/examples/internal/cli"
	"github.com/simformats/simformats/visimpl"
)

var (
	ink  = color.NRGBA{R: 0x14, G: 0x3d, B: 0x73, A: 0xff}
	grey = color.NRGBA{R: 0x99, G: 0x99, B: 0x99, A: 0xff}

	// After the first, these are from Okabe and Ito's set, which the colour-blind can tell apart.
	hues = []color.NRGBA{
		ink,
		{R: 0xd5, G: 0x5e, B: 0x00, A: 0xff},
		{R: 0x00, G: 0x9e, B: 0x73, A: 0xff},
		{R: 0xcc, G: 0x79, B: 0xa7, A: 0xff},
		{R: 0x56, G: 0xb4, B: 0xe9, A: 0xff},
		{R: 0xe6, G: 0x9f, B: 0x00, A: 0xff},
		{R: 0x00, G: 0x00, B: 0x00, A: 0xff},
		{R: 0x8c, G: 0x56, B: 0x2b, A: 0xff},
	}
)

// A palette colours neurons by the first subset that they are in. A group is an
// index into the subsets, or one past them for all other neurons.
type palette []visimpl.Subset

func newPalette(file string, subsets []visimpl.Subset) palette {
	isEmpty := func(s visimpl.Subset) bool { return len(s.GIDs) == 0 }
	subsets = slices.DeleteFunc(slices.Clone(subsets), isEmpty)

	if len(subsets) > len(hues) {
		cli.Report(cli.Warning(file, "limit", fmt.Sprintf("only the first %d of %d subsets have a colour",
			len(hues), len(subsets))))
		subsets = subsets[:len(hues)]
	}
	return subsets
}

func (p palette) groups() int { return len(p) + 1 }

func (p palette) groupOf(gid uint32) int {
	for i, subset := range p {
		if subset.GIDs.Contains(gid) {
			return i
		}
	}
	return len(p)
}

func (p palette) color(group int) color.NRGBA {
	switch {
	case group < len(p):
		return hues[group]
	case len(p) > 0:
		return grey
	}
	return ink
}

// addKey names the groups to which any of the GIDs belongs.
func (p palette) addKey(to *panel, gids []uint32) {
	isDrawn := make([]bool, p.groups())
	for _, gid := range gids {
		isDrawn[p.groupOf(gid)] = true
	}

	for group, subset := range p {
		if isDrawn[group] {
			to.addKey(subset.Name, swatch{p.color(group)})
		}
	}
	if len(p) > 0 && isDrawn[len(p)] {
		to.addKey("others", swatch{grey})
	}
}

// A swatch is a patch of colour in a key.
type swatch struct{ color.Color }

func (s swatch) Thumbnail(c *draw.Canvas) {
	c.FillPolygon(s.Color, []vg.Point{c.Min, {X: c.Max.X, Y: c.Min.Y}, c.Max, {X: c.Min.X, Y: c.Max.Y}})
}
