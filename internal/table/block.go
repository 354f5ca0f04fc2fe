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

		// The last line gets the line end that it lacks.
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

		if b.partial {
			_, rest := cutLine(text[:n])
			b.skip(n - len(rest))
			b.partial = false
			continue
		}

		// The block ends with the line that has the range's last byte.
		if last := b.stop - b.offset - 1; last < int64(n) {
			_, rest := cutLine(text[last:n])
			n -= len(rest)
		}
		b.skip(n)
		return text[:n], nil
	}
	return nil, io.EOF
}

func (b *blockReader) skip(n int) {
	b.from += n
	b.offset += int64(n)
}

func (b *blockReader) fill() error {
	if b.err != nil {
		return b.err
	}

	// Of a line that is not ours, only the last byte matters: it may be a CR.
	if b.partial {
		b.skip(max(b.to-b.from-1, 0))
	}
	b.to = copy(b.buf, b.buf[b.from:b.to])
	b.from = 0
	if b.to-1 > b.longest {
		return errLongLine
	}

	// The buffer starts small, for a small file, and doubles with each read.
	const page = 4096
	if len(b.buf) < blockBytes || b.to > len(b.buf)/2 {
		b.buf = append(b.buf, make([]byte, max(len(b.buf), page))...)
	}

	// Little is read beyond the range.
	room := int64(len(b.buf) - 2*padding - b.to)
	if left := b.stop - b.offset - int64(b.to); left < room {
		room = min(room, max(left, 0)+page)
	}

	var n int
	n, b.err = b.r.Read(b.buf[b.to:][:room])
	b.to += n
	return nil
}

// rangeReader reads the lines that start in [start, stop), reusing buf.
func (t *Table) rangeReader(start, stop int64, buf []byte) *blockReader {
	b := &blockReader{
		buf:     buf,
		offset:  max(start, int64(t.start)),
		stop:    stop,
		longest: t.Limits.LineBytes,
	}

	// The byte before the range says whether a line starts with the range.
	b.partial = b.offset > int64(t.start) && b.offset < stop
	if b.partial {
		b.offset--
	}
	b.r = io.NewSectionReader(t.at, b.offset, max(t.size-b.offset, 0))
	return b
}

// linesBefore counts the lines of rows that start before offset.
func (t *Table) linesBefore(offset int64) (lines int, err error) {
	b := t.rangeReader(0, offset, nil)
	for {
		text, err := b.next()
		if err == io.EOF || errors.Is(err, errLongLine) {
			return lines, nil
		}
		if err != nil {
			return 0, err
		}

		lines += bytes.Count(text, []byte("\n")) + bytes.Count(text, []byte("\r"))
		lines -= bytes.Count(text, []byte("\r\n"))
	}
}
