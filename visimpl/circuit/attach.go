package circuit

import (
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"slices"

	"github.com/simformats/simformats/internal/circuitfile"
	"github.com/simformats/simformats/internal/diag"
	"github.com/simformats/simformats/visimpl"
)

// attachCircuit gives a spike file or a table the circuit that its ids belong to: that of
// a config which the selection names, or else one that is looked for.
func (s *selector) attachCircuit(circuit *contents) error {
	isItsRun := false
	if circuit == nil {
		var err error
		circuit, isItsRun, err = s.findCircuitOfSpikes()
		if err != nil {
			return err
		}
	}

	// A table of exported GIDs looks like one of node ids, which a config's output must be.
	isNameless := s.hasNamelessSpikes() || s.cells != nil
	if s.isTable && isNameless && !isItsRun && len(circuit.nodes) > 1 && s.Population == "" {
		return diag.Errorf(diag.Start(s.file), "population",
			"the table names no population, and the circuit has %q; "+
				"pick the one whose node ids it has, or for an exported table use the subsets "+
				"that were exported with it",
			circuit.populationNames())
	}

	s.nodes = circuit.nodes
	s.nodeSets = append(circuit.nodeSets, s.nodeSets...)
	s.faults.addSets(&circuit.faults)
	s.isBMTK = circuit.isBMTK
	s.target = circuit.target
	s.span = circuit.span
	s.isInMilliseconds = s.isInMilliseconds || isItsRun
	if !s.hasNetwork {
		s.hasNetwork, s.networkFile = true, circuit.networkFile
	}

	if !s.hasNamelessSpikes() {
		return nil
	}

	// A file that is no run's output may hold the spikes of inputs too.
	if !isItsRun && slices.Contains(circuit.populationNames(), s.Population) {
		s.spikes[0].population = s.Population
		return nil
	}
	return s.assignPopulation(s.contents, s.spikes[0])
}

// A nearbyRun is a simulation config in a folder of the spikes or the sets.
type nearbyRun struct {
	file    string
	circuit string
	spikes  string // empty if its output is missing
	span    visimpl.Span
}

func (s *selector) nearbyFolders() []string {
	home := filepath.Dir(s.file)
	folders := []string{home, filepath.Join(home, "..")}
	if s.SetsFile != "" {
		folders = slices.Insert(folders, 0, filepath.Dir(s.SetsFile))
	}
	return folders
}

// writersAmong returns the runs whose output is the spike file.
func (s *selector) writersAmong(runs []nearbyRun) []nearbyRun {
	var writers []nearbyRun
	for _, run := range runs {
		if run.spikes != "" && s.isSameFile(run.spikes, s.file) {
			writers = append(writers, run)
		}
	}
	return writers
}

// setsAreOfItsRun reports whether subsets were exported from the run that wrote spikes
// without a population. Only its circuit can then turn their node ids into the subsets' GIDs.
func (s *selector) setsAreOfItsRun() bool {
	if s.numbered == nil || len(s.numbered.sets) == 0 || s.hasNetwork || !s.hasNamelessSpikes() {
		return false
	}

	// An exported file starts with a population.
	writers := s.writersAmong(s.runsIn(s.nearbyFolders()))
	return slices.ContainsFunc(writers, func(run nearbyRun) bool {
		return slices.Contains(s.populationsOf(run), s.numbered.sets[0].Name)
	})
}

// populationsOf returns none for a run whose circuit cannot be opened.
func (l *loader) populationsOf(run nearbyRun) []string {
	quiet := l.quiet()
	defer quiet.close()

	f, err := quiet.open(run.file)
	if err != nil {
		return nil
	}
	circuit, err := quiet.configWithoutSpikes(f)
	if err != nil {
		return nil
	}
	return circuit.populationNames()
}

// findCircuitOfSpikes reports whether it found the circuit through a simulation config that
// names the spike file.
func (s *selector) findCircuitOfSpikes() (circuit *contents, isItsRun bool, err error) {
	folders := s.nearbyFolders()
	nearby := s.runsIn(folders)
	own := s.writersAmong(nearby)
	if own != nil {
		circuit, err = s.circuitOfRuns(own)
		return circuit, true, err
	}

	for _, folder := range folders {
		name := s.find(filepath.Join(folder, "any"), usualCircuitNames...)
		if name != "" {
			circuit, err = s.circuitWithoutRun(name, nearby)
			return circuit, false, err
		}
	}
	return nil, false, diag.Errorf(diag.Start(s.file), "missing-file",
		"the circuit is missing: no simulation config nearby names this file, and there is no %s; "+
			"read the simulation config instead", describePaths(usualCircuitNames))
}

// circuitOfRuns opens the circuit of simulations that all write to one file.
func (s *selector) circuitOfRuns(runs []nearbyRun) (*contents, error) {
	first := runs[0]
	for _, other := range runs[1:] {
		if !s.isSameFile(other.circuit, first.circuit) {
			return nil, diag.Errorf(diag.Start(s.file), "ambiguous",
				"both %s and %s write this file, from different circuits; "+
					"read the config that was run",
				first.file, other.file)
		}
	}

	f, err := s.open(first.file)
	if err != nil {
		return nil, err
	}
	circuit, err := s.configWithoutSpikes(f)
	if err != nil {
		return nil, err
	}

	if slices.ContainsFunc(runs, func(other nearbyRun) bool { return other.span != first.span }) {
		circuit.span = visimpl.Span{}
	}
	return circuit, nil
}

// circuitWithoutRun opens a circuit config that only lies near the file.
func (s *selector) circuitWithoutRun(name string, nearby []nearbyRun) (*contents, error) {
	for _, run := range nearby {
		if !s.isSameFile(run.circuit, name) {
			s.problems.Warnf(diag.Start(s.file), "ambiguous",
				"no simulation config names this file, so the circuit is taken to be %s, "+
					"although %s uses another circuit",
				name, run.file)
			break
		}
	}

	f, err := s.open(name)
	if err != nil {
		return nil, err
	}
	return s.configWithoutSpikes(f)
}

// runsIn returns the simulations that some folders have.
func (l *loader) runsIn(folders []string) []nearbyRun {
	const largestConfig = 4 << 20

	var runs []nearbyRun
	for i, folder := range folders {
		if slices.Contains(folders[:i], folder) {
			continue
		}
		for _, entry := range l.entriesOf(folder) {
			name := filepath.ToSlash(filepath.Join(folder, entry.Name()))
			if path.Ext(name) != ".json" || l.find(name, entry.Name()) == "" {
				continue
			}
			if info, err := entry.Info(); err != nil || info.Size() > largestConfig {
				continue
			}
			if run, isRun := l.tryRun(name); isRun {
				runs = append(runs, run)
			}
		}
	}
	return runs
}

// entriesOf returns none for a folder that cannot be listed.
func (l *loader) entriesOf(folder string) (entries []fs.DirEntry) {
	if l.FS == nil {
		entries, _ = os.ReadDir(folder)
	} else {
		entries, _ = fs.ReadDir(l.FS, filepath.ToSlash(folder))
	}
	return entries
}

// quiet returns a loader for files that no one has named, so their problems are not reported.
func (l *loader) quiet() *loader {
	return newLoader(l.ctx, &visimpl.Options{FS: l.FS, Limits: l.Limits})
}

func (l *loader) tryRun(name string) (nearbyRun, bool) {
	quiet := l.quiet()
	defer quiet.close()

	f, err := quiet.open(name)
	if err != nil || f.Format != circuitfile.SimulationConfig {
		return nearbyRun{}, false
	}
	run, err := quiet.openRun(f)
	if err != nil || quiet.findCircuit(run) != nil {
		return nearbyRun{}, false
	}

	spikes, _ := quiet.findOutput(run)
	span := quiet.spanOf(quiet.holder(run, "run"))
	return nearbyRun{file: name, circuit: run.circuit.File, spikes: spikes, span: span}, true
}
