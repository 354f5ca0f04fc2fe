// Inspect reads, resolves and checks any supported file, and prints a summary
// for a person, or a line of JSON.
//
//	inspect [-json] [-kind K] [-registry F] FILE...
package main

import (
	"context"
	"flag"

	"github.com/simformats/simformats"
	"github.com/simformats/simformats/examples/internal/cli"
	"github.com/simformats/simformats/filekind"
	"github.com/simformats/simformats/pvm"
)

var (
	asJSON       = flag.Bool("json", false, "print a line of JSON for each file, with its diagnostics in it")
	kind         = cli.KindFlag()
	registryFile = flag.String("registry", "", "merge this registry `file` over the built-in one")
	tables       = cli.TableFlags()
)

func main() {
	cli.Main("inspect [-json] [-kind K] [-registry F] FILE...",
		"Read, resolve and check PathView, sim-explorer, ViSimpl and SONATA files, and summarize them.", run)
}

func run(ctx context.Context, files []string) error {
	if len(files) == 0 {
		return cli.UsageError("name a file")
	}
	registry, err := cli.Registry(*registryFile)
	if err != nil {
		return err
	}

	// A bad file does not keep the others from being inspected.
	var failure error
	for _, name := range files {
		r := &report{File: name, Kind: "unknown", Diagnostics: simformats.Diagnostics{}}
		err := r.inspect(ctx, registry)
		r.Diagnostics = append(r.Diagnostics, cli.Diagnostics(err)...)

		if err := r.print(); err != nil {
			return err
		}
		if r.failed || r.Diagnostics.Err() != nil {
			failure = cli.ErrReported
		}
	}
	return failure
}

func (r *report) inspect(ctx context.Context, registry *pvm.Registry) error {
	in, err := cli.Open(r.File, cli.StatedKind(*kind, tables))
	if err != nil {
		return err
	}
	defer in.Close()

	r.Kind = in.Kind
	switch in.Kind {
	case filekind.Model, filekind.Component:
		return r.model(in, registry)
	case filekind.Registry:
		return r.registry(in)
	case filekind.Cases:
		return r.study(in)
	case filekind.Results:
		return r.results(ctx, in)
	case filekind.System:
		return r.system(in)
	}

	opts, done := in.TableOptions(tables)
	defer done()
	switch {
	case in.Kind == filekind.Activity:
		return r.activity(ctx, in, opts)
	case in.IsCircuit:
		return r.circuit(ctx, in, opts)
	case in.Kind == filekind.Network:
		return r.network(ctx, in.Reader, opts)
	case in.Kind == filekind.Subsets:
		return r.subsets(in.Reader, opts)
	case in.Kind == filekind.Groups:
		return r.groups(in.Reader, opts)
	}
	return r.cameras(in.Reader, opts)
}
