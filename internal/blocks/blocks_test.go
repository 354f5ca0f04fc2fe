package blocks_test

// Here PathSim is the judge. $PATHSIM is its src folder, and $PATHSIM_CHEM that of pathsim-chem.

import (
	"encoding/json"
	"flag"
	"fmt"
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/simformats/simformats/internal/blocks"
	"github.com/simformats/simformats/internal/sketch"
	kit "github.com/simformats/simformats/internal/testkit"
)

var diagrams = flag.Int("diagrams", 12, "how many random diagrams are compared")

func catalogue(t *testing.T) (header string, lines []string, answers [][]float64) {
	for line := range strings.Lines(kit.Text(t, kit.Sample("sim/blocks.txt"))) {
		if line[0] == '#' {
			header += line
			continue
		}

		block, numbers, _ := strings.Cut(strings.TrimSpace(line), " =>")
		var answer []float64
		for _, number := range strings.Fields(numbers) {
			answer = append(answer, kit.Must(strconv.ParseFloat(number, 64))(t))
		}
		lines = append(lines, block)
		answers = append(answers, answer)
	}
	return header, lines, answers
}

func TestBlocks(t *testing.T) {
	_, lines, answers := catalogue(t)
	for i, line := range lines {
		t.Run(strings.Fields(line)[2], func(t *testing.T) { kit.Close(t, sketch.Probe(t, sketch.Around(line)), answers[i], 1e-5) })
	}
}

// probeScripts runs PathSim up to each time in turn, so that a step ends there.
const probeScripts = `
import json, logging, os, sys
os.environ["MPLBACKEND"] = "Agg"
sys.dont_write_bytecode = True
sys.path[:0] = sys.argv[1:]
logging.disable()

def probe(script, times):
    names = {"__name__": "model"}
    exec(script, names)
    sim, values = names["sim"], []
    for time in times:
        sim.run(time - sim.time, reset=False)
        values += names["out"].inputs.to_array().tolist()
    return values

def attempt(script):
    try:
        return probe(script, given["times"])
    except Exception as error:
        raise RuntimeError(script) from error

given = json.load(sys.stdin)
print(json.dumps([attempt(script) for script in given["scripts"]]))
`

func pathSimFolders(t *testing.T, variables ...string) (folders []string) {
	for _, variable := range variables {
		if os.Getenv(variable) == "" {
			t.Skip(variable + " is not set")
		}
		folders = append(folders, os.Getenv(variable))
	}
	return folders
}

func probeOnPathSim(t *testing.T, folders, sketches []string) (answers [][]float64) {
	var scripts []string
	for _, text := range sketches {
		var script strings.Builder
		_, err := sketch.Model(text).WritePython(&script, nil)
		kit.NoError(t, err)
		scripts = append(scripts, script.String())
	}

	input := kit.Must(json.Marshal(map[string]any{"times": sketch.ProbeTimes, "scripts": scripts}))(t)
	output := kit.Python(t, "scipy, matplotlib", probeScripts, string(input), folders...)
	kit.NoError(t, json.Unmarshal([]byte(output), &answers))
	return answers
}

func TestBlocksOnPathSim(t *testing.T) {
	folders := pathSimFolders(t, "PATHSIM", "PATHSIM_CHEM")
	text, lines, answers := catalogue(t)
	var sketches []string
	for _, line := range lines {
		sketches = append(sketches, sketch.Around(line))
	}

	isUpdate := os.Getenv("SIMFORMATS_UPDATE") != ""
	for i, answer := range probeOnPathSim(t, folders, sketches) {
		text += lines[i] + " => " + strings.Trim(fmt.Sprintf("%.7g", answer), "[]") + "\n"
		if !isUpdate {
			t.Run(lines[i], func(t *testing.T) { kit.Close(t, answers[i], answer, 1e-6) })
		}
	}
	if isUpdate {
		kit.WriteFile(t, kit.Sample("sim/blocks.txt"), text)
	}
}

func TestRandomDiagramsOnPathSim(t *testing.T) {
	folders := pathSimFolders(t, "PATHSIM")
	var sketches []string
	for seed := range uint64(*diagrams) {
		sketches = append(sketches, sketch.Random(seed))
	}
	for seed, answer := range probeOnPathSim(t, folders, sketches) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			t.Log(sketches[seed])
			kit.Close(t, sketch.Probe(t, sketches[seed]), answer, 1e-5)
		})
	}
}

func TestEachBlockIsTested(t *testing.T) {
	// These are other names of tested blocks, or differ from PathSim and have tests of their own.
	tested := strings.Fields(`Scope RealtimeScope Spectrum RealtimeSpectrum Source Step Pulse Clock
		ChirpSource TransferFunction RNG RandomNumberGenerator WhiteNoise PinkNoise TriangleWaveSource`)
	_, lines, _ := catalogue(t)
	for _, line := range lines {
		tested = append(tested, strings.Fields(line)[2])
	}
	for _, name := range blocks.Classes() {
		kit.True(t, slices.Contains(tested, name), "a line for "+name)
	}
}
