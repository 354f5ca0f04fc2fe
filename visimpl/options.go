package visimpl

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"strings"
	"sync/atomic"

	"github.com/simformats/simformats"
	"github.com/simformats/simformats/internal/source"
	"github.com/simformats/simformats/internal/table"
	"github.com/simformats/simformats/internal/textio"
)

// Options adjust this package's functions. Nil, like a zero field, means the
// default.
type Options struct {
	// Name is the file name that diagnostics give for an [io.Reader].
	Name string

	// Separator stands between a table's cells; ' ' is any run of spaces and
	// tabs. Decimal is '.' or ','. By default the first rows decide both.
	Separator, Decimal rune

	// Columns names all of a table's columns, in place of its header: "gid"
	// and "time", or "x", "y" and "z", and "population". Others are ignored.
	// Stated columns end all guessing at their order and their meaning.
	//
	// Pairs such as "gid=cluster_id" pick columns by the header's own names
	// instead. With "trains", each line has all the times of one neuron, and the
	// lines count as GIDs from 0; with "gid" and "trains", a line starts with its GID.
	//
	// Where a diagnostic suggests "-columns time,gid", those are the words for this field.
	Columns []string

	// Population picks the rows of one population, in a file with several. It is
	// an error if the file has others, and not this one.
	Population string

	// Resolution is the length of a step in milliseconds. If it is set, a table's
	// times are counts of steps, as NEST writes them with time_in_steps.
	Resolution float64

	// Lossless makes it an error if a table has anything that would be lost when
	// it is written again: a comment, a further column, a row, or digits that 32
	// bits cannot hold. It makes reading much slower.
	Lossless bool

	// SkipBadRows makes a bad row a warning. By default it stops the read.
	SkipBadRows bool

	// Range, if set, limits a table to the rows that start in it. Any
	// partition of a file's bytes gives each row exactly once. The reader must
	// be a file, or have the methods ReadAt and Size, and may be shared. Of a
	// gzip or UTF-16 file, the range with the first byte has all the rows.
	Range *ByteRange

	// Workers is how many goroutines read a table. The default is
	// [runtime.GOMAXPROCS]. The result does not depend on it.
	Workers int

	// Progress is told, one call at a time, how many bytes of a table have
	// been read. The total is -1 if it is not known.
	Progress func(done, total int64)

	// Warn gets a table's warnings, which an iterator has no other way to give.
	Warn func(simformats.Diagnostic)

	// ExclusiveEnd leaves b out of a subset's a:b, as ViSimpl's loader does.
	ExclusiveEnd bool

	// Network, if set, has the GIDs that the Validate methods take as known.
	Network *Network

	Limits simformats.Limits

	// FS, if set, is where package circuit opens files, and those that they name.
	// By default that is the disk.
	FS fs.FS
}

// A ByteRange is the bytes of a file from Start up to, but without, End.
type ByteRange struct{ Start, End int64 }

func (o *Options) withDefaults() Options {
	var full Options
	if o != nil {
		full = *o
	}
	full.Limits = full.Limits.WithDefaults()
	return full
}

type tableKind int

const (
	activityTable  tableKind = iota
	partOfActivity           // one of the files of a run
	networkTable
)

func openTable(ctx context.Context, r io.Reader, kind tableKind, opts *Options) (*table.Table, error) {
	o := opts.withDefaults()

	// The separator is one byte, which no number, quote, comment or line end can hold.
	if o.Separator < 0 || o.Separator > '~' || strings.ContainsRune("0123456789+-.eE\"#\r\n", o.Separator) {
		return nil, fmt.Errorf("visimpl: %q cannot be the separator", o.Separator)
	}
	if o.Decimal != 0 && o.Decimal != '.' && o.Decimal != ',' {
		return nil, fmt.Errorf("visimpl: %q cannot be the decimal mark", o.Decimal)
	}
	if o.Resolution < 0 || !textio.IsFinite(o.Resolution) {
		return nil, fmt.Errorf("visimpl: %v cannot be the resolution", o.Resolution)
	}

	return table.Open(ctx, r, table.Config{
		Name:        source.Name(r, o.Name),
		Network:     kind == networkTable,
		Separator:   byte(o.Separator),
		Decimal:     byte(o.Decimal),
		Columns:     o.Columns,
		Population:  o.Population,
		IsPart:      kind == partOfActivity,
		Resolution:  o.Resolution,
		SkipBadRows: o.SkipBadRows,
		Lossless:    o.Lossless,
		Range:       (*table.Range)(o.Range),
		Workers:     o.Workers,
		Progress:    o.Progress,
		Warn:        o.Warn,
		Limits:      o.Limits,
	})
}

// A tableSource is a reader that an iterator may be asked to go through again.
type tableSource struct {
	r     io.Reader
	kind  tableKind
	opts  *Options
	used  atomic.Bool
	start int64 // where the first pass began, or -1 if r cannot seek
}

// stream makes a pass over the table, from where the first pass began.
func (s *tableSource) stream(ctx context.Context, each func(table.Columns) bool) error {
	// A range is read at its offsets, and leaves the reader alone.
	if s.opts == nil || s.opts.Range == nil {
		if err := s.rewind(); err != nil {
			return err
		}
	}

	t, err := openTable(ctx, s.r, s.kind, s.opts)
	if err != nil {
		return err
	}
	return t.Stream(each)
}

func (s *tableSource) rewind() error {
	seeker, canSeek := s.r.(io.Seeker)
	if !s.used.Swap(true) {
		s.start = -1
		if !canSeek {
			return nil
		}
		if offset, err := seeker.Seek(0, io.SeekCurrent); err == nil {
			s.start = offset
		}
		return nil
	}

	if s.start < 0 {
		return errors.New("visimpl: the table cannot be read a second time, because its reader cannot seek")
	}
	_, err := seeker.Seek(s.start, io.SeekStart)
	return err
}

func fromTableFile[T any](ctx context.Context, name string, opts *Options,
	read func(context.Context, io.Reader, *Options) (*T, error),
) (*T, error) {
	return source.FromFile(name, opts, func(r io.Reader, opts *Options) (*T, error) {
		return read(ctx, r, opts)
	})
}
