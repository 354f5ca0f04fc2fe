package pvm_test

import (
	"fmt"
	"io"
	"math"
	"math/big"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/simformats/simformats"
	kit "github.com/simformats/simformats/internal/testkit"
	"github.com/simformats/simformats/pvm"
)

func pythonWith(t *testing.T, m *pvm.Model, opts *pvm.Options) string {
	t.Helper()
	return kit.Written(t, func(w io.Writer) error { return kit.Failure(m.WritePython(w, opts)) })
}

func TestGoldenFiles(t *testing.T) {
	for _, name := range append(kit.Glob(t, "testdata", "*.pvm"), kit.Sample("pvm/oven.pvm")) {
		t.Run(filepath.Base(name), func(t *testing.T) {
			m := kit.Must(pvm.ReadFile(name, nil))(t)
			stem := filepath.Join("testdata", strings.TrimSuffix(filepath.Base(name), ".pvm"))
			flat := kit.Must(m.FlatModel(nil))(t)

			kit.Golden(t, stem+".py", python(t, m))
			kit.Golden(t, stem+".flat.py", pythonWith(t, flat, &pvm.Options{EditorDefaults: true}))
			kit.Golden(t, stem+".flat.json", strings.Join(strings.Fields(kit.Written(t, flat.Write)), " ")+"\n")
			kit.Golden(t, stem+".dot", kit.Written(t, func(w io.Writer) error { return m.WriteDOT(w, nil) }))
			compile(t, python(t, m))
		})
	}
}

func TestSettingsReachTheirKeywords(t *testing.T) {
	m := read(t, with(model(""), `"simulationSettings":{"duration":1,"dt":2,"dt_min":3,"dt_max":4,"rtol":5,"atol":6,"ftol":7,"solver":"RK4"}`))
	kit.Contains(t, pythonWith(t, m, &pvm.Options{EditorDefaults: true}),
		"duration=1,", " dt=2,", "dt_min=3,", "dt_max=4,", "tolerance_lte_rel=5,",
		"tolerance_lte_abs=6,", "tolerance_fpi=7,", "Solver=RK4,")

	empty := kit.Must(pvm.New("").Flatten(&pvm.Options{EditorDefaults: true}))(t).Settings
	kit.Equal(t, []any{
		empty.Rtol.Value, empty.Atol.Value, empty.Ftol.Value, empty.DtMin.Value,
	}, []any{1e-4, 1e-8, 1e-10, 1e-16})
}

func TestWhereClassesComeFrom(t *testing.T) {
	chem, own := pvm.Toolbox{ImportPath: "pathsim_chem"}, pvm.Toolbox{Install: `{"type":"pypi","pkg":"my-box"}`}
	inline := pvm.Toolbox{Install: `{"type":"inline","filename":"a b.py","code":"class Adder: pass"}`}

	for _, c := range []struct {
		nodeType  string
		toolboxes []pvm.Toolbox
		want      string
	}{
		{"Comparator", nil, "from pathsim.blocks import Comparator"},
		{"Sinh", []pvm.Toolbox{chem}, "from pathsim.blocks import Sinh"},
		{"Polynomial", nil, "from pathsim.blocks import Polynomial"},
		{"Polynomial", []pvm.Toolbox{chem}, "from pathsim_chem import Polynomial"},
		{"Valve", nil, "from pathsim_chem import Valve"},
		{"Valve", []pvm.Toolbox{own}, "from my_box import Valve"},
		{"Valve", []pvm.Toolbox{own, chem}, "from pathsim_chem import Valve"},
		{"Valve", []pvm.Toolbox{inline}, "from pathsim_chem import Valve"},
		{"Adder", []pvm.Toolbox{own, inline}, "from pathview_inline_a_b import Adder"},
		{"Hob", []pvm.Toolbox{chem, inline, own}, "from my_box import Hob"},
	} {
		t.Run(c.want, func(t *testing.T) {
			m := pvm.New("")
			m.Graph.Add(c.nodeType, "block")
			m.Toolboxes = c.toolboxes
			kit.Contains(t, python(t, m), c.want+"\n")
		})
	}

	m := pvm.New("")
	m.Graph.Add("Hob", "")
	m.Toolboxes = []pvm.Toolbox{own, {ImportPath: "other"}}
	kit.ErrorHas(t, kit.Failure(m.WritePython(io.Discard, nil)), "nothing says where")
	m.Toolboxes = []pvm.Toolbox{{ImportPath: "os; evil"}}
	kit.ErrorHas(t, kit.Failure(m.WritePython(io.Discard, nil)), "not Python names")
}

func TestParametersThatReachAClass(t *testing.T) {
	for _, c := range []struct{ nodeType, params, want string }{
		{"Switch", `"state":1`, "Switch(switch_state=1)"},
		{"Switch", `"state":1,"switch_state":2`, "Switch(switch_state=2)"},
		{"Switch", `"state":1,"switch_state":""`, "Switch(switch_state=1)"},
		{"Scope", `"sampling_rate":0.5`, "Scope(sampling_period=0.5)"},
		{"GLC", `"tol":0.5,"other":1`, "GLC(tol=0.5)"},
		{
			"RFNetwork", `"any thing":{"a":[null,false],"b":"c"}`,
			`RFNetwork(**{"any thing": {"a": [None, False], "b": "c"}})`,
		},
	} {
		t.Run(c.want, func(t *testing.T) {
			kit.Contains(t, python(t, read(t, model(node("a", c.nodeType, 0, 0, `"params":{`+c.params+`}`)))),
				"a = "+c.want+"\n")
		})
	}

	class, _ := pvm.DefaultRegistry().Block("Switch")
	kept := class.Filter([]pvm.Param{
		{Name: "x", Value: pvm.Expr{Text: "1"}}, {Name: "state", Value: pvm.Expr{Text: "2"}},
	})
	kit.Equal(t, kept, []pvm.Param{{Name: "switch_state", Value: pvm.Expr{Text: "2"}}})
}

func TestFeedthrough(t *testing.T) {
	const yes, no, unknown = pvm.FeedthroughYes, pvm.FeedthroughNo, pvm.FeedthroughUnknown
	for text, want := range map[string]pvm.Feedthrough{
		"Sinh": yes, "Process": no, "Switch": unknown, "Hob": unknown,
		"PID": no, "PID Kp=1": yes, "PID Kp=x Kd=0.5": yes, "PID Kp=0 Kd=x": unknown, "AntiWindupPID Ki=1 Kp=0.0": no,
		"StateSpace": yes, "StateSpace D=[[0,False]]": no, "StateSpace D=x": unknown,
		"TransferFunctionPRC": no, "TransferFunction Const=2": yes,
		"TransferFunctionNumDen": no, "TransferFunctionNumDen Num=[1,2]": yes, "TransferFunctionNumDen Den=x": unknown,
		"TransferFunctionZPG": no, "TransferFunctionZPG Zeros=[1]": yes, "TransferFunctionZPG Zeros=1": unknown,
		"MassMatrixDAE": no, "MassMatrixDAE mass=np.diag([1,0])": yes, "MassMatrixDAE mass=np.eye(2)": no, "MassMatrixDAE mass=0": yes,
	} {
		t.Run(text, func(t *testing.T) {
			m, words := pvm.New(""), strings.Fields(text)
			n := m.Graph.Add(words[0], "")
			for _, param := range words[1:] {
				name, python, _ := strings.Cut(param, "=")
				n.Set(name, python)
			}
			kit.Equal(t, kit.Must(m.Flatten(nil))(t).Blocks[0].Feedthrough, want)
		})
	}
}

func TestOrderWaitsForUnknownFeedthroughWhereItCan(t *testing.T) {
	flat := pvm.Flat{
		Blocks: []pvm.Block{{}, {Feedthrough: pvm.FeedthroughNo}, {Feedthrough: pvm.FeedthroughYes}, {}},
		Wires: []pvm.Wire{
			{From: 1, To: 0}, {From: 0, To: 1}, {From: 3, To: 2}, {From: 2, To: 3},
			{From: 9, To: 0}, {From: 0, To: -1},
		},
	}
	kit.Equal(t, flat.Order(), []int{1, 0, 3, 2})
	kit.Equal(t, flat.Loops(), nil)
}

func TestSubsystemLag(t *testing.T) {
	for _, c := range []struct {
		before, inner, after string
		want                 int
	}{
		{"Constant", "Amplifier", "PT1", 2}, {"PT1", "Amplifier", "Scope", 2}, {"Adder", "Amplifier", "PT1", 2},
		{"PT1", "Amplifier", "PT1", 2}, {"Constant", "Integrator", "Scope", 0}, {"", "Amplifier",
			"Scope", 0},
		{"PT1", "Integrator", "PT1", 2},
	} {
		t.Run(fmt.Sprint(c), func(t *testing.T) {
			// The inner subsystem always lies between ports, and the outer one between the two blocks.
			m := pvm.New("")
			g := &m.Graph
			outer, inside := g.AddSubsystem("outer", 1, 1)
			block := outer.Graph.Add(c.inner, "block")
			outer.Graph.Connect(inside, 0, block, 0)
			outer.Graph.Connect(block, 0, inside, 0)
			kit.Must(m.Wrap("inner", "block"))(t)

			g.Connect(outer, 0, g.Add(c.after, "after"), 0)
			if c.before != "" {
				g.Connect(g.Add(c.before, "before"), 0, outer, 0)
			}
			kit.Equal(t, kit.Codes(m.Validate(nil)), slices.Repeat([]string{"warning subsystem-lag"}, c.want))
			kit.Equal(t, kit.Must(m.FlatModel(nil))(t).Validate(nil), nil)
		})
	}
}

func TestCarriersFromARegistry(t *testing.T) {
	const channels = `[{"name":"F"},{"name":"gas","structure":[{"name":"T"},{"name":"P"}]}]`
	registry := kit.Must(pvm.ReadRegistry(strings.NewReader(`{"blocks":{
		"Stream":{"importPath":"box","outputBuses":{"out 0":`+channels+`}},
		"Tank":{"importPath":"box","inputBuses":{"in 0":`+channels+`}},
		"Pipe":{"importPath":"box","inputBuses":{"in 0":[{"name":"F"}]}},
		"Switch":{"importPath":"pathsim.blocks","params":["switch_state"]}}}`), nil))(t)
	kit.Equal(t, registry.Blocks["Switch"], pvm.DefaultRegistry().Blocks["Switch"])

	opts := &pvm.Options{Registry: registry}
	into := func(target string) *pvm.Model {
		m := pvm.New("")
		s, inside := m.Graph.AddSubsystem("s", 1, 0)
		m.Graph.Connect(m.Graph.Add("Stream", "a"), 0, s, 0)
		s.Graph.Connect(inside, 0, s.Graph.Add(target, "b"), 0)
		return m
	}

	var got []string
	for _, w := range kit.Must(into("Tank").Flatten(opts))(t).Wires {
		got = append(got, w.Channel)
	}
	kit.Equal(t, got, []string{"F", "gas.T", "gas.P"})
	kit.Contains(t, pythonWith(t, into("Tank"), opts), `(a["out 0"]["gas"]["P"], s[2])`,
		`(s_interface[1], s_b["in 0"]["gas"]["T"])`)

	kit.ErrorHas(t, into("Pipe").Validate(opts), `which takes ["F"]`)
	kit.ErrorHas(t, into("Scope").Validate(opts), "takes one signal")
	opts.Limits.BusSignals = 2
	kit.ErrorHas(t, into("Tank").Validate(opts), "Limits.BusSignals")
}

func TestWhatTheEditorWouldLose(t *testing.T) {
	const schedule = `{"type":"pathsim.events.Schedule"}`
	kit.CheckProblems(t, []kit.Problem{
		{Text: with(model(""), `"events":[`+schedule+`,§`+schedule+`]`), Want: "warning editor: has no id"},
		{
			Text: with(model(""), `"events":[§{"id":"e","type":"Schedule"}]`),
			Want: `warning editor: write "pathsim.events.Schedule"`,
		},
		{Text: model("§" + node("p", "Process", 1, 2)), Want: "warning editor: requiredToolboxes"},
		{
			Text: model("§" + node("p", "BusSelector", 1, 1, `"params":{"signals":"[]"}`)),
			Want: "warning editor: a JSON array",
		},
		{Text: model(node("w", "Switch", 1, 1, `"params":{"state":§0}`)), Want: `warning old-name: "switch_state"`},
		{
			Text: model(`{"id":"a","name":{"é":1,"é":2},"type":"Adder",` + "\n" + `"name":§"b"}`),
			Want: "warning duplicate-member: at 2:18",
		},
		{
			Text: model(`{"id":"a","type":"Adder","pinnedParams":§["x",null]}`),
			Want: `warning wrong-type: cannot be ["x",null]`,
		},
		{Text: model(`{"id":"a","type":"Adder","inputs":[§null]}`), Want: "error wrong-type: this element"},
		{
			Text: model(source+sink, `{"sourceNodeId":"a","sourcePortIndex":§0.5}`),
			Want: "error wrong-type: cannot be 0.5",
		},
	}, diagnose)

	kit.Equal(t, read(t, model(`{"id":"a","name":1,"type":"Adder","name":"b"}`)).Graph.Nodes[0].Name, "b")
}

func TestWhatIsBuiltIsCompleted(t *testing.T) {
	m := pvm.New("")
	s, inside := m.Graph.AddSubsystem("s", 0, 0)
	splitter := s.Graph.Add("Splitter", "p")
	s.Graph.Connect(inside, 1, splitter, 0)
	s.Graph.Connect(splitter, 0, inside, 0)
	s.Graph.Events = []pvm.Event{{Type: "Schedule"}, {Type: "Schedule"}}
	s.Graph.Add(pvm.TypeBusSelector, "pick").Set("signals", "[]")
	kit.Equal(t, m.Validate(nil), nil)

	component := &pvm.Component{Version: "1.0", Type: pvm.ComponentSubsystem, Node: s}
	for _, text := range []string{kit.Written(t, m.Write), kit.Written(t, component.Write)} {
		again := read(t, text)
		kit.Equal(t, again.Validate(nil), nil)
		kit.Equal(t, [3]int{
			len(again.Graph.Nodes[0].Inputs), len(again.Graph.Nodes[0].Outputs),
			len(again.Toolboxes),
		}, [3]int{2, 1, 1})
	}
	kit.Equal(t, [2]int{len(s.Inputs), len(m.Toolboxes)}, [2]int{})

	// An ID stays fresh although its connection was moved.
	s.Graph.Connect(splitter, 1, inside, 1).ToPort = 2
	s.Graph.Connect(splitter, 1, inside, 1)
	s.Graph.Connect(splitter, 1, inside, 3)
	kit.NoError(t, m.Validate(nil).Err())
}

func TestErrorsDescribeThePresentData(t *testing.T) {
	m := read(t, model(`{"id":"a","name":5,"color":7},{"type":"Adder"}`))
	kit.Equal(t, kit.Codes(m.Validate(nil))[0], "error missing-member")

	m.Graph.Nodes = m.Graph.Nodes[:1]
	n := m.Graph.Nodes[0]
	n.Type, n.Name = "Abs", "mended"
	kit.Equal(t, kit.Codes(m.Validate(nil)), []string{"warning wrong-type"})
	kit.Contains(t, kit.Written(t, m.Write), `"name": "mended"`, `"color": 7`)

	const bare = `{"version":"1.0","content":{"node":{"id":"a","type":"Abs"}}}`
	c := kit.Must(pvm.ReadComponent(strings.NewReader(bare), nil))(t)
	kit.ErrorHas(t, c.Model().Validate(nil), `"type" is missing`)
	c.Type = pvm.ComponentBlock
	kit.Equal(t, c.Model().Validate(nil), nil)
}

func TestValidateSeesWhatWriteRefuses(t *testing.T) {
	for want, spoil := range map[string]func(*pvm.Model, *pvm.Node){
		"not valid UTF-8": func(_ *pvm.Model, n *pvm.Node) { n.Inputs[0].Name = "\xff" },
		"NaN":             func(_ *pvm.Model, n *pvm.Node) { n.Position.X = math.NaN() },
		`duplicate member "x"`: func(_ *pvm.Model, n *pvm.Node) {
			n.Params = []pvm.Param{{Name: "x"}, {Name: "y"}, {Name: "x"}}
		},
		`"[" is not valid`: func(m *pvm.Model, _ *pvm.Node) {
			m.Settings.Dt = pvm.Expr{Text: "[", JSON: true}
		},
		`"{" is not valid`: func(m *pvm.Model, _ *pvm.Node) {
			m.Toolboxes = []pvm.Toolbox{{Install: "{"}}
		},
		`"}" is not valid`: func(m *pvm.Model, _ *pvm.Node) {
			m.Extra = []simformats.Member{{Name: "x", JSON: "}"}}
		},
		`"\xfe" is not valid`: func(_ *pvm.Model, n *pvm.Node) { n.Set("_x", "\xfe") },
	} {
		t.Run(want, func(t *testing.T) {
			m := pvm.New("")
			spoil(m, m.Graph.Add("Abs", "a"))
			kit.ErrorHas(t, m.Write(io.Discard), want)
			kit.ErrorHas(t, m.Validate(nil).Err(), want)
		})
	}
}

func TestNothingSharesTheDefaultRegistry(t *testing.T) {
	m := plant("k = 1")
	m.Graph.Add("Switch", "w").Set("state", "1")
	want := python(t, m)

	flat := kit.Must(m.Flatten(nil))(t)
	clear(flat.Events[0].Class.Params)
	for _, b := range flat.Blocks {
		clear(b.Class.Params)
		clear(b.Class.OldNames)
	}
	kit.Equal(t, python(t, m), want)
}

func TestAParameterCanChangeAConstant(t *testing.T) {
	m := plant("k = [1, 2]")
	m.Graph.Nodes[0].Set("value", "k.pop()")
	kit.Contains(t, kit.Must(m.Flatten(nil))(t).Blocks[1].Args[0].NotConstant, "changed in place")
}

func TestFlatModelKeepsReferencesOrFails(t *testing.T) {
	kit.ErrorHas(t, kit.Failure(plant("f = lambda: box.reset()").FlatModel(nil)), "uses box,")
}

func TestModelsSurviveJSONAndGob(t *testing.T) {
	check := func(t *testing.T, m *pvm.Model) {
		for _, copied := range kit.Copies(t, m) {
			kit.Equal(t, kit.Written(t, copied.Write), kit.Written(t, m.Write))
			kit.Equal(t, copied.Validate(nil), m.Validate(nil))
		}

		flat, _ := m.Flatten(nil)
		for _, copied := range kit.Copies(t, flat) {
			kit.Equal(t, copied, flat, cmp.Comparer(func(a, b *big.Int) bool { return a.Cmp(b) == 0 }))
		}
	}

	t.Run("empty members", func(t *testing.T) {
		check(t, read(t, `{"version":"2","graph":{"nodes":[{"id":5}],"annotations":[]},"simulationSettings":{"plotResults":false}}`))
	})
	t.Run("values", func(t *testing.T) {
		check(t, plant("k = [1, 1.0, 10**30, np.nan, -np.inf, None, 'a', [True], 1e300]"))
	})
	t.Run("the registry", func(t *testing.T) {
		kit.Equal(t, kit.Copies(t, pvm.DefaultRegistry()),
			[]*pvm.Registry{pvm.DefaultRegistry(), pvm.DefaultRegistry()})
	})
	t.Run("the corpus", func(t *testing.T) {
		for _, name := range kit.Glob(t, kit.Corpus(t), "pvm/*") {
			check(t, kit.Must(pvm.ReadFile(name, nil))(t))
		}
	})
}

func TestAnUndefinedNameIsReportedOnce(t *testing.T) {
	m := read(t, diagram(`Constant a 0 1 "params":{"value":"lost+lost"}`))
	report := kit.Report(m.Validate(nil))
	kit.Equal(t, strings.Count(report, `"lost"`), 1)
}

func TestARegistryFileKeepsThePortsOfAKnownBlock(t *testing.T) {
	const file = `{"blocks": {"PID": {"blockClass": "PID", "importPath": "pathsim.blocks", "params": []}}}`

	pid := kit.Must(pvm.ReadRegistry(strings.NewReader(file), nil))(t).Blocks["PID"]
	kit.Equal(t, pid.Inputs, 1)
	kit.Equal(t, pid.Outputs, 1)
}

func TestInsertNeedsAllItsArguments(t *testing.T) {
	m := pvm.New("")
	component := &pvm.Component{Node: &pvm.Node{ID: "a", Type: "Abs"}}

	kit.ErrorHas(t, kit.Failure(m.Insert(nil, component)), "nil")
	kit.ErrorHas(t, kit.Failure(m.Insert(&m.Graph, nil)), "nil")
	kit.ErrorHas(t, kit.Failure((*pvm.Model)(nil).Insert(&m.Graph, component)), "nil")
}

func TestUnwrappingKeepsTheWiresOfANodeThatGetsANewID(t *testing.T) {
	m := read(t, diagram(`
		Subsystem s 0 0 [
		Interface i 0 0
		Constant a 0 1
		Scope b 1 0
		a.0 -> b.0
		]
		Abs a 1 1`))
	m.Graph.Nodes[1].Name = "outer"

	kit.NoError(t, m.Unwrap("s"))
	flat := kit.Must(m.Flatten(nil))(t)
	kit.Equal(t, flat.Blocks[flat.Wires[0].From].Node.Type, "Constant")
}
