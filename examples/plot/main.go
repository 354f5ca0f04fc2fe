// Plot draws spike activity, networks, simulations and results, as SVG or PNG.
//
//	plot [-o OUT.svg|png] [-merge] [-from T] [-until T] [-bin T] [-subsets F] [-by A] FILE...
package main

import (
	"context"
	"flag"
	"fmt"
	"io"
	"math"
	"path/filepath"
	"strings"

	"github.com/simformats/simformats/cases"
	"github.com/simformats/simformats/examples/internal/cli"
	"github.com/simformats/simformats/examples/internal/drawing"
	"github.com/simformats/simformats/filekind"
	"github.com/simformats/simformats/visimpl/circuit"
)

var (
	output    = flag.String("o", "", "write this .svg or .png `file` (default: beside the first input, with .svg)")
	merge     = flag.Bool("merge", false, "draw the spike files as one run")
	binWidth  = flag.Float64("bin", 0, "count spikes in bins of this `time` (default: a whole number of the data's steps)")
	kind      = cli.KindFlag()
	tables    = cli.TableFlags()
	selection = cli.SelectionFlags(guard)
	guard     = cli.GuardFlag()
)

// A figure is a drawing, with the results that have no panels yet.
type figure struct {
	drawing.Figure
	runs []*cases.Results
}

func main() {
	cli.Main(
		"plot [-o OUT.svg|png] [-merge] [-from T] [-until T] [-bin T] [-subsets F] [-by A] FILE...",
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
	f.AddCurves(f.runs, selection.Span().Start, selection.Span().End)

	guard.Protect(files...)
	guard.Protect(selection.SetsFile)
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
		view, err := selection.ViewOfRun(ctx, files, tables)
		if err != nil {
			return err
		}
		title := fmt.Sprintf("%s and %d more", filepath.Base(files[0]), len(files)-1)
		return f.addNeurons(title, view)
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
		view, err := selection.View(ctx, in, tables)
		if err != nil {
			return err
		}
		return f.addNeurons(filepath.Base(name), view)
	}
	return fmt.Errorf("%s is of the kind %q; only activity, networks, simulations and results can be drawn",
		name, in.Kind)
}

func (f *figure) addNeurons(title string, view *circuit.View) error {
	colors := newPalette(title, view)
	if view.Activity != nil {
		if err := f.addActivity(title, view, colors); err != nil {
			return err
		}
	}
	if view.Network != nil && (view.Run.Network.Len() > 0 || view.Activity == nil) {
		f.addNetwork(title, view.Network, colors)
	}
	return nil
}
