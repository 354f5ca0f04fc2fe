package main

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"math"
	"strings"

	"github.com/simformats/simformats/cases"
	"github.com/simformats/simformats/examples/internal/cli"
)

type studyJSON struct {
	Name      string                  `json:"name"`
	Variables map[string]variableJSON `json:"variables"`
	Cases     []caseJSON              `json:"cases"`
}

type variableJSON struct {
	Components []string `json:"components"`
	Names      []string `json:"names"`
}

type caseJSON struct {
	Name       string          `json:"name"`
	Lineage    []string        `json:"lineage"`
	StartTime  float64         `json:"startTime"`
	StopTime   float64         `json:"stopTime"`
	StepSize   float64         `json:"stepSize"`
	Sets       []setJSON       `json:"sets"`
	Records    []recordJSON    `json:"records"`
	Assertions []assertionJSON `json:"assertions"`
}

type setJSON struct {
	Time     float64 `json:"time"`
	Variable string  `json:"variable"`
	Index    int     `json:"index"`
	Value    any     `json:"value"` // a number, a Boolean or a string
}

type recordJSON struct {
	Variable string   `json:"variable"`
	At       *float64 `json:"at,omitempty"`
	Every    *float64 `json:"every,omitempty"`
}

type assertionJSON struct {
	ID         string     `json:"id"`
	When       cases.When `json:"when"`
	Time       float64    `json:"time"`
	Expression string     `json:"expression"`
}

func (r *report) study(in *cli.Input) error {
	study, err := cli.WithReferences(in, cases.Read, cases.ReadFile)
	if err != nil {
		return err
	}
	r.Diagnostics = append(r.Diagnostics, study.Validate(nil)...)
	if *asJSON {
		r.members = describeStudy(study)
		return nil
	}

	r.printf("sim-explorer study %q: %s, %s",
		study.Name, cli.Count(len(study.Variables), "variable"), cli.Count(len(study.Cases), "case"))
	list(r, study.Bindings(nil), func(b cases.Binding) string {
		return fmt.Sprintf("%s = %.60s: %.100s",
			b.Alias, strings.Join(b.Components, ", "), strings.Join(b.Names, ", "))
	})
	r.printf("cases, each below its parent:")
	r.listCases(study)
	return nil
}

func (r *report) listCases(study *cases.Study) {
	tree := study.Tree()
	names := each(tree[:min(len(tree), shown)], func(b cases.Branch) string { return b.Case })
	plans := map[string]*cases.Plan{}
	for plan, err := range study.PlansOf(names, nil) {
		if err == nil {
			plans[plan.Case] = plan
		}
	}

	list(r, tree, func(b cases.Branch) string {
		line := strings.Repeat("  ", b.Depth) + b.Case
		p := plans[b.Case]
		if p == nil {
			return line + ": has errors"
		}
		return fmt.Sprintf("%s: t = %v to %v by %v; %s, %s, %s",
			line, p.StartTime, p.StopTime, p.StepSize,
			cli.Count(len(p.Sets), "setting"), cli.Count(len(p.Records), "record"),
			cli.Count(len(p.Assertions), "assertion"))
	})
}

func describeStudy(study *cases.Study) studyJSON {
	s := studyJSON{Name: study.Name, Variables: map[string]variableJSON{}, Cases: []caseJSON{}}
	for _, b := range study.Bindings(nil) {
		s.Variables[b.Alias] = variableJSON{
			Components: append([]string{}, b.Components...),
			Names:      append([]string{}, b.Names...),
		}
	}

	for p, err := range study.Plans(nil) {
		if err != nil {
			continue // it is among the errors of Validate
		}
		s.Cases = append(s.Cases, caseJSON{
			Name:       p.Case,
			Lineage:    p.Lineage,
			StartTime:  p.StartTime,
			StopTime:   p.StopTime,
			StepSize:   p.StepSize,
			Sets:       each(p.Sets, describeSet),
			Records:    each(p.Records, describeRecord),
			Assertions: each(p.Assertions, describeClaim),
		})
	}
	return s
}

func describeClaim(c cases.Claim) assertionJSON {
	return assertionJSON{ID: c.ID, When: c.When, Time: c.Time, Expression: c.Expression}
}

func describeSet(s cases.Set) setJSON {
	set := setJSON{Time: s.Time, Variable: s.Variable, Index: s.Index, Value: s.Value}
	if f, isReal := s.Value.(cases.Real); isReal {
		set.Value = float64(f)
		if math.IsInf(float64(f), 0) {
			set.Value = fmt.Sprint(f) // JSON has no such number
		}
	}
	return set
}

func describeRecord(r cases.Record) recordJSON {
	if r.Periodic {
		return recordJSON{Variable: r.Variable, Every: &r.Every}
	}
	return recordJSON{Variable: r.Variable, At: &r.At}
}

type resultsJSON struct {
	Case     string        `json:"case"`
	Samples  int           `json:"samples"`
	Verdicts []verdictJSON `json:"verdicts"`
}

type verdictJSON struct {
	ID    string  `json:"id"`
	Holds bool    `json:"holds"`
	Time  float64 `json:"time"`
}

func (r *report) results(ctx context.Context, in *cli.Input) error {
	results, err := cases.ReadResults(in.Reader, &cases.Options{Name: in.Name})
	if err != nil {
		return err
	}
	r.Diagnostics = append(r.Diagnostics, results.Diagnostics...)

	for _, member := range results.Extra {
		if member.Name == "simulator" && strings.Contains(member.JSON, "built-in ball") {
			r.Diagnostics = append(r.Diagnostics, cli.Warning(r.File, "built-in-ball",
				"these results are of the built-in ball, not of the study's FMUs")...)
		}
	}

	r.printf("sim-explorer results of case %q: %s",
		results.Case, cli.Count(len(results.Times), "sample"))
	list(r, results.Columns, func(c cases.Column) string {
		last := len(c.Values) - 1
		return fmt.Sprintf("%s: %s, last %v at t = %v",
			c.Name(), cli.Count(len(c.Values), "value"), c.Values[last], c.Times[last])
	})

	verdicts, err := r.judge(ctx, results)
	for _, v := range verdicts {
		r.printf("%s", v.Summary())
		r.failed = r.failed || !v.Holds
	}
	r.members = resultsJSON{
		Case:     results.Case,
		Samples:  len(results.Times),
		Verdicts: each(verdicts, describeVerdict),
	}
	return err
}

func describeVerdict(v cases.Verdict) verdictJSON {
	return verdictJSON{ID: v.Claim.ID, Holds: v.Holds, Time: v.Time}
}

func (r *report) judge(ctx context.Context, results *cases.Results) ([]cases.Verdict, error) {
	study, err := results.FindStudy(nil)
	if errors.Is(err, fs.ErrNotExist) {
		message := fmt.Sprintf("the cases file %q is not found, so no assertion is checked",
			results.StudyFile)
		if results.StudyFile == "" {
			message = "the header names no cases file, so no assertion is checked"
		}
		r.Diagnostics = append(r.Diagnostics, cli.Warning(r.File, "missing-study", message)...)
		return nil, nil
	}
	if err != nil {
		return nil, err
	}

	plan, err := study.Resolve(results.Case, nil)
	if err != nil {
		return nil, err
	}
	return plan.JudgeContext(ctx, results, nil)
}
