package cosim_test

import (
	"flag"
	"fmt"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/simformats/simformats/cases"
	"github.com/simformats/simformats/cases/cosim"
	"github.com/simformats/simformats/internal/testfmu"
	kit "github.com/simformats/simformats/internal/testkit"
)

// TestMain gives the tests a cache of their own, so that each run compiles afresh.
func TestMain(m *testing.M) {
	cache, err := os.MkdirTemp("", "cache")
	if err != nil {
		log.Fatal(err)
	}
	defer func() { _ = os.RemoveAll(cache) }()

	if err := os.Setenv("XDG_CACHE_HOME", cache); err != nil {
		log.Panic(err)
	}

	// The examples cannot skip themselves.
	flag.Parse()
	if _, err := exec.LookPath("cc"); err != nil {
		_ = flag.Set("test.skip", "Example")
	}
	m.Run()
}

// systemText returns a system with a base step of 0.1 s, from the content of its
// Simulators and from its further elements.
func systemText(simulators string, more ...string) string {
	return "<OspSystemStructure><BaseStepSize>0.1</BaseStepSize>\n<Simulators>" + simulators +
		"</Simulators>\n" + strings.Join(more, "\n") + "</OspSystemStructure>"
}

func simulators(names ...string) string {
	text := ""
	for _, name := range names {
		text += fmt.Sprintf(`<Simulator name=%q source="probe.fmu"/>`, name)
	}
	return text
}

// connections takes pairs of ends, such as "a.y b.u".
func connections(pairs ...string) string {
	text := "<Connections>"
	for _, pair := range pairs {
		text += "<VariableConnection>"
		for end := range strings.FieldsSeq(pair) {
			component, name, _ := strings.Cut(end, ".")
			text += fmt.Sprintf(`<Variable simulator=%q name=%q/>`, component, name)
		}
		text += "</VariableConnection>"
	}
	return text + "</Connections>"
}

// fixedStepProbe returns a probe that cannot vary the length of its step.
func fixedStepProbe(version int) testfmu.Files {
	return testfmu.Probe(version).Replace(`StepSize="true"`, `StepSize="false"`)
}

// lay writes a system and its probe.fmu into a new folder, and returns the folder.
func lay(t *testing.T, model testfmu.Files, system string) string {
	t.Helper()
	testfmu.NeedCompiler(t)

	folder := t.TempDir()
	kit.WriteFile(t, filepath.Join(folder, "probe.fmu"), string(model.Zip()))
	kit.WriteFile(t, filepath.Join(folder, "OspSystemStructure.xml"), system)
	return folder
}

func tryToOpen(t *testing.T, file string, opts *cosim.Options) (*cosim.Master, error) {
	t.Helper()
	m, err := cosim.Open(t.Context(), kit.Must(cases.ReadSystemFile(file, nil))(t), opts)
	if err == nil {
		t.Cleanup(func() { kit.NoError(t, m.Close()) })
	}
	return m, err
}

func open(t *testing.T, model testfmu.Files, system string) *cosim.Master {
	t.Helper()
	return kit.Must(tryToOpen(t, filepath.Join(lay(t, model, system), "OspSystemStructure.xml"), nil))(t)
}

// get and set take a name such as "a.y".
func get(t *testing.T, m *cosim.Master, name string) cases.Value {
	t.Helper()
	component, variable, _ := strings.Cut(name, ".")
	return kit.Must(m.Get(component, variable))(t)
}

func set(t *testing.T, m *cosim.Master, name string, value cases.Value) {
	t.Helper()
	component, variable, _ := strings.Cut(name, ".")
	kit.NoError(t, m.Set(component, variable, value))
}

func advance(t *testing.T, m *cosim.Master, steps int) {
	t.Helper()
	for range steps {
		kit.NoError(t, m.Advance(t.Context()))
	}
}

func numbers(t *testing.T, m *cosim.Master, names ...string) []float64 {
	t.Helper()
	var all []float64
	for _, name := range names {
		all = append(all, cases.Float(get(t, m, name)))
	}
	return all
}

func forEachVersion(t *testing.T, test func(t *testing.T, version int)) {
	for version := 1; version <= 3; version++ {
		t.Run(fmt.Sprint("FMI ", version), func(t *testing.T) { test(t, version) })
	}
}
