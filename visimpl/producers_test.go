package visimpl_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	kit "github.com/simformats/simformats/internal/testkit"
	"github.com/simformats/simformats/visimpl"
)

func TestEvidenceSettlesAnActivitysLayout(t *testing.T) {
	for name, c := range map[string]struct {
		text     string
		opts     visimpl.Options
		want     string
		warnings []string
	}{
		"PyNN's mark":    {text: "# first_id = 0\n# n = 2\n30\t1\n40\t2\n", want: "[{1 30} {2 40}]"},
		"names behind #": {text: "# time gid\n30 1\n40 2\n", want: "[{1 30} {2 40}]"},
		"a point in one column": {
			text:     "30.0 1\n40.0 2\n",
			want:     "[{1 30} {2 40}]",
			warnings: []string{"warning columns"},
		},
		"a repeated header": {
			text: "sender\ttime_ms\n1\t0.5\nsender\ttime_ms\n2\t1.5\n",
			want: "[{1 0.5} {2 1.5}]",
		},
		"steps with a resolution": {
			text: "sender\ttime_step\ttime_offset\n1\t8\t0.25\n",
			opts: visimpl.Options{Resolution: 0.5},
			want: "[{1 3.75}]",
		},
		"stated columns": {
			text: "2.5\t7\tbasket\n",
			opts: visimpl.Options{Columns: []string{"time", "gid", "type"}},
			want: "[{7 2.5}]",
		},
		"a train in each row": {
			text: "gid spike-times\n3 1.5,2.5\n4 0.5\n",
			want: "[{3 1.5} {3 2.5} {4 0.5}]",
		},
		"a silent process": {text: "", want: "[]", warnings: []string{"warning empty"}},
		"times that become one": {
			text:     "1,20000000.1\n1,20000000.2\n",
			want:     "[{1 2e+07} {1 2e+07}]",
			warnings: []string{"warning precision"},
		},
	} {
		t.Run(name, func(t *testing.T) {
			a := kit.Must(activity(c.text, &c.opts))(t)
			kit.Equal(t, fmt.Sprint(slices.Collect(a.All())), c.want)
			kit.Equal(t, kit.Codes(a.Diagnostics), c.warnings)
		})
	}
}

func TestEvidenceAgainstAnActivityIsNeverSkipped(t *testing.T) {
	for name, c := range map[string]struct {
		text string
		opts visimpl.Options
		want string
	}{
		"steps":                 {text: "sender\ttime_step\ttime_offset\n1\t8\t0\n", want: "resolution"},
		"voltages":              {text: "sender\ttime_ms\tV_m\n1\t1.0\t-70.0\n", want: "V_m"},
		"a later, other header": {text: "gid,time\n1,2\n# time,gid\n3,4\n", want: "3:1"},
		"an unknown population": {
			text: "timestamps population node_ids\n0.5 lgn 1\n",
			opts: visimpl.Options{Population: "LGN"},
			want: `"lgn"`,
		},
		"a column that is lost": {
			text: "gid,time,layer\n1,0.5,4\n",
			opts: visimpl.Options{Lossless: true},
			want: `all of "4"`,
		},
		"a comment that is lost": {
			text: "1,0.5\n# checked\n2,0.75\n",
			opts: visimpl.Options{Lossless: true},
			want: "comment",
		},
	} {
		t.Run(name, func(t *testing.T) {
			kit.ErrorHas(t, kit.Failure(activity(c.text, &c.opts)), c.want)
		})
	}
}

func TestAFlatNetworkKeepsItsGIDs(t *testing.T) {
	n := kit.Must(visimpl.ReadNetwork(t.Context(), strings.NewReader("id,x,y\n4,1.5,2\n9,3,4\n"), nil))(t)
	kit.Equal(t, slices.Collect(n.All()), []visimpl.Particle{{GID: 4, X: 1.5, Y: 2}, {GID: 9, X: 3, Y: 4}})
}

func TestMergeKeepsPopulationsAndUnitsApart(t *testing.T) {
	first := &visimpl.Activity{GIDs: []uint32{1}, Times: []float32{0.5}, TimeUnit: "ms", Population: "a"}
	second := &visimpl.Activity{GIDs: []uint32{2}, Times: []float32{1.5}, TimeUnit: "ms", Population: "a"}
	merged := kit.Must(visimpl.Merge(first, &visimpl.Activity{}, second))(t)
	kit.Equal(t, merged.GIDs, []uint32{1, 2})
	kit.Equal(t, merged.Times, []float32{0.5, 1.5})

	second.TimeUnit = "s"
	kit.ErrorHas(t, kit.Failure(visimpl.Merge(first, second)), "ms")
	second.TimeUnit, second.Population = "ms", "b"
	kit.ErrorHas(t, kit.Failure(visimpl.Merge(first, second)), "population")
}

func TestRatesAndStepsOfALateSpan(t *testing.T) {
	a := &visimpl.Activity{GIDs: []uint32{1, 1, 2, 1}, Times: []float32{10, 10.5, 11.5, 12}}
	kit.Equal(t, a.Rates(visimpl.Span{Start: 10, End: 12}), map[uint32]float64{1: 1, 2: 0.5})
	kit.Equal(t, a.TimeStep(), 0.5)
}

func TestWhatViSimplCannotLoadIsSaid(t *testing.T) {
	a := &visimpl.Activity{GIDs: []uint32{1<<31 - 1}, Times: []float32{1}}
	kit.Equal(t, kit.Codes(a.Validate(nil)), nil)
	a.GIDs[0]++
	kit.Equal(t, kit.Codes(a.Validate(nil)), []string{"warning visimpl"})
}

func TestAHeaderGivesTheUnitOfTime(t *testing.T) {
	for heading, want := range map[string]string{
		"time_s": "s", "spike_time_s": "s", "timestamp_s": "s", "time/s": "s", "time (s)": "s", "t_sec": "s",
		"time_ms": "ms", "times": "", "timestamps": "",
	} {
		t.Run(heading, func(t *testing.T) {
			kit.Equal(t, kit.Must(activity("gid,"+heading+"\n1,0.5\n", nil))(t).TimeUnit, want)
		})
	}
}
