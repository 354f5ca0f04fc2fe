package table

import (
	"bytes"
	"cmp"
	"io"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"
)

// A part is a range of a file that one worker parses.
type part struct {
	start, stop int64
	parser
	err error

	// Its place in the columns of the whole file, and how much of that it has filled.
	offset, room, filled int
}

// isDivisible reports whether workers can read parts of the table at once.
// Trains without GIDs are numbered by their lines, which takes one parser.
func (t *Table) isDivisible() bool {
	countsLines := t.trains == trainsInLines && t.numbered
	return t.at != nil && !t.needsOwners() && !countsLines
}

func (t *Table) parts() []part {
	first, end := int64(t.start), t.size
	if t.Range != nil {
		first = max(first, t.Range.Start)
		end = min(end, t.Range.End)
	}

	var parts []part
	size := cmp.Or(t.partBytes, 2<<20)
	for start := first; start < end; start += size {
		parts = append(parts, part{start: start, stop: min(start+size, end), parser: t.newParser()})
	}
	return parts
}

// WorkerCount returns how many workers may run at once.
func (t *Table) WorkerCount() int {
	if t.Workers > 0 {
		return min(t.Workers, 1024)
	}
	return runtime.GOMAXPROCS(0)
}

// forEach works on the parts in order, and starts none after a failure. So the
// first failure in the file is found, however many workers there are.
func (t *Table) forEach(parts []part, work func(worker int, p *part, b *blockReader) error) {
	var taken atomic.Int64
	var group sync.WaitGroup

	for worker := range min(t.WorkerCount(), len(parts)) {
		group.Go(func() {
			// A worker's buffer passes from one part to the next.
			var buf []byte
			for {
				i := taken.Add(1) - 1
				if i >= int64(len(parts)) {
					return
				}

				p := &parts[i]
				b := t.rangeReader(p.start, p.stop, buf)
				p.err = work(worker, p, b)
				if p.err != nil {
					// With all the parts taken, no worker starts another.
					taken.Store(int64(len(parts)))
				}
				buf = b.buf
			}
		})
	}
	group.Wait()
}

// progress returns a function that counts one of the parts as done.
func (t *Table) progress(parts []part) func(*part) {
	if t.Progress == nil || len(parts) == 0 {
		return func(*part) {}
	}

	var mu sync.Mutex
	done := parts[0].start
	return func(p *part) {
		mu.Lock()
		defer mu.Unlock()
		done += p.stop - p.start
		t.Progress(done, t.size)
	}
}

// finish reports what the parts found, in the order of the file.
func (t *Table) finish(parts []part) error {
	var found findings
	lines := 0
	for i := range parts {
		p := &parts[i]
		if err := t.report(&p.parser, lines, p.err); err != nil {
			return err
		}
		lines += p.line
		found.merge(p.findings)
	}
	return t.conclude(found)
}

// Visit hands each the rows in batches, in no order and from all workers at
// once. The GIDs of a table without any are not filled in.
func (t *Table) Visit(each func(worker int, batch Columns)) error {
	if !t.isDivisible() {
		return t.Stream(func(batch Columns) bool {
			each(0, batch)
			return true
		})
	}

	parts := t.parts()
	done := t.progress(parts)
	batches := make([]Columns, t.WorkerCount())
	t.forEach(parts, func(worker int, p *part, b *blockReader) error {
		defer done(p)
		if batches[worker].GIDs == nil {
			batches[worker] = t.newColumns(batchRows)
		}

		out := batches[worker]
		return p.scan(b, out, func(rows int) Columns {
			each(worker, out.slice(0, rows))
			return out
		})
	})
	return t.finish(parts)
}

// ReadAll returns all the rows. A file is read twice: counting its lines first
// is cheap, and lets each worker parse straight into its place in the result.
func (t *Table) ReadAll() (Columns, error) {
	if !t.isDivisible() || t.trains != noTrains {
		return t.collect()
	}

	parts := t.parts()
	t.forEach(parts, func(_ int, p *part, b *blockReader) error { return p.countLines(b) })
	total := 0
	for i := range parts {
		parts[i].offset = total
		total += parts[i].room
	}

	all := t.newColumns(total)
	done := t.progress(parts)
	t.forEach(parts, func(_ int, p *part, b *blockReader) error {
		defer done(p)
		return p.fill(b, all)
	})

	// Only a file with mixed line ends has more rows than were counted.
	if slices.ContainsFunc(parts, func(p part) bool { return p.filled > p.room }) {
		return t.collect()
	}
	if err := t.finish(parts); err != nil {
		return Columns{}, err
	}
	return t.join(parts, all)
}

// countLines sets the part's room. It fails where parsing will, which then says why.
func (p *part) countLines(b *blockReader) error {
	for p.ctx.Err() == nil {
		text, err := b.next()
		if err == io.EOF {
			return nil
		}
		if err != nil {
			return err
		}

		// The last line counts however it ends, and a row has four bytes or more.
		p.room += min(bytes.Count(text[:len(text)-1], []byte{p.eol}), len(text)/4) + 1
	}
	return p.ctx.Err()
}

// fill parses the part into its place in all.
func (p *part) fill(b *blockReader, all Columns) error {
	room := func(rows int) Columns {
		p.filled += rows
		switch {
		case p.filled < p.room:
			return all.slice(p.offset+p.filled, p.offset+p.room)
		case p.filled == p.room:
			return p.newColumns(1) // to see whether any row is left
		}
		return Columns{}
	}
	return p.scan(b, room(0), room)
}

// join closes the gaps that lines without a row have left between the parts, and
// numbers the rows of a table without GIDs throughout.
func (t *Table) join(parts []part, all Columns) (Columns, error) {
	ordinal, err := t.rowsBefore()
	if err != nil {
		return Columns{}, err
	}

	rows := 0
	for i := range parts {
		p := &parts[i]
		own := all.slice(p.offset, p.offset+p.filled)
		if t.numbered {
			for k := range own.GIDs {
				own.GIDs[k] += ordinal
			}
		}
		if rows < p.offset {
			all.slice(rows, rows+p.filled).copyFrom(own)
		}
		rows += p.filled
		ordinal += p.ordinal
	}
	return all.slice(0, rows), nil
}

// collect reads a table that can only be read in order.
func (t *Table) collect() (Columns, error) {
	// The number of rows is unknown. Joining batches once copies less than a growing list.
	var batches []Columns
	rows := 0
	err := t.Stream(func(batch Columns) bool {
		kept := t.newColumns(len(batch.GIDs))
		kept.copyFrom(batch)
		batches = append(batches, kept)
		rows += len(batch.GIDs)
		return true
	})
	if err != nil {
		return Columns{}, err
	}

	all := t.newColumns(rows)
	at := 0
	for _, batch := range batches {
		all.slice(at, rows).copyFrom(batch)
		at += len(batch.GIDs)
	}
	return all, nil
}
