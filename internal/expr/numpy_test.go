package expr_test

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	kit "github.com/simformats/simformats/internal/testkit"
)

// randomArray writes a number, or nested lists with the given lengths.
func randomArray(random *rand.Rand, isWhole bool, shape ...int) string {
	if len(shape) == 0 {
		if isWhole {
			return fmt.Sprint(random.IntN(9) - 4)
		}
		return fmt.Sprintf("%.3f", 4*random.NormFloat64())
	}
	items := make([]string, shape[0])
	for i := range items {
		items[i] = randomArray(random, isWhole, shape[1:]...)
	}
	return "[" + strings.Join(items, ", ") + "]"
}

// The shapes are random, so many calls are wrong. Those must have no value.
func TestFunctionsOfArraysAgreeWithNumPy(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 6))
	shapes := [][]int{{}, {0}, {1}, {3}, {3}, {3}, {1, 3}, {3, 1}, {2, 3}, {3, 3}, {2, 1, 3}}

	var claims []claim
	for _, form := range []string{
		"np.interp(@, [-3, 0.5, 4], @)", "np.interp(@, [-1, 2, 2], @, -7, right=9)",
		"np.interp(@, @, @)",
		"np.where(np.array(@) > 0, @, @)", "np.where(@, True, @)", "np.cumsum(@)",
		"np.array(@).T.cumsum()",
		"np.diff(@)", "np.diff(@, 2)", "np.polyval(@, @)", "np.std(@)", "np.var(@)",
		"np.concatenate([@, @])", "np.concatenate((@, @), axis=-1)", "np.concatenate(@)",
		"np.stack([@, @])", "np.stack([@, @], 1)", "np.stack([@, @], axis=-1)",
		"np.vstack([@, @])", "np.hstack([@, @])", "np.column_stack([@, @])",
	} {
		before := len(claims)
		for range 200 {
			text := form
			for strings.Contains(text, "@") {
				array := randomArray(random, random.IntN(2) == 0,
					shapes[random.IntN(len(shapes))]...)
				text = strings.Replace(text, "@", array, 1)
			}
			if value, err := evaluate("", text, limits); err == nil {
				claims = append(claims, claim{Expression: text, Value: literal(value)})
			}
		}
		kit.True(t, len(claims) > before+3, "values of "+form)
	}
	askPython(t, claims, "strict")
}

func TestLinearSystemsAgreeWithNumPy(t *testing.T) {
	random := rand.New(rand.NewPCG(7, 8))
	var claims []claim
	for i := range 300 {
		n := 1 + i%6
		a := randomArray(random, i%4 == 0, n, n)
		for _, text := range []string{
			"np.linalg.inv(" + a + ")",
			"np.linalg.solve(" + a + ", " + randomArray(random, false, n) + ")",
			"np.linalg.solve(" + a + ", " + randomArray(random, true, n, 2) + ")",
		} {
			if value, err := evaluate("", text, limits); err == nil {
				const isClose = "bool(x.shape == y.shape and abs(x - y).max() <= 1e-12 * abs(x).max())"
				code := "x = " + text + "; y = np.array(" + literal(value) + ")"
				claims = append(claims, claim{Code: code, Expression: isClose, Value: "True"})
			}
		}
	}
	kit.True(t, len(claims) > 800, "values for most systems")
	askPython(t, claims, "strict")
}

func TestLinearSystemsWithoutASureAnswer(t *testing.T) {
	for text, want := range map[string]string{
		"np.linalg.inv([[1, 2], [2, 4]])":           "singular",
		"np.linalg.inv([[1, 1], [1, 1 + 1e-9]])":    "ill-conditioned",
		"np.linalg.inv([[1, 2]])":                   "square",
		"np.linalg.inv([[np.inf]])":                 "",
		"np.linalg.solve(np.eye(2), [1, 2, 3])":     "no linear system",
		"int(np.linalg.solve([[0.1]], [0.2])[0])":   "last bits",
		"np.linalg.inv(np.eye(300) + np.pi / 1000)": "Limits.ValueSize",
	} {
		_, err := evaluate("", text, limits)
		kit.True(t, err != nil && strings.Contains(err.Reason, want), want+" for "+text)
	}

	// Rows of different scales are no harder to solve.
	value, _ := evaluate("", "np.linalg.inv([[0, 2 ** -40], [4, 0]])", limits)
	kit.Equal(t, value, any([]any{[]any{0.0, 0.25}, []any{0x1p40, 0.0}}))
}
