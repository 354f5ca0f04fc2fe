package visimpl

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
)

// A Span is the time from Start up to, but without, End.
type Span struct{ Start, End float64 }

// parseSpans parses a list such as ":0.5;2:2.5".
func parseSpans(list string) (spans []Span, err error) {
	for text := range items(list) {
		start, end, found := strings.Cut(text, ":")
		if !found {
			return nil, fmt.Errorf("%s is not start:end", quote(text))
		}
		var s Span
		if s.Start, err = parseNumber(cmp.Or(start, "0")); err != nil {
			return nil, err
		}
		if s.End, err = parseNumber(end); err != nil {
			return nil, err
		}
		if s.End < s.Start {
			return nil, fmt.Errorf("the span %s is reversed; put the earlier time first", quote(text))
		}
		spans = append(spans, s)
	}
	return spans, nil
}

// mergeSpans returns the same times as spans that ascend and do not overlap.
func mergeSpans(spans []Span) []Span {
	var merged []Span
	for _, s := range slices.SortedFunc(slices.Values(spans), func(a, b Span) int { return cmp.Compare(a.Start, b.Start) }) {
		if n := len(merged); n > 0 && s.Start <= merged[n-1].End && s.Start < s.End {
			merged[n-1].End = max(merged[n-1].End, s.End)
		} else if s.Start < s.End {
			merged = append(merged, s)
		}
	}
	return merged
}
