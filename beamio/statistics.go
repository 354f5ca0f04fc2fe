package beamio

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/register"

	"github.com/simformats/simformats"
	"github.com/simformats/simformats/visimpl"
)

func init() {
	register.Function1x1(summarizeRange)
	register.Function2x2(mergeTotals)
	register.DoFn1x2[total, visimpl.Summary, error](&concludeFn{})
	register.Function1x1(spanOfSummary)
	register.DoFn2x1[visimpl.Activity, visimpl.Span, visimpl.Histogram](&histogramFn{})
	register.Function2x2(mergeHistograms)
	register.DoFn3x0[visimpl.Activity, visimpl.Span, func(int, spikeCounts)](&countFn{})
	register.Function2x1(mergeCounts)
	register.DoFn3x1[int, spikeCounts, visimpl.Span, RateBlock](&rateFn{})
	register.Emitter2[int, spikeCounts]()
}

// Statistics are the collections that [AnalyzeSpikes] returns.
type Statistics struct {
	Summary   beam.PCollection // one [visimpl.Summary], of all the spikes
	Histogram beam.PCollection // one [visimpl.Histogram]
	Rates     beam.PCollection // a [RateBlock] for each 65,536 GIDs of which any fires
}

// A RateBlock has the spikes per unit of time of some neurons, as [visimpl.Activity.Rates]
// gives them. Its GIDs ascend, and no other block has any between them.
type RateBlock struct {
	GIDs  []uint32
	Rates []float64
}

// AnalyzeSpikes reads spikes as [ReadSpikes] does, and returns their statistics. The job
// fails if the files are of different populations or units of time.
func AnalyzeSpikes(s beam.Scope, glob string, opts *SpikeOptions) Statistics {
	s = s.Scope("beamio.AnalyzeSpikes")
	o := opts.withDefaults()

	ranges := ReadSpikes(s, glob, &o)
	totals := beam.Combine(s, mergeTotals, beam.ParDo(s, summarizeRange, ranges))
	summary := beam.ParDo(s, &concludeFn{Population: o.Population, Span: o.Span}, totals)

	// Reading the files again is cheaper than keeping all the spikes until the summary is known.
	isWhole := o.Span == visimpl.Span{}
	span := beam.Create(s, o.Span)
	if isWhole {
		span = beam.ParDo(s, spanOfSummary, summary)
		ranges = ReadSpikes(s, glob, &o)
	}
	during := beam.SideInput{Input: span}

	histograms := beam.ParDo(s, &histogramFn{Bins: o.Bins}, ranges, during)
	counts := beam.ParDo(s, &countFn{IsWhole: isWhole}, ranges, during)
	histogram := beam.Combine(s, mergeHistograms, histograms)
	merged := beam.CombinePerKey(s, mergeCounts, counts)
	return Statistics{
		Summary:   summary,
		Histogram: histogram,
		Rates:     beam.ParDo(s, &rateFn{IsWhole: isWhole}, merged, during),
	}
}

// A total is the summary of some ranges, and the unit of their times.
type total struct {
	Summary  visimpl.Summary
	TimeUnit string
}

func summarizeRange(a visimpl.Activity) total {
	t := total{Summary: *a.Summary(), TimeUnit: a.TimeUnit}
	t.Summary.Diagnostics = a.Diagnostics

	// A range without spikes agrees with any other.
	if a.Len() == 0 {
		t.Summary.Population = ""
		t.TimeUnit = ""
	}
	return t
}

func mergeTotals(a, b total) (total, error) {
	both := total{Summary: *a.Summary.Merge(&b.Summary), TimeUnit: cmp.Or(a.TimeUnit, b.TimeUnit)}
	if b.TimeUnit != "" && b.TimeUnit != both.TimeUnit {
		return both, fmt.Errorf("some times are in %s, and others in %s", a.TimeUnit, b.TimeUnit)
	}

	// The ranges come in any order, and those of one file may repeat a warning.
	problems := both.Summary.Diagnostics
	slices.SortFunc(problems, func(a, b simformats.Diagnostic) int {
		return cmp.Or(cmp.Compare(a.File, b.File), cmp.Compare(a.Line, b.Line),
			cmp.Compare(a.Message, b.Message))
	})
	both.Summary.Diagnostics = slices.Compact(problems)
	return both, both.Summary.Diagnostics.Err()
}

type concludeFn struct {
	Population string
	Span       visimpl.Span
}

func (fn *concludeFn) ProcessElement(t total) (visimpl.Summary, error) {
	switch {
	case fn.Span != visimpl.Span{} && fn.Span.Start >= fn.Span.End:
		return t.Summary, fmt.Errorf("the span from %v to %v is empty", fn.Span.Start, fn.Span.End)
	case fn.Population != "" && t.Summary.Spikes == 0:
		return t.Summary, fmt.Errorf("no file has a spike of the population %q", fn.Population)
	}
	return t.Summary, nil
}

func spanOfSummary(s visimpl.Summary) visimpl.Span {
	return visimpl.Span{Start: float64(s.Start), End: float64(s.End)}
}

type histogramFn struct {
	Bins int
}

func (fn *histogramFn) ProcessElement(a visimpl.Activity, span visimpl.Span) visimpl.Histogram {
	h := visimpl.NewHistogram(span.Start, span.End, fn.Bins)
	h.Add(a.Times...)
	return *h
}

func mergeHistograms(a, b visimpl.Histogram) (visimpl.Histogram, error) {
	both, err := a.Merge(&b)
	if err != nil {
		return a, err
	}
	return *both, nil
}

// rateSpan moves the end of a whole run past its last spike, as a span leaves out its end.
func rateSpan(span visimpl.Span, isWhole bool) visimpl.Span {
	if isWhole {
		span.End = float64(math.Nextafter32(float32(span.End), math.MaxFloat32))
	}
	return span
}

// blockSize is how many GIDs share a key. A key for each neuron would make the shuffle slow.
const blockSize = 1 << 16

// spikeCounts are those of the neurons of one block that fire, by their GIDs.
type spikeCounts struct {
	Counts map[uint32]int64
}

type countFn struct {
	IsWhole bool
}

func (fn *countFn) ProcessElement(
	a visimpl.Activity, span visimpl.Span, emit func(int, spikeCounts),
) {
	span = rateSpan(span, fn.IsWhole)
	blocks := map[int]map[uint32]int64{}
	for spike := range a.All() {
		if !span.Contains(spike.Time) {
			continue
		}

		key := int(spike.GID / blockSize)
		if blocks[key] == nil {
			blocks[key] = map[uint32]int64{}
		}
		blocks[key][spike.GID]++
	}

	for key, counts := range blocks {
		emit(key, spikeCounts{Counts: counts})
	}
}

// mergeCounts changes a, as Beam allows of the first accumulator.
func mergeCounts(a, b spikeCounts) spikeCounts {
	if a.Counts == nil {
		a.Counts = map[uint32]int64{}
	}
	for gid, n := range b.Counts {
		a.Counts[gid] += n
	}
	return a
}

type rateFn struct {
	IsWhole bool
}

func (fn *rateFn) ProcessElement(_ int, c spikeCounts, span visimpl.Span) RateBlock {
	span = rateSpan(span, fn.IsWhole)
	block := RateBlock{GIDs: slices.Sorted(maps.Keys(c.Counts))}
	for _, gid := range block.GIDs {
		block.Rates = append(block.Rates, float64(c.Counts[gid])/(span.End-span.Start))
	}
	return block
}
