package visimpl

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
)

// A Span is the time from Start up to, but without, End.
type Span struct{ Start, End float64 }

// Contains reports whether a spike's time is in the span. The span's ends are
// rounded to 32 bits, as the time was.
func (s Span) Contains(time float32) bool { return float32(s.Start) <= time && time < float32(s.End) }

// parseSpans parses a list such as ":0.5;2:2.5".
func parseSpans(list string) ([]Span, error) {
	var spans []Span
	for text := range items(list) {
		s, err := parseSpan(text)
		if err != nil {
			return nil, err
		}
		spans = append(spans, s)
	}
	return spans, nil
}

func parseSpan(text string) (Span, error) {
	first, second, found := strings.Cut(text, ":")
	if !found {
		return Span{}, fmt.Errorf("%s is not start:end", quote(text))
	}

	start, startErr := parseNumber(cmp.Or(first, "0"))
	end, endErr := parseNumber(second)
	if err := cmp.Or(startErr, endErr); err != nil {
		return Span{}, err
	}
	if end < start {
		return Span{}, fmt.Errorf("the span %s is reversed; put the earlier time first", quote(text))
	}
	return Span{Start: start, End: end}, nil
}

// mergeSpans returns the same times as spans that ascend and do not overlap.
func mergeSpans(spans []Span) []Span {
	byStart := func(a, b Span) int { return cmp.Compare(a.Start, b.Start) }

	var merged []Span
	for _, s := range slices.SortedFunc(slices.Values(spans), byStart) {
		last := len(merged) - 1
		switch {
		case !(s.Start < s.End): // it is empty
		case last >= 0 && s.Start <= merged[last].End:
			merged[last].End = max(merged[last].End, s.End)
		default:
			merged = append(merged, s)
		}
	}
	return merged
}
