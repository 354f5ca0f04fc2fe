package cosim_test

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"runtime"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/simformats/simformats"
	"github.com/simformats/simformats/cases"
	"github.com/simformats/simformats/cases/cosim"
	"github.com/simformats/simformats/internal/testfmu"
	kit "github.com/simformats/simformats/internal/testkit"
)

// stepCount ends each line of the probe's log.
var stepCount = regexp.MustCompile(` in step \d+$`)

// A model's results may depend on the order of its calls, so that order is pinned.
func TestCalls(t *testing.T) {
	kit.Transcript(t, "testdata/calls.txtar", func(t *testing.T, input string) string {
		with := struct {
			Version int
			Lone    bool // the FMU is run without a system
		}{Version: 2}
		system, commands, _ := strings.Cut(kit.Settings(t, input, &with), "\n\n")

		model := testfmu.Probe(with.Version).Replace(`modelName="Probe"`, `modelName="watch"`)
		folder := lay(t, model, "<OspSystemStructure>"+system+"</OspSystemStructure>")
		file := filepath.Join(folder, "OspSystemStructure.xml")
		if with.Lone {
			file = filepath.Join(folder, "probe.fmu")
		}

		scratch := t.TempDir()
		t.Setenv("TMPDIR", scratch)
		var calls []string
		log := func(_, line string) { calls = append(calls, stepCount.ReplaceAllString(line, "")) }
		m := kit.Must(cosim.Open(t.Context(), kit.Must(cases.ReadSystemFile(file, nil))(t),
			&cosim.Options{Log: log}))(t)

		var b strings.Builder
		for command := range strings.SplitSeq(strings.TrimSpace(commands)+"\nclose", "\n") {
			outcome := obey(t, m, strings.Fields(command))
			fmt.Fprintln(&b, strings.TrimSpace("> "+command+" "+outcome))
			if calls != nil {
				fmt.Fprintln(&b, strings.Join(calls, ", "))
			}
			calls = nil
		}
		kit.Equal(t, len(kit.Must(os.ReadDir(scratch))(t)), 0)
		return b.String()
	})
}

// obey carries out a command of a transcript, and returns its value or its error.
func obey(t *testing.T, m *cosim.Master, words []string) string {
	number := func(i int) float64 { return kit.Must(strconv.ParseFloat(words[i], 64))(t) }

	var err error
	switch words[0] {
	case "prepare":
		err = m.Prepare(number(1), number(2), number(3))
	case "step":
		err = m.Step(t.Context(), number(1), number(2))
	case "advance":
		err = m.Advance(t.Context())
	case "set":
		err = m.Set(words[1], words[2], cases.Integer(number(3)))
	case "close":
		err = m.Close()
	case "get":
		var value cases.Value
		value, err = m.Get(words[1], words[2])
		if err == nil {
			return fmt.Sprint("= ", value)
		}
	}
	return strings.TrimSpace(kit.Report(err))
}

func TestValuesOfOneTypeTravelTogether(t *testing.T) {
	m := open(t, testfmu.Probe(3).Replace(`causality="input" start="0"></Float64>`,
		`causality="input"><Alias name="v"/></Float64>`),
		systemText(simulators("a", "b"), connections("a.arrayOut b.arrayIn", "a.y b.v", "a.BinaryOut b.BinaryIn")))
	set(t, m, "a.BinaryIn", cases.String("0a0b"))
	advance(t, m, 1)
	kit.Equal(t, numbers(t, m, "b.u", "b.arrayOut[1]"), []float64{1, 16})
	kit.Equal(t, get(t, m, "b.BinaryOut"), cases.Value(cases.String("0a0b")))
}

func TestAnOutcomeAsARow(t *testing.T) {
	row := cosim.Outcome{Case: "a", Err: os.ErrClosed}.Row()
	kit.Equal(t, row, cases.Row{Case: "a", Problem: os.ErrClosed.Error()})
}

func TestAnOutcomeKeepsTheEndOfItsLogAndWarnsOfALargeFile(t *testing.T) {
	study := studyOf(t, 2, fmt.Sprintf("noisy: {spec: {fault: %d, at: 0, stopTime: 2}}", testfmu.Warn))
	opts := &cosim.Options{Cases: []string{"noisy"}, Folder: t.TempDir()}
	outcome := runAll(t, t.Context(), study, opts)[0]
	kit.Equal(t, len(outcome.Log), 10)
	kit.Contains(t, outcome.Log[9], "in step 20")
	kit.Equal(t, outcome.Samples, 21)
	kit.True(t, outcome.Elapsed > 0, "the time that the case took")

	// The warnings of all twenty steps differ only in their numbers.
	kit.Equal(t, len(outcome.Warnings), 3)
	kit.Contains(t, outcome.Warnings[2].Message, `"b" warns: doubt at 0.2 in step 3 (and 17 more like it)`)

	opts.Limits.DocumentBytes = 100
	kit.Equal(t, runAll(t, t.Context(), study, opts)[0].Warnings[3].Code, "limit")
}

func TestProgressIsTheShareOfACasesTime(t *testing.T) {
	study := studyOf(t, 2, fmt.Sprintf("hang: {spec: {fault: %d, startTime: 1, stopTime: 3, at: 1.5}}",
		testfmu.Hang))
	ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
	defer cancel()

	isSeen := false
	progress := func(done float64, _ int) {
		if done == 0.25 {
			isSeen = true
			cancel()
		}
	}
	runAll(t, ctx, study, &cosim.Options{Cases: []string{"hang"}, Progress: progress})
	kit.Equal(t, isSeen, true)
}

func TestACrashOutsideAStepNamesItsComponent(t *testing.T) {
	for name, c := range map[string]struct{ after, when string }{
		"while it is made":   {after: "instances++;", when: "at t = 2 s"},
		"while it is set up": {after: "int fmi2EnterInitializationMode(Model *m) {", when: "at t = 2 s"},
		"while it is freed":  {after: "void API(FreeInstance)(Model *m) {", when: "at t = 3 s"},
	} {
		t.Run(name, func(t *testing.T) {
			model := testfmu.Probe(2).Replace(c.after, c.after+" if (m->name[0] == 'a') abort();")
			study := studyOn(t, model, "late: {spec: {startTime: 2, stopTime: 3}}")
			outcome := runAll(t, t.Context(), study, &cosim.Options{Cases: []string{"late"}})[0]
			kit.ErrorHas(t, outcome.Err, `component "a", `+c.when)
		})
	}
}

func TestAnUnfinishedLineIsLoggedToo(t *testing.T) {
	model := testfmu.Probe(2).Replace("instances++;",
		`instances++; printf("%s:%s", name, getenv("SIMFORMATS_COSIM_WORKER") ? "worker" : "");`)
	kit.Equal(t, runAll(t, t.Context(), studyOn(t, model, ""), nil)[0].Log, []string{"a:b:"})
}

func TestACaseWithoutAStepIsStillInitialized(t *testing.T) {
	study := studyOf(t, 2, "")
	study.Cases[0] = cases.Case{
		Name: cases.Base,
		Spec: []cases.Setting{{Key: "stopTime", Values: cases.Reals(0)}},
	}
	study.System.InitialValues = []cases.InitialValue{{Component: "a", Variable: "p", Value: cases.Real(-1)}}
	kit.ErrorHas(t, runAll(t, t.Context(), study, nil)[0].Err, "refused p = -1")
}

func TestResultsInAFolderReplaceOlderOnesAndHaveTheirDates(t *testing.T) {
	study := studyOf(t, 2, "")
	opts := &cosim.Options{Folder: t.TempDir()}
	runAll(t, t.Context(), study, opts)
	outcome := runAll(t, t.Context(), study, opts)[0]
	kit.NoError(t, outcome.Err)

	results := kit.Must(cases.ReadResultsFile(outcome.File, nil))(t)
	kit.Must(time.Parse(time.RFC3339, results.Date))(t)
	kit.Equal(t, filepath.IsAbs(results.StudyFile), false)
}

func TestAnOutcomeComesBeforeLaterCasesHaveStarted(t *testing.T) {
	study := studyOf(t, 2, faulty("one", testfmu.Hang)+faulty("two", testfmu.Hang))
	ctx, cancel := context.WithTimeout(t.Context(), 20*time.Second)
	defer cancel()

	for outcome := range cosim.RunAll(ctx, study, &cosim.Options{Workers: 1}) {
		kit.Equal(t, outcome.Passed(), true)
		kit.NoError(t, ctx.Err())
		break
	}
}

func TestAModelsOwnFunctionIsNotTakenForTheCLibrarys(t *testing.T) {
	model := testfmu.Probe(2).Replace("m->reals[P] = 1;", "double y1(double); m->reals[P] = y1(m->reals[U]);")
	model["sources/own.c"] = "double y1(double x) { return 7; }"
	kit.Equal(t, numbers(t, open(t, model, systemText(simulators("a"))), "a.y"), []float64{7})
}

func TestOnlyATunableParameterIsSetAfterTheStart(t *testing.T) {
	m := open(t, testfmu.Probe(2).Replace(`variability="tunable"`, `variability="fixed"`),
		systemText(simulators("a")))
	advance(t, m, 1)
	kit.ErrorHas(t, m.Set("a", "p", cases.Real(2)), "cannot be set after the start")
}

func TestARefusalNamesTheFirstFewValues(t *testing.T) {
	m := open(t, testfmu.Probe(2), systemText(simulators("a")))
	for _, name := range []string{"u", "x", "fault", "faultTime", "work"} {
		set(t, m, "a."+name, cases.Real(0))
	}
	advance(t, m, 1)
	for _, name := range []string{"u", "fault", "faultTime", "work"} {
		set(t, m, "a."+name, cases.Real(0))
	}
	advance(t, m, 1)

	// An input that joins the others later goes with the next step.
	set(t, m, "a.p", cases.Real(-1))
	kit.ErrorHas(t, m.Advance(t.Context()), "u = 0, fault = 0, faultTime = 0, work = 0, p = -1")
}

func TestAnFMUPastALimitHasThatCode(t *testing.T) {
	file := filepath.Join(lay(t, testfmu.Probe(2), systemText(simulators("a"))), "OspSystemStructure.xml")
	_, err := tryToOpen(t, file, &cosim.Options{Limits: simformats.Limits{UnpackedBytes: 1000}})
	kit.Contains(t, kit.Report(err), "error limit")
}

func TestARunFromALateStartNeedsNoShorterStep(t *testing.T) {
	m := open(t, fixedStepProbe(2), systemText(simulators("a")))
	kit.NoError(t, m.Prepare(0.025, 0.325, 0.1))
}

func TestAnOutputThatIsSetTwiceKeepsTheLaterValue(t *testing.T) {
	m := open(t, testfmu.Probe(2), systemText(simulators("a", "b"), connections("a.y b.u")))
	advance(t, m, 1)

	set(t, m, "a.y", cases.Real(5))
	set(t, m, "a.y", cases.Real(7))
	kit.Equal(t, numbers(t, m, "a.y"), []float64{7})

	// The output is read after the next step, and b takes it into the one after that.
	advance(t, m, 2)
	kit.Equal(t, numbers(t, m, "a.y", "b.u"), []float64{7, 7})
}

func TestAComponentThatWasNotReadFromAnFMUCannotRun(t *testing.T) {
	file := filepath.Join(lay(t, testfmu.Probe(2), systemText(simulators("a"))), "OspSystemStructure.xml")
	system := kit.Must(cases.ReadSystemFile(file, nil))(t)
	system.Components[0].File = ""

	_, err := cosim.Open(t.Context(), system, nil)
	kit.Contains(t, kit.Report(err), "error missing-fmu")
}

func TestARunWithoutAStepNeedsNoShorterStep(t *testing.T) {
	model := fixedStepProbe(2)
	kit.NoError(t, open(t, model, systemText(simulators("a"))).Prepare(0, 0, 0.15))
}

func TestAnEarlyStopIsSeenInAShortStepAtALateTime(t *testing.T) {
	m := open(t, testfmu.Probe(2), systemText(simulators("a")))
	set(t, m, "a.fault", cases.Integer(testfmu.StopEarly))
	kit.ErrorHas(t, m.Step(t.Context(), 1000, 1000.0001), "asked to stop at t = 1000 s")
}

func TestAFailedOpenFreesTheModelsBeforeIt(t *testing.T) {
	folder := lay(t, testfmu.Probe(2), systemText(simulators("watch", "refused")))
	var log []string
	opts := &cosim.Options{Log: func(_, line string) { log = append(log, line) }}

	_, err := tryToOpen(t, filepath.Join(folder, "OspSystemStructure.xml"), opts)
	kit.ErrorHas(t, err, "no licence")
	kit.Contains(t, strings.Join(log, "\n"), "watch: free")
}

// Models may keep state in variables of their thread.
func TestAModelIsCalledFromOneThread(t *testing.T) {
	model := testfmu.Probe(2).
		Replace("static int instances;", "static pthread_t maker; static int instances;").
		Replace("instances++;", "instances++; maker = pthread_self();").
		Replace("m->reals[STEPS]++;", "m->reals[STEPS] += pthread_equal(maker, pthread_self()) != 0;")
	m := open(t, model, systemText(simulators("a")))

	for range 20 {
		// A goroutine that ends while it is locked takes its thread with it.
		done := make(chan struct{})
		go func() {
			runtime.LockOSThread()
			close(done)
		}()
		<-done
		advance(t, m, 1)
	}
	kit.Equal(t, numbers(t, m, "a.steps"), []float64{20})
}

func TestACrashNamesTheComponentThatWasCalled(t *testing.T) {
	const header = "{header: {name: 'n', variables: {u: ['a', 'u'], v: ['a', 'arrayIn']}}"

	// The component a crashes once it has taken a step, though b was the last to take one.
	for name, c := range map[string]struct{ when, base string }{
		"in a step":    {when: "refs[0] == Y", base: "spec: {stopTime: 1}"},
		"in a record":  {when: "refs[0] == U", base: "spec: {stopTime: 1}, results: ['u@0.5']"},
		"in a setting": {when: "refs[0] == ARRAY_IN", base: "spec: {stopTime: 1, 'v[0]@0.5': 1}"},
	} {
		t.Run(name, func(t *testing.T) {
			const inGet = "m->reals[INSTANCES] = instances;"
			model := testfmu.Probe(3).Replace(inGet, inGet+" if ("+c.when+" && m->reals[STEPS]) abort();")
			folder := lay(t, model, systemText(simulators("a", "b"), connections("a.y b.u")))

			file := filepath.Join(folder, "test.cases")
			kit.WriteFile(t, file, header+", base: {"+c.base+"}}")
			outcome := runAll(t, t.Context(), kit.Must(cases.ReadFile(file, nil))(t), nil)[0]
			kit.ErrorHas(t, outcome.Err, `component "a", at t = `, "crashed")
		})
	}
}

func TestManyRoundedStepsAreOfOneLength(t *testing.T) {
	// Thirty steps of a third fall ten nanoseconds short of ten seconds.
	model := fixedStepProbe(2)
	m := open(t, model, strings.Replace(systemText(simulators("a")), ">0.1<", ">0.3333333333333333<", 1))

	kit.NoError(t, m.Prepare(0, 20, 10))
	kit.NoError(t, m.Step(t.Context(), 0, 10))
	kit.NoError(t, m.Step(t.Context(), 10, 20))
	kit.Equal(t, numbers(t, m, "a.steps", "a.time"), []float64{60, 20}, kit.Near)
}
