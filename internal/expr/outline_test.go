package expr_test

import (
	"strings"
	"testing"

	"github.com/simformats/simformats/internal/expr"
	kit "github.com/simformats/simformats/internal/testkit"
)

func outline(t *testing.T, code string) *expr.Outline {
	t.Helper()
	o, err := expr.NewOutline(code, limits)
	if err != nil {
		t.Fatal(err)
	}
	return o
}

// In each case, K marks the global k, and k is another of that name.
func TestReferences(t *testing.T) {
	for name, marked := range map[string]string{
		"uses and bindings":    "K = 1; K += K\nfor K in K: del K",
		"attributes, keywords": "f(a.k, k=K, x=K == 1)[K]",
		"parameters":           "def f(k, x=K):\n  return k\ndef g(*k): k\ndef h(x: K, **k): k\nK",
		"locals":               "def f():\n  k = 1\n  def g(): return k\ndef h():\n  import k\n  k\ndef i(): return K",
		"global":               "def f():\n  k = 1\n  def g():\n    global K\n    K = 2",
		"a class":              "class A:\n  k: float\n  def f(self): return K",
		"lambdas":              "f(lambda k, y=K: (k, y), K, lambda *k: lambda z: k + z, {lambda x, k: k: K}, [lambda k: k for _ in K])",
		"comprehensions":       "[k for k in K if k], {x: k for x in K for (y, k) in k}, K, [K for x in K], [x for k in (K, 1) if k in k]",
		"formatted strings":    "f'k {K} {{k}} {x:{K}} {K!r} {K=} {x != K}' 'k {k}'",
		"async":                "async def f(k):\n  k\nasync def g(): K",
		"with":                 "def f():\n  with a as (b, k), c: k\ndef g():\n  with a as b, K: K\ndef h():\n  with K as b: K",
		"match":                "def f():\n  match a:\n    case [k]: k\ndef g():\n  match K:\n    case 1: K\ndef h():\n  case: int = K",
		"defaults":             "def f(a=g(1, K), b=[K]): K\nprint(K, K)",
		"targets":              "def f():\n  a[0][K] = a()[K] = a[K] = 1\ndef g():\n  x = lambda: 1; [k] = 2",
		"long fields":          "f'{ K\t} {a[1:K]} {a!r:k} {a:k}'",
		"blanks in a field":    "f'{\tK}' f'''{\nK}'''",
		"other line ends":      "x = '''\r\n'''\r\nK = 1\r\n# é\ry = K\r\n",
	} {
		t.Run(name, func(t *testing.T) {
			code := strings.ReplaceAll(marked, "K", "k")
			got := []byte(code)
			for _, ref := range outline(t, code).References {
				if ref.Name == "k" {
					copy(got[ref.Start:ref.End], strings.Repeat("K", ref.End-ref.Start))
				}
			}
			kit.Equal(t, string(got), marked)
		})
	}
}

func TestAssignments(t *testing.T) {
	const code = "a = 1 + 2  # three\nb, µ = 'x', (4,\r\n5)\nc = d = 6\ne, f = pair\ng, h = *i, 7\nj: int = 8\nj += 1\nif a: k = 9"

	var got []string
	for _, a := range outline(t, code).Assignments {
		line := a.Name + " = " + code[a.Value.Start:a.Value.End]
		if a.IsShared {
			line += " shared"
		}
		got = append(got, line)
	}
	kit.Equal(t, got, []string{
		"a = 1 + 2", "b = 'x'", "μ = (4,\r\n5)", "c = 6 shared", "d = 6 shared",
		"e = pair shared", "f = pair shared", "g = *i, 7 shared", "h = *i, 7 shared", "j = 8",
	})
}

func TestDeepNestingIsRefused(t *testing.T) {
	_, err := expr.NewOutline(strings.Repeat("(", 50_000)+strings.Repeat(")", 50_000), limits)
	kit.Contains(t, err.Reason, "Limits.ExpressionDepth")
}

func TestReferencesAreInOrderAndSpanTheirText(t *testing.T) {
	const code = " \n from __future__ import annotations\nx = f'{c}' + 'd e' + ｆ"
	o := outline(t, code)

	var texts []string
	for _, ref := range o.References {
		texts = append(texts, code[ref.Start:ref.End])
	}
	kit.Equal(t, texts, []string{"annotations", "x", "c", "ｆ"})
	kit.Equal(t, code[o.Future[0].Start:o.Future[0].End], "from __future__ import annotations")
}

func TestALongFlatLineIsNotDeep(t *testing.T) {
	for _, item := range []string{"(k), ", "lambda: k, "} {
		kit.Equal(t, len(outline(t, strings.Repeat(item, 2000)).References), 2000)
	}
}

func TestReflections(t *testing.T) {
	for code, want := range map[string]string{
		"eval('a' + b)": "eval", "eval('eval(a)')": "eval", "map(eval, a)": "eval", "exec('a = 1')": "exec",
		"globals()[a]": "globals", "vars()[a]": "vars", "'{a}'.format(**locals())": "locals",
		"sys.modules[a]": "modules", "import __main__": "__main__", "f.__globals__": "__globals__",
		"from builtins import eval as e": "builtins.eval", "__import__(a)": "__import__",
		"np.bmat('a, b')": "np.bmat", "np.r_['a, b']": "r_", "'a' in dir()": "dir",
		"getattr(f, '__globals__')": "__globals__",

		"eval('a + 1')": "", "vars(a)": "", "vars[0]": "", "a.eval()": "", "def f(eval): eval(a)": "",
		"np.bmat([[a, b]])": "", "np.r_['r', a, b]": "", "np.c_[0]": "", "dir(a)": "",
		"setattr(a, 'b', 1)": "", "__import__('os')": "", "if __name__ == '__main__': pass": "",
	} {
		got := ""
		for _, r := range outline(t, code).Reflections {
			got += r.Word
		}
		if got != want || want != "" && !expr.MayReflect(code) {
			t.Errorf("%s: got %q, want %q", code, got, want)
		}
	}
}
