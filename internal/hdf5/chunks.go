package hdf5

import (
	"cmp"
	"math"
	"slices"
)

// A chunkIndex says where the chunks of a dataset are. A chunk is a box of elements,
// and all have the same shape, even at the dataset's edges.
type chunkIndex struct {
	shape   []int64
	bytes   int // of one chunk, decoded
	filters []filter
	chunks  []chunk // in order of their corners

	// hasPlainEdges says that a chunk which reaches beyond the dataset skips all filters.
	hasPlainEdges bool
}

type chunk struct {
	extent
	corner  []int64 // the indices of its first element
	skipped uint32  // a bit for each filter that was not applied to it
}

// readChunkShape starts the index. The layout has so many numbers of one width: the
// chunk's length along each axis, and then the bytes of an element.
func (d *Dataset) readChunkShape(layout *cursor, dimensions, width int) error {
	if dimensions != len(d.Shape)+1 || len(d.largestShape) != len(d.Shape) || width > 8 {
		return d.badMessage("chunk shape")
	}

	index := new(chunkIndex)
	for axis := range d.Shape {
		index.shape = append(index.shape, int64(min(layout.uint(width), math.MaxInt64)))
		if d.largestShape[axis] < d.Shape[axis] {
			return d.tooLarge()
		}
	}
	elementSize := layout.uint(width)

	bytes := product(index.shape) * float64(elementSize)
	switch {
	case layout.short || elementSize != uint64(d.Type.Size) || bytes == 0:
		return d.badMessage("chunk shape")
	case !(bytes < math.MaxInt32-8):
		return d.Errorf("limit", "has chunks of more than 2 GiB")
	}
	index.bytes = int(bytes)
	d.chunks = index

	var err error
	index.filters, err = d.readFilters()
	return err
}

// addChunk takes a chunk whose corner is within the dataset.
func (d *Dataset) addChunk(c chunk) error {
	index := d.chunks

	// Chunks are looked up by their order, so one that is out of place would be misread.
	count := len(index.chunks)
	if count > 0 && slices.Compare(index.chunks[count-1].corner, c.corner) >= 0 {
		return d.badMessage("chunk index")
	}

	for axis, start := range c.corner {
		if index.hasPlainEdges && d.Shape[axis]-start < index.shape[axis] {
			c.skipped = math.MaxUint32
		}
	}

	// A chunk that claims more than its filters can give would allocate what the file lacks.
	isTooShort := float64(index.bytes) > float64(c.size)*index.expansion()
	if !d.File.holds(c.at, c.size) || c.size > math.MaxInt32 || isTooShort {
		return d.File.damaged("a chunk of %s at byte %d has a size that the file cannot hold",
			d.Path, uint64(c.at))
	}
	index.chunks = append(index.chunks, c)
	return nil
}

// checkCoverage makes sure that the chunks account for the size that the dataset claims.
func (d *Dataset) checkCoverage() error {
	var stored uint64
	var covered int64
	for _, c := range d.chunks.chunks {
		stored += c.size

		elements := int64(1)
		for axis, start := range c.corner {
			elements *= min(d.chunks.shape[axis], d.Shape[axis]-start)
		}
		covered += elements * int64(d.Type.Size)
	}

	if !d.File.holds(0, stored) {
		return d.File.damaged("the chunks of %s overlap", d.Path)
	}
	return d.allowGaps(d.bytes() - covered)
}

// startingAt returns the chunks whose first row is this one.
func (index *chunkIndex) startingAt(row int64) []chunk {
	byRow := func(c chunk, row int64) int { return cmp.Compare(c.corner[0], row) }
	first, _ := slices.BinarySearchFunc(index.chunks, row, byRow)
	end, _ := slices.BinarySearchFunc(index.chunks, row+1, byRow)
	return index.chunks[first:end]
}
