package circuit

import (
	"path"
	"slices"
	"strings"

	"github.com/simformats/simformats/internal/circuitfile"
	"github.com/simformats/simformats/internal/diag"
	"github.com/simformats/simformats/internal/source"
	"github.com/simformats/simformats/internal/table"
	"github.com/simformats/simformats/visimpl"
)

// contents says where the parts of a simulation are. The large ones have not been read yet.
type contents struct {
	file    string
	isTable bool // the file is one of spikes or positions

	hasNetwork  bool
	networkFile string
	nodes       []*nodeList      // SONATA's, by population
	cells       *visimpl.Network // or else any other network
	cellNodes   *nodeList        // the nodes that a BlueConfig has numbered as its cells

	hasActivity  bool
	activityFile string
	spikes       []*spikeList // by population

	// isInMilliseconds says that the format has this unit where the file states none.
	isInMilliseconds bool

	nodeSets []setSource      // a later one's set replaces an earlier one's
	sets     []visimpl.Subset // of other formats than SONATA
	isBMTK   bool             // a config has members that only BMTK knows

	target string
	span   visimpl.Span // of the run, in ms

	faults faults
}

func (l *loader) contents(f *circuitfile.File) (*contents, error) {
	if f.Root != nil && (l.Columns != nil || l.Resolution != 0) {
		return nil, diag.Errorf(diag.Start(f.Name), "bad-value",
			"columns and a resolution are for tables, and this is %s", f.Format)
	}

	c := &contents{file: f.Name}
	var err error
	switch f.Format {
	case circuitfile.Spikes:
		err = l.addSpikeFile(c, f)
	case circuitfile.Recorders:
		err = l.addRecorders(c, f)
	case circuitfile.Nodes:
		c.hasNetwork, c.networkFile = true, f.Name
		c.nodes, err = l.openNodes(f)
	case circuitfile.Cells:
		err = l.addCells(c, f)
	case circuitfile.MVD2, circuitfile.MVD3:
		err = l.addMVD(c, f)
	case circuitfile.Targets:
		err = l.addTargets(c, f)
	case circuitfile.BlueConfig:
		err = l.addBlueConfig(c, f)
	case circuitfile.NodeSets:
		err = l.addNodeSetsFile(c, f)
	case circuitfile.CircuitConfig, circuitfile.SimulationConfig:
		err = l.addConfig(c, f)
	default:
		err = l.explainOther(f)
	}
	return c, err
}

// explainOther prefers the error that says what else the file is, or why it is broken.
func (l *loader) explainOther(f *circuitfile.File) error {
	doc, err := source.Read(f.Reader, f.Name, l.Limits.DocumentBytes, l.problems)
	if err != nil {
		return err
	}
	if strings.HasPrefix(circuitfile.SkipComments(doc.Text), "{") {
		if _, err := circuitfile.ParseConfig(doc, l.Limits); err != nil {
			return err
		}
	}
	return wrongKind(f, "a file of an HDF5, SONATA or BlueConfig simulation")
}

func (c *contents) populationNames() []string {
	var names []string
	for _, list := range c.nodes {
		names = append(names, list.population)
	}
	for _, list := range c.spikes {
		if list.population != "" && !slices.Contains(names, list.population) {
			names = append(names, list.population)
		}
	}
	return names
}

// pick leaves only the named population, if a name is given.
func (c *contents) pick(name string) error {
	if name == "" {
		return nil
	}
	known := c.populationNames()
	if !slices.Contains(known, name) {
		// The population may well be in the part that could not be read.
		if lost := slices.Concat(c.faults.circuit, c.faults.spikes); lost != nil {
			return lost
		}
		return table.UnknownPopulation(diag.Start(c.file), name, known)
	}

	c.nodes = slices.DeleteFunc(c.nodes, func(list *nodeList) bool { return list.population != name })
	c.spikes = slices.DeleteFunc(c.spikes, func(list *spikeList) bool {
		return list.population != name
	})
	return nil
}

// onlyOne returns the error for ids of several populations that would be mixed.
func onlyOne(file string, populations []string) error {
	if len(populations) <= 1 {
		return nil
	}
	return diag.Errorf(diag.Start(file), "population",
		"the file has the populations %q, and each counts its ids from 0; pick one", populations)
}

func describePaths(paths []string) string {
	var cleaned []string
	for _, p := range paths {
		p = path.Clean(p)
		if !slices.Contains(cleaned, p) {
			cleaned = append(cleaned, p)
		}
	}
	return strings.Join(cleaned, " or ")
}
