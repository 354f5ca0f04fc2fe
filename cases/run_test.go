package cases_test

import (
	"context"
	"fmt"
	"io"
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
	kit.ErrorIs(t, err, errDiverged)
	kit.Equal(t, results.Times, []float64{0, 0.1, 0.2})
}

func TestRunCanBeCancelled(t *testing.T) {
	plan := resolve(t, study("", "results: [c@step]"), cases.Base)
	ctx, cancel := context.WithCancel(t.Context())
	cancel()

	_, err := plan.Run(ctx, &recorder{}, nil)
	kit.ErrorIs(t, err, context.Canceled)
}

func TestRunLimits(t *testing.T) {
	atStopTime := func(text string) string { return strings.Replace(text, "stopTime", "§stopTime", 1) }

	kit.CheckProblems(t, []kit.Problem{
		{Text: atStopTime(study("stepSize: 1e-8", "results: [c@step]")), Want: "error limit: Limits.Samples"},
		{Text: atStopTime(study("stepSize: 1e-12")), Want: "error limit: Limits.Steps"},
	}, func(text string) error {
		_, err := resolve(t, text, cases.Base).Run(t.Context(), &recorder{}, nil)
		return err
	})
}

func TestVerdicts(t *testing.T) {
	// The variable c is the time. Each case wants the verdict and its time.
	for name, c := range map[string]struct{ assertion, want string }{
		"always by default":     {"a: '0 <= c <= 1 and ball_g == 2'", "true 0"},
		"the first failure":     {"a@always: 'c < 0.25'", "false 0.3 map[c:[0.3]]"},
		"finally, after a gap":  {"a@FINALLY: 'c > 0.65 or c < 0.15'", "true 0.7"},
		"finally, but not last": {"a@F: 'c < 0.5'", "false 0.5"},
		"between two records":   {"a@T0.25: 'abs(c - 0.25) < 1e-12'", "true 0.25"},
		"the time itself":       {"a@time0.25: 't == 0.25'", "true 0.25"},
		"a vector's method":     {"a@1: 'x.dot([1, 0, 1]) == 3 * c'", "true 1"},
		"NumPy":                 {"a: 'np.linalg.norm(x * 2) == sqrt(36)'", "true 0"},
		"a bitwise and":         {"a: '(g > 1) & (len(x) // 2 == 1)'", "true 0"},
	} {
		t.Run(name, func(t *testing.T) {
			text := study("g: 2, x: [1, 2, 2]", "results: [c@step], assert: {"+c.assertion+"}")
			plan := resolve(t, text, cases.Base)
			results := kit.Must(plan.Run(t.Context(), &recorder{}, nil))(t)

			v := kit.Must(plan.Judge(results, nil))(t)[0]
			kit.Contains(t, fmt.Sprint(v.Holds, v.Time, v.Values), c.want)
		})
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
	empty := &cases.Study{}
	stray := &cases.Plan{StopTime: 1, StepSize: 1, Sets: []cases.Set{{Variable: "x", Index: -1}}}
	ragged := &cases.Results{
		Times:   []float64{0},
		Columns: []cases.Column{{Times: []float64{0, 1}, Values: []cases.Value{nil}}},
	}
	errorOf := func(_ any, err error) error { return err }

	for name, err := range map[string]error{
		"validate a nil study":        noStudy.Validate(nil).Err(),
		"write a nil study":           noStudy.Write(io.Discard),
		"resolve a nil study":         errorOf(noStudy.Resolve("base", nil)),
		"validate an empty study":     empty.Validate(nil).Err(),
		"resolve an empty study":      errorOf(empty.Resolve("base", nil)),
		"run a nil plan":              errorOf(noPlan.Run(t.Context(), &recorder{}, nil)),
		"judge a nil plan":            errorOf(noPlan.Judge(nil, nil)),
		"run without a simulator":     errorOf((&cases.Plan{}).Run(t.Context(), nil, nil)),
		"set an unknown variable":     errorOf(stray.Run(t.Context(), &recorder{}, nil)),
		"judge ragged results":        errorOf(stray.Judge(ragged, nil)),
		"write ragged results":        ragged.Write(io.Discard),
		"write ragged results as CSV": ragged.WriteCSV(io.Discard),
	} {
		if err == nil {
			t.Errorf("%s: got no error, want one", name)
		}
	}
}
