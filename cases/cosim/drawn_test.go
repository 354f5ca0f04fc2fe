package cosim_test

import (
	"context"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/simformats/simformats/cases"
	"github.com/simformats/simformats/cases/cosim"
	"github.com/simformats/simformats/internal/testfmu"
	kit "github.com/simformats/simformats/internal/testkit"
	"github.com/simformats/simformats/pvm"
	"github.com/simformats/simformats/pvm/cgen"
	"github.com/simformats/simformats/pvm/sim"
)

// drawnTank has the level' = tap - level/tau. Its tap gives the time, unless it is driven.
// The second port of its chart shows twice*n, and the run stops at the time halt.
func drawnTank(t *testing.T) *pvm.Model {
	m := kit.Must(pvm.Read(strings.NewReader(`{"version": "1.0.0", "metadata": {"name": "Tank"},
		"graph": {"nodes": [], "connections": []},
		"simulationSettings": {"solver": "RK4", "dt": "0.01", "duration": "4"}}`), nil))(t)
	m.CodeContext.Code = "tau = 2.0\nfirst = 0.0\ntwice = 2 * tau\nn = 3\nhalt = 1e9\n" +
		"def stop(t):\n    sim.stop()"

	g := &m.Graph
	level := g.Add("ODE", "Level").Set("func", "lambda x, u, t: u - x / tau").Set("initial_value", "first")
	size := g.Add("Constant", "Size").Set("value", "twice * len(np.zeros(n))")
	chart := g.Add("Scope", "Chart")
	g.Connect(g.Add("Source", "Tap").Set("func", "lambda t: t"), 0, level, 0)
	g.Connect(level, 0, chart, 0)
	g.Connect(size, 0, chart, 1)
	kit.NoError(t, m.AddEvent("", "pathsim.events.Schedule", "End",
		map[string]string{"t_start": "halt", "t_period": "1e9", "func_act": "stop"}))
	return m
}

// layDrawn writes a model as tank.json, and returns the folder.
func layDrawn(t *testing.T, model *pvm.Model) string {
	folder := t.TempDir()
	kit.WriteFile(t, filepath.Join(folder, "tank.json"), kit.Written(t, model.Write))
	return folder
}

// tankStudy takes what its base sets besides the constants, and its other cases.
func tankStudy(t *testing.T, folder, modelFile, inBase, moreCases string) *cases.Study {
	t.Helper()
	name := filepath.Join(folder, "tank.cases")
	kit.WriteFile(t, name, fmt.Sprintf(`{
		header: {name: 'tank', modelFile: %q, variables: {
			tau: ['Tank', 'tau'], first: ['Tank', 'first'], twice: ['Tank', 'twice'], n: ['Tank', 'n'],
			halt: ['Tank', 'halt'], tap: ['Tank', 'tap'], y: ['Tank', 'chart'], all: ['Tank', 'chart[*]'],
		}},
		base: {
			spec: {stopTime: 4, stepSize: 0.5, tau: 2, first: 0, n: 3, halt: 1e9, %s},
			results: ['y@step', 'all'],
		},
		%s}`, modelFile, inBase, moreCases))
	return kit.Must(cases.ReadFile(name, nil))(t)
}

func runDrawn(t *testing.T, study *cases.Study, opts *cosim.Options) []cosim.Outcome {
	return slices.Collect(cosim.RunAll(t.Context(), study, opts))
}

func TestAStudyOfAModelNeedsNoCompilerAndNoFolder(t *testing.T) {
	folder := layDrawn(t, drawnTank(t))
	undriven := tankStudy(t, folder, "tank.json", "", `
		own: {spec: {}, assert: {'a@F': 'abs(y[0] - (4 + 4 * exp(-2))) < 1e-8', 'b@A': 'all[1] == 12'}}`)
	study := tankStudy(t, folder, "tank.json", "tap: 1", `
		driven: {spec: {tap: 3}, assert: {'a@A': 'abs(y[0] - 6 * (1 - exp(-t / 2))) < 1e-8'}},
		shut: {spec: {tap: 3, 'tap@2': 0}, assert: {'a@F': 'abs(y[0] - 6 * (exp(-1) - exp(-2))) < 1e-8'}},
		full: {spec: {tap: 0, first: 5, tau: 4}, assert: {'a@A': 'abs(y[0] - 5 * exp(-t / 4)) < 1e-8'}},
		tuned: {spec: {'tau@2': 5}, assert: {'a@T2': 'y[1] == 12', 'b@F': 'y[1] == 30 and twice == 10'}},
		sized: {spec: {n: 5, tau: 1}, assert: {'a@A': 'y[1] == 10'}},`)
	kit.NoError(t, study.Validate(nil).Err())

	t.Setenv("TMPDIR", filepath.Join(t.TempDir(), "missing"))
	t.Setenv("PATH", "")
	outcomes := append(runDrawn(t, undriven, nil), runDrawn(t, study, nil)...)
	kit.Equal(t, len(outcomes), 8)
	for _, o := range outcomes {
		kit.True(t, o.Passed(), fmt.Sprint(o.Case, " to pass: ", o.Err, o.Verdicts))
	}
}

func TestWhatAModelCannotDoIsRefusedByName(t *testing.T) {
	folder := layDrawn(t, drawnTank(t))
	for text, want := range map[string]string{
		`spec: {twice: 1}`:                      `"twice" cannot be set`,
		`spec: {'n@2': 4}`:                      `"n@2" cannot be set after the start`,
		`spec: {n: -1}`:                         `"Size"`,
		`spec: {}, assert: {'a@A': 'tap == 0'}`: `"tap" has a value only if it is connected`,
		`spec: {tau: 0}`:                        `block "Level"`,
		`spec: {halt: 1.25}`:                    "the model asked to stop at t = 1.25 s",
	} {
		t.Run(text, func(t *testing.T) {
			study := tankStudy(t, folder, "tank.json", "", "bad: {"+text+"}")
			kit.ErrorHas(t, runDrawn(t, study, nil)[1].Err, want)
		})
	}

	late := tankStudy(t, folder, "tank.json", "'tap@2': 1", "")
	kit.ErrorHas(t, runDrawn(t, late, nil)[0].Err, `"tap" is a source block`)
}

func TestAStudySaysThatItsModelCannotBeCompiled(t *testing.T) {
	model := drawnTank(t)
	kit.NoError(t, model.SetParam("Tap", "func", "lambda t: np.fft.fft([t])[0]"))
	study := tankStudy(t, layDrawn(t, model), "tank.json", "", "")

	kit.ErrorHas(t, study.Validate(nil).Err(), "tank.json:", `block "Tap"`)
	kit.ErrorHas(t, runDrawn(t, study, nil)[0].Err, `block "Tap"`)
}

func TestAModelAndItsFMUGiveTheSameVerdicts(t *testing.T) {
	testfmu.NeedCompiler(t)
	model := drawnTank(t)
	folder := layDrawn(t, model)
	program := kit.Must(sim.Compile(model, &sim.Options{Inputs: []string{"tap"}}))(t)

	const claims = `assert: {'low@A': 'y[0] < 5', 'rises@T2': 'y[0] > 3', 'big@F': 'y[1] > 12'}`
	text := strings.ReplaceAll(`
		open: {spec: {tap: 3}, CLAIMS},
		shut: {spec: {tap: 3, 'tap@2': 0}, CLAIMS},
		full: {spec: {tap: 0, first: 9, 'tau@1': 4}, CLAIMS},
		halted: {spec: {tap: 3, halt: 2.25}, CLAIMS},
		haltedOnAStep: {spec: {tap: 3, halt: 2}, CLAIMS},`, "CLAIMS", claims)
	opts := &cosim.Options{Cases: []string{"open", "shut", "full", "halted", "haltedOnAStep"}}
	ofModel := runDrawn(t, tankStudy(t, folder, "tank.json", "tap: 0", text), opts)

	// The level tends to 6, and is 3.8 at 2 s. So the study has verdicts of both kinds.
	var holds []bool
	for _, v := range slices.Concat(ofModel[0].Verdicts, ofModel[1].Verdicts, ofModel[2].Verdicts) {
		holds = append(holds, v.Holds)
	}
	kit.Equal(t, holds, []bool{false, true, false, true, true, false, false, true, true})
	kit.ErrorIs(t, ofModel[3].Err, cosim.ErrStopped)

	for _, version := range []int{2, 3} {
		write := func(w io.Writer) error { return cgen.WriteFMU(w, program, &cgen.Options{FMI: version}) }
		kit.WriteFile(t, filepath.Join(folder, "tank.fmu"), kit.Written(t, write))

		for i, got := range runDrawn(t, tankStudy(t, folder, "tank.fmu", "tap: 0", text), opts) {
			want := ofModel[i]
			kit.Equal(t, fmt.Sprint(got.Err), fmt.Sprint(want.Err))
			kit.Equal(t, got.Results.Times, want.Results.Times)
			kit.Equal(t, samplesOf(got), samplesOf(want), cmpopts.EquateApprox(0, 1e-11))
			kit.Equal(t, verdictsOf(got), verdictsOf(want))
		}
	}
}

func samplesOf(o cosim.Outcome) (samples []float64) {
	for _, c := range o.Results.Columns {
		for _, v := range c.Values {
			samples = append(samples, cases.Float(v))
		}
	}
	return samples
}

func verdictsOf(o cosim.Outcome) (verdicts []string) {
	for _, v := range o.Verdicts {
		verdicts = append(verdicts, fmt.Sprint(v.Holds, v.Problem))
	}
	return verdicts
}

func TestOneLongStepOfAModelCanBeEnded(t *testing.T) {
	study := tankStudy(t, layDrawn(t, drawnTank(t)), "tank.json", "", `
		long: {spec: {stopTime: 1e8, stepSize: 1e8}}`)
	opts := &cosim.Options{Cases: []string{"long"}, Timeout: 20 * time.Millisecond}
	err := runDrawn(t, study, opts)[0].Err
	kit.ErrorIs(t, err, context.DeadlineExceeded)
	kit.ErrorHas(t, err, "still running after 20ms")

	ctx, cancel := context.WithCancel(t.Context())
	time.AfterFunc(20*time.Millisecond, cancel)
	opts = &cosim.Options{Cases: []string{"long"}, Folder: t.TempDir()}
	kit.ErrorIs(t, slices.Collect(cosim.RunAll(ctx, study, opts))[0].Err, context.Canceled)
	kit.Equal(t, len(kit.Must(os.ReadDir(opts.Folder))(t)), 0)
}

func TestAModelReportsItsProgress(t *testing.T) {
	study := tankStudy(t, layDrawn(t, drawnTank(t)), "tank.json", "", `
		long: {spec: {stopTime: 1e8, stepSize: 1000}}`)
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()

	var shares []float64
	progress := func(done float64, _ int) {
		shares = append(shares, done)
		cancel()
	}
	for range cosim.RunAll(ctx, study, &cosim.Options{Cases: []string{"long"}, Progress: progress}) {
	}
	kit.True(t, 0 < shares[0] && shares[0] < 1, "a share of the case")
}

func TestResultsOfAnEditedModelDoNotPass(t *testing.T) {
	const claim = `own: {spec: {}, assert: {'a@A': 'y[1] == 12'}}`
	model := drawnTank(t)
	folder := layDrawn(t, model)
	study := tankStudy(t, folder, "tank.json", "", claim)
	stored := kit.Must(cases.ReadResultsFile(runDrawn(t, study, &cosim.Options{Folder: folder})[1].File, nil))(t)

	judge := func() cases.Verdict {
		plan := kit.Must(tankStudy(t, folder, "tank.json", "", claim).Resolve("own", nil))(t)
		verdicts, _ := plan.Judge(stored, nil)
		return verdicts[0]
	}
	kit.True(t, judge().Holds, "a pass before the edit")

	kit.NoError(t, model.SetConstant("tau", "3.0"))
	kit.WriteFile(t, filepath.Join(folder, "tank.json"), kit.Written(t, model.Write))
	kit.Contains(t, judge().Summary(), "edited since")
	kit.ErrorHas(t, runDrawn(t, study, nil)[0].Err, "edited since the system was read")
}

func TestModelsAreWiredAndSteppedByHand(t *testing.T) {
	// The subsystem's ports are its variables.
	amplifier := pvm.New("")
	double, inside := amplifier.Graph.AddSubsystem("Double", 1, 1)
	gain := double.Graph.Add("Amplifier", "Gain").Set("gain", "2")
	double.Graph.Connect(inside, 0, gain, 0)
	double.Graph.Connect(gain, 0, inside, 0)

	folder := layDrawn(t, drawnTank(t))
	system := filepath.Join(folder, "system.xml")
	kit.WriteFile(t, filepath.Join(folder, "double.sub"),
		kit.Written(t, kit.Must(amplifier.Extract(double))(t).Write))
	kit.WriteFile(t, system, systemText(`<Simulator name="a" source="tank.json"/>
		<Simulator name="d" source="double.sub"/> <Simulator name="b" source="tank.json"/>`,
		connections("a.chart[1] d.in_0", "d.out_0 b.tap")))

	m := kit.Must(tryToOpen(t, system, nil))(t)
	set(t, m, "a.tau", cases.Real(1))
	advance(t, m, 10)

	// The tank a keeps its own tap, and that of b is 12 from the start.
	want := []float64{1, math.Exp(-1), 12, 24 * (1 - math.Exp(-0.5))}
	got := numbers(t, m, "a.time", "a.chart[0]", "b.tap", "b.chart[0]")
	kit.Equal(t, got, want, cmpopts.EquateApprox(0, 1e-8))
}

func TestSimulateLeavesAModelToPackageSim(t *testing.T) {
	_, err := cosim.Simulate(t.Context(), kit.Sample("pvm/tank.pvm"), nil, nil)
	kit.ErrorHas(t, err, "PathView model, not an FMU")
}
