// Package ranges parses range lists, such as "0,2..4" and ":9,20-29", and
// does set algebra on them without listing their elements.
package ranges

import (
	"errors"
	"fmt"
	"iter"
	"strconv"
	"strings"

	"github.com/simformats/simformats/internal/textio"
)

// An Item is one entry of a list as it was written. What its End includes is
// for the format to say.
type Item struct {
	Start, End uint32 // equal for a single number
	IsRange    bool
	Open       bool // the end was left out
}

// Parse yields the comma-separated items of a list, and stops at an error. The
// ends of a range stand around the first of marks that the item has. A start
// that is left out is 0, and empty items are skipped.
func Parse(list string, marks ...string) iter.Seq2[Item, error] {
	return func(yield func(Item, error) bool) {
		for text := range strings.SplitSeq(list, ",") {
			text = strings.TrimSpace(text)
			if text == "" {
				continue
			}

			item, err := parseItem(text, marks)
			if !yield(item, err) || err != nil {
				return
			}
		}
	}
}

func parseItem(text string, marks []string) (Item, error) {
	for _, mark := range marks {
		start, end, found := strings.Cut(text, mark)
		isNegativeNumber := mark == "-" && start == ""
		if found && !isNegativeNumber {
			return parseRange(text, start, end)
		}
	}

	n, err := number(text)
	return Item{Start: n, End: n}, err
}

func parseRange(text, start, end string) (Item, error) {
	item := Item{IsRange: true, Open: strings.TrimSpace(end) == ""}

	var err error
	if start != "" {
		item.Start, err = number(start)
	}
	if err != nil || item.Open {
		return item, err
	}

	item.End, err = number(end)
	if err != nil {
		return item, err
	}
	if item.End < item.Start {
		return item, fmt.Errorf("the range %q is reversed; put the lower end first",
			textio.Short(text, 60))
	}
	return item, nil
}

func number(text string) (uint32, error) {
	text = strings.TrimSpace(text)
	n, err := strconv.ParseUint(text, 10, 32)
	if err == nil {
		return uint32(n), nil
	}
	text = textio.Short(text, 60)
	switch {
	case errors.Is(err, strconv.ErrRange):
		return 0, fmt.Errorf("%s is too large for 32 bits", text)
	case strings.HasPrefix(text, "-"):
		return 0, fmt.Errorf("%s is negative; count from 0", text)
	}
	return 0, fmt.Errorf("%q is not a whole number or a range", text)
}
