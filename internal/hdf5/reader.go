package hdf5

import (
	"math"
	"slices"
)

// A Reader reads rows of a dataset, and reuses its buffers. It is for one goroutine.
type Reader struct {
	dataset *Dataset
	buffer  []byte
	decoder decoder

	// A band is the rows of all the chunks that start at one row. It is in the
	// decoder's buffer if one chunk has them all, and otherwise in assembled.
	band      []byte
	bandStart int64
	assembled []byte
}

// NewReader returns a reader of the dataset.
func (d *Dataset) NewReader() *Reader { return &Reader{dataset: d, bandStart: -1} }

// ReadAll returns all the rows.
func (d *Dataset) ReadAll() (Block, error) { return d.NewReader().Read(0, d.Rows()) }

// Read returns the rows from first up to end. They are valid until the next call.
func (r *Reader) Read(first, end int64) (Block, error) {
	d := r.dataset
	if first < 0 || end < first || end > d.Rows() {
		return Block{}, d.Errorf("bad-value",
			"has %d rows, and not rows %d to %d", d.Rows(), first, end-1)
	}
	size := (end - first) * d.rowBytes
	if size > math.MaxInt32 {
		return Block{}, d.Errorf("limit", "has more than 2 GiB that would have to be read at once")
	}

	r.buffer = resized(r.buffer, int(size))
	var err error
	switch {
	case size == 0:
	case d.compact != nil:
		copy(r.buffer, d.compact[first*d.rowBytes:])
	case d.contiguous != undefined:
		err = d.File.readInto(r.buffer, d.contiguous+address(first*d.rowBytes), d.Path)
	case d.chunks != nil:
		err = r.readChunked(first)
	default:
		// Nothing was ever written, so each element is the fill value.
		d.fillIn(r.buffer)
	}
	return Block{dataset: d, data: r.buffer}, err
}

func (d *Dataset) fillIn(data []byte) {
	if d.fill == nil {
		clear(data)
		return
	}
	for len(data) > 0 {
		data = data[copy(data, d.fill):]
	}
}

// readChunked fills the buffer with the rows from row on.
func (r *Reader) readChunked(row int64) error {
	d := r.dataset
	for rest := r.buffer; len(rest) > 0; {
		start := row - row%d.ChunkRows()
		if err := r.loadBand(start); err != nil {
			return err
		}

		copied := copy(rest, r.band[(row-start)*d.rowBytes:])
		rest = rest[copied:]
		row += int64(copied) / d.rowBytes
	}
	return nil
}

func (r *Reader) loadBand(start int64) error {
	if start == r.bandStart {
		return nil
	}

	// The band counts as empty until it is whole, in case a chunk cannot be read.
	r.bandStart = -1

	d := r.dataset
	size := min(d.ChunkRows(), d.Rows()-start) * d.rowBytes
	if size > math.MaxInt32 {
		return d.Errorf("limit", "has more than 2 GiB that would have to be read at once")
	}

	var err error
	chunks := d.chunks.startingAt(start)
	if len(chunks) == 1 && slices.Equal(d.chunks.shape[1:], d.Shape[1:]) {
		r.band, err = r.decoder.decode(d, chunks[0])
	} else {
		r.band, err = r.assemble(chunks, int(size))
	}
	if err != nil {
		return err
	}

	r.band = r.band[:size]
	r.bandStart = start
	return nil
}

// assemble returns a band of so many bytes, with the fill value where no chunk is.
func (r *Reader) assemble(chunks []chunk, size int) ([]byte, error) {
	d := r.dataset
	r.assembled = resized(r.assembled, size)
	if d.HasGaps {
		d.fillIn(r.assembled)
	}

	for _, c := range chunks {
		elements, err := r.decoder.decode(d, c)
		if err != nil {
			return nil, err
		}
		d.place(r.assembled, elements, c.corner, 0)
	}
	return r.assembled, nil
}

// place copies a chunk into a band, one dimension at a time, and leaves out what
// lies beyond the dataset's edges. Both slices are narrowed to the dimensions from axis on.
func (d *Dataset) place(band, elements []byte, corner []int64, axis int) {
	bandStride := int64(product(d.Shape[axis+1:])) * int64(d.Type.Size)
	chunkStride := int64(len(elements)) / d.chunks.shape[axis]
	count := min(d.chunks.shape[axis], d.Shape[axis]-corner[axis])

	// A band starts at the chunk's own first row.
	if axis > 0 {
		band = band[corner[axis]*bandStride:]
	}

	if axis == len(corner)-1 {
		copy(band, elements[:count*chunkStride])
		return
	}
	for i := range count {
		d.place(band[i*bandStride:], elements[i*chunkStride:][:chunkStride], corner, axis+1)
	}
}
