package table

import (
	"bytes"
	"unicode/utf8"

	"github.com/simformats/simformats"
	"github.com/simformats/simformats/internal/diag"
	"github.com/simformats/simformats/internal/source"
)

// A parser turns lines into rows. Its lines count from 0, as a worker does not
// know how many come before its own.
type parser struct {
	*Table
	line    int
	ordinal uint32 // of the next row, for a table without GIDs
	cells   []cell
	skipped simformats.Diagnostics
	dropped int // skipped rows that are not listed
	run     int // how many rows the general tuned parser takes at a time
}

// parse reads lines from text, which has padding beyond its end, until out is
// full. It returns what is left, and the number of rows.
func (p *parser) parse(text []byte, out Columns) (rest []byte, rows int, err error) {
	tuned := !p.plain && p.Limits.LineBytes >= padding && p.separator != p.mark
	for len(text) > 0 && rows < len(out.GIDs) {
		if tuned {
			before, used := rows, 0
			if hasVectors && !p.portable {
				used, rows = p.vectorRows(text, out, rows)
			} else if len(p.roles) == 2 {
				used, rows = p.shortPairs(text, out, rows)
			}
			text = text[used:]
			// Where such rows are rare, trying for them is not worth it.
			if p.run = min(2*p.run+1, 1024); rows-before > 2 {
				p.run = 1
			}
			used, rows = p.anyRows(text, out, rows, min(rows+p.run, len(out.GIDs)))
			text = text[used:]
			if p.numbered {
				for i := before; i < rows; i++ {
					out.GIDs[i] = p.ordinal + uint32(i-before)
				}
			}
			if p.line, p.ordinal = p.line+rows-before, p.ordinal+uint32(rows-before); rows > before {
				continue
			}
		}
		var line []byte
		line, text = cutLine(text)
		if err := p.checkLine(line, p.line); err != nil {
			return nil, rows, err
		}
		switch stored, problem := p.row(line, out, rows); {
		case stored:
			rows++
		case problem == nil:
		case !p.SkipBadRows || problem.Code == "population":
			return nil, rows, simformats.Diagnostics{*problem}
		case len(p.skipped) < p.Limits.Diagnostics:
			problem.Severity, problem.Message = simformats.Warning, problem.Message+"; the row is skipped"
			p.skipped = append(p.skipped, *problem)
		default:
			p.dropped++
		}
		p.line++
	}
	return text, rows, nil
}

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
	return diag.Errorf(t.position(number, 1), "limit", "the line is longer than the limit of %d bytes (Limits.LineBytes)", t.Limits.LineBytes)
}

// row is the plain parser. It stores the line's row at out[at], if it has one.
func (p *parser) row(line []byte, out Columns, at int) (stored bool, problem *simformats.Diagnostic) {
	if _, isComment := comment(line); isComment || isBlank(line) {
		return false, nil
	}
	fail := func(offset int, code, format string, args ...any) (bool, *simformats.Diagnostic) {
		return false, new(diag.New(simformats.Error, p.position(p.line, utf8.RuneCount(line[:offset])+1), code, format, args...))
	}
	out.GIDs[at] = p.ordinal
	p.ordinal++
	cells, closed := split(p.cells[:0], line, p.separator)
	p.cells, cells = cells, dropEmptyTail(cells, len(p.roles))
	switch {
	case !closed:
		return fail(cells[len(cells)-1].offset, "bad-row", "a quote is not closed on its line")
	case len(cells) > len(p.roles):
		return fail(cells[len(p.roles)].offset, "bad-row", "the row has %d columns, but the table has %d", len(cells), len(p.roles))
	case len(cells) < len(p.roles):
		return fail(len(line), "bad-row", "the row has only %d of the table's %d columns; is it truncated?", len(cells), len(p.roles))
	}
	for i, r := range p.roles {
		if r != populationRole || bytes.Equal(cells[i].text, []byte(p.population)) {
			continue
		}
		if name, _ := source.Mend(string(cells[i].text)); name != p.population && p.Population != "" {
			return false, nil
		} else if name != p.population {
			return fail(cells[i].offset, "population", "the file has several populations, %q and %q, whose ids overlap; pick one", p.population, name)
		}
	}
	for i, r := range p.roles {
		if r > gidRole {
			continue
		}
		number, wrong := p.plainNumber(cells[i].text)
		if wrong == "" && r == gidRole {
			out.GIDs[at], wrong = parseGID(number)
		} else if wrong == "" {
			out.Values[r][at], wrong = parseValue(number)
		}
		if wrong != "" {
			name := [...]string{"x", "y", "z", "GID"}[r]
			if !p.Network && r == firstValue {
				name = "time"
			}
			return fail(cells[i].offset, "bad-row", "the %s %q %s", name, string(cells[i].text), wrong)
		}
	}
	return true, nil
}
