package cosim_test

import (
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/simformats/simformats/cases"
	"github.com/simformats/simformats/cases/cosim"
	"github.com/simformats/simformats/internal/testfmu"
	kit "github.com/simformats/simformats/internal/testkit"
)

// pairOf returns a study that runs a on one FMU and b on another for 1 s, with the inputs 1 and 10.
func pairOf(t *testing.T, a, b testfmu.Files, more string) *cases.Study {
	t.Helper()
	second := "probe.fmu"
	if b != nil {
		second = "other.fmu"
	}
	folder := lay(t, a, systemText(simulators("a")+`<Simulator name="b" source="`+second+`"/>`))
	kit.WriteFile(t, filepath.Join(folder, "other.fmu"), string(b.Zip()))

	file := filepath.Join(folder, "pair.cases")
	kit.WriteFile(t, file, `{
		header: {name: 'pair', variables: {ua: ['a', 'u'], ub: ['b', 'u'], xa: ['a', 'x'], xb: ['b', 'x']}},
		base: {spec: {stopTime: 1, ua: 1, ub: 10}, results: [xa, xb]},
		`+more+`}`)
	return kit.Must(cases.ReadFile(file, nil))(t)
}

// finalsOf returns the last x of a and of b.
func finalsOf(t kit.Failer, o cosim.Outcome) []float64 {
	kit.NoError(t, o.Err)
	return []float64{o.Results.Series("a", "xa")[0].Floats()[0], o.Results.Series("b", "xb")[0].Floats()[0]}
}

func oncePerProcess(model testfmu.Files) testfmu.Files {
	return model.Replace(`PerProcess="false"`, `PerProcess="true"`)
}

// hoarder adds its input to a sum in each place that could outlast a case, and x is their mean.
func hoarder() testfmu.Files {
	return oncePerProcess(testfmu.InStep(2, `
		static double inFile(const char *name, double added) {
			double sum = 0;
			FILE *f = fopen(name, "r");
			if (f) { fscanf(f, "%lf", &sum); fclose(f); }
			f = fopen(name, "w");
			fprintf(f, "%.17g", sum + added);
			fclose(f);
			return sum + added;
		}`, `
		static double inLibrary;
		char name[5000], text[50];
		double added = size * m->reals[U], sum = inLibrary += added;

		sum += inFile(m->notePath, added);
		sum += inFile(m->name, added);
		sprintf(name, "%s/%s", getenv("TMPDIR"), m->name);
		sum += inFile(name, added);

		double inEnvironment = added + atof(getenv(m->name) ? getenv(m->name) : "0");
		sprintf(text, "%.17g", inEnvironment);
		setenv(m->name, text, 1);
		m->reals[X] = (sum + inEnvironment) / 5;`))
}

func TestACaseDependsOnItselfAlone(t *testing.T) {
	study := pairOf(t, hoarder(), nil, "")
	base := study.Cases[0]

	// One model finds its file in the working folder, where it must stay as it is.
	t.Chdir(t.TempDir())
	kit.WriteFile(t, "a", "0")
	kit.NoError(t, os.Mkdir("folder", 0o700))

	tries := 0
	kit.Check(t, func(r *rapid.T) {
		// Each try starts a dozen processes.
		if tries++; tries > 6 && !r.Failed() {
			return
		}

		inputs := rapid.SliceOfN(rapid.IntRange(-9, 9), 2, 5).Draw(r, "inputs")
		study.Cases = []cases.Case{base}
		want := map[string][]float64{}
		var names []string
		for i, u := range inputs {
			name := fmt.Sprint("case", i)
			setting := cases.Setting{Key: "ua", Values: cases.Reals(float64(u))}
			study.Cases = append(study.Cases, cases.Case{Name: name, Spec: []cases.Setting{setting}})
			names = append(names, name)
			want[name] = []float64{float64(u), 10}
		}

		opts := &cosim.Options{
			Cases:   rapid.Permutation(names).Draw(r, "order"),
			Workers: rapid.IntRange(1, 4).Draw(r, "workers"),
		}
		for together := range cosim.RunAll(t.Context(), study, opts) {
			kit.Equal(r, finalsOf(r, together), want[together.Case], kit.Near)
			kit.Contains(r, together.Warnings.Error(), "b into its case's own working folder")

			for alone := range cosim.RunAll(t.Context(), study, &cosim.Options{Cases: []string{together.Case}}) {
				kit.Equal(r, alone.Results, together.Results)
			}
		}
	})

	kit.Equal(t, kit.Text(t, "a"), "0")
	kit.Equal(t, len(kit.Must(os.ReadDir("."))(t)), 2)
}

func TestFlushToZeroEndsWithItsCase(t *testing.T) {
	if runtime.GOARCH != "amd64" {
		t.Skip("the mode is set with an instruction of x86")
	}
	model := testfmu.InStep(2, "", `
		if (m->reals[U] < 0) __builtin_ia32_ldmxcsr(__builtin_ia32_stmxcsr() | 0x8000);
		volatile double tiny = 3e-308;
		m->reals[X] = tiny / 4 > 0;`)
	study := pairOf(t, model, nil, "flushes: {spec: {ua: -1}}")

	outcomes := runAll(t, t.Context(), study, &cosim.Options{Cases: []string{"flushes", "base"}, Workers: 1})
	kit.Equal(t, finalsOf(t, outcomes[0]), []float64{0, 0})
	kit.Equal(t, finalsOf(t, outcomes[1]), []float64{1, 1})
	kit.Contains(t, outcomes[0].Warnings.Error(), "floating-point mode was changed")
	kit.Equal(t, len(outcomes[1].Warnings), 0)
}

func TestAModelThatLeavesTheWorkingFolderGetsAWarning(t *testing.T) {
	study := pairOf(t, testfmu.InStep(2, "", `int chdir(const char *); if (chdir("/")) abort();`), nil, "")
	kit.Contains(t, runAll(t, t.Context(), study, nil)[0].Warnings.Error(), "the working folder was changed")
}

func TestAModelFindsFilesByTheirRelativePaths(t *testing.T) {
	model := testfmu.InStep(2, "", `
		FILE *f = fopen(m->name[0] == 'a' ? "large/table" : "../../beside/table", "r");
		if (f) { fscanf(f, "%lf", &m->reals[X]); fclose(f); }`)
	study := pairOf(t, model, nil, "")

	top := t.TempDir()
	kit.WriteFile(t, filepath.Join(top, "beside", "table"), "7")
	kit.WriteFile(t, filepath.Join(top, "in", "here", "large", "table"), "5")
	t.Chdir(filepath.Join(top, "in", "here"))
	kit.NoError(t, os.Truncate("large/table", 100<<20))

	kit.Equal(t, finalsOf(t, runAll(t, t.Context(), study, nil)[0]), []float64{5, 7})
}

// Component a appends a byte to a file, and x is 100 plus the size of the file before.
func TestFilesThatAreHardToKeepApart(t *testing.T) {
	model := testfmu.InStep(2, "", `
		if (m->name[0] == 'a' && m->reals[X] == 0) {
			FILE *f = fopen(getenv("APPEND_TO"), "a");
			fseek(f, 0, SEEK_END);
			m->reals[X] = 100 + ftell(f);
			fputc('.', f);
			fclose(f);
		}`)
	study := pairOf(t, model, nil, "second: {spec: {ua: 2}}")

	t.Chdir(t.TempDir())
	for _, name := range []string{"data/small", "data/large", "target"} {
		kit.WriteFile(t, name, "")
	}
	for i := range 201 {
		kit.WriteFile(t, fmt.Sprint("many/", i), "")
	}
	kit.NoError(t, os.Truncate("data/large", 100<<20))
	kit.NoError(t, os.Symlink("target", "link"))

	for _, c := range []struct {
		file    string
		seen    float64 // by the second case
		warning string
	}{
		{file: "data/small", warning: "a model wrote data/small into its case's own"},
		{file: "link", warning: "a model wrote link into its case's own"},
		{file: "data/new", warning: "a model wrote data/new into its case's own"},
		{file: "data/large", seen: 100<<20 + 1, warning: "data/large changed during the run"},
		{file: "many/7", seen: 1, warning: "many/7 changed during the run"},
		{file: "../above", seen: 1, warning: "../above changed during the run"},
	} {
		t.Run(c.file, func(t *testing.T) {
			t.Setenv("APPEND_TO", c.file)
			second := runAll(t, t.Context(), study, &cosim.Options{Workers: 1})[1]
			kit.Equal(t, finalsOf(t, second)[0], 100+c.seen)
			kit.Equal(t, len(second.Warnings) > 0, c.warning != "")
			kit.Contains(t, second.Warnings.Error(), c.warning)
		})
	}
}

func TestComponentsThatCannotShareAProcess(t *testing.T) {
	const ownFolder = "-Wl,-rpath,$ORIGIN"
	const sums = "double help(double d) { static double sum; return sum += d; }"
	helped := testfmu.InStep(2, "double help(double);", "m->reals[X] = help(size * m->reals[U]);")
	giving := func(value string) string { return "double help(double d) { return " + value + "; }" }

	// This is how GCC marks a static variable in an inline function of C++.
	unique := testfmu.InStep(2, `double sum = 0; __asm__(".type sum, @gnu_unique_object");`,
		"m->reals[X] = sum += size * m->reals[U];")

	// The C library's random numbers stand in for the interpreter's modules.
	python := testfmu.InStep(2, "", "static int first = -1; if (first < 0) first = rand(); m->reals[X] = first == 1804289383;")
	python["resources/slavemodule.txt"] = "model"

	for name, c := range map[string]func(t *testing.T) (a, b testfmu.Files, want []float64){
		"one instance a process, with a second library": func(t *testing.T) (_, _ testfmu.Files, _ []float64) {
			return oncePerProcess(helped).Built(t, sums, ownFolder), nil, []float64{1, 10}
		},
		"two libraries of one name": func(t *testing.T) (_, _ testfmu.Files, _ []float64) {
			return helped.Built(t, giving("2"), ownFolder), helped.Built(t, giving("3"), ownFolder), []float64{2, 3}
		},
		"libraries that the model does not look for": func(t *testing.T) (_, _ testfmu.Files, _ []float64) {
			return helped.Built(t, giving("4")), helped.Built(t, giving("5"), "-Wl,-rpath,."), []float64{4, 5}
		},
		"a unique variable": func(t *testing.T) (_, _ testfmu.Files, _ []float64) {
			return unique.Built(t, ""), unique.Built(t, ""), []float64{1, 10}
		},
		"two models in Python": func(t *testing.T) (_, _ testfmu.Files, _ []float64) {
			t.Setenv("SIMFORMATS_LIBPYTHON", kit.Glob(t, "/usr/lib", "*/libm.so.6")[0])
			return python.Built(t, ""), python.Built(t, ""), []float64{1, 1}
		},
	} {
		t.Run(name, func(t *testing.T) {
			a, b, want := c(t)
			study := pairOf(t, a, b, "")
			kit.Equal(t, finalsOf(t, runAll(t, t.Context(), study, nil)[0]), want, kit.Near)

			// A second master finds the first one's libraries in this process.
			for range 2 {
				m := kit.Must(cosim.Open(t.Context(), study.System, nil))(t)
				set(t, m, "a.u", cases.Real(1))
				set(t, m, "b.u", cases.Real(10))
				advance(t, m, 10)
				kit.Equal(t, numbers(t, m, "a.x", "b.x"), want, kit.Near)
				kit.NoError(t, m.Close())
			}
		})
	}
}

// The component b is the second instance, and so has a process of its own.
func TestAModelInAnotherProcessIsLikeAnyOther(t *testing.T) {
	forEachVersion(t, func(t *testing.T, version int) {
		more := faulty("warn", testfmu.Warn) + faulty("fail", testfmu.Fail) + faulty("stop", testfmu.Stop)
		together := runAll(t, t.Context(), studyOf(t, version, more), nil)
		study := studyOn(t, oncePerProcess(testfmu.Probe(version)), more+faulty("crash", testfmu.Crash))
		apart := runAll(t, t.Context(), study, nil)

		for i, want := range together {
			kit.Equal(t, apart[i].Results.Columns, want.Results.Columns)
			kit.Equal(t, fmt.Sprint(apart[i].Err), fmt.Sprint(want.Err))
			kit.Equal(t, apart[i].Log, want.Log)
		}
		kit.ErrorHas(t, apart[4].Err, `component "b"`, "crashed: SIGSEGV")

		m := kit.Must(cosim.Open(t.Context(), study.System, nil))(t)
		defer m.Close()
		set(t, m, "b.StringIn", cases.String("text"))
		kit.Equal(t, get(t, m, "b.StringOut"), cases.Value(cases.String("text")))
		if version == 3 {
			kit.Equal(t, numbers(t, m, "b.arrayOut[0]", "b.arrayOut[1]"), []float64{6, 8})
		}
	})
}

// The probe, like a PythonFMU, does not decode the URI of its resources.
func TestATemporaryFolderThatNeedsEscapes(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("there is no other folder to take")
	}
	folder := lay(t, testfmu.Probe(2), systemText(simulators("a")))
	accented := filepath.Join(t.TempDir(), "café au lait")
	kit.NoError(t, os.Mkdir(accented, 0o700))
	t.Setenv("TMPDIR", accented)

	m := kit.Must(tryToOpen(t, filepath.Join(folder, "OspSystemStructure.xml"), nil))(t)
	kit.True(t, strings.HasPrefix(fmt.Sprint(get(t, m, "a.note")), "from the"), "the note in the resources")
}
