package hdf5

import (
	"bytes"
	"cmp"
	"compress/zlib"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"slices"
)

// A filter is a step by which chunks were encoded.
type filter int

const (
	gzipFilter     filter = 1
	shuffleFilter  filter = 2
	fletcherFilter filter = 3
	firstPlugin    filter = 256
)

const checksumSize = 4

var otherFilters = map[filter]string{4: "szip", 5: "nbit", 6: "scaleoffset", 32000: "lzf"}

func (d *Dataset) readFilters() ([]filter, error) {
	m := d.find(filtersMessage)
	if m == nil {
		return nil, nil
	}
	c, err := d.open(*m)
	if err != nil {
		return nil, err
	}

	version := c.int(1)
	count := c.int(1)
	if version == 1 {
		c.skip(6)
	}

	var filters []filter
	for range count {
		f, name := readFilter(c, version)
		if c.short || slices.Contains(filters, f) {
			return nil, d.badMessage("list of filters")
		}
		if f < gzipFilter || f > fletcherFilter {
			return nil, d.refuseFilter(f, name)
		}
		filters = append(filters, f)
	}
	return filters, nil
}

func readFilter(c *cursor, version int) (f filter, name string) {

	f = filter(c.int(2))
	nameSize := 0
	if version == 1 || f >= firstPlugin {
		nameSize = c.int(2)
	}
	c.skip(2) // whether the filter is optional
	settings := c.int(2)

	name = cString(c.bytes(nameSize))
	if version == 1 {
		c.padded(4 * settings)
	} else {
		c.skip(4 * settings)
	}
	return f, name
}

func (d *Dataset) refuseFilter(f filter, name string) error {
	feature := fmt.Sprintf("the filter %q (number %d) on %s", cmp.Or(otherFilters[f], name), f, d.Path)
	if f >= firstPlugin {
		return d.File.unsupported(feature, "HDF5_PLUGIN_PATH=FOLDER_OF_THE_FILTER "+repack)
	}
	return d.File.unsupported(feature, repack)
}

// expansion returns by how many times the filters can enlarge what is stored.
func (index *chunkIndex) expansion() float64 {
	const bestDeflate = 1032
	if slices.Contains(index.filters, gzipFilter) {
		return bestDeflate
	}
	return 1
}

// A decoder undoes filters. Each step writes into the buffer that the last did not.
type decoder struct {
	data, spare []byte
	inflater    io.ReadCloser
}

// decode returns the elements of a chunk, which are valid until the next call.
func (dec *decoder) decode(d *Dataset, c chunk) ([]byte, error) {
	dec.data = resized(dec.data, int(c.size))
	if err := d.File.readInto(dec.data, c.at, d.Path); err != nil {
		return nil, err
	}

	// The filters are undone from the last to the first. A chunk may have skipped some.
	var err error
	for i, f := range slices.Backward(d.chunks.filters) {
		switch {
		case err != nil || c.skipped&(1<<i) != 0:
		case f == gzipFilter:
			err = dec.inflate(d.chunks.bytes + checksumSize)
		case f == shuffleFilter:
			dec.unshuffle(d.Type.Size)
		case f == fletcherFilter:
			err = dec.verify()
		}
	}

	if err == nil && len(dec.data) != d.chunks.bytes {
		err = errors.New("it has the wrong size")
	}
	if err != nil {
		return nil, d.File.damaged("the chunk of %s at byte %d cannot be read: %v",
			d.Path, uint64(c.at), err)
	}
	return dec.data, nil
}

func (dec *decoder) inflate(longest int) error {
	var err error
	compressed := bytes.NewReader(dec.data)
	if resetter, ok := dec.inflater.(zlib.Resetter); ok {
		err = resetter.Reset(compressed, nil)
	} else {
		dec.inflater, err = zlib.NewReader(compressed)
	}

	// With room for one more byte, the stream is read to its checksum.
	out := resized(dec.spare, longest+1)
	size := 0
	for err == nil && size < len(out) {
		var n int
		n, err = dec.inflater.Read(out[size:])
		size += n
	}
	if err != nil && err != io.EOF {
		return err
	}

	dec.data, dec.spare = out[:size], dec.data
	return nil
}

// unshuffle joins the bytes of each element. They were stored as all the first
// bytes, then all the second, and so on.
func (dec *decoder) unshuffle(size int) {
	out := resized(dec.spare, len(dec.data))
	count := len(out) / size

	if size == 8 {
		unshuffle8(out, dec.data, count)
	} else {
		for plane := range size {
			for i, b := range dec.data[plane*count:][:count] {
				out[i*size+plane] = b
			}
		}
	}

	// What is left after the last whole element was not moved.
	copy(out[count*size:], dec.data[count*size:])
	dec.data, dec.spare = out, dec.data
}

// unshuffle8 writes each element at once, which is three times as fast as by planes.
func unshuffle8(out, in []byte, count int) {
	plane := func(n int) []byte { return in[n*count:][:count] }
	p0, p1, p2, p3 := plane(0), plane(1), plane(2), plane(3)
	p4, p5, p6, p7 := plane(4), plane(5), plane(6), plane(7)

	for i := range count {
		low := uint64(p0[i]) | uint64(p1[i])<<8 | uint64(p2[i])<<16 | uint64(p3[i])<<24
		high := uint64(p4[i]) | uint64(p5[i])<<8 | uint64(p6[i])<<16 | uint64(p7[i])<<24
		binary.LittleEndian.PutUint64(out[8*i:], low|high<<32)
	}
}

func (dec *decoder) verify() error {
	end := len(dec.data) - checksumSize
	if end < 0 || binary.LittleEndian.Uint32(dec.data[end:]) != fletcher32(dec.data[:end]) {
		return errors.New("its fletcher32 checksum is wrong")
	}
	dec.data = dec.data[:end]
	return nil
}
