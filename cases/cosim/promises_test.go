package cosim_test

// These tests are of what a model is told, and of what is heard from it.

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"strings"
	"testing"

	"github.com/simformats/simformats"
	"github.com/simformats/simformats/cases"
	"github.com/simformats/simformats/cases/cosim"
	"github.com/simformats/simformats/internal/testfmu"
	kit "github.com/simformats/simformats/internal/testkit"
)

func withExperiment(model testfmu.Files, attributes string) testfmu.Files {
	return model.Replace("<ModelVariables>", "<DefaultExperiment "+attributes+"/><ModelVariables>")
}

// loneStudy returns a study of one FMU, which records the last x.
func loneStudy(t *testing.T, model testfmu.Files, header, spec string) *cases.Study {
	t.Helper()
	file := filepath.Join(lay(t, model, ""), "lone.cases")
	kit.WriteFile(t, file, fmt.Sprintf(`{
		header: {name: 'lone', modelFile: 'probe.fmu', variables: {x: ['Probe', 'x']}, %s},
		base: {spec: {%s}, results: ['x']}}`, header, spec))
	return kit.Must(cases.ReadFile(file, nil))(t)
}

func lastX(t *testing.T, study *cases.Study, opts *cosim.Options) float64 {
	t.Helper()
	outcome := runAll(t, t.Context(), study, opts)[0]
	kit.NoError(t, outcome.Err)
	return outcome.Results.Columns[0].Floats()[0]
}

func TestEqualStepsAreOneNumber(t *testing.T) {
	// The model counts the steps that have the size u, and that begin where the last one ended.
	const counts = `m->reals[X] += size == m->reals[U] && __builtin_fabs(time - m->reals[TIME]) < 1e-12;`
	model := testfmu.InStep(2, "", counts).Replace("m->reals[P] = 1;", "m->reals[U] = 1.0 / 60;")
	kit.Equal(t, lastX(t, loneStudy(t, model, "", "stopTime: 100, stepSize: 0.016666666666666666"), nil), 6000)

	for name, c := range map[string]struct {
		base, own string
		size      float64
		step      float64 // of the run; 0 is Advance
	}{
		"a tenth":                {base: "0.1", size: 0.1, step: 0.1},
		"a sixtieth":             {base: "0.016666666666666666", size: 1.0 / 60, step: 1},
		"a sixtieth, rounded":    {base: "0.016666667", size: 1.0 / 60, step: 0.5},
		"a sixtieth, by Advance": {base: "0.016666666666666666", size: 1.0 / 60},
		"two thirds at once":     {base: "0.3333333333333333", own: "0.6667", size: 2.0 / 3, step: 1},
	} {
		t.Run(name, func(t *testing.T) {
			system := systemText(`<Simulator name="a" source="probe.fmu" stepSize="0` + c.own + `"/>`)
			m := open(t, model, strings.Replace(system, ">0.1<", ">"+c.base+"<", 1))
			set(t, m, "a.u", cases.Real(c.size))

			for k := 1.0; m.Time() < 100; k++ {
				if c.step == 0 {
					advance(t, m, 1)
				} else {
					kit.NoError(t, m.Step(t.Context(), m.Time(), k*c.step))
				}
			}
			kit.Equal(t, m.Time(), 100)
			kit.Equal(t, numbers(t, m, "a.x"), []float64{100 / c.size}, kit.Near)
		})
	}
}

func TestTheExperimentIsToldOnlyIfAskedFor(t *testing.T) {
	forEachVersion(t, func(t *testing.T, version int) {
		// Three steps of 0.1 add up to more than 0.3, which a strict model refuses.
		model := testfmu.InStep(version, "",
			"if (m->stop && time + size > m->stop) return ERROR; m->reals[X] = m->stop + m->tolerance;")
		study := loneStudy(t, withExperiment(model, `stepSize="0.1" tolerance="1e-3"`), "", "stopTime: 0.3")

		want := 0.301
		if version == 1 {
			want = 0.3 // FMI 1 has no place for a tolerance
		}
		kit.Equal(t, lastX(t, study, nil), 0)
		kit.Equal(t, lastX(t, study, &cosim.Options{Experiment: true}), want, kit.Near)
		kit.Equal(t, kit.Must(study.Resolve("base", nil))(t).StepSize, 0.1)
	})
}

func TestASlowComponentIsToldWhereItsLastStepEnds(t *testing.T) {
	folder := lay(t, testfmu.InStep(2, "", "m->reals[X] = m->stop;"),
		systemText(`<Simulator name="a" source="probe.fmu" stepSize="0.4"/>`))
	m := kit.Must(tryToOpen(t, filepath.Join(folder, "OspSystemStructure.xml"), &cosim.Options{Experiment: true}))(t)
	kit.NoError(t, m.Prepare(0, 1, 1))
	kit.NoError(t, m.Step(t.Context(), 0, 1))
	kit.Equal(t, numbers(t, m, "a.x"), []float64{1.2}, kit.Near)
}

func TestDebugLoggingIsOffUnlessAskedFor(t *testing.T) {
	forEachVersion(t, func(t *testing.T, version int) {
		model := testfmu.InStep(version, "", "m->reals[X] = m->logging;")
		const spec = "stopTime: 1, stepSize: 1"
		quiet := loneStudy(t, model, "logLevel: 'info'", spec)

		kit.Equal(t, lastX(t, quiet, nil), 0)
		kit.Equal(t, lastX(t, quiet, &cosim.Options{Log: func(_, _ string) {}}), 1)
		kit.Equal(t, lastX(t, loneStudy(t, model, "logLevel: 'debug'", spec), nil), 1)
	})
}

func messagesOf(warnings simformats.Diagnostics) []string {
	var messages []string
	for _, d := range warnings {
		messages = append(messages, d.Message)
	}
	return messages
}

func TestAModelsWarningsAreShownOnceEach(t *testing.T) {
	model := testfmu.InStep(2, "", `
		m->logger(m->environment, m->name, WARNING, "", "#r2# is beyond curve ##%d, as is #r99#", 1);
		m->logger(m->environment, m->name, OK, "", "mere information");
		if (time > 0.25) abort();`)
	want := []string{`the model of "Probe" warns: p is beyond curve #1, as is #r99#`}

	// They outlast a crash.
	study := loneStudy(t, model, "", "stopTime: 1, stepSize: 0.1")
	kit.Equal(t, messagesOf(runAll(t, t.Context(), study, nil)[0].Warnings), want)

	m := kit.Must(tryToOpen(t, study.System.File, nil))(t)
	advance(t, m, 2)
	kit.Equal(t, messagesOf(m.Warnings()), want)
}

func TestWarningsOfOtherKinds(t *testing.T) {
	for name, c := range map[string]struct{ code, want string }{
		"a status alone":                   {"return WARNING;", "fmi3DoStep returned Warning; the model may say why"},
		"an error that the model got over": {`say(m, ERROR, "no convergence at", 0);`, "no convergence at 0"},
		"too many": {
			`char text[] = "aa"; text[0] += m->reals[STEPS] / 9; text[1] += (int)m->reals[STEPS] % 9;
			say(m, WARNING, text, 0);`,
			"a model warns: 10 more things",
		},
	} {
		t.Run(name, func(t *testing.T) {
			study := loneStudy(t, testfmu.InStep(3, "", c.code), "", "stopTime: 60, stepSize: 1")
			outcome := runAll(t, t.Context(), study, nil)[0]
			kit.NoError(t, outcome.Err)
			kit.Contains(t, outcome.Warnings.Error(), c.want)
		})
	}
}

func TestASystemsValueIsReadInItsVariablesType(t *testing.T) {
	study := studyOf(t, 2, "")
	study.System.InitialValues = []cases.InitialValue{
		{Component: "a", Variable: "p", Value: cases.String("16.0")},
		{Component: "a", Variable: "IntegerIn", Value: cases.Real(2)},
		{Component: "a", Variable: "BooleanIn", Value: cases.Integer(1)},
	}
	m := kit.Must(cosim.Open(t.Context(), study.System, nil))(t)
	defer m.Close()
	kit.Equal(t, numbers(t, m, "a.y", "a.IntegerOut", "a.BooleanOut"), []float64{16, 2, 1})
}

func TestValidateReportsWhatARunRefuses(t *testing.T) {
	const usual = "stopTime: 1, stepSize: 0.5"
	interfaceOf := func(name string) testfmu.Files { return testfmu.Probe(3).Replace("<CoSimulation ", "<"+name+" ") }
	adding := func(variable string) testfmu.Files {
		return testfmu.Probe(3).Replace("</ModelVariables>", variable+"</ModelVariables>")
	}
	forWindows := testfmu.Files{
		"modelDescription.xml":    testfmu.Probe(2)["modelDescription.xml"],
		"binaries/amiga/probe.so": "",
	}

	for want, c := range map[string]struct {
		model testfmu.Files
		spec  string
	}{
		"for model exchange":      {interfaceOf("ModelExchange"), usual},
		"for scheduled execution": {interfaceOf("ScheduledExecution"), usual},
		`needs event mode for its clock "tick"`: {
			adding(`<Clock name="tick" valueReference="200" causality="input" intervalVariability="constant"/>`), usual,
		},
		`"x" needs event mode`: {testfmu.Probe(3).Replace(`name="x"`, `name="x" clocks="200"`), usual},
		"amiga":                {forWindows, usual},
		"cannot vary its step": {fixedStepProbe(2), "stopTime: 1, stepSize: 0.3"},
		"below the nanosecond": {testfmu.Probe(2), "stopTime: 1e-9, stepSize: 1e-10"},
		"beyond the 146 years": {testfmu.Probe(2), "stopTime: 1e10, stepSize: 1e9"},
		"Limits.Steps":         {testfmu.Probe(2), "stopTime: 1e4, stepSize: 1e-6"},
		"Limits.Samples":       {testfmu.Probe(2), "stopTime: 100, stepSize: 1e-6, 'x@step': 'result'"},
	} {
		t.Run(want, func(t *testing.T) {
			study := loneStudy(t, c.model, "", c.spec)
			kit.ErrorHas(t, runAll(t, t.Context(), study, nil)[0].Err, want)

			problems := study.Validate(nil)
			kit.Equal(t, kit.Codes(problems), []string{"warning not-runnable"})
			kit.Contains(t, problems.Error(), want)
		})
	}
}

func TestModelsThatTurnOutToNeedEventMode(t *testing.T) {
	const spec = "stopTime: 1, stepSize: 1"
	insists := testfmu.Probe(3).
		Replace("<CoSimulation ", `<CoSimulation hasEventMode="true" `).
		Replace("return create(name, resources,", "return !events ? NULL : create(name, resources,")
	ticks := testfmu.Probe(3).
		Replace("</ModelVariables>", `<Clock name="tick" valueReference="200" causality="output"/></ModelVariables>`).
		Replace("*event = *early = false;", "*event = true;")

	for _, model := range []testfmu.Files{insists, ticks} {
		kit.ErrorHas(t, runAll(t, t.Context(), loneStudy(t, model, "", spec), nil)[0].Err, "needs event mode")
	}
}

func TestARefusalIsExplainedWithoutDebugLogging(t *testing.T) {
	model := testfmu.Probe(2).Replace(`say(m, ERROR, "no licence for", 1);`,
		`if (logging) say(m, ERROR, "no licence for", 1);`)
	folder := lay(t, model, systemText(simulators("refused")))
	kit.ErrorHas(t, kit.Failure(tryToOpen(t, filepath.Join(folder, "OspSystemStructure.xml"), nil)), "no licence")
}

func TestAnOutcomeTravelsWithItsReason(t *testing.T) {
	problems := simformats.Diagnostics{{Severity: simformats.Error, Code: "timing", Message: "too late"}}
	for _, reason := range []error{
		nil,
		problems,
		errors.New("it crashed"),
		fmt.Errorf("at 3 s, %w", cosim.ErrStopped),
		fmt.Errorf("it hung: %w", context.DeadlineExceeded),
	} {
		sent := cosim.Outcome{Case: "a", Samples: 3, Err: reason}
		for _, received := range kit.Copies(t, &sent) {
			kit.Equal(t, received.Samples, 3)
			kit.Equal(t, received.Passed(), reason == nil)
			kit.Equal(t, fmt.Sprint(received.Err), fmt.Sprint(reason))
			for _, cause := range []error{cosim.ErrStopped, context.DeadlineExceeded, problems[0]} {
				kit.Equal(t, errors.Is(received.Err, cause), errors.Is(reason, cause))
			}
		}
	}
}

func TestSettingsThatNeverArriveGetAWarning(t *testing.T) {
	for spec, want := range map[string]string{
		"u: 0, 'u@0.32': 9, 'u@0.38': 0":              `the value of "u" at 0.32 never reaches the model`,
		"u: 0, 'u@0.32': 9, 'u@0.42': 0":              "",
		"u: 0, 'u@0.1': 9, 'u@0.3': 0, stepSize: 0.5": `the value of "u" at 0.1 never reaches the model`,
		"u: 0, 'u@0.5': 9, 'u@0.6': 0, stepSize: 0.5": "",
		"fed: 3": `a connection replaces the start value of "fed"`,
	} {
		system := lay(t, testfmu.Probe(2), systemText(simulators("a", "b"), connections("a.y b.u")))
		file := filepath.Join(system, "lost.cases")
		kit.WriteFile(t, file, `{header: {name: 'lost', variables: {u: ['a', 'u'], fed: ['b', 'u']}},
			base: {spec: {stopTime: 1, `+spec+`}}}`)

		outcome := runAll(t, t.Context(), kit.Must(cases.ReadFile(file, nil))(t), nil)[0]
		kit.NoError(t, outcome.Err)
		kit.Equal(t, len(outcome.Warnings), min(len(want), 1))
		kit.Contains(t, strings.Join(messagesOf(outcome.Warnings), ""), want)
	}
}

func TestResultsOfAnotherFMUCannotBeJudged(t *testing.T) {
	study := loneStudy(t, testfmu.Probe(2), "", "stopTime: 1, stepSize: 0.5")
	study.Cases[0].Assertions = []cases.Assertion{{Key: "any", Expression: "x == x"}}
	results := runAll(t, t.Context(), study, nil)[0].Results
	judge := func() error { return kit.Failure(kit.Must(study.Resolve("base", nil))(t).Judge(results, nil)) }
	kit.NoError(t, judge())

	study.System.Components[0].Model.GUID = "{another}"
	kit.ErrorHas(t, judge(), "system")
}

func TestAStepOfAFewNanosecondsMustBeWhole(t *testing.T) {
	file := filepath.Join(lay(t, testfmu.Probe(2), ""), "probe.fmu")
	_, err := cosim.Simulate(t.Context(), file, &cosim.Experiment{Duration: 1e-8, StepSize: 2.5e-9}, nil)
	kit.ErrorHas(t, err, "a whole number of the nanoseconds")
}

func TestAChangedFileOfTheWorkingFolderIsNamed(t *testing.T) {
	model := testfmu.InStep(2, "", `FILE *f = fopen("state.txt", "w"); fputs("2", f); fclose(f);`)
	study := loneStudy(t, model, "", "stopTime: 1, stepSize: 1")
	t.Chdir(t.TempDir())
	kit.WriteFile(t, "state.txt", "1")
	kit.WriteFile(t, "other.txt", "1")

	kit.Equal(t, messagesOf(runAll(t, t.Context(), study, nil)[0].Warnings),
		[]string{"a model wrote state.txt into its case's own working folder, which is not kept"})
	kit.Equal(t, kit.Text(t, "state.txt"), "1")
}

func TestAnInitialValueThatTheModelComputesGetsAWarning(t *testing.T) {
	system := studyOf(t, 2, "").System
	system.InitialValues = []cases.InitialValue{{Component: "a", Variable: "y", Value: cases.Real(3)}}
	kit.Contains(t, system.Validate(nil).Error(), "computes the first value of a.y")
}

func TestASlowComponentThatPassesTheStopTimeGetsAWarning(t *testing.T) {
	for stop, want := range map[string]int{"1": 1, "1.2": 0} {
		system := systemText(`<Simulator name="a" source="probe.fmu" stepSize="0.3"/>`)
		file := filepath.Join(lay(t, testfmu.Probe(2), system), "slow.cases")
		kit.WriteFile(t, file, `{header: {name: 'slow', variables: {x: ['a', 'x']}},
			base: {spec: {stepSize: 0.3, stopTime: `+stop+`}, results: ['x']}}`)
		kit.Equal(t, len(runAll(t, t.Context(), kit.Must(cases.ReadFile(file, nil))(t), nil)[0].Warnings), want)
	}
}

// A step of 0.25 becomes two base steps, so the component takes its inputs at 0, 0.2, 0.4 and so on.
func TestAPulseIsLostWithinTheStepThatASlowComponentReallyTakes(t *testing.T) {
	for pulse, isLost := range map[string]bool{
		"'u@0.25': 9, 'u@0.35': 0": true,
		"'u@0.2': 9, 'u@0.25': 0":  false,
	} {
		system := lay(t, testfmu.Probe(2), systemText(`<Simulator name="a" source="probe.fmu" stepSize="0.25"/>`))
		file := filepath.Join(system, "lost.cases")
		kit.WriteFile(t, file, `{header: {name: 'lost', variables: {u: ['a', 'u']}},
			base: {spec: {stopTime: 1, stepSize: 0.05, u: 0, `+pulse+`}}}`)

		outcome := runAll(t, t.Context(), kit.Must(cases.ReadFile(file, nil))(t), nil)[0]
		kit.NoError(t, outcome.Err)
		warnings := strings.Join(messagesOf(outcome.Warnings), "")
		kit.Equal(t, strings.Contains(warnings, "never reaches the model"), isLost)
	}
}
