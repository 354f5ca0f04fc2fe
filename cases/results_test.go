package cases_test

import (
	"path/filepath"
	"strings"
	"testing"

	"github.com/simformats/simformats/cases"
	kit "github.com/simformats/simformats/internal/testkit"
)

func readResults(t kit.Failer, text string) *cases.Results {
	return kit.Must(cases.ReadResults(strings.NewReader(text), nil))(t)
}

func TestOlderResults(t *testing.T) {
	old := readResults(t, `{Header: {case: 'a'}, 0.0: {b: {x[0]: 1.5, x[1]: 2.5}}, 1e-2: {b: {on: True}}}`)
	current := readResults(t, `{header: {case: 'a'}, '0.01': {b: {on: true}}, '0': {b: {x: [1.5, 2.5]}}}`)
	kit.Equal(t, old, current, kit.Content)
}

func TestCSVKeepsTextAsText(t *testing.T) {
	r := readResults(t, `{header: {}, 0: {'=b': {x: [-1.5, 2], s: '@SUM(A1)'}}, 1: {'=b': {s: 'a,"b"'}}}`)
	kit.Equal(t, kit.Written(t, r.WriteCSV), `time,'=b.s,'=b.x[0],'=b.x[1]
0,'@SUM(A1),-1.5,2
1,"a,""b""",,
`)
}

func TestFileNameStaysInItsFolder(t *testing.T) {
	seen := map[string]bool{}
	for _, name := range []string{"../a", `..\a`, "/etc/a", "..", "", "C:a", "NUL", "a\x00", "a/b", "a%2Fb"} {
		file := (&cases.Results{Case: name}).FileName()

		if !filepath.IsLocal(file) || strings.ContainsAny(file, "/\\:\x00") || file == "NUL.js5" {
			t.Errorf("%q gives %q, want a name that is safe on every system", name, file)
		}
		if seen[file] {
			t.Errorf("%q gives %q, which another case has", name, file)
		}
		seen[file] = true
	}
}

func TestCorpusSurvivesAWrite(t *testing.T) {
	for _, name := range kit.Glob(t, kit.Corpus(t), "cases*/*/*.js5") {
		r := kit.Must(cases.ReadResultsFile(name, nil))(t)
		kit.Equal(t, readResults(t, kit.Written(t, r.Write)), r, kit.Content)
	}
	for _, name := range kit.Glob(t, kit.Corpus(t), "cases*/*/*.cases") {
		s := kit.Must(cases.ReadFile(name, nil))(t)
		checkWriteKeepsMeaning(t, s, &cases.Options{System: s.System})
	}
}

// checkWriteKeepsMeaning compares plans, because Write spells keys as sim-explorer needs them.
func checkWriteKeepsMeaning(t *testing.T, s *cases.Study, opts *cases.Options) {
	t.Helper()
	written := kit.Written(t, s.Write)
	again := kit.Must(cases.Read(strings.NewReader(written), opts))(t)
	kit.Equal(t, kit.Written(t, again.Write), written)
	kit.Equal(t, again.Variables, s.Variables, kit.Content)
	kit.Equal(t, len(again.Cases), len(s.Cases))

	for want, err := range s.Plans(opts) {
		if err != nil {
			continue
		}
		got := kit.Must(again.Resolve(want.Case, opts))(t)
		kit.Equal(t, got.Sets, want.Sets, kit.Content)
		kit.Equal(t, got.Records, want.Records, kit.Content)
		kit.Equal(t, got.Assertions, want.Assertions, kit.Content)
	}
}

// The text around an escaped time must not become the pattern for the samples after it.
func TestAFaultyTimeAfterAnEscapedOneIsRefused(t *testing.T) {
	const text = `{header: {case: 'a'}, '\u0031': {b: {x: 1}}, '2u0031': {b: {x: 2}}, '3': {b: {x: 3}}}`

	_, err := cases.ReadResults(strings.NewReader(text), nil)
	kit.ErrorHas(t, err, `"2u0031" is neither the header nor a time`)
}
