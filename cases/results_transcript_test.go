package cases_test

import (
	"io"
	"math"
	"strings"
	"testing"

	"github.com/simformats/simformats/cases"
	kit "github.com/simformats/simformats/internal/testkit"
)

func TestResultsFiles(t *testing.T) {
	kit.Transcript(t, "testdata/results.txtar", func(t *testing.T, input string) string {
		var opts cases.Options
		text := kit.Settings(t, input, &opts.Limits)
		results, err := cases.ReadResults(strings.NewReader(text), &opts)
		if err != nil {
			return kit.Report(err)
		}

		kit.Equal(t, readResults(t, kit.Written(t, results.Write)), results, kit.Content)
		return kit.Written(t, results.WriteCSV) + kit.Report(results.Diagnostics)
	})
}

func TestResultsAreWrittenWhole(t *testing.T) {
	results := readResults(t, `{header: {case: 'a', note: [1], timeFactor: 1e9},
		0: {a: {x: [1.5, 2], s: 'text'}, b: {x: true}}, 1: {}, 2: {a: {'y[1,3]': [NaN, 4]}}}`)
	kit.Golden(t, "testdata/written.js5", kit.Written(t, results.Write))
}

func TestResultsBuiltInGoAreChecked(t *testing.T) {
	for name, c := range map[string]struct {
		change func(r *cases.Results)
		want   string
	}{
		"a time that is NaN": {
			change: func(r *cases.Results) { r.Times[0] = math.NaN() },
			want:   "finite and ascending",
		},
		"a negative index": {
			change: func(r *cases.Results) { r.Columns[0].Index = -1 },
			want:   "must have a value",
		},
		"a value too few": {
			change: func(r *cases.Results) { r.Columns[0].Values = cases.Reals(1) },
			want:   "must have a value",
		},
		"a nil value": {
			change: func(r *cases.Results) { r.Columns[0].Values[1] = nil },
			want:   "must have a value",
		},
		"a time twice": {
			change: func(r *cases.Results) { r.Columns[0].Times[1] = 0 },
			want:   "must have a value",
		},
		"a time of its own": {
			change: func(r *cases.Results) { r.Columns[0].Times[1] = 0.5 },
			want:   "must have a value",
		},
		"a record after the last time": {
			change: func(r *cases.Results) { r.Times = r.Times[:1] },
			want:   "must have a value",
		},
		"a name that is no text": {
			change: func(r *cases.Results) { r.Columns[0].Variable = "\xff" },
			want:   "UTF-8",
		},
	} {
		t.Run(name, func(t *testing.T) {
			results := readResults(t, "{header: {}, 0: {b: {x: 1}}, 1: {b: {x: 2}}}")
			c.change(results)
			kit.ErrorHas(t, results.Write(io.Discard), c.want)
		})
	}
}

func TestSeveralCasesShareOneTable(t *testing.T) {
	first := readResults(t, `{header: {case: '=a'}, 0: {b: {s: 'x; "=1', u: 'a =b'}}}`)
	second := readResults(t, `{header: {case: 'c'}, 1: {b: {x: 2}}}`)
	table := kit.Written(t, func(w io.Writer) error {
		return cases.WriteCSV(w, []*cases.Results{first, second})
	})
	kit.Equal(t, table, "case,time,b.s,b.u,b.x\n'=a,0,\"x; \"\"'=1\",a =b,\nc,1,,,2\n")
}

func TestLongCaseNamesGetShortAndDifferentFiles(t *testing.T) {
	long := strings.Repeat("é", 200)
	first, second := (&cases.Results{Case: long + "a"}).FileName(), (&cases.Results{Case: long + "b"}).FileName()
	if first == second || len(first) > 255 {
		t.Errorf("got %q and %q, want two names of at most 255 bytes", first, second)
	}
}

func TestFileNames(t *testing.T) {
	for name, c := range map[string]struct{ caseName, want string }{
		"letters and digits": {caseName: "_é1", want: "_é1.js5"},
		"a sweep's name":     {caseName: "a_g=-1.5, b+", want: "a_g=-1.5, b+.js5"},
		"a hidden file":      {caseName: ".a", want: "%2Ea.js5"},
		"a flag":             {caseName: "-a", want: "%2Da.js5"},
		"a path":             {caseName: "a/b", want: "a%2Fb.js5"},
		"a device":           {caseName: "com1.x", want: "%63om1.x.js5"},
		"no name":            {caseName: "", want: "%.js5"},
	} {
		t.Run(name, func(t *testing.T) {
			kit.Equal(t, (&cases.Results{Case: c.caseName}).FileName(), c.want)
		})
	}
}
