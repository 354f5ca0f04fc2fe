// Pvm2c turns a PathView model, or one of its subsystems, into C or into an FMU.
//
//	pvm2c -o DIR/ | F.fmu [-fmi 2|3] [-input BLOCK]... [-subsystem PATH] FILE
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"

	"github.com/simformats/simformats/examples/internal/cli"
	"github.com/simformats/simformats/filekind"
	"github.com/simformats/simformats/pvm"
	"github.com/simformats/simformats/pvm/cgen"
	"github.com/simformats/simformats/pvm/sim"
)

var (
	output = flag.String("o", "",
		"write NAME.h, NAME.c and main.c into this `folder`, or an FMU to a .fmu file")
	version   = flag.Int("fmi", 0, "the `version` of FMI, 2 or 3 (default 2)")
	subsystem = flag.String("subsystem", "",
		"take only the subsystem at this `path`, with its ports as inputs and outputs")
	name = flag.String("name", "",
		"begin the names in C with this `name` (default: the file's, or the subsystem's)")
	delayPoints = flag.Int("delay-points", 0, "let each Delay keep this `number` of points")
	guard       = cli.GuardFlag()

	compileOptions = sim.Options{Set: map[string]string{}}
)

func main() {
	flag.StringVar(&compileOptions.Solver, "solver", "", "use this `solver`, not the model's")
	flag.Float64Var(&compileOptions.Dt, "dt", 0, "take steps of this `time`, not the model's")
	flag.Func("input", "make this source `block` an input; may be repeated", func(block string) error {
		compileOptions.Inputs = append(compileOptions.Inputs, block)
		return nil
	})
	flag.Func("set", "give a constant another value, as `NAME=VALUE`; may be repeated", addSetting)

	cli.Main("pvm2c -o DIR/ | F.fmu [-fmi 2|3] [-input BLOCK]... [-subsystem PATH] FILE",
		"Write a PathView model as C99, or as an FMU for co-simulation.", run)
}

func addSetting(text string) error {
	constant, value, hasValue := strings.Cut(text, "=")
	if _, isRepeat := compileOptions.Set[constant]; isRepeat || !hasValue {
		return errors.New("it must be NAME=VALUE, once for each name")
	}
	compileOptions.Set[constant] = value
	return nil
}

func run(_ context.Context, args []string) error {
	isFMU := cli.Extension(*output) == "fmu"
	switch {
	case len(args) != 1:
		return cli.UsageError("name one model")
	case *output == "" || *output == "-":
		return cli.UsageError("name a folder or a .fmu file with -o")
	case *version != 0 && (!isFMU || *version != 2 && *version != 3):
		return cli.UsageError("-fmi must be 2 or 3, and is only for a .fmu file")
	}

	file := args[0]
	if *name == "" && *subsystem == "" && file != "-" {
		*name = strings.TrimSuffix(filepath.Base(file), filepath.Ext(file))
	}
	program, err := compile(file)
	if err != nil {
		return err
	}
	opts := &cgen.Options{Name: *name, FMI: *version, DelayPoints: *delayPoints}
	code, err := cgen.Generate(program, opts)
	if err != nil {
		return err
	}
	cli.Report(program.Warnings)
	cli.Report(code.Warnings)

	guard.Protect(file)
	if isFMU {
		write := func(w io.Writer) error { return cgen.WriteFMU(w, program, opts) }
		return guard.Write(cli.File{Name: *output, Format: cli.FMU, Write: write})
	}
	return writeCode(code)
}

func compile(file string) (*sim.Program, error) {
	in, err := cli.Open(file, "")
	if err != nil {
		return nil, err
	}
	defer in.Close()
	if in.Kind != filekind.Model && in.Kind != filekind.Component {
		return nil, fmt.Errorf("%s is of the kind %s, and pvm2c takes a model or a subsystem",
			file, in.Kind)
	}

	compileOptions.Model = pvm.Options{Name: file}
	model, _, err := in.Model(&compileOptions.Model)
	if err != nil {
		return nil, err
	}

	compileOptions.Subsystem = *subsystem
	if nodes := model.Graph.Nodes; in.Kind == filekind.Component && *subsystem == "" && len(nodes) == 1 {
		compileOptions.Subsystem = nodes[0].Name
	}
	return sim.Compile(model, &compileOptions)
}

func writeCode(code *cgen.Code) error {
	if err := os.MkdirAll(*output, 0o777); err != nil {
		return err
	}

	file := func(name, text string) cli.File {
		return cli.File{
			Name:   filepath.Join(*output, name),
			Format: cli.C,
			Write: func(w io.Writer) error {
				_, err := io.WriteString(w, text)
				return err
			},
		}
	}
	return guard.Write(file(code.Name+".h", code.Header), file(code.Name+".c", code.Source),
		file("main.c", code.Main))
}
