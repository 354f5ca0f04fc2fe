// Peers generates large files, and times this module beside other readers of
// them, having checked that all agree. It prints tables in Markdown.
//
//	go run -C internal/peers . [-rows N] [PART]...
//
// The parts are spikes, portable, ranges, hdf5, memory, models, results, cosim, scaling, chains,
// simulator and sweep. The part hdf5 needs h5py in the python3 that is first on PATH. The last
// two need PathSim there, and the variables of docs/performance.md.
//
// It is a module of its own, so that the library does not depend on its peers.
package main

import (
	"flag"
	"fmt"
	"log"
	"os"
	"runtime"
	"runtime/debug"
	"slices"
	"time"
)

var (
	rows = flag.Int("rows", 10_000_000,
		"spikes in a file; the memory part also uses ten times as many")
	rounds = flag.Int("rounds", 5, "how often each job is timed; the median counts")
	small  = flag.Bool("small", false,
		"run the parts that need no other program once, at a small size, as a test")
	folder string // of the generated files
)

// parts are in the order in which they run by default.
var parts = []struct {
	name string
	run  func()
}{
	{"spikes", compareTables},
	{"portable", comparePortable},
	{"ranges", compareRanges},
	{"hdf5", compareHDF5},
	{"memory", measureMemory},
	{"models", compareModels},
	{"results", compareResults},
	{"cosim", compareMasters},
	{"sweep", compareSweeps},
	{"scaling", measureScaling},
	{"chains", measureChains},
	{"simulator", compareSimulators},
}

func main() {
	log.SetFlags(0)
	if job := os.Getenv(jobVariable); job != "" {
		runMeasuredJob(job, os.Args[1])
		return
	}
	flag.Parse()
	if *small {
		*rows, *rounds = sized(*rows), 1
	}

	folder = must(os.MkdirTemp("", "peers"))
	defer func() { check(os.RemoveAll(folder)) }()
	fmt.Printf("%s, %s/%s, %d cores\n",
		runtime.Version(), runtime.GOOS, runtime.GOARCH, runtime.NumCPU())

	ran := 0
	for _, part := range parts {
		needsPython := slices.Contains([]string{"hdf5", "simulator", "sweep"}, part.name)
		isLeftOut := *small && needsPython
		if flag.NArg() == 0 && !isLeftOut || slices.Contains(flag.Args(), part.name) {
			fmt.Println()
			part.run()
			ran++
		}
	}
	if ran < flag.NArg() {
		log.Panicf("not all of %q are parts", flag.Args())
	}
}

// sized returns the size of an input, which is a hundredth with -small.
func sized(full int) int {
	if *small {
		return max(full/100, 2)
	}
	return full
}

func check(err error) {
	if err != nil {
		log.Panic(err)
	}
}

func must[T any](v T, err error) T {
	check(err)
	return v
}

// The states of the heap from which a job is timed. Where the system is slow to
// hand out memory, as in a virtual machine, they differ much.
var (
	warm = runtime.GC         // as in a service, or under go test -bench
	cold = debug.FreeOSMemory // as in a new process
)

// medians times the jobs in turn, so that a busy moment hits them all. It
// returns milliseconds.
func medians(prepare func(), jobs ...func()) []float64 {
	times := make([][]float64, len(jobs))
	for range *rounds {
		for i, job := range jobs {
			prepare()
			start := time.Now()
			job()
			times[i] = append(times[i], time.Since(start).Seconds()*1000)
		}
	}
	middle := make([]float64, len(jobs))
	for i := range times {
		middle[i] = median(times[i])
	}
	return middle
}

func median(values []float64) float64 { return slices.Sorted(slices.Values(values))[len(values)/2] }
