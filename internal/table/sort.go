package table

import (
	"math"
	"sync"

	"github.com/simformats/simformats/internal/source"
)

// A keyedRow is a row's number with the key that it is sorted by.
type keyedRow struct{ key, row uint32 }

// ByGID returns the rows in order of GID, with only the last of each GID.
// Where that is their order already, it returns c itself.
func (c Columns) ByGID() Columns {
	ascends, low, high := true, uint32(math.MaxUint32), uint32(0)
	for i, gid := range c.GIDs {
		ascends = ascends && (i == 0 || gid > high)
		low, high = min(low, gid), max(high, gid)
	}
	switch {
	case ascends:
		return c
	case int64(high-low) < 2*int64(len(c.GIDs)):
		return c.byDenseGID(low, high)
	}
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
	slots := source.Buffer[uint32](int(high-low) + 1) // a row's number, from 1
	for row, gid := range c.GIDs {
		slots[gid-low] = uint32(row) + 1
	}
	var out Columns
	out.GIDs = source.Buffer[uint32](min(len(slots), len(c.GIDs)))[:0]
	for i, row := range slots {
		if row > 0 {
			slots[len(out.GIDs)] = row - 1
			out.GIDs = append(out.GIDs, low+uint32(i))
		}
	}
	out.Values = c.gatherValues(slots[:len(out.GIDs)])
	return out
}

// ByTime returns the rows in order of their first value. Equal ones keep their order.
func (c Columns) ByTime() Columns {
	return c.pick(sortedRows(len(c.GIDs), func(row int) uint32 {
		t := c.Values[0][row]
		if t < 0 {
			return ^math.Float32bits(t)
		}
		return math.Float32bits(t) | 1<<31
	}))
}

// sortedRows is a stable radix sort, as tables have millions of rows.
func sortedRows(count int, key func(row int) uint32) []keyedRow {
	const bits, mask = 11, 1<<11 - 1
	rows, spare := source.Buffer[keyedRow](count), source.Buffer[keyedRow](count)
	var counts [3][mask + 1]int
	for i := range rows {
		k := key(i)
		rows[i] = keyedRow{k, uint32(i)}
		counts[0][k&mask]++
		counts[1][k>>bits&mask]++
		counts[2][k>>(2*bits)]++
	}
	for pass := range counts {
		next, shift := &counts[pass], uint(pass*bits)
		if next[0] == count {
			continue
		}
		total := 0
		for digit, n := range next {
			next[digit], total = total, total+n
		}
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
	return Columns{gather(c.GIDs, rows), c.gatherValues(rows)}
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
