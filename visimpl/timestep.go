package visimpl

import (
	"cmp"
	"math"
	"slices"

	"github.com/simformats/simformats/internal/table"
	"github.com/simformats/simformats/internal/textio"
)

// TimeStep returns the longest step of which the distances between the times are
// multiples, such as the 0.1 of a simulation on that grid. It is 0 if the times are
// on no grid, or are all the same. A histogram is even only if its bins are whole
// steps long.
func (a *Activity) TimeStep() float64 {
	// Runs of neighbours show the fine steps, and runs all over show the drift.
	const runs, runLength = 50, 100
	all := a.columns().Values[0]

	var times []float64
	for part := range slices.Chunk(all, max(runLength, len(all)/runs)) {
		full := len(times) + runLength
		for i := 0; i < len(part) && len(times) < full; i++ {
			// Many neurons fire in the same step.
			if i > 0 && part[i] == part[i-1] {
				continue
			}
			times = append(times, textio.Widen(part[i]))
		}
	}
	exact := table.Grid(times)
	return cmp.Or(roundedGrid(times, exact), exact)
}

// roundedGrid finds a step that no decimal holds, such as the 1/30000 s of a recording. The
// times are then rounded to 32 bits, or to multiples of lastDigit. Without one it returns 0.
func roundedGrid(times []float64, lastDigit float64) float64 {
	const fewestTimes, fewestRoundings = 20, 8 // with less, a grid could fit by chance

	times = slices.Compact(slices.Sorted(slices.Values(times)))
	if len(times) < fewestTimes {
		return 0
	}
	largest := float32(max(-times[0], times[len(times)-1]))
	rounding := lastDigit + 2*float64(largest-math.Nextafter32(largest, 0))

	var distances []float64
	for i, t := range times[1:] {
		distances = append(distances, t-times[i], t-times[0])
	}
	slices.Sort(distances)
	if distances[0] < fewestRoundings*rounding {
		return 0
	}

	// The shortest distance is one step. Each longer one narrows the range that the step
	// is in, for as long as that range tells how many steps it has.
	low, high := distances[0]-rounding, distances[0]+rounding
	for i, distance := range distances {
		fewest := math.Ceil((distance - rounding) / high)
		most := math.Floor((distance + rounding) / low)
		if fewest > most || fewest < most && i < fewestTimes {
			return 0
		}
		if fewest == most {
			low = max(low, (distance-rounding)/most)
			high = min(high, (distance+rounding)/most)
		}
	}
	return (low + high) / 2
}
