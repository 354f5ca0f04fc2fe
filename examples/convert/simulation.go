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

// wantsFolder reports whether all that a circuit's file holds is to be written. For
// anything but a simulation, the output must be a folder or end in a slash.
func (c *conversion) wantsFolder() bool {
	info, err := os.Stat(*output)
	isFolder := err == nil && info.IsDir() || strings.HasSuffix(*output, "/")
	return c.in.Kind == filekind.Simulation || c.in.IsCircuit && isFolder && len(c.files) == 1
}

func (c *conversion) writeFolder() error {
	if *output == "" || *output == "-" || *to != "" {
		return cli.UsageError("a simulation becomes three files; name their folder with -o, and give no -to")
	}

	opts, done := c.in.TableOptions(tables)
	defer done()
	run, err := circuit.Read(c.ctx, c.in.Reader, opts)
	if err != nil {
		return err
	}
	cli.Report(run.Diagnostics)

	guard.Protect(run.Files...)
	files := map[string]document{"subsets.json": run.Subsets}
	if run.Network != nil {
		files["network.csv"] = run.Network
	}
	if run.Activity != nil {
		files["activity.csv"], err = c.selectedSpikes(run)
		if err != nil {
			return err
		}
	}

	if err := writeFiles(files); err != nil {
		return err
	}
	return printPopulations(os.Stdout, run)
}

func (c *conversion) selectedSpikes(run *circuit.Simulation) (*visimpl.Activity, error) {
	subsets, err := selection.Subsets(c.ctx, tables, tables.Population, run.Subsets)
	if err != nil {
		return nil, err
	}
	return selection.Apply(run.Activity, subsets)
}

var folderFormats = map[string]cli.Format{
	"activity.csv": cli.Spikes,
	"network.csv":  cli.Network,
	"subsets.json": cli.Subsets,
}

func writeFiles(documents map[string]document) error {
	if err := os.MkdirAll(*output, 0o777); err != nil {
		return err
	}

	var files []cli.File
	for _, name := range slices.Sorted(maps.Keys(documents)) {
		doc := documents[name]
		reportForViSimpl(doc.Validate(nil))
		path := filepath.Join(*output, name)
		files = append(files, cli.File{Name: path, Format: folderFormats[name], Write: doc.Write})
	}
	return guard.Write(files...)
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
