package visimpl

import (
	"context"
	"io/fs"
	"os"
	"slices"

	"github.com/simformats/simformats/internal/diag"
	"github.com/simformats/simformats/internal/table"
)

// ReadActivityFiles reads the tables that the processes of one run have left, and
// joins them as [Merge] does. A file may be empty, and need not have the
// population that [Options.Population] picks, as long as one does.
//
// The files share one layout: one whose numbers do not show which column is which
// follows the others. It is an error if their numbers show different layouts.
func ReadActivityFiles(ctx context.Context, names []string, opts *Options) (*Activity, error) {
	run := runReader{Options: opts.withDefaults(), parts: make([]*Activity, len(names))}
	defer run.closeWaiting()

	for i, name := range names {
		if err := run.add(ctx, &runFile{name: name, place: i}); err != nil {
			return nil, err
		}
	}
	if err := run.readWaiting(ctx); err != nil {
		return nil, err
	}

	all, err := Merge(run.parts...)
	if err != nil {
		return nil, err
	}
	if all.Len() == 0 && run.others != nil {
		return nil, table.UnknownPopulation(diag.Start(names[0]), run.Population, run.others)
	}
	return all, nil
}

type runReader struct {
	Options
	parts   []*Activity // in the order of the names
	files   []fs.FileInfo
	orders  []table.Order
	waiting []*runFile // those whose layout depends on the others
	others  []string   // the populations that were passed over
}

// A runFile is one file of a run.
type runFile struct {
	name  string
	place int // among the names

	// Both are nil while the file is closed.
	file  *os.File
	table *table.Table
}

func (f *runFile) close() {
	if f.file != nil {
		_ = f.file.Close() // it was only read
	}
	f.file = nil
	f.table = nil
}

// add reads a file, unless it must wait for the layout of the others.
func (run *runReader) add(ctx context.Context, f *runFile) error {
	if err := run.open(ctx, f); err != nil {
		return err
	}
	info, err := f.file.Stat()
	if err == nil {
		err = run.claim(f.name, info)
	}
	if err != nil {
		f.close()
		return err
	}

	run.orders = append(run.orders, f.table.Order())
	if !f.table.NeedsRun() {
		return run.read(f, table.Order{})
	}

	// A run may have more files than can be open at once, but a pipe cannot be opened again.
	run.waiting = append(run.waiting, f)
	if info.Mode().IsRegular() {
		f.close()
	}
	return nil
}

func (run *runReader) open(ctx context.Context, f *runFile) error {
	var err error
	f.file, err = os.Open(f.name)
	if err != nil {
		return err
	}

	run.Name = f.name
	f.table, err = openTable(ctx, f.file, partOfActivity, &run.Options)
	if err != nil {
		f.close()
	}
	return err
}

// claim refuses a second name of one file, to which a link or a pattern may lead.
func (run *runReader) claim(name string, info fs.FileInfo) error {
	isThisFile := func(earlier fs.FileInfo) bool { return os.SameFile(earlier, info) }
	if slices.ContainsFunc(run.files, isThisFile) {
		return diag.Errorf(diag.Start(name), "bad-value",
			"the file is named twice, so its spikes would count twice")
	}
	run.files = append(run.files, info)
	return nil
}

func (run *runReader) readWaiting(ctx context.Context) error {
	order, err := table.RunOrder(run.orders, len(run.waiting) > 0)
	if err != nil {
		return err
	}

	for _, f := range run.waiting {
		if f.file == nil {
			if err := run.open(ctx, f); err != nil {
				return err
			}
		}
		if err := run.read(f, order); err != nil {
			return err
		}
	}
	return nil
}

func (run *runReader) closeWaiting() {
	for _, f := range run.waiting {
		f.close()
	}
}

// read reads an open file in the run's order of columns, and closes it.
func (run *runReader) read(f *runFile, order table.Order) error {
	defer f.close()
	t := f.table
	if err := t.Follow(order); err != nil {
		return err
	}
	part, err := readActivity(t)
	if err != nil {
		return err
	}

	run.parts[f.place] = part
	for _, other := range t.OtherPopulations {
		if !slices.Contains(run.others, other) {
			run.others = append(run.others, other)
		}
	}
	return nil
}
