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
	s := read(t, header(`a: ['ball', 'pos'], b: ['ball', 'pos[*]'], c: ['thruster*', 'arm_*'], d: [['thruster2', 'thruster1'], ['g', 'arm_angle']]`, ""))
	var got []string
	for _, b := range s.Bindings(nil) {
		got = append(got, fmt.Sprint(b.Components, b.Names))
	}
	kit.Equal(t, got, []string{
		"[ball] [pos[1] pos[2] pos[3]]", "[ball] [pos[1] pos[2] pos[3]]",
		"[thruster1 thruster2] [arm_length arm_angle]", "[thruster2 thruster1] [g arm_angle]",
	})
}

func TestRangesAreHalfOpen(t *testing.T) {
	for spec, want := range map[string][]int{
		"x[1..3]: [1, 2]":   {1, 2},
		"x[...2]: [1, 2]":   {0, 1},
		"x[2…]: 1":          {2},
		"x[0,2..3]: [1, 2]": {0, 2},
		"x: [1, 2, 3]":      {0, 1, 2},
	} {
		var got []int
		for _, s := range resolve(t, study(spec), cases.Base).Sets {
			got = append(got, s.Index)
		}
		kit.Equal(t, got, want)
	}
}

func TestOriginsRecordsAndDifferences(t *testing.T) {
	s := read(t, study("g: 1, n: false", "results: [c], assert: {1: 'g > 0'}", "moon: {spec: {stopTime: '2',\ng: 3}, results: [x[0]@step 0.5]}"))
	base, moon := kit.Must(s.Resolve("base", nil))(t), kit.Must(s.Resolve("moon", nil))(t)
	var got []string
	for _, set := range moon.Sets {
		got = append(got, fmt.Sprintf("%s=%v %s:%d",
			set.Variable, set.Value, set.Origin.Case, set.Origin.Pos.Line))
	}
	kit.Equal(t, got, []string{"g=3 moon:6", "n=0 base:3"})
	kit.Equal(t, moon.Records, []cases.Record{
		{Variable: "c", At: 2, Origin: cases.Origin{Case: "base"}},
		{Variable: "x", Periodic: true, Every: 0.5, Origin: cases.Origin{Case: "moon"}},
	}, kit.Content)
	kit.Equal(t, moon.Assertions, nil)
	got = nil
	for _, d := range base.Diff(moon) {
		got = append(got, fmt.Sprint(d))
	}
	kit.Equal(t, got, []string{"{assert 1@always g > 0 <nil>}", "{c@1 result <nil>}", "{c@2 <nil> result}", "{g 1 3}", "{stopTime 1 2}", "{x@step 0.5 <nil> result}"})
	kit.Equal(t, s.Tree(), []cases.Branch{{Case: "base", Children: []string{"moon"}}, {Case: "moon", Parent: "base", Depth: 1}})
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
		for i := range rapid.IntRange(1, 12).Draw(t, "cases") {
			c := cases.Case{
				Name:   fmt.Sprint("c", i),
				Parent: rapid.SampledFrom(s.Cases).Draw(t, "parent").Name,
			}
			merged[c.Name], lineages[c.Name] = maps.Clone(merged[c.Parent]), append(slices.Clone(lineages[c.Parent]), c.Name)
			for _, time := range rapid.SliceOfDistinct(rapid.SampledFrom([]string{"0", "0.3", "0.5"}), rapid.ID).Draw(t, "times") {
				first := rapid.IntRange(0, 2).Draw(t, "first")
				values := rapid.SliceOfN(rapid.Float64(), 1, 3-first).Draw(t, "values")
				key := strings.TrimSuffix(fmt.Sprintf("x[%d..%d]@%s", first, first+len(values), time), "@0")
				c.Spec = append(c.Spec, cases.Setting{Key: key, Values: cases.Reals(values...)})
				for k, v := range values {
					merged[c.Name][fmt.Sprintf("x[%d]@%s", first+k, time)] = fmt.Sprint(v, " ", c.Name)
				}
			}
			s.Cases = append(s.Cases, c)
		}
		s.Cases = rapid.Permutation(s.Cases).Draw(t, "order")
		again := read(t, kit.Written(t, s.Write))
		kit.Equal(t, casesByName(again), casesByName(s), kit.Content) // Write puts parents first.
		for plan, err := range again.Plans(nil) {
			got := map[string]string{}
			for _, set := range kit.Must(plan, err)(t).Sets {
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
