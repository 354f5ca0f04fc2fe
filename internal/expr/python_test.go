package expr_test

import (
	"encoding/json"
	"fmt"
	"math"
	"math/big"
	"math/rand/v2"
	"strconv"
	"strings"
	"testing"

	"github.com/simformats/simformats"
	"github.com/simformats/simformats/internal/expr"
	kit "github.com/simformats/simformats/internal/testkit"
)

var limits = simformats.Limits{}.WithDefaults()

// literal writes a value as Python, in which an array is a list.
func literal(value any) string {
	switch v := value.(type) {
	case nil:
		return "None"
	case bool:
		return map[bool]string{true: "True", false: "False"}[v]
	case string:
		return strconv.Quote(v)
	case int64, *big.Int:
		return fmt.Sprint(v)
	case float64:
		if math.IsNaN(v) || math.IsInf(v, 0) {
			return fmt.Sprintf("float('%v')", v)
		}
		return strconv.FormatFloat(v, 'e', -1, 64)
	}

	var items []string
	for _, item := range value.([]any) {
		items = append(items, literal(item))
	}
	return "[" + strings.Join(items, ", ") + "]"
}

// A claim is that an expression has a value after some code.
type claim struct{ Code, Expression, Value string }

// checkClaims prints each claim that is false. Types must agree, and floats up to their last bits.
const checkClaims = `
import contextlib, io, json, math, sys
import numpy as np

def same(ours, real):
    if isinstance(real, (np.ndarray, np.generic)):
        real = real.tolist()
    if isinstance(real, (list, tuple)):
        return isinstance(ours, list) and len(ours) == len(real) and all(map(same, ours, real))
    if isinstance(real, float) and isinstance(ours, float):
        return math.isclose(ours, real, rel_tol=2e-15) or math.isnan(ours) and math.isnan(real)
    return type(ours) is type(real) and ours == real

for claim in json.load(sys.stdin):
    names = {"np": np, "__name__": "model"}
    try:
        with contextlib.redirect_stdout(io.StringIO()):
            exec(claim["Code"], names)
    except Exception:
        if sys.argv[1] == "strict":
            raise
        continue
    real = eval(claim["Expression"], names)
    if not same(eval(claim["Value"]), real):
        print(claim["Code"], "\n", claim["Expression"], "is", repr(real), "and not", claim["Value"], "\n")
`

func askPython(t *testing.T, claims []claim, mode string) {
	t.Helper()
	if wrong := kit.Python(t, "numpy", checkClaims, string(kit.Must(json.Marshal(claims))(t)), mode); wrong != "" {
		t.Errorf("Python disagrees:\n%.5000s", wrong)
	}
}

// The golden files pin every value and every reason, to the last bit on every machine.
// Python, where there is one, shows that the values are right.

func TestExpressions(t *testing.T) {
	const code = "import math"
	var report strings.Builder
	var claims []claim

	for line := range strings.Lines(kit.Text(t, "testdata/expressions.txt")) {
		text := strings.TrimSpace(line)
		value, err := evaluate(code, text, limits)
		if err != nil {
			fmt.Fprintf(&report, "%s\n\tno value: %s\n", text, err.Reason)
			continue
		}
		fmt.Fprintf(&report, "%s\n\t%s\n", text, literal(value))
		claims = append(claims, claim{Code: code, Expression: text, Value: literal(value)})
	}

	kit.Golden(t, "testdata/expressions.golden", report.String())
	t.Run("python", func(t *testing.T) { askPython(t, claims, "strict") })
}

// claimsAfter returns one for each name that has a value, and describes all.
func claimsAfter(code string) (claims []claim, description string) {
	context := expr.NewContext(code, limits)
	for _, p := range context.Problems {
		description += fmt.Sprintf("\tline %d: %s\n", p.Line, p.Reason)
	}

	for name := range context.Assigned() {
		value, err := context.Variable(name)
		if err != nil {
			description += fmt.Sprintf("\t%s has no value: %s\n", name, err.Reason)
			continue
		}
		description += fmt.Sprintf("\t%s = %s\n", name, literal(value))
		claims = append(claims, claim{Code: code, Expression: name, Value: literal(value)})
	}
	return claims, description
}

func TestContexts(t *testing.T) {
	var report strings.Builder
	var all []claim
	for _, code := range strings.Split(kit.Text(t, "testdata/contexts.txt"), "\n\n")[1:] {
		claims, description := claimsAfter(code)
		all = append(all, claims...)
		fmt.Fprintf(&report, "%s\n%s\n", code, description)
	}

	kit.Golden(t, "testdata/contexts.golden", report.String())
	t.Run("python", func(t *testing.T) { askPython(t, all, "strict") })
}

// In these statements, A and B stand for lists and arrays, and K and J for numbers.
var statementForms = strings.Split(`A = [K, 2.5, J]
A = np.array([K, 1.0, J])
A = np.array([[K, 1.0], [J, 0.5]])
A = [B, B]
A = (B, K)
A = B
A, K = B, J
A = B[:]
A = B[::-1]
A = B[0]
A = B[np.newaxis]
A = B[None]
A = B[slice(2)]
A = B[...]
A = B.T
A = B * 2
A = B + B
A = np.asarray(B)
A = np.ravel(B)
A = list(B)
A = [*B]
A = B if K else A
A = B or A
A = {'b': B}['b']
A = [row for row in B]
A = max([B], key=id)
K = J * 2 + 1
K = J // 3 - K % 4
K += J
K = len(A)
K = np.sum(A)
K = int(np.sum([0.1] * 10) * J)
K = int(np.dot([0.1, 0.7], [10.0, J]))
K = round(np.mean(A), 1)
K = A[0]
K = A.pop()
A[0] = K
A[0] *= 3
A[-1][0] = K
A[:1] = [K]
A *= 2
A += B
del A[0]
A.append(K)
A.fill(K)
A[0].append(K)
A[0].fill(K)
A[1:].fill(K)
A.T[0] = K
(A)[0] = K
np.add(A, 1, A)
np.negative(A, out=B)
np.copyto(A, K)
print(A, len(B), A[0] + 1)
print(f"{A.pop()}")
print(f"{(K := 9)}")
[(K := x) for x in [7]]
for row in A: row *= 2
for K in [J]: pass
if K > J: A[0] = 0
if K > J: K = 0
if K > J: A = [0]
while False: A = B
def f(): A[0] = 8
def f(x=A): x[0] = 8
f = lambda: A.append(1)
f = A.sum
f = A.pop
f()
K = f()
g = (A.pop() for _ in [0])
next(g)`, "\n")

func generatedContext(random *rand.Rand) string {
	pick := func(names ...string) string { return names[random.IntN(len(names))] }
	code := "a = [1, 2, 3]\nb = np.array([4.0, 5.0, 6.0])\nc = np.array([[1.0, 2.0], [3.0, 4.0]])\nk = 3\nj = 5\n"

	for range 1 + random.IntN(5) {
		names := strings.NewReplacer("A", pick("a", "b", "c"), "B", pick("a", "b", "c"), "K",
			pick("k", "j"), "J", pick("k", "j"))
		code += names.Replace(pick(statementForms...)) + "\n"
	}
	return code
}

// Code that Python refuses has no values to get wrong.
func TestGeneratedContextsAgreeWithPython(t *testing.T) {
	const contexts = 6000
	random := rand.New(rand.NewPCG(1, 2))

	var all []claim
	for range contexts {
		claims, _ := claimsAfter(generatedContext(random))
		all = append(all, claims...)
	}
	if len(all) < 3*contexts {
		t.Fatalf("only %d values in %d contexts, want most of the five in each", len(all), contexts)
	}
	askPython(t, all, "lenient")
}

func TestParametersThatChangeValues(t *testing.T) {
	for text, isKept := range map[string]bool{
		"a.pop()": false, "f(a)": false, "np.add(a, 1, a)": false, "np.negative(1, out=a)": false,
		"np.random.shuffle(a)": false, "f'{a.pop()}'": false, "(a := 2)": false, "eval('a.pop()')": false,
		"[f][0](a)": false, "lambda x=a.pop(): x": false,

		"np.vstack([a, a])": true, "np.cumsum(a)": true, "np.tile(a, 2)": true, "sorted(a)": true, "a.copy()": true,
		"math.dist(a, a)": true, "lambda t: f(a)": true, "f(x.a)": true, "{1: a}": true,
	} {
		t.Run(text, func(t *testing.T) {
			context := expr.NewContext("import math\na = [1, 2]\ndef f(x): pass", limits)
			parsed, _ := expr.Parse(text, limits)
			disturbed := context.Disturb(parsed)

			_, err := context.Variable("a")
			kit.Equal(t, [2]bool{err == nil, !disturbed}, [2]bool{isKept, isKept})
		})
	}
}

func TestUnknownNamesOfAnAssertion(t *testing.T) {
	const text = "x.sum(x.T, x.size, x.shape) + x.nope + np.linalg.norm(y.z) + " +
		"math.nope + sqrt(x[:w]) + [i for i in x]"
	parsed, _ := expr.Parse(text, limits)

	var got []string
	for name := range parsed.UnknownNames(func(name string) bool { return name == "x" }) {
		got = append(got, name)
	}
	kit.Equal(t, got, []string{".nope", "math.nope", "w", "y"})
	kit.Equal(t, parsed.Unsupported(), "a comprehension")
}

func TestAssertions(t *testing.T) {
	variables := map[string]expr.Value{
		"x":    expr.Vector([]expr.Value{1.0, 2.0}),
		"part": expr.Vector([]expr.Value{1.0, nil}),
	}
	for text, want := range map[string]string{
		"x == [1, 2]":                    "true",
		"x == [1, 3]":                    "false",
		"x != [1, 3]":                    "true",
		"x != [1, 2]":                    "false",
		"x > 1":                          "false",
		"[1, 2] * 2 == x + x":            "true",
		"log(8, 2) == 3 and log(e) == 1": "true",
		"all(1 < 2) and any(x > 1)":      "true",
		"norm([3.0, 4.0]) == 5":          "true",
		"round(x / 3, 1) == [0.3, 0.7]":  "true",
		"sum((0.1,) * 10) < 2":           "true",
		"part[0] == 1":                   "true",
		"part[1] == 1":                   "element 1 was not recorded",
		"max(part) > 0":                  "not recorded",
		"part == [1, 'a']":               "not recorded",
		"log(x) < 1":                     "true",
		"x":                              "neither true nor false",
		"'a'":                            "not true or false",
		"y":                              "not defined",
	} {
		t.Run(text, func(t *testing.T) {
			parsed, _ := expr.Parse(text, limits)
			holds, err := expr.NewEvaluator(limits).Holds(parsed, func(name string) expr.Value {
				return variables[name]
			})

			got := fmt.Sprint(holds)
			if err != nil {
				got = err.Reason
			}
			kit.Contains(t, got, want)
		})
	}
}
