package circuitfile

import (
	"slices"
	"strconv"
	"strings"

	"github.com/simformats/simformats/internal/diag"
	"github.com/simformats/simformats/internal/source"
)

// NodeTypes is a table of attributes that nodes have by their node_type_id.
type NodeTypes struct {
	columns []string
	rows    map[nodeType][]string
}

type nodeType struct {
	population string // empty if the table has no such column
	id         int64
}

// ParseNodeTypes parses a table with a header, whose cells are separated by spaces.
func ParseNodeTypes(doc source.Document) (*NodeTypes, error) {
	t := &NodeTypes{rows: map[nodeType][]string{}}
	for line := range lines(doc) {
		cells, err := splitCells(line)
		switch {
		case err != nil:
			return nil, err
		case len(cells) == 0:
		case t.columns != nil:
			if err := t.addRow(line, cells); err != nil {
				return nil, doc.Explain(err)
			}
		case !slices.Contains(cells, "node_type_id"):
			return nil, diag.Errorf(line.Pos, "missing-member",
				"the header must have node_type_id, with spaces between its names")
		default:
			t.columns = cells
		}
	}
	return t, nil
}

func (t *NodeTypes) addRow(line Word, cells []string) error {
	if len(cells) != len(t.columns) {
		return diag.Errorf(line.Pos, "bad-row",
			"the row has %d cells, and the header %d", len(cells), len(t.columns))
	}

	text := cells[slices.Index(t.columns, "node_type_id")]
	id, err := strconv.ParseInt(text, 10, 64)
	if err != nil {
		return diag.Errorf(line.Pos, "bad-value", "the node_type_id %q is not a whole number", text)
	}
	key := nodeType{id: id}
	if i := slices.Index(t.columns, "population"); i >= 0 {
		key.population = cells[i]
	}

	if t.rows[key] != nil {
		return diag.Errorf(line.Pos, "duplicate-name", "the node type %d has a row already", id)
	}
	t.rows[key] = cells
	return nil
}

// Has reports whether the table has a column. A nil table has none.
func (t *NodeTypes) Has(attribute string) bool {
	return t != nil && slices.Contains(t.columns, attribute)
}

// Value returns an attribute of a type of node. The table must have that column.
func (t *NodeTypes) Value(population string, id int64, attribute string) (text string, found bool) {
	row := t.rows[nodeType{population: population, id: id}]
	if row == nil {
		row = t.rows[nodeType{id: id}]
	}
	if row == nil {
		return "", false
	}
	return row[slices.Index(t.columns, attribute)], true
}

// splitCells cuts a line at runs of blanks. A cell in quotes may have blanks, and "" for a quote.
func splitCells(line Word) ([]string, error) {
	var cells []string
	for rest := line.trimmed(); rest.Text != ""; rest = rest.trimmed() {
		end := cellEnd(rest.Text)
		if end < 0 {
			return nil, diag.Errorf(rest.Pos, "syntax", "the quote is not closed")
		}

		cell := rest.Text[:end]
		if cell[0] == '"' {
			cell = strings.ReplaceAll(cell[1:end-1], `""`, `"`)
		}
		cells = append(cells, cell)
		rest = rest.from(end)
	}
	return cells, nil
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
