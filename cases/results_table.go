package cases

import (
	"encoding/csv"
	"fmt"
	"io"
	"math"
	"slices"

	"github.com/simformats/simformats/internal/textio"
)

// A Table compares cases, such as those of a sweep.
type Table []Row

// A Row is what one case was given, and what came of it.
type Row struct {
	Case string

	// Settings has the timing and all that the plan sets, under keys such as "x[2]" and "g@1.5".
	Settings []Cell

	// Final has the values that were recorded at the stop time, under the names of their columns.
	Final []Cell

	Verdicts []Verdict

	// Problem says why the case did not run to its end, if its runner knows.
	Problem string
}

// A Cell is a value with the name of its column.
type Cell struct {
	Name  string
	Value Value
}

// Row returns the row of a run of the plan. The results may be nil, or those of [Report.Final].
func (p *Plan) Row(results *Results, verdicts []Verdict) Row {
	if p == nil {
		return Row{Verdicts: verdicts}
	}

	row := Row{Case: p.Case, Settings: p.settingCells(), Verdicts: verdicts}
	if results == nil {
		return row
	}

	// An earlier record, such as the last of a run that failed, is no final value.
	slack := 1e-9 * math.Abs(p.StopTime-p.StartTime)
	for _, c := range results.Columns {
		last := min(len(c.Times), len(c.Values)) - 1
		if last >= 0 && math.Abs(c.Times[last]-p.StopTime) <= slack {
			row.Final = append(row.Final, Cell{Name: c.Name(), Value: c.Values[last]})
		}
	}
	return row
}

func (p *Plan) settingCells() []Cell {
	cells := []Cell{
		{Name: "startTime", Value: Real(p.StartTime)},
		{Name: "stopTime", Value: Real(p.StopTime)},
		{Name: "stepSize", Value: Real(p.StepSize)},
	}

	for key, set := range p.keyedSets {
		cells = append(cells, Cell{Name: key, Value: set.Value})
	}
	return cells
}

// WriteCSV writes a row for each case. Its columns are the name, the settings in which the
// cases differ, the final values, "pass" or "fail" for each assertion, and any problem.
// Text is disarmed as by [Results.WriteCSV].
func (t Table) WriteCSV(w io.Writer) error {
	// A lone case differs from none, so it shows all its settings.
	settings := t.columns(func(r Row) []Cell { return r.Settings })
	if len(t) > 1 {
		settings = slices.DeleteFunc(settings, tableColumn.isConstant)
	}
	names := t.columns(func(r Row) []Cell { return []Cell{{Name: "case", Value: String(r.Case)}} })
	finals := t.columns(func(r Row) []Cell { return r.Final })
	verdicts, problems := t.columns(Row.verdictCells), t.columns(Row.problemCells)
	columns := slices.Concat(names, settings, finals, verdicts, problems)

	// The table is built by columns, and written by rows.
	records := make([][]string, 1+len(t))
	for _, c := range columns {
		records[0] = append(records[0], textio.InertCell(c.name))
		for row, text := range c.cells {
			records[1+row] = append(records[1+row], text)
		}
	}
	return csv.NewWriter(w).WriteAll(records)
}

func (r Row) verdictCells() []Cell {
	var cells []Cell
	for _, v := range r.Verdicts {
		name := "assert " + v.Claim.ID
		if slices.ContainsFunc(cells, func(c Cell) bool { return c.Name == name }) {
			name += fmt.Sprintf(" (%d)", len(cells)+1)
		}

		word := String("fail")
		if v.Holds {
			word = "pass"
		} else if v.Problem != "" {
			word = "cannot be judged"
		}
		cells = append(cells, Cell{Name: name, Value: word})
	}
	return cells
}

func (r Row) problemCells() []Cell {
	if r.Problem == "" {
		return nil
	}
	return []Cell{{Name: "problem", Value: String(r.Problem)}}
}

type tableColumn struct {
	name  string
	cells []string // one for each row
}

func (c tableColumn) isConstant() bool {
	return !slices.ContainsFunc(c.cells, func(text string) bool { return text != c.cells[0] })
}

// columns returns one for each name among some cells of the rows, in order of first use.
func (t Table) columns(cellsOf func(Row) []Cell) []tableColumn {
	var columns []tableColumn
	places := map[string]int{}

	for i, row := range t {
		for _, cell := range cellsOf(row) {
			if _, isKnown := places[cell.Name]; !isKnown {
				places[cell.Name] = len(columns)
				columns = append(columns, tableColumn{name: cell.Name, cells: make([]string, len(t))})
			}
			columns[places[cell.Name]].cells[i] = cellOf(cell.Value)
		}
	}
	return columns
}
