package table

import (
	"bytes"
	"cmp"
	"slices"
	"strconv"

	"github.com/simformats/simformats/internal/diag"
	"github.com/simformats/simformats/internal/source"
)

// A layout is how a table is written. It depends on the file's head alone, so
// every worker and every byte range agrees on it.
type layout struct {
	separator  byte
	mark       byte   // the decimal mark
	roles      []role // of each column
	numbered   bool   // there is no GID column
	spare      int    // how many columns a row may lack at its end
	trains     trainForm
	order      Order
	population string // the one whose rows are read
	unit       string
	precision  Precision

	// named is the header that the roles came from, or that stood above them.
	// A later line is held against it.
	named *header

	// countsEmptyLines says that an empty line is a train without spikes.
	countsEmptyLines bool

	// mayBeTrains says that a bad row may be bad only because trains were not stated.
	mayBeTrains bool

	eol       byte // the last byte of a line
	start     int  // the offset of the first row
	startLine int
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
		parts = dropEmptyTail(parts, 0)

		n := 0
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

// settle works out the layout from the preamble and the first rows, which are
// all the rows if isWhole is set.
func (t *Table) settle(above *preamble, rows []headLine, isWhole bool) error {
	rows = t.reclaimRows(above, rows)
	isTrains, hasGID := statesTrains(t.Columns)
	if len(rows) > 0 && !isTrains {
		rows = t.dropNumberedHeader(above, rows)
	}
	if t.Lossless && above.firstNote > 0 {
		return t.loss(above.firstNote, 1, "a comment or a title")
	}
	if len(rows) == 0 {
		return t.settleEmpty(above)
	}
	t.start = rows[0].offset
	t.startLine = rows[0].number

	if isTrains {
		return t.settleTrains(above, rows, hasGID)
	}
	if hasPairs(t.Columns) {
		if err := t.findStatedHeader(above); err != nil {
			return err
		}
	}

	// Each choice rests on those before it: the separator gives the cells, the decimal
	// mark makes numbers of them, and the numbers are evidence for the roles.
	columns := t.chooseSeparator(above, rows)
	sample := t.sampleOf(rows)
	t.chooseMark(sample)
	evidence := newEvidence(t, above, sample, columns)
	evidence.isWhole = isWhole
	if err := evidence.weigh(rows); err != nil {
		return err
	}
	t.noteOrder()

	// A written table has no header, and is taken to be in the usual units.
	if t.Lossless && !slices.Contains([]string{"", "ms", "µm"}, t.unit) {
		return t.loss(1, 1, "the unit "+t.unit)
	}

	// Without a column of GIDs, the rows are numbered.
	t.numbered = !slices.Contains(t.roles, gidRole)
	if !t.Network {
		t.precision = NewPrecision(t.timesIn(sample), t.unit, isWhole && t.trains == noTrains)
	}
	return t.choosePopulation(sample[0])
}

// settleEmpty settles a table without rows. A process of a parallel run in which
// no neuron fired leaves one, and so do our own writers.
func (t *Table) settleEmpty(above *preamble) error {
	h := above.header
	switch {
	case h != nil && !h.isOf(t.Network) && t.Columns == nil:
		return t.otherKind(h)
	case h != nil:
		t.unit = h.unit(t.Network)
	case above.titles != nil && hasPairs(t.Columns):
		return t.findStatedHeader(above)
	case above.titles != nil:
		return diag.Errorf(t.position(above.titles[0].number, 1), "wrong-kind",
			"the file has no row of numbers, and no header of %s", t.wanted())
	case above.isEmpty() && t.Network:
		t.Problems.Warnf(diag.Start(t.Name), "empty", "the file is empty, and is read as no particles")
	case above.isEmpty():
		t.Problems.Warnf(diag.Start(t.Name), "empty", "the file is empty, and is read as no spikes")
	}
	return nil
}

// A shape is how a row is divided.
type shape struct {
	separator byte
	columns   int
}

// chooseSeparator also returns how many columns the rows have.
func (t *Table) chooseSeparator(above *preamble, rows []headLine) (columns int) {
	usual := t.usualShape(rows)
	h := cmp.Or(above.header, t.commentedHeader(above))

	switch {
	case h != nil && t.holdsTrains(h, rows):
		t.trains = trainsInCells
		usual = shape{separator: h.separator, columns: len(h.headings)}
	case h != nil && h.separator != ' ' && countCells(rows[0].text, h.separator) >= len(h.headings):
		usual.separator = h.separator
	case usual.separator == '\t' && len(t.separators()) > 1:
		// Without a header of tabs to say otherwise, tabs may be mere padding.
		usual = shape{separator: ' ', columns: countCells(rows[0].text, ' ')}
	}

	t.separator = usual.separator
	return usual.columns
}

// usualShape lets the first rows vote, so that a bad first row is reported as that.
func (t *Table) usualShape(rows []headLine) shape {
	const voters = 20

	var usual shape
	votes := map[shape]int{}
	for _, l := range rows[:min(len(rows), voters)] {
		separator, cells, numbers := t.numbersIn(l.text)
		if numbers == 0 && len(votes) > 0 {
			continue // a note, or the header of a file that was appended
		}

		s := shape{separator: separator, columns: len(cells)}
		votes[s]++
		if votes[s] > votes[usual] {
			usual = s
		}
	}
	return usual
}

func countCells(line []byte, separator byte) int {
	cells, _ := split(nil, line, separator)
	return len(cells)
}

// commentedHeader returns the last comment that is a whole header, as NumPy
// writes one, or nil.
func (t *Table) commentedHeader(above *preamble) *header {
	if above.indexed {
		return nil
	}

	// A title may itself be the header, so only the comments below it count.
	lastTitle := 0
	if n := len(above.titles); n > 0 {
		lastTitle = above.titles[n-1].number
	}

	for _, l := range slices.Backward(above.comments) {
		if l.number < lastTitle {
			break
		}
		if h := t.parseHeader(l.text); h.isWhole() {
			h.line = l.number
			return h
		}
	}
	return nil
}

// sampleOf splits the rows. It leaves out lines without a number, such as the
// header of a file that was appended, unless that would leave none.
func (t *Table) sampleOf(rows []headLine) [][]cell {
	sample := make([][]cell, 0, len(rows))
	var cells []cell

	for i, l := range rows {
		cells, _ = split(cells[:0], l.text, t.separator)
		hasNumber := slices.ContainsFunc(cells, func(c cell) bool { return isNumeric(c.text) })
		if hasNumber || len(sample) == 0 && i == len(rows)-1 {
			sample = append(sample, slices.Clone(cells))
		}
	}
	return sample
}

// chooseMark looks for a number that shows which the decimal mark is.
func (t *Table) chooseMark(sample [][]cell) {
	t.mark = cmp.Or(t.Decimal, '.')
	if t.trains == trainsInCells {
		return
	}

	// In 1,5 the mark is surely decimal. In 1,500 it might separate thousands.
	var sure, unsure [256]bool
	for _, cells := range sample {
		for _, c := range cells {
			mark, ambiguous := markOf(c.text)
			switch {
			case !isNumeric(c.text) || bytes.Count(c.text, []byte{mark}) != 1:
			case ambiguous:
				unsure[mark] = true
			default:
				sure[mark] = true
			}
		}
	}

	other := byte(',')
	if t.mark == ',' {
		other = '.'
	}

	switch {
	case t.Decimal != 0 && sure[other] && unsure[other]:
		t.Problems.Warnf(t.position(t.startLine, 1), "decimal-mark",
			"the stated decimal mark is %q, so 1%c234 is read as 1234, "+
				"although other numbers have %q as their decimal mark", t.mark, other, other)
	case t.Decimal != 0, sure['.']:
	case sure[',']:
		t.mark = ','
	case t.separator == ';' && unsure[','] != unsure['.']:
		// Semicolons come from places where either mark may mean thousands, so the guess is said.
		if unsure[','] {
			t.mark = ','
		}
		t.Problems.Warnf(t.position(t.startLine, 1), "decimal-mark",
			"in numbers such as 1%c234 the mark could be a thousands separator; it is read as the decimal mark",
			t.mark)
	}
}

// numberIn returns the number in a column of a row, with all its digits.
func (t *Table) numberIn(cells []cell, column int) (f float64, ok bool) {
	if column < 0 || column >= len(cells) {
		return 0, false
	}
	number, _ := t.plainNumber(cells[column].text)
	f, err := strconv.ParseFloat(number, 64)
	return f, err == nil
}

func (t *Table) timesIn(sample [][]cell) []float64 {
	var times []float64
	column := slices.Index(t.roles, firstValue)
	for _, cells := range sample {
		if t.trains != noTrains {
			list := t.trainIn(cells)
			for i := range list {
				time, _ := t.numberIn(list, i)
				times = append(times, time*cmp.Or(t.Resolution, 1))
			}
		} else if time, ok := t.numberIn(cells, column); ok {
			offset, _ := t.numberIn(cells, slices.Index(t.roles, offsetRole))
			times = append(times, time*cmp.Or(t.Resolution, 1)-offset)
		}
	}
	return times
}

// choosePopulation takes that of the first row, unless one was asked for.
func (t *Table) choosePopulation(first []cell) error {
	column := slices.Index(t.roles, populationRole)
	if column < 0 && t.Population != "" {
		return diag.Errorf(t.position(t.startLine, 1), "population",
			"the population %q was asked for, but the table has no such column", t.Population)
	}
	if column >= 0 && column < len(first) && t.Population == "" {
		t.population, _ = source.Mend(string(first[column].text))
	}
	return nil
}

// valueCount returns how many values a row has besides its GID.
func (t *Table) valueCount() int {
	if t.Network {
		return 3
	}
	return 1
}

// defaultRoles returns those of ViSimpl's specification for so many columns, or nil.
func (t *Table) defaultRoles(columns int) []role {
	switch {
	case !t.Network && columns == 2:
		return []role{gidRole, firstValue}
	case t.Network && columns == 3:
		return []role{firstValue, secondValue, thirdValue}
	case t.Network && columns == 4:
		return []role{gidRole, firstValue, secondValue, thirdValue}
	}
	return nil
}

func (t *Table) wanted() string {
	if t.Network {
		return "a network (GID, x, y, z)"
	}
	return "spike activity (GID, time)"
}

func (t *Table) otherKind(h *header) error {
	other := "a network"
	if t.Network {
		other = "spike activity, or samples in time"
	}
	return diag.Errorf(t.position(h.line, 1), "wrong-kind",
		"by its header %q, the table is not %s; it looks like %s", h.String(), t.wanted(), other)
}
