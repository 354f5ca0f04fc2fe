package signals_test

import (
	"fmt"
	"log"
	"math"
	"strings"
	"testing"

	kit "github.com/simformats/simformats/internal/testkit"
	"github.com/simformats/simformats/signals"
)

func Example() {
	table, err := signals.Read(strings.NewReader("time,valve\n0,0\n10,0.5\n10,1\n"), nil)
	if err != nil {
		log.Fatal(err)
	}
	for _, time := range []float64{-1, 5, 10, 99} {
		fmt.Println(time, table.Interpolate(0, time))
	}
	// Output:
	// -1 0
	// 5 0.25
	// 10 1
	// 99 1
}

func TestDialects(t *testing.T) {
	want := &signals.Table{
		Times:   []float64{0, 1.5},
		Names:   []string{"A[0,1]", "on"},
		Columns: [][]float64{{2, -0.25}, {0, 1}},
	}
	for name, text := range map[string]string{
		"plain":            "time,\"A[0,1]\",on\n0,2,false\n1.5,-0.25,true\n",
		"time last":        "\"A[0,1]\", on, Time\n2, 0, 0\n-2.5e-1, 1, 1.5",
		"a spreadsheet":    "\ufefftime;A[0,1];on;\r\n0;2;FALSE;\r\n1,5;-0,25;TRUE;\r\n;;;\r\n",
		"a line for Excel": "sep=;\ntime;A[0,1];on\n0;2.000;0\n1.500;−0.250;1\n",
		"spaces":           "time , \"A[0,1]\",on \n0,2,0\n1.5,-0.25,1\n",
		"tabs":             "\ntime\tA[0,1]\ton\n0\t2\t0\n1.5\t-0.25\t1\n",
	} {
		t.Run(name, func(t *testing.T) {
			kit.Equal(t, kit.Must(signals.Read(strings.NewReader(text), nil))(t), want)
		})
	}
}

func TestInterpolateBetweenLaterRows(t *testing.T) {
	table := signals.Table{Times: []float64{0, 2, 6}, Columns: [][]float64{{0, 10, 18}}}
	kit.Equal(t, table.Interpolate(0, 3), 12.0)
}

func TestInterpolateBetweenHugeNumbers(t *testing.T) {
	table := signals.Table{Times: []float64{-1e308, 1e308}, Columns: [][]float64{{-1e308, 1e308}, {0, 4}}}
	kit.Equal(t, table.Interpolate(0, 0), 0.0)
	kit.Equal(t, table.Interpolate(1, 0), 2.0)
}

func TestFaultsHaveTheirPlace(t *testing.T) {
	for text, want := range map[string]string{
		"0,1\n1,2":          `1:1: error: the first line must name the columns`,
		"time,u,u\n0,1,2":   "1:8: error: each column needs a name",
		"time,u\n":          "1:1: error: the table has no rows",
		"time,u\n0,1\n1":    "3:1: error: the row has 1 cells",
		"time,u\n0,1,5":     "2:1: error: the row has 3 cells",
		"time,u\n0,nan":     `2:3: error: "nan" is not a finite number`,
		"time,u\n,1":        "2:1: error: the cell is empty",
		"time,u\n0,1\n1,":   "3:3: error: the cell is empty",
		"time;u\n0;1.500":   `2:3: error: the point in "1.500" may group thousands`,
		"u,time\n0,2\n0,1":  "3:3: error: the time falls from 2 to 1",
		"time;u\n0,5;1.234": `2:5: error: "1.234" has another decimal mark`,
		"time\tu\n0\t1,234": `2:3: error: "1,234" is not a finite number`,
		"time,u\n0,\"1\n":   "error: extraneous or missing",
	} {
		t.Run(text, func(t *testing.T) {
			kit.ErrorHas(t, kit.Failure(signals.Read(strings.NewReader(text), nil)), want)
		})
	}
}

func TestTablesBuiltByHand(t *testing.T) {
	one := []float64{1}
	for want, table := range map[string]signals.Table{
		"must not fall":         {Times: []float64{1, 0}},
		"1 names and 0 columns": {Times: one, Names: []string{"u"}},
		"a finite number":       {Times: one, Names: []string{"u"}, Columns: [][]float64{{math.NaN()}}},
		"for each time":         {Times: one, Names: []string{"u"}, Columns: [][]float64{{}}},
		`two columns are named`: {Times: one, Names: []string{"u", "u"}, Columns: [][]float64{one, one}},
	} {
		kit.ErrorHas(t, table.Validate(), want)
	}
}

func FuzzRead(f *testing.F) {
	f.Add("time,u\n0,1\n1,true\n")
	f.Add("u;time\n0,5;1\n")
	f.Fuzz(func(t *testing.T, text string) {
		if table, err := signals.Read(strings.NewReader(text), nil); err == nil {
			kit.NoError(t, table.Validate())
		}
	})
}
