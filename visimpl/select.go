package visimpl

import (
	"sort"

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
