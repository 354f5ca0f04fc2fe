package diag_test

import (
	"slices"
	"strings"
	"testing"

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
	if len(d.Message) > 1000 || !strings.HasSuffix(d.Message, " is unknown") || strings.ToValidUTF8(d.Message, "") != d.Message {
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
