// Package signals reads the tables that drive a simulation's inputs.
//
// A table is CSV with a header. One column is named "time", and each other has a signal:
//
//	time,valve,heater
//	0,0,false
//	10,0.5,false
//	10,1,true
//	60,1,true
//
// The times must not fall. Two rows with one time make a jump. Between two rows, a
// continuous signal is interpolated, and outside the table a signal keeps its nearest value.
package signals

import (
	"math"
	"slices"
	"sort"

	"github.com/simformats/simformats"
	"github.com/simformats/simformats/internal/diag"
	"github.com/simformats/simformats/internal/textio"
)

// A Table is signals over time.
type Table struct {
	Times   []float64
	Names   []string
	Columns [][]float64 // for each name, a value for each time

	File        string                 // the name that diagnostics give
	Diagnostics simformats.Diagnostics // warnings from reading
}

// Validate checks a table that was built by hand. One that was read is valid.
func (t *Table) Validate() error {
	refuse := func(format string, args ...any) error {
		return diag.Errorf(simformats.Position{File: t.File}, "bad-value", format, args...)
	}
	isInfinite := func(f float64) bool { return !textio.IsFinite(f) }

	switch {
	case len(t.Times) == 0:
		return refuse("the table has no rows")
	case slices.ContainsFunc(t.Times, isInfinite) || !slices.IsSorted(t.Times):
		return refuse("the times of the table must be finite, and must not fall")
	case len(t.Names) != len(t.Columns):
		return refuse("the table has %d names and %d columns", len(t.Names), len(t.Columns))
	}

	for i, values := range t.Columns {
		if len(values) != len(t.Times) || slices.ContainsFunc(values, isInfinite) {
			return refuse("the column %q must have a finite number for each time", t.Names[i])
		}
		if slices.Contains(t.Names[:i], t.Names[i]) {
			return refuse("two columns are named %q", t.Names[i])
		}
	}
	return nil
}

// RowAt returns the last row that is not after the time, or else the first.
func (t *Table) RowAt(time float64) int {
	later := sort.Search(len(t.Times), func(row int) bool { return t.Times[row] > time })
	return max(later-1, 0)
}

// Interpolate returns a column's value at a time. At a jump, that is the value after it.
func (t *Table) Interpolate(column int, time float64) float64 {
	values := t.Columns[column]
	row := t.RowAt(time)
	if row == len(t.Times)-1 || time <= t.Times[row] {
		return values[row]
	}

	// The difference of -1e308 and 1e308 overflows, and that of their halves does not.
	before, after := t.Times[row], t.Times[row+1]
	share := (time - before) / (after - before)
	if math.IsInf(after-before, 0) {
		share = (time/2 - before/2) / (after/2 - before/2)
	}

	// The conversions keep the products from being fused with the sums.
	from, to := values[row], values[row+1]
	if math.IsInf(to-from, 0) {
		return float64((1-share)*from) + float64(share*to)
	}
	return from + float64(share*(to-from))
}
