package blocks

import (
	"github.com/simformats/simformats/internal/ir"
	"github.com/simformats/simformats/internal/random"
)

func noiseBlocks() map[string]definition {
	const phaseNoise = "sig_cum=0; sig_white=0; sampling_period=0.1"
	chirp := definition{"amplitude=1; f0=1; BW=1; T=1; phase=0; " + phaseNoise, chirpSource}
	uniform := definition{"sampling_period=None", func(b *block) {
		clock, _ := b.periodOrStep("sampling_period")
		drawn := b.Draw(ir.Random, b.SharedGenerator(), clock.Due)
		b.hold(clock, drawn).Effects = []*ir.Node{drawn}
	}}

	return map[string]definition{
		"WhiteNoise": {
			"standard_deviation=1.0; spectral_density=None; sampling_period=None; seed=None",
			whiteNoise,
		},
		"PinkNoise": {
			"standard_deviation=1.0; spectral_density=None; num_octaves=16; sampling_period=None; seed=None",
			pinkNoise,
		},
		"RandomNumberGenerator": uniform,
		"RNG":                   uniform,
		"ChirpPhaseNoiseSource": chirp,
		"ChirpSource":           chirp,
		"SinusoidalPhaseNoiseSource": {
			"frequency=1; amplitude=1; phase=0; " + phaseNoise,
			func(b *block) {
				white, drift := b.phaseNoise()
				walked := b.state(b.Const(0))[0]
				b.derive(drift)

				noise := b.Add(white, b.Mul(b.number("sig_cum"), walked))
				b.output(b.Mul(b.number("amplitude"), b.Unary(ir.Sin, b.Add(b.angle(), noise))))
			},
		},
	}
}

// generator returns the block's own, if it has a seed. The others share one that is not
// np.random's, so that their noise leaves the model's own draws as they are in Python.
func (b *block) generator() int {
	if seed := b.params["seed"]; seed != nil && !b.isNone("seed") {
		return b.AddGenerator(random.New(b.Seed(b.value("seed"))))
	}
	if b.noise == 0 {
		b.noise = 1 + b.AddGenerator(random.New(^b.options.Seed))
	}
	return b.noise - 1
}

// deviation returns that of a noise whose values each hold for a period.
func (b *block) deviation(period *ir.Node) *ir.Node {
	if b.isNone("spectral_density") {
		return b.number("standard_deviation")
	}
	return b.Unary(ir.Sqrt, b.Div(b.number("spectral_density"), period))
}

func whiteNoise(b *block) {
	clock, period := b.periodOrStep("sampling_period")
	drawn := b.Draw(ir.Normal, b.generator(), clock.Due)
	b.hold(clock, b.Mul(drawn, b.deviation(period))).Effects = []*ir.Node{drawn}
}

// pinkNoise is Voss and McCartney's: octave k gets a new value at every 2^(k+1)th tick.
func pinkNoise(b *block) {
	clock, period := b.periodOrStep("sampling_period")
	count, generator := b.count("num_octaves"), b.generator()
	memories := b.memory("octave", b.zeros(1+count)...)
	ticks, octaves := b.Add(memories[0], b.Const(1)), memories[1:]

	// At the first tick, all the octaves get a value.
	var draws, values []*ir.Node
	isLeft := b.Const(1)
	for k, octave := range octaves {
		isOdd := b.Truth(b.Binary(ir.Mod, ticks, b.Binary(ir.Pow, b.Const(2), b.Const(float64(k+1)))))
		if k == count-1 {
			isOdd = b.Const(1)
		}
		isNew := b.Or(b.Not(memories[0]), b.And(isLeft, isOdd))
		isLeft = b.And(isLeft, b.Not(isOdd))

		draws = append(draws, b.Draw(ir.Normal, generator, b.And(clock.Due, isNew)))
		values = append(values, b.Select(isNew, draws[k], octave))
	}
	b.on(clock, memories, append([]*ir.Node{ticks}, values...)...).Effects = draws

	scale := b.Div(b.deviation(period), b.Unary(ir.Sqrt, b.Const(float64(count))))
	b.output(b.Mul(b.Sum(octaves...), scale))
}

// phaseNoise returns the white noise of a phase, and a second noise of the deviation 1.
func (b *block) phaseNoise() (white, drift *ir.Node) {
	clock, _ := b.periodOrStep("sampling_period")
	if b.number("sig_white").Is(0) && b.number("sig_cum").Is(0) {
		return b.Const(0), b.Const(0)
	}

	generator := b.generator()
	draws := []*ir.Node{b.Draw(ir.Normal, generator, clock.Due), b.Draw(ir.Normal, generator, clock.Due)}
	held := b.memory("noise", b.zeros(2)...)
	b.on(clock, held, draws...).Effects = draws
	return b.Mul(b.number("sig_white"), held[0]), held[1]
}

// chirpSource sweeps down from f0 + BW to f0, and up again.
func chirpSource(b *block) {
	white, drift := b.phaseNoise()
	cycles := b.state(b.Const(0))[0]

	share := b.Binary(ir.Mod, b.Mul(b.Time, b.Div(b.Const(1), b.number("T"))), b.Const(1))
	sweep := b.Unary(ir.Abs, b.Sub(b.Mul(b.Const(2), share), b.Const(1)))
	b.derive(b.Sum(b.number("f0"), b.Mul(b.number("BW"), sweep), b.Mul(b.number("sig_cum"), drift)))

	angle := b.Add(b.turns(b.Add(cycles, white)), b.number("phase"))
	b.output(b.Mul(b.number("amplitude"), b.Unary(ir.Sin, angle)))
}
