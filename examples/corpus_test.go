package examples_test

import (
	"encoding/json"
	"io/fs"
	"maps"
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
		got, ok := got.([]any)
		return ok && listHolds(got, want, tolerance)
	}
	return got == want
}

func listHolds(got, want []any, tolerance float64) bool {
	if len(got) != len(want) {
		return false
	}

	unmatched := slices.Clone(got)
	for _, element := range want {
		i := slices.IndexFunc(unmatched, func(candidate any) bool {
			return holds(candidate, element, tolerance)
		})
		_, anyOrder := element.(map[string]any)
		if i < 0 || i > 0 && !anyOrder {
			return false
		}
		unmatched = slices.Delete(unmatched, i, i+1)
	}
	return true
}

func TestCorpusIsAsExpected(t *testing.T) {
	corpus := kit.Corpus(t)
	unchecked := map[string]bool{}
	for _, pattern := range []string{"expected/*/*.json", "expected/*/*/*.json"} {
		for _, answer := range kit.Glob(t, corpus, pattern) {
			unchecked[answer] = true
		}
	}

	// Spike times have 32 bits.
	tolerances := map[string]float64{
		"pvm/*":               1e-12,
		"cases/*/*":           1e-12,
		"cases-bare-keys/*/*": 1e-12,
		"spikes/*":            1e-6,
	}
	for pattern, tolerance := range tolerances {
		for _, name := range kit.Glob(t, corpus, pattern) {
			output, status := run(t, "inspect", "-json", name)
			if status != 0 {
				t.Errorf("%s: exit status %d: %.2000s", name, status, output)
			}

			answer := filepath.Join(corpus, "expected", kit.Must(filepath.Rel(corpus, name))(t)+".json")
			if !unchecked[answer] {
				continue
			}
			delete(unchecked, answer)
			if !holds(kit.JSON(t, output), kit.JSON(t, kit.Text(t, answer)), tolerance) {
				t.Errorf("%s does not give %s: %s", name, answer, output)
			}
		}
	}
	kit.Equal(t, unchecked, nil)
}

func TestCorpusRandomParametersHaveNoValue(t *testing.T) {
	m := kit.Must(pvm.ReadFile(filepath.Join(kit.Corpus(t), "pvm", "feedback-system.json"), nil))(t)

	for _, b := range kit.Must(m.Flatten(nil))(t).Blocks {
		for _, arg := range b.Args {
			if strings.Contains(arg.NotConstant, "random") && arg.Value == nil {
				return
			}
		}
	}
	t.Error("no parameter is said to be random")
}

func TestCorpusBallRunsAsItsFMUDoes(t *testing.T) {
	recorded := filepath.Join(kit.Corpus(t), "cases", "BouncingBall3D")
	study := filepath.Join(recorded, "BouncingBall3D.cases")
	out := t.TempDir()

	output, status := run(t, "runcases", "-o", out, study, "restitutionAndGravity")
	kit.Equal(t, status, 0)
	kit.Equal(t, strings.Count(output, "pass "), 4)

	output, status = run(t, "runcases", "-o", out, study, "gravity")
	kit.Equal(t, status, 1)
	kit.Contains(t, output, "FAIL 6")

	const untilBounce = 116
	heights := func(folder string) []float64 {
		results := kit.Must(cases.ReadResultsFile(filepath.Join(folder, "restitutionAndGravity.js5"), nil))(t)
		return results.Series("bb", "x")[2].Floats()[:untilBounce]
	}
	kit.Equal(t, heights(out), heights(recorded), cmpopts.EquateApprox(0, 1e-6))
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

	depth := 0
	for i, r := range text {
		switch r {
		case '{':
			depth++
		case '}':
			depth--
		}
		if depth == 0 {
			return text[:i+1]
		}
	}
	t.Fatalf("the object after %q is not closed", phrase)
	return ""
}

func saved(t *testing.T, text string) string {
	name := filepath.Join(t.TempDir(), "example")
	kit.NoError(t, os.WriteFile(name, []byte(text), 0o600))
	return name
}

func TestSpecificationExamples(t *testing.T) {
	const block = `{"id": "a", "type": "Adder"}`
	const subsystem = `{"id": "s", "type": "Subsystem", "graph": {"nodes": [{"id": "i", "type": "Interface"}]}}`

	for _, c := range []struct {
		spec, phrase string
		placeholders []string // each is followed by what replaces it
		want         string
	}{
		{
			spec:         "pvm.txt",
			phrase:       "1. Root Structure",
			placeholders: []string{"{ ... }", "{}", "[ ... ]", "[]", "...", ""},
			want:         `{"kind": "model", "blocks": [], "settings": {"solver": "SSPRK22"}}`,
		},
		{
			spec:   "pvm.txt",
			phrase: "8. Block Registry",
			want:   `{"kind": "registry"}`,
		},
		{
			spec:         "pvm.txt",
			phrase:       "Block file (.blk)",
			placeholders: []string{"{ ... }", block},
			want:         `{"kind": "component", "name": "MyBlock", "blocks": [{"id": "a"}]}`,
		},
		{
			spec:         "pvm.txt",
			phrase:       "Subsystem file (.sub)",
			placeholders: []string{"{ ... }", subsystem},
			want:         `{"kind": "component", "name": "MySubsystem"}`,
		},
		{
			spec:   "pvm.txt",
			phrase: "11. Worked Example",
			want: `{"diagnostics": [],
				"blocks": [{"values": {"tau": 1}}, {"id": "int1"}, {"type": "Scope"}],
				"wires": [{"to": "int1"}, {"to": "scope1"}]}`,
		},
		{
			spec:   "cases.txt",
			phrase: "A simple example",
			want: `{"kind": "cases", "cases": [{}, {},
				{"lineage": ["base", "gravity"]},
				{"assertions": [{}, {}, {"when": "finally"}, {"time": 1.1547}]}]}`,
		},
		{
			spec:         "visimpl.txt",
			phrase:       "Listing 1",
			placeholders: strings.Fields("X 2  Y 4  Z 6  A 0.25  B 1  C 2  D 3  E 4  F 5  G 6"),
			want: `{"subsets": [{"ranges": [[2, 4], [6, 6]]}, {"ranges": [[0, 2], [4, 6]]}],
				"timeframes": [{"spans": [[0, 0.25], [1, 2]]}, {}]}`,
		},
		{
			spec:   "visimpl.txt",
			phrase: "Listing 2",
			want: `{"groups": [{"ranges": [[0, 40433], [40436, 40441]]},
				{"active": false, "count": 35845}, {"name": "tres"}]}`,
		},
		{
			spec:   "visimpl.txt",
			phrase: "Listing 3",
			want:   `{"cameras": [{"position": [-25, -25, -25], "radius": 2927.08}, {"name": "inside"}]}`,
		},
	} {
		t.Run(c.spec+" "+c.phrase, func(t *testing.T) {
			text := strings.NewReplacer(c.placeholders...).Replace(specExample(t, c.spec, c.phrase))

			output, status := run(t, "inspect", "-json", saved(t, text))
			if status != 0 || !holds(kit.JSON(t, output), kit.JSON(t, c.want), 0) {
				t.Errorf("got exit status %d and %s, want 0 and %s", status, output, c.want)
			}
		})
	}
}

func TestTheSpecificationsModelBecomesAScript(t *testing.T) {
	model := saved(t, specExample(t, "pvm.txt", "11. Worked Example"))

	script, _ := run(t, "pvm2py", "--stdout", model)
	kit.Contains(t, script,
		"step = StepSource(amplitude=1.0, tau=1.0)",
		"integrator = Integrator(initial_value=0.0)",
		"output = Scope()",
		"Connection(step[0], integrator[0])",
		"Connection(integrator[0], output[0])",
		"Solver=SSPRK22",
		"dt=0.01",
		"duration=10,",
	)
}

func TestTheSpecificationsStudyRuns(t *testing.T) {
	study := saved(t, specExample(t, "cases.txt", "A simple example"))

	output, status := run(t, "runcases", "-ball", "-o", t.TempDir(), study)
	kit.Equal(t, status, 1)
	kit.Equal(t, strings.Count(output, "pass "), 4)
	kit.Equal(t, strings.Count(output, "FAIL 6"), 1)
}

// withCircuitsSets merges a simulation's expected sets over those of its circuit, as SNAP does.
// The corpus has the two apart.
func withCircuitsSets(t *testing.T, simulation, circuitsAnswer string) string {
	run := kit.JSON(t, simulation).(map[string]any)
	circuit := kit.JSON(t, kit.Text(t, circuitsAnswer)).(map[string]any)

	byName := map[any]any{}
	for _, set := range slices.Concat(circuit["subsets"].([]any), run["subsets"].([]any)) {
		byName[set.(map[string]any)["name"]] = set
	}
	run["subsets"] = slices.Collect(maps.Values(byName))
	return string(kit.Must(json.Marshal(run))(t))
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
		want := kit.Text(t, filepath.Join(circuits, "expected", answer))
		if name == "sonata/snap/simulation_config.json" {
			want = withCircuitsSets(t, want, filepath.Join(circuits, "expected/sonata/snap/node_sets.json.json"))
		}
		if status != 0 || !holds(kit.JSON(t, output), kit.JSON(t, want), 1e-6) {
			t.Errorf("%s gives status %d and %.2000s, want %.2000s", name, status, output, want)
		}
		return nil
	}))
	if checked == 0 {
		t.Error("the corpus has no answers for circuits")
	}
}
