package table

// A train is all the times of one neuron, on one line.

import (
	"slices"
	"strings"

	"github.com/simformats/simformats"
	"github.com/simformats/simformats/internal/diag"
)

// A trainForm is how a table has its trains.
type trainForm int

const (
	noTrains      trainForm = iota
	trainsInCells           // "3 0.5,1.5", as BMTK writes them
	trainsInLines           // "0.5 1.5", as neo and PySpike write them, perhaps after a GID
)

// statesTrains reports whether the stated columns are "trains", or "gid" and "trains".
func statesTrains(columns []string) (isTrains, hasGID bool) {
	isWord := func(text string) bool { return strings.EqualFold(strings.TrimSpace(text), "trains") }
	switch len(columns) {
	case 1:
		return isWord(columns[0]), false
	case 2:
		return headingOf(columns[0]).topic == gidTopic && isWord(columns[1]), true
	}
	return false, false
}

// holdsTrains reports whether a row is a neuron and a list of its times. BMTK's
// header says so, and so does a cell with commas and several decimal points.
func (t *Table) holdsTrains(h *header, rows []headLine) bool {
	if t.Network || t.isStatedByPlace() || t.Decimal == ',' || h.separator == ',' {
		return false
	}
	if len(h.headings) != 2 || h.headings[0].topic != gidTopic || h.headings[1].topic != timeTopic {
		return false
	}

	return h.headings[1].text == "spike-times" || slices.ContainsFunc(rows, func(l headLine) bool {
		return matches(`^\s*\d+[\s;]+\d*\.\d+,\d*\.\d`, string(l.text))
	})
}

// settleTrains settles a table whose lines are stated to be trains.
func (t *Table) settleTrains(above *preamble, rows []headLine, hasGID bool) error {
	if t.Network {
		return diag.Errorf(t.position(t.startLine, 1), "columns",
			"trains were stated, and those are not the columns of %s", t.wanted())
	}
	t.trains = trainsInLines
	t.order.certainty = declared
	t.roles = []role{gidRole, firstValue}
	if t.Resolution != 0 {
		t.unit = "ms"
	}

	if !hasGID {
		t.roles = []role{firstValue}
		t.numbered = true
		t.countEmptyLines(above, rows)
		t.warnOfSkippedTitles(above)
	}

	// The longest line shows the separator best: one with a single time has none.
	longest := slices.MaxFunc(rows, func(a, b headLine) int { return len(a.text) - len(b.text) })
	t.separator, _, _ = t.numbersIn(longest.text)
	if t.separator == '\t' && t.Separator == 0 {
		t.separator = ' '
	}

	sample := t.sampleOf(rows)
	t.chooseMark(sample)
	t.precision = NewPrecision(t.timesIn(sample), t.unit, false)
	return t.choosePopulation(sample[0])
}

// countEmptyLines starts the rows at the top of a file that has nothing else above them,
// since an empty line is a neuron that never fired. PySpike can be told to skip such
// lines, so the choice is said.
func (t *Table) countEmptyLines(above *preamble, rows []headLine) {
	if isDoubleSpaced(rows) {
		return
	}
	t.countsEmptyLines = true

	firstEmpty := above.firstGap
	if above.isEmpty() && rows[0].number > 1 {
		firstEmpty = 1
		t.start = 0
		t.startLine = 1
	}

	if firstEmpty > 0 && firstEmpty < rows[len(rows)-1].number {
		t.Problems.Warnf(t.position(firstEmpty, 1), "columns",
			"an empty line is read as a neuron that never fired, so it takes a GID")
	}
}

// isDoubleSpaced reports whether there is one line between each two rows.
func isDoubleSpaced(rows []headLine) bool {
	for i, l := range rows {
		if l.number != rows[0].number+2*i {
			return false
		}
	}
	return len(rows) >= fewestForTrend
}

// warnOfSkippedTitles warns of lines that take no GID, though they may be bad trains.
func (t *Table) warnOfSkippedTitles(above *preamble) {
	for _, l := range above.titles {
		t.Problems.Warnf(t.position(l.number, 1), "ignored",
			"%q is no train, and is skipped; the GIDs count from the first train", string(l.text))
	}
}

// looksLikeTrains reports whether the numbers of each row ascend, as the times of one
// neuron do. A network or a table of spikes may do that too, so it takes one more sign.
func (e *evidence) looksLikeTrains() bool {
	widths := map[int]bool{}
	var startsWithFraction, goesOnWithFraction bool

	for _, cells := range e.sample {
		cells = dropEmptyTail(cells, 0)
		widths[len(cells)] = true

		last := 0.0
		for i := range cells {
			time, ok := e.numberIn(cells, i)
			if !ok || time < last {
				return false
			}
			last = time

			hasFraction := time != float64(int64(time))
			startsWithFraction = startsWithFraction || hasFraction && i == 0
			goesOnWithFraction = goesOnWithFraction || hasFraction && i > 0
		}
	}

	const widestNetwork = 4
	return startsWithFraction && goesOnWithFraction || len(widths) > 2 || e.columns > widestNetwork
}

// trainIn returns the cells of a row's times.
func (t *Table) trainIn(cells []cell) []cell {
	column := min(slices.Index(t.roles, firstValue), len(cells))
	if t.trains == trainsInLines || column == len(cells) {
		return dropEmptyTail(cells[column:], 0)
	}

	times, _ := split(nil, cells[column].text, ',')
	for i := range times {
		times[i].offset += cells[column].offset
	}
	return dropEmptyTail(times, 0)
}

// queueTrain reads the times of a row. The parser hands them out one row each.
func (p *parser) queueTrain(gid uint32, cells []cell) *simformats.Diagnostic {
	if p.Lossless {
		return p.problemf(0, "lossy", lossMessage, "a row for each neuron")
	}

	train := p.trainIn(cells)
	var times []float32
	for i, c := range train {
		time, wrong := p.valueIn(c.text)
		if p.Resolution != 0 {
			time, wrong = p.timeInSteps(train, i)
		}
		if wrong != "" {
			return p.badCell(c, firstValue, wrong)
		}
		times = append(times, time)
	}

	p.trainGID = gid
	p.train = times
	return nil
}
