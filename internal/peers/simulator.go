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
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/simformats/simformats/pvm"
	"github.com/simformats/simformats/pvm/cgen"
	"github.com/simformats/simformats/pvm/sim"
)

var longestRun = flag.Float64("longest", 40,
	"shorten a model on which PathSim takes more than these `seconds`")

var (
	//go:embed pathsim_run.py
	pathSimRun string

	//go:embed timing.c.txt
	timingMain string
)

// compareSimulators times the run alone, with each model's own settings.
func compareSimulators() {
	corpus := os.Getenv("SIMFORMATS_CORPUS")
	if corpus == "" || os.Getenv("PATHSIM") == "" || os.Getenv("PATHSIM_CHEM") == "" {
		log.Panic("the part simulator needs SIMFORMATS_CORPUS, PATHSIM and PATHSIM_CHEM")
	}

	fmt.Println("| model | steps | PathSim, ms | Go, ms | C, ms | Go, × PathSim | C, × PathSim |")
	fmt.Println("|---|--:|--:|--:|--:|--:|--:|")
	var inGo, inC []float64
	for _, answer := range must(filepath.Glob(filepath.Join(corpus, "simulations", "*.json"))) {
		// The block GLC of these models cannot be compiled.
		if !strings.Contains(answer, "bcr") {
			goRatio, cRatio := compareOnModel(answer)
			inGo = append(inGo, goRatio)
			inC = append(inC, cRatio)
		}
	}
	fmt.Printf("| geometric mean | | | | | %.0f | %.0f |\n",
		geometricMean(inGo), geometricMean(inC))
}

func geometricMean(values []float64) float64 {
	sum := 0.0
	for _, value := range values {
		sum += math.Log(value)
	}
	return math.Exp(sum / float64(len(values)))
}

func compareOnModel(answerFile string) (goRatio, cRatio float64) {
	var answer struct {
		Model   string
		Seconds float64 `json:"cpu_seconds"`
	}
	check(json.Unmarshal(must(os.ReadFile(answerFile)), &answer))
	place := "../pvm"
	if strings.Contains(answer.Model, "pinned") {
		place = "models"
	}
	modelFile := filepath.Join(filepath.Dir(answerFile), place, filepath.Base(answer.Model))
	model := must(pvm.ReadFile(modelFile, nil))

	name := strings.TrimSuffix(filepath.Base(answerFile), ".json")
	program := must(sim.Compile(model, nil))
	if answer.Seconds > *longestRun {
		parts := math.Ceil(answer.Seconds / *longestRun)
		name += fmt.Sprintf(", 1/%v of its run", parts)
		program = must(sim.Compile(model, &sim.Options{Duration: program.Duration / parts}))
	}

	run := must(program.Run(ctx, nil))
	theirs := timePathSim(model, program, run)
	ours, compiled := timeProgram(program), timeC(program, run)
	fmt.Printf("| %s | %d | %.1f | %.3g | %.3g | %.0f | %.0f |\n",
		name, run.Steps, 1000*theirs, 1000*ours, 1000*compiled, theirs/ours, theirs/compiled)
	return theirs / ours, theirs / compiled
}

// timeProgram repeats a run for some time, since one may take only microseconds.
func timeProgram(program *sim.Program) float64 {
	var seconds []float64
	for range *rounds {
		start, runs := time.Now(), 0.0
		for ; time.Since(start) < 50*time.Millisecond; runs++ {
			must(program.Run(ctx, nil))
		}
		seconds = append(seconds, time.Since(start).Seconds()/runs)
	}
	return median(seconds)
}

// resultOf returns the numbers behind the word "result", since a model may print too.
func resultOf(cmd *exec.Cmd) (numbers []float64) {
	cmd.Stderr = os.Stderr
	_, result, _ := strings.Cut(string(must(cmd.Output())), "\nresult")
	for text := range strings.FieldsSeq(result) {
		numbers = append(numbers, must(strconv.ParseFloat(text, 64)))
	}
	return numbers
}

// checkEnd shows that both sides ran the same model. The simulator's tests judge its accuracy.
func checkEnd(who string, got float64, run *sim.Run, share float64) {
	values := run.Scopes[0].Values[0]
	size := max(slices.Max(values), -slices.Min(values))
	if want := values[len(values)-1]; !(math.Abs(got-want) <= share*size) {
		log.Panicf("%s ends at %v in %s, and at %v in Go", run.Scopes[0].Name, got, who, want)
	}
}

func timePathSim(model *pvm.Model, program *sim.Program, run *sim.Run) float64 {
	var script strings.Builder
	_, err := must(model.FlatModel(nil)).WritePython(&script, nil)
	check(err)

	cmd := exec.Command("python3", "-W", "ignore", "-c", pathSimRun, run.Scopes[0].Name,
		fmt.Sprint(program.Duration), fmt.Sprint(*rounds), fmt.Sprint(program.Adaptive))
	cmd.Stdin = strings.NewReader(script.String())
	numbers := resultOf(cmd)
	checkEnd("PathSim", numbers[1], run, 0.1)
	return numbers[0]
}

func timeC(program *sim.Program, run *sim.Run) float64 {
	code := must(cgen.Generate(program, &cgen.Options{Name: "timed"}))
	files := map[string]string{
		"timed.h":  code.Header,
		"timed.c":  code.Source,
		"timing.c": timingMain,
	}
	for name, text := range files {
		check(os.WriteFile(filepath.Join(folder, name), []byte(text), 0o600))
	}

	firstOutput := fmt.Sprint("-DFIRST_OUTPUT=", len(program.Constants))
	build := exec.Command("cc", "-std=c99", "-O2", firstOutput,
		"-o", "timed", "timing.c", "timed.c", "-lm")
	build.Dir = folder
	build.Stderr = os.Stderr
	check(build.Run())

	var seconds []float64
	for range *rounds {
		numbers := resultOf(exec.Command(filepath.Join(folder, "timed")))
		checkEnd("C", numbers[1], run, 1e-4)
		seconds = append(seconds, numbers[0])
	}
	return median(seconds)
}

// measureChains times a chain of filters and gains, with 1,000 steps.
func measureChains() {
	fmt.Println("| blocks | compile, ms | run, ms | ns a block and step |")
	fmt.Println("|--:|--:|--:|--:|")
	for _, count := range []int{sized(200), sized(2000), sized(20000)} {
		model := pvm.New("Chain")
		g := &model.Graph
		last := g.Add("SinusoidalSource", "Wave")
		for i := range count {
			next := g.Add([]string{"PT1", "Amplifier"}[i%2], fmt.Sprint("Block ", i))
			if i%2 == 1 {
				next.Set("gain", "1.0001")
			}
			g.Connect(last, 0, next, 0)
			last = next
		}
		g.Connect(last, 0, g.Add("Scope", "Out"), 0)

		var program *sim.Program
		times := medians(warm,
			func() { program = must(sim.Compile(model, nil)) },
			func() { must(program.Run(ctx, nil)) })
		fmt.Printf("| %d | %.1f | %.1f | %.1f |\n",
			count, times[0], times[1], 1000*times[1]/float64(count))
	}
}
