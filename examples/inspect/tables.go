package main

import (
	"context"
	"fmt"
	"io"
	"slices"

	"github.com/simformats/simformats"
	"github.com/simformats/simformats/examples/internal/cli"
	"github.com/simformats/simformats/visimpl"
	"github.com/simformats/simformats/visimpl/circuit"
)

type spikesJSON struct {
	Spikes  int64   `json:"spikes"`
	Neurons int64   `json:"neurons"`
	Start   float32 `json:"start"`
	End     float32 `json:"end"`
}

type populationSpikesJSON struct {
	Name string `json:"name"`
	spikesJSON
}

type activityJSON struct {
	spikesJSON
	Populations []populationSpikesJSON `json:"populations"`
}

// activity reads one population after the other, so that no spike is kept.
func (r *report) activity(ctx context.Context, in *cli.Input, opts *visimpl.Options) error {
	names := []string{opts.Population}
	if in.IsCircuit && opts.Population == "" {
		all, err := circuit.Populations(ctx, in.Reader, opts)
		if err != nil {
			return err
		}
		if all != nil {
			names = all
		}
	}

	var summaries []*visimpl.Summary
	for _, name := range names {
		opts.Population = name
		summary, err := circuit.ReadSummary(ctx, in.Reader, opts)
		if err != nil {
			return err
		}
		r.addNew(summary.Diagnostics)
		summaries = append(summaries, summary)
	}

	r.members = r.describeActivity("ViSimpl activity", summaries)
	return nil
}

func (r *report) addNew(problems simformats.Diagnostics) {
	for _, d := range problems {
		if !slices.Contains(r.Diagnostics, d) {
			r.Diagnostics = append(r.Diagnostics, d)
		}
	}
}

// describeActivity takes a summary for each population. Their ids are of different neurons.
func (r *report) describeActivity(title string, summaries []*visimpl.Summary) activityJSON {
	a := activityJSON{Populations: []populationSpikesJSON{}}
	var all *visimpl.Summary
	for _, s := range summaries {
		figures := spikesJSON{Spikes: s.Spikes, Neurons: s.GIDs.Len(), Start: s.Start, End: s.End}
		if s.Population != "" {
			a.Populations = append(a.Populations, populationSpikesJSON{
				Name:       s.Population,
				spikesJSON: figures,
			})
		}

		all = all.Merge(s)
		a.spikesJSON = spikesJSON{
			Spikes:  all.Spikes,
			Neurons: a.Neurons + figures.Neurons,
			Start:   all.Start,
			End:     all.End,
		}
	}

	r.printf("%s: %s of %s", title, cli.Count(a.Spikes, "spike"), cli.Count(a.Neurons, "neuron"))
	if len(summaries) == 1 && a.Spikes > 0 {
		r.printf("GIDs %d to %d, t = %v to %v",
			all.GIDs[0].First, all.GIDs[len(all.GIDs)-1].Last, a.Start, a.End)
	}
	list(r, a.Populations, func(p populationSpikesJSON) string {
		return fmt.Sprintf("population %s: %s of %s, t = %v to %v",
			p.Name, cli.Count(p.Spikes, "spike"), cli.Count(p.Neurons, "neuron"), p.Start, p.End)
	})
	return a
}

type particlesJSON struct {
	Particles int        `json:"particles"`
	Min       [3]float32 `json:"min"`
	Max       [3]float32 `json:"max"`
}

type populationNodesJSON struct {
	Name  string `json:"name"`
	Nodes int64  `json:"nodes"`
	particlesJSON
}

type networkJSON struct {
	particlesJSON
	Populations []populationNodesJSON `json:"populations"`
}

func (r *report) network(ctx context.Context, in io.Reader, opts *visimpl.Options) error {
	network, err := visimpl.ReadNetwork(ctx, in, opts)
	if err != nil {
		return err
	}
	r.Diagnostics = append(r.Diagnostics, network.Diagnostics...)
	r.members = r.describeNetwork("ViSimpl network", network, nil)
	return nil
}

func particlesOf(n *visimpl.Network) particlesJSON {
	low, high := n.Bounds()
	return particlesJSON{Particles: n.Len(), Min: low, Max: high}
}

func (r *report) describeNetwork(
	title string, network *visimpl.Network, populations []circuit.Population,
) networkJSON {
	n := networkJSON{particlesJSON: particlesOf(network), Populations: []populationNodesJSON{}}
	for _, p := range populations {
		if p.InNetwork {
			figures := particlesOf(network.Subset(p.Nodes))
			n.Populations = append(n.Populations, populationNodesJSON{
				Name:          p.Name,
				Nodes:         p.Nodes.Len(),
				particlesJSON: figures,
			})
		}
	}

	r.printf("%s: %s", title, cli.Count(n.Particles, "particle"))
	if n.Particles > 0 {
		r.printf("GIDs %d to %d, between %v and %v",
			network.GIDs[0], network.GIDs[n.Particles-1], n.Min, n.Max)
	}
	list(r, n.Populations, func(p populationNodesJSON) string {
		return fmt.Sprintf("population %s: %s, %d with a position",
			p.Name, cli.Count(p.Nodes, "node"), p.Particles)
	})
	return n
}
