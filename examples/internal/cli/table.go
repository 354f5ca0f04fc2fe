package cli

import (
	"context"
	"errors"
	"flag"
	"strings"

	"github.com/simformats/simformats/filekind"
	"github.com/simformats/simformats/internal/table"
	"github.com/simformats/simformats/visimpl"
	"github.com/simformats/simformats/visimpl/circuit"
)

// TableFlags defines the flags that say how to read ViSimpl's files.
func TableFlags() *visimpl.Options {
	o := new(visimpl.Options)
	flag.Func("separator", "the `character` between a table's cells, or tab", setCharacter(&o.Separator))
	flag.Func("decimal", "a table's decimal `mark`: . or ,", setCharacter(&o.Decimal))
	flag.Func("columns", "a table's column `names`, such as time,gid", func(text string) error {
		o.Columns = strings.Split(text, ",")
		return nil
	})

	flag.StringVar(&o.Population, "population", "", "read only the population with this `name`")
	flag.Float64Var(&o.Resolution, "resolution", 0, "read a table's times as counts of steps of this many `ms`")
	flag.BoolVar(&o.SkipBadRows, "skip-bad-rows", false, "warn of a table's bad rows, and read on")
	flag.BoolVar(&o.ExclusiveEnd, "exclusive-end", false, "leave b out of a subset's a:b, as ViSimpl does")
	return o
}

func setCharacter(into *rune) func(string) error {
	return func(text string) error {
		if text == `\t` || text == "tab" {
			text = "\t"
		}
		if len(text) != 1 {
			return errors.New("it must be one character")
		}
		*into = rune(text[0])
		return nil
	}
}

// StatedKind returns the kind that -kind gives, or else the one that follows from -columns.
func StatedKind(kind filekind.Kind, flags *visimpl.Options) filekind.Kind {
	isActivity, isNetwork := table.KindOf(flags.Columns)
	switch {
	case kind != "" || isActivity == isNetwork:
		return kind
	case isActivity:
		return filekind.Activity
	}
	return filekind.Network
}

// TableOptions returns the options for one input. On a terminal, a long read
// shows a progress bar until done is called.
func (in *Input) TableOptions(flags *visimpl.Options) (opts *visimpl.Options, done func()) {
	opts = new(*flags)
	opts.Name = in.Name

	bar := NewProgress(in.Name, true)
	if bar.IsShown() {
		opts.Progress = bar.Set
	}
	return opts, bar.Finish
}

// ReadRun reads the spike files of one run as one activity, and reports their warnings.
func ReadRun(ctx context.Context, names []string, flags *visimpl.Options) (*visimpl.Activity, error) {
	activity, err := readRun(ctx, names, flags)
	if err != nil {
		return nil, err
	}
	Report(activity.Diagnostics)
	return activity, nil
}

func readRun(ctx context.Context, names []string, flags *visimpl.Options) (*visimpl.Activity, error) {
	areTables := true
	for _, name := range names {
		areTables = areTables && name != "-" && !strings.HasPrefix(Extension(name), "h")
	}
	if areTables {
		return visimpl.ReadActivityFiles(ctx, names, flags)
	}

	var parts []*visimpl.Activity
	for i, name := range names {
		for _, earlier := range names[:i] {
			if earlier == name || IsSameFile(earlier, name) {
				return nil, errors.New(name + " is named twice, so its spikes would count twice")
			}
		}

		part, err := readPart(ctx, name, flags)
		if err != nil {
			return nil, err
		}
		parts = append(parts, part)
	}
	return visimpl.Merge(parts...)
}

func readPart(ctx context.Context, name string, flags *visimpl.Options) (*visimpl.Activity, error) {
	in, err := Open(name, filekind.Activity)
	if err != nil {
		return nil, err
	}
	defer in.Close()

	opts, done := in.TableOptions(flags)
	defer done()
	return circuit.ReadActivity(ctx, in.Reader, opts)
}
