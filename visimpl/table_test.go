package visimpl_test

import (
	"bytes"
	"compress/gzip"
	"context"
	"errors"
	"fmt"
	"io"
	"maps"
	"math"
	"runtime"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/simformats/simformats"
	kit "github.com/simformats/simformats/internal/testkit"
	"github.com/simformats/simformats/visimpl"
)

func activity(text string, opts *visimpl.Options) (*visimpl.Activity, error) {
	return visimpl.ReadActivity(context.Background(), strings.NewReader(text), opts)
}

func network(text string, opts *visimpl.Options) (*visimpl.Network, error) {
	return visimpl.ReadNetwork(context.Background(), strings.NewReader(text), opts)
}

func zipped(text string) string {
	var b bytes.Buffer
	w := gzip.NewWriter(&b)
	_, _ = io.WriteString(w, text)
	_ = w.Close()
	return b.String()
}

func TestActivityDialects(t *testing.T) {
	const clean = "12,0.5\n652,10.25\n"

	for name, c := range map[string]struct {
		text string
		opts *visimpl.Options
	}{
		"semicolons":              {text: "12;0.5\n652;10.25"},
		"decimal commas and CR":   {text: "12;0,5\r652;10,25\r"},
		"a tab ends each row":     {text: "12\t0.5\t\n652\t10.25\t\n"},
		"aligned with spaces":     {text: "  12   0.5\n 652  10.25 \n"},
		"a space after the comma": {text: "12, 0.5\r\n652, 10.25\r\n"},
		"quoted cells":            {text: `"12","0,5"` + "\n" + `"652","10,25"`},
		"gzip":                    {text: zipped(clean)},
		"empty rows and comments": {text: "\n12,0.5\n,\n\n# pause\n652,10.25\n,\n"},
		"Excel's sep line":        {text: "sep=|\n12|0.5\n652|10.25\n"},
		"NEST 3":                  {text: "# NEST 3\nsender time_ms\n12\t0.500\n652\t10.250\n"},
		"a title":                 {text: "Run 7, trial 2\nGID,Time\n" + clean},
		"BMTK":                    {text: "timestamps population node_ids\n0.5 v1 12\n10.25 v1 652\n"},
		"a unit in a heading":     {text: "Time [ms], Neuron ID\n0.5, 12\n10.25, 652\n"},
		"pandas with its index":   {text: ",gid,time\n0,12.0,0.5\n1,652.0,10.25\n"},
		"out.dat":                 {text: "/scatter\n0.5\t12\n10.25\t652\n"},
		"zeros and signs":         {text: "0012,000.5\n0652,+10.250\n"},
		"NumPy": {
			text: "# time gid\n5e-1 1.200000000000000000e+01\n1.025e+01 6.520000000000000000e+02\n",
		},
		"a given separator and columns": {
			text: "x:0.5:12\ny:10.25:652\n",
			opts: &visimpl.Options{Separator: ':', Columns: []string{"", "time", "gid"}},
		},
		"one of two populations": {
			text: "gid,t,population\n12,0.5,a\n12,7,b\n652,10.25,a\n",
			opts: &visimpl.Options{Population: "a"},
		},
	} {
		t.Run(name, func(t *testing.T) {
			a := kit.Must(activity(c.text, c.opts))(t)
			kit.Equal(t, a.Diagnostics, nil)
			kit.Equal(t, kit.Written(t, a.Write), clean)
		})
	}
}

func TestAHeaderAloneHasNoSpikes(t *testing.T) {
	kit.Equal(t, kit.Must(activity("gid,time\n", nil))(t).Len(), 0)
}

func TestAGivenDecimalCommaAllowsPointsBetweenThousands(t *testing.T) {
	a := kit.Must(activity("1;1,234\n2;5.678,5\n", &visimpl.Options{Decimal: ','}))(t)
	kit.Equal(t, a.Times, []float32{1.234, 5678.5})
}

func TestNetworkDialects(t *testing.T) {
	for name, text := range map[string]string{
		"no GIDs":              "1,2,-3\n4,5.5,6\n",
		"a repeated GID":       "1,9,9,9\n0,1,2,-3\n1,4,5.5,6\n",
		"a column of text":     "gid,type,x,y,z\n0,L4 basket,1,2,-3\n1,,4,5.5,6\n",
		"axes in turned order": "Z;Y;X\n-3;2;1\n6;5,5;4\n",
	} {
		t.Run(name, func(t *testing.T) {
			n := kit.Must(network(text, nil))(t)
			kit.Equal(t, kit.Written(t, n.Write), "0,1,2,-3\n1,4,5.5,6\n")
		})
	}
}

func TestAnEmptyLastCoordinateIsReported(t *testing.T) {
	n := kit.Must(network("7,1.5,2,\n8,3,4,\n", nil))(t)
	kit.Equal(t, n.Diagnostics[0].Code, "columns")
}

func TestTableProblems(t *testing.T) {
	kit.CheckProblems(t, []kit.Problem{
		{Text: "1,0.5\n§-2,1\n", Want: "error bad-row: negative"},
		{Text: "1,0.5\n§2.5,1.5\n", Want: "error bad-row: not a whole number"},
		{Text: "1,0.5\r§4294967296,1\r", Want: "error bad-row: too large for 32 bits"},
		{Text: "1,0.5\r\n2, §NaN\r\n", Want: "error bad-row: not a finite number"},
		{Text: "1,0.5\n2,§1e39\n", Want: "error bad-row: too large for 32 bits"},
		{Text: "1,0.5\n2,1,§3\n3,1\n", Want: "error bad-row: 3 columns"},
		{Text: "1,0.5\n2,1\n3§", Want: "error bad-row: truncated"},
		{Text: "t population gid\n1 a 1\n1 §b 1\n", Want: `error population: "a" and "b"`},
		{Text: "§0,1.5,2.5,3.5\n", Want: "error wrong-kind: looks like a network"},
		{Text: "§1,\n2,\n", Want: "error wrong-kind: only one column"},
		{Text: "1\t0.5\n2\t§1,234\n", Want: "error bad-row: thousands separator"},
		{Text: "1\t§1,234\n", Want: "error bad-row: thousands separator"},
		{Text: "§1;1,234\n", Want: "warning decimal-mark: thousands separator"},
		{Text: "§0.5 1\n0.75 2\n", Want: "warning columns: read as time, GID"},
		{Text: "1,2\n§" + strings.Repeat("1", 2<<20), Want: "error limit: Limits.LineBytes"},
		{Text: "§" + zipped("1,2\n")[:12], Want: "error truncated: truncated"},
	}, func(text string) error {
		a, err := activity(text, nil)
		if err != nil {
			return err
		}
		return a.Diagnostics
	})
}

// manyRows is enough for several workers.
var manyRows = strings.Repeat("123456,1234.567\n", 400_000)

func TestBadRowsKeepTheirLines(t *testing.T) {
	text := manyRows + "x,1\n" + manyRows + "y,1\n"

	for name, opts := range map[string]visimpl.Options{
		"one worker":    {Workers: 1},
		"seven workers": {Workers: 7},
		"a byte range":  {Range: &visimpl.ByteRange{Start: 5e6, End: math.MaxInt64}},
	} {
		t.Run(name, func(t *testing.T) {
			_, err := activity(text, &opts)
			first, _ := errors.AsType[simformats.Diagnostic](err)
			kit.Equal(t, first.Line, 400_001)

			opts.SkipBadRows = true
			var lines []int
			for _, skipped := range kit.Must(activity(text, &opts))(t).Diagnostics {
				lines = append(lines, skipped.Line)
			}
			kit.Equal(t, lines, []int{400_001, 800_002})
		})
	}
}

func TestProgressEndsAtTheTotal(t *testing.T) {
	var done, total int64
	opts := &visimpl.Options{Progress: func(d, t int64) { done, total = d, t }}

	kit.Must(activity(manyRows, opts))(t)
	kit.Equal(t, done, 6_400_000)
	kit.Equal(t, total, 6_400_000)
}

func TestStoppingEarlyLeavesNoGoroutines(t *testing.T) {
	before := runtime.NumGoroutine()

	ctx, cancel := context.WithCancel(t.Context())
	_, err := visimpl.ReadActivity(ctx, strings.NewReader(manyRows), &visimpl.Options{
		Workers:  2,
		Progress: func(_, _ int64) { cancel() },
	})
	kit.ErrorIs(t, err, context.Canceled)

	for _, err := range visimpl.Spikes(t.Context(), strings.NewReader(manyRows), nil) {
		kit.NoError(t, err)
		break
	}

	// A goroutine that is done may not have been counted out yet.
	for range 1000 {
		runtime.Gosched()
	}
	if after := runtime.NumGoroutine(); after > before {
		t.Errorf("there are %d goroutines, want at most %d", after, before)
	}
}

func TestStreamingDoesNotAllocateForRows(t *testing.T) {
	allocations := testing.AllocsPerRun(1, func() {
		for spike, err := range visimpl.Spikes(t.Context(), strings.NewReader(manyRows), nil) {
			if err != nil || spike.GID != 123456 {
				t.Fatal(spike, err)
			}
		}
	})
	if allocations > 40_000 { // the first rows are taken apart, to settle the layout
		t.Errorf("%v allocations for 400,000 rows", allocations)
	}
}

var (
	anyGID   = rapid.OneOf(rapid.Uint32(), rapid.Uint32Range(0, 40))
	anyFloat = rapid.Float32Range(-math.MaxFloat32, math.MaxFloat32)
)

func TestActivitySurvivesAWriteAndAnySplit(t *testing.T) {
	kit.Check(t, func(t *rapid.T) {
		gids := rapid.SliceOfN(anyGID, 1, 50).Draw(t, "gids")
		a := &visimpl.Activity{
			GIDs:  gids,
			Times: rapid.SliceOfN(anyFloat, len(gids), len(gids)).Draw(t, "times"),
		}
		text := kit.Written(t, a.Write)
		again := kit.Must(activity(text, nil))(t)
		again.Diagnostics = nil // Large times get a warning about their precision.
		kit.Equal(t, again, a)

		size := int64(len(text))
		cuts := rapid.SliceOfN(rapid.Int64Range(0, size), 0, 6).Draw(t, "cuts")
		cuts = append(cuts, 0, size)
		slices.Sort(cuts)

		// Each range between two cuts is read on its own, and the parts are merged.
		file := strings.NewReader(text)
		want := a.Histogram(7)
		histogram := visimpl.NewHistogram(want.Start, want.End, 7)
		var spikes []visimpl.Spike
		var summary *visimpl.Summary
		for i := range cuts[1:] {
			opts := &visimpl.Options{Range: &visimpl.ByteRange{Start: cuts[i], End: cuts[i+1]}}
			part := visimpl.NewHistogram(want.Start, want.End, 7)
			for spike, err := range visimpl.Spikes(context.Background(), file, opts) {
				kit.NoError(t, err)
				spikes = append(spikes, spike)
				part.Add(spike.Time)
			}
			histogram = kit.Must(histogram.Merge(part))(t)
			summary = summary.Merge(kit.Must(visimpl.ReadSummary(context.Background(), file, opts))(t))
		}

		kit.Equal(t, spikes, slices.Collect(a.All()))
		kit.Equal(t, histogram, want)
		summary.Diagnostics = nil
		kit.Equal(t, summary, a.Summary())

		distinct := slices.Compact(slices.Sorted(slices.Values(gids)))
		kit.Equal(t, slices.Collect(summary.GIDs.All()), distinct)
	})
}

func TestLastPositionWins(t *testing.T) {
	kit.Check(t, func(t *rapid.T) {
		// Sparse and dense GIDs are sorted in different ways.
		kinds := []*rapid.Generator[uint32]{anyGID, rapid.Uint32Range(5, 15)}
		kind := rapid.SampledFrom(kinds).Draw(t, "kind")

		var text strings.Builder
		var rows []visimpl.Particle
		last := map[uint32]visimpl.Particle{}
		for i, gid := range rapid.SliceOfN(kind, 1, 50).Draw(t, "gids") {
			p := visimpl.Particle{GID: gid, X: float32(i), Y: anyFloat.Draw(t, "y"), Z: -1}
			fmt.Fprintf(&text, "%d,%g,%g,%g\n", gid, p.X, p.Y, p.Z)
			rows = append(rows, p)
			last[gid] = p
		}

		n := kit.Must(network(text.String(), nil))(t)
		kit.Equal(t, n.GIDs, slices.Sorted(maps.Keys(last)))
		for gid, want := range last {
			got, _ := n.Particle(gid)
			kit.Equal(t, got, want)
		}
		kit.Equal(t, kit.Must(network(kit.Written(t, n.Write), nil))(t), n)

		// A stream has every row, in the file's order.
		var streamed []visimpl.Particle
		for p, err := range visimpl.Particles(context.Background(), strings.NewReader(text.String()), nil) {
			kit.NoError(t, err)
			streamed = append(streamed, p)
		}
		kit.Equal(t, streamed, rows)
	})
}

func TestFaultyValuesBuiltInGo(t *testing.T) {
	for name, value := range map[string]writer{
		"a nil activity":       (*visimpl.Activity)(nil),
		"a nil network":        (*visimpl.Network)(nil),
		"nil subsets":          (*visimpl.Subsets)(nil),
		"nil groups":           (*visimpl.Groups)(nil),
		"nil cameras":          (*visimpl.Cameras)(nil),
		"a GID without a time": &visimpl.Activity{GIDs: []uint32{1}},
		"an X without a GID":   &visimpl.Network{X: []float32{1}},
		"a time that is NaN":   &visimpl.Activity{GIDs: []uint32{1}, Times: []float32{float32(math.NaN())}},
		"an infinite radius":   &visimpl.Cameras{Cameras: []visimpl.Camera{{Radius: math.Inf(1)}}},
		"a size past the end":  &visimpl.Groups{Groups: []visimpl.Group{{Sizes: []visimpl.SizePoint{{At: 2}}}}},
		"a reversed range": &visimpl.Subsets{
			Subsets: []visimpl.Subset{{GIDs: visimpl.GIDSet{{First: 2, Last: 1}}}},
		},
	} {
		t.Run(name, func(t *testing.T) {
			if value.Write(io.Discard) == nil {
				t.Error("the value was written, want an error")
			}
		})
	}
}

func TestALongTableMayBeSortedByAColumnThatIsLeftOut(t *testing.T) {
	for rows, want := range map[string][]string{"0,7,0.5\n": {"warning columns"}, "0,7,0.5\n1,8,0.5\n": nil} {
		text := "layer,neuron,time\n" + strings.Repeat(rows, 20_000) + "1,7,0.25\n"
		activity := kit.Must(visimpl.ReadActivity(t.Context(), strings.NewReader(text), nil))(t)
		kit.Equal(t, kit.Codes(activity.Diagnostics), want)
	}
}
