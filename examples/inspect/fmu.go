package main

import (
	"fmt"
	"strings"

	"github.com/simformats/simformats/cases"
)

type modelVariableJSON struct {
	Name        string            `json:"name"`
	Type        cases.Type        `json:"type"`
	Causality   cases.Causality   `json:"causality"`
	Variability cases.Variability `json:"variability"`
	Dimensions  []int             `json:"dimensions,omitempty"`
	Unit        string            `json:"unit,omitempty"`
	Start       string            `json:"start,omitempty"`
	Description string            `json:"description,omitempty"`
}

type experimentJSON struct {
	StartTime float64 `json:"startTime"`
	StopTime  float64 `json:"stopTime,omitzero"`
	StepSize  float64 `json:"stepSize,omitzero"`
	Tolerance float64 `json:"tolerance,omitzero"`
}

func describeModelVariable(v cases.ModelVariable) modelVariableJSON {
	return modelVariableJSON{
		Name:        v.Name,
		Type:        v.Type,
		Causality:   v.Causality,
		Variability: v.Variability,
		Dimensions:  v.Dimensions,
		Unit:        v.Unit,
		Start:       v.Start,
		Description: v.Description,
	}
}

// listModel shows the variables by causality, so that a thousand local ones hide no output.
func (r *report) listModel(model *cases.Model) {
	if e := model.Experiment; e != (cases.DefaultExperiment{}) {
		r.printf("default experiment: %s", showExperiment(e))
	}

	byCausality := map[cases.Causality][]cases.ModelVariable{}
	for _, v := range model.Variables {
		byCausality[v.Causality] = append(byCausality[v.Causality], v)
	}
	for _, causality := range []cases.Causality{
		cases.Input, cases.Output, cases.Parameter, cases.StructuralParameter,
		cases.CalculatedParameter, cases.Local, cases.Independent,
	} {
		if variables := byCausality[causality]; variables != nil {
			r.printf("%s:", causality)
			list(r, variables, showModelVariable)
		}
	}
}

func showExperiment(e cases.DefaultExperiment) string {
	parts := []string{fmt.Sprintf("from %v s", e.StartTime)}
	if e.StopTime != 0 {
		parts[0] += fmt.Sprintf(" to %v s", e.StopTime)
	}
	if e.StepSize != 0 {
		parts = append(parts, fmt.Sprintf("steps of %v s", e.StepSize))
	}
	if e.Tolerance != 0 {
		parts = append(parts, fmt.Sprintf("tolerance %v", e.Tolerance))
	}
	return strings.Join(parts, ", ")
}

// showModelVariable returns a line such as "h: Real, in m, starts at 1 - The height".
func showModelVariable(v cases.ModelVariable) string {
	line := fmt.Sprintf("%s: %s", v.Name, v.Type)
	if v.Dimensions != nil {
		line += fmt.Sprint(v.Dimensions)
	}
	if v.Unit != "" {
		line += ", in " + v.Unit
	}
	if v.Start != "" {
		line += fmt.Sprintf(", starts at %.40s", v.Start)
	}
	if v.Description != "" {
		line += fmt.Sprintf(" - %.80s", v.Description)
	}
	return line
}
