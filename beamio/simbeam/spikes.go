package main

import (
	"bufio"
	"cmp"
	"context"
	"flag"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/register"

	"github.com/simformats/simformats"
	"github.com/simformats/simformats/beamio"
	"github.com/simformats/simformats/visimpl"
)

var spikeOptions beamio.SpikeOptions

func init() {
	o := &spikeOptions
	flag.StringVar(&o.Population, "population", "",
		"spikes: read only the population with this `name`")
	flag.Float64Var(&o.Resolution, "resolution", 0,
		"spikes: read times as counts of steps of this many `ms`")
	flag.BoolVar(&o.SkipBadRows, "skip-bad-rows", false, "spikes: warn of bad rows, and read on")
	flag.Float64Var(&o.Span.Start, "from", 0,
		"spikes: start the histogram and the rates at this `time`; needs -until")
	flag.Float64Var(&o.Span.End, "until", 0, "spikes: end them at this `time`")
	flag.IntVar(&o.Bins, "bins", visimpl.DefaultBins, "spikes: the size of the histogram")
	flag.Int64Var(&o.RangeBytes, "range-bytes", 16<<20,
		"spikes: how much of a file a worker reads at a time")

	setColumns := func(text string) error {
		o.Columns = strings.Split(text, ",")
		return nil
	}
	flag.Func("columns", "spikes: a table's column `names`, such as time,gid", setColumns)

	register.DoFn2x1[context.Context, visimpl.Summary, error](&writeSummaryFn{})
	register.DoFn2x1[context.Context, visimpl.Histogram, error](&writeHistogramFn{})
	register.DoFn3x1[context.Context, []byte, func(*beamio.RateBlock) bool, error](&writeRatesFn{})
	register.Iter1[beamio.RateBlock]()
}

type summaryJSON struct {
	Spikes      int64                  `json:"spikes"`
	Neurons     int64                  `json:"neurons"`
	Start       float32                `json:"start"`
	End         float32                `json:"end"`
	Diagnostics simformats.Diagnostics `json:"diagnostics,omitempty"`
}

func analyzeSpikes(ctx context.Context, glob string) error {
	p, s := beam.NewPipelineWithRoot()
	stats := beamio.AnalyzeSpikes(s, glob, &spikeOptions)

	beam.ParDo0(s, &writeSummaryFn{Name: inOutput("summary.json")}, stats.Summary)
	beam.ParDo0(s, &writeHistogramFn{Name: inOutput("histogram.csv")}, stats.Histogram)
	rates := beam.SideInput{Input: stats.Rates}
	beam.ParDo0(s, &writeRatesFn{Name: inOutput("rates.csv")}, beam.Impulse(s), rates)
	if err := execute(ctx, p); err != nil {
		return err
	}

	var summary summaryJSON
	if err := readJSON(ctx, inOutput("summary.json"), &summary); err != nil {
		return err
	}
	for _, d := range summary.Diagnostics {
		fmt.Fprintln(os.Stderr, d)
	}
	fmt.Printf("%d spikes of %d neurons, t = %v to %v; see %s\n",
		summary.Spikes, summary.Neurons, summary.Start, summary.End, *output)
	return nil
}

type writeSummaryFn struct{ Name string }

func (fn *writeSummaryFn) ProcessElement(ctx context.Context, s visimpl.Summary) error {
	return writeJSON(ctx, fn.Name, summaryJSON{
		Spikes:      s.Spikes,
		Neurons:     s.GIDs.Len(),
		Start:       s.Start,
		End:         s.End,
		Diagnostics: s.Diagnostics,
	})
}

// writeRows passes rows a function that prints one.
func writeRows(
	ctx context.Context, name, header string, rows func(printf func(format string, args ...any)),
) error {
	return beamio.WriteFile(ctx, name, func(w io.Writer) error {
		// The buffer keeps the first error for Flush.
		out := bufio.NewWriter(w)
		printf := func(format string, args ...any) { _, _ = fmt.Fprintf(out, format+"\n", args...) }

		printf("%s", header)
		rows(printf)
		return out.Flush()
	})
}

type writeHistogramFn struct{ Name string }

func (fn *writeHistogramFn) ProcessElement(ctx context.Context, h visimpl.Histogram) error {
	return writeRows(ctx, fn.Name, "start,end,spikes", func(printf func(string, ...any)) {
		for i, n := range h.Counts {
			printf("%v,%v,%d", h.Bin(i).Start, h.Bin(i).End, n)
		}
	})
}

type writeRatesFn struct{ Name string }

func (fn *writeRatesFn) ProcessElement(
	ctx context.Context, _ []byte, next func(*beamio.RateBlock) bool,
) error {
	blocks := collect(next)
	slices.SortFunc(blocks, func(a, b beamio.RateBlock) int {
		return cmp.Compare(a.GIDs[0], b.GIDs[0])
	})

	return writeRows(ctx, fn.Name, "gid,rate", func(printf func(string, ...any)) {
		for _, block := range blocks {
			for i, gid := range block.GIDs {
				printf("%d,%v", gid, block.Rates[i])
			}
		}
	})
}
