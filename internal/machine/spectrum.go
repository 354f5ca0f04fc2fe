package machine

// This file integrates each Spectrum with the weights of the solver's table, as if it had a
// state for each signal and frequency. It turns the phasors, which makes a radar model 5
// times as fast as computing them anew at each step.

import (
	"math"
	"math/cmplx"
)

type spectrum struct {
	signals [][]float64    // for each stage
	sums    [][]complex128 // for each signal and frequency

	// The phasors are those at Now. Within a step of the length h, each stage has them turned.
	phasors []complex128
	turns   [][]complex128
	whole   []complex128 // the turn of the whole step
	h       float64
	step    []complex128 // what the inner stages add, before it is turned
	age     int          // steps since the phasors were computed
}

func (m *Machine) beginSpectra() {
	for _, described := range m.Spectra {
		frequencies := len(described.Frequencies)
		s := spectrum{
			phasors: make([]complex128, frequencies),
			whole:   make([]complex128, frequencies),
			step:    make([]complex128, frequencies),
		}
		for range m.stages {
			s.signals = append(s.signals, make([]float64, len(described.Values)))
			s.turns = append(s.turns, make([]complex128, frequencies))
		}
		for range described.Values {
			s.sums = append(s.sums, make([]complex128, frequencies))
		}
		m.spectra = append(m.spectra, s)
	}
}

// noteAnalysed reports whether all the signals are finite.
func (m *Machine) noteAnalysed(stage int) bool {
	for k, described := range m.Spectra {
		for i, slot := range described.Values {
			if !isFinite(m.value(slot)) {
				return false
			}
			m.spectra[k].signals[stage][i] = m.value(slot)
		}
	}
	return true
}

// turn sets each phasor to exp(-2πi × its frequency × time), times a size.
func (m *Machine) turn(phasors []complex128, k int, time, size float64) {
	for f, slot := range m.Spectra[k].Frequencies {
		phasors[f] = cmplx.Rect(size, -2*math.Pi*m.value(slot)*time)
	}
}

func (m *Machine) addToSpectra(h float64) {
	// Turning adds a rounding each time, and the steps of a grid differ in their last digits.
	const oldest, sameStep = 256, 1e-9

	for k, described := range m.Spectra {
		if len(described.Frequencies) == 0 {
			continue
		}
		s := &m.spectra[k]
		alpha := m.value(described.Alpha)
		if math.Abs(h-s.h) > sameStep*h {
			s.h = h
			m.turn(s.whole, k, h, 1)
			for stage, weight := range m.Table.B {
				if share := m.Table.C[stage]; weight != 0 {
					m.turn(s.turns[stage], k, share*h, h*weight*math.Exp(-alpha*(1-share)*h))
				}
			}
		}
		if s.age%oldest == 0 {
			m.turn(s.phasors, k, m.Now-m.value(described.Wait), 1)
		}
		s.age++
		s.add(m.Table.B, math.Exp(-alpha*h))
	}
}

func (s *spectrum) add(weights []float64, decay float64) {
	// The first stage and the last go into the sums directly, which is all that Heun's method
	// has. A radar model then runs 1.4 times as fast.
	last := len(weights) - 1
	for weights[last] == 0 {
		last--
	}

	for i, sums := range s.sums {
		between := s.step[:len(sums)]
		if last > 1 {
			s.addBetween(weights[:last], i)
		}

		// The first stage is at the start of the step, so it is not turned.
		first, final := s.signals[0][i]*real(s.turns[0][0]), s.signals[last][i]
		if last == 0 {
			final = 0
		}
		turns, phasors := s.turns[last][:len(sums)], s.phasors[:len(sums)]
		for f, sum := range sums {
			step := between[f] + complex(first+final*real(turns[f]), final*imag(turns[f]))
			sums[f] = complex(decay*real(sum), decay*imag(sum)) + phasors[f]*step
		}
	}

	for f, turn := range s.whole {
		s.phasors[f] *= turn
	}
}

func (s *spectrum) addBetween(weights []float64, signal int) {
	clear(s.step)
	for stage := 1; stage < len(weights); stage++ {
		value := s.signals[stage][signal]
		if weights[stage] == 0 || value == 0 {
			continue
		}
		for f, turn := range s.turns[stage][:len(s.step)] {
			s.step[f] += complex(value*real(turn), value*imag(turn))
		}
	}
}

// Spectrum returns a Spectrum's result so far, by its index, for each signal and frequency.
func (m *Machine) Spectrum(k int) [][]complex128 {
	described := m.Spectra[k]
	span, alpha := m.Now-m.value(described.Wait), m.value(described.Alpha)
	scale := 0.0
	switch {
	case span <= 0:
	case alpha == 0:
		scale = 1 / span
	default:
		scale = -alpha / math.Expm1(-alpha*span)
	}

	results := make([][]complex128, len(described.Values))
	for i := range results {
		for _, sum := range m.spectra[k].sums[i] {
			results[i] = append(results[i], sum*complex(scale, 0))
		}
	}
	return results
}
