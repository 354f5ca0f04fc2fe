package visimpl

import (
	"context"
	"io"
	"iter"

	"github.com/simformats/simformats"
	"github.com/simformats/simformats/internal/table"
)

// A Spike is one firing of one neuron.
type Spike struct {
	GID  uint32
	Time float32
}

// An Activity is spikes, as two columns of equal length.
type Activity struct {
	GIDs  []uint32
	Times []float32

	File        string                 // the name that diagnostics give
	Diagnostics simformats.Diagnostics // warnings from reading
}

// Spikes yields the spikes of an activity table in file order, in constant
// memory. An error is the last thing that it yields. Warnings go to
// [Options.Warn].
func Spikes(ctx context.Context, r io.Reader, opts *Options) iter.Seq2[Spike, error] {
	return func(yield func(Spike, error) bool) {
		t, err := openTable(ctx, r, activityTable, opts)
		if err == nil {
			err = t.Stream(func(batch table.Columns) bool {
				times := batch.Values[0][:len(batch.GIDs)]
				for i, gid := range batch.GIDs {
					if !yield(Spike{gid, times[i]}, nil) {
						return false
					}
				}
				return true
			})
		}
		if err != nil {
			yield(Spike{}, err)
		}
	}
}

// ReadActivity reads an activity table, and keeps its order. If r can seek and
// read at an offset, as a file can, it uses all cores.
func ReadActivity(ctx context.Context, r io.Reader, opts *Options) (*Activity, error) {
	t, err := openTable(ctx, r, activityTable, opts)
	if err != nil {
		return nil, err
	}
	all, err := t.ReadAll()
	if err != nil {
		return nil, err
	}
	return &Activity{GIDs: all.GIDs, Times: all.Values[0], File: t.Name, Diagnostics: t.Problems.Sorted()}, nil
}

// ReadActivityFile calls [ReadActivity] on the named file.
func ReadActivityFile(ctx context.Context, name string, opts *Options) (*Activity, error) {
	return fromTableFile(ctx, name, opts, ReadActivity)
}

// Len returns the number of spikes.
func (a *Activity) Len() int {
	if a == nil {
		return 0
	}
	return min(len(a.GIDs), len(a.Times))
}

// All yields the spikes in order.
func (a *Activity) All() iter.Seq[Spike] {
	return func(yield func(Spike) bool) {
		for i := range a.Len() {
			if !yield(Spike{a.GIDs[i], a.Times[i]}) {
				return
			}
		}
	}
}
