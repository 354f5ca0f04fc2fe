package visimpl

import (
	"fmt"
	"iter"
	"slices"
	"sort"
	"strconv"

	"github.com/simformats/simformats/internal/ranges"
)

// A Range is the GIDs from First to Last, both included.
type Range struct{ First, Last uint32 }

// A GIDSet is a set of GIDs, as ranges that ascend, and neither overlap nor
// touch. [NewGIDSet] makes one of any ranges.
type GIDSet []Range

// NewGIDSet returns the set of all that the ranges cover. A reversed range is
// empty.
func NewGIDSet(list ...Range) GIDSet { return ranges.Normalize(slices.Clone(GIDSet(list))) }

// ParseGIDSet parses a list such as ":9,15,20:29,40-49". A range includes both
// its ends, and starts at 0 if it has no start.
func ParseGIDSet(list string) (GIDSet, error) { return parseGIDs(list, false) }

func parseGIDs(list string, exclusiveEnd bool) (GIDSet, error) {
	var set GIDSet
	for item, err := range ranges.Parse(list, ":", "-") {
		switch {
		case err != nil:
			return nil, err
		case item.Open:
			return nil, fmt.Errorf("the range from %d has no end", item.Start)
		case !exclusiveEnd || !item.IsRange:
			set = append(set, Range{First: item.Start, Last: item.End})
		case item.Start < item.End:
			set = append(set, Range{First: item.Start, Last: item.End - 1})
		}
	}
	return ranges.Normalize(set), nil
}

// String returns the set as a list such as "0:9,15".
func (s GIDSet) String() string { return s.format(false) }

// format can repeat each range's end, which makes the set the same whether or
// not a reader includes that end in the range.
func (s GIDSet) format(repeatEnds bool) string {
	var text []byte
	for i, r := range ranges.Normalize(s) {
		if i > 0 {
			text = append(text, ',')
		}

		switch {
		case r.First == r.Last:
			text = strconv.AppendUint(text, uint64(r.First), 10)
		case repeatEnds:
			text = fmt.Appendf(text, "%d:%d,%[2]d", r.First, r.Last)
		default:
			text = fmt.Appendf(text, "%d:%d", r.First, r.Last)
		}
	}
	return string(text)
}

// Len returns the number of GIDs in the set.
func (s GIDSet) Len() int64 {
	var n int64
	for _, r := range ranges.Normalize(s) {
		n += int64(r.Last-r.First) + 1
	}
	return n
}

// Contains reports whether gid is in the set, by binary search.
func (s GIDSet) Contains(gid uint32) bool {
	i := sort.Search(len(s), func(i int) bool { return s[i].Last >= gid })
	return i < len(s) && s[i].First <= gid
}

// All yields the GIDs in ascending order.
func (s GIDSet) All() iter.Seq[uint32] {
	return func(yield func(uint32) bool) {
		for _, r := range ranges.Normalize(s) {
			for gid := uint64(r.First); gid <= uint64(r.Last); gid++ {
				if !yield(uint32(gid)) {
					return
				}
			}
		}
	}
}

// Union returns the GIDs that are in either set.
func (s GIDSet) Union(other GIDSet) GIDSet {
	return ranges.Combine(s, other, func(here, there bool) bool { return here || there })
}

// Intersection returns the GIDs that are in both sets.
func (s GIDSet) Intersection(other GIDSet) GIDSet {
	return ranges.Combine(s, other, func(here, there bool) bool { return here && there })
}

// Difference returns the GIDs of s that are not in other.
func (s GIDSet) Difference(other GIDSet) GIDSet {
	return ranges.Combine(s, other, func(here, there bool) bool { return here && !there })
}
