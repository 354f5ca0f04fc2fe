package cli

import (
	"context"
	"flag"
	"math"

	"github.com/simformats/simformats/filekind"
	"github.com/simformats/simformats/visimpl"
	"github.com/simformats/simformats/visimpl/circuit"
)

// A Selection is the flags that pick some of the spikes.
type Selection struct {
	SubsetsFile string
	Subset      string
	Span        visimpl.Span
}

// SelectionFlags defines those flags.
func SelectionFlags() *Selection {
	s := new(Selection)
	flag.StringVar(&s.SubsetsFile, "subsets", "", "read subsets, targets or node sets from this `file`")
	flag.StringVar(&s.Subset, "subset", "", "keep only the neurons of the subset with this `name`")
	flag.Float64Var(&s.Span.Start, "from", math.Inf(-1), "keep only the spikes from this `time` on")
	flag.Float64Var(&s.Span.End, "until", math.Inf(1), "keep only the spikes before this `time`")
	return s
}

// HasSpan reports whether -from or -until was given.
func (s *Selection) HasSpan() bool {
	return !math.IsInf(s.Span.Start, -1) || !math.IsInf(s.Span.End, 1)
}

// IsSet reports whether anything is left out.
func (s *Selection) IsSet() bool { return s.HasSpan() || s.Subset != "" }

// Check returns the error for flags that select nothing.
func (s *Selection) Check() error {
	if s.Span.Start < s.Span.End {
		return nil
	}
	return UsageError("-from must be before -until")
}

// Subsets reads the file of -subsets, or returns own without that flag. Node sets
// are resolved for one population, if one is given.
func (s *Selection) Subsets(
	ctx context.Context, flags *visimpl.Options, population string, own *visimpl.Subsets,
) (*visimpl.Subsets, error) {
	if s.SubsetsFile == "" {
		return own, nil
	}
	in, err := Open(s.SubsetsFile, filekind.Subsets)
	if err != nil {
		return nil, err
	}
	defer in.Close()

	opts := &visimpl.Options{Name: in.Name, ExclusiveEnd: flags.ExclusiveEnd}
	if !in.IsCircuit {
		subsets, err := visimpl.ReadSubsets(in.Reader, opts)
		if err != nil {
			return nil, err
		}
		Report(subsets.Diagnostics)
		return subsets, nil
	}

	if Extension(in.Name) == "json" {
		opts.Population = population
	}
	run, err := circuit.Read(ctx, in.Reader, opts)
	if err != nil {
		return nil, err
	}
	if len(run.Populations) > 1 && own == nil {
		return nil, UsageError("the node sets are of several populations, and the spikes name none; pick one with -population")
	}
	Report(run.Diagnostics)
	return &visimpl.Subsets{Subsets: run.Sets, File: in.Name}, nil
}

// Neurons returns the GIDs that -subset picks among the subsets, or all GIDs without that flag.
func (s *Selection) Neurons(subsets *visimpl.Subsets) (visimpl.GIDSet, error) {
	switch {
	case s.Subset == "":
		return visimpl.GIDSet{{First: 0, Last: math.MaxUint32}}, nil
	case subsets == nil:
		return nil, UsageError("-subset needs -subsets, to name the file that has it")
	}
	return subsets.Find(s.Subset)
}

// Apply returns the selected spikes, and warns if none is left.
func (s *Selection) Apply(all *visimpl.Activity, subsets *visimpl.Subsets) (*visimpl.Activity, error) {
	if !s.IsSet() {
		return all, nil
	}
	neurons, err := s.Neurons(subsets)
	if err != nil {
		return nil, err
	}

	selected := all.Subset(neurons).During(s.Span)
	if selected.Len() == 0 {
		Report(Warning(all.File, "empty", "the selection leaves no spikes"))
	}
	return selected, nil
}
