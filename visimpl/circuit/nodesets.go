package circuit

import (
	"math"
	"slices"

	"github.com/simformats/simformats/internal/circuitfile"
	"github.com/simformats/simformats/internal/diag"
	"github.com/simformats/simformats/internal/json5"
	"github.com/simformats/simformats/internal/jsonio"
	"github.com/simformats/simformats/visimpl"
)

// A setSource is an object of node sets: a file of them, or a config's "node_sets".
type setSource struct {
	config  *circuitfile.Config
	sets    *json5.Value
	isAsked bool // a selection names it, so it replaces the run's sets without a warning
}

// addNodeSets adds the sets of a file, over any others.
func (l *loader) addNodeSets(c *contents, f *circuitfile.File) error {
	config, err := l.parseConfig(f)
	if err != nil {
		return err
	}
	c.nodeSets = append(c.nodeSets, setSource{config: config, sets: &config.Root})
	return nil
}

// addNodeSetsFile reads node sets by themselves, with the circuit that lies beside them.
func (l *loader) addNodeSetsFile(c *contents, f *circuitfile.File) error {
	if err := l.addNodeSets(c, f); err != nil {
		return err
	}
	circuit, err := l.circuitBeside(f.Name)
	if err != nil {
		return err
	}
	return l.addCircuit(c, circuit)
}

// A nodeSelector works out one node set, which is a member of a config.
type nodeSelector struct {
	*assembly
	config     *circuitfile.Config
	definition *json5.Value
}

// mergeNodeSets returns the last definition of each name, in the order of the first.
func (a *assembly) mergeNodeSets() []nodeSelector {
	var merged []nodeSelector
	places := map[string]int{}

	for _, source := range a.nodeSets {
		for i := range source.sets.Kids {
			s := nodeSelector{assembly: a, config: source.config, definition: &source.sets.Kids[i]}
			place, isRepeated := places[s.definition.Key]
			if !isRepeated {
				places[s.definition.Key] = len(merged)
				merged = append(merged, s)
				continue
			}

			// libsonata knows no inline sets, and BMTK reads only one file.
			earlier := merged[place]
			isSilent := source.isAsked && earlier.config != s.config
			if !isSilent && earlier.definition.Compact() != s.definition.Compact() {
				a.problems.Warnf(s.config.Position(s.definition), "duplicate-name",
					"the node set %q replaces a different one at %s, which other tools may use",
					s.definition.Key, earlier.config.Position(earlier.definition).String())
			}
			merged[place] = s
		}
	}
	return merged
}

// resolveNodeSets returns the node sets, with the GIDs that the members were given.
func (a *assembly) resolveNodeSets() ([]visimpl.Subset, error) {
	sets := newSetResolver(a.loader, "node set")
	for _, s := range a.mergeNodeSets() {
		name := circuitfile.Word{Text: s.definition.Key, Pos: s.config.Position(s.definition)}
		gids, others, err := s.read()
		if err != nil && diag.From(err) == nil {
			return nil, err
		}

		sets.define(name, gids, others)
		if err != nil {
			sets.fail(sets.byName[name.Text], err)
		}
	}

	// A population's name is a set too, which only others can refer to.
	for _, t := range a.tables {
		if sets.byName[t.list.population] != nil {
			continue
		}
		population := &namedSet{state: resolved}
		if m := a.member(t.list.population); m != nil {
			population.gids = m.Nodes
		}
		sets.byName[t.list.population] = population
	}
	return sets.resolveAll(&a.faults), nil
}

// read returns the GIDs that an object's rules select, or the other sets that a list names.
func (s nodeSelector) read() (gids visimpl.GIDSet, others []circuitfile.Word, err error) {
	entries := s.definition.Kids
	switch {
	case s.definition.Kind == jsonio.Object:
		gids, err = s.selectNodes(entries)
		return gids, nil, err
	case s.definition.Kind != jsonio.Array:
		return nil, nil, s.config.WrongType(s.definition, "a node set", "an object or a list")
	case s.isBMTK && len(entries) > 0 && entries[0].Kind == jsonio.Number:
		gids, err = s.selectByPlace(entries)
		return gids, nil, err
	}

	for i := range entries {
		entry := &entries[i]
		if entry.Kind != jsonio.String {
			return nil, nil, s.config.WrongType(entry,
				"each entry of a compound node set", jsonio.String)
		}
		others = append(others, circuitfile.Word{Text: entry.Text, Pos: s.config.Position(entry)})
	}
	return nil, others, nil
}

// selectByPlace reads BMTK's list of numbers, which count through the populations in order.
func (s nodeSelector) selectByPlace(entries []json5.Value) (visimpl.GIDSet, error) {
	ids := map[string][]uint32{}
	for i := range entries {
		place, _ := json5.Float(entries[i].Text)
		if entries[i].Kind != jsonio.Number || place < 0 || place != math.Trunc(place) {
			return nil, s.config.WrongType(&entries[i],
				"each entry of a list of ids", "a whole number")
		}

		for _, t := range s.tables {
			if place < float64(t.list.count) {
				ids[t.list.population] = append(ids[t.list.population], uint32(place))
				break
			}
			place -= float64(t.list.count)
		}
	}

	var gids visimpl.GIDSet
	for _, m := range s.members {
		gids = gids.Union(m.gidsOf(setOf(ids[m.Name])))
	}
	return gids, nil
}

// selectNodes returns the GIDs of the nodes for which all the rules hold.
func (s nodeSelector) selectNodes(members []json5.Value) (visimpl.GIDSet, error) {
	var rules []*rule
	isTaken := map[string]bool{}
	for i := range slices.Backward(members) {
		// Of a repeated key, JSON readers keep the last.
		if isTaken[members[i].Key] {
			continue
		}
		isTaken[members[i].Key] = true

		r, err := s.parseRule(&members[i])
		if err != nil {
			return nil, err
		}
		rules = append(rules, r)
	}

	// The rules are tried on populations that are not read too, to learn whether they fit any.
	var gids visimpl.GIDSet
	for _, t := range s.tables {
		ids, err := s.selectIn(t, rules)
		if err != nil {
			return nil, err
		}
		if m := s.member(t.list.population); m != nil {
			gids = gids.Union(m.gidsOf(ids))
		}
	}

	for _, r := range rules {
		s.checkRule(r)
	}
	return gids, s.ctx.Err()
}

// selectIn returns the ids of a population's nodes for which all the rules hold.
func (s nodeSelector) selectIn(t *nodeTable, rules []*rule) (visimpl.GIDSet, error) {
	if err := t.load(); err != nil {
		return nil, err
	}
	selected := slices.Repeat([]bool{true}, len(t.nodes))

	var unfit *rule // one whose attribute the population lacks
	for _, r := range rules {
		holds, err := r.test(t)
		if err != nil {
			return nil, err
		}
		if holds == nil {
			unfit = r
			continue
		}
		for i := range selected {
			selected[i] = selected[i] && holds(i)
		}
	}

	if unfit != nil {
		if slices.Contains(selected, true) && s.member(t.list.population) != nil {
			unfit.passedOver = append(unfit.passedOver, t.list.population)
		}
		return nil, nil
	}

	var ids []uint32
	for i, n := range t.nodes {
		if selected[i] {
			ids = append(ids, n.id)
		}
	}
	return setOf(ids), nil
}
