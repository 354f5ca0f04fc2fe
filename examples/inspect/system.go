package main

import (
	"fmt"

	"github.com/simformats/simformats/cases"
	_ "github.com/simformats/simformats/cases/cosim" // so that a system may have PathView models
	"github.com/simformats/simformats/examples/internal/cli"
)

type systemJSON struct {
	Components  []componentJSON  `json:"components"`
	Connections []connectionJSON `json:"connections"`

	// These are for a lone FMU.
	Variables  []modelVariableJSON `json:"variables,omitzero"`
	Experiment *experimentJSON     `json:"defaultExperiment,omitzero"`
}

type componentJSON struct {
	Name      string `json:"name"`
	Model     string `json:"model"`
	Variables int    `json:"variables"`
}

type connectionJSON struct {
	From         string `json:"from"`
	FromVariable string `json:"fromVariable"`
	To           string `json:"to"`
	ToVariable   string `json:"toVariable"`
}

func (r *report) system(in *cli.Input) error {
	system, err := cli.WithReferences(in, cases.ReadSystem, cases.ReadSystemFile)
	if err != nil {
		return err
	}
	r.Diagnostics = append(r.Diagnostics, system.Validate(nil)...)
	wires, _ := system.Wires(nil) // its errors are among those of Validate

	members := systemJSON{
		Components:  each(system.Components, describeComponent),
		Connections: each(wires, describeWire),
	}

	r.printf("system of %s and %s",
		cli.Count(len(system.Components), "component"), cli.Count(len(wires), "connection"))
	list(r, system.Components, showComponent)
	if c := system.Components; len(c) == 1 && c[0].Source == "" && c[0].Model != nil {
		members.Variables = each(c[0].Model.Variables, describeModelVariable)
		members.Experiment = (*experimentJSON)(&c[0].Model.Experiment)
		r.listModel(c[0].Model)
	}
	r.members = members

	list(r, wires, func(w cases.Wire) string {
		line := fmt.Sprintf("%s.%s → %s.%s", w.From.Owner, w.From.Name, w.To.Owner, w.To.Name)
		if w.Unchecked {
			line += " (as written, and not checked)"
		}
		return line
	})
	return nil
}

func describeComponent(c cases.Component) componentJSON {
	if c.Model == nil {
		return componentJSON{Name: c.Name}
	}
	return componentJSON{Name: c.Name, Model: c.Model.Name, Variables: len(c.Model.Variables)}
}

func describeWire(w cases.Wire) connectionJSON {
	return connectionJSON{
		From:         w.From.Owner,
		FromVariable: w.From.Name,
		To:           w.To.Owner,
		ToVariable:   w.To.Name,
	}
}

func showComponent(c cases.Component) string {
	if c.Model == nil {
		return fmt.Sprintf("%s: %s, which was not read", c.Name, c.Source)
	}

	form := "FMI " + c.Model.FMIVersion
	if c.Model.Digest != "" {
		form = "PathView"
	}
	line := fmt.Sprintf("%s: model %s, %s, %s",
		c.Name, c.Model.Name, form, cli.Count(len(c.Model.Variables), "variable"))
	if c.Model.DescriptionOnly {
		line += ", no code"
	}
	return line
}
