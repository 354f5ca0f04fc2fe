package table

// The course of a column's numbers is evidence where their spelling is none: times
// ascend, ids repeat, and a row counter counts.

import (
	"math"
	"slices"
)

// fewestForTrend is how many rows it takes before a trend is more than chance.
const fewestForTrend = 6

// A trend is the numbers of one column in the table's first rows. A cell that is no
// number is NaN, which neither rises nor falls.
type trend struct {
	values    []float64
	distinct  int
	falls     int // rows whose number is below the last
	low, high float64
	isWhole   bool // there are numbers, and each could be a GID
}

func (e *evidence) trendOf(column int) *trend {
	t := &trend{values: make([]float64, len(e.sample)), isWhole: true}
	var sorted []float64
	for i, cells := range e.sample {
		value, ok := e.numberIn(cells, column)
		if !ok {
			t.values[i] = math.NaN()
			continue
		}

		t.values[i] = value
		sorted = append(sorted, value)
		if i > 0 && value < t.values[i-1] {
			t.falls++
		}
		if value < 0 || value != math.Trunc(value) {
			t.isWhole = false
		}
	}

	slices.Sort(sorted)
	sorted = slices.Compact(sorted)
	t.distinct = len(sorted)
	if t.distinct == 0 {
		t.isWhole = false
		return t
	}
	t.low = sorted[0]
	t.high = sorted[t.distinct-1]
	return t
}

// ascends allows for a few falls, which joined files and trials leave.
func (t *trend) ascends() bool { return t.distinct > 1 && 20*t.falls < len(t.values) }

// repeats reports whether a tenth of the rows have a number that came before.
func (t *trend) repeats() bool { return t.distinct > 0 && 10*t.distinct <= 9*len(t.values) }

// fillsItsRange holds of ids such as 0 to 99, of which few are missing.
func (t *trend) fillsItsRange() bool { return 10*float64(t.distinct) >= 9*(t.high-t.low+1) }

// isScattered holds of numbers such as 90, 94, 118, which leave gaps and seldom come twice.
func (t *trend) isScattered() bool {
	return 3*t.distinct >= 2*len(t.values) && !t.fillsItsRange()
}

// alwaysRises holds of a row counter, even after some rows have been filtered out.
func (t *trend) alwaysRises() bool {
	return t.isWhole && t.falls == 0 && t.distinct == len(t.values)
}

// counts reports whether each row's number is one more than the last.
func (t *trend) counts() bool { return t.alwaysRises() && t.high-t.low+1 == float64(t.distinct) }

// fallsWithin reports whether the numbers often fall where another column stays the
// same. The times of one neuron would not.
func (t *trend) fallsWithin(other *trend) bool {
	var ties, falls int
	for i := 1; i < len(t.values); i++ {
		if other.values[i] != other.values[i-1] {
			continue
		}
		ties++
		if t.values[i] < t.values[i-1] {
			falls++
		}
	}
	return falls >= 2 && 5*falls >= ties
}

// splits reports whether rows that agree in another column differ in this one.
func (t *trend) splits(other *trend) bool {
	partners := map[float64]float64{}
	for i, value := range t.values {
		if math.IsNaN(value) {
			continue
		}
		if partner, seen := partners[other.values[i]]; seen && partner != value {
			return true
		}
		partners[other.values[i]] = value
	}
	return false
}

// countsFromStart holds of ids such as 0 to 99, or 1 to 100.
func (t *trend) countsFromStart() bool { return t.low <= 1 && t.fillsItsRange() }

// neighbours counts the pairs of rows that agree in another column, and differ by 1 in
// this one. It also returns how many chance would give.
func (t *trend) neighbours(other *trend) (found, expected float64) {
	own := map[float64]float64{}
	others := map[float64]float64{}
	rows := map[[2]float64]float64{}
	for i, value := range t.values {
		own[value]++
		others[other.values[i]]++
		rows[[2]float64{value, other.values[i]}]++
	}

	// The sums are of small whole numbers, so they are exact on every machine.
	var adjacent, agreeing float64
	for i, value := range t.values {
		found += rows[[2]float64{value + 1, other.values[i]}]
		adjacent += own[value+1]
		agreeing += max(others[other.values[i]]-1, 0)
	}
	count := float64(len(t.values))
	return found, adjacent * agreeing / (count * count)
}

// isRefractory reports whether a column behaves as times do beside their GIDs, in whatever
// order the rows are. A neuron does not fire in two steps running, while two neurons with
// neighbouring GIDs do fire in one step now and then.
func (t *trend) isRefractory(ids *trend) bool {
	const beyondChance = 8
	again, expectedAgain := t.neighbours(ids)
	if expectedAgain < beyondChance || 10*again > expectedAgain {
		return false
	}
	together, expectedTogether := ids.neighbours(t)
	return together >= 3 && 4*together >= expectedTogether
}

// orderByTrend judges two columns that could both hold GIDs. The reason is empty if
// nothing speaks against ViSimpl's order.
func orderByTrend(first, second *trend) (order Order, reason string) {
	const divided = "both columns could hold GIDs, and "
	turned := Order{timeFirst: true, certainty: likely}
	rows := len(first.values)
	onlyFirstAscends := first.ascends() && second.falls > 0

	switch {
	case rows < fewestForTrend:
		if rows > 2 && onlyFirstAscends && first.isScattered() {
			return Order{}, divided + "only the first ascends, as times would"
		}
	case second.isRefractory(first):
		return Order{certainty: likely}, ""
	case first.isRefractory(second):
		return turned, "as GID and time, neurons would fire in two steps running, " +
			"which the other way round they do not"
	case onlyFirstAscends && areIDsBesideTimes(second, first):
		return turned, "the first column ascends, as times do, " +
			"and the second repeats its values, as GIDs do"
	case first.counts() && !second.repeats():
		// Each neuron fires once.
	case onlyFirstAscends:
		return Order{}, divided + "only the first ascends, as times would"
	case first.isScattered() && 2*second.distinct <= first.distinct:
		return Order{}, divided + "only the second repeats its values, as GIDs would"
	case second.ascends() && second.repeats() && second.countsFromStart():
		return Order{}, divided + "the second counts up without gaps, " +
			"as the GIDs of one train after another would"
	case second.ascends() && first.repeats() && !first.ascends():
		return Order{certainty: likely}, ""
	}
	return Order{}, ""
}

// areIDsBesideTimes tells rows in the order of time from rows in the order of their GIDs,
// since a column ascends in both.
func areIDsBesideTimes(ids, ascending *trend) bool {
	const fewestCounted = 5

	switch {
	case !ids.repeats() || ids.distinct >= ascending.distinct:
		return false
	case ascending.isScattered():
		return true // sorted GIDs would repeat, or fill their range
	case ids.fallsWithin(ascending):
		return true // each neuron's times would ascend
	}

	// 276 0, 276 1, 276 2: a run's first spikes come late, and its first GID is 0 or 1.
	return ids.distinct >= fewestCounted && ids.countsFromStart() && !ascending.countsFromStart()
}
