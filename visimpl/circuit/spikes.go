package circuit

import (
	"errors"
	"math"
	"math/big"
	"sync"

	"github.com/simformats/simformats/internal/diag"
	"github.com/simformats/simformats/internal/hdf5"
	"github.com/simformats/simformats/internal/source"
	"github.com/simformats/simformats/internal/table"
	"github.com/simformats/simformats/visimpl"
)

// A task is some rows of a series, for one worker.
type task struct {
	*series
	rowRange
	place int64 // of its first spike among all that are read
}

// tasks cuts the spikes that were asked for into tasks, and counts them.
func (l *loader) tasks(list *spikeList) (tasks []task, total int64) {
	wanted := l.rowsWanted(list)

	// The wanted rows count through all the series, and a task's rows within its own.
	var before int64
	for i := range list.series {
		s := &list.series[i]
		rows := rowRange{
			first: max(wanted.first-before, 0),
			end:   min(wanted.end-before, s.times.Rows()),
		}
		before += s.times.Rows()

		for _, part := range rows.split(s.times, s.ids) {
			tasks = append(tasks, task{series: s, rowRange: part, place: total})
			total += part.end - part.first
		}
	}
	return tasks, total
}

// rowsWanted returns the same share of the rows as the byte range has of the file.
func (l *loader) rowsWanted(list *spikeList) rowRange {
	if l.Range == nil || list.rows() == 0 {
		return rowRange{first: 0, end: list.rows()}
	}

	// The product of an offset and a count of rows may pass 64 bits.
	rowAt := func(offset int64) int64 {
		row := big.NewInt(min(max(offset, 0), list.fileSize))
		row.Mul(row, big.NewInt(list.rows()))
		return row.Div(row, big.NewInt(list.fileSize)).Int64()
	}
	return rowRange{first: rowAt(l.Range.Start), end: rowAt(l.Range.End)}
}

// A spikeReader converts the rows of tasks, and reuses its buffers.
type spikeReader struct {
	firstGID uint32
	scale    float64
	largest  float32 // of the times so far

	series     *series
	times, ids *hdf5.Reader
	wideTimes  []float64
	wideIDs    []int64
}

// read fills gids and times with the rows of a series from first on.
func (r *spikeReader) read(s *series, first int64, gids []uint32, times []float32) error {
	if r.series != s {
		r.series = s
		r.times = s.times.NewReader()
		if s.ids != nil {
			r.ids = s.ids.NewReader()
		}
	}

	if err := r.readTimes(first, times); err != nil {
		return err
	}
	return r.readGIDs(first, gids)
}

func (r *spikeReader) readTimes(first int64, times []float32) error {
	block, err := r.times.Read(first, first+int64(len(times)))
	if err != nil {
		return err
	}
	r.wideTimes, err = block.Floats(r.wideTimes)
	if err != nil {
		return err
	}
	rescale(r.wideTimes, r.scale)

	column := r.wideTimes[r.series.timeColumn:]
	width := r.series.times.Width()
	for i := range times {
		times[i] = float32(column[i*width])
	}

	// A NaN among the times makes the largest NaN, so one test covers the block.
	r.largest = table.Largest(r.largest, times)
	if r.largest <= math.MaxFloat32 {
		return nil
	}
	for i, t := range times {
		if !isFinite(t) {
			return r.series.times.Errorf("bad-value",
				"has the time %v in row %d", column[i*width], first+int64(i))
		}
	}
	return nil
}

// rescale changes the unit of times before they are narrowed, so that they are rounded once.
func rescale(times []float64, scale float64) {
	if scale == 0 {
		return
	}
	for i := range times {
		times[i] *= scale
	}
}

func (r *spikeReader) readGIDs(first int64, gids []uint32) error {
	if r.series.ids == nil {
		for i := range gids {
			gids[i] = r.series.gid
		}
		return nil
	}

	block, err := r.ids.Read(first, first+int64(len(gids)))
	if err != nil {
		return err
	}
	r.wideIDs, err = block.Ints(r.wideIDs)
	if err != nil {
		return err
	}

	// As an unsigned number, a negative id is too high as well.
	highest := uint64(math.MaxUint32 - r.firstGID)
	for i, id := range r.wideIDs {
		if uint64(id) > highest {
			return badID(r.series.ids, id)
		}
		gids[i] = uint32(id) + r.firstGID
	}
	return nil
}

// A spikeJob is one pass over a list.
type spikeJob struct {
	// room returns where a worker is to put count spikes, the first of which has
	// this place among all.
	room func(worker int, place int64, count int) (gids []uint32, times []float32)

	// use is called once they are there, if it is set.
	use func(worker int, gids []uint32, times []float32) error
}

func (l *loader) runSpikeJob(list *spikeList, workers int, job spikeJob) error {
	tasks, total := l.tasks(list)
	readers := make([]spikeReader, workers)
	progress := l.newProgress(list.fileSize, total)

	err := inParallel(l.ctx, workers, len(tasks), func(worker, i int) error {
		t := tasks[i]
		reader := &readers[worker]
		reader.firstGID = list.firstGID
		reader.scale = list.scale

		for row := t.first; row < t.end; row += blockRows {
			// The job says where a block goes: into the activity itself, or into a buffer to be used.
			gids, times := job.room(worker, t.place+row-t.first, int(min(blockRows, t.end-row)))
			if err := reader.read(t.series, row, gids, times); err != nil {
				return err
			}
			if job.use == nil {
				continue
			}
			if err := job.use(worker, gids, times); err != nil {
				return err
			}
		}
		progress(t.end - t.first)
		return nil
	})
	if err != nil {
		return err
	}

	// The largest time shows whether 32 bits can still tell the steps apart.
	var largest float32
	for _, r := range readers {
		largest = max(largest, r.largest)
	}
	return l.checkPrecision(list, largest)
}

// newProgress returns a function that is told of rows, and reports them as bytes.
func (l *loader) newProgress(fileSize, totalRows int64) func(rows int64) {
	var mu sync.Mutex
	var done int64
	return func(rows int64) {
		if l.Progress == nil {
			return
		}
		mu.Lock()
		defer mu.Unlock()
		done += rows
		l.Progress(int64(float64(done)/float64(totalRows)*float64(fileSize)), fileSize)
	}
}

// checkPrecision warns as the table reader does, from a sample of the times.
func (l *loader) checkPrecision(list *spikeList, largest float32) error {
	const sampleSize = 4096

	// Below this, 32 bits are finer than any step that Precision knows of.
	if largest < 8 {
		return nil
	}

	var sample []float64
	for _, s := range list.series {
		if s.times.Type.Class == hdf5.Float && s.times.Type.Size <= 4 {
			continue // nothing is lost
		}
		rows := min(s.times.Rows(), int64(sampleSize-len(sample)))
		values, err := readFloats(s.times, 0, rows)
		if err != nil {
			return err
		}
		rescale(values, list.scale)
		for i := s.timeColumn; i < len(values); i += s.times.Width() {
			sample = append(sample, values[i])
		}
	}
	if len(sample) == 0 {
		return nil
	}

	precision := table.NewPrecision(sample, list.unit, int64(len(sample)) == list.rows())
	if warning, needed := precision.Warning(largest, diag.Start(list.file)); needed {
		l.problems.Add(warning)
	}
	return nil
}

func (l *loader) readSpikes(list *spikeList) (*visimpl.Activity, error) {
	if list.table != nil {
		list.table.TimeUnit = list.unit
		return list.table, nil
	}

	_, total := l.tasks(list)
	if total > math.MaxInt/4 {
		return nil, diag.Errorf(diag.Start(list.file), "limit",
			"%d spikes do not fit in memory; stream them", total)
	}
	a := &visimpl.Activity{
		GIDs:       source.Buffer[uint32](int(total)),
		Times:      source.Buffer[float32](int(total)),
		File:       list.file,
		TimeUnit:   list.unit,
		Population: list.population,
	}

	// Each task knows its place in the whole, so the workers fill the columns directly.
	room := func(_ int, place int64, count int) ([]uint32, []float32) {
		return a.GIDs[place:][:count], a.Times[place:][:count]
	}
	return a, l.runSpikeJob(list, l.Workers, spikeJob{room: room})
}

// scratchRoom gives each worker one block, which is used again and again.
func scratchRoom(workers int) func(worker int, place int64, count int) ([]uint32, []float32) {
	gids := make([]uint32, workers*blockRows)
	times := make([]float32, workers*blockRows)
	return func(worker int, _ int64, count int) ([]uint32, []float32) {
		return gids[worker*blockRows:][:count], times[worker*blockRows:][:count]
	}
}

func (l *loader) summarize(list *spikeList) (*visimpl.Summary, error) {
	if list.table != nil {
		return list.table.Summary(), nil
	}

	// A merge goes through all the GIDs so far, so many blocks are summarized at once.
	type share struct {
		pending visimpl.Activity
		summary *visimpl.Summary
	}
	shares := make([]share, l.Workers)
	use := func(worker int, gids []uint32, times []float32) error {
		s := &shares[worker]
		s.pending.GIDs = append(s.pending.GIDs, gids...)
		s.pending.Times = append(s.pending.Times, times...)
		if s.pending.Len() >= 2*taskRows {
			s.summary = s.summary.Merge(s.pending.Summary())
			s.pending = visimpl.Activity{GIDs: s.pending.GIDs[:0], Times: s.pending.Times[:0]}
		}
		return nil
	}

	job := spikeJob{room: scratchRoom(l.Workers), use: use}
	if err := l.runSpikeJob(list, l.Workers, job); err != nil {
		return nil, err
	}

	total := &visimpl.Summary{Population: list.population}
	for _, s := range shares {
		total = total.Merge(s.summary).Merge(s.pending.Summary())
	}
	return total, nil
}

var errStopped = errors.New("the caller has stopped the loop")

func (l *loader) streamSpikes(list *spikeList, yield func(visimpl.Spike) bool) error {
	if list.table != nil {
		list.table.All()(yield)
		return nil
	}

	use := func(_ int, gids []uint32, times []float32) error {
		for i, gid := range gids {
			if !yield(visimpl.Spike{GID: gid, Time: times[i]}) {
				return errStopped
			}
		}
		return nil
	}
	err := l.runSpikeJob(list, 1, spikeJob{room: scratchRoom(1), use: use})
	if errors.Is(err, errStopped) {
		return nil
	}
	return err
}
