package hdf5

import "fmt"

// The classes of layout.
const (
	compactLayout = iota
	contiguousLayout
	chunkedLayout
	virtualLayout
)

// readLayout finds where the elements are. Version 5, of HDF5 2.0, differs from 4 only
// in the width of a chunk's size, which each index states.
func (d *Dataset) readLayout(c *cursor) error {
	version := c.int(1)
	switch {
	case version == 0:
		return d.badMessage("layout")
	case version < 3:
		return d.readOldLayout(c)
	case version > 5:
		return d.File.unknownVersion("the layout of "+d.Path, version)
	}

	switch class := c.int(1); {
	case class == compactLayout:
		return d.setCompact(c.bytes(c.int(2)))
	case class == contiguousLayout:
		at := c.address()
		size := c.length()
		if c.short || size != uint64(d.bytes()) {
			return d.File.damaged("%s has the shape %s, but %d bytes",
				d.Path, fmt.Sprint(d.Shape), size)
		}
		return d.setContiguous(at)
	case class == chunkedLayout && version == 3:
		dimensions := c.int(1)
		return d.readOldChunks(c, dimensions, c.address())
	case class == chunkedLayout:
		return d.readNewChunks(c)
	case class == virtualLayout:
		return d.File.unsupported("the virtual dataset "+d.Path,
			"read the files that hold its parts")
	}
	return d.badMessage("layout")
}

// readOldLayout reads a layout from before HDF5 1.6.3, which has dimensions in every class.
func (d *Dataset) readOldLayout(c *cursor) error {
	dimensions := c.int(1)
	class := c.int(1)
	c.skip(5)
	if class == compactLayout {
		c.skip(4 * dimensions)
		return d.setCompact(c.bytes(c.int(4)))
	}

	at := c.address()
	switch {
	case c.short || class > chunkedLayout:
		return d.badMessage("layout")
	case class == chunkedLayout:
		return d.readOldChunks(c, dimensions, at)
	}
	return d.setContiguous(at)
}

func (d *Dataset) setCompact(data []byte) error {
	if int64(len(data)) != d.bytes() {
		return d.tooLarge()
	}
	d.compact = data
	return nil
}

// setContiguous takes one run of bytes. It has no address if nothing was ever written.
func (d *Dataset) setContiguous(at address) error {
	if at == undefined {
		return d.allowGaps(d.bytes())
	}
	if !d.File.holds(at, uint64(d.bytes())) {
		return d.tooLarge()
	}
	d.contiguous = at
	return nil
}

// mostUnwritten bounds the bytes that all the datasets of a file may claim without storing
// them, since a small file could otherwise fill any memory. A value counts as 8 bytes or
// more, which is what it takes once it is read.
const mostUnwritten = 256 << 20

// allowGaps notes that so many of the dataset's bytes were never written.
func (d *Dataset) allowGaps(bytes int64) error {
	d.HasGaps = bytes > 0
	if !d.HasGaps {
		return nil
	}

	size := int64(d.Type.Size)
	values := bytes / size
	claim := min(values, mostUnwritten) * max(size, 8)

	// A dataset that is opened again counts once.
	f := d.File
	f.mu.Lock()
	defer f.mu.Unlock()
	total := f.unwrittenBytes - f.unwritten[d.at] + claim
	if total > mostUnwritten {
		return d.Errorf("limit", "has %d values that were never written, and the limit for "+
			"such values is %d MiB in one file; did the writer finish?", values, mostUnwritten>>20)
	}
	f.unwritten[d.at] = claim
	f.unwrittenBytes = total
	return nil
}
