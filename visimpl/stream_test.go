package visimpl_test

import (
	"errors"
	"io"
	"slices"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/simformats/simformats"
	kit "github.com/simformats/simformats/internal/testkit"
	"github.com/simformats/simformats/visimpl"
)

// headBytes is how much of a table is read to decide its layout.
const headBytes = 64 << 10

func TestTheHeadMayEndAnywhereInTheFirstLines(t *testing.T) {
	const table = "time,gid\n30,1\n40,2\n"
	for name, line := range map[string]string{"comments": "# a note\n", "titles": "a note\n"} {
		t.Run(name, func(t *testing.T) {
			notes := strings.Repeat(line, 200)
			for inHead := range len(table) {
				filler := "#" + strings.Repeat(" ", headBytes-inHead-len(notes)-2) + "\n"
				a, err := activity(filler+notes+table, nil)

				// After so many titles, no more is read in search of a header.
				if name == "titles" && inHead < len("time,gid\n") {
					kit.ErrorHas(t, err, "no row of numbers")
					continue
				}
				kit.NoError(t, err)
				kit.Equal(t, slices.Collect(a.All()), []visimpl.Spike{{GID: 1, Time: 30}, {GID: 2, Time: 40}})
			}
		})
	}
}

func TestLinesThatArriveByteByByte(t *testing.T) {
	// Each row is as long as the limit allows, and its CR comes before its LF does.
	text := strings.Repeat("1,0.5\r\n", 10_000) + "x,0.5\r\n"
	opts := &visimpl.Options{Limits: simformats.Limits{LineBytes: len("1,0.5")}}
	kit.Contains(t, describeFailure(t, iotest.OneByteReader(strings.NewReader(text)), opts), "bad-row at 10001:1")
}

func TestLongLinesAcrossTheEndsOfBlocks(t *testing.T) {
	text := strings.Repeat("1,0.5\n# "+strings.Repeat(".", 100_000)+"\n", 20)
	a := kit.Must(visimpl.ReadActivity(t.Context(), struct{ io.Reader }{strings.NewReader(text)}, nil))(t)
	kit.Equal(t, a.Len(), 20)
}

func TestTheFirstSpikeComesBeforeTheRestIsRead(t *testing.T) {
	r := strings.NewReader(strings.Repeat("1,0.5\n", 200_000))
	for _, err := range visimpl.Spikes(t.Context(), struct{ io.Reader }{r}, nil) {
		kit.NoError(t, err)
		break
	}
	kit.True(t, r.Len() > 1_000_000, "most of the file unread")
}

// A terminal has an end, and then goes on.
type terminal struct {
	io.Reader
	hasEnded bool
}

func (r *terminal) Read(p []byte) (int, error) {
	if r.hasEnded {
		return 0, errors.New("read after the end")
	}
	n, err := r.Reader.Read(p)
	r.hasEnded = err == io.EOF
	return n, err
}

func TestNothingIsReadAfterTheEnd(t *testing.T) {
	a := kit.Must(visimpl.ReadActivity(t.Context(), &terminal{Reader: strings.NewReader("1,0.5\n")}, nil))(t)
	kit.Equal(t, a.Len(), 1)
}

// A sizelessFile says that it is empty, as the files of /proc do.
type sizelessFile struct{ *strings.Reader }

func (sizelessFile) Seek(int64, int) (int64, error) { return 0, nil }

func TestAFileThatHidesItsSizeIsReadInOrder(t *testing.T) {
	a := kit.Must(visimpl.ReadActivity(t.Context(), sizelessFile{strings.NewReader("1,0.5\n")}, nil))(t)
	kit.Equal(t, a.Len(), 1)
}

func TestAStreamsProgressRisesToTheFilesSize(t *testing.T) {
	text := "# a note\ngid,time\n" + strings.Repeat("1,0.5\n", 50_000)
	var shown []int64
	opts := &visimpl.Options{Progress: func(done, _ int64) { shown = append(shown, done) }}
	for _, err := range visimpl.Spikes(t.Context(), strings.NewReader(text), opts) {
		kit.NoError(t, err)
	}

	kit.Equal(t, shown, slices.Compact(slices.Sorted(slices.Values(shown))))
	kit.Equal(t, shown[len(shown)-1], int64(len(text)))
}

func TestEachSkippedRowIsCountedOnce(t *testing.T) {
	batch := strings.Repeat("1,0.5\n", 3000) + strings.Repeat("1,x\n", 5)
	opts := &visimpl.Options{SkipBadRows: true, Limits: simformats.Limits{Diagnostics: 2}}

	r := struct{ io.Reader }{strings.NewReader(strings.Repeat(batch, 3))}
	a := kit.Must(visimpl.ReadActivity(t.Context(), r, opts))(t)
	kit.Contains(t, kit.Report(a.Diagnostics), "13 more problems")
}

func TestAnErrorBeforeARangeKeepsItsLine(t *testing.T) {
	// These rows have no GIDs, so those before the range must be counted.
	text := "1.5,2,3\n" + strings.Repeat("1", 100) + "\n1.5,2,3\n1.5,2,3\n"
	opts := &visimpl.Options{
		Range:  &visimpl.ByteRange{Start: int64(len(text) - 8), End: int64(len(text))},
		Limits: simformats.Limits{LineBytes: 50},
	}
	kit.Contains(t, kit.Report(kit.Failure(visimpl.ReadNetwork(t.Context(), strings.NewReader(text), opts))), "limit at 2:1")
}
