package pvm_test

import (
	"io"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	kit "github.com/simformats/simformats/internal/testkit"
	"github.com/simformats/simformats/pvm"
)

func python(t kit.Failer, m *pvm.Model) string {
	t.Helper()
	return kit.Written(t, func(w io.Writer) error { _, err := m.WritePython(w, nil); return err })
}

// scriptWiring counts the connections that go into blocks without names.
func scriptWiring(script string) int {
	return len(regexp.MustCompile(`, \w*block_\d+\[`).FindAllString(script, -1))
}

// through returns what a program prints for an input, or skips the test if
// there is no such program.
func through(t *testing.T, input, program string, args ...string) string {
	t.Helper()
	if _, err := exec.LookPath(program); err != nil {
		t.Skip("there is no " + program)
	}
	command := exec.Command(program, args...)
	command.Stdin = strings.NewReader(input)
	output, err := command.CombinedOutput()
	if err != nil {
		t.Fatalf("%v: %s\n%s", err, output, input)
	}
	return string(output)
}

// compile returns the names that a script uses, without running it.
func compile(t *testing.T, script string) string {
	t.Helper()
	const program = `import sys; print(compile(sys.stdin.buffer.read(), "script", "exec").co_names)`
	return kit.Python(t, "sys", program, script)
}

func TestCorpusScriptsCompile(t *testing.T) {
	for _, name := range kit.Glob(t, kit.Corpus(t), "pvm/*") {
		t.Run(filepath.Base(name), func(t *testing.T) {
			script := python(t, kit.Must(pvm.ReadFile(name, nil))(t))
			kit.Equal(t, python(t, kit.Must(pvm.ReadFile(name, nil))(t)), script)
			kit.Contains(t, compile(t, script), "'Simulation'")
		})
	}
}

func TestVariablesDoNoHarm(t *testing.T) {
	m := pvm.New("")
	m.CodeContext.Code = "k = 2"
	for _, name := range []string{"In", "NP", "K", "2 Tanks!", "", "same", "Same", "sub x"} {
		m.Graph.Add("Scope", name)
	}
	s, _ := m.Graph.AddSubsystem("Sub", 0, 0)
	s.Graph.Add("Scope", "x")

	kit.Contains(t, python(t, m),
		"\nin_block = ",    // a keyword
		"\nnp_block = ",    // an import
		"\nk_block = ",     // a variable of the code context
		"\nn_2_tanks = ",   // a leading digit
		"\nblock_4 = ",     // no name
		"\nsame = ",        // the first of two
		"\nblock_6 = ",     // the second
		"\nsub_x = ",       // the block "sub x"
		"\nsub_block_1 = ", // the block "x" in "Sub"
	)
}

func awkwardModel() *pvm.Model {
	m := pvm.New("coding: rot13\nEscaped()")
	for _, name := range []string{
		"a\nEscaped()", "a\rEscaped()", `"]; Escaped [label="`, `'''`, `\`, `\N<b>&amp;`,
		"lambda", "Ωμέγα", "水", "\x00\x1b[2J\u2028",
	} {
		s, inside := m.Graph.AddSubsystem(name, 1, 0)
		constant := m.Graph.Add("Constant", name)
		m.Graph.Connect(constant, 0, s, 0).Label = name

		scope := s.Graph.Add("Scope", name)
		s.Graph.Connect(inside, 0, scope, 0)
		scope.Inputs[0].Key = name

		m.Events = append(m.Events, pvm.Event{Type: "pathsim.events.Schedule", Name: name})
	}
	return m
}

func TestNamesStayTextInPython(t *testing.T) {
	if names := compile(t, python(t, awkwardModel())); strings.Contains(names, "Escaped") {
		t.Errorf("a name became code: %s", names)
	}
}

func TestNamesStayTextInDOT(t *testing.T) {
	var dot strings.Builder
	kit.NoError(t, awkwardModel().WriteDOT(&dot, nil))

	svg := through(t, dot.String(), "dot", "-Tsvg")
	kit.Equal(t, strings.Count(svg, `class="node"`), 30)
	kit.Equal(t, strings.Count(svg, `class="cluster"`), 10)
	kit.Contains(t, svg, `\N&lt;b&gt;&amp;amp;`, "Ωμέγα", "&quot;]; Escaped")
}

func TestBusesCrossSubsystemPortsLeafByLeaf(t *testing.T) {
	m := pvm.New("")
	g := &m.Graph
	from := g.Add("Function", "f")
	bus := g.Add(pvm.TypeBusCreator, "")
	s, inside := g.AddSubsystem("s", 2, 0)
	g.Connect(from, 0, bus, 0)
	g.Connect(from, 1, bus, 1)
	g.Connect(bus, 0, s, 0)
	g.Connect(from, 2, s, 1)
	from.Outputs[2].Key = "late"

	pick := s.Graph.Add(pvm.TypeBusSelector, "").Set("signals", `["out 1"]`)
	scope := s.Graph.Add("Scope", "y")
	s.Graph.Connect(inside, 0, pick, 0)
	s.Graph.Connect(pick, 0, scope, 0)
	s.Graph.Connect(inside, 1, scope, 1)

	// The bus takes two ports in the script, so the subsystem's second input is its third.
	kit.Contains(t, python(t, m),
		"(f[0], s[0])", "(f[1], s[1])", `(f["late"], s[2])`,
		"(s_interface[1], s_y[0])", "(s_interface[2], s_y[1])",
	)
}

func TestUnknownTypeNeedsOneToolbox(t *testing.T) {
	m := pvm.New("")
	m.Graph.Add("Hob", "h").Set("watts", "5")

	var script strings.Builder
	_, err := m.WritePython(&script, nil)
	kit.ErrorHas(t, err, `"Hob"`)
	kit.Equal(t, script.String(), "")

	m.Toolboxes = []pvm.Toolbox{{ImportPath: "kitchen"}}
	kit.Contains(t, python(t, m), "from kitchen import Hob", "h = Hob(watts=5)")
}

func TestModelInAComponent(t *testing.T) {
	m := read(t, `{"version": "1.0", "type": "model", "content": {
		"codeContext": null,
		"simulationSettings": {"adaptive": false, "dt": 0.5},
		"graph": `+graph(sink)+`}}`)
	kit.Contains(t, python(t, m), "b = Scope()", "dt=0.5", "adaptive=False")
}
