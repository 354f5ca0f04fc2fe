package python

import (
	"fmt"
	"strings"
	"testing"

	"github.com/simformats/simformats"
	kit "github.com/simformats/simformats/internal/testkit"
)

func Example() {
	const code = "k = 2\ndef gain(u, k=k):\n    return k * u\n"
	file, err := Parse(code, simformats.Limits{})
	if err != nil {
		fmt.Println(err)
		return
	}

	for _, s := range file.Stmts {
		Walk(s, func(n Node) bool {
			if name, isName := n.(*Ident); isName && name.Binding == file.Globals.Lookup("k") {
				fmt.Println(Position(code, name.Start))
			}
			return true
		})
	}
	// Output:
	// 1 1
	// 2 15
}

func TestPositionCountsCharactersAndAllLineEnds(t *testing.T) {
	const text = "a\r\nb\rc\néé!"
	line, column := Position(text, strings.Index(text, "!"))
	kit.Equal(t, []int{line, column}, []int{4, 3})
}

// These are refused by the Python that judges in CI, and were checked with Python 3.12.
func TestFormattedStringsOfPython312(t *testing.T) {
	for text, want := range map[string]string{
		`f'{a['b']}'`:          "a",
		`f"{"\n".join(a)}{b}"`: "a b",
		"f'{a # b }\n + c}'":   "a c",
		`f'{f'{f'{a}'}'}'`:     "a",
		`f'{a:{b:{c}}}'`:       "a b c",
	} {
		x, err := ParseExpr(text, simformats.Limits{})
		kit.Equal(t, err, nil)

		var names []string
		for _, b := range x.Globals.Bindings {
			names = append(names, b.Name)
		}
		kit.Equal(t, strings.Join(names, " "), want)
	}
}

func TestNestingIsLimited(t *testing.T) {
	const n = 5000
	nested := func(open, inner, end string) string {
		return strings.Repeat(open, n) + inner + strings.Repeat(end, n)
	}
	for _, text := range []string{
		nested("(", "1", ")"), nested("-", "1", ""), nested("not ", "1", ""), nested("", "a", ".b"),
		nested("", "a", "()"), nested("2**", "1", ""), nested("lambda: ", "1", ""),
		nested("lambda a=", "1", ": 1"), nested("1 if 1 else ", "1", ""), nested("f'{", "1", "}'"),
		"match a:\n case " + nested("", "a", ".b") + ": pass",
	} {
		_, err := Parse(text, simformats.Limits{})
		if err == nil || !err.Limit || !strings.Contains(err.Reason, "Limits.ExpressionDepth") {
			t.Errorf("%.20q: got %v, want the limit", text, err)
		}
	}

}

func TestEachKindOfNestingCounts(t *testing.T) {
	limits := simformats.Limits{ExpressionDepth: 3}
	for deepest, tooDeep := range map[string]string{
		"[[a]]":            "[[[§a]]]",
		"[*[*a]]":          "[*[*[§a]]]",
		"--a":              "--§-a",
		"not not a":        "not not not §a",
		"a.b.c":            "a.b.c.d§",
		"[a for a in [b]]": "[a for a in [[§b]]]",
		"f'{f'{a}'}'":      "f'{f'{f'{f'§{a}'}'}'}'",

		"match a:\n case [[b]]: 0":     "match a:\n case [[[§b]]]: 0",
		"with (a, [[b]] as c): 0\n--d": "with (a) as b: [[[§c]]]",
	} {
		_, err := Parse(deepest, limits)
		kit.Equal(t, err, nil)

		want := refusalAt(tooDeep, "deeper than the limit of 3")
		_, err = Parse(want.text, limits)
		if err == nil || !err.Limit || err.Offset != want.offset {
			t.Fatalf("%q: got %v, want the limit at the mark", tooDeep, err)
		}
		kit.Contains(t, err.Reason, want.reason)
	}
}

func TestTheLimitsThatCPythonHas(t *testing.T) {
	blocks := func(levels int) string {
		var text strings.Builder
		for i := range levels {
			text.WriteString(strings.Repeat(" ", i) + "if a:\n")
		}
		return text.String() + strings.Repeat(" ", levels) + "b"
	}
	mustParse(t, strings.Repeat("9", 4300))
	mustParse(t, blocks(99))

	_, err := Parse(blocks(100), simformats.Limits{})
	kit.Contains(t, err.Error(), "101:101: there are more than 99 levels of indentation")
}

func TestLongRunsAreNotDeep(t *testing.T) {
	const n = 5000
	for _, text := range []string{
		strings.Repeat("a + ", n) + "a",
		strings.Repeat("a or ", n) + "a",
		strings.Repeat("not a or ", n) + "a",
		strings.Repeat("-a.b ** c + ", n) + "a",
		strings.Repeat("f(a)[0], ", n),
		"if a: b\n" + strings.Repeat("elif a: b\n", n),
	} {
		_, err := Parse(text, simformats.Limits{ExpressionDepth: 4})
		kit.Equal(t, err, nil)
	}
}

func TestALineHasALimitedNumberOfTokens(t *testing.T) {
	limits := simformats.Limits{ValueSize: 10_000}
	line := strings.Repeat("a,", 5000)
	_, err := Parse(line+"\n"+line, limits)
	kit.Equal(t, err, nil)

	_, err = Parse(line+"a", limits)
	kit.Contains(t, err.Error(), "1:10001:", "limit of 10000 (Limits.ValueSize)")
	kit.True(t, err.Limit, "a limit")

	// A small limit on values does not keep ordinary code out, and a large one lets more in.
	_, err = Parse(line, simformats.Limits{ValueSize: 1})
	kit.Equal(t, err, nil)
	_, err = Parse(line+"a", simformats.Limits{ValueSize: 10_001})
	kit.Equal(t, err, nil)
}

func FuzzParse(f *testing.F) {
	for _, text := range snippets(f) {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		if x, err := ParseExpr(text, kit.SmallLimits); err == nil {
			checkTree(t, x.Root, Span{End: len(text)})

			// What is an expression is a statement too, in parentheses.
			if _, err := Parse("("+text+"\n)", kit.SmallLimits); err != nil && !err.Limit {
				t.Fatal(err)
			}
		}

		file, err := Parse(text, kit.SmallLimits)
		if err != nil {
			kit.True(t, err.Line >= 1 && err.Column >= 1 &&
				err.Reason != "", "a position and a reason")
			return
		}
		for _, s := range file.Stmts {
			checkTree(t, s, Span{End: len(text)})
		}
	})
}

// checkTree wants each node within its parent, and each name resolved.
func checkTree(t *testing.T, n Node, within Span) {
	span := n.Extent()
	if span.Start < within.Start || span.End < span.Start || span.End > within.End {
		t.Fatalf("%T at %v is not within %v", n, span, within)
	}

	switch n := n.(type) {
	case *Ident:
		kit.True(t, n.Binding != nil, "a variable for "+n.Name)
	case *DefStmt, *ClassStmt:
		span.Start = within.Start // the decorators come first
	}
	Children(n, func(child Node) { checkTree(t, child, span) })
}
