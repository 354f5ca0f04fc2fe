package python

import (
	"fmt"
	"strings"
	"testing"

	"github.com/simformats/simformats"
	kit "github.com/simformats/simformats/internal/testkit"
)

func mustParse(t *testing.T, text string) *File {
	t.Helper()
	file, err := Parse(text, simformats.Limits{})
	if err != nil {
		t.Fatalf("%q: %v", text, err)
	}
	return file
}

// nodesOf returns the nodes of one type, in the order of the text.
func nodesOf[N Node](file *File) []N {
	var found []N
	for _, s := range file.Stmts {
		Walk(s, func(n Node) bool {
			if n, isWanted := n.(N); isWanted {
				found = append(found, n)
			}
			return true
		})
	}
	return found
}

// In each text, K marks the global k, and k is another variable of that name.
func TestNamesFindTheirVariables(t *testing.T) {
	for _, marked := range []string{
		"K = 1\ndef f(k, a=K, *, b: K = 1) -> K: return k",
		"def f():\n  print(k)\n  k = 1\n  def g():\n    global K\n    def h(): return K",
		"class A(K):\n  k: float\n  b = [K for _ in k]\n  def f(self): return K",
		"[k for k in K if k], [K := a for a in b], lambda: [k := 1 for a in k]",
		"def f():\n  try: pass\n  except E as k: k",
		"def g():\n  import k.a\n  k\ndef h():\n  import a.b\n  K",
		"def f(k):\n  class A:\n    global K\n    def g(): k",
		"def f(k):\n  def g():\n    nonlocal k\n    k = 1",
		"def f(): (K): K\ndef g(): (k): int = 1\ndef h(): del k",
		"@K\ndef f(k): pass\n@K\nclass A(a=K): k = 1\nK",
		"{k: k for a in K for k in k}, K, lambda k=K: k, K",
	} {
		text := strings.ReplaceAll(marked, "K", "k")
		got := []byte(text)
		for _, name := range nodesOf[*Ident](mustParse(t, text)) {
			if name.Name == "k" && name.Binding.IsGlobal() {
				got[name.Start] = 'K'
			}
		}
		kit.Equal(t, string(got), marked)
	}
}

// Each text is asked about the variable of its last name.
func TestWhatIsKnownOfAVariable(t *testing.T) {
	type known struct {
		Name                string
		Kind                ScopeKind
		IsBound, IsCaptured bool
	}
	for text, want := range map[string]known{
		"len":                        {Name: "len"},
		"a: int; a":                  {Name: "a"},
		"global a":                   {Name: "a"},
		"a = 1; lambda: a":           {Name: "a", IsBound: true},
		"del a":                      {Name: "a", IsBound: true},
		"import a.b":                 {Name: "a", IsBound: true},
		"def f(): global a; a = 1":   {Name: "a", IsBound: true},
		"class A: __b":               {Name: "_A__b"},
		"def f(): a: int; a":         {Name: "a", Kind: FunctionScope},
		"lambda a: a":                {Name: "a", Kind: FunctionScope, IsBound: true},
		"lambda a: [b for b in a]":   {Name: "a", Kind: FunctionScope, IsBound: true},
		"class A: b = 1":             {Name: "b", Kind: ClassScope, IsBound: true},
		"class A: __class__":         {Name: "__class__"},
		"class A: lambda: __class__": {Name: "__class__", Kind: ClassScope},
		"[0 for a in b if a]":        {Name: "a", Kind: ComprehensionScope, IsBound: true},

		"def f(a): lambda: a; a": {Name: "a", Kind: FunctionScope, IsBound: true, IsCaptured: true},
	} {
		t.Run(text, func(t *testing.T) {
			names := nodesOf[*Ident](mustParse(t, text))
			b := names[len(names)-1].Binding
			kit.Equal(t, known{b.Name, b.Scope.Kind, b.IsBound, b.IsCaptured}, want)
		})
	}
}

func TestOnlyItsOwnYieldMakesAGenerator(t *testing.T) {
	for text, want := range map[string]bool{
		"def f(): yield":               true,
		"def f(): lambda a=(yield): 0": true,
		"def f(): lambda: (yield)":     false,
		"def f(): (a for a in b)":      false,
	} {
		kit.Equal(t, mustParse(t, text).Stmts[0].(*DefStmt).Scope.IsGenerator, want)
	}
}

func TestAScopeHasEachVariableOnceAndItsParametersFirst(t *testing.T) {
	for count := 1; count < 20; count++ {
		var params []string
		for i := range count {
			params = append(params, fmt.Sprint("p", i))
		}
		text := fmt.Sprintf("def f(%s): a = %[1]s = a", strings.Join(params, ", "))
		scope := mustParse(t, text).Stmts[0].(*DefStmt).Scope

		var names []string
		for _, b := range scope.Bindings {
			names = append(names, b.Name)
			kit.True(t, scope.Lookup(b.Name) == b, "to find "+b.Name)
		}
		kit.Equal(t, names, append(params, "a"))
		kit.True(t, scope.Lookup("f") == nil, "only the scope's own variables")
	}
}

func TestBoundNames(t *testing.T) {
	assignment := mustParse(t, "a, (b, *c), d[e], [f, g.h] = i").Stmts[0].(*AssignStmt)
	var names []string
	for _, name := range BoundNames(assignment.Targets[0]) {
		names = append(names, name.Name)
	}
	kit.Equal(t, names, []string{"a", "b", "c", "f"})
}
