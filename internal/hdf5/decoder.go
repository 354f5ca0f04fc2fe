package hdf5

import (
	"bytes"
	"encoding/binary"
	"errors"
	"io"
	"slices"

	"github.com/klauspost/compress/zlib"
)

var errWrongSize = errors.New("it has the wrong size")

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
	longest := d.chunks.bytes + checksumSize
	for i, f := range slices.Backward(d.chunks.filters) {
		switch {
		case err != nil || c.skipped&(1<<i) != 0:
		case f.kind == gzipFilter:
			err = dec.inflate(d.File, longest)
		case f.kind == lzfFilter:
			err = dec.expand(longest)
		case f.kind == shuffleFilter:
			err = dec.unshuffle(f.setting)
		case f.kind == fletcherFilter:
			err = dec.verify(d.File)
		}
	}

	if err == nil && len(dec.data) != d.chunks.bytes {
		err = errWrongSize
	}
	if err != nil {
		return nil, d.File.damaged("the chunk of %s at byte %d cannot be read: %v",
			d.Path, uint64(c.at), err)
	}
	return dec.data, nil
}

func (dec *decoder) inflate(f *File, longest int) error {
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
	isForgiven := f.ignoresChecksums && errors.Is(err, zlib.ErrChecksum)
	if err != nil && err != io.EOF && !isForgiven {
		return err
	}

	dec.data, dec.spare = out[:size], dec.data
	return nil
}

func (dec *decoder) expand(longest int) error {
	out, err := expandLZF(resized(dec.spare, longest), dec.data)
	if err != nil {
		return err
	}
	dec.data, dec.spare = out, dec.data
	return nil
}

// unshuffle joins the bytes of each element. They were stored as all the first
// bytes, then all the second, and so on.
func (dec *decoder) unshuffle(size int) error {
	if size < 1 || size > len(dec.data) {
		return errors.New("it is shuffled by elements that it cannot have")
	}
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
	return nil
}

// unshuffle8 writes each element at once, which makes reading a shuffled file 1.3 times as fast.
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

func (dec *decoder) verify(f *File) error {
	end := len(dec.data) - checksumSize
	if end < 0 {
		return errWrongSize
	}
	if !f.agrees(binary.LittleEndian.Uint32(dec.data[end:]), fletcher32(dec.data[:end])) {
		return errors.New("its fletcher32 checksum is wrong")
	}
	dec.data = dec.data[:end]
	return nil
}
