package main

import (
	"bytes"
	"encoding/json"
	"errors"
	"io"

	"github.com/simformats/simformats/cases"
	"github.com/simformats/simformats/examples/internal/cli"
)

func (c *conversion) writeStudy(w io.Writer) error {
	study, err := cli.WithReferences(c.in, cases.Read, cases.ReadFile)
	if err != nil {
		return err
	}
	if err := c.check(study.Validate(nil)); err != nil {
		return err
	}
	return c.writeJSON5(w, study.Write, study.Commented)
}

func (c *conversion) writeSystem(w io.Writer) error {
	system, err := cli.WithReferences(c.in, cases.ReadSystem, cases.ReadSystemFile)
	if err != nil {
		return err
	}

	// A lone FMU, or its description, is read as a system whose component is that file.
	if len(system.Components) == 1 && system.Components[0].File == system.File &&
		system.Components[0].Source == "" {
		return errors.New(c.in.Name + " is an FMU or its description, " +
			"which convert does not write again; inspect shows what it holds")
	}
	if err := c.check(system.Validate(nil)); err != nil {
		return err
	}

	// A system keeps only what a run needs.
	if err := c.lose("any comments and descriptions"); err != nil {
		return err
	}
	if c.format == "xml" {
		return system.Write(w)
	}
	return system.WriteJSON5(w)
}

func (c *conversion) writeResults(w io.Writer) error {
	if len(c.files) > 1 {
		return c.writeJoinedResults(w)
	}

	results, err := cases.ReadResults(c.in.Reader, &cases.Options{Name: c.in.Name})
	if err != nil {
		return err
	}
	if err := c.check(results.Diagnostics); err != nil {
		return err
	}

	if c.format == "csv" {
		return results.WriteCSV(w)
	}
	return c.writeJSON5(w, results.Write, results.Commented)
}

func (c *conversion) writeJoinedResults(w io.Writer) error {
	var all []*cases.Results
	for _, name := range c.files {
		results, err := cases.ReadResultsFile(name, nil)
		if err != nil {
			return err
		}
		if err := c.check(results.Diagnostics); err != nil {
			return err
		}
		all = append(all, results)
	}
	return cases.WriteCSV(w, all)
}

// writeJSON5 relies on the JSON5 that we write being JSON, but for NaN and Infinity.
func (c *conversion) writeJSON5(w io.Writer, write func(io.Writer) error, hadComments bool) error {
	if hadComments {
		if err := c.lose("its comments"); err != nil {
			return err
		}
		cli.Report(cli.Warning(c.in.Name, "comments", "the file's comments are not kept"))
	}
	if c.format != "json" {
		return write(w)
	}

	var text bytes.Buffer
	if err := write(&text); err != nil {
		return err
	}
	if !json.Valid(text.Bytes()) {
		return errors.New(c.in.Name + " has a NaN or an infinity, which JSON cannot hold")
	}
	_, err := text.WriteTo(w)
	return err
}
