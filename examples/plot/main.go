// Plot draws spike activity, networks, simulations and results, as SVG or PNG.
//
//	plot [-o OUT.svg|png] [-merge] [-from T] [-until T] [-bin T] [-subsets F] FILE...
package main

import (
	"cmp"
	"context"
	"flag"
	"fmt"
	"io"
	"math"
	"path/filepath"
	"strings"

	"github.com/simformats/simformats"
	"github.com/simformats/simformats/cases"
	"github.com/simformats/simformats/examples/internal/cli"
	"github.com/simformats/simformats/examples/internal/drawing"
	"github.com/simformats/simformats/filekind"
	"github.com/simformats/simformats/visimpl"
	"github.com/simformats/simformats/visimpl/circuit"
)

var (
	output    = flag.String("o", "", "write this .svg or .png `file` (default: beside the first input, with .svg)")
	merge     = flag.Bool("merge", false, "draw the spike files as one run")
	binWidth  = flag.Float64("bin", 0, "count spikes in bins of this `time` (default: a whole number of the data's steps)")
	kind      = cli.KindFlag()
	tables    = cli.TableFlags()
	selection = cli.SelectionFlags()
	guard     = cli.GuardFlag()
)

// A figure is a drawing, with the results that have no panels yet.
type figure struct {
	drawing.Figure
	runs []*cases.Results
}

func main() {
	cli.Main("plot [-o OUT.svg|png] [-merge] [-from T] [-until T] [-bin T] [-subsets F] FILE...",
		"Draw spike activity, networks, simulations and results, one below the other. Several\n"+
			"results are compared in shared panels.", run)
}

func run(ctx context.Context, files []string) error {
	if err := checkUsage(files); err != nil {
		return err
	}

	var f figure
	if err := f.addFiles(ctx, files); err != nil {
		return err
	}
	f.AddCurves(f.runs, selection.Span.Start, selection.Span.End)

	guard.Protect(files...)
	guard.Protect(selection.SubsetsFile)
	extension := cli.Extension(*output)
	write := func(w io.Writer) error { return f.Write(w, extension) }
	return guard.Write(cli.File{Name: *output, Format: pictureFormats[extension], Write: write})
}

var pictureFormats = map[string]cli.Format{"svg": cli.SVG, "png": cli.PNG}

func checkUsage(files []string) error {
	switch {
	case len(files) == 0:
		return cli.UsageError("name a file")
	case *output == "" && files[0] == "-":
		return cli.UsageError("name the output with -o")
	case *output == "":
		*output = strings.TrimSuffix(files[0], filepath.Ext(files[0])) + ".svg"
	}

	if pictureFormats[cli.Extension(*output)] == "" {
		return cli.UsageError("the output's name must end in .svg or .png")
	}
	if *binWidth < 0 || math.IsNaN(*binWidth) || math.IsInf(*binWidth, 0) {
		return cli.UsageError("-bin must be a positive time")
	}
	return selection.Check()
}

func (f *figure) addFiles(ctx context.Context, files []string) error {
	if *merge {
		activity, err := cli.ReadRun(ctx, files, tables)
		if err != nil {
			return err
		}
		title := fmt.Sprintf("%s and %d more", filepath.Base(files[0]), len(files)-1)
		return f.addNeurons(ctx, title, &circuit.Simulation{Activity: activity})
	}

	for _, name := range files {
		if err := f.addFile(ctx, name); err != nil {
			return err
		}
	}
	return nil
}

func (f *figure) addFile(ctx context.Context, name string) error {
	in, err := cli.Open(name, cli.StatedKind(*kind, tables))
	if err != nil {
		return err
	}
	defer in.Close()

	switch in.Kind {
	case filekind.Results:
		results, err := cases.ReadResults(in.Reader, &cases.Options{Name: name})
		if err != nil {
			return err
		}
		cli.Report(results.Diagnostics)
		f.runs = append(f.runs, results)
		return nil

	case filekind.Activity, filekind.Network, filekind.Simulation:
		run, err := readNeurons(ctx, in)
		if err != nil {
			return err
		}
		return f.addNeurons(ctx, filepath.Base(name), run)
	}
	return fmt.Errorf("%s is of the kind %q; only activity, networks, simulations and results can be drawn",
		name, in.Kind)
}

// readNeurons returns a table too as a simulation, which then has only that part.
func readNeurons(ctx context.Context, in *cli.Input) (*circuit.Simulation, error) {
	opts, done := in.TableOptions(tables)
	defer done()

	var warnings simformats.Diagnostics
	opts.Warn = func(d simformats.Diagnostic) { warnings = append(warnings, d) }
	defer func() {
		cli.Report(warnings[:min(len(warnings), simformats.Limits{}.WithDefaults().Diagnostics)])
	}()

	run := new(circuit.Simulation)
	var err error
	switch {
	case in.IsCircuit:
		run, err = circuit.Read(ctx, in.Reader, opts)
	case in.Kind == filekind.Activity:
		run.Activity, err = visimpl.ReadActivity(ctx, in.Reader, opts)
	default:
		run.Network, err = visimpl.ReadNetwork(ctx, in.Reader, opts)
	}
	return run, err
}

func (f *figure) addNeurons(ctx context.Context, title string, run *circuit.Simulation) error {
	population := tables.Population
	if run.Activity != nil {
		population = cmp.Or(population, run.Activity.Population)
	}
	subsets, err := selection.Subsets(ctx, tables, population, run.Subsets)
	if err != nil {
		return err
	}
	neurons, err := selection.Neurons(subsets)
	if err != nil {
		return err
	}

	// The colours are those of -subsets, or else of the populations.
	var colored []visimpl.Subset
	if selection.SubsetsFile != "" && selection.Subset == "" {
		colored = subsets.Subsets
	} else if run.Subsets != nil {
		colored = run.Subsets.Subsets[:len(run.Populations)]
	}
	colors := newPalette(title, colored)

	if run.Activity != nil {
		selected, err := selection.Apply(run.Activity, subsets)
		if err != nil {
			return err
		}
		if err := f.addActivity(title, selected, run.Activity.TimeStep(), colors); err != nil {
			return err
		}
	}
	if run.Network != nil && (run.Network.Len() > 0 || run.Activity == nil) {
		f.addNetwork(title, run.Network.Subset(neurons), colors)
	}
	return nil
}
