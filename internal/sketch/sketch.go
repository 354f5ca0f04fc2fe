// Package sketch makes models for the tests of the simulator and the C generator.
package sketch

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"

	"github.com/simformats/simformats/pvm"
)

// Model builds a model from lines such as these, and panics at any other:
//
//	| k = 2                           a line of the code context
//	a = Amplifier gain=k; other=1     a block and its parameters
//	a -> b[1], c                      wires, from and to port 0 unless another is named
//	event e = Schedule t_period=1     an event
//	run duration=2; solver=RK4        settings
func Model(text string) *pvm.Model {
	m := pvm.New("Sketch")
	m.File = "sketch.pvm"
	var wires []string

	for line := range strings.Lines(strings.TrimSpace(text)) {
		line = strings.TrimLeft(strings.TrimRight(line, "\n"), "\t ")
		first, rest, _ := strings.Cut(line, " ")
		switch {
		case line == "" || first == "#":
		case first == "|":
			m.CodeContext.Code += rest + "\n"
		case first == "run":
			setUp(&m.Settings, params(rest))
		case first == "event":
			name, class, given := declaration(rest)
			m.Events = append(m.Events,
				pvm.Event{ID: name, Name: name, Type: "pathsim.events." + class, Params: given})
		case strings.HasPrefix(rest, "->"):
			wires = append(wires, line)
		default:
			name, class, given := declaration(line)
			m.Graph.Nodes = append(m.Graph.Nodes,
				&pvm.Node{ID: name, Name: name, Type: class, Params: given})
		}
	}

	connect(&m.Graph, wires)
	return m
}

func declaration(line string) (name, class string, given []pvm.Param) {
	name, rest, isGood := strings.Cut(line, " = ")
	if !isGood {
		panic("sketch: cannot read " + line)
	}
	class, rest, _ = strings.Cut(rest, " ")
	return name, class, params(rest)
}

func params(text string) (list []pvm.Param) {
	for param := range strings.SplitSeq(text, "; ") {
		if name, value, hasValue := strings.Cut(param, "="); hasValue {
			list = append(list, pvm.Param{Name: name, Value: pvm.Expr{Text: value}})
		}
	}
	return list
}

func setUp(s *pvm.Settings, given []pvm.Param) {
	fields := map[string]*pvm.Expr{
		"duration": &s.Duration, "dt": &s.Dt, "dt_min": &s.DtMin, "dt_max": &s.DtMax,
		"rtol": &s.Rtol, "atol": &s.Atol,
	}
	for _, p := range given {
		switch p.Name {
		case "solver":
			s.Solver = p.Value.Text
		case "adaptive":
			s.Adaptive = pvm.Expr{Text: p.Value.Text, JSON: true}
		default:
			*fields[p.Name] = p.Value
		}
	}
}

var portPattern = regexp.MustCompile(`(\w+)(?:\[(\d+)\])?`)

// connect gives each block as many ports as its wires need.
func connect(g *pvm.Graph, wires []string) {
	nodes := map[string]*pvm.Node{}
	for _, n := range g.Nodes {
		nodes[n.ID] = n
	}
	grow := func(ports *[]pvm.Port, index string) int {
		port, _ := strconv.Atoi(index)
		for len(*ports) <= port {
			*ports = append(*ports, pvm.Port{Index: len(*ports)})
		}
		return port
	}

	for _, line := range wires {
		ends := portPattern.FindAllStringSubmatch(line, -1)
		from := nodes[ends[0][1]]
		for _, end := range ends[1:] {
			to := nodes[end[1]]
			g.Connections = append(g.Connections, pvm.Connection{
				ID:       fmt.Sprint("wire", len(g.Connections)),
				From:     from.ID,
				FromPort: grow(&from.Outputs, ends[0][2]),
				To:       to.ID,
				ToPort:   grow(&to.Inputs, end[2]),
			})
		}
	}
}
