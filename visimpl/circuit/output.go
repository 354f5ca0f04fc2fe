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
)

// addOutput opens the spikes that a simulation has written.
func (l *loader) addOutput(c *contents, run *runConfig) error {
	name, err := l.findOutput(run)
	if err != nil {
		return err
	}
	f, err := l.open(name)
	if err != nil {
		return err
	}

	switch f.Format {
	case circuitfile.Spikes:
		err = l.addSpikeFile(c, f)
	case circuitfile.Other:
		c.isInMilliseconds = true
		err = l.addSpikeTable(c, f, l.tableOptions(f))
	default:
		err = wrongKind(f, "a spike file")
	}
	if err != nil {
		return err
	}

	if c.hasNetwork && c.hasNamelessSpikes() {
		return l.assignPopulation(c, c.spikes[0])
	}
	return nil
}

// outputMembers are those of "output" that say where the spikes are.
type outputMembers struct {
	folder, hdf5, csv, nwb circuitfile.Word
}

func readOutputMembers(config *circuitfile.Config) (outputMembers, error) {
	var members outputMembers
	output, err := config.Get(&config.Root, "output", jsonio.Object)
	read := func(name string) (value circuitfile.Word) {
		if err == nil {
			value, err = config.Path(output, name)
		}
		return value
	}

	members.folder = read("output_dir")
	members.hdf5 = read("spikes_file")
	members.csv = read("spikes_file_csv")
	members.nwb = read("spikes_file_nwb")
	return members, err
}

// paths returns where a named file may be, the likelier place first.
func (m outputMembers) paths(file circuitfile.Word) []string {
	folder := path.Clean(cmp.Or(m.folder.Text, "output"))
	inFolder := path.Join(folder, file.Text)

	switch {
	case file.Text == "":
		return nil
	case circuitfile.IsAnchored(file.Text):
		return []string{file.Text}
	case strings.HasPrefix(path.Clean(file.Text), folder+"/") && m.folder.Text != "":
		return []string{file.Text, inFolder} // BMTK's configs repeat the folder
	case m.folder.Text == "":
		return []string{inFolder, file.Text} // libsonata's default folder, and BMTK's
	}
	return []string{inFolder}
}

// findOutput returns the name of a simulation's spike file.
func (l *loader) findOutput(run *runConfig) (string, error) {
	config := l.holder(run, "output")
	members, err := readOutputMembers(config)
	if err != nil {
		return "", err
	}

	reference := cmp.Or(members.hdf5, members.csv)
	paths := members.paths(reference)
	switch {
	case reference.Text != "":
	case members.nwb.Text != "":
		return "", diag.Errorf(members.nwb.Pos, "unsupported",
			`the spikes are only in NWB, which is not read; have the run write "spikes_file" too`)
	default:
		// The first default is libsonata's, and the second that of SONATA's guide.
		reference.Pos = diag.Start(config.File)
		folder := cmp.Or(members.folder.Text, "output")
		paths = []string{path.Join(folder, "out.h5"), path.Join(folder, "spikes.h5")}
	}
	if name := l.findOneOf(reference, paths); name != "" {
		return name, nil
	}

	// BMTK writes the same spikes to both files.
	if name := l.findOneOf(members.csv, members.paths(members.csv)); name != "" {
		l.problems.Warnf(reference.Pos, "missing-file",
			"there is no %s, so the spikes are read from %s", describePaths(paths), name)
		return name, nil
	}
	return "", missingFile(reference, "the spike file", paths)
}

// findOneOf returns the first of the paths that leads to a file, and warns if another does too.
func (l *loader) findOneOf(reference circuitfile.Word, paths []string) string {
	first := l.find(reference.Pos.File, paths...)
	for _, p := range paths {
		other := l.find(reference.Pos.File, p)
		if other != "" && !l.isSameFile(first, other) {
			l.problems.Warnf(reference.Pos, "ambiguous",
				"both %s and %s exist, and SONATA's tools differ on which is meant; "+
					"the first is read",
				first, other)
		}
	}
	return first
}

// checkReports warns of a report with which BMTK would write the spikes somewhere else.
func (l *loader) checkReports(config *circuitfile.Config) {
	reports := config.Root.Member("reports")
	if reports == nil {
		return
	}

	text := func(report *json5.Value, name string) string {
		return cmp.Or(report.Member(name), new(json5.Value)).Text
	}
	for i := range reports.Kids {
		report := &reports.Kids[i]
		if text(report, "module") == "spikes_report" && text(report, "enabled") != "false" {
			l.problems.Warnf(config.Position(report), "ignored",
				`the report %q is not followed; the spikes are those that "output" names`,
				report.Key)
		}
	}
}

func (c *contents) hasNamelessSpikes() bool {
	return len(c.spikes) == 1 && c.spikes[0].population == ""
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
