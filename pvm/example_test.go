package pvm_test

import (
	"fmt"
	"log"
	"os"
	"strings"

	"github.com/simformats/simformats/pvm"
)

func ExampleModel_Flatten() {
	model, err := pvm.ReadFile("../testdata/pvm/oven.pvm", nil)
	if err != nil {
		log.Fatal(err)
	}
	flat, err := model.Flatten(nil)
	if err != nil {
		log.Fatal(err)
	}
	for _, block := range flat.Blocks {
		if block.Type == "Amplifier" {
			gain := block.Args[0]
			fmt.Printf("%s: %s is %v\n", block.Path(), gain.Python, gain.Value)
		}
	}
	fmt.Println(len(flat.Wires), "wires,", len(flat.Loops()), "algebraic loops")
	// Output:
	// Controller/Proportional: kp is 40
	// Controller/Integral gain: kp / tau is 0.13333333333333333
	// 10 wires, 0 algebraic loops
}

func ExampleModel_Validate() {
	const file = `{"version": "1.0.0", "graph": {
  "nodes": [{"id": "a", "name": "Tank", "type": "Integrater"}],
  "connections": [{"sourceNodeId": "b", "sourcePortIndex": 0, "targetNodeId": "a", "targetPortIndex": 0}]}}`
	model, err := pvm.Read(strings.NewReader(file), &pvm.Options{Name: "tank.pvm"})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(model.Validate(nil))
	// Output:
	// tank.pvm:2:13: warning: "Tank" has the unknown type "Integrater"; did you mean "Integrator"?
	// tank.pvm:3:19: error: a connection of "Tank" leads to the node "b", which is not in the root graph
	// tank.pvm:3:19: error: "Tank" has no input 0; it has 0, counted from 0
}

func ExampleModel_WritePython() {
	model := pvm.New("Ramp")
	g := &model.Graph
	step := g.Add("StepSource", "Step").Set("tau", "2")
	ramp := g.Add("Integrator", "Ramp")
	g.Connect(step, 0, ramp, 0)
	g.Connect(ramp, 0, g.Add("Scope", "Chart"), 0)

	var script strings.Builder
	if _, err := model.WritePython(&script, nil); err != nil {
		log.Fatal(err)
	}
	for line := range strings.Lines(script.String()) {
		if strings.HasSuffix(line, ")\n") && line[0] >= 'a' || strings.Contains(line, "Connection(") {
			fmt.Print(line)
		}
	}
	// Output:
	// step = StepSource(tau=2)
	// ramp = Integrator()
	// chart = Scope()
	//     Connection(step[0], ramp[0]),
	//     Connection(ramp[0], chart[0]),
}

func ExampleModel_WriteDOT() {
	model := pvm.New("Nested")
	g := &model.Graph
	meter, inside := g.AddSubsystem("Meter", 1, 0)
	meter.Graph.Connect(inside, 0, meter.Graph.Add("Scope", "Chart"), 0)
	g.Connect(g.Add("Constant", "One"), 0, meter, 0)
	if err := model.WriteDOT(os.Stdout, nil); err != nil {
		log.Fatal(err)
	}
	// Output:
	// digraph model {
	//   graph [label="Nested", labelloc=t, rankdir=LR, fontname="Helvetica"];
	//   node [shape=box, style="rounded,filled", fillcolor="#eef3fa", fontname="Helvetica", fontsize=11];
	//   edge [fontname="Helvetica", fontsize=9, arrowsize=0.7, labeldistance=1.6, labelangle=35];
	//   subgraph cluster_1 {
	//     graph [label="Meter", style=rounded, color=gray50];
	//     b0 [label="Chart\n(Scope)"];
	//   }
	//   b1 [label="One\n(Constant)"];
	//   b1 -> b0 [taillabel="", headlabel=""];
	// }
}

func ExampleModel_Insert() {
	component, err := pvm.ReadComponentFile("../testdata/pvm/controller.sub", nil)
	if err != nil {
		log.Fatal(err)
	}
	model := pvm.New("Plant")
	controller, err := model.Insert(&model.Graph, component)
	if err != nil {
		log.Fatal(err)
	}
	model.Graph.Connect(controller, 0, model.Graph.Add("Scope", "Power"), 0)

	var file strings.Builder
	if err := model.Write(&file); err != nil {
		log.Fatal(err)
	}
	fmt.Println(strings.Count(file.String(), `"type"`), "nodes")
	// Output: 7 nodes
}
