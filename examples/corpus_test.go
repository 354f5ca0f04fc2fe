package examples_test

import (
	"io/fs"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/simformats/simformats/cases"
	kit "github.com/simformats/simformats/internal/testkit"
	"github.com/simformats/simformats/pvm"
)

// holds reports whether got has all that want has. Objects may have more
// members, and lists of objects may be in any order.
func holds(got, want any, tolerance float64) bool {
	switch want := want.(type) {
	case float64:
		got, ok := got.(float64)
		return ok && math.Abs(got-want) <= tolerance*math.Abs(want)
	case map[string]any:
		got, ok := got.(map[string]any)
		for name := range want {
			member, has := got[name]
			ok = ok && has && holds(member, want[name], tolerance)
		}
		return ok
	case []any:
		left, ok := got.([]any)
		if left = slices.Clone(left); len(left) != len(want) {
			return false
		}
		for _, element := range want {
			i := slices.IndexFunc(left, func(candidate any) bool {
				return holds(candidate, element, tolerance)
			})
			if _, anyOrder := element.(map[string]any); i < 0 || i > 0 && !anyOrder {
				return false
			}
			left = slices.Delete(left, i, i+1)
		}
		return ok
	}
	return got == want
}

func TestCorpusIsAsExpected(t *testing.T) {
	corpus := kit.Corpus(t)
	unchecked := map[string]bool{}
	for _, name := range append(kit.Glob(t, corpus, "expected/*/*.json"), kit.Glob(t, corpus, "expected/*/*/*.json")...) {
		unchecked[name] = true
	}
	for _, pattern := range []string{"pvm/*", "cases/*/*", "cases-bare-keys/*/*", "spikes/*"} {
		for _, name := range kit.Glob(t, corpus, pattern) {
			output, status := run(t, "inspect", "-json", name)
			if status != 0 {
				t.Errorf("%s: exit status %d: %.2000s", name, status, output)
			}
			expected := filepath.Join(corpus, "expected", kit.Must(filepath.Rel(corpus, name))(t)+".json")
			tolerance := 1e-12
			if pattern == "spikes/*" {
				tolerance = 1e-6
			}
			if unchecked[expected] && !holds(kit.JSON(t, output), kit.JSON(t, kit.Text(t, expected)), tolerance) {
				t.Errorf("%s does not give %s: %s", name, expected, output)
			}
			delete(unchecked, expected)
		}
	}
	kit.Equal(t, unchecked, nil)
}

func TestCorpusRandomParametersHaveNoValue(t *testing.T) {
	flat := kit.Must(kit.Must(pvm.ReadFile(filepath.Join(kit.Corpus(t), "pvm", "feedback-system.json"), nil))(t).Flatten(nil))(t)
	random := 0
	for _, b := range flat.Blocks {
		for _, arg := range b.Args {
			if strings.Contains(arg.NotConstant, "random") && arg.Value == nil {
				random++
			}
		}
	}
	kit.Equal(t, random > 0, true)
}

func TestCorpusBallRunsAsItsFMUDoes(t *testing.T) {
	for _, folder := range kit.Glob(t, kit.Corpus(t), "cases/BouncingBall3D") {
		out, study := t.TempDir(), filepath.Join(folder, "BouncingBall3D.cases")
		output, status := run(t, "runcases", "-o", out, study, "restitutionAndGravity")
		kit.Equal(t, [2]int{status, strings.Count(output, "pass ")}, [2]int{0, 4})
		output, status = run(t, "runcases", "-o", out, study, "gravity")
		kit.Equal(t, status == 1 && strings.Contains(output, "FAIL 6"), true)

		const untilBounce = 116
		heights := func(folder string) []float64 {
			return kit.Must(cases.ReadResultsFile(filepath.Join(folder, "restitutionAndGravity.js5"), nil))(t).Series("bb", "x")[2].Floats()[:untilBounce]
		}
		kit.Equal(t, heights(out), heights(folder), cmpopts.EquateApprox(0, 1e-6))
	}
}

// specExample returns the object in a specification that follows a phrase.
func specExample(t *testing.T, spec, phrase string) string {
	name := filepath.Join(kit.Corpus(t), "..", "spec", spec)
	if _, err := os.Stat(name); err != nil {
		t.Skip("the specifications are not beside the corpus")
	}
	text := kit.Text(t, name)
	text = text[strings.LastIndex(text, phrase):]
	text = text[strings.Index(text, "{"):]
	for i, depth := 0, 0; ; i++ {
		if depth += strings.Count(text[i:i+1], "{") - strings.Count(text[i:i+1], "}"); depth == 0 {
			return text[:i+1]
		}
	}
}

func saved(t *testing.T, text string) string {
	name := filepath.Join(t.TempDir(), "example")
	kit.Must(0, os.WriteFile(name, []byte(text), 0o600))(t)
	return name
}

func TestSpecificationExamples(t *testing.T) {
	block, subsystem := `{"id": "a", "type": "Adder"}`, `{"id": "s", "type": "Subsystem", "graph": {"nodes": [{"id": "i", "type": "Interface"}]}}`
	for _, c := range []struct {
		spec, phrase string
		placeholders []string
		want         string
	}{
		{"pvm.txt", "1. Root Structure", []string{"{ ... }", "{}", "[ ... ]", "[]", "...", ""}, `{"kind": "model", "blocks": [], "settings": {"solver": "SSPRK22"}}`},
		{"pvm.txt", "8. Block Registry", nil, `{"kind": "registry"}`},
		{"pvm.txt", "Block file (.blk)", []string{"{ ... }", block}, `{"kind": "component", "name": "MyBlock", "blocks": [{"id": "a"}]}`},
		{"pvm.txt", "Subsystem file (.sub)", []string{"{ ... }", subsystem}, `{"kind": "component", "name": "MySubsystem"}`},
		{"pvm.txt", "11. Worked Example", nil, `{"diagnostics": [], "blocks": [{"values": {"tau": 1}}, {"id": "int1"}, {"type": "Scope"}], "wires": [{"to": "int1"}, {"to": "scope1"}]}`},
		{"cases.txt", "A simple example", nil, `{"kind": "cases", "cases": [{}, {}, {"lineage": ["base", "gravity"]}, {"assertions": [{}, {}, {"when": "finally"}, {"time": 1.1547}]}]}`},
		{"visimpl.txt", "Listing 1", []string{"X", "2", "Y", "4", "Z", "6", "A", "0.25", "B", "1", "C", "2", "D", "3", "E", "4", "F", "5", "G", "6"},
			`{"subsets": [{"ranges": [[2, 4], [6, 6]]}, {"ranges": [[0, 2], [4, 6]]}], "timeframes": [{"spans": [[0, 0.25], [1, 2]]}, {}]}`},
		{"visimpl.txt", "Listing 2", nil, `{"groups": [{"ranges": [[0, 40433], [40436, 40441]]}, {"active": false, "count": 35845}, {"name": "tres"}]}`},
		{"visimpl.txt", "Listing 3", nil, `{"cameras": [{"position": [-25, -25, -25], "radius": 2927.08}, {"name": "inside"}]}`},
	} {
		output, status := run(t, "inspect", "-json", saved(t, strings.NewReplacer(c.placeholders...).Replace(specExample(t, c.spec, c.phrase))))
		if status != 0 || !holds(kit.JSON(t, output), kit.JSON(t, c.want), 0) {
			t.Errorf("%s, %s: exit status %d: %s", c.spec, c.phrase, status, output)
		}
	}
}

func TestSpecificationExamplesRun(t *testing.T) {
	script, _ := run(t, "pvm2py", "--stdout", saved(t, specExample(t, "pvm.txt", "11. Worked Example")))
	for _, line := range []string{
		"step = StepSource(amplitude=1.0, tau=1.0)", "integrator = Integrator(initial_value=0.0)", "output = Scope()",
		"Connection(step[0], integrator[0])", "Connection(integrator[0], output[0])", "Solver=SSPRK22", "dt=0.01", "duration=10,",
	} {
		if !strings.Contains(script, line) {
			t.Errorf("%s is not in\n%s", line, script)
		}
	}
	output, status := run(t, "runcases", "-o", t.TempDir(), saved(t, specExample(t, "cases.txt", "A simple example")))
	kit.Equal(t, [3]int{status, strings.Count(output, "pass "), strings.Count(output, "FAIL 6")}, [3]int{1, 4, 1})
}

func TestCorpusCircuitsAreAsExpected(t *testing.T) {
	circuits := filepath.Join(kit.Corpus(t), "circuits")
	answers := os.DirFS(filepath.Join(circuits, "expected"))
	checked := 0
	kit.NoError(t, fs.WalkDir(answers, ".", func(answer string, _ fs.DirEntry, err error) error {
		name, isAnswer := strings.CutSuffix(answer, ".json")
		if !isAnswer {
			return err
		}

		checked++
		output, status := run(t, "inspect", "-json", filepath.Join(circuits, name))
		if name == "sonata/made/latest.h5" {
			kit.Contains(t, output, "h5repack")
			return nil
		}
		want := kit.Text(t, filepath.Join(circuits, "expected", answer))
		if status != 0 || !holds(kit.JSON(t, output), kit.JSON(t, want), 1e-6) {
			t.Errorf("%s gives status %d and %.2000s, want %.2000s", name, status, output, want)
		}
		return nil
	}))
	if checked == 0 {
		t.Error("the corpus has no answers for circuits")
	}
}
