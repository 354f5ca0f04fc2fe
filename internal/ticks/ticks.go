// Package ticks counts the time of a system of FMUs in nanoseconds, as libcosim does.
// The master steps by it, and a study is checked by it before any model is loaded.
package ticks

import (
	"cmp"
	"fmt"
	"math"
	"time"
)

// DefaultBase is libcosim's base step, for a system that has no BaseStepSize.
const DefaultBase = 100 * time.Millisecond

// Seconds divides once, as libcosim does. Duration.Seconds adds two parts, which
// can differ in the last bit.
func Seconds(d time.Duration) float64 { return float64(d) / 1e9 }

// Round rounds a time that is known to be within range.
func Round(seconds float64) time.Duration { return time.Duration(math.Round(seconds * 1e9)) }

// Time rounds a time, and leaves room for the difference of two.
func Time(seconds float64) (time.Duration, error) {
	if !(math.Abs(seconds) < 4.6e9) {
		return 0, fmt.Errorf("the time %v s is beyond the 146 years that the master can count", seconds)
	}
	return Round(seconds), nil
}

// Step is like [Time], for the length of a step.
func Step(seconds float64) (time.Duration, error) {
	step, err := Time(seconds)
	if err == nil && step <= 0 {
		return 0, fmt.Errorf("a step of %v s is below the nanosecond that the master counts in",
			seconds)
	}

	// Longer steps are told apart from their neighbours, and so keep their exact size.
	const shortestInexact = 200 * time.Nanosecond
	if err == nil && step < shortestInexact && math.Abs(seconds-Seconds(step)) > 1e-6*seconds {
		return 0, fmt.Errorf("a step of %v s must be a whole number of the nanoseconds that the master "+
			"counts in, as it is below %v", seconds, shortestInexact)
	}
	return step, err
}

// Period returns how many base steps a component with this step size takes at once.
func Period(stepSize float64, base time.Duration) int64 {
	if base == 0 {
		return 1
	}

	// The allowance keeps 2/3 s from being less than two steps of 1/3 s.
	const allowance = 1 + 1e-6
	return int64(max(1, min(stepSize/Seconds(base)*allowance, math.MaxInt32)))
}

// Divide returns how many base steps fit a span, and what is left over. What is left
// only because times are rounded does not count. A base of 0 takes any span at once.
func Divide(span, base time.Duration) (whole int64, rest time.Duration) {
	if base == 0 {
		return 0, span
	}

	rounding := Rounding(base, int64(span/base))
	whole = int64((span + rounding) / base)
	rest = span - time.Duration(whole)*base
	if whole > 0 && rest <= rounding {
		return whole, 0
	}
	return whole, rest
}

// Rounding returns by how much a number of rounded steps may be off.
func Rounding(step time.Duration, count int64) time.Duration {
	return min(time.Duration(count)+2+step/1e9, step/100)
}

// Lengths returns the lengths of the steps that the models take in a run from start to
// stop, which visits the communication points that are step apart.
func Lengths(start, stop, step float64, base time.Duration) ([]time.Duration, error) {
	_, startErr := Time(start)
	_, stopErr := Time(stop)
	regular, stepErr := Step(min(step, 4e9))
	if err := cmp.Or(startErr, stopErr, stepErr); err != nil {
		return nil, err
	}

	// All but the last of the run's steps are alike.
	var spans []time.Duration
	steps := (stop - start) / step
	if steps >= 1-1e-9 {
		spans = append(spans, regular)
	}
	if share := steps - math.Floor(steps+1e-9); share > 1e-9 {
		spans = append(spans, Round(share*step))
	}

	var lengths []time.Duration
	for _, span := range spans {
		whole, rest := Divide(span, base)
		if whole > 0 {
			lengths = append(lengths, base)
		}
		if rest > 0 {
			lengths = append(lengths, rest)
		}
	}
	return lengths, nil
}

// CheckEven returns the error for a model that cannot vary its step, if the lengths differ.
// The base step is 0 for a lone FMU.
func CheckEven(base time.Duration, lengths ...time.Duration) error {
	advice := "make the step size and the length of the run multiples of the system's step"
	if base == 0 {
		advice = "make the length of the run, and each time at which a step must end, " +
			"a multiple of the step size"
	}

	for _, length := range lengths {
		if (length - lengths[0]).Abs() > Rounding(lengths[0], 1) {
			return fmt.Errorf("the model cannot vary its step, but would need steps of %v s and %v s; %s",
				Seconds(lengths[0]), Seconds(length), advice)
		}
	}
	return nil
}
