package cases_test

import (
	"io"
	"slices"
	"strings"
	"testing"

	"github.com/simformats/simformats/cases"
	kit "github.com/simformats/simformats/internal/testkit"
)

// The variable c is the time. Each assertion holds at 0, 0.5 and 1, and is false at 0.2.
func TestAnAssertionAddedAfterTheRun(t *testing.T) {
	const records = "results: [c@step 0.5]"
	before := resolve(t, study("g: 1", records), cases.Base)
	results := kit.Must(before.Run(t.Context(), &recorder{}, nil))(t)

	for _, assertion := range []string{
		"a: 'abs(c - 0.2) > 0.01'",
		"a: 'g * abs(t - 0.2) > 0.01'",
		"a@0.2: 'c > 0'", // true, but only by a guess between distant records
	} {
		plan := resolve(t, study("g: 1", records+", assert: {"+assertion+"}"), cases.Base)
		kit.ErrorHas(t, kit.Failure(plan.Judge(results, nil)), "the case must be run again")
	}

	// What the old records do prove needs no new run.
	for _, assertion := range []string{"a: 'g == 1'", "a@0.5: 'c == 0.5'", "a@F: 'c == 1'"} {
		plan := resolve(t, study("g: 1", records+", assert: {"+assertion+"}"), cases.Base)
		verdicts := kit.Must(plan.Judge(results, nil))(t)
		kit.True(t, verdicts[0].Holds, assertion)
	}
}

func heatingPlan(t *testing.T, edit func(*cases.System)) *cases.Plan {
	heating := kit.Must(cases.ReadFile("../testdata/heating/heating.cases", nil))(t)
	edit(heating.System)
	return kit.Must(heating.Resolve(cases.Base, nil))(t)
}

func TestResultsOfAnEditedSystemProveNothing(t *testing.T) {
	results := heatingPlan(t, func(*cases.System) {}).Header(".")

	for name, edit := range map[string]func(*cases.System){
		"an initial value": func(s *cases.System) { s.InitialValues[0].Value = cases.Real(30) },
		"a function":       func(s *cases.System) { s.Functions[0].Factor = 1 },
		"a connection":     func(s *cases.System) { s.Connections = s.Connections[1:] },
		"the base step":    func(s *cases.System) { s.StepSize = 5 },
		"an FMU":           func(s *cases.System) { s.Components[0].Source = "Hall.fmu" },
	} {
		t.Run(name, func(t *testing.T) {
			kit.ErrorHas(t, kit.Failure(heatingPlan(t, edit).Judge(results, nil)), "another system")
		})
	}
}

func TestTheFormOfASystemIsNoEdit(t *testing.T) {
	want, _, _ := strings.Cut(heatingPlan(t, func(*cases.System) {}).SystemDigest, "+")

	for _, write := range []func(*cases.System, io.Writer) error{
		(*cases.System).Write, (*cases.System).WriteJSON5,
	} {
		plan := heatingPlan(t, func(s *cases.System) {
			var text strings.Builder
			kit.NoError(t, write(s, &text))

			// The copy is read without its FMUs, so its digest lacks their parts.
			*s = *kit.Must(cases.ReadSystem(strings.NewReader(text.String()), nil))(t)
		})
		kit.Equal(t, plan.SystemDigest, want)
	}
}

func TestAnEditOfAGroupChangesTheDigest(t *testing.T) {
	digestWith := func(variables ...string) string {
		return heatingPlan(t, func(s *cases.System) {
			s.Components[0].Model.Groups = []cases.Group{{Name: "port", Variables: variables}}
		}).SystemDigest
	}
	kit.True(t, digestWith("heat", "outside") != digestWith("outside", "heat"), "another digest")
}

func TestANameThatCouldMeanTwoVariablesIsRefused(t *testing.T) {
	study := kit.Must(cases.Read(strings.NewReader(`{
		header: {name: 'two', variables: {c: ['a_b', 'x'], b_c: ['a', 'x']}},
		base: {spec: {stopTime: 1, stepSize: 1}, assert: {small: 'a_b_c < 1'}}}`), nil))(t)
	kit.ErrorHas(t, study.Validate(nil).Err(), "a_b_c")
}

func TestThePlanDoesNotTellWhatASlowComponentHas(t *testing.T) {
	isSteady := func(stepSize float64) bool {
		plan := heatingPlan(t, func(s *cases.System) {
			for i := range s.Components {
				s.Components[i].StepSize = stepSize
			}
		})
		return slices.ContainsFunc(plan.Variables, func(b cases.Binding) bool { return b.Alias == "outside" && b.Steady })
	}
	kit.Equal(t, []bool{isSteady(0), isSteady(600)}, []bool{true, false})
}
