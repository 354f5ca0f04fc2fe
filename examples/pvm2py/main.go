// Pvm2py turns a PathView model into a PathSim script.
//
//	pvm2py [-o OUT] [--stdout] [--registry F] FILE
package main

import (
	"context"
	"flag"
	"io"
	"path/filepath"
	"strings"

	"github.com/simformats/simformats/examples/internal/cli"
	"github.com/simformats/simformats/pvm"
)

func main() {
	output := flag.String("output", "", "write the script to this `file` (default: beside the input, with .py)")
	flag.StringVar(output, "o", "", "short for -output")
	stdout := flag.Bool("stdout", false, "write the script to standard output")
	registry := flag.String("registry", "", "merge this registry `file` over the built-in one")
	cli.Main("pvm2py [-o OUT] [--stdout] [--registry F] FILE",
		"Write a PathSim script for a PathView model. The model's parameters and code context\nare Python, which that script runs.",
		func(_ context.Context, args []string) error {
			switch {
			case len(args) != 1:
				return cli.UsageError("name one model")
			case *stdout:
				*output = "-"
			case *output == "":
				*output = strings.TrimSuffix(args[0], filepath.Ext(args[0])) + ".py"
			}
			return generate(args[0], *registry, *output)
		})
}

func generate(input, registryFile, output string) error {
	registry, err := cli.Registry(registryFile)
	if err != nil {
		return err
	}
	model, err := pvm.ReadFile(input, nil)
	if err != nil {
		return err
	}
	return cli.Output(output, []string{input, registryFile}, func(w io.Writer) error {
		warnings, err := model.WritePython(w, &pvm.Options{Registry: registry})
		cli.Report(warnings)
		return err
	})
}
