package cosim

// This file works out the numbers that a model is told of a step. The master counts in
// nanoseconds, and so its steps of 1/60 s differ by one. A model that counts its own ticks
// in a step must get one and the same number for all of them.

import (
	"math"
	"time"

	"github.com/simformats/simformats/internal/ticks"
)

// A stride is a model's steps of one size, one after the other.
type stride struct {
	since time.Duration
	size  float64
	count int64

	isWhole bool // the size is a whole number of nanoseconds
}

// time returns where so many steps lead.
func (s *stride) time(count int64) float64 {
	// The conversion keeps the product from being fused with the sum.
	return ticks.Seconds(s.since) + float64(float64(count)*s.size)
}

// tidy takes the last bits off a sum or a difference that is meant to be a round number.
func tidy(size float64) float64 {
	if round := ticks.Seconds(ticks.Round(size)); math.Abs(size-round) <= 1e-12*size {
		return round
	}
	return size
}

// expectSteps notes the sizes of the steps between communication points that are step apart.
func (m *Master) expectSteps(step float64) {
	whole, rest := ticks.Divide(ticks.Round(min(step, 4e9)), m.base)
	switch {
	case m.base == 0:
		m.expected = []float64{step}
	case rest > 0:
		m.expected = []float64{tidy(step - float64(whole)*m.baseSize)}
	default:
		// A system may have 0.016666667 where the run has 1/60, and the run's is exact.
		m.expected = []float64{}
		if each := step / float64(whole); math.Abs(each-m.baseSize) > 1e-15*each {
			m.baseSize = each
		}
	}
}

// sizeOf returns the size that a length in nanoseconds stands for.
func (m *Master) sizeOf(c *component, length time.Duration) float64 {
	if m.ecco != nil {
		return ticks.Seconds(length)
	}
	if c.period > 1 {
		return tidy(float64(c.period) * m.baseSize)
	}

	fits := func(size float64) bool {
		return (ticks.Round(min(size, 4e9)) - length).Abs() <= ticks.Rounding(length, 1)
	}
	for _, size := range m.expected {
		if fits(size) {
			return size
		}
	}
	if fits(m.baseSize) {
		return m.baseSize
	}
	if fits(c.stride.size) {
		return c.stride.size
	}
	return ticks.Seconds(length)
}

// longStepOf returns the length of a slow component's next step.
func (m *Master) longStepOf(c *component) time.Duration {
	if c.stride.count == 0 {
		return ticks.Round(m.sizeOf(c, 0))
	}
	return ticks.Round(c.stride.time(c.stride.count+1)) - c.now
}

// stepArguments returns the time and the size that a model is told.
func (m *Master) stepArguments(c *component, length time.Duration) (from, size float64) {
	s := &c.stride
	if length != c.lastStep || !s.isWhole {
		size := m.sizeOf(c, length)
		drift := (ticks.Round(s.time(s.count)) - c.now).Abs()
		if size != s.size || drift > 2+c.now.Abs()/1e14 {
			*s = stride{since: c.now, size: size}
		}
		s.isWhole = size == ticks.Seconds(length)
	}

	// The last bits of the time can decide on which side of an event a step begins. In a
	// system they are libcosim's, and for a lone FMU they are FMPy's.
	if s.isWhole && m.base != 0 {
		from = ticks.Seconds(c.now)
	} else {
		from = s.time(s.count)
	}
	s.count++

	// A model may refuse to pass its stop time by a single bit.
	if over := from + s.size - c.stopTime; over > 0 && over < 1e-6*s.size {
		from = c.stopTime - s.size
		for from+s.size > c.stopTime {
			from = math.Nextafter(from, math.Inf(-1))
		}
	}
	return from, s.size
}
