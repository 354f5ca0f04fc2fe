package expr_test

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/simformats/simformats"
	"github.com/simformats/simformats/internal/expr"
	kit "github.com/simformats/simformats/internal/testkit"
)

func evaluate(code, text string, limits simformats.Limits) (any, *expr.Error) {
	limits = limits.WithDefaults()
	x, err := expr.Parse(text, limits)
	if err != nil {
		return nil, err
	}
	return expr.NewContext(code, limits).Eval(x)
}

func TestValues(t *testing.T) {
	for _, c := range []struct {
		code, text string
		want       any
	}{
		{"", "-2**2", int64(-4)},
		{"", "2**3**2", int64(512)},
		{"", "2**-1", 0.5},
		{"", "7/2, -7//2, -7%3, 7.5%-2, 6/3", []any{3.5, int64(-4), int64(2), -0.5, 2.0}},
		{"", "10**30 // 10**28", int64(100)},
		{"", "1_000 + 0x10 + 0b11 + True", int64(1020)},
		{"", "1 < 2 <= 2 != 3", true},
		{"", "0 or '' or None", nil},
		{"", "'a' 'b' * 2 if not [] else 0", "abab"},
		{"", "[1, 2] * 2 + [3]", []any{int64(1), int64(2), int64(1), int64(2), int64(3)}},
		{"", "np.array([[1, 2], [3, 4]])[1] * 0.5", []any{1.5, 2.0}},
		{"", "round(2.5), round(0.125, 2), int(-1.9)", []any{int64(2), 0.12, int64(-1)}},
		{"", "np.linspace(0, 1, 3)[::-1]", []any{1.0, 0.5, 0.0}},
		{"", "np.linalg.norm([3, 4]) * np.cos(np.pi)", -5.0},
		{"import math", "math.log(8, 2) + math.sqrt(2)", 3 + math.Sqrt2},
		{"from math import tau as turn", "turn", 2 * math.Pi},
		{"a, (b, c) = 1, (2, 3)\nd = e = a + b\ne *= c; a = 0", "a, d, e", []any{int64(0), int64(3), int64(9)}},
		{"k = 1\ndef f(k):\n    k = 2\n", "k", int64(1)},
		{"s = '''\nk = 2\n'''\nk = (1 +  # one\n  2)", "k", int64(3)},
		{"if x: k = 1\nk = 2", "k", int64(2)},
	} {
		got, err := evaluate(c.code, c.text, simformats.Limits{})
		if err != nil {
			t.Errorf("%s: %v", c.text, err)
			continue
		}
		kit.Equal(t, got, c.want, cmpopts.EquateApprox(1e-15, 0))
	}
}

func TestNotConstant(t *testing.T) {
	for _, c := range [][3]string{
		{"", "np.random.rand()", "random"},
		{"a = np.random.rand()\nb = 2 * a", "b", "random"},
		{"", "lambda t: t", "function"},
		{"def f(): pass", "f", "callable"},
		{"k = 1\nif x:\n    k = 2", "k", "if"},
		{"k = 1\nfor k in range(3): pass", "k", "for"},
		{"k = 1\ntry:\n    k = 2\nexcept: pass", "k", "try"},
		{"a = [1]\nb = a\nb.append(2)", "a", "in place"},
		{"a = np.zeros(2)\nb = a[:]\nb[0] = 1", "a", "in place"},
		{"a = [1]\na += [2]", "a", "in place"},
		{"k = 1\ndef f():\n    global k\n    k = 2\nf()", "k", "k"},
		{"k = 1\nfrom other import *", "k", "import"},
		{"k = 1\nexec('k = 2')", "k", "exec"},
		{"import math", "math.copysign(1, np.arcsin(3))", "number"},
		{"", "np.square(True)", "Boolean"},
		{"", "np.zeros(True)", "Boolean"},
		{"", "np.eye([2])", "list"},
		{"", "round(np.ones(2), 1)", "np.round"},
		{"", "np.float64(np.ones(1))", "version"},
		{"", "1 / 0", "zero"},
		{"", "nothing", "nothing"},
	} {
		if got, err := evaluate(c[0], c[1], simformats.Limits{}); err == nil || !strings.Contains(err.Reason, c[2]) {
			t.Errorf("%q after %q: got %v, %v; want a reason with %q", c[1], c[0], got, err, c[2])
		}
	}
}

func TestLimits(t *testing.T) {
	for _, c := range [][2]string{
		{"", "9**9**9"}, {"", "[0]*10**10"}, {"", "'a'*10**10"}, {"", "1<<10**10"}, {"", "np.zeros((10**6, 10**6))"},
		{"a = [0]\n" + strings.Repeat("a = a + a\n", 100), "a"},
		{"a = [0]\n" + strings.Repeat("a = [a, a]\n", 100), "a"},
		{"", strings.Repeat("(", 1e5) + "1" + strings.Repeat(")", 1e5)}, {"", strings.Repeat("-", 1e5) + "1"},
		{"", strings.Repeat("1+", 1e6) + "1"},
	} {
		if _, err := evaluate(c[0], c[1], simformats.Limits{}); err == nil || !strings.Contains(err.Reason, "Limits.") {
			t.Errorf("%.40q after %.40q: got %v, want a limit", c[1], c[0], err)
		}
	}
}

func TestAssignedIsInOrder(t *testing.T) {
	const code = "from numpy import *\nz = 1\npi = 3\ne = 2\nsin = 4\n"
	limits := simformats.Limits{}.WithDefaults()
	want := slices.Collect(expr.NewContext(code, limits).Assigned())
	kit.Equal(t, slices.Sorted(slices.Values(want)), []string{"e", "pi", "sin", "z"})
	for range 10 {
		kit.Equal(t, slices.Collect(expr.NewContext(code, limits).Assigned()), want)
	}
}

func FuzzEvaluate(f *testing.F) {
	f.Add("import math\na, b = 1, [2.5, 3]\nif a:\n  c = 1\ndef f(x): return x\na += 2", "np.array(b)[::-1] @ np.ones(2) ** a // 7 % math.pi")
	f.Add("from numpy import *\ns = 'a\\n' r'b'", "max(arange(5).sum(), len(s), round(1.5, 2)) if 1 < 2 else {1: lambda x: [y for y in x]}")
	f.Add("m = np.eye(2) * np.diag([1, 2]).T", "np.linalg.norm(m.dot(np.linspace(0, 1, 2))), int('3'), abs(-2) << 3, np.clip(m, 0, 1)")
	f.Fuzz(func(t *testing.T, code, text string) {
		first, err := evaluate(code, text, kit.SmallLimits)
		second, again := evaluate(code, text, kit.SmallLimits)
		kit.Equal(t, fmt.Sprint(second, again), fmt.Sprint(first, err))
		if x, err := expr.Parse(text, kit.SmallLimits.WithDefaults()); err == nil {
			holds, err := expr.NewEvaluator(kit.SmallLimits.WithDefaults()).Holds(x, func(string) expr.Value { return nil })
			kit.Equal(t, holds && err != nil, false)
		}
	})
}

func TestCodeThatCannotBeReadLeavesNothingKnown(t *testing.T) {
	for code, want := range map[string]string{"k = (1": "not valid Python", "k = '\x00'": "not valid Python"} {
		_, err := evaluate(code, "k", simformats.Limits{})
		kit.Contains(t, fmt.Sprint(err), want)
	}
}

func TestWhatCodeMentions(t *testing.T) {
	c := expr.NewContext("f(a.x, b[0], a, longest)", limits)
	for name, want := range map[string][2]bool{"a": {true, true}, "b": {true, true}, "f": {true, false}, "x": {}} {
		isMentioned, isSelected := c.Mentions(name)
		kit.Equal(t, [2]bool{isMentioned, isSelected}, want)
	}
	kit.Equal(t, c.LongestName(), len("longest"))
}

func TestOnlyBooleansMakeAnArrayTrue(t *testing.T) {
	for _, text := range []string{"[1.0, 2.0]", "ones(0) > 0"} {
		x, _ := expr.Parse(text, limits)
		_, err := expr.NewEvaluator(limits).Holds(x, func(string) expr.Value { return nil })
		kit.Contains(t, fmt.Sprint(err), "neither true nor false")
	}
}
