package lower_test

// Here CPython and NumPy are the judges of the model's own Python.

import (
	"encoding/json"
	"fmt"
	"regexp"
	"strings"
	"testing"

	"github.com/simformats/simformats/internal/sketch"
	kit "github.com/simformats/simformats/internal/testkit"
	"github.com/simformats/simformats/pvm/sim"
)

var arguments = [][2]float64{
	{0.5, 2}, {2.5, -0.75}, {-3.25, 0.1}, {1, 1}, {0, -1.5}, {-0.5, 0.3}, {1.35, 2.5},
}

// judge runs a script on given, and decodes what it leaves in answer.
func judge[T any](t *testing.T, script string, given map[string]any) (answer T) {
	t.Helper()
	script = "import json, math, sys\nimport numpy as np\ngiven = json.load(sys.stdin)\n" +
		"sys.stdout = sys.stderr\n" + script + "\njson.dump(answer, sys.__stdout__)"
	input := kit.Must(json.Marshal(given))(t)
	output := kit.Python(t, "numpy", script, string(input))
	kit.NoError(t, json.Unmarshal([]byte(output), &answer))
	return answer
}

// A call that raises an exception, or gives a number that is not finite, has the answer None.
const callFunctions = `
def call(code, name, a, b):
    names = {"math": math, "np": np}
    exec(code, names)
    try:
        values = np.array(names[name](np.float64(a), np.float64(b)), float).ravel()
    except Exception:
        return None
    return values.tolist() if np.isfinite(values).all() else None
answer = [[call(f["Code"], f["Name"], a, b) for a, b in given["arguments"]] for f in given["functions"]]
`

// A function takes two floats. Its code may have other statements before it.
type function struct{ Name, Code string }

var (
	paragraphEnd = regexp.MustCompile(`\n\n+`)
	definition   = regexp.MustCompile(`(?m)^def (\w+)\(a, b\)`)
)

// functionsIn returns a function for each paragraph that defines one.
func functionsIn(code string) (functions []function) {
	for _, paragraph := range paragraphEnd.Split(code, -1) {
		if match := definition.FindStringSubmatch(paragraph); match != nil {
			functions = append(functions, function{Name: match[1], Code: paragraph})
		}
	}
	return functions
}

// A way is how a function gets its arguments, which are the variables first and second.
type way struct {
	sketch string // with %s for the function's name
	inputs []string
}

var ways = map[string]way{
	// The compiler knows nothing of these.
	"inputs": {
		sketch: "first = Constant\nsecond = Constant\nblock = Function func=%s\n" +
			"first -> block[0]\nsecond -> block[1]\n",
		inputs: []string{"first", "second"},
	},

	// It knows these, but they may be set later. A branch on them may have it compile again.
	"constants": {
		sketch: "| first = 1.75\n| second = 1.25\n" +
			"| results = [%s(np.float64(first), np.float64(second))]\n" +
			"block = Function func=lambda u: results\n",
	},
}

func (w way) compile(f function, outputs int) (*sim.Program, error) {
	text := sketch.Context("import math\n"+f.Code) + fmt.Sprintf(w.sketch, f.Name)
	text += "out = Scope\n" + sketch.Record(outputs)
	return sim.Compile(sketch.Model(text), &sim.Options{Inputs: w.inputs})
}

func call(t *testing.T, program *sim.Program, given [2]float64) (values []float64, err error) {
	instance := program.NewInstance(0)
	kit.NoError(t, instance.Set("first", given[0]))
	kit.NoError(t, instance.Set("second", given[1]))
	for _, output := range program.Outputs {
		value, err := instance.Get(output)
		if err != nil {
			return nil, err
		}
		values = append(values, value)
	}
	return values, nil
}

// compare has each function give what it gives in Python, and fail where it fails there.
func compare(t *testing.T, functions []function, wayNames ...string) {
	given := map[string]any{"functions": functions, "arguments": arguments}
	for i, answers := range judge[[][][]float64](t, callFunctions, given) {
		for _, name := range wayNames {
			t.Run(functions[i].Name+" of "+name, func(t *testing.T) {
				t.Log(functions[i].Code)
				compareOne(t, functions[i], ways[name], answers)
			})
		}
	}
}

func compareOne(t *testing.T, f function, w way, answers [][]float64) {
	outputs := 0
	for _, answer := range answers {
		outputs = max(outputs, len(answer))
	}
	kit.True(t, outputs > 0, "an answer from Python for some arguments")
	program := kit.Must(w.compile(f, outputs))(t)

	for k, given := range arguments {
		got, err := call(t, program, given)
		if answers[k] == nil {
			kit.True(t, err != nil, fmt.Sprint("an error for ", given, ", not ", got))
			continue
		}
		kit.NoError(t, err)
		kit.Close(t, got, answers[k], 1e-11)
	}
}

func TestFunctions(t *testing.T) {
	for _, file := range []string{"functions", "library", "containers", "exceptions"} {
		functions := functionsIn(kit.Text(t, "testdata/"+file+".py"))
		compare(t, functions, "inputs", "constants")
	}
}

func TestBranchesOnConstants(t *testing.T) {
	compare(t, functionsIn(kit.Text(t, "testdata/constants.py")), "constants")
}

// A number's type shows in what an array of it makes of 0.5, and in a division by zero.
const typeProbes = `def f%d(a, b):
 x, y, n, v = float(a), float(b), int(a), np.array([a, b])
 whole, flags = np.array([n, 2]), v > 0
 value = %s
 held = np.array([value])
 held[0] = 0.5
 return value, held[0], (min(abs(1 / (value * 0)), 7) if b > 2 else 0)`

func TestNumbersHaveTheirTypes(t *testing.T) {
	var functions []function
	for i, expression := range kit.Lines(t, "testdata/types.txt") {
		code := fmt.Sprintf(typeProbes, i, expression)
		functions = append(functions, function{Name: fmt.Sprint("f", i), Code: code})
	}
	compare(t, functions, "inputs")
}

const callActions = `
def ticks(code):
    names = {"math": math, "np": np}
    exec(code, names)
    return [float(v) for t in given["ticks"] for v in names["tick"](np.float64(t))]
answer = [ticks(code) for code in given["codes"]]
`

// A Wrapper calls tick with the time, and the Scope sees each result before the next.
func TestActionsKeepTheirVariables(t *testing.T) {
	codes := paragraphEnd.Split(kit.Text(t, "testdata/actions.py"), -1)[1:]
	ticks := []float64{0, 1, 2, 3, 4, 5}
	answers := judge[[][]float64](t, callActions, map[string]any{"codes": codes, "ticks": ticks})

	for i, code := range codes {
		title, _, _ := strings.Cut(code, "\n")
		t.Run(title, func(t *testing.T) {
			text := sketch.Context(code) + sketch.Record(len(answers[i])/len(ticks)) + `
				now = Source func=lambda t: t
				block = Wrapper func=tick
				out = Scope
				now -> block
				run duration=5; dt=1`

			var got []float64
			scope := sketch.Run(t, text, nil).Scope("out")
			for row := range ticks {
				for _, port := range scope.Values {
					got = append(got, port[row])
				}
			}
			kit.Close(t, got, answers[i], 1e-12)
		})
	}
}

func TestLabelsAreSpeltAsInPython(t *testing.T) {
	const context = "k, n, on = 2.5, 3, True\nname = 'flow'\nboth = name\nboth += '!'"
	expressions := kit.Lines(t, "testdata/texts.txt")
	want := judge[[]string](t, `exec(given["context"]); answer = [eval(x) for x in given["texts"]]`,
		map[string]any{"context": context, "texts": expressions})

	text := sketch.Context(context) + "out = Scope labels=[" + strings.Join(expressions, ", ") + "]"
	text += fmt.Sprintf("\none = Constant\none -> out[%d]\nrun duration=0", len(expressions)-1)
	kit.Equal(t, sketch.Run(t, text, nil).Scopes[0].Labels, want)
}
