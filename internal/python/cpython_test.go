package python

import (
	"encoding/json"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/simformats/simformats"
	kit "github.com/simformats/simformats/internal/testkit"
)

// A verdict is what a parser makes of a text.
type verdict struct {
	Parses, Compiles bool
	Tree             string
	Scopes           []string
	Error            string

	needs312 bool // it has a formatted string that Python 3.11 may refuse
}

func ourVerdict(text string) verdict {
	var v verdict
	err := try(func() {
		stmts := newParser(text, simformats.Limits{}).file()
		v.Parses = true
		v.Tree = dumpAll(dumper{text: text}, stmts)
		v.needs312 = hasNewFormattedString(text, stmts)

		resolveFile(stmts)
		v.Compiles = true
		v.Scopes = localNames(stmts)
	})
	if err != nil {
		v.Error = err.locatedIn(text).Error()
	}
	return v
}

// localNames lists the variables of each scope below the module's.
func localNames(stmts []Stmt) []string {
	var all []string
	add := func(s *Scope) {
		var names []string
		for _, b := range s.Bindings {
			if b.Name != "__class__" {
				names = append(names, b.Name)
			}
		}
		slices.Sort(names)
		all = append(all, strings.Join(names, ","))
	}

	for _, s := range stmts {
		Walk(s, func(n Node) bool {
			switch n := n.(type) {
			case *DefStmt:
				add(n.Scope)
			case *LambdaExpr:
				add(n.Scope)
			case *ClassStmt:
				add(n.Scope)
			case *Comprehension:
				add(n.Scope)
			}
			return true
		})
	}
	slices.Sort(all)
	return all
}

// newInField matches what a field may hold only since Python 3.12, and a little more.
var newInField = regexp.MustCompile(`["'\\#\r\n]|![sra]\s|:.*\{.*:.*\{`)

func hasNewFormattedString(text string, stmts []Stmt) (found bool) {
	for _, s := range stmts {
		Walk(s, func(n Node) bool {
			if f, isField := n.(*Field); isField && newInField.MatchString(text[f.Start:f.End]) {
				found = true
			}
			return true
		})
	}
	return found
}

// compare fails for each text on which CPython and the parser differ. It returns how many compile.
func compare(t *testing.T, texts []string, nameOf func(i int) string) (compiled int) {
	t.Helper()
	version := strings.TrimSpace(kit.Python(t, "ast", "import sys; print(sys.version_info[:2])",
		""))
	if version != "(3, 11)" {
		t.Skipf("Python %s has another grammar", version)
	}

	input := string(kit.Must(json.Marshal(texts))(t))
	answers := json.NewDecoder(strings.NewReader(kit.Python(t,
		"ast", kit.Text(t, "testdata/judge.py"), input)))
	for i, text := range texts {
		var want verdict
		kit.NoError(t, answers.Decode(&want))

		switch got := ourVerdict(text); {
		case got.needs312 && !want.Parses:
		case strings.HasSuffix(text, "\\\r\n"):
			// CPython adds a line to a string that ends in CR LF, which the backslash then joins.
		case got.Parses != want.Parses || got.Compiles != want.Compiles:
			t.Errorf("%q\ngot the error %q, want %q", nameOf(i), got.Error, want.Error)
		case got.Tree != want.Tree:
			t.Errorf("%q\n%s", nameOf(i), firstDifference(got.Tree, want.Tree))
		case want.Scopes != nil && !slices.Equal(got.Scopes, want.Scopes):
			t.Errorf("%q\n%s", nameOf(i),
				firstDifference(strings.Join(got.Scopes, " "), strings.Join(want.Scopes, " ")))
		case got.Compiles:
			compiled++
		}
	}
	return compiled
}

func firstDifference(got, want string) string {
	i := 0
	for i < min(len(got), len(want)) && got[i] == want[i] {
		i++
	}
	around := func(s string) string { return s[max(i-60, 0):min(i+60, len(s))] }
	return "got  …" + around(got) + "\nwant …" + around(want)
}

// visible turns the signs that the lists in testdata have for control characters into those.
var visible = strings.NewReplacer("⏎", "\n", "␉", "\t", "␍", "\r", "␌", "\f")

// snippets returns the texts of testdata/snippets.txt and of testdata/refusals.txt.
func snippets(t testing.TB) []string {
	var all []string
	for line := range strings.Lines(kit.Text(t, "testdata/snippets.txt")) {
		all = append(all, visible.Replace(strings.TrimSuffix(line, "\n")))
	}
	for _, r := range refusals(t) {
		all = append(all, r.text)
	}
	return all
}

func TestSnippetsHaveCPythonsTrees(t *testing.T) {
	texts := snippets(t)
	compare(t, texts, func(i int) string { return texts[i] })
}
