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

// In each text, § marks where the error must point.
func TestErrorsSayWhereAndWhy(t *testing.T) {
	for marked, want := range map[string]string{
		"a = 1\r\ndef f(x)§\r\n  return x":  `":" is missing`,
		"é = 3 +§* 4":                       `"*" is out of place`,
		"a = 1\r  §b = 2":                   "is indented",
		"if a:§\nb":                         "an indented block must follow",
		"if a:\n    b\n  §c":                "matches no block",
		"if a:\n\tb\n        §c":            "tabs and spaces",
		"a = §(1,\nb = 2\n":                 "is never closed",
		"a = 1 +§\nb = '":                   "the line ends too early",
		"a = §'b\n":                         "a string is never closed",
		"a = f'{b +§}'":                     `"}" is out of place`,
		"a = §1st":                          `"1st" is not a number`,
		"a = 1 # §\x00":                     "zero byte",
		"a = '\uFFFD§\xe9'":                 "invalid UTF-8",
		"a, §f() = 1":                       "can be a target",
		"def f():\n  pass\n§return 1":       "outside a function",
		"def f():\n  nonlocal §a\n  a = 1":  "nonlocal name a",
		"a = §" + strings.Repeat("1", 4301): "more than 4300 digits",
	} {
		before, after, _ := strings.Cut(marked, "§")
		_, err := Parse(before+after, simformats.Limits{})
		if err == nil || err.Offset != len(before) || !strings.Contains(err.Reason, want) {
			t.Errorf("%.50q: got %v, want %q at the mark", marked, err, want)
		}
	}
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

	var blocks strings.Builder
	for i := range 101 {
		blocks.WriteString(strings.Repeat(" ", i) + "if a:\n")
	}
	_, err := Parse(blocks.String(), simformats.Limits{})
	kit.Contains(t, err.Reason, "levels of indentation")
}

func TestLongRunsAreNotDeep(t *testing.T) {
	const n = 5000
	for _, text := range []string{
		strings.Repeat("a + ", n) + "a",
		strings.Repeat("a or ", n) + "a",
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
	kit.Contains(t, err.Reason, "Limits.ValueSize")
}

// In each text, K marks the global k, and k is another variable of that name.
func TestNamesFindTheirVariables(t *testing.T) {
	for _, marked := range []string{
		"K = 1\ndef f(k, a=K, *, b: K = 1) -> K: return k",
		"def f():\n  print(k)\n  k = 1\n  def g():\n    global K\n    def h(): return K",
		"class A(K):\n  k: float\n  b = [K for _ in k]\n  def f(self): return K",
		"[k for k in K if k], [K := a for a in b], lambda: [k := 1 for a in k]",
		"def f():\n  try: pass\n  except E as k: k\ndef g():\n  import k.a\n  k\ndef h():\n  import a.b\n  K",
	} {
		text := strings.ReplaceAll(marked, "K", "k")
		file, err := Parse(text, simformats.Limits{})
		kit.Equal(t, err, nil)

		got := []byte(text)
		for _, s := range file.Stmts {
			Walk(s, func(n Node) bool {
				name, isName := n.(*Ident)
				if isName && name.Name == "k" && name.Binding.IsGlobal() {
					got[name.Start] = 'K'
				}
				return true
			})
		}
		kit.Equal(t, string(got), marked)
	}
}

func TestWhatIsKnownOfAVariable(t *testing.T) {
	const code = "c: int\ndef f(a, b):\n  yield lambda: a + len(b2)\n  print(b)"
	file, err := Parse(code, simformats.Limits{})
	kit.Equal(t, err, nil)

	f := file.Stmts[1].(*DefStmt).Scope
	kit.True(t, f.IsGenerator && f.Parent == file.Globals, "a generator in the module")
	kit.True(t, f.Lookup("a").IsCaptured && !f.Lookup("b").IsCaptured, "only a to be captured")
	for name, want := range map[string]bool{"f": true, "c": false, "len": false} {
		kit.Equal(t, file.Globals.Lookup(name).IsBound, want)
	}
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
