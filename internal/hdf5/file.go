// Package hdf5 reads the part of HDF5 that circuits and spike files use.
//
// A [File] starts with a superblock, which points to the root [Object]. An object is
// a list of messages. Those of a group are its links, or point to an index of them, and
// those of a [Dataset] give its shape, its [Type] and where its rows are stored. A
// [Reader] returns some of the rows as a [Block], which converts them to Go's types.
//
// It follows the HDF5 File Format Specification, version 3.0, and reads the structures
// of every version of the HDF5 library. A feature that it lacks, such as a compound type,
// is refused by name when it is first needed. Every address and size is checked against
// the file before use, and so is every checksum.
package hdf5

import (
	"errors"
	"fmt"
	"io"
	"math"
	"sync"

	"github.com/simformats/simformats/internal/diag"
)

// Signature starts the superblock.
const Signature = "\x89HDF\r\n\x1a\n"

// A File is an open HDF5 file. It is safe for concurrent use.
type File struct {
	Name string
	Size int64

	r          io.ReaderAt
	root       *Object
	base       int64 // where the superblock is; all addresses count from there
	offsetSize int   // the bytes of an address
	lengthSize int   // the bytes of a size

	extension address // of the object that has the superblock's further messages

	// ignoresChecksums lets a fuzzer reach the code behind them.
	ignoresChecksums bool

	mu          sync.Mutex
	heaps       map[address]globalHeap
	heapBytes   int64
	sharedHeaps map[messageKind]*fractalHeap

	// unwritten has the bytes that datasets claim without storing them, by their address.
	unwritten      map[address]int64
	unwrittenBytes int64
}

// An address is a place in the file.
type address uint64

const undefined address = math.MaxUint64

// Find returns where the superblock starts. It may follow a user block, whose size
// is a power of two from 512 on.
func Find(r io.ReaderAt, size int64) (offset int64, found bool) {
	var start [len(Signature)]byte
	for offset = 0; offset >= 0 && offset < size; offset = max(2*offset, 512) {
		n, _ := r.ReadAt(start[:], offset) // a failed read matches nothing
		if string(start[:n]) == Signature {
			return offset, true
		}
	}
	return 0, false
}

// Open returns the root group of a file of the given size.
func Open(r io.ReaderAt, size int64, name string) (*Object, error) {
	return newFile(r, size, name).open()
}

func newFile(r io.ReaderAt, size int64, name string) *File {
	return &File{
		Name:        name,
		Size:        size,
		r:           r,
		extension:   undefined,
		heaps:       map[address]globalHeap{},
		sharedHeaps: map[messageKind]*fractalHeap{},
		unwritten:   map[address]int64{},
	}
}

func (f *File) open() (*Object, error) {
	base, found := Find(f.r, f.Size)
	if !found {
		return nil, f.damaged("it has no HDF5 signature")
	}
	f.base = base

	root, err := f.readSuperblock()
	if err != nil {
		return nil, err
	}
	f.root, err = f.readObject(root, "/")
	return f.root, err
}

// readSuperblock returns the address of the root group.
func (f *File) readSuperblock() (address, error) {
	const longest = 128
	data, err := f.read(0, uint64(min(longest, f.Size-f.base)), "the superblock")
	if err != nil {
		return 0, err
	}

	c := f.cursor(data)
	c.skip(len(Signature))
	version := c.int(1)
	if version > 3 {
		return 0, f.unknownVersion("the superblock", version)
	}
	if version < 2 {
		c.skip(4) // the versions of other structures
	}

	f.offsetSize = int(c.uint(1))
	f.lengthSize = int(c.uint(1))
	if c.short {
		return 0, f.truncated("the superblock")
	}
	if !isWidth(f.offsetSize) || !isWidth(f.lengthSize) {
		return 0, f.damaged("the superblock has addresses of %d bytes and sizes of %d",
			f.offsetSize, f.lengthSize)
	}

	// The old versions have a reserved byte here, and then the widths of B-trees.
	flags := c.int(1)
	c.skip([...]int{8, 12, 0, 0}[version])
	storedBase := c.address()
	extension := c.address() // in the old versions, of the free space
	end := c.address()

	if version < 2 {
		if c.address() != undefined && !c.short {
			return 0, f.unsupported("a driver that spreads it over several files", "")
		}
		c.length() // where the root's name is
	} else {
		f.extension = extension
	}
	root := c.address()

	if version >= 2 {
		covered := data[:len(data)-len(c.data)]
		if !f.agrees(uint32(c.uint(4)), lookup3(covered)) && !c.short {
			return 0, f.damaged("the superblock has a wrong checksum")
		}
	}
	if c.short {
		return 0, f.truncated("the superblock")
	}

	// The HDF5 library refuses such a file too, as its structures may be half written.
	const isOpenForWriting = 1<<0 | 1<<2
	if version == 3 && flags&isOpenForWriting != 0 {
		return 0, f.errorf("truncated", "the HDF5 file is still being written, or its writer "+
			"did not close it; to see what it has so far, run `h5clear -s` on a copy")
	}

	// The stored base is out of date if a user block was added or taken away later.
	if end < storedBase || uint64(end-storedBase) > uint64(f.Size-f.base) {
		return 0, f.errorf("truncated",
			"the HDF5 file has %d bytes, and its superblock says %d; is it truncated?",
			f.Size, uint64(end))
	}
	return root, nil
}

func isWidth(bytes int) bool { return bytes == 2 || bytes == 4 || bytes == 8 }

// holds reports whether the file has size bytes at an address.
func (f *File) holds(at address, size uint64) bool {
	room := uint64(f.Size - f.base)
	return uint64(at) <= room && size <= room-uint64(at)
}

// read returns size bytes of a structure, which a message calls what.
func (f *File) read(at address, size uint64, what string) ([]byte, error) {
	if !f.holds(at, size) || size > math.MaxInt32 {
		return nil, f.beyondEnd(at, size, what)
	}
	data := make([]byte, size)
	return data, f.readInto(data, at, what)
}

func (f *File) readInto(data []byte, at address, what string) error {
	n, err := f.r.ReadAt(data, f.base+int64(at))
	switch {
	case n == len(data):
		return nil
	case err == nil || errors.Is(err, io.EOF):
		return f.truncated(what)
	}
	return err
}

// readSigned returns a cursor over the size bytes that follow a structure's signature.
func (f *File) readSigned(at address, signature string, size int, what string) (*cursor, error) {
	data, err := f.read(at, uint64(len(signature)+size), what)
	if err != nil {
		return nil, err
	}
	if string(data[:len(signature)]) != signature {
		return nil, f.misplaced(at, what)
	}
	return f.cursor(data[len(signature):]), nil
}

func (f *File) errorf(code, format string, args ...any) error {
	return diag.Errorf(diag.Start(f.Name), code, format, args...)
}

func (f *File) damaged(format string, args ...any) error {
	return f.errorf("damaged", "the HDF5 file is damaged: "+format, args...)
}

func (f *File) truncated(what string) error {
	return f.errorf("truncated", "the HDF5 file ends within %s; is it truncated?", what)
}

func (f *File) beyondEnd(at address, size uint64, what string) error {
	return f.damaged("%s is said to have %d bytes at byte %d, which the file cannot hold",
		what, size, uint64(at))
}

func (f *File) misplaced(at address, what string) error {
	return f.damaged("%s is not at byte %d, where it should be", what, uint64(at))
}

// unsupported never advises h5repack, which leaves out a dataset that it cannot decode,
// and still succeeds.
func (f *File) unsupported(feature, advice string) error {
	if advice != "" {
		advice = "; " + advice
	}
	return f.errorf("unsupported",
		"the HDF5 file has %s, which is not supported%s", feature, advice)
}

func (f *File) unknownVersion(what string, version int) error {
	return f.unsupported(fmt.Sprintf("version %d of %s", version, what), "")
}
