package visimpl

import (
	"context"
	"io"
	"math/bits"
	"slices"

	"github.com/simformats/simformats"
	"github.com/simformats/simformats/internal/ranges"
	"github.com/simformats/simformats/internal/table"
)

// A Summary has the figures of an activity.
type Summary struct {
	Spikes     int64
	GIDs       GIDSet  // of the neurons that fire
	Start, End float32 // the lowest and the highest time, or 0 without spikes

	Diagnostics simformats.Diagnostics // warnings from reading
}

// ReadSummary summarizes an activity table without keeping its spikes, using
// all cores as [ReadActivity] does.
func ReadSummary(ctx context.Context, r io.Reader, opts *Options) (*Summary, error) {
	t, err := openTable(ctx, r, activityTable, opts)
	if err != nil {
		return nil, err
	}
	tallies := make([]tally, t.WorkerCount())
	if err := t.Visit(func(worker int, batch table.Columns) { tallies[worker].add(batch.GIDs, batch.Values[0]) }); err != nil {
		return nil, err
	}
	total := &Summary{Diagnostics: t.Problems.Sorted()}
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
	if n := a.Len(); n > 0 {
		t.add(a.GIDs[:n], a.Times[:n])
	}
	return t.summary()
}

// Merge returns the summary of the spikes of both. Nil stands for no spikes.
func (s *Summary) Merge(other *Summary) *Summary {
	var both Summary
	for _, part := range [...]*Summary{s, other} {
		if part != nil {
			both.count(part.Spikes, part.Start, part.End)
			both.GIDs = both.GIDs.Union(part.GIDs)
			both.Diagnostics = append(both.Diagnostics, part.Diagnostics...)
		}
	}
	return &both
}

func (s *Summary) count(spikes int64, start, end float32) {
	if spikes > 0 && s.Spikes == 0 {
		s.Start, s.End = start, end
	} else if spikes > 0 {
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
		} else if c.pending = append(c.pending, gid); len(c.pending) > max(1<<16, len(c.beyond)) {
			c.flush()
		}
	}
}

func (c *gidCollector) flush() {
	slices.Sort(c.pending)
	var set GIDSet
	for _, gid := range c.pending {
		set = ranges.Append(set, Range{gid, gid})
	}
	c.beyond, c.pending = c.beyond.Union(set), c.pending[:0]
}

func (c *gidCollector) set() GIDSet {
	c.flush()
	var set GIDSet
	for i, word := range c.bitmap {
		for ; word != 0; word &= word - 1 {
			gid := uint32(i*64 + bits.TrailingZeros64(word))
			set = ranges.Append(set, Range{gid, gid})
		}
	}
	return set.Union(c.beyond)
}
