package cgen_test

// Here the simulator is the judge, and gcc and clang are.

import (
	"encoding/csv"
	"flag"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/txtar"

	"github.com/simformats/simformats/internal/sketch"
	kit "github.com/simformats/simformats/internal/testkit"
	"github.com/simformats/simformats/pvm"
	"github.com/simformats/simformats/pvm/cgen"
	"github.com/simformats/simformats/pvm/sim"
)

var (
	diagrams = flag.Int("diagrams", 3, "how many random diagrams are compared")
	thorough = flag.Bool("thorough", false, "compile with gcc and clang, and run under the sanitizers")
)

const strict = "-std=c99 -Wall -Wextra -pedantic -Werror"

func compilers(t *testing.T) []string {
	if *thorough {
		return []string{"gcc -O2", "clang -fsanitize=address,undefined -fno-sanitize-recover=all"}
	}
	if _, err := exec.LookPath("cc"); err != nil {
		t.Skip("there is no C compiler")
	}
	return []string{"cc"}
}

// build returns the path of the program that the code's main.c makes.
func build(t *testing.T, compiler string, code *cgen.Code) string {
	t.Helper()
	folder := t.TempDir()
	kit.WriteFile(t, filepath.Join(folder, code.Name+".h"), code.Header)
	kit.WriteFile(t, filepath.Join(folder, code.Name+".c"), code.Source)
	kit.WriteFile(t, filepath.Join(folder, "main.c"), code.Main)

	words := strings.Fields(compiler + " " + strict + " -o run main.c " + code.Name + ".c -lm")
	cmd := exec.Command(words[0], words[1:]...)
	cmd.Dir = folder
	if output, err := cmd.CombinedOutput(); err != nil {
		t.Fatalf("%s: %v\n%.3000s", compiler, err, output)
	}
	return filepath.Join(folder, "run")
}

func execute(path string, args ...string) (stdout, stderr string, err error) {
	var problems strings.Builder
	cmd := exec.Command(path, args...)
	cmd.Stderr = &problems
	cmd.Env = append(os.Environ(), "ASAN_OPTIONS=detect_leaks=0")
	output, err := cmd.Output()
	return string(output), problems.String(), err
}

// columns has NaN for an empty cell.
func columns(t *testing.T, text string) (header []string, columns [][]float64) {
	rows := kit.Must(csv.NewReader(strings.NewReader(text)).ReadAll())(t)
	if len(rows) == 0 {
		return nil, nil
	}
	columns = make([][]float64, len(rows[0]))
	for _, row := range rows[1:] {
		for i, cell := range row {
			value := math.NaN()
			if cell != "" {
				value = kit.Must(strconv.ParseFloat(cell, 64))(t)
			}
			columns[i] = append(columns[i], value)
		}
	}
	return rows[0], columns
}

// sameTables holds each column to a share of its largest size.
func sameTables(t *testing.T, got, want string, share float64) {
	t.Helper()
	gotHeader, gotColumns := columns(t, got)
	wantHeader, wantColumns := columns(t, want)
	kit.Equal(t, gotHeader, wantHeader)

	for i, values := range wantColumns {
		kit.Equal(t, len(gotColumns[i]), len(values))
		size := 1e-300
		for _, value := range values {
			if math.Abs(value) > size {
				size = math.Abs(value)
			}
		}
		for row, value := range values {
			if other := gotColumns[i][row]; math.IsNaN(other) != math.IsNaN(value) || math.Abs(other-value) > share*size {
				t.Fatalf("%s at %v is %v, want %v", wantHeader[i], wantColumns[0][row], other, value)
			}
		}
	}
}

var faultPattern = regexp.MustCompile(`at t = [0-9.]{0,6}`)

// agree compares all the rows of a run with fixed steps, and else 50 chosen ones.
func agree(t *testing.T, program *sim.Program, tolerance float64) {
	t.Helper()
	opts, share := new(sim.RunOptions), 1e-12
	var args []string
	if program.Adaptive {
		opts.Every, share = program.Duration/50.3, tolerance
		args = []string{"-every", fmt.Sprint(opts.Every)}
	}
	run, failure := program.Run(t.Context(), opts)

	code := kit.Must(cgen.Generate(program, &cgen.Options{DelayPoints: 20000}))(t)
	for _, compiler := range compilers(t) {
		got, problems, err := execute(build(t, compiler, code), args...)
		if failure == nil {
			kit.Equal(t, problems, "")
			kit.NoError(t, err)
		} else {
			kit.ErrorHas(t, err, "exit status 1")
			kit.Contains(t, problems, faultPattern.FindString(failure.Error()))
		}
		if got != "" || failure == nil {
			sameTables(t, got, kit.Written(t, run.WriteCSV), share)
		}
	}
}

func TestTheSimulatorsRuns(t *testing.T) {
	files := []string{
		kit.Sample("sim/runs.txtar"),
		kit.Sample("sim/faults.txtar"),
		"../../internal/machine/testdata/models.txtar",
	}
	for _, file := range files {
		for _, section := range kit.Must(txtar.ParseFile(file))(t).Files {
			// The limits on steps and samples are the simulator's alone.
			if section.Name == "want" || strings.HasPrefix(section.Name, "too many") {
				continue
			}
			var given struct {
				Compile   sim.Options
				At, Every any
				Set       any
			}
			text := kit.Settings(t, string(section.Data), &given)
			if program, err := sim.Compile(sketch.Model(text), &given.Compile); err == nil {
				t.Run(section.Name, func(t *testing.T) {
					t.Parallel()
					agree(t, program, 1e-6)
				})
			}
		}
	}
}

var sketchNames = regexp.MustCompile(`\b(block|wave\d|out)\b`)

// TestBlocks puts many blocks in one model, as compiling takes longer than running.
func TestBlocks(t *testing.T) {
	lines := []string{"0 1 WhiteNoise", "0 1 PinkNoise seed=2", "0 1 RNG sampling_period=0.1", "0 1 TriangleWaveSource"}
	for line := range strings.Lines(kit.Text(t, kit.Sample("sim/blocks.txt"))) {
		if block, _, _ := strings.Cut(line, " =>"); line[0] != '#' {
			lines = append(lines, block)
		}
	}

	for group := range slices.Chunk(lines, 27) {
		text := ""
		for i, line := range group {
			text += sketchNames.ReplaceAllString(sketch.Around(line), fmt.Sprint("${1}_", i))
		}
		for _, solver := range []string{"RK4", "RKDP54"} {
			t.Run(solver, func(t *testing.T) {
				t.Parallel()
				agree(t, sketch.Compile(t, text, &sim.Options{Solver: solver, Dt: 0.01}), 1e-6)
			})
		}
	}
}

func TestFunctions(t *testing.T) {
	code := kit.Text(t, "../../internal/lower/testdata/functions.py")
	text := "| import math\n| " + strings.ReplaceAll(code, "\n", "\n| ") + `
		a = Source func=lambda t: 3 * np.sin(t + 0.1)
		b = Source func=lambda t: 2.01 - 0.7 * t
		lag = PT1
		out = Scope
		run duration=5; dt=0.1; solver=SSPRK33

		# This algebraic loop has a while loop and a table in it.
		inner = Function func=lambda x, a: newton(x, a)[0] / 4 + [a, x / 8, 1][int(abs(a)) % 3]
		outer = Amplifier gain=0.5
		inner -> outer, lag
		outer -> inner
		a -> inner[1]
		lag -> out
	`
	for i, match := range regexp.MustCompile(`(?m)^def (\w+)`).FindAllStringSubmatch(code, -1) {
		text += fmt.Sprintf("f%d = Function func=lambda a, b: np.sum(np.array(%s(a, b), float))\n", i, match[1])
		text += fmt.Sprintf("a -> f%d\nb -> f%[1]d[1]\nf%[1]d -> out[%d]\n", i, i+1)
	}
	agree(t, sketch.Compile(t, text, nil), 0)
}

func TestRandomDiagrams(t *testing.T) {
	solvers := strings.Fields(`ESDIRK43 BDF2 RKF78 EUF SSPRK22 SSPRK33 SSPRK34 RK4 RKF21 RKBS32 RKF45
		RKCK54 RKDP54 RKV65 RKDP87`)
	count := *diagrams
	if *thorough {
		count = max(count, len(solvers))
	}
	for seed := range count {
		solver := solvers[seed%len(solvers)]
		t.Run(solver, func(t *testing.T) {
			t.Parallel()
			agree(t, sketch.Compile(t, sketch.Random(uint64(seed)), &sim.Options{Solver: solver}), 1e-6)
		})
	}
}

// runnable returns the corpus's models that need no GLC.
func runnable(t *testing.T, test func(t *testing.T, program *sim.Program)) {
	for _, file := range kit.Glob(t, kit.Corpus(t), "pvm/*") {
		if !strings.Contains(file, "bcr") {
			t.Run(filepath.Base(file), func(t *testing.T) {
				t.Parallel()
				test(t, kit.Must(sim.Compile(kit.Must(pvm.ReadFile(file, nil))(t), nil))(t))
			})
		}
	}
}

func TestCorpus(t *testing.T) {
	runnable(t, func(t *testing.T, program *sim.Program) { agree(t, program, 1e-5) })
}

func TestParameters(t *testing.T) {
	code := kit.Must(cgen.Generate(sketch.Compile(t, `
		| rate = 1
		| slope = 2 * rate
		| n = 2
		push = Constant value=slope * len(np.ones(n))
		x = Integrator initial_value=rate
		out = Scope
		push -> x
		x -> out
		run duration=1; dt=0.5`, nil), nil))(t)
	path := build(t, compilers(t)[0], code)

	got, _, _ := execute(path, "-set", "rate=3", "-set", "n=2")
	kit.Equal(t, got, "time,out[0]\n0,3\n0.5,9\n1,15\n")
	for setting, want := range map[string]string{"n=3": "is fixed", "out[0]=1": "cannot be set", "rate=nan": "NaN", "x=1": "no variable"} {
		_, problems, err := execute(path, "-set", setting)
		kit.ErrorHas(t, err, "exit status")
		kit.Contains(t, problems, want)
	}
}

func TestAFullDelayIsAnError(t *testing.T) {
	program := sketch.Compile(t, "wave = SinusoidalSource\nlate = Delay tau=1\nout = Scope\nwave -> late\nlate -> out", nil)
	_, problems, err := execute(build(t, compilers(t)[0], kit.Must(cgen.Generate(program, &cgen.Options{DelayPoints: 50}))(t)))
	kit.ErrorHas(t, err, "exit status 1")
	kit.Contains(t, problems, `block "late": its history is full`)

	got, _, _ := execute(build(t, compilers(t)[0], kit.Must(cgen.Generate(program, nil))(t)))
	sameTables(t, got, kit.Written(t, kit.Must(program.Run(t.Context(), nil))(t).WriteCSV), 1e-12)
}

func TestNamesStayText(t *testing.T) {
	const hostile = "*/ #error ??/\n\"\\ %s /* é \u202e"
	model := sketch.Model("| größe = 1  # */ oops\nroot = Source func=lambda t: [größe][int(t)]\nout = Scope\nroot -> out")
	model.Metadata.Name = hostile
	model.Graph.Nodes[0].Name = hostile
	code := kit.Must(cgen.Generate(kit.Must(sim.Compile(model, nil))(t), nil))(t)
	for _, compiler := range compilers(t) {
		_, problems, _ := execute(build(t, compiler, code), "-set", "größe=2")
		kit.Contains(t, problems, "at t = 1, block "+strconv.Quote(hostile))
	}
}

// By the closed form of each second, the level is 3.107 after the third, and 3.003 after the tenth.
func TestTheManualsProgram(t *testing.T) {
	code := kit.Must(cgen.Generate(compileTank(), nil))(t)
	code.Main = kit.CodeBlocks(t, "docs/cgen.md", "c")[0]
	got, _, _ := execute(build(t, compilers(t)[0], code))
	kit.Equal(t, got, "3.00\n")
	kit.Contains(t, code.Main, "/* 3.00 */")
}

// At 1, the clock has been high since 0.8, and the pulse has risen for half of its 0.4.
func TestALateStartFindsItsPhase(t *testing.T) {
	program := sketch.Compile(t, `
		clock = ClockSource T=0.8
		pulse = PulseSource T=0.8; t_rise=0.4; duty=0.25
		out = Scope
		clock -> out
		pulse -> out[1]
		event early = ScheduleList times_evt=[0.1]; func_act=lambda t: clock.off()
		run duration=1`, nil)
	instance := program.NewInstance(1)
	got := fmt.Sprintf("time,out[0],out[1]\n1,%v,%v\n", kit.Must(instance.Get("out[0]"))(t), kit.Must(instance.Get("out[1]"))(t))
	const want = "time,out[0],out[1]\n1,1,0.5\n"
	sameTables(t, got, want, 1e-12)

	code := kit.Must(cgen.Generate(program, nil))(t)
	code.Main = strings.Replace(code.Main, "_start(&model, 0)", "_start(&model, 1)", 1)
	got, _, _ = execute(build(t, compilers(t)[0], code))
	sameTables(t, got, want, 1e-12)
}

func TestNamesKeepTheirCase(t *testing.T) {
	code := kit.Must(cgen.Generate(sketch.Compile(t, "| K = 2\n| k = 3", nil), nil))(t)
	kit.Contains(t, code.Header, "PARAMETER_K, /* K = 2", "PARAMETER_k, /* k = 3")
}

// These models do not amplify the last digits, in which the two libraries of functions differ.
func TestCTakesTheSameAdaptiveSteps(t *testing.T) {
	for name, text := range map[string]string{
		"events": `
			x = ODE func=lambda x, u, t: [x[1], -x[0]]; initial_value=np.array([1.0, 0])
			above = Comparator threshold=0.9
			count = Counter threshold=-0.97
			x -> above, count, out
			event near = ZeroCrossing func_evt=lambda t: x.outputs[1] - 1.1
			run duration=30; solver=RKDP54`,
		"events in time": `
			wave = Source func=lambda t: np.sin(t) + 0.3 * np.sin(3.1 * t)
			above = Comparator threshold=1.1
			gate = Source func=lambda t: 1.0 * (np.cos(1.7 * t) > 0.8)
			x = Integrator
			wave -> above
			above -> x, out
			gate -> x[1]
			event dip = ZeroCrossing func_evt=lambda t: (t - 25) ** 2 + 0.01
			run duration=30; solver=RKBS32`,
		"ball": `
			g = Constant value=-2
			v = Integrator initial_value=3
			h = Integrator
			g -> v
			v -> h
			h -> out
			event floor = ZeroCrossingDown func_evt=lambda t: h.state[0]; func_act=lambda t: v.engine.set(-0.8 * v.state)
			event late = Condition func_evt=lambda t: t > 4 and h.state[0] > 0.5
			run duration=12; solver=RKDP54`,
		"delay": `
			x = Integrator initial_value=1
			late = Delay tau=1.37
			minus = Amplifier gain=-1
			x -> late, out
			late -> minus
			minus -> x
			run duration=30; solver=RKBS32; rtol=1e-4`,
		"stiff": `
			x = ODE func=lambda x, u, t: [x[1], 20 * (1 - x[0]**2) * x[1] - x[0]]; initial_value=np.array([2.0, 0])
			x -> out
			run duration=25; solver=ESDIRK43`,
		"time alone": `
			x = ODE func=lambda x, u, t: np.cos(t)
			x -> out
			run duration=30; solver=RKF78; rtol=1e-6`,
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			program := sketch.Compile(t, "out = Scope"+text, nil)
			want := kit.Written(t, kit.Must(program.Run(t.Context(), nil))(t).WriteCSV)
			got, _, _ := execute(build(t, compilers(t)[0], kit.Must(cgen.Generate(program, nil))(t)))
			sameTables(t, got, want, 1e-4)
		})
	}
}

func TestNamesBecomeIdentifiers(t *testing.T) {
	program := sketch.Compile(t, "", nil)
	for name, want := range map[string]string{
		"Heat pump!": "heat_pump", "2 tanks": "n_2_tanks", "温度": "diagram", "Math": "math_diagram",
		strings.Repeat("a", 50): strings.Repeat("a", 40),
	} {
		kit.Equal(t, kit.Must(cgen.Generate(program, &cgen.Options{Name: name}))(t).Name, want)
	}
}

func TestTheHeaderSaysWhatEachVariableIs(t *testing.T) {
	code := kit.Must(cgen.Generate(sketch.Compile(t, ramp, &sim.Options{Inputs: []string{"extra"}}), nil))(t)
	kit.Contains(t, code.Header,
		"SKETCH_PARAMETER_rate, /* rate = 1: per <second> */",
		"SKETCH_PARAMETER_slope, /* slope = 2, following other parameters until it is set */",
		"SKETCH_PARAMETER_time, /* time = 2: (fixed: it decides the size of an array",
		"SKETCH_INPUT_extra, /* extra = 0: extra */",
		"SKETCH_OUTPUT_out_1, /* out[1]: slope */")
}

// The equations are for people to read too, so any change of their layout is looked at.
func TestTheEquationsAreLegible(t *testing.T) {
	source := kit.Must(cgen.Generate(sketch.Compile(t, `
		| import math
		| k = 2
		| def halve(x):
		|     while x > k * k:
		|         x /= 2
		|     return x
		root = Source func=lambda t: math.sqrt(t) - np.interp(t, np.arange(9), np.arange(9) / 7)
		small = Function func=halve
		x = ODE func=lambda x, u, t: u - k * x * np.sin(u) * np.cos(u) * np.tanh(u) * np.exp(-u * u)
		out = Scope
		root -> small
		small -> x
		x -> out`, nil), nil))(t).Source

	start := strings.Index(source, "/* This computes all that depends")
	end := strings.Index(source, "/* This computes what scopes")
	kit.Golden(t, "testdata/equations.txt", source[start:end])
}

func TestDelayPoints(t *testing.T) {
	const late = "late = Delay tau=1\n"
	for settings, points := range map[string]string{
		"run dt=0.01": "232", "run dt=0.01; dt_max=0.005": "432", "run solver=RKDP54": "4096", "run dt=1e-9": "1048576",
	} {
		code := kit.Must(cgen.Generate(sketch.Compile(t, late+settings, nil), nil))(t)
		kit.Contains(t, code.Header, "SKETCH_DELAY_POINTS "+points+"\n")
	}

	for _, points := range []int{7, 1<<27 + 1} {
		_, err := cgen.Generate(sketch.Compile(t, late, nil), &cgen.Options{DelayPoints: points})
		kit.ErrorHas(t, err, "a Delay can keep from 8 to")
	}
}

func TestASpectrumIsLeftOut(t *testing.T) {
	code := kit.Must(cgen.Generate(sketch.Compile(t, "all = Spectrum freq=[1]", nil), nil))(t)
	kit.Equal(t, kit.Codes(code.Warnings), []string{"warning left-out"})
	kit.Contains(t, code.Warnings[0].Message, `block "all"`)
}

// Nothing reads the draw or the loop's first value, and the strict flags refuse an unused variable.
func TestUnusedValuesCompile(t *testing.T) {
	agree(t, sketch.Compile(t, `
		| def act(u):
		|     np.random.rand()
		|     x = 0
		|     while u > 1:
		|         x, u = 5, u / 2
		|     return np.random.rand() + u
		now = Source func=lambda t: t
		block = Wrapper func=act
		out = Scope
		now -> block
		block -> out`, nil), 0)
}
