package ranges

import (
	"cmp"
	"slices"
)

// A span is an inclusive range. A set is a list of spans that are sorted, and
// neither overlap nor touch. The constraint lets a public package have its own
// named type.
type span = struct{ First, Last uint32 }

// Normalize returns the set of all that the spans cover. It does not change
// them, and returns them as they are if they are a set already.
func Normalize[S ~[]R, R ~span](spans S) S {
	if isSet(spans) {
		return spans
	}
	sorted := slices.SortedFunc(slices.Values(spans), func(a, b R) int {
		return cmp.Compare(span(a).First, span(b).First)
	})
	var set S
	for _, r := range sorted {
		set = Append(set, r)
	}
	return set
}

// isSet reports whether the ranges are in order, with a gap between any two.
func isSet[S ~[]R, R ~span](spans S) bool {
	lowest := uint64(0) // where the next range may start
	for _, r := range spans {
		s := span(r)
		if s.First > s.Last || uint64(s.First) < lowest {
			return false
		}
		lowest = uint64(s.Last) + 2
	}
	return true
}

// Append adds a span that starts no earlier than the set's last one does. A
// reversed span is empty.
func Append[S ~[]R, R ~span](set S, r R) S {
	next := span(r)
	if next.First > next.Last {
		return set
	}
	if n := len(set); n > 0 {
		if last := span(set[n-1]); uint64(next.First) <= uint64(last.Last)+1 {
			set[n-1] = R(span{First: last.First, Last: max(last.Last, next.Last)})
			return set
		}
	}
	return append(set, r)
}

// Combine returns the set of the numbers for which keep holds, given whether
// each is in a and in b. It must not hold for a number that is in neither.
func Combine[S ~[]R, R ~span](a, b S, keep func(inA, inB bool) bool) S {
	a, b = Normalize(a), Normalize(b)

	// Neither set changes between one boundary and the next, so one answer of keep
	// holds for the whole stretch.
	var set S
	for at := uint64(0); at < pastLast; {
		a, b = dropBefore(a, at), dropBefore(b, at)
		inA, untilA := stretchAt(a, at)
		inB, untilB := stretchAt(b, at)

		until := min(untilA, untilB)
		if keep(inA, inB) {
			set = Append(set, R(span{First: uint32(at), Last: uint32(until - 1)}))
		}
		at = until
	}
	return set
}

// pastLast follows the highest number that a set can hold.
const pastLast = 1 << 32

// dropBefore leaves out the ranges that end before at.
func dropBefore[S ~[]R, R ~span](set S, at uint64) S {
	for len(set) > 0 && uint64(span(set[0]).Last) < at {
		set = set[1:]
	}
	return set
}

// stretchAt says whether at is in the set, and where that next changes. No
// range of the set may end before at.
func stretchAt[S ~[]R, R ~span](set S, at uint64) (in bool, until uint64) {
	if len(set) == 0 {
		return false, pastLast
	}

	first := span(set[0])
	if uint64(first.First) > at {
		return false, uint64(first.First)
	}
	return true, uint64(first.Last) + 1
}
