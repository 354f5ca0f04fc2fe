package main

import (
	_ "embed"
	"encoding/json"
	"flag"
	"fmt"
	"log"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"time"

	"github.com/simformats/simformats/cases"
	"github.com/simformats/simformats/cases/cosim"
)

var truckFile = flag.String("truck", "",
	"the OspSystemStructure.xml of OSP's quarter-truck, "+
		"to compare with FMPy, which python3 must have")

//go:embed fmpy_master.py
var fmpyMaster string

// An fmpyJob is a system as fmpy_master.py wants it.
type fmpyJob struct {
	Steps     int
	System    *cases.System
	Wires     []cases.Wire
	Libraries map[string]string // by component
}

func compareTruck(opts cosim.Options) {
	if *truckFile == "" {
		fmt.Println("| quarter-truck: give -truck | | | |")
		return
	}

	system := must(cases.ReadSystemFile(*truckFile, nil))
	job := fmpyJob{
		Steps:     100_000,
		System:    system,
		Wires:     must(system.Wires(nil)),
		Libraries: map[string]string{},
	}

	// FMPy gets the very libraries that were compiled for us, and needs their
	// functions to have plain names.
	check(os.Setenv("CC", "cc -DNO_FUNCTION_PREFIX"))
	for _, c := range system.Components {
		own := cosim.Options{CacheDir: filepath.Join(folder, "cache-"+c.Name)}
		check(must(cosim.Open(ctx, &cases.System{Components: []cases.Component{c}}, &own)).Close())
		job.Libraries[c.Name] = must(filepath.Glob(filepath.Join(own.CacheDir, "*")))[0]
	}

	var ours, theirs []float64
	for range *rounds {
		ourSeconds, ourValue := runTruck(job, opts)
		theirSeconds, theirValue := runFMPy(job)
		if math.Abs(ourValue-theirValue) > 1e-6*math.Abs(theirValue) {
			log.Panicf("the truck ends at %v here, and at %v in FMPy", ourValue, theirValue)
		}
		ours = append(ours, float64(job.Steps)/ourSeconds)
		theirs = append(theirs, float64(job.Steps)/theirSeconds)
	}
	fmt.Printf("| quarter-truck, steps a second | %.0f | FMPy, %.0f | %.1f× |\n",
		median(ours), median(theirs), median(ours)/median(theirs))
}

// runTruck returns the time of the steps alone, and the last value on the first wire.
func runTruck(job fmpyJob, opts cosim.Options) (seconds, last float64) {
	master := must(cosim.Open(ctx, job.System, &opts))
	defer func() { check(master.Close()) }()

	start := time.Now()
	for range job.Steps {
		check(master.Advance(ctx))
	}
	seconds = time.Since(start).Seconds()

	source := job.Wires[0].From
	return seconds, cases.Float(must(master.Get(source.Owner, source.Name)))
}

func runFMPy(job fmpyJob) (seconds, last float64) {
	python := exec.Command("python3", "-c", fmpyMaster)
	python.Stdin = strings.NewReader(string(must(json.Marshal(job))))
	python.Stderr = os.Stderr

	// The models print too.
	_, result, _ := strings.Cut(string(must(python.Output())), "\nresult")
	must(fmt.Sscan(result, &seconds, &last))
	return seconds, last
}
