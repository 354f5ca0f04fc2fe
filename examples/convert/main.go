// Convert tidies a file, exports it as DOT, CSV or JSON, joins the files of a run, or
// turns a SONATA or BlueConfig simulation into the files that ViSimpl opens.
//
//	convert [-to dot|csv|json|xml|rates] [-o OUT] FILE...
package main

import (
	"cmp"
	"context"
	"flag"
	"fmt"
	"io"
	"slices"

	"github.com/simformats/simformats"
	"github.com/simformats/simformats/examples/internal/cli"
	"github.com/simformats/simformats/filekind"
)

var (
	kind      = cli.KindFlag()
	tables    = cli.TableFlags()
	selection = cli.SelectionFlags(guard)
	to        = flag.String("to", "",
		"write this `format`: dot, csv, json, xml or rates (default: by OUT, else the file's own)")
	flatten  = flag.Bool("flatten", false, "resolve a model's subsystems and buses")
	output   = flag.String("o", "", "write to this `file`, or to this folder for a simulation, not to standard output")
	guard    = cli.GuardFlag()
	registry = flag.String("registry", "", "merge this registry `file` over the built-in one")
)

// formats has what each kind can be written as, its own format first.
var formats = map[filekind.Kind][]string{
	filekind.Model:     {"json", "dot"},
	filekind.Component: {"json", "dot"},
	filekind.Cases:     {"json5", "json"},
	filekind.Results:   {"json5", "json", "csv"},
	filekind.System:    {"xml", "json"},
	filekind.Activity:  {"csv"},
	filekind.Network:   {"csv"},
	filekind.Subsets:   {"json"},
	filekind.Groups:    {"json"},
	filekind.Cameras:   {"json"},
}

var ownFormats = map[filekind.Kind]cli.Format{
	filekind.Model:     cli.Model,
	filekind.Component: cli.Component,
	filekind.Cases:     cli.Study,
	filekind.Results:   cli.Results,
	filekind.System:    cli.SystemJSON,
	filekind.Activity:  cli.Spikes,
	filekind.Network:   cli.Network,
	filekind.Subsets:   cli.Subsets,
	filekind.Groups:    cli.Groups,
	filekind.Cameras:   cli.Cameras,
}

func main() {
	cli.Main("convert [-to dot|csv|json|xml|rates] [-o OUT] FILE...",
		"Tidy a file, or export it as DOT, CSV or JSON. Several spike files, or several results,\n"+
			"become one table. A simulation becomes ViSimpl's three files, in the folder OUT,\n"+
			"or with -to rates a table of each subset's rate.", run)
}

// A conversion is one run of the program.
type conversion struct {
	ctx    context.Context
	files  []string
	in     *cli.Input // the first of the files that has a kind
	format string

	// mustKeepAll says that the output replaces an input, and -force is not given.
	mustKeepAll bool
}

func run(ctx context.Context, files []string) error {
	if len(files) == 0 {
		return cli.UsageError("name a file")
	}
	if !slices.Contains([]string{"", "dot", "csv", "json", "xml", "rates"}, *to) {
		return cli.UsageError("-to must be dot, csv, json, xml or rates")
	}

	in, err := openFirst(files)
	if err != nil {
		return err
	}
	defer in.Close()

	guard.Protect(files...)
	guard.Protect(*registry, selection.SetsFile)

	c := &conversion{ctx: ctx, files: files, in: in}
	if err := c.checkFlags(); err != nil {
		return err
	}
	if *to == "rates" {
		return guard.Write(cli.File{Name: *output, Format: cli.Rates, Write: c.writeRates})
	}
	if c.wantsFolder() {
		return c.writeFolder()
	}

	if err := c.chooseFormat(); err != nil {
		return err
	}
	if err := c.checkOverwrite(); err != nil {
		return err
	}

	out := cli.File{Name: *output, Format: c.outputFormat(), Write: c.write}
	if c.mustKeepAll {
		out.Rewrites = c.in.Name
	}
	return guard.Write(out)
}

// openFirst passes over the empty files that some processes of a run leave.
func openFirst(files []string) (*cli.Input, error) {
	stated := cli.StatedKind(*kind, tables)
	if len(files) > 1 && slices.Contains(files, "-") {
		return nil, cli.UsageError("standard input cannot be one of several files")
	}

	for _, name := range files {
		in, err := cli.Open(name, stated)
		if err == nil || len(files) == 1 || cli.Diagnostics(err)[0].Code != "empty" {
			return in, err
		}
	}
	return cli.Open(files[0], filekind.Activity)
}

func (c *conversion) checkFlags() error {
	is := func(kinds ...filekind.Kind) bool { return slices.Contains(kinds, c.in.Kind) }
	makesSubsets := selection.SetsFile != "" || selection.By != ""
	switch {
	case len(c.files) > 1 && !is(filekind.Activity, filekind.Results):
		return cli.UsageError("name one file; only spike files and results can be joined")
	case *flatten && !is(filekind.Model, filekind.Component):
		return cli.UsageError("-flatten is for models")
	case selection.IsSet() && !is(filekind.Activity, filekind.Simulation):
		return cli.UsageError("-subset, -from and -until are for spikes")
	case *to == "rates" && !is(filekind.Activity, filekind.Simulation):
		return cli.UsageError("-to rates is for spikes")
	case makesSubsets && selection.Subset == "" && *to != "rates" && !c.wantsFolder():
		return cli.UsageError("-subsets and -by need -subset, to name the one to keep, " +
			"or -to rates")
	}
	return selection.Check()
}

func (c *conversion) chooseFormat() error {
	possible := formats[c.in.Kind]
	if len(c.files) > 1 {
		possible = []string{"csv"}
	}
	if c.in.Kind == filekind.System && cli.Extension(c.in.Name) != "xml" {
		possible = []string{"json", "xml"}
	}

	c.format = cmp.Or(*to, cli.Extension(*output))
	if c.in.Kind == filekind.System && (c.format == "js5" || c.format == "json5") {
		c.format = "json"
	}

	isBinary := slices.Contains([]string{"h5", "hdf5", "fmu"}, c.format)
	switch {
	case possible == nil:
		return cli.UsageError(fmt.Sprintf("a %s file is only read, never written", c.in.Kind))
	case slices.Contains(possible, c.format):
	case *to != "" || isBinary && !cli.IsSameFile(c.in.Name, *output):
		return cli.UsageError(fmt.Sprintf("%s (%s) cannot be written as %s",
			c.in.Name, c.in.Kind, c.format))
	default:
		c.format = possible[0]
	}
	return nil
}

// outputFormat returns what the chosen format is for this kind of input.
func (c *conversion) outputFormat() cli.Format {
	switch {
	case c.format == "dot":
		return cli.DOT
	case c.format == "xml":
		return cli.SystemXML
	case c.format == "csv" && c.in.Kind == filekind.Results:
		return cli.Signals
	case *flatten:
		return cli.Model
	}
	return ownFormats[c.in.Kind]
}

// checkOverwrite refuses the losses that are known before anything is read.
func (c *conversion) checkOverwrite() error {
	isOutput := func(name string) bool { return cli.IsSameFile(name, *output) }
	c.mustKeepAll = slices.ContainsFunc(c.files, isOutput) && !guard.Force

	isOwnFormat := c.format == formats[c.in.Kind][0] || c.in.Kind == filekind.System && *to == ""
	switch {
	case len(c.files) > 1:
		return c.lose("which spikes or results were its own")
	case c.in.IsCircuit || !isOwnFormat:
		return c.lose("its format")
	case *flatten:
		return c.lose("its subsystems")
	case selection.IsSet():
		return c.lose("the spikes that are not selected")
	case tables.ExclusiveEnd && c.in.Kind == filekind.Subsets:
		return c.lose("the ends of its ranges")
	}
	return nil
}

// lose returns an error if the output replaces an input, which would then lack what.
func (c *conversion) lose(what string) error {
	if !c.mustKeepAll {
		return nil
	}
	return fmt.Errorf("%s is an input, and is not overwritten, since it would lose %s; "+
		"choose another output, or use -force", *output, what)
}

// check prints the problems of an input. Some warnings mean that part of it is not written.
func (c *conversion) check(problems simformats.Diagnostics) error {
	if err := cli.Check(problems); err != nil {
		return err
	}

	for _, d := range problems {
		if slices.Contains([]string{"duplicate-member", "duplicate-key", "encoding"}, d.Code) && c.mustKeepAll {
			return c.lose(fmt.Sprintf("what the warning for line %d is about", d.Line))
		}
	}
	return nil
}

func (c *conversion) write(w io.Writer) error {
	switch c.in.Kind {
	case filekind.Model, filekind.Component:
		return c.writeModel(w)
	case filekind.Cases:
		return c.writeStudy(w)
	case filekind.System:
		return c.writeSystem(w)
	case filekind.Results:
		return c.writeResults(w)
	}
	return c.writeViSimpl(w)
}
