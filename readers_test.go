package simformats_test

import (
	"context"
	"errors"
	"fmt"
	"io"
	"maps"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"testing/iotest"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"github.com/simformats/simformats"
	"github.com/simformats/simformats/cases"
	kit "github.com/simformats/simformats/internal/testkit"
	"github.com/simformats/simformats/pvm"
	"github.com/simformats/simformats/visimpl"
)

// A reader reads one kind of file, and returns how to write it again.
type reader func(io.Reader, simformats.Limits) (write func(io.Writer) error, err error)

func readerOf[T interface{ Write(io.Writer) error }, O any](
	read func(io.Reader, O) (T, error), options func(simformats.Limits) O,
) reader {
	return func(r io.Reader, limits simformats.Limits) (func(io.Writer) error, error) {
		value, err := read(r, options(limits))
		return value.Write, err
	}
}

func withContext[T, O any](
	read func(context.Context, io.Reader, O) (T, error),
) func(io.Reader, O) (T, error) {
	return func(r io.Reader, opts O) (T, error) { return read(context.Background(), r, opts) }
}

func pvmOptions(l simformats.Limits) *pvm.Options         { return &pvm.Options{Limits: l} }
func casesOptions(l simformats.Limits) *cases.Options     { return &cases.Options{Limits: l} }
func visimplOptions(l simformats.Limits) *visimpl.Options { return &visimpl.Options{Limits: l} }

// readers has the reader of each sample.
var readers = map[string]reader{
	"pvm/oven.pvm":         readerOf(pvm.Read, pvmOptions),
	"pvm/controller.sub":   readerOf(pvm.ReadComponent, pvmOptions),
	"pvm/degrees.blk":      readerOf(pvm.ReadComponent, pvmOptions),
	"cases/ball.cases":     readerOf(cases.Read, casesOptions),
	"cases/moon.js5":       readerOf(cases.ReadResults, casesOptions),
	"visimpl/activity.csv": readerOf(withContext(visimpl.ReadActivity), visimplOptions),
	"visimpl/network.csv":  readerOf(withContext(visimpl.ReadNetwork), visimplOptions),
	"visimpl/subsets.json": readerOf(visimpl.ReadSubsets, visimplOptions),
	"visimpl/groups.json":  readerOf(visimpl.ReadGroups, visimplOptions),
	"visimpl/cameras.json": readerOf(visimpl.ReadCameras, visimplOptions),

	// These two are never written, so a digest stands in.
	"pvm/registry.json": func(r io.Reader, l simformats.Limits) (func(io.Writer) error, error) {
		registry, err := pvm.ReadRegistry(r, pvmOptions(l))
		return digest(func() string { return registry.Blocks["Hob"].Import }), err
	},
	"cases/OspSystemStructure.xml": func(r io.Reader, l simformats.Limits) (func(io.Writer) error, error) {
		system, err := cases.ReadSystem(r, casesOptions(l))
		return digest(func() string { return system.Components[0].Source }), err
	},
}

func digest(text func() string) func(io.Writer) error {
	return func(w io.Writer) error {
		_, err := io.WriteString(w, text())
		return err
	}
}

func (read reader) clean(t *testing.T, r io.Reader) string {
	t.Helper()
	return kit.Written(t, kit.Must(read(r, simformats.Limits{}))(t))
}

func forEachSample(t *testing.T, test func(t *testing.T, read reader, text string)) {
	for _, name := range slices.Sorted(maps.Keys(readers)) {
		t.Run(name, func(t *testing.T) { test(t, readers[name], kit.Text(t, kit.Sample(name))) })
	}
}

func TestOrdinaryFiles(t *testing.T) {
	forEachSample(t, func(t *testing.T, read reader, text string) {
		encoded := func(e encoding.Encoding) string { return kit.Must(e.NewEncoder().String(text))(t) }
		want := read.clean(t, strings.NewReader(text))

		for name, saved := range map[string]string{
			"a byte order mark":       "\ufeff" + text,
			"CRLF":                    strings.ReplaceAll(text, "\n", "\r\n"),
			"CR":                      strings.ReplaceAll(text, "\n", "\r"),
			"space around lines":      strings.ReplaceAll(text, "\n", " \t\n "),
			"UTF-16LE":                encoded(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)),
			"UTF-16BE":                encoded(unicode.UTF16(unicode.BigEndian, unicode.UseBOM)),
			"UTF-16LE without a mark": encoded(unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)),
			"UTF-16BE without a mark": encoded(unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)),
			"Windows-1252":            encoded(charmap.Windows1252),
		} {
			t.Run(name, func(t *testing.T) {
				kit.Equal(t, read.clean(t, strings.NewReader(saved)), want)
				kit.Equal(t, read.clean(t, iotest.OneByteReader(strings.NewReader(saved))), want)
			})
		}
	})
}

func TestLegacyTextIsReported(t *testing.T) {
	kit.CheckProblems(t, []kit.Problem{
		{Text: "{\"subsets\": [{\"se§\xf1al\": \"1\"}]}", Want: "warning encoding: Windows-1252"},
	}, func(text string) error {
		s := kit.Must(visimpl.ReadSubsets(strings.NewReader(text), nil))(t)
		kit.Equal(t, s.Subsets[0].Name, "señal")
		return s.Diagnostics
	})

	// In Shift JIS, a character's second byte may be a backslash.
	kit.CheckProblems(t, []kit.Problem{
		{Text: "{\"§\x95\\x\": 1}", Want: "warning encoding: not UTF-8"},
	}, func(text string) error {
		_, err := pvm.Read(strings.NewReader(text), nil)
		return err
	})
}

func TestNearMisses(t *testing.T) {
	forEachSample(t, func(t *testing.T, read reader, text string) {
		first, rest, _ := strings.Cut(text, "\n")
		diagnose := func(text string) error {
			_, err := read(strings.NewReader(text), simformats.Limits{})
			return err
		}
		kit.CheckProblems(t, []kit.Problem{
			{
				Text: "§version https://git-lfs.github.com/spec/v1\noid sha256:0\nsize 9\n",
				Want: "error wrong-kind: Git LFS",
			},
			{Text: "§<!DOCTYPE html>\n<html></html>", Want: "error wrong-kind: HTML page"},
			{Text: "§```\n" + text + "```\n", Want: "error wrong-kind: Markdown"},
			{Text: "§\x89HDF\r\n\x1a\n\x00\x00", Want: "error wrong-kind: HDF5"},
			{Text: "§\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1", Want: "error wrong-kind: spreadsheet"},
			{
				Text: first + "\n§<<<<<<< HEAD\n" + rest + "=======\n>>>>>>> other\n",
				Want: "error merge-conflict: resolve",
			},
		}, diagnose)

		// A process of a run that had no spikes leaves an empty table.
		if !strings.HasSuffix(t.Name(), ".csv") {
			kit.CheckProblems(t, []kit.Problem{{Text: "§ \n", Want: "error empty: empty"}}, diagnose)
		}

		cut := text[:max(strings.LastIndex(text[:len(text)/2], ","), 60)]
		kit.ErrorHas(t, diagnose(cut), "truncated")
	})
}

type endless string

func (e endless) Read(p []byte) (int, error) {
	return copy(p, strings.Repeat(string(e), len(p))), nil
}

func TestEndlessInputIsRefused(t *testing.T) {
	forEachSample(t, func(t *testing.T, read reader, _ string) {
		for name, r := range map[string]io.Reader{
			"digits":   endless("1"),
			"brackets": io.MultiReader(strings.NewReader(`{"a":`), io.LimitReader(endless("["), 1<<19)),
		} {
			_, err := read(r, simformats.Limits{DocumentBytes: 1 << 20, LineBytes: 1 << 18})

			d, _ := errors.AsType[simformats.Diagnostic](err)
			if d.Code != "limit" || !strings.Contains(d.Message, "(Limits.") {
				t.Errorf("endless %s give %.200v, want an error that names a limit", name, err)
			}
		}
	})
}

// failingAfter returns a reader that gives text, and then err.
func failingAfter(text string, err error) io.Reader {
	return io.MultiReader(strings.NewReader(text), iotest.ErrReader(err))
}

type failingWriter struct{}

func (failingWriter) Write([]byte) (int, error) { return 0, io.ErrClosedPipe }

func TestFailuresAreReported(t *testing.T) {
	forEachSample(t, func(t *testing.T, read reader, text string) {
		for _, n := range []int{0, len(text) / 2, len(text)} {
			_, err := read(failingAfter(text[:n], io.ErrClosedPipe), simformats.Limits{})
			kit.ErrorIs(t, err, io.ErrClosedPipe)
		}

		write := kit.Must(read(strings.NewReader(text), simformats.Limits{}))(t)
		kit.ErrorIs(t, write(failingWriter{}), io.ErrClosedPipe)
	})
}

// Only io.EOF itself is the end of a file.
func TestFailureThatWrapsEOFIsNoEnd(t *testing.T) {
	lost := fmt.Errorf("connection lost: %w", io.EOF)
	forEachSample(t, func(t *testing.T, read reader, text string) {
		pastTheHead := text + strings.Repeat("\n", 100_000)
		_, err := read(failingAfter(pastTheHead, lost), simformats.Limits{})
		kit.ErrorIs(t, err, lost)
	})
}

// The files in testdata/written are never written again: they stand for those
// that users have.
func TestWrittenFilesStillOpen(t *testing.T) {
	for _, name := range kit.Glob(t, kit.Sample("written"), "*/*/*") {
		sample := filepath.Base(filepath.Dir(name)) + "/" + filepath.Base(name)
		if strings.HasPrefix(sample, "simulated/") {
			continue // the tests of package cgen run these
		}
		text := kit.Text(t, name)
		if strings.HasSuffix(name, ".js5") {
			sample = "cases/moon.js5" // results are named after their case
		}
		again := readers[sample].clean(t, strings.NewReader(text))

		if strings.HasSuffix(name, ".csv") {
			kit.Equal(t, again, text)
			continue
		}

		// A study is written with the short spelling, which is the only one that
		// sim-explorer reads rightly.
		want := strings.ReplaceAll(text, "@FINALLY", "@F")
		kit.Equal(t, kit.JSON(t, again), kit.JSON(t, want))
	}
}
func TestTinyValuesCannotFillTheMemory(t *testing.T) {
	flood := func(value string) string { return "[" + strings.Repeat(value+",", 1_000_000) + value + "]" }

	for sample, text := range map[string]string{
		"cases/moon.js5":   "{header: {case: 'a'}, 0: {b: {x: " + flood("1") + "}}}",
		"cases/ball.cases": "{header: {name: 'a', variables: {}}, base: {spec: {x: " + flood("[]") + "}}}",
		"pvm/oven.pvm":     `{"version": "1.0.0", "graph": {"annotations": ` + flood("{}") + "}}",
	} {
		t.Run(sample, func(t *testing.T) {
			_, err := readers[sample](strings.NewReader(text), simformats.Limits{})
			kit.ErrorHas(t, err, "Limits.ValueBytes")
		})
	}
}
