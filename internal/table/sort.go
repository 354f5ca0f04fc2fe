package table

import (
	"math"
	"slices"
	"sync"

	"github.com/simformats/simformats/internal/source"
)

// A keyedRow is a row's number with the key that it is sorted by.
type keyedRow struct{ key, row uint32 }

// ByGID returns the rows in order of GID, with only the last of each GID.
// Where that is their order already, it returns c itself.
func (c Columns) ByGID() Columns {
	ascends := true
	low, high := uint32(math.MaxUint32), uint32(0)
	for i, gid := range c.GIDs {
		ascends = ascends && (i == 0 || gid > high)
		low = min(low, gid)
		high = max(high, gid)
	}
	if ascends {
		return c
	}
	if int64(high-low) < 2*int64(len(c.GIDs)) {
		return c.byDenseGID(low, high)
	}

	// The sort is stable, so the last of equal keys is the last row.
	sorted := sortedRows(len(c.GIDs), func(row int) uint32 { return c.GIDs[row] })
	last := sorted[:0]
	for i, r := range sorted {
		if i+1 == len(sorted) || sorted[i+1].key != r.key {
			last = append(last, r)
		}
	}
	return c.pick(last)
}

// byDenseGID needs no sorting, as there is room for a slot for each GID.
func (c Columns) byDenseGID(low, high uint32) Columns {
	// A slot has the number of its GID's last row, counted from 1.
	slots := source.Buffer[uint32](int(high-low) + 1)
	for row, gid := range c.GIDs {
		slots[gid-low] = uint32(row) + 1
	}

	// The rows move to the front of the slots, which are never ahead of them.
	gids := source.Buffer[uint32](min(len(slots), len(c.GIDs)))[:0]
	for i, row := range slots {
		if row > 0 {
			slots[len(gids)] = row - 1
			gids = append(gids, low+uint32(i))
		}
	}
	return Columns{GIDs: gids, Values: c.gatherValues(slots[:len(gids)])}
}

// ByTime returns the rows in order of their first value. Equal ones keep their order.
func (c Columns) ByTime() Columns {
	// The bits of floats are in order once negative ones are inverted, and the
	// others are lifted above them.
	return c.pick(sortedRows(len(c.GIDs), func(row int) uint32 {
		t := c.Values[0][row]
		if t < 0 {
			return ^math.Float32bits(t)
		}
		return math.Float32bits(t) | 1<<31
	}))
}

// ByTimeAndGID returns the rows in order of their first value, and then of GID.
func (c Columns) ByTimeAndGID() Columns {
	sorted := c.ByTime()
	times := sorted.Values[0]
	for start := 0; start < len(times); {
		end := start + 1
		for end < len(times) && times[end] == times[start] {
			end++
		}
		slices.Sort(sorted.GIDs[start:end])
		start = end
	}
	return sorted
}

// sortedRows is a stable radix sort, as tables have millions of rows.
func sortedRows(count int, key func(row int) uint32) []keyedRow {
	// A key is three digits of 11 bits. All of them are counted in one pass.
	const bits, mask = 11, 1<<11 - 1
	var counts [3][mask + 1]int
	rows := source.Buffer[keyedRow](count)
	for i := range rows {
		k := key(i)
		rows[i] = keyedRow{key: k, row: uint32(i)}
		counts[0][k&mask]++
		counts[1][k>>bits&mask]++
		counts[2][k>>(2*bits)]++
	}

	spare := source.Buffer[keyedRow](count)
	for pass := range counts {
		next := &counts[pass]
		if next[0] == count {
			continue // this digit is 0 in all keys
		}

		// Each count becomes the place of the first row with its digit.
		total := 0
		for digit, n := range next {
			next[digit] = total
			total += n
		}

		shift := uint(pass * bits)
		for _, r := range rows {
			digit := r.key >> shift & mask
			spare[next[digit]] = r
			next[digit]++
		}
		rows, spare = spare, rows
	}
	return rows
}

func (c Columns) pick(sorted []keyedRow) Columns {
	rows := source.Buffer[uint32](len(sorted))
	for i, r := range sorted {
		rows[i] = r.row
	}
	return Columns{GIDs: gather(c.GIDs, rows), Values: c.gatherValues(rows)}
}

func (c Columns) gatherValues(rows []uint32) (values [3][]float32) {
	var group sync.WaitGroup
	for i, column := range c.Values {
		if column != nil {
			group.Go(func() { values[i] = gather(column, rows) })
		}
	}
	group.Wait()
	return values
}

func gather[T uint32 | float32](column []T, rows []uint32) []T {
	picked := source.Buffer[T](len(rows))
	for i, row := range rows {
		picked[i] = column[row]
	}
	return picked
}
