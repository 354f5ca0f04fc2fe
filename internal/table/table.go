// Package table reads the network and activity tables that simulators write.
//
// A file's layout is settled from its first lines (head.go, layout.go), and its
// columns by weighing the evidence (evidence.go). Blocks of whole lines (block.go)
// then go through tuned parsers (vector_amd64.s, tuned.go, tuned_pairs.go), which hand
// each row that they are not sure of to a plain one (row.go). Only that one reports errors.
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
	IsPart      bool // the file is one of a run: see [Table.Follow]
	Resolution  float64
	SkipBadRows bool
	Lossless    bool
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

	// OtherPopulations has some of those that were passed over, after a whole read.
	OtherPopulations []string

	ctx    context.Context
	stream io.Reader   // the text from the first row on
	raw    *counter    // the bytes under stream
	at     io.ReaderAt // the same text, if it allows random access
	size   int64       // of the file, or -1

	head     *head
	runOrder Order // that of the run's other files

	firstLine int   // of the range, once it has been counted
	shown     int64 // the progress that was last reported
}

// Unit returns that of the times or the positions, or "" if it is not known.
func (t *Table) Unit() string { return t.unit }

// PopulationName returns that of the rows, or "" if the table names none.
func (t *Table) PopulationName() string { return t.population }

type counter struct {
	io.Reader
	n int64
}

func (c *counter) Read(p []byte) (int, error) {
	n, err := c.Reader.Read(p)
	c.n += int64(n)
	return n, err
}

// HeadBytes is how much of a file decides its layout.
const HeadBytes = 64 << 10

// Open reads the start of a table.
func Open(ctx context.Context, r io.Reader, c Config) (*Table, error) {
	if c.Warn == nil {
		c.Warn = func(simformats.Diagnostic) {}
	}
	if c.Range != nil {
		var err error
		r, err = wholeFile(r)
		if err != nil {
			return nil, err
		}
	}

	t := &Table{
		Config:   c,
		Problems: diag.NewList(c.Limits.Diagnostics),
		ctx:      ctx,
		raw:      &counter{Reader: source.Progressing(r)},
		size:     -1,
	}
	if err := t.findRandomAccess(r); err != nil {
		return nil, err
	}
	h, err := t.readHead()
	if err != nil {
		return nil, err
	}
	t.head = h
	t.stream = io.MultiReader(bytes.NewReader(h.text[t.start:]), t.stream)

	if !t.IsPart {
		t.announce()
	}
	return t, nil
}

// announce gives the warnings of the head.
func (t *Table) announce() {
	// Only the first of a file's ranges warns of its head.
	if !t.hasFirstByte() {
		t.Problems = diag.NewList(t.Limits.Diagnostics)
	}
	for _, d := range t.Problems.Sorted() {
		t.Warn(d)
	}
}

type seekerAt interface {
	io.ReaderAt
	io.Seeker
}

// findRandomAccess sets t.at to what is left of r, if r is like a file.
func (t *Table) findRandomAccess(r io.Reader) error {
	f, ok := r.(seekerAt)
	if !ok || !isRegular(r) {
		return nil
	}
	here, err := f.Seek(0, io.SeekCurrent)
	if err != nil {
		return nil // it is read in order instead
	}

	end, endErr := f.Seek(0, io.SeekEnd)
	if _, err := f.Seek(here, io.SeekStart); err != nil {
		return err
	}
	if endErr == nil && end > here {
		t.size = end - here
		t.at = io.NewSectionReader(f, here, t.size)
	}
	return nil
}

// readHead reads as much of the file as it takes to settle the layout.
func (t *Table) readHead() (*head, error) {
	h, err := t.decode()
	if err != nil {
		return nil, err
	}

	for {
		done, err := t.detect(h)
		if done || err != nil {
			return h, err
		}
		if err := t.ctx.Err(); err != nil {
			return nil, err
		}
		if err := h.grow(t, 2*len(h.text)); err != nil {
			return nil, err
		}
	}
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
	h.all = len(h.text) < size

	// A terminal would wait for more if it were asked again.
	if h.all {
		t.stream = bytes.NewReader(nil)
	}
	return t.readError(err, 1+bytes.Count(h.text, []byte("\n")))
}

// decode puts the stream through gzip and UTF-16 as needed, and reads its head.
func (t *Table) decode() (*head, error) {
	h := new(head)
	t.stream = t.raw
	if err := h.grow(t, HeadBytes); err != nil {
		return nil, err
	}

	if bytes.HasPrefix(h.text, []byte(source.GzipMagic)) {
		unzipped, err := gzip.NewReader(t.fromStart(h))
		if err != nil {
			return nil, t.readError(err, 1)
		}
		if err := t.restart(h, unzipped); err != nil {
			return nil, err
		}
	}

	if wide := source.Wide(h.text); wide != nil {
		if err := t.restart(h, wide.NewDecoder().Reader(t.fromStart(h))); err != nil {
			return nil, err
		}
	}
	return h, source.Foreign(t.Name, bytes.TrimPrefix(h.text, []byte(source.BOM)))
}

func (t *Table) fromStart(h *head) io.Reader {
	return io.MultiReader(bytes.NewReader(h.text), t.stream)
}

// restart reads the head afresh from a decoder, which allows no random access.
func (t *Table) restart(h *head, decoded io.Reader) error {
	t.stream = decoded
	t.at = nil
	*h = head{}
	return h.grow(t, HeadBytes)
}

// readError words the errors that are the file's fault, not the reader's.
func (t *Table) readError(err error, line int) error {
	_, isCorrupt := errors.AsType[flate.CorruptInputError](err)
	isBadGzip := errors.Is(err, gzip.ErrChecksum) || errors.Is(err, gzip.ErrHeader)
	if isCorrupt || isBadGzip || errors.Is(err, io.ErrUnexpectedEOF) {
		return diag.Errorf(t.position(line, 1), "truncated",
			"the data ends early or is damaged; is the file truncated? (%v)", err)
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
