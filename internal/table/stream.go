package table

import (
	"errors"
	"io"

	"github.com/simformats/simformats/internal/diag"
)

// batchRows is few enough to stay in a core's cache.
const batchRows = 2048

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
		for len(text) > 0 {
			var rows int
			text, rows, err = p.parse(text, out)
			if out = full(rows); len(out.GIDs) == 0 {
				return nil
			} else if err != nil {
				return err
			}
		}
	}
}

// report passes on the parser's skipped rows, and returns err with its line
// counted from the start of the file. first is the number of its first line.
func (t *Table) report(p *parser, first int, err error) error {
	for _, d := range p.skipped {
		d.Line += first
		t.Problems.Add(d)
		t.Warn(d)
	}
	t.Problems.CountWarnings(p.dropped)
	p.skipped, p.dropped = p.skipped[:0], 0
	problems := diag.From(err)
	for i := range problems {
		problems[i].Line += first
	}
	return err
}

// Stream hands each the rows in batches, until it returns false. A batch is
// valid only during the call.
func (t *Table) Stream(each func(Columns) bool) error {
	// A compressed or UTF-16 file cannot be entered in the middle, so the
	// range with its first byte has all its rows.
	switch {
	case t.Range == nil || t.at == nil && t.hasFirstByte():
		return t.emit(&blockReader{r: t.stream, stop: endless, longest: t.Limits.LineBytes}, &parser{Table: t}, 0, each)
	case t.at == nil || t.Range.Start >= t.Range.End:
		return nil
	}
	return t.streamRange(t.Range.Start, t.Range.End, each)
}

func (t *Table) hasFirstByte() bool { return t.Range == nil || t.Range.Start <= 0 && t.Range.End > 0 }

// streamRange streams the rows that start in a range of the file's bytes.
func (t *Table) streamRange(start, stop int64, each func(Columns) bool) error {
	p := &parser{Table: t}
	if t.numbered { // the GIDs depend on all the rows before
		quiet := *t
		quiet.SkipBadRows = true
		before, out := &parser{Table: &quiet}, t.newColumns(batchRows)
		if err := before.scan(t.rangeReader(0, start, nil), out, func(int) Columns { return out }); err != nil {
			return t.report(&parser{}, t.startLine, err)
		}
		p.ordinal = before.ordinal
	}
	return t.emit(t.rangeReader(start, stop, nil), p, start, each)
}

func (t *Table) emit(b *blockReader, p *parser, start int64, each func(Columns) bool) error {
	first := 0
	// Lines before a range are counted only if there is something to report.
	report := func(err error) error {
		if first == 0 && (len(p.skipped) > 0 || diag.From(err) != nil) {
			if first = t.startLine; start > 0 {
				before, err := t.linesBefore(start)
				if err != nil {
					return err
				}
				first += before
			}
		}
		return t.report(p, first, err)
	}
	out, shown := t.newColumns(batchRows), int64(-1)
	var failed error
	err := p.scan(b, out, func(rows int) Columns {
		if done := max(t.raw.n, b.offset*min(start, 1)); done != shown && t.Progress != nil {
			shown = done
			t.Progress(done, t.size)
		}
		if failed = report(nil); failed != nil || !each(out.slice(0, rows)) {
			return Columns{}
		}
		return out
	})
	if failed != nil {
		return failed
	}
	return report(err)
}
