package visimpl_test

import (
	"cmp"
	"fmt"
	"math/rand/v2"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/simformats/simformats"
	kit "github.com/simformats/simformats/internal/testkit"
	"github.com/simformats/simformats/visimpl"
)

func readRun(t *testing.T, opts *visimpl.Options, texts ...string) (*visimpl.Activity, error) {
	folder := t.TempDir()
	var names []string
	for rank, text := range texts {
		names = append(names, filepath.Join(folder, fmt.Sprintf("rank%d.txt", rank)))
		kit.WriteFile(t, names[rank], text)
	}
	return visimpl.ReadActivityFiles(t.Context(), names, opts)
}

// Each of these has only whole numbers, and shows its order by their trend.
const (
	timesThenGIDs = "11 2\n14 0\n28 2\n39 1\n57 0\n65 2\n"
	gidsThenTimes = "2 11\n0 14\n2 28\n1 39\n0 57\n2 65\n"
)

func TestTheFilesOfARunShareOneLayout(t *testing.T) {
	for name, c := range map[string]struct {
		texts    []string
		last     visimpl.Spike
		warnings int
	}{
		"fractions in another file": {
			texts:    []string{"0.5 3\n", "", "90 7\n"},
			last:     visimpl.Spike{GID: 7, Time: 90},
			warnings: 3,
		},
		"a header in another file": {
			texts:    []string{"time gid\n5 3\n", "90 7\n"},
			last:     visimpl.Spike{GID: 7, Time: 90},
			warnings: 1,
		},
		"a trend in another file": {
			texts:    []string{timesThenGIDs, "90 7\n"},
			last:     visimpl.Spike{GID: 7, Time: 90},
			warnings: 2,
		},
		"fractions against a trend": {
			texts:    []string{timesThenGIDs, "3 0.5\n"},
			last:     visimpl.Spike{GID: 65, Time: 2},
			warnings: 1,
		},
		"fractions that end a doubt": {
			texts: []string{"11 2\n14 0\n28 3\n", "3 0.5\n"},
			last:  visimpl.Spike{GID: 28, Time: 3},
		},
		"headers of their own": {
			texts: []string{"gid time\n3 5\n", "time gid\n90 7\n"},
			last:  visimpl.Spike{GID: 7, Time: 90},
		},
	} {
		t.Run(name, func(t *testing.T) {
			for range 2 {
				var warned int
				opts := &visimpl.Options{Warn: func(simformats.Diagnostic) { warned++ }}
				a := kit.Must(readRun(t, opts, c.texts...))(t)

				kit.Equal(t, slices.Collect(a.All())[a.Len()-1], c.last)
				kit.Equal(t, len(a.Diagnostics), c.warnings)
				kit.Equal(t, warned, c.warnings)
				slices.Reverse(c.texts)
			}
		})
	}
}

func TestARunWithTwoLayoutsIsRefused(t *testing.T) {
	for name, texts := range map[string][]string{
		"by fractions": {"0.5 3\n", "3 0.5\n"},
		"by trends":    {timesThenGIDs, gidsThenTimes},
		"by headers":   {"time gid\n5 3\n", "gid time\n3 5\n", "90 7\n"},
	} {
		t.Run(name, func(t *testing.T) {
			_, err := readRun(t, nil, texts...)
			kit.ErrorHas(t, err, "rank1.txt", "rank0.txt", "-columns")
		})
	}
}

func TestTheFlagInAMessageGivesTheOtherReading(t *testing.T) {
	flag := regexp.MustCompile(`-columns (?:'([^']*)'|([^\s;]+))`)

	for text, want := range map[string]visimpl.Spike{
		timesThenGIDs: {GID: 11, Time: 2},
		"n,at (s),who\n0,0.5,3\n1,1.5,1\n2,2.5,3\n":    {GID: 3, Time: 0.5},
		"0,3,0.5\n1,1,1.5\n2,3,2.5\n":                  {GID: 3, Time: 0.5},
		"id,time,cluster\n0,0.5,3\n1,1.5,8\n2,2.5,3\n": {GID: 0, Time: 0.5},
		"channel,unit,time\n4,1,0.5\n5,1,1.5\n":        {GID: 4, Time: 0.5},
		"t population gid\n0.5 a 3\n1.5 b 4\n":         {GID: 3, Time: 0.5},
		"0.5 1.5 2.5\n0.25 1.25 2.25\n":                {GID: 0, Time: 0.5},
	} {
		a, err := activity(text, nil)
		if err == nil {
			err = a.Diagnostics
		}
		match := flag.FindStringSubmatch(err.Error())
		kit.True(t, match != nil, "a flag in "+err.Error())

		opts := &visimpl.Options{Columns: strings.Split(match[1]+match[2], ",")}
		a = kit.Must(activity(text, opts))(t)
		kit.Equal(t, slices.Collect(a.All())[0], want)
		kit.Equal(t, a.Diagnostics, nil)
	}
}

// In a dense run that is counted in steps, both columns fill their range and repeat. Only
// the pause after each spike tells them apart.
func TestStepsAreToldFromGIDsInAnyOrderOfRows(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	var byNeuron []visimpl.Spike
	for gid := range uint32(200) {
		for step := random.IntN(20); step < 200; step += 5 + random.IntN(30) {
			byNeuron = append(byNeuron, visimpl.Spike{GID: gid, Time: float32(step)})
		}
	}
	byTime := slices.Clone(byNeuron)
	slices.SortStableFunc(byTime, func(a, b visimpl.Spike) int {
		return cmp.Compare(a.Time, b.Time)
	})

	for _, spikes := range [][]visimpl.Spike{byNeuron, byTime} {
		for format, warnings := range map[string]int{"%[1]v %[2]v\n": 0, "%[2]v %[1]v\n": 1} {
			var text strings.Builder
			for _, spike := range spikes {
				fmt.Fprintf(&text, format, spike.GID, spike.Time)
			}

			a := kit.Must(activity(text.String(), nil))(t)
			kit.True(t, slices.Equal(slices.Collect(a.All()), spikes), "the spikes of "+format)
			kit.Equal(t, len(a.Diagnostics), warnings)
		}
	}
}

func TestOneSpikeInEachStepIsNotTurned(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	var text strings.Builder
	for step := range 500 {
		fmt.Fprintf(&text, "%d,%d\n", random.IntN(5), step)
	}

	a := kit.Must(activity(text.String(), nil))(t)
	kit.Equal(t, a.Times[499], 499)
	kit.Equal(t, a.Diagnostics, nil)
}

// These GIDs ascend and these times repeat, as if the columns were the other way round.
func TestWholeTimesThatWeWriteAreReadAsTimes(t *testing.T) {
	kit.Check(t, func(t *rapid.T) {
		a := new(visimpl.Activity)
		var gid uint32
		for _, gap := range rapid.SliceOfN(rapid.Uint32Range(0, 30), 1, 40).Draw(t, "gaps") {
			gid += gap
			a.GIDs = append(a.GIDs, gid)
			a.Times = append(a.Times, float32(rapid.IntRange(0, 5).Draw(t, "time")))
		}

		again := kit.Must(activity(kit.Written(t, a.Write), nil))(t)
		kit.Equal(t, slices.Collect(again.All()), slices.Collect(a.All()))
	})
}

func TestAFirstSpikeThatWeWriteIsNoHeader(t *testing.T) {
	a := &visimpl.Activity{
		GIDs:  []uint32{0, 1, 2, 3, 4, 5, 6},
		Times: []float32{1, 0.5, 0.5, 0.5, 0.5, 0.5, 0.5},
	}
	kit.Equal(t, kit.Must(activity(kit.Written(t, a.Write), nil))(t), a)
}
