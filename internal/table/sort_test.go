package table

import (
	"cmp"
	"math/rand/v2"
	"slices"
	"testing"

	kit "github.com/simformats/simformats/internal/testkit"
)

// randomColumns returns rows whose GIDs are in [low, low+spread), and whose second
// and third values tell the row.
func randomColumns(rows int, low, spread uint32) Columns {
	random := rand.New(rand.NewPCG(1, 2))
	var c Columns
	for row := range rows {
		c.GIDs = append(c.GIDs, low+random.Uint32N(spread))
		c.Values[0] = append(c.Values[0], float32(random.IntN(200)-100)/4)
		c.Values[1] = append(c.Values[1], float32(row))
		c.Values[2] = append(c.Values[2], float32(-row))
	}
	return c
}

func rowNumbers(c Columns) []int {
	rows := make([]int, len(c.GIDs))
	for i := range rows {
		rows[i] = i
	}
	return rows
}

func checkRows(t *testing.T, got, from Columns, rows []int) {
	t.Helper()
	kit.Equal(t, len(got.GIDs), len(rows))
	for i, row := range rows {
		gotValues := [3]float32{got.Values[0][i], got.Values[1][i], got.Values[2][i]}
		wantValues := [3]float32{from.Values[0][row], from.Values[1][row], from.Values[2][row]}
		if got.GIDs[i] != from.GIDs[row] || gotValues != wantValues {
			t.Fatalf("row %d is %d %v, want %d %v", i, got.GIDs[i], gotValues, from.GIDs[row], wantValues)
		}
	}
}

func TestByGIDKeepsTheLastRowOfEach(t *testing.T) {
	for name, c := range map[string]Columns{
		"dense, in several shares": randomColumns(60_000, 7, 60_000),
		"dense, at the top":        randomColumns(100, 1<<32-50, 50),
		"sparse":                   randomColumns(3000, 5, 10_000),
		"of all 32 bits":           randomColumns(3000, 0, 1<<32-1),
		"all the same":             randomColumns(5, 3, 1),
	} {
		t.Run(name, func(t *testing.T) {
			rows := rowNumbers(c)
			slices.Reverse(rows)
			slices.SortStableFunc(rows, func(a, b int) int { return cmp.Compare(c.GIDs[a], c.GIDs[b]) })
			rows = slices.CompactFunc(rows, func(a, b int) bool { return c.GIDs[a] == c.GIDs[b] })

			before := c.clone()
			checkRows(t, c.ByGID(), before, rows)
			checkRows(t, c, before, rowNumbers(before))
			checkRows(t, c.IntoGIDOrder(), before, rows)
		})
	}
}

func TestByTimeIsStable(t *testing.T) {
	c := randomColumns(3000, 0, 50)
	rows := rowNumbers(c)
	slices.SortStableFunc(rows, func(a, b int) int { return cmp.Compare(c.Values[0][a], c.Values[0][b]) })
	checkRows(t, c.ByTime(), c, rows)
}

func TestByTimeAndGIDSortsEqualTimes(t *testing.T) {
	c := Columns{GIDs: []uint32{9, 3, 8, 1}, Values: [3][]float32{{2, 2, 1, 1}}}
	kit.Equal(t, c.ByTimeAndGID(), Columns{GIDs: []uint32{1, 8, 3, 9}, Values: [3][]float32{{1, 1, 2, 2}}})
}

func TestGrid(t *testing.T) {
	for name, c := range map[string]struct {
		times []float64
		want  float64
	}{
		"steps from an odd start": {times: []float64{0.125, 0.625, 1.625}, want: 0.5},
		"steps that were added":   {times: []float64{0, 0.1 + 0.2, 0.5}, want: 0.1},
		"no grid":                 {times: []float64{0, 0.1234567}},
	} {
		t.Run(name, func(t *testing.T) { kit.Equal(t, Grid(c.times), c.want) })
	}
}
