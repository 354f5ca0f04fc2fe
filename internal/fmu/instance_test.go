package fmu

import (
	"errors"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"github.com/simformats/simformats/cases"
	"github.com/simformats/simformats/internal/testfmu"
	kit "github.com/simformats/simformats/internal/testkit"
)

// instanceOf returns an instance that is closed at the end of the test.
func instanceOf(t *testing.T, p *Package, name string, log func(string)) *Instance {
	t.Helper()
	setup := Setup{Name: name, Limit: 10}
	if log != nil {
		setup.Log = func(m Message) { log(m.String()) }
	}
	in := kit.Must(p.Instantiate(setup))(t)
	t.Cleanup(func() { kit.NoError(t, in.Close()) })
	return in
}

func add(t *testing.T, b *Batch, name string) Cell {
	t.Helper()
	return kit.Must(b.Add(kit.Must(b.instance.Element(name))(t)))(t)
}

// send sets one variable by itself.
func send(t *testing.T, in *Instance, name string, value cases.Value) error {
	t.Helper()
	b := in.NewBatch(Set)
	kit.NoError(t, add(t, b, name).SetValue(value))
	return b.Exchange()
}

func fetch(t *testing.T, in *Instance, name string) cases.Value {
	t.Helper()
	b := in.NewBatch(Get)
	cell := add(t, b, name)
	kit.NoError(t, b.Exchange())
	return cell.Value()
}

func TestABatchIsFetchedOnlyWhenItMayHaveChanged(t *testing.T) {
	fetches := 0
	in := instanceOf(t, kit.Must(unpack(t, testfmu.Probe(2)))(t), "watch", func(line string) {
		fetches += strings.Count(line, "get")
	})
	outputs := in.NewBatch(Get)
	y := add(t, outputs, "y")
	kit.NoError(t, outputs.Refresh())
	kit.NoError(t, outputs.Refresh())
	kit.Equal(t, y.Float(), 1)
	kit.Equal(t, fetches, 1)

	p := add(t, outputs, "p")
	kit.NoError(t, outputs.Refresh())
	kit.Equal(t, p.Float(), 1)

	kit.NoError(t, send(t, in, "u", cases.Real(2)))
	kit.NoError(t, outputs.Refresh())
	kit.Equal(t, y.Float(), 3)
}

func TestAVariableMayJoinAStepLater(t *testing.T) {
	in := instanceOf(t, kit.Must(unpack(t, testfmu.Probe(2)))(t), "a", nil)
	kit.NoError(t, in.Step(0, 1))

	steps := add(t, in.Outputs, "steps")
	kit.NoError(t, in.Step(1, 1))
	kit.Equal(t, steps.Float(), 2)

	kit.NoError(t, add(t, in.Inputs, "u").SetValue(cases.Real(5)))
	kit.NoError(t, in.Step(2, 1))
	kit.Equal(t, fetch(t, in, "x"), cases.Value(cases.Real(5)))
}

func TestSettingOneElementKeepsTheOthers(t *testing.T) {
	in := instanceOf(t, kit.Must(unpack(t, testfmu.Probe(3)))(t), "a", nil)
	kit.NoError(t, send(t, in, "arrayIn[0]", cases.Real(9)))
	kit.Equal(t, fetch(t, in, "arrayIn[1]"), cases.Value(cases.Real(4)))
}

// A Boolean has one byte in FMI 1 and four in FMI 2, which shows in the second of a batch.
func TestTwoBooleansTravelTogether(t *testing.T) {
	const yes = cases.Boolean(true)
	for _, version := range []int{1, 2} {
		in := instanceOf(t, kit.Must(unpack(t, testfmu.Probe(version)))(t), "a", nil)
		kit.NoError(t, send(t, in, "BooleanIn", yes))

		both := in.NewBatch(Get)
		first, second := add(t, both, "BooleanIn"), add(t, both, "BooleanOut")
		kit.NoError(t, both.Exchange())
		kit.Equal(t, []cases.Value{first.Value(), second.Value()}, []cases.Value{yes, yes})
	}
}

func TestNegatedAliases(t *testing.T) {
	model := testfmu.Probe(1).Replace("</ModelVariables>", `
		<ScalarVariable name="notIn" valueReference="20" alias="negatedAlias"><Boolean/></ScalarVariable>
		<ScalarVariable name="minusP" valueReference="2" alias="negatedAlias"><Real/></ScalarVariable>
		</ModelVariables>`)
	in := instanceOf(t, kit.Must(unpack(t, model))(t), "a", nil)

	for _, value := range []cases.Boolean{false, true} {
		kit.NoError(t, send(t, in, "notIn", value))
		kit.Equal(t, fetch(t, in, "BooleanOut"), cases.Value(!value))
	}
	kit.ErrorHas(t, send(t, in, "minusP", cases.Real(3)), "refused minusP = 3")
}

func TestAFailureNamesOnlyTheFirstVariables(t *testing.T) {
	in := instanceOf(t, kit.Must(unpack(t, testfmu.Probe(2)))(t), "watch-get", nil)
	outputs := in.NewBatch(Get)
	for _, name := range []string{"u", "y", "p", "x", "work", "steps"} {
		add(t, outputs, name)
	}
	kit.ErrorHas(t, outputs.Refresh(), "cannot give u, y, p, x, work, …:")
}

func TestAModelThatCannotSayWhereItStopped(t *testing.T) {
	model := testfmu.Probe(2).Replace("fmi2GetRealStatus", "unused")
	in := instanceOf(t, kit.Must(unpack(t, model))(t), "a", nil)
	kit.NoError(t, send(t, in, "fault", cases.Real(testfmu.Stop)))

	stop, _ := errors.AsType[*StopError](in.Step(2, 1))
	kit.Equal(t, stop, &StopError{Time: 2})
}

func TestTextsForAStrictOrACarelessModel(t *testing.T) {
	// The model checks the count of its binary values, and keeps the pointer to a string.
	model := testfmu.Probe(3).
		Replace("const size_t *sizes, const char **values) {",
			"const size_t *sizes, const char **values, size_t n) { if (n != 1) return ERROR;").
		Replace("static int instances;", "static const char *kept; static int instances;").
		Replace(`snprintf(m->text, sizeof m->text, "%s", values[0]);`, "kept = values[0];").
		Replace("m->note : m->text", "m->note : kept")
	in := instanceOf(t, kit.Must(unpack(t, model))(t), "a", nil)
	kit.NoError(t, send(t, in, "BinaryIn", cases.String("0a0b0c")))

	text := cases.String(strings.Repeat("a", 100))
	kit.NoError(t, send(t, in, "StringIn", text))

	// New texts of that size would take its memory, if it had been freed.
	runtime.GC()
	others := make([]*byte, 1000)
	for i := range others {
		others[i] = cString(strings.Repeat("b", 100))
	}
	kit.Equal(t, fetch(t, in, "StringOut"), cases.Value(text))
}

func TestTwinsOfFMI1HaveTheirOwnLogs(t *testing.T) {
	p := kit.Must(unpack(t, testfmu.Probe(1)))(t)
	var first, second []string
	in := instanceOf(t, p, "watch", func(line string) { first = append(first, line) })
	instanceOf(t, p, "watch", func(line string) { second = append(second, line) })

	fetch(t, in, "y")
	kit.Equal(t, first, []string{"watch: get 1 in step 0"})
	kit.Equal(t, second, nil)
}

func TestAMissingSymbolOfFMI1HasItsPrefix(t *testing.T) {
	p := kit.Must(unpack(t, testfmu.Probe(1).Replace("API(DoStep)", "unused")))(t)
	kit.ErrorHas(t, kit.Failure(p.Instantiate(Setup{Name: "a", Limit: 10})), "lacks the symbol probe_fmiDoStep")
}

func TestAModelThatMustBeAloneGetsAProcessOnlyWhileItIsInUse(t *testing.T) {
	p := kit.Must(unpack(t, testfmu.Probe(2).Replace(`PerProcess="false"`, `PerProcess="true"`)))(t)

	// Neither a failure to load it nor an instance that is closed counts as a use.
	kit.NoError(t, os.Rename(p.Library, p.Library+".away"))
	kit.ErrorHas(t, kit.Failure(p.Instantiate(Setup{Name: "a"})), "cannot be loaded")
	kit.NoError(t, os.Rename(p.Library+".away", p.Library))
	kit.NoError(t, kit.Must(p.Instantiate(Setup{Name: "a"}))(t).Close())
	kit.True(t, instanceOf(t, p, "a", nil).host == nil, "the first instance in this process")

	second := instanceOf(t, p, "b", nil)
	kit.Equal(t, fetch(t, second, "instances"), cases.Value(cases.Real(1)))
}

func TestAPythonFMUNeedsItsPythonAndStaysLoaded(t *testing.T) {
	if runtime.GOOS != "linux" {
		t.Skip("the stand-in for libpython is a library of Linux")
	}
	p := kit.Must(unpack(t, testfmu.Probe(2).Replace("instances--;", "")))(t)
	p.Python = filepath.Join(p.Dir, "absent.so")
	kit.ErrorHas(t, kit.Failure(p.Instantiate(Setup{Name: "a", Limit: 10})), "its libpython cannot be loaded")

	p.Python = "libm.so.6"
	kit.ErrorHas(t, kit.Failure(p.Instantiate(Setup{Name: "refused", Limit: 10})), "with the Python of libm.so.6: no licence")

	kit.NoError(t, kit.Must(p.Instantiate(Setup{Name: "a", Limit: 10}))(t).Close())
	kit.Equal(t, fetch(t, instanceOf(t, p, "a", nil), "instances"), cases.Value(cases.Real(2)))
}

func TestALibraryMayTakeTheMathematicsForGranted(t *testing.T) {
	if runtime.GOOS != "linux" {
		t.Skip("other systems need each library named")
	}

	// This compiler does not link with libm. It also insists that its temporary
	// files go where they are removed with the FMU.
	compiler := filepath.Join(t.TempDir(), "compiler")
	kit.NoError(t, os.WriteFile(compiler, []byte(`#!/bin/sh
		[ "$TMPDIR" -ef .. ] || exit 1
		for word; do shift; [ "$word" = -lm ] || set -- "$@" "$word"; done
		exec cc "$@"`), 0o700))
	t.Setenv("CC", compiler)

	model := testfmu.Probe(2).Replace("m->reals[P] = 1;", "double cos(double); m->reals[P] = cos(*name - 'a');")
	in := instanceOf(t, kit.Must(unpack(t, model))(t), "a", nil)
	kit.Equal(t, fetch(t, in, "p"), cases.Value(cases.Real(1)))
}
