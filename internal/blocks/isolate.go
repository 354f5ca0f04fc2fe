package blocks

// This file makes a model of one subsystem, whose ports are its inputs and outputs.

import (
	"cmp"
	"fmt"
	"regexp"

	"github.com/simformats/simformats"
	"github.com/simformats/simformats/internal/diag"
	"github.com/simformats/simformats/pvm"
)

// Ports says which blocks of an isolated subsystem's model stand for its ports. Those come
// first: a Constant for each input, and then a Scope for each output.
type Ports struct {
	inputs, outputs int
	Warnings        simformats.Diagnostics
}

// Isolate returns a model with the subsystem at that path, the code context and the settings.
func Isolate(model *pvm.Model, path string) (*pvm.Model, Ports, error) {
	alone := model.Clone()
	subsystem, err := alone.Find(path)
	if err != nil {
		return nil, Ports{}, err
	}
	at := simformats.Position{File: model.File, Line: subsystem.Source.Line, Column: subsystem.Source.Column}
	if subsystem.Graph == nil {
		return nil, Ports{}, diag.Errorf(at, "bad-value", "%q is no subsystem", path)
	}

	ports := Ports{inputs: len(subsystem.Inputs), outputs: len(subsystem.Outputs)}
	problems := diag.NewList(len(alone.Events) + 1)
	for _, e := range alone.Events {
		problems.Warnf(at, "left-out", "the event %q is outside the subsystem, and is left out", e.Name)
	}
	ports.Warnings = problems.Sorted()

	inWhole := nodesByVariable(alone)

	alone.Metadata.Name = subsystem.Name
	alone.Metadata.Description = ""
	alone.Events = nil
	alone.Diagnostics = nil
	alone.Graph = pvm.Graph{}
	g := &alone.Graph

	var inputs, outputs []*pvm.Node
	for i, port := range subsystem.Inputs {
		inputs = append(inputs, g.Add("Constant", cmp.Or(port.Name, fmt.Sprint("in ", i))).Set("value", "0.0"))
	}
	for i, port := range subsystem.Outputs {
		outputs = append(outputs, g.Add("Scope", cmp.Or(port.Name, fmt.Sprint("out ", i))))
	}

	g.Nodes = append(g.Nodes, subsystem)
	for i, input := range inputs {
		g.Connect(input, 0, subsystem, i)
	}
	for i, output := range outputs {
		g.Connect(subsystem, i, output, 0)
	}

	// Python must not reach a port, or another block, by a name that meant something else.
	inAlone := nodesByVariable(alone)
	for _, name := range objectsUsed(alone) {
		before, wasDefined := inWhole[name]
		if after, isDefined := inAlone[name]; wasDefined && isDefined && before != after {
			return nil, Ports{}, diag.Errorf(at, "unsupported",
				"the model's Python uses %s, which is something else once %q stands alone; "+
					"rename the port or the block", name, path)
		}
	}
	return alone, ports, nil
}

// nodesByVariable returns the node that each of a model's Python names stands for. That of
// an event is nil.
func nodesByVariable(model *pvm.Model) map[string]*pvm.Node {
	resolved, err := model.Resolve(nil)
	if err != nil {
		return nil // The compiler reports what is wrong within the subsystem.
	}

	nodes := map[string]*pvm.Node{}
	blockNames, eventNames := resolved.PythonNames()
	for i, name := range blockNames {
		nodes[name] = resolved.Flat.Blocks[i].Node
	}
	for _, name := range eventNames {
		nodes[name] = nil
	}
	return nodes
}

var objectUse = regexp.MustCompile(`(\w+)(?:\.[A-Za-z_]|\(\))`)

// objectsUsed returns the names that the code context and the events use as a block is used:
// with an attribute, or in a call without arguments.
func objectsUsed(model *pvm.Model) []string {
	var names []string
	scan := func(python string) {
		for _, match := range objectUse.FindAllStringSubmatch(python, -1) {
			names = append(names, match[1])
		}
	}

	var walk func(g *pvm.Graph)
	walk = func(g *pvm.Graph) {
		for _, event := range g.Events {
			for _, param := range event.Params {
				scan(param.Value.Text)
			}
		}
		for _, node := range g.Nodes {
			if node.Graph != nil {
				walk(node.Graph)
			}
		}
	}

	scan(model.CodeContext.Code)
	walk(&model.Graph)
	return names
}

func (a *assembler) markPorts() {
	for _, s := range a.Scopes[:min(a.options.Ports.outputs, len(a.Scopes))] {
		s.IsPort = true
	}
}
