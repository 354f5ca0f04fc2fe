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

	// TimeUnit is "ms", "s" or "µs", and Population is the name of the population
	// that the GIDs count in. Each is empty unless the file says it. Write keeps neither.
	TimeUnit   string `json:",omitempty"`
	Population string `json:",omitempty"`
}

// Spikes yields the spikes of an activity table in file order, in constant
// memory. An error is the last thing that it yields. Warnings go to
// [Options.Warn].
//
// A second loop starts again from the first spike if r can seek, and otherwise
// yields an error.
func Spikes(ctx context.Context, r io.Reader, opts *Options) iter.Seq2[Spike, error] {
	in := &tableSource{r: r, kind: activityTable, opts: opts}
	return func(yield func(Spike, error) bool) {
		err := in.stream(ctx, func(batch table.Columns) bool {
			times := batch.Values[0][:len(batch.GIDs)]
			for i, gid := range batch.GIDs {
				if !yield(Spike{GID: gid, Time: times[i]}, nil) {
					return false
				}
			}
			return true
		})
		if err != nil {
			yield(Spike{}, err)
		}
	}
}

// ReadActivity reads an activity table, and keeps its order. If r can seek and
// read at an offset, as a file can, it uses all cores. An empty file has no
// spikes, and gives a warning.
func ReadActivity(ctx context.Context, r io.Reader, opts *Options) (*Activity, error) {
	t, err := openTable(ctx, r, activityTable, opts)
	if err != nil {
		return nil, err
	}
	return readActivity(t)
}

func readActivity(t *table.Table) (*Activity, error) {
	all, err := t.ReadAll()
	if err != nil {
		return nil, err
	}

	return &Activity{
		GIDs:        all.GIDs,
		Times:       all.Values[0],
		File:        t.Name,
		Diagnostics: t.Problems.Sorted(),
		TimeUnit:    t.Unit(),
		Population:  t.PopulationName(),
	}, nil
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
			if !yield(Spike{GID: a.GIDs[i], Time: a.Times[i]}) {
				return
			}
		}
	}
}

// with returns other spikes of the same origin, without the warnings.
func (a *Activity) with(spikes table.Columns) *Activity {
	other := &Activity{GIDs: spikes.GIDs, Times: spikes.Values[0]}
	if a != nil {
		other.File = a.File
		other.TimeUnit = a.TimeUnit
		other.Population = a.Population
	}
	return other
}

func (a *Activity) columns() table.Columns {
	n := a.Len()
	if n == 0 {
		return table.Columns{}
	}
	return table.Columns{GIDs: a.GIDs[:n], Values: [3][]float32{a.Times[:n]}}
}
