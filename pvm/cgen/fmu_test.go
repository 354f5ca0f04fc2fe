package cgen_test

import (
	"archive/zip"
	"bytes"
	"fmt"
	"io"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"strings"
	"testing"

	"github.com/simformats/simformats/cases"
	"github.com/simformats/simformats/cases/cosim"
	"github.com/simformats/simformats/internal/sketch"
	kit "github.com/simformats/simformats/internal/testkit"
	"github.com/simformats/simformats/pvm"
	"github.com/simformats/simformats/pvm/cgen"
	"github.com/simformats/simformats/pvm/sim"
	"github.com/simformats/simformats/signals"
)

const ramp = `
	| rate = 1  # per <second>
	| slope = 2 * rate
	| time = 2
	push = Constant value=slope * len(np.ones(time)) / 2
	extra = Constant value=0
	sum = Adder
	x = Integrator initial_value=rate
	out = Scope labels=["x", "slope"]
	push -> sum
	extra -> sum[1]
	sum -> x, out[1]
	x -> out
	event end = Schedule t_start=4.5; func_act=lambda t: sim.stop()
	run duration=2; dt=0.5
`

func fmuOf(t *testing.T, program *sim.Program, opts *cgen.Options) string {
	t.Helper()
	return kit.Written(t, func(w io.Writer) error { return cgen.WriteFMU(w, program, opts) })
}

func saveFMU(t *testing.T, program *sim.Program, version int) string {
	compilers(t)
	file := filepath.Join(t.TempDir(), "model.fmu")
	kit.WriteFile(t, file, fmuOf(t, program, &cgen.Options{FMI: version}))
	return file
}

func TestAnFMURuns(t *testing.T) {
	program := sketch.Compile(t, ramp, &sim.Options{Inputs: []string{"extra"}})
	for _, version := range []int{2, 3} {
		file := saveFMU(t, program, version)
		start := map[string]cases.Value{"rate": cases.Real(3), "extra": cases.Real(4)}
		run := kit.Must(cosim.Simulate(t.Context(), file, &cosim.Experiment{Start: start, Every: 1}, nil))(t)
		kit.Equal(t, kit.Written(t, run.WriteCSV), "time,out[0],out[1]\n0,3.0,10.0\n1,13.0,10.0\n2,23.0,10.0\n")

		run = kit.Must(cosim.Simulate(t.Context(), file, &cosim.Experiment{Duration: 9, StepSize: 1}, nil))(t)
		kit.Equal(t, run.EndTime, 4.5)

		_, err := cosim.Simulate(t.Context(), file, &cosim.Experiment{Start: map[string]cases.Value{"time": cases.Real(3)}}, nil)
		kit.ErrorHas(t, err, "time: the parameter is fixed")
	}
}

func TestDescription(t *testing.T) {
	program := sketch.Compile(t, ramp, &sim.Options{Inputs: []string{"extra"}})
	for _, version := range []int{2, 3} {
		opts := &cgen.Options{FMI: version, SourcesOnly: true}
		text := fmuOf(t, program, opts)
		kit.True(t, text == fmuOf(t, sketch.Compile(t, ramp, &sim.Options{Inputs: []string{"extra"}}), opts), "the same bytes")

		description := string(kit.Must(fs.ReadFile(unzip(t, text), "modelDescription.xml"))(t))
		kit.Contains(t, description, `stopTime="2" stepSize="0.5"`, `description="per &lt;second&gt;"`,
			`name="slope" valueReference="1" causality="calculatedParameter"`,
			`name="time" valueReference="2" causality="parameter" variability="fixed"`, `name="time_2"`)
		kit.Contains(t, description, map[int][]string{
			2: {`<Unknown index="5" dependencies=""/>`, `<Unknown index="6" dependencies="4"/>`},
			3: {`<Output valueReference="4" dependencies=""/>`, `<Output valueReference="5" dependencies="0 3"/>`},
		}[version]...)
	}
	kit.ErrorHas(t, cgen.WriteFMU(io.Discard, program, &cgen.Options{FMI: 1}), "2 or 3")
	kit.ErrorHas(t, cgen.WriteFMU(io.Discard, nil, nil), "sim.Compile")
}

func unzip(t *testing.T, text string) *zip.Reader {
	return kit.Must(zip.NewReader(bytes.NewReader([]byte(text)), int64(len(text))))(t)
}

// The driver includes the FMU's source, and so runs it under the strict flags and the sanitizers.
func TestStateAndInstances(t *testing.T) {
	program := sketch.Compile(t, ramp, &sim.Options{Inputs: []string{"extra"}})
	for _, version := range []int{2, 3} {
		folder := t.TempDir()
		kit.NoError(t, os.CopyFS(folder, unzip(t, fmuOf(t, program, &cgen.Options{FMI: version, SourcesOnly: true}))))
		driver := kit.Must(filepath.Abs("testdata/driver.c"))(t)

		for _, compiler := range compilers(t) {
			words := strings.Fields(fmt.Sprintf("%s %s -DVERSION=%d -Isources -o run sources/sketch.c", compiler, strict, version))
			cmd := exec.Command(words[0], append(words[1:], driver, "-lm")...)
			cmd.Dir = folder
			if output, err := cmd.CombinedOutput(); err != nil {
				t.Fatalf("%v\n%s", err, output)
			}

			got, problems, _ := execute(filepath.Join(folder, "run"))
			kit.Equal(t, got+problems, "early 1 5\nfirst 15 second 3\nchanged 19\nrestored 15 25\nread back 15\nrefused 3 3 3\n")
		}
	}
}

func TestASubsystemAlone(t *testing.T) {
	model := pvm.New("Whole")
	model.CodeContext.Code = "gain = 3"
	subsystem, ports := model.Graph.AddSubsystem("Scaler", 2, 1)
	subsystem.Inputs[0].Name = "Set point"
	subsystem.Outputs[0].Name = "drive"
	g := subsystem.Graph
	difference, scale := g.Add("Adder", "Error").Set("operations", `"+-"`), g.Add("Amplifier", "Scale").Set("gain", "gain")
	g.Connect(ports, 0, difference, 0)
	g.Connect(ports, 1, difference, 1)
	g.Connect(difference, 0, scale, 0)
	g.Connect(scale, 0, ports, 0)
	model.Graph.Add("GLC", "Outside")

	program := kit.Must(sim.Compile(model, &sim.Options{Subsystem: "Scaler", Duration: 0.01}))(t)
	path := build(t, compilers(t)[0], kit.Must(cgen.Generate(program, nil))(t))
	got, problems, _ := execute(path, "-set", "set_point=5", "-set", "in_1=1")
	kit.Equal(t, got+problems, "time,drive\n0,12\n0.01,12\n")

	kit.ErrorHas(t, kit.Failure(sim.Compile(model, &sim.Options{Subsystem: "Outside"})), "no subsystem")
}

func TestAPortDoesNotTakeABlocksPlaceInPython(t *testing.T) {
	for _, name := range []string{"outer", "part_inner"} {
		model := pvm.New("Whole")
		model.Graph.Add("Constant", "Outer")
		subsystem, _ := model.Graph.AddSubsystem("Part", 1, 0)
		subsystem.Graph.Add("Constant", "Inner")
		kit.NoError(t, model.AddEvent("Part", "pathsim.events.Schedule", "Tick",
			map[string]string{"t_period": "1", "func_act": "lambda t: " + name + ".value"}))

		subsystem.Inputs[0].Name = name
		kit.ErrorHas(t, kit.Failure(sim.Compile(model, &sim.Options{Subsystem: "Part"})),
			"uses "+name+", which is something else")
	}
}

func TestAModelWithoutVariablesCompiles(t *testing.T) {
	model := pvm.New("Mute")
	model.Graph.Add("Constant", "One")
	code := kit.Must(cgen.Generate(kit.Must(sim.Compile(model, nil))(t), nil))(t)
	for _, compiler := range compilers(t) {
		build(t, compiler, code)
	}
}

func TestAnFMUMayBeNamedFMI(t *testing.T) {
	compilers(t)
	program := kit.Must(sim.Compile(pvm.New("FMI"), nil))(t)
	kit.NoError(t, cgen.WriteFMU(new(strings.Builder), program, nil))
}

const runInFMPy = `
import sys
from fmpy import simulate_fmu
from fmpy.validation import validate_fmu
file, interval, steps = sys.argv[1], float(sys.argv[2]), int(sys.argv[3])
problems = validate_fmu(file)
assert not problems, problems
result = simulate_fmu(file, output_interval=interval, stop_time=steps * interval)
print(",".join(result.dtype.names))
for row in result:
    print(",".join(repr(float(value)) for value in row))
`

// $FMPY is a folder with FMPy and what it needs, and $FMUSIM the Reference FMUs' program.
func TestCorpusOnOtherImporters(t *testing.T) {
	if os.Getenv("FMPY") == "" {
		t.Skip("FMPY is not set")
	}
	runnable(t, func(t *testing.T, program *sim.Program) {
		// An importer does not know of the stop, or of a Scope's wait, so this asks an Instance.
		const steps = 40
		interval := min(program.Duration, 4) / steps
		instance := program.NewInstance(0)
		want := "time," + strings.Join(program.Outputs, ",") + "\n"
		for step := range steps + 1 {
			kit.NoError(t, instance.Advance(t.Context(), float64(step)*interval))
			want += fmt.Sprint(instance.Time())
			for _, output := range program.Outputs {
				want += fmt.Sprint(",", kit.Must(instance.Get(output))(t))
			}
			want += "\n"
		}

		for _, version := range []int{2, 3} {
			file := saveFMU(t, program, version)
			script := fmt.Sprintf("import sys; sys.path.insert(0, %q)\n", os.Getenv("FMPY")) + runInFMPy
			sameTables(t, kit.Python(t, "numpy", script, "", file, fmt.Sprint(interval), fmt.Sprint(steps)), want, 1e-6)

			// For fmusim, times within 1e-5 s are one, so it takes no step of the radar's.
			if fmusim := os.Getenv("FMUSIM"); fmusim != "" && interval > 1e-5 {
				_, problems, err := execute(fmusim, "--output-interval", fmt.Sprint(interval),
					"--stop-time", fmt.Sprint(steps*interval), "--output-file", file+".csv", file)
				kit.True(t, err == nil, "a run of fmusim: "+problems)
				sameTables(t, kit.Text(t, file+".csv"), want, 1e-6)
			}
		}
	})
}

// The files in testdata/written stand for those that users have, and are never written again.
func TestWrittenFilesStillRun(t *testing.T) {
	compilers(t)
	for _, file := range kit.Glob(t, kit.Sample("written"), "*/simulated/*.fmu") {
		samples := filepath.Join(filepath.Dir(file), "tank.csv")
		kit.Equal(t, kit.Must(signals.ReadFile(samples, nil))(t).Names, []string{"chart[0]"})

		run := kit.Must(cosim.Simulate(t.Context(), file, &cosim.Experiment{Every: 10}, &cosim.Options{CacheDir: t.TempDir()}))(t)
		sameTables(t, kit.Written(t, run.WriteCSV), kit.Text(t, samples), 1e-12)
	}
}

func TestWhatAnArchiveHolds(t *testing.T) {
	compilers(t)
	if runtime.GOOS+"/"+runtime.GOARCH != "linux/amd64" {
		t.Skip("the folders below are those of Linux on amd64")
	}

	const sources = "sources/fmu.c sources/sketch.c sources/sketch.h"
	for opts, want := range map[cgen.Options]string{
		{SourcesOnly: true}: sources,
		{}:                  "binaries/linux64/sketch.so " + sources,
		{FMI: 3}:            "binaries/x86_64-linux/sketch.so sources/buildDescription.xml " + sources,
	} {
		var names []string
		for _, file := range unzip(t, fmuOf(t, sketch.Compile(t, ramp, nil), &opts)).File {
			names = append(names, file.Name)
		}
		kit.Equal(t, strings.Join(names, " "), "modelDescription.xml "+want)
	}
}

func TestTheCompilerIsOptional(t *testing.T) {
	program := sketch.Compile(t, ramp, nil)
	t.Setenv("PATH", "")
	t.Setenv("CC", "")
	kit.Equal(t, fmuOf(t, program, nil), fmuOf(t, program, &cgen.Options{SourcesOnly: true}))

	t.Setenv("CC", "no-such-compiler -O1")
	kit.ErrorHas(t, cgen.WriteFMU(io.Discard, program, nil), "no-such-compiler cannot compile the FMU")
}

// An importer orders its calls by the dependencies, and tells two FMUs apart by their tokens.
func TestDescriptionOfAnAdaptiveModelWithALoop(t *testing.T) {
	describe := func(duration string) string {
		program := sketch.Compile(t, `
			| k = 2
			| twice = 2 * k
			u = Constant
			sum = Adder
			half = Amplifier gain=0.5
			lag = PT1
			out = Scope
			u -> sum
			sum -> half, lag, out
			half -> sum[1]
			run solver=RKDP54; duration=`+duration, &sim.Options{Inputs: []string{"u"}})
		archive := unzip(t, fmuOf(t, program, &cgen.Options{SourcesOnly: true}))
		return string(kit.Must(fs.ReadFile(archive, "modelDescription.xml"))(t))
	}

	description := strings.Join(strings.Fields(describe("50")), " ")
	kit.Contains(t, description, `stepSize="0.05"`, `<Unknown index="4" dependencies="3"/>`,
		`<InitialUnknowns> <Unknown index="2"/> <Unknown index="4"/> </InitialUnknowns>`)

	token := regexp.MustCompile(`guid="[^"]+"`)
	kit.True(t, token.FindString(description) != token.FindString(describe("60")), "two tokens")
}
