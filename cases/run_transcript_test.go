package cases_test

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/simformats/simformats"
	"github.com/simformats/simformats/cases"
	kit "github.com/simformats/simformats/internal/testkit"
)

// plantHeader gives the transcripts of runs their variables.
const plantHeader = `{header: {name: 'n', variables: {c: ['tank1', 'clock'], n: ['tank1', 'count'],
	out: ['tank1', 'out'], g: ['tank1', 'gain'], x: ['tank1', 'in'], all: ['tank*', 'clock']}},
base: {`

func planInPlant(t *testing.T, base string) *cases.Plan {
	t.Helper()
	return kit.Must(readInPlant(t, plantHeader+base+"}}").Resolve("base", nil))(t)
}

func describeVerdicts(verdicts []cases.Verdict) string {
	var b strings.Builder
	for _, v := range verdicts {
		b.WriteString(v.Summary() + "\n")
	}
	return b.String()
}

func TestRuns(t *testing.T) {
	kit.Transcript(t, "testdata/runs.txtar", func(t *testing.T, input string) string {
		var opts cases.Options
		plan := planInPlant(t, kit.Settings(t, input, &opts.Limits))

		var sim recorder
		results, err := plan.Run(t.Context(), &sim, &opts)
		if err != nil {
			return kit.Report(err)
		}
		verdicts, _ := plan.Judge(results, &opts)

		// A streamed run must give the same file, and the same verdicts.
		var file bytes.Buffer
		report := kit.Must(plan.Stream(t.Context(), new(recorder), &file, nil, &opts))(t)
		kit.Equal(t, file.String(), kit.Written(t, results.Write))
		kit.Equal(t, report.Verdicts, verdicts)
		kit.Equal(t, report.Samples, len(results.Times))

		return strings.Join(sim.log, "\n") + "\n" + kit.Written(t, results.WriteCSV) + describeVerdicts(verdicts)
	})
}

func TestJudging(t *testing.T) {
	kit.Transcript(t, "testdata/verdicts.txtar", func(t *testing.T, input string) string {
		var with struct {
			NoSystem  bool
			Unit      string // of the results
			StudyUnit string
			Header    string // of the results
			Limits    simformats.Limits
		}
		base, samples, _ := strings.Cut(kit.Settings(t, input, &with), "\n\n")

		text := plantHeader + base + "}}"
		if with.NoSystem {
			text = strings.Replace(text, "name: 'n'", "name: 'n', modelFile: 'Gone.xml'", 1)
		}
		plan := kit.Must(readInPlant(t, text).Resolve("base", nil))(t)
		results := readResults(t, "{header: {"+with.Header+"}, "+samples+"}")
		results.TimeUnit = with.Unit
		plan.TimeUnit = with.StudyUnit

		verdicts, err := plan.Judge(results, &cases.Options{Limits: with.Limits})
		codes, _ := err.(simformats.Diagnostics)
		return describeVerdicts(verdicts) + strings.Join(kit.Codes(codes), ", ")
	})
}

func TestAStreamKeepsItsHeaderAndItsLastRecords(t *testing.T) {
	plan := planInPlant(t, "spec: {stopTime: 1, g: 2}, results: ['c@step', 'n']")
	header := &cases.Results{
		Date:      "2026-01-02",
		StudyDate: "2026-01-01",
		Extra:     []simformats.Member{{Name: "by", JSON: "1"}},
	}

	var file bytes.Buffer
	final := kit.Must(plan.Stream(t.Context(), new(recorder), &file, header, nil))(t).Final
	kit.Equal(t, kit.Written(t, final.WriteCSV), "time,tank1.c,tank1.g,tank1.n\n0,,2.0,\n1,1.0,,0.0\n")

	written := readResults(t, file.String())
	kit.Equal(t, []string{written.Date, written.StudyDate}, []string{header.Date, header.StudyDate})
	kit.Equal(t, written.Extra, header.Extra)
}

func TestAHeaderLeadsBackToItsStudy(t *testing.T) {
	folder := t.TempDir()
	plan := &cases.Plan{File: filepath.Join(folder, "study.cases")}

	header := plan.Header(filepath.Join(folder, "results"))
	kit.Must(time.Parse(time.RFC3339, header.Date))(t)
	kit.Equal(t, header.StudyDate, header.Date)

	kit.WriteFile(t, plan.File, "")
	saved := time.Date(2026, 1, 2, 3, 4, 5, 0, time.UTC)
	kit.NoError(t, os.Chtimes(plan.File, saved, saved))

	header = plan.Header(filepath.Join(folder, "results"))
	kit.Equal(t, header.StudyDate, "2026-01-02T03:04:05Z")
	kit.Equal(t, header.StudyFile, "../study.cases")
}

func TestPlansThatCannotRun(t *testing.T) {
	for name, c := range map[string]struct {
		change func(p *cases.Plan)
		want   string
	}{
		"no step": {change: func(p *cases.Plan) { p.StepSize = 0 }, want: "cannot run from"},
		"no end": {
			change: func(p *cases.Plan) { p.StopTime = math.Inf(1) },
			want:   "cannot run from",
		},
		"a step that overflows": {
			change: func(p *cases.Plan) { p.StopTime, p.StepSize = 1e308, 1e308 },
			want:   "cannot run from",
		},
		"an end before": {change: func(p *cases.Plan) { p.StopTime = -1 }, want: "cannot run from"},
		"an unknown variable": {
			change: func(p *cases.Plan) { p.Sets[0].Variable = "z" },
			want:   "cannot be set",
		},
		"a negative index":   {change: func(p *cases.Plan) { p.Sets[0].Index = -1 }, want: "cannot be set"},
		"too large an index": {change: func(p *cases.Plan) { p.Sets[0].Index = 1 }, want: "cannot be set"},
		"no value":           {change: func(p *cases.Plan) { p.Sets[0].Value = nil }, want: "cannot be set"},
	} {
		t.Run(name, func(t *testing.T) {
			plan := planInPlant(t, "spec: {stopTime: 1, g: 2}")
			c.change(plan)
			kit.ErrorHas(t, kit.Failure(plan.Run(t.Context(), new(recorder), nil)), c.want)
		})
	}

	plan := planInPlant(t, "spec: {stopTime: 1}, results: ['c']")
	kit.ErrorHas(t, kit.Failure(plan.Run(t.Context(), mute{}, nil)), "which is no value")
	kit.ErrorHas(t, kit.Failure(plan.Stream(t.Context(), nil, io.Discard, nil, nil)), "nil")
}

// A mute is a simulator that has no values.
type mute struct{}

func (mute) Set(string, string, cases.Value) error        { return nil }
func (mute) Get(string, string) (cases.Value, error)      { return nil, nil }
func (mute) Step(context.Context, float64, float64) error { return nil }

func TestATableTellsAssertionsApart(t *testing.T) {
	verdicts := []cases.Verdict{
		{Claim: cases.Claim{ID: "a"}, Holds: true},
		{Claim: cases.Claim{ID: "a"}, Problem: "no samples"},
	}
	plan := &cases.Plan{Case: "=c", StartTime: 1e6, StopTime: 1e6 + 2}
	results := readResults(t, "{header: {}, '1000001.999': {b: {early: 1}}, '1000002.000000001': {b: {x: 2}}}")

	table := cases.Table{plan.Row(results, verdicts)}
	kit.Equal(t, kit.Written(t, table.WriteCSV),
		"case,startTime,stopTime,stepSize,b.x,assert a,assert a (2)\n"+
			"'=c,1000000.0,1000002.0,0.0,2,pass,cannot be judged\n")
}

func TestAPlansTimesInSeconds(t *testing.T) {
	for unit, want := range map[string]float64{
		"":       3,
		"minute": 180,
		"hour":   10_800,
		"year":   94_608_000,
		"ms":     0.003,
	} {
		t.Run(unit, func(t *testing.T) { kit.Equal(t, (&cases.Plan{TimeUnit: unit}).Seconds(3), want) })
	}
}

// A writeCounter counts the calls of Write.
type writeCounter int

func (c *writeCounter) Write(p []byte) (int, error) {
	*c++
	return len(p), nil
}

func TestAStreamNeitherKeepsAllNorWritesEachSample(t *testing.T) {
	plan := planInPlant(t, "spec: {stopTime: 2000}, results: ['c@step']")

	var writes writeCounter
	report := kit.Must(plan.Stream(t.Context(), new(recorder), &writes, nil, nil))(t)
	if writes < 2 || int(writes) > report.Samples/10 {
		t.Errorf("got %d writes for %d samples, want several, each of many", writes, report.Samples)
	}
}

func TestASettingAtNoTimeHoldsUpNoOther(t *testing.T) {
	plan := planInPlant(t, "spec: {stopTime: 1, g: 2, 'g@0.5': 3}")
	plan.Sets[0].Time = math.NaN()

	var sim recorder
	kit.Must(plan.Run(t.Context(), &sim, nil))(t)
	kit.Equal(t, sim.log, []string{"0.5: tank1.gain = 3"})
}

func TestJudgingPassesOverSettingsThatNameNothing(t *testing.T) {
	plan := planInPlant(t, "spec: {stopTime: 1, g: 2}, assert: {two: 'g == 2'}")
	plan.Sets = append(plan.Sets,
		cases.Set{Variable: "unknown", Value: cases.Real(1)},
		cases.Set{Variable: "g", Index: -1, Value: cases.Real(1)},
		cases.Set{Variable: "g", Index: 5, Value: cases.Real(1)},
	)

	results := readResults(t, "{header: {}, 0: {tank1: {g: 2}}, 1: {}}")
	verdicts := kit.Must(plan.Judge(results, nil))(t)
	kit.Equal(t, describeVerdicts(verdicts), "pass two: g == 2 (always)\n")
}

func TestTheElementsOfOneComponentDoNotStandForAnother(t *testing.T) {
	study := readInPlant(t, `{header: {name: 'n', variables: {out: ['tank*', 'out']}},
		base: {spec: {stopTime: 0}, results: ['out'], assert: {low: 'tank1_out[0] < 5'}}}`)
	plan := kit.Must(study.Resolve("base", nil))(t)

	results := readResults(t, "{header: {}, 0: {tank1: {out: [1, 2]}}}")
	kit.ErrorHas(t, kit.Failure(plan.Judge(results, nil)), "no record of it in tank2 at 0")
}

func TestARunFitsItsOwnPlan(t *testing.T) {
	kit.Check(t, func(r *rapid.T) {
		times := rapid.SampledFrom([]float64{0.1, 0.25, 1.0 / 3, 0.4999, 0.5001, 0.7, 1, 1.999})
		start := rapid.SampledFrom([]float64{0, 0.3, -1}).Draw(r, "start")
		within := func(label string) float64 { return start + times.Draw(r, label) }
		plan := planInPlant(t, fmt.Sprintf("spec: {startTime: %v, stopTime: %v, stepSize: %v}, "+
			"results: ['c@step %v', 'n@%v'], assert: {a: 'out[0] < 1e9', 'b@%v': 'c < 1e9'}",
			start, within("stop"), times.Draw(r, "step"), times.Draw(r, "every"), within("once"), start))

		results := kit.Must(plan.Run(t.Context(), new(recorder), nil))(r)
		reread := readResults(t, kit.Written(r, results.Write))
		kit.Must(plan.Judge(reread, nil))(r)
	})
}
