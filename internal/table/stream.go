package table

import (
	"cmp"
	"errors"
	"slices"
	"strconv"
	"strings"

	"github.com/simformats/simformats"
	"github.com/simformats/simformats/internal/diag"
)

// batchRows is few enough to stay in a core's cache.
const batchRows = 2048

// Stream hands each the rows in batches, until it returns false. A batch is
// valid only during the call.
func (t *Table) Stream(each func(Columns) bool) error {
	b := t.reader()
	if b == nil {
		return nil
	}
	p := t.newParser()
	var err error
	p.ordinal, err = t.rowsBefore()
	if err != nil {
		return err
	}

	out := t.newColumns(batchRows)

	// The warnings of a batch go out before its rows. An empty batch makes scan stop.
	var reportErr error
	err = p.scan(b, out, func(rows int) Columns {
		t.showProgress(b)
		reportErr = t.report(&p, 0, nil)
		if reportErr != nil || !each(out.slice(0, rows)) {
			return Columns{}
		}
		return out
	})

	if errors.Is(err, errStopped) {
		return reportErr
	}
	if err := t.report(&p, 0, err); err != nil {
		return err
	}
	return t.conclude(p.findings)
}

// reader returns a reader of the rows in the table's range, or nil if it has none.
func (t *Table) reader() *blockReader {
	// A compressed or UTF-16 file cannot be entered in the middle, so the range
	// with its first byte has all its rows.
	switch {
	case t.Range == nil || t.at == nil && t.hasFirstByte():
		return &blockReader{r: t.stream, stop: endless, longest: t.Limits.LineBytes}
	case t.at == nil || t.Range.Start >= t.Range.End:
		return nil
	}
	return t.rangeReader(t.Range.Start, t.Range.End, nil)
}

func (t *Table) hasFirstByte() bool { return t.Range == nil || t.Range.Start <= 0 && t.Range.End > 0 }

// startsLater reports whether rows of the file come before the table's range.
func (t *Table) startsLater() bool { return t.at != nil && t.Range != nil && t.Range.Start > 0 }

func (t *Table) showProgress(b *blockReader) {
	done := t.raw.n
	if t.Range != nil && t.at != nil {
		done = b.offset
	}
	if t.Progress != nil && done != t.shown {
		t.shown = done
		t.Progress(done, t.size)
	}
}

// rowsBefore counts the rows before the range, if the GIDs depend on that.
func (t *Table) rowsBefore() (uint32, error) {
	if !t.numbered || !t.startsLater() {
		return 0, nil
	}

	// The bad rows there are for another range to report.
	lenient := *t
	lenient.SkipBadRows = true
	lenient.Range = nil
	p := lenient.newParser()

	out := t.newColumns(batchRows)
	err := p.scan(t.rangeReader(0, t.Range.Start, nil), out, func(int) Columns { return out })
	return p.ordinal, lenient.report(new(parser), 0, err)
}

// report passes on a parser's skipped rows, and returns err, with their lines
// counted from the start of the file. So many lines of the range came before the
// parser's first.
func (t *Table) report(p *parser, lines int, err error) error {
	problems := diag.From(err)
	if len(p.skipped) == 0 && problems == nil {
		return err
	}

	// The lines before a range are counted only when there is something to report.
	if t.firstLine == 0 && t.startsLater() {
		before, err := t.linesBefore(t.Range.Start)
		if err != nil {
			return err
		}
		t.firstLine = t.startLine + before
	}
	first := cmp.Or(t.firstLine, t.startLine) + lines

	for _, d := range p.skipped {
		d.Line += first
		t.warn(d)
	}
	t.Problems.CountWarnings(p.dropped)
	p.skipped = p.skipped[:0]
	p.dropped = 0

	for i := range problems {
		problems[i].Line += first
	}
	return err
}

func (t *Table) warn(d simformats.Diagnostic) {
	t.Problems.Add(d)
	t.Warn(d)
}

// conclude reports what shows only once all the rows have been read.
func (t *Table) conclude(found findings) error {
	at := t.position(max(t.startLine, 1), 1)
	if warning, needed := t.precision.Warning(found.largest, at); needed {
		t.warn(warning)
	}

	// A population may well be missing from one range, or from one file of many.
	t.OtherPopulations = found.others
	if found.rows == 0 && found.others != nil && t.Range == nil && !t.IsPart {
		return UnknownPopulation(at, t.Population, found.others)
	}
	return nil
}

// UnknownPopulation returns the error for a population that was asked for, and
// is not among those that there are.
func UnknownPopulation(at simformats.Position, name string, known []string) error {
	var quoted []string
	for _, other := range slices.Sorted(slices.Values(known)) {
		quoted = append(quoted, strconv.Quote(other))
	}
	return diag.Errorf(at, "population", "there is no population %q; the populations are %s",
		name, cmp.Or(strings.Join(quoted, ", "), "none"))
}
