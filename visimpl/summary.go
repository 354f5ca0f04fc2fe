package visimpl

import (
	"cmp"
	"context"
	"io"
	"math/bits"
	"slices"

	"github.com/simformats/simformats"
	"github.com/simformats/simformats/internal/diag"
	"github.com/simformats/simformats/internal/ranges"
	"github.com/simformats/simformats/internal/table"
)

// A Summary has the figures of an activity.
type Summary struct {
	Spikes     int64
	GIDs       GIDSet  // of the neurons that fire
	Start, End float32 // the lowest and the highest time, or 0 without spikes

	Diagnostics simformats.Diagnostics // warnings from reading

	// Population is the one that the file names for these spikes, if it names any.
	Population string `json:",omitempty"`
}

// ReadSummary summarizes an activity table without keeping its spikes, using
// all cores as [ReadActivity] does.
func ReadSummary(ctx context.Context, r io.Reader, opts *Options) (*Summary, error) {
	t, err := openTable(ctx, r, activityTable, opts)
	if err != nil {
		return nil, err
	}

	tallies := make([]tally, t.WorkerCount())
	err = t.Visit(func(worker int, batch table.Columns) {
		tallies[worker].add(batch.GIDs, batch.Values[0])
	})
	if err != nil {
		return nil, err
	}

	total := &Summary{Diagnostics: t.Problems.Sorted(), Population: t.PopulationName()}
	for i := range tallies {
		total = total.Merge(tallies[i].summary())
	}
	return total, nil
}

// ReadSummaryFile calls [ReadSummary] on the named file.
func ReadSummaryFile(ctx context.Context, name string, opts *Options) (*Summary, error) {
	return fromTableFile(ctx, name, opts, ReadSummary)
}

// Summary returns the activity's figures.
func (a *Activity) Summary() *Summary {
	var t tally
	spikes := a.columns()
	t.add(spikes.GIDs, spikes.Values[0])

	s := t.summary()
	if a != nil {
		s.Population = a.Population
	}
	return s
}

// Merge returns the summary of the spikes of both. Nil stands for no spikes. If the
// two are of different populations, it has an error among its Diagnostics.
func (s *Summary) Merge(other *Summary) *Summary {
	var both Summary
	for _, part := range [...]*Summary{s, other} {
		if part == nil {
			continue
		}
		both.count(part.Spikes, part.Start, part.End)
		both.GIDs = both.GIDs.Union(part.GIDs)
		both.Diagnostics = append(both.Diagnostics, part.Diagnostics...)

		both.Population = cmp.Or(both.Population, part.Population)
		if part.Population != "" && part.Population != both.Population {
			both.Diagnostics = append(both.Diagnostics, diag.New(simformats.Error, simformats.Position{}, "population",
				"the ids of the populations %q and %q were mixed", both.Population, part.Population))
		}
	}
	return &both
}

func (s *Summary) count(spikes int64, start, end float32) {
	switch {
	case spikes == 0:
	case s.Spikes == 0:
		s.Start, s.End = start, end
	default:
		s.Start, s.End = min(s.Start, start), max(s.End, end)
	}
	s.Spikes += spikes
}

// A tally builds a summary from batches.
type tally struct {
	Summary
	seen gidCollector
}

func (t *tally) add(gids []uint32, times []float32) {
	if len(gids) == 0 {
		return
	}

	// The built-in min and max must mind NaN and -0, and make a summary take 1.6 times as long.
	start, end := times[0], times[0]
	for _, time := range times {
		if time < start {
			start = time
		} else if time > end {
			end = time
		}
	}
	t.count(int64(len(gids)), start, end)
	t.seen.add(gids)
}

func (t *tally) summary() *Summary {
	return &Summary{Spikes: t.Spikes, GIDs: t.seen.set(), Start: t.Start, End: t.End}
}

// A gidCollector finds distinct GIDs. Its bitmap grows only in proportion to
// how many it has been given, so that one huge GID costs nothing.
type gidCollector struct {
	bitmap  []uint64
	given   int64
	pending []uint32 // beyond the bitmap
	beyond  GIDSet
}

const largestBitmap = 1 << 21 // words: 16 MiB

func (c *gidCollector) add(gids []uint32) {
	c.given += int64(len(gids))
	for _, gid := range gids {
		word := int(gid / 64)
		if word >= len(c.bitmap) && int64(word) < min(c.given*8, largestBitmap) {
			c.bitmap = append(c.bitmap, make([]uint64, word+1-len(c.bitmap))...)
		}
		if word < len(c.bitmap) {
			c.bitmap[word] |= 1 << (gid % 64)
			continue
		}

		// Each flush goes through all of beyond, so it waits for as many new GIDs.
		c.pending = append(c.pending, gid)
		if len(c.pending) > max(1<<16, len(c.beyond)) {
			c.flush()
		}
	}
}

func (c *gidCollector) flush() {
	slices.Sort(c.pending)
	var set GIDSet
	for _, gid := range c.pending {
		set = ranges.Append(set, Range{First: gid, Last: gid})
	}

	c.beyond = c.beyond.Union(set)
	c.pending = c.pending[:0]
}

func (c *gidCollector) set() GIDSet {
	c.flush()

	var set GIDSet
	for i, word := range c.bitmap {
		for word != 0 {
			gid := uint32(i*64 + bits.TrailingZeros64(word))
			set = ranges.Append(set, Range{First: gid, Last: gid})
			word &= word - 1 // clears the lowest bit
		}
	}
	return set.Union(c.beyond)
}
