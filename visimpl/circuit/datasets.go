package circuit

import (
	"context"
	"fmt"
	"math"
	"sync"
	"sync/atomic"

	"github.com/simformats/simformats/internal/diag"
	"github.com/simformats/simformats/internal/hdf5"
	"github.com/simformats/simformats/internal/textio"
)

const (
	blockRows = 8 << 10   // are converted at a time, and stay in a core's cache
	taskRows  = 128 << 10 // are given to a worker at a time
)

func (l *loader) warnf(o *hdf5.Object, code, format string, args ...any) {
	l.problems.Warnf(diag.Start(o.File.Name), code, "%s %s", o.Path, fmt.Sprintf(format, args...))
}

// dataset returns the first of the named datasets that a group has, or nil.
func (l *loader) dataset(group *hdf5.Object, names ...string) (*hdf5.Dataset, error) {
	for _, name := range names {
		d, err := group.Dataset(name)
		if err != nil {
			return nil, err
		}
		if d == nil {
			continue
		}

		if d.HasGaps {
			l.warnf(d.Object, "unwritten",
				"has rows that were never written, and are read as its fill value; did the writer finish?")
		}
		return d, nil
	}
	return nil, nil
}

// column is like dataset, for one that must have one value in each row.
func (l *loader) column(group *hdf5.Object, names ...string) (*hdf5.Dataset, error) {
	d, err := l.dataset(group, names...)
	if d != nil && d.Rows() > 0 && d.Width() != 1 {
		return nil, d.Errorf("bad-value", "must have one column, and has %d", d.Width())
	}
	return d, err
}

func readFloats(d *hdf5.Dataset, first, end int64) ([]float64, error) {
	block, err := d.NewReader().Read(first, end)
	if err != nil {
		return nil, err
	}
	return block.Floats(nil)
}

func readInts(d *hdf5.Dataset) ([]int64, error) {
	block, err := d.ReadAll()
	if err != nil {
		return nil, err
	}
	return block.Ints(nil)
}

func readStrings(d *hdf5.Dataset) ([]string, error) {
	block, err := d.ReadAll()
	if err != nil {
		return nil, err
	}
	return block.Strings()
}

// textAttribute returns "" if the object has no such attribute.
func textAttribute(o *hdf5.Object, name string) (string, error) {
	block, found, err := o.Attribute(name)
	if !found || err != nil {
		return "", err
	}

	texts, err := block.Strings()
	if len(texts) == 0 {
		return "", err
	}
	return texts[0], nil
}

func toGID(from *hdf5.Dataset, id int64) (uint32, error) {
	if id < 0 || id > math.MaxUint32 {
		return 0, badID(from, id)
	}
	return uint32(id), nil
}

func badID(from *hdf5.Dataset, id int64) error {
	return from.Errorf("bad-value",
		"has the id %d, and a GID must be from 0 to %d", id, uint32(math.MaxUint32))
}

func isFinite(f float32) bool { return textio.IsFinite(float64(f)) }

// A rowRange is the rows from first up to end.
type rowRange struct{ first, end int64 }

// split cuts the range into tasks, at the edges of the datasets' largest chunks.
func (r rowRange) split(datasets ...*hdf5.Dataset) []rowRange {
	chunk := int64(1)
	for _, d := range datasets {
		if d != nil {
			chunk = max(chunk, d.ChunkRows())
		}
	}
	step := chunk * max(taskRows/chunk, 1)

	var parts []rowRange
	for first := r.first; first < r.end; {
		end := min(first-first%step+step, r.end)
		parts = append(parts, rowRange{first: first, end: end})
		first = end
	}
	return parts
}

// inParallel calls do for each number below count, and returns the error of the lowest
// that failed. One worker runs on the caller's goroutine, as an iterator needs.
func inParallel(ctx context.Context, workers, count int, do func(worker, i int) error) error {
	errs := make([]error, count)
	var next atomic.Int64
	var failed atomic.Bool

	// Numbers are taken in order, so each one below a failure has been started, and will end.
	work := func(worker int) {
		for !failed.Load() {
			i := int(next.Add(1)) - 1
			if i >= count {
				return
			}

			errs[i] = ctx.Err()
			if errs[i] == nil {
				errs[i] = do(worker, i)
			}
			if errs[i] != nil {
				failed.Store(true)
			}
		}
	}

	var group sync.WaitGroup
	for worker := 1; worker < min(workers, count); worker++ {
		group.Go(func() { work(worker) })
	}
	work(0)
	group.Wait()

	for _, err := range errs {
		if err != nil {
			return err
		}
	}
	return ctx.Err()
}

// A window gives any row of a dataset, and holds only some rows at a time.
type window[T any] struct {
	dataset *hdf5.Dataset
	convert func(hdf5.Block, []T) ([]T, error)
	size    int64 // the rows to read at a time

	loader  *loader
	readers []*hdf5.Reader // one for each worker
	held    rowRange
	values  []T
}

func newWindow[T any](
	l *loader, d *hdf5.Dataset, size int64, convert func(hdf5.Block, []T) ([]T, error),
) *window[T] {
	w := &window[T]{dataset: d, convert: convert, size: size, loader: l}
	for range l.Workers {
		w.readers = append(w.readers, d.NewReader())
	}
	return w
}

// row returns the values of a row, which are valid until the next call.
func (w *window[T]) row(i int64) ([]T, error) {
	if i < w.held.first || i >= w.held.end {
		if err := w.moveTo(i); err != nil {
			return nil, err
		}
	}

	width := w.dataset.Width()
	return w.values[int(i-w.held.first)*width:][:width], nil
}

func (w *window[T]) moveTo(i int64) error {
	d := w.dataset
	if i < 0 || i >= d.Rows() {
		return d.Errorf("bad-value",
			"has the length %d, but a node is said to be in row %d", d.Rows(), i)
	}

	// If rows are asked for in no order, the window soon holds them all.
	if i < w.held.first {
		w.size *= 2
	}
	first := i - i%w.size
	w.held = rowRange{first: first, end: min(first+w.size, d.Rows())}

	width := int64(d.Width())
	count := (w.held.end - first) * width
	if count > math.MaxInt/8 {
		return d.Errorf("limit", "does not fit in memory")
	}
	if int64(cap(w.values)) < count {
		w.values = make([]T, count)
	}

	parts := w.held.split(d)
	return inParallel(w.loader.ctx, len(w.readers), len(parts), func(worker, n int) error {
		block, err := w.readers[worker].Read(parts[n].first, parts[n].end)
		if err != nil {
			return err
		}
		_, err = w.convert(block, w.values[(parts[n].first-first)*width:count])
		return err
	})
}
