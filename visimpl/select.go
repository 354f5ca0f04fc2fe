package visimpl

import (
	"sort"

	"github.com/simformats/simformats/internal/ranges"
	"github.com/simformats/simformats/internal/table"
)

// Sorted returns the spikes in order of time. Equal times keep their order.
func (a *Activity) Sorted() *Activity {
	if a.Len() == 0 {
		return &Activity{}
	}
	c := table.Columns{GIDs: a.GIDs[:a.Len()], Values: [3][]float32{a.Times}}.ByTime()
	return &Activity{GIDs: c.GIDs, Times: c.Values[0], File: a.File}
}

// Subset returns the spikes of the neurons in a set.
func (a *Activity) Subset(gids GIDSet) *Activity {
	gids = ranges.Normalize(gids)
	return a.filter(func(s Spike) bool { return gids.Contains(s.GID) })
}

// During returns the spikes in any of the spans: one for a window, or those of
// a [Timeframe]. A span's ends are rounded to 32 bits, as the times were.
func (a *Activity) During(spans ...Span) *Activity {
	spans = mergeSpans(spans)
	return a.filter(func(s Spike) bool {
		i := sort.Search(len(spans), func(i int) bool { return float32(spans[i].End) > s.Time })
		return i < len(spans) && float32(spans[i].Start) <= s.Time
	})
}

func (a *Activity) filter(keep func(Spike) bool) *Activity {
	kept := &Activity{}
	if a != nil {
		kept.File = a.File
	}
	for s := range a.All() {
		if keep(s) {
			kept.GIDs, kept.Times = append(kept.GIDs, s.GID), append(kept.Times, s.Time)
		}
	}
	return kept
}

// Rates returns the spikes per unit of time of each neuron that fires in a span.
func (a *Activity) Rates(span Span) map[uint32]float64 {
	rates := map[uint32]float64{}
	for s := range a.All() {
		if float32(span.Start) <= s.Time && s.Time < float32(span.End) {
			rates[s.GID]++
		}
	}
	for gid := range rates {
		rates[gid] /= span.End - span.Start
	}
	return rates
}
