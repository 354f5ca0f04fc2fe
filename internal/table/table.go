// Package table reads the network and activity tables that simulators write.
//
// A file's layout is settled from its first lines (layout.go). Blocks of whole
// lines (block.go) then go through tuned parsers (vector_amd64.s, fast.go), which
// hand each row that they are not sure of to a plain one (row.go). Only that one
// reports errors.
package table

import (
	"bytes"
	"compress/flate"
	"compress/gzip"
	"context"
	"errors"
	"io"
	"io/fs"
	"math"

	"github.com/simformats/simformats"
	"github.com/simformats/simformats/internal/diag"
	"github.com/simformats/simformats/internal/source"
)

// A Range is the bytes from Start up to End.
type Range struct{ Start, End int64 }

// Config says how to read a table. Package visimpl's Options describe the
// exported fields. Limits must be filled in.
type Config struct {
	Name        string
	Network     bool // and not an activity
	Separator   byte
	Decimal     byte
	Columns     []string
	Population  string
	SkipBadRows bool
	Range       *Range
	Workers     int
	Progress    func(done, total int64)
	Warn        func(simformats.Diagnostic)
	Limits      simformats.Limits

	plain     bool  // for tests: use only the plain parser
	portable  bool  // for tests: use no vector code
	partBytes int64 // for tests: the share of a file that a worker takes
}

// A Table is an open table whose layout is known.
type Table struct {
	Config
	layout
	Problems *diag.List // warnings so far

	ctx    context.Context
	stream io.Reader   // the text from the first row on
	raw    *counter    // the bytes under stream
	at     io.ReaderAt // the same text, if it allows random access
	size   int64       // of the file, or -1
}

type counter struct {
	io.Reader
	n int64
}

func (c *counter) Read(p []byte) (int, error) {
	n, err := c.Reader.Read(p)
	c.n += int64(n)
	return n, err
}

// headBytes is how much of a file decides its layout.
const headBytes = 64 << 10

// Open reads the start of a table.
func Open(ctx context.Context, r io.Reader, c Config) (*Table, error) {
	if c.Warn == nil {
		c.Warn = func(simformats.Diagnostic) {}
	}
	if c.Range != nil {
		var err error
		if r, err = wholeFile(r); err != nil {
			return nil, err
		}
	}
	t := &Table{Config: c, ctx: ctx, size: -1, raw: &counter{Reader: source.Progressing(r)}, Problems: diag.NewList(c.Limits.Diagnostics)}
	if f, ok := r.(interface {
		io.ReaderAt
		io.Seeker
	}); ok && isRegular(r) {
		if here, err := f.Seek(0, io.SeekCurrent); err == nil {
			end, err := f.Seek(0, io.SeekEnd)
			if _, back := f.Seek(here, io.SeekStart); back != nil {
				return nil, back
			}
			if err == nil && end > here {
				t.at, t.size = io.NewSectionReader(f, here, end-here), end-here
			}
		}
	}
	head, err := t.decode()
	for err == nil {
		var done bool
		if done, err = t.detect(head); done || err != nil {
			break
		}
		if err = ctx.Err(); err == nil {
			err = head.grow(t, 2*len(head.text))
		}
	}
	if err != nil {
		return nil, err
	}
	t.stream = io.MultiReader(bytes.NewReader(head.text[t.start:]), t.stream)
	if !t.hasFirstByte() { // so that each warning is given once
		t.Problems = diag.NewList(c.Limits.Diagnostics)
	}
	for _, d := range t.Problems.Sorted() {
		t.Warn(d)
	}
	return t, nil
}

// wholeFile returns a reader of all of r that leaves r's own offset alone, so
// that many ranges can be read from one file.
func wholeFile(r io.Reader) (io.Reader, error) {
	if at, ok := r.(io.ReaderAt); ok {
		if sized, ok := r.(interface{ Size() int64 }); ok {
			return io.NewSectionReader(at, 0, sized.Size()), nil
		}
		if size, regular := source.FileSize(r); regular {
			return io.NewSectionReader(at, 0, size), nil
		}
	}
	return nil, errors.New("a byte range needs a regular file, or a reader with the methods ReadAt and Size")
}

func isRegular(r io.Reader) bool {
	_, isFile := r.(fs.File)
	_, regular := source.FileSize(r)
	return regular || !isFile
}

// A head is the start of a file's text.
type head struct {
	text []byte
	all  bool
}

func (h *head) grow(t *Table, size int) error {
	more, err := io.ReadAll(io.LimitReader(t.stream, int64(size-len(h.text))))
	h.text = append(h.text, more...)
	if h.all = len(h.text) < size; h.all {
		t.stream = bytes.NewReader(nil)
	}
	return t.readError(err, 1+bytes.Count(h.text, []byte("\n")))
}

// decode puts the stream through gzip and UTF-16 as needed, and reads its head.
func (t *Table) decode() (*head, error) {
	h := &head{}
	t.stream = t.raw
	wrap := func(decoder func(io.Reader) (io.Reader, error)) error {
		decoded, err := decoder(io.MultiReader(bytes.NewReader(h.text), t.stream))
		if err != nil {
			return t.readError(err, 1)
		}
		t.stream, t.at, h = decoded, nil, &head{}
		return h.grow(t, headBytes)
	}
	err := h.grow(t, headBytes)
	if err == nil && bytes.HasPrefix(h.text, []byte(source.GzipMagic)) {
		err = wrap(func(r io.Reader) (io.Reader, error) { return gzip.NewReader(r) })
	}
	if wide := source.Wide(h.text); err == nil && wide != nil {
		err = wrap(func(r io.Reader) (io.Reader, error) { return wide.NewDecoder().Reader(r), nil })
	}
	if err != nil {
		return nil, err
	}
	return h, source.Foreign(t.Name, bytes.TrimPrefix(h.text, []byte(source.BOM)))
}

// readError words the errors that are the file's fault, not the reader's.
func (t *Table) readError(err error, line int) error {
	_, corrupt := errors.AsType[flate.CorruptInputError](err)
	if corrupt || errors.Is(err, io.ErrUnexpectedEOF) || errors.Is(err, gzip.ErrChecksum) || errors.Is(err, gzip.ErrHeader) {
		return diag.Errorf(t.position(line, 1), "truncated", "the data ends early or is damaged; is the file truncated? (%v)", err)
	}
	return err
}

func (t *Table) position(line, column int) simformats.Position {
	return simformats.Position{File: t.Name, Line: line, Column: column}
}

// IsBare reports whether the table has neither a header nor GIDs, so that only
// the number of its columns makes it a network.
func (t *Table) IsBare() bool { return t.numbered && t.startLine == 1 }

const endless = math.MaxInt64
