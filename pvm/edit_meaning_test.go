package pvm_test

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	kit "github.com/simformats/simformats/internal/testkit"
	"github.com/simformats/simformats/pvm"
)

// An outcome is the code after an edit, or a part of the edit's error.
type outcome struct{ code, argument, want string }

func checkOutcomes(t *testing.T, outcomes []outcome,
	edit func(m *pvm.Model, argument string) error) {
	for _, c := range outcomes {
		t.Run(c.code+" with "+c.argument, func(t *testing.T) {
			m := plant(c.code)
			if part, isError := strings.CutPrefix(c.want, "error: "); isError {
				kit.ErrorHas(t, edit(m, c.argument), part)
				kit.Equal(t, m, plant(c.code))
				return
			}
			kit.NoError(t, edit(m, c.argument))
			kit.Equal(t, m.CodeContext.Code, c.want)
		})
	}
}

func TestRenamingAConstantKeepsItsMeaning(t *testing.T) {
	checkOutcomes(t, []outcome{
		{"e = 2\nclass P:\n  e: float", "g", "g = 2\nclass P:\n  e: float"},
		{"  e = 2\nf(f'{e:{e}} {a['e']}', e=e)", "g", "  g = 2\nf(f'{g:{g}} {a['e']}', e=g)"},
		{"e = 2\nimport a as e", "g", "g = 2\nimport a as g"},
		{"from math import *\ne = 2", "tau", "from math import *\ntau = 2"},
		{"e = 2\nfrom math import *", "g", "error: which may define e"},
		{"e = 2\ne = 3\nfrom other import *", "g", "error: imports * from other"},
		{"from math import *\ne = 2 * e", "g", "error: imported or built in"},
		{"e = 2\na = f'{e=}'", "g", "error: shows the name"},
		{"e = 2\nclass P:\n  g = 1\n  a = e", "g", "error: a local name"},
		{"e = 2\nclass P:\n  a = e", "__g", "error: a local name"},
		{"e = 2\na = [e for g in b]", "g", "error: a local name"},
		{"e = 2\na = globals()[chr(101)]", "g", "error: uses globals"},
		{"e = 2", "blocks", "error: in use"},
		{"e = 2", "__name__", "error: not a Python name"},
	}, func(m *pvm.Model, name string) error { return m.RenameConstant("e", name) })

	kit.ErrorHas(t, plant("k = 2\nfrom math import *").RenameConstant("k", "tau"), "may define tau")
	kit.ErrorHas(t, plant("sim = None").RenameConstant("sim", "g"), "assigns sim again")
	kit.ErrorHas(t, plant("abs = abs(-2)").RenameConstant("abs", "g"), "built in")
}

func TestRenamingABlockKeepsItsMeaning(t *testing.T) {
	checkOutcomes(t, []outcome{
		{"f = lambda: eval('1') + out.x", "Tank", "f = lambda: eval('1') + tank.x"},
		{"def f(level): return out.x\nlevel = 1", "Level", "error: would replace the level"},
		{"level = 1", "Level", "error: would replace the level"},
		{"", "In", "error: would not run in PathView"},
		{"", "Connections", "error: would not run in PathView"},
		{"f = lambda: dict.fromkeys(a)", "Dict", "error: uses dict for something else"},
		{"from numpy import *\nf = lambda: hanning(3)", "Hanning", "error: for something else"},
		{"f = lambda: eval('o' + 'ut')", "Tank", "error: uses eval"},
	}, func(m *pvm.Model, name string) error { return m.Rename("Out", name) })
}

func TestSettingAConstantGivesItThatValue(t *testing.T) {
	checkOutcomes(t, []outcome{
		{"m = 7\nk = 2", "m + np.pi", "m = 7\nk = m + np.pi"},
		{"k = 1\nk = 2", "k + 1", "k = 1\nk = k + 1"},
		{"k = 2\nm = 7", "lambda t: m + out.x", "k = lambda t: m + out.x\nm = 7"},
		{"m = k = 2", "m", "m = k = 2; k = m"},
		{"(m, k) = [1, (2)]", "3", "(m, k) = [1, (3)]"},
		{"m = eval(a)\nk = 2", "3", "m = eval(a)\nk = 3"},
		{"def f(): return m\nm = 7\nk = 2", "f()", "def f(): return m\nm = 7\nk = f()"},
		{"k = 2\nm = 7", "m", "error: line 2 of the code context assigns m, too late"},
		{"m = 1\nk = 2\nm = 7", "m", "error: too late"},
		{"m, k = 1, 2", "m", "error: too late"},
		{"k = 2", "k + 1", "error: too late"},
		{"def f(): return m\ng = f\nk = 2\nm = 7", "g()", "error: assigns m, too late"},
		{"m = 1\ndel m\nk = 2", "m", "error: nothing defines m"},
		{"k = 2", "out.x", "error: nothing defines out"},
		{"k = 2", "lambda t: lost", "error: nothing defines"},
		{"m = 1\nk = 2", "(m := 3)", "error: assigns m"},
		{"def f():\n  global k\n  k = 5\nk = 2", "7",
			"error: line 3 of the code context assigns k again"},
		{"j = 1\nk = (j := 2)", "7", "error: assigns j within the value of k"},
		{"m = k = (j := 2)", "7", "m = k = (j := 2); k = 7"},
		{"k = [2]\nk[0] = 5", "[7]", "error: changes k in place"},
		{"k = 2\nfrom other import *", "7", "error: imports *"},
		{"g = globals()\nk = 2\ng['k'] = 5", "7", "error: uses globals"},
	}, func(m *pvm.Model, python string) error { return m.SetConstant("k", python) })

	m := plant("k = 2")
	m.Graph.Nodes[0].Set("value", "(k := 5)")
	kit.ErrorHas(t, m.SetConstant("k", "7"), `"value" of "Source" assigns k again`)
}

func TestAnEditKeepsAListThatPythonIndexes(t *testing.T) {
	edits := map[string]func(*pvm.Model) error{
		"wrap":       func(m *pvm.Model) error { return kit.Failure(m.Wrap("W", "Out")) },
		"remove":     func(m *pvm.Model) error { return m.Remove("Gain") },
		"disconnect": func(m *pvm.Model) error { return m.Disconnect("Out", 0) },
		"event":      func(m *pvm.Model) error { return m.RemoveEvent("Reset") },
		"rename":     func(m *pvm.Model) error { return m.Rename("Box", "Crate") },
	}
	const byPlace = "error: by place"
	checkOutcomes(t, []outcome{
		{"f = lambda: blocks[1].reset()", "wrap", byPlace},
		{"f = lambda: sim.blocks[-1]", "wrap", byPlace},
		{"f = lambda: [b.reset() for b in blocks]", "wrap", byPlace},
		{"f = lambda: len(sim.blocks)", "wrap", byPlace},
		{"f = lambda: getattr(sim, 'blocks')", "wrap", byPlace},
		{"f = lambda: sim.stop()", "wrap", "f = lambda: sim.stop()"},
		{"f = lambda: box.blocks[0]", "remove", byPlace},
		{"f = lambda: connections[1].off()", "disconnect", byPlace},
		{"f = lambda: sim.events[0].off()", "event", byPlace},
		{"f = lambda: sim.blocks[0]", "remove", "f = lambda: sim.blocks[0]"},
		{"f = lambda: source.events[0]", "event", "f = lambda: source.events[0]"},
		{"events = [1]\na = events[0]", "event", "events = [1]\na = events[0]"},
		{"f = lambda: box.blocks[0]", "rename", "f = lambda: crate.blocks[0]"},
	}, func(m *pvm.Model, edit string) error { return edits[edit](m) })
}

func TestTheAnalysisSaysWhereItIsBlind(t *testing.T) {
	for code, want := range map[string]string{
		"k = 1\nj = eval('k' + a)":   "line 2 of the code context uses eval",
		"k = 1\nj = globals()[a]":    "uses globals",
		"k = 1\nfrom other import *": "imports * from other",
	} {
		uses, err := plant(code).Dependents("k")
		kit.ErrorHas(t, err, want)
		kit.Equal(t, uses, []pvm.Use{{Path: "Box/Gain", Param: "gain"}})

		unused, err := plant(code).UnusedConstants()
		kit.ErrorHas(t, err, want)
		kit.Equal(t, unused, nil)
	}

	m := plant("from math import *\nk = 1\na = 1\na += 1\nb = 1\ndel b\nc = 1")
	kit.Equal(t, kit.Must(m.UnusedConstants())(t), []string{"c"})
}

func TestDependentsThroughAParameter(t *testing.T) {
	m := plant("j = 1\nk = {}")
	m.Graph.Nodes[0].Set("value", "k.setdefault('a', j)")
	kit.Equal(t, len(kit.Must(m.Dependents("j"))(t)), 2)
}

func TestCodeThatIsNotPythonBringsAWarning(t *testing.T) {
	for _, code := range []string{"def f(x)\n  pass", "x = 3 +* 4", "  x = 1", "return 1"} {
		kit.Contains(t, kit.Report(plant("k = 1\n"+code).Validate(nil)), "python-syntax", "line 2")
	}
	kit.True(t, !warns(plant("\n  k = 1\nj = 2 "), "python-syntax"),
		"the first line to be stripped")
}

func TestABlockThatIsReadBeforeItIsMadeBringsAWarning(t *testing.T) {
	m := pvm.New("")
	m.Graph.Add("Constant", "First")
	m.Graph.Add("Constant", "Second").Set("value", "first.value")
	m.Graph.Add("Source", "Third").Set("func", "lambda t: third.outputs[0]")
	kit.Equal(t, m.Validate(nil), nil)

	kit.Must(m.Wrap("W", "Second"))(t)
	kit.Contains(t, kit.Report(m.Validate(nil)), "undefined-name", "uses first before")
}

// unlabelledBus has three constants on a bus, of which a selector picks one.
func unlabelledBus(signal string) *pvm.Model {
	m := pvm.New("bus")
	creator := m.Graph.Add("BusCreator", "Bus")
	for i := range 3 {
		m.Graph.Connect(m.Graph.Add("Constant", fmt.Sprint("C", i)), 0, creator, i+1)
	}
	selector := m.Graph.Add("BusSelector", "Pick").Set("signals", `["`+signal+`"]`)
	m.Graph.Connect(creator, 0, selector, 0)
	m.Graph.Connect(selector, 0, m.Graph.Add("Scope", "Out"), 0)
	return m
}

func TestASelectorKeepsItsSignal(t *testing.T) {
	const want = "would no longer be the same signal"
	kit.ErrorHas(t, unlabelledBus("out 0").Remove("C0"), want)
	kit.ErrorHas(t, unlabelledBus("out 0_2").Remove("C0"), want)
	kit.ErrorHas(t, unlabelledBus("out 0").Disconnect("Bus", 1), want)
	kit.ErrorHas(t, unlabelledBus("out 0").Connect("C2", 0, "Bus", 0), want)

	m := unlabelledBus("out 0")
	kit.NoError(t, m.Remove("C1"))
	kit.NoError(t, m.Connect("C2", 0, "Bus", 1))
	kit.Equal(t, wiresByName(t, m), []string{"C2[0] → Out[0]"})
}

func TestInsertingKeepsThePythonOnItsBlocks(t *testing.T) {
	m, other := plant("f = lambda: out.x"), pvm.New("")
	subsystem, _ := other.Graph.AddSubsystem("Out", 0, 0)
	kit.Must(m.Insert(&m.Graph, kit.Must(other.Extract(subsystem))(t)))(t)
	kit.Equal(t, m.CodeContext.Code, "f = lambda: block_1.x")
}

func TestSetParam(t *testing.T) {
	m := plant("k = 1")
	m.Graph.Add("Switch", "Choice").Set("state", "1")
	kit.NoError(t, errors.Join(m.SetParam("Gain", "gain", " 2 * k "),
		m.SetParam("Reset", "func_act", "box_state.reset"),
		m.SetParam("Choice", "switch_state", "")))
	kit.Contains(t, python(t, m), "Amplifier(gain=2 * k)", "(func_act=box_state.reset)", "Switch()")

	for want, args := range map[string][3]string{
		`did you mean "gain"`:     {"Gain", "gian", "1"},
		`does not take "state"`:   {"Choice", "state", "1"},
		`does not take "t"`:       {"Reset", "t", "1"},
		"Subsystem does not take": {"Box", "gain", "1"},
		"not a Python expression": {"Gain", "gain", "1 +"},
		"which nothing defines":   {"Gain", "gain", "j"},
		"may not be made yet":     {"Gain", "gain", "source.value"},
		"no node":                 {"Nothing", "gain", "1"},
	} {
		before := m.Clone()
		kit.ErrorHas(t, m.SetParam(args[0], args[1], args[2]), want)
		kit.Equal(t, m, before)
	}

	bus := unlabelledBus("out 0")
	kit.ErrorHas(t, bus.SetParam("Pick", "signals", "['lost']"), "not in its bus")
	kit.NoError(t, bus.SetParam("Pick", "signals", "['out 0_3']"))
	kit.Equal(t, wiresByName(t, bus), []string{"C2[0] → Out[0]"})
}

func TestRemoveEvent(t *testing.T) {
	// These differ in nothing but their names.
	m := plant("f = lambda: second.off()")
	m.Events = []pvm.Event{{Type: "Schedule", Name: "First"}, {Type: "Schedule", Name: "Second"}}

	kit.ErrorHas(t, m.RemoveEvent("Second"), "uses second, which would be gone")
	kit.ErrorHas(t, m.RemoveEvent("Out"), `no event "Out"`)
	kit.NoError(t, m.RemoveEvent("First"))
	kit.Equal(t, m.CodeContext.Code, "f = lambda: second.off()")
	kit.True(t, len(m.Events) == 1 &&
		m.Events[0].Source == pvm.Source{}, "the second event as it was")

	kit.NoError(t, m.AddEvent("Box", "Schedule", "Inner", nil))
	kit.NoError(t, m.RemoveEvent("Box/Inner"))
	kit.Equal(t, m.Graph.Nodes[1].Graph.Events, nil)
}

func TestACloneSharesNothing(t *testing.T) {
	m := kit.Must(pvm.ReadFile("testdata/everything.pvm", nil))(t)
	want := kit.Written(t, m.Write)
	clone := m.Clone()
	kit.Equal(t, kit.Written(t, clone.Write), want)
	kit.Equal(t, clone.Validate(nil), m.Validate(nil))

	for _, n := range clone.All() {
		n.Name = "changed"
		clear(n.Params)
		clear(n.Inputs)
		clear(n.Extra)
	}
	clear(clone.Graph.Connections)
	clear(clone.Events)
	kit.Equal(t, kit.Written(t, m.Write), want)

	endless := pvm.New("")
	endless.Graph.Add("Subsystem", "s").Graph = &endless.Graph
	kit.Equal(t, len(endless.Clone().Graph.Nodes), 1)
	kit.True(t, (*pvm.Model)(nil).Clone() == nil, "nil for nil")
}

// An editor is a model or a batch.
type editor interface {
	Add(subsystem, nodeType, name string) (*pvm.Node, error)
	Connect(from string, output int, to string, input int) error
	Disconnect(to string, input int) error
	Remove(path string) error
	Rename(path, name string) error
}

func TestABatchDoesWhatSingleEditsDo(t *testing.T) {
	build := func() *pvm.Model {
		m := plant("k = 1")
		m.Events = nil
		return m
	}
	names := rapid.SampledFrom([]string{"Source", "Box", "Gain", "Out", "a", "a/b", "b"})
	wanted := rapid.OneOf(names,
		rapid.SampledFrom([]string{"Box/Gain", "Box/a", "Box/a/b", "a/Interface", "b/a"}))

	kit.Check(t, func(t *rapid.T) {
		var edits []func(editor) error
		for range 25 {
			path, other, name := wanted.Draw(t, "path"), wanted.Draw(t, "other"), names.Draw(t,
				"name")
			port := rapid.IntRange(0, 1).Draw(t, "port")
			edits = append(edits, rapid.SampledFrom([]func(editor) error{
				func(e editor) error { return kit.Failure(e.Add("", "Abs", name)) },
				func(e editor) error { return kit.Failure(e.Add(path, "Abs", name)) },
				func(e editor) error {
					return kit.Failure(e.Add("", pvm.TypeSubsystem, name+"/b"))
				},
				func(e editor) error { return e.Connect(path, 0, other, port) },
				func(e editor) error { return e.Disconnect(path, port) },
				func(e editor) error { return e.Remove(path) },
				func(e editor) error { return e.Rename(path, name) },
			}).Draw(t, "edit"))
		}

		// What only a check of the whole model refuses, a batch refuses at its end.
		single, batched := build(), build()
		var failures []bool
		edits = slices.DeleteFunc(edits, func(edit func(editor) error) bool {
			err := edit(single)
			report := kit.Report(err)
			if strings.Contains(report, "reference") || strings.Contains(report, "-loop") {
				return true
			}
			failures = append(failures, err != nil)
			return false
		})

		kit.NoError(t, batched.Batch(func(b *pvm.Batch) error {
			for i, edit := range edits {
				kit.Equal(t, edit(b) != nil, failures[i])
			}
			return nil
		}))
		kit.Equal(t, paths(batched), paths(single))
		kit.Equal(t, wiresByName(t, batched), wiresByName(t, single))
		kit.NoError(t, batched.Validate(nil).Err())
	})
}

func TestABatchIsCheckedAsOneEdit(t *testing.T) {
	const code = "f = lambda: source.x + out.y"
	m := plant(code)
	kit.ErrorHas(t, m.Batch(func(b *pvm.Batch) error { return b.Remove("Out") }), "would be gone")
	kit.ErrorHas(t, m.Batch(func(b *pvm.Batch) error {
		return errors.Join(b.Remove("Gain"), b.Rename("Out", "\xff"))
	}), "UTF-8")
	kit.Equal(t, m, plant(code))

	kit.NoError(t, m.Batch(func(b *pvm.Batch) error {
		return errors.Join(b.Rename("Out", "Spare"), b.Rename("Source", "Out"),
			b.Rename("Spare", "Source"))
	}))
	kit.Equal(t, m.CodeContext.Code, "f = lambda: out.x + source.y")
}

// row returns blocks b0, b1 and so on, each feeding the next, with Python that refers to the first.
func row(blocks int) *pvm.Model {
	m := pvm.New("row")
	m.CodeContext.Code = "k = 0.5\ndef f(): return first.outputs[0]"
	last := m.Graph.Add("Constant", "first")
	for i := range blocks {
		next := m.Graph.Add("Amplifier", fmt.Sprint("b", i)).Set("gain", "2 * k")
		m.Graph.Connect(last, 0, next, 0)
		last = next
	}
	return m
}

// BenchmarkBulkEdits edits each block of a model once, singly and in a batch.
func BenchmarkBulkEdits(b *testing.B) {
	for _, kind := range []struct {
		name string
		edit func(e editor, block string) error
	}{
		{"Add", func(e editor, block string) error {
			return kit.Failure(e.Add("",
				"Abs", block+"x"))
		}},
		{"Connect", func(e editor, block string) error { return e.Connect("first", 0, block, 0) }},
		{"Rename", func(e editor, block string) error { return e.Rename(block, block+"x") }},
		{"Remove", func(e editor, block string) error { return e.Remove(block) }},
	} {
		measure := func(mode string, blocks int, run func(*pvm.Model, func(editor) error) error) {
			b.Run(fmt.Sprintf("%s/%s/%d", kind.name, mode, blocks), func(b *testing.B) {
				for b.Loop() {
					b.StopTimer()
					m := row(blocks)
					b.StartTimer()

					kit.NoError(b, run(m, func(e editor) (err error) {
						for i := 0; i < blocks && err == nil; i++ {
							err = kind.edit(e, fmt.Sprint("b", i))
						}
						return err
					}))
				}
			})
		}

		for _, blocks := range []int{2000, 20_000} {
			measure("batch", blocks, func(m *pvm.Model, all func(editor) error) error {
				return m.Batch(func(batch *pvm.Batch) error { return all(batch) })
			})
		}
		for _, blocks := range []int{400, 4000} {
			measure("single", blocks, func(m *pvm.Model, all func(editor) error) error {
				return all(m)
			})
		}
	}
}

// BenchmarkGraphAdd is for a caller who places the nodes.
func BenchmarkGraphAdd(b *testing.B) {
	for _, nodes := range []int{20_000, 200_000} {
		b.Run(fmt.Sprint(nodes), func(b *testing.B) {
			for b.Loop() {
				var g pvm.Graph
				for i := range nodes {
					g.Add("Abs", "").Position = pvm.Point{X: float64(i % 100 * 160),
						Y: float64(i / 100 * 80)}
				}
			}
		})
	}
}

func TestDependentsFollowsAParameterThatReadsABlock(t *testing.T) {
	m := pvm.New("Chain")
	m.CodeContext.Code = "k = 2"
	m.Graph.Add("Constant", "Src").Set("value", "k")
	m.Graph.Add("Integrator", "Sum").Set("initial_value", "src.value")
	m.Graph.Add("Amplifier", "Other").Set("gain", "3")
	kit.Equal(t, kit.Must(m.Dependents("k"))(t), []pvm.Use{{Path: "Src", Param: "value"}, {Path: "Sum", Param: "initial_value"}})
}

func TestAModuleThatIsHandedOnHasNoValues(t *testing.T) {
	m := pvm.New("Patched")
	m.CodeContext.Code = "def f(module): module.pi = 2\nf(np)"
	m.Graph.Add("Constant", "Src").Set("value", "np.pi")
	kit.Equal(t, kit.Must(m.Flatten(nil))(t).Blocks[0].Args[0].Value, nil)
}
