package visimpl_test

import (
	"fmt"
	"io"
	"slices"
	"strings"
	"testing"

	"github.com/simformats/simformats"
	kit "github.com/simformats/simformats/internal/testkit"
	"github.com/simformats/simformats/visimpl"
)

// fromFileAndPipe describes a table, which must read alike with and without random access.
func fromFileAndPipe(t *testing.T, input string, describe func(io.Reader, *visimpl.Options) string) string {
	var opts visimpl.Options
	text := kit.Settings(t, input, &opts)

	fromFile := describe(strings.NewReader(text), &opts)
	if opts.Range == nil {
		kit.Equal(t, describe(struct{ io.Reader }{strings.NewReader(text)}, &opts), fromFile)
	}
	return fromFile
}

func TestActivityLayouts(t *testing.T) { checkActivities(t, "testdata/activity.txtar") }

func TestNumbersAndStatedColumns(t *testing.T) { checkActivities(t, "testdata/evidence.txtar") }

func checkActivities(t *testing.T, transcript string) {
	kit.Transcript(t, transcript, func(t *testing.T, input string) string {
		return fromFileAndPipe(t, input, func(r io.Reader, opts *visimpl.Options) string {
			var warned simformats.Diagnostics
			opts.Warn = func(d simformats.Diagnostic) { warned = append(warned, d) }

			a, err := visimpl.ReadActivity(t.Context(), r, opts)
			if err != nil {
				return kit.Report(err)
			}
			if opts.Limits.Diagnostics == 0 {
				kit.Equal(t, slices.Sorted(slices.Values(kit.Codes(warned))),
					slices.Sorted(slices.Values(kit.Codes(a.Diagnostics))))
			}

			spikes := fmt.Sprint(slices.Collect(a.All()))
			return strings.TrimSpace(spikes+" "+a.TimeUnit+" "+a.Population) + "\n" + kit.Report(a.Diagnostics)
		})
	})
}

func TestNetworkLayouts(t *testing.T) {
	kit.Transcript(t, "testdata/network.txtar", func(t *testing.T, input string) string {
		return fromFileAndPipe(t, input, func(r io.Reader, opts *visimpl.Options) string {
			n, err := visimpl.ReadNetwork(t.Context(), r, opts)
			if err != nil {
				return kit.Report(err)
			}

			particles := fmt.Sprint(slices.Collect(n.All()))
			return strings.TrimSpace(particles+" "+n.Unit) + "\n" + kit.Report(n.Diagnostics)
		})
	})
}

// describeFailure reads a whole activity from a reader that is not like a file.
func describeFailure(t *testing.T, r io.Reader, opts *visimpl.Options) string {
	return kit.Report(kit.Failure(visimpl.ReadActivity(t.Context(), struct{ io.Reader }{r}, opts)))
}

func TestRowsAreFoundBelowALongPreamble(t *testing.T) {
	const note = "# a note on the run\n"
	a := kit.Must(activity(strings.Repeat(note, 10_000)+"time,gid\n30,1\n", nil))(t)
	kit.Equal(t, slices.Collect(a.All()), []visimpl.Spike{{GID: 1, Time: 30}})

	endless := strings.NewReader(strings.Repeat("#"+strings.Repeat(" ", 9999)+"\n", 1000))
	kit.Contains(t, describeFailure(t, endless, nil), "no row comes within the first 4194304 bytes")

	long := strings.NewReader(note + note + strings.Repeat("x", 100_000))
	opts := &visimpl.Options{Limits: simformats.Limits{LineBytes: 1000}}
	kit.Contains(t, describeFailure(t, long, opts), "limit at 3:1")
}

func TestDamagedGzipIsReported(t *testing.T) {
	whole := zipped("1,0.5\n2,1.5\n")
	for name, c := range map[string]struct {
		offset int
		want   string
	}{
		"in its header":   {offset: 2, want: "truncated at 1:1"},
		"in its data":     {offset: 10, want: "truncated at 1:1"},
		"in its checksum": {offset: len(whole) - 8, want: "truncated at 3:1"},
	} {
		t.Run(name, func(t *testing.T) {
			damaged := whole[:c.offset] + "\xff" + whole[c.offset+1:]
			kit.Contains(t, describeFailure(t, strings.NewReader(damaged), nil), c.want)
		})
	}
}

func TestTheFirstRangeHasAllOfACompressedTable(t *testing.T) {
	text := zipped("1,0.5\n2,1.5\n")
	for span, want := range map[visimpl.ByteRange]int{{Start: 0, End: 1}: 2, {Start: 1, End: 99}: 0, {}: 0} {
		kit.Equal(t, kit.Must(activity(text, &visimpl.Options{Range: &span}))(t).Len(), want)
	}
}

func TestATableStartsAtItsReadersOffset(t *testing.T) {
	r := strings.NewReader("9,9.5\n1,0.5\n")
	kit.Must(r.Seek(6, io.SeekStart))(t)

	var total int64
	opts := &visimpl.Options{Progress: func(_, size int64) { total = size }}
	kit.Equal(t, kit.Must(visimpl.ReadActivity(t.Context(), r, opts))(t).GIDs, []uint32{1})
	kit.Equal(t, total, 6)
}

func TestAStreamTellsItsProgress(t *testing.T) {
	for name, c := range map[string]struct {
		span *visimpl.ByteRange
		want [][2]int64
	}{
		"a whole file": {want: [][2]int64{{18, 18}}},
		"a range":      {span: &visimpl.ByteRange{Start: 1, End: 7}, want: [][2]int64{{12, 18}}},
	} {
		t.Run(name, func(t *testing.T) {
			var told [][2]int64
			opts := &visimpl.Options{Range: c.span}
			opts.Progress = func(done, total int64) { told = append(told, [2]int64{done, total}) }

			for _, err := range visimpl.Spikes(t.Context(), strings.NewReader("1,0.5\n2,1.5\n3,2.5\n"), opts) {
				kit.NoError(t, err)
			}
			kit.Equal(t, told, c.want)
		})
	}
}

func TestAStreamWarnsOfEachBadRowOnceAndInTime(t *testing.T) {
	rows := strings.Repeat("1,0.5\n", 3000)
	spikes := 0
	var spikesAtWarning []int
	opts := &visimpl.Options{SkipBadRows: true}
	opts.Warn = func(simformats.Diagnostic) { spikesAtWarning = append(spikesAtWarning, spikes) }

	for _, err := range visimpl.Spikes(t.Context(), strings.NewReader("1,0.5\nx,1\n"+rows+rows), opts) {
		kit.NoError(t, err)
		spikes++
	}
	kit.Equal(t, spikesAtWarning, []int{0})
}

// The first rows do not show it, so the workers must pass on what they saw.
func TestLateTimesThatBecomeOneAreWarnedOf(t *testing.T) {
	a := kit.Must(activity(strings.Repeat("1,0.5\n", 6000)+"1,20000000.5\n", nil))(t)
	kit.Equal(t, kit.Codes(a.Diagnostics), []string{"warning precision"})
}

func TestASummaryOfAPipeIsThatOfAFile(t *testing.T) {
	const text = "1,0.5\n7,1.5\n"
	fromPipe := kit.Must(visimpl.ReadSummary(t.Context(), struct{ io.Reader }{strings.NewReader(text)}, nil))(t)
	kit.Equal(t, fromPipe, kit.Must(activity(text, nil))(t).Summary())
}
