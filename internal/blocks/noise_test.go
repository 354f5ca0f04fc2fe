package blocks_test

import (
	"encoding/json"
	"math"
	"testing"

	"github.com/simformats/simformats/internal/sketch"
	kit "github.com/simformats/simformats/internal/testkit"
	"github.com/simformats/simformats/pvm/sim"
)

func TestNoiseHasItsMoments(t *testing.T) {
	moments := func(block string, seed uint32) (mean, deviation float64) {
		text := "noise = " + block + "\nout = Scope\nnoise -> out\nrun duration=200; dt=0.01"
		values := kit.Must(sketch.Compile(t, text, &sim.Options{Seed: seed}).Run(t.Context(), nil))(t).Scopes[0].Values[0]
		squares := 0.0
		for _, value := range values {
			mean += value / float64(len(values))
			squares += value * value / float64(len(values))
		}
		return mean, math.Sqrt(squares - mean*mean)
	}

	for block, want := range map[string][]float64{
		"WhiteNoise standard_deviation=2":                         {0, 2},
		"WhiteNoise spectral_density=0.04":                        {0, 2},
		"WhiteNoise spectral_density=0.02; sampling_period=0.02":  {0, 1},
		"RandomNumberGenerator":                                   {0.5, math.Sqrt(1.0 / 12)},
		"PinkNoise standard_deviation=0.2; num_octaves=4; seed=3": {0, 0.2},
	} {
		mean, deviation := moments(block, 0)
		kit.Close(t, []float64{mean, deviation}, want, 0.04)
	}

	first, _ := moments("WhiteNoise", 1)
	again, _ := moments("WhiteNoise", 1)
	other, _ := moments("WhiteNoise", 2)
	kit.True(t, first == again && first != other, "draws that follow the seed")
}

// The script gives the first four values of each block, as the manual describes its draws.
const drawNoise = `
import numpy as np
def draws(seed):
    np.random.seed(seed)
    return iter(np.random.randn(99))

normal = draws(5)
white = [2 * next(normal) for _ in range(4)]

# Three octaves all get a value at first. Later, one does: the second, the first, the third.
normal = draws(5)
octaves = [next(normal) for _ in range(3)]
pink = [sum(octaves)]
for octave in 1, 0, 2:
    octaves[octave] = next(normal)
    pink.append(sum(octaves))

# The seed of a run, here 0, has its bits inverted for the blocks without a seed.
normal = draws(2**32 - 1)
pairs = [(next(normal), next(normal)) for _ in range(4)]
walked = np.cumsum([0] + [drift for _, drift in pairs])
wave = [np.sin(0.5 * jitter + 0.25 * walked[i]) for i, (jitter, _) in enumerate(pairs)]
chirp = [np.sin(2 * np.pi * 0.25 * walked[i]) for i in range(4)]

np.random.seed(0)
print([np.array(v).tolist() for v in (white, np.array(pink) / 3**0.5, wave, chirp, np.random.rand(4))])
`

func TestNoiseIsNumPys(t *testing.T) {
	var answers [][]float64
	kit.NoError(t, json.Unmarshal([]byte(kit.Python(t, "numpy", drawNoise, "")), &answers))

	for i, block := range []string{
		"WhiteNoise standard_deviation=2; seed=5",
		"PinkNoise num_octaves=3; seed=5",
		"SinusoidalPhaseNoiseSource frequency=0; sig_white=0.5; sig_cum=0.25; sampling_period=1",
		"ChirpPhaseNoiseSource f0=0; BW=0; sig_cum=0.25; sampling_period=None",
		"RandomNumberGenerator",
	} {
		run := sketch.Run(t, "block = "+block+"\nout = Scope\nblock -> out\nrun duration=3; dt=1", nil)
		kit.Close(t, run.Scopes[0].Values[0], answers[i], 1e-12)
	}
}

func TestTwoNoisesDiffer(t *testing.T) {
	run := sketch.Run(t, "a = WhiteNoise\nb = WhiteNoise\nout = Scope\na -> out\nb -> out[1]", nil)
	values := run.Scopes[0].Values
	kit.True(t, values[0][0] != values[1][0], "a draw for each block")
	kit.Equal(t, len(run.Events), 0)
}
