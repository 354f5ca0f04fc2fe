package circuit

import (
	"cmp"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"github.com/simformats/simformats/internal/diag"
	"github.com/simformats/simformats/visimpl"
)

// A View is what a [Selection] keeps of a simulation. Its GIDs are the simulation's.
type View struct {
	// Run is the whole, with the sets that the selection has added, and all the warnings.
	Run       *Simulation
	Selection Selection

	Activity *visimpl.Activity // nil if the run has none
	Network  *visimpl.Network  // likewise

	// Neurons are the selected ones that were simulated, silent or not. Without a circuit,
	// they are those that fire or are in a subset, and HasCircuit is false.
	Neurons    visimpl.GIDSet
	HasCircuit bool

	// Inputs are those of the Neurons that are in a virtual population without spikes.
	// A simulator does not record them, so they only seem to be silent.
	Inputs visimpl.GIDSet

	// Groups are the subsets of [Selection.By], or else those of [Selection.SetsFile].
	Groups []visimpl.Subset
}

// view narrows the simulation.
func (s *selector) view(groups []visimpl.Subset) (*View, error) {
	run := s.run
	v := &View{
		Run:        run,
		Selection:  s.Selection,
		Activity:   run.Activity,
		Network:    run.Network,
		HasCircuit: s.hasNetwork,
		Groups:     groups,
	}
	v.Neurons = s.simulatedNeurons()

	if s.Subset != "" {
		chosen, err := s.findSubset(groups)
		if err != nil {
			return nil, err
		}
		v.Neurons = v.Neurons.Intersection(chosen)
		if v.Activity != nil {
			v.Activity = v.Activity.Subset(chosen)
		}
		if v.Network != nil {
			v.Network = v.Network.Subset(chosen)
		}
	}
	s.excuseFaults()
	v.Inputs = s.inputs().Intersection(v.Neurons)

	if v.Activity != nil && (s.From != nil || s.Until != nil) {
		v.Activity = v.Activity.During(s.Span())
	}
	if v.Activity != run.Activity && v.Activity.Len() == 0 {
		s.problems.Warnf(diag.Start(run.Activity.File), "empty", "the selection leaves no spikes")
	}
	return v, nil
}

// simulatedNeurons returns all that fire, and all others that could have.
func (s *selector) simulatedNeurons() visimpl.GIDSet {
	var known []visimpl.Range
	if s.hasNetwork {
		known = s.run.Network.GIDSet()
		for _, p := range s.run.Populations {
			known = append(known, p.GIDs...)
		}
	} else {
		for _, subset := range s.run.Subsets.Subsets {
			known = append(known, subset.GIDs...)
		}
	}
	neurons := visimpl.NewGIDSet(known...)

	if target, isKnown := s.run.targetGIDs(); isKnown {
		neurons = neurons.Intersection(target)
	}
	return neurons.Union(s.run.Activity.Summary().GIDs)
}

// targetGIDs returns the neurons of Target, if a set or a population has that name.
func (s *Simulation) targetGIDs() (gids visimpl.GIDSet, isKnown bool) {
	// A BlueConfig may name the population before the set.
	_, afterColon, _ := strings.Cut(s.Target, ":")
	for _, subset := range slices.Concat(s.Sets, s.Subsets.Subsets) {
		if subset.Name != "" && (subset.Name == s.Target || subset.Name == afterColon) {
			return subset.GIDs, true
		}
	}
	return nil, false
}

// inputs returns the nodes of the virtual populations that have no spikes.
func (s *selector) inputs() visimpl.GIDSet {
	var gids visimpl.GIDSet
	for _, list := range s.nodes {
		m := s.member(list.population)
		if !s.hasActivity || m.spikes.Len() > 0 {
			continue
		}

		// A model_type that cannot be read does not say that the nodes are virtual.
		if isVirtual, _ := s.isVirtual(list); isVirtual {
			gids = gids.Union(m.Nodes)
		}
	}
	return gids
}

// NodeSpikes returns the selected spikes with the node ids of their population, as a
// table without a network needs them. It refuses the spikes of several populations.
func (v *View) NodeSpikes() (*visimpl.Activity, error) {
	if v.Activity == nil {
		return nil, diag.Errorf(diag.Start(v.Run.File), "wrong-kind", "the file has no spikes")
	}

	spikes := *v.Activity
	firing := spikes.Summary().GIDs
	var names []string
	var offset uint32
	for _, p := range v.Run.Populations {
		if len(p.GIDs.Intersection(firing)) > 0 {
			names = append(names, p.Name)
			spikes.Population = p.Name
			offset = p.Offset
		}
	}
	if err := onlyOne(cmp.Or(spikes.File, v.Run.File), names); err != nil {
		return nil, err
	}

	if offset != 0 {
		spikes.GIDs = slices.Clone(spikes.GIDs)
		shift(spikes.GIDs, -offset)
	}
	return &spikes, nil
}

// Export returns the files that ViSimpl opens, for [simformats.WriteFiles]: in a folder,
// activity.csv with the selected spikes, and network.csv and subsets.json of the whole run.
// A part that the run lacks has no file.
func (v *View) Export(folder string) map[string]func(io.Writer) error {
	files := map[string]func(io.Writer) error{
		filepath.Join(folder, "subsets.json"): v.Run.Subsets.Write,
	}
	if v.Activity != nil {
		files[filepath.Join(folder, "activity.csv")] = v.Activity.Write
	}
	if v.Run.Network != nil {
		files[filepath.Join(folder, "network.csv")] = v.Run.Network.Write
	}
	return files
}
