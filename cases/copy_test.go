package cases_test

import (
	"testing"

	"github.com/simformats/simformats/cases"
	kit "github.com/simformats/simformats/internal/testkit"
)

func checkStudyCopies(t *testing.T, name string) {
	s := kit.Must(cases.ReadFile(name, nil))(t)
	for _, copied := range kit.Copies(t, s) {
		kit.Equal(t, kit.Written(t, copied.Write), kit.Written(t, s.Write))
	}

	for plan, err := range s.Plans(nil) {
		for _, copied := range kit.Copies(t, kit.Must(plan, err)(t)) {
			kit.Equal(t, copied, plan)
		}
	}
}

func checkResultsCopies(t *testing.T, r *cases.Results) {
	for _, copied := range kit.Copies(t, r) {
		kit.Equal(t, kit.Written(t, copied.Write), kit.Written(t, r.Write))
	}
}

func TestDataComesBackFromJSONAndGob(t *testing.T) {
	checkStudyCopies(t, kit.Sample("cases/ball.cases"))
	checkStudyCopies(t, kit.Sample("heating/heating.cases"))
	checkResultsCopies(t, readResults(t, `{header: {case: 'a', more: [1]},
		'0': {b: {x: [1.0, NaN, -Infinity], n: 1, s: 'NaN', on: true}}}`))
}

func TestCorpusComesBackFromJSONAndGob(t *testing.T) {
	for _, name := range kit.Glob(t, kit.Corpus(t), "cases*/*/*.cases") {
		checkStudyCopies(t, name)
	}
	for _, name := range kit.Glob(t, kit.Corpus(t), "cases*/*/*.js5") {
		checkResultsCopies(t, kit.Must(cases.ReadResultsFile(name, nil))(t))
	}
}
