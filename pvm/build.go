package pvm

import (
	"crypto/sha256"
	"fmt"
	"strconv"
)

// New returns an empty model with PathView's default settings.
func New(name string) *Model {
	return &Model{
		Version:  "1.0.0",
		Metadata: Metadata{Name: name},
		Settings: Settings{Solver: defaultSolver, Adaptive: Expr{Text: "true", JSON: true}, PlotResults: true},
	}
}

// Set sets a parameter to a Python expression, and returns n.
func (n *Node) Set(param, python string) *Node {
	for i := range n.Params {
		if n.Params[i].Name == param {
			n.Params[i].Value = Expr{Text: python}
			return n
		}
	}
	n.Params = append(n.Params, Param{param, Expr{Text: python}})
	return n
}

// Add adds a node with a fresh ID, and with the ports that [DefaultRegistry]
// gives its type. Where the number of ports is free it has one, and
// [Graph.Connect] adds more.
func (g *Graph) Add(nodeType, name string) *Node {
	class, _ := sharedRegistry().Block(nodeType)
	count := func(ports int) int {
		if ports == AnyPorts {
			return 1
		}
		return ports
	}
	return g.add(g.freshNodeID(nodeType, name), nodeType, name, count(class.Inputs), count(class.Outputs))
}

// AddSubsystem adds a subsystem with the given numbers of ports. Fill its
// Graph, in which inside is the Interface node: the subsystem's inputs come out
// of it, and the subsystem's outputs go into it.
func (g *Graph) AddSubsystem(name string, inputs, outputs int) (subsystem, inside *Node) {
	subsystem = g.add(g.freshNodeID(TypeSubsystem, name), TypeSubsystem, name, inputs, outputs)
	subsystem.Graph = &Graph{}
	return subsystem, subsystem.Graph.add(derivedID(subsystem.ID), TypeInterface, TypeInterface, outputs, inputs)
}

func (g *Graph) add(id, nodeType, name string, inputs, outputs int) *Node {
	// A grid, so that the editor shows no node on top of another.
	const columns, dx, dy = 6, 200, 120
	place := len(g.Nodes)
	n := &Node{ID: id, Type: nodeType, Name: name, Position: Point{X: float64(place % columns * dx), Y: float64(place / columns * dy)}}
	n.growPorts(inputs, outputs)
	g.Nodes = append(g.Nodes, n)
	return n
}

// mostPorts keeps a wild port number from taking all memory.
const mostPorts = 1 << 20

func (n *Node) growPorts(inputs, outputs int) {
	grow := func(ports []Port, count int, direction, label string) []Port {
		for i := len(ports); i < count && count <= mostPorts; i++ {
			ports = append(ports, Port{
				ID: portID(n.ID, direction, i), NodeID: n.ID, Name: label + strconv.Itoa(i), Direction: direction, Index: i,
			})
		}
		return ports
	}
	n.Inputs, n.Outputs = grow(n.Inputs, inputs, "input", "in "), grow(n.Outputs, outputs, "output", "out ")
}

// Connect connects an output of one node of g to an input of another, adding
// the ports that they lack. [Model.Validate] finds any mistake. The result, on
// which a Label may be set, is valid until the next call.
func (g *Graph) Connect(from *Node, output int, to *Node, input int) *Connection {
	c := Connection{FromPort: output, ToPort: input}
	if from != nil {
		c.From = from.ID
		from.growPorts(0, output+1)
	}
	if to != nil {
		c.To = to.ID
		to.growPorts(input+1, 0)
	}
	c.ID = derivedID(c.From, output, c.To, input)
	g.Connections = append(g.Connections, c)
	return &g.Connections[len(g.Connections)-1]
}

// derivedID returns a UUID that depends only on its arguments, so that the same
// program builds the same file.
func derivedID(from ...any) string {
	b := sha256.Sum256(fmt.Appendf(nil, "%#v", from))
	b[6], b[8] = b[6]&0x0f|0x80, b[8]&0x3f|0x80 // version 8, RFC 9562
	return fmt.Sprintf("%x-%x-%x-%x-%x", b[:4], b[4:6], b[6:8], b[8:10], b[10:16])
}

// freshNodeID continues a chain of hashes from the last node, so it need not
// look at the others.
func (g *Graph) freshNodeID(nodeType, name string) string {
	last := ""
	if n := len(g.Nodes); n > 0 && g.Nodes[n-1] != nil {
		last = g.Nodes[n-1].ID
	}
	return derivedID(last, len(g.Nodes), nodeType, name)
}

func portID(nodeID, direction string, index int) string {
	return nodeID + "-" + direction + "-" + strconv.Itoa(index)
}

// setID changes the ID of n and of its ports.
func (n *Node) setID(id string) {
	n.ID = id
	for direction, ports := range map[string][]Port{"input": n.Inputs, "output": n.Outputs} {
		for i := range ports {
			ports[i].ID, ports[i].NodeID = portID(id, direction, i), id
		}
	}
}

// renumber gives n the ID, and all within it IDs that derive from that.
func renumber(n *Node, id string) {
	if n.setID(id); n.Graph == nil {
		return
	}
	g := n.Graph
	for _, inner := range g.Nodes {
		renumber(inner, derivedID(id, inner.ID))
	}
	for i := range g.Connections {
		c := &g.Connections[i]
		c.ID, c.From, c.To = derivedID(id, "connection", i), derivedID(id, c.From), derivedID(id, c.To)
		for k := range c.Waypoints {
			c.Waypoints[k].ID = derivedID(c.ID, k)
		}
	}
	for i := range g.Events {
		g.Events[i].ID = derivedID(id, "event", i)
	}
	for i := range g.Annotations {
		g.Annotations[i].ID = derivedID(id, "annotation", i)
	}
}
