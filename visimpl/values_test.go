package visimpl_test

import (
	"fmt"
	"io"
	"math"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/simformats/simformats"
	kit "github.com/simformats/simformats/internal/testkit"
	"github.com/simformats/simformats/visimpl"
)

// unordered is the set 1, 5 as a caller might build it.
var unordered = visimpl.GIDSet{{First: 5, Last: 5}, {First: 1, Last: 1}}

func TestASelectionKeepsItsOrigin(t *testing.T) {
	opts := &visimpl.Options{Name: "f.csv"}
	a := kit.Must(activity("gid,time_ms,population\n1,1,p\n3,2,p\n5,3,p\n", opts))(t).Subset(unordered)
	kit.Equal(t, kit.Describe(a), "{GIDs:[1 5] Times:[1 3] File:f.csv TimeUnit:ms Population:p}")
	kit.Equal(t, a.Summary().Population, "p")

	n := kit.Must(network("gid,x_um,y,z\n1,1,2,3\n3,0,0,0\n5,4,5,6\n", opts))(t).Subset(unordered)
	kit.Equal(t, kit.Describe(n), "{GIDs:[1 5] X:[1 4] Y:[2 5] Z:[3 6] File:f.csv Unit:µm}")
}

func TestSetsNeedNotBeInOrder(t *testing.T) {
	kit.Equal(t, unordered.Union(visimpl.GIDSet{{First: 9, Last: 9}, {First: 2, Last: 2}}).String(), "1:2,5,9")
}

func TestFilesOfOneRun(t *testing.T) {
	folder := t.TempDir()
	first, second := filepath.Join(folder, "0.csv"), filepath.Join(folder, "1.csv")
	kit.WriteFile(t, first, "t,population,gid\n2,a,1\n")
	kit.WriteFile(t, second, "t,population,gid\n1,b,2\nx,b,3\n")
	read := func(population string, names ...string) (*visimpl.Activity, error) {
		return visimpl.ReadActivityFiles(t.Context(), names, &visimpl.Options{
			Population:  population,
			SkipBadRows: true,
		})
	}

	all := kit.Must(read("b", first, second))(t)
	kit.Equal(t, all.GIDs, []uint32{2})
	kit.Equal(t, all.File, first)
	kit.Contains(t, kit.Report(all.Diagnostics), "1.csv:3:1")

	kit.ErrorHas(t, kit.Failure(read("c", first, second)), `the populations are "a", "b"`)
	kit.ErrorHas(t, kit.Failure(read("a", first, first)), "named twice")
}

func TestSummariesOfTwoPopulationsDoNotMergeInSilence(t *testing.T) {
	mixed := (&visimpl.Summary{Population: "a"}).Merge(&visimpl.Summary{Population: "b"})
	kit.Equal(t, kit.Codes(mixed.Diagnostics), []string{"error population"})
	kit.Equal(t, kit.Codes(mixed.Merge(&visimpl.Summary{Population: "a"}).Diagnostics),
		[]string{"error population"})
}

func TestASummaryOfManySparseGIDs(t *testing.T) {
	const count = 70_000
	a := &visimpl.Activity{Times: make([]float32, count)}
	for i := range uint32(count) {
		a.GIDs = append(a.GIDs, math.MaxUint32-2*i)
	}
	kit.Equal(t, a.Summary().GIDs.Len(), count)
}

func TestAHistogramOfALateSpan(t *testing.T) {
	h := visimpl.NewHistogram(0.5, 0.9, 4)
	h.Add(0.4, 0.5, 0.7, 0.9, 1, float32(math.NaN()))
	kit.Equal(t, fmt.Sprint(h.Counts), "[1 0 1 1]")

	for name, other := range map[string]*visimpl.Histogram{
		"none":          nil,
		"another start": visimpl.NewHistogram(0, 0.9, 4),
		"another end":   visimpl.NewHistogram(0.5, 1, 4),
		"other bins":    visimpl.NewHistogram(0.5, 0.9, 5),
	} {
		t.Run(name, func(t *testing.T) { kit.ErrorHas(t, kit.Failure(h.Merge(other)), "the same bins") })
	}
}

func TestTheTimeStepIsThatOfTheWholeRun(t *testing.T) {
	a := &visimpl.Activity{GIDs: make([]uint32, 10_000)}
	for i := range a.GIDs {
		a.Times = append(a.Times, float32(i))
	}
	a.Times[9800] += 0.5
	kit.Equal(t, a.TimeStep(), 0.5)
}

func TestOptionsThatAreRefused(t *testing.T) {
	for name, c := range map[string]struct {
		opts visimpl.Options
		want string
	}{
		"a negative separator":   {opts: visimpl.Options{Separator: -1}, want: "the separator"},
		"a wide separator":       {opts: visimpl.Options{Separator: '§'}, want: "the separator"},
		"a digit as a separator": {opts: visimpl.Options{Separator: '1'}, want: "the separator"},
		"an odd decimal mark":    {opts: visimpl.Options{Decimal: ';'}, want: "the decimal mark"},
		"a negative resolution":  {opts: visimpl.Options{Resolution: -1}, want: "the resolution"},
	} {
		t.Run(name, func(t *testing.T) { kit.ErrorHas(t, kit.Failure(activity("1,2\n", &c.opts)), c.want) })
	}
}

func TestASecondLoopStartsWhereTheFirstDid(t *testing.T) {
	lastOf := func(particles func(func(visimpl.Particle, error) bool)) (last string) {
		for p, err := range particles {
			last = fmt.Sprint(p, err)
		}
		return last
	}

	r := strings.NewReader("skipped,1,2,3\n")
	kit.Must(r.Seek(int64(len("skipped,")), io.SeekStart))(t)
	fromFile := visimpl.Particles(t.Context(), r, &visimpl.Options{})
	kit.Equal(t, []string{lastOf(fromFile), lastOf(fromFile)}, []string{"{0 1 2 3} <nil>", "{0 1 2 3} <nil>"})

	fromPipe := visimpl.Particles(t.Context(), struct{ io.Reader }{strings.NewReader("1,2,3\n")}, nil)
	kit.Equal(t, lastOf(fromPipe), "{0 1 2 3} <nil>")
	kit.Contains(t, lastOf(fromPipe), "a second time")
}

func TestValidateFindsWhatWriteRefuses(t *testing.T) {
	nan := []float32{float32(math.NaN())}
	one := visimpl.GIDSet{{First: 1, Last: 1}}
	known := &visimpl.Network{GIDs: []uint32{1}, X: []float32{0}, Y: []float32{0}, Z: []float32{0}}

	for name, c := range map[string]struct {
		value interface {
			Validate(*visimpl.Options) simformats.Diagnostics
		}
		want []string
	}{
		"a time": {
			value: &visimpl.Activity{GIDs: []uint32{1}, Times: nan},
			want:  []string{"error bad-value"},
		},
		"a position": {
			value: &visimpl.Network{GIDs: []uint32{1}, X: known.X, Y: known.Y, Z: nan},
			want:  []string{"error bad-value"},
		},
		"another network's GID": {
			value: &visimpl.Network{GIDs: []uint32{2}, X: known.X, Y: known.Y, Z: known.Z},
			want:  []string{"error unknown-gid"},
		},
		"a reversed span": {
			value: &visimpl.Subsets{Timeframes: []visimpl.Timeframe{{
				Name:  "a",
				Spans: []visimpl.Span{{Start: 2, End: 1}},
			}}},
			want: []string{"error bad-value"},
		},
		"a subset out of order": {
			value: &visimpl.Subsets{Subsets: []visimpl.Subset{{
				Name: "a",
				GIDs: visimpl.GIDSet{{First: 1 << 31, Last: 1 << 31}, one[0]},
			}}},
			want: []string{"warning visimpl", "error unknown-gid"},
		},
		"an empty group": {
			value: &visimpl.Groups{Groups: []visimpl.Group{{}}},
			want:  []string{"warning visimpl"},
		},
		"groups of a name": {
			value: &visimpl.Groups{Groups: []visimpl.Group{{GIDs: one}, {GIDs: one}}},
			want:  []string{"warning visimpl"},
		},
		"a group's size": {
			value: &visimpl.Groups{Groups: []visimpl.Group{{GIDs: one, Sizes: []visimpl.SizePoint{{At: 2}}}}},
			want:  []string{"error bad-value"},
		},
		"a camera": {
			value: &visimpl.Cameras{Cameras: []visimpl.Camera{{Radius: math.Inf(1)}}},
			want:  []string{"error bad-value"},
		},
	} {
		t.Run(name, func(t *testing.T) {
			got := kit.Codes(c.value.Validate(&visimpl.Options{Network: known}))
			kit.Equal(t, slices.Sorted(slices.Values(got)), slices.Sorted(slices.Values(c.want)))
		})
	}
}

func TestDocumentsKeepWhatTheyHave(t *testing.T) {
	opts := &visimpl.Options{Name: "f.json"}
	const noCameras = `{"filename": "n.csv", "positions": null, "more": 1}`
	cameras := kit.Must(visimpl.ReadCameras(strings.NewReader(noCameras), opts))(t)
	kit.Equal(t, cameras.File, "f.json")
	kit.Contains(t, kit.Written(t, cameras.Write), `"filename": "n.csv"`, `"more": 1`)

	text := `{"groups": [{"gids": "1", "active": null, "function": "0,#ff0000; ; 1,#00ff00"}]}`
	group := kit.Must(visimpl.ReadGroups(strings.NewReader(text), opts))(t).Groups[0]
	kit.Equal(t, group.Active, true)
	kit.Equal(t, len(group.Colors), 2)

	for _, colour := range []string{"ff0000", "#ff00zz", "#ff00"} {
		faulty := strings.Replace(text, "#ff0000", colour, 1)
		kit.ErrorHas(t, kit.Failure(visimpl.ReadGroups(strings.NewReader(faulty), opts)), "is not a colour")
	}
}

func TestCamerasThatAreFineHaveNoProblem(t *testing.T) {
	kit.Equal(t, new(visimpl.Cameras).Validate(nil), nil)
}

func TestSeparatorsThatCannotBe(t *testing.T) {
	for _, separator := range []rune{-1, 'é', '5', '"'} {
		_, err := activity("1,0.5\n", &visimpl.Options{Separator: separator})
		kit.ErrorHas(t, err, "cannot be the separator")
	}
}

func TestNilCamerasAreInvalid(t *testing.T) {
	kit.ErrorHas(t, (*visimpl.Cameras)(nil).Validate(nil).Err(), "nil")
	kit.Equal(t, new(visimpl.Cameras).Validate(nil), nil)
}

func TestAnEmptyFileSaysWhatItIsReadAs(t *testing.T) {
	kit.Contains(t, kit.Must(activity("", nil))(t).Diagnostics.Error(), "no spikes")
	kit.Contains(t, kit.Must(network("", nil))(t).Diagnostics.Error(), "no particles")
}

func TestASizeAtNoPointIsTheFirst(t *testing.T) {
	g := visimpl.Group{Sizes: []visimpl.SizePoint{{At: 0, Size: 2}, {At: 1, Size: 4}}}
	kit.Equal(t, g.SizeAt(math.NaN()), 2)
}

func TestEachFileOfARunHasItsOwnName(t *testing.T) {
	name := filepath.Join(t.TempDir(), "rank0.csv")
	kit.WriteFile(t, name, "1,0.5\n2,x\n")

	_, err := visimpl.ReadActivityFiles(t.Context(), []string{name}, &visimpl.Options{Name: "the run"})
	kit.ErrorHas(t, err, "rank0.csv:2")
}
