package hdf5

import "io"

// OpenUnchecked is like Open, for a file whose checksums all count as right.
func OpenUnchecked(r io.ReaderAt, size int64, name string) (*Object, error) {
	f := newFile(r, size, name)
	f.ignoresChecksums = true
	return f.open()
}
