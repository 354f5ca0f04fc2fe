package pvm

import (
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"slices"
	"strconv"

	"github.com/simformats/simformats/internal/expr"
)

// New returns an empty model with PathView's default settings.
func New(name string) *Model {
	return &Model{
		Version:  "1.0.0",
		Metadata: Metadata{Name: name},
		Settings: Settings{
			Solver:      defaultSolver,
			Adaptive:    Expr{Text: "true", JSON: true},
			PlotResults: true,
		},
	}
}

// Set sets a parameter to a Python expression, and returns n. The signals of a
// BusSelector are a list of paths, such as `["inner.b"]`.
func (n *Node) Set(param, python string) *Node {
	value := Expr{Text: python}
	if shortType(n.Type) == TypeBusSelector && param == signalsParam {
		value = signalsAsJSON(value)
	}

	n.Params = withParam(n.Params, param, value)
	return n
}

// withParam replaces the value of a parameter, or appends one.
func withParam(params []Param, name string, value Expr) []Param {
	i := slices.IndexFunc(params, func(p Param) bool { return p.Name == name })
	if i < 0 {
		return append(params, Param{Name: name, Value: value})
	}
	params[i].Value = value
	return params
}

// signalsAsJSON returns a list as the JSON array that the editor needs, and all else as it is.
func signalsAsJSON(signals Expr) Expr {
	limits := defaultLimits
	parsed, err := expr.Parse(signals.Text, limits)
	if err != nil {
		return signals
	}

	value, _ := expr.NewContext("", limits).Eval(parsed)
	paths, isList := pathsOf(value)
	array, marshalErr := json.Marshal(paths)
	if !isList || marshalErr != nil {
		return signals
	}
	return Expr{Text: string(array), JSON: true}
}

// Add adds a node with a fresh ID, a free place on the canvas, and the ports that
// [DefaultRegistry] gives its type. Where the number of ports is free it has one, and
// [Graph.Connect] adds more.
//
// In a graph of over 1,000 nodes, Add looks for room only among the nodes added last.
//
// Add and Connect are for building a graph, and check nothing. To change a model that
// has Python which refers to its blocks, use [Model.Add] and [Model.Connect].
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
	subsystem.Graph = new(Graph)
	inside = subsystem.Graph.add(derivedID(subsystem.ID), TypeInterface, TypeInterface, outputs, inputs)
	return subsystem, inside
}

func (g *Graph) add(id, nodeType, name string, inputs, outputs int) *Node {
	n := &Node{ID: id, Type: nodeType, Name: name, Position: canvas{graph: g}.recent().freePlace()}
	n.growPorts(inputs, outputs)
	g.Nodes = append(g.Nodes, n)
	return n
}

// mostPorts keeps a wild port number from taking all memory.
const mostPorts = 1 << 20

func (n *Node) growPorts(inputs, outputs int) {
	n.Inputs = n.grown(n.Inputs, inputs, "input", "in ")
	n.Outputs = n.grown(n.Outputs, outputs, "output", "out ")
}

func (n *Node) grown(ports []Port, count int, direction, label string) []Port {
	if count > mostPorts {
		return ports
	}
	for i := len(ports); i < count; i++ {
		ports = append(ports, Port{
			ID:        portID(n.ID, direction, i),
			NodeID:    n.ID,
			Name:      label + strconv.Itoa(i),
			Direction: direction,
			Index:     i,
		})
	}
	return ports
}

// subsystemPorts returns the node's ports, and further ones for those that
// [Graph.Connect] has added to its Interface.
func (n *Node) subsystemPorts() (inputs, outputs []Port) {
	added := func(ports []Port) int {
		if len(ports) == 0 || !ports[len(ports)-1].Source.isBuilt() {
			return 0
		}
		return len(ports)
	}

	grown := Node{ID: n.ID, Inputs: slices.Clip(n.Inputs), Outputs: slices.Clip(n.Outputs)}
	if inside := n.Graph.inside(); inside != nil {
		grown.growPorts(added(inside.Outputs), added(inside.Inputs))
	}
	return grown.Inputs, grown.Outputs
}

// inside returns the graph's Interface node, or nil.
func (g *Graph) inside() *Node {
	for _, n := range g.Nodes {
		if shortType(n.Type) == TypeInterface {
			return n
		}
	}
	return nil
}

// Connect connects an output of one node of g to an input of another, adding
// the ports that they lack. A port of an Interface is one of its subsystem too.
// [Model.Validate] finds any mistake, such as a nil node. The result, on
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
	return g.addConnection(c)
}

// addConnection gives the connection a fresh ID.
func (g *Graph) addConnection(c Connection) *Connection {
	count := len(g.Connections)
	previous := ""
	if count > 0 {
		previous = g.Connections[count-1].ID
	}

	c.ID = derivedID(previous, count, c.From, c.FromPort, c.To, c.ToPort)
	g.Connections = append(g.Connections, c)
	return &g.Connections[count]
}

// derivedID returns a UUID that depends only on its arguments, so that the same
// program builds the same file.
func derivedID(from ...any) string {
	b := sha256.Sum256(fmt.Appendf(nil, "%#v", from))

	// These bits mark version 8 of RFC 9562, whose other bits are free.
	b[6] = b[6]&0x0f | 0x80
	b[8] = b[8]&0x3f | 0x80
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

// setID changes the ID of n and of its ports, which it copies, as another node may share them.
func (n *Node) setID(id string) {
	renamed := func(ports []Port, direction string) []Port {
		ports = slices.Clone(ports)
		for i := range ports {
			ports[i].ID = portID(id, direction, i)
			ports[i].NodeID = id
		}
		return ports
	}

	n.ID = id
	n.Inputs = renamed(n.Inputs, "input")
	n.Outputs = renamed(n.Outputs, "output")
}

// renumber gives n the ID, and all within it IDs that derive from that.
func renumber(n *Node, id string) {
	n.setID(id)
	g := n.Graph
	if g == nil {
		return
	}

	for _, inner := range g.Nodes {
		renumber(inner, derivedID(id, inner.ID))
	}

	// The ends derive from the old IDs just as the nodes' did, so they still meet.
	for i := range g.Connections {
		c := &g.Connections[i]
		c.ID = derivedID(id, "connection", i)
		c.From = derivedID(id, c.From)
		c.To = derivedID(id, c.To)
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
