package circuit

import (
	"slices"

	"github.com/simformats/simformats/internal/circuitfile"
	"github.com/simformats/simformats/internal/diag"
	"github.com/simformats/simformats/internal/json5"
	"github.com/simformats/simformats/internal/jsonio"
)

// addCircuit opens the node files of a circuit config. After an error, c has none of them.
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

	var nodes []*nodeList
	isTaken := map[string]bool{}
	for i := range entries.Kids {
		entry := &entries.Kids[i]
		lists, err := l.openNodesEntry(config, entry)
		if err != nil {
			return err
		}

		for _, list := range lists {
			if isTaken[list.population] {
				return diag.Errorf(config.Position(entry), "population",
					"the population %q is in two node files", list.population)
			}
			isTaken[list.population] = true
			nodes = append(nodes, list)
		}
	}

	c.hasNetwork, c.networkFile = true, config.File
	c.nodes = nodes
	return nil
}

func (l *loader) openNodesEntry(
	config *circuitfile.Config, entry *json5.Value,
) ([]*nodeList, error) {
	reference, err := config.Path(entry, "nodes_file")
	if err != nil {
		return nil, err
	}

	// BMTK lets edges be switched off like this. It reads such nodes, and so does libsonata.
	if enabled := entry.Member("enabled"); enabled != nil && enabled.Text == "false" {
		if reference.Text == "" || l.find(config.File, reference.Text) == "" {
			l.problems.Warnf(config.Position(enabled), "missing-file",
				"these nodes are not enabled and have no file, so they are left out")
			return nil, nil
		}
		l.problems.Warnf(config.Position(enabled), "ignored",
			`"enabled" does not switch nodes off in libsonata or BMTK, so these are in the circuit`)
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
		lists[at].isListed = true
		kept = append(kept, lists[at])
	}
	return kept, nil
}
