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
}

type chunk struct {
	extent
	corner  []int64 // the indices of its first element
	skipped uint32  // a bit for each filter that was not applied to it
}

func (d *Dataset) readChunkIndex(layout *cursor) error {
	// The layout has one more dimension than the dataset: the bytes of an element.
	rank := layout.int(1) - 1
	root := layout.address()
	index := new(chunkIndex)
	for range rank {
		index.shape = append(index.shape, int64(layout.uint(4)))
	}
	elementSize := layout.int(4)

	bytes := product(index.shape) * float64(elementSize)
	fitsDataset := rank == len(d.Shape) && elementSize == d.Type.Size
	fitsMemory := bytes > 0 && bytes < math.MaxInt32-8
	if layout.short || !fitsDataset || !fitsMemory {
		return d.badMessage("chunk shape")
	}
	index.bytes = int(bytes)
	d.chunks = index

	var err error
	index.filters, err = d.readFilters()
	if err != nil {
		return err
	}

	if root != undefined {
		tree := btree{
			file:    d.File,
			what:    "the B-tree of " + d.Path,
			keySize: 8 + 8*(rank+1),
			leaf:    d.addChunk,
		}
		if err := tree.walk(root); err != nil {
			return err
		}
	}
	return d.checkCoverage()
}

func (d *Dataset) addChunk(key *cursor, at address) error {
	index := d.chunks

	// A key has the stored size, a bit for each filter that was skipped, and the chunk's corner.
	c := chunk{extent: extent{at: at, size: key.uint(4)}, skipped: uint32(key.uint(4))}

	isInside := true
	for axis, length := range index.shape {
		start := int64(key.uint(8))
		if start < 0 || start%length != 0 {
			return d.badMessage("chunk index")
		}
		isInside = isInside && start < d.Shape[axis]
		c.corner = append(c.corner, start)
	}

	// Chunks are looked up by their order, so one that is out of place would be misread.
	count := len(index.chunks)
	if !isInside || count > 0 && slices.Compare(index.chunks[count-1].corner, c.corner) >= 0 {
		return d.badMessage("chunk index")
	}

	// A chunk that claims more than its filters can give would allocate what the file lacks.
	isTooShort := float64(index.bytes) > float64(c.size)*index.expansion()
	if !d.File.holds(c.at, c.size) || c.size > math.MaxInt32 || isTooShort {
		return d.File.damaged("a chunk of %s at byte %d has a size that the file cannot hold",
			d.Path, uint64(at))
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
	return d.allowGaps(float64(d.bytes() - covered))
}

// startingAt returns the chunks whose first row is this one.
func (index *chunkIndex) startingAt(row int64) []chunk {
	byRow := func(c chunk, row int64) int { return cmp.Compare(c.corner[0], row) }
	first, _ := slices.BinarySearchFunc(index.chunks, row, byRow)
	end, _ := slices.BinarySearchFunc(index.chunks, row+1, byRow)
	return index.chunks[first:end]
}
