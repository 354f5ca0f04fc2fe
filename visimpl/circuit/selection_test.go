package circuit_test

import (
	"encoding/binary"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"
	"testing"
	"testing/fstest"

	"pgregory.net/rapid"

	"github.com/simformats/simformats/internal/diag"
	kit "github.com/simformats/simformats/internal/testkit"
	"github.com/simformats/simformats/visimpl"
	"github.com/simformats/simformats/visimpl/circuit"
)

func TestConfigs(t *testing.T) {
	kit.Transcript(t, "testdata/configs.txtar", func(t *testing.T, input string) string {
		name, changed := splitCase(input)
		s, err := read(t, name, changed, visimpl.Options{})
		if s == nil {
			return "nothing\n" + kit.Report(err)
		}

		var b strings.Builder
		if s.Activity != nil {
			fmt.Fprintln(&b, s.Activity.File, slices.Collect(s.Activity.All()), s.Span, s.Target)
		}
		if s.Activity == nil && s.Network != nil {
			fmt.Fprintln(&b, slices.Collect(s.Network.All()))
		}
		fmt.Fprintln(&b, describeSets(s.Sets))
		return b.String() + kit.Report(s.Diagnostics) + kit.Report(err)
	})
}

func describeSets(sets []visimpl.Subset) string {
	text := "sets:"
	for _, set := range sets {
		text += " " + set.Name + "=" + set.GIDs.String()
	}
	return text
}

func TestSelections(t *testing.T) {
	kit.Transcript(t, "testdata/selections.txtar", func(t *testing.T, input string) string {
		var settings struct {
			circuit.Selection
			Population string
		}
		name, changed := splitCase(kit.Settings(t, input, &settings))
		tree := &countingFS{FS: samplesWith(t, changed)}
		view, err := settings.ReadFile(t.Context(), name,
			&visimpl.Options{FS: tree, Population: settings.Population})
		kit.Equal(t, tree.open, 0)
		if err != nil {
			return kit.Report(err)
		}

		report := fmt.Sprintln(slices.Collect(view.Activity.All()))
		if settings.By != "" && settings.Subset == "" {
			report += describeSets(view.Run.Sets) + "\n"
		}
		rates, warnings, err := view.Rates()
		table := kit.Written(t, func(w io.Writer) error { return visimpl.WriteRates(w, rates) })
		_, rows, _ := strings.Cut(table, "\n")
		warnings = slices.Concat(view.Run.Diagnostics, warnings)
		return report + rows + kit.Report(warnings) + kit.Report(err)
	})
}

func TestAVerbNeedsOnlyItsOwnPart(t *testing.T) {
	config := func(nodes, spikes string) (*strings.Reader, *visimpl.Options) {
		text := fmt.Sprintf(`{"run": {}, "networks": {"nodes": [{"nodes_file": %q}]},
			"node_sets_file": "lost.json", "output": {"spikes_file": %q}}`, nodes, spikes)
		return strings.NewReader(text), &visimpl.Options{Name: "c.json", FS: samplesWith(t, nil)}
	}

	r, opts := config("nodes.h5", "lost.h5")
	kit.Equal(t, kit.Must(circuit.ReadNetwork(t.Context(), r, opts))(t).Len(), 6)
	r, opts = config("nodes.h5", "lost.h5")
	kit.ErrorHas(t, kit.Failure(circuit.ReadActivity(t.Context(), r, opts)), "the spike file")

	r, opts = config("lost.h5", "old.h5")
	kit.Equal(t, kit.Must(circuit.ReadActivity(t.Context(), r, opts))(t).Len(), 3)
	r, opts = config("lost.h5", "old.h5")
	kit.ErrorHas(t, kit.Failure(circuit.ReadNetwork(t.Context(), r, opts)), "node file is missing")
}

func TestSelectingLeavesATableAsItWas(t *testing.T) {
	spikes := &visimpl.Activity{
		GIDs:       []uint32{4, 0},
		Times:      []float32{1, 2},
		Population: "thalamus",
	}
	selection := circuit.Selection{By: "model_type"}
	opts := &visimpl.Options{FS: samplesWith(t, nil)}
	view := kit.Must(selection.Of(t.Context(), spikes, nil, opts))(t)

	kit.Equal(t, view.Activity.GIDs, []uint32{10, 6})
	kit.Equal(t, spikes.GIDs, []uint32{4, 0})
	kit.Equal(t, kit.Must(view.NodeSpikes())(t).GIDs, spikes.GIDs)
}

// A madeRun is a simulation of three populations. Each spike has a time of its own.
type madeRun struct {
	files fstest.MapFS

	// These are what is right for the set "chosen".
	times      []float32
	neurons    int64
	byNodeIDs  map[string][]visimpl.Spike
	firingSize int64
}

func (r *madeRun) add(name, text string) { r.files[name] = &fstest.MapFile{Data: []byte(text)} }

func makeRun(t *rapid.T, nodes, markedSpikes string) *madeRun {
	run := &madeRun{files: fstest.MapFS{}, byNodeIDs: map[string][]visimpl.Spike{}}
	types := "node_type_id x y kind\n"
	table := "timestamps population node_ids\n"

	for i, population := range []string{"a", "b", "c"} {
		size := []int{5, 7, 4}[i]
		isChosen := rapid.SliceOfN(rapid.Bool(), size, size).Draw(t, "chosen in "+population)
		for id := range size {
			types += fmt.Sprintf("%d %d %d is%v\n", 100*i+id, i, id, isChosen[id])
			if isChosen[id] {
				run.neurons++
			}
		}

		firing := map[int]bool{}
		for place := 4 * i; place < 4*i+4; place++ {
			id := rapid.IntRange(0, size-1).Draw(t, "id")
			spike := visimpl.Spike{GID: uint32(id), Time: float32(place) + 0.5}
			table += fmt.Sprintln(spike.Time, population, id)

			mark := binary.LittleEndian.AppendUint64(nil, uint64(0x7E57_0000+place))
			own := binary.LittleEndian.AppendUint64(nil, uint64(id))
			markedSpikes = strings.Replace(markedSpikes, string(mark), string(own), 1)
			if isChosen[id] {
				firing[id] = true
				run.times = append(run.times, spike.Time)
				run.byNodeIDs[population] = append(run.byNodeIDs[population], spike)
			}
		}
		run.firingSize += int64(len(firing))
	}

	// The circuit's order of the populations need not be the spike file's.
	order := rapid.Permutation([]string{`"a": {}`, `"b": {}`, `"c": {}`}).Draw(t, "order")
	run.add("circuit_config.json", `{"node_sets_file": "node_sets.json", "networks": {"nodes": [{
		"nodes_file": "nodes.h5", "node_types_file": "types.csv",
		"populations": {`+strings.Join(order, ",")+`}}]}}`)
	run.add("run.json", `{"run": {"tstop": 20}}`)
	run.add("node_sets.json", `{"chosen": {"kind": "istrue"}}`)
	run.add("nodes.h5", nodes)
	run.add("types.csv", types)
	run.add("output/spikes.h5", markedSpikes)
	run.add("output/spikes.csv", table)
	return run
}

func TestASubsetHasTheSameSpikesByEveryRoute(t *testing.T) {
	nodes, markedSpikes := sample(t, "odd/three-populations.h5"), sample(t, "odd/marked-spikes.h5")

	kit.Check(t, func(t *rapid.T) {
		run := makeRun(t, nodes, markedSpikes)
		view := func(name string, s circuit.Selection, population string) *circuit.View {
			opts := &visimpl.Options{FS: run.files, Population: population}
			return kit.Must(s.ReadFile(t.Context(), name, opts))(t)
		}
		export := func(v *circuit.View, folder string) {
			for name, write := range v.Export(folder) {
				run.add(name, kit.Written(t, write))
			}
		}
		whole := view("run.json", circuit.Selection{}, "")
		export(whole, "view")
		export(view("output/spikes.h5", circuit.Selection{SetsFile: "node_sets.json"}, ""), "bare")

		for _, route := range []struct{ file, sets string }{
			{"run.json", ""},
			{"run.json", "node_sets.json"},
			{"run.json", "view/subsets.json"},
			{"output/spikes.h5", "node_sets.json"},
			{"output/spikes.h5", "run.json"},
			{"output/spikes.h5", "view/subsets.json"},
			{"output/spikes.csv", "node_sets.json"},
			{"output/spikes.csv", "view/subsets.json"},
			{"view/activity.csv", "view/subsets.json"},
			{"bare/activity.csv", "bare/subsets.json"},
		} {
			t.Log(route)
			selection := circuit.Selection{
				SetsFile: route.sets,
				Subset:   "chosen",
				From:     new(0.0),
				Until:    new(20.0),
			}
			v := view(route.file, selection, "")
			kit.Equal(t, v.Activity.Times, run.times)

			rates, _, err := v.Rates()
			kit.NoError(t, err)
			kit.Equal(t, rates[0].Neurons, run.neurons)
			kit.Equal(t, rates[0].Silent, run.neurons-run.firingSize)

			// The exported tables no longer name their populations.
			for population, want := range run.byNodeIDs {
				if !strings.HasSuffix(route.file, "activity.csv") {
					own := kit.Must(view(route.file, selection, population).NodeSpikes())(t)
					kit.Equal(t, slices.Collect(own.All()), want)
				}
			}
		}

		// A spike's GID leads to its own neuron's position, which is its population and its id.
		for spike := range whole.Activity.All() {
			at, _ := whole.Network.Particle(spike.GID)
			kit.Contains(t, string(run.files["output/spikes.csv"].Data),
				fmt.Sprintf("\n%v %c %v\n", spike.Time, 'a'+rune(at.X), at.Y))
		}
	})
}

func FuzzConfigs(f *testing.F) {
	names := strings.Fields(`simulation_config.json circuit_config.json node_sets.json
		node_types.csv blue/BlueConfig blue/user.target output/spikes.h5 asked.json`)
	seeds := []string{
		`{"manifest": {"$O": "${configdir}/output"}, "network": "circuit_config.json",
		"node_set": "a",
		"run": {"tstart": 1, "tstop": 5, "duration": 4},
		"reports": {"r": {"module": "spikes_report"}},
		"node_sets": {"a": [0, 7], "b": {"layer": {"$gt": 2}, "mtype": {"$regex": "^p"}},
		"c": ["a", "b"]},
		"output": {"output_dir": "$O", "spikes_file": "old.h5", "spikes_file_csv": "s.csv"}}`,
		sample(f, "circuit_config.json"),
		sample(f, "node_sets.json"),
		"node_type_id x y z ei model_type\n1 1 2 3 e a\n2  NULL 3 \"i i\" b\n3 4 5 6 e virtual\n",
		"Run a\n{\nCellLibraryFile ../nodes.h5\nCircuitTarget cortex:shown\nDuration 5\n" +
			"SpikesPath ../output/spikes.h5\nTargetFile ../node_sets.json\n}\n",
		sample(f, "blue/user.target"),
		"timestamps population node_ids\n0.5 thalamus 1\n1.5 cortex 2\n",
		`{"subsets": [{"cortex": "0:8"}, {"thalamus": "9:13"}, {"shown": "2,10"}]}`,
	}
	for i, seed := range seeds {
		f.Add(uint8(i), seed)
	}
	samples := samplesWith(f, files{"asked.json": seeds[7]}).(fstest.MapFS)
	maps.DeleteFunc(samples, func(name string, _ *fstest.MapFile) bool {
		return strings.HasPrefix(name, "odd/")
	})

	f.Fuzz(func(t *testing.T, which uint8, text string) {
		tree := maps.Clone(samples)
		tree[names[int(which)%len(names)]] = &fstest.MapFile{Data: []byte(text)}
		opts := &visimpl.Options{FS: tree, Limits: kit.SmallLimits, Workers: 1}

		for name, selection := range map[string]circuit.Selection{
			"simulation_config.json": {By: "ei"},
			"output/spikes.h5":       {SetsFile: "asked.json"},
			"output/old.h5":          {SetsFile: "node_sets.json", Subset: "shown"},
			"blue/BlueConfig":        {},
		} {
			view, err := selection.ReadFile(t.Context(), name, opts)
			if err != nil {
				kit.True(t, diag.From(err) != nil, "a diagnostic for "+err.Error())
				continue
			}
			_, _, _ = view.Rates() // a span may be refused, but nothing may panic
			for _, write := range view.Export("out") {
				kit.NoError(t, write(io.Discard))
			}
		}
	})
}
