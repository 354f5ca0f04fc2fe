package hdf5

// This file reads the six kinds of index that say where a dataset's chunks are.

import (
	"fmt"
	"math"
	"slices"
)

// The kinds of index of a layout of version 4 or 5. Before, there was only a B-tree of version 1.
const (
	singleChunkIndex = iota + 1
	implicitIndex
	fixedArrayIndex
	extensibleArrayIndex
	btree2Index
)

// readOldChunks takes the chunks' shape from the layout, and reads a B-tree of version 1.
// The layout has one more dimension than the dataset: the bytes of an element.
func (d *Dataset) readOldChunks(layout *cursor, dimensions int, root address) error {
	if err := d.readChunkShape(layout, dimensions, 4); err != nil {
		return err
	}

	if root != undefined {
		tree := btree{
			file:    d.File,
			what:    "the B-tree of " + d.Path,
			keySize: 8 + 8*dimensions,
			leaf:    d.addKeyedChunk,
		}
		if err := tree.walk(root); err != nil {
			return err
		}
	}
	return d.checkCoverage()
}

// addKeyedChunk takes a key of a B-tree of version 1. That has the stored size, a bit for
// each filter that was skipped, and the chunk's corner.
func (d *Dataset) addKeyedChunk(key *cursor, at address) error {
	c := chunk{extent: extent{at: at, size: key.uint(4)}, skipped: uint32(key.uint(4))}
	for axis, length := range d.chunks.shape {
		start := int64(key.uint(8))
		if start < 0 || start%length != 0 || start >= d.Shape[axis] {
			return d.badMessage("chunk index")
		}
		c.corner = append(c.corner, start)
	}
	return d.addChunk(c)
}

func (d *Dataset) readNewChunks(layout *cursor) error {
	const plainEdges, singleIsFiltered = 1 << 0, 1 << 1
	flags := layout.int(1)
	dimensions := layout.int(1)
	if err := d.readChunkShape(layout, dimensions, layout.int(1)); err != nil {
		return err
	}
	d.chunks.hasPlainEdges = flags&plainEdges != 0

	// The settings of an array or a tree are in its own header too.
	single := chunk{extent: extent{size: uint64(d.chunks.bytes)}}
	kind := layout.int(1)
	switch kind {
	case singleChunkIndex:
		if flags&singleIsFiltered != 0 {
			single.size = layout.length()
			single.skipped = uint32(layout.uint(4))
		}
	case implicitIndex:
	case fixedArrayIndex:
		layout.skip(1)
	case extensibleArrayIndex:
		layout.skip(5)
	case btree2Index:
		layout.skip(6)
	default:
		return d.File.unsupported(fmt.Sprintf("a chunk index of kind %d for %s", kind, d.Path), "")
	}
	at := layout.address()
	if layout.short {
		return d.badMessage("layout")
	}

	var err error
	switch {
	case at == undefined || d.bytes() == 0:
	case kind == singleChunkIndex:
		single.at = at
		single.corner = make([]int64, len(d.Shape))
		err = d.addChunk(single)
	case kind == implicitIndex:
		err = d.addImplicitChunks(at)
	case kind == btree2Index:
		err = d.readChunkRecords(at)
	default:
		err = d.readChunkArray(at, kind)
	}
	if err != nil {
		return err
	}
	return d.checkCoverage()
}

// A grid numbers the chunks of a dataset at its largest shape, row by row.
type grid struct {
	dataset *Dataset
	axes    []int    // from the slowest to the fastest
	counts  []uint64 // of the chunks along each axis
}

// grid puts the axis without a limit first, so that growing changes no chunk's number.
func (d *Dataset) grid(unlimitedAxes int) (*grid, error) {
	g := &grid{dataset: d}
	for axis, largest := range d.largestShape {
		g.counts = append(g.counts, chunksIn(largest, d.chunks.shape[axis]))
		if largest == unlimited {
			g.axes = slices.Insert(g.axes, 0, axis)
			unlimitedAxes--
		} else {
			g.axes = append(g.axes, axis)
		}
	}

	if unlimitedAxes != 0 {
		return nil, d.badMessage("chunk index")
	}
	return g, nil
}

// chunksIn returns how many chunks cover a positive length.
func chunksIn(length, chunkLength int64) uint64 { return uint64((length-1)/chunkLength + 1) }

// cornerOf returns nil for a chunk that lies outside the dataset's present shape.
func (g *grid) cornerOf(number uint64) []int64 {
	places := make([]uint64, len(g.axes))
	for _, axis := range slices.Backward(g.axes[1:]) {
		places[axis] = number % g.counts[axis]
		number /= g.counts[axis]
	}
	places[g.axes[0]] = number
	return g.dataset.cornerAt(places)
}

// cornerAt returns the corner of the chunk that has so many others before it along each
// axis, or nil if that is outside the dataset.
func (d *Dataset) cornerAt(places []uint64) []int64 {
	corner := make([]int64, len(places))
	for axis, place := range places {
		length := d.chunks.shape[axis]
		if place >= chunksIn(d.Shape[axis], length) {
			return nil
		}
		corner[axis] = int64(place) * length
	}
	return corner
}

// addImplicitChunks adds chunks that lie one after the other, with no index and no filter.
func (d *Dataset) addImplicitChunks(at address) error {
	g, err := d.grid(0)
	if err != nil {
		return err
	}

	count := 1.0
	for _, along := range g.counts {
		count *= float64(along)
	}
	size := uint64(d.chunks.bytes)
	if count*float64(size) > float64(d.File.Size) || d.chunks.filters != nil {
		return d.badMessage("chunk index")
	}

	for number := range uint64(count) {
		place := extent{at: at + address(number*size), size: size}
		c := chunk{extent: place, corner: g.cornerOf(number)}
		if c.corner == nil {
			continue
		}
		if err := d.addChunk(c); err != nil {
			return err
		}
	}
	return nil
}

func (d *Dataset) readChunkArray(at address, kind int) error {
	a := &array{walk: d.File.walk("the chunk index of " + d.Path)}
	read, unlimitedAxes := a.readFixed, 0
	if kind == extensibleArrayIndex {
		read, unlimitedAxes = a.readExtensible, 1
	}
	g, err := d.grid(unlimitedAxes)
	if err != nil {
		return err
	}

	var chunks []chunk
	a.each = func(number uint64, entry *cursor) error {
		c, err := d.readChunkEntry(entry)
		if err != nil || c.at == undefined {
			return err
		}
		c.corner = g.cornerOf(number)
		if c.corner != nil {
			chunks = append(chunks, c)
		}
		return nil
	}
	if err := read(at); err != nil {
		return err
	}

	// The numbers are not in the order of the corners if a later axis has no limit.
	slices.SortFunc(chunks, func(a, b chunk) int { return slices.Compare(a.corner, b.corner) })
	for _, c := range chunks {
		if err := d.addChunk(c); err != nil {
			return err
		}
	}
	return nil
}

// readChunkEntry takes an address and, if there are filters, a size and a bit for each
// filter that was skipped. The size has the bytes that the other two leave.
func (d *Dataset) readChunkEntry(entry *cursor) (chunk, error) {
	c := chunk{extent: extent{at: entry.address(), size: uint64(d.chunks.bytes)}}
	if d.chunks.filters != nil {
		width := len(entry.data) - 4
		if width < 1 || width > 8 {
			return c, d.badMessage("chunk index")
		}
		c.size = entry.uint(width)
		c.skipped = uint32(entry.uint(4))
	}

	if entry.short || len(entry.data) > 0 {
		return c, d.badMessage("chunk index")
	}
	return c, nil
}

// readChunkRecords reads a B-tree of version 2. A record is an entry as an array has it,
// and then the chunk's place along each axis.
func (d *Dataset) readChunkRecords(at address) error {
	kind := plainChunkRecords
	if d.chunks.filters != nil {
		kind = filteredChunkRecords
	}

	places := make([]uint64, len(d.Shape))
	return d.File.eachRecord(at, kind, "the chunk index of "+d.Path, func(record *cursor) error {
		entry := record.bytes(len(record.data) - 8*len(places))
		c, err := d.readChunkEntry(d.File.cursor(entry))
		if err != nil {
			return err
		}

		for axis := range places {
			places[axis] = record.uint(8)
		}
		c.corner = d.cornerAt(places)
		if c.corner == nil {
			return d.badMessage("chunk index")
		}
		return d.addChunk(c)
	})
}

// unlimited is the largest size of a dimension that can grow without end.
const unlimited = math.MaxInt64
