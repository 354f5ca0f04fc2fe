package circuit

import (
	"cmp"
	"path"
	"slices"
	"strings"

	"github.com/simformats/simformats/internal/circuitfile"
	"github.com/simformats/simformats/internal/diag"
	"github.com/simformats/simformats/internal/json5"
	"github.com/simformats/simformats/internal/jsonio"
	"github.com/simformats/simformats/visimpl"
)

func (l *loader) parseConfig(f *circuitfile.File) (*circuitfile.Config, error) {
	doc, err := l.text(f)
	if err != nil {
		return nil, err
	}
	return circuitfile.ParseConfig(doc, l.Limits)
}

// followConfig parses the file that a member of a config names, or returns nil.
func (l *loader) followConfig(from *circuitfile.Config, member, what string) (*circuitfile.Config, error) {
	reference, err := from.Path(&from.Root, member)
	if reference.Text == "" {
		return nil, err
	}

	f, err := l.follow(reference, what)
	if err != nil {
		return nil, err
	}
	return l.parseConfig(f)
}

// addConfig reads a circuit config, a simulation config, or a config that only names
// those two, as the Allen Institute's config.json does.
func (l *loader) addConfig(c *contents, f *circuitfile.File) error {
	top, err := l.parseConfig(f)
	if err != nil {
		return err
	}
	simulation, err := l.followConfig(top, "simulation", "the simulation config")
	if err != nil {
		return err
	}
	simulation = cmp.Or(simulation, top)

	circuit, err := l.circuitOf(top, simulation)
	if err != nil {
		return err
	}
	if err := l.addCircuit(c, circuit); err != nil {
		return err
	}

	// A simulation's node sets replace those of its circuit.
	for _, config := range []*circuitfile.Config{top, simulation, circuit} {
		if c.nodeSets == nil {
			c.nodeSets, err = l.followConfig(config, "node_sets_file", "the node sets file")
		}
		if err != nil {
			return err
		}
	}

	if f.Format == circuitfile.CircuitConfig {
		return nil
	}
	if top.Root.Member("output") != nil {
		simulation = top
	}
	return l.addOutput(c, simulation)
}

func (l *loader) circuitOf(top, simulation *circuitfile.Config) (*circuitfile.Config, error) {
	for _, config := range []*circuitfile.Config{top, simulation} {
		if config.Root.Member("networks") != nil {
			return config, nil
		}
		circuit, err := l.followConfig(config, "network", "the circuit config")
		if circuit != nil || err != nil {
			return circuit, err
		}
	}
	return l.circuitBeside(simulation.File)
}

// circuitBeside parses the circuit config that has one of the usual names.
func (l *loader) circuitBeside(file string) (*circuitfile.Config, error) {
	unnamed := circuitfile.Word{Pos: diag.Start(file)}
	f, err := l.follow(unnamed, "the circuit config", "circuit_config.json", "config.circuit.json")
	if err != nil {
		return nil, err
	}
	return l.parseConfig(f)
}

func (l *loader) addNodeSetsFile(c *contents, f *circuitfile.File) error {
	var err error
	c.nodeSets, err = l.parseConfig(f)
	if err != nil {
		return err
	}

	circuit, err := l.circuitBeside(f.Name)
	if err != nil {
		return err
	}
	return l.addCircuit(c, circuit)
}

func (l *loader) addCircuit(c *contents, config *circuitfile.Config) error {
	networks, err := config.Get(&config.Root, "networks", jsonio.Object)
	if err != nil {
		return err
	}
	entries, err := config.Get(networks, "nodes", jsonio.Array)
	if err != nil {
		return err
	}
	if entries == nil {
		return diag.Errorf(diag.Start(config.File), "missing-member",
			`a circuit config must have "nodes" in "networks"`)
	}

	c.hasNetwork, c.networkFile = true, config.File
	for i := range entries.Kids {
		entry := &entries.Kids[i]
		lists, err := l.openNodesEntry(config, entry)
		if err != nil {
			return err
		}

		for _, list := range lists {
			if slices.Contains(c.populationNames(), list.population) {
				return diag.Errorf(config.Position(entry), "population",
					"the population %q is in two node files", list.population)
			}
			c.nodes = append(c.nodes, list)
		}
	}
	return nil
}

func (l *loader) openNodesEntry(config *circuitfile.Config, entry *json5.Value) ([]*nodeList, error) {
	// BMTK skips an entry that is switched off.
	if enabled := entry.Member("enabled"); enabled != nil && enabled.Text == "false" {
		return nil, nil
	}

	reference, err := config.Path(entry, "nodes_file")
	if err != nil {
		return nil, err
	}
	if reference.Text == "" {
		return nil, diag.Errorf(config.Position(entry), "missing-member",
			`each entry of "nodes" must have a "nodes_file"`)
	}
	f, err := l.follow(reference, "the node file")
	if err != nil {
		return nil, err
	}
	lists, err := l.openNodes(f)
	if err != nil {
		return nil, err
	}

	types, err := l.readNodeTypes(config, entry)
	if err != nil {
		return nil, err
	}
	for _, list := range lists {
		list.types = types
	}
	return listedPopulations(config, entry, lists)
}

func (l *loader) readNodeTypes(
	config *circuitfile.Config, entry *json5.Value,
) (*circuitfile.NodeTypes, error) {
	reference, err := config.Path(entry, "node_types_file")
	if reference.Text == "" {
		return nil, err
	}
	f, err := l.follow(reference, "the node types file")
	if err != nil {
		return nil, err
	}

	doc, err := l.text(f)
	if err != nil {
		return nil, err
	}
	return circuitfile.ParseNodeTypes(doc)
}

// listedPopulations leaves those that an entry lists. Without a list, all are in the circuit.
func listedPopulations(
	config *circuitfile.Config, entry *json5.Value, lists []*nodeList,
) ([]*nodeList, error) {
	listed, err := config.Get(entry, "populations", jsonio.Object)
	if listed == nil || len(listed.Kids) == 0 {
		return lists, err
	}

	var kept []*nodeList
	for i := range listed.Kids {
		population := &listed.Kids[i]
		at := slices.IndexFunc(lists, func(list *nodeList) bool {
			return list.population == population.Key
		})
		if at < 0 {
			return nil, diag.Errorf(config.Position(population), "population",
				"the node file has no population %q", population.Key)
		}

		kind := population.Member("type")
		lists[at].isVirtual = kind != nil && kind.Text == "virtual"
		kept = append(kept, lists[at])
	}
	return kept, nil
}

func (l *loader) addOutput(c *contents, config *circuitfile.Config) error {
	f, err := l.openOutput(config)
	if err != nil {
		return err
	}

	switch f.Format {
	case circuitfile.Spikes:
		err = l.addSpikeFile(c, f)
	case circuitfile.Other:
		err = l.addSpikeTable(c, f, l.tableOptions(f))
	default:
		err = wrongKind(f, "a spike file")
	}
	if err != nil {
		return err
	}

	if len(c.spikes) == 1 && c.spikes[0].population == "" {
		return l.assignPopulation(c, c.spikes[0])
	}
	return nil
}

func (l *loader) openOutput(config *circuitfile.Config) (*circuitfile.File, error) {
	output, err := config.Get(&config.Root, "output", jsonio.Object)
	if err != nil {
		return nil, err
	}
	folder, err := config.Path(output, "output_dir")
	if err != nil {
		return nil, err
	}
	file, err := config.Path(output, "spikes_file")
	if err != nil {
		return nil, err
	}

	// The defaults are those of SONATA's guide, and of libsonata.
	dir := path.Clean(cmp.Or(folder.Text, "output"))
	paths := []string{path.Join(dir, "spikes.h5"), path.Join(dir, "out.h5")}
	switch {
	case file.Text == "":
		file.Pos = diag.Start(config.File)
	case path.IsAbs(file.Text):
		paths = []string{file.Text}
	case folder.Text == "" || strings.HasPrefix(path.Clean(file.Text), dir+"/"):
		paths = []string{file.Text, path.Join(dir, file.Text)} // BMTK's configs repeat the folder
	default:
		paths = []string{path.Join(dir, file.Text)}
	}
	return l.follow(file, "the spike file", paths...)
}

func (l *loader) addSpikeTable(c *contents, f *circuitfile.File, opts *visimpl.Options) error {
	if l.Range != nil {
		return diag.Errorf(diag.Start(c.file), "bad-value",
			"a config cannot be read by byte ranges; read %s", f.Name)
	}

	// The warnings go out with the loader's own.
	opts.Warn = nil
	activity, err := visimpl.ReadActivity(l.ctx, f.Reader, opts)
	if err != nil {
		return err
	}
	l.problems.Add(activity.Diagnostics...)
	activity.Diagnostics = nil

	c.hasActivity, c.activityFile = true, f.Name
	c.spikes = []*spikeList{{file: f.Name, population: activity.Population, table: activity}}
	return nil
}

// assignPopulation finds out whose spikes a file of the old layout has. Virtual nodes
// are inputs, and a simulator does not write their spikes.
func (l *loader) assignPopulation(c *contents, spikes *spikeList) error {
	var simulated []string
	for _, list := range c.nodes {
		isVirtual, err := l.isVirtual(list)
		if err != nil {
			return err
		}
		if !isVirtual || len(c.nodes) == 1 {
			simulated = append(simulated, list.population)
		}
	}

	// One simulated population must be the one. Among several, the caller has to pick.
	at := diag.Start(spikes.file)
	switch {
	case len(simulated) == 1:
		spikes.population = simulated[0]
	case l.Population != "":
		spikes.population = l.Population
	case spikes.rows() == 0:
		c.spikes = nil
		return nil
	default:
		return diag.Errorf(at, "population",
			"the spikes name no population, and the circuit has %q; pick the one that fired",
			c.populationNames())
	}

	if len(c.nodes) > 1 {
		l.problems.Warnf(at, "population",
			"the spikes name no population, and are taken to be those of %q", spikes.population)
	}
	return nil
}

func (l *loader) isVirtual(list *nodeList) (bool, error) {
	if list.isVirtual {
		return true, nil
	}
	table := nodeTable{loader: l, list: list}
	modelTypes, err := table.attribute("model_type")
	if modelTypes == nil {
		return false, err
	}

	isOther := func(i int32) bool { return i < 0 || modelTypes.values[i].text != "virtual" }
	return !slices.ContainsFunc(modelTypes.ofNode, isOther), nil
}
