package circuit

import (
	"math"
	"slices"

	"github.com/simformats/simformats/internal/circuitfile"
	"github.com/simformats/simformats/internal/diag"
	"github.com/simformats/simformats/internal/table"
	"github.com/simformats/simformats/visimpl"
)

// A member is a population with its share of a simulation.
type member struct {
	Population
	nodes   *nodeList
	network *visimpl.Network
	spikes  *visimpl.Activity
}

// simulation reads all that a file holds and names.
func (l *loader) simulation(f *circuitfile.File) (*Simulation, error) {
	if l.Range != nil {
		return nil, diag.Errorf(diag.Start(f.Name), "bad-value",
			"a whole simulation cannot be read by byte ranges")
	}
	c, err := l.contents(f)
	if err != nil {
		return nil, err
	}

	// A node set may speak of populations that are not picked, so all are kept for it.
	allNodes := slices.Clone(c.nodes)
	if err := c.pick(l.Population); err != nil {
		return nil, err
	}

	members, err := l.readMembers(c)
	if err != nil {
		return nil, err
	}
	s := &Simulation{File: f.Name, Network: c.cells, Sets: c.sets, Target: c.target}
	for _, m := range members {
		s.Populations = append(s.Populations, m.Population)
	}

	if c.hasNetwork && c.cells == nil {
		s.Network = joinNetworks(c.networkFile, members)
	}
	if c.hasActivity {
		s.Activity, err = l.joinActivities(c, members)
		if err != nil {
			return nil, err
		}
	}
	if c.nodeSets != nil {
		s.Sets, err = l.resolveNodeSets(c.nodeSets, allNodes, members)
		if err != nil {
			return nil, err
		}
	}

	s.Subsets = l.subsetsOf(s)
	l.checkSpikingNeurons(s)
	s.Files = l.files
	s.Diagnostics = l.problems.Sorted()
	return s, nil
}

// readMembers reads each population, and moves its ids past those of the one before.
func (l *loader) readMembers(c *contents) ([]*member, error) {
	var members []*member
	var next int64
	for _, name := range c.populationNames() {
		m, err := l.readMember(c, name)
		if err != nil {
			return nil, err
		}
		members = append(members, m)
		if len(m.GIDs) == 0 {
			continue
		}

		// The next population starts after this one's highest id, whether a node or a spike has it.
		offset := next
		next += int64(m.GIDs[len(m.GIDs)-1].Last) + 1
		if next-1 > math.MaxUint32 {
			return nil, diag.Errorf(diag.Start(c.file), "bad-value",
				"the ids of the populations together do not fit in 32 bits; pick one")
		}
		m.move(uint32(offset))
	}
	return members, nil
}

func (l *loader) readMember(c *contents, name string) (*member, error) {
	m := &member{
		Population: Population{Name: name},
		network:    new(visimpl.Network),
		spikes:     new(visimpl.Activity),
	}
	var err error

	areItsNodes := func(list *nodeList) bool { return list.population == name }
	if i := slices.IndexFunc(c.nodes, areItsNodes); i >= 0 {
		m.InNetwork = true
		m.nodes = c.nodes[i]
		m.network, m.Nodes, err = l.readNodes(m.nodes)
		if err != nil {
			return nil, err
		}
	}

	areItsSpikes := func(list *spikeList) bool { return list.population == name }
	if i := slices.IndexFunc(c.spikes, areItsSpikes); i >= 0 {
		m.InActivity = true
		m.spikes, err = l.readSpikes(c.spikes[i])
		if err != nil {
			return nil, err
		}
	}

	m.GIDs = m.Nodes.Union(m.spikes.Summary().GIDs)
	return m, nil
}

func (m *member) move(offset uint32) {
	m.Offset = offset
	m.Nodes = shifted(m.Nodes, offset)
	m.GIDs = shifted(m.GIDs, offset)
	shift(m.network.GIDs, offset)
	shift(m.spikes.GIDs, offset)
}

func shift(gids []uint32, offset uint32) {
	if offset == 0 {
		return
	}
	for i := range gids {
		gids[i] += offset
	}
}

func shifted(set visimpl.GIDSet, offset uint32) visimpl.GIDSet {
	moved := slices.Clone(set)
	for i := range moved {
		moved[i].First += offset
		moved[i].Last += offset
	}
	return moved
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
func (l *loader) joinActivities(c *contents, members []*member) (*visimpl.Activity, error) {
	if len(c.spikes) == 1 && c.spikes[0].population == "" {
		return l.readSpikes(c.spikes[0])
	}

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
		return &visimpl.Activity{File: c.activityFile}, nil
	case 1:
		return parts[0], nil
	}
	return visimpl.Merge(parts...)
}

func (l *loader) subsetsOf(s *Simulation) *visimpl.Subsets {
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
				"%d neurons fire that are not in the circuit: %s", strays.Len(), strays.String())
		}
	}
	for _, p := range s.Populations {
		if strays := p.GIDs.Difference(p.Nodes); len(strays) > 0 {
			l.problems.Warnf(at, "unknown-gid",
				"%d neurons of the population %q fire that are not in the circuit",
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
