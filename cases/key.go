package cases

import (
	"errors"
	"fmt"
	"strings"

	"github.com/simformats/simformats/internal/ranges"
	"github.com/simformats/simformats/internal/textio"
)

// A key is alias[range]@time, taken apart.
type key struct {
	alias    string
	items    []ranges.Item // nil for the whole variable
	timed    bool
	periodic bool    // @step
	time     float64 // or the interval, which is 0 for each step
}

func parseKey(text string) (key, error) {
	var k key
	name, when, hasTime := strings.Cut(text, "@")
	name, list, hasRange := strings.Cut(name, "[")
	if k.alias = strings.TrimSpace(name); k.alias == "" {
		return k, errors.New("it names no variable")
	}
	if hasRange {
		list, closed := strings.CutSuffix(strings.TrimSpace(list), "]")
		if !closed {
			return k, errors.New("its range must end in ]")
		}
		for item, err := range ranges.Parse(list, "...", "..", "…") {
			if err != nil {
				return k, err
			}
			k.items = append(k.items, item)
		}
		if k.items == nil {
			return k, errors.New("its range is empty")
		}
	}
	if !hasTime {
		return k, nil
	}
	when, k.periodic = strings.CutPrefix(strings.ToLower(strings.TrimSpace(when)), "step")
	if k.timed = !k.periodic; k.periodic && when == "" {
		return k, nil
	}
	var ok bool
	if k.time, ok = parseFinite(when); !ok || k.periodic && k.time <= 0 {
		return k, errors.New(`after @ comes a time, "step", or "step" and an interval above 0`)
	}
	return k, nil
}

func parseFinite(text string) (float64, bool) {
	t, ok := textio.ParseFinite(text)
	return t + 0, ok // not -0
}

const unknownLength = -1

// A span is a half-open range of indices.
type span struct{ start, end int }

// A keyError has the code of its diagnostic.
type keyError struct{ code, message string }

// spans returns the elements that the key picks from a variable of the given
// length, and their number. If the length is unknown, an open end takes what
// the other items leave of the given number of values.
func (k key) spans(length, values, limit int) (picked []span, count int, problem *keyError) {
	items := k.items
	if items == nil {
		items = []ranges.Item{{IsRange: true, Open: true}}
	}
	open := -1
	for i, item := range items {
		start, end := int64(item.Start), int64(item.End)
		switch {
		case !item.IsRange:
			end++
		case item.Open && length == unknownLength:
			open, end = i, start+1
		case item.Open:
			end = max(int64(length), start+1)
		}
		switch {
		case start == end:
			return nil, 0, &keyError{"bad-key", fmt.Sprintf("the slice %d..%d is empty, as its end is not included", start, end)}
		case end-start+int64(count) > int64(limit) || length == unknownLength && end > int64(limit):
			return nil, 0, &keyError{"limit", fmt.Sprintf("its range goes past the limit of %d elements (Limits.RangeElements)", limit)}
		case length != unknownLength && end > int64(length):
			return nil, 0, &keyError{"index-range", fmt.Sprintf("index %d is out of range: %s has %d elements, counted from 0", end-1, k.alias, length)}
		}
		picked, count = append(picked, span{int(start), int(end)}), count+int(end-start)
	}
	if open >= 0 && values > count {
		picked[open].end += values - count
		count = values
	}
	return picked, count, nil
}

// parseWhen takes an assertion's key apart.
func parseWhen(text string) (id string, when When, time float64, ok bool) {
	id, suffix, hasWhen := strings.Cut(text, "@")
	id, suffix = strings.TrimSpace(id), strings.ToUpper(strings.TrimSpace(suffix))
	switch {
	case !hasWhen || suffix == "A" || suffix == "ALWAYS":
		return id, Always, 0, id != ""
	case suffix == "F" || suffix == "FINALLY":
		return id, Finally, 0, id != ""
	}
	number, long := strings.CutPrefix(suffix, "TIME")
	if !long {
		number = strings.TrimPrefix(suffix, "T")
	}
	time, ok = parseFinite(number)
	return id, At, time, ok && id != ""
}
