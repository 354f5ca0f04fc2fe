package python

import (
	"strings"
	"testing"

	"github.com/simformats/simformats"
	kit "github.com/simformats/simformats/internal/testkit"
)

// A refusal is a text that is not Python, with the place and a part of the reason.
type refusal struct {
	text   string
	offset int
	reason string
}

// refusalAt takes a text in which § marks where the error must point.
func refusalAt(marked, reason string) refusal {
	before, after, _ := strings.Cut(marked, "§")
	return refusal{text: before + after, offset: len(before), reason: reason}
}

// refusals reads testdata/refusals.txt.
func refusals(t testing.TB) []refusal {
	var all []refusal
	reason := ""
	for line := range strings.SplitSeq(kit.Text(t, "testdata/refusals.txt"), "\n") {
		if heading, isHeading := strings.CutPrefix(line, "→ "); isHeading {
			reason = heading
		} else if line != "" && !strings.HasPrefix(line, "# ") {
			all = append(all, refusalAt(visible.Replace(line), reason))
		}
	}
	return all
}

func (r refusal) check(t *testing.T, err *Error) {
	t.Helper()
	if err == nil || err.Limit || err.Offset != r.offset ||
		!strings.Contains(err.Reason, r.reason) {
		line, column := Position(r.text, r.offset)
		t.Errorf("%.80q: got %v, want %q at %d:%d", r.text, err, r.reason, line, column)
	}
}

func TestErrorsSayWhereAndWhy(t *testing.T) {
	all := append(refusals(t),
		refusalAt("a = 1 # §\x00", "zero byte"),
		refusalAt("§\x00", "zero byte"),
		refusalAt("a = '\uFFFD§\xe9'", "invalid UTF-8"),
		refusalAt("a = §"+strings.Repeat("1", MaxDigits+1), "more than 4300 digits"),

		// CPython takes this for a variable named if, which no other text could name.
		refusalAt("a = §ｉｆ", "is not a name"),
	)
	for _, r := range all {
		_, err := Parse(r.text, simformats.Limits{})
		r.check(t, err)
	}
}

func TestErrorsOfAnExpression(t *testing.T) {
	for marked, reason := range map[string]string{
		"§":                    "it ends too early",
		"a +§ \n":              "it ends too early",
		"a\n§b":                `"b" is out of place`,
		"a §= 1":               `"=" is out of place`,
		"§*a, b":               `"*" is out of place`,
		"(§yield)":             "yield is outside a function",
		"lambda a, §a: 0":      "the parameter a is repeated",
		"[§a := 1 for a in b]": "which the comprehension binds",
	} {
		r := refusalAt(marked, reason)
		_, err := ParseExpr(r.text, simformats.Limits{})
		r.check(t, err)
	}
}

func TestAnErrorHasItsLineAndColumn(t *testing.T) {
	const text, want = "(a,\n é b)", `2:4: "b" is out of place`
	_, err := Parse(text, simformats.Limits{})
	kit.Equal(t, err.Error(), want)

	_, err = ParseExpr(text, simformats.Limits{})
	kit.Equal(t, err.Error(), want)
}

// To swallow the panic would return half a tree without an error.
func TestAFaultOfTheParserIsNoVerdict(t *testing.T) {
	defer func() { kit.Equal(t, recover(), any("fault")) }()
	t.Errorf("got the verdict %v", try(func() { panic("fault") }))
}
