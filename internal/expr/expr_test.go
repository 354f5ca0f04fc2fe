package expr_test

import (
	"fmt"
	"math"
	"math/big"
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
	for name, c := range map[string]struct {
		code, text string
		want       any
	}{
		"a power binds before a sign": {text: "-2**2", want: int64(-4)},
		"powers group to the right":   {text: "2**3**2", want: int64(512)},
		"a negative power":            {text: "2**-1", want: 0.5},
		"large integers are exact":    {text: "10**30 // 10**28", want: int64(100)},
		"integer literals":            {text: "1_000 + 0x10 + 0b11 + True", want: int64(1020)},
		"chained comparisons":         {text: "1 < 2 <= 2 != 3", want: true},
		"or gives an operand":         {text: "0 or '' or None", want: nil},
		"strings side by side":        {text: "'a' 'b' * 2 if not [] else 0", want: "abab"},
		"a row of an array":           {text: "np.array([[1, 2], [3, 4]])[1] * 0.5", want: []any{1.5, 2.0}},
		"a reversing slice":           {text: "np.linspace(0, 1, 3)[::-1]", want: []any{1.0, 0.5, 0.0}},
		"NumPy's functions":           {text: "np.linalg.norm([3, 4]) * np.cos(np.pi)", want: -5.0},
		"division rounds down": {
			text: "7/2, -7//2, -7%3, 7.5%-2, 6/3",
			want: []any{3.5, int64(-4), int64(2), -0.5, 2.0},
		},
		"lists repeat and join": {
			text: "[1, 2] * 2 + [3]",
			want: []any{int64(1), int64(2), int64(1), int64(2), int64(3)},
		},
		"halves round to even": {
			text: "round(2.5), round(0.125, 2), int(-1.9)",
			want: []any{int64(2), 0.12, int64(-1)},
		},
		"an import": {
			code: "import math",
			text: "math.log(8, 2) + math.sqrt(2)",
			want: 3 + math.Sqrt2,
		},
		"an import under another name": {
			code: "from math import tau as turn",
			text: "turn",
			want: 2 * math.Pi,
		},
		"all forms of assignment": {
			code: "a, (b, c) = 1, (2, 3)\nd = e = a + b\ne *= c; a = 0",
			text: "a, d, e",
			want: []any{int64(0), int64(3), int64(9)},
		},
		"a function's own variable": {
			code: "k = 1\ndef f(k):\n    k = 2\n",
			text: "k",
			want: int64(1),
		},
		"strings and brackets span lines": {
			code: "s = '''\nk = 2\n'''\nk = (1 +  # one\n  2)",
			text: "k",
			want: int64(3),
		},
		"an assignment after a condition": {
			code: "if x: k = 1\nk = 2",
			text: "k",
			want: int64(2),
		},
	} {
		t.Run(name, func(t *testing.T) {
			got, err := evaluate(c.code, c.text, simformats.Limits{})
			if err != nil {
				t.Fatalf("%s gives %v, want %v", c.text, err, c.want)
			}
			kit.Equal(t, got, c.want, cmpopts.EquateApprox(1e-15, 0))
		})
	}
}

func TestNotConstant(t *testing.T) {
	for name, c := range map[string]struct{ code, text, reason string }{
		"a random number":            {"", "np.random.rand()", "random"},
		"what follows from one":      {"a = np.random.rand()\nb = 2 * a", "b", "random"},
		"a lambda":                   {"", "lambda t: t", "function"},
		"a function":                 {"def f(): pass", "f", "callable"},
		"assigned under a condition": {"k = 1\nif x:\n    k = 2", "k", "if"},
		"a loop's variable":          {"k = 1\nfor k in range(3): pass", "k", "for"},
		"assigned in a try":          {"k = 1\ntry:\n    k = 2\nexcept: pass", "k", "try"},
		"changed through an alias":   {"a = [1]\nb = a\nb.append(2)", "a", "in place"},
		"changed through a view":     {"a = np.zeros(2)\nb = a[:]\nb[0] = 1", "a", "in place"},
		"a list that is added to":    {"a = [1]\na += [2]", "a", "in place"},
		"a global":                   {"k = 1\ndef f():\n    global k\n    k = 2\nf()", "k", "k"},
		"an import of everything":    {"k = 1\nfrom other import *", "k", "import"},
		"exec":                       {"k = 1\nexec('k = 2')", "k", "exec"},
		"the sign of NaN":            {"import math", "math.copysign(1, np.arcsin(3))", "number"},
		"a Boolean for a number":     {"", "np.square(True)", "Boolean"},
		"a Boolean for a size":       {"", "np.zeros(True)", "Boolean"},
		"a list for a size":          {"", "np.eye([2])", "list"},
		"round on an array":          {"", "round(np.ones(2), 1)", "np.round"},
		"what NumPy has changed":     {"", "np.float64(np.ones(1))", "version"},
		"a division by zero":         {"", "1 / 0", "zero"},
		"an unknown name":            {"", "nothing", "nothing"},
	} {
		t.Run(name, func(t *testing.T) {
			got, err := evaluate(c.code, c.text, simformats.Limits{})
			if err == nil {
				t.Fatalf("got %v, want no value", got)
			}
			kit.Contains(t, err.Reason, c.reason)
		})
	}
}

func TestLimits(t *testing.T) {
	for name, c := range map[string]struct{ code, text string }{
		"a tower of powers":    {text: "9**9**9"},
		"a long list":          {text: "[0]*10**10"},
		"a long string":        {text: "'a'*10**10"},
		"a long shift":         {text: "1<<10**10"},
		"a large array":        {text: "np.zeros((10**6, 10**6))"},
		"a list that doubles":  {code: "a = [0]\n" + strings.Repeat("a = a + a\n", 100), text: "a"},
		"a list shared within": {code: "a = [0]\n" + strings.Repeat("a = [a, a]\n", 100), text: "a"},
		"deep brackets":        {text: strings.Repeat("(", 1e5) + "1" + strings.Repeat(")", 1e5)},
		"many signs":           {text: strings.Repeat("-", 1e5) + "1"},
		"a long sum":           {text: strings.Repeat("1+", 1e6) + "1"},
	} {
		t.Run(name, func(t *testing.T) {
			_, err := evaluate(c.code, c.text, simformats.Limits{})
			kit.Contains(t, fmt.Sprint(err), "Limits.")
		})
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
	f.Add("import math\na, b = 1, [2.5, 3]\nif a:\n  c = 1\ndef f(x): return x\na += 2",
		"np.array(b)[::-1] @ np.ones(2) ** a // 7 % math.pi")
	f.Add("from numpy import *\ns = 'a\\n' r'b'",
		"max(arange(5).sum(), len(s), round(1.5, 2)) if 1 < 2 else {1: lambda x: [y for y in x]}")
	f.Add("m = np.eye(2) * np.diag([1, 2]).T",
		"np.linalg.norm(m.dot(np.linspace(0, 1, 2))), int('3'), abs(-2) << 3, np.clip(m, 0, 1)")

	f.Add("class P:\n  k: int = 1\n  def f(s): global g; g = eval('k')\nfor a.b, c[0] in d: e += f'{e=}'",
		"np.vstack([np.linalg.solve(np.eye(2), np.diff([1, 2, 4])), np.where(1, np.interp([0], [1], [2]), [3, 4])])")

	small := kit.SmallLimits.WithDefaults()
	f.Fuzz(func(t *testing.T, code, text string) {
		first := fmt.Sprint(evaluate(code, text, small))
		second := fmt.Sprint(evaluate(code, text, small))
		kit.Equal(t, second, first)

		x, err := expr.Parse(text, small)
		if err != nil {
			return
		}
		if outline, err := expr.NewOutline(code, small); err == nil {
			flow := expr.NewFlow(outline, []*expr.Outline{x.Outline()}, small)
			for _, name := range outline.Needs(x) {
				flow.Affected(name)(x.Outline())
			}
		}
		holds, err := expr.NewEvaluator(small).Holds(x, func(string) expr.Value { return nil })
		if holds && err != nil {
			t.Fatalf("the assertion holds in spite of %v", err)
		}
	})
}

func TestCodeThatCannotBeReadLeavesNothingKnown(t *testing.T) {
	for name, code := range map[string]string{"an open bracket": "k = (1", "a null byte": "k = '\x00'"} {
		t.Run(name, func(t *testing.T) {
			_, err := evaluate(code, "k", simformats.Limits{})
			kit.Contains(t, fmt.Sprint(err), "not valid Python")
		})
	}
}

func TestWhatCodeMentions(t *testing.T) {
	c := expr.NewContext("f(a.x, b[0], a, longest)", limits)
	kit.Equal(t, c.LongestName(), len("longest"))

	for name, want := range map[string]struct{ isMentioned, isSelected bool }{
		"a": {isMentioned: true, isSelected: true},
		"b": {isMentioned: true, isSelected: true},
		"f": {isMentioned: true},
		"x": {},
	} {
		t.Run(name, func(t *testing.T) {
			isMentioned, isSelected := c.Mentions(name)
			kit.Equal(t, isMentioned, want.isMentioned)
			kit.Equal(t, isSelected, want.isSelected)
		})
	}
}

func TestOnlyBooleansMakeAnArrayTrue(t *testing.T) {
	for _, text := range []string{"[1.0, 2.0]", "ones(0) > 0"} {
		x, _ := expr.Parse(text, limits)
		_, err := expr.NewEvaluator(limits).Holds(x, func(string) expr.Value { return nil })
		kit.Contains(t, fmt.Sprint(err), "neither true nor false")
	}
}

func TestCodePastALimitLeavesNothingKnown(t *testing.T) {
	code := "k = [" + strings.Repeat("1, ", 6000) + "]"
	_, err := evaluate(code, "abs(1)", simformats.Limits{ValueSize: 10})
	kit.Contains(t, fmt.Sprint(err), "Limits.ValueSize")
}

func TestALongSubscriptMayBeAnything(t *testing.T) {
	for terms := 50; terms < 150; terms++ {
		for _, sign := range []string{"", "-"} {
			code := "a = [[1]]\na[" + sign + strings.Repeat("0 + ", terms) + "0].append(2)"
			_, err := evaluate(code, "a", simformats.Limits{})
			kit.Contains(t, fmt.Sprint(err), "changed in place")
		}
	}
}

func TestALogarithmNearOneIsRoundedRightly(t *testing.T) {
	for k := int64(-500); k <= 500; k++ {
		// For so small an x, log(1 + x) is x - x²/2 + x³/3 far beyond the last bit.
		x := big.NewRat(k, 1<<52)
		square := new(big.Rat).Mul(x, x)
		cube := new(big.Rat).Mul(square, x)
		series := new(big.Rat).Sub(x, square.Quo(square, big.NewRat(2, 1)))
		want, _ := series.Add(series, cube.Quo(cube, big.NewRat(3, 1))).Float64()

		got, _ := evaluate("import math", fmt.Sprintf("math.log(1 + %d / 2 ** 52)", k), simformats.Limits{})
		kit.Equal(t, got, any(want))
	}
}

func TestWhyAnExpressionHasNoValue(t *testing.T) {
	const code = "text = 'a' * 9000"
	for name, c := range map[string]struct{ text, want string }{
		"chance":          {text: "np.random.rand()", want: "it is random"},
		"a missing comma": {text: "max(1 2)", want: `"2"`},
		"too much work":   {text: strings.Repeat("len(text + '') + ", 1000) + "0", want: "together"},
		"too many tokens": {text: strings.Repeat("1\n", 10_001), want: "Limits.ValueSize"},
	} {
		t.Run(name, func(t *testing.T) {
			_, err := evaluate(code, c.text, simformats.Limits{ValueSize: 10_000})
			kit.Contains(t, fmt.Sprint(err), c.want)
		})
	}
}
