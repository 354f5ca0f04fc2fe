// Convert tidies a file, or exports it as DOT, CSV or JSON.
//
//	convert [-kind K] [-to dot|csv|json] [-flatten] [-o OUT] FILE
package main

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"flag"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"github.com/simformats/simformats"
	"github.com/simformats/simformats/cases"
	"github.com/simformats/simformats/examples/internal/cli"
	"github.com/simformats/simformats/filekind"
	"github.com/simformats/simformats/pvm"
	"github.com/simformats/simformats/visimpl"
)

var (
	kind     = cli.KindFlag()
	tables   = cli.TableFlags()
	to       = flag.String("to", "", "write this `format`: dot for a model, csv for results, or json (default: by OUT, else the file's own)")
	flatten  = flag.Bool("flatten", false, "resolve a model's subsystems and buses")
	output   = flag.String("o", "", "write to this `file`, not to standard output")
	force    = flag.Bool("force", false, "let -o replace the input with another format, or with a flattened model")
	registry = flag.String("registry", "", "merge this registry `file` over the built-in one")
)

// formats has what each kind can be written as, its own format first.
var formats = map[filekind.Kind][]string{
	filekind.Model: {"json", "dot"}, filekind.Component: {"json", "dot"},
	filekind.Cases: {"json5", "json"}, filekind.Results: {"json5", "json", "csv"},
	filekind.Activity: {"csv"}, filekind.Network: {"csv"},
	filekind.Subsets: {"json"}, filekind.Groups: {"json"}, filekind.Cameras: {"json"},
}

func main() {
	cli.Main("convert [-kind K] [-to dot|csv|json] [-flatten] [-o OUT] FILE",
		"Tidy a file, or export it as DOT, CSV or JSON.", run)
}

func run(ctx context.Context, args []string) error {
	if len(args) != 1 {
		return cli.UsageError("name one file")
	}
	if !slices.Contains([]string{"", "dot", "csv", "json"}, *to) {
		return cli.UsageError("-to must be dot, csv or json")
	}
	in, err := cli.Open(args[0], *kind)
	if err != nil {
		return err
	}
	defer in.Close()
	possible, format := formats[in.Kind], *to
	if format == "" {
		format = strings.ToLower(strings.TrimPrefix(filepath.Ext(*output), "."))
	}
	switch {
	case possible == nil:
		return cli.UsageError(fmt.Sprintf("a %s file is only read, never written", in.Kind))
	case *flatten && in.Kind != filekind.Model && in.Kind != filekind.Component:
		return cli.UsageError("-flatten is for models")
	case slices.Contains(possible, format):
	case *to != "":
		return cli.UsageError(fmt.Sprintf("%s (%s) cannot be written as %s", in.Name, in.Kind, *to))
	default:
		format = possible[0]
	}
	keep := []string{*registry}
	if !*force && (*flatten || format != possible[0]) {
		keep = append(keep, in.Name)
	}
	return cli.Output(*output, keep, func(w io.Writer) error { return convert(ctx, w, in, format) })
}

func convert(ctx context.Context, w io.Writer, in *cli.Input, format string) error {
	switch in.Kind {
	case filekind.Model, filekind.Component:
		return convertModel(w, in, format)
	case filekind.Cases:
		study, err := cli.WithReferences(in, cases.Read, cases.ReadFile)
		if err != nil {
			return err
		}
		if err := cli.Check(study.Validate(nil)); err != nil {
			return err
		}
		return writeJSON5(w, study.Write, format, in.Name, study.Commented)
	case filekind.Results:
		results, err := cases.ReadResults(in.Reader, &cases.Options{Name: in.Name})
		if err != nil {
			return err
		}
		if cli.Report(results.Diagnostics); format == "csv" {
			return results.WriteCSV(w)
		}
		return writeJSON5(w, results.Write, format, in.Name, results.Commented)
	}
	return convertViSimpl(ctx, w, in)
}

func convertModel(w io.Writer, in *cli.Input, format string) (err error) {
	opts := &pvm.Options{Name: in.Name}
	if opts.Registry, err = cli.Registry(*registry); err != nil {
		return err
	}
	model, write, err := in.Model(opts)
	if err != nil {
		return err
	}
	if err := cli.Check(model.Validate(opts)); err != nil {
		return err
	}
	if *flatten {
		if model, err = model.FlatModel(opts); err != nil {
			return err
		}
		write = model.Write
	}
	if format == "dot" {
		return model.WriteDOT(w, opts)
	}
	return write(w)
}

// writeJSON5 relies on the JSON5 that we write being JSON, but for NaN and Infinity.
func writeJSON5(w io.Writer, write func(io.Writer) error, format, name string, commented bool) error {
	if commented {
		cli.Report(cli.Warning(name, "comments", "the file's comments are not kept"))
	}
	if format != "json" {
		return write(w)
	}
	var text bytes.Buffer
	if err := write(&text); err != nil {
		return err
	}
	if !json.Valid(text.Bytes()) {
		return errors.New(name + " has a NaN or an infinity, which JSON cannot hold")
	}
	_, err := text.WriteTo(w)
	return err
}

func convertViSimpl(ctx context.Context, w io.Writer, in *cli.Input) error {
	opts, done := in.TableOptions(tables)
	defer done()
	opts.Warn = func(d simformats.Diagnostic) { cli.Report(simformats.Diagnostics{d}) }
	switch in.Kind {
	case filekind.Activity:
		return visimpl.WriteSpikes(w, visimpl.Spikes(ctx, in.Reader, opts))
	case filekind.Network:
		network, err := visimpl.ReadNetwork(ctx, in.Reader, opts)
		if err != nil {
			return err
		}
		return network.Write(w)
	case filekind.Subsets:
		return rewrite(w, in, opts, visimpl.ReadSubsets, func(s *visimpl.Subsets) simformats.Diagnostics { return s.Diagnostics })
	case filekind.Groups:
		return rewrite(w, in, opts, visimpl.ReadGroups, func(g *visimpl.Groups) simformats.Diagnostics { return g.Diagnostics })
	}
	return rewrite(w, in, opts, visimpl.ReadCameras, func(c *visimpl.Cameras) simformats.Diagnostics { return c.Diagnostics })
}

func rewrite[T interface{ Write(io.Writer) error }](w io.Writer, in *cli.Input, opts *visimpl.Options,
	read func(io.Reader, *visimpl.Options) (T, error), warnings func(T) simformats.Diagnostics,
) error {
	document, err := read(in.Reader, opts)
	if err != nil {
		return err
	}
	cli.Report(warnings(document))
	return document.Write(w)
}
