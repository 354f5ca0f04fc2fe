package visimpl

import "math"

// A keyedRow is a row's number with the key that it is sorted by.
type keyedRow struct{ key, row uint32 }

// sortedRows returns the rows in order of key, and equal keys in order of row.
// It is a radix sort, as tables have millions of rows.
func sortedRows(count int, key func(row int) uint32) []keyedRow {
	const bits, mask = 11, 1<<11 - 1
	rows, spare := make([]keyedRow, count), make([]keyedRow, count)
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

// timeKey returns a number that sorts as t does.
func timeKey(t float32) uint32 {
	if t < 0 {
		return ^math.Float32bits(t)
	}
	return math.Float32bits(t) | 1<<31
}

func gather[T uint32 | float32](column []T, rows []keyedRow) []T {
	picked := make([]T, len(rows))
	for i, r := range rows {
		picked[i] = column[r.row]
	}
	return picked
}
