package pvm_test

import (
	"encoding/json"
	"flag"
	"fmt"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	kit "github.com/simformats/simformats/internal/testkit"
	"github.com/simformats/simformats/pvm"
)

// Here PathSim is the judge. $PATHSIM is its src folder, and $PATHVIEW a checkout of PathView.

var diagrams = flag.Int("diagrams", 25, "how many random diagrams PathSim runs in each test")

// A run is what PathSim makes of a model.
type run struct {
	Samples [][]float64 // of the Scope called Out: the times, and then each port
	Hangs   bool
	Error   string
}

// runScripts takes a model's own file in the place of a script if it is told where PathView is.
const runScripts = `
import json, logging, os, sys
os.environ["MPLBACKEND"] = "Agg"
sys.dont_write_bytecode = True
sys.path[:0] = sys.argv[1:]
logging.disable()

def run(script):
    if len(sys.argv) > 2:
        from pathview import converter
        script = converter.generate_python(json.loads(script), converter.load_registry(converter._BUNDLED_REGISTRY))
    names = {"__name__": "model"}
    exec(script, names)

    sim, last, stuck = names["sim"], None, 0
    for _ in sim._run_loop(1.0, False, True):
        stuck = stuck + 1 if sim.time == last else 0
        last = sim.time
        if stuck > 100:
            return {"Hangs": True}
    times, ports = next(v for k, v in names.items() if k == "out" or k.endswith("_out")).read()
    return {"Samples": [times.tolist(), *ports.tolist()]}

def attempt(script):
    try:
        return run(script)
    except Exception as error:
        return {"Error": repr(error)}

print(json.dumps([attempt(script) for script in json.load(sys.stdin)]))
`

func folderOf(t *testing.T, variable string) string {
	if os.Getenv(variable) == "" {
		t.Skip(variable + " is not set")
	}
	return os.Getenv(variable)
}

func runAll(t *testing.T, texts []string, folders ...string) (runs []run) {
	t.Helper()
	input := string(kit.Must(json.Marshal(texts))(t))
	printed := kit.Python(t, "scipy, matplotlib", runScripts, input, folders...)
	kit.NoError(t, json.Unmarshal([]byte(printed), &runs))
	return runs
}

func runOnPathSim(t *testing.T, models []*pvm.Model) []run {
	t.Helper()
	var scripts []string
	for _, m := range models {
		scripts = append(scripts, python(t, m))
	}
	return runAll(t, scripts, folderOf(t, "PATHSIM"))
}

func warns(m *pvm.Model, code string) bool {
	return slices.Contains(kit.Codes(m.Validate(nil)), "warning "+code)
}

// addBlock adds one that is written as "Amplifier gain=2".
func addBlock(g *pvm.Graph, name, text string) *pvm.Node {
	words := strings.Fields(text)
	n := g.Add(words[0], name)
	for _, param := range words[1:] {
		key, python, _ := strings.Cut(param, "=")
		n.Set(key, python)
	}
	return n
}

func oneOf(random *rand.Rand, items ...string) string { return items[random.IntN(len(items))] }

// randomDiagram has two sources and four blocks, all of which the Scope shows.
func randomDiagram(random *rand.Rand) *pvm.Model {
	m := pvm.New("random")
	m.CodeContext.Code = "np.random.seed(1)"
	m.Settings.Solver = oneOf(random, "SSPRK22", "RKBS32", "ESDIRK32")
	m.Settings.Dt.Text, m.Settings.DtMin.Text = "0.0625", "1e-16"
	g := &m.Graph

	for i := range 2 {
		addBlock(g, fmt.Sprint("s", i),
			oneOf(random, "Constant value=2", "Constant", "SinusoidalSource",
				"StepSource tau=0.5", "ClockSource T=0.5", "RandomNumberGenerator sampling_period=0.25",
				"ChirpSource sampling_period=None"))
	}
	for i := range 4 {
		from := g.Nodes[random.IntN(len(g.Nodes))]
		g.Connect(from, 0, addBlock(g, fmt.Sprint("b", i),
			oneOf(random, "Amplifier gain=-2", "Integrator",
				"PT1", "SampleHold T=0.25", "Delay tau=0.125", "Counter threshold=0.5", "PID Ki=1")), 0)
	}

	out := g.Add("Scope", "Out")
	for i, n := range g.Nodes[:6] {
		g.Connect(n, 0, out, i)
	}
	return m
}

func TestASubsystemThatChangesTheSamplesBringsAWarning(t *testing.T) {
	t.Parallel()
	random := rand.New(rand.NewPCG(1, 2))
	var models []*pvm.Model
	for len(models) < 2**diagrams {
		flat := randomDiagram(random)
		wrapped := flat.Clone()
		members := slices.DeleteFunc(paths(flat), func(string) bool { return random.IntN(4) > 0 })
		if _, err := wrapped.Wrap("W", members...); err == nil && !warns(wrapped, "subsystem-lag") {
			models = append(models, flat, wrapped)
		}
	}

	runs := runOnPathSim(t, models)
	for i := 0; i < len(runs); i += 2 {
		kit.Equal(t, runs[i].Error, "")
		if diff := cmp.Diff(runs[i], runs[i+1], kit.Near); diff != "" {
			t.Fatalf("no warning for\n%s\n%.1000s", python(t, models[i+1]), diff)
		}
	}
}

// decay is x' = -20x.
func decay() *pvm.Model {
	m := pvm.New("decay")
	x, k := addBlock(&m.Graph, "X", "Integrator initial_value=1"), addBlock(&m.Graph, "K",
		"Amplifier gain=-20")
	m.Graph.Connect(x, 0, k, 0)
	m.Graph.Connect(k, 0, x, 0)
	m.Graph.Connect(x, 0, m.Graph.Add("Scope", "Out"), 0)
	return m
}

func TestEvenAStateLagsInASubsystem(t *testing.T) {
	wrapped := decay()
	kit.Must(wrapped.Wrap("W", "X"))(t)
	kit.Equal(t, kit.Codes(wrapped.Validate(nil)), []string{"warning subsystem-lag"})

	runs := runOnPathSim(t, []*pvm.Model{decay(), wrapped})
	kit.True(t, runs[0].Samples[1][20] != runs[1].Samples[1][20], "other samples")
}

func TestASubsystemWithoutInputsCanChangeTheSamples(t *testing.T) {
	for blocks, want := range map[[2]string]string{
		{"ClockSource", "SampleHold"}: "order of events",
		{"WhiteNoise", "WhiteNoise"}:  "random draws",
		{"ChirpSource", "Abs"}:        "from growing",
		{"ClockSource", "Integrator"}: "",
	} {
		m := pvm.New("")
		m.Settings.Solver = "RKBS32"
		m.Graph.Add(blocks[0], "inner")
		m.Graph.Add(blocks[1], "outer")
		kit.Must(m.Wrap("W", "inner"))(t)

		report := kit.Report(m.Validate(nil))
		kit.Contains(t, report, want)
		kit.Equal(t, report == "", want == "")
	}
}

func TestAModelThatPathSimCannotBuildBringsAWarning(t *testing.T) {
	var models []*pvm.Model
	var isWarned []bool
	for _, c := range []struct{ code, block, want string }{
		{block: "DynamicalSystem", want: "subsystem-fails"},
		{block: "RateLimiter"},
		{block: "Integrator", code: "Integrator = 3", want: "hidden-class"},
		{block: "Integrator", code: "Interface = 3", want: "hidden-class"},
		{block: "Integrator", code: "Adder = sim = 3"},
	} {
		m := pvm.New("")
		m.CodeContext.Code = c.code
		x := m.Graph.Add(c.block, "X")
		m.Graph.Connect(m.Graph.Add("Constant", "One"), 0, x, 0)
		m.Graph.Connect(x, 0, m.Graph.Add("Scope", "Out"), 0)
		kit.Must(m.Wrap("W", "One", "X"))(t)

		codes := strings.Join(kit.Codes(m.Validate(nil)), ", ")
		kit.Equal(t, strings.TrimPrefix(codes, "warning "), c.want)
		models = append(models, m)
		isWarned = append(isWarned, c.want != "")
	}

	t.Run("pathsim", func(t *testing.T) {
		for i, run := range runOnPathSim(t, models) {
			kit.Equal(t, run.Error != "", isWarned[i])
		}
	})
}

// afterLoop solves y = 1 + y/2, and shows what a block makes of y.
func afterLoop(block string) *pvm.Model {
	m := pvm.New("loop")
	g := &m.Graph
	sum, half, after := g.Add("Adder", "Sum"), addBlock(g, "Half",
		"Amplifier gain=0.5"), addBlock(g, "After", block)
	g.Connect(g.Add("Constant", "One"), 0, sum, 0)
	g.Connect(sum, 0, half, 0)
	g.Connect(half, 0, sum, 1)
	g.Connect(sum, 0, after, 0)
	g.Connect(after, 0, g.Add("Scope", "Out"), 0)
	return m
}

func TestABlockAfterALoopBringsAWarning(t *testing.T) {
	walled, switched := afterLoop("Abs"), afterLoop("Abs")
	kit.Must(walled.Wrap("W", "Sum", "Half"))(t)
	kit.NoError(t, switched.Disconnect("Sum", 1))
	kit.Must(switched.Add("", "Switch", "Back"))(t).Set("switch_state", "0")
	kit.NoError(t, switched.Connect("Half", 0, "Back", 0))
	kit.NoError(t, switched.Connect("Back", 0, "Sum", 1))

	models := []*pvm.Model{
		afterLoop("Amplifier gain=10"), afterLoop("Switch switch_state=0"), afterLoop("PID Kp=1"), switched,
		afterLoop("Integrator"), afterLoop("PID Ki=1"), walled,
	}
	for i, m := range models {
		kit.Equal(t, warns(m, "after-loop"), i < 4)
	}
	for i, r := range runOnPathSim(t, models) {
		kit.Equal(t, slices.Max(r.Samples[1]) == 0, i < 4)
	}
}

// scheduled returns an adaptive model with these blocks side by side.
func scheduled(dtMin string, blocks ...string) *pvm.Model {
	m := pvm.New("schedules")
	m.Settings.Solver = "RKBS32"
	m.Settings.Duration.Text, m.Settings.DtMin.Text = "1.0", dtMin

	// Round steps could add up to just short of a tick, which hangs PathSim in a way of its own.
	m.Settings.Dt.Text = "0.0137"
	m.Graph.Connect(m.Graph.Add("Constant", "One"), 0, m.Graph.Add("Scope", "Out"), 0)
	for _, block := range blocks {
		addBlock(&m.Graph, "", block)
	}
	return m
}

func TestCloseSchedulesBringAWarning(t *testing.T) {
	fixed, withEvent := scheduled("", "PulseSource"), scheduled("", "SampleHold T=0.1")
	fixed.Settings.Solver = "RK4"
	kit.NoError(t, withEvent.AddEvent("", "ScheduleList",
		"Once", map[string]string{"times_evt": "[0.3]"}))

	hanging := []*pvm.Model{
		scheduled("", "PulseSource"), scheduled("", "SampleHold T=0.1",
			"SampleHold T=0.3"), withEvent,
		scheduled("0.01", "StepSource amplitude=[1,2] tau=[0.5,0.505]"), scheduled("0.01",
			"SampleHold T=0.004"),
	}
	models := append(slices.Clone(hanging), fixed, scheduled("1e-16", "PulseSource"),
		scheduled("", "SampleHold T=0.25", "ClockSource"), scheduled("", "PulseSource tau=2"))
	for i, m := range models {
		kit.Equal(t, warns(m, "close-schedules"), i < len(hanging))
	}

	random := rand.New(rand.NewPCG(3, 4))
	for range *diagrams {
		block := func() string {
			text := oneOf(random, "SampleHold T=@ tau=@", "ClockSource T=@", "StepSource tau=@",
				"WhiteNoise sampling_period=@",
				"SquareWaveSource frequency=1/@ phase=90",
				"PulseSource T=@ t_rise=0.01 t_fall=0.02", "ChirpSource")
			return strings.ReplaceAll(text,
				"@", oneOf(random, "0.1", "0.15", "0.25", "0.3", "0.35", "0.7"))
		}
		models = append(models, scheduled("", block(), block()))
	}
	for i, r := range runOnPathSim(t, models) {
		if r.Hangs != warns(models[i], "close-schedules") {
			t.Errorf("PathSim hangs: %v, for\n%s\n%v", r.Hangs, python(t, models[i]),
				models[i].Validate(nil))
		}
	}
}

// spareInput has a subsystem S whose second input is wired inside, and not outside.
func spareInput(block string) *pvm.Model {
	m := pvm.New("spare")
	sub, inside := m.Graph.AddSubsystem("S", 2, 1)
	inner := addBlock(sub.Graph, "B", block)
	sub.Graph.Connect(inside, 0, inner, 0)
	sub.Graph.Connect(inside, 1, inner, 1)
	sub.Graph.Connect(inner, 0, inside, 0)
	m.Graph.Connect(addBlock(&m.Graph, "C", "Constant value=3"), 0, sub, 0)
	m.Graph.Connect(sub, 0, m.Graph.Add("Scope", "Out"), 0)
	return m
}

func TestAnInputFromAnOpenPortIsKept(t *testing.T) {
	var models []*pvm.Model
	for block, matters := range map[string]bool{"Multiplier": true, "Function func=min": true,
		"Adder": false, "Atan2": false} {
		m, unwrapped := spareInput(block), spareInput(block)
		kit.Equal(t, warns(m, "open-port"), matters)
		kit.Equal(t, unwrapped.Unwrap("S") != nil, matters)
		models = append(models, m, unwrapped, kit.Must(m.FlatModel(nil))(t))
	}

	runs := runOnPathSim(t, models)
	for i, r := range runs {
		kit.Equal(t, r.Samples[1][50], runs[i-i%3].Samples[1][50])
	}
}

func TestAnEditedModelRunsInPathView(t *testing.T) {
	t.Parallel()
	build := func() *pvm.Model {
		m := plant("k = 2\nlevel = 0.5\ndef drain(t): box_state.engine.set(np.array([abs(level)]))")
		m.Settings.Dt.Text = "0.125"
		m.Graph.Nodes[0].Set("value", "k")
		m.Events[0].Params = []pvm.Param{
			{Name: "func_act", Value: pvm.Expr{Text: "lambda t: (drain(t), source.reset(), reset.off())"}},
			{Name: "t_start", Value: pvm.Expr{Text: "0.5"}},
		}
		return m
	}

	files := []string{kit.Written(t, build().Write)}
	edits := []string{"none"}
	for _, old := range []string{"Source", "Box", "State", "Gain", "Reset", "k", "level"} {
		for _, name := range []string{
			"Fresh", "", "K", "Level", "Abs", "In", "NP", "Sim", "blocks", "events", "Source",
			"Box", "Gain",
			"Box State", "Box Interface", "Interface", "block_0", "Reset", "2",
		} {
			if m := build(); m.Rename(old, name) == nil || m.RenameConstant(old, name) == nil {
				files = append(files, kit.Written(t, m.Write))
				edits = append(edits, old+" to "+name)
			}
		}
	}
	kit.True(t, len(files) > 60, "most names to be accepted")

	runs := runAll(t, files, folderOf(t, "PATHSIM"), folderOf(t, "PATHVIEW"))
	kit.Equal(t, runs[0].Error, "")
	for i, r := range runs {
		if !cmp.Equal(r, runs[0]) {
			t.Errorf("%s: got %v, want %v", edits[i], r, runs[0])
		}
	}
}
