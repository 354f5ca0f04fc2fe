package examples_test

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	kit "github.com/simformats/simformats/internal/testkit"
)

// plotted returns the SVG picture that plot draws.
func plotted(t *testing.T, args ...string) string {
	name := filepath.Join(t.TempDir(), "plot.svg")
	_, status := run(t, "plot", append(args, "-o", name)...)
	kit.Equal(t, status, 0)
	return kit.Text(t, name)
}

// spikeTable saves a table with a row for each number below count.
func spikeTable(
	t *testing.T, header string, count int, row func(i int,
	) (gid int, time float64)) string {
	text := header + "\n"
	for i := range count {
		gid, time := row(i)
		text += fmt.Sprintf("%d,%v\n", gid, time)
	}
	return saved(t, text)
}

var (
	svgText   = regexp.MustCompile(`>([^<>\n]+)</text>`)
	svgFilled = regexp.MustCompile(`<path d="([^"]*)" style="fill:#143D73"`)
	svgY      = regexp.MustCompile(`,([-\d.e]+)`)
)

// labels returns a picture's texts in order, with "|" between them.
func labels(svg string) string {
	var texts []string
	for _, match := range svgText.FindAllStringSubmatch(svg, -1) {
		texts = append(texts, match[1])
	}
	return strings.Join(texts, "|")
}

// swing returns the rate's highest bar over its lowest.
func swing(t *testing.T, svg string) float64 {
	var ys []float64
	for _, match := range svgY.FindAllStringSubmatch(svgFilled.FindStringSubmatch(svg)[1], -1) {
		ys = append(ys, kit.Must(strconv.ParseFloat(match[1], 64))(t))
	}

	base := slices.Min(ys)
	bars := slices.DeleteFunc(ys, func(y float64) bool { return y == base })
	return (slices.Max(bars) - base) / (slices.Min(bars) - base)
}

func TestASteadyRateIsDrawnFlat(t *testing.T) {
	sampled := spikeTable(t, "gid,time_s", 400, func(i int) (int, float64) {
		return i % 4, float64(90_000+i) / 30_000
	})
	svg := plotted(t, sampled)
	kit.True(t, swing(t, svg) < 1.01, "a flat rate")
	kit.Contains(t, labels(svg), "Hz per neuron|0|1000|2000|3000|4000|5000|6000|7000")

	// The last spike is just past the fourth bin.
	uneven := spikeTable(t, "gid,time_ms", 201, func(i int) (int, float64) {
		return i % 4, float64(i)*1.0005 + float64(i*i%7)/1e4
	})
	kit.True(t, swing(t, plotted(t, "-bin", "50", uneven)) < 1.05, "no peak in a sliver of a bin")
}

func TestWideGapsInTheGIDsAreClosed(t *testing.T) {
	blocks := spikeTable(t, "gid,time", 60, func(i int) (int, float64) {
		return []int{1, 5001, 1_000_001}[i%3] + i/3, float64(i) / 2
	})
	kit.Contains(t, labels(plotted(t, blocks)),
		"GID|1|20|5001|5020|1000001|1000020", "gap in the GIDs", "spikes per unit of time")

	sparse := spikeTable(t, "gid,time", 60, func(i int) (int, float64) {
		return 100 * i, float64(i) / 2
	})
	kit.True(t, !strings.Contains(labels(plotted(t, sparse)), "gap"), "no closed gap")
}

func TestARunGivesAPlotItsAxes(t *testing.T) {
	folder := t.TempDir()
	kit.NoError(t, os.CopyFS(folder, os.DirFS(kit.Sample("circuit"))))
	config := filepath.Join(folder, "run.json")
	kit.WriteFile(t, config, `{"run": {"tstop": 100}, "output": {"spikes_file": "few.csv"}}`)
	kit.WriteFile(t, filepath.Join(folder, "output/few.csv"),
		"timestamps population node_ids\n50 cortex 2\n51 cortex 3\n52 cortex 4\n")

	// The virtual population, whose GIDs start at 6, was not recorded.
	kit.Contains(t, labels(plotted(t, config)),
		"3 spikes of 3 neurons, and 3 silent|0|20|40|60|80|100|GID|0|1|2|3|4|5|cortex",
		"Hz per neuron")
	kit.Equal(t, plotted(t, "-from", "-50", "-until", "500", config), plotted(t, config))
	kit.Contains(t, labels(plotted(t, "-by", "ei", config)), "|5|e|i|")

	sets := saved(t, `{"all": {"population": "cortex"}, "deep": {"layer": 4},
		"same": {"node_id": 2}}`)
	kit.Contains(t, labels(plotted(t, "-subsets", sets, config)), "|5|all|deep|time")
}

func TestAnotherProgramsPNGIsKept(t *testing.T) {
	// The header of one pixel, and the chunk in which matplotlib names itself.
	const start = "\x89PNG\r\n\x1a\n" +
		"\x00\x00\x00\x0dIHDR\x00\x00\x00\x01\x00\x00\x00\x01" +
		"\x08\x06\x00\x00\x00\x1f\x15\xc4\x89" +
		"\x00\x00\x00\x13tEXtSoftware\x00Matplotlib"
	name := filepath.Join(t.TempDir(), "figure.png")
	kit.WriteFile(t, name, start)

	_, status := run(t, "plot", "-o", name, kit.Sample("visimpl/activity.csv"))
	kit.Equal(t, status, 1)
	kit.Equal(t, kit.Text(t, name), start)
}
