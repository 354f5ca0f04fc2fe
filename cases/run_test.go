package cases_test

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/simformats/simformats/cases"
	kit "github.com/simformats/simformats/internal/testkit"
)

func TestRunFollowsThePlan(t *testing.T) {
	sim := &recorder{}
	plan := resolve(t, study("g: 2, x[0]@0.3: 5, x[1]@0.31: 6", "results: [c@step 0.25, x@0.35, x]"), cases.Base)
	results := kit.Must(plan.Run(t.Context(), sim, nil))(t)
	kit.Equal(t, sim.log, []string{"0: ball.g = 2", "0.3: ball.pos[1] = 5", "0.4: ball.pos[2] = 6"})
	kit.Equal(t, results.Series("ball", "g")[0].Times, []float64{0})
	kit.Equal(t, results.Series("ball", "c")[0].Floats(), []float64{0, 0.3, 0.5, 0.8, 1})
	kit.Equal(t, results.Series("ball", "x")[0], cases.Column{
		Component: "ball",
		Variable:  "x",
		Vector:    true,
		Times:     []float64{0.4, 1},
		Values:    cases.Reals(5, 5),
	})
}

func TestFailedRunKeepsItsResults(t *testing.T) {
	plan := resolve(t, study("", "results: [c@step]"), cases.Base)
	results, err := plan.Run(t.Context(), &recorder{failAt: 0.3}, nil)
	kit.Equal(t, errors.Is(err, errDiverged), true)
	kit.Equal(t, results.Times, []float64{0, 0.1, 0.2})
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	_, err = plan.Run(ctx, &recorder{}, nil)
	kit.Equal(t, errors.Is(err, context.Canceled), true)
}

func TestRunLimits(t *testing.T) {
	kit.CheckProblems(t, []kit.Problem{
		{Text: strings.Replace(study("stepSize: 1e-8", "results: [c@step]"), "stop", "§stop", 1), Want: "error limit: Limits.Samples"},
		{Text: strings.Replace(study("stepSize: 1e-12"), "stop", "§stop", 1), Want: "error limit: Limits.Steps"},
	}, func(text string) error {
		_, err := resolve(t, text, cases.Base).Run(t.Context(), &recorder{}, nil)
		return err
	})
}

func TestVerdicts(t *testing.T) {
	for assertion, want := range map[string]string{
		"a: '0 <= c <= 1 and ball_g == 2'":       "true 0",
		"a@always: 'c < 0.25'":                   "false 0.3 map[c:[0.3]]",
		"a@FINALLY: 'c > 0.65 or c < 0.15'":      "true 0.7",
		"a@F: 'c < 0.5'":                         "false 0.5",
		"a@T0.25: 'abs(c - 0.25) < 1e-12'":       "true 0.25",
		"a@time0.25: 't == 0.25'":                "true 0.25",
		"a@1: 'x.dot([1, 0, 1]) == 3 * c'":       "true 1",
		"a: 'np.linalg.norm(x * 2) == sqrt(36)'": "true 0",
		"a: '(g > 1) & (len(x) // 2 == 1)'":      "true 0",
	} {
		plan := resolve(t, study("g: 2, x: [1, 2, 2]", "results: [c@step], assert: {"+assertion+"}"), cases.Base)
		verdicts, err := plan.Judge(kit.Must(plan.Run(t.Context(), &recorder{}, nil))(t), nil)
		v := verdicts[0]
		if got := fmt.Sprint(v.Holds, v.Time, v.Values, " ", v.Problem); !strings.Contains(got, want) || err != nil {
			t.Errorf("%s: got %s, %v; want %s", assertion, got, err, want)
		}
	}
}

func TestWhatCannotBeJudgedDoesNotHold(t *testing.T) {
	with := func(assertion string) string {
		return study("x: [1, 2, 2]", "results: [c@step], assert: {§"+assertion+"}")
	}
	kit.CheckProblems(t, []kit.Problem{
		{Text: with("a@T2: 'c > 0'"), Want: "error assertion: outside"},
		{Text: with("a: 'x[3] > 0'"), Want: "error assertion: range"},
	}, func(text string) error {
		plan := resolve(t, text, cases.Base)
		verdicts, err := plan.Judge(kit.Must(plan.Run(t.Context(), &recorder{}, nil))(t), nil)
		kit.Equal(t, verdicts[0].Holds, false)
		return err
	})
}

func TestFaultyValuesBuiltInGo(t *testing.T) {
	var noStudy *cases.Study
	var noPlan *cases.Plan
	ragged := &cases.Results{
		Times:   []float64{0},
		Columns: []cases.Column{{Times: []float64{0, 1}, Values: []cases.Value{nil}}},
	}
	stray := &cases.Plan{StopTime: 1, StepSize: 1, Sets: []cases.Set{{Variable: "x", Index: -1}}}
	failure := func(_ any, err error) error { return err }
	for i, err := range []error{
		noStudy.Validate(nil).Err(), noStudy.Write(&strings.Builder{}), failure(noStudy.Resolve("base", nil)),
		(&cases.Study{}).Validate(nil).Err(), failure((&cases.Study{}).Resolve("base", nil)),
		failure(noPlan.Run(t.Context(), &recorder{}, nil)), failure(noPlan.Judge(nil, nil)),
		failure((&cases.Plan{}).Run(t.Context(), nil, nil)), failure(stray.Run(t.Context(), &recorder{}, nil)),
		failure(stray.Judge(ragged, nil)), ragged.Write(&strings.Builder{}), ragged.WriteCSV(&strings.Builder{}),
	} {
		if err == nil {
			t.Errorf("call %d gave no error", i)
		}
	}
}
