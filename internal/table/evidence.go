package table

// This file decides which column is which. The evidence counts in this order:
//
//  1. the columns that the caller states;
//  2. a header whose names are known, also behind "#";
//  3. a producer's mark, or its way to name a file (producers.go);
//  4. a header of which some names are known;
//  5. how the numbers are written.
//
// With none of it, the order is that of ViSimpl's specification. From 4 on, and
// wherever something speaks against the outcome, a warning states the layout.

import (
	"bytes"
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"
	"unicode"

	"github.com/simformats/simformats/internal/diag"
	"github.com/simformats/simformats/internal/textio"
)

type evidence struct {
	*Table
	above    *preamble
	sample   [][]cell
	columns  int
	styles   string    // a letter for each column
	producer *producer // nil if none is known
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
func (e *evidence) weigh() error {
	e.named = e.above.header
	if commented := e.commentedHeader(e.above); e.named == nil && commented != nil && e.fits(commented) {
		e.named = commented
	}
	if e.producer != nil && !e.Network {
		e.unit = e.producer.unit
	}

	// The strongest evidence decides: the caller's word, then a header, then a producer's
	// marks, then part of a header, and last the look of the numbers.
	switch {
	case e.Columns != nil:
		return e.takeStated()
	case e.producer != nil && e.producer.samples:
		return e.refuseSamples("it is as " + e.producer.name + " writes them")
	case e.named != nil:
		return e.takeHeader(e.named)
	case e.producer != nil && e.Network:
		return e.failf("wrong-kind",
			"the table is not %s: it is as %s writes spikes", e.wanted(), e.producer.name)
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

// say warns of a guess, with its reason and the layout that was taken.
func (e *evidence) say(line int, code, reason string) {
	e.Problems.Warnf(e.position(line, 1), code,
		"%s; the columns are read as %s. If they are not, state them", reason, e.describe(e.roles))
}

func (e *evidence) refuseSamples(why string) error {
	return e.failf("wrong-kind",
		"the table holds samples of a quantity, and is not %s: %s. If it is, state the columns",
		e.wanted(), why)
}

func (e *evidence) takeStated() error {
	h := headerOf(e.Columns)
	roles, unique := h.roles(e.Network)
	if !h.isOf(e.Network) || !unique {
		return e.failf("columns", "the stated columns %q are not those of %s", e.Columns, e.wanted())
	}
	return e.adopt(h, roles)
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
			"the times are in steps, and the resolution is unknown; state the length of a step")
	}
	if h.unit(false) != "" && e.Resolution != 0 {
		return e.failf("resolution",
			"a resolution was stated, but the times are in %s, and not in steps", h.unit(false))
	}
	if e.Resolution != 0 {
		e.unit = "ms"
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
			"the header names a column twice; remove one, or state the columns")
	}
	if err := e.adopt(h, roles); err != nil {
		return err
	}

	if e.Network {
		e.doubtNetworkHeader(h)
	}
	return nil
}

func (e *evidence) doubtNetworkHeader(h *header) {
	if !h.has(gidTopic) && e.roles[0] == ignored && !e.countsFromZero() {
		e.say(e.startLine, "columns", "no column is named gid, so the rows are numbered from 0")
	}

	for i, style := range e.styles {
		couldBeZ := i < len(e.roles) && e.roles[i] == ignored && (style == fractionStyle || style == negativeStyle)
		if couldBeZ && !h.has(zTopic) {
			e.say(h.line, "columns", fmt.Sprintf("no column is named z, so z is 0 and %q is left out",
				h.headings[i].text))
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
		e.say(e.startLine, "columns", e.producer.doubt)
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
	if !e.fits(h) || h.topics() == 0 {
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
	return e.columns == 2 && (e.styles[1] == wholeStyle || e.styles[1] == pointStyle)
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
	speaksOfTime := h.has(timeTopic) || h.has(stepTopic)
	speaksOfSpace := h.has(xTopic) || h.has(yTopic) || h.has(zTopic)
	if e.Network && speaksOfTime || !e.Network && speaksOfSpace {
		return e.otherKind(h)
	}

	roles, _ := h.roles(e.Network)
	wanted := e.defaultRoles(e.columns)

	// Three columns are x, y and z by default. With a GID among them, the network is flat.
	if e.Network && e.columns == 3 && h.has(gidTopic) {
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
			return e.refuseColumns()
		default:
			roles[free] = r
		}
	}
	if err := e.adopt(h, roles); err != nil {
		return err
	}

	e.named = h
	e.say(h.line, "columns", fmt.Sprintf("only part of the header %q is understood", h.String()))
	return nil
}

// takeNumbers decides a table of which no name is known.
func (e *evidence) takeNumbers() error {
	// The columns that cannot be a GID or a value are set aside.
	var numeric []int
	for column, style := range e.styles {
		isIndex := column == 0 && e.above.indexed
		if !isIndex && (style != textStyle || e.columns == 2 || e.Network) {
			numeric = append(numeric, column)
		}
	}
	wanted := e.defaultRoles(len(numeric))
	if wanted == nil || len(e.styles) < e.columns {
		return e.refuseColumns()
	}

	var styles string
	for _, column := range numeric {
		styles += string(e.styles[column])
	}
	reason := e.doubtNetwork(styles)
	if !e.Network {
		reason = e.doubtActivity(styles, wanted)
	}
	if reason == "" && strings.ContainsRune(e.styles, textStyle) && len(numeric) < e.columns {
		reason = "the table has no header, and its text is left out"
	}

	roles := slices.Repeat([]role{ignored}, e.columns)
	for i, column := range numeric {
		roles[column] = wanted[i]
	}
	if err := e.adopt(new(header), roles); err != nil {
		return err
	}

	e.warnOfTitle(true)
	if reason != "" {
		e.say(e.startLine, "columns", reason)
	}
	return nil
}

// doubtActivity turns the roles round if the numbers speak for it. It returns
// what speaks against the default, or "".
func (e *evidence) doubtActivity(styles string, roles []role) string {
	// There is a letter for each column: w for whole numbers, p for whole ones with a
	// point, f for fractions, and n for negative ones.
	switch styles {
	case "fw", "fp":
		slices.Reverse(roles)
		return "the first column has fractions and the second has none"
	case "pw":
		slices.Reverse(roles)
		return "only the first column has decimal points"
	case "wn", "pn":
		if e.looksLikeVoltages() {
			return "the times are between -150 and -20, as voltages in mV would be"
		}
	case "ww", "pp":
		if line := e.proseWithTimeFirst(); line != "" {
			return fmt.Sprintf("both columns could hold GIDs, and %q names time first", line)
		}
	}
	return ""
}

func (e *evidence) looksLikeVoltages() bool {
	resting := 0
	for _, cells := range e.sample {
		if f, _ := e.numberIn(cells, len(cells)-1); -150 < f && f < -20 {
			resting++
		}
	}
	return len(e.sample) > 1 && 4*resting > 3*len(e.sample)
}

// proseWithTimeFirst returns a comment that speaks of time and then of neurons, or "".
func (e *evidence) proseWithTimeFirst() string {
	endsWord := func(r rune) bool { return !unicode.IsLetter(r) }

	for _, l := range e.above.comments {
		var order []topic
		for _, word := range strings.FieldsFunc(string(l.text), endsWord) {
			about := headingOf(word).topic
			if len(word) > 1 && (about == timeTopic || about == gidTopic) {
				order = append(order, about)
			}
		}
		if len(order) > 1 && order[0] == timeTopic && slices.Contains(order, gidTopic) {
			return strings.TrimSpace(string(l.text))
		}
	}
	return ""
}

// doubtNetwork returns what speaks against three columns being x, y and z, or "".
func (e *evidence) doubtNetwork(styles string) string {
	if len(styles) != 3 || styles[0] != wholeStyle || e.above.indexed {
		return ""
	}
	if len(e.sample[0]) == 4 && styles[1] != wholeStyle {
		return "the rows end in a separator, so z may be missing and the first column hold GIDs"
	}

	// A lattice has whole numbers in every column.
	hasFractions := strings.Trim(styles[1:], string(wholeStyle)) != ""
	if hasFractions && len(e.sample) > 1 && e.isAllWhole(0) || len(e.sample) > 2 && e.countsByOne() {
		return "the first column counts like GIDs"
	}
	return ""
}

func (e *evidence) isAllWhole(column int) bool {
	return !slices.ContainsFunc(e.sample, func(cells []cell) bool {
		return !isDigits(cells[column].text)
	})
}

func (e *evidence) countsByOne() bool {
	first, _ := e.numberIn(e.sample[0], 0)
	for i, cells := range e.sample {
		if n, _ := e.numberIn(cells, 0); n != first+float64(i) {
			return false
		}
	}
	return true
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
	e.say(last.number, "ignored", fmt.Sprintf("%q is no row and no known header of %s, and is skipped",
		textio.Short(string(last.text), 100), e.wanted()))
}

func (e *evidence) refuseColumns() error {
	if e.columns < 2 {
		return e.failf("wrong-kind", "the table has values in only one column, so it is not %s; "+
			"is a column empty, or the separator unusual?", e.wanted())
	}

	// The hint names the likeliest mistake, which is often a table of the other kind.
	remedy := "add a header"
	if e.above.titles != nil {
		remedy = "the names in its header are not all known, so rename them"
	}
	hint := remedy + ", or state the columns"
	switch {
	case e.Network && e.columns == 2:
		hint = "it looks like spike activity"
	case !e.Network && (e.columns == 3 || e.columns == 4):
		hint = "it looks like a network. If it is none, " + hint + ", and check that no decimal comma splits a number"
	}
	return e.failf("wrong-kind",
		"the table has %d columns, so it is not %s; %s", e.columns, e.wanted(), hint)
}
