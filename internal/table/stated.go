package table

// The caller may state the columns in three ways: a name for each ("time", "gid"), pairs
// that pick columns by the file's own names ("gid=cluster_id"), or trains (trains.go).

import (
	"slices"
	"strings"

	"github.com/simformats/simformats/internal/diag"
)

// hasPairs reports whether the columns are stated by the file's own names.
func hasPairs(columns []string) bool {
	return slices.ContainsFunc(columns, func(c string) bool { return strings.Contains(c, "=") })
}

func (t *Table) isStatedByPlace() bool { return t.Columns != nil && !hasPairs(t.Columns) }

// KindOf reports which kinds of table could have the stated columns.
func KindOf(columns []string) (activity, network bool) {
	if isTrains, _ := statesTrains(columns); isTrains {
		return true, false
	}
	if !hasPairs(columns) {
		h := headerOf(columns)
		return h.isOfActivity(), h.isOfNetwork()
	}

	// Pairs may leave some roles to the header, so one is enough to tell.
	var meanings []string
	for _, pair := range columns {
		meaning, _, _ := strings.Cut(pair, "=")
		meanings = append(meanings, meaning)
	}
	h := headerOf(meanings)
	return h.speaksOfTime(), h.speaksOfSpace()
}

// A pair says what the column with a name holds.
type pair struct {
	meaning heading
	name    string
}

func (t *Table) statedPairs() ([]pair, error) {
	var pairs []pair
	for _, text := range t.Columns {
		meaning, name, isPair := strings.Cut(text, "=")
		p := pair{meaning: headingOf(meaning), name: strings.TrimSpace(name)}

		_, isRole := roleOfTopic[p.meaning.topic]
		if !isPair || !isRole {
			return nil, diag.Errorf(diag.Start(t.Name), "columns",
				"the stated column %q is no pair such as gid=NAME; "+
					"a pair starts with gid, time, x, y, z or population", text)
		}

		overlaps := func(earlier pair) bool {
			return earlier.meaning.topic == p.meaning.topic || earlier.name == p.name
		}
		if slices.ContainsFunc(pairs, overlaps) {
			return nil, diag.Errorf(diag.Start(t.Name), "columns",
				"the stated column %q repeats a role or a name", text)
		}
		pairs = append(pairs, p)
	}
	return pairs, nil
}

// findStatedHeader makes the line that has all the names of the pairs the table's header.
func (t *Table) findStatedHeader(above *preamble) error {
	pairs, err := t.statedPairs()
	if err != nil {
		return err
	}

	lines := above.linesFromBelow()
	for _, l := range lines {
		for _, separator := range t.separators() {
			h := splitHeader(l.text, separator)
			h.line = l.number
			if h.apply(pairs) {
				above.header = h
				above.indexed = false
				return nil
			}
		}
	}

	stated := strings.Join(t.Columns, ",")
	if len(lines) == 0 {
		return diag.Errorf(diag.Start(t.Name), "columns",
			"the table has no header in which to find the names of %q; "+
				"name all its columns in order, as in -columns time,gid", stated)
	}
	return diag.Errorf(t.position(lines[0].number, 1), "columns",
		"the header %q does not have each name of %q once",
		strings.TrimSpace(string(lines[0].text)), stated)
}

// named returns the columns that have a name. Letter case counts only where it must.
func (h *header) named(name string) []int {
	name = looseUnit.ReplaceAllString(name, "$1")

	var exact, folded []int
	for i, one := range h.headings {
		if one.text == name {
			exact = append(exact, i)
		}
		if strings.EqualFold(one.text, name) {
			folded = append(folded, i)
		}
	}
	if exact != nil {
		return exact
	}
	return folded
}

// apply gives the named columns their stated meanings, which then outrank all others.
func (h *header) apply(pairs []pair) (hasAll bool) {
	for _, p := range pairs {
		columns := h.named(p.name)
		if len(columns) != 1 {
			return false
		}
		h.headings[columns[0]].restate(p.meaning)
	}
	return true
}

// statedRank is better than that of any name in the vocabulary.
const statedRank = -1

// restate keeps the column's own unit, unless the meaning has one, as in time_ms=when.
func (h *heading) restate(meaning heading) {
	h.rank = statedRank
	h.isSorters = false
	if meaning.unit != "" {
		h.unit = meaning.unit
	}

	// With time=time_step, the times are still counts of steps.
	staysInSteps := h.topic == stepTopic && meaning.topic == timeTopic && meaning.unit == ""
	if !staysInSteps {
		h.topic = meaning.topic
	}
}

func (e *evidence) takeStated() error {
	h := e.aligned(headerOf(e.Columns))
	if hasPairs(e.Columns) {
		h = e.line
	}

	roles, unique := h.roles(e.Network)
	if !h.isOf(e.Network) || !unique {
		return e.failf("columns", "the stated columns %q are not those of %s; %s",
			e.Columns, e.wanted(), e.stateThem())
	}
	if err := e.adopt(h, roles); err != nil {
		return err
	}

	if hasPairs(e.Columns) {
		e.allowSpareHeadings(h)
	}
	return nil
}
