package cases_test

import (
	"fmt"
	"io"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp/cmpopts"
	"pgregory.net/rapid"

	"github.com/simformats/simformats/cases"
	kit "github.com/simformats/simformats/internal/testkit"
)

const commented = `{header: {name: 'test', variables: {g: ['ball', 'g'], x: ['ball', 'pos']}},
  # The ball starts at rest.
  base: {
    spec: {
      stopTime: 1, // seconds
      g: 9.81,
      x: [0, 0, 1],
    },
    results: [x@step],
  },
  moon: {spec: {g: 1.62}, assert: {high@A: ['x[2] > 0', 'It floats']}},
  crater: {parent: 'moon', spec: {x[2]: 5}},
}
`

func edit(t kit.Failer, text string) *cases.Editor {
	t.Helper()
	return kit.Must(cases.Edit(strings.NewReader(text), &cases.Options{System: testSystem}))(t)
}

func TestEditsKeepEveryOtherByte(t *testing.T) {
	for name, c := range map[string]struct {
		change   func(*cases.Editor) error
		replaced []string
	}{
		"change a value": {
			change: func(e *cases.Editor) error {
				return e.SetSetting("base", "stopTime", cases.Integer(2))
			},
			replaced: []string{"stopTime: 1,", "stopTime: 2,"},
		},
		"remove a setting": {
			change:   func(e *cases.Editor) error { return e.RemoveSetting("base", "g") },
			replaced: []string{"      g: 9.81,\n", ""},
		},
		"remove a result": {
			change:   func(e *cases.Editor) error { return e.RemoveResult("base", "x@step") },
			replaced: []string{"[x@step]", "[]"},
		},
		"remove a case": {
			change:   func(e *cases.Editor) error { return e.RemoveCase("crater") },
			replaced: []string{"  crater: {parent: 'moon', spec: {x[2]: 5}},\n", ""},
		},
		"rename a parent": {
			change:   func(e *cases.Editor) error { return e.RenameCase("moon", "luna") },
			replaced: []string{"moon", "luna"},
		},
	} {
		t.Run(name, func(t *testing.T) {
			e := edit(t, commented)
			kit.NoError(t, c.change(e))
			kit.Equal(t, kit.Written(t, e.Write), strings.NewReplacer(c.replaced...).Replace(commented))
		})
	}
}

func TestAnEditThatFailsChangesNothing(t *testing.T) {
	for name, change := range map[string]func(*cases.Editor) error{
		"an unknown case": func(e *cases.Editor) error {
			return e.SetSetting("mars", "g", cases.Real(3.7))
		},
		"a malformed key": func(e *cases.Editor) error {
			return e.SetSetting("moon", "x[", cases.Real(1))
		},
		"an unknown setting":   func(e *cases.Editor) error { return e.RemoveSetting("moon", "x") },
		"an unknown assertion": func(e *cases.Editor) error { return e.RemoveAssertion("moon", "low@A") },
		"removing a parent":    func(e *cases.Editor) error { return e.RemoveCase("moon") },
		"removing the base":    func(e *cases.Editor) error { return e.RemoveCase("base") },
		"a name that is taken": func(e *cases.Editor) error { return e.RenameCase("moon", "crater") },
	} {
		t.Run(name, func(t *testing.T) {
			e := edit(t, commented)
			if change(e) == nil {
				t.Error("the edit succeeded, and should have failed")
			}
			kit.Equal(t, kit.Written(t, e.Write), commented)
		})
	}
}

func TestAnEditedStudyReadsBackAsTheEditsSay(t *testing.T) {
	kit.Check(t, func(t *rapid.T) {
		text := strings.ReplaceAll(commented, "\n", rapid.SampledFrom([]string{"\n", "\r\n"}).Draw(t, "line end"))
		e, want := edit(t, text), read(t, text)

		for i := range rapid.IntRange(1, 10).Draw(t, "edits") {
			c := &want.Cases[rapid.IntRange(0, len(want.Cases)-1).Draw(t, "case")]
			key := fmt.Sprintf("x[1]@0.%d", i+1)
			values := cases.Reals(rapid.Float64().Draw(t, "value"))

			switch kind := rapid.IntRange(0, 7).Draw(t, "kind"); {
			case kind == 0:
				kit.NoError(t, e.SetSetting(c.Name, key, values...))
				c.Spec = append(c.Spec, cases.Setting{Key: key, Values: values})
			case kind == 1 && len(c.Spec) > 0:
				kit.NoError(t, e.SetSetting(c.Name, c.Spec[0].Key, values...))
				c.Spec[0].Values = values
			case kind == 2 && len(c.Spec) > 0:
				kit.NoError(t, e.RemoveSetting(c.Name, c.Spec[len(c.Spec)-1].Key))
				c.Spec = c.Spec[:len(c.Spec)-1]
			case kind == 3:
				kit.NoError(t, e.SetResult(c.Name, key))
				c.Results = append(c.Results, cases.Request{Key: key})
			case kind == 4 && len(c.Results) > 0:
				kit.NoError(t, e.RemoveResult(c.Name, c.Results[0].Key))
				c.Results = c.Results[1:]
			case kind == 5:
				a := cases.Assertion{
					Key:         fmt.Sprint("a", i, "@F"),
					Expression:  "g > 0",
					Description: rapid.String().Draw(t, "text"),
				}
				kit.NoError(t, e.SetAssertion(c.Name, a))
				c.Assertions = append(c.Assertions, a)
			case kind == 6 && len(c.Assertions) > 0:
				kit.NoError(t, e.RemoveAssertion(c.Name, c.Assertions[0].Key))
				c.Assertions = c.Assertions[1:]
			default:
				child := cases.Case{
					Name:   fmt.Sprint("child ", i),
					Parent: c.Name,
					Spec:   []cases.Setting{{Key: key, Values: values}},
				}
				kit.NoError(t, e.SetCase(child))
				want.Cases = append(want.Cases, child)
			}
		}

		written := kit.Written(t, e.Write)
		kit.Equal(t, read(t, written).Cases, want.Cases, kit.Content)
		kit.Contains(t, written, "# The ball starts at rest.")
	})
}

func TestOneValueChangesOneLineOfEachCorpusStudy(t *testing.T) {
	for _, name := range kit.Glob(t, kit.Corpus(t), "cases*/*/*.cases") {
		e := kit.Must(cases.EditFile(name, nil))(t)
		kit.NoError(t, e.SetSetting("base", "stopTime", cases.Real(123.25)))

		before := slices.Collect(strings.Lines(kit.Text(t, name)))
		after := slices.Collect(strings.Lines(kit.Written(t, e.Write)))
		kit.Equal(t, len(after), len(before))

		var changed []string
		for i := range after {
			if after[i] != before[i] {
				changed = append(changed, after[i])
			}
		}
		if len(changed) != 1 || !strings.Contains(changed[0], "123.25") {
			t.Errorf("%s: changed %q, want one line with 123.25", name, changed)
		}
	}
}

func TestSweep(t *testing.T) {
	s := read(t, commented)
	grid := kit.Must(s.Sweep("moon",
		cases.Axis{Key: "g", Values: cases.Reals(1.5, 3)},
		cases.Axis{Key: "x[2]", Values: []cases.Value{cases.Integer(1), cases.Integer(-1)}},
	))(t)
	kit.Equal(t, len(s.Cases), 3)
	s.Cases = append(s.Cases, grid...)

	var table cases.Table
	for _, c := range grid {
		plan := kit.Must(s.Resolve(c.Name, nil))(t)
		results := kit.Must(plan.Run(t.Context(), &recorder{}, nil))(t)
		table = append(table, plan.Row(results, kit.Must(plan.Judge(results, nil))(t)))
	}
	kit.Golden(t, "testdata/sweep.csv", kit.Written(t, table.WriteCSV))

	_, err := s.Sweep("mars", cases.Axis{Key: "g", Values: cases.Reals(1)})
	kit.ErrorHas(t, err, "mars")
}

func editBase(t testing.TB, spec string) *cases.Editor {
	t.Helper()
	const header = "{header: {name: 'test', variables: {g: ['ball', 'g'], x: ['ball', 'pos'], z: ['ball', 'pos[2]']}},"
	return edit(t, header+"\nbase: {spec: {stopTime: 2, "+spec+"}}}")
}

func TestSettingACaseToItselfChangesNothing(t *testing.T) {
	for _, spec := range []string{
		"g: 1, 'g@1': 3, 'g@1.0': 'result'",
		"'g@1': 'res', 'g@1.0': 3, 'g@1.00': 3",
		"g: 1, results: ['g@1', 'g@1.0', 'g@1'], assert: {a: 'g > 0', 'a@A': ['g > 1', '']}",
	} {
		e := editBase(t, spec)
		before := kit.Written(t, e.Write)
		kit.NoError(t, e.SetCase(kit.Must(e.Study())(t).Cases[0]))
		kit.Equal(t, kit.Written(t, e.Write), before)
	}
}

func TestASettingIsFoundInAnySpelling(t *testing.T) {
	for _, c := range []struct{ spec, key, want string }{
		{"'g@0': 1", "g", "'g@0': 7"},
		{"g: 1", "g@0.0", "g: 7"},
		{"g: 1, 'g@0': 1", "g", "g: 7, 'g@0': 7"},
		{"startTime: 1, 'g@1': 1", "g", "startTime: 1, 'g@1': 7"},
		{"g: 1", "g@1", "g: 1, 'g@1': 7"},
		{"'g@1.0': 'result'", "g@1", "'g@1.0': 'result', 'g@1': 7"},
		{"'g@1.0': 'result', 'g@1.00': 3", "g@1", "'g@1.0': 'result', 'g@1.00': 7"},
	} {
		e := editBase(t, c.spec)
		kit.NoError(t, e.SetSetting("base", c.key, cases.Integer(7)))
		kit.Equal(t, kit.Written(t, e.Write), kit.Written(t, editBase(t, c.want).Write))
	}

	for _, key := range []string{"x[2]", "x[2]@0", "z"} {
		e := editBase(t, "x: [0, 0, 1]")
		kit.ErrorHas(t, e.SetSetting("base", key, cases.Real(7)), "both")
		kit.Equal(t, len(kit.Must(e.Study())(t).Cases[0].Spec), 2)
	}
}

func TestRemovingASettingSparesARecordOfTheSameTime(t *testing.T) {
	e := editBase(t, "'g@1.0': 'result', 'g@1.00': 3, 'g@1.000': 3")
	kit.NoError(t, e.RemoveSetting("base", "g@1"))
	kit.Equal(t, kit.Written(t, e.Write), kit.Written(t, editBase(t, "'g@1.0': 'result'").Write))
	kit.NoError(t, e.RemoveSetting("base", "g@1"))
	kit.Equal(t, len(kit.Must(e.Study())(t).Cases[0].Spec), 1)
}

func TestCasesCanBeSetRenamedAndRemovedInAnyLayout(t *testing.T) {
	const oneLine = `{"first": {"spec": {}}, "header": {"name": "test", "variables": {}}, "base": {"spec": {}}}`
	kit.Check(t, func(t *rapid.T) {
		text := rapid.SampledFrom([]string{commented, oneLine,
			kit.Written(t, read(t, commented).Write)}).Draw(t, "text")
		e, want := edit(t, text), read(t, text).Cases
		keys := rapid.SliceOfDistinct(rapid.SampledFrom([]string{"g", "g@1", "g@2", "x[0]",
			"x[1]"}), rapid.ID)

		for i := range 12 {
			k, name := rapid.IntRange(0, len(want)-1).Draw(t, "case"), fmt.Sprint("case ", i)
			c := cases.Case{Name: want[k].Name, Parent: want[k].Parent}
			for _, key := range keys.Draw(t, "keys") {
				c.Spec = append(c.Spec, cases.Setting{Key: key, Values: cases.Reals(float64(i))})
				c.Results = append(c.Results, cases.Request{Key: key})
			}

			switch kind := rapid.IntRange(0, 3).Draw(t, "kind"); {
			case kind == 0 && e.RemoveCase(c.Name) == nil:
				want = slices.Delete(want, k, k+1)
			case kind == 1 && e.RenameCase(c.Name, name) == nil:
				want[k].Name = name
				for j := range want {
					if want[j].Parent == c.Name {
						want[j].Parent = name
					}
				}
			case kind == 2:
				kit.NoError(t, e.SetCase(c))
				want[k] = c
			default:
				c.Name, c.Parent = name, c.Name
				kit.NoError(t, e.SetCase(c))
				want = append(want, c)
			}
		}

		// What stays keeps its place, so the order within a case is not compared.
		kit.Equal(t, read(t, kit.Written(t, e.Write)).Cases, want, kit.Content,
			cmpopts.SortSlices(func(a, b cases.Setting) bool { return a.Key < b.Key }),
			cmpopts.SortSlices(func(a, b cases.Request) bool { return a.Key < b.Key }))
	})
}

// saveSweep adds so many cases to a file, and returns them.
func saveSweep(t testing.TB, count int) (*cases.Editor, []cases.Case) {
	axis := cases.Axis{Key: "g"}
	for i := range count {
		axis.Values = append(axis.Values, cases.Real(i))
	}

	e := edit(t, commented)
	grid := kit.Must(kit.Must(e.Study())(t).Sweep("moon", axis))(t)
	for _, c := range grid {
		kit.NoError(t, e.SetCase(c))
	}
	kit.NoError(t, e.Write(io.Discard))
	return e, grid
}

func TestBulkEditsAllocateLinearly(t *testing.T) {
	cost := func(count int) float64 {
		return testing.AllocsPerRun(1, func() {
			e, grid := saveSweep(t, count)
			for _, c := range grid {
				kit.NoError(t, e.SetSetting(c.Name, "x[0]", cases.Real(1)))
				kit.NoError(t, e.RenameCase(c.Name, "other"))
				kit.NoError(t, e.RemoveCase("other"))
			}
		})
	}
	kit.True(t, cost(200) < 11*cost(20), "ten times the cases to cost ten times as much")
}

func BenchmarkSaveSweep(b *testing.B) {
	for _, count := range []int{1000, 10_000} {
		b.Run(fmt.Sprint(count), func(b *testing.B) {
			for b.Loop() {
				saveSweep(b, count)
			}
		})
	}
}

func TestASettingDoesNotReplaceARecord(t *testing.T) {
	const spec = "'g@1': 'result', 'g@2': 3"
	e := editBase(t, spec)
	kit.ErrorHas(t, e.SetSetting("base", "g@1", cases.Real(5)), "both a setting and a record")
	kit.ErrorHas(t, e.SetSetting("base", "g@2", cases.String("res")), "both a setting and a record")
	kit.Equal(t, kit.Written(t, e.Write), kit.Written(t, editBase(t, spec).Write))
}
