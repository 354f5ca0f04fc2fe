package machine_test

import (
	"fmt"
	"math"
	"math/cmplx"
	"testing"

	"github.com/simformats/simformats/internal/sketch"
	kit "github.com/simformats/simformats/internal/testkit"
	"github.com/simformats/simformats/pvm/sim"
)

func TestSpectrumOfAWave(t *testing.T) {
	for _, solver := range []string{"RK4", "RKDP54"} {
		run := sketch.Run(t, `
			wave = SinusoidalSource frequency=2; amplitude=3
			analyser = Spectrum freq=[1, 2]; t_wait=0.5
			wave -> analyser
			run duration=3.5; dt=0.002; rtol=1e-9; atol=1e-12; solver=`+solver, nil)
		kit.Close(t, run.Spectra[0].Real[0], []float64{0, 0}, 1e-6)
		kit.Close(t, run.Spectra[0].Imag[0], []float64{0, -1.5}, 1e-6)
	}
}

// The signal is exp(rate × t), and the past is forgotten as exp(-alpha × its age).
func TestSpectrumThatForgets(t *testing.T) {
	const alpha, frequency, end = 0.7, 1.3, 2.0
	closedForm := func(rate float64) complex128 {
		exponent := complex(rate+alpha, -2*math.Pi*frequency)
		integral := (cmplx.Exp(exponent*end) - 1) / exponent
		return integral * complex(alpha/math.Expm1(alpha*end), 0)
	}

	tolerances := map[string]float64{"EUF": 3e-3, "SSPRK22": 1e-5, "RK4": 1e-9, "RKDP54": 1e-7}
	for solver, tolerance := range tolerances {
		run := sketch.Run(t, fmt.Sprintf(`
			steady = Constant
			rising = Source func=lambda t: np.exp(0.5 * t)
			analyser = Spectrum freq=[%v]; alpha=%v; labels=["steady"]
			steady -> analyser
			rising -> analyser[1]
			run duration=%v; dt=1e-3; rtol=1e-9; atol=1e-12; solver=%s`,
			frequency, alpha, end, solver), nil)

		s := run.Spectra[0]
		kit.Equal(t, s.Labels, []string{"steady", "port 1"})
		kit.Equal(t, s.Frequencies, []float64{frequency})
		for port, rate := range []float64{0, 0.5} {
			want := closedForm(rate)
			got := []float64{s.Real[port][0], s.Imag[port][0]}
			kit.Close(t, got, []float64{real(want), imag(want)}, tolerance)
		}
	}
}

func TestSpectrumWithNothingToShow(t *testing.T) {
	run := sketch.Run(t, `
		one = Constant
		late = Spectrum freq=[1]; t_wait=20
		empty = Spectrum
		one -> late, empty`, nil)
	kit.Equal(t, run.Spectra[0].Real, [][]float64{{0}})
	kit.Equal(t, run.Spectra[1], sim.Spectrum{
		Name: "empty", Path: "empty", Labels: []string{"port 0"},
		Real: [][]float64{nil}, Imag: [][]float64{nil},
	})

	err := sketch.Failure(t, "root = Source func=lambda t: np.sqrt(1 - t)\nall = Spectrum\nroot -> all", nil)
	kit.ErrorHas(t, err, `block "root": it computes NaN`)
}
