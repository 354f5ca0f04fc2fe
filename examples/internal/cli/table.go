package cli

import (
	"errors"
	"flag"
	"strings"

	"github.com/simformats/simformats/visimpl"
)

// TableFlags defines the flags that say how to read ViSimpl's files.
func TableFlags() *visimpl.Options {
	o := &visimpl.Options{}
	character := func(into *rune) func(string) error {
		return func(text string) error {
			if text = strings.NewReplacer(`\t`, "\t", "tab", "\t").Replace(text); len(text) != 1 {
				return errors.New("it must be one character")
			}
			*into = rune(text[0])
			return nil
		}
	}
	flag.Func("separator", "the `character` between a table's cells, or tab", character(&o.Separator))
	flag.Func("decimal", "a table's decimal `mark`: . or ,", character(&o.Decimal))
	flag.Func("columns", "a table's column `names`, such as time,gid", func(text string) error {
		o.Columns = strings.Split(text, ",")
		return nil
	})
	flag.StringVar(&o.Population, "population", "", "read only the rows of the population with this `name`")
	flag.BoolVar(&o.SkipBadRows, "skip-bad-rows", false, "warn of a table's bad rows, and read on")
	flag.BoolVar(&o.ExclusiveEnd, "exclusive-end", false, "leave b out of a subset's a:b, as ViSimpl does")
	return o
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
