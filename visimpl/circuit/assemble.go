package circuit

import (
	"slices"

	"github.com/simformats/simformats/internal/circuitfile"
	"github.com/simformats/simformats/internal/diag"
	"github.com/simformats/simformats/internal/table"
	"github.com/simformats/simformats/visimpl"
)

// An assembly is a simulation while it is put together.
type assembly struct {
	*loader
	*contents
	run *Simulation

	members []*member
	tables  []*nodeTable // of all the circuit's populations, picked or not
}

// simulation reads all that a file holds and names.
func (l *loader) simulation(f *circuitfile.File) (*Simulation, error) {
	c, err := l.contents(f)
	if err != nil {
		return nil, err
	}
	a, err := l.readMembers(c)
	if err != nil {
		return nil, err
	}
	if err := a.join(); err != nil {
		return nil, err
	}

	a.finish()
	if !c.hasNetwork && !c.hasActivity && len(a.run.Sets) == 0 && c.faults.all() != nil {
		return nil, l.limited(c.faults.all())
	}
	return a.run, l.limited(c.faults.all())
}

// readMembers reads the nodes and the spikes of each population, with their own ids.
func (l *loader) readMembers(c *contents) (*assembly, error) {
	if l.Range != nil {
		return nil, diag.Errorf(diag.Start(c.file), "bad-value",
			"a whole simulation cannot be read by byte ranges")
	}
	a := &assembly{loader: l, contents: c, run: &Simulation{File: c.file, Target: c.target}}

	// A node set may speak of populations that are not picked, so all are kept for it.
	for _, list := range c.nodes {
		a.tables = append(a.tables, &nodeTable{loader: l, list: list})
	}
	if c.cellNodes != nil {
		a.tables = []*nodeTable{{loader: l, list: c.cellNodes}}
	}
	if err := c.pick(l.Population); err != nil {
		return nil, err
	}

	for _, list := range c.nodes {
		m := a.addMember(list.population)
		m.InNetwork = true

		var err error
		m.network, m.Nodes, err = l.readNodes(list)
		if err != nil {
			return nil, err
		}
		m.GIDs = m.Nodes
	}
	return a, c.loseSpikes(a.addSpikes())
}

func (a *assembly) addMember(name string) *member {
	m := &member{
		Population: Population{Name: name},
		network:    new(visimpl.Network),
		spikes:     new(visimpl.Activity),
	}
	a.members = append(a.members, m)
	return m
}

// member returns the population of this name, or nil if it is not read. A BlueConfig's
// nodes are no population of the simulation, and count from 1.
func (a *assembly) member(name string) *member {
	if a.cellNodes != nil && a.cellNodes.population == name && a.cellNodes.count > 0 {
		cells := visimpl.GIDSet{{First: 1, Last: uint32(a.cellNodes.count)}}
		return &member{Population: Population{Name: name, Offset: 1, Nodes: cells, GIDs: cells}}
	}

	for _, m := range a.members {
		if m.Name == name {
			return m
		}
	}
	return nil
}

// addSpikes adds those of all the populations, or after an error none.
func (a *assembly) addSpikes() error {
	var parts []*visimpl.Activity
	for _, list := range a.spikes {
		part, err := a.readSpikes(list)
		if err != nil {
			return err
		}
		parts = append(parts, part)

		if list.mayCountFromOne && a.nodes != nil && a.cellNodes == nil {
			a.problems.Warnf(diag.Start(list.file), "population", "the ids are taken as SONATA's, from 0; "+
				"in NEURON's /scatter form they often count from 1, and each spike then belongs to the node before")
		}
	}
	if a.hasNamelessSpikes() {
		a.run.Activity = parts[0]
		return nil
	}

	for i, list := range a.spikes {
		m := a.member(list.population)
		if m == nil {
			m = a.addMember(list.population)
		}
		m.InActivity = true
		m.spikes = parts[i]
		m.GIDs = m.GIDs.Union(m.spikes.Summary().GIDs)
	}
	return nil
}

// join gives the populations their GIDs, and makes one network, activity and list of sets.
func (a *assembly) join() error {
	if err := number(a.file, a.members); err != nil {
		return err
	}
	for _, m := range a.members {
		a.run.Populations = append(a.run.Populations, m.Population)
	}

	a.run.Network = a.cells
	if a.hasNetwork && a.cells == nil {
		a.run.Network = joinNetworks(a.networkFile, a.members)
	}
	if a.hasActivity && a.run.Activity == nil {
		var err error
		a.run.Activity, err = joinActivities(a.activityFile, a.members)
		if err != nil {
			return err
		}
	}
	a.checkSpikingNeurons(a.run)

	nodeSets, err := a.resolveNodeSets()
	a.run.Sets = slices.Concat(a.sets, nodeSets)
	return err
}

// finish adds what follows from the parts.
func (a *assembly) finish() {
	unit := ""
	if a.run.Activity != nil {
		unit = a.run.Activity.TimeUnit
	}
	hasOddUnit := func(list *spikeList) bool { return list.hasOddUnit && list.unit == "" }
	if !slices.ContainsFunc(a.spikes, hasOddUnit) {
		length := milliseconds[unit]
		a.run.Span = visimpl.Span{Start: a.span.Start / length, End: a.span.End / length}
	}

	a.run.Subsets = subsetsOf(a.run)
	a.run.Files = a.files
	a.run.Diagnostics = a.problems.Sorted()
}

func joinNetworks(file string, members []*member) *visimpl.Network {
	all := new(visimpl.Network)
	for _, m := range members {
		if all.Len() == 0 {
			all = m.network
			continue
		}
		all.GIDs = append(all.GIDs, m.network.GIDs...)
		all.X = append(all.X, m.network.X...)
		all.Y = append(all.Y, m.network.Y...)
		all.Z = append(all.Z, m.network.Z...)
	}

	all.File = file
	return all
}

// joinActivities keeps the file's order, unless populations have to be merged.
func joinActivities(file string, members []*member) (*visimpl.Activity, error) {
	var parts []*visimpl.Activity
	for _, m := range members {
		// The GIDs no longer count in one population.
		if len(members) > 1 {
			m.spikes.Population = ""
		}
		if m.spikes.Len() > 0 {
			parts = append(parts, m.spikes)
		}
	}

	switch len(parts) {
	case 0:
		return &visimpl.Activity{File: file}, nil
	case 1:
		return parts[0], nil
	}
	return visimpl.Merge(parts...)
}

func subsetsOf(s *Simulation) *visimpl.Subsets {
	all := &visimpl.Subsets{File: s.File}
	populations := map[string]visimpl.GIDSet{}
	for _, p := range s.Populations {
		populations[p.Name] = p.GIDs
		all.Subsets = append(all.Subsets, visimpl.Subset{Name: p.Name, GIDs: slices.Clone(p.GIDs)})
	}

	for _, set := range s.Sets {
		gids, isTaken := populations[set.Name]
		if isTaken && slices.Equal(gids, set.GIDs) {
			continue
		}
		if isTaken {
			set.Name += " (node set)"
		}
		all.Subsets = append(all.Subsets, set)
	}
	return all
}

// checkSpikingNeurons warns of a spike file that does not belong to the circuit.
func (l *loader) checkSpikingNeurons(s *Simulation) {
	if s.Network == nil || s.Activity == nil {
		return
	}
	at := diag.Start(s.Activity.File)

	if s.Populations == nil {
		if strays := s.Activity.Summary().GIDs.Difference(s.Network.GIDSet()); len(strays) > 0 {
			l.problems.Warnf(at, "unknown-gid",
				"the circuit lacks %d of the neurons that fire: %s", strays.Len(), strays.String())
		}
	}
	for _, p := range s.Populations {
		if strays := p.GIDs.Difference(p.Nodes); len(strays) > 0 {
			l.problems.Warnf(at, "unknown-gid",
				"the circuit lacks %d of the neurons that fire in the population %q",
				strays.Len(), p.Name)
		}
	}
}

// ordered returns a network with its GIDs ascending, and the last position of each.
func ordered(n *visimpl.Network) *visimpl.Network {
	sorted := table.Columns{GIDs: n.GIDs, Values: [3][]float32{n.X, n.Y, n.Z}}.ByGID()
	return &visimpl.Network{
		GIDs: sorted.GIDs,
		X:    sorted.Values[0],
		Y:    sorted.Values[1],
		Z:    sorted.Values[2],
		File: n.File,
	}
}
