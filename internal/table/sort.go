package table

import (
	"math"
	"runtime"
	"slices"
	"sync"

	"github.com/simformats/simformats/internal/source"
)

// A keyedRow is a row's number with the key that it is sorted by.
type keyedRow struct{ key, row uint32 }

// ByGID returns the rows in order of GID, with only the last of each GID.
// Where that is their order already, it returns c itself.
func (c Columns) ByGID() Columns {
	if ascends(c.GIDs) {
		return c
	}
	if low, high, isDense := gidSpan(c.GIDs); isDense {
		return c.clone().byDenseGID(low, high)
	}
	return c.bySparseGID()
}

// IntoGIDOrder is like ByGID, but takes over the memory of c, which must not be
// used afterwards.
func (c Columns) IntoGIDOrder() Columns {
	if ascends(c.GIDs) {
		return c
	}
	if low, high, isDense := gidSpan(c.GIDs); isDense {
		return c.byDenseGID(low, high)
	}
	return c.bySparseGID()
}

// gidSpan returns the least and the greatest GID. They are dense if a table with a place
// for each GID between them is at most twice as long as the list.
func gidSpan(gids []uint32) (low, high uint32, isDense bool) {
	low, high = slices.Min(gids), slices.Max(gids)
	return low, high, int64(high-low) < 2*int64(len(gids))
}

// bySparseGID sorts into new memory, and leaves c as it is.
func (c Columns) bySparseGID() Columns {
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

// ascends reports whether each GID is greater than the one before it.
func ascends(gids []uint32) bool {
	for i := 1; i < len(gids); i++ {
		if gids[i] <= gids[i-1] {
			return false
		}
	}
	return true
}

// byDenseGID needs no sorting, as there is room for a slot for each GID.
func (c Columns) byDenseGID(low, high uint32) Columns {
	// A slot has the number of its GID's last row, counted from 1.
	slots := source.Buffer[uint32](int(high-low) + 1)
	for row, gid := range c.GIDs {
		slots[gid-low] = uint32(row) + 1
	}

	// The rows move to the front of the slots, which are never ahead of them.
	count := 0
	for i, row := range slots {
		if row > 0 {
			slots[count] = row - 1
			c.GIDs[count] = low + uint32(i)
			count++
		}
	}
	c.GIDs = c.GIDs[:count]

	// Fresh memory is slow, so each column is gathered into that of the one before.
	spare := source.Buffer[float32](count)
	for i, column := range c.Values {
		if column != nil {
			c.Values[i] = gather(spare[:count], column, slots[:count])
			spare = column
		}
	}
	return c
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

	picked := Columns{GIDs: gather(source.Buffer[uint32](len(rows)), c.GIDs, rows)}
	for i, column := range c.Values {
		if column != nil {
			picked.Values[i] = gather(source.Buffer[float32](len(rows)), column, rows)
		}
	}
	return picked
}

// gather fills into with the given rows of a column, and returns it. The time goes
// into waiting for memory, so each core takes a share.
func gather[T uint32 | float32](into, column []T, rows []uint32) []T {
	const leastShare = 1 << 14
	share := max(leastShare, len(rows)/runtime.GOMAXPROCS(0)+1)

	var group sync.WaitGroup
	for start := 0; start < len(rows); start += share {
		end := min(start+share, len(rows))
		group.Go(func() {
			part := into[start:end]
			for i, row := range rows[start:end] {
				part[i] = column[row]
			}
		})
	}
	group.Wait()
	return into
}
