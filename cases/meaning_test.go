package cases_test

import (
	"errors"
	"fmt"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/simformats/simformats"
	"github.com/simformats/simformats/cases"
	kit "github.com/simformats/simformats/internal/testkit"
)

func TestAPassNeedsProof(t *testing.T) {
	const whole = `'0': {ball: {c: 0}}, '0.5': {ball: {c: 0.5}}, '1': {ball: {c: 1}}`
	const stopped = `'0': {ball: {c: 0}}, '0.5': {ball: {c: 0.5}}`
	const stale = `'0': {ball: {c: 0}}, '1': {ball: {g: 1}}`
	for name, c := range map[string]struct {
		assertion, samples string
		holds, isJudged    bool
	}{
		"a whole run": {
			assertion: "a@A: 'c < 2'",
			samples:   whole,
			holds:     true,
			isJudged:  true,
		},
		"always, stopped early":   {assertion: "a@A: 'c < 2'", samples: stopped},
		"finally, stopped early":  {assertion: "a@F: 'c < 2'", samples: stopped},
		"a failure that was seen": {assertion: "a@A: 'c < 0.2'", samples: stopped, isJudged: true},
		"a time before the stop": {
			assertion: "a@T0.25: 'c == 0.25'",
			samples:   stopped,
			holds:     true,
			isJudged:  true,
		},
		"an output recorded once": {assertion: "a@A: 'c < 2'", samples: stale},
		"past the last record":    {assertion: "a@T0.5: 'c < 2'", samples: stale},
		"a variable never recorded": {
			assertion: "a@A: 'c < 2'",
			samples:   `'0': {ball: {g: 1}}, '1': {ball: {g: 1}}`,
		},
		"a parameter recorded once": {
			assertion: "a@A: 'n == 1'",
			samples:   `'0': {ball: {n: 1}}, '1': {ball: {c: 1}}`,
			holds:     true,
			isJudged:  true,
		},
		"a setting after the record": {
			assertion: "a@A: 'x[0] < 5'",
			samples:   `'0': {ball: {x: [0, 0, 0]}}, '1': {ball: {c: 1}}`,
			isJudged:  true,
		},
	} {
		t.Run(name, func(t *testing.T) {
			text := study("stepSize: 0.5, n: 1, x: [0, 0, 0], x[0]@0.5: 9", "assert: {"+c.assertion+"}")
			plan := resolve(t, text, "base")
			verdicts, err := plan.Judge(readResults(t, "{header: {case: 'base'}, "+c.samples+"}"), nil)
			if verdicts[0].Holds != c.holds || (err == nil) != c.isJudged {
				t.Errorf("holds is %v with the error %v, want holds %v and judged %v",
					verdicts[0].Holds, err, c.holds, c.isJudged)
			}
		})
	}
}

func TestARunRecordsWhatItsAssertionsName(t *testing.T) {
	plan := resolve(t, study("g: 1", "assert: {a@A: 'c < 0.45'}"), "base")
	results := kit.Must(plan.Run(t.Context(), &recorder{}, nil))(t)
	verdict := kit.Must(plan.Judge(results, nil))(t)[0]
	kit.Equal(t, verdict.Holds, false)
	kit.Equal(t, verdict.Time, 0.5)
}

func TestInheritanceIsByTheModelsVariable(t *testing.T) {
	const text = `{header: {name: 't', variables: {a: ['ball', 'g'], b: ['ball', 'g']}},
		base: {spec: {stopTime: 1, b: 30}}, low: {spec: {a: 5}}}`
	plan := resolve(t, text, "low")
	kit.Equal(t, len(plan.Sets), 1)
	kit.Equal(t, cases.Float(plan.Sets[0].Value), 5)

	both := read(t, strings.Replace(text, "b: 30", "b: 30, a: 1", 1))
	_, err := both.Resolve("base", nil)
	problem, _ := errors.AsType[simformats.Diagnostic](err)
	kit.Equal(t, problem.Code, "two-values")
}

func TestASimulatorCountsInSeconds(t *testing.T) {
	text := strings.Replace(study("g: 1", "results: [c@step]"), "name: 'test',", "name: 'test', timeUnit: 'ms',", 1)
	plan := resolve(t, strings.Replace(text, "stopTime: 1", "stopTime: 200", 1), "base")
	kit.Equal(t, plan.StepSize, 100)

	sim := &recorder{}
	results := kit.Must(plan.Run(t.Context(), sim, nil))(t)
	kit.Equal(t, sim.now, 0.2)
	kit.Equal(t, results.Times, []float64{0, 100, 200})
}

func TestTooManyValuesAreRefusedBeforeTheRun(t *testing.T) {
	plan := resolve(t, study("x: [0, 0, 0]", "results: [x@step]"), "base")
	sim := &recorder{}
	_, err := plan.Run(t.Context(), sim, &cases.Options{Limits: simformats.Limits{RecordedValues: 20}})
	kit.ErrorHas(t, err, "Limits.RecordedValues")
	kit.Equal(t, sim.now, 0)
}

func TestTheCleanFormMeansTheSameInSimExplorer(t *testing.T) {
	s := read(t, study("g: '1.5', x[0…2]: [1, 2]", "assert: {a@FINALLY: 'g > 0', b@TIME0.5: 'g > 0'}"))
	kit.Contains(t, kit.Written(t, s.Write), `"g": 1.5`, `"x[0..2]"`, `"a@F"`, `"b@T0.5"`)
}

// A comment keeps each sample from looking like the one before it, which is what the quick reader needs.
func TestRepeatedSamplesReadAsAnyOthers(t *testing.T) {
	kit.Check(t, func(t *rapid.T) {
		value := rapid.SampledFrom([]string{
			"1", "-2.5", "1e3", "0x10", "+1", ".5", "NaN", "inf", "true", "null", "'a'",
			"9007199254740993",
		})
		var plain, marked strings.Builder
		for i := range rapid.IntRange(1, 12).Draw(t, "samples") {
			x := fmt.Sprintf("[%s, %s]", value.Draw(t, "x0"), value.Draw(t, "x1"))
			fmt.Fprintf(&plain, ",\n\"%d\": {\"b\": {\"x\": %s}}", i, x)
			fmt.Fprintf(&marked, ",\n\"%d\": {/*%[1]d*/\"b\": {\"x\": %s}}", i, x)
		}

		got := readResults(t, "{header: {case: 'a'}"+plain.String()+"}")
		want := readResults(t, "{header: {case: 'a'}"+marked.String()+"}")
		kit.Equal(t, kit.Written(t, got.Write), kit.Written(t, want.Write))
	})
}

func TestTheOldLayoutGetsAHeader(t *testing.T) {
	s := read(t, "{name: old, variables: {g: ['ball', 'g']}, base: {spec: {stopTime: 1, g: 2}}}")
	kit.Equal(t, kit.Codes(s.Diagnostics), []string{"warning old-layout"})

	again := read(t, kit.Written(t, s.Write))
	kit.Equal(t, again.Name, "old")
	kit.Equal(t, kit.Codes(again.Diagnostics), nil)
}

func TestAFirstRecordInTicksIsAtTheStartTime(t *testing.T) {
	r := readResults(t, "{header: {case: 'base', timeFactor: 1e9}, '2000000000': {b: {x: 1}}, '2.5': {b: {x: 2}}, '3': {b: {x: 3}}}")
	kit.Equal(t, r.Times, []float64{2, 2.5, 3})
	kit.Equal(t, kit.Codes(r.Diagnostics), []string{"warning start-key"})
}
