// Pvm2py turns a PathView model into a PathSim script.
//
//	pvm2py [-o OUT] [--stdout] [-flatten] [-defaults editor] [--registry F] FILE
package main

import (
	"context"
	"flag"
	"io"
	"path/filepath"
	"strings"

	"github.com/simformats/simformats/examples/internal/cli"
	"github.com/simformats/simformats/filekind"
	"github.com/simformats/simformats/pvm"
)

var (
	output       = flag.String("output", "", "write the script to this `file` (default: beside the input, with .py)")
	toStdout     = flag.Bool("stdout", false, "write the script to standard output")
	registryFile = flag.String("registry", "", "merge this registry `file` over the built-in one")
	flatten      = flag.Bool("flatten", false, "write no subsystems, through which PathSim delays a signal")
	defaults     = flag.String("defaults", "specification",
		"take empty settings from the `source` specification, or with editor leave them to PathSim")
	guard = cli.GuardFlag()
)

func main() {
	flag.StringVar(output, "o", "", "short for -output")
	cli.Main("pvm2py [-o OUT] [--stdout] [-flatten] [-defaults editor] [--registry F] FILE",
		"Write a PathSim script for a PathView model. The model's parameters and code context\n"+
			"are Python, which that script runs.", run)
}

func run(_ context.Context, args []string) error {
	if len(args) != 1 {
		return cli.UsageError("name one model")
	}
	if *defaults != "specification" && *defaults != "editor" {
		return cli.UsageError("-defaults must be specification or editor")
	}

	input := args[0]
	switch {
	case *toStdout || *output == "" && input == "-":
		*output = "-"
	case *output == "":
		*output = strings.TrimSuffix(input, filepath.Ext(input)) + ".py"
	}

	registry, err := cli.Registry(*registryFile)
	if err != nil {
		return err
	}
	opts := &pvm.Options{Name: input, Registry: registry, EditorDefaults: *defaults == "editor"}
	model, err := read(input, opts)
	if err != nil {
		return err
	}

	write := func(w io.Writer) error {
		warnings, err := model.WritePython(w, opts)
		cli.Report(warnings)
		return err
	}
	guard.Protect(input, *registryFile)
	return guard.Write(cli.File{Name: *output, Format: cli.Script, Write: write})
}

func read(name string, opts *pvm.Options) (*pvm.Model, error) {
	in, err := cli.Open(name, filekind.Model)
	if err != nil {
		return nil, err
	}
	defer in.Close()

	model, _, err := in.Model(opts)
	if err != nil || !*flatten {
		return model, err
	}
	return model.FlatModel(opts)
}
