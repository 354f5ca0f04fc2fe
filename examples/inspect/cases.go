package main

import (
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
	Time     float64     `json:"time"`
	Variable string      `json:"variable"`
	Index    int         `json:"index"`
	Value    cases.Value `json:"value"`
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
	r.printf("sim-explorer study %q: %s, %s", study.Name, count(len(study.Variables), "variable"), count(len(study.Cases), "case"))
	list(r, study.Bindings(nil), func(b cases.Binding) string {
		return fmt.Sprintf("%s = %.60s: %.100s", b.Alias, strings.Join(b.Components, ", "), strings.Join(b.Names, ", "))
	})
	r.printf("cases, each below its parent:")
	list(r, study.Tree(), func(b cases.Branch) string {
		line := strings.Repeat("  ", b.Depth) + b.Case
		plan, err := study.Resolve(b.Case, nil)
		if err != nil {
			return line + ": has errors"
		}
		return fmt.Sprintf("%s: t = %v to %v by %v; %s, %s, %s", line, plan.StartTime, plan.StopTime, plan.StepSize,
			count(len(plan.Sets), "setting"), count(len(plan.Records), "record"), count(len(plan.Assertions), "assertion"))
	})
	return nil
}

func describeStudy(study *cases.Study) studyJSON {
	s := studyJSON{study.Name, map[string]variableJSON{}, []caseJSON{}}
	for _, b := range study.Bindings(nil) {
		s.Variables[b.Alias] = variableJSON{append([]string{}, b.Components...), append([]string{}, b.Names...)}
	}
	for p, err := range study.Plans(nil) {
		if err == nil { // an error is among those of Validate
			s.Cases = append(s.Cases, caseJSON{p.Case, p.Lineage, p.StartTime, p.StopTime, p.StepSize,
				each(p.Sets, describeSet), each(p.Records, describeRecord),
				each(p.Assertions, func(c cases.Claim) assertionJSON { return assertionJSON{c.ID, c.When, c.Time, c.Expression} })})
		}
	}
	return s
}

func describeSet(s cases.Set) setJSON {
	if f, ok := s.Value.(cases.Real); ok && (math.IsNaN(float64(f)) || math.IsInf(float64(f), 0)) {
		s.Value = cases.String(fmt.Sprint(f)) // JSON has no such number
	}
	return setJSON{s.Time, s.Variable, s.Index, s.Value}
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

func (r *report) results(in *cli.Input) error {
	results, err := cases.ReadResults(in.Reader, &cases.Options{Name: in.Name})
	if err != nil {
		return err
	}
	r.Diagnostics = append(r.Diagnostics, results.Diagnostics...)
	r.printf("sim-explorer results of case %q: %s", results.Case, count(len(results.Times), "sample"))
	list(r, results.Columns, func(c cases.Column) string {
		last := len(c.Values) - 1
		return fmt.Sprintf("%s: %s, last %v at t = %v", c.Name(), count(len(c.Values), "value"), c.Values[last], c.Times[last])
	})
	verdicts, err := r.judge(results)
	for _, v := range verdicts {
		r.printf("%s", v.Summary())
		r.failed = r.failed || !v.Holds
	}
	r.members = resultsJSON{results.Case, len(results.Times), each(verdicts, func(v cases.Verdict) verdictJSON { return verdictJSON{v.Claim.ID, v.Holds, v.Time} })}
	return err
}

func (r *report) judge(results *cases.Results) ([]cases.Verdict, error) {
	study, err := results.FindStudy(nil)
	if errors.Is(err, fs.ErrNotExist) {
		message := fmt.Sprintf("the cases file %q is not found, so no assertion is checked", results.StudyFile)
		if results.StudyFile == "" {
			message = "the header names no cases file, so no assertion is checked"
		}
		r.Diagnostics = append(r.Diagnostics, cli.Warning(r.File, "missing-study", message)...)
		return nil, nil
	} else if err != nil {
		return nil, err
	}
	plan, err := study.Resolve(results.Case, nil)
	if err != nil {
		return nil, err
	}
	return plan.Judge(results, nil)
}

type componentJSON struct {
	Name      string `json:"name"`
	Model     string `json:"model"`
	Variables int    `json:"variables"`
}

func (r *report) system(in *cli.Input) error {
	system, err := cli.WithReferences(in, cases.ReadSystem, cases.ReadSystemFile)
	if err != nil {
		return err
	}
	r.Diagnostics = append(r.Diagnostics, system.Diagnostics...)
	r.members = map[string][]componentJSON{"components": each(system.Components, func(c cases.Component) componentJSON {
		if c.Model == nil {
			return componentJSON{Name: c.Name}
		}
		return componentJSON{c.Name, c.Model.Name, len(c.Model.Variables)}
	})}
	r.printf("system of %s", count(len(system.Components), "component"))
	list(r, system.Components, func(c cases.Component) string {
		if c.Model == nil {
			return fmt.Sprintf("%s: %s, which was not read", c.Name, c.Source)
		}
		return fmt.Sprintf("%s: model %s, FMI %s, %s", c.Name, c.Model.Name, c.Model.FMIVersion, count(len(c.Model.Variables), "variable"))
	})
	return nil
}
