package circuit

import (
	"cmp"
	"slices"

	"github.com/simformats/simformats/internal/circuitfile"
	"github.com/simformats/simformats/internal/diag"
	"github.com/simformats/simformats/internal/json5"
	"github.com/simformats/simformats/internal/jsonio"
	"github.com/simformats/simformats/internal/textio"
	"github.com/simformats/simformats/visimpl"
)

// A runConfig is the configs that describe one run. Any of them may be the same file.
type runConfig struct {
	top        *circuitfile.Config // the one that was opened
	simulation *circuitfile.Config
	circuit    *circuitfile.Config // nil until it is found
}

// byRank returns each of the configs once, and first the one whose members win.
func (r *runConfig) byRank() []*circuitfile.Config {
	var configs []*circuitfile.Config
	for _, config := range []*circuitfile.Config{r.simulation, r.top, r.circuit} {
		if config != nil && !slices.Contains(configs, config) {
			configs = append(configs, config)
		}
	}
	return configs
}

// holder returns the config whose member of this name counts. BMTK merges a run's configs,
// and libsonata reads only the simulation's, so another that differs gets a warning.
func (l *loader) holder(run *runConfig, name string) *circuitfile.Config {
	var first *circuitfile.Config
	for _, config := range run.byRank() {
		member := config.Root.Member(name)
		switch {
		case member == nil:
		case first == nil:
			first = config
		case member.Compact() != first.Root.Member(name).Compact():
			l.problems.Warnf(config.Position(member), "ambiguous",
				"%q is also in %s, and that one is used", name, first.File)
		}
	}
	return cmp.Or(first, run.simulation)
}

func (l *loader) parseConfig(f *circuitfile.File) (*circuitfile.Config, error) {
	doc, err := l.text(f)
	if err != nil {
		return nil, err
	}
	return circuitfile.ParseConfig(doc, l.Limits)
}

// followConfig parses the file that a member of a config names, or returns nil.
func (l *loader) followConfig(
	from *circuitfile.Config, member, what string,
) (*circuitfile.Config, error) {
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

// openRun parses a circuit config, a simulation config, or a config that only names
// those two, as the Allen Institute's config.json does.
func (l *loader) openRun(f *circuitfile.File) (*runConfig, error) {
	top, err := l.parseConfig(f)
	if err != nil {
		return nil, err
	}
	simulation, err := l.followConfig(top, "simulation", "the simulation config")
	return &runConfig{top: top, simulation: cmp.Or(simulation, top)}, err
}

func (l *loader) addConfig(c *contents, f *circuitfile.File) error {
	run, err := l.openRun(f)
	if err != nil {
		return err
	}

	err = l.addRunsCircuit(c, run)
	if f.Format == circuitfile.CircuitConfig {
		return err
	}
	if err := keep(&c.faults.circuit, err); err != nil {
		return err
	}

	l.addRunsMembers(c, run)
	return c.loseSpikes(l.addOutput(c, run))
}

// configWithoutSpikes opens the circuit and the sets of a config, for the spikes of another file.
func (l *loader) configWithoutSpikes(f *circuitfile.File) (*contents, error) {
	run, err := l.openRun(f)
	if err != nil {
		return nil, err
	}

	c := &contents{file: f.Name}
	if err := l.addRunsCircuit(c, run); err != nil {
		return nil, err
	}
	l.addRunsMembers(c, run)
	return c, nil
}

// addRunsCircuit adds the nodes and the node sets of a run.
func (l *loader) addRunsCircuit(c *contents, run *runConfig) error {
	if err := l.findCircuit(run); err != nil {
		return err
	}
	if err := l.addCircuit(c, run.circuit); err != nil {
		return err
	}
	c.isBMTK = slices.ContainsFunc(run.byRank(), isForBMTK)

	// As in libsonata, a simulation's sets are merged over its circuit's. BMTK's own
	// member "node_sets" wins over any file.
	for _, config := range slices.Backward(run.byRank()) {
		sets, err := l.followConfig(config, "node_sets_file", "the node sets file")
		if sets != nil {
			c.nodeSets = append(c.nodeSets, setSource{config: sets, sets: &sets.Root})
		}
		if err := c.faults.loseSetsFile(err); err != nil {
			return err
		}
	}
	for _, config := range slices.Backward(run.byRank()) {
		sets, err := config.Get(&config.Root, "node_sets", jsonio.Object)
		if sets != nil {
			c.nodeSets = append(c.nodeSets, setSource{config: config, sets: sets})
		}
		if err := c.faults.loseSetsFile(err); err != nil {
			return err
		}
	}
	return nil
}

func isForBMTK(config *circuitfile.Config) bool {
	has := func(section, name string) bool {
		members := config.Root.Member(section)
		return members != nil && members.Member(name) != nil
	}
	return config.Root.Member("node_sets") != nil ||
		has("run", "nsteps_block") || has("run", "dL") || has("output", "spikes_file_csv")
}

// findCircuit parses the circuit config that the simulation names, or else the outer config.
func (l *loader) findCircuit(run *runConfig) error {
	var err error
	run.circuit, err = l.namedCircuit(run.simulation)
	if err == nil && run.circuit == nil {
		run.circuit, err = l.namedCircuit(run.top)
	}
	if err == nil && run.circuit == nil {
		run.circuit, err = l.circuitBeside(run.simulation.File)
	}
	if err != nil {
		return err
	}

	// A config may have a circuit of its own, or name another than its simulation does.
	for _, config := range run.byRank() {
		reference, _ := config.Path(&config.Root, "network")
		isOther := !l.isSameFile(l.find(config.File, reference.Text), run.circuit.File)
		if own := config.Root.Member("networks"); own != nil {
			reference = circuitfile.Word{Text: config.File, Pos: config.Position(own)}
			isOther = true
		}
		if config != run.circuit && reference.Text != "" && isOther {
			l.problems.Warnf(reference.Pos, "ambiguous",
				"this circuit is not used, since the simulation has that of %s", run.circuit.File)
		}
	}
	return nil
}

// namedCircuit returns the circuit config that a config names, or the config itself if it
// has the nodes, or else nil.
func (l *loader) namedCircuit(config *circuitfile.Config) (*circuitfile.Config, error) {
	circuit, err := l.followConfig(config, "network", "the circuit config")
	if circuit == nil && config.Root.Member("networks") != nil {
		return config, nil
	}
	return circuit, err
}

var usualCircuitNames = []string{"circuit_config.json", "config.circuit.json"}

// circuitBeside parses the circuit config that has one of the usual names.
func (l *loader) circuitBeside(file string) (*circuitfile.Config, error) {
	unnamed := circuitfile.Word{Pos: diag.Start(file)}
	f, err := l.follow(unnamed, "the circuit config", usualCircuitNames...)
	if err != nil {
		return nil, err
	}
	return l.parseConfig(f)
}

// addRunsMembers notes what was simulated, and warns of the members that are not followed.
func (l *loader) addRunsMembers(c *contents, run *runConfig) {
	c.span = l.spanOf(l.holder(run, "run"))
	if target := l.holder(run, "node_set").Root.Member("node_set"); target != nil {
		if target.Kind == jsonio.String {
			c.target = target.Text
		}
	}

	for _, config := range run.byRank() {
		l.checkReports(config)
		mapping := config.Root.Member("gid_mapping_file")
		if mapping != nil && mapping.Kind != jsonio.Null {
			l.problems.Warnf(config.Position(mapping), "ignored",
				`"gid_mapping_file" is not followed; the ids of the spikes are taken as node ids`)
		}
	}
}

// spanOf returns the time that a config simulates, in ms, or an empty span.
func (l *loader) spanOf(config *circuitfile.Config) visimpl.Span {
	section := cmp.Or(config.Root.Member("run"), new(json5.Value))
	time := func(name string) (ms float64, isStated bool) {
		member := section.Member(name)
		if member == nil {
			return 0, false
		}
		ms, isStated = json5.Float(member.Text)
		if !isStated || !textio.IsFinite(ms) {
			return 0, false
		}
		return ms, true
	}

	start, _ := time("tstart")
	stop, hasStop := time("tstop")

	// BMTK's PointNet prefers "duration", which no other simulator knows.
	duration, hasDuration := time("duration")
	simulator := cmp.Or(config.Root.Member("target_simulator"), new(json5.Value)).Text
	if hasDuration && (!hasStop || simulator == "NEST" || simulator == "PointNet") {
		if hasStop && duration != stop {
			l.problems.Warnf(config.Position(section.Member("duration")), "ambiguous",
				`the run is taken to end at "duration", as in PointNet, and not at "tstop"`)
		}
		stop = duration
	}

	if stop <= start {
		return visimpl.Span{}
	}
	return visimpl.Span{Start: start, End: stop}
}
