package cases_test

import (
	"strings"
	"testing"

	"github.com/simformats/simformats/cases"
	kit "github.com/simformats/simformats/internal/testkit"
)

func diagnose(text string) error {
	s, err := cases.Read(strings.NewReader(text), &cases.Options{System: testSystem})
	if err != nil {
		return err
	}
	return s.Validate(nil)
}

// header returns a study from its variables, and further members of its header.
func header(variables, more string) string {
	return "{header: {name: 'test', variables: {\n" + variables + "}, " + more + "}, base: {spec: {stopTime: 1}}}"
}

func TestErrors(t *testing.T) {
	kit.CheckProblems(t, []kit.Problem{
		{
			Text: study("", "", "moon: {§parent: 'bas', spec: {}}"),
			Want: `error unknown-parent: did you mean "base"`,
		},
		{
			Text: study("", "", "a: {parent: 'b', spec: {}}, b: {§parent: 'a', spec: {}}"),
			Want: "error parent-cycle: its own ancestor",
		},
		{Text: study("", "§parent: 'a'", "a: {spec: {}}"), Want: "error base-parent: must not have a parent"},
		{Text: study("§G: 1"), Want: `error unknown-variable: did you mean "g"`},
		{Text: study("", "results: [§xx@step]"), Want: `error unknown-variable: "xx"`},
		{Text: study("§x[0..2]: [1, 2, 3]"), Want: "error value-count: has 3 values, but needs 2"},
		{Text: study("§x[3]: 1"), Want: "error index-range: x has 3 elements"},
		{Text: study("§x[-1]: 1"), Want: "error bad-key: negative"},
		{Text: study("§x@step: 1"), Want: "error step-value: only for results"},
		{Text: study("§g@soon: 1"), Want: "error bad-key: g@soon"},
		{Text: study("", "", "a: {spec: {§g: 1}}"), Want: "error not-in-base: the base does not"},
		{Text: study("g: 1,\n§g: 2"), Want: "error duplicate-member: 3:1"},
		{Text: study("§n: 1.5"), Want: "error wrong-type: Integer"},
		{Text: study("§c: 1"), Want: "error not-settable: cannot be set"},
		{Text: study("§g@0.5: 1"), Want: "error not-settable: after the start"},
		{Text: study("§stepSize: 0"), Want: "error timing: above 0"},
		{Text: "{header: {name: 'a', variables: {}}, §base: {spec: {}}}", Want: "error timing: must set stopTime"},
		{Text: "{§header: {name: 'a', variables: {}}}", Want: `error missing-member: "base"`},
		{Text: study("", "", "§a: {}"), Want: `error missing-member: "spec"`},
		{Text: study("", "assert: {§1@SOMETIMES: 'g > 0'}"), Want: "error bad-key: @FINALLY"},
		{Text: study("", "assert: {§1: 'gg > 0'}"), Want: `error unknown-name: "gg"`},
		{Text: study("", "assert: {§1: 'g >'}"), Want: "error assertion: not a Python expression"},
		{Text: study("", `assert: {§1: '__import__("os")'}`), Want: `error unknown-name: __import__`},
		{Text: header("§a: ['bal', 'g']", ""), Want: `error unknown-component: did you mean "ball"`},
		{Text: header("§a: ['ball', 'clok']", ""), Want: `error unknown-variable: did you mean "clock"`},
		{Text: header("§a: ['*', 'g']", ""), Want: "error mixed-variable: one model"},
		{Text: header("§a: ['ball', ['g', 'n']]", ""), Want: "error mixed-variable: one type"},
		{Text: "§{header: {case: 'a'}, 0: {}}", Want: "error wrong-kind: a results file"},
	}, diagnose)
}

func TestWarnings(t *testing.T) {
	kit.CheckProblems(t, []kit.Problem{
		{Text: study("x[0]: 1", "", "a: {spec: {§x[1]: 1}}"), Want: "warning element-not-in-base: element 1"},
		{Text: header("§a: ['ball', 'g']", ""), Want: `warning unused-variable: "a"`},
		{Text: study("§x[0]@2: 1"), Want: "warning time-outside: from 0 to 1"},
		{Text: study("§x@step 0.01: 'res'"), Want: "warning step-interval: below the step size 0.1"},
		{Text: study("§g: -1"), Want: "warning out-of-bounds: below the minimum"},
		{Text: header("", "§timeUnit: 'fortnight'"), Want: "warning time-unit: fortnight"},
		{Text: header("", "§logLevel: 'loud'"), Want: "warning log-level: loud"},
		{Text: study("g: 1§\nn: 2"), Want: "warning missing-comma: comma is missing"},
		{Text: study("", "description: §‘pasted’"), Want: "warning typographic-quotes: typographic"},
		{Text: study("", "§asert: {}"), Want: `warning ignored: did you mean "assert"`},
	}, diagnose)
}

func TestWithoutSystemThereIsOneWarning(t *testing.T) {
	text := strings.Replace(study("stepSize: 0.5, g: 1, n: 1, x[7]: 2, c: 'res'"), "header", "§header", 1)
	kit.CheckProblems(t, []kit.Problem{{
		Text: text,
		Want: "warning unchecked: were not checked",
	}}, func(text string) error {
		s := kit.Must(cases.Read(strings.NewReader(text), nil))(t)
		kit.Equal(t, len(kit.Must(s.Resolve(cases.Base, nil))(t).Sets), 3)
		kit.Equal(t, len(s.Validate(nil)), 1)
		return s.Validate(nil)
	})
}

func TestHugeRangeIsRefused(t *testing.T) {
	kit.CheckProblems(t, []kit.Problem{{
		Text: study("§x[0..4000000000]: 1"),
		Want: "error limit: Limits.RangeElements",
	}}, func(text string) error {
		return kit.Must(cases.Read(strings.NewReader(text), nil))(t).Validate(nil)
	})
}

func TestWithoutOneFMUThereIsOneWarning(t *testing.T) {
	system := &cases.System{
		StepSize:   1,
		Components: []cases.Component{testSystem.Components[0], {Name: "pump", Source: "Pump.fmu"}},
	}
	const text = `{header: {name: 'a', variables: {g: ['ball', 'g'], §q: ['pump', 'flow']}}, base: {spec: {stopTime: 1, g: 1, q: 2}}}`
	kit.CheckProblems(t, []kit.Problem{{
		Text: text,
		Want: "warning unchecked: pump (Pump.fmu)",
	}}, func(text string) error {
		problems := kit.Must(cases.Read(strings.NewReader(text), &cases.Options{System: system}))(t).Validate(nil)
		kit.Equal(t, len(problems), 1)
		return problems
	})
}
