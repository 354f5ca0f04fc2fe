package cases_test

import (
	"encoding/json"
	"fmt"
	"io"
	"math"
	"os"
	"strings"
	"testing"

	"github.com/simformats/simformats"
	"github.com/simformats/simformats/cases"
	kit "github.com/simformats/simformats/internal/testkit"
)

func readInPlant(t kit.Failer, text string) *cases.Study {
	t.Helper()
	return kit.Must(cases.Read(strings.NewReader(text), inPlant()))(t)
}

func describePlan(p *cases.Plan) string {
	line := fmt.Sprintf("%s: %v to %v by %v", p.Case, p.StartTime, p.StopTime, p.StepSize)
	for _, s := range p.Sets {
		line += fmt.Sprintf(", %s[%d]@%v=%#v", s.Variable, s.Index, s.Time, s.Value)
	}
	for _, r := range p.Records {
		line += ", " + kit.Describe(r, "Origin")
	}
	return line + "\n"
}

func TestStudies(t *testing.T) {
	kit.Transcript(t, "testdata/studies.txtar", func(t *testing.T, input string) string {
		var show struct {
			Bindings, Written bool
			Limits            simformats.Limits
		}
		text := kit.Settings(t, input, &show)
		opts := inPlant()
		opts.Limits = show.Limits

		s, err := cases.Read(strings.NewReader(text), opts)
		if err != nil {
			return kit.Report(err)
		}
		if show.Written {
			return strings.Join(strings.Fields(kit.Written(t, s.Write)), " ")
		}

		var b strings.Builder
		if show.Bindings {
			for _, binding := range s.Bindings(opts) {
				b.WriteString(kit.Describe(binding) + "\n")
			}
			return b.String() + kit.Report(s.Validate(opts).Err())
		}

		for plan, err := range s.Plans(opts) {
			if err == nil {
				b.WriteString(describePlan(plan))
			}
		}
		b.WriteString(kit.Report(s.Validate(opts)))
		if s.Write(io.Discard) != nil {
			b.WriteString("not written")
		}
		return b.String()
	})
}

func TestARepairedStudyLosesItsErrors(t *testing.T) {
	s := readInPlant(t, `{header: {name: 'n', description: [], modelFile: 'Broken.xml', variables: 1},
		base: {spec: {stopTime: 1}},
		a: {description: [], parent: [], spec: [], results: {}, assert: []},
		b: {spec: {}, results: [1], assert: {low: 1}},
		c: 3,
		d: {spec: {}, parent: 'a', parent: 'b'}}`)
	one := cases.Variable{Alias: "g", Components: []string{"ball"}, Names: []string{"g"}}

	repairs := []struct {
		problem string
		repair  func()
	}{
		{problem: `1:35: "description"`, repair: func() { s.Description = "x" }},
		{problem: `"variables" must`, repair: func() { s.Variables = append(s.Variables, one) }},
		{problem: "FMI version", repair: func() { s.System = testSystem }},
		{problem: `"description" must`, repair: func() { s.Cases[1].Description = "x" }},
		{problem: `"parent" must`, repair: func() { s.Cases[1].Parent = "base" }},
		{problem: `"spec" must`, repair: func() { s.Cases[1].Spec = []cases.Setting{} }},
		{problem: `"results" must`, repair: func() { s.Cases[1].Results = []cases.Request{} }},
		{problem: `"assert" must`, repair: func() { s.Cases[1].Assertions = []cases.Assertion{} }},
		{problem: "an entry of results", repair: func() { s.Cases[2].Results = []cases.Request{{Key: "g"}} }},
		{problem: `"low" must`, repair: func() {
			s.Cases[2].Assertions = []cases.Assertion{{Key: "low", Expression: "g"}}
		}},
		{problem: `duplicate key "parent"`, repair: func() { s.Cases = s.Cases[:3] }},
		{problem: `"c" must`, repair: func() { s.Cases = append(s.Cases, cases.Case{Name: "c"}) }},
	}
	for _, r := range repairs {
		kit.Contains(t, kit.Report(s.Validate(nil)), r.problem)
		r.repair()
		if report := kit.Report(s.Validate(nil)); strings.Contains(report, r.problem) {
			t.Fatalf("%s is repaired, but still reported in\n%s", r.problem, report)
		}
	}
	kit.NoError(t, s.Validate(nil).Err())
	kit.NoError(t, s.Write(io.Discard))
}

func TestAStudyBuiltInGoIsCheckedAndNotWritten(t *testing.T) {
	for name, c := range map[string]struct {
		change func(s *cases.Study)
		want   string
	}{
		"a reserved name": {
			change: func(s *cases.Study) { s.Cases = append(s.Cases, cases.Case{Name: "results"}) },
			want:   `"results" cannot be the name of a case`,
		},
		"a name twice": {
			change: func(s *cases.Study) { s.Cases = append(s.Cases, cases.Case{Name: "base"}) },
			want:   `two cases are named "base"`,
		},
		"a variable without names": {
			change: func(s *cases.Study) { s.Variables[0].Names = nil },
			want:   "must be [components, names]",
		},
		"a nil value": {
			change: func(s *cases.Study) { s.Cases[0].Spec[1].Values[0] = nil },
			want:   "must be a number",
		},
		"a kept member that is no JSON5": {
			change: func(s *cases.Study) { s.Extra = []simformats.Member{{Name: "x", JSON: "{"}} },
			want:   "not valid JSON5",
		},
	} {
		t.Run(name, func(t *testing.T) {
			s := read(t, study("g: 1"))
			c.change(s)
			kit.ErrorHas(t, s.Validate(nil).Err(), c.want)
			kit.ErrorHas(t, s.Write(io.Discard))
		})
	}
}

func TestModelsThatDifferShareNoAlias(t *testing.T) {
	for name, change := range map[string]func(*cases.Model){
		"name":        func(m *cases.Model) { m.Name = "Other" },
		"length":      func(m *cases.Model) { m.Variables = m.Variables[:1] },
		"a name":      func(m *cases.Model) { m.Variables[1].Name = "other" },
		"type":        func(m *cases.Model) { m.Variables[1].Type = cases.TypeString },
		"storage":     func(m *cases.Model) { m.Variables[1].Storage = "Float32" },
		"items":       func(m *cases.Model) { m.Variables[1].Items = []int64{1} },
		"causality":   func(m *cases.Model) { m.Variables[1].Causality = cases.Local },
		"variability": func(m *cases.Model) { m.Variables[1].Variability = cases.Tunable },
		"initial":     func(m *cases.Model) { m.Variables[1].Initial = cases.Approx },
		"dimensions":  func(m *cases.Model) { m.Variables[1].Dimensions = []int{2} },
	} {
		t.Run(name, func(t *testing.T) {
			s := readInPlant(t, `{header: {name: 'n', variables: {a: ['tank*', 'area']}}, base: {spec: {stopTime: 1, a: 1}}}`)
			s.System.Connections = nil
			second := &s.System.Components[1]
			second.Model = kit.Copies(t, second.Model)[0]
			kit.Equal(t, kit.Codes(s.Validate(nil)), nil)

			change(second.Model)
			kit.Equal(t, kit.Codes(s.Validate(nil)), []string{"error mixed-variable"})
		})
	}
}

func TestPlansDifferByElementAndTime(t *testing.T) {
	text := study("x: [1, 2, 3], n: 1", "", "other: {spec: {'x[0]': 5, 'n@0.5': 2}}")
	base, other := resolve(t, text, "base"), resolve(t, text, "other")
	want := []cases.Difference{
		{Key: "n@0.5", To: cases.Integer(2)},
		{Key: "x[0]", From: cases.Real(1), To: cases.Real(5)},
	}
	kit.Equal(t, base.Diff(other), want)
	kit.Equal(t, *kit.Copies(t, &want)[0], want)
	kit.Equal(t, kit.Describe(other.Row(nil, nil).Settings[3:]),
		"[{Name:n Value:1} {Name:x[0] Value:5} {Name:x[1] Value:2} {Name:x[2] Value:3} {Name:n@0.5 Value:2}]")
}

func TestValuesComeBackInEachType(t *testing.T) {
	type all struct {
		Real cases.Real
		Axis cases.Axis
		Row  cases.Row
	}
	want := &all{
		Real: cases.Real(math.Inf(-1)),
		Axis: cases.Axis{Key: "g", Values: []cases.Value{cases.Real(2), cases.Unsigned(math.MaxUint64)}},
		Row: cases.Row{
			Final:    []cases.Cell{{Name: "on", Value: cases.Boolean(true)}},
			Verdicts: []cases.Verdict{{Values: map[string][]cases.Value{"s": {cases.String("1"), cases.Integer(1)}}}},
		},
	}
	for _, copied := range kit.Copies(t, want) {
		kit.Equal(t, copied, want)
	}

	kept := cases.Real(2)
	kit.NoError(t, json.Unmarshal([]byte("null"), &kept))
	kit.Equal(t, kept, 2)
	kit.ErrorHas(t, json.Unmarshal([]byte(`"2"`), &kept), "not a number")
}

func TestSweepsThatAreRefused(t *testing.T) {
	many := cases.Reals(make([]float64, 4000)...)
	for name, c := range map[string]struct {
		axes []cases.Axis
		want string
	}{
		"a name that is taken": {
			axes: []cases.Axis{{Key: "g", Values: cases.Reals(2)}},
			want: `two cases named "base_g=2"`,
		},
		"a value twice": {
			axes: []cases.Axis{{Key: "g", Values: cases.Reals(3, 3)}},
			want: `two cases named "base_g=3"`,
		},
		"no values": {axes: []cases.Axis{{Key: "g"}}, want: "needs values"},
		"too many cases": {
			axes: []cases.Axis{{Key: "g", Values: many}, {Key: "n", Values: many}},
			want: "16000000 cases",
		},
	} {
		t.Run(name, func(t *testing.T) {
			s := read(t, study("g: 1", "", "'base_g=2': {spec: {}}"))
			kit.ErrorHas(t, kit.Failure(s.Sweep("base", c.axes...)), c.want)
		})
	}
}

func TestSelectNamesEachCaseOnce(t *testing.T) {
	s := read(t, study("", "", "a: {spec: {}}, b: {parent: 'a', spec: {}}"))
	kit.Equal(t, s.Select([]string{"b", "a", "b"}, true), []string{"b", "a"})
}

func TestANilStudyYieldsAnError(t *testing.T) {
	var s *cases.Study
	var errs []error
	for _, err := range s.Plans(nil) {
		errs = append(errs, err)
	}
	for _, err := range s.PlansOf([]string{"base"}, nil) {
		errs = append(errs, err)
	}

	kit.Equal(t, len(errs), 2)
	kit.ErrorHas(t, errs[0], "nil")
	kit.ErrorHas(t, errs[1], "nil")
}

func TestCommentsAreNoticed(t *testing.T) {
	kit.Equal(t, read(t, study("/* a note */")).Commented, true)
	kit.Equal(t, readResults(t, "{header: {case: 'a'}} // a note").Commented, true)
	kit.Equal(t, readSystem(t, "{Simulators: {}} // a note").Commented, true)
}

func TestASyntaxErrorAfterTheRootsStartIsKept(t *testing.T) {
	kit.ErrorHas(t, kit.Failure(cases.Read(strings.NewReader("{header: ?"), nil)), "1:11", "truncated")
}

func TestAnOpenFileNamesItself(t *testing.T) {
	f := kit.Must(os.Open(kit.Sample("cases/ball.cases")))(t)
	defer f.Close()
	kit.Equal(t, kit.Must(cases.Read(f, nil))(t).File, f.Name())
}

func TestAnErrorInTheHeaderStopsEveryPlan(t *testing.T) {
	s := read(t, study(""))
	s.Name = ""
	kit.ErrorHas(t, kit.Failure(s.Resolve("base", nil)), `must have a "name"`)
}

func TestARepeatedKeyThatIsRemovedIsForgotten(t *testing.T) {
	s := read(t, study("g: 1, g: 2"))
	kit.Contains(t, kit.Report(s.Validate(nil)), "duplicate")

	s.Cases[0].Spec = s.Cases[0].Spec[:2]
	kit.NoError(t, s.Validate(nil).Err())
}

func TestTheElementsOfManyAxesCountForMore(t *testing.T) {
	for name, c := range map[string]struct {
		pattern    string
		dimensions []int
		want       []string
	}{
		"one axis":    {pattern: "A", dimensions: []int{8}},
		"one element": {pattern: "A[1]", dimensions: []int{8}},
		"eight axes":  {pattern: "A", dimensions: []int{8, 1, 1, 1, 1, 1, 1, 1}, want: []string{"error limit"}},
	} {
		t.Run(name, func(t *testing.T) {
			// The second array is not meant, so its elements do not count.
			model := &cases.Model{Variables: []cases.ModelVariable{
				{Name: "A", Type: cases.TypeReal, Dimensions: c.dimensions},
				{Name: "Another", Type: cases.TypeReal, Dimensions: []int{100}},
			}}
			opts := &cases.Options{
				System: &cases.System{StepSize: 1, Components: []cases.Component{{Name: "a", Model: model}}},
				Limits: simformats.Limits{RangeElements: 10},
			}

			text := "{header: {name: 'n', variables: {x: ['a', '" + c.pattern + "']}}," +
				"base: {spec: {stopTime: 1, x: 'result'}}}"
			s := kit.Must(cases.Read(strings.NewReader(text), opts))(t)
			kit.Equal(t, kit.Codes(s.Validate(opts)), c.want)
		})
	}
}
