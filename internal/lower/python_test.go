package sim_test

// Here CPython and NumPy are the judges of the model's own Python.

import (
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"regexp"
	"strings"
	"testing"

	kit "github.com/simformats/simformats/internal/testkit"
	"github.com/simformats/simformats/pvm/sim"
)

var arguments = [][2]float64{{0.5, 2}, {2.5, -0.75}, {-3.25, 0.1}, {1, 1}, {0, -1.5}, {-0.5, 0.3}, {1.35, 2.5}}

const callFunctions = `
import json, math, sys
import numpy as np
given = json.load(sys.stdin)
exec(given["code"])
call = lambda name, a, b: np.array(globals()[name](np.float64(a), np.float64(b)), float).ravel().tolist()
print(json.dumps([[call(name, a, b) for a, b in given["arguments"]] for name in given["names"]]))
`

func asContext(code string) string { return "| " + strings.ReplaceAll(code, "\n", "\n| ") + "\n" }

func compareFunctions(t *testing.T, code string) {
	var names []string
	for _, match := range regexp.MustCompile(`(?m)^def (\w+)`).FindAllStringSubmatch(code, -1) {
		names = append(names, match[1])
	}
	input := kit.Must(json.Marshal(map[string]any{"code": code, "names": names, "arguments": arguments}))(t)
	var answers [][][]float64
	kit.NoError(t, json.Unmarshal([]byte(kit.Python(t, "numpy", callFunctions, string(input))), &answers))

	for i, name := range names {
		t.Run(name, func(t *testing.T) {
			text := asContext("import math\n"+code) + "first = Constant\nsecond = Constant\nout = Scope\n" +
				"block = Function func=" + name + "\nfirst -> block[0]\nsecond -> block[1]\n"
			for port := range answers[i][0] {
				text += fmt.Sprintf("block[%d] -> out[%[1]d]\n", port)
			}

			// As inputs, the arguments are not known to the compiler.
			program := compile(t, text, &sim.Options{Inputs: []string{"first", "second"}})
			for k, given := range arguments {
				instance := program.NewInstance(0)
				kit.NoError(t, instance.Set("first", given[0]))
				kit.NoError(t, instance.Set("second", given[1]))
				var got []float64
				for _, output := range program.Outputs {
					got = append(got, kit.Must(instance.Get(output))(t))
				}
				near(t, got, answers[i][k], 1e-11)
			}
		})
	}
}

func TestFunctions(t *testing.T) { compareFunctions(t, kit.Text(t, "testdata/functions.py")) }

// A coder writes random Python whose values stay finite.
type coder struct{ *rand.Rand }

func (c coder) pick(choices ...string) string { return choices[c.IntN(len(choices))] }

// fill replaces each "?" by an expression, and each "!" by a condition.
func (c coder) fill(text string, depth int) string {
	var b strings.Builder
	for _, r := range text {
		switch {
		case r == '!':
			b.WriteString(c.fill(c.pick("? < ?", "? >= ?", "(a < ? and b > ?)", "(not a <= ? or b == ?)"), depth-1))
		case r != '?':
			b.WriteRune(r)
		case depth <= 0:
			b.WriteString(c.pick("a", "b", "c", "d", "v[0]", "v[-1]", "2", "0.375", "(-3)"))
		default:
			b.WriteString(c.fill(c.pick("(? + ?)", "(? - ?)", "(? * ?)", "(? / (1 + abs(?)))", "(? % 0.75)",
				"(? // 0.5)", "(? if ! else ?)", "min(?, ?)", "max(?, ?)", "round(?)", "int(?)", "(-?)",
				"(v * ?).sum()", "v[int(!)]", "np.clip(?, -2, 3)", "(lambda x, y=?: x - y)(?)", "?"), depth-1))
		}
	}
	return b.String()
}

func (c coder) statements(indent string, inLoop bool) string {
	text := ""
	for range 1 + c.IntN(3) {
		choices := []string{"c = ?", "d += ?", "c, d = d, ?", "v[1] = ?", "v = v[::-1] + ?", "v[:2] *= 0.5"}
		if len(indent) < 3 {
			choices = append(choices, "if !:", "if !:", "for i in range(2):", "if !: return c, d, v[0]")
		}
		if inLoop {
			choices = append(choices, "if !: break", "if !: continue")
		}

		line := c.fill(c.pick(choices...), 2)
		if strings.HasPrefix(line, "v = ") && len(indent) > 1 {
			line = strings.Replace(line, "v = ", "v[:] = ", 1)
		}
		text += indent + line + "\n"
		if strings.HasSuffix(line, ":") {
			text += c.statements(indent+" ", inLoop || line[0] == 'f')
		}
		if strings.HasSuffix(line, ":") && c.IntN(2) == 0 {
			text += indent + "else:\n" + c.statements(indent+" ", inLoop)
		}
	}
	return text
}

func TestRandomFunctions(t *testing.T) {
	for batch := range uint64(*diagrams+11) / 12 {
		c := coder{rand.New(rand.NewPCG(batch, 1))}
		code := ""
		for i := range 60 {
			code += fmt.Sprintf("def f%d(a, b):\n c, d, v = a, 1.5, np.array([a, b, 0.25])\n", i)
			code += c.statements(" ", false) + c.statements(" ", false) + " return c, d, v[1]\n"
		}
		compareFunctions(t, code)
		if t.Failed() {
			t.Fatal(code)
		}
	}
}

func TestDrawsAreNumPys(t *testing.T) {
	const draws = `np.random.seed(7)
x = [np.random.rand(), np.random.uniform(2, 3), np.random.normal(1, 2), *np.random.randn(2), np.random.randint(10)]
`
	const later = "np.random.normal()"
	var want []float64
	script := "import numpy as np\n" + draws + "print([float(v) for v in x + [" + later + "]])"
	kit.NoError(t, json.Unmarshal([]byte(kit.Python(t, "numpy", script, "")), &want))

	text := asContext(draws) + "block = Wrapper func=lambda u: (*x, " + later + "); T=10\nout = Scope\nrun duration=2\n"
	for port := range want {
		text += fmt.Sprintf("block[%d] -> out[%[1]d]\n", port)
	}
	near(t, probe(t, text)[:len(want)], want, 1e-14)
}

func TestLibrary(t *testing.T) { compareFunctions(t, kit.Text(t, "testdata/library.py")) }
