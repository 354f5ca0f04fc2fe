package cases_test

import (
	"math"
	"testing"

	"pgregory.net/rapid"

	"github.com/simformats/simformats/cases"
	kit "github.com/simformats/simformats/internal/testkit"
)

func drawTerm(t *rapid.T, depth int) string {
	if depth == 0 {
		return rapid.SampledFrom([]string{
			"x", "x", "y", "y", "t", "e", "0", "1", "3", "0.1", "1e308", "1e999", "True",
			"9007199254740991", "9007199254740993",
		}).Draw(t, "leaf")
	}

	first := drawTerm(t, rapid.IntRange(0, depth-1).Draw(t, "depth"))
	form := rapid.SampledFrom([]string{"+", "-", "*", "/", "%", "abs", "minus", "()"}).Draw(t, "form")
	switch form {
	case "abs":
		return "abs(" + first + ")"
	case "minus":
		return "-" + first
	case "()":
		return "(" + first + ")"
	}
	return first + form + drawTerm(t, depth-1)
}

// Behind "True and", an inequality is judged by the general evaluator.
func TestPlainInequalitiesAreJudgedLikeAnyExpression(t *testing.T) {
	values := rapid.SliceOfN(rapid.SampledFrom([]cases.Value{
		cases.Real(0), cases.Real(1), cases.Real(-3), cases.Real(0.1), cases.Real(1e308),
		cases.Real(1 << 53), cases.Real(math.Inf(1)), cases.Real(math.NaN()), cases.Integer(1<<53 + 1),
	}), 2, 2)
	relation := rapid.SampledFrom([]string{"<", "<=", ">", ">=", "=="})
	times := []float64{0, 1}

	kit.Check(t, func(t *rapid.T) {
		text := drawTerm(t, 2)
		for range rapid.IntRange(1, 2).Draw(t, "links") {
			text += relation.Draw(t, "relation") + drawTerm(t, 2)
		}
		when := rapid.SampledFrom([]cases.When{cases.Always, cases.Finally}).Draw(t, "when")

		plan := &cases.Plan{Case: "base", StopTime: 1, StepSize: 1, Assertions: []cases.Claim{
			{ID: "a", When: when, Expression: text},
			{ID: "a", When: when, Expression: "True and " + text},
		}}
		results := &cases.Results{Case: "base", Times: times}
		for _, alias := range []string{"x", "y"} {
			plan.Variables = append(plan.Variables, cases.Binding{Alias: alias, Components: []string{"c"}})
			results.Columns = append(results.Columns,
				cases.Column{Component: "c", Variable: alias, Times: times, Values: values.Draw(t, alias)})
		}

		verdicts, _ := plan.Judge(results, nil)
		verdicts[1].Claim = verdicts[0].Claim
		kit.Equal(t, verdicts[0].Summary(), verdicts[1].Summary())
	})
}
