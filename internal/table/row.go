package table

// This file is the plain parser, which takes any line, and words the errors.

import (
	"bytes"
	"fmt"
	"math"
	"slices"
	"strconv"
	"unicode/utf8"
	"unique"

	"github.com/simformats/simformats"
	"github.com/simformats/simformats/internal/diag"
	"github.com/simformats/simformats/internal/source"
)

// checkLine finds what stops a read even if bad rows are skipped.
func (t *Table) checkLine(line []byte, number int) error {
	if len(line) > t.Limits.LineBytes {
		return t.longLine(number)
	}
	if source.IsConflictMarker(string(line[:min(len(line), 8)])) {
		return diag.Errorf(t.position(number, 1), "merge-conflict", source.ConflictMessage)
	}
	return nil
}

func (t *Table) longLine(number int) error {
	return diag.Errorf(t.position(number, 1), "limit",
		"the line is longer than the limit of %d bytes (Limits.LineBytes)", t.Limits.LineBytes)
}

const lossMessage = "a written table would not have %s"

func (t *Table) loss(line, column int, what string) error {
	return diag.Errorf(t.position(line, column), "lossy", lossMessage, what)
}

// problemf returns an error at a byte of the line that is being read.
func (p *parser) problemf(offset int, code, format string, args ...any) *simformats.Diagnostic {
	column := utf8.RuneCount(p.text[:offset]) + 1
	return new(diag.New(simformats.Error, p.position(p.line, column), code, format, args...))
}

// row stores the line's row at out[at], if it has one.
func (p *parser) row(line []byte, out Columns, at int) (stored bool, problem *simformats.Diagnostic) {
	p.text = line
	if isBlank(line) {
		if p.countsEmptyLines {
			p.ordinal++ // a neuron that never fired
		}
		return false, nil
	}
	if _, isComment := comment(line); isComment {
		if p.Lossless {
			return false, p.problemf(0, "lossy", lossMessage, "this comment")
		}
		if p.trains != trainsInLines && p.classifyLater(line) == conflictingHeader {
			return false, p.headerConflict()
		}
		return false, nil
	}

	cells, closed := split(p.cells[:0], line, p.separator)
	p.cells = cells

	// A line without a number may be the header of a file that was appended.
	if !slices.ContainsFunc(cells, func(c cell) bool { return isNumeric(c.text) }) {
		switch p.classifyLater(line) {
		case agreeingHeader:
			return false, nil
		case conflictingHeader:
			return false, p.headerConflict()
		}
	}

	// A bad row still takes its number, so that the rows below it keep theirs.
	out.GIDs[at] = p.ordinal
	p.ordinal++

	cells = dropEmptyTail(cells, len(p.roles))
	if p.trains != noTrains && len(cells) < len(p.roles) {
		cells = append(cells, cell{offset: len(line)}) // a neuron that never fired
	}
	if problem := p.checkCount(cells, closed); problem != nil {
		return false, problem
	}
	if wanted, problem := p.isOfPopulation(cells); !wanted {
		return false, problem
	}
	return p.store(cells, out, at)
}

func (p *parser) checkCount(cells []cell, closed bool) *simformats.Diagnostic {
	switch {
	case !closed:
		return p.problemf(cells[len(cells)-1].offset, "bad-row", "a quote is not closed on its line")
	case len(cells) > len(p.roles) && p.trains != trainsInLines:
		return p.problemf(cells[len(p.roles)].offset, "bad-row",
			"the row has %d columns, but the table has %d", len(cells), len(p.roles))
	case len(cells) < len(p.roles)-p.spare:
		return p.problemf(len(p.text), "bad-row",
			"the row has only %d of the table's %d columns, and may be truncated",
			len(cells), len(p.roles))
	}
	return nil
}

// store reads the numbers of a row that has all the cells that it needs.
func (p *parser) store(cells []cell, out Columns, at int) (stored bool, problem *simformats.Diagnostic) {
	for i, r := range p.roles[:min(len(p.roles), len(cells))] {
		c := cells[i]

		// The role of a value is also its index among the columns.
		var wrong string
		switch {
		case r == gidRole:
			out.GIDs[at], wrong = p.gidIn(c.text)
		case r == firstValue && p.trains != noTrains:
			return false, p.queueTrain(out.GIDs[at], cells)
		case r == firstValue && p.Resolution != 0 && !p.Network:
			out.Values[r][at], wrong = p.timeInSteps(cells, i)
		case r.isNumber():
			out.Values[r][at], wrong = p.valueIn(c.text)
		case r == offsetRole && p.Resolution != 0 && !p.Network:
			_, wrong = p.valueIn(c.text)
		}

		if wrong != "" {
			return false, p.badCell(c, r, wrong)
		}
		if p.Lossless && !p.isKept(c, r, out, at) {
			return false, p.problemf(c.offset, "lossy", lossMessage, "all of "+strconv.Quote(string(c.text)))
		}
	}

	problem = p.claimGID(out.GIDs[at])
	return problem == nil, problem
}

// badCell returns the error for a cell. What is wrong follows its text, as in "is negative".
func (p *parser) badCell(c cell, r role, wrong string) *simformats.Diagnostic {
	if len(c.text) == 0 {
		return p.problemf(c.offset, "bad-row", "the %s %s", p.nameOf(r), wrong)
	}
	return p.problemf(c.offset, "bad-row", "the %s %q %s", p.nameOf(r), string(c.text), wrong)
}

func (t *Table) gidIn(text []byte) (gid uint32, wrong string) {
	number, wrong := t.plainNumber(text)
	if wrong != "" {
		return 0, wrong
	}
	return parseGID(number)
}

func (t *Table) valueIn(text []byte) (value float32, wrong string) {
	number, wrong := t.plainNumber(text)
	if wrong != "" {
		return 0, wrong
	}
	return parseValue(number)
}

// timeInSteps follows NEST, whose offset is how long before the step's end the
// spike was.
func (p *parser) timeInSteps(cells []cell, column int) (time float32, wrong string) {
	if _, wrong := p.valueIn(cells[column].text); wrong != "" {
		return 0, wrong
	}
	steps, _ := p.numberIn(cells, column)
	if steps != math.Trunc(steps) {
		return 0, "is not a whole number of steps"
	}

	// A bad offset is reported at its own cell, by store.
	offset, _ := p.numberIn(cells, slices.Index(p.roles, offsetRole))

	// The conversion keeps the product from being fused with the difference.
	time = float32(float64(steps*p.Resolution) - offset)
	if math.IsInf(float64(time), 0) {
		return 0, "is too large for 32 bits"
	}
	return time, ""
}

// isKept reports whether a cell comes back when its row is written.
func (p *parser) isKept(c cell, r role, out Columns, at int) bool {
	if r == gidRole || len(c.text) == 0 {
		return true
	}
	if !r.isNumber() || p.Resolution != 0 {
		return false
	}

	written := strconv.FormatFloat(float64(out.Values[r][at]), 'e', -1, 32)
	back, _ := strconv.ParseFloat(written, 64)
	original, _ := p.numberIn([]cell{c}, 0)
	return back == original
}

// isOfPopulation reports whether a row is to be read.
func (p *parser) isOfPopulation(cells []cell) (wanted bool, problem *simformats.Diagnostic) {
	column := slices.Index(p.roles, populationRole)
	p.rowPopulation = p.population
	if column < 0 || bytes.Equal(cells[column].text, []byte(p.population)) {
		return true, nil
	}

	c := cells[column]
	p.rowPopulation, _ = source.Mend(string(c.text))
	switch {
	case p.rowPopulation == p.population:
		return true, nil
	case p.Population != "" && p.Lossless:
		return false, p.problemf(c.offset, "lossy", lossMessage, "the population "+strconv.Quote(p.rowPopulation))
	case p.Population != "":
		p.others = addName(p.others, p.rowPopulation)
		return false, nil
	case p.Network && (p.numbered || p.owners != nil):
		return true, nil
	}

	// Spikes cannot show that two populations have different ids: some may not fire.
	asOne := slices.Clone(p.roles)
	asOne[column] = ignored
	return false, p.problemf(c.offset, "population", "the file has several populations, %q and %q, "+
		"and each may count its ids from 0; pick one with -population, or read them as one with %s",
		p.population, p.rowPopulation, p.flagByPlace(asOne))
}

// addName adds to a short list of names.
func addName(names []string, name string) []string {
	const mostNames = 20
	if len(names) == mostNames || slices.Contains(names, name) {
		return names
	}
	return append(names, name)
}

// claimGID refuses a GID that another population of a network has, or that a
// lossless read would drop for being repeated.
func (p *parser) claimGID(gid uint32) *simformats.Diagnostic {
	if p.owners == nil {
		return nil
	}

	owner, isTaken := p.owners[gid]
	p.owners[gid] = unique.Make(p.rowPopulation)
	switch {
	case isTaken && owner.Value() != p.rowPopulation:
		return p.problemf(0, "population", "the file has several populations, %q and %q, "+
			"which both have the id %d; pick one with -population",
			owner.Value(), p.rowPopulation, gid)
	case isTaken && p.Lossless:
		return p.problemf(0, "lossy", lossMessage, fmt.Sprint("the first position of the GID ", gid))
	}
	return nil
}
