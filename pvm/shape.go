package pvm

import (
	"math"

	"github.com/simformats/simformats"
	"github.com/simformats/simformats/internal/diag"
)

var errNilModel = diag.Errorf(simformats.Position{}, "bad-value", "the model, component or node is nil")

const (
	// leastNodeBytes is what a node takes in a file, at the least.
	leastNodeBytes = 128

	// deepestWritten only guards the stack: what any limits let in can be
	// written again.
	deepestWritten = 100_000
)

// A shapeCheck makes sure that a graph is a finite tree that is not too deep,
// so that all other code may walk it freely. One built in Go need not be. It
// may use a graph twice, which counts as two copies.
type shapeCheck struct {
	file     string
	maxDepth int
	shapes   map[*Graph]*shape // nil while the graph is being walked
	shared   bool
}

type shape struct {
	depth int
	nodes float64
}

func checkWritable(g *Graph) error {
	return checkShape(g, "", simformats.Limits{SubsystemDepth: deepestWritten}.WithDefaults())
}

func checkShape(g *Graph, file string, limits simformats.Limits) error {
	c := shapeCheck{file: file, maxDepth: limits.SubsystemDepth, shapes: map[*Graph]*shape{}}
	s, err := c.walk(g, 0)
	if err == nil && c.shared && s.nodes > float64(limits.DocumentBytes/leastNodeBytes) {
		return diag.Errorf(simformats.Position{File: file}, "limit",
			"with its shared graphs copied out, the model is larger than the limit of %d bytes (Limits.DocumentBytes)", limits.DocumentBytes)
	}
	return err
}

func (c *shapeCheck) walk(g *Graph, depth int) (*shape, error) {
	c.shapes[g] = nil
	s := &shape{nodes: float64(len(g.Nodes) + len(g.Connections))}
	for i, n := range g.Nodes {
		if n == nil {
			return nil, diag.Errorf(simformats.Position{File: c.file}, "bad-value", "node %d of a graph is nil", i)
		}
		pos := n.Source.in(c.file)
		if !channelsEnd(n.Inputs) || !channelsEnd(n.Outputs) {
			return nil, diag.Errorf(pos, "bad-value", "a port of %q has channels that hold themselves", n.Name)
		}
		if n.Graph == nil {
			continue
		}
		inner, seen := c.shapes[n.Graph]
		c.shared = c.shared || seen
		switch {
		case seen && inner == nil:
			return nil, diag.Errorf(pos, "bad-value", "the graph of %q contains itself", n.Name)
		case depth >= c.maxDepth || seen && depth+inner.depth >= c.maxDepth:
			return nil, diag.Errorf(pos, "limit", "subsystems are nested deeper than the limit of %d (Limits.SubsystemDepth)", c.maxDepth)
		case !seen:
			var err error
			if inner, err = c.walk(n.Graph, depth+1); err != nil {
				return nil, err
			}
		}
		s.depth, s.nodes = max(s.depth, inner.depth+1), math.Min(s.nodes+inner.nodes, math.MaxInt64)
	}
	c.shapes[g] = s
	return s, nil
}

func channelsEnd(ports []Port) bool {
	var ends func(channels []Channel, depth int) bool
	ends = func(channels []Channel, depth int) bool {
		for i := range channels {
			if depth > deepestWritten || !ends(channels[i].Structure, depth+1) {
				return false
			}
		}
		return true
	}
	for i := range ports {
		if !ends(ports[i].Bus, 0) {
			return false
		}
	}
	return true
}
