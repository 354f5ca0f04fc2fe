package signals_test

import (
	"fmt"
	"log"
	"math"
	"path/filepath"
	"strings"
	"testing"

	"github.com/simformats/simformats"
	"github.com/simformats/simformats/internal/diag"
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
		"plain":                "time,\"A[0,1]\",on\n0,2,false\n1.5,-0.25,true\n",
		"time last":            "\"A[0,1]\", on, Time\n2, 0, 0\n-2.5e-1, 1, 1.5",
		"a spreadsheet":        "\ufefftime;A[0,1];on;\r\n0;2;FALSE;\r\n1,5;-0,25;TRUE;\r\n;;;\r\n",
		"a line for Excel":     "sep=;\ntime;A[0,1];on\n0;2.000;0\n1.500;−0.250;1\n",
		"spaces":               "time , \"A[0,1]\",on \n0,2,0\n1.5,-0.25,1\n",
		"Excel's comma":        "sep=,\ntime,\"A[0,1]\",on\n0,2,0\n1.5,-0.25,1\n",
		"padding":              ",,\r\"A[0,1]\",TIME,on, \r2,0,0,,\r , \r-0.25 ,1.5,True , \r",
		"tabs and spaces":      "time\t A[0,1]\ton\n0\t 2\t false \n1.5\t-0.25\t1\t\n",
		"semicolons and a tab": "time;\tA[0,1];on\n0;2;0\n1,500;-,25;1\n",
		"tabs":                 "\ntime\tA[0,1]\ton\n0\t2\t0\n1.5\t-0.25\t1\n",
	} {
		t.Run(name, func(t *testing.T) {
			kit.Equal(t, kit.Must(signals.Read(strings.NewReader(text), nil))(t), want)
		})
	}
}

func read(text string, opts *signals.Options) (*signals.Table, error) {
	return signals.Read(strings.NewReader(text), opts)
}

func TestAPointThatCannotGroupThousands(t *testing.T) {
	for text, want := range map[string][]float64{
		"time,u\n0,1.500":          {1.5},
		"time\tu\n0\t1.500":        {1.5},
		"time;u\n0;0.500":          {0.5},
		"time;u\n0;1000.500":       {1000.5},
		"time;u\n0;1.5000":         {1.5},
		"time;u\n0;.5":             {0.5},
		"time;u\n0;1.25\n0;-1.500": {1.25, -1.5},
	} {
		kit.Equal(t, kit.Must(read(text, nil))(t).Columns, [][]float64{want})
	}
}

func TestATableOfTimesAlone(t *testing.T) {
	table := kit.Must(read("time\n-1\n-1\n2", nil))(t)
	kit.Equal(t, table.Times, []float64{-1, -1, 2})
	kit.Equal(t, len(table.Columns), 0)
	kit.NoError(t, table.Validate())
}

func TestAFileHasItsNameAndItsWarnings(t *testing.T) {
	name := filepath.Join(t.TempDir(), "inputs.csv")
	kit.WriteFile(t, name, "time,\xb0C\n0,1\n")
	table := kit.Must(signals.ReadFile(name, nil))(t)

	kit.Equal(t, table.File, name)
	kit.Equal(t, table.Names, []string{"°C"})
	kit.Equal(t, kit.Codes(table.Diagnostics), []string{"warning encoding"})
}

func TestOptions(t *testing.T) {
	named := &signals.Options{Name: "in.csv"}
	kit.ErrorHas(t, kit.Failure(read("time\nx", named)), "in.csv:2:1:")
	kit.ErrorHas(t, kit.Failure(read("time", named)), "in.csv:1:1:")

	small := &signals.Options{Limits: simformats.Limits{DocumentBytes: 6}}
	kit.NoError(t, kit.Failure(read("time\n0", small)))
	kit.ErrorHas(t, kit.Failure(read("time\n10", small)), "DocumentBytes")
}

func TestFaultsHaveTheirPlace(t *testing.T) {
	const (
		noTime   = "error missing-member: the first line must name the columns"
		noName   = "error duplicate-name: each column needs a name"
		noRows   = "error empty: the table has no rows"
		empty    = "error wrong-type: the cell is empty"
		grouping = `error wrong-type: the point in "-1.500" may group thousands`
	)
	problems := []kit.Problem{
		{Text: "§0,1\n1,2", Want: noTime},
		{Text: "\n§u\ntime\n0", Want: noTime},
		{Text: "§sep=,u\ntime\n0", Want: noTime},
		{Text: "time,é,§é \n0,1,2", Want: noName},
		{Text: "time,§,u\n0,1,2", Want: noName},
		{Text: "§time,u\n", Want: noRows},
		{Text: "§;;\n", Want: noRows},
		{Text: "time,u\n0,1\n§1", Want: "error syntax: the row has 1 cells, and the header 2"},
		{Text: "time,u\n§0,1,5,", Want: "error syntax: the row has 3 cells"},
		{Text: "time,é§\"\n0,1", Want: `error syntax: bare "`},
		{Text: "time,u\n0,\"1§", Want: "error syntax: extraneous or missing"},
		{Text: "time,u\n§,1", Want: empty},
		{Text: "time,u\n0,1\n1,§", Want: empty},
		{Text: "time\tu\tv\n0\t§\t1", Want: empty},
		{Text: "time,u\n−1,§nan", Want: `error wrong-type: "nan" is not a finite number`},
		{Text: "time\n0\n§sep=", Want: `error wrong-type: "sep=" is not a finite number`},
		{Text: "time\n1\n§x\ny", Want: `error wrong-type: "x" is not a finite number`},
		{Text: "time,u\n0,§1;5", Want: `error wrong-type: "1;5" is not a finite number`},
		{Text: "time\tu\n0\t§1,234", Want: `error wrong-type: "1,234" is not a finite number`},
		{Text: "time;u\n0;§−1,2,3", Want: `error wrong-type: "−1,2,3" is not a finite number`},
		{Text: "time;u\n0;§-1.500\n1;2.500", Want: grouping},
		{Text: "time;u\n0,5;§1.234", Want: `error wrong-type: "1.234" has another decimal mark`},
		{Text: "time;u\n.5;§,5", Want: `error wrong-type: ",5" has another decimal mark`},
		{Text: "u,time\n0,2\n0,§1", Want: "error timing: the time falls from 2 to 1"},
		{Text: "time\n0\n3\n§2", Want: "error timing: the time falls from 3 to 2"},
	}
	kit.CheckProblems(t, problems, func(text string) error {
		_, err := read(text, nil)
		if len(diag.From(err)) > 1 {
			t.Errorf("%q: one fault gave several errors: %v", text, err)
		}
		return err
	})
}

func TestRowsAndValuesOverTime(t *testing.T) {
	table := signals.Table{
		Times:   []float64{1, 2, 6, 6, 8},
		Columns: [][]float64{{0, 0, 0, 0, 0}, {4, 10, 18, 3, -1}},
	}
	for _, want := range []struct {
		time  float64
		row   int
		value float64
	}{
		{time: math.Inf(-1), row: 0, value: 4},
		{time: 0, row: 0, value: 4},
		{time: 1, row: 0, value: 4},
		{time: 1.5, row: 0, value: 7},
		{time: 2, row: 1, value: 10},
		{time: 3, row: 1, value: 12},
		{time: 6, row: 3, value: 3},
		{time: 7.5, row: 3, value: 0},
		{time: 8, row: 4, value: -1},
		{time: math.Inf(1), row: 4, value: -1},
	} {
		kit.Equal(t, table.RowAt(want.time), want.row)
		kit.Equal(t, table.Interpolate(1, want.time), want.value)
	}
}

// Twice huge overflows. It is a power of two, so the results are exact.
func TestInterpolateBetweenHugeNumbers(t *testing.T) {
	const huge = 0x1p1023
	table := signals.Table{
		Times:   []float64{-huge, huge},
		Columns: [][]float64{{-huge, huge}, {0, 4}},
	}
	for time, want := range map[float64]float64{-huge / 2: 1, 0: 2, huge / 2: 3} {
		kit.Equal(t, table.Interpolate(0, time), time)
		kit.Equal(t, table.Interpolate(1, time), want)
	}
}

func TestInterpolateKeepsAConstantAndTinyTimes(t *testing.T) {
	const tiny = math.SmallestNonzeroFloat64
	table := signals.Table{
		Times:   []float64{tiny, 5 * tiny, 10},
		Columns: [][]float64{{0, 4, 4}, {0.1, 0.1, 0.1}},
	}
	kit.Equal(t, table.Interpolate(0, 2*tiny), 1.0)
	for time := range 10 {
		kit.Equal(t, table.Interpolate(1, float64(time)), 0.1)
	}
}

func TestTablesBuiltByHand(t *testing.T) {
	one, u := []float64{1}, []string{"u"}
	for want, table := range map[string]signals.Table{
		"in.csv: error: the table has no rows": {File: "in.csv"},

		"must not fall":         {Times: []float64{1, 0}},
		"must be finite":        {Times: []float64{0, math.Inf(1)}},
		"1 names and 0 columns": {Times: one, Names: u},
		"0 names and 1 columns": {Times: one, Columns: [][]float64{one}},
		"a finite number":       {Times: one, Names: u, Columns: [][]float64{{math.NaN()}}},
		"for each time":         {Times: one, Names: u, Columns: [][]float64{{}}},
		`the column "u"`:        {Times: one, Names: u, Columns: [][]float64{{1, 2}}},
		`two columns are named`: {
			Times: one, Names: []string{"u", "u"}, Columns: [][]float64{one, one},
		},
	} {
		kit.ErrorHas(t, table.Validate(), want)
	}

	valid := signals.Table{Times: one, Names: []string{"u", "v"}, Columns: [][]float64{one, one}}
	kit.NoError(t, valid.Validate())
}

func FuzzRead(f *testing.F) {
	f.Add("time,u\n0,1\n1,true\n")
	f.Add("u;time\n0,5;1\n")
	f.Add("time,u\n0,\"1\n")
	f.Add("time,\"é\n\n")
	f.Fuzz(func(t *testing.T, text string) {
		if table, err := signals.Read(strings.NewReader(text), nil); err == nil {
			kit.NoError(t, table.Validate())
		}
	})
}
