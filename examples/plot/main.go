// Plot draws spike activity, networks and results, as SVG or PNG.
//
//	plot [-o OUT.svg|png] FILE...
package main

import (
	"context"
	"flag"
	"fmt"
	"io"
	"path/filepath"
	"strings"

	"github.com/simformats/simformats/cases"
	"github.com/simformats/simformats/examples/internal/cli"
	"github.com/simformats/simformats/filekind"
	"github.com/simformats/simformats/visimpl"
)

var (
	output = flag.String("o", "", "write this .svg or .png `file` (default: beside the first input, with .svg)")
	kind   = cli.KindFlag()
	tables = cli.TableFlags()
)

func main() {
	cli.Main("plot [-o OUT.svg|png] FILE...",
		"Draw spike activity, networks and results, one below the other. Several results are\ncompared in shared panels.", run)
}

func run(ctx context.Context, files []string) error {
	if len(files) == 0 {
		return cli.UsageError("name a file")
	}
	if *output == "" {
		*output = strings.TrimSuffix(files[0], filepath.Ext(files[0])) + ".svg"
	}
	format := strings.ToLower(strings.TrimPrefix(filepath.Ext(*output), "."))
	if format != "svg" && format != "png" {
		return cli.UsageError("the output's name must end in .svg or .png")
	}
	var f figure
	for _, name := range files {
		if err := f.add(ctx, name); err != nil {
			return err
		}
	}
	f.addCurves()
	return cli.Output(*output, files, func(w io.Writer) error { return f.write(w, format) })
}

func (f *figure) add(ctx context.Context, name string) error {
	in, err := cli.Open(name, *kind)
	if err != nil {
		return err
	}
	defer in.Close()
	opts, done := in.TableOptions(tables)
	defer done()
	switch in.Kind {
	case filekind.Activity:
		activity, err := visimpl.ReadActivity(ctx, in.Reader, opts)
		if err != nil {
			return err
		}
		cli.Report(activity.Diagnostics)
		f.addActivity(activity)
	case filekind.Network:
		network, err := visimpl.ReadNetwork(ctx, in.Reader, opts)
		if err != nil {
			return err
		}
		cli.Report(network.Diagnostics)
		f.addNetwork(network)
	case filekind.Results:
		results, err := cases.ReadResults(in.Reader, &cases.Options{Name: name})
		if err != nil {
			return err
		}
		cli.Report(results.Diagnostics)
		f.runs = append(f.runs, results)
	default:
		return fmt.Errorf("%s is of the kind %q; only activity, networks and results can be drawn", name, in.Kind)
	}
	return nil
}
