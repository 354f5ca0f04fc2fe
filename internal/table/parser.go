package table

import (
	"errors"
	"io"
	"slices"
	"unique"

	"github.com/simformats/simformats"
)

// A parser turns lines into rows. Its lines count from 0, as a worker does not
// know how many come before its own.
type parser struct {
	*Table
	findings
	line    int
	ordinal uint32 // of the next row, for a table without GIDs

	skipped simformats.Diagnostics
	dropped int // skipped rows that are not listed

	// generalRun is how many rows the general tuned parser takes at a time.
	generalRun int

	// The rest is for the plain parser.
	text          []byte // the line
	cells         []cell
	rowPopulation string
	train         []float32 // times of a row that are still to be handed out
	trainGID      uint32

	// owners has the population of each GID so far, where that must be known.
	owners map[uint32]unique.Handle[string]
}

// findings are what is known only after all rows have been read.
type findings struct {
	rows    int64
	largest float32  // of the times' magnitudes
	others  []string // some of the populations that were passed over
}

func (f *findings) merge(other findings) {
	f.rows += other.rows
	f.largest = max(f.largest, other.largest)
	for _, name := range other.others {
		f.others = addName(f.others, name)
	}
}

func (t *Table) newParser() parser {
	p := parser{Table: t}
	if t.needsOwners() {
		p.owners = map[uint32]unique.Handle[string]{}
	}
	return p
}

// needsOwners reports whether a network's GIDs must be compared with each other.
// That takes one parser for the whole file.
func (t *Table) needsOwners() bool {
	mayMix := t.Population == "" && slices.Contains(t.roles, populationRole)
	return t.Network && !t.numbered && t.Range == nil && (mayMix || t.Lossless)
}

// isTunable reports whether the tuned parsers know the layout.
func (p *parser) isTunable() bool {
	needsPlain := p.plain || p.trains != noTrains || p.Lossless ||
		p.Resolution != 0 || p.owners != nil
	return !needsPlain && p.Limits.LineBytes >= padding && p.separator != p.mark
}

// scan parses all of b into out, a batch at a time. full gets the number of
// rows in out, and returns the room for the next ones, which is empty to stop.
func (p *parser) scan(b *blockReader, out Columns, full func(rows int) Columns) error {
	for {
		if err := p.ctx.Err(); err != nil {
			return err
		}
		text, err := b.next()
		switch {
		case err == io.EOF:
			return nil
		case errors.Is(err, errLongLine):
			return p.longLine(p.line)
		case err != nil:
			return p.readError(err, p.line)
		}

		// The rows before an error are handed on first.
		for len(text) > 0 || len(p.train) > 0 {
			var rows int
			text, rows, err = p.parse(text, out)
			p.note(out.slice(0, rows))

			out = full(rows)
			if len(out.GIDs) == 0 {
				return errStopped
			}
			if err != nil {
				return err
			}
		}
	}
}

// errStopped says that whoever takes the rows wants no more.
var errStopped = errors.New("stopped")

func (p *parser) note(batch Columns) {
	p.rows += int64(len(batch.GIDs))
	if !p.Network {
		p.largest = Largest(p.largest, batch.Values[0])
	}
}

// parse reads lines from text, which has padding beyond its end, until out is
// full. It returns what is left, and the number of rows.
func (p *parser) parse(text []byte, out Columns) (rest []byte, rows int, err error) {
	tunable := p.isTunable()
	for rows < len(out.GIDs) {
		// A line of a spike train gives many rows, which may not all have fitted last time.
		if len(p.train) > 0 {
			out.GIDs[rows] = p.trainGID
			out.Values[0][rows] = p.train[0]
			p.train = p.train[1:]
			rows++
			continue
		}
		if len(text) == 0 {
			break
		}

		// The tuned code takes usual rows for as long as it can. The line that stops it goes
		// to the plain code, which alone decides what is wrong.
		if tunable {
			used, next := p.tunedRows(text, out, rows)
			if next > rows {
				text, rows = text[used:], next
				continue
			}
		}

		var line []byte
		line, text = cutLine(text)
		stored, err := p.plainLine(line, out, rows)
		if err != nil {
			return nil, rows, err
		}
		if stored {
			rows++
		}
	}
	return text, rows, nil
}

// tunedRows reads rows into out from first on, with the quickest parser that
// takes them. It returns the bytes that it used, and the next row.
func (p *parser) tunedRows(text []byte, out Columns, first int) (used, next int) {
	used, next = p.specialRows(text, out, first)

	// Where the special parsers take few rows, asking them for each is not worth it.
	const fewRows, longestRun = 2, 1024
	if next-first > fewRows {
		p.generalRun = 1
	} else {
		p.generalRun = min(2*p.generalRun+1, longestRun)
	}
	more, next := p.generalRows(text[used:], out, next, min(next+p.generalRun, len(out.GIDs)))

	if p.numbered {
		for i := first; i < next; i++ {
			out.GIDs[i] = p.ordinal + uint32(i-first)
		}
	}
	p.line += next - first
	p.ordinal += uint32(next - first)
	return used + more, next
}

func (p *parser) specialRows(text []byte, out Columns, first int) (used, next int) {
	isPair := len(p.roles) == 2 && !p.Network
	switch {
	case isPair && isNumPyNumber(text[:len(text)+padding]):
		return p.numpyPairs(text, out, first)
	case hasVectors && !p.portable:
		return p.vectorRows(text, out, first)
	case isPair && p.roles[0] == gidRole:
		return p.shortPairs(text, out, first)
	}
	return 0, first
}

// plainLine reads one line, and skips it or fails if it is a bad row.
func (p *parser) plainLine(line []byte, out Columns, at int) (stored bool, err error) {
	if err := p.checkLine(line, p.line); err != nil {
		return false, err
	}

	stored, problem := p.row(line, out, at)
	if problem != nil && problem.Code == "bad-row" && p.mayBeTrains {
		problem.Message += "; " + trainsAdvice
	}

	// Only a bad row can be skipped. Past the limit, skipped rows are just counted.
	switch {
	case problem == nil:
	case !p.SkipBadRows || problem.Code != "bad-row":
		return false, simformats.Diagnostics{*problem}
	case p.Lossless:
		return false, p.loss(p.line, 1, "this bad row")
	case len(p.skipped) < p.Limits.Diagnostics:
		problem.Severity = simformats.Warning
		problem.Message += "; the row is skipped"
		p.skipped = append(p.skipped, *problem)
	default:
		p.dropped++
	}
	p.line++
	return stored, nil
}
