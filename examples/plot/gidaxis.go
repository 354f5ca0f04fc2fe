package main

import (
	"cmp"
	"math"
	"slices"
	"sort"
	"strconv"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/simformats/simformats/examples/internal/drawing"
	"github.com/simformats/simformats/visimpl"
)

// A gidAxis gives each GID a row. It has blocks of GIDs, and closes the wide gaps between
// them, which would leave each block a hairline.
type gidAxis struct {
	blocks  []block
	gapRows float64 // what is left of a gap
}

type block struct {
	visimpl.Range
	row float64 // of its first GID
}

func (b block) lastRow() float64 { return b.row + float64(b.Last-b.First) }

func newGIDAxis(gids visimpl.GIDSet) gidAxis {
	if len(gids) == 0 {
		return gidAxis{blocks: []block{{}}}
	}

	wide, keptRows := wideGaps(gids)
	axis := gidAxis{gapRows: math.Ceil(keptRows * min(0.06, 0.3/float64(len(wide))))}
	current := block{Range: gids[0], row: float64(gids[0].First)}
	for i, next := range gids[1:] {
		if slices.Contains(wide, i) {
			axis.blocks = append(axis.blocks, current)
			current = block{Range: next, row: current.lastRow() + 1 + axis.gapRows}
		}
		current.Last = next.Last
	}
	axis.blocks = append(axis.blocks, current)
	return axis
}

// wideGaps returns the ranges that a wide gap follows, and how many rows remain without
// those gaps. A gap is wide if it is at least half as tall as all that remains.
func wideGaps(gids visimpl.GIDSet) (wide []int, keptRows float64) {
	const narrowest, most = 20, 40

	gapAfter := func(i int) float64 { return float64(gids[i+1].First - gids[i].Last - 1) }
	byWidth := make([]int, len(gids)-1)
	for i := range byWidth {
		byWidth[i] = i
	}
	slices.SortFunc(byWidth, func(a, b int) int { return cmp.Compare(gapAfter(b), gapAfter(a)) })

	rows := float64(gids[len(gids)-1].Last-gids[0].First) + 1
	keptRows = rows
	for n, i := range byWidth[:min(len(byWidth), most)] {
		rows -= gapAfter(i)
		if gapAfter(i) >= max(narrowest, rows/2) {
			wide, keptRows = byWidth[:n+1], rows
		}
	}
	return wide, keptRows
}

func (a gidAxis) rowOf(gid uint32) float64 {
	b := a.blocks[sort.Search(len(a.blocks)-1, func(i int) bool { return a.blocks[i].Last >= gid })]
	return b.row + float64(gid) - float64(b.First)
}

func (a gidAxis) ends() (low, high float64) {
	return a.blocks[0].row - 0.5, a.blocks[len(a.blocks)-1].lastRow() + 0.5
}

// addTo makes this the panel's y axis.
func (a gidAxis) addTo(p *drawing.Panel) {
	p.Y.Tick.Marker = drawing.Ticks{Whole: true}
	if len(a.blocks) > 1 {
		p.Y.Tick.Marker = a
		p.Add(a)
		p.AddKey("gap in the GIDs", a)
	}
	p.Y.Min, p.Y.Max = a.ends()
}

// Ticks marks both ends of each block, with a label where there is room for one.
func (a gidAxis) Ticks(low, high float64) []plot.Tick {
	const mostLabels = 28

	var ticks []plot.Tick
	labelled := math.Inf(-1)
	for _, b := range a.blocks {
		for _, gid := range []uint32{b.First, b.Last} {
			tick := plot.Tick{Value: a.rowOf(gid)}
			if tick.Value-labelled >= (high-low)/mostLabels {
				tick.Label = strconv.FormatUint(uint64(gid), 10)
				labelled = tick.Value
			}
			ticks = append(ticks, tick)
		}
	}
	return ticks
}

var gapLine = draw.LineStyle{Color: grey, Width: 0.7, Dashes: []vg.Length{4, 3}}

// Plot draws a dashed line through each closed gap.
func (a gidAxis) Plot(canvas draw.Canvas, p *plot.Plot) {
	_, toY := p.Transforms(&canvas)
	for _, b := range a.blocks[1:] {
		y := toY(b.row - (a.gapRows+1)/2)
		canvas.StrokeLine2(gapLine, canvas.Min.X, y, canvas.Max.X, y)
	}
}

// Thumbnail draws that line in the key.
func (gidAxis) Thumbnail(c *draw.Canvas) {
	c.StrokeLine2(gapLine, c.Min.X, c.Center().Y, c.Max.X, c.Center().Y)
}
