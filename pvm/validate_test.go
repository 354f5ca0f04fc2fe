package pvm_test

import (
	"fmt"
	"io"
	"strings"
	"testing"

	"github.com/simformats/simformats"
	kit "github.com/simformats/simformats/internal/testkit"
	"github.com/simformats/simformats/pvm"
)

func graph(nodes string, wires ...string) string {
	return fmt.Sprintf("{\"nodes\":[\n%s],\n\"connections\":[%s]}", nodes, strings.Join(wires, ",\n"))
}

func model(nodes string, wires ...string) string {
	return `{"version":"1.0.0","graph":` + graph(nodes, wires...) + `}`
}

func wire(from string, output int, to string, input int) string {
	return fmt.Sprintf(`{"sourceNodeId":%q,"sourcePortIndex":%d,"targetNodeId":%q,"targetPortIndex":%d}`,
		from, output, to, input)
}

// node returns a node that is named by its ID.
func node(id, nodeType string, inputs, outputs int, more ...string) string {
	ports := func(n int) string { return strings.TrimSuffix(strings.Repeat("{},", n), ",") }
	head := fmt.Sprintf(`{"id":%q,"name":%[1]q,"type":%q,"inputs":[%s],"outputs":[%s]`, id, nodeType,
		ports(inputs), ports(outputs))
	return strings.Join(append([]string{head}, more...), ",") + "}"
}

func read(t kit.Failer, text string) *pvm.Model {
	t.Helper()
	return kit.Must(pvm.Read(strings.NewReader(text), nil))(t)
}

func diagnose(text string) error {
	opts := &pvm.Options{Limits: simformats.Limits{SubsystemDepth: 2, BusSignals: 3}}
	m, err := pvm.Read(strings.NewReader(text), opts)
	if err != nil {
		return err
	}
	return m.Validate(opts)
}

var (
	source   = node("a", "Constant", 0, 1) + ",\n"
	sink     = node("b", "Scope", 1, 0)
	inside   = node("i", "Interface", 0, 0)
	creator  = node("c", "BusCreator", 1, 1) + ",\n"
	withGain = func(gain string) string { return node("g", "Amplifier", 1, 1, `"params":{"gain":`+gain+`}`) }
)

func subsystem(nodes string, wires ...string) string {
	return node("s", "Subsystem", 1, 1, `"graph":`+graph(nodes, wires...))
}

func selector(path string) string {
	return node("p", "BusSelector", 1, 1, `"params":{"signals":["`+path+`"]}`)
}

func with(model, member string) string { return strings.TrimSuffix(model, "}") + "," + member + "}" }

func TestErrors(t *testing.T) {
	kit.CheckProblems(t, []kit.Problem{
		{Text: model(source + "§" + node("a", "Scope", 1, 0)), Want: `error duplicate-id: has already (at 2:1)`},
		{Text: model(source+sink, "§"+wire("a", 0, "x", 0)), Want: `error missing-node: "x"`},
		{Text: model(source+sink, "§"+wire("a", 1, "b", 0)), Want: `error missing-port: "a" has no output 1`},
		{Text: model(source+sink, "§"+wire("a", 0, "b", -1)), Want: `error missing-port: "b" has no input -1`},
		{
			Text: model(subsystem(inside+","+source+sink, wire("a", 0, "b", 0), "§"+wire("i", 0, "b", 0))),
			Want: `error fan-in: input 0 of "s/b"`,
		},
		{Text: model("§" + subsystem(sink)), Want: "error interface: no Interface"},
		{Text: model("§" + node("s", "Subsystem", 0, 0)), Want: "error interface: no graph"},
		{
			Text: model(subsystem(inside + ",§" + node("j", "Interface", 0, 0))),
			Want: "error interface: second Interface",
		},
		{Text: model("§" + inside), Want: "error interface: root"},
		{
			Text: model(subsystem(inside, wire("i", 0, "i", 0)), "§"+wire("s", 0, "s", 0)),
			Want: "error port-loop: back to itself",
		},
		{
			Text: model(source+creator+sink, wire("a", 0, "c", 0), "§"+wire("c", 0, "b", 0)),
			Want: "error bus-into-block: BusSelector",
		},
		{
			Text: model(source+creator+"§"+selector("in 9"), wire("a", 0, "c", 0), wire("c", 0, "p", 0)),
			Want: `error bus-path: not in its bus`,
		},
		{Text: model(source+"§"+selector("x"), wire("a", 0, "p", 0)), Want: "error bus-path: single signal"},
		{
			Text: model(creator+selector("in 0"), "§"+wire("c", 0, "p", 0), wire("p", 0, "c", 0)),
			Want: "error bus-loop: loop of bus blocks",
		},
		{
			Text: model(creator+`{"id":"a","type":"Constant","outputs":[{"bus":[{"name":"T"}]}]}`,
				"§"+wire("a", 0, "c", 0)),
			Want: "error bus-unsupported: not supported",
		},
		{
			Text: model("§"+node("c", "BusCreator", 4, 1)+","+selector("in 0"), wire("c", 0, "p", 0)),
			Want: "error limit: Limits.BusSignals",
		},
		{Text: model(subsystem(subsystem("§" + subsystem("")))), Want: "error limit: Limits.SubsystemDepth"},
		{Text: `{"version": §"2.0.0", "graph": {"nodes": []}}`, Want: "error version: 2.0.0"},
		{Text: model(`§{"id": "a"}`), Want: `error missing-member: "type"`},
		{Text: model(`{"id": §5, "type": "Adder"}`), Want: "error wrong-type: must be a string"},
		{Text: `§{"nodes": [], "edges": []}`, Want: "error old-format: earlier editor"},
		{Text: `§{"groups": []}`, Want: "error wrong-kind: a groups file"},
	}, diagnose)
}

func TestWarnings(t *testing.T) {
	kit.CheckProblems(t, []kit.Problem{
		{Text: model("§" + node("a", "Integrater", 1, 1)), Want: `warning unknown-block: "Integrator"`},
		{
			Text: with(model(""), `"events":[§{"type":"pathsim.events.Schedul"}]`),
			Want: `warning unknown-event: "Schedule"`,
		},
		{Text: with(model(""), `"simulationSettings":§{"solver":"RK5"}`), Want: `warning unknown-solver: "RK4"`},
		{
			Text: model(node("g", "Amplifier", 1, 1, `"params":{"gian":§"1"}`)),
			Want: `warning unknown-param: "gain"`,
		},
		{Text: model("§" + node("a", "Constant", 1, 1)), Want: "warning port-count: has 1 input port, but"},
		{Text: model("§"+withGain("1"), wire("g", 0, "g", 0)), Want: `warning algebraic-loop: "g"`},
		{
			Text: with(model(withGain(`§"2 * gian"`)), `"codeContext":{"code":"gain = 1"}`),
			Want: `warning undefined-name: "gain"`,
		},
		{Text: model(withGain(`§"[1"`)), Want: "warning python-syntax: never closed"},
		{Text: model(withGain(`§"9**9**9"`)), Want: "warning limit: Limits.ValueSize"},
		{
			Text: with(model("§"+node("K", "Scope", 1, 0)), `"codeContext":{"code":"k = 2"}`),
			Want: "warning renamed: k_block",
		},
	}, diagnose)
}

func TestNamesThatMayBeDefinedAreNotReported(t *testing.T) {
	for _, code := range []string{
		"from x import *", "exec(s)", "globals()['k'] = 1", "if a:\\n  k = 1",
		"for k in a: pass", "import k",
	} {
		kit.Equal(t, read(t, with(model(withGain(`"k"`)), `"codeContext":{"code":"`+code+`"}`)).Validate(nil), nil)
	}
}

func TestAllProblemsComeInOnePass(t *testing.T) {
	m := read(t, model(source+inside+","+sink, wire("a", 0, "x", 0), wire("a", 5, "b", 0)))
	kit.Equal(t, len(m.Validate(nil)), 3)
	few := m.Validate(&pvm.Options{Limits: simformats.Limits{Diagnostics: 1}})
	kit.Equal(t, few[len(few)-1].Message, "2 more problems are not listed: the limit is 1 (Limits.Diagnostics)")
}

func TestFileOfNothingButErrorsIsRefused(t *testing.T) {
	_, err := pvm.Read(strings.NewReader(model(strings.Repeat("{},", 20_000)+"{}")), nil)
	kit.ErrorHas(t, err, `"id" is missing`)
}

func TestFaultyModelsBuiltInGo(t *testing.T) {
	circular, negative, hollow := pvm.New(""), pvm.New(""), pvm.New("")
	s, _ := circular.Graph.AddSubsystem("s", 0, 0)
	s.Graph.Nodes = append(s.Graph.Nodes, s)
	negative.Graph.Connect(negative.Graph.Add("Constant", "a"), -1, negative.Graph.Add("Scope", "b"), -2)
	hollow.Graph.Add(pvm.TypeSubsystem, "s").Graph = nil
	for i, m := range []*pvm.Model{nil, circular, {Graph: pvm.Graph{Nodes: []*pvm.Node{nil}}}, negative, hollow} {
		_, flatten := m.Flatten(&pvm.Options{Registry: &pvm.Registry{}})
		_, flatModel := m.FlatModel(nil)
		_, python := m.WritePython(io.Discard, nil)
		errs := []error{m.Validate(nil).Err(), flatten, flatModel, python, m.WriteDOT(io.Discard, nil)}
		if i < 3 { // the others can be saved, to be mended later
			_, extract := m.Extract(s)
			errs = append(errs, m.Write(io.Discard), extract)
		}
		for k, err := range errs {
			if err == nil {
				t.Errorf("model %d: call %d gave no error", i, k)
			}
		}
	}
}
