package circuit_test

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"io/fs"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/simformats/simformats"
	kit "github.com/simformats/simformats/internal/testkit"
	"github.com/simformats/simformats/visimpl"
	"github.com/simformats/simformats/visimpl/circuit"
)

func TestCircuits(t *testing.T) {
	kit.Transcript(t, "testdata/circuits.txtar", func(t *testing.T, input string) string {
		var opts visimpl.Options
		command, changed := splitCase(kit.Settings(t, input, &opts))
		verb, name, _ := strings.Cut(command, " ")
		tree := &countingFS{FS: samplesWith(t, changed)}
		opts.FS, opts.Name = tree, name
		text := string(kit.Must(fs.ReadFile(tree.FS, name))(t))

		describeBy := map[string]func(*testing.T, string, *visimpl.Options) string{
			"all":     describeAll,
			"spikes":  describeSpikes,
			"network": describeNetwork,
		}
		report := describeBy[verb](t, text, &opts)
		kit.Equal(t, tree.open, 0)
		return report
	})
}

// splitCase returns the first line of a case, and the files that follow it after "##".
func splitCase(input string) (command string, changed files) {
	sections := strings.Split(input, "\n## ")
	changed = files{}
	for _, section := range sections[1:] {
		name, text, _ := strings.Cut(section, "\n")
		changed[name] = text
	}
	return strings.TrimSpace(sections[0]), changed
}

// A countingFS counts the files that are open.
type countingFS struct {
	fs.FS
	open int
}

type countedFile struct {
	fs.File
	io.ReaderAt
	from *countingFS
}

func (c *countingFS) Open(name string) (fs.File, error) {
	f, err := c.FS.Open(name)
	at, isFile := f.(io.ReaderAt)
	if !isFile {
		return f, err
	}
	c.open++
	return countedFile{File: f, ReaderAt: at, from: c}, nil
}

func (f countedFile) Close() error {
	f.from.open--
	return f.File.Close()
}

func describeAll(t *testing.T, text string, opts *visimpl.Options) string {
	s, err := circuit.Read(t.Context(), strings.NewReader(text), opts)
	if err != nil {
		return kit.Report(err)
	}

	var b strings.Builder
	if s.Network != nil {
		fmt.Fprintln(&b, s.Network.File, slices.Collect(s.Network.All()))
	}
	if a := s.Activity; a != nil {
		fmt.Fprintln(&b, strings.TrimSpace(fmt.Sprintln(a.File, slices.Collect(a.All()), a.TimeUnit)))
		kit.Equal(t, a.Diagnostics, nil)
	}
	for _, p := range s.Populations {
		fmt.Fprintln(&b, kit.Describe(p, "Nodes", "GIDs"))
	}
	for _, set := range s.Sets {
		fmt.Fprintf(&b, "%s=%s\n", set.Name, set.GIDs.String())
	}
	return b.String() + kit.Report(s.Diagnostics)
}

// describeSpikes also checks that the three verbs for spikes agree.
func describeSpikes(t *testing.T, text string, opts *visimpl.Options) string {
	a, err := circuit.ReadActivity(t.Context(), strings.NewReader(text), opts)
	if err != nil {
		return kit.Report(err)
	}
	kit.Equal(t, collect(t, circuit.Spikes(t.Context(), strings.NewReader(text), opts)), slices.Collect(a.All()))

	want := a.Summary()
	want.Diagnostics = a.Diagnostics
	kit.Equal(t, kit.Must(circuit.ReadSummary(t.Context(), strings.NewReader(text), opts))(t), want)
	return strings.TrimSpace(fmt.Sprintln(slices.Collect(a.All()), a.Population)) + "\n" + kit.Report(a.Diagnostics)
}

func describeNetwork(t *testing.T, text string, opts *visimpl.Options) string {
	n, err := circuit.ReadNetwork(t.Context(), strings.NewReader(text), opts)
	if err != nil {
		return kit.Report(err)
	}
	return fmt.Sprintln(slices.Collect(n.All())) + kit.Report(n.Diagnostics)
}

func TestAStreamOfAFileCanStartAgainAndStopEarly(t *testing.T) {
	f := kit.Must(os.Open(kit.Sample("circuit/odd/own-ids.h5")))(t)
	defer f.Close()

	particles := circuit.Particles(t.Context(), f, nil)
	for p, err := range particles {
		kit.Equal(t, kit.Must(p, err)(t).GID, 7)
		break
	}
	kit.Equal(t, len(collect(t, particles)), 2)

	table := circuit.Spikes(t.Context(), strings.NewReader("1,0.5\n"), nil)
	kit.Equal(t, collect(t, table), collect(t, table))
}

func TestAPipeIsReadOnce(t *testing.T) {
	// The padding makes the file longer than what is read to tell its kind.
	pipe := io.MultiReader(strings.NewReader(sample(t, "compressed.h5")), bytes.NewReader(make([]byte, 1<<20)))
	spikes := circuit.Spikes(t.Context(), pipe, nil)
	kit.Equal(t, len(collect(t, spikes)), 20_000)

	var second error
	for _, err := range spikes {
		second = err
	}
	kit.ErrorHas(t, second, "a second time")
}

func TestErrorsOfAStreamNameItsFile(t *testing.T) {
	f := kit.Must(os.Open(kit.Sample("circuit/odd/nan.h5")))(t)
	defer f.Close()

	var last error
	for _, err := range circuit.Spikes(t.Context(), f, nil) {
		last = err
	}
	kit.ErrorHas(t, last, "nan.h5", "NaN in row 1")
}

func TestARangeCountsFromTheFilesStart(t *testing.T) {
	r := strings.NewReader(sample(t, "output/old.h5"))
	kit.Must(r.Seek(100, io.SeekStart))(t)
	a := kit.Must(circuit.ReadActivity(t.Context(), r,
		&visimpl.Options{Range: &visimpl.ByteRange{End: r.Size()}}))(t)
	kit.Equal(t, a.Len(), 3)
}

func TestACancelledReadEnds(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	for _, err := range circuit.Spikes(ctx, strings.NewReader(sample(t, "compressed.h5")), nil) {
		kit.ErrorIs(t, err, context.Canceled)
	}
}

func TestATableHasNoPopulationsToList(t *testing.T) {
	kit.Equal(t, kit.Must(circuit.Populations(t.Context(), strings.NewReader("1,0.5\n"), nil))(t), nil)
}

func TestProgressEndsAtTheFilesSize(t *testing.T) {
	text := sample(t, "compressed.h5")
	var last [2]int64
	opts := &visimpl.Options{
		Range:    &visimpl.ByteRange{Start: int64(len(text) / 2), End: int64(len(text))},
		Progress: func(done, total int64) { last = [2]int64{done, total} },
	}
	kit.Must(circuit.ReadActivity(t.Context(), strings.NewReader(text), opts))(t)
	kit.Equal(t, last, [2]int64{int64(len(text)), int64(len(text))})
}

func TestATablesWarningIsGivenOnce(t *testing.T) {
	var warnings simformats.Diagnostics
	opts := visimpl.Options{
		Warn:        func(d simformats.Diagnostic) { warnings = append(warnings, d) },
		SkipBadRows: true,
	}
	s := kit.Must(read(t, "blue/BlueConfig", files{"blue/out.dat": "0.5 1\nx 2\n"}, opts))(t)
	kit.Equal(t, kit.Codes(warnings), []string{"warning bad-row", "warning duplicate-name"})
	kit.Equal(t, s.Activity.Diagnostics, nil)
}

func TestSpikesAreReadFromWhereTheReaderIs(t *testing.T) {
	r := strings.NewReader("skip" + sample(t, "output/old.h5"))
	kit.Must(r.Seek(int64(len("skip")), io.SeekStart))(t)
	rest := kit.Must(circuit.ReadActivity(t.Context(), r, nil))(t)

	whole := kit.Must(circuit.ReadActivity(t.Context(), strings.NewReader(sample(t, "output/old.h5")), nil))(t)
	kit.Equal(t, rest, whole)
}

func TestAManifestCannotMakeAPathOfAnyLength(t *testing.T) {
	config := `{"manifest": {"$A": "` + strings.Repeat("a", 3000) + `"},
		"networks": {"nodes": [{"nodes_file": "$A/$A"}]}}`
	_, err := read(t, "c.json", files{"c.json": config}, visimpl.Options{})
	kit.Contains(t, kit.Report(err), "error cycle")
}

func TestAManifestsNamesMayBeTenDeep(t *testing.T) {
	manifest := `"$N10": "nodes.h5"`
	for i := 1; i < 10; i++ {
		manifest += fmt.Sprintf(`, "$N%d": "$N%d"`, i, i+1)
	}
	config := `{"manifest": {` + manifest + `}, "networks": {"nodes": [{"nodes_file": "$N1"}]}}`
	kit.Equal(t, kit.Must(read(t, "c.json", files{"c.json": config}, visimpl.Options{}))(t).Network.Len(), 6)
}
