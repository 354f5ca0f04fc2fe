package sim_test

// These tests make the three comparisons of the corpus's simulations/README.md.

import (
	"encoding/json"
	"math"
	"path/filepath"
	"strings"
	"testing"

	kit "github.com/simformats/simformats/internal/testkit"
	"github.com/simformats/simformats/pvm"
	"github.com/simformats/simformats/pvm/sim"
)

// An answer is a file of the corpus's folder simulations.
type answer struct {
	Model    string
	Settings struct {
		Solver string
		DtMax  float64 `json:"dt_max"`
	}
	Spectra map[string]struct {
		Rows       []int
		Real, Imag [][]float64
	}
	Reference struct {
		Time    []float64
		EndTime float64 `json:"end_time"`
		Events  map[string]struct {
			Count        int
			Rows         []int
			Times        []float64
			PathSimError float64 `json:"pathsim_time_error"`
		}
		Scopes map[string]struct {
			Values             [][]float64
			Scale, Uncertainty []float64
			AtSamples          []float64 `json:"pathsim_error_at_samples"`
			OnGrid             []float64 `json:"pathsim_error_on_grid"`
		}
	}
}

func forEachAnswer(t *testing.T, test func(t *testing.T, model *pvm.Model, want *answer)) {
	folder := filepath.Join(kit.Corpus(t), "simulations")
	for _, file := range kit.Glob(t, folder, "*.json") {
		// These have the block GLC, which solves a boundary-value problem.
		name := filepath.Base(file)
		if strings.Contains(name, "bcr") {
			continue
		}

		t.Run(name, func(t *testing.T) {
			t.Parallel()
			var want answer
			kit.NoError(t, json.Unmarshal([]byte(kit.Text(t, file)), &want))
			place := filepath.Join(folder, "..", "pvm", filepath.Base(want.Model))
			if strings.Contains(name, "pinned") {
				place = filepath.Join(folder, "models", filepath.Base(want.Model))
			}
			test(t, kit.Must(pvm.ReadFile(place, nil))(t), &want)
		})
	}
}

// compare holds each port to the error that a function allows it.
func (a *answer) compare(t *testing.T, model *pvm.Model, opts *sim.Options, allowed func(scope string, port int) float64) {
	opts.Duration = a.Reference.EndTime
	run := kit.Must(kit.Must(sim.Compile(model, opts))(t).Run(t.Context(), &sim.RunOptions{At: a.Reference.Time}))(t)

	worst := 0.0
	for name, want := range a.Reference.Scopes {
		got := run.Scope(name)
		kit.True(t, got != nil, "the scope "+name)
		kit.Equal(t, got.Times, a.Reference.Time)
		for port, values := range got.Values {
			for row, value := range values {
				off := math.Abs(value - want.Values[row][port])
				if off > allowed(name, port) {
					t.Errorf("%s[%d] at %v: got %v, want %v within %v",
						name, port, got.Times[row], value, want.Values[row][port], allowed(name, port))
					break
				}
				if off > 0 {
					worst = max(worst, off/allowed(name, port))
				}
			}
		}
	}
	t.Logf("%d steps; the largest error is %.2g of what is allowed", run.Steps, worst)
}

func TestCorpusConverges(t *testing.T) {
	forEachAnswer(t, func(t *testing.T, model *pvm.Model, want *answer) {
		if testing.Short() && strings.Contains(want.Model, "fmcw") {
			t.Skip("the radar takes 400,000 steps at these tolerances")
		}
		opts := &sim.Options{Solver: "RKDP54", Rtol: 1e-10, Atol: 1e-12, DtMax: want.Settings.DtMax}
		if opts.DtMax == 0 {
			opts.DtMax = want.Reference.EndTime / 1000
		}
		if strings.HasPrefix(want.Settings.Solver, "GEAR") {
			opts.Solver = "ESDIRK43"
		}

		share := 1e-5
		if strings.Contains(want.Model, "vanderpol") {
			share = 1e-3
		}
		want.compare(t, model, opts, func(scope string, port int) float64 {
			s := want.Reference.Scopes[scope]
			return max(share*s.Scale[port], 10*s.Uncertainty[port])
		})
	})
}

func TestCorpusAsSaved(t *testing.T) {
	forEachAnswer(t, func(t *testing.T, model *pvm.Model, want *answer) {
		want.compare(t, model, new(sim.Options), func(scope string, port int) float64 {
			s := want.Reference.Scopes[scope]
			return max(2*s.AtSamples[port], 2*s.OnGrid[port], 1e-5*s.Scale[port])
		})
	})
}

func TestCorpusEventsAndSpectra(t *testing.T) {
	forEachAnswer(t, func(t *testing.T, model *pvm.Model, want *answer) {
		span := want.Reference.EndTime
		program := kit.Must(sim.Compile(model, nil))(t)
		run := kit.Must(program.Run(t.Context(), nil))(t)
		kit.True(t, run.Stopped || run.EndTime == program.Duration, "a run that ends at its duration")

		kit.Equal(t, len(run.Events), len(want.Reference.Events))
		for _, e := range run.Events {
			expected := want.Reference.Events[e.Name]
			count := 0
			for count < len(e.Times) && (e.Times[count] <= span || run.Stopped) {
				count++
			}
			kit.Equal(t, count, expected.Count)

			for i, row := range expected.Rows {
				if off := math.Abs(e.Times[row] - expected.Times[i]); off > max(expected.PathSimError, 1e-6*span) {
					t.Errorf("%s: time %d is %v, want %v", e.Name, row, e.Times[row], expected.Times[i])
				}
			}
		}

		// Spectra have no converged answer, so PathSim's own is the judge.
		kit.Equal(t, len(run.Spectra), len(want.Spectra))
		for _, s := range run.Spectra {
			expected := want.Spectra[s.Name]
			scale, worst := 0.0, 0.0
			for i, row := range expected.Rows {
				for port := range s.Real {
					re, im := expected.Real[i][port], expected.Imag[i][port]
					scale = max(scale, math.Hypot(re, im))
					worst = max(worst, math.Hypot(s.Real[port][row]-re, s.Imag[port][row]-im))
				}
			}
			t.Logf("%s: the largest difference is %.2g of the peak", s.Name, worst/scale)
			kit.True(t, worst <= 2e-3*scale, "PathSim's spectrum")
		}
	})
}

func TestCorpusModelsRunOrNameTheirBlock(t *testing.T) {
	for _, file := range kit.Glob(t, kit.Corpus(t), "pvm/*") {
		program, err := sim.Compile(kit.Must(pvm.ReadFile(file, nil))(t), nil)
		if strings.Contains(file, "bcr") {
			kit.ErrorHas(t, err, "the type GLC is not supported", "pvm2py")
			continue
		}
		kit.NoError(t, err)
		kit.True(t, kit.Must(program.Run(t.Context(), nil))(t).Steps > 0, "steps in "+file)
	}
}

func BenchmarkCorpus(b *testing.B) {
	for _, file := range kit.Glob(b, kit.Corpus(b), "pvm/*") {
		program, err := sim.Compile(kit.Must(pvm.ReadFile(file, nil))(b), nil)
		if err != nil {
			continue // it has the block GLC
		}
		b.Run(filepath.Base(file), func(b *testing.B) {
			for b.Loop() {
				kit.Must(program.Run(b.Context(), nil))(b)
			}
		})
	}
}
