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
	first      int // of the nodes that count
}

func (m *Model) canvasOf(g *Graph) canvas {
	if g == &m.Graph {
		return canvas{graph: g, rootEvents: m.Events}
	}
	return canvas{graph: g}
}

// recent leaves out the older nodes of a large graph that is being built. To look at all of
// them for each new one would take quadratic time.
func (c canvas) recent() canvas {
	const mostSearched, recentNodes = 1000, 10 * gridColumns
	nodes := c.graph.Nodes
	if n := len(nodes); n > mostSearched && nodes[n-1] != nil && nodes[n-1].Source.isBuilt() {
		c.first = n - recentNodes
	}
	return c
}

// A box is the room that something takes, from its top left corner.
type box struct{ x, y, width, height float64 }

func (c canvas) boxes() iter.Seq[box] {
	cell := func(p *Point) box { return box{x: p.X, y: p.Y, width: cellWidth, height: cellHeight} }
	return func(yield func(box) bool) {
		for _, n := range c.graph.Nodes[c.first:] {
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

	if c.isTaken(next) || c.isStillOnGrid(next) {
		return c.below()
	}
	return next
}

// isStillOnGrid reports whether a cell has the node that building put there, however long ago.
func (c canvas) isStillOnGrid(p Point) bool {
	cell := math.Round(p.Y/cellHeight)*gridColumns + math.Round(p.X/cellWidth)
	if !(0 <= cell && cell < float64(c.first)) {
		return false
	}
	return canvas{graph: &Graph{Nodes: c.graph.Nodes[int(cell):][:1]}}.isTaken(p)
}
