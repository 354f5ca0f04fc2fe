package main

import (
	"bytes"
	"cmp"
	_ "embed"
	"flag"
	"fmt"
	"log"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strconv"
	"strings"

	"github.com/simformats/simformats/cases"
	"github.com/simformats/simformats/cases/cosim"
	"github.com/simformats/simformats/pvm"
)

var sweptCases = flag.Int("cases", 10_000, "cases in the sweep; PathSim runs every hundredth")

//go:embed pathsim_sweep.py
var pathsimSweep string

// Each case records both signals, as PathSim does. It has one assertion for every step, and
// one that holds its end against the closed form.
const oscillatorStudy = `{
	header: {name: 'sweep', modelFile: 'oscillator.json', variables: {
		k: ['*', 'k'], v: ['*', 'results[0]'], x: ['*', 'results[1]'],
	}},
	base: {
		spec: {stopTime: 100, stepSize: 1, k: 0.2},
		results: ['x@step', 'v@step'],
		assert: {
			'bounded@ALWAYS': ['abs(x) <= 1', 'It never passes its start'],
			'exact@T100': ['abs(x - exp(-2.5) * (cos(100 * sqrt(k - 0.000625)) + ` +
	`0.025 * sin(100 * sqrt(k - 0.000625)) / sqrt(k - 0.000625))) < 0.005', 'The closed form'],
		},
	},
}`

// compareSweeps needs the corpus in $SIMFORMATS_CORPUS, and PathSim's sources in $PATHSIM.
// Our time has the reading, the compiling and the judging. PathSim's has its runs alone.
func compareSweeps() {
	corpus := os.Getenv("SIMFORMATS_CORPUS")
	if corpus == "" || os.Getenv("PATHSIM") == "" {
		fmt.Println("The part sweep needs SIMFORMATS_CORPUS and PATHSIM.")
		return
	}
	model := filepath.Join(corpus, "pvm", "harmonic-oscillator.json")
	study := filepath.Join(folder, "oscillator.cases")
	check(os.WriteFile(filepath.Join(folder, "oscillator.json"), must(os.ReadFile(model)), 0o666))
	check(os.WriteFile(study, []byte(oscillatorStudy), 0o666))

	// The stiffnesses lie evenly around the model's own, which is 0.2.
	axis := cases.Axis{Key: "k"}
	var sampled []float64
	for i := range *sweptCases {
		k := 0.1 + 0.2*float64(i)/float64(*sweptCases)
		axis.Values = append(axis.Values, cases.Real(k))
		if i%100 == 0 {
			sampled = append(sampled, k)
		}
	}

	ms := medians(warm,
		func() { sweepOscillator(study, axis, 1) },
		func() { sweepOscillator(study, axis, runtime.NumCPU()) })
	var seconds []float64
	for range *rounds {
		seconds = append(seconds, sweepInPathSim(model, sampled))
	}
	theirs := 1000 * median(seconds)

	fmt.Println("| job | ours | peer | ratio |\n|---|--:|--:|--:|")
	for i, workers := range []int{1, runtime.NumCPU()} {
		fmt.Printf("| %d judged cases, %d at once | %.0f ms | "+
			"%d runs in PathSim, %.0f ms | %.2f of its time |\n",
			*sweptCases, workers, ms[i], len(sampled), theirs, ms[i]/theirs)
	}
}

func sweepOscillator(file string, axis cases.Axis, workers int) {
	study := must(cases.ReadFile(file, nil))
	opts := &cosim.Options{Workers: workers}
	for _, c := range must(study.Sweep(cases.Base, axis)) {
		study.Cases = append(study.Cases, c)
		opts.Cases = append(opts.Cases, c.Name)
	}

	passed := 0
	for outcome := range cosim.RunAll(ctx, study, opts) {
		if !outcome.Passed() || len(outcome.Verdicts) != 2 {
			log.Panicf("the case %s: %v, %v", outcome.Case, outcome.Err, outcome.Verdicts)
		}
		passed++
	}
	if passed != len(axis.Values) {
		log.Panicf("only %d cases have run", passed)
	}
}

// sweepInPathSim returns the seconds of the runs, having checked where each ends.
func sweepInPathSim(model string, stiffnesses []float64) float64 {
	var text bytes.Buffer
	_, err := must(pvm.ReadFile(model, nil)).WritePython(&text, nil)
	check(err)
	script := filepath.Join(folder, "oscillator.py")
	check(os.WriteFile(script, text.Bytes(), 0o666))

	interpreter := cmp.Or(os.Getenv("SIMFORMATS_PYTHON"), "python3")
	python := exec.Command(interpreter, "-c", pathsimSweep, script, "100")
	for _, k := range stiffnesses {
		python.Args = append(python.Args, fmt.Sprint(k))
	}
	python.Env = append(os.Environ(), "PYTHONPATH="+os.Getenv("PATHSIM"), "MPLBACKEND=Agg")
	python.Stderr = os.Stderr

	// PathSim's log comes first.
	_, result, _ := strings.Cut(string(must(python.Output())), "\nresult")
	var numbers []float64
	for field := range strings.FieldsSeq(result) {
		numbers = append(numbers, must(strconv.ParseFloat(field, 64)))
	}

	for i, k := range stiffnesses {
		t, got := numbers[1+2*i], numbers[2+2*i]
		const decay = 0.025
		w := math.Sqrt(k - decay*decay)
		want := math.Exp(-decay*t) * (math.Cos(w*t) + decay/w*math.Sin(w*t))
		if math.Abs(got-want) > 0.005 {
			log.Panicf("with k = %v, PathSim ends at %v, and the closed form at %v", k, got, want)
		}
	}
	return numbers[0]
}
