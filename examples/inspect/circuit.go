package main

import (
	"context"
	"fmt"
	"path/filepath"

	"github.com/simformats/simformats/examples/internal/cli"
	"github.com/simformats/simformats/filekind"
	"github.com/simformats/simformats/visimpl"
	"github.com/simformats/simformats/visimpl/circuit"
)

// A partJSON says which file of a simulation the figures beside it are from.
type partJSON struct {
	File string        `json:"file"`
	Kind filekind.Kind `json:"kind"`
}

type networkPartJSON struct {
	partJSON
	networkJSON
}

type activityPartJSON struct {
	partJSON
	activityJSON
}

type simulationJSON struct {
	Target   string            `json:"target,omitempty"`
	Span     []float64         `json:"span,omitempty"`
	Network  *networkPartJSON  `json:"network"`
	Activity *activityPartJSON `json:"activity"`
	Subsets  []neuronsJSON     `json:"subsets"`
}

func (r *report) circuit(ctx context.Context, in *cli.Input, opts *visimpl.Options) error {
	// The parts that could be read are shown beside the error.
	run, err := circuit.Read(ctx, in.Reader, opts)
	if run == nil {
		return err
	}
	r.Diagnostics = append(r.Diagnostics, run.Diagnostics...)

	switch {
	case in.Kind == filekind.Subsets:
		r.members = r.describeSetsFile(run)
	case run.Network == nil && err == nil:
		return fmt.Errorf("%s has no network", in.Name)
	case in.Kind == filekind.Network && run.Network != nil:
		r.members = struct {
			networkJSON
			Subsets []neuronsJSON `json:"subsets"`
		}{
			networkJSON: r.describeNetwork("network", run.Network, run.Populations),
			Subsets:     r.describeSets(run),
		}
	default:
		r.members = r.describeSimulation(run)
	}
	return err
}

// beside returns the name of a file as the inspected one would give it.
func (r *report) beside(name string) string {
	relative, err := filepath.Rel(filepath.Dir(r.File), name)
	if err != nil {
		return name
	}
	return filepath.ToSlash(relative)
}

func (r *report) describeSimulation(run *circuit.Simulation) simulationJSON {
	r.printf("simulation")
	s := simulationJSON{Target: run.Target}
	if run.Span != (visimpl.Span{}) {
		s.Span = []float64{run.Span.Start, run.Span.End}
		r.printf("runs from t = %v to %v", run.Span.Start, run.Span.End)
	}
	if run.Target != "" {
		r.printf("simulates the set %s", run.Target)
	}

	if run.Network != nil {
		file := r.beside(run.Network.File)
		s.Network = &networkPartJSON{
			partJSON:    partJSON{File: file, Kind: filekind.Network},
			networkJSON: r.describeNetwork("network in "+file, run.Network, run.Populations),
		}
	}

	if run.Activity != nil {
		file := r.beside(run.Activity.File)
		s.Activity = &activityPartJSON{
			partJSON:     partJSON{File: file, Kind: filekind.Activity},
			activityJSON: r.describeActivity("activity in "+file, summariesOf(run)),
		}
	}

	s.Subsets = r.describeSets(run)
	return s
}

func summariesOf(run *circuit.Simulation) []*visimpl.Summary {
	if run.Populations == nil {
		return []*visimpl.Summary{run.Activity.Summary()}
	}

	var summaries []*visimpl.Summary
	for _, p := range run.Populations {
		if p.InActivity {
			summary := run.Activity.Subset(p.GIDs).Summary()
			summary.Population = p.Name
			summaries = append(summaries, summary)
		}
	}
	return summaries
}

func (r *report) describeSetsFile(run *circuit.Simulation) subsetsJSON {
	file := subsetsJSON{Timeframes: []timeframeJSON{}}
	if run.Network != nil {
		file.Against = r.beside(run.Network.File)
		r.printf("node sets of %s", file.Against)
	} else {
		r.printf("targets")
	}

	file.Subsets = r.describeSets(run)
	return file
}

// describeSets gives a node set by population, with each one's own node ids.
func (r *report) describeSets(run *circuit.Simulation) []neuronsJSON {
	sets := each(run.Sets, func(set visimpl.Subset) neuronsJSON {
		if run.Populations == nil {
			return describeGIDs(set.Name, set.GIDs)
		}

		described := neuronsJSON{Name: set.Name, Count: set.GIDs.Len(), Populations: []neuronsJSON{}}
		for _, p := range run.Populations {
			ids := set.GIDs.Intersection(p.GIDs)
			for i := range ids {
				ids[i].First -= p.Offset
				ids[i].Last -= p.Offset
			}
			if len(ids) > 0 {
				described.Populations = append(described.Populations, describeGIDs(p.Name, ids))
			}
		}
		return described
	})

	if len(sets) > 0 {
		r.printf("%s", cli.Count(len(sets), "subset"))
	}
	list(r, sets, func(set neuronsJSON) string {
		return set.Name + ": " + cli.Count(set.Count, "neuron")
	})
	return sets
}
