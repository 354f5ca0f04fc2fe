package lower_test

import (
	"flag"
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"
)

var randomFunctions = flag.Int("functions", 60, "how many random functions are compared")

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
	c := coder{rand.New(rand.NewPCG(0, 1))}
	code := ""
	for i := range *randomFunctions {
		code += fmt.Sprintf("def f%d(a, b):\n c, d, v = a, 1.5, np.array([a, b, 0.25])\n", i)
		code += c.statements(" ", false) + c.statements(" ", false) + " return c, d, v[1]\n\n"
	}
	compare(t, functionsIn(code), "inputs", "constants")
}
