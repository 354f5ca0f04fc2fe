package table

import (
	"path"
	"regexp"
	"slices"
	"strings"
	"sync"
)

// A producer is a program whose tables are known by something other than a header.
// All its patterns must match; one that is empty always does.
type producer struct {
	name string

	mark     string // for a line above the first row
	fileName string // for the last part of the name, in lower case
	styles   string // for the columns' styles: see [styleOf]

	columns []string // the header that it leaves out
	unit    string
	samples bool   // its rows are samples of a quantity, not spikes
	doubt   string // said aloud, if the evidence is weak

	mayCountSteps bool // its whole times may be in ms or in steps
}

// producers is in order of the strength of the evidence. All of them write spikes
// or samples. One that is known by a file's name puts spaces or tabs between its
// cells, so a name counts for nothing in a file with commas.
var producers = []producer{
	{name: "NEURON", mark: `^/scatter`, columns: []string{"time", "gid"}, unit: "ms"},
	{name: "PyNN", mark: `^#\s*variable\s*=\s*(v|w|u|gsyn\w*)\s*$`, samples: true},
	{name: "PyNN", mark: `^#\s*first_(id|index)\s*=`, styles: `^(n.|...+)$`, samples: true},
	{name: "PyNN", mark: `^#\s*first_(id|index)\s*=`, columns: []string{"time", "gid"}, unit: "ms"},
	{name: "NEST", mark: `^sender\s+time_step\s+time_offset\s*$`, unit: "ms"},
	{name: "NEST", mark: `^#\s*NEST version`, styles: `^...+$`, samples: true},
	{name: "BMTK", mark: `^timestamps population node_ids`, unit: "ms"},
	{name: "BMTK", mark: `^gid spike-times`, unit: "ms"},
	{
		name: "NEST 2", fileName: `\.gdf$`, styles: `^ww[pfn]$`,
		columns: []string{"gid", "time_step", "time_offset"}, unit: "ms",
	},
	{
		name: "NEST 2", fileName: `-\d+-\d+\.gdf$`, styles: `^ww$`,
		columns: []string{"gid", "time"}, mayCountSteps: true,
	},
	{name: "NEST 2", fileName: `\.gdf$`, styles: `^w`, unit: "ms"},
	{name: "NEST 2", fileName: `(meter.*|-\d+-\d+)\.dat$`, styles: `^w[wpf][wpfn]+$`, samples: true},
	{name: "HNN", fileName: `spk_\d+\.txt$`, styles: `^.[wp]t$`, columns: []string{"time", "gid", "type"}, unit: "ms"},
	{
		name: "CoreNEURON", fileName: `^out\d*\.dat$`, styles: `^[wpf]w$|^pp$`,
		columns: []string{"time", "gid"}, unit: "ms", doubt: "the file is named as CoreNEURON names its spikes",
	},
}

// compiled keeps patterns, so that a program that reads no table compiles none.
var compiled sync.Map

func matches(pattern, text string) bool {
	re, ok := compiled.Load(pattern)
	if !ok {
		re, _ = compiled.LoadOrStore(pattern, regexp.MustCompile(pattern))
	}
	return re.(*regexp.Regexp).MatchString(text)
}

// marksIn returns the producers' marks that a line has.
func marksIn(line []byte) []string {
	const longestMark = 200
	text := strings.Trim(string(line[:min(len(line), longestMark)]), "\" \t")

	var marks []string
	for _, p := range producers {
		if p.mark != "" && matches(p.mark, text) {
			marks = append(marks, p.mark)
		}
	}
	return marks
}

// producerOf returns the producer of a table, or nil.
func producerOf(marks []string, file, styles string) *producer {
	file = path.Base(strings.ReplaceAll(file, `\`, "/"))
	file = strings.TrimSuffix(strings.ToLower(file), ".gz")

	for i, p := range producers {
		hasMark := p.mark == "" || slices.Contains(marks, p.mark)
		if hasMark && matches(p.fileName, file) && matches(p.styles, styles) {
			return &producers[i]
		}
	}
	return nil
}
