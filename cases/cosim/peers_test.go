package cosim_test

// These tests compare runs with those of libcosim, FMPy and sim-explorer in the
// corpus. The systems of its folder "trace" always run. The others need FMUs that
// are other people's work, and run if SIMFORMATS_FMUS names a folder that has them.

import (
	"bytes"
	"encoding/json"
	"errors"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/simformats/simformats/cases"
	"github.com/simformats/simformats/cases/cosim"
	"github.com/simformats/simformats/internal/fmi"
	"github.com/simformats/simformats/internal/testfmu"
	kit "github.com/simformats/simformats/internal/testkit"
)

// A peerRun is a file of expected results.
type peerRun struct {
	System, FMU, Study string

	// From libcosim.
	StopTime     float64
	FailedInStep int
	Actions      []peerAction
	Calls        map[string][]string

	// From FMPy.
	StepSize           float64
	Steps              int
	EarlyReturnAllowed bool
	Structural, Start  map[string]any
	SetBeforeStep      map[string]map[string]any
	Ended              *struct{ Step int }

	// From both.
	Columns []string
	Rows    [][]any

	// From sim-explorer.
	Cases map[string]peerCase
}

type peerAction struct {
	Time, Value         float64
	Component, Variable string
}

type peerCase struct {
	TimesRecorded int
	Assertions    map[string]any
	Samples       map[string]map[string]map[string]any
	DoNotMatch    string
}

func forEachRun(t *testing.T, peer string, test func(*testing.T, peerRun)) {
	for _, name := range kit.Glob(t, kit.Corpus(t), "runs/expected/"+peer+"/*.json") {
		t.Run(filepath.Base(name), func(t *testing.T) {
			decoder := json.NewDecoder(strings.NewReader(kit.Text(t, name)))
			decoder.UseNumber()
			var run peerRun
			kit.NoError(t, decoder.Decode(&run))
			test(t, run)
		})
	}
}

// locate returns the file that an expected file names.
func locate(t *testing.T, name string) string {
	if file, isTrace := strings.CutPrefix(name, "trace/"); isTrace {
		return filepath.Join(layTrace(t), file)
	}

	// A system without an algorithm has fixed steps here, and so runs as published.
	folder := os.Getenv("SIMFORMATS_FMUS")
	for _, candidate := range []string{name, strings.Replace(name, "_fixedStep", "", 1)} {
		if _, err := os.Stat(filepath.Join(folder, candidate)); err == nil && folder != "" {
			return filepath.Join(folder, candidate)
		}
	}
	t.Skipf("%s is not in SIMFORMATS_FMUS", name)
	return ""
}

func layTrace(t *testing.T) string {
	testfmu.NeedCompiler(t)
	source, folder := filepath.Join(kit.Corpus(t), "runs", "trace"), t.TempDir()
	kit.NoError(t, os.CopyFS(folder, os.DirFS(source)))

	model := testfmu.Files{
		"modelDescription.xml": kit.Text(t, filepath.Join(source, "modelDescription.xml")),
		"sources/trace.c":      kit.Text(t, filepath.Join(source, "trace.c")),
	}
	kit.WriteFile(t, filepath.Join(folder, "trace.fmu"), string(model.Zip()))
	return folder
}

func valueOf(t *testing.T, cell any) cases.Value {
	var set cases.Set
	text := kit.Must(json.Marshal(map[string]any{"Value": cell}))(t)
	kit.NoError(t, json.Unmarshal(text, &set))
	return set.Value
}

// elementsOf returns the names and the values of a variable's elements.
func elementsOf(
	t *testing.T, model *cases.Model, name string, cell any, sizes map[string]any,
) map[string]cases.Value {
	list, isList := cell.([]any)
	if !isList {
		return map[string]cases.Value{name: valueOf(t, cell)}
	}

	v := model.Variables[slices.IndexFunc(model.Variables, func(v cases.ModelVariable) bool {
		return v.Name == name
	})]
	dimensions := slices.Clone(v.Dimensions)
	for axis, parameter := range v.SizedBy {
		if size, ok := sizes[parameter]; ok {
			dimensions[axis] = int(cases.Float(valueOf(t, size)))
		}
	}

	elements := map[string]cases.Value{}
	for i, item := range list {
		elements[name+fmi.Subscript(dimensions, i)] = valueOf(t, item)
	}
	return elements
}

// A comparison holds each column to 1e-9 of its range.
type comparison map[string][][2]cases.Value

func (c comparison) add(column string, got, want cases.Value) {
	c[column] = append(c[column], [2]cases.Value{got, want})
}

func (c comparison) check(t *testing.T) {
	t.Helper()
	if len(c) == 0 {
		t.Fatal("nothing was compared")
	}

	worst := 0.0
	for column, pairs := range c {
		low, high := math.Inf(1), math.Inf(-1)
		for _, pair := range pairs {
			low = min(low, cases.Float(pair[1]))
			high = max(high, cases.Float(pair[1]))
		}

		for row, pair := range pairs {
			got, want := pair[0], pair[1]
			off := math.Abs(cases.Float(got) - cases.Float(want))
			if got == want || got.Type() == cases.TypeReal && off <= 1e-9*(high-low) {
				if off > 0 {
					worst = max(worst, off/(high-low))
				}
				continue
			}
			t.Errorf("%s, row %d: got %v, want %v", column, row, got, want)
			break
		}
	}
	t.Logf("%d columns; the largest difference is %.1g of a range", len(c), worst)
}

func stepOf(t *testing.T, row []any) int { return int(cases.Float(valueOf(t, row[0]))) }

func TestSameAsLibcosim(t *testing.T) {
	forEachRun(t, "libcosim", func(t *testing.T, run peerRun) {
		if run.Calls != nil {
			compareCalls(t, run)
			return
		}

		m := kit.Must(tryToOpen(t, locate(t, run.System), nil))(t)
		compared := comparison{}
		step := 0
		for _, row := range run.Rows {
			for ; step < stepOf(t, row); step++ {
				applyActions(t, m, run.Actions)
				advance(t, m, 1)
			}

			compared.add("ns", cases.Real(math.Round(m.Time()*1e9)), valueOf(t, row[1]))
			for i, column := range run.Columns[2:] {
				component, name, _ := strings.Cut(column, ":")
				compared.add(column, kit.Must(m.Get(component, name))(t), valueOf(t, row[2+i]))
			}
		}
		compared.check(t)

		if run.FailedInStep > 0 {
			kit.ErrorHas(t, m.Advance(t.Context()), `component "a"`, "Discard")
		}
	})
}

func applyActions(t *testing.T, m *cosim.Master, actions []peerAction) {
	for _, a := range actions {
		if a.Time == m.Time() {
			kit.NoError(t, m.Set(a.Component, a.Variable, cases.Real(a.Value)))
		}
	}
}

// compareCalls runs this test again in a child process, because the model prints
// its calls. How often a model is read is no part of the comparison, and neither
// is the order of the values in one call.
func compareCalls(t *testing.T, run peerRun) {
	if os.Getenv("TRACE") != "" {
		m := kit.Must(tryToOpen(t, locate(t, run.System), nil))(t)
		for m.Time() < run.StopTime {
			applyActions(t, m, run.Actions)
			advance(t, m, 1)
		}
		return
	}

	again := exec.Command(os.Args[0], "-test.run", t.Name())
	again.Env = append(os.Environ(), "TRACE=1")
	got := map[string][]string{}
	for line := range bytes.Lines(kit.Must(again.Output())(t)) {
		component, call, _ := strings.Cut(strings.TrimSpace(string(line)), " ")
		got[component] = append(got[component], call)
	}

	essence := func(calls []string) []string {
		var kept []string
		for part := range strings.SplitSeq(strings.Join(calls, "\n"), "\nget") {
			lines := strings.Split(strings.TrimSpace(part), "\n")
			sets := 0
			for sets < len(lines) && strings.HasPrefix(lines[sets], "set ") {
				sets++
			}
			slices.Sort(lines[:sets])
			kept = append(kept, lines...)
		}
		return kept
	}
	// libcosim has debug logging on, and its step varies in the last bits. Ours must not.
	mended := regexp.MustCompile(`h=0\.(0999|1000)\d*`)
	for component, want := range run.Calls {
		for i, call := range want {
			call = strings.Replace(call, "logging=1", "logging=0", 1)
			want[i] = mended.ReplaceAllString(call, "h=0.10000000000000001")
		}
		kit.Equal(t, strings.Fields(strings.Join(essence(got[component]), " ")),
			strings.Fields(strings.Join(essence(want), " ")))
	}
}

func TestSameAsFMPy(t *testing.T) {
	forEachRun(t, "fmpy", func(t *testing.T, run peerRun) {
		system := kit.Must(cases.ReadSystemFile(locate(t, run.FMU), nil))(t)
		m := kit.Must(cosim.Open(t.Context(), system, nil))(t)
		defer func() { kit.NoError(t, m.Close()) }()
		lone := system.Components[0]

		setAll := func(values map[string]any) {
			for name, cell := range values {
				for element, value := range elementsOf(t, lone.Model, name, cell, run.Structural) {
					kit.NoError(t, m.Set(lone.Name, element, value))
				}
			}
		}
		setAll(run.Structural)
		setAll(run.Start)

		compared := comparison{}
		step := 0
		for _, row := range run.Rows {
			// Early return adds rows between the steps, which this master never sees.
			time := cases.Float(valueOf(t, row[1]))
			if run.EarlyReturnAllowed && time != float64(stepOf(t, row))*run.StepSize {
				continue
			}

			for ; step < stepOf(t, row); step++ {
				setAll(run.SetBeforeStep[strconv.Itoa(step+1)])
				kit.NoError(t, m.Step(t.Context(), m.Time(), float64(step+1)*run.StepSize))
			}
			for i, column := range run.Columns[2:] {
				for element, want := range elementsOf(t, lone.Model, column, row[2+i], run.Structural) {
					compared.add(element, kit.Must(m.Get(lone.Name, element))(t), want)
				}
			}
		}
		compared.check(t)

		var err error
		for ; run.Ended != nil && step <= run.Ended.Step; step++ {
			err = m.Step(t.Context(), m.Time(), float64(step+1)*run.StepSize)
		}
		kit.Equal(t, errors.Is(err, cosim.ErrStopped), run.Ended != nil)
	})
}

func TestSameAsSimExplorer(t *testing.T) {
	forEachRun(t, "sim-explorer", func(t *testing.T, run peerRun) {
		study := kit.Must(cases.ReadFile(locate(t, run.Study), nil))(t)
		if slices.ContainsFunc(study.System.Components, func(c cases.Component) bool { return c.Model == nil }) {
			t.Skip("an FMU of the study is missing")
		}

		for outcome := range cosim.RunAll(t.Context(), study, nil) {
			t.Run(outcome.Case, func(t *testing.T) {
				kit.NoError(t, outcome.Err)
				want := run.Cases[outcome.Case]
				if want.DoNotMatch != "" || outcome.Case == "odd" {
					t.Skip("sim-explorer is wrong here; TestWhereSimExplorerIsWrong has the right answer")
				}

				kit.Equal(t, outcome.Samples, want.TimesRecorded)
				compareSamples(t, outcome.Results, want)
				holds := map[string]any{}
				for _, v := range outcome.Verdicts {
					holds[v.Claim.ID] = v.Holds
				}
				kit.Equal(t, holds, want.Assertions)
			})
		}
	})
}

func compareSamples(t *testing.T, results *cases.Results, want peerCase) {
	compared := comparison{}
	for key, components := range want.Samples {
		// sim-explorer makes up its first sample from the start values.
		time := kit.Must(strconv.ParseFloat(key, 64))(t)
		if time == 0 {
			continue
		}

		for component, variables := range components {
			for alias, cell := range variables {
				list, isList := cell.([]any)
				if !isList {
					list = []any{cell}
				}

				series := results.Series(component, alias)
				kit.Equal(t, len(series), len(list))
				for i, c := range series {
					row := slices.IndexFunc(c.Times, func(at float64) bool {
						return math.Abs(at-time) < 1e-9
					})

					// sim-explorer takes a record "@0" after the first step.
					if row < 0 && len(c.Times) == 1 && c.Times[0] == 0 {
						row = 0
					}
					if row < 0 {
						t.Fatalf("%s has no record at %v", c.Name(), time)
					}
					compared.add(c.Name(), cases.Real(c.Floats()[row]),
						cases.Real(cases.Float(valueOf(t, list[i]))))
				}
			}
		}
	}
	compared.check(t)
}

func TestWhereSimExplorerIsWrong(t *testing.T) {
	study := kit.Must(cases.ReadFile(locate(t, "trace/trace.cases"), nil))(t)

	// The model b integrates 7 from its start, and counts its steps.
	want := map[string]struct{ times, integral, steps []float64 }{
		"odd":  {[]float64{0, 0.25, 0.5, 0.6}, []float64{0, 1.75, 3.5, 4.2}, []float64{0, 3, 6, 7}},
		"late": {[]float64{0.2, 0.3, 0.4, 0.5, 0.6}, []float64{0, 0.7, 1.4, 2.1, 2.8}, []float64{0, 1, 2, 3, 4}},
	}
	for outcome := range cosim.RunAll(t.Context(), study, &cosim.Options{Cases: []string{"odd", "late", "fine"}}) {
		kit.NoError(t, outcome.Err)
		integral := outcome.Results.Series("b", "xb")[0].Floats()
		if outcome.Case == "fine" {
			kit.Equal(t, integral[11:], []float64{3.85, 4.2}, kit.Near)
			continue
		}
		kit.Equal(t, outcome.Results.Times, want[outcome.Case].times)
		kit.Equal(t, integral, want[outcome.Case].integral, kit.Near)
		kit.Equal(t, outcome.Results.Series("b", "nb")[0].Floats(), want[outcome.Case].steps)
	}
}

func TestWhereLibcosimIsWrong(t *testing.T) {
	t.Run("a function feeds all its targets", func(t *testing.T) {
		m := kit.Must(tryToOpen(t, locate(t, "trace/fanout.xml"), nil))(t)
		advance(t, m, 3)
		kit.Equal(t, numbers(t, m, "b.u", "c.u"), []float64{4.5, 4.5})
	})

	t.Run("an unknown group is an error", func(t *testing.T) {
		_, err := tryToOpen(t, locate(t, "trace/typo-group.xml"), nil)
		kit.ErrorHas(t, err, `no group "outz"; did you mean "outs"`, `no group "inz"`)
	})

	t.Run("seconds are rounded", func(t *testing.T) {
		m := kit.Must(tryToOpen(t, locate(t, "trace/truncated-step.xml"), nil))(t)
		advance(t, m, 4)
		kit.Equal(t, m.Time(), 0.00208)
		kit.Equal(t, numbers(t, m, "a.n", "b.n"), []float64{4, 2})
	})
}
