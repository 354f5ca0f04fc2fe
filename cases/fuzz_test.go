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
	f.Add(study(`g: 1, x[0,1..]: [1, 2, 3], x[1]@0.5: 2, g@step 0.2: 'res'`, `results: [x@0.3], assert: {a@0.25: 'sum(x) > t', b: 'ball_g'}`, `child: {spec: {n: true}}`))
	f.Fuzz(func(t *testing.T, text string) {
		for _, system := range []*cases.System{nil, testSystem} {
			opts := &cases.Options{Limits: kit.SmallLimits, System: system}
			s, err := cases.Read(strings.NewReader(text), opts)
			if kit.Positioned(t, err); err != nil {
				return
			}
			problems := s.Validate(opts)
			kit.Positioned(t, problems.Err())
			s.Tree()
			for plan, err := range s.Plans(opts) {
				if err != nil {
					kit.Equal(t, problems.Err() != nil, true)
					continue
				}
				kit.Equal(t, plan, kit.Must(s.Resolve(plan.Case, opts))(t))
				results, _ := plan.Run(context.Background(), &recorder{}, opts)
				verdicts, _ := plan.Judge(results, opts)
				kit.Equal(t, results == nil || len(verdicts) == len(plan.Assertions), true)
			}
			if problems.Err() == nil {
				checkWriteKeepsMeaning(t, s, opts)
			}
		}
	})
}

func FuzzResults(f *testing.F) {
	f.Add(`{header: {case: 'a', timeFactor: 1e9, more: [1]}, '0': {b: {x: [1.5, null], n: 1, s: 'a'}}, 0.5: {b: {x[1]: NaN, on: True}}}`)
	f.Fuzz(func(t *testing.T, text string) {
		opts := &cases.Options{Limits: kit.SmallLimits}
		r, err := cases.ReadResults(strings.NewReader(text), opts)
		if kit.Positioned(t, err); err == nil {
			again := kit.Must(cases.ReadResults(strings.NewReader(kit.Written(t, r.Write)), nil))(t)
			kit.Equal(t, again.Columns, r.Columns)
			kit.Equal(t, again.Times, r.Times)
			kit.Must(0, r.WriteCSV(io.Discard))(t)
		}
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
		if kit.Positioned(t, err); err == nil {
			s := &cases.Study{
				System:    system,
				Variables: []cases.Variable{{Alias: "a", Components: []string{"*"}, Names: []string{"*"}}},
			}
			kit.Equal(t, s.Validate(opts).Err() != nil, true) // it has no base
		}
	})
}
