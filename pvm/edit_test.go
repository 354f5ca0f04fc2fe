package pvm_test

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	kit "github.com/simformats/simformats/internal/testkit"
	"github.com/simformats/simformats/pvm"
)

// plant is In → Box(Gain → State) → Out, with Python that refers to all of them.
func plant(code string) *pvm.Model {
	m := pvm.New("plant")
	m.CodeContext.Code = code
	g := &m.Graph

	source := g.Add("Constant", "Source").Set("value", "1")
	box, inside := g.AddSubsystem("Box", 1, 1)
	gain := box.Graph.Add("Amplifier", "Gain").Set("gain", "k")
	state := box.Graph.Add("Integrator", "State")
	box.Graph.Connect(inside, 0, gain, 0)
	box.Graph.Connect(gain, 0, state, 0)
	box.Graph.Connect(state, 0, inside, 0)
	g.Connect(source, 0, box, 0)
	g.Connect(box, 0, g.Add("Scope", "Out"), 0)

	action := pvm.Param{Name: "func_act", Value: pvm.Expr{Text: "lambda t: box_state.reset()"}}
	m.Events = []pvm.Event{{
		ID:       "e",
		Type:     "pathsim.events.Schedule",
		Name:     "Reset",
		Params:   []pvm.Param{action},
		Position: pvm.Point{X: 600},
	}}
	return m
}

// wiresByName returns the flat wires, sorted, with the names of their blocks.
func wiresByName(t kit.Failer, m *pvm.Model) []string {
	t.Helper()
	flat := kit.Must(m.Flatten(nil))(t)

	var wires []string
	for _, w := range flat.Wires {
		wires = append(wires, fmt.Sprintf("%s[%d] → %s[%d]",
			flat.Blocks[w.From].Node.Name, w.FromPort, flat.Blocks[w.To].Node.Name, w.ToPort))
	}
	slices.Sort(wires)
	return wires
}

func paths(m *pvm.Model) []string {
	var all []string
	for path := range m.All() {
		all = append(all, path)
	}
	return all
}

func TestFind(t *testing.T) {
	m := plant("")
	box := m.Graph.Nodes[1]
	slashed, inner := box.Graph.Add("Abs", "a/b"), box.Graph.Add("Abs", "Out")
	twins := []*pvm.Node{m.Graph.Add("Abs", "Twin"), m.Graph.Add("Abs", "Twin")}

	for path, want := range map[string]*pvm.Node{
		"Box": box, "Box/a/b": slashed, "a/b": slashed, "Out": m.Graph.Nodes[2], "Box/Out": inner,
		box.ID + "/Out": inner, twins[1].ID: twins[1],
	} {
		t.Run(path, func(t *testing.T) { kit.True(t, kit.Must(m.Find(path))(t) == want, "the node "+want.ID) })
	}
	for path, want := range map[string]string{
		"Twin":        "fits 2 nodes",
		"Box/Gian":    `did you mean "Gain"`,
		"ain":         "no node",
		"Source/Gain": "no node",
	} {
		t.Run(path, func(t *testing.T) { kit.ErrorHas(t, kit.Failure(m.Find(path)), want) })
	}
}

func TestPythonFollowsEdits(t *testing.T) {
	const reset = "lambda t: box_state.reset()"
	for name, c := range map[string]struct {
		code       string
		edit       func(*pvm.Model) error
		wantCode   string
		wantAction string // of the event; reset if it is empty
	}{
		"a subsystem": {
			code:       "def f(box): return box, box_gain.gain # box_gain",
			edit:       func(m *pvm.Model) error { return m.Rename("Box", "Big Tank") },
			wantCode:   "def f(box): return box, big_tank_gain.gain # box_gain",
			wantAction: "lambda t: big_tank_state.reset()",
		},
		"an event": {
			code:     "f = lambda: reset.off()",
			edit:     func(m *pvm.Model) error { return m.Rename("Reset", "Again") },
			wantCode: "f = lambda: again.off()",
		},
		"to a taken name": {
			code:     "f = lambda: [source.x, out.x]",
			edit:     func(m *pvm.Model) error { return m.Rename("Source", "Out") },
			wantCode: "f = lambda: [out.x, block_1.x]",
		},
		"a word in a string": {
			code:     "s = 'out' f'{out.x}'",
			edit:     func(m *pvm.Model) error { return m.Rename("Out", "O") },
			wantCode: "s = 'out' f'{o.x}'",
		},
		"wrapping": {
			edit:       func(m *pvm.Model) error { return kit.Failure(m.Wrap("Core", "State")) },
			wantAction: "lambda t: box_core_state.reset()",
		},
		"unwrapping": {
			edit:       func(m *pvm.Model) error { return m.Unwrap("Box") },
			wantAction: "lambda t: state.reset()",
		},
		"a new block that takes a name": {
			code: "f = lambda: out.x",
			edit: func(m *pvm.Model) error {
				return kit.Failure(m.Add("", pvm.TypeSubsystem, "Out"))
			},
			wantCode: "f = lambda: block_1.x",
		},
		"a constant": {
			code:     "K = 1\r\nµ = f(K=K).K",
			edit:     func(m *pvm.Model) error { return m.RenameConstant("K", "big") },
			wantCode: "big = 1\r\nµ = f(K=big).K",
		},
		"a constant that a block avoided": {
			code:     "out = 1\nf = lambda: out_block.x + out",
			edit:     func(m *pvm.Model) error { return m.RenameConstant("out", "y") },
			wantCode: "y = 1\nf = lambda: out.x + y",
		},
	} {
		t.Run(name, func(t *testing.T) {
			m := plant(c.code)
			kit.NoError(t, c.edit(m))
			kit.Equal(t, m.CodeContext.Code, c.wantCode)
			kit.Equal(t, m.Events[0].Params[0].Value.Text, cmp.Or(c.wantAction, reset))
		})
	}
}

func TestEditsThatFailChangeNothing(t *testing.T) {
	type model = *pvm.Model
	for name, c := range map[string]struct {
		code string
		edit func(model) error
		want string
	}{
		"a name that eval may use": {
			code: "x = 1\neval('out.x')",
			edit: func(m model) error { return m.Rename("Out", "O") },
			want: "line 2 of the code context has out in a string",
		},
		"a name that a parameter would hide": {
			code: "def f(o): return out.x",
			edit: func(m model) error { return m.Rename("Out", "O") },
			want: "a local name",
		},
		"a name in broken code": {
			code: "f = (out.x",
			edit: func(m model) error { return m.Rename("Out", "O") },
			want: "not valid Python",
		},
		"a name that is no text": {
			edit: func(m model) error { return m.Rename("Out", "\xff") },
			want: "UTF-8",
		},
		"renaming nothing": {
			edit: func(m model) error { return m.Rename("Nothing", "O") },
			want: "no node",
		},
		"removing what an event uses": {
			edit: func(m model) error { return m.Remove("Box") },
			want: `line 1 of "func_act" of "Reset" uses box_state, which would be gone`,
		},
		"removing an Interface": {
			edit: func(m model) error { return m.Remove("Interface") },
			want: "keep its Interface",
		},
		"unwrapping what the code uses": {
			code: "f = lambda: box.x",
			edit: func(m model) error { return m.Unwrap("Box") },
			want: "uses box,",
		},
		"unwrapping a block": {
			edit: func(m model) error { return m.Unwrap("Out") },
			want: "not a subsystem",
		},
		"wrapping across graphs": {
			edit: func(m model) error { return kit.Failure(m.Wrap("W", "Out", "Gain")) },
			want: "different graphs",
		},
		"wrapping an Interface": {
			edit: func(m model) error { return kit.Failure(m.Wrap("W", "Interface")) },
			want: "keep its Interface",
		},
		"wrapping nothing": {
			edit: func(m model) error { return kit.Failure(m.Wrap("W")) },
			want: "no nodes",
		},
		"connecting across graphs": {
			edit: func(m model) error { return m.Connect("Source", 0, "Gain", 0) },
			want: "different graphs",
		},
		"an output too many": {
			edit: func(m model) error { return m.Connect("Source", 1, "Out", 0) },
			want: "no output 1",
		},
		"an input too many": {
			edit: func(m model) error { return m.Connect("Box", 0, "Source", 0) },
			want: "no input 0",
		},
		"a negative port": {
			edit: func(m model) error { return m.Connect("Box", -1, "Out", 0) },
			want: "no output -1",
		},
		"disconnecting nothing": {
			edit: func(m model) error { return m.Disconnect("Out", 1) },
			want: "nothing is connected",
		},
		"an unknown block": {
			edit: func(m model) error { return kit.Failure(m.Add("", "Ader", "a")) },
			want: `did you mean "Adder"`,
		},
		"adding into a block": {
			edit: func(m model) error { return kit.Failure(m.Add("Out", "Adder", "a")) },
			want: "not a subsystem",
		},
		"adding an Interface": {
			edit: func(m model) error { return kit.Failure(m.Add("Box", "Interface", "a")) },
			want: "cannot be added",
		},
		"an unknown event": {
			edit: func(m model) error { return m.AddEvent("", "Schedul", "a", nil) },
			want: `did you mean "Schedule"`,
		},
		"an event's unknown parameter": {
			edit: func(m model) error { return m.AddEvent("", "Schedule", "a", map[string]string{"t": "1"}) },
			want: `does not take "t"`,
		},
		"an event's broken parameter": {
			edit: func(m model) error { return m.AddEvent("", "Schedule", "a", map[string]string{"t_end": "1 +"}) },
			want: "not a Python expression",
		},
		"an unknown constant": {
			code: "kp = 1",
			edit: func(m model) error { return m.SetConstant("kq", "2") },
			want: `did you mean "kp"`,
		},
		"a statement as a value": {
			code: "k = 1",
			edit: func(m model) error { return m.SetConstant("k", "2; import os") },
			want: "not a Python expression",
		},
		"a constant that a branch assigns": {
			code: "k = 1\nif x: k = 2",
			edit: func(m model) error { return m.SetConstant("k", "2") },
			want: "line 2 of the code context assigns k again",
		},
		"a constant in broken code": {
			code: "k = (",
			edit: func(m model) error { return m.SetConstant("k", "2") },
			want: "not valid Python",
		},
		"a constant's name taken": {
			code: "k = 1; j = 2",
			edit: func(m model) error { return m.RenameConstant("k", "j") },
			want: "in use",
		},
		"a block's name taken": {
			code: "k = 1",
			edit: func(m model) error { return m.RenameConstant("k", "out") },
			want: "in use",
		},
		"a keyword as a name": {
			code: "k = 1",
			edit: func(m model) error { return m.RenameConstant("k", "if") },
			want: "not a Python name",
		},
		"an imported constant": {
			code: "k = 1\nfrom a import k",
			edit: func(m model) error { return m.RenameConstant("k", "j") },
			want: "imports k",
		},
		"a constant in a class": {
			code: "k = 1\nclass A: k = k",
			edit: func(m model) error { return m.RenameConstant("k", "j") },
			want: "attribute of a class",
		},
	} {
		t.Run(name, func(t *testing.T) {
			m := plant(c.code)
			kit.ErrorHas(t, c.edit(m), c.want)
			kit.Equal(t, m, plant(c.code))
		})
	}
}

func TestSetConstantChangesOnlyItsValue(t *testing.T) {
	for name, c := range map[string]struct{ code, python, want string }{
		"the last of two, over two lines": {
			code:   "k = 1\nk  =  (2 +\n 3)  # gain\nj = k",
			python: " 7 ",
			want:   "k = 1\nk  =  7  # gain\nj = k",
		},
		"a tuple within a tuple": {code: "j, k = 1, 2", python: "3, 4", want: "j, k = 1, (3, 4)"},
		"a shared value":         {code: "j = k = 1 # both", python: "2", want: "j = k = 1; k = 2 # both"},
		"a value with a comment": {code: "k = 1; j = 2", python: "3 # three", want: "k = (3 # three\n); j = 2"},
		"beside a branch and a function": {
			code:   "if x: k = 0\nk = 1\ndef f(): k = 2",
			python: "3",
			want:   "if x: k = 0\nk = 3\ndef f(): k = 2",
		},
	} {
		t.Run(name, func(t *testing.T) {
			m := plant(c.code)
			kit.NoError(t, m.SetConstant("k", c.python))
			kit.Equal(t, m.CodeContext.Code, c.want)
		})
	}
}

func TestRewiring(t *testing.T) {
	m := plant("k = 2")
	kit.NoError(t, m.Connect("Interface", 1, "State", 1))
	kit.NoError(t, m.Connect("Source", 0, "Box", 1))
	kit.NoError(t, m.Connect("Gain", 2, "Interface", 0))
	kit.NoError(t, m.Disconnect("State", 0))
	kit.Equal(t, wiresByName(t, m), []string{"Gain[2] → Out[0]", "Source[0] → Gain[0]", "Source[0] → State[1]"})
	kit.Equal(t, len(m.Graph.Nodes[1].Inputs), 2)

	kit.NoError(t, m.Remove("Gain"))
	kit.Equal(t, wiresByName(t, m), []string{"Source[0] → State[1]"})

	kit.NoError(t, m.Connect("Interface", 0, "Interface", 0))
	kit.ErrorHas(t, m.Connect("Box", 0, "Box", 0), "leads back to itself")
}

// checkRoom fails if two things of a graph are drawn on top of each other.
func checkRoom(t kit.Failer, g *pvm.Graph, events []pvm.Event) {
	t.Helper()
	var places []pvm.Point
	for _, n := range g.Nodes {
		places = append(places, n.Position)
	}
	for _, e := range slices.Concat(events, g.Events) {
		places = append(places, e.Position)
	}
	for _, a := range g.Annotations {
		places = append(places, a.Position, pvm.Point{X: a.Position.X, Y: a.Position.Y + a.Height - 60})
	}

	for i, a := range places {
		for _, b := range places[:i] {
			if max(a.X-b.X, b.X-a.X) < 100 && max(a.Y-b.Y, b.Y-a.Y) < 60 {
				t.Fatalf("(%v, %v) and (%v, %v) overlap", a.X, a.Y, b.X, b.Y)
			}
		}
	}
}

func TestNewThingsOpenWellInTheEditor(t *testing.T) {
	m := read(t, kit.Written(t, plant("k = 2").Write))
	box := m.Graph.Nodes[1].Graph
	box.Annotations = []pvm.Annotation{{ID: "note", Position: pvm.Point{Y: -500}, Width: 100, Height: 300}}
	m.Graph.Annotations = []pvm.Annotation{{
		ID:       "note",
		Position: pvm.Point{X: 400, Y: 130},
		Width:    100,
		Height:   300,
	}}

	for i := range 8 {
		kit.Must(m.Add("", "Mixer", fmt.Sprint("mixer ", i)))(t)
	}
	kit.NoError(t, m.AddEvent("", "Schedule", "Tick", map[string]string{"t_period": "k"}))
	kit.NoError(t, m.AddEvent("Box", "Schedule", "Tock", nil))
	kit.Must(m.Add("", pvm.TypeSubsystem, "Empty"))(t)
	kit.Must(m.Insert(&m.Graph, kit.Must(m.Extract(m.Graph.Nodes[0]))(t)))(t)
	checkRoom(t, box, nil)

	kit.NoError(t, m.Unwrap("Box"))
	checkRoom(t, &m.Graph, m.Events)
	checkRoom(t, kit.Must(m.Wrap("Pair", "Gain", "State"))(t).Graph, nil)
	flat := kit.Must(m.FlatModel(nil))(t)
	checkRoom(t, &flat.Graph, flat.Events)

	kit.Equal(t, [3]int{len(m.Toolboxes), len(m.Events), len(m.Graph.Annotations)}, [3]int{1, 3, 2})
	kit.True(t, m.Graph.Annotations[0].ID != m.Graph.Annotations[1].ID, "two different IDs")
	kit.Equal(t, kit.Codes(read(t, kit.Written(t, m.Write)).Validate(nil)),
		[]string{"warning subsystem-lag"})
}

func TestLargeGraphsAreBuiltOnAGrid(t *testing.T) {
	var g pvm.Graph
	for range 1207 {
		g.Add("Abs", "")
	}
	kit.Equal(t, g.Add("Abs", "").Position, pvm.Point{X: 200, Y: 201 * 120})
}

// randomModel has blocks with constants, a bus, and Python that refers to a block.
func randomModel(t *rapid.T) *pvm.Model {
	m := pvm.New("random")
	m.CodeContext.Code = "k = 2\nj = k * 3 + 1\nv = np.array([k, j])\ndef f(k): return b0.engine, k, j"
	g := &m.Graph

	for i := range 5 {
		g.Add("Amplifier", fmt.Sprint("b", i)).Set("gain",
			rapid.SampledFrom([]string{"k", "j + v[0]", "1"}).Draw(t, "gain"))
	}
	blocks := slices.Clone(g.Nodes)
	for _, to := range blocks {
		for input := range rapid.IntRange(0, 2).Draw(t, "inputs") {
			g.Connect(blocks[rapid.IntRange(0, 4).Draw(t, "from")],
				rapid.IntRange(0, 1).Draw(t, "output"), to, input)
		}
	}

	if rapid.Bool().Draw(t, "bus") {
		bus := g.Add(pvm.TypeBusCreator, "bus")
		pick := g.Add(pvm.TypeBusSelector, "pick").Set("signals", `["out 3"]`)
		g.Connect(blocks[0], 0, bus, 0)
		g.Connect(blocks[1], 3, bus, 1)
		g.Connect(bus, 0, pick, 0)
		g.Connect(pick, 0, blocks[2], 2)
	}
	return m
}

func anyPath(t *rapid.T, m *pvm.Model) string {
	return rapid.SampledFrom(append(paths(m), "none")).Draw(t, "path")
}

// siblings returns the paths of some nodes of one graph.
func siblings(t *rapid.T, m *pvm.Model) []string {
	folder := func(path string) string { return path[:strings.LastIndex(path, "/")+1] }
	chosen := folder(anyPath(t, m))
	return slices.DeleteFunc(paths(m), func(path string) bool {
		return folder(path) != chosen || strings.HasSuffix(path, "Interface") || rapid.Bool().Draw(t, "skip")
	})
}

func TestWrappingAndUnwrappingKeepTheWires(t *testing.T) {
	kit.Check(t, func(t *rapid.T) {
		m := randomModel(t)
		want := wiresByName(t, m)

		var subsystems []string
		for i := range rapid.IntRange(1, 5).Draw(t, "wraps") {
			if members := siblings(t, m); len(members) > 0 {
				subsystems = append(subsystems, kit.Must(m.Wrap(fmt.Sprint("s", i), members...))(t).Name)
				kit.Equal(t, wiresByName(t, m), want)
			}
		}
		for _, name := range rapid.Permutation(subsystems).Draw(t, "order") {
			kit.NoError(t, m.Unwrap(name))
			kit.Equal(t, wiresByName(t, m), want)
		}
		kit.Contains(t, m.CodeContext.Code, "return b0.engine")
	})
}

func TestUnwrappingAvoidsTakenIDs(t *testing.T) {
	m := read(t, model(source+subsystem(inside+","+source+sink, wire("a", 0, "b", 0),
		wire("a", 0, "i", 0))+","+sink,
		wire("s", 0, "b", 0)))
	kit.NoError(t, m.Unwrap("s"))
	kit.Equal(t, wiresByName(t, m), []string{"a[0] → b[0]", "a[0] → b[0]"})
	kit.NoError(t, m.Validate(nil).Err())
}

func TestAnyEditsLeaveAValidModelValid(t *testing.T) {
	kit.Check(t, func(t *rapid.T) {
		m := randomModel(t)
		name := func() string {
			return rapid.SampledFrom([]string{"", "k", "b0", "New", "In", "s x"}).Draw(t, "name")
		}
		port := func() int { return rapid.IntRange(0, 2).Draw(t, "port") }
		edits := []func() error{
			func() error { return m.Remove(anyPath(t, m)) },
			func() error { return m.Rename(anyPath(t, m), name()) },
			func() error { return m.Connect(anyPath(t, m), port(), anyPath(t, m), port()) },
			func() error { return m.Disconnect(anyPath(t, m), port()) },
			func() error { return kit.Failure(m.Wrap(name(), siblings(t, m)...)) },
			func() error { return m.Unwrap(anyPath(t, m)) },
			func() error { return kit.Failure(m.Add("", "Adder", name())) },
			func() error { return m.AddEvent("", "Schedule", name(), nil) },
			func() error { return m.SetConstant("k", "5") },
		}

		for range 12 {
			before := kit.Written(t, m.Write)
			if edits[rapid.IntRange(0, len(edits)-1).Draw(t, "edit")]() != nil {
				kit.Equal(t, kit.Written(t, m.Write), before)
			}
			kit.NoError(t, m.Validate(nil).Err())
		}

		// The function still means a block that the script has.
		variable, _, _ := strings.Cut(strings.Split(m.CodeContext.Code, "return ")[1], ".")
		kit.Contains(t, python(t, m), "\n"+variable+" = Amplifier(")
	})
}

func TestRenamesKeepEveryValue(t *testing.T) {
	values := func(t *rapid.T, m *pvm.Model) (all []any) {
		flat := kit.Must(m.Flatten(nil))(t)
		for _, variable := range flat.Variables {
			all = append(all, variable.Value)
		}
		for _, b := range flat.Blocks {
			all = append(all, b.Args[0].Value)
		}
		return all
	}

	kit.Check(t, func(t *rapid.T) {
		m := randomModel(t)
		want := values(t, m)
		names := rapid.SampledFrom([]string{"k", "j", "v", "f", "np", "b0", "b1", "w", "abs"})

		// Many of these are refused, which must keep the values too.
		for range 8 {
			_ = m.RenameConstant(names.Draw(t, "old"), names.Draw(t, "new"))
			_ = m.Rename(anyPath(t, m), names.Draw(t, "name"))
			kit.Equal(t, values(t, m), want)
		}
	})
}

func TestAnalysis(t *testing.T) {
	m := plant("base = 2\nk = base * 3\nspare = 1\nend = 5\nlooked_up = 'spare'\ndef f(): return base")
	m.Settings.Duration = pvm.Expr{Text: "end + f()"}
	m.Graph.Nodes[0].Set("value", "[base for base in [1]][0]").Set("_label", "spare")
	kit.NoError(t, m.AddEvent("Box", "Schedule", "Tick", map[string]string{"t_end": "base"}))

	kit.Equal(t, kit.Must(m.Dependents("base"))(t), []pvm.Use{
		{Param: "duration"}, {Path: "Box/Gain", Param: "gain"},
		{Path: "Box/Tick", Param: "t_end"},
	})
	kit.Equal(t, kit.Must(m.UnusedConstants())(t), []string{"spare", "looked_up"})
	m.Settings.Dt = pvm.Expr{Text: "eval('spare')"}
	kit.Equal(t, kit.Must(m.UnusedConstants())(t), []string{"looked_up"})

	kit.Equal(t, kit.Must(m.Upstream("State"))(t), []string{"Source", "Box/Gain"})
	kit.Equal(t, kit.Must(m.Downstream("Box"))(t), []string{"Box/State", "Out"})
	kit.ErrorHas(t, kit.Failure(m.Upstream("Interface")), "neither")
	kit.ErrorHas(t, kit.Failure(pvm.Expr{Text: "1 +"}.Names()), "not a Python expression")
}
