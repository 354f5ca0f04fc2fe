package table

import (
	"math"

	"github.com/simformats/simformats"
	"github.com/simformats/simformats/internal/diag"
)

// A Precision tells whether a file's times survive being narrowed to 32 bits.
// They do as long as neighbouring floats are no further apart than the steps of
// the simulation.
type Precision struct {
	step     float64 // of the grid that the times are on
	harmless bool    // all the times are known, and none moves to another step
}

// NewPrecision takes the grid from a sample of the times, which is all of them
// if isWhole is set.
func NewPrecision(times []float64, unit string, isWhole bool) Precision {
	// Times on a finer grid than this are on none: they were drawn at random, or
	// found by a root finder. For those, a hundredth of a millisecond is enough.
	finest, enough := 2e-5, 0.01
	if unit == "s" {
		finest, enough = 1e-6, 1e-5
	}

	p := Precision{step: Grid(append([]float64{0, 1}, times...)), harmless: isWhole}
	if p.step < finest {
		p.step = enough
	}
	for _, t := range times {
		if math.Abs(float64(float32(t))-t) >= p.step/2 {
			p.harmless = false
		}
	}
	return p
}

// Grid returns the longest step of which the distances between the times are all
// multiples, or 0 if there is none of a millionth or more.
func Grid(times []float64) float64 {
	const parts = 1e6

	var step int64
	for _, t := range times {
		// A simulator that adds up its steps is off in the last digits.
		distance := math.Abs(t-times[0]) * parts
		if distance > 1<<53 {
			continue
		}
		if !(math.Abs(distance-math.Round(distance)) <= 0.1) {
			return 0
		}

		for rest := int64(math.Round(distance)); rest != 0; {
			step, rest = rest, step%rest
		}
	}
	return float64(step) / parts
}

// Warning returns the warning for a file whose times go up to largest, if it needs one.
func (p Precision) Warning(
	largest float32, pos simformats.Position,
) (d simformats.Diagnostic, needed bool) {
	gap := float64(largest) - float64(math.Nextafter32(largest, 0))
	if p.harmless || p.step == 0 || gap <= p.step {
		return d, false
	}

	return diag.New(simformats.Warning, pos, "precision",
		"times are kept in 32 bits, as in ViSimpl, and near %v they are off by up to %.2g; "+
			"times that are %v apart may become one", largest, gap/2, p.step), true
}

// Largest returns the largest magnitude among start and the times, or NaN if a time is NaN.
func Largest(start float32, times []float32) float32 {
	largest := start
	for _, t := range times {
		switch {
		case t > largest:
			largest = t
		case -t > largest:
			largest = -t
		case math.IsNaN(float64(t)):
			return t
		}
	}
	return largest
}
