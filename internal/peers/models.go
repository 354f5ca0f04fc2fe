package main

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"log"

	jsonv2 "github.com/go-json-experiment/json"
	goccy "github.com/goccy/go-json"

	"github.com/simformats/simformats/pvm"
)

// plainModel is what a program would declare to decode a model. It drops
// unknown members, the order of parameters, and positions in the file.
type plainModel struct {
	Version  string `json:"version"`
	Metadata struct {
		Name string `json:"name"`
	} `json:"metadata"`
	Graph struct {
		Nodes []struct {
			ID       string `json:"id"`
			Type     string `json:"type"`
			Name     string `json:"name"`
			Position struct {
				X float64 `json:"x"`
				Y float64 `json:"y"`
			} `json:"position"`
			Inputs  []plainPort    `json:"inputs"`
			Outputs []plainPort    `json:"outputs"`
			Params  map[string]any `json:"params"`
		} `json:"nodes"`
		Connections []struct {
			ID       string `json:"id"`
			From     string `json:"sourceNodeId"`
			FromPort int    `json:"sourcePortIndex"`
			To       string `json:"targetNodeId"`
			ToPort   int    `json:"targetPortIndex"`
		} `json:"connections"`
	} `json:"graph"`
}

type plainPort struct {
	ID        string `json:"id"`
	NodeID    string `json:"nodeId"`
	Name      string `json:"name"`
	Direction string `json:"direction"`
	Index     int    `json:"index"`
	Color     string `json:"color"`
}

// chain returns a model of blocks in a row, as PathView would save it. Half of
// them have a parameter of their own to evaluate.
func chain(blocks int, name func(i int) string) []byte {
	m := pvm.New("chain")
	m.CodeContext.Code = "k = 0.5"
	last := m.Graph.Add("Constant", "source").Set("value", "1")
	for i := 1; i < blocks; i++ {
		var n *pvm.Node
		if i%2 == 0 {
			n = m.Graph.Add("Integrator", name(i)).Set("initial_value", "0.0")
		} else {
			n = m.Graph.Add("Amplifier", name(i)).Set("gain", fmt.Sprintf("k * %d", i))
		}

		// The editor's files have long IDs, and a colour for each port.
		n.ID = fmt.Sprintf("%08x-0000-4000-8000-%012x", uint32(i)*2654435761, i)
		n.Position = pvm.Point{X: float64(i % 100 * 160), Y: float64(i / 100 * 80)}
		for _, p := range []*pvm.Port{&n.Inputs[0], &n.Outputs[0]} {
			p.ID = n.ID + "-" + p.Direction + "-0"
			p.NodeID = n.ID
			p.Color = "#969696"
		}
		m.Graph.Connect(last, 0, n, 0).ID = "c" + n.ID[1:]
		last = n
	}
	return written(m.Write)
}

func numbered(i int) string { return fmt.Sprint("Block ", i) }

func written(write func(io.Writer) error) []byte {
	var b bytes.Buffer
	check(write(&b))
	return b.Bytes()
}

func readModel(text []byte) *pvm.Model { return must(pvm.Read(bytes.NewReader(text), nil)) }

// generate takes a model through every stage, and resolves it once.
func generate(text []byte) {
	resolved := must(readModel(text).Resolve(nil))
	check(resolved.Diagnostics.Err())
	check(must(resolved.WritePython(io.Discard)).Err())
}

// generateByStages does the same with a call for each stage, each of which resolves the model.
func generateByStages(text []byte) {
	m := readModel(text)
	check(m.Validate(nil).Err())
	must(m.Flatten(nil))
	check(must(m.WritePython(io.Discard, nil)).Err())
}

func compareModels() {
	blocks := sized(20_000)
	text := chain(blocks, numbered)
	ours := readModel(text).Graph

	decode := func(unmarshal func([]byte, any) error) func() {
		return func() {
			var m plainModel
			check(unmarshal(text, &m))

			g := m.Graph
			isSame := len(g.Nodes) == blocks && len(g.Connections) == len(ours.Connections)
			if !isSame || g.Nodes[blocks-1].Inputs[0].ID != ours.Nodes[blocks-1].Inputs[0].ID {
				log.Panic("the models differ")
			}
		}
	}

	var names []string
	var jobs []func()
	add := func(name string, job func()) {
		names = append(names, name)
		jobs = append(jobs, job)
	}
	add("encoding/json, plain structs", decode(json.Unmarshal))
	unmarshalV2 := func(b []byte, v any) error { return jsonv2.Unmarshal(b, v) }
	add("json/v2, plain structs", decode(unmarshalV2))
	add("goccy/go-json, plain structs", decode(goccy.Unmarshal))
	add("pvm.Read", func() { readModel(text) })
	add("Read, Resolve and WritePython", func() { generate(text) })
	add("Read, Validate, Flatten and WritePython", func() { generateByStages(text) })

	fmt.Printf("| %d blocks, %d MB | warm heap, ms | × encoding/json | "+
		"cold heap, ms | × encoding/json |\n", blocks, len(text)/1e6)
	fmt.Println("|---|--:|--:|--:|--:|")
	colds, warms := medians(cold, jobs...), medians(warm, jobs...)
	for i, name := range names {
		fmt.Printf("| %s | %.0f | %.2f | %.0f | %.2f |\n",
			name, warms[i], warms[0]/warms[i], colds[i], colds[0]/colds[i])
	}
}
