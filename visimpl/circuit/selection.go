package circuit

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"math"
	"slices"

	"github.com/simformats/simformats"
	"github.com/simformats/simformats/internal/circuitfile"
	"github.com/simformats/simformats/internal/diag"
	"github.com/simformats/simformats/visimpl"
)

// A Selection picks some of a run's neurons and of its time. The zero value picks all.
// Its methods read the spikes, the circuit and the sets together, so that a GID means
// the same neuron in each.
type Selection struct {
	// SetsFile names further sets: node sets, targets, ViSimpl's subsets, or a config.
	//
	// Node sets need a circuit. For a spike file alone, that is the circuit of the simulation
	// config that names the file as its output, or else the circuit config beside the sets.
	SetsFile string

	// By is an attribute of SONATA nodes, such as "pop_name". Each of its values becomes
	// a subset. The circuit is found as for SetsFile.
	By string

	// Subset is the name of the one subset or population to keep.
	Subset string

	// From and Until, if set, keep the spikes from one time on, and before another.
	From, Until *float64

	// TimeUnit is "ms", "s" or "µs", for spikes whose file states none.
	TimeUnit string
}

// Span returns the time between From and Until. An end that is not set is infinite.
func (s Selection) Span() visimpl.Span {
	span := visimpl.Span{Start: math.Inf(-1), End: math.Inf(1)}
	if s.From != nil {
		span.Start = *s.From
	}
	if s.Until != nil {
		span.End = *s.Until
	}
	return span
}

// ReadFile reads the named file as the function [ReadFile] does, or a table of spikes,
// and selects from it. A faulty set that the selection does not need is only a warning.
func (s Selection) ReadFile(
	ctx context.Context, name string, opts *visimpl.Options,
) (*View, error) {
	l := newLoader(ctx, opts)
	defer l.close()

	f, err := l.open(name)
	if err != nil {
		return nil, err
	}
	return s.ofFile(l, f)
}

// Read reads a file from r, as [Selection.ReadFile] does.
func (s Selection) Read(ctx context.Context, r io.Reader, opts *visimpl.Options) (*View, error) {
	l := newLoader(ctx, opts)
	defer l.close()

	f, err := l.identify(r)
	if err != nil {
		return nil, err
	}
	return s.ofFile(l, f)
}

// Of selects from tables that have been read already. Either may be nil.
func (s Selection) Of(
	ctx context.Context, spikes *visimpl.Activity, network *visimpl.Network, opts *visimpl.Options,
) (*View, error) {
	l := newLoader(ctx, opts)
	defer l.close()

	c := new(contents)
	if network != nil {
		c.file = network.File
		c.hasNetwork, c.networkFile = true, network.File
		c.cells = network
		c.isTable = true
	}
	if spikes != nil {
		// Numbering changes the GIDs in place.
		own := *spikes
		own.GIDs = slices.Clone(spikes.GIDs)

		c.file = spikes.File
		c.hasActivity, c.activityFile = true, spikes.File
		c.spikes = []*spikeList{listOfTable(&own)}
		c.isTable = true
	}
	return s.ofContents(l, c)
}

func (s Selection) ofFile(l *loader, f *circuitfile.File) (*View, error) {
	if f.Format != circuitfile.Other {
		c, err := l.contents(f)
		if err != nil {
			return nil, err
		}
		return s.ofContents(l, c)
	}

	c := &contents{file: f.Name, isTable: true}
	if err := l.addSpikeTable(c, f, l.tableOptions(f)); err != nil {
		return nil, err
	}
	return s.ofContents(l, c)
}

// A selector makes one view.
type selector struct {
	Selection
	*assembly

	numbered *numberedSets // of SetsFile, unless it has node sets
	asked    []string      // the names of SetsFile's node sets
}

func (s Selection) ofContents(l *loader, c *contents) (*View, error) {
	if lost := slices.Concat(c.faults.circuit, c.faults.spikes); lost != nil {
		return nil, l.limited(lost)
	}
	hasOwnNetwork := c.hasNetwork

	// Until the members are read, the assembly has only what says where they are.
	sel := &selector{Selection: s, assembly: &assembly{loader: l, contents: c}}
	if err := sel.addSources(); err != nil {
		return nil, err
	}
	if err := sel.settleUnit(); err != nil {
		return nil, err
	}
	groups, err := sel.assemble()
	if err != nil {
		return nil, err
	}

	view, err := sel.view(groups)
	if err != nil {
		return nil, err
	}
	if !hasOwnNetwork {
		view.Network = nil
		view.Run.Network = nil
	}
	view.Run.Diagnostics = l.problems.Sorted()
	return view, nil
}

// addSources adds the sets of SetsFile, and a circuit if the selection needs one.
func (s *selector) addSources() error {
	var namer *contents // a config that SetsFile names
	if s.SetsFile != "" {
		var err error
		namer, err = s.addSetsFile()
		if err != nil {
			return err
		}
	}

	needsNodes := s.By != "" || s.asked != nil || namer != nil || s.setsAreOfItsRun()
	if !needsNodes || s.nodes != nil || s.cellNodes != nil {
		return nil
	}
	if s.hasNetwork && !s.isTable {
		return diag.Errorf(diag.Start(s.file), "wrong-kind",
			"node sets and attributes need SONATA nodes, and this circuit has none")
	}
	return s.attachCircuit(namer)
}

// settleUnit gives each list of spikes the unit that is stated, or that of its format.
func (s *selector) settleUnit() error {
	if _, isKnown := milliseconds[s.TimeUnit]; !isKnown {
		return fmt.Errorf("circuit: the unit of time must be ms, s or µs, not %q", s.TimeUnit)
	}

	for _, list := range s.spikes {
		if list.unit != "" && s.TimeUnit != "" && list.unit != s.TimeUnit {
			return diag.Errorf(diag.Start(list.file), "unit",
				"the times are in %s, and not in %s", list.unit, s.TimeUnit)
		}
		list.unit = cmp.Or(list.unit, s.TimeUnit)
		if list.unit == "" && s.isInMilliseconds && !list.hasOddUnit {
			list.unit = "ms"
		}
	}
	return nil
}

// assemble reads the simulation, and returns the subsets that SetsFile or By asks for.
func (s *selector) assemble() (groups []visimpl.Subset, err error) {
	// A network table has had its rows picked when it was read.
	if s.isTable && s.cells != nil && s.nodes == nil {
		s.Population = ""
	}
	s.assembly, err = s.readMembers(s.contents)
	if err != nil {
		return nil, err
	}
	if s.faults.spikes != nil {
		return nil, s.faults.spikes
	}

	if s.numbered != nil {
		s.numbered.findPopulations(s.assembly)
	}
	if err := s.join(); err != nil {
		return nil, err
	}

	if s.numbered != nil {
		groups, err = s.numbered.translate(s.assembly)
		if err != nil {
			return nil, err
		}
		s.replaceSets(groups)
	} else if s.asked != nil {
		groups = setsNamed(s.run.Sets, s.asked)
	}

	if s.By != "" {
		groups, err = s.subsetsBy(s.By)
		if err != nil {
			return nil, err
		}
		s.addAttributeSets(groups)
	}
	s.finish()
	return groups, nil
}

// setsNamed returns the sets that have one of the names.
func setsNamed(sets []visimpl.Subset, names []string) []visimpl.Subset {
	isNamed := map[string]bool{}
	for _, name := range names {
		isNamed[name] = true
	}
	isOther := func(s visimpl.Subset) bool { return !isNamed[s.Name] }
	return slices.DeleteFunc(slices.Clone(sets), isOther)
}

// replaceSets adds sets to the run's, in place of those with their names.
func (s *selector) replaceSets(sets []visimpl.Subset) {
	isNew := map[string]bool{}
	for _, set := range sets {
		isNew[set.Name] = true
	}
	kept := slices.DeleteFunc(s.run.Sets, func(set visimpl.Subset) bool { return isNew[set.Name] })
	s.run.Sets = append(kept, sets...)
}

// addAttributeSets adds the subsets of By to the run's. One whose name is taken by other
// neurons gets the attribute's name after its own.
func (s *selector) addAttributeSets(sets []visimpl.Subset) {
	taken := map[string]visimpl.GIDSet{}
	for _, set := range s.run.Sets {
		taken[set.Name] = set.GIDs
	}

	for _, set := range sets {
		gids, isTaken := taken[set.Name]
		if isTaken && slices.Equal(gids, set.GIDs) {
			continue
		}
		if isTaken {
			if set.Name == s.Subset {
				s.problems.Warnf(diag.Start(s.networkFile), "duplicate-name",
					"%q names a set and a value of %q; the value's neurons are taken", set.Name, s.By)
			}
			set.Name += " (" + s.By + ")"
		}
		s.run.Sets = append(s.run.Sets, set)
	}
}

// findSubset returns the GIDs of Subset. The subsets that were asked for come first.
func (s *selector) findSubset(groups []visimpl.Subset) (visimpl.GIDSet, error) {
	asked := &visimpl.Subsets{Subsets: groups}
	gids, err := asked.Find(s.Subset)
	if err == nil {
		return gids, nil
	}
	if fault := s.faults.ofSet[s.Subset]; fault != nil {
		return nil, fault
	}

	// A file that is lost may have had this set, or a newer form of it.
	if s.faults.setsFiles != nil && s.member(s.Subset) == nil {
		return nil, s.limited(s.faults.setsFiles)
	}

	// A node set that has a population's name is what its author meant by that name.
	own := &visimpl.Subsets{Subsets: s.run.Sets}
	if gids, err := own.Find(s.Subset); err == nil {
		if m := s.member(s.Subset); m != nil && !slices.Equal(m.GIDs, gids) {
			s.problems.Warnf(diag.Start(s.file), "ambiguous",
				"%q names both a population and a set of other neurons; the set is kept, "+
					"and -population picks the population", s.Subset)
		}
		return gids, nil
	}
	all := &visimpl.Subsets{Subsets: s.run.Subsets.Subsets, File: cmp.Or(s.SetsFile, s.file)}
	return all.Find(s.Subset)
}

// excuseFaults warns of the faulty sets, once it is known that the selection needs none.
func (s *selector) excuseFaults() {
	for _, d := range s.faults.all() {
		d.Severity = simformats.Warning
		d.Message += "; the other sets are used"
		s.problems.Add(d)
	}
}
