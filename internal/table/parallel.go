package table

import (
	"bytes"
	"cmp"
	"errors"
	"io"
	"runtime"
	"sync"
	"sync/atomic"
)

// A part is a range of a file that one worker parses.
type part struct {
	start, stop int64
	parser
	room, offset, rows int // in the whole file's columns
	err                error
}

func (t *Table) parts() []part {
	size := cmp.Or(t.partBytes, 2<<20)
	var parts []part
	for start := int64(t.start); start < t.size; start += size {
		parts = append(parts, part{start: start, stop: min(start+size, t.size), parser: parser{Table: t}})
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
	var next atomic.Int64
	var group sync.WaitGroup
	for worker := range min(t.WorkerCount(), len(parts)) {
		group.Go(func() {
			var buf []byte
			for i := next.Add(1) - 1; i < int64(len(parts)); i = next.Add(1) - 1 {
				p := &parts[i]
				b := t.rangeReader(p.start, p.stop, buf)
				if p.err = work(worker, p, b); p.err != nil {
					next.Store(int64(len(parts)))
				}
				buf = b.buf
			}
		})
	}
	group.Wait()
}

// progress returns a function that counts a part as done.
func (t *Table) progress() func(*part) {
	var mu sync.Mutex
	done := int64(t.start)
	return func(p *part) {
		if t.Progress != nil {
			mu.Lock()
			defer mu.Unlock()
			done += p.stop - p.start
			t.Progress(done, t.size)
		}
	}
}

// finish reports what the parts found, in the order of the file.
func (t *Table) finish(parts []part) error {
	line := t.startLine
	for i := range parts {
		if err := t.report(&parts[i].parser, line, parts[i].err); err != nil {
			return err
		}
		line += parts[i].line
	}
	return nil
}

// Visit hands each the rows in batches, in no order and from all workers at
// once. The GIDs of a table without any are not filled in.
func (t *Table) Visit(each func(worker int, batch Columns)) error {
	if t.at == nil || t.Range != nil {
		return t.Stream(func(batch Columns) bool { each(0, batch); return true })
	}
	parts, done := t.parts(), t.progress()
	batches := make([]Columns, t.WorkerCount())
	t.forEach(parts, func(worker int, p *part, b *blockReader) error {
		defer done(p)
		if batches[worker].GIDs == nil {
			batches[worker] = t.newColumns(batchRows)
		}
		out := batches[worker]
		return p.scan(b, out, func(rows int) Columns { each(worker, out.slice(0, rows)); return out })
	})
	return t.finish(parts)
}

var errNoRoom = errors.New("more rows than were counted")

// ReadAll returns all the rows. A file is read twice: counting its lines first
// is cheap, and lets each worker parse straight into its place in the result.
func (t *Table) ReadAll() (Columns, error) {
	if t.at == nil || t.Range != nil {
		return t.collect()
	}
	parts := t.parts()
	t.forEach(parts, func(_ int, p *part, b *blockReader) error {
		for t.ctx.Err() == nil {
			text, err := b.next()
			if err == io.EOF {
				return nil
			} else if err != nil {
				return err // and parsing will meet it again
			}
			// The last line counts however it ends, and a row has four bytes or more.
			p.room += min(bytes.Count(text[:len(text)-1], []byte{t.eol}), len(text)/4) + 1
		}
		return t.ctx.Err()
	})
	total := 0
	for i := range parts {
		p := &parts[i]
		p.offset, total = total, total+p.room
	}
	all, done := t.newColumns(total), t.progress()
	t.forEach(parts, func(_ int, p *part, b *blockReader) error {
		defer done(p)
		out := all.slice(p.offset, p.offset+p.room)
		room := func(rows int) Columns {
			if p.rows += rows; p.rows == p.room {
				return t.newColumns(1) // to see whether any row is left
			} else if p.rows > p.room {
				return Columns{}
			}
			return out.slice(p.rows, p.room)
		}
		err := p.scan(b, room(0), room)
		if p.rows > p.room {
			return errNoRoom
		}
		return err
	})
	for i := range parts {
		if errors.Is(parts[i].err, errNoRoom) { // mixed line ends
			return t.collect()
		}
	}
	if err := t.finish(parts); err != nil {
		return Columns{}, err
	}
	rows, ordinal := 0, uint32(0)
	for i := range parts {
		p := &parts[i]
		own := all.slice(p.offset, p.offset+p.rows)
		if t.numbered {
			for k := range own.GIDs {
				own.GIDs[k] += ordinal
			}
		}
		if rows < p.offset { // some lines were no rows
			all.slice(rows, rows+p.rows).copyFrom(own)
		}
		rows, ordinal = rows+p.rows, ordinal+p.ordinal
	}
	return all.slice(0, rows), nil
}

// collect reads a table that can only be read in order.
func (t *Table) collect() (Columns, error) {
	var batches []Columns
	rows := 0
	if err := t.Stream(func(batch Columns) bool {
		kept := t.newColumns(len(batch.GIDs))
		kept.copyFrom(batch)
		batches, rows = append(batches, kept), rows+len(batch.GIDs)
		return true
	}); err != nil {
		return Columns{}, err
	}
	all, at := t.newColumns(rows), 0
	for _, batch := range batches {
		all.slice(at, rows).copyFrom(batch)
		at += len(batch.GIDs)
	}
	return all, nil
}
