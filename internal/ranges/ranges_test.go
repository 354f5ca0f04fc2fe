package ranges

import (
	"fmt"
	"strings"
	"testing"

	kit "github.com/simformats/simformats/internal/testkit"
)

func collect(list string) (items []Item, _ error) {
	for item, err := range Parse(list, "...", "..", ":", "-") {
		if err != nil {
			return nil, err
		}
		items = append(items, item)
	}
	return items, nil
}

func TestParse(t *testing.T) {
	got := kit.Must(collect(" 3, :4 ,5 .. 7,8...,,9-4294967295"))(t)
	kit.Equal(t, got, []Item{
		{Start: 3, End: 3},
		{Start: 0, End: 4, IsRange: true},
		{Start: 5, End: 7, IsRange: true},
		{Start: 8, IsRange: true, Open: true},
		{Start: 9, End: 1<<32 - 1, IsRange: true},
	})
}

func TestFaultyLists(t *testing.T) {
	for name, c := range map[string]struct{ list, want string }{
		"a reversed range":  {"5:3", "reversed"},
		"a negative number": {"-1", "negative"},
		"past 32 bits":      {"4294967296", "too large"},
		"a fraction":        {"1.5", "whole number"},
		"a missing comma":   {"1 2", "whole number"},
	} {
		t.Run(name, func(t *testing.T) {
			_, err := collect(c.list)
			kit.ErrorHas(t, err, c.want)
		})
	}
}

func FuzzParse(f *testing.F) {
	f.Add("0,2..4,:9,20-29,7...")
	f.Fuzz(func(t *testing.T, list string) {
		items, _ := collect(list)

		var texts []string
		for _, item := range items {
			switch {
			case item.Open:
				texts = append(texts, fmt.Sprintf("%d:", item.Start))
			case item.End < item.Start:
				t.Fatalf("%v is reversed", item)
			case item.IsRange:
				texts = append(texts, fmt.Sprintf("%d:%d", item.Start, item.End))
			default:
				texts = append(texts, fmt.Sprint(item.Start))
			}
		}

		again := kit.Must(collect(strings.Join(texts, ",")))(t)
		kit.Equal(t, again, items)
	})
}

func TestParsingStopsAtTheFirstError(t *testing.T) {
	var errs []error
	for _, err := range Parse(strings.Repeat("x", 1000)+",y", ":") {
		errs = append(errs, err)
	}
	kit.Equal(t, len(errs), 1)
	if message := errs[0].Error(); len(message) > 200 {
		t.Errorf("the message has %d bytes, want the item cut short", len(message))
	}
}
