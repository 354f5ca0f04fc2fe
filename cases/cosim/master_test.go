package cosim_test

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/simformats/simformats"
	"github.com/simformats/simformats/cases"
	"github.com/simformats/simformats/cases/cosim"
	"github.com/simformats/simformats/internal/testfmu"
	kit "github.com/simformats/simformats/internal/testkit"
)

func TestEveryTypeCrossesAConnection(t *testing.T) {
	forEachVersion(t, func(t *testing.T, version int) {
		values := map[string]cases.Value{
			"Integer": cases.Integer(math.MinInt32),
			"Boolean": cases.Boolean(true),
			"String":  cases.String("två ord"),
		}
		if version == 3 {
			values["Float32"] = cases.Real(0.25)
			values["Int8"] = cases.Integer(-128)
			values["Int16"] = cases.Integer(-32768)
			values["Int64"] = cases.Integer(math.MinInt64)
			values["UInt8"] = cases.Integer(255)
			values["UInt16"] = cases.Integer(65535)
			values["UInt32"] = cases.Integer(math.MaxUint32)
			values["UInt64"] = cases.Unsigned(math.MaxUint64)
			values["Binary"] = cases.String("00ff10")
			values["Enumeration"] = cases.Integer(2)
		}

		var pairs []string
		for kind := range values {
			pairs = append(pairs, fmt.Sprintf("a.%sOut b.%[1]sIn", kind))
		}
		m := open(t, testfmu.Probe(version), systemText(simulators("a", "b"), connections(pairs...)))
		kit.Equal(t, get(t, m, "b.note"), cases.Value(cases.String("from the resources")))

		for kind, value := range values {
			set(t, m, "a."+kind+"In", value)
		}
		advance(t, m, 2)
		for kind, value := range values {
			kit.Equal(t, get(t, m, "b."+kind+"Out"), value)
		}
	})
}

func TestStartValuesReachTheEndOfAChain(t *testing.T) {
	forEachVersion(t, func(t *testing.T, version int) {
		first := `<Simulator name="a" source="probe.fmu"><InitialValues>
			<InitialValue variable="u"><Real value="5"/></InitialValue>
			<InitialValue variable="p"><Real value="7"/></InitialValue></InitialValues></Simulator>`
		m := open(t, testfmu.Probe(version),
			systemText(simulators("c", "b")+first, connections("b.u a.y", "b.y c.u")))
		set(t, m, "a.p", cases.Real(10))
		set(t, m, "b.u", cases.Real(99))
		kit.Equal(t, numbers(t, m, "a.y", "b.y", "c.y"), []float64{15, 16, 17})

		// Direct feedthrough costs a step for each link.
		set(t, m, "a.u", cases.Real(105))
		advance(t, m, 2)
		kit.Equal(t, numbers(t, m, "a.y", "b.y", "c.y"), []float64{115, 116, 17})
	})
}

func TestOverridesLast(t *testing.T) {
	m := open(t, testfmu.Probe(2), systemText(simulators("a", "b", "c"), connections("a.y b.u", "a.y c.u")))
	advance(t, m, 1)
	set(t, m, "b.u", cases.Real(50))
	set(t, m, "a.y", cases.Real(8))
	set(t, m, "a.y", cases.Real(9))
	advance(t, m, 3)
	kit.Equal(t, numbers(t, m, "a.y", "b.u", "c.u"), []float64{9, 50, 9})

	kit.ErrorHas(t, m.Set("a", "time", cases.Real(1)), `component "a"`, "cannot be set after the start")
	kit.ErrorHas(t, m.Set("c", "u", cases.String("1")), "not of the type Real")
	kit.ErrorHas(t, m.Set("c", "IntegerIn", cases.Integer(1<<31)), "2147483648 does not fit")
	kit.ErrorHas(t, m.Set("c", "StringIn", cases.String("a\x00")), "zero byte")
	kit.ErrorHas(t, m.Set("d", "u", cases.Real(1)), `no component "d"`)
	kit.ErrorHas(t, m.Set("c", "v", cases.Real(1)), `no variable "v"`)

	// A value that was refused has cut no connection.
	set(t, m, "a.y", cases.Real(3))
	advance(t, m, 2)
	kit.Equal(t, numbers(t, m, "c.u"), []float64{3})
}

func TestArrays(t *testing.T) {
	system := systemText(simulators("a", "b"), connections("a.arrayOut b.arrayIn"))

	t.Run("an element leaves the others as they are", func(t *testing.T) {
		m := open(t, testfmu.Probe(3), system)
		set(t, m, "a.arrayIn[1]", cases.Real(10))
		kit.Equal(t, numbers(t, m, "b.arrayOut[0]", "b.arrayOut[1]"), []float64{12, 40})

		_, err := m.Get("b", "arrayOut[2]")
		kit.ErrorHas(t, err, "dimensions [2]")
		kit.ErrorHas(t, m.Set("a", "size", cases.Integer(3)), "only a start value")
	})

	t.Run("a structural parameter sizes them", func(t *testing.T) {
		m := open(t, testfmu.Probe(3), system)
		set(t, m, "a.arrayIn[2]", cases.Real(5))
		set(t, m, "a.size", cases.Integer(3))
		set(t, m, "b.size", cases.Integer(3))
		kit.Equal(t, numbers(t, m, "b.arrayOut[0]", "b.arrayOut[2]"), []float64{12, 20})
	})

	t.Run("connected arrays must stay alike", func(t *testing.T) {
		m := open(t, testfmu.Probe(3), system)
		set(t, m, "a.size", cases.Integer(3))
		kit.ErrorHas(t, m.Advance(t.Context()), "do not match")
	})
}

func TestNumbersThatDoNotFitTheirInput(t *testing.T) {
	m := open(t, testfmu.Probe(3), systemText(simulators("a", "b"), connections("a.Int16Out b.UInt8In")))
	advance(t, m, 1)
	kit.ErrorHas(t, m.Set("a", "Float32In", cases.Real(1e39)), "does not fit the type Float32")
	kit.ErrorHas(t, m.Set("a", "UInt64In", cases.Integer(-1)), "-1 does not fit")
	set(t, m, "a.Int16In", cases.Integer(256))
	kit.ErrorHas(t, m.Advance(t.Context()), `component "b"`, "256 does not fit the type UInt8")
}

func TestNegatedAliasOfFMI1(t *testing.T) {
	model := testfmu.Probe(1).Replace("</ModelVariables>", `
		<ScalarVariable name="minusU" valueReference="0" causality="input" alias="negatedAlias"><Real/></ScalarVariable>
		<ScalarVariable name="notOut" valueReference="21" alias="negatedAlias"><Boolean/></ScalarVariable>
		<ScalarVariable name="minusIn" valueReference="10" causality="input" alias="negatedAlias"><Integer/></ScalarVariable>
		</ModelVariables>`)
	m := open(t, model, systemText(simulators("a")))
	set(t, m, "a.minusU", cases.Real(4))
	set(t, m, "a.minusIn", cases.Integer(6))
	kit.Equal(t, numbers(t, m, "a.u", "a.minusU", "a.notOut", "a.IntegerOut"), []float64{-4, 4, 1, -6})
}

func TestSlowComponentsAndFunctions(t *testing.T) {
	m := open(t, testfmu.Probe(2), systemText(
		simulators("fast")+`<Simulator name="two" source="probe.fmu" stepSize="0.2"/>`+
			`<Simulator name="three" source="probe.fmu" stepSize="0.35"/>`,
		`<Functions><Sum name="sum" inputCount="2"/></Functions><Connections>
		<VariableConnection><Variable simulator="two" name="steps"/><Variable simulator="three" name="u"/></VariableConnection>
		<SignalConnection><Variable simulator="fast" name="steps"/><Signal function="sum" name="in[0]"/></SignalConnection>
		<SignalConnection><Signal function="sum" name="in[1]"/><Variable simulator="three" name="steps"/></SignalConnection>
		<SignalConnection><Signal function="sum" name="out"/><Variable simulator="two" name="u"/></SignalConnection>
		</Connections>`))

	// The link between two and three moves only at every sixth step.
	advance(t, m, 6)
	kit.Equal(t, numbers(t, m, "fast.steps", "two.steps", "three.steps", "three.u", "two.u"),
		[]float64{6, 3, 2, 0, 4})
	advance(t, m, 1)
	kit.Equal(t, numbers(t, m, "two.time", "three.time", "three.u", "two.u"), []float64{0.8, 0.9, 3, 8}, kit.Near)
}

func TestStepEndsAtTheTimeAskedFor(t *testing.T) {
	m := open(t, testfmu.Probe(2), systemText(simulators("a")))
	kit.NoError(t, m.Step(t.Context(), 2, 2.25))
	kit.Equal(t, numbers(t, m, "a.time", "a.steps"), []float64{2.25, 3})
	kit.ErrorHas(t, m.Step(t.Context(), 2, 3), "the system is at 2.25 s")
	kit.ErrorHas(t, m.Step(t.Context(), 2.25, 1e10), "146 years")
	kit.ErrorHas(t, m.Prepare(0, 1, 0.1), "has been used")

	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	kit.ErrorIs(t, m.Step(ctx, 2.25, 3), context.Canceled)
}

func TestRoundedTimesAddNoStep(t *testing.T) {
	system := strings.Replace(systemText(simulators("a")), "0.1", "0.3333333333333", 1)
	m := open(t, fixedStepProbe(2), system)
	for i := range 30 {
		kit.NoError(t, m.Step(t.Context(), float64(i)/3, float64(i+1)/3))
	}
	kit.Equal(t, numbers(t, m, "a.time", "a.steps"), []float64{10, 30})
}

func TestModelThatCannotVaryItsStep(t *testing.T) {
	model := fixedStepProbe(1)
	for _, c := range []struct {
		name       string
		stop, step float64
		refused    bool
	}{
		{name: "whole base steps", stop: 0.9, step: 0.3},
		{name: "all steps half as long", stop: 1, step: 0.05},
		{name: "a step longer than the run", stop: 0.2, step: 0.25},
		{name: "a step that is no multiple", stop: 1, step: 0.25, refused: true},
		{name: "a shorter last step", stop: 1.05, step: 0.1, refused: true},
	} {
		t.Run(c.name, func(t *testing.T) {
			err := open(t, model, systemText(simulators("a"))).Prepare(0, c.stop, c.step)
			if c.refused {
				kit.ErrorHas(t, err, `component "a"`, "cannot vary its step", "0.1 s and 0.05 s")
			} else {
				kit.NoError(t, err)
			}
		})
	}

	m := open(t, model, systemText(simulators("a")))
	kit.ErrorHas(t, m.Step(t.Context(), 0, 0.25), "cannot vary its step")
}

func TestFailuresNameTheComponent(t *testing.T) {
	forEachVersion(t, func(t *testing.T, version int) {
		var log []string
		file := filepath.Join(lay(t, testfmu.Probe(version), systemText(simulators("a", "b"))),
			"OspSystemStructure.xml")
		start := func(fault int) *cosim.Master {
			log = nil
			m := kit.Must(tryToOpen(t, file,
				&cosim.Options{Log: func(_, line string) { log = append(log, line) }}))(t)
			set(t, m, "b.fault", cases.Integer(fault))
			set(t, m, "b.faultTime", cases.Real(0.2))
			return m
		}

		kit.NoError(t, start(testfmu.Warn).Step(t.Context(), 0, 0.3))
		kit.Equal(t, log, []string{"b: Warning: doubt at 0.2 in step 3"})

		m := start(testfmu.Fail)
		err := m.Step(t.Context(), 0, 1)
		kit.ErrorHas(t, err, `component "b"`, "from t = 0.2 s to 0.3 s",
			"DoStep returned Error: diverged at 0.2 in step 3")
		_, again := m.Get("a", "y")
		kit.ErrorIs(t, again, err)

		err = start(testfmu.Discard).Step(t.Context(), 0, 1)
		kit.ErrorHas(t, err, "returned Discard: too long")
		kit.Equal(t, errors.Is(err, cosim.ErrStopped), false)

		m = start(0)
		set(t, m, "a.p", cases.Real(-2))
		kit.ErrorHas(t, m.Advance(t.Context()), `component "a"`, "refused p = -2", "p must not be -2")

		m = start(0)
		advance(t, m, 1)
		if version > 1 {
			set(t, m, "a.p", cases.Real(-3))
			kit.ErrorHas(t, m.Advance(t.Context()), "t = 0.1 s", "refused p = -3")
		}
	})
}

func TestModelAsksToStop(t *testing.T) {
	for _, version := range []int{2, 3} {
		m := open(t, testfmu.Probe(version), systemText(simulators("a")))
		set(t, m, "a.fault", cases.Integer(testfmu.Stop))
		advance(t, m, 1) // the step that the model finished counts
		err := m.Advance(t.Context())
		kit.ErrorIs(t, err, cosim.ErrStopped)
		kit.ErrorHas(t, err, `component "a"`, "at t = 0.1 s")

		m = open(t, testfmu.Probe(version), systemText(simulators("a")))
		set(t, m, "a.fault", cases.Integer(testfmu.StopEarly))
		kit.ErrorHas(t, m.Advance(t.Context()), "asked to stop at t = 0 s")
	}
}

func TestOncePerProcessModelIsCopied(t *testing.T) {
	shared := open(t, testfmu.Probe(2), systemText(simulators("a", "b")))
	kit.Equal(t, numbers(t, shared, "b.instances"), []float64{2})

	apart := open(t, testfmu.Probe(2).Replace(`PerProcess="false"`, `PerProcess="true"`),
		systemText(simulators("a", "b")))
	kit.Equal(t, numbers(t, apart, "a.instances", "b.instances"), []float64{1, 1})
}

func TestStepAllocatesNothing(t *testing.T) {
	if !callsInAssembly {
		t.Skip("only the calls in assembly promise that")
	}
	m := open(t, testfmu.Probe(2), systemText(simulators("a", "b"),
		connections("a.x b.u", "b.IntegerOut a.IntegerIn")))
	advance(t, m, 1)

	ctx := t.Context()
	kit.Equal(t, testing.AllocsPerRun(1000, func() { _ = m.Advance(ctx) }), 0)
}

func TestFMUsThatCannotRun(t *testing.T) {
	probe := testfmu.Probe(2)
	with := func(name, content string) testfmu.Files {
		files := testfmu.Files{"modelDescription.xml": probe["modelDescription.xml"], name: content}
		return files
	}
	python := probe.Replace("", "")
	python["resources/slavemodule.txt"] = "model"
	t.Setenv("SIMFORMATS_LIBPYTHON", "/no/libpython.so")

	for name, c := range map[string]struct {
		model testfmu.Files
		want  string
	}{
		"model exchange": {probe.Replace("CoSimulation m", "ModelExchange m"), "for model exchange"},
		"another platform": {
			with("binaries/win32/probe.dll", "x"),
			"it has binaries for win32, and it has no C sources",
		},
		"no library":         {with("binaries/linux64/probe.so", "x"), "cannot be loaded"},
		"a missing symbol":   {probe.Replace("API(DoStep)", "other"), "lacks the symbol fmi2DoStep"},
		"broken sources":     {with("sources/a.c", "not C"), "cannot be compiled"},
		"a way out":          {with("../outside", "x"), "leads out of its folder"},
		"a way out, Windows": {with(`a\..\..\outside`, "x"), "leads out of its folder"},
		"an absolute entry":  {with("/outside", "x"), "leads out of its folder"},
		"a path for its name": {
			probe.Replace(`modelIdentifier="probe"`, `modelIdentifier="../p"`), "not a plain name",
		},
		"too large":    {with("resources/big", strings.Repeat("x", 1<<20)), "(Limits.UnpackedBytes)"},
		"no libpython": {python, "needs libpython"},
		"a source outside": {
			probe.Replace(`PerProcess="false"/>`,
				`PerProcess="false"><SourceFiles><File name="../../x.c"/></SourceFiles></CoSimulation>`),
			"outside the FMU",
		},
	} {
		t.Run(name, func(t *testing.T) {
			file := filepath.Join(lay(t, c.model, systemText(simulators("a"))), "OspSystemStructure.xml")
			scratch := t.TempDir()
			t.Setenv("TMPDIR", scratch)

			_, err := tryToOpen(t, file, &cosim.Options{Limits: simformats.Limits{UnpackedBytes: 1 << 20}})
			kit.ErrorHas(t, err, `component "a"`, c.want)
			kit.Equal(t, len(kit.Must(os.ReadDir(scratch))(t)), 0)
		})
	}
}

func TestRefusedInstanceGivesItsReason(t *testing.T) {
	forEachVersion(t, func(t *testing.T, version int) {
		folder := lay(t, testfmu.Probe(version), systemText(simulators("a", "refused")))
		_, err := tryToOpen(t, filepath.Join(folder, "OspSystemStructure.xml"), nil)
		kit.ErrorHas(t, err, `component "refused"`, "cannot be instantiated: no licence for 1")
	})
}

func TestMissingParts(t *testing.T) {
	const groups = `<Connections><VariableGroupConnection><VariableGroup simulator="a" name="g"/>
		<VariableGroup simulator="b" name="g"/></VariableGroupConnection></Connections>`
	for system, want := range map[string]string{
		systemText(`<Simulator name="a" source="gone.fmu"/>`): `its FMU "gone.fmu" was not found`,
		systemText(simulators("a", "b"), groups):              "Probe_OspModelDescription.xml was not found",
	} {
		_, err := tryToOpen(t, filepath.Join(lay(t, testfmu.Probe(2), system), "OspSystemStructure.xml"), nil)
		kit.ErrorHas(t, err, want)
	}

	_, err := cosim.Open(t.Context(), nil, nil)
	kit.ErrorHas(t, err, "no system")
}

func TestCacheIsPrivateAndReused(t *testing.T) {
	file := filepath.Join(lay(t, testfmu.Probe(2), systemText(simulators("a"))), "OspSystemStructure.xml")
	libraries := func(cache string) []fs.FileInfo {
		kit.NoError(t, kit.Must(tryToOpen(t, file, &cosim.Options{CacheDir: cache}))(t).Close())
		var infos []fs.FileInfo
		for _, entry := range kit.Must(os.ReadDir(cache))(t) {
			infos = append(infos, kit.Must(entry.Info())(t))
		}
		return infos
	}

	cache := filepath.Join(t.TempDir(), "new")
	first, second := libraries(cache), libraries(cache)
	kit.Equal(t, len(second), 1)
	kit.Equal(t, os.SameFile(first[0], second[0]), true)
	kit.Equal(t, kit.Must(os.Stat(cache))(t).Mode().Perm(), 0o700)

	public := t.TempDir()
	kit.NoError(t, os.Chmod(public, 0o777))
	kit.Equal(t, len(libraries(public)), 0)

	t.Setenv("CC", "no-such-compiler")
	_, err := tryToOpen(t, file, nil)
	kit.ErrorHas(t, err, `"no-such-compiler" is not found`)
}

func TestSystemInAnFS(t *testing.T) {
	files := os.DirFS(lay(t, testfmu.Probe(3), systemText(simulators("a"))))
	system := kit.Must(cases.ReadSystemFile("OspSystemStructure.xml", &cases.Options{FS: files}))(t)
	m := kit.Must(cosim.Open(t.Context(), system, &cosim.Options{FS: files}))(t)
	kit.Equal(t, numbers(t, m, "a.y"), []float64{1})

	kit.NoError(t, m.Close())
	kit.ErrorHas(t, m.Advance(t.Context()), "closed")
}

// The example's FMUs are their folders, zipped.
func TestExampleFMUsAreUpToDate(t *testing.T) {
	for _, name := range []string{"heating/Room", "heating/Thermostat"} {
		folder := os.DirFS(kit.Sample(name))
		files := testfmu.Files{}
		kit.NoError(t, fs.WalkDir(folder, ".", func(path string, entry fs.DirEntry, err error) error {
			if err == nil && !entry.IsDir() {
				files[path] = string(kit.Must(fs.ReadFile(folder, path))(t))
			}
			return err
		}))
		kit.Golden(t, kit.Sample(name+".fmu"), string(files.Zip()))
	}
}
