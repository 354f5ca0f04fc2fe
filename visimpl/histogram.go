package visimpl

import (
	"errors"
	"slices"
)

// DefaultBins is how many bins StackViz shows.
const DefaultBins = 2500

// A Histogram counts spikes in equal bins of time. The last bin includes End.
type Histogram struct {
	Start, End float64
	Counts     []int64
}

// NewHistogram returns an empty histogram. Without a positive number of bins it
// has [DefaultBins].
func NewHistogram(start, end float64, bins int) *Histogram {
	if bins <= 0 {
		bins = DefaultBins
	}
	return &Histogram{Start: start, End: end, Counts: make([]int64, bins)}
}

// Histogram returns the histogram from the activity's first time to its last.
// To compare a subset with it, add that subset's times to a [NewHistogram] of
// the same bins.
func (a *Activity) Histogram(bins int) *Histogram {
	if a.Len() == 0 {
		return NewHistogram(0, 0, bins)
	}
	times := a.Times[:a.Len()]
	h := NewHistogram(float64(slices.Min(times)), float64(slices.Max(times)), bins)
	h.Add(times...)
	return h
}

// Add counts spikes at the given times. Those outside the histogram are left out.
func (h *Histogram) Add(times ...float32) {
	if len(h.Counts) == 0 {
		return
	}

	start, end := float32(h.Start), float32(h.End)
	bins := float64(len(h.Counts))
	for _, t := range times {
		if !(start <= t && t <= end) {
			continue
		}

		// In a histogram without width, the place is NaN and the bin is the first.
		i := 0
		if place := (float64(t) - h.Start) * bins / (h.End - h.Start); place > 0 {
			i = int(min(place, bins-1))
		}

		// A time written as 0.7 is a little less in 32 bits, and yet belongs
		// to the bin that starts at 0.7.
		if i+1 < len(h.Counts) && t > start && float32(h.edge(i+1)) == t {
			i++
		}
		h.Counts[i]++
	}
}

func (h *Histogram) edge(i int) float64 {
	return h.Start + (h.End-h.Start)*float64(i)/float64(len(h.Counts))
}

// Bin returns the times of the bin that has Counts[i].
func (h *Histogram) Bin(i int) Span { return Span{Start: h.edge(i), End: h.edge(i + 1)} }

// Merge returns the histogram of the spikes of both, which must have the same bins.
func (h *Histogram) Merge(other *Histogram) (*Histogram, error) {
	if h == nil || other == nil || !h.hasBinsOf(other) {
		return nil, errors.New("visimpl: only histograms with the same bins can be merged")
	}

	both := &Histogram{Start: h.Start, End: h.End, Counts: slices.Clone(h.Counts)}
	for i, n := range other.Counts {
		both.Counts[i] += n
	}
	return both, nil
}

// Active reports for each bin whether an event is active in it, as StackViz
// shows it: whether the event's spans cover at least half of the bin.
func (h *Histogram) Active(spans ...Span) []bool {
	const half = 0.5 - 1e-9 // less the rounding of the edges

	spans = mergeSpans(spans)
	active := make([]bool, len(h.Counts))
	for i := range active {
		bin := h.Bin(i)

		// Both lists are in order, so a span that has ended matters to no later bin.
		for len(spans) > 0 && spans[0].End <= bin.Start {
			spans = spans[1:]
		}

		covered := 0.0
		for _, s := range spans {
			if s.Start >= bin.End {
				break
			}
			covered += min(s.End, bin.End) - max(s.Start, bin.Start)
		}
		active[i] = covered > 0 && covered >= half*(bin.End-bin.Start)
	}
	return active
}

func (h *Histogram) hasBinsOf(other *Histogram) bool {
	return h.Start == other.Start && h.End == other.End && len(h.Counts) == len(other.Counts)
}
