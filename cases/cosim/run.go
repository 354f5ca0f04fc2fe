package cosim

import (
	"cmp"
	"encoding/csv"
	"encoding/json"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/simformats/simformats"
	"github.com/simformats/simformats/cases"
	"github.com/simformats/simformats/internal/textio"
)

// A Run is what [Simulate] has sampled.
type Run struct {
	Model   string
	Times   []float64 // in seconds
	Signals []Signal

	Steps   int
	EndTime float64 // how far the model got

	Warnings simformats.Diagnostics
	Log      []string // the last lines that the model logged or printed
}

// A Signal is the samples of one scalar variable, or of one element of an array.
type Signal struct {
	Name   string
	Unit   string
	Values []cases.Value // one for each of the run's times
}

// UnmarshalJSON reads what [json.Marshal] writes for a Signal.
func (s *Signal) UnmarshalJSON(data []byte) error {
	var labels struct{ Name, Unit string }
	var column cases.Column
	if err := json.Unmarshal(data, &labels); err != nil {
		return err
	}
	err := json.Unmarshal(data, &column)
	*s = Signal{Name: labels.Name, Unit: labels.Unit, Values: column.Values}
	return err
}

// WriteCSV writes a header with "time" and the signals' names, and a row for each time.
// Text that a spreadsheet would take for a formula gets an apostrophe before it.
func (r *Run) WriteCSV(w io.Writer) error {
	out := csv.NewWriter(w)
	row := []string{"time"}
	for _, s := range r.Signals {
		if len(s.Values) != len(r.Times) {
			return fmt.Errorf("the signal %q must have a value for each time", s.Name)
		}
		row = append(row, textio.InertCell(s.Name))
	}

	// The writer keeps its first error for the end.
	_ = out.Write(row)
	for i, t := range r.Times {
		row[0] = textio.FormatFloat(t)
		for k, s := range r.Signals {
			row[1+k] = cellOf(s.Values[i])
		}
		_ = out.Write(row)
	}
	out.Flush()
	return out.Error()
}

func cellOf(v cases.Value) string {
	switch v := v.(type) {
	case cases.Real:
		return string(textio.AppendReal(nil, float64(v)))
	case cases.String:
		return textio.InertCell(string(v))
	}
	return fmt.Sprint(v)
}

// Results returns the run as results of the case "base", which share its values. The names
// in a results file cannot have brackets, so x[1] becomes x(1).
func (r *Run) Results() *cases.Results {
	results := &cases.Results{Case: cases.Base, TimeUnit: "second", TimeFactor: 1e9, Times: r.Times}
	withoutBrackets := strings.NewReplacer("[", "(", "]", ")")
	for _, s := range r.Signals {
		results.Columns = append(results.Columns, cases.Column{
			Component: r.Model,
			Variable:  withoutBrackets.Replace(s.Name),
			Unit:      s.Unit,
			Times:     r.Times,
			Values:    s.Values,
		})
	}

	slices.SortStableFunc(results.Columns, func(a, b cases.Column) int {
		return cmp.Compare(a.Variable, b.Variable)
	})
	return results
}
