package visimpl

import (
	"slices"
	"sort"
	"strconv"

	"github.com/simformats/simformats/internal/ranges"
	"github.com/simformats/simformats/internal/table"
)

// Sorted returns the spikes in order of time. Equal times keep their order.
func (a *Activity) Sorted() *Activity { return a.with(a.columns().ByTime()) }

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
	kept := a.with(table.Columns{})
	for s := range a.All() {
		if keep(s) {
			kept.GIDs = append(kept.GIDs, s.GID)
			kept.Times = append(kept.Times, s.Time)
		}
	}
	return kept
}

// Rates returns the spikes per unit of time of each neuron that fires in a span.
func (a *Activity) Rates(span Span) map[uint32]float64 {
	rates := map[uint32]float64{}
	for s := range a.All() {
		if span.Contains(s.Time) {
			rates[s.GID]++
		}
	}

	for gid := range rates {
		rates[gid] /= span.End - span.Start
	}
	return rates
}

// TimeStep returns the longest step of which the distances between the times are
// multiples, such as the 0.1 of a simulation on that grid. It is 0 if the times are
// on no grid, or are all the same. A histogram is even only if its bins are whole
// steps long.
func (a *Activity) TimeStep() float64 {
	// Runs of neighbours show the fine steps, and runs all over show the drift.
	const runs, runLength = 50, 100
	all := a.columns().Values[0]

	var times []float64
	for part := range slices.Chunk(all, max(runLength, len(all)/runs)) {
		full := len(times) + runLength
		for i := 0; i < len(part) && len(times) < full; i++ {
			// Many neurons fire in the same step.
			if i > 0 && part[i] == part[i-1] {
				continue
			}

			// The shortest text for a 32-bit float is the number that the file had.
			written, _ := strconv.ParseFloat(strconv.FormatFloat(float64(part[i]), 'e', -1, 32), 64)
			times = append(times, written)
		}
	}
	return table.Grid(times)
}

// Subset returns the particles of the neurons in a set.
func (n *Network) Subset(gids GIDSet) *Network {
	gids = ranges.Normalize(gids)
	kept := new(Network)
	if n != nil {
		kept.File = n.File
		kept.Unit = n.Unit
	}

	for p := range n.All() {
		if gids.Contains(p.GID) {
			kept.GIDs = append(kept.GIDs, p.GID)
			kept.X = append(kept.X, p.X)
			kept.Y = append(kept.Y, p.Y)
			kept.Z = append(kept.Z, p.Z)
		}
	}
	return kept
}
