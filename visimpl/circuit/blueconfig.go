package circuit

import (
	"cmp"
	"path"
	"slices"
	"strings"

	"github.com/simformats/simformats/internal/circuitfile"
	"github.com/simformats/simformats/internal/diag"
	"github.com/simformats/simformats/internal/textio"
)

// A blueConfig finds the files that a Run section names, as Brion does.
type blueConfig struct {
	*loader
	run *circuitfile.Run

	// population is that of the cells, as CircuitTarget or the node file names it.
	population string
}

func (l *loader) addBlueConfig(c *contents, f *circuitfile.File) error {
	doc, err := l.text(f)
	if err != nil {
		return err
	}
	run, err := circuitfile.ParseBlueConfig(doc, l.problems)
	if err != nil {
		return err
	}

	b := &blueConfig{loader: l, run: run}
	c.target = run.Values["CircuitTarget"].Text
	if population, _, found := strings.Cut(c.target, ":"); found {
		b.population = population
	}

	duration, isNumber := textio.ParseFinite(run.Values["Duration"].Text)
	if isNumber && duration > 0 {
		c.span.End = duration
	}

	if err := b.addCircuit(c); err != nil {
		return err
	}
	if err := c.loseSpikes(b.addSpikes(c)); err != nil {
		return err
	}
	return b.addTargetFiles(c)
}

// paths returns where to look for the file that a key names, or for files in the
// folder that it names.
func (b *blueConfig) paths(key string, files ...string) []string {
	value := b.run.Values[key].Text
	if value == "" {
		return nil
	}

	// A colon after the last slash starts a population. That of a drive comes before it.
	if colon := strings.LastIndex(value, ":"); colon > strings.LastIndexAny(value, `/\`) {
		value = value[:colon]
	}

	var paths []string
	for _, file := range files {
		paths = append(paths, path.Join(value, file))
		if current := b.run.Values["CurrentDir"].Text; current != "" && !path.IsAbs(value) {
			paths = append(paths, path.Join(current, value, file))
		}
	}
	return paths
}

// reference returns the first of the keys that the section has.
func (b *blueConfig) reference(keys ...string) circuitfile.Word {
	for _, key := range keys {
		if value, found := b.run.Values[key]; found {
			return value
		}
	}
	return circuitfile.Word{Pos: b.run.Pos}
}

func (b *blueConfig) addCircuit(c *contents) error {
	paths := slices.Concat(b.paths("CircuitPath", "", "circuit.mvd3", "circuit.mvd2"), b.paths("CellLibraryFile", ""))
	if library := b.run.Values["CellLibraryFile"].Text; library != "" {
		paths = append(paths, b.paths("CircuitPath", library)...)
	}
	if paths == nil {
		return diag.Errorf(b.run.Pos, "missing-member", "the Run section must have a CircuitPath")
	}

	f, err := b.follow(b.reference("CircuitPath", "CellLibraryFile"), "the circuit", paths...)
	if err != nil {
		return err
	}
	if f.Format == circuitfile.MVD2 || f.Format == circuitfile.MVD3 {
		return b.addMVD(c, f)
	}
	return b.addNodesAsCells(c, f)
}

// addNodesAsCells reads one SONATA population, with GIDs that count from 1.
func (b *blueConfig) addNodesAsCells(c *contents, f *circuitfile.File) error {
	lists, err := b.openNodes(f)
	if err != nil {
		return err
	}
	file := &contents{file: f.Name, nodes: lists}
	if err := file.pick(b.population); err != nil {
		return err
	}
	if len(file.nodes) != 1 {
		return diag.Errorf(b.reference("CircuitTarget").Pos, "population",
			"the circuit has the populations %q; name one before a colon in CircuitTarget",
			file.populationNames())
	}

	// Brion numbers the rows, whatever ids the file has.
	list := file.nodes[0]
	list.ids = nil
	b.population = list.population
	c.cellNodes = list
	c.hasNetwork, c.networkFile = true, f.Name
	c.cells, _, err = b.readNodes(list)
	if err != nil {
		return err
	}
	shift(c.cells.GIDs, 1)
	return nil
}

func (b *blueConfig) addSpikes(c *contents) error {
	paths := slices.Concat(b.paths("SpikesPath", ""), b.paths("OutputRoot", "out.dat", "out.h5"))
	if paths == nil {
		return nil // a CircuitConfig has the same syntax, and no output
	}
	f, err := b.follow(b.reference("SpikesPath", "OutputRoot"), "the spike file", paths...)
	if err != nil {
		return err
	}

	if f.Format == circuitfile.Other {
		// Such a simulation writes "time gid" in ms, so neither needs a guess.
		opts := b.tableOptions(f)
		if opts.Columns == nil {
			opts.Columns = []string{"time", "gid"}
		}
		if err := b.addSpikeTable(c, f, opts); err != nil {
			return err
		}
		c.spikes[0].unit = cmp.Or(c.spikes[0].unit, "ms")
		return onlyOne(f.Name, c.populationNames())
	}
	if f.Format != circuitfile.Spikes {
		return wrongKind(f, "a spike file")
	}
	if err := b.addSpikeFile(c, f); err != nil {
		return err
	}
	return b.numberFromOne(c)
}

// numberFromOne turns the node ids of the cells' population into the circuit's GIDs.
func (b *blueConfig) numberFromOne(c *contents) error {
	names := c.populationNames()

	// Neurodamus calls the cells "All" unless CircuitTarget names their population.
	isUnnamed := slices.Equal(names, []string{"All"}) && !strings.Contains(c.target, ":")
	if b.population != "" && names != nil && !isUnnamed {
		if !slices.Contains(names, b.population) {
			return diag.Errorf(b.reference("CircuitTarget").Pos, "population",
				"the cells are of the population %q, but %s has the spikes of %q",
				b.population, c.activityFile, names)
		}
		if err := c.pick(b.population); err != nil {
			return err
		}
	}
	if err := onlyOne(c.activityFile, c.populationNames()); err != nil {
		return err
	}

	for _, list := range c.spikes {
		if list.population != "" {
			list.population = ""
			list.firstGID = 1
		}
	}
	return nil
}

func (b *blueConfig) addTargetFiles(c *contents) error {
	var files []*circuitfile.File
	from := b.run.Pos.File

	// CircuitPath may name the circuit's file, and not its folder.
	start := slices.Concat(b.paths("nrnPath", "start.target"),
		b.paths("CircuitPath", "start.target", "../start.target"))
	if name := b.find(from, start...); name != "" {
		f, err := b.open(name)
		if err := c.faults.loseSetsFile(err); err != nil {
			return err
		}
		if err == nil {
			files = append(files, f)
		}
	}

	if paths := b.paths("TargetFile", ""); paths != nil {
		f, err := b.follow(b.reference("TargetFile"), "the targets file", paths...)
		switch {
		case err != nil:
		case path.Ext(f.Name) == ".json" && c.cellNodes != nil: // Neurodamus takes node sets here
			err = b.addNodeSets(c, f)
		default:
			files = append(files, f)
		}
		if err := c.faults.loseSetsFile(err); err != nil {
			return err
		}
	}

	sets := newSetResolver(b.loader, "target")
	for _, f := range files {
		err := b.defineTargets(sets, f)
		if problems := diag.From(err); len(problems) == 1 && problems[0].Code == "empty" {
			continue // an empty user.target is usual
		}
		if err := c.faults.loseSetsFile(err); err != nil {
			return err
		}
	}
	c.sets = sets.resolveAll(&c.faults)
	return nil
}

// addTargets reads a targets file by itself.
func (l *loader) addTargets(c *contents, f *circuitfile.File) error {
	sets := newSetResolver(l, "target")
	if err := l.defineTargets(sets, f); err != nil {
		return err
	}
	c.sets = sets.resolveAll(&c.faults)
	return nil
}

// defineTargets adds the targets of a file. The first of a name counts.
func (l *loader) defineTargets(sets *setResolver, f *circuitfile.File) error {
	doc, err := l.text(f)
	if err != nil {
		return err
	}
	targets, err := circuitfile.ParseTargets(doc)
	if err != nil {
		return err
	}

	for _, t := range targets {
		sets.define(t.Name, setOf(t.GIDs), t.Others)
	}
	return nil
}
