package source_test

import (
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"testing/iotest"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"github.com/simformats/simformats"
	"github.com/simformats/simformats/internal/diag"
	"github.com/simformats/simformats/internal/source"
	kit "github.com/simformats/simformats/internal/testkit"
)

func decode(raw string) (source.Document, error) { return source.Decode(raw, "f", diag.NewList(1)) }

func TestTextGoesBackIntoItsEncoding(t *testing.T) {
	for name, e := range map[string]encoding.Encoding{
		"UTF-8 with a mark":  unicode.UTF8BOM,
		"Windows-1252":       charmap.Windows1252,
		"UTF-16 with a mark": unicode.UTF16(unicode.LittleEndian, unicode.UseBOM),
		"UTF-16, low first":  unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM),
		"UTF-16, high first": unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM),
	} {
		t.Run(name, func(t *testing.T) {
			raw := kit.Must(e.NewEncoder().String("café noir"))(t)
			doc := kit.Must(decode(raw))(t)
			kit.Equal(t, doc.Text, "café noir")
			kit.Equal(t, kit.Must(source.Encoder(raw, doc)("thé"))(t), kit.Must(e.NewEncoder().String("thé"))(t))
		})
	}

	const mixed = "é\xe9"
	kit.True(t, source.Encoder(mixed, kit.Must(decode(mixed))(t)) == nil, "no encoder for mixed text")
}

func TestWhatIsNoTextIsNamed(t *testing.T) {
	for raw, want := range map[string]string{
		"PK\x03\x04 [Content_Types].xml":           "Excel or OpenDocument",
		"PK\x03\x04 xl/":                           "Excel or OpenDocument",
		"PK\x03\x04 other":                         "a zip archive",
		"\n <!DOCTYPE HTML>":                       "an HTML page",
		"<html>":                                   "an HTML page",
		"<div><body>":                              "an HTML page",
		"a\x00 few zero bytes do not make it":      "binary data",
		"\x00a few zero bytes do not make it.":     "binary data",
		"a\x00a\x00a\x00a\x00\x00b\x00b\x00b\x00b": "binary data",
	} {
		t.Run(want, func(t *testing.T) { kit.ErrorHas(t, kit.Failure(decode(raw)), want) })
	}
	kit.NoError(t, kit.Failure(decode("the folder xl/ has <html>")))
}

// A silent reader never gives a byte or an error.
type silent struct{}

func (silent) Read([]byte) (int, error) { return 0, nil }

func TestReadAll(t *testing.T) {
	const limit = 100_000
	pipe := func(size int) io.Reader {
		return struct{ io.Reader }{strings.NewReader(strings.Repeat("x", size))}
	}
	read := func(r io.Reader) (string, error) { return source.ReadAll(r, "f", limit, "Bytes") }

	kit.Equal(t, len(kit.Must(read(pipe(limit)))(t)), limit)
	kit.ErrorHas(t, kit.Failure(read(pipe(limit+1))), "Limits.Bytes")
	kit.ErrorHas(t, kit.Failure(read(nil)), "the reader is nil")
	kit.ErrorIs(t, kit.Failure(read(silent{})), io.ErrNoProgress)
	kit.ErrorIs(t, kit.Failure(read(iotest.ErrReader(io.ErrClosedPipe))), io.ErrClosedPipe)
}

func TestAFileIsKnownByItsNameSizeAndOffset(t *testing.T) {
	name := filepath.Join(t.TempDir(), "f")
	kit.WriteFile(t, name, "abcdef")
	f := kit.Must(os.Open(name))(t)
	defer f.Close()
	kit.Equal(t, []string{source.Name(f, ""), source.Name(f, "given")}, []string{name, "given"})
	kit.Equal(t, source.Name((*os.File)(nil), ""), "")

	kit.Must(f.Seek(2, io.SeekStart))(t)
	rest, _ := source.Section(f)
	kit.Equal(t, rest.Size(), 4)
	kit.Equal(t, string(kit.Must(io.ReadAll(rest))(t)), "cdef")

	folder := kit.Must(os.Open(t.TempDir()))(t)
	defer folder.Close()
	_, isRegular := source.FileSize(folder)
	kit.Equal(t, isRegular, false)
}

func TestPeekLeavesAReaderThatCanSeek(t *testing.T) {
	head, whole, err := source.Peek(struct{ io.ReadSeeker }{strings.NewReader("abcdef")}, 2)
	kit.NoError(t, err)
	_, canSeek := whole.(io.Seeker)
	kit.Equal(t, canSeek, true)
	kit.Equal(t, head+" "+string(kit.Must(io.ReadAll(whole))(t)), "ab abcdef")
}

func TestABudgetGrowsWithItsDocument(t *testing.T) {
	b := source.NewBudget(source.Document{Text: "0123456789"}, simformats.Limits{ValueBytes: 5})
	kit.Equal(t, []bool{b.Spend(80), b.Spend(5), b.Spend(1), b.Spend(-1)}, []bool{true, true, false, true})
}

func TestMismatchNamesOnlyAnotherKind(t *testing.T) {
	err := source.Mismatch(diag.Start("f"), "a results file", "header", []simformats.Member{{Name: "unknown"}})
	kit.Equal(t, kit.Codes(diag.From(err)), []string{"error missing-member"})
}

func TestOnlyDiagnosticsAreJoinedByAWarning(t *testing.T) {
	doc := kit.Must(decode("caf\xe9"))(t)
	kit.ErrorIs(t, doc.Explain(io.ErrClosedPipe), io.ErrClosedPipe)
}
