package visimpl

import (
	"cmp"
	"context"
	"io/fs"
	"os"
	"slices"

	"github.com/simformats/simformats"
	"github.com/simformats/simformats/internal/diag"
	"github.com/simformats/simformats/internal/table"
)

// ReadActivityFiles reads the tables that the processes of one run have left, and
// joins them as [Merge] does. A file may be empty, and need not have the
// population that [Options.Population] picks, as long as one does.
func ReadActivityFiles(ctx context.Context, names []string, opts *Options) (*Activity, error) {
	run := runReader{Options: opts.withDefaults()}
	for _, name := range names {
		if err := run.add(ctx, name); err != nil {
			return nil, err
		}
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
	parts  []*Activity
	files  []fs.FileInfo
	others []string // the populations that were passed over
}

func (run *runReader) add(ctx context.Context, name string) error {
	f, err := os.Open(name)
	if err != nil {
		return err
	}
	defer f.Close()

	info, err := f.Stat()
	if err != nil {
		return err
	}

	// Two names may lead to one file, through a link or a pattern.
	isThisFile := func(earlier fs.FileInfo) bool { return os.SameFile(earlier, info) }
	if slices.ContainsFunc(run.files, isThisFile) {
		return diag.Errorf(diag.Start(name), "bad-value",
			"the file is named twice, so its spikes would count twice")
	}
	run.files = append(run.files, info)

	run.Name = name
	t, err := openTable(ctx, f, partOfActivity, &run.Options)
	if err != nil {
		return err
	}
	part, err := readActivity(t)
	if err != nil {
		return err
	}

	run.parts = append(run.parts, part)
	for _, other := range t.OtherPopulations {
		if !slices.Contains(run.others, other) {
			run.others = append(run.others, other)
		}
	}
	return nil
}

// Merge returns the spikes of all the activities, in order of time and then of GID,
// with all their warnings. It refuses activities of different populations, whose
// GIDs mean different neurons, and those with different units of time.
func Merge(parts ...*Activity) (*Activity, error) {
	all := new(Activity)
	total := 0
	for _, part := range parts {
		if err := all.adopt(part); err != nil {
			return nil, err
		}
		total += part.Len()
	}

	all.GIDs = make([]uint32, 0, total)
	all.Times = make([]float32, 0, total)
	for _, part := range parts {
		all.GIDs = append(all.GIDs, part.GIDs...)
		all.Times = append(all.Times, part.Times...)
	}

	sorted := all.columns().ByTimeAndGID()
	all.GIDs = sorted.GIDs
	all.Times = sorted.Values[0]
	return all, nil
}

// adopt takes over all of a part but its spikes.
func (a *Activity) adopt(part *Activity) error {
	if err := part.checkShape(); err != nil {
		return err
	}
	a.File = cmp.Or(a.File, part.File)
	a.Diagnostics = append(a.Diagnostics, part.Diagnostics...)

	// A part without spikes cannot disagree with the others.
	if part.Len() == 0 {
		return nil
	}

	at := simformats.Position{File: part.File}
	a.Population = cmp.Or(a.Population, part.Population)
	if part.Population != "" && part.Population != a.Population {
		return diag.Errorf(at, "population", "these spikes are of the population %q, and others of %q; "+
			"each may count its ids from 0, so pick one", part.Population, a.Population)
	}
	a.TimeUnit = cmp.Or(a.TimeUnit, part.TimeUnit)
	if part.TimeUnit != "" && part.TimeUnit != a.TimeUnit {
		return diag.Errorf(at, "bad-value",
			"these times are in %s, and others in %s", part.TimeUnit, a.TimeUnit)
	}
	return nil
}
