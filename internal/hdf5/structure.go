package hdf5

import "encoding/binary"

// checksumSize is that of the checksums of structures, and of chunks.
const checksumSize = 4

// A walk reads the structures of one header, tree, heap or array. Real structures do
// not overlap, so together they fit in the file. That bounds the work, even in a loop.
type walk struct {
	file  *File
	what  string // for a message
	bytes uint64 // read so far
}

func (f *File) walk(what string) *walk { return &walk{file: f, what: what} }

// charge counts bytes against the file's size.
func (w *walk) charge(size uint64) error {
	w.bytes += size
	if !w.file.holds(0, size) || !w.file.holds(0, w.bytes) {
		return w.file.damaged("%s is larger than the file, or goes round in a loop", w.what)
	}
	return nil
}

func (w *walk) read(at address, size uint64) ([]byte, error) {
	data, err := w.file.read(at, size, w.what)
	if err != nil {
		return nil, err
	}
	return data, w.charge(size)
}

// readChecked reads a signature, so many bytes of fields, and the checksum of both. It
// returns the fields. The pages of an array have no signature.
func (w *walk) readChecked(at address, signature string, size uint64) (*cursor, error) {
	f := w.file
	if !f.holds(at, size) {
		return nil, f.beyondEnd(at, size, w.what)
	}
	data, err := w.read(at, uint64(len(signature))+size+checksumSize)
	if err != nil {
		return nil, err
	}
	if string(data[:len(signature)]) != signature {
		return nil, f.misplaced(at, w.what)
	}

	end := len(data) - checksumSize
	if !f.agrees(binary.LittleEndian.Uint32(data[end:]), lookup3(data[:end])) {
		return nil, w.wrongChecksum(at)
	}
	return f.cursor(data[len(signature):end]), nil
}

// readVersioned is like readChecked, for the structures whose first field is the version 0.
// The size and the cursor leave that field out.
func (w *walk) readVersioned(at address, signature string, size uint64) (*cursor, error) {
	c, err := w.readChecked(at, signature, 1+size)
	if err != nil {
		return nil, err
	}
	if version := c.int(1); version != 0 {
		return nil, w.file.unknownVersion(w.what, version)
	}
	return c, nil
}

func (w *walk) wrongChecksum(at address) error {
	return w.file.damaged("%s has a wrong checksum at byte %d", w.what, uint64(at))
}

func (w *walk) senseless() error { return w.file.damaged("%s makes no sense", w.what) }

// agrees compares a stored checksum with that of the data.
func (f *File) agrees(stored, computed uint32) bool {
	return stored == computed || f.ignoresChecksums
}
