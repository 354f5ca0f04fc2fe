package expr_test

import (
	"encoding/json"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/simformats/simformats/internal/expr"
	kit "github.com/simformats/simformats/internal/testkit"
)

func dependsOnK(t *testing.T, code, text string) bool {
	t.Helper()
	x, err := expr.Parse(text, limits)
	kit.Equal(t, err, nil)
	return expr.NewFlow(outline(t, code), nil, limits).Affected("k")(x.Outline())
}

// A trial asks whether the value of an expression changes with the k of some code.
type trial struct{ Code, Expression string }

// changesWithK prints for each trial whether the value changes, or null if the code fails.
const changesWithK = `
import contextlib, io, json, sys
import numpy as np

def value(trial, k):
    names = {"np": np, "__name__": "model"}
    with contextlib.redirect_stdout(io.StringIO()):
        exec(f"k = {k}\n" + trial["Code"], names)
    return repr(eval(trial["Expression"], names))

def changes(trial):
    try:
        values = value(trial, 2), value(trial, 7)
    except Exception:
        return None
    return None if " at 0x" in values[0] else values[0] != values[1]

print(json.dumps([changes(trial) for trial in json.load(sys.stdin)]))
`

func pythonsAnswers(t *testing.T, trials []trial) (changes []*bool) {
	t.Helper()
	printed := kit.Python(t, "numpy", changesWithK, string(kit.Must(json.Marshal(trials))(t)))
	kit.NoError(t, json.Unmarshal([]byte(printed), &changes))
	return changes
}

func TestWhatDependsOnAName(t *testing.T) {
	var trials []trial
	var wanted []*bool
	for line := range strings.Lines(kit.Text(t, "testdata/flows.txt")) {
		parts := strings.Split(strings.TrimSpace(line), " | ")
		if len(parts) != 3 {
			continue
		}
		one := trial{Expression: parts[1], Code: strings.ReplaceAll(parts[2], "⏎", "\n")}
		trials = append(trials, one)
		wanted = append(wanted, new(parts[0] == "yes"))

		if dependsOnK(t, "k = 2\n"+one.Code, one.Expression) != (parts[0] == "yes") {
			t.Errorf("the answer is wrong for %s", line)
		}
	}
	t.Run("python", func(t *testing.T) { kit.Equal(t, pythonsAnswers(t, trials), wanted) })
}

func TestNoDependencyOfGeneratedCodeIsMissed(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	var trials []trial
	for range 500 {
		code := strings.Replace(generatedContext(random), "k = 3\n", "", 1)
		for _, name := range []string{"a", "b", "c", "j"} {
			trials = append(trials, trial{Code: code, Expression: name})
		}
	}

	found := 0
	for i, changes := range pythonsAnswers(t, trials) {
		if one := trials[i]; changes != nil && *changes {
			found++
			if !dependsOnK(t, "k = 2\n"+one.Code, one.Expression) {
				t.Errorf("%s changes with k in\n%s", one.Expression, one.Code)
			}
		}
	}
	kit.True(t, found > 50, "many values that change")
}
