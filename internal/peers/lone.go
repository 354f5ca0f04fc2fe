package main

import (
	_ "embed"
	"flag"
	"fmt"
	"log"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"time"

	"github.com/simformats/simformats/cases"
	"github.com/simformats/simformats/cases/cosim"
)

var loneFMUs = flag.String("fmus", "", "a `pattern` of FMUs that start at 0, to run here and in FMPy")

//go:embed fmpy_simulate.py
var fmpySimulate string

// compareLoneFMUs times each side's one call, from the archive to the samples in memory.
// Starting Python is not counted, and starting our child process is.
func compareLoneFMUs() {
	const steps = 20_000
	for _, file := range must(filepath.Glob(*loneFMUs)) {
		var ours, theirs []float64
		for range *rounds {
			start := time.Now()
			experiment := &cosim.Experiment{Duration: 1, StepSize: 1.0 / steps}
			run := must(cosim.Simulate(ctx, file, experiment, nil))
			ours = append(ours, time.Since(start).Seconds())

			numbers := simulateInFMPy(file, steps)
			theirs = append(theirs, numbers[0])

			// The time comes before the outputs.
			for i, want := range numbers[2:] {
				got := cases.Float(run.Signals[i].Values[steps])
				if math.Abs(got-want) > 1e-6*math.Abs(want) {
					log.Panicf("%s: %s ends at %v here, and at %v in FMPy", file, run.Signals[i].Name, got, want)
				}
			}
		}
		fmt.Printf("| %s, %d steps | %.0f ms | FMPy, %.0f ms | %.1f× |\n", filepath.Base(file), steps,
			1000*median(ours), 1000*median(theirs), median(theirs)/median(ours))
	}
}

func simulateInFMPy(file string, steps int) []float64 {
	python := exec.Command("python3", "-c", fmpySimulate, file, strconv.Itoa(steps))
	python.Stderr = os.Stderr

	// The models print too.
	_, result, _ := strings.Cut(string(must(python.Output())), "\nresult")
	var numbers []float64
	for text := range strings.FieldsSeq(result) {
		numbers = append(numbers, must(strconv.ParseFloat(text, 64)))
	}
	return numbers
}
