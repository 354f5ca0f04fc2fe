package circuit

import (
	"io"
	"slices"

	"github.com/simformats/simformats/internal/circuitfile"
	"github.com/simformats/simformats/internal/diag"
	"github.com/simformats/simformats/internal/source"
	"github.com/simformats/simformats/internal/table"
	"github.com/simformats/simformats/visimpl"
)

// addSpikeTable reads a table as one list of spikes, or as one for each of its populations.
func (l *loader) addSpikeTable(c *contents, f *circuitfile.File, opts *visimpl.Options) error {
	if l.Range != nil {
		return diag.Errorf(diag.Start(c.file), "bad-value",
			"a config cannot be read by byte ranges; read %s", f.Name)
	}
	opts.Warn = nil // the warnings go out with the loader's own
	c.hasActivity, c.activityFile = true, f.Name

	content, isFile := source.Section(f.Reader)
	if !isFile {
		return l.addTableRows(c, f.Reader, opts)
	}
	fromStart := func() io.Reader { return io.NewSectionReader(content, 0, content.Size()) }

	// A population is picked later, since the table need not name the one whose ids it has.
	opts.Population = ""
	mixed := l.addTableRows(c, fromStart(), opts)
	if problems := diag.From(mixed); len(problems) == 0 || problems[0].Code != "population" {
		return mixed
	}

	names, err := l.tablePopulations(fromStart(), opts)
	if err != nil {
		return err
	}
	if len(names) >= mostTablePopulations {
		if l.Population == "" {
			return mixed
		}
		names = []string{l.Population}
	}
	if len(names) == 0 || slices.Contains(names, "") {
		return mixed
	}

	for _, name := range names {
		opts.Population = name
		if err := l.addTableRows(c, fromStart(), opts); err != nil {
			return err
		}
	}
	return nil
}

func (l *loader) addTableRows(c *contents, r io.Reader, opts *visimpl.Options) error {
	const neuronsMark = "/scatter"
	head, r, err := source.Peek(r, len(neuronsMark))
	if err != nil {
		return err
	}
	activity, err := visimpl.ReadActivity(l.ctx, r, opts)
	if err != nil {
		return err
	}

	l.problems.Add(activity.Diagnostics...)
	activity.Diagnostics = nil
	list := listOfTable(activity)
	list.mayCountFromOne = head == neuronsMark
	c.spikes = append(c.spikes, list)
	return nil
}

func listOfTable(a *visimpl.Activity) *spikeList {
	return &spikeList{file: a.File, population: a.Population, unit: a.TimeUnit, table: a}
}

// mostTablePopulations is where package table stops listing them.
const mostTablePopulations = 20

// tablePopulations asks for the rows of a population that no table has, and so learns
// of those that are passed over.
func (l *loader) tablePopulations(r io.Reader, opts *visimpl.Options) ([]string, error) {
	t, err := table.Open(l.ctx, r, table.Config{
		Name:        opts.Name,
		Separator:   byte(opts.Separator),
		Decimal:     byte(opts.Decimal),
		Columns:     opts.Columns,
		Resolution:  opts.Resolution,
		SkipBadRows: opts.SkipBadRows,
		Population:  "\n",
		IsPart:      true,
		Limits:      l.Limits,
	})
	if err != nil {
		return nil, err
	}

	err = t.Visit(func(int, table.Columns) {})
	return slices.Sorted(slices.Values(t.OtherPopulations)), err
}
