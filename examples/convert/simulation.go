package main

import (
	"fmt"
	"io"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/simformats/simformats/examples/internal/cli"
	"github.com/simformats/simformats/filekind"
	"github.com/simformats/simformats/visimpl"
	"github.com/simformats/simformats/visimpl/circuit"
)

// wantsFolder reports whether all that a run's files hold is to be written. For
// anything but a simulation, the output must be a folder or end in a slash.
func (c *conversion) wantsFolder() bool {
	info, err := os.Stat(*output)
	isFolder := err == nil && info.IsDir() || strings.HasSuffix(*output, "/")
	hasParts := c.in.IsCircuit || c.in.Kind == filekind.Activity
	return c.in.Kind == filekind.Simulation || hasParts && isFolder
}

func (c *conversion) writeFolder() error {
	if *output == "" || *output == "-" || *to != "" {
		return cli.UsageError("a simulation becomes three files; name their folder with -o, " +
			"and leave out -to, unless it is -to rates")
	}

	view, err := c.view()
	if err != nil {
		return err
	}
	if view.Activity != nil {
		reportForViSimpl(view.Activity.Validate(nil))
	}
	if view.Run.Network != nil {
		reportForViSimpl(view.Run.Network.Validate(nil))
	}
	reportForViSimpl(view.Run.Subsets.Validate(nil))

	var files []cli.File
	writes := view.Export(*output)
	for _, name := range slices.Sorted(maps.Keys(writes)) {
		format := exportFormats[filepath.Base(name)]
		files = append(files, cli.File{Name: name, Format: format, Write: writes[name]})
	}

	if err := os.MkdirAll(*output, 0o777); err != nil {
		return err
	}
	if err := guard.Write(files...); err != nil {
		return err
	}
	return printPopulations(os.Stdout, view.Run)
}

var exportFormats = map[string]cli.Format{
	"activity.csv": cli.Spikes,
	"network.csv":  cli.Network,
	"subsets.json": cli.Subsets,
}

// view returns what the flags select of the input.
func (c *conversion) view() (*circuit.View, error) {
	if len(c.files) > 1 {
		return selection.ViewOfRun(c.ctx, c.files, tables)
	}
	return selection.View(c.ctx, c.in, tables)
}

func (c *conversion) writeRates(w io.Writer) error {
	view, err := c.view()
	if err != nil {
		return err
	}
	rates, warnings, err := view.Rates()
	if err != nil {
		return err
	}

	cli.Report(warnings)
	return visimpl.WriteRates(w, rates)
}

// printPopulations says which GIDs each population was given.
func printPopulations(w io.Writer, run *circuit.Simulation) error {
	placed := run.Network.GIDSet()
	for _, p := range run.Populations {
		line := fmt.Sprintf("%s: no neurons", p.Name)
		if len(p.GIDs) > 0 {
			line = fmt.Sprintf("%s: GIDs %d to %d, which are its node ids + %d",
				p.Name, p.GIDs[0].First, p.GIDs[len(p.GIDs)-1].Last, p.Offset)
		}
		if unplaced := p.GIDs.Difference(placed).Len(); unplaced > 0 && run.Network != nil {
			line += fmt.Sprintf("; %d have no position, and are not in the network", unplaced)
		}

		if _, err := fmt.Fprintln(w, cli.Safe(line)); err != nil {
			return err
		}
	}
	return nil
}

// writeSets writes targets or node sets as ViSimpl's subsets.
func (c *conversion) writeSets(w io.Writer, opts *visimpl.Options) error {
	run, err := circuit.Read(c.ctx, c.in.Reader, opts)
	if err != nil {
		return err
	}
	cli.Report(run.Diagnostics)
	reportForViSimpl(run.Subsets.Validate(nil))

	if err := printPopulations(os.Stderr, run); err != nil {
		return err
	}
	return run.Subsets.Write(w)
}
