package table

// A header does not always have one name for each column. R leaves out the name of its
// row names, pandas numbers columns that have no names, and people add a heading for
// notes that they never write.

import (
	"bytes"
	"cmp"
	"fmt"
	"slices"
	"strconv"
)

// findIndex notes whether the first column only labels the rows, and lines the header up
// with the columns.
func (e *evidence) findIndex(rows []headLine) {
	e.hasIndex = e.above.indexed
	h := e.line
	if h == nil || e.hasIndex || e.trains != noTrains {
		return
	}

	switch len(h.headings) {
	case e.columns:
		// pandas' to_csv and R's write.csv give the index an empty name.
		name := lettersOf(h.headings[0].text)
		e.hasIndex = (name == "" || name == "unnamed0") && e.trendOf(0).alwaysRises()
	case e.columns - 1:
		e.hasIndex = e.hasRowNames(rows)
		e.line = e.aligned(h)
	}
}

// hasRowNames reports whether the rows start as R's write.table starts them: with a
// quoted name, or else with their number.
func (e *evidence) hasRowNames(rows []headLine) bool {
	if e.columns < 3 {
		return false
	}

	names := map[string]bool{}
	for _, cells := range e.sample {
		names[string(cells[0].text)] = true
	}
	isUnquoted := func(l headLine) bool { return !bytes.HasPrefix(l.text, []byte(`"`)) }
	if len(names) == len(e.sample) && !slices.ContainsFunc(rows, isUnquoted) {
		return true
	}

	// Among commas, the extra column may be half of a number: 1,0,5 below gid,time. And
	// the words of a title are no names.
	first := e.trendOf(0)
	isNumbered := len(e.sample) > 1 && first.counts() && first.low == 1
	if !isNumbered || e.separator == ',' || e.above.header == nil || e.isStatedByPlace() {
		return false
	}
	if e.Columns == nil {
		e.Problems.Warnf(e.position(e.line.line, 1), "columns",
			"the header has one name too few, so the first column is taken for R's row names; "+
				"if it is not, name all the columns, as in %s",
			e.flagByPlace(e.rolesWithSpareEnd()))
	}
	return true
}

func (e *evidence) rolesWithSpareEnd() []role {
	roles, _ := e.line.roles(e.Network)
	return append(roles, ignored)
}

// aligned returns the header with a name for the index, if it lacks one.
func (e *evidence) aligned(h *header) *header {
	if !e.hasIndex || len(h.headings) != e.columns-1 {
		return h
	}
	longer := *h
	longer.headings = slices.Insert(slices.Clone(h.headings), 0, heading{})
	return &longer
}

// allowSpareHeadings lets rows end early, if most do and only ignored columns are missing.
func (e *evidence) allowSpareHeadings(h *header) {
	short := 0
	for _, cells := range e.sample {
		if len(cells) == e.columns {
			short++
		}
	}
	if e.columns >= len(e.roles) || 2*short <= len(e.sample) {
		return
	}
	if slices.ContainsFunc(e.roles[e.columns:], func(r role) bool { return r != ignored }) {
		return
	}

	e.spare = len(e.roles) - e.columns
	if e.Columns == nil {
		e.Problems.Warnf(e.position(h.line, 1), "columns",
			"the rows have fewer columns than the header, so %q is taken to be empty, "+
				"and the rows are read as %s. %s",
			h.headings[e.columns].text, e.describe(e.roles[:e.columns]), e.ifRight())
	}
}

// dropNumberedHeader takes a first row "0,1,2" for the header that pandas gives unnamed
// columns, if it is unlike the rows below it. It returns the rows that are left.
func (t *Table) dropNumberedHeader(above *preamble, rows []headLine) []headLine {
	first := rows[0]
	separator, names, _ := t.numbersIn(first.text)
	if len(names) < 2 || !isNumberedHeader(names) || t.hasHeader(above, len(names)) {
		return rows
	}

	if hasPairs(t.Columns) {
		if pairs, _ := t.statedPairs(); !splitHeader(first.text, separator).apply(pairs) {
			return rows
		}
		above.titles = append(above.titles, first)
		above.firstNote = cmp.Or(above.firstNote, first.number)
		return rows[1:]
	}

	// With NEURON's tabs, "0 1" is the spike of GID 1 at time 0.
	if separator != ',' && separator != ';' && len(names) == 2 {
		return rows
	}

	verdict := t.judgeNumberedHeader(names, rows[1:], separator)
	if verdict == likeARow {
		return rows
	}

	if verdict == unlikeARow && t.Columns == nil {
		above.numbered = &first
		above.firstNote = cmp.Or(above.firstNote, first.number)
		return rows[1:]
	}

	var pairs []string
	roles := t.defaultRoles(len(names))
	if t.Columns != nil {
		roles, _ = headerOf(t.Columns).roles(t.Network)
	}
	for i, r := range roles {
		if r != ignored {
			pairs = append(pairs, fmt.Sprintf("%s=%d", t.wordFor(r), i))
		}
	}
	t.Problems.Warnf(t.position(first.number, 1), "columns",
		"%q is read as a row; if it is the header that pandas gives unnamed columns, give %s",
		string(first.text), columnsFlag(pairs))
	return rows
}

// hasHeader reports whether a line above the rows names so many columns, in any words.
func (t *Table) hasHeader(above *preamble, columns int) bool {
	if above.header != nil || above.indexed || t.commentedHeader(above) != nil {
		return true
	}
	if len(above.titles) == 0 {
		return false
	}

	last := t.parseHeader(above.titles[len(above.titles)-1].text)
	return len(last.headings) == columns && last.separator != ' '
}

func isNumberedHeader(cells []cell) bool {
	for i, c := range cells {
		if string(c.text) != strconv.Itoa(i) {
			return false
		}
	}
	return true
}

// A likeness is how well a line of numbers goes with the rows below it.
type likeness int

const (
	likeARow likeness = iota
	doubtfulRow
	unlikeARow
)

// judgeNumberedHeader relies on pandas writing every float with a decimal point.
func (t *Table) judgeNumberedHeader(names []cell, below []headLine, separator byte) likeness {
	hasPoints := slices.Repeat([]bool{true}, len(names))
	var cells []cell
	var repeatsZero bool
	for _, l := range below {
		cells, _ = split(cells[:0], l.text, separator)
		for i := range hasPoints {
			if i >= len(cells) || !bytes.ContainsAny(cells[i].text, ".,eE") {
				hasPoints[i] = false
			}
		}
		repeatsZero = repeatsZero || len(cells) > 0 && string(cells[0].text) == "0"
	}
	valuesHavePoints := !slices.Contains(hasPoints[1:], false)

	switch {
	case len(below) < 2:
		return likeARow
	case hasPoints[0]:
		return unlikeARow // 10.5,20.25,3.5
	case !valuesHavePoints:
		return likeARow
	case len(names) == 4 && repeatsZero:
		return unlikeARow // a network has the GID 0 only once
	case len(below) < fewestForTrend:
		return likeARow
	case len(names) == 2 && startsBefore(1, below[0], separator):
		return unlikeARow // the run has spikes before the time 1
	}
	return doubtfulRow
}

func startsBefore(time float64, row headLine, separator byte) bool {
	cells, _ := split(nil, row.text, separator)
	first, err := strconv.ParseFloat(string(cells[1].text), 64)
	return err == nil && first < time
}

// sayNumberedHeader warns that a line of numbers was skipped.
func (e *evidence) sayNumberedHeader() {
	if l := e.above.numbered; l != nil {
		e.Problems.Warnf(e.position(l.number, 1), "ignored",
			"%q is taken for the header that pandas gives unnamed columns, and is skipped; "+
				"if it is a row, give %s", string(l.text), e.flagByPlace(e.roles))
	}
}
