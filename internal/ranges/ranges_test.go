package ranges

import (
	"fmt"
	"slices"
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
	got, err := collect(" 3, :4 ,5 .. 7,8...,,9-4294967295")
	want := []Item{{3, 3, false, false}, {0, 4, true, false}, {5, 7, true, false}, {8, 0, true, true}, {9, 1<<32 - 1, true, false}}
	if err != nil || !slices.Equal(got, want) {
		t.Errorf("got %v, %v; want %v", got, err, want)
	}
	for list, want := range map[string]string{"5:3": "reversed", "-1": "negative", "4294967296": "too large", "1.5": "whole number", "1 2": "whole number"} {
		if _, err := collect(list); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %s", list, err, want)
		}
	}
}

func FuzzParse(f *testing.F) {
	f.Add("0,2..4,:9,20-29,7...")
	f.Fuzz(func(t *testing.T, list string) {
		items, _ := collect(list)
		var texts []string
		for _, item := range items {
			text := fmt.Sprint(item.Start)
			if item.Open {
				text += ":"
			} else if item.IsRange {
				text += fmt.Sprint(":", item.End)
			}
			if texts = append(texts, text); !item.Open && item.End < item.Start {
				t.Fatalf("%v is reversed", item)
			}
		}
		if again, err := collect(strings.Join(texts, ",")); err != nil || !slices.Equal(again, items) {
			t.Fatalf("%v became %v, %v", items, again, err)
		}
	})
}

func TestParsingStopsAtTheFirstError(t *testing.T) {
	var errs []error
	for _, err := range Parse(strings.Repeat("x", 1000)+",y", ":") {
		errs = append(errs, err)
	}
	kit.Equal(t, len(errs), 1)
	kit.Equal(t, len(errs[0].Error()) < 200, true)
}
