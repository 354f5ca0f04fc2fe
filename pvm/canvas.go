package pvm

import (
	"iter"
	"math"
)

// New nodes are laid out on a grid, in which each has this much room.
const (
	gridColumns = 6
	cellWidth   = 200
	cellHeight  = 120
)

// A canvas is what the editor draws of one graph.
type canvas struct {
	graph      *Graph
	rootEvents []Event
}

func (m *Model) canvasOf(g *Graph) canvas {
	if g == &m.Graph {
		return canvas{graph: g, rootEvents: m.Events}
	}
	return canvas{graph: g}
}

// A box is the room that something takes, from its top left corner.
type box struct{ x, y, width, height float64 }

func (c canvas) boxes() iter.Seq[box] {
	cell := func(p *Point) box { return box{x: p.X, y: p.Y, width: cellWidth, height: cellHeight} }
	return func(yield func(box) bool) {
		for _, n := range c.graph.Nodes {
			if n != nil && !yield(cell(&n.Position)) {
				return
			}
		}
		for _, events := range [...][]Event{c.rootEvents, c.graph.Events} {
			for i := range events {
				if !yield(cell(&events[i].Position)) {
					return
				}
			}
		}
		for _, a := range c.graph.Annotations {
			if !yield(box{x: a.Position.X, y: a.Position.Y, width: a.Width, height: a.Height}) {
				return
			}
		}
	}
}

func (c canvas) isTaken(p Point) bool {
	for b := range c.boxes() {
		if p.X < b.x+b.width && b.x < p.X+cellWidth && p.Y < b.y+b.height && b.y < p.Y+cellHeight {
			return true
		}
	}
	return false
}

// extent returns how far up and down the drawing reaches. It includes the origin.
func (c canvas) extent() (top, bottom float64) {
	for b := range c.boxes() {
		top = min(top, b.y)
		bottom = max(bottom, b.y+b.height)
	}
	return top, bottom
}

// below returns the start of the first row under all that is drawn.
func (c canvas) below() Point {
	_, bottom := c.extent()
	return Point{Y: math.Ceil(bottom/cellHeight) * cellHeight}
}

// freePlace returns the cell after the last node that was added, if that is free.
func (c canvas) freePlace() Point {
	nodes := c.graph.Nodes
	if len(nodes) == 0 || nodes[len(nodes)-1] == nil || !nodes[len(nodes)-1].Source.isBuilt() {
		return c.below()
	}

	last := nodes[len(nodes)-1].Position
	next := Point{X: last.X + cellWidth, Y: last.Y}
	if next.X >= gridColumns*cellWidth {
		next = Point{Y: last.Y + cellHeight}
	}

	// Looking at all the others would make building a large graph take quadratic time.
	// One that is on the grid from its start has no need of it.
	row, column := len(nodes)/gridColumns, len(nodes)%gridColumns
	isOnGrid := next.X == float64(column*cellWidth) && next.Y == float64(row*cellHeight)
	const mostSearched = 1000
	if (!isOnGrid || len(nodes) <= mostSearched) && c.isTaken(next) {
		return c.below()
	}
	return next
}
