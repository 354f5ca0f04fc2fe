package table

// This file decides the columns of a table of which no name is known.

import (
	"bytes"
	"fmt"
	"slices"
	"strings"
	"unicode"
)

func (e *evidence) takeNumbers() error {
	e.mayBeTrains = e.looksLikeTrains()

	// The columns that cannot be a GID or a value are set aside.
	var numeric []int
	for column, style := range e.styles {
		isIndex := column == 0 && e.hasIndex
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
	var reason string
	if e.Network {
		reason = e.doubtNetwork(styles)
	} else {
		e.order, reason = e.chooseOrder(styles, numeric)
	}
	if e.order.timeFirst {
		slices.Reverse(wanted)
		e.unit = "" // the file only has the name of a producer's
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
		e.say(e.startLine, "columns", reason, e.otherReading())
	}

	// The x, y and z of one or two particles often ascend by chance.
	if e.Network && e.mayBeTrains && (len(e.sample) > 2 || e.separator == ' ') {
		e.Problems.Warnf(e.position(e.startLine, 1), "columns",
			"the numbers of each row ascend, and are read as %s; %s",
			e.describe(e.roles), trainsAdvice)
	}
	return nil
}

// chooseOrder judges the two columns of numbers of an activity. The reason is empty if
// nothing speaks against ViSimpl's order.
func (e *evidence) chooseOrder(styles string, columns []int) (order Order, reason string) {
	plain := Order{certainty: spelled}
	turned := Order{certainty: spelled, timeFirst: true}

	// There is a letter for each column: w for whole numbers, p for whole ones with a
	// point, f for fractions, and n for negative ones.
	switch styles {
	case "fw", "fp":
		return turned, "the first column has fractions and the second has none"
	case "pw":
		return turned, "only the first column has decimal points"
	case "wn", "pn":
		if e.looksLikeVoltages() {
			return plain, "most times are between -150 and -20, as voltages in mV would be"
		}
	case "ww", "pp":
		// One point is enough where ViSimpl's order expects it: see [Unmistakable].
		if !e.hasPoint(columns[1]) || e.hasPoint(columns[0]) {
			return e.orderOfWholeNumbers(columns)
		}
	}
	return plain, ""
}

func (e *evidence) hasPoint(column int) bool {
	return slices.ContainsFunc(e.sample, func(cells []cell) bool {
		return column < len(cells) && bytes.IndexByte(cells[column].text, e.mark) >= 0
	})
}

// orderOfWholeNumbers judges two columns that could both hold GIDs.
func (e *evidence) orderOfWholeNumbers(columns []int) (order Order, reason string) {
	order, reason = orderByTrend(e.trendOf(columns[0]), e.trendOf(columns[1]))

	if run := e.runOrder; run.certainty != assumed {
		agrees := order.timeFirst == run.timeFirst
		switch {
		case agrees && order.certainty != assumed:
			return order, reason
		case agrees && !run.timeFirst:
			return run, ""
		}
		return run, fmt.Sprintf("both columns could hold GIDs, so they follow those of %s",
			run.at.File)
	}

	if line := e.proseWithTimeFirst(); line != "" && !order.timeFirst {
		return order, fmt.Sprintf("both columns could hold GIDs, and %q names time first", line)
	}
	return order, reason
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
	if len(styles) != 3 || styles[0] != wholeStyle || e.hasIndex {
		return ""
	}
	if len(e.sample[0]) == 4 && styles[1] != wholeStyle {
		return "the rows end in a separator, so z may be missing and the first column hold GIDs"
	}

	// A lattice has whole numbers in every column.
	hasFractions := strings.Trim(styles[1:], string(wholeStyle)) != ""
	isAloneWhole := hasFractions && len(e.sample) > 1 && e.isAllWhole(0)
	if isAloneWhole || len(e.sample) > 2 && e.trendOf(0).counts() {
		return "the first column counts like GIDs"
	}
	return ""
}

func (e *evidence) isAllWhole(column int) bool {
	return !slices.ContainsFunc(e.sample, func(cells []cell) bool {
		return !isDigits(cells[column].text)
	})
}
