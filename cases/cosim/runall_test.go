package cosim_test

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/simformats/simformats"
	"github.com/simformats/simformats/cases"
	"github.com/simformats/simformats/cases/cosim"
	"github.com/simformats/simformats/internal/testfmu"
	kit "github.com/simformats/simformats/internal/testkit"
)

// studyOf returns a study of two probes, in which b integrates 1 + a.u, and fails
// as told from 0.5 s on.
func studyOf(t *testing.T, version int, more string) *cases.Study {
	t.Helper()
	return studyOn(t, testfmu.Probe(version), more)
}

func studyOn(t *testing.T, model testfmu.Files, more string) *cases.Study {
	t.Helper()
	folder := lay(t, model, systemText(simulators("a", "b"), connections("a.y b.u")))
	file := filepath.Join(folder, "test.cases")
	kit.WriteFile(t, file, `{
		header: {name: 'test', variables: {u: ['a', 'u'], x: ['b', 'x'], fault: ['b', 'fault'], at: ['b', 'faultTime']}},
		base: {spec: {stopTime: 1, u: 1, fault: 0, at: 0.5}, results: [x@step], assert: {end@F: 'abs(x - 2) < 1e-9'}},
		`+more+`}`)
	return kit.Must(cases.ReadFile(file, nil))(t)
}

func faulty(name string, fault int) string {
	return fmt.Sprintf("%s: {spec: {fault: %d}, assert: {low: 'x < 9'}},", name, fault)
}

// runAll also checks that no temporary file is left.
func runAll(t *testing.T, ctx context.Context, study *cases.Study, opts *cosim.Options) []cosim.Outcome {
	t.Helper()
	scratch := t.TempDir()
	t.Setenv("TMPDIR", scratch)

	outcomes := slices.Collect(cosim.RunAll(ctx, study, opts))
	kit.Equal(t, len(kit.Must(os.ReadDir(scratch))(t)), 0)
	return outcomes
}

func passes(outcomes []cosim.Outcome) []string {
	var all []string
	for _, o := range outcomes {
		all = append(all, fmt.Sprint(o.Case, " ", o.Passed()))
	}
	return all
}

func TestAFailureStaysInItsCase(t *testing.T) {
	forEachVersion(t, func(t *testing.T, version int) {
		study := studyOf(t, version, faulty("crash", testfmu.Crash)+faulty("exit", testfmu.Exit)+
			faulty("abort", testfmu.Abort)+faulty("fail", testfmu.Fail)+"last: {spec: {u: 2}}")
		outcomes := runAll(t, t.Context(), study, nil)
		kit.Equal(t, passes(outcomes), []string{
			"base true", "crash false", "exit false", "abort false", "fail false", "last true",
		})

		kit.ErrorHas(t, outcomes[1].Err, `component "b", at t = 0.5 s, crashed: SIGSEGV`)
		kit.Equal(t, outcomes[1].Log, []string{"last words"})
		kit.ErrorHas(t, outcomes[2].Err, `component "b"`, "ended the process: exit status 0")
		kit.Equal(t, outcomes[2].Log, []string{"b: leaving at 0.5 in step 6"})
		kit.ErrorHas(t, outcomes[3].Err, "SIGABRT")

		// A run that failed keeps its results, and they prove nothing.
		failed := outcomes[4]
		kit.ErrorHas(t, failed.Err, "diverged at 0.5")
		kit.Equal(t, failed.Samples, 6)
		kit.Contains(t, failed.Verdicts[0].Problem, "before the stop time")
	})
}

func TestHangEndsWithAllItsProcesses(t *testing.T) {
	study := studyOn(t, testfmu.Probe(2), faulty("hang", testfmu.ForkAndHang))
	outcomes := runAll(t, t.Context(), study, &cosim.Options{
		Cases:   []string{"hang"},
		Timeout: 2 * time.Second,
	})

	hang := outcomes[0]
	kit.ErrorIs(t, hang.Err, context.DeadlineExceeded)
	kit.ErrorHas(t, hang.Err, `component "b", at t = 0.5 s, was still running after 2s`)
	kit.Contains(t, strings.Join(hang.Log, "\n"), "b: waiting at 0.5")

	// The model's own child is dead, though no one may have collected it yet.
	forked := slices.Max(slices.DeleteFunc(hang.Log, func(line string) bool {
		return !strings.HasPrefix(line, "process")
	}))
	status, err := os.ReadFile("/proc/" + strings.TrimPrefix(forked, "process ") + "/status")
	if err == nil && strings.Contains(string(status), "State:\tS") {
		t.Errorf("%s is still there", forked)
	}
}

func TestCancellingEndsTheChildren(t *testing.T) {
	study := studyOf(t, 2, faulty("hang", testfmu.Hang)+"never: {spec: {}}")
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()

	folder := t.TempDir()
	opts := &cosim.Options{Workers: 1, Folder: folder, Log: func(_, _ string) { cancel() }}
	outcomes := runAll(t, ctx, study, opts)
	kit.Equal(t, passes(outcomes), []string{"base true", "hang false", "never false"})
	kit.ErrorIs(t, outcomes[1].Err, context.Canceled)
	kit.Equal(t, outcomes[2].Elapsed, 0)
	kit.Equal(t, len(kit.Must(os.ReadDir(folder))(t)), 1)
}

func TestLeavingTheLoopEndsTheChildren(t *testing.T) {
	study := studyOf(t, 2, faulty("hang", testfmu.Hang))
	scratch := t.TempDir()
	t.Setenv("TMPDIR", scratch)

	// The loop is left while the second case hangs. That case has ended once the loop has.
	hangs := make(chan struct{})
	var finished float64
	opts := &cosim.Options{
		Workers: 2,
		Log:     func(_, _ string) { close(hangs) },
		Progress: func(done float64, _ int) {
			time.Sleep(20 * time.Millisecond)
			finished = done
		},
	}
	for range cosim.RunAll(t.Context(), study, opts) {
		<-hangs
		break
	}

	kit.Equal(t, finished, 2)
	kit.Equal(t, len(kit.Must(os.ReadDir(scratch))(t)), 0)
}

func TestResultsInAFolder(t *testing.T) {
	study := studyOf(t, 3, faulty("crash", testfmu.Crash)+faulty("stop", testfmu.Stop))
	inMemory := runAll(t, t.Context(), study, nil)
	streamed := runAll(t, t.Context(), study, &cosim.Options{Folder: filepath.Join(t.TempDir(), "new")})

	base := kit.Must(cases.ReadResultsFile(streamed[0].File, nil))(t)
	kit.Equal(t, base.Columns, inMemory[0].Results.Columns)
	kit.Equal(t, streamed[0].Verdicts, inMemory[0].Verdicts)
	kit.Equal(t, streamed[0].Results.Series("b", "x")[0].Floats(), []float64{2}, kit.Near)
	kit.Equal(t, kit.Must(base.FindStudy(nil))(t).Name, "test")

	// The file of a case that crashed is whole, and has what was flushed.
	crashed := kit.Must(cases.ReadResultsFile(streamed[1].File, nil))(t)
	kit.Equal(t, crashed.Case, "crash")
	kit.Equal(t, streamed[1].Samples, len(crashed.Times))

	kit.ErrorIs(t, streamed[2].Err, cosim.ErrStopped)
	kit.Equal(t, len(kit.Must(cases.ReadResultsFile(streamed[2].File, nil))(t).Times), 7)
}

func TestResultsNeverReplaceAnInput(t *testing.T) {
	study := studyOf(t, 2, "")
	folder := filepath.Dir(study.File)
	kit.NoError(t, os.Link(study.File, filepath.Join(folder, "base.js5")))
	kit.ErrorHas(t, runAll(t, t.Context(), study, &cosim.Options{Folder: folder})[0].Err, "is an input")
}

func TestSelectionAndProgress(t *testing.T) {
	study := studyOf(t, 2, "a: {spec: {}}, b: {spec: {}}, c: {parent: 'a', spec: {}}, bad: {spec: {v: 1}}")
	var last [2]float64
	opts := &cosim.Options{
		Cases:       []string{"bad", "a", "unknown", "c"},
		Descendants: true,
		Progress:    func(done float64, total int) { last = [2]float64{done, float64(total)} },
	}

	outcomes := runAll(t, t.Context(), study, opts)
	kit.Equal(t, passes(outcomes), []string{"bad false", "a true", "c true", "unknown false"})
	kit.Equal(t, last, [2]float64{4, 4})
}

func TestStudiesThatCannotRun(t *testing.T) {
	kit.Equal(t, passes(runAll(t, t.Context(), nil, nil)), []string{"base false"})

	study := studyOf(t, 2, "")
	limited := runAll(t, t.Context(), study, &cosim.Options{Limits: simformats.Limits{RecordedValues: 10}})
	problem, _ := errors.AsType[simformats.Diagnostic](limited[0].Err)
	kit.Equal(t, problem.Code, "limit")

	study.System = nil
	kit.ErrorHas(t, runAll(t, t.Context(), study, nil)[0].Err, `its system "OspSystemStructure.xml" was not found`)
}

func TestSamplesOfASlowComponentGetAWarning(t *testing.T) {
	study := studyOf(t, 2, `coarse: {spec: {stepSize: 0.4}},
		nearly: {spec: {stopTime: 4, stepSize: 2.000001}},
		between: {spec: {stepSize: 0.25}}`)
	study.System.Components[1].StepSize = 0.2

	// The study uses no variable of this one.
	unused := study.System.Components[0]
	unused.Name = "unused"
	unused.StepSize = 0.3
	study.System.Components = append(study.System.Components, unused)

	var warned []string
	for _, outcome := range runAll(t, t.Context(), study, nil) {
		for _, warning := range outcome.Warnings {
			kit.Equal(t, warning.Code, "step-size")
			kit.Contains(t, warning.Message, `"b" takes steps of 0.2 s`)
			warned = append(warned, outcome.Case)
		}
	}
	kit.Equal(t, warned, []string{"base", "between"})
}

func TestModelMayLogFromItsOwnThread(t *testing.T) {
	if !callsInAssembly {
		t.Skip("only the calls in assembly have a guard for that")
	}

	// From another thread, a message of FMI 2 is passed on without its arguments.
	for version, want := range map[int]string{2: "%s %g in step %d", 3: "another thread at 0 in step 6"} {
		study := studyOn(t, testfmu.Probe(version), faulty("thread", testfmu.LogFromThread))
		outcome := runAll(t, t.Context(), study, &cosim.Options{
			Cases:   []string{"thread"},
			Timeout: time.Minute,
		})[0]
		kit.NoError(t, outcome.Err)
		kit.Equal(t, len(outcome.Log), 5)
		kit.Contains(t, outcome.Log[0], want)
	}
}

func TestJUnit(t *testing.T) {
	claim := func(id string) cases.Claim {
		return cases.Claim{ID: id, Expression: "x < 1", When: cases.Always}
	}
	outcomes := []cosim.Outcome{
		{Case: "a", Elapsed: 1500 * time.Millisecond, Verdicts: []cases.Verdict{
			{Claim: claim("holds"), Holds: true},
			{Claim: claim("fails"), Time: 2},
			{Claim: claim("unknown"), Problem: "no proof"},
		}},
		{Case: "<b>", Err: errors.New("crashed"), Log: []string{"one", "two\x00"}},
	}
	report := kit.Written(t, func(w io.Writer) error { return cosim.WriteJUnit(w, "study", outcomes) })
	kit.Golden(t, filepath.Join("testdata", "junit.xml"), report)
}
