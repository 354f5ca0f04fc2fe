package main

import (
	"context"
	"fmt"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strconv"
	"testing"

	"github.com/simformats/simformats/cases"
	"github.com/simformats/simformats/cases/cosim"
	"github.com/simformats/simformats/internal/testfmu"
)

var ctx = context.Background()

// layRing writes a system of three probes, each of which feeds the next.
func layRing() string {
	check(os.WriteFile(filepath.Join(folder, "probe.fmu"), testfmu.Optimized(2).Zip(), 0o666))

	system := &cases.System{StepSize: 0.001}
	names := []string{"a", "b", "c"}
	for i, name := range names {
		probe := cases.Component{Name: name, Source: "probe.fmu"}
		system.Components = append(system.Components, probe)
		system.Connections = append(system.Connections, cases.Connection{
			Kind: cases.VariableConnection,
			A:    cases.Endpoint{Owner: name, Name: "y"},
			B:    cases.Endpoint{Owner: names[(i+1)%len(names)], Name: "u"},
		})
	}

	file := filepath.Join(folder, "OspSystemStructure.xml")
	check(os.WriteFile(file, written(system.Write), 0o666))
	return file
}

func compareMasters() {
	opts := cosim.Options{CacheDir: filepath.Join(folder, "cache")}
	ring := must(cases.ReadSystemFile(layRing(), nil))

	fmt.Println("| job | ours | peer | ratio |\n|---|--:|--:|--:|")
	compareRing(ring, opts)
	compareTruck(opts)
	compareLoneFMUs()
	measureCases()
}

// laySweep writes a study of the ring, and returns its file.
func laySweep(name string, count int, stopTime, work float64) string {
	text := fmt.Sprintf(`{
		header: {name: 'sweep', variables: {p: ['a', 'p'], work: ['a', 'work'], y: ['c', 'y']}},
		base: {spec: {stopTime: %v, p: 0, work: %v}, results: [y@step]},`, stopTime, work)
	for i := 1; i < count; i++ {
		text += fmt.Sprintf("case%d: {spec: {p: %[1]d}, assert: {rises: 'y > 0'}},\n", i)
	}

	file := filepath.Join(folder, name)
	check(os.WriteFile(file, []byte(text+"}"), 0o666))
	return file
}

func compareRing(ring *cases.System, opts cosim.Options) {
	steps := sized(1_000_000)
	master := must(cosim.Open(ctx, ring, &opts))
	defer func() { check(master.Close()) }()
	bare := newBareRing(must(filepath.Glob(filepath.Join(opts.CacheDir, "*")))[0])

	ours := func() {
		for range steps {
			check(master.Advance(ctx))
		}
	}
	ms := medians(warm, ours, func() { bare.run(steps) })

	if got := cases.Float(must(master.Get("a", "steps"))); got != float64(steps**rounds) {
		log.Panicf("the master has taken %v steps", got)
	}
	allocations := testing.AllocsPerRun(1000, func() { check(master.Advance(ctx)) })
	fmt.Printf("| A step of a ring of three, with %v allocations | "+
		"%.0f ns | cgo loop, %.0f ns | %.2f of its time |\n",
		allocations, ms[0]*1e6/float64(steps), ms[1]*1e6/float64(steps), ms[0]/ms[1])
}

// measureCases times the program runcases. A child process is a copy of its
// parent, and this program is slow to start, since it links DuckDB.
func measureCases() {
	program := filepath.Join(folder, "runcases")
	check(exec.Command("go", "build", "-C", "../..", "-o", program, "./examples/runcases").Run())
	run := func(study string, workers int) func() {
		return func() {
			results := filepath.Join(folder, "results")
			cmd := exec.Command(program, "-j", strconv.Itoa(workers), "-o", results, study)
			cmd.Env = append(os.Environ(), "XDG_CACHE_HOME="+folder)
			cmd.Stderr = os.Stderr
			check(cmd.Run())
		}
	}

	// The first run compiles the model.
	run(laySweep("first.cases", 1, 0.01, 0), 1)()

	busy := laySweep("busy.cases", 8, 0.1, float64(sized(5e5)))
	ms := medians(warm, run(busy, 1), run(busy, runtime.NumCPU()))
	fmt.Printf("| 8 CPU-bound cases on %d cores | %.0f ms | with -j 1, %.0f ms | %.2f× |\n",
		runtime.NumCPU(), ms[1], ms[0], ms[0]/ms[1])

	count := sized(200)
	short := laySweep("short.cases", count, 0.01, 0)
	ms = medians(warm, run(short, 1), run(short, runtime.NumCPU()))
	fmt.Printf("| One of %d short cases | %.1f ms | with -j 1, %.1f ms | |\n",
		count, ms[1]/float64(count), ms[0]/float64(count))
}
