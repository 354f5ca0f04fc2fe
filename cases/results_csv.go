package cases

import (
	"encoding/csv"
	"io"

	"github.com/simformats/simformats/internal/textio"
)

// WriteCSV writes a header, and a row for each time. A cell is empty where its
// column has no record. Text that a spreadsheet would take for a formula gets
// an apostrophe before it.
func (r *Results) WriteCSV(w io.Writer) error { return writeCSV(w, []*Results{r}, false) }

// WriteCSV writes the results of several cases as one table. It is laid out as
// by [Results.WriteCSV], with a first column "case". The results must count time
// in the same unit.
func WriteCSV(w io.Writer, results []*Results) error { return writeCSV(w, results, true) }

func writeCSV(w io.Writer, all []*Results, withCase bool) error {
	header := []string{"case", "time"}
	places := map[columnKey]int{}

	// The header has each column of any case, in the order in which they first appear.
	for _, r := range all {
		if err := r.check(); err != nil {
			return err
		}
		unit, _ := unitOf(r.TimeUnit)
		if firstUnit, _ := unitOf(all[0].TimeUnit); unit != firstUnit {
			return cannotWrite("the cases %q and %q count time in different units", all[0].Case, r.Case)
		}

		for i := range r.Columns {
			c := &r.Columns[i]
			if _, known := places[c.key()]; !known {
				places[c.key()] = len(header)
				header = append(header, textio.InertCell(c.Name()))
			}
		}
	}

	out := csv.NewWriter(w)

	// Rows are always built with their case, which one case's table leaves out.
	write := func(row []string) error {
		if !withCase {
			row = row[1:]
		}
		return out.Write(row)
	}
	if err := write(header); err != nil {
		return err
	}
	for _, r := range all {
		if err := r.eachRow(places, write); err != nil {
			return err
		}
	}
	out.Flush()
	return out.Error()
}

// eachRow passes on the case, the time, and each column's cell in its place.
func (r *Results) eachRow(places map[columnKey]int, write func([]string) error) error {
	row := make([]string, 2+len(places))
	next := make([]int, len(r.Columns))

	for _, t := range r.Times {
		clear(row)
		row[0] = textio.InertCell(r.Case)
		row[1] = textio.FormatFloat(t)
		for i := range r.Columns {
			c := &r.Columns[i]
			if k := next[i]; k < len(c.Times) && c.Times[k] == t {
				row[places[c.key()]] = cellOf(c.Values[k])
				next[i]++
			}
		}

		if err := write(row); err != nil {
			return err
		}
	}
	return nil
}

func cellOf(v Value) string {
	switch v := v.(type) {
	case nil:
		return ""
	case String:
		return textio.InertCell(string(v))
	}
	return formatValue(v)
}
