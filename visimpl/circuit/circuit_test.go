package circuit_test

import (
	"context"
	"fmt"
	"io"
	"io/fs"
	"iter"
	"os"
	"slices"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/simformats/simformats"
	kit "github.com/simformats/simformats/internal/testkit"
	"github.com/simformats/simformats/visimpl"
	"github.com/simformats/simformats/visimpl/circuit"
)

// files is a folder, as texts by their names.
type files map[string]string

func read(t testing.TB, name string, changed files, opts visimpl.Options) (*circuit.Simulation, error) {
	opts.FS = samplesWith(t, changed)
	return circuit.ReadFile(context.Background(), name, &opts)
}

// samplesWith returns the samples, with some files added or replaced. An empty text removes a file.
func samplesWith(t testing.TB, changed files) fs.FS {
	samples, tree := os.DirFS(kit.Sample("circuit")), fstest.MapFS{}
	kit.NoError(t, fs.WalkDir(samples, ".", func(name string, entry fs.DirEntry, err error) error {
		if !entry.IsDir() {
			tree[name] = &fstest.MapFile{Data: kit.Must(fs.ReadFile(samples, name))(t)}
		}
		return err
	}))

	for name, text := range changed {
		tree[name] = &fstest.MapFile{Data: []byte(text)}
		if text == "" {
			delete(tree, name)
		}
	}
	return tree
}

func sample(t testing.TB, name string) string { return kit.Text(t, kit.Sample("circuit/"+name)) }

// describe has all of a simulation on one line.
func describe(s *circuit.Simulation) string {
	var parts []string
	if s.Network != nil {
		parts = append(parts, fmt.Sprint("at ", slices.Collect(s.Network.All())))
	}
	if a := s.Activity; a != nil {
		parts = append(parts, fmt.Sprint("fire ", slices.Collect(a.All()), a.TimeUnit, a.Population))
	}
	for _, subset := range s.Subsets.Subsets {
		parts = append(parts, subset.Name+"="+subset.GIDs.String())
	}
	return strings.Join(append(parts, kit.Codes(s.Diagnostics)...), "; ")
}

const (
	cortex     = "at [{0 0 1 2} {1 10 11 0} {2 20 21 22} {3 30 31 0} {4 40 41 42} {5 50 51 52}]"
	allSpikes  = "fire [{5 0.5} {10 1} {0 1.5} {2 2.5} {7 3} {0 4}]ms"
	allSubsets = "cortex=0:5; thalamus=6:7,10; excitatory=0,4; inputs=6:7,10; shown=0,4,6:7,10"
	threeCells = "at [{1 1 2 3} {2 4 5 6} {3 7 8 9.5}]"

	mvd2 = "a title\nNeurons Loaded\nm 0 0 0 0 0 0 1 2 3 0 me\n\nm 0 0 0 0 0 0 4 5 6.5 0 me\nMiniColumnsPosition\n9 9 9\n"
)

func simulationWith(output string) files {
	return files{"simulation_config.json": `{"run": {}, "output": ` + output + `}`}
}

func blueConfigWith(lines ...string) files {
	return files{"BlueConfig": "Run Default\n{\n" + strings.Join(lines, "\n") + "\n}\n"}
}

func TestWhatFilesHold(t *testing.T) {
	const simulation = "simulation_config.json"
	onePopulation := `{"networks": {"nodes": [{"nodes_file": "nodes.h5", "populations": {"cortex": {}}}, {"enabled": false}]}}`

	for _, c := range []struct {
		name, file string
		changed    files
		population string
		want       string
	}{
		{name: "a simulation", file: simulation, want: cortex + "; " + allSpikes + "; " + allSubsets},
		{name: "one population of it", file: simulation, population: "thalamus",
			want: "at []; fire [{4 1} {1 3}]msthalamus; thalamus=0:1,4; excitatory=; inputs=0:1,4; shown=0:1,4"},
		{
			name:    "a config of configs",
			file:    "c.json",
			changed: files{"c.json": `{"network": "circuit_config.json", "simulation": "simulation_config.json"}`},
			want:    cortex + "; " + allSpikes + "; " + allSubsets,
		},
		{
			name:    "the default output",
			file:    simulation,
			changed: simulationWith("null"),
			want:    cortex + "; " + allSpikes + "; " + allSubsets,
		},
		{
			name:    "a repeated folder",
			file:    simulation,
			changed: simulationWith(`{"output_dir": "./output", "spikes_file": "output/spikes.h5"}`),
			want:    cortex + "; " + allSpikes + "; " + allSubsets,
		},
		{name: "old spikes", file: simulation, changed: simulationWith(`{"spikes_file": "old.h5"}`),
			want: cortex + "; fire [{1 0.25} {2 0.5} {1 0.75}]; " + allSubsets + "; warning population"},
		{
			name:    "spikes in a table",
			file:    simulation,
			changed: files{"output/spikes.h5": "timestamps population node_ids\n0.5 thalamus 2\n"},
			want:    cortex + "; fire [{8 0.5}]ms; cortex=0:5; thalamus=6:8,10; excitatory=0,4; inputs=6:7,10; shown=0,4,6:7,10; warning unknown-gid",
		},
		{name: "the simulation's own node sets", file: simulation,
			changed: files{
				simulation: `{"run": {}, "node_sets_file": "s.json"}`,
				"s.json":   `{"cortex": {"layer": 2}, "thalamus": {"population": "thalamus"}}`,
			},
			want: cortex + "; " + allSpikes + "; " + allSubsets + "; cortex (node set)=5"},
		{
			name:    "listed populations",
			file:    "c.json",
			changed: files{"c.json": onePopulation},
			want:    cortex + "; cortex=0:5; warning missing-file",
		},
		{name: "nodes", file: "nodes.h5", want: cortex + "; cortex=0:5; thalamus=6:7,10"},
		{name: "spikes", file: "output/spikes.h5", want: allSpikes + "; cortex=0,2,5; thalamus=7,10"},
		{
			name: "odd nodes",
			file: "odd/nodes.h5",
			want: "at [{0 1 1 0} {2 3 3 0}]; a=0:2; warning position; warning duplicate-id; warning position",
		},
		{
			name: "unwritten rows",
			file: "odd/unwritten.h5",
			want: "fire [{1 1} {2 2} {9 9} {9 9}]a; a=1:2,9; warning unwritten; warning unwritten",
		},
		{
			name: "lost precision",
			file: "odd/late.h5",
			want: "fire [{1 3.6e+06} {1 3.6e+06}]msa; a=1; warning precision",
		},
		{
			name: "cells",
			file: "cells.h5",
			want: "at [{0 1 2 3} {1 4 5 6} {2 7 8 9.5}]; group small=0:1; connection up=0,2",
		},
		{
			name: "cells by row",
			file: "odd/cells.h5",
			want: "at [{10 1 2 3} {11 4 5 6}]; group gids=10; group rows=11; warning layout",
		},
		{name: "recorders", file: "recorders.h5", want: "fire [{4 1.5} {4 3} {9 2}]; large=9; small=4:5"},
		{
			name: "a BlueConfig",
			file: "blue/BlueConfig",
			want: threeCells + "; fire [{3 0.5} {1 1.25}]ms; All=1:3; First=1; Ends=1,3; warning duplicate-name",
		},
		{
			name: "CurrentDir",
			file: "BlueConfig",
			changed: blueConfigWith("CurrentDir blue", "CircuitPath circuit.mvd3:x", "CircuitPath other",
				"SpikesPath ../output/old.h5"),
			want: threeCells + "; fire [{1 0.25} {2 0.5} {1 0.75}]; All=1:3; First=1; warning duplicate-name",
		},
		{
			name: "SONATA in a BlueConfig",
			file: "BlueConfig",
			changed: blueConfigWith("CellLibraryFile nodes.h5", "CircuitTarget cortex:All",
				"SpikesPath output/spikes.h5"),
			want: "at [{1 0 1 2} {2 10 11 0} {3 20 21 22} {4 30 31 0} {5 40 41 42} {6 50 51 52}]; fire [{6 0.5} {1 1.5} {3 2.5} {1 4}]ms",
		},
		{name: "MVD2, and a stray spike", file: "blue/BlueConfig", changed: files{
			"blue/circuit.mvd3": "",
			"blue/circuit.mvd2": mvd2,
			"blue/user.target":  "\n",
		},
			want: "at [{1 1 2 3} {2 4 5 6.5}]; fire [{3 0.5} {1 1.25}]ms; All=1:3; First=1; warning unknown-gid"},
		{
			name:    "targets",
			file:    "t",
			changed: files{"t": "# c\nTarget Cell A{a7 a8}Target Section B {A soma dend[2] 0.5} Target Cell C {a a1} Target Cell D {C} Target Cell A {}"},
			want:    "A=7:8; B=7:8; warning unknown-subset; warning unknown-subset; warning duplicate-name",
		},
	} {
		t.Run(c.name, func(t *testing.T) {
			s := kit.Must(read(t, c.file, c.changed, visimpl.Options{Population: c.population}))(t)
			kit.Equal(t, describe(s), c.want)
			for _, copied := range kit.Copies(t, s) {
				kit.Equal(t, copied, s)
			}
		})
	}
}

func TestNodeSets(t *testing.T) {
	for definition, want := range map[string]string{
		`{}`:                                    "0:7,10",
		`{"mtype": "pyramid"}`:                  "2,4",
		`{"ei": "i"}`:                           "1:3,5",
		`{"model_name": ["large cell", "x"]}`:   "0:1,4",
		`{"layer": [2, 5], "ei": "e"}`:          "0",
		`{"weight": 0.1}`:                       "5",
		`{"weight": {"$lte": 0.2}}`:             "4:5",
		`{"layer": {"$gt": 2, "$lt": 5}}`:       "2,4",
		`{"layer": {"$gte": 4}}`:                "0,2",
		`{"model_type": {"$regex": "^.o|ual"}}`: "2:3,5:7,10",
		`{"active": true}`:                      "1",
		`{"active": false}`:                     "3",
		`{"node_id": [1, 4, 99]}`:               "1,4,7,10",
		`{"node_type_id": 3, "gids": 0}`:        "6",
		`{"node_id": []}`:                       "",
		`["thalamus"]`:                          "6:7,10",
		`{"leyer": 2}`:                          "warning unknown-name",
		`{"layer": "2"}`:                        "warning wrong-type",
		`{"node_id": "2"}`:                      "warning wrong-type",
		`{"population": "Cortex"}`:              "warning population",
	} {
		t.Run(definition, func(t *testing.T) {
			s := kit.Must(read(t, "node_sets.json",
				files{"node_sets.json": `{"set": ` + definition + `}`}, visimpl.Options{}))(t)
			kit.Equal(t, s.Sets[0].GIDs.String()+strings.Join(kit.Codes(s.Diagnostics), ""), want)
		})
	}
}

func TestErrors(t *testing.T) {
	const nodes = `{"networks": {"nodes": [`
	for changed, c := range map[string]struct {
		opened   string
		problems []kit.Problem
	}{
		"node_sets.json": {"node_sets.json", []kit.Problem{
			{Text: `{"a": §["b"], "b": ["a"]}`, Want: "error cycle: a → b → a"},
			{Text: `{"a": [§1]}`, Want: "error wrong-type: each entry"},
			{Text: `{"a": {"x": §null}}`, Want: "error wrong-type: the value of a rule"},
			{Text: `{"a": {"x": §{}}}`, Want: "error bad-value: no operator"},
			{Text: `{"a": {"x": {"$gt": §"1"}}}`, Want: "error bad-value: must be a number"},
			{Text: `{"a": {"x": {"$regex": §"("}}}`, Want: "error bad-value: missing closing"},
		}},
		"circuit_config.json": {"simulation_config.json", []kit.Problem{
			{
				Text: nodes + `{"nodes_file": §"./lost.h5"}]}}`,
				Want: "error missing-file: the node file is missing: there is no file lost.h5",
			},
			{Text: nodes + `{"nodes_file": §"$X/a"}]}}`, Want: "error unknown-name: $X is not in the manifest"},
			{
				Text: nodes + `{"nodes_file": §"$A"}]}, "manifest": {"$A": "$A$A$A$A$A$A$A$A$A"}}`,
				Want: "error cycle: without end",
			},
			{Text: nodes + `{"nodes_file": §5}]}}`, Want: "error wrong-type: must be a string"},
			{Text: nodes + `§{}]}}`, Want: `error missing-member: "nodes_file"`},
			{
				Text: nodes + `{"nodes_file": "nodes.h5"}, §{"nodes_file": "nodes.h5"}]}}`,
				Want: "error population: two node files",
			},
			{
				Text: nodes + `{"nodes_file": "nodes.h5", "populations": {"x": §{}}}]}}`,
				Want: `error population: no population "x"`,
			},
			{Text: `§{}`, Want: `error missing-member: "nodes"`},
		}},
		"node_types.csv": {"simulation_config.json", []kit.Problem{
			{Text: "§node_type_id,ei\n", Want: "error missing-member: spaces"},
			{Text: "node_type_id ei\n§1\n", Want: "error bad-row: 1 in the row, but 2"},
			{Text: "node_type_id ei\n§x e\n", Want: "error bad-value: whole number"},
			{Text: "population node_type_id\na 1\nb 1\n§a 1\n", Want: "error duplicate-name: type 1"},
			{Text: "node_type_id ei\n1 §\"a\"\"\n", Want: "error syntax: not closed"},
		}},
		"blue/BlueConfig": {"blue/BlueConfig", []kit.Problem{
			{Text: "§Report a {\n}\n", Want: "error missing-member: a Run section"},
			{Text: "§Run a\n{\n}\n", Want: "error missing-member: CircuitPath"},
			{Text: "§Run a\n{\nCircuitPath .\n", Want: "error syntax: truncated"},
			{Text: "§Run a\n{\nRun b\n{\n}", Want: "error syntax: before the next"},
			{Text: "§Run\n{\n}\n", Want: "error syntax: its name"},
			{Text: "Run a\n{\n CircuitPath §lost\n}\n", Want: "error missing-file: lost/circuit.mvd2"},
			{Text: "Run a\n{\nCircuitPath .\nOutputRoot §lost\n}\n", Want: "error missing-file: lost/out.dat"},
			{Text: "§Run a\n{\nCircuitPath ../nodes.h5\n}\n", Want: "error population: before a colon"},
		}},
		"a.target": {"a.target", []kit.Problem{
			{Text: "Target Cell §A { B }\nTarget Cell B { A }", Want: "error cycle: A → B → A"},
			{Text: "Target Cell A {\n §a4294967296 }", Want: "error bad-value: 32 bits"},
			{Text: "§Target Cell A { a1", Want: "error syntax: truncated"},
			{Text: "§Target Cell A { a1\nTarget Cell B { }", Want: "error syntax: before the next"},
			{Text: "Target A §{ }", Want: "error syntax: does not fit"},
		}},
		"a.mvd2": {"a.mvd2", []kit.Problem{
			{Text: "§MorphTypes\n", Want: "error missing-member: Neurons Loaded"},
			{Text: "Neurons Loaded\n§m 0 0\n", Want: "error bad-row: has 3"},
			{Text: "Neurons Loaded\né 0 0 0 0 0 0 1 §1e39 3 0 me\n", Want: "error bad-value: 1e39"},
		}},
		"any": {"any", []kit.Problem{
			{Text: "§" + sample(t, "odd/large-id.h5"), Want: "error bad-value: the id 4294967296"},
			{Text: "§" + sample(t, "odd/lengths.h5"), Want: "error bad-value: 1, but ids of length 2"},
			{Text: "§" + sample(t, "odd/nan.h5"), Want: "error bad-value: NaN in row 1"},
			{
				Text: "§" + strings.ReplaceAll(sample(t, "output/old.h5"), "gids", "gods"),
				Want: "error missing-member: both timestamps and node_ids",
			},
			{
				Text: "§" + strings.ReplaceAll(sample(t, "output/old.h5"), "spikes", "report"),
				Want: "error wrong-kind: its top level has: report",
			},
			{Text: "§1,0.5\n", Want: "error wrong-kind: this is not a file of"},
			{Text: `{"a": §}`, Want: "error syntax: a value"},
		}},
	} {
		t.Run(changed, func(t *testing.T) {
			kit.CheckProblems(t, c.problems, func(text string) error {
				return kit.Failure(read(t, c.opened, files{changed: text}, visimpl.Options{}))
			})
		})
	}
}

func TestTargetsCannotTakeAllMemory(t *testing.T) {
	text := "Target Cell Large {"
	for gid := range 2000 {
		text += fmt.Sprint(" a", 2*gid)
	}
	text += "} Target Cell Often {" + strings.Repeat(" Large", 5000) + "}"
	kit.ErrorHas(t, kit.Failure(read(t, "t", files{"t": text}, visimpl.Options{})), "too often")
}

func collect[T any](t *testing.T, items iter.Seq2[T, error]) []T {
	t.Helper()
	var all []T
	for item, err := range items {
		all = append(all, kit.Must(item, err)(t))
	}
	return all
}

func TestAnySplitGivesEachSpikeOnce(t *testing.T) {
	for _, name := range []string{"compressed.h5", "recorders.h5", "blue/out.dat"} {
		t.Run(name, func(t *testing.T) {
			file := strings.NewReader(sample(t, name))
			whole := kit.Must(circuit.ReadActivity(t.Context(), file, nil))(t)

			var streamed, loaded []visimpl.Spike
			var summary *visimpl.Summary
			file = strings.NewReader(sample(t, name))
			for start := int64(0); start < file.Size(); start += file.Size()/7 + 1 {
				opts := &visimpl.Options{Range: &visimpl.ByteRange{
					Start: start,
					End:   start + file.Size()/7 + 1,
				}}
				streamed = append(streamed, collect(t, circuit.Spikes(t.Context(), file, opts))...)
				loaded = slices.AppendSeq(loaded, kit.Must(circuit.ReadActivity(t.Context(), file, opts))(t).All())
				summary = summary.Merge(kit.Must(circuit.ReadSummary(t.Context(), file, opts))(t))
			}

			kit.Equal(t, slices.Equal(streamed, slices.Collect(whole.All())), true)
			kit.Equal(t, slices.Equal(loaded, streamed), true)
			kit.Equal(t, summary, whole.Summary())
		})
	}
}

func TestOnePopulationAtATime(t *testing.T) {
	ctx := t.Context()
	spikes, nodes := strings.NewReader(sample(t, "output/spikes.h5")), strings.NewReader(sample(t, "nodes.h5"))
	kit.Equal(t, kit.Must(circuit.Populations(ctx, spikes, nil))(t), []string{"cortex", "thalamus"})

	kit.ErrorHas(t, kit.Failure(circuit.ReadActivity(ctx, spikes, nil)), `["cortex" "thalamus"]`, "pick one")
	kit.ErrorHas(t, kit.Failure(circuit.ReadSummary(ctx, spikes, &visimpl.Options{Population: "x"})),
		`are "cortex", "thalamus"`)
	kit.ErrorHas(t, kit.Failure(circuit.ReadActivity(ctx, spikes, &visimpl.Options{Resolution: 1})),
		"are for tables")
	kit.ErrorHas(t, kit.Failure(circuit.ReadActivity(ctx, nodes, nil)), "a SONATA node file, not an activity")
	kit.ErrorHas(t, kit.Failure(circuit.ReadNetwork(ctx, spikes, nil)), "not a network")
	kit.ErrorHas(t, kit.Failure(circuit.Read(ctx, nodes, &visimpl.Options{Range: new(visimpl.ByteRange)})),
		"byte ranges")

	// Only one of the populations has positions.
	for _, text := range []string{sample(t, "nodes.h5"), sample(t, "cells.h5"), "1,2,3\n4,5,6\n"} {
		network := kit.Must(circuit.ReadNetwork(ctx, strings.NewReader(text), nil))(t)
		kit.Equal(t, collect(t, circuit.Particles(ctx, strings.NewReader(text), nil)),
			slices.Collect(network.All()))
		kit.True(t, network.Len() > 1, "several neurons")
	}
}

func TestStreams(t *testing.T) {
	text := sample(t, "compressed.h5")
	var done, total int64
	opts := &visimpl.Options{Progress: func(d, t int64) { done, total = d, t }}

	again := circuit.Spikes(t.Context(), strings.NewReader(text), opts)
	for _, err := range again {
		kit.NoError(t, err)
		break
	}
	kit.Equal(t, collect(t, again)[19_999], visimpl.Spike{GID: 993, Time: 2499.875})
	kit.Equal(t, [2]int64{done, total}, [2]int64{int64(len(text)), int64(len(text))})

	once := circuit.Spikes(t.Context(), io.MultiReader(strings.NewReader(text)), nil)
	kit.Equal(t, len(collect(t, once)), 20_000)
	for _, err := range once {
		kit.ErrorHas(t, err, "a second time")
	}

	var warnings simformats.Diagnostics
	warn := &visimpl.Options{Warn: func(d simformats.Diagnostic) { warnings = append(warnings, d) }}
	collect(t, circuit.Spikes(t.Context(), strings.NewReader(sample(t, "odd/late.h5")), warn))
	kit.Equal(t, kit.Codes(warnings), []string{"warning precision"})

	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	kit.ErrorIs(t, kit.Failure(circuit.ReadActivity(ctx, strings.NewReader(text), nil)), context.Canceled)
}

// This file has enough rows for several workers, and its nodes are in no order.
const largeFile = `
import sys, h5py, numpy as np
rows = np.arange(700_000)
with h5py.File(sys.argv[1], "w") as f:
    f.create_dataset("spikes/a/node_ids", data=rows % 5000, chunks=(7000,), compression="gzip", compression_opts=1)
    f["spikes/a/timestamps"] = rows / 8
with h5py.File(sys.argv[2], "w") as f:
    f["nodes/a/node_type_id"] = rows * 0
    f["nodes/a/node_group_index"] = rows[::-1]
    f["nodes/a/0/positions"] = np.stack([rows, -rows], 1).astype("f4")
`

func TestLargeFiles(t *testing.T) {
	spikes, nodes := t.TempDir()+"/spikes.h5", t.TempDir()+"/nodes.h5"
	kit.Python(t, "h5py", largeFile, "", spikes, nodes)
	opts := &visimpl.Options{Workers: 3}

	a := kit.Must(circuit.ReadFile(t.Context(), spikes, opts))(t).Activity
	n := kit.Must(circuit.ReadFile(t.Context(), nodes, opts))(t).Network
	kit.Equal(t, [2]int{a.Len(), n.Len()}, [2]int{700_000, 700_000})
	for i := range a.Len() {
		if a.GIDs[i] != uint32(i%5000) || a.Times[i] != float32(i)/8 || n.X[i] != float32(699_999-i) || n.Y[i] != -n.X[i] {
			t.Fatalf("row %d is the spike %v, %v and the position %v, %v",
				i, a.GIDs[i], a.Times[i], n.X[i], n.Y[i])
		}
	}

	for _, workers := range []int{1, 3} {
		r := strings.NewReader(kit.Text(t, spikes))
		summary := kit.Must(circuit.ReadSummary(t.Context(), r, &visimpl.Options{Workers: workers}))(t)
		kit.Equal(t, summary, a.Summary())
	}
	streamed := collect(t, circuit.Particles(t.Context(), strings.NewReader(kit.Text(t, nodes)), nil))
	kit.Equal(t, slices.Equal(streamed, slices.Collect(n.All())), true)
}

func FuzzRead(f *testing.F) {
	names := strings.Fields("blue/BlueConfig blue/start.target node_sets.json node_types.csv circuit_config.json nodes.h5 output/spikes.h5")
	for i, name := range names {
		f.Add(uint8(i), sample(f, name))
	}
	f.Add(uint8(0), mvd2)

	f.Fuzz(func(t *testing.T, which uint8, text string) {
		name := names[int(which)%len(names)]
		for _, opened := range []string{name, "simulation_config.json"} {
			_, err := read(t, opened, files{name: text + "\n"}, visimpl.Options{Limits: kit.SmallLimits})
			kit.Positioned(t, err)
		}
	})
}
