package main

import (
	_ "embed"
	"flag"
	"fmt"
	"log"
	"math"
	"os/exec"
	"path/filepath"
	"strconv"
	"time"

	"github.com/simformats/simformats/cases"
	"github.com/simformats/simformats/cases/cosim"
)

var loneFMUs = flag.String("fmus", "",
	"a `pattern` of FMUs that start at 0, to run here and in FMPy")

//go:embed fmpy_simulate.py
var fmpySimulate string

// compareLoneFMUs times each side's one call, from the archive to the samples in memory.
// Starting Python is not counted, and starting our child process is.
func compareLoneFMUs() {
	const steps = 100_000
	for _, file := range must(filepath.Glob(*loneFMUs)) {
		var ours, theirs []float64
		for range *rounds {
			start := time.Now()
			experiment := &cosim.Experiment{Duration: 1, StepSize: 1.0 / steps}
			run := must(cosim.Simulate(ctx, file, experiment, nil))
			ours = append(ours, time.Since(start).Seconds())

			fmpy := exec.Command("python3", "-c", fmpySimulate, file, strconv.Itoa(steps))
			numbers := resultOf(fmpy)
			theirs = append(theirs, numbers[0])

			// The time comes before the outputs.
			for i, want := range numbers[2:] {
				got := cases.Float(run.Signals[i].Values[steps])
				if math.Abs(got-want) > 1e-6*math.Abs(want) {
					log.Panicf("%s: %s ends at %v here, and at %v in FMPy",
						file, run.Signals[i].Name, got, want)
				}
			}
		}
		fmt.Printf("| %s, %d steps | %.0f ms | FMPy, %.0f ms | %.1f× |\n",
			filepath.Base(file), steps,
			1000*median(ours), 1000*median(theirs), median(theirs)/median(ours))
	}
}
