package expr

import (
	"fmt"
	"strings"
	"testing"

	"github.com/simformats/simformats"
	kit "github.com/simformats/simformats/internal/testkit"
)

// Each of these has a size of about 10,000.
const largeValues = `import math
text = 'x' * 10_000
items = [1] * 10_000
number = 1 << 10_000
half = 1 << 5000
vector = np.ones(10_000)
matrix = np.ones((100, 100))`

// A model is refused once its work passes a limit, and must be so on every machine.
// An operation that did not pay for its data would let a short text run for hours.
func TestOperationsPayForTheirData(t *testing.T) {
	limits := simformats.Limits{ValueSize: 30_000}.WithDefaults()
	for line := range strings.Lines(kit.Text(t, "testdata/costs.txt")) {
		text := strings.TrimSpace(line)
		x, err := Parse(text, limits)
		if err != nil {
			t.Fatalf("%s: %v", text, err)
		}

		c := NewContext(largeValues, limits)
		if _, err = c.Eval(x); err != nil {
			t.Fatalf("%s: %v", text, err)
		}

		for i := 0; i < 1000 && err == nil; i++ {
			_, err = c.Eval(x)
		}
		if err == nil || !err.Limit {
			t.Errorf("got %v after %s a thousand times, want a limit", err, text)
		}
	}
}

func TestValuesMayBeAsLargeAsTheLimitAndNoLarger(t *testing.T) {
	limits := simformats.Limits{ValueSize: 100, ExpressionDepth: 4}.WithDefaults()
	for name, c := range map[string]struct{ code, within, past string }{
		"joined text":       {within: "'x' * 50 + 'x' * 50", past: "'x' * 50 + 'x' * 51"},
		"repeated text":     {within: "'xy' * 50", past: "'xy' * 51"},
		"a negative count":  {within: "'xy' * -50", past: "'xy' * -51"},
		"joined lists":      {within: "[0] * 50 + [0] * 50", past: "[0] * 50 + [0] * 51"},
		"lists in a list":   {code: "a = [0] * 50", within: "[a, a]", past: "[a, a, []]"},
		"a product":         {within: "(1 << 81) * (1 << 81)", past: "(1 << 81) * (1 << 82)"},
		"a power":           {within: "3 ** 102", past: "3 ** 103"},
		"a shift":           {within: "1 << 162", past: "1 << 163"},
		"an array":          {within: "np.zeros((10, 10))", past: "np.zeros((10, 11))"},
		"a falling range":   {within: "np.arange(0, -100)", past: "np.arange(0, -101)"},
		"a factorial":       {code: "import math", within: "math.factorial(22)", past: "math.factorial(23)"},
		"a permutation":     {code: "import math", within: "math.perm(100, 1)", past: "math.perm(101, 1)"},
		"nested values":     {code: "a = [[0]]\nb = [a]", within: "[b]", past: "[[b]]"},
		"signs":             {within: "-1 + - - -1 + -1", past: "- - - -1"},
		"powers":            {within: "1 ** 1 ** 1 ** 1", past: "1 ** 1 ** 1 ** 1 ** 1"},
		"negations":         {within: "not not 1 or not not 1 or not not not 1", past: "not not not not 1"},
		"brackets in a row": {within: "(((1))) + (((1))) + (((1)))", past: "((((1))))"},
	} {
		t.Run(name, func(t *testing.T) {
			failure := func(text string) *Error {
				x, err := Parse(text, limits)
				if err == nil {
					_, err = NewContext(c.code, limits).Eval(x)
				}
				return err
			}
			kit.Equal(t, failure(c.within), nil)
			if err := failure(c.past); err == nil || !err.Limit {
				t.Errorf("got %v for %s, want a limit", err, c.past)
			}
		})
	}
}

func TestALimitIsReportedWhereItIsPassed(t *testing.T) {
	limits := simformats.Limits{ValueSize: 100}.WithDefaults()
	problems := NewContext("a = 1\nb = [0] * 101\nc = b\nd = 'x' * 101", limits).Problems
	kit.Equal(t, len(problems), 2)
	kit.Equal(t, []int{problems[0].Line, problems[1].Line}, []int{2, 4})
}

func TestAnAssertionEarnsWorkForItsVariables(t *testing.T) {
	limits := simformats.Limits{ValueSize: 1000}.WithDefaults()
	x, _ := Parse("all(sin(v) < 2)", limits)
	items := make([]Value, 1000)
	for i := range items {
		items[i] = 1.0
	}

	e := NewEvaluator(limits)
	for range 50 {
		holds, err := e.Holds(x, func(name string) Value {
			if name != "v" {
				return nil
			}
			return Vector(items)
		})
		kit.Equal(t, err, nil)
		kit.Equal(t, holds, true)
	}
}

func TestWhatAnExpressionSaysOfItself(t *testing.T) {
	limits := simformats.Limits{}.WithDefaults()
	for text, want := range map[string]string{
		"a.b + c[d] + e(f)": "a. c. d e f",
		"a +\nb":            "a b, in parentheses",
		"a  # b":            "a, in parentheses",
		"a,":                "a, in parentheses",
		"a\t+\fb":           "a b",
	} {
		t.Run(text, func(t *testing.T) {
			x, err := Parse(text, limits)
			kit.Equal(t, err, nil)

			var names []string
			for name, isSelected := range x.Names() {
				if isSelected {
					name += "."
				}
				names = append(names, name)
			}
			got := strings.Join(names, " ")
			if x.NeedsParentheses {
				got += ", in parentheses"
			}
			kit.Equal(t, got, want)
		})
	}
}

func TestIsIdentifier(t *testing.T) {
	for name, want := range map[string]bool{
		"a":         true,
		"_1":        true,
		"":          false,
		"1a":        false,
		"a-b":       false,
		"if":        false,
		"continue":  false,
		"__debug__": false,
	} {
		t.Run(name, func(t *testing.T) { kit.Equal(t, IsIdentifier(name), want) })
	}
}

func TestParametersThatMayChangeAValue(t *testing.T) {
	limits := simformats.Limits{}.WithDefaults()
	for text, want := range map[string]bool{
		"np.add(b, 1, out=a)": true,
		"np.negative(out=a)":  true,
		"f()(a)":              true,
		"g[0](a)":             true,
		"mine.sin(a)":         true,
		"np.sin(a) + out":     false,
		"2 * (a[0] + f)":      false,
	} {
		t.Run(text, func(t *testing.T) {
			x, _ := Parse(text, limits)
			c := NewContext("a = np.ones(2)", limits)
			c.Disturb(x)
			_, err := c.Variable("a")
			kit.Equal(t, err != nil, want)
		})
	}
}

func TestAVectorWithAGapCannotBeIteratedOver(t *testing.T) {
	limits := simformats.Limits{}.WithDefaults()
	lookUp := func(name string) Value {
		if name != "v" {
			return nil
		}
		return Vector([]Value{1.0, nil})
	}

	// Neither would ever reach the gap.
	for _, text := range []string{"any(v)", "len(list(v)) == 2"} {
		x, _ := Parse(text, limits)
		_, err := NewEvaluator(limits).Holds(x, lookUp)
		kit.Contains(t, fmt.Sprint(err), "not recorded")
	}
}

func TestAFaultOfOurOwnIsNotTakenForOneOfTheExpression(t *testing.T) {
	defer func() { kit.Equal(t, recover(), any("a bug")) }()
	_ = try(func() { panic("a bug") })
}
