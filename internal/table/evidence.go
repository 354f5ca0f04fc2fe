package table

// This file decides which column is which. The evidence counts in this order:
//
//  1. the columns that the caller states (stated.go);
//  2. a header whose names are known, also behind "#", held against its numbers (ids.go);
//  3. a producer's mark, or its way to name a file (producers.go);
//  4. a header of which some names are known;
//  5. how the numbers are written (unnamed.go);
//  6. the other files of the run (run.go);
//  7. the trend of the numbers (trend.go).
//
// With none of it, the order is that of ViSimpl's specification. From 4 on, and
// wherever something speaks against the outcome, a warning states the layout, and
// the flag for another (advice.go).

import (
	"bytes"
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/simformats/simformats/internal/diag"
	"github.com/simformats/simformats/internal/textio"
)

type evidence struct {
	*Table
	above    *preamble
	sample   [][]cell
	isWhole  bool // the sample has all the rows
	columns  int
	styles   string    // a letter for each column
	producer *producer // nil if none is known

	line     *header // the header, or else the last title; nil if there is neither
	hasIndex bool    // the first column only labels the rows
}

func newEvidence(t *Table, above *preamble, sample [][]cell, columns int) *evidence {
	e := &evidence{Table: t, above: above, sample: sample, columns: columns}

	// No producer has more columns, and no default either.
	const mostStyled = 12
	for column := range min(columns, mostStyled) {
		e.styles += string(e.styleOf(column))
	}

	name := t.Name
	if t.separator != ' ' && t.separator != '\t' || above.header != nil {
		name = ""
	}
	e.producer = producerOf(above.marks, name, e.styles)
	return e
}

// The styles in which a column is written.
const (
	wholeStyle    = 'w' // 12
	pointStyle    = 'p' // 12.0
	fractionStyle = 'f' // 12.5
	negativeStyle = 'n' // -12.5
	textStyle     = 't'
)

// styleOf allows for a few bad rows, which must not turn a table round.
func (e *evidence) styleOf(column int) rune {
	var texts, negatives, fractions, points int
	for _, cells := range e.sample {
		if column >= len(cells) {
			continue
		}
		text := cells[column].text
		f, ok := e.numberIn(cells, column)

		switch {
		case !isNumeric(text):
			texts++
		case f < 0:
			negatives++
		case ok && f != math.Trunc(f):
			fractions++
		}
		if ok && bytes.ContainsAny(text, string(e.mark)+"eE") {
			points++
		}
	}

	// Any fraction shows that a column can hold times, but in the first column,
	// where GIDs are expected, it takes a tenth of the rows to overturn that.
	rows := len(e.sample)
	switch {
	case 2*texts > rows:
		return textStyle
	case 2*negatives > rows:
		return negativeStyle
	case fractions > rows/10 || fractions > 0 && column > 0:
		return fractionStyle
	case 2*points > rows:
		return pointStyle
	}
	return wholeStyle
}

// weigh sets the table's roles and its unit.
func (e *evidence) weigh(rows []headLine) error {
	e.named = e.above.header
	if commented := e.commentedHeader(e.above); e.named == nil && commented != nil && e.fits(commented) {
		e.named = commented
	}

	e.line = e.named
	if n := len(e.above.titles); e.line == nil && n > 0 {
		e.line = e.parseHeader(e.above.titles[n-1].text)
		e.line.line = e.above.titles[n-1].number
	}
	e.findIndex(rows)

	if err := e.takeStrongest(); err != nil {
		return err
	}
	e.sayNumberedHeader()
	return nil
}

func (e *evidence) takeStrongest() error {
	e.order.certainty = declared
	if e.producer != nil && !e.Network {
		e.unit = e.producer.unit
	}

	// The strongest evidence decides: the caller's word, then a header, then a producer's
	// marks, then part of a header, and last the look of the numbers.
	switch {
	case e.Columns != nil:
		return e.takeStated()
	case e.producer != nil && e.producer.samples:
		return e.refuseSamples("it has the form in which " + e.producer.name + " writes samples")
	case e.named != nil:
		return e.takeHeader(e.line)
	case e.producer != nil && e.Network:
		return e.failf("wrong-kind",
			"the table is not %s: it has the form in which %s writes spikes",
			e.wanted(), e.producer.name)
	case e.producer != nil && e.producer.columns != nil:
		return e.takeProducer()
	}

	if partial := e.partialHeader(); partial != nil {
		return e.takePartial(partial)
	}
	return e.takeNumbers()
}

// fits tells a header behind "#" from a comment that only has the same words.
func (e *evidence) fits(h *header) bool { return len(h.headings) == e.columns }

func (e *evidence) failf(code, format string, args ...any) error {
	return diag.Errorf(e.position(e.startLine, 1), code, format, args...)
}

// say warns of a guess, with its reason, the layout that was taken, and another.
func (e *evidence) say(line int, code, reason string, other []role) {
	e.sayWithAdvice(line, code, reason, e.ifWrong(other))
}

func (e *evidence) sayWithAdvice(line int, code, reason, advice string) {
	e.Problems.Warnf(e.position(line, 1), code,
		"%s; the columns are read as %s. %s", reason, e.describe(e.roles), advice)
}

func (e *evidence) refuseSamples(why string) error {
	return e.failf("wrong-kind",
		"the table holds samples of a quantity, and is not %s: %s. To read it all the same, %s",
		e.wanted(), why, e.stateThem())
}

// adopt takes roles with the unit that their header has.
func (e *evidence) adopt(h *header, roles []role) error {
	e.roles = roles
	e.unit = cmp.Or(h.unit(e.Network), e.unit)
	if e.Network {
		return nil
	}

	if h.isInSteps() && e.Resolution == 0 {
		return e.failf("resolution",
			"the times are in steps, and the resolution is unknown; "+
				"state the length of a step with -resolution")
	}
	if h.unit(false) != "" && e.Resolution != 0 {
		return e.failf("resolution",
			"a resolution was stated, but the times are in %s, and not in steps", h.unit(false))
	}
	if e.Resolution != 0 {
		e.unit = "ms"
	}

	time := h.find(timeTopic)
	if time != nil && time.isSorters && e.Resolution == 0 && e.Columns == nil {
		e.Problems.Warnf(e.position(h.line, 1), "columns", "the times in %q count samples, "+
			"and are kept so; to get ms, state the length of a sample with -resolution", time.text)
	}
	return nil
}

func (e *evidence) takeHeader(h *header) error {
	if !h.isOf(e.Network) {
		return e.otherKind(h)
	}
	if state := h.find(stateTopic); state != nil && !e.Network {
		return e.refuseSamples(fmt.Sprintf("it has the column %q", state.text))
	}
	roles, unique := h.roles(e.Network)
	if !unique {
		return diag.Errorf(e.position(h.line, 1), "columns",
			"the header names a column twice; remove one, or %s", e.stateThem())
	}
	if err := e.adopt(h, roles); err != nil {
		return err
	}

	if e.Network {
		e.doubtNetworkHeader(h)
	} else {
		e.checkIDs(h)
		if err := e.checkLeftOut(h); err != nil {
			return err
		}
	}
	e.allowSpareHeadings(h)
	return nil
}

func (e *evidence) doubtNetworkHeader(h *header) {
	if !h.has(gidTopic) && e.roles[0] == ignored && !e.countsFromZero() {
		withGIDs := slices.Clone(e.roles)
		withGIDs[0] = gidRole
		e.say(h.line, "columns", "no column is named gid, so the rows are numbered from 0", withGIDs)
	}

	for i, style := range e.styles {
		couldBeZ := i < len(e.roles) && e.roles[i] == ignored && (style == fractionStyle || style == negativeStyle)
		if couldBeZ && !h.has(zTopic) {
			withZ := slices.Clone(e.roles)
			withZ[i] = thirdValue
			reason := fmt.Sprintf("no column is named z, so z is 0 and %q is left out",
				h.headings[i].text)
			e.say(h.line, "columns", reason, withZ)
			return
		}
	}
}

// countsFromZero is false if the first column has whole numbers other than the rows'.
func (e *evidence) countsFromZero() bool {
	for i, cells := range e.sample {
		if n, ok := e.numberIn(cells, 0); ok && e.styles[0] == wholeStyle && n != float64(i) {
			return false
		}
	}
	return true
}

func (e *evidence) takeProducer() error {
	h := headerOf(e.producer.columns)
	roles, _ := h.roles(false)
	if err := e.adopt(h, roles); err != nil {
		return err
	}

	if e.producer.doubt != "" && e.Resolution == 0 {
		e.say(e.startLine, "columns", e.producer.doubt, e.otherReading())
	}
	if e.producer.mayCountSteps && e.Resolution == 0 {
		e.Problems.Warnf(e.position(e.startLine, 1), "columns",
			"the times have no decimal point, and are kept as they are. If they count steps, "+
				"state the length of a step with -resolution. If not, give %s", e.flagFor(e.roles))
	}
	e.warnOfTitle(false)
	return nil
}

// partialHeader returns the line above the rows, if it has a name for each column
// and one of the names is known. Otherwise it returns nil.
func (e *evidence) partialHeader() *header {
	lines := e.above.titles
	if lines == nil {
		lines = e.above.comments
	}
	if len(lines) == 0 || e.above.indexed {
		return nil
	}

	last := lines[len(lines)-1]
	h := e.parseHeader(last.text)
	h.line = last.number
	if !e.fits(e.aligned(h)) || h.topics() == 0 {
		return nil
	}

	// A comment may be prose, such as "time series". It counts only where it turns
	// an activity round, and where the numbers allow that.
	if e.above.titles == nil && (e.Network || !e.canBeTurned() || !h.putsTimeFirst()) {
		return nil
	}
	return h
}

// canBeTurned reports whether the second of two columns could hold GIDs.
func (e *evidence) canBeTurned() bool {
	return e.columns == 2 && e.couldHoldGIDs(1)
}

func (h *header) putsTimeFirst() bool {
	if len(h.headings) != 2 {
		return false
	}
	first := h.headings[0].topic
	return first == timeTopic || first == stepTopic || h.headings[1].topic == gidTopic
}

// takePartial gives the roles that no name claims to the other columns, in order.
func (e *evidence) takePartial(h *header) error {
	if state := h.find(stateTopic); state != nil {
		return e.refuseSamples(fmt.Sprintf("it has the column %q", state.text))
	}
	if e.Network && h.speaksOfTime() || !e.Network && h.speaksOfSpace() {
		return e.otherKind(h)
	}

	e.named = h
	roles, _ := h.roles(e.Network)
	if e.hasIndex && len(roles) == e.columns {
		roles = roles[1:]
	}
	wanted := e.defaultRoles(len(roles))

	// Three columns are x, y and z by default. With a GID among them, the network is flat.
	if e.Network && len(roles) == 3 && h.has(gidTopic) {
		wanted = []role{firstValue, secondValue}
	}
	if wanted == nil {
		return e.refuseColumns()
	}

	for _, r := range wanted {
		free := slices.Index(roles, ignored)
		switch {
		case slices.Contains(roles, r):
		case free < 0:
			return e.failf("wrong-kind",
				"the header %q leaves no column for the %s, so the table is not %s. "+
					"To read it all the same, %s",
				h.String(), e.nameOf(r), e.wanted(), e.stateThem())
		default:
			roles[free] = r
		}
	}
	if e.hasIndex {
		roles = slices.Insert(roles, 0, ignored)
	}
	if err := e.adopt(h, roles); err != nil {
		return err
	}

	reason := fmt.Sprintf("only part of the header %q is understood", h.String())
	if e.above.titles == nil {
		e.say(h.line, "columns", reason, e.otherReading()) // the comment may be prose after all
	} else {
		// Any other reading would contradict the name that is known.
		e.sayWithAdvice(h.line, "columns", reason, e.ifRight())
	}
	return nil
}

// warnOfTitle warns of the line above the rows, which may be a header in words
// that are not known.
func (e *evidence) warnOfTitle(mayBeHeader bool) {
	if len(e.above.titles) == 0 {
		return
	}

	last := e.above.titles[len(e.above.titles)-1]
	if mayBeHeader {
		e.named = e.parseHeader(last.text)
	}
	reason := fmt.Sprintf("%q is neither a row nor a known header of %s, and is skipped",
		textio.Short(string(last.text), 100), e.wanted())
	e.say(last.number, "ignored", reason, e.otherReading())
}

func (e *evidence) refuseColumns() error {
	if e.columns < 2 && !e.mayBeTrains {
		return e.failf("wrong-kind", "the table has values in only one column, so it is not %s; "+
			"is a column empty, or the separator unusual?", e.wanted())
	}

	// The hint names the likeliest mistake, which is often a table of the other kind.
	hint := "add a header, or " + e.stateThem()
	if e.above.titles != nil {
		hint = "not all the names in its header are known, so " + e.stateThem()
	}
	switch {
	case e.mayBeTrains:
		hint = trainsAdvice + "; if not, name each column with -columns"
	case e.Network && e.columns == 2:
		hint = "it looks like spike activity"
	case !e.Network && (e.columns == 3 || e.columns == 4) && e.above.titles == nil:
		hint = "it looks like a network. If it is not a network, " +
			"check that no decimal comma splits a number, and " + e.stateThem()
	}

	columns := fmt.Sprintf("%d columns", e.columns)
	if e.columns == 1 {
		columns = "one column"
	}
	return e.failf("wrong-kind", "the table has %s, so it is not %s; %s", columns, e.wanted(), hint)
}
