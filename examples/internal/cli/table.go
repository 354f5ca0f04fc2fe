package cli

import (
	"cmp"
	"context"
	"errors"
	"flag"
	"math"
	"slices"
	"strings"

	"github.com/simformats/simformats/filekind"
	"github.com/simformats/simformats/visimpl"
	"github.com/simformats/simformats/visimpl/circuit"
)

// TableFlags defines the flags that say how to read ViSimpl's files.
func TableFlags() *visimpl.Options {
	o := new(visimpl.Options)
	singleFlag("separator", "the `character` between a table's cells, or tab",
		setCharacter(&o.Separator))
	singleFlag("decimal", "a table's decimal `mark`: . or ,", setCharacter(&o.Decimal))
	const columnsUsage = "a table's column `names`, such as time,gid;\n" +
		"or pairs with its own names, such as gid=cluster_id,time=spike_time;\n" +
		"or trains, for one neuron's times on each line"
	singleFlag("columns", columnsUsage, func(text string) error {
		o.Columns = strings.Split(text, ",")
		return nil
	})

	singleFlag("population", "read only the population with this `name`", setText(&o.Population))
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
	return cmp.Or(kind, filekind.OfColumns(flags.Columns))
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

// readRun gives the tables on disk to one call, so that they share one layout.
func readRun(ctx context.Context, names []string, flags *visimpl.Options) (*visimpl.Activity, error) {
	var tables, others []string
	for i, name := range names {
		if name != "-" && !strings.HasPrefix(Extension(name), "h") {
			tables = append(tables, name)
			continue
		}

		isThisFile := func(earlier string) bool {
			return earlier == name || IsSameFile(earlier, name)
		}
		if slices.ContainsFunc(names[:i], isThisFile) {
			return nil, errors.New(name + " is named twice, so its spikes would count twice")
		}
		others = append(others, name)
	}
	if others == nil {
		return visimpl.ReadActivityFiles(ctx, tables, flags)
	}

	var parts []*visimpl.Activity
	for _, name := range others {
		part, err := readPart(ctx, name, flags)
		if err != nil {
			return nil, err
		}
		parts = append(parts, part)
	}
	if tables != nil {
		part, err := visimpl.ReadActivityFiles(ctx, tables, flags)
		if err != nil {
			return nil, err
		}
		parts = append(parts, part)
	}

	mayDiffer := slices.Contains(others, "-") && tables != nil && flags.Columns == nil
	if mayDiffer && slices.ContainsFunc(parts, hasOnlyWholeTimes) {
		Report(Warning("-", "columns",
			"standard input does not share the layout of the other files, "+
				"and whole times could be GIDs; state the columns, as in -columns gid,time"))
	}
	return visimpl.Merge(parts...)
}

func hasOnlyWholeTimes(a *visimpl.Activity) bool {
	hasFraction := func(time float32) bool { return math.Mod(float64(time), 1) != 0 }
	return a.Len() > 0 && !slices.ContainsFunc(a.Times, hasFraction)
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
