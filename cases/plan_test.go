package cases_test

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/simformats/simformats/cases"
	kit "github.com/simformats/simformats/internal/testkit"
)

func TestBindings(t *testing.T) {
	for name, c := range map[string]struct{ variable, want string }{
		"a prefix":            {"['ball', 'pos']", "[ball] [pos[1] pos[2] pos[3]]"},
		"a star for an index": {"['ball', 'pos[*]']", "[ball] [pos[1] pos[2] pos[3]]"},
		"stars in both":       {"['thruster*', 'arm_*']", "[thruster1 thruster2] [arm_length arm_angle]"},
		"lists keep their order": {
			"[['thruster2', 'thruster1'], ['g', 'arm_angle']]", "[thruster2 thruster1] [g arm_angle]",
		},
	} {
		t.Run(name, func(t *testing.T) {
			b := read(t, header("a: "+c.variable, "")).Bindings(nil)[0]
			kit.Equal(t, fmt.Sprint(b.Components, b.Names), c.want)
		})
	}
}

func TestRangesAreHalfOpen(t *testing.T) {
	for name, c := range map[string]struct {
		spec string
		want []int
	}{
		"both ends": {"x[1..3]: [1, 2]", []int{1, 2}},
		"no start":  {"x[...2]: [1, 2]", []int{0, 1}},
		"no end":    {"x[2…]: 1", []int{2}},
		"a list":    {"x[0,2..3]: [1, 2]", []int{0, 2}},
		"no range":  {"x: [1, 2, 3]", []int{0, 1, 2}},
	} {
		t.Run(name, func(t *testing.T) {
			var got []int
			for _, s := range resolve(t, study(c.spec), cases.Base).Sets {
				got = append(got, s.Index)
			}
			kit.Equal(t, got, c.want)
		})
	}
}

func TestAChildCase(t *testing.T) {
	s := read(t, study("g: 1, n: false", "results: [c], assert: {1: 'g > 0'}",
		"moon: {spec: {stopTime: '2',\ng: 3}, results: [x[0]@step 0.5]}"))
	base := kit.Must(s.Resolve("base", nil))(t)
	moon := kit.Must(s.Resolve("moon", nil))(t)

	t.Run("knows where its values come from", func(t *testing.T) {
		var got []string
		for _, set := range moon.Sets {
			got = append(got, fmt.Sprintf("%s=%v %s:%d",
				set.Variable, set.Value, set.Origin.Case, set.Origin.Pos.Line))
		}
		kit.Equal(t, got, []string{"g=3 moon:6", "n=0 base:3"})
	})

	t.Run("inherits records at its own stop time", func(t *testing.T) {
		kit.Equal(t, moon.Records, []cases.Record{
			{Variable: "c", At: 2, Origin: cases.Origin{Case: "base"}},
			{Variable: "x", Periodic: true, Every: 0.5, Origin: cases.Origin{Case: "moon"}},
		}, kit.Content)
	})

	t.Run("inherits no assertions", func(t *testing.T) {
		kit.Equal(t, moon.Assertions, nil)
	})

	t.Run("differs from its parent", func(t *testing.T) {
		var got []string
		for _, d := range base.Diff(moon) {
			got = append(got, fmt.Sprint(d))
		}
		kit.Equal(t, got, []string{
			"{assert 1@always g > 0 <nil>}",
			"{c@1 result <nil>}",
			"{c@2 <nil> result}",
			"{g 1 3}",
			"{stopTime 1 2}",
			"{x@step 0.5 <nil> result}",
		})
	})

	t.Run("is below its parent in the tree", func(t *testing.T) {
		kit.Equal(t, s.Tree(), []cases.Branch{
			{Case: "base", Children: []string{"moon"}},
			{Case: "moon", Parent: "base", Depth: 1},
		})
	})
}

// drawSpec returns random settings of x, and notes in values what each element
// becomes at each time, and through which case.
func drawSpec(t *rapid.T, name string, values map[string]string) []cases.Setting {
	times := rapid.SliceOfDistinct(rapid.SampledFrom([]string{"0", "0.3", "0.5"}), rapid.ID)

	var spec []cases.Setting
	for _, time := range times.Draw(t, "times") {
		first := rapid.IntRange(0, 2).Draw(t, "first")
		numbers := rapid.SliceOfN(rapid.Float64(), 1, 3-first).Draw(t, "values")
		key := fmt.Sprintf("x[%d..%d]@%s", first, first+len(numbers), time)
		spec = append(spec, cases.Setting{
			Key:    strings.TrimSuffix(key, "@0"),
			Values: cases.Reals(numbers...),
		})

		for i, number := range numbers {
			values[fmt.Sprintf("x[%d]@%s", first+i, time)] = fmt.Sprint(number, " ", name)
		}
	}
	return spec
}

func TestInheritanceIsANaiveMerge(t *testing.T) {
	kit.Check(t, func(t *rapid.T) {
		s := read(t, study("x: [0, 0, 0]"))
		merged := map[string]map[string]string{"base": {
			"x[0]@0": "0 base",
			"x[1]@0": "0 base",
			"x[2]@0": "0 base",
		}}
		lineages := map[string][]string{"base": {"base"}}

		// Each new case starts from a copy of what its parent has.
		for i := range rapid.IntRange(1, 12).Draw(t, "cases") {
			name := fmt.Sprint("c", i)
			parent := rapid.SampledFrom(s.Cases).Draw(t, "parent").Name
			lineages[name] = append(slices.Clone(lineages[parent]), name)
			merged[name] = maps.Clone(merged[parent])

			spec := drawSpec(t, name, merged[name])
			s.Cases = append(s.Cases, cases.Case{Name: name, Parent: parent, Spec: spec})
		}

		// The order of the cases does not matter. Write puts parents first.
		s.Cases = rapid.Permutation(s.Cases).Draw(t, "order")
		again := read(t, kit.Written(t, s.Write))
		kit.Equal(t, casesByName(again), casesByName(s), kit.Content)

		for plan, err := range again.Plans(nil) {
			kit.NoError(t, err)

			got := map[string]string{}
			for _, set := range plan.Sets {
				got[fmt.Sprintf("x[%d]@%v", set.Index, set.Time)] = fmt.Sprint(set.Value, " ", set.Origin.Case)
			}
			kit.Equal(t, got, merged[plan.Case])
			kit.Equal(t, plan.Lineage, lineages[plan.Case])
			kit.Equal(t, kit.Must(again.Resolve(plan.Case, nil))(t), plan)
		}
	})
}

func casesByName(s *cases.Study) map[string]cases.Case {
	byName := map[string]cases.Case{}
	for _, c := range s.Cases {
		byName[c.Name] = c
	}
	return byName
}

func TestASweepSpellsNumbersAsAFileDoes(t *testing.T) {
	s := read(t, study("g: 1"))
	swept := kit.Must(s.Sweep(cases.Base, cases.Axis{Key: "g", Values: cases.Reals(0.00001)}))(t)
	kit.Equal(t, swept[0].Name, "base_g=0.00001")
}

func TestANumberWithAPointIsAReal(t *testing.T) {
	s := read(t, study("x: [1.0, 1, 1e-1]"))
	kit.Equal(t, s.Cases[0].Spec[1].Values, []cases.Value{cases.Real(1), cases.Integer(1), cases.Real(0.1)})
}

func TestValidateFindsNamesThatAnEditMadeWrong(t *testing.T) {
	t.Run("a case with a reserved name", func(t *testing.T) {
		s := read(t, study(""))
		s.Cases = append(s.Cases, cases.Case{Name: "header", Parent: cases.Base})
		kit.Contains(t, kit.Report(s.Validate(nil).Err()), "bad-name")
	})

	t.Run("two components of one name", func(t *testing.T) {
		s := read(t, study(""))
		s.System = &cases.System{StepSize: 0.1, Components: slices.Clone(testSystem.Components)}
		s.System.Components[2].Name = "thruster1"
		kit.ErrorHas(t, s.Validate(nil).Err(), `"thruster1"`)
	})
}
