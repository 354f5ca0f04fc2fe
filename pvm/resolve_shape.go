package pvm

import (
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
	if err != nil {
		return err
	}

	if c.shared && s.nodes > float64(limits.DocumentBytes/leastNodeBytes) {
		return diag.Errorf(simformats.Position{File: file}, "limit",
			"with its shared graphs copied out, the model is larger than the limit of %d bytes (Limits.DocumentBytes)",
			limits.DocumentBytes)
	}
	return nil
}

func (c *shapeCheck) walk(g *Graph, depth int) (*shape, error) {
	// The nil entry marks a graph that is being walked, so that one within itself is found.
	c.shapes[g] = nil
	s := &shape{nodes: float64(len(g.Nodes) + len(g.Connections))}

	for i, n := range g.Nodes {
		if n == nil {
			return nil, diag.Errorf(simformats.Position{File: c.file}, "bad-value",
				"node %d of a graph is nil", i)
		}
		if !portsEnd(n.Inputs) || !portsEnd(n.Outputs) {
			return nil, diag.Errorf(n.Source.in(c.file), "bad-value",
				"a port of %q has channels that hold themselves", n.Name)
		}
		if n.Graph == nil {
			continue
		}

		inner, err := c.walkInto(n, depth)
		if err != nil {
			return nil, err
		}
		s.depth = max(s.depth, inner.depth+1)
		s.nodes += inner.nodes
	}

	c.shapes[g] = s
	return s, nil
}

// walkInto walks a node's graph, unless that has been done for another node.
func (c *shapeCheck) walkInto(n *Node, depth int) (*shape, error) {
	pos := n.Source.in(c.file)
	inner, isSeen := c.shapes[n.Graph]
	c.shared = c.shared || isSeen

	switch {
	case isSeen && inner == nil:
		return nil, diag.Errorf(pos, "bad-value", "the graph of %q contains itself", n.Name)
	case depth >= c.maxDepth || isSeen && depth+inner.depth >= c.maxDepth:
		return nil, diag.Errorf(pos, "limit",
			"subsystems are nested deeper than the limit of %d (Limits.SubsystemDepth)", c.maxDepth)
	case isSeen:
		return inner, nil
	}
	return c.walk(n.Graph, depth+1)
}

func portsEnd(ports []Port) bool {
	for i := range ports {
		if !channelsEnd(ports[i].Bus, 0) {
			return false
		}
	}
	return true
}

func channelsEnd(channels []Channel, depth int) bool {
	for i := range channels {
		if depth > deepestWritten || !channelsEnd(channels[i].Structure, depth+1) {
			return false
		}
	}
	return true
}
