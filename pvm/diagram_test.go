package pvm_test

import (
	"fmt"
	"strings"

	"github.com/simformats/simformats/pvm"
)

// diagram turns the notation of the transcripts into a model's JSON:
//
//	Amplifier g 1 1 "params":{}    a node: its type, name, inputs, outputs, and other members
//	a.0 -> g.0 "label":"x"         a connection, and its other members
//	Subsystem s 1 1 [              a subsystem, whose graph goes on until a line with "]"
//	* "events":[]                  a member of the graph
//	+ "codeContext":{}             a member of the model
//
// Text that starts with "{" or "[" is JSON already.
func diagram(text string) string {
	if strings.HasPrefix(text, "{") || strings.HasPrefix(text, "[") {
		return text
	}

	d := diagramReader{lines: strings.Split(strings.TrimSpace(text), "\n")}
	root := d.graph()
	return `{"version":"1.0.0","graph":` + root + strings.Join(d.members, "") + "}"
}

type diagramReader struct {
	lines   []string
	members []string // of the model
}

func (d *diagramReader) graph() string {
	var nodes, wires []string
	members := ""

	for len(d.lines) > 0 {
		line := strings.TrimSpace(d.lines[0])
		d.lines = d.lines[1:]
		if line == "]" {
			break
		}

		words := strings.Fields(line)
		switch {
		case words[0] == "+":
			d.members = append(d.members, ",\n"+line[1:])
		case words[0] == "*":
			members += ",\n" + line[1:]
		case words[1] == "->":
			wires = append(wires, diagramWire(words))
		default:
			nodes = append(nodes, d.node(words))
		}
	}
	return strings.TrimSuffix(graph(strings.Join(nodes, ",\n"), wires...), "}") + members + "}"
}

func (d *diagramReader) node(words []string) string {
	var more []string
	if words[len(words)-1] == "[" {
		words = words[:len(words)-1]
		more = append(more, `"graph":`+d.graph())
	}
	if len(words) > 4 {
		more = append(more, strings.Join(words[4:], " "))
	}

	// A count of "-" leaves the ports to the other members.
	text := fmt.Sprintf(`{"id":%q,"name":%[1]q,"type":%q`, words[1], words[0])
	for i, member := range []string{"inputs", "outputs"} {
		var count int
		if _, err := fmt.Sscan(words[2+i], &count); err == nil {
			text += fmt.Sprintf(`,%q:[%s]`, member, strings.TrimSuffix(strings.Repeat("{},", count), ","))
		}
	}
	return strings.Join(append([]string{text}, more...), ",") + "}"
}

func diagramWire(words []string) string {
	from, output, _ := strings.Cut(words[0], ".")
	to, input, _ := strings.Cut(words[2], ".")
	text := fmt.Sprintf(`{"sourceNodeId":%q,"sourcePortIndex":%s,"targetNodeId":%q,"targetPortIndex":%s`,
		from, output, to, input)
	if len(words) > 3 {
		text += "," + strings.Join(words[3:], " ")
	}
	return text + "}"
}

// drawing lists what the editor would draw of a graph.
func drawing(g *pvm.Graph, events []pvm.Event, indent string) string {
	var b strings.Builder
	names := map[string]string{}
	for _, n := range g.Nodes {
		names[n.ID] = n.Name
		fmt.Fprintf(&b, "%s%s %s %d %d at %v,%v%s\n", indent, n.Type, n.Name,
			len(n.Inputs), len(n.Outputs), n.Position.X, n.Position.Y, describeParams(n.Params))
		if n.Graph != nil {
			b.WriteString(drawing(n.Graph, nil, indent+"  "))
		}
	}

	for _, c := range g.Connections {
		line := fmt.Sprintf("%s%s.%d -> %s.%d %s",
			indent, names[c.From], c.FromPort, names[c.To], c.ToPort, c.Label)
		b.WriteString(strings.TrimRight(line, " ") + strings.Repeat(" ~", len(c.Waypoints)) + "\n")
	}
	for _, e := range append(events, g.Events...) {
		fmt.Fprintf(&b,
			"%sevent %s #%.8s at %v,%v%s\n",
			indent, e.Name, e.ID, e.Position.X, e.Position.Y, describeParams(e.Params))
	}
	for _, a := range g.Annotations {
		fmt.Fprintf(&b, "%snote #%.8s at %v,%v\n", indent, a.ID, a.Position.X, a.Position.Y)
	}
	return b.String()
}

func describeParams(params []pvm.Param) string {
	text := ""
	for _, p := range params {
		text += ", " + p.Name + "=" + p.Value.Text
	}
	return text
}
