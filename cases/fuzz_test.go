package cases_test

import (
	"context"
	"io"
	"strings"
	"testing"

	"github.com/simformats/simformats/cases"
	kit "github.com/simformats/simformats/internal/testkit"
)

func FuzzStudy(f *testing.F) {
	kit.Seed(f, "cases/*.cases")
	f.Add(study(`g: 1, x[0,1..]: [1, 2, 3], x[1]@0.5: 2, g@step 0.2: 'res'`,
		`results: [x@0.3], assert: {a@0.25: 'sum(x) > t', b: 'ball_g'}`,
		`child: {spec: {n: true}}`))
	f.Fuzz(func(t *testing.T, text string) {
		checkStudy(t, text, &cases.Options{Limits: kit.SmallLimits})
		checkStudy(t, text, &cases.Options{Limits: kit.SmallLimits, System: testSystem})
	})
}

// checkStudy fails unless all that can be done with a study agrees with Validate.
func checkStudy(t *testing.T, text string, opts *cases.Options) {
	s, err := cases.Read(strings.NewReader(text), opts)
	kit.Positioned(t, err)
	if err != nil {
		return
	}

	invalid := s.Validate(opts).Err()
	kit.Positioned(t, invalid)
	s.Tree()

	for plan, err := range s.Plans(opts) {
		if err != nil {
			if invalid == nil {
				t.Fatalf("a valid study has no plan: %v", err)
			}
			continue
		}
		kit.Equal(t, plan, kit.Must(s.Resolve(plan.Case, opts))(t))

		results, _ := plan.Run(context.Background(), &recorder{}, opts)
		verdicts, _ := plan.Judge(results, opts)
		if results != nil {
			kit.Equal(t, len(verdicts), len(plan.Assertions))
		}
	}

	if invalid == nil {
		checkWriteKeepsMeaning(t, s, opts)
	}
}

func FuzzResults(f *testing.F) {
	f.Add(`{header: {case: 'a', timeFactor: 1e9, more: [1]},
		'0': {b: {x: [1.5, null], n: 1, s: 'a'}},
		0.5: {b: {x[1]: NaN, on: True}}}`)
	f.Fuzz(func(t *testing.T, text string) {
		r, err := cases.ReadResults(strings.NewReader(text), &cases.Options{Limits: kit.SmallLimits})
		kit.Positioned(t, err)
		if err != nil {
			return
		}

		again := readResults(t, kit.Written(t, r.Write))
		kit.Equal(t, again.Columns, r.Columns)
		kit.Equal(t, again.Times, r.Times)
		kit.NoError(t, r.WriteCSV(io.Discard))
	})
}

func FuzzSystem(f *testing.F) {
	kit.Seed(f, "cases/*.xml", "cases/*.fmu")
	f.Add(fmi1)
	f.Add(fmi3)
	f.Add(`{header: {StartTime: 0, BaseStepSize: 0.1}, Simulators: {ball: {source: 'Ball.fmu'}}}`)
	f.Fuzz(func(t *testing.T, text string) {
		opts := &cases.Options{Limits: kit.SmallLimits}
		system, err := cases.ReadSystem(strings.NewReader(text), opts)
		kit.Positioned(t, err)
		if err != nil {
			return
		}

		// Validate binds the alias to all that the system has.
		s := &cases.Study{
			System:    system,
			Variables: []cases.Variable{{Alias: "a", Components: []string{"*"}, Names: []string{"*"}}},
		}
		if s.Validate(opts).Err() == nil {
			t.Fatal("a study without a base case is valid")
		}
	})
}
