package main

import (
	"cmp"
	"fmt"
	"image/color"
	"slices"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/simformats/simformats/examples/internal/cli"
	"github.com/simformats/simformats/examples/internal/drawing"
	"github.com/simformats/simformats/visimpl"
	"github.com/simformats/simformats/visimpl/circuit"
)

var (
	ink  = drawing.Hues[0]
	grey = color.NRGBA{R: 0x99, G: 0x99, B: 0x99, A: 0xff}
)

// A palette colours neurons by subsets that do not overlap. A group is an index into
// the subsets, or one past them for all other neurons.
type palette []visimpl.Subset

// newPalette takes the colours from -by or -subsets, or else from the populations.
func newPalette(file string, view *circuit.View) palette {
	subsets := view.Groups
	if subsets == nil || view.Selection.Subset != "" && view.Selection.By == "" {
		subsets = view.Run.Subsets.Subsets[:len(view.Run.Populations)]
	}

	// A subset of which nothing is drawn needs no colour.
	drawn := view.Activity.Summary().GIDs.Union(view.Network.GIDSet())
	subsets = slices.DeleteFunc(withoutOverlaps(subsets), func(s visimpl.Subset) bool {
		return len(s.GIDs.Intersection(drawn)) == 0
	})

	if len(subsets) > len(drawing.Hues) {
		cli.Report(cli.Warning(file, "limit", fmt.Sprintf("only the first %d of %d subsets have a colour",
			len(drawing.Hues), len(subsets))))
		subsets = subsets[:len(drawing.Hues)]
	}
	return subsets
}

// withoutOverlaps leaves each neuron in the smallest subset that has it, so that a set
// such as "all" does not hide the others.
func withoutOverlaps(subsets []visimpl.Subset) []visimpl.Subset {
	subsets = slices.Clone(subsets)
	var bySize []*visimpl.Subset
	for i := range subsets {
		bySize = append(bySize, &subsets[i])
	}
	slices.SortStableFunc(bySize, func(a, b *visimpl.Subset) int {
		return cmp.Compare(a.GIDs.Len(), b.GIDs.Len())
	})

	var taken visimpl.GIDSet
	for _, subset := range bySize {
		subset.GIDs = subset.GIDs.Difference(taken)
		taken = taken.Union(subset.GIDs)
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
		return drawing.Hues[group]
	case len(p) > 0:
		return grey
	}
	return ink
}

// addKey names the groups to which any of the GIDs belongs.
func (p palette) addKey(to *drawing.Panel, gids []uint32) {
	isDrawn := make([]bool, p.groups())
	for _, gid := range gids {
		isDrawn[p.groupOf(gid)] = true
	}

	for group, subset := range p {
		if isDrawn[group] {
			to.AddKey(subset.Name, swatch{p.color(group)})
		}
	}
	if len(p) > 0 && isDrawn[len(p)] {
		to.AddKey("others", swatch{grey})
	}
}

// A swatch is a patch of colour in a key.
type swatch struct{ color.Color }

func (s swatch) Thumbnail(c *draw.Canvas) {
	c.FillPolygon(s.Color, []vg.Point{c.Min, {X: c.Max.X, Y: c.Min.Y}, c.Max, {X: c.Min.X, Y: c.Max.Y}})
}
