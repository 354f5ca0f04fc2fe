package table

import (
	"bytes"
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/simformats/simformats/internal/diag"
	"github.com/simformats/simformats/internal/source"
)

// A layout is how a table is written. It depends on the file's head alone, so
// every worker and every byte range agrees on it.
type layout struct {
	separator  byte
	mark       byte   // the decimal mark
	roles      []role // of each column
	values     int    // how many a row has
	numbered   bool   // there is no GID column
	population string
	eol        byte // the last byte of a line
	start      int  // the offset of the first row
	startLine  int
}

type headLine struct {
	text           []byte
	offset, number int
}

// A preamble is what stands above the first row.
type preamble struct {
	titles, comments []headLine
	header           *headLine
	scatter          bool
}

func (t *Table) separators() []byte {
	if stated := cmp.Or(t.Separator, t.separator); stated != 0 {
		return []byte{stated}
	}
	return []byte(";\t, ")
}

// numbersIn splits a line by the separator that finds the most numbers in it.
func (t *Table) numbersIn(line []byte) (separator byte, cells []cell, numbers int) {
	numbers = -1
	for _, candidate := range t.separators() {
		parts, _ := split(nil, line, candidate)
		parts, n := dropEmptyTail(parts, 0), 0
		for _, c := range parts {
			// "12, 0.5" is not the numbers "12," and "0.5".
			if isNumeric(c.text) && !bytes.HasSuffix(c.text, []byte(",")) {
				n++
			}
		}
		if n > numbers || n == numbers && len(cells) == 1 {
			separator, cells, numbers = candidate, parts, n
		}
	}
	return separator, cells, numbers
}

// longestPreamble bounds the memory that the lines above the first row take.
const longestPreamble = 4 << 20

// detect settles the layout, or reports that it needs more of the file.
func (t *Table) detect(h *head) (done bool, err error) {
	t.layout = layout{values: 1, eol: '\n', start: len(h.text), population: t.Population}
	if t.Network {
		t.values = 3
	}
	text := h.text
	if !h.all {
		text = text[:endOfLines(text)]
	}
	if !bytes.Contains(text, []byte("\n")) {
		t.eol = '\r'
	}
	var above preamble
	var rows []headLine
	rest := bytes.TrimPrefix(text, []byte(source.BOM))
	for number := 1; len(rest) > 0 && len(rows) < 5000; number++ {
		l := headLine{offset: len(text) - len(rest), number: number}
		l.text, rest = cutLine(rest)
		if len(rows) == 0 {
			if err := t.checkLine(l.text, number); err != nil {
				return false, err
			}
		}
		if _, isComment := comment(l.text); !isBlank(l.text) && (len(rows) > 0 && !isComment || len(rows) == 0 && t.isRow(l, &above)) {
			rows = append(rows, l)
		}
	}
	if len(rows) == 0 && !h.all && len(above.titles) < 100 {
		if len(h.text)-len(text) > t.Limits.LineBytes {
			return false, t.longLine(1 + bytes.Count(text, []byte{t.eol}))
		} else if len(text) > longestPreamble {
			return false, diag.Errorf(diag.Start(t.Name), "limit", "no row comes within the first %d bytes", longestPreamble)
		}
		return false, nil
	}
	if len(rows) == 0 && above.header == nil && above.comments == nil && !above.scatter && above.titles == nil {
		return false, source.Empty(t.Name)
	}
	if _, legacy := source.Mend(string(text)); legacy >= 0 {
		t.Problems.Warnf(source.Document{File: t.Name, Text: string(text)}.Position(legacy), "encoding", source.LegacyWarning)
	}
	return true, t.settle(above, rows)
}

// isRow reports whether a line is the first row, and otherwise notes what it is.
func (t *Table) isRow(l headLine, above *preamble) bool {
	if after, isComment := comment(l.text); isComment {
		l.text = after
		above.comments = append(above.comments[max(0, len(above.comments)-10):], l)
		return false
	}
	if above.header != nil {
		return true
	}
	bare := strings.Trim(string(l.text), `" `)
	if stated, ok := strings.CutPrefix(strings.ToLower(bare), "sep="); ok && stated != "" && stated[0] < 0x80 { // Excel
		t.separator = stated[0]
		return false
	}
	if strings.TrimRight(bare, ",;\t") == "/scatter" { // NEURON
		above.scatter = true
		return false
	}
	_, cells, numbers := t.numbersIn(l.text)
	roles, _, _ := t.header(l.text)
	switch unnamed := strings.Join(namesOf(cells), " "); {
	case roles != nil && numbers < 2, strings.HasPrefix(" 0 1 2 3", unnamed) && len(cells) > 2: // pandas, without names
		above.header = &l
	case numbers >= 2 && (2*numbers > len(cells) || above.comments != nil || t.Columns != nil):
		return true
	default:
		above.titles = append(above.titles, l)
	}
	return false
}

// settle works out the separator and the columns from the first rows.
func (t *Table) settle(above preamble, rows []headLine) error {
	// A line with a number in it and no header below is a bad row, not a title.
	for n := len(above.titles); above.header == nil && n > 0; n-- {
		last := above.titles[n-1]
		separator, cells, numbers := t.numbersIn(last.text)
		if numbers == 0 || separator == ' ' && len(cells) > 2 && !isNumeric(cells[0].text) {
			break
		}
		rows, above.titles = slices.Insert(rows, 0, last), above.titles[:n-1]
	}
	header := above.header
	if header == nil && above.titles == nil {
		for i := range above.comments {
			if roles, _, _ := t.header(above.comments[i].text); roles != nil { // NumPy
				header = &above.comments[i]
			}
		}
	}
	var headerSeparator byte
	if header != nil {
		var unique bool
		if t.roles, headerSeparator, unique = t.header(header.text); !unique && t.Columns == nil {
			return diag.Errorf(t.position(header.number, 1), "columns", "the header names a column twice; remove one, or state the columns")
		}
	}
	if len(rows) == 0 {
		if above.titles != nil && header == nil {
			return diag.Errorf(t.position(above.titles[0].number, 1), "wrong-kind", "the file has no row of numbers, and no header of %s", t.wanted())
		}
		t.separator, t.roles = ',', t.defaultRoles(t.values+1)
		return nil
	}
	t.start, t.startLine = rows[0].offset, rows[0].number

	// The most usual shape among the first rows counts, so that a bad first
	// row is reported as that.
	type shape struct {
		separator byte
		columns   int
	}
	votes, usual := map[shape]int{}, shape{}
	for _, l := range rows[:min(len(rows), 20)] {
		separator, cells, _ := t.numbersIn(l.text)
		s := shape{separator, len(cells)}
		if votes[s]++; votes[s] > votes[usual] {
			usual = s
		}
	}
	if cells, _ := split(nil, rows[0].text, headerSeparator); t.roles != nil && headerSeparator != ' ' && len(cells) >= len(t.roles) {
		usual.separator = headerSeparator
	} else if usual.separator == '\t' && len(t.separators()) > 1 { // tabs may be padding
		cells, _ := split(nil, rows[0].text, ' ')
		usual = shape{' ', len(cells)}
	}
	if above.header == nil && len(t.roles) != usual.columns {
		t.roles = nil // a comment that only looks like a header
	}
	t.separator = usual.separator
	sample := make([][]cell, len(rows))
	for i, l := range rows {
		sample[i], _ = split(nil, l.text, t.separator)
	}
	t.chooseMark(sample)
	if err := t.chooseRoles(above, usual.columns, sample); err != nil {
		return err
	}
	t.numbered = !slices.Contains(t.roles, gidRole)
	if i := slices.Index(t.roles, populationRole); i < 0 && t.Population != "" {
		return diag.Errorf(t.position(t.startLine, 1), "population", "the population %q was asked for, but the table has no such column", t.Population)
	} else if i >= 0 && t.Population == "" && i < len(sample[0]) {
		t.population, _ = source.Mend(string(sample[0][i].text))
	}
	return nil
}

func (t *Table) wanted() string {
	if t.Network {
		return "a network (GID, x, y, z)"
	}
	return "spike activity (GID, time)"
}

func (t *Table) chooseRoles(above preamble, columns int, sample [][]cell) error {
	first := t.position(t.startLine, 1)
	switch {
	case t.Columns != nil:
		var unique bool
		if t.roles, unique = t.rolesOf(t.Columns); t.roles == nil || !unique {
			return diag.Errorf(first, "columns", "the stated columns %q are not those of %s", t.Columns, t.wanted())
		}
		return nil
	case t.roles != nil:
		if !slices.Contains(t.roles, gidRole) && t.roles[0] == ignored && !countsUp(sample) {
			t.Problems.Warnf(first, "columns", "no column is named gid, so the rows are numbered from 0; if the first column has the GIDs, name it")
		}
		return nil
	case above.header != nil && t.defaultRoles(columns-1) != nil:
		t.roles = slices.Concat([]role{ignored}, t.defaultRoles(columns-1))
		return nil
	}
	if t.roles = t.defaultRoles(columns); t.roles == nil {
		hint := "; add a header, or state the columns"
		if t.Network && columns == 2 {
			hint = "; it looks like spike activity"
		} else if columns == 3 || columns == 4 {
			hint = "; it looks like a network, and if it is none, add a header, and check that no decimal comma splits a number"
		}
		if columns < 2 {
			return diag.Errorf(first, "wrong-kind", "the table has values in only one column, so it is not %s; is a column empty, or the separator unusual?", t.wanted())
		}
		return diag.Errorf(first, "wrong-kind", "the table has %d columns, so it is not %s%s", columns, t.wanted(), hint)
	}
	if t.Network && columns == 3 && len(sample[0]) == 4 && t.fractions(sample, 0) == 0 && t.fractions(sample, 1) > 0 {
		t.Problems.Warnf(first, "columns", "the rows are read as x, y, z and a trailing separator; if the first column has GIDs, z is missing")
	}
	timeFirst := above.scatter
	for _, l := range above.titles[max(0, len(above.titles)-1):] {
		// Of two names, one that is known is enough.
		if cells, _ := split(nil, l.text, t.separator); len(cells) == 2 {
			left, _ := t.roleOf(string(cells[0].text))
			right, _ := t.roleOf(string(cells[1].text))
			timeFirst = timeFirst || left == firstValue || right == gidRole
		}
		t.Problems.Warnf(t.position(l.number, 1), "ignored", "%q is no row and no known header of %s, and is skipped", string(l.text), t.wanted())
	}
	if !t.Network && !timeFirst && t.fractions(sample, 0) > len(sample)/10 && t.fractions(sample, 1) == 0 { // CoreNEURON
		timeFirst = true
		t.Problems.Warnf(first, "columns", "the first column has fractions and the second has none, so they are read as time and GID")
	}
	if timeFirst && !t.Network {
		slices.Reverse(t.roles)
	}
	return nil
}

// countsUp is false if the first column has whole numbers other than the rows'.
func countsUp(sample [][]cell) bool {
	for i, cells := range sample {
		if n, err := strconv.Atoi(string(cells[0].text)); err == nil && n != i {
			return false
		}
	}
	return true
}

func (t *Table) fractions(sample [][]cell, column int) (count int) {
	for _, cells := range sample {
		if column < len(cells) {
			number, _ := t.plainNumber(cells[column].text)
			if f, err := strconv.ParseFloat(number, 64); err == nil && f != float64(int64(f)) {
				count++
			}
		}
	}
	return count
}

// chooseMark looks for a number that shows which the decimal mark is.
func (t *Table) chooseMark(sample [][]cell) {
	var sure, unsure [256]bool
	for _, cells := range sample {
		for _, c := range cells {
			if mark, ambiguous := markOf(c.text); isNumeric(c.text) && bytes.Count(c.text, []byte{mark}) == 1 {
				sure[mark], unsure[mark] = sure[mark] || !ambiguous, unsure[mark] || ambiguous
			}
		}
	}
	switch t.mark = cmp.Or(t.Decimal, '.'); {
	case t.Decimal != 0 || sure['.']:
	case sure[',']:
		t.mark = ','
	case t.separator == ';' && unsure[','] != unsure['.']:
		if unsure[','] {
			t.mark = ','
		}
		t.Problems.Warnf(t.position(t.startLine, 1), "decimal-mark", "in numbers such as 1%c234 the mark could be a thousands separator; it is read as the decimal mark", t.mark)
	}
}
