package beamio

import (
	"cmp"
	"context"
	"fmt"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/core/sdf"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/io/filesystem"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/io/rtrackers/offsetrange"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/register"

	"github.com/simformats/simformats"
	"github.com/simformats/simformats/visimpl"
	"github.com/simformats/simformats/visimpl/circuit"
)

func init() {
	register.DoFn3x1[context.Context, string, func(spikeFile), error](&matchFn{})
	register.DoFn4x1[context.Context, *sdf.LockRTracker, spikeFile, func(visimpl.Activity), error](
		&readRangesFn{})
	register.Emitter1[spikeFile]()
	register.Emitter1[visimpl.Activity]()
}

// SpikeOptions adjust [ReadSpikes] and [AnalyzeSpikes]. Nil, like a zero field, means the default.
type SpikeOptions struct {
	// These are as in [visimpl.Options].
	Separator, Decimal rune
	Columns            []string
	Population         string
	Resolution         float64
	SkipBadRows        bool
	Limits             simformats.Limits

	// RangeBytes is how much of a file is read at a time. The default is 16 MiB.
	RangeBytes int64

	// Span is the time that the histogram and the rates are about. The default is from the
	// first spike to the last, for which the files are read twice.
	Span visimpl.Span

	// Bins is the size of the histogram. The default is [visimpl.DefaultBins].
	Bins int
}

func (o *SpikeOptions) withDefaults() SpikeOptions {
	full := *cmp.Or(o, new(SpikeOptions))
	if full.RangeBytes <= 0 {
		full.RangeBytes = 16 << 20
	}
	return full
}

// ReadSpikes reads the tables and the SONATA files that match a glob, and returns a collection
// with a [visimpl.Activity] for each range of each file. A bad row fails the job, with its
// file and line.
//
// A file is shared among workers only if its file system can read at an offset. Any other
// is copied to one worker's temporary folder, and is one range. So is a table that is
// compressed or in UTF-16.
func ReadSpikes(s beam.Scope, glob string, opts *SpikeOptions) beam.PCollection {
	s = s.Scope("beamio.ReadSpikes")
	o := opts.withDefaults()

	files := beam.ParDo(s, &matchFn{RangeBytes: o.RangeBytes}, beam.Create(s, glob))
	return beam.ParDo(s, &readRangesFn{Options: o}, files)
}

// A spikeFile is read in this many ranges.
type spikeFile struct {
	Name   string
	Ranges int64
}

type matchFn struct {
	RangeBytes int64
}

func (fn *matchFn) ProcessElement(ctx context.Context, glob string, emit func(spikeFile)) error {
	system, err := filesystem.New(ctx, glob)
	if err != nil {
		return err
	}
	defer system.Close()

	names, err := system.List(ctx, glob)
	if err != nil {
		return err
	}
	if len(names) == 0 {
		return fmt.Errorf("no file matches %s", glob)
	}

	for _, name := range names {
		ranges, err := fn.countRanges(ctx, name)
		if err != nil {
			return err
		}
		emit(spikeFile{Name: name, Ranges: ranges})
	}
	return nil
}

func (fn *matchFn) countRanges(ctx context.Context, name string) (int64, error) {
	f, err := open(ctx, name)
	if err != nil {
		return 0, err
	}
	defer f.Close()

	// Without random access, each range would have to read all that comes before it.
	if _, ok := f.section(); !ok || f.size <= fn.RangeBytes {
		return 1, nil
	}
	return (f.size + fn.RangeBytes - 1) / fn.RangeBytes, nil
}

// A readRangesFn is a splittable DoFn, whose restriction counts ranges.
type readRangesFn struct {
	Options SpikeOptions
}

func (fn *readRangesFn) CreateInitialRestriction(f spikeFile) offsetrange.Restriction {
	return offsetrange.Restriction{Start: 0, End: f.Ranges}
}

func (fn *readRangesFn) SplitRestriction(
	_ spikeFile, r offsetrange.Restriction,
) []offsetrange.Restriction {
	return r.SizedSplits(1)
}

func (fn *readRangesFn) RestrictionSize(_ spikeFile, r offsetrange.Restriction) float64 {
	return r.Size() * float64(fn.Options.RangeBytes)
}

func (fn *readRangesFn) CreateTracker(r offsetrange.Restriction) *sdf.LockRTracker {
	return sdf.NewLockRTracker(offsetrange.NewTracker(r))
}

func (fn *readRangesFn) ProcessElement(
	ctx context.Context, tracker *sdf.LockRTracker, f spikeFile, emit func(visimpl.Activity),
) error {
	// A claim fails at the restriction's end, which the runner may move to split off work.
	first := tracker.GetRestriction().(offsetrange.Restriction).Start
	for i := first; tracker.TryClaim(i); i++ {
		activity, err := fn.readRange(ctx, f, i)
		if err != nil {
			return err
		}
		emit(*activity)
	}
	return nil
}

func (fn *readRangesFn) readRange(
	ctx context.Context, from spikeFile, i int64,
) (*visimpl.Activity, error) {
	f, err := open(ctx, from.Name)
	if err != nil {
		return nil, err
	}
	defer f.Close()

	whole, err := f.spooled()
	if err != nil {
		return nil, err
	}

	// The last range has all the rest, and at least one byte, so that an empty file is read too.
	o := fn.Options
	bytes := visimpl.ByteRange{Start: i * o.RangeBytes, End: (i + 1) * o.RangeBytes}
	if i == from.Ranges-1 {
		bytes.End = max(whole.Size(), 1)
	}

	return circuit.ReadActivity(ctx, whole, &visimpl.Options{
		Name:        from.Name,
		Separator:   o.Separator,
		Decimal:     o.Decimal,
		Columns:     o.Columns,
		Population:  o.Population,
		Resolution:  o.Resolution,
		SkipBadRows: o.SkipBadRows,
		Limits:      o.Limits,
		Range:       &bytes,
		Workers:     1, // the runner keeps the cores busy
	})
}
