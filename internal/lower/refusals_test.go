package lower_test

import (
	"strings"
	"testing"

	"github.com/simformats/simformats/internal/diag"
	"github.com/simformats/simformats/internal/sketch"
	kit "github.com/simformats/simformats/internal/testkit"
	"github.com/simformats/simformats/pvm/sim"
)

// withBody returns a sketch whose function has these statements from line 7 on. They are
// separated by " ⏎ ".
func withBody(statements string) string {
	code := "import math\ntable = [1, 2]\nk = 2\n" +
		"def f(u):\n v = np.array([u, 2.0])\n m = np.outer(v, v)\n " +
		strings.ReplaceAll(statements, " ⏎ ", "\n ") + "\n return 0"
	return sketch.Context(code) + `
		now = Source func=lambda t: t
		block = Function func=f
		out = Scope
		now -> block
		block -> out
		run duration=0`
}

// Each fault is reported once, with its block, whatever uses its result.
func TestRefusals(t *testing.T) {
	hugeInt := "return 1" + strings.Repeat("0", 309) + " => the int is too large"
	for _, line := range append(kit.Lines(t, "testdata/refusals.txt"), hugeInt) {
		statements, message, _ := strings.Cut(line, " => ")
		t.Run(statements, func(t *testing.T) {
			err := sketch.Failure(t, withBody(statements), nil)
			kit.ErrorHas(t, err, `block "block": `, message)
			kit.Equal(t, len(diag.From(err)), 1)
		})
	}
}

// Each of these would take long, or much memory, without its guard.
func TestWorkIsBounded(t *testing.T) {
	const work, size, depth = "Limits.Operations", "Limits.ValueSize", "Limits.ExpressionDepth"
	const holdsItself = "x = [1] ⏎ x[0] = x ⏎ "
	opts := new(sim.Options)
	opts.Model.Limits.Operations = 50_000
	opts.Model.Limits.ValueSize = 5000

	for statements, limit := range map[string]string{
		"for i in range(999): " + strings.Repeat("i, ", 99):    work,
		"for i in range(999): " + strings.Repeat("pass; ", 99): work,
		"while True: pass":                                                            work,
		"x = [1] ⏎ for i in x: x.append(i)":                                           work,
		"for i in range(999): np.zeros(999)":                                          work,
		"x = [0] * 999 ⏎ for i in x: len(x)":                                          work,
		"sorted([1] * 999)":                                                           work,
		"np.zeros((60, 60)) @ np.zeros((60, 60))":                                     work,
		"np.linalg.det(np.eye(60))":                                                   work,
		"x = {} ⏎ for i in range(1900): x[i] = 1":                                     work,
		"x = [0] * 999 ⏎ for i in x: x if u > i else x[:]":                            work,
		"sum(1 for i in zip(x for x in [0] * 99 for y in [0] * 99) for k in [0] * 9)": work,
		"np.zeros((99, 99))":                                                          size,
		"np.zeros((99, 1)) + np.zeros(99)":                                            size,
		"np.arange(0, 1, 1e-9)":                                                       size,
		"list(range(10 ** 9))":                                                        size,
		"'ab' * 10 ** 9":                                                              size,
		"x = (1,) ⏎ for i in range(14): x = x + x":                                    size,
		"x = 'a' ⏎ for i in range(14): x = x + x":                                     size,
		"x = 'a' ⏎ for i in range(14): x += x":                                        size,
		holdsItself + "return x":                                                      depth,
		holdsItself + "np.array(x)":                                                   depth,
		holdsItself + "x == x":                                                        depth,
		holdsItself + "y = [1] ⏎ y[0] = y ⏎ x if u > 0 else y":                        depth,
		holdsItself + "y = None ⏎ while u > 1: y, u = x, u / 2":                       depth,
	} {
		t.Run(statements, func(t *testing.T) {
			kit.ErrorHas(t, sketch.Failure(t, withBody(statements), opts), limit)
		})
	}
}

// Each answer follows from what the code means in Python, or from the message's own claim.
func TestContexts(t *testing.T) { kit.Transcript(t, "testdata/contexts.txtar", sketch.Describe) }

func TestConstants(t *testing.T) {
	program := sketch.Compile(t, sketch.Context(`mass = 2.0  # kg
low, high = 1, mass * 3; unnamed = "text"
twice = 1
twice = 2
def f(): mass = 1
squares = [i for i in range(2)]
g = lambda: (low := 5)
n = 3 # cells
cells = np.ones(n)
pair = 1
for pair in (1, 2): pass
picked = 2
form = [1] if picked > 1 else (1, 2)
order = 1`)+"c = Constant value=len(form)\nlag = TappedDelay N=order", nil)

	kit.Equal(t, program.Constants, []sim.Constant{
		{Name: "mass", Value: 2, Description: "kg"},
		{Name: "low", Value: 1},
		{Name: "high", Value: 6},
		{
			Name: "n", Value: 3, Description: "cells",
			Fixed: "it decides the size of an array, in line 9 of the code context",
		},
		{Name: "picked", Value: 2, Fixed: "it decides a branch, in line 13 of the code context"},
		{Name: "order", Value: 1, Fixed: "it decides the parameter N, in lag"},
	})
}
