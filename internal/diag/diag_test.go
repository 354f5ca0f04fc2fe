package diag_test

import (
	"errors"
	"io"
	"slices"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/simformats/simformats"
	"github.com/simformats/simformats/internal/diag"
	kit "github.com/simformats/simformats/internal/testkit"
)

func at(line, column int) simformats.Position {
	return simformats.Position{File: "f", Line: line, Column: column}
}

func TestAListIsSortedByPosition(t *testing.T) {
	list := diag.NewList(10)
	kit.Equal(t, list.IsEmpty(), true)

	list.Warnf(at(2, 1), "third", "")
	list.Warnf(at(1, 9), "second", "")
	kit.NoError(t, list.Err())
	kit.Equal(t, list.IsEmpty(), false)

	list.Errorf(at(1, 2), "first", "%d is too many", 3)
	kit.Equal(t, kit.Codes(list.Sorted()), []string{"error first", "warning second", "warning third"})
	kit.ErrorHas(t, list.Err(), "f:1:2: error: 3 is too many")
}

func TestAFullListKeepsErrorsAndCountsTheRest(t *testing.T) {
	list := diag.NewList(2)
	for line := 1; line <= 5; line++ {
		list.Warnf(at(line, 1), "early", "")
	}
	list.Errorf(at(9, 1), "late", "")

	sorted := list.Sorted()
	kit.Contains(t, strings.Join(kit.Codes(sorted), ","), "error late")
	kit.Contains(t, sorted[len(sorted)-1].Message, "more")
	kit.Equal(t, list.Errors(), 1)
}

func TestLongTextFromAFileIsShortened(t *testing.T) {
	d := diag.New(simformats.Error, at(1, 1), "code", "%s is unknown", strings.Repeat("é", 10_000))
	if len(d.Message) > 1000 || !strings.HasSuffix(d.Message, " is unknown") || !utf8.ValidString(d.Message) {
		t.Errorf("got %q, want a short message of whole characters", d.Message)
	}
}

func TestSuggest(t *testing.T) {
	names := slices.Values([]string{"gravity", "height", "weight2"})
	for name, want := range map[string]string{
		"Gravity":  `; did you mean "gravity"?`,
		"gravty":   `; did you mean "gravity"?`,
		"heights":  `; did you mean "height"?`,
		"velocity": "",
	} {
		t.Run(name, func(t *testing.T) { kit.Equal(t, diag.NewList(1).Suggest(name, names), want) })
	}
}

func TestWhatIsPastTheLimitIsCountedThroughAMerge(t *testing.T) {
	for name, c := range map[string]struct {
		errors, warnings int
		want             string
	}{
		"too many warnings": {errors: 1, warnings: 4, want: "warning limit at f:1:1: 3 more problems"},
		"too many errors":   {errors: 3, warnings: 1, want: "error limit at f:2:2: 2 more problems"},
	} {
		t.Run(name, func(t *testing.T) {
			part := diag.NewList(2)
			for i := range c.errors {
				part.Errorf(at(1+i, 1+i), "a", "an error")
			}
			for range c.warnings {
				part.Warnf(at(1, 1), "b", "a warning")
			}

			whole := diag.NewList(2)
			whole.Merge(part)
			kit.Contains(t, kit.Report(whole.Sorted()), c.want)
		})
	}
}

func TestAPlainErrorGetsAPosition(t *testing.T) {
	list := diag.NewList(10)
	list.AddError(at(3, 4), "unreadable", io.ErrClosedPipe)
	kit.Equal(t, kit.Report(list.Sorted()), "error unreadable at f:3:4: io: read/write on closed pipe\n")
}

func TestOnlyNearNamesAreSuggested(t *testing.T) {
	for name, c := range map[string]struct {
		name       string
		candidates []string
		want       string
	}{
		"the first of equals":  {name: "ab", candidates: []string{"ad", "ac", "ae"}, want: "ac"},
		"two slips in five":    {name: "speed", candidates: []string{"spxxd"}, want: "spxxd"},
		"two slips in four":    {name: "gain", candidates: []string{"gxxn"}},
		"two swaps in four":    {name: "gain", candidates: []string{"agni"}},
		"two letters too many": {name: "xxab", candidates: []string{"ab"}},
		"two letters too few":  {name: "ab", candidates: []string{"xxab"}},
		"the name itself":      {name: "ab", candidates: []string{"ab"}},
		"a name that is very long": {
			name:       strings.Repeat("a", 1000),
			candidates: []string{strings.Repeat("a", 999)},
		},
	} {
		t.Run(name, func(t *testing.T) {
			hint := diag.NewList(1).Suggest(c.name, slices.Values(c.candidates))
			kit.Equal(t, strings.Trim(strings.TrimPrefix(hint, "; did you mean "), `"?`), c.want)
		})
	}
}

func TestErrorsAsFindsAnErrorBeforeAWarning(t *testing.T) {
	warning := diag.New(simformats.Warning, at(1, 1), "w", "a warning")
	failure := diag.New(simformats.Error, at(2, 1), "e", "an error")

	first, _ := errors.AsType[simformats.Diagnostic](simformats.Diagnostics{warning, failure})
	kit.Equal(t, first, failure)
	first, _ = errors.AsType[simformats.Diagnostic](simformats.Diagnostics{warning})
	kit.Equal(t, first, warning)
}

func TestSuggestionsEndOnceTheyHaveCostTooMuch(t *testing.T) {
	long := strings.Repeat("a", 60)
	for name, others := range map[string][]string{
		"many names that are too short": slices.Repeat([]string{"x"}, 2_000_000),
		"fewer that must be compared":   slices.Repeat([]string{strings.Repeat("b", 60)}, 9000),
	} {
		t.Run(name, func(t *testing.T) {
			list := diag.NewList(1)
			near := slices.Values([]string{"gain"})
			kit.Equal(t, list.Suggest("gian", near), `; did you mean "gain"?`)

			list.Suggest(long, slices.Values(others))
			kit.Equal(t, list.Suggest("gian", near), "")
		})
	}
}
