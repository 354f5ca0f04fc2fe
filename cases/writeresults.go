package cases

import (
	"encoding/csv"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/simformats/simformats/internal/jsonio"
	"github.com/simformats/simformats/internal/textio"
)

// A cell is a value of a column.
type cell struct {
	column *Column
	value  Value
}

// Write writes the results as a .js5 file in strict JSON5, with quoted keys.
// Unless a value is NaN or infinite, that is also JSON. To open the file,
// sim-explorer needs Date and StudyDate to be set.
func (r *Results) Write(w io.Writer) error {
	if err := r.check(); err != nil {
		return err
	}
	rows := make([][]cell, len(r.Times))
	columns := slices.SortedFunc(slices.Values(r.Columns), compareColumns)
	for i := range columns {
		row := 0
		for k, t := range columns[i].Times {
			row, _ = r.rowOf(t, row)
			rows[row] = append(rows[row], cell{&columns[i], columns[i].Values[k]})
		}
	}

	var e jsonio.Encoder
	e.Object()
	e.Name("header").Object()
	e.Name("case").Text(r.Case) // even if empty, as it tells results from a study
	for _, m := range r.headerTexts()[1:] {
		e.Optional(m.name, *m.field)
	}
	if r.TimeFactor != 0 {
		writeValue(e.Name("timeFactor"), Real(r.TimeFactor))
	}
	writeExtra(&e, r.Extra)
	e.End()
	for i, row := range rows {
		e.Name(textio.FormatFloat(r.Times[i])).Object()
		for len(row) > 0 {
			component := takeRun(&row, func(c cell) string { return c.column.Component })
			e.Name(component[0].column.Component).Object()
			for len(component) > 0 {
				writeRecord(&e, takeRun(&component, func(c cell) string { return c.column.Variable }))
			}
			e.End()
		}
		e.End()
	}
	e.End()
	return e.Flush(w)
}

// takeRun removes and returns the leading cells that have the same key.
func takeRun(cells *[]cell, key func(cell) string) []cell {
	all, n := *cells, 1
	for n < len(all) && key(all[n]) == key(all[0]) {
		n++
	}
	*cells = all[n:]
	return all[:n]
}

// writeRecord writes the elements of one variable at one time.
func writeRecord(e *jsonio.Encoder, cells []cell) {
	first, last := cells[0].column, cells[len(cells)-1].column
	if strings.ContainsAny(first.Variable, "[]") {
		e.Failf("the variable %q has brackets in its name", first.Variable)
	}
	switch {
	case last.Index != len(cells)-1: // some are missing
		for _, c := range cells {
			writeValue(e.Name(first.Variable+"["+strconv.Itoa(c.column.Index)+"]"), c.value)
		}
	case first.Vector || len(cells) > 1:
		writeList(e.Name(first.Variable), cells, func(e *jsonio.Encoder, c cell) { writeValue(e, c.value) })
	default:
		writeValue(e.Name(first.Variable), cells[0].value)
	}
}

// WriteCSV writes a header, and a row for each time. A cell is empty where its
// column has no record. Text that a spreadsheet would take for a formula gets
// an apostrophe before it.
func (r *Results) WriteCSV(w io.Writer) error {
	if err := r.check(); err != nil {
		return err
	}
	out := csv.NewWriter(w)
	row := []string{"time"}
	for _, c := range r.Columns {
		row = append(row, inertText(c.Name()))
	}
	next := make([]int, len(r.Columns))
	for _, t := range r.Times {
		if err := out.Write(row); err != nil {
			return err
		}
		row[0] = textio.FormatFloat(t)
		for i := range r.Columns {
			row[i+1] = ""
			if c := &r.Columns[i]; next[i] < len(c.Times) && c.Times[next[i]] == t {
				if row[i+1] = formatValue(c.Values[next[i]]); c.Values[next[i]].Type() == TypeString {
					row[i+1] = inertText(row[i+1])
				}
				next[i]++
			}
		}
	}
	return out.WriteAll([][]string{row})
}

// inertText disarms a formula at the start of a cell, and one after a semicolon
// or a tab, where a spreadsheet in many countries starts a new cell.
func inertText(s string) string {
	var b strings.Builder
	starting := true
	for _, c := range s {
		if starting && strings.ContainsRune("=+-@\t\r＝＋－＠", c) {
			b.WriteByte('\'')
		}
		b.WriteRune(c)
		starting = strings.ContainsRune(";\t\r\n", c) || starting && (c == ' ' || c == '"')
	}
	return b.String()
}
