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
		low := rapid.SampledFrom([]uint32{0, 1<<32 - 31}).Draw(t, "low")
		gid := rapid.Uint32Range(low, low+30)
		list := rapid.SliceOf(rapid.Custom(func(t *rapid.T) visimpl.Range {
			return visimpl.Range{First: gid.Draw(t, ""), Last: gid.Draw(t, "")}
		}))
		a, b := list.Draw(t, "a"), list.Draw(t, "b")
		check := func(set visimpl.GIDSet, keep func(inA, inB bool) bool) {
			var want []uint32
			for i := range uint32(31) {
				covers := func(r visimpl.Range) bool { return r.First <= low+i && low+i <= r.Last }
				in := keep(slices.ContainsFunc(a, covers), slices.ContainsFunc(b, covers))
				if kit.Equal(t, set.Contains(low+i), in); in {
					want = append(want, low+i)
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
		kit.Equal(t, slices.Collect(a.Sorted().All()), slices.SortedStableFunc(a.All(), func(a, b visimpl.Spike) int {
			return cmp.Compare(a.Time, b.Time)
		}))
	})
}

func TestSelections(t *testing.T) {
	a := kit.Must(activity("1,0\n2,0.1\n1,0.7\n3,0.9\n1,1\n", nil))(t)
	kit.Equal(t, a.During(visimpl.Span{Start: 0.1, End: 0.7}).GIDs, []uint32{2})
	kit.Equal(t, a.During(visimpl.Span{Start: 0.7, End: 1}, visimpl.Span{End: 0.05}).Times, []float32{0, 0.7, 0.9})
	kit.Equal(t, a.Subset(visimpl.GIDSet{{2, 3}}).Times, []float32{0.1, 0.9})
	kit.Equal(t, a.Rates(visimpl.Span{End: 0.8}), map[uint32]float64{1: 2.5, 2: 1.25})
	h := a.Histogram(10)
	kit.Equal(t, h.Counts, []int64{1, 1, 0, 0, 0, 0, 0, 1, 0, 2})
	kit.Equal(t, h.Active(visimpl.Span{Start: 0.05, End: 0.24}, visimpl.Span{Start: 0.21, End: 0.24}, visimpl.Span{Start: 0.3, End: 0.33}, visimpl.Span{Start: 0.37, End: 0.4})[:5],
		[]bool{true, true, false, true, false})
	kit.Equal(t, len(a.Histogram(0).Counts), 2500)
	kit.Equal(t, a.Validate(&visimpl.Options{Network: &visimpl.Network{GIDs: []uint32{1, 2}}})[0].Code, "unknown-gid")
}
