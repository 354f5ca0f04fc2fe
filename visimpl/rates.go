package visimpl

import (
	"encoding/csv"
	"fmt"
	"io"
	"maps"
	"slices"
	"sort"
	"strconv"

	"github.com/simformats/simformats/internal/ranges"
	"github.com/simformats/simformats/internal/textio"
)

// Rates returns the spikes per unit of time of each neuron that fires in a span.
func (a *Activity) Rates(span Span) map[uint32]float64 {
	rates := map[uint32]float64{}
	for s := range a.All() {
		if span.Contains(s.Time) {
			rates[s.GID]++
		}
	}

	for gid := range rates {
		rates[gid] /= span.End - span.Start
	}
	return rates
}

// A MeanRate says how much the neurons of a subset fire.
type MeanRate struct {
	Subset  string
	Neurons int64 // the silent ones included
	Silent  int64
	Spikes  int64
	Hz      float64 // spikes per neuron and second, or 0 without neurons
}

// MeanRates returns the rate of each subset, given for how many seconds the activity was
// recorded. All its spikes count, so use [Activity.During] first for a part of that time.
func (a *Activity) MeanRates(subsets []Subset, seconds float64) ([]MeanRate, error) {
	if !(seconds > 0) || !textio.IsFinite(seconds) {
		return nil, fmt.Errorf("visimpl: there is no rate over %v seconds", seconds)
	}

	counts := map[uint32]int64{}
	for spike := range a.All() {
		counts[spike.GID]++
	}

	// With running totals, a range of GIDs takes two searches, however long it is.
	firing := slices.Sorted(maps.Keys(counts))
	spikesBefore := make([]int64, len(firing)+1)
	for i, gid := range firing {
		spikesBefore[i+1] = spikesBefore[i] + counts[gid]
	}

	var rates []MeanRate
	for _, subset := range subsets {
		rate := MeanRate{Subset: subset.Name, Neurons: subset.GIDs.Len()}
		rate.Silent = rate.Neurons
		for _, r := range ranges.Normalize(subset.GIDs) {
			first, _ := slices.BinarySearch(firing, r.First)
			end := sort.Search(len(firing), func(i int) bool { return firing[i] > r.Last })
			rate.Silent -= int64(end - first)
			rate.Spikes += spikesBefore[end] - spikesBefore[first]
		}

		if rate.Neurons > 0 {
			rate.Hz = float64(rate.Spikes) / (float64(rate.Neurons) * seconds)
		}
		rates = append(rates, rate)
	}
	return rates, nil
}

// WriteRates writes CSV with the header subset,neurons,silent,spikes,rate_hz. A rate has up
// to 12 digits, and is empty for a subset without neurons. A name that a spreadsheet would
// take for a formula gets an apostrophe before it.
func WriteRates(w io.Writer, rates []MeanRate) error {
	rows := [][]string{{"subset", "neurons", "silent", "spikes", "rate_hz"}}
	for _, r := range rates {
		hz := ""
		if r.Neurons > 0 {
			hz = strconv.FormatFloat(r.Hz, 'g', 12, 64)
		}
		rows = append(rows, []string{
			textio.InertCell(r.Subset),
			strconv.FormatInt(r.Neurons, 10),
			strconv.FormatInt(r.Silent, 10),
			strconv.FormatInt(r.Spikes, 10),
			hz,
		})
	}
	return csv.NewWriter(w).WriteAll(rows)
}
