package circuit

import (
	"cmp"
	"slices"
	"strings"

	"github.com/simformats/simformats/internal/circuitfile"
	"github.com/simformats/simformats/internal/diag"
	"github.com/simformats/simformats/internal/json5"
	"github.com/simformats/simformats/internal/jsonio"
	"github.com/simformats/simformats/visimpl"
)

// addSetsFile reads a selection's SetsFile. If that is a config, it returns its contents.
func (s *selector) addSetsFile() (config *contents, err error) {
	f, err := s.open(s.SetsFile)
	if err != nil {
		return nil, err
	}

	switch f.Format {
	case circuitfile.Other:
		return nil, s.addSubsets(f)
	case circuitfile.NodeSets:
		sets, err := s.parseConfig(f)
		if err == nil {
			s.ask(setSource{config: sets, sets: &sets.Root})
		}
		return nil, err
	case circuitfile.CircuitConfig, circuitfile.SimulationConfig:
		return s.addConfigsSets(f)
	}

	other, err := s.loader.contents(f)
	if err != nil {
		return nil, err
	}
	s.faults.addSets(&other.faults)
	countsFromOne := f.Format == circuitfile.Targets || f.Format == circuitfile.BlueConfig
	s.numbered = &numberedSets{file: f.Name, sets: other.sets, areTargets: countsFromOne}
	return nil, nil
}

// ask puts node sets over those of the run.
func (s *selector) ask(source setSource) {
	source.isAsked = true
	s.nodeSets = append(s.nodeSets, source)
	for _, set := range source.sets.Kids {
		s.asked = append(s.asked, set.Key)
	}
}

func (s *selector) addConfigsSets(f *circuitfile.File) (*contents, error) {
	config, err := s.configWithoutSpikes(f)
	if err != nil {
		return nil, err
	}
	if config.faults.setsFiles != nil {
		return nil, config.faults.setsFiles
	}

	for _, source := range config.nodeSets {
		s.ask(source)
	}
	config.nodeSets = nil
	return config, nil
}

// addSubsets reads ViSimpl's subsets, or node sets with an unusual name and unusual rules.
func (s *selector) addSubsets(f *circuitfile.File) error {
	doc, err := s.text(f)
	if err != nil {
		return err
	}

	opts := &visimpl.Options{Name: f.Name, ExclusiveEnd: s.ExclusiveEnd, Limits: s.Limits}
	subsets, notSubsets := visimpl.ReadSubsets(strings.NewReader(doc.Text), opts)
	if notSubsets == nil {
		s.problems.Add(subsets.Diagnostics...)
		s.numbered = &numberedSets{file: f.Name, sets: subsets.Subsets}
		return nil
	}

	sets, err := circuitfile.ParseConfig(doc, s.Limits)
	isOther := func(set json5.Value) bool { return set.Kind != jsonio.Object && !isListOfText(set) }
	if err != nil || len(sets.Root.Kids) == 0 || slices.ContainsFunc(sets.Root.Kids, isOther) ||
		sets.Root.Member("subsets") != nil {
		return notSubsets
	}
	s.ask(setSource{config: sets, sets: &sets.Root})
	return nil
}

func isListOfText(v json5.Value) bool {
	return v.Kind == jsonio.Array && len(v.Kids) > 0 && v.Kids[0].Kind == jsonio.String
}

// numberedSets are sets that have GIDs and no populations, as ViSimpl's subsets and
// targets do. They must be fitted to the GIDs that a simulation gives its populations.
type numberedSets struct {
	file       string
	sets       []visimpl.Subset
	areTargets bool

	// populations are those that the file has a subset for, as it numbers them.
	populations map[string]Population
}

// leadingSets returns the sets that may be populations. A file that [View.Export] wrote
// starts with a subset for each population, whose offset is just past the one before.
func (n *numberedSets) leadingSets() []Population {
	var leading []Population
	var next int64
	for _, set := range n.sets {
		if len(set.GIDs) == 0 {
			continue
		}
		if int64(set.GIDs[0].First) < next || n.areTargets {
			break
		}
		leading = append(leading, Population{Name: set.Name, Offset: uint32(next), GIDs: set.GIDs})
		next = int64(set.GIDs[len(set.GIDs)-1].Last) + 1
	}
	return leading
}

// findPopulations learns the numbering of an exported file.
func (n *numberedSets) findPopulations(a *assembly) {
	n.populations = map[string]Population{}
	leading := n.leadingSets()
	sure := 0 // the sets up to a known population are populations too

	for i, p := range leading {
		m := a.member(p.Name)
		ids := shifted(p.GIDs, -p.Offset)
		if m == nil || a.cellNodes != nil || !m.mayHave(ids) {
			continue
		}
		n.populations[p.Name] = p
		sure = i + 1

		// Without a circuit, only the file knows of the silent neurons.
		if !m.InNetwork {
			m.GIDs = ids
		}
	}

	if !a.hasNetwork && a.Population == "" {
		n.adoptNumbering(a, leading[:sure])
	}
}

// adoptNumbering gives a spike file the populations of the export, in their order. A spike
// file lacks a population that never fired, whose neurons still count in the sets.
func (n *numberedSets) adoptNumbering(a *assembly, exported []Population) {
	for _, m := range a.members {
		if _, isKnown := n.populations[m.Name]; !isKnown && len(m.GIDs) > 0 {
			return
		}
	}

	for _, p := range exported {
		if a.member(p.Name) == nil {
			a.addMember(p.Name).GIDs = shifted(p.GIDs, -p.Offset)
			n.populations[p.Name] = p
		}
	}
	slices.SortStableFunc(a.members, func(x, y *member) int {
		return cmp.Compare(n.populations[x.Name].Offset, n.populations[y.Name].Offset)
	})
}

// mayHave reports whether ids can be all that an export knew of the population: each
// neuron that fires, and none that the circuit lacks. Otherwise a subset only shares its name.
func (m *member) mayHave(ids visimpl.GIDSet) bool {
	if m.InNetwork && len(ids.Difference(m.GIDs)) > 0 {
		return false
	}
	return len(m.spikes.Summary().GIDs.Difference(ids)) == 0
}

// translate returns the sets with the GIDs of a simulation that has been numbered.
func (n *numberedSets) translate(a *assembly) ([]visimpl.Subset, error) {
	var filled []*member
	areAllKnown, areOffsetsEqual := true, true
	for _, m := range a.members {
		if len(m.GIDs) == 0 {
			continue
		}
		p, isKnown := n.populations[m.Name]
		filled = append(filled, m)
		areAllKnown = areAllKnown && isKnown
		areOffsetsEqual = areOffsetsEqual && (!isKnown || p.Offset == m.Offset)
	}

	// Without a circuit, all that the sets have would count as neurons of the picked population.
	hasOtherPopulations := a.Population != "" && areAllKnown && !a.hasNetwork

	switch {
	case len(filled) == 0:
		return n.sets, nil
	case len(filled) > 1 && (n.areTargets || !areAllKnown && a.nodes == nil):
		return nil, diag.Errorf(diag.Start(n.file), "population",
			"the sets do not say whose ids they have, and the run has the populations %q; pick one",
			a.populationNames())
	case n.areTargets:
		a.problems.Warnf(diag.Start(n.file), "population",
			"targets count from 1, so a1 is taken to be node 0 of %q", filled[0].Name)
		fromOne := visimpl.GIDSet{{First: 1, Last: 1<<32 - 1}}
		return n.moved(func(gids visimpl.GIDSet) visimpl.GIDSet {
			return shifted(gids.Intersection(fromOne), 1<<32-1)
		}), nil
	case areOffsetsEqual && !hasOtherPopulations:
		return n.sets, nil
	}

	return n.moved(func(gids visimpl.GIDSet) (own visimpl.GIDSet) {
		for _, m := range filled {
			p := n.populations[m.Name]
			own = own.Union(m.gidsOf(shifted(gids.Intersection(p.GIDs), -p.Offset)))
		}
		return own
	}), nil
}

func (n *numberedSets) moved(move func(visimpl.GIDSet) visimpl.GIDSet) []visimpl.Subset {
	sets := slices.Clone(n.sets)
	for i := range sets {
		sets[i].GIDs = move(sets[i].GIDs)
	}
	return sets
}
