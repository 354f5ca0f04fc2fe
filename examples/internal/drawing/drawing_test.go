package drawing

import (
	"math"
	"os"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/simformats/simformats/cases"
	"github.com/simformats/simformats/pvm/sim"
)

func equal[T any](t *testing.T, got, want T) {
	t.Helper()
	if diff := cmp.Diff(want, got, cmpopts.EquateApprox(1e-12, 0)); diff != "" {
		t.Fatalf("-want +got:\n%s", diff)
	}
}

func contains(t *testing.T, text, part string) {
	t.Helper()
	if !strings.Contains(text, part) {
		t.Fatalf("got %s\nwant it to contain %s", text, part)
	}
}

func TestTicksAreRoundNumbers(t *testing.T) {
	for _, c := range []struct {
		low, high float64
		whole     bool
		want      string
	}{
		{low: 0, high: 5, want: "0 1 2 3 4 5"},
		{low: -0.3, high: 0.9, want: "-0.2 0.0 0.2 0.4 0.6 0.8"},
		{low: 101, high: 131, want: "105 110 115 120 125 130"},
		{low: 0.5, high: 2.5, whole: true, want: "1 2"},
		{low: 0, high: 4.5e20, whole: true, want: "0 1e+20 2e+20 3e+20 4e+20"},
	} {
		var labels []string
		for _, tick := range (Ticks{Whole: c.whole}).Ticks(c.low, c.high) {
			labels = append(labels, tick.Label)
		}
		equal(t, strings.Join(labels, " "), c.want)
	}
}

func TestWiden(t *testing.T) {
	widened := func(low, high float64) [2]float64 {
		from, to := Widen(low, high, 0.25)
		return [2]float64{from, to}
	}
	equal(t, widened(2, 10), [2]float64{0, 12})
	equal(t, widened(0, 0), [2]float64{-0.5, 0.5})
	equal(t, widened(100, 100+1e-12), [2]float64{90, 110})
}

func svgOf(t *testing.T, f *Figure) string {
	var svg strings.Builder
	if err := f.Write(&svg, "svg"); err != nil {
		t.Fatal(err)
	}
	return svg.String()
}

var svgText = regexp.MustCompile(`>([^<>\n]+)</text>`)

// words returns the texts of a picture that are no numbers, with "|" between them.
func words(svg string) string {
	var texts []string
	for _, match := range svgText.FindAllStringSubmatch(svg, -1) {
		if _, err := strconv.ParseFloat(match[1], 64); err != nil {
			texts = append(texts, match[1])
		}
	}
	return strings.Join(texts, "|")
}

// The picture is kept whole, so that any change of the layout is looked at before it is committed.
func TestPictureOfARun(t *testing.T) {
	var f Figure
	f.AddRun("Oven", &sim.Run{
		Scopes: []sim.Scope{
			{Name: "unused"},
			{
				Name:   "chart",
				Labels: []string{"the temperature at the far end of the oven", "", "undefined"},
				Times:  []float64{0, 1, 2},
				Values: [][]float64{{20, 60, 80}, {50, 1e301, 50}, {math.NaN(), math.NaN(), math.NaN()}},
			},
		},
		Spectra: []sim.Spectrum{{
			Name: "all", Labels: []string{"noise"}, Frequencies: []float64{1, 2},
			Real: [][]float64{{3, 0}}, Imag: [][]float64{{4, 1}},
		}},
	})
	f.AddPanel("left", "x", "y", 200).Half = LeftHalf
	key := f.AddPanel("", "", "", 200)
	key.Half = KeyHalf
	key.AddKey("a key alone")
	f.AddPanel("left again", "x", "y", 200).Half = LeftHalf
	f.AddPanel("right", "x", "z", 200).Half = RightHalf
	for _, p := range f.panels[2:] {
		p.X.Min, p.X.Max, p.Y.Min, p.Y.Max = 0, 1, 0, 1
	}

	svg := svgOf(t, &f)
	contains(t, words(svg), "Oven|time|chart|the temperat… of the oven|port 1|frequency|all|noise|")

	// The last digits depend on the processor.
	svg = regexp.MustCompile(`(\d\.\d)\d+`).ReplaceAllString(svg, "$1")

	const golden = "testdata/run.svg"
	if os.Getenv("SIMFORMATS_UPDATE") != "" {
		equal(t, os.WriteFile(golden, []byte(svg), 0o666), nil)
	}
	want, err := os.ReadFile(golden)
	equal(t, err, nil)
	equal(t, svg, string(want))
}

func resultsOf(name string, times ...float64) *cases.Results {
	column := func(variable string, index int, times []float64) cases.Column {
		return cases.Column{
			Component: "ball", Variable: variable, Index: index, Vector: variable == "x", Unit: "m",
			Times: times, Values: cases.Reals(times...),
		}
	}
	columns := []cases.Column{column("start", 0, times[:1]), column("x", 0, times), column("x", 1, times)}
	return &cases.Results{Case: name, TimeUnit: "ms", Times: times, Columns: columns}
}

func TestPanelsOfResults(t *testing.T) {
	drawn := func(from, until float64, runs ...*cases.Results) string {
		var f Figure
		f.AddCurves(runs, from, until)
		return words(svgOf(t, &f))
	}
	moon, clay := resultsOf("moon", 0, 1, 2), resultsOf("clay", 0, 1, 2)

	equal(t, drawn(0, 9, moon), "moon|time (ms)|ball.x (m)|ball.x[0]|ball.x[1]")
	equal(t, drawn(0, 9, moon, clay),
		"moon, clay|time (ms)|ball.x[0] (m)|moon|clay|time (ms)|ball.x[1] (m)|moon|clay")

	// A value that was recorded once is drawn only if there is no curve.
	contains(t, drawn(0, 1, moon), "ball.start (m)")
	equal(t, strings.Contains(drawn(1, 2, moon), "start"), false)
}

func TestOnlySoManyPanelsAndLabels(t *testing.T) {
	run, results := new(sim.Run), new(cases.Results)
	times := []float64{0, 1}
	for i := range 25 {
		name := "v" + strconv.Itoa(i)
		run.Scopes = append(run.Scopes,
			sim.Scope{Name: name, Labels: []string{"a"}, Times: times, Values: [][]float64{times}})
		results.Columns = append(results.Columns,
			cases.Column{Component: "c", Variable: name, Times: times, Values: cases.Reals(times...)})
	}

	var ofRun, ofResults Figure
	ofRun.AddRun("", run)
	ofResults.AddCurves([]*cases.Results{results}, 0, 9)
	equal(t, []int{len(ofRun.panels), len(ofResults.panels)}, []int{24, 24})
}
