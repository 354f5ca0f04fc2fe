package visimpl_test

import (
	"cmp"
	"slices"
	"testing"

	"pgregory.net/rapid"

	kit "github.com/simformats/simformats/internal/testkit"
	"github.com/simformats/simformats/visimpl"
)

func TestSetAlgebra(t *testing.T) {
	kit.Check(t, func(t *rapid.T) {
		// The sets lie at the low or the high end of the GIDs, where sums overflow.
		const width = 31
		low := rapid.SampledFrom([]uint32{0, 1<<32 - width}).Draw(t, "low")
		gids := rapid.Uint32Range(low, low+width-1)
		lists := rapid.SliceOf(rapid.Custom(func(t *rapid.T) visimpl.Range {
			return visimpl.Range{First: gids.Draw(t, "first"), Last: gids.Draw(t, "last")}
		}))
		a := lists.Draw(t, "a")
		b := lists.Draw(t, "b")

		// check compares a set with what a look at each GID gives.
		check := func(set visimpl.GIDSet, keep func(inA, inB bool) bool) {
			var want []uint32
			for i := range uint32(width) {
				gid := low + i
				covers := func(r visimpl.Range) bool { return r.First <= gid && gid <= r.Last }
				isKept := keep(slices.ContainsFunc(a, covers), slices.ContainsFunc(b, covers))
				kit.Equal(t, set.Contains(gid), isKept)
				if isKept {
					want = append(want, gid)
				}
			}

			kit.Equal(t, slices.Collect(set.All()), want)
			kit.Equal(t, set.Len(), int64(len(want)))
			kit.Equal(t, kit.Must(visimpl.ParseGIDSet(set.String()))(t), set)
		}

		x, y := visimpl.NewGIDSet(a...), visimpl.NewGIDSet(b...)
		check(x.Union(y), func(a, b bool) bool { return a || b })
		check(x.Intersection(y), func(a, b bool) bool { return a && b })
		check(x.Difference(y), func(a, b bool) bool { return a && !b })
	})
}

func TestSortedIsStable(t *testing.T) {
	kit.Check(t, func(t *rapid.T) {
		a := &visimpl.Activity{Times: rapid.SliceOf(anyFloat).Draw(t, "times")}
		for i := range a.Times {
			a.GIDs = append(a.GIDs, uint32(i))
		}

		byTime := func(a, b visimpl.Spike) int { return cmp.Compare(a.Time, b.Time) }
		kit.Equal(t, slices.Collect(a.Sorted().All()), slices.SortedStableFunc(a.All(), byTime))
	})
}

func TestSelections(t *testing.T) {
	a := kit.Must(activity("1,0\n2,0.1\n1,0.7\n3,0.9\n1,1\n", nil))(t)

	t.Run("a span has its start and lacks its end", func(t *testing.T) {
		kit.Equal(t, a.During(visimpl.Span{Start: 0.1, End: 0.7}).GIDs, []uint32{2})
	})
	t.Run("several spans keep the order of the spikes", func(t *testing.T) {
		during := a.During(visimpl.Span{Start: 0.7, End: 1}, visimpl.Span{End: 0.05})
		kit.Equal(t, during.Times, []float32{0, 0.7, 0.9})
	})
	t.Run("a subset", func(t *testing.T) {
		kit.Equal(t, a.Subset(visimpl.GIDSet{{First: 2, Last: 3}}).Times, []float32{0.1, 0.9})
	})
	t.Run("rates", func(t *testing.T) {
		kit.Equal(t, a.Rates(visimpl.Span{End: 0.8}), map[uint32]float64{1: 2.5, 2: 1.25})
	})
	t.Run("a histogram", func(t *testing.T) {
		kit.Equal(t, a.Histogram(10).Counts, []int64{1, 1, 0, 0, 0, 0, 0, 1, 0, 2})
		kit.Equal(t, len(a.Histogram(0).Counts), 2500)
	})
	t.Run("the bins that timeframes cover", func(t *testing.T) {
		active := a.Histogram(10).Active(visimpl.Span{Start: 0.05, End: 0.24},
			visimpl.Span{Start: 0.21, End: 0.24}, visimpl.Span{Start: 0.3, End: 0.33},
			visimpl.Span{Start: 0.37, End: 0.4})
		kit.Equal(t, active[:5], []bool{true, true, false, true, false})
	})
	t.Run("a GID that the network lacks", func(t *testing.T) {
		problems := a.Validate(&visimpl.Options{Network: &visimpl.Network{GIDs: []uint32{1, 2}}})
		kit.Equal(t, problems[0].Code, "unknown-gid")
	})
}
