package table

import (
	"bytes"
	"errors"
	"io"
)

// blockBytes fits a core's cache.
const blockBytes = 256 << 10

// A blockReader cuts text into blocks of whole lines. It takes the lines that
// start before stop.
type blockReader struct {
	r        io.Reader
	buf      []byte
	from, to int   // what is read and not handed out
	offset   int64 // of buf[from]
	stop     int64
	partial  bool // the first line began earlier, and belongs to another range
	longest  int
	err      error
}

var errLongLine = errors.New("long line")

// endOfLines returns the length of the whole lines in text. A CR at its very
// end may be half of a CRLF.
func endOfLines(text []byte) int {
	for i := len(text) - 1; i >= 0; i-- {
		if text[i] == '\n' || text[i] == '\r' && i < len(text)-1 {
			return i + 1
		}
	}
	return 0
}

// next returns a block, which has padding and is valid until the next call.
func (b *blockReader) next() ([]byte, error) {
	for b.offset < b.stop {
		text := b.buf[b.from:b.to]
		n := endOfLines(text)
		if n == 0 && len(text) > 0 && b.err == io.EOF {
			b.buf[b.to] = '\n'
			b.to++
			continue
		}
		if n == 0 {
			if err := b.fill(); err != nil {
				return nil, err
			}
			continue
		}
		if last := b.stop - b.offset - 1; b.partial || last < int64(n) {
			if b.partial {
				last = 0
			}
			_, rest := cutLine(text[last:n])
			n -= len(rest)
		}
		b.from, b.offset = b.from+n, b.offset+int64(n)
		if !b.partial {
			return text[:n], nil
		}
		b.partial = false
	}
	return nil, io.EOF
}

func (b *blockReader) fill() error {
	if b.err != nil {
		return b.err
	}
	if drop := b.to - b.from - 1; b.partial && drop > 0 {
		b.from, b.offset = b.from+drop, b.offset+int64(drop)
	}
	if b.from, b.to = 0, copy(b.buf, b.buf[b.from:b.to]); b.to-1 > b.longest {
		return errLongLine
	}
	// The buffer starts small, for a small file, and doubles with each read.
	if len(b.buf) < blockBytes || b.to > len(b.buf)/2 {
		b.buf = append(b.buf, make([]byte, max(len(b.buf), 4096))...)
	}
	room := int64(len(b.buf) - 2*padding - b.to)
	if left := b.stop - b.offset - int64(b.to); left < room { // read little beyond the range
		room = min(room, max(left, 0)+4096)
	}
	var n int
	n, b.err = b.r.Read(b.buf[b.to:][:room])
	b.to += n
	return nil
}

// rangeReader reads the lines that start in [start, stop), reusing buf.
func (t *Table) rangeReader(start, stop int64, buf []byte) *blockReader {
	b := &blockReader{buf: buf, offset: max(start, int64(t.start)), stop: stop, longest: t.Limits.LineBytes}
	if b.partial = b.offset > int64(t.start) && b.offset < stop; b.partial {
		b.offset--
	}
	b.r = io.NewSectionReader(t.at, b.offset, max(t.size-b.offset, 0))
	return b
}

// linesBefore counts the lines of rows that start before offset.
func (t *Table) linesBefore(offset int64) (lines int, err error) {
	for b := t.rangeReader(0, offset, nil); ; {
		text, err := b.next()
		if err == io.EOF || errors.Is(err, errLongLine) {
			return lines, nil
		} else if err != nil {
			return 0, err
		}
		lines += bytes.Count(text, []byte("\n")) + bytes.Count(text, []byte("\r")) - bytes.Count(text, []byte("\r\n"))
	}
}
