package circuitfile

import (
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/simformats/simformats/internal/diag"
	"github.com/simformats/simformats/internal/source"
	"github.com/simformats/simformats/internal/textio"
)

// NodeTypes is a table of attributes that nodes have by their node_type_id.
type NodeTypes struct {
	header split
	rows   map[nodeType]typeRow
}

type nodeType struct {
	population string // empty if the table has no such column
	id         int64
}

// A split has a line's cells, cut in both ways. People line up columns with runs of
// blanks. BMTK cuts at each single space, so that two of them hold an empty cell.
type split struct{ atRuns, atSpaces []string }

// A typeRow has cells, and the names of their columns.
type typeRow struct{ columns, cells []string }

func (r typeRow) cell(column string) string {
	if i := slices.Index(r.columns, column); i >= 0 {
		return r.cells[i]
	}
	return ""
}

// ParseNodeTypes parses a table with a header, whose cells are separated by spaces.
func ParseNodeTypes(doc source.Document) (*NodeTypes, error) {
	t := &NodeTypes{rows: map[nodeType]typeRow{}}
	for line := range lines(doc) {
		cells, err := splitCells(line)
		switch {
		case err != nil:
			return nil, err
		case len(cells.atRuns) == 0:
		case t.header.atRuns != nil:
			if err := t.addRow(line, cells); err != nil {
				return nil, doc.Explain(err)
			}
		case !slices.Contains(cells.atRuns, "node_type_id"):
			return nil, diag.Errorf(line.Pos, "missing-member",
				"the header must have node_type_id, with spaces between its names")
		default:
			t.header = cells
		}
	}
	return t, nil
}

func (t *NodeTypes) addRow(line Word, cells split) error {
	row := typeRow{columns: t.header.atRuns, cells: cells.atRuns}
	if len(row.cells) != len(row.columns) {
		row = typeRow{columns: t.header.atSpaces, cells: cells.atSpaces}
	}
	if len(row.cells) != len(row.columns) {
		return diag.Errorf(line.Pos, "bad-row",
			"the number of cells is %d in the row, but %d in the header",
			len(cells.atRuns), len(t.header.atRuns))
	}

	text := row.cell("node_type_id")
	id, err := strconv.ParseInt(text, 10, 64)
	if err != nil {
		return diag.Errorf(line.Pos, "bad-value", "the node_type_id %q is not a whole number", text)
	}

	key := nodeType{population: row.cell("population"), id: id}
	if _, isTaken := t.rows[key]; isTaken {
		return diag.Errorf(line.Pos, "duplicate-name", "the node type %d has a row already", id)
	}
	t.rows[key] = row
	return nil
}

// Attributes returns the names of the columns. A nil table has none.
func (t *NodeTypes) Attributes() []string {
	if t == nil {
		return nil
	}
	return t.header.atRuns
}

// Has reports whether the table has a column.
func (t *NodeTypes) Has(attribute string) bool { return slices.Contains(t.Attributes(), attribute) }

// noValue has the cells that stand for a missing value in pandas, with which BMTK reads the table.
var noValue = []string{"", "NULL", "null", "NONE", "None", "NaN", "nan", "NA", "N/A", "n/a", "<NA>"}

// Value returns an attribute of a type of node, if the table has it.
func (t *NodeTypes) Value(population string, id int64, attribute string) (text string, found bool) {
	if t == nil {
		return "", false
	}
	row, isOwn := t.rows[nodeType{population: population, id: id}]
	if !isOwn {
		row = t.rows[nodeType{id: id}]
	}

	text = row.cell(attribute)
	if slices.Contains(noValue, text) {
		return "", false
	}
	return text, true
}

// HasWords reports whether a column has a value that is no number.
func (t *NodeTypes) HasWords(attribute string) bool {
	if t == nil {
		return false
	}
	for _, row := range t.rows {
		text := row.cell(attribute)
		if _, isNumber := textio.ParseFinite(text); !isNumber && !slices.Contains(noValue, text) {
			return true
		}
	}
	return false
}

// splitCells cuts a line at blanks. A cell in quotes may have blanks, and "" for a quote.
func splitCells(line Word) (split, error) {
	var cells split
	isFirst := true
	for rest := line; ; isFirst = false {
		gap := rest.Text[:len(rest.Text)-len(strings.TrimLeft(rest.Text, blanks))]
		rest = rest.from(len(gap))

		// Between two cells, one blank is the separator. Each further one adds an empty cell.
		empty := utf8.RuneCountInString(gap)
		if !isFirst && rest.Text != "" {
			empty = max(empty-1, 0)
		}
		cells.atSpaces = append(cells.atSpaces, make([]string, empty)...)
		if rest.Text == "" {
			return cells, nil
		}

		end := cellEnd(rest.Text)
		if end < 0 {
			return split{}, diag.Errorf(rest.Pos, "syntax", "the quote is not closed")
		}
		cell := rest.Text[:end]
		if cell[0] == '"' {
			cell = strings.ReplaceAll(cell[1:end-1], `""`, `"`)
		}

		cells.atRuns = append(cells.atRuns, cell)
		cells.atSpaces = append(cells.atSpaces, cell)
		rest = rest.from(end)
	}
}

// cellEnd returns the length of the cell that starts text, or -1 if its quote stays open.
func cellEnd(text string) int {
	if text[0] != '"' {
		if end := strings.IndexAny(text, blanks); end >= 0 {
			return end
		}
		return len(text)
	}

	for i := 1; i < len(text); i++ {
		switch {
		case strings.HasPrefix(text[i:], `""`):
			i++
		case text[i] == '"':
			return i + 1
		}
	}
	return -1
}
