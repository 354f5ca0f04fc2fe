// Package testkit holds what the tests of several packages share.
package testkit

import (
	"bytes"
	"encoding/json"
	"errors"
	"flag"
	"io"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"
	"pgregory.net/rapid"

	"github.com/simformats/simformats"
	"github.com/simformats/simformats/internal/diag"
	"github.com/simformats/simformats/internal/source"
)

// Root returns the module's folder.
func Root() string {
	folder, _ := os.Getwd()
	for filepath.Dir(folder) != folder {
		if _, err := os.Stat(filepath.Join(folder, "go.mod")); err == nil {
			break
		}
		folder = filepath.Dir(folder)
	}
	return folder
}

// Glob returns the files that match a pattern in a folder, and fails if none does.
func Glob(t testing.TB, folder, pattern string) []string {
	t.Helper()
	files, err := filepath.Glob(filepath.Join(folder, pattern))
	if len(files) == 0 {
		t.Fatalf("no file matches %s in %s (%v)", pattern, folder, err)
	}
	return files
}

// Corpus returns the folder of real files, or skips the test if there is none.
func Corpus(t testing.TB) string {
	t.Helper()
	folder := os.Getenv("SIMFORMATS_CORPUS")
	if folder == "" {
		t.Skip("SIMFORMATS_CORPUS is not set")
	}
	Glob(t, folder, "SOURCES.tsv")
	return folder
}

// Sample returns the path of a file in testdata.
func Sample(name string) string { return filepath.Join(Root(), "testdata", name) }

// Text returns a file's content.
func Text(t testing.TB, name string) string {
	t.Helper()
	return string(Must(os.ReadFile(name))(t))
}

// Seed adds the files of testdata that match the patterns to a fuzz target.
func Seed(f *testing.F, patterns ...string) {
	for _, pattern := range patterns {
		for _, name := range Glob(f, Sample(""), pattern) {
			f.Add(Text(f, name))
		}
	}
}

// A Failer is a test, or a property being checked.
type Failer interface {
	Helper()
	Fatalf(format string, args ...any)
}

// Must fails the test on an error: Must(strconv.Atoi("1"))(t).
func Must[T any](value T, err error) func(Failer) T {
	return func(t Failer) T {
		t.Helper()
		NoError(t, err)
		return value
	}
}

// Written returns what write writes.
func Written(t Failer, write func(io.Writer) error) string {
	t.Helper()
	var b bytes.Buffer
	return Must(&b, write(&b))(t).String()
}

// equateNaNs covers named float types too.
var equateNaNs = cmp.FilterPath(func(p cmp.Path) bool {
	a, b := p.Last().Values()
	return a.CanFloat() && b.CanFloat() && math.IsNaN(a.Float()) && math.IsNaN(b.Float())
}, cmp.Ignore())

// Equal fails unless the values are equal, with nil equal to empty.
func Equal[T any](t Failer, got, want T, opts ...cmp.Option) {
	t.Helper()
	if diff := cmp.Diff(want, got, append(opts, cmpopts.EquateEmpty(), equateNaNs)...); diff != "" {
		t.Fatalf("-want +got:\n%s", diff)
	}
}

// True fails unless a condition holds. Its message is "want" and then the words given.
func True(t Failer, holds bool, want string) {
	t.Helper()
	if !holds {
		t.Fatalf("want %s", want)
	}
}

// Content makes [Equal] leave out where things came from.
var Content = cmp.Options{
	cmpopts.IgnoreTypes(simformats.Position{}, simformats.Diagnostics{}, map[string]simformats.Position{}),
	cmp.FilterPath(func(p cmp.Path) bool {
		field := p.Last().String()
		return field == ".File" || field == ".Commented"
	}, cmp.Ignore()),
}

// JSON returns the value of JSON text.
func JSON(t Failer, text string) (value any) {
	t.Helper()
	if err := json.Unmarshal([]byte(text), &value); err != nil {
		t.Fatalf("%v in %s", err, text)
	}
	return value
}

// Check tests a property, with the same inputs on each run unless the flag
// -rapid.seed says otherwise.
func Check(t *testing.T, property func(*rapid.T)) {
	t.Helper()
	if seed := flag.Lookup("rapid.seed").Value; seed.String() == "0" {
		NoError(t, seed.Set("1"))
		NoError(t, flag.Set("rapid.nofailfile", "true"))
	}
	rapid.Check(t, property)
}

// A Problem is a faulty text, with a "§" where its diagnostic must point.
type Problem struct {
	Text string
	Want string // "severity code: part of the message"
}

// CheckProblems fails unless diagnose finds each problem in its place. Each is a
// subtest, named after what it wants.
func CheckProblems(t *testing.T, problems []Problem, diagnose func(text string) error) {
	t.Helper()
	for _, p := range problems {
		t.Run(p.Want, func(t *testing.T) {
			before, after, isMarked := strings.Cut(p.Text, "§")
			kind, message, _ := strings.Cut(p.Want, ": ")
			pos := source.Document{Text: before}.Position(len(before))

			isWanted := func(d simformats.Diagnostic) bool {
				isThere := d.Line == pos.Line && d.Column == pos.Column
				return isThere && string(d.Severity)+" "+d.Code == kind && strings.Contains(d.Message, message)
			}
			err := diagnose(before + after)
			if !isMarked || !slices.ContainsFunc(diag.From(err), isWanted) {
				t.Errorf("%.600s\nwant %v: %s\ngot  %s", p.Text, pos, p.Want, describe(err))
			}
		})
	}
}

func describe(err error) (text string) {
	for _, d := range diag.From(err) {
		text += d.Error() + " [" + d.Code + "]\n"
	}
	if text == "" && err != nil {
		return "a plain error: " + err.Error()
	}
	return text
}

// Positioned fails unless err is nil, or diagnostics that all have a position.
func Positioned(t Failer, err error) {
	t.Helper()
	if err != nil && diag.From(err) == nil {
		t.Fatalf("the error is no diagnostic: %v", err)
	}
	for _, d := range diag.From(err) {
		if d.Line < 1 || d.Column < 1 || d.Code == "" {
			t.Fatalf("the diagnostic lacks a position or a code: %v [%s]", d, d.Code)
		}
	}
}

// SmallLimits keep a fuzz target quick.
var SmallLimits = simformats.Limits{
	DocumentBytes:         1 << 20,
	ModelDescriptionBytes: 1 << 20,
	RangeElements:         1000,
	ValueSize:             5000,
	Samples:               300,
	Steps:                 300,
	BusSignals:            500,
}

// NoError fails the test on an error.
func NoError(t Failer, err error) {
	t.Helper()
	if err != nil {
		t.Fatalf("got the error: %v\nwant none", err)
	}
}

// ErrorHas fails unless err is an error whose message has all the parts.
func ErrorHas(t Failer, err error, parts ...string) {
	t.Helper()
	if err == nil {
		t.Fatalf("got no error, want one with %q", parts)
	}
	Contains(t, err.Error(), parts...)
}

// Contains fails unless text has all the parts.
func Contains(t Failer, text string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(text, part) {
			t.Fatalf("got:\n%.3000s\nwant it to contain %q", text, part)
		}
	}
}

// WriteFile writes a file, and makes its folder if need be.
func WriteFile(t Failer, name, text string) {
	t.Helper()
	NoError(t, os.MkdirAll(filepath.Dir(name), 0o700))
	NoError(t, os.WriteFile(name, []byte(text), 0o600))
}

// Golden fails unless the named file has exactly this text. With
// SIMFORMATS_UPDATE set, it writes the file instead.
func Golden(t testing.TB, name, text string) {
	t.Helper()
	if os.Getenv("SIMFORMATS_UPDATE") != "" {
		WriteFile(t, name, text)
	}
	if diff := cmp.Diff(Text(t, name), text); diff != "" {
		t.Fatalf("%s is out of date; if the change is meant, set SIMFORMATS_UPDATE=1\n-want +got:\n%s",
			name, diff)
	}
}

// Codes returns the severity and the code of each diagnostic, as in "error syntax".
func Codes(ds simformats.Diagnostics) []string {
	var codes []string
	for _, d := range ds {
		codes = append(codes, string(d.Severity)+" "+d.Code)
	}
	return codes
}

// Near makes [Equal] allow for rounding.
var Near = cmpopts.EquateApprox(1e-12, 1e-12)

// ErrorIs fails unless err is or wraps want.
func ErrorIs(t Failer, err, want error) {
	t.Helper()
	if !errors.Is(err, want) {
		t.Fatalf("got the error: %v\nwant: %v", err, want)
	}
}

// CodeBlocks returns the fenced blocks of one language in a page of the manual.
func CodeBlocks(t testing.TB, page, language string) []string {
	t.Helper()
	fenced := regexp.MustCompile("(?s)```" + language + "\n(.*?)```")

	var blocks []string
	for _, match := range fenced.FindAllStringSubmatch(Text(t, filepath.Join(Root(), page)), -1) {
		blocks = append(blocks, match[1])
	}
	if blocks == nil {
		t.Fatalf("%s has no block of %s", page, language)
	}
	return blocks
}

// Close holds each value to a share of its size, or of 1 if that is more.
func Close(t Failer, got, want []float64, share float64) {
	t.Helper()
	if len(got) != len(want) {
		t.Fatalf("there are %d values, want %d\ngot  %v\nwant %v", len(got), len(want), got, want)
	}
	for i := range got {
		if !(math.Abs(got[i]-want[i]) <= share*max(1, math.Abs(want[i]))) {
			t.Fatalf("value %d is %v, want %v\ngot  %v\nwant %v", i, got[i], want[i], got, want)
		}
	}
}

// Lines returns those of a file, without the empty ones and those that start with "#".
func Lines(t testing.TB, name string) (lines []string) {
	t.Helper()
	for line := range strings.Lines(Text(t, name)) {
		line = strings.TrimSpace(line)
		if line != "" && line[0] != '#' {
			lines = append(lines, line)
		}
	}
	return lines
}
