package cases

import (
	"errors"
	"fmt"
	"strings"

	"github.com/simformats/simformats/internal/ranges"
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
	name, when, hasTime := strings.Cut(text, "@")
	name, list, hasRange := strings.Cut(name, "[")

	k := key{alias: strings.TrimSpace(name)}
	if k.alias == "" {
		return k, errors.New("it names no variable")
	}
	if hasRange {
		if err := k.parseRange(list); err != nil {
			return k, err
		}
	}
	if hasTime {
		err := k.parseTime(when)
		return k, err
	}
	return k, nil
}

func (k *key) parseRange(text string) error {
	list, closed := strings.CutSuffix(strings.TrimSpace(text), "]")
	if !closed {
		return errors.New("its range must end in ]")
	}

	for item, err := range ranges.Parse(list, "...", "..", "…") {
		if err != nil {
			return err
		}
		k.items = append(k.items, item)
	}
	if k.items == nil {
		return errors.New("its range is empty")
	}
	return nil
}

func (k *key) parseTime(text string) error {
	number, periodic := strings.CutPrefix(strings.ToLower(strings.TrimSpace(text)), "step")
	k.periodic = periodic
	k.timed = !periodic
	if periodic && number == "" {
		return nil
	}

	time, ok := parseFinite(number)
	if !ok || periodic && time <= 0 {
		return errors.New(`after @ comes a time, "step", or "step" and an interval above 0`)
	}
	k.time = time
	return nil
}

const unknownLength = -1

// A span is a half-open range of indices.
type span struct{ start, end int }

// A selection is the elements that a key picks.
type selection struct {
	spans []span
	count int
}

// indices yields each element's place in the selection, and its index.
func (s selection) indices(yield func(place, index int) bool) {
	place := 0
	for _, one := range s.spans {
		for index := one.start; index < one.end; index++ {
			if !yield(place, index) {
				return
			}
			place++
		}
	}
}

// A keyError has the code of its diagnostic.
type keyError struct{ code, message string }

func keyErrorf(code, format string, args ...any) *keyError {
	return &keyError{code: code, message: fmt.Sprintf(format, args...)}
}

// counted returns "1 value" or "2 values".
func counted(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}

// selection returns the elements that the key picks from a variable of the given
// length. If the length is unknown, an open end takes what the other items leave
// of the given number of values.
func (k key) selection(length, values, limit int) (selection, *keyError) {
	items := k.items
	if items == nil {
		items = []ranges.Item{{IsRange: true, Open: true}}
	}

	var picked selection
	open := -1
	for i, item := range items {
		start, end := int64(item.Start), int64(item.End)
		switch {
		case !item.IsRange:
			end++
		case item.Open && length == unknownLength:
			open = i
			end = start + 1
		case item.Open:
			end = max(int64(length), start+1)
		}

		tooMany := end-start+int64(picked.count) > int64(limit)
		switch {
		case start == end:
			return selection{}, keyErrorf("bad-key",
				"the slice %d..%d is empty, as its end is not included", start, end)
		case tooMany || length == unknownLength && end > int64(limit):
			return selection{}, keyErrorf("limit",
				"the range goes past the limit of %s (Limits.RangeElements)",
				counted(limit, "element"))
		case length != unknownLength && end > int64(length):
			return selection{}, keyErrorf("index-range",
				"index %d is out of range: %s has %s, counted from 0",
				end-1, k.alias, counted(length, "element"))
		}
		picked.spans = append(picked.spans, span{start: int(start), end: int(end)})
		picked.count += int(end - start)
	}

	// The open item has been given one element so far, and takes the values that are left.
	if open >= 0 && values > picked.count {
		picked.spans[open].end += values - picked.count
		picked.count = values
	}
	return picked, nil
}

// parseAssertionKey returns a claim with the ID, When and Time in a key.
func parseAssertionKey(text string) (claim Claim, ok bool) {
	id, suffix, hasWhen := strings.Cut(text, "@")
	suffix = strings.ToUpper(strings.TrimSpace(suffix))
	claim.ID = strings.TrimSpace(id)
	ok = true

	switch {
	case !hasWhen || suffix == "A" || suffix == "ALWAYS":
		claim.When = Always
	case suffix == "F" || suffix == "FINALLY":
		claim.When = Finally
	default:
		number, isLong := strings.CutPrefix(suffix, "TIME")
		if !isLong {
			number = strings.TrimPrefix(suffix, "T")
		}
		claim.When = At
		claim.Time, ok = parseFinite(number)
	}
	return claim, ok && claim.ID != ""
}
