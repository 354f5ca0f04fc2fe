package beamio_test

import (
	"context"
	"fmt"
	"io"
	"log/slog"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/io/filesystem/memfs"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/register"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/runners/prism"

	"github.com/simformats/simformats/beamio"
	"github.com/simformats/simformats/cases"
	"github.com/simformats/simformats/cases/cosim"
	"github.com/simformats/simformats/internal/testfmu"
	kit "github.com/simformats/simformats/internal/testkit"
	"github.com/simformats/simformats/visimpl"
	"github.com/simformats/simformats/visimpl/circuit"
)

// notIsolated says why Prism must not be started.
var notIsolated error

func TestMain(m *testing.M) {
	notIsolated = isolate()
	slog.SetDefault(slog.New(slog.DiscardHandler))
	register.Function1x0(keep)
	beam.Init()
	m.Run()
}

// kept has the elements that a pipeline has put out. Its workers run in this process.
var kept struct {
	sync.Mutex
	elements []any
}

func keep(element beam.T) {
	kept.Lock()
	defer kept.Unlock()
	kept.elements = append(kept.elements, element)
}

func keptOf[T any]() []T {
	var all []T
	for _, element := range kept.elements {
		if typed, ok := element.(T); ok {
			all = append(all, typed)
		}
	}
	return all
}

// runPipeline keeps the collections that build returns. A reshuffle makes each go through its coder.
func runPipeline(t *testing.T, build func(beam.Scope) []beam.PCollection) error {
	t.Helper()
	if notIsolated != nil {
		t.Skip("Prism runs only in a network namespace of its own:", notIsolated)
	}

	kept.elements = nil
	p, s := beam.NewPipelineWithRoot()
	for _, collection := range build(s) {
		beam.ParDo0(s, keep, beam.Reshuffle(s, collection))
	}
	_, err := prism.Execute(t.Context(), p)
	return err
}

func heating(name string) string { return filepath.Join("..", "testdata", "heating", name) }

// copyToMemory puts files in Beam's memfs, which cannot read at an offset.
func copyToMemory(t *testing.T, folder string, names ...string) {
	for _, name := range names {
		memfs.Write("memfs://"+folder+"/"+filepath.Base(name), []byte(kit.Text(t, name)))
	}
}

// sweptStudy copies the example with more cases, of which one is wrong.
func sweptStudy(t *testing.T) string {
	folder := t.TempDir()
	kit.NoError(t, os.CopyFS(folder, os.DirFS(heating(""))))
	name := filepath.Join(folder, "heating.cases")

	editor := kit.Must(cases.EditFile(name, nil))(t)
	grid := kit.Must(kit.Must(editor.Study())(t).Sweep("base", cases.Axis{
		Key:    "outside",
		Values: cases.Reals(-60, -5, 0, 5),
	}))(t)
	wrong := cases.Case{Name: "wrong", Spec: []cases.Setting{{Key: "nothing", Values: cases.Reals(1)}}}
	for _, c := range append(grid, wrong) {
		kit.NoError(t, editor.SetCase(c))
	}
	kit.WriteFile(t, name, kit.Written(t, editor.Write))
	return name
}

func runStudy(t *testing.T, name string, opts *beamio.StudyOptions) []beamio.Outcome {
	t.Helper()
	kit.NoError(t, runPipeline(t, func(s beam.Scope) []beam.PCollection {
		return []beam.PCollection{beamio.RunStudy(s, name, opts)}
	}))

	outcomes := keptOf[beamio.Outcome]()
	slices.SortFunc(outcomes, func(a, b beamio.Outcome) int { return a.Index - b.Index })
	return outcomes
}

func TestStudyGivesTheOutcomesOfOneMachine(t *testing.T) {
	testfmu.NeedCompiler(t)
	name := sweptStudy(t)

	var want []beamio.Outcome
	for o := range cosim.RunAll(t.Context(), kit.Must(cases.ReadFile(name, nil))(t), nil) {
		want = append(want, beamio.Outcome{
			Row:     o.Row(),
			Index:   len(want),
			Passed:  o.Passed(),
			Results: o.Results,
			Log:     o.Log,
		})
	}

	got := runStudy(t, name, &beamio.StudyOptions{BatchSize: 3})
	kit.Equal(t, got, want)
	kit.Equal(t, [3]bool{got[0].Passed, got[3].Passed, got[7].Passed}, [3]bool{true, false, false})
	kit.Contains(t, got[7].Row.Problem, "nothing")
}

func TestStudyInAnotherFileSystemCanBeRunTwice(t *testing.T) {
	testfmu.NeedCompiler(t)
	copyToMemory(t, "study", kit.Glob(t, heating(""), "*.*")...)
	alone := slices.Collect(cosim.RunAll(t.Context(),
		kit.Must(cases.ReadFile(heating("heating.cases"), nil))(t), nil))

	for range 2 {
		got := runStudy(t, "memfs://study/heating.cases", &beamio.StudyOptions{
			Cases:  []string{"frost"},
			Folder: "memfs://out",
		})
		kit.Equal(t, len(got), 1)
		kit.Equal(t, got[0].Row.Final, alone[1].Row().Final)

		stored := kit.Must(memfs.New(t.Context()).OpenRead(t.Context(), "memfs://out/frost.js5"))(t)
		kit.Equal(t, kit.Must(cases.ReadResults(stored, nil))(t).Columns, alone[1].Results.Columns)
	}
}

func analyze(t *testing.T, glob string, opts *beamio.SpikeOptions) error {
	t.Helper()
	return runPipeline(t, func(s beam.Scope) []beam.PCollection {
		stats := beamio.AnalyzeSpikes(s, glob, opts)
		return []beam.PCollection{stats.Summary, stats.Histogram, stats.Rates}
	})
}

// spikeFiles writes two tables, an empty file and a SONATA file, and returns all their spikes.
func spikeFiles(t *testing.T) (folder string, all *visimpl.Activity) {
	folder = t.TempDir()
	random := rand.New(rand.NewPCG(1, 2))
	for _, name := range []string{"spikes-0.csv", "spikes-1.csv"} {
		var text strings.Builder
		for i := range 20_000 {
			fmt.Fprintf(&text, "%d,%.3f\n", random.IntN(200_000), float64(i)/8)
		}
		kit.WriteFile(t, filepath.Join(folder, name), text.String())
	}
	kit.WriteFile(t, filepath.Join(folder, "spikes-2.csv"), "")
	kit.WriteFile(t, filepath.Join(folder, "spikes-3.h5"), kit.Text(t, "../testdata/circuit/compressed.h5"))

	var parts []*visimpl.Activity
	for _, name := range kit.Glob(t, folder, "*") {
		parts = append(parts, kit.Must(circuit.ReadActivity(t.Context(),
			strings.NewReader(kit.Text(t, name)), nil))(t))
	}
	return folder, kit.Must(visimpl.Merge(parts...))(t)
}

func TestSpikesGiveTheStatisticsOfOneMachine(t *testing.T) {
	folder, all := spikeFiles(t)
	copyToMemory(t, "spikes", kit.Glob(t, folder, "*")...)
	summary := all.Summary()
	whole := visimpl.Span{
		Start: float64(summary.Start),
		End:   float64(math.Nextafter32(summary.End, math.MaxFloat32)),
	}

	window := visimpl.Span{Start: 10, End: 500}
	inWindow := visimpl.NewHistogram(window.Start, window.End, 7)
	inWindow.Add(all.Times...)

	for _, c := range []struct {
		name, glob string
		opts       beamio.SpikeOptions
		histogram  *visimpl.Histogram
		span       visimpl.Span
	}{
		{"small ranges", folder + "/spikes-*", beamio.SpikeOptions{RangeBytes: 5001}, all.Histogram(0), whole},
		{"a stated span", folder + "/spikes-*", beamio.SpikeOptions{Span: window, Bins: 7}, inWindow, window},
		{"no random access", "memfs://spikes/*", beamio.SpikeOptions{RangeBytes: 5001}, all.Histogram(0), whole},
	} {
		t.Run(c.name, func(t *testing.T) {
			kit.NoError(t, analyze(t, c.glob, &c.opts))
			kit.Equal(t, keptOf[visimpl.Histogram](), []visimpl.Histogram{*c.histogram})

			got := keptOf[visimpl.Summary]()[0]
			kit.Equal(t, kit.Codes(got.Diagnostics), []string{"warning empty"})
			got.Diagnostics = nil
			kit.Equal(t, got, *summary)

			rates := map[uint32]float64{}
			for _, block := range keptOf[beamio.RateBlock]() {
				for i, gid := range block.GIDs {
					rates[gid] = block.Rates[i]
				}
			}
			kit.Equal(t, rates, all.Rates(c.span))
		})
	}
}

func TestSpikeJobsThatMustFail(t *testing.T) {
	const bmtk = "timestamps population node_ids\n"
	for _, c := range []struct {
		name  string
		files []string
		opts  beamio.SpikeOptions
		want  string
	}{
		{
			"a bad row", []string{strings.Repeat("1,0.5\n", 20_000) + "1,x\n"},
			beamio.SpikeOptions{RangeBytes: 9000}, "0.csv:20001:3",
		},
		{"no file", nil, beamio.SpikeOptions{}, "no file matches"},
		{"two populations", []string{bmtk + "0.5 a 1\n", bmtk + "0.5 b 1\n"}, beamio.SpikeOptions{}, "were mixed"},
		{
			"an unknown population", []string{bmtk + "0.5 a 1\n"},
			beamio.SpikeOptions{Population: "A"}, `population "A"`,
		},
		{
			"two units", []string{"gid,time_ms\n1,0.5\n", "gid,time_s\n1,0.5\n"},
			beamio.SpikeOptions{}, "some times are in",
		},
		{"a reversed span", []string{"1,0.5\n"}, beamio.SpikeOptions{Span: visimpl.Span{Start: 2}}, "is empty"},
	} {
		t.Run(c.name, func(t *testing.T) {
			folder := t.TempDir()
			for i, text := range c.files {
				kit.WriteFile(t, filepath.Join(folder, fmt.Sprint(i, ".csv")), text)
			}
			kit.ErrorHas(t, analyze(t, folder+"/*.csv", &c.opts), c.want)
		})
	}
}

func TestWriteFileWritesNothingIfItFails(t *testing.T) {
	failing := func(w io.Writer) error {
		_, _ = io.WriteString(w, "half")
		return context.Canceled
	}
	kit.ErrorHas(t, beamio.WriteFile(t.Context(), "memfs://half", failing), "canceled")

	_, err := memfs.New(t.Context()).Size(t.Context(), "memfs://half")
	kit.ErrorHas(t, err, "not exist")
}
