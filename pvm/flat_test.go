package pvm_test

import (
	"fmt"
	"path"
	"slices"
	"strconv"
	"strings"
	"testing"

	"pgregory.net/rapid"

	kit "github.com/simformats/simformats/internal/testkit"
	"github.com/simformats/simformats/pvm"
)

// wiring returns a model's flat wires by the IDs of the blocks' own nodes.
func wiring(t kit.Failer, m *pvm.Model) (wires []string) {
	t.Helper()
	flat := kit.Must(m.Flatten(nil))(t)
	id := func(block int) string { return path.Base(flat.Blocks[block].ID()) }

	for _, w := range flat.Wires {
		wires = append(wires, fmt.Sprintf("%s[%d] → %s[%d]", id(w.From), w.FromPort, id(w.To), w.ToPort))
	}
	slices.Sort(wires)
	return wires
}

// A wrapper hides parts of a graph in subsystems and buses.
type wrapper struct {
	*rapid.T
	graphs []*pvm.Graph
	ids    int
}

func (w *wrapper) add(g *pvm.Graph, nodeType string) *pvm.Node {
	n := g.Add(nodeType, "")
	w.ids++
	n.ID = fmt.Sprint("w", w.ids)
	return n
}

func (w *wrapper) half() bool { return rapid.Bool().Draw(w.T, "pick") }

func link(from string, output int, to string, input int) pvm.Connection {
	return pvm.Connection{From: from, FromPort: output, To: to, ToPort: input}
}

func nextPort(ports *[]pvm.Port) int {
	*ports = append(*ports, pvm.Port{Index: len(*ports)})
	return len(*ports) - 1
}

// inSubsystem moves some nodes into a subsystem, and leads some other
// connections straight through it.
func (w *wrapper) inSubsystem(g *pvm.Graph) {
	nodes, connections := g.Nodes, g.Connections
	g.Nodes, g.Connections = nil, nil

	inner := &pvm.Graph{}
	s := w.add(g, pvm.TypeSubsystem)
	s.Graph = inner
	s.Inputs, s.Outputs = nil, nil
	inside := w.add(inner, pvm.TypeInterface).ID
	w.graphs = append(w.graphs, inner)

	moved := map[string]bool{}
	for _, n := range nodes {
		moved[n.ID] = n.Type != pvm.TypeInterface && w.half()
		if moved[n.ID] {
			inner.Nodes = append(inner.Nodes, n)
		} else {
			g.Nodes = append(g.Nodes, n)
		}
	}

	// An end that stays outside is reached through a new port of the subsystem.
	for _, c := range connections {
		if !moved[c.From] && !moved[c.To] && w.half() {
			g.Connections = append(g.Connections, c)
			continue
		}

		if !moved[c.From] {
			port := nextPort(&s.Inputs)
			g.Connections = append(g.Connections, link(c.From, c.FromPort, s.ID, port))
			c.From, c.FromPort = inside, port
		}
		if !moved[c.To] {
			out := c
			out.From, out.FromPort = s.ID, nextPort(&s.Outputs)
			g.Connections = append(g.Connections, out)
			c.To, c.ToPort = inside, out.FromPort
		}
		inner.Connections = append(inner.Connections, c)
	}
}

// inBus leads connections through a bus. Only one may come from anything but a
// block, or the bus could feed itself.
func (w *wrapper) inBus(g *pvm.Graph) {
	creator := w.add(g, pvm.TypeBusCreator)
	creator.Inputs = nil
	selector := w.add(g, pvm.TypeBusSelector)
	selector.Outputs = nil

	var paths []string
	alone := w.half()
	for i, c := range g.Connections {
		fromBlock := c.From[0] != 'w'
		mayJoin := alone && paths == nil || !alone && fromBlock
		if !mayJoin || !w.half() {
			continue
		}

		in := link(c.From, c.FromPort, creator.ID, nextPort(&creator.Inputs))
		in.Label = fmt.Sprint("signal ", i)
		g.Connections = append(g.Connections, in)
		paths = append(paths, strconv.Quote(in.Label))

		g.Connections[i].From = selector.ID
		g.Connections[i].FromPort = nextPort(&selector.Outputs)
	}

	selector.Set("signals", "["+strings.Join(paths, ",")+"]")
	g.Connections = append(g.Connections, link(creator.ID, 0, selector.ID, 0))
}

func TestWrappingKeepsTheWiring(t *testing.T) {
	kit.Check(t, func(t *rapid.T) {
		m := pvm.New("random")
		for i := range rapid.IntRange(1, 8).Draw(t, "blocks") {
			m.Graph.Add("Function", "").ID = fmt.Sprint("b", i)
		}
		for _, to := range m.Graph.Nodes {
			for input := range rapid.IntRange(0, 3).Draw(t, "inputs") {
				from := m.Graph.Nodes[rapid.IntRange(0, len(m.Graph.Nodes)-1).Draw(t, "from")]
				m.Graph.Connect(from, rapid.IntRange(0, 2).Draw(t, "output"), to, input)
			}
		}
		want := wiring(t, m)
		kit.Equal(t, len(want), len(m.Graph.Connections))
		w := wrapper{T: t, graphs: []*pvm.Graph{&m.Graph}}
		for range rapid.IntRange(1, 12).Draw(t, "wraps") {
			g := w.graphs[rapid.IntRange(0, len(w.graphs)-1).Draw(t, "graph")]
			if w.half() {
				w.inSubsystem(g)
			} else {
				w.inBus(g)
			}
		}

		kit.Equal(t, wiring(t, m), want)
		kit.Equal(t, wiring(t, read(t, kit.Written(t, m.Write))), want)
		kit.Equal(t, wiring(t, kit.Must(m.FlatModel(nil))(t)), want)
		kit.Equal(t, scriptWiring(python(t, m)), len(want))
	})
}

func TestBusNamesAndNesting(t *testing.T) {
	m := pvm.New("")
	g := &m.Graph
	a, b := g.Add("Function", ""), g.Add("Scope", "")
	a.ID, b.ID = "a", "b"
	inner, outer := g.Add(pvm.TypeBusCreator, ""), g.Add(pvm.TypeBusCreator, "")
	for i := range 3 {
		g.Connect(a, i, inner, i).Label = []string{"v.x", "v_x", ""}[i]
	}
	g.Connect(inner, 0, outer, 0).Label = "inner"

	// A point in a label becomes "_", a repeated name gets a number, and the port names the third.
	pick := g.Add(pvm.TypeBusSelector, "").Set("signals", `["inner.out 2", "inner.v_x_2", "inner.v_x"]`)
	g.Connect(outer, 0, pick, 0)
	for i := range 3 {
		g.Connect(pick, i, b, i)
	}
	kit.Equal(t, wiring(t, m), []string{"a[0] → b[2]", "a[1] → b[1]", "a[2] → b[0]"})
}

func TestOrderAndLoops(t *testing.T) {
	m := pvm.New("")
	g := &m.Graph
	scope := g.Add("Scope", "")
	gain := g.Add("Amplifier", "")
	sum := g.Add("Adder", "")
	state := g.Add("StateSpace", "").Set("D", "0")
	g.Connect(gain, 0, scope, 0)
	g.Connect(sum, 0, gain, 0)
	g.Connect(gain, 0, state, 0)
	g.Connect(state, 0, sum, 0)

	// Without a D term, the state breaks the loop. The scope can be anywhere in the order.
	flat := kit.Must(m.Flatten(nil))(t)
	isScope := func(block int) bool { return block == 0 }
	kit.Equal(t, flat.Loops(), nil)
	kit.Equal(t, slices.DeleteFunc(flat.Order(), isScope), []int{3, 2, 1})

	state.Set("D", "[[2]]")
	kit.Equal(t, kit.Must(m.Flatten(nil))(t).Loops(), [][]int{{1, 2, 3}})
}

func TestLongChain(t *testing.T) {
	const blocks = 200_000
	flat := &pvm.Flat{Blocks: slices.Repeat([]pvm.Block{{Feedthrough: pvm.FeedthroughYes}}, blocks)}
	for i := range blocks - 1 {
		flat.Wires = append(flat.Wires, pvm.Wire{From: i + 1, To: i})
	}

	order := flat.Order()
	kit.Equal(t, len(order), blocks)
	slices.Reverse(order)
	if !slices.IsSorted(order) {
		t.Error("the order does not run from the last block to the first")
	}
}

func TestArgumentsAreFiltered(t *testing.T) {
	step := node("g", "pathsim.blocks.StepSource", 0, 1,
		`"params":{"_hidden":1,"other":"1","tau":null,"amplitude":[1,true]}`)
	unknown := node("h", "Hob", 1, 1, `"params":{"watts":"np.random.rand() ","volts":"230"}`)
	m := read(t, model(step+","+unknown))

	// A known type takes only its own parameters, and an unknown one takes all.
	flat := kit.Must(m.Flatten(nil))(t)
	kit.Equal(t, flat.Blocks[0].Args, []pvm.Arg{{
		Name:   "amplitude",
		Python: "[1, True]",
		Value:  []any{int64(1), true},
	}})
	kit.Equal(t, len(flat.Blocks[1].Args), 2)

	registry := kit.Must(pvm.ReadRegistryFile(kit.Sample("pvm/registry.json"), nil))(t)
	hob := kit.Must(m.Flatten(&pvm.Options{Registry: registry}))(t).Blocks[1]
	kit.Equal(t, hob.Class.Import, "kitchen.blocks")
	kit.Equal(t, hob.Args, []pvm.Arg{{
		Name:        "watts",
		Python:      "np.random.rand()",
		NotConstant: "it is random",
	}})
}
