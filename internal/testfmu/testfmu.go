// Package testfmu makes FMUs for tests and benchmarks. They have C sources, and
// no binaries.
package testfmu

import (
	"archive/zip"
	"bytes"
	_ "embed"
	"fmt"
	"io"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"
)

//go:embed sources/probe.c
var probeSource string

// The values of the probe's parameter "fault". It acts in each step that starts
// at "faultTime" or later.
const (
	Warn = iota + 1
	Discard
	Fail
	Crash
	Exit
	Hang
	Stop
	Abort
	LogFromThread
	ForkAndHang
	StopEarly
)

// NeedCompiler skips a test if there is no C compiler, except in CI, where it fails.
func NeedCompiler(t testing.TB) {
	t.Helper()
	if _, err := exec.LookPath("cc"); err == nil {
		return
	}
	if os.Getenv("SIMFORMATS_CORPUS") != "" {
		t.Fatal("there is no C compiler")
	}
	t.Skip("there is no C compiler")
}

// Files are the contents of an FMU, by name.
type Files map[string]string

// Zip returns the archive, which is the same for the same files.
func (files Files) Zip() []byte {
	// Writing to memory cannot fail.
	var archive bytes.Buffer
	w := zip.NewWriter(&archive)
	for _, name := range slices.Sorted(maps.Keys(files)) {
		entry, _ := w.CreateHeader(&zip.FileHeader{Name: name, Method: zip.Store})
		_, _ = io.WriteString(entry, files[name])
	}
	_ = w.Close()
	return archive.Bytes()
}

// Replace returns the files with old replaced by new in all of them.
func (files Files) Replace(old, new string) Files {
	changed := Files{}
	for name, content := range files {
		changed[name] = strings.ReplaceAll(content, old, new)
	}
	return changed
}

// Probe returns a model of FMI 1, 2 or 3. Its output y is u + p, and x is the
// integral of u. For each type there is an input such as BooleanIn, and an output
// BooleanOut with the same value.
func Probe(version int) Files {
	return Files{
		"modelDescription.xml": describeProbe(version),
		"resources/note.txt":   "from the resources",
		"sources/probe.c":      fmt.Sprintf("%s#define FMI_VERSION %d\n%s", unoptimized, version, probeSource),
	}
}

// The tests compile dozens of probes, which takes a third of the time without optimization.
const unoptimized = "#pragma GCC optimize(\"O0\")\n"

// Optimized returns a probe for a benchmark.
func Optimized(version int) Files { return Probe(version).Replace(unoptimized, "") }

type variable struct {
	name, kind string
	reference  int
	causality  string
	children   string
}

func probeVariables(version int) []variable {
	variables := []variable{
		{name: "u", kind: "Real", reference: 0, causality: "input"},
		{name: "y", kind: "Real", reference: 1, causality: "output"},
		{name: "p", kind: "Real", reference: 2, causality: "parameter"},
		{name: "x", kind: "Real", reference: 3, causality: "output"},
		{name: "fault", kind: "Real", reference: 4, causality: "parameter"},
		{name: "faultTime", kind: "Real", reference: 5, causality: "parameter"},
		{name: "work", kind: "Real", reference: 6, causality: "parameter"},
		{name: "time", kind: "Real", reference: 7, causality: "local"},
		{name: "steps", kind: "Real", reference: 8, causality: "output"},
		{name: "instances", kind: "Real", reference: 9, causality: "output"},
		{name: "note", kind: "String", reference: 32, causality: "output"},
	}

	echoes := map[string]int{"Boolean": 20, "String": 30, "Integer": 10}
	if version == 3 {
		const sized = `<Dimension valueReference="100"/>`
		variables = append(variables,
			variable{name: "size", kind: "UInt64", reference: 100, causality: "structuralParameter"},
			variable{
				name:      "arrayIn",
				kind:      "Real",
				reference: 101,
				causality: "input",
				children:  sized,
			},
			variable{
				name:      "arrayOut",
				kind:      "Real",
				reference: 102,
				causality: "output",
				children:  sized,
			})
		for i, kind := range strings.Fields("Float32 Int8 Int16 Int64 UInt8 UInt16 UInt32 UInt64 Binary Enumeration") {
			echoes[kind] = 40 + 2*i
		}
	}

	for _, kind := range slices.Sorted(maps.Keys(echoes)) {
		variables = append(variables,
			variable{name: kind + "In", kind: kind, reference: echoes[kind], causality: "input"},
			variable{name: kind + "Out", kind: kind, reference: echoes[kind] + 1, causality: "output"})
	}
	return variables
}

func describeProbe(version int) string {
	const capabilities = `canHandleVariableCommunicationStepSize="true" canBeInstantiatedOnlyOncePerProcess="false"`

	var b strings.Builder
	fmt.Fprintf(&b,
		`<fmiModelDescription fmiVersion="%d.0" modelName="Probe" modelIdentifier="probe" guid="1">`,
		version)
	if version == 1 {
		fmt.Fprintf(&b, `<Implementation><CoSimulation_StandAlone><Capabilities %s/>`+
			`</CoSimulation_StandAlone></Implementation>`, capabilities)
	} else {
		fmt.Fprintf(&b, `<CoSimulation modelIdentifier="probe" %s/>`, capabilities)
	}

	b.WriteString("<ModelVariables>\n")
	for _, v := range probeVariables(version) {
		b.WriteString(v.element(version) + "\n")
	}
	b.WriteString("</ModelVariables></fmiModelDescription>\n")
	return b.String()
}

func (v variable) element(version int) string {
	role := fmt.Sprintf("causality=%q", v.causality)
	switch {
	case v.causality == "parameter" && version == 1:
		role = `causality="internal" variability="parameter"`
	case v.causality == "parameter":
		role += ` variability="tunable"`
	case v.name == "x" && version > 1:
		role += ` initial="exact"`
	}

	start := ""
	if v.name == "size" {
		start = ` start="2"`
	} else if v.causality != "output" && v.causality != "local" {
		start = ` start="0"`
	}

	attributes := fmt.Sprintf(`name=%q valueReference="%d" %s`, v.name, v.reference, role)
	if version < 3 {
		return fmt.Sprintf("<ScalarVariable %s><%s%s/></ScalarVariable>", attributes, v.kind, start)
	}
	kind := strings.NewReplacer("Real", "Float64", "Integer", "Int32").Replace(v.kind)
	return fmt.Sprintf("<%s %s%s>%s</%[1]s>", kind, attributes, start, v.children)
}

// InStep returns a probe that also runs some C in each step, with declarations before its own.
// The code sees the step's time and size, and the model m, in which it sets m->reals[X].
func InStep(version int, declarations, code string) Files {
	return Probe(version).
		Replace("static int instances;", "static int instances;\n"+declarations).
		Replace("m->reals[X] += size * m->reals[U];", code)
}

// Built returns the FMU of a probe with a binary for Linux in the place of its source.
// If helper is not empty, it is the source of a library libhelper.so that the model needs.
func (files Files) Built(t testing.TB, helper string, linkerFlags ...string) Files {
	t.Helper()
	NeedCompiler(t)
	if runtime.GOOS != "linux" {
		t.Skip("the libraries of this test are those of Linux")
	}

	built := maps.Clone(files)
	folder := t.TempDir()
	compile := func(library, source string, flags ...string) {
		cc := exec.Command("cc", "-shared", "-fPIC", "-w", "-o", library, "-x", "c", "-", "-x", "none")
		cc.Args = append(cc.Args, flags...)
		cc.Dir = folder
		cc.Stdin = strings.NewReader(source)
		if output, err := cc.CombinedOutput(); err != nil {
			t.Fatalf("%v: %s", err, output)
		}

		binary, err := os.ReadFile(filepath.Join(folder, library))
		if err != nil {
			t.Fatal(err)
		}
		built["binaries/linux64/"+library] = string(binary)
	}

	if helper != "" {
		compile("libhelper.so", helper)
		linkerFlags = append(linkerFlags, "-L.", "-lhelper")
	}
	compile("probe.so", files["sources/probe.c"], linkerFlags...)
	delete(built, "sources/probe.c")
	return built
}
