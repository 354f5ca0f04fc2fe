package hdf5

import "strings"

// A localHeap holds the names of a group's members.
type localHeap string

func (f *File) readLocalHeap(at address, what string) (localHeap, error) {
	c, err := f.readSigned(at, "HEAP", 4+2*f.lengthSize+f.offsetSize, what)
	if err != nil {
		return "", err
	}

	c.skip(4)
	size := c.length()
	c.length() // where the free space is
	data, err := f.read(c.address(), size, what)
	return localHeap(data), err
}

// at returns the name at an offset, or "" if there is none of a sane length.
func (h localHeap) at(offset uint64) string {
	const longest = 4096
	if offset >= uint64(len(h)) {
		return ""
	}

	rest := string(h[offset:])
	name, _, ends := strings.Cut(rest[:min(len(rest), longest)], "\x00")
	if !ends {
		return ""
	}
	return name
}

// A globalHeap holds strings of variable length, by their index.
type globalHeap map[uint64]string

// heapString returns the string that an element of variable length points to.
func (f *File) heapString(element []byte) (string, error) {
	c := f.cursor(element)
	length := c.uint(4)
	at := c.address()
	index := c.uint(4)
	if length == 0 {
		return "", nil
	}

	heap, err := f.globalHeap(at)
	if err != nil {
		return "", err
	}
	if uint64(len(heap[index])) < length {
		return "", f.damaged("the heap at byte %d lacks string %d", uint64(at), index)
	}
	return strings.TrimRight(heap[index][:length], "\x00"), nil
}

func (f *File) globalHeap(at address) (globalHeap, error) {
	const what = "a heap of strings"
	f.mu.Lock()
	defer f.mu.Unlock()
	if heap, found := f.heaps[at]; found {
		return heap, nil
	}

	header, err := f.readSigned(at, "GCOL", 4+f.lengthSize, what)
	if err != nil {
		return nil, err
	}
	header.skip(4)
	data, err := f.read(at, header.length(), what)
	if err != nil {
		return nil, err
	}
	f.heapBytes += int64(len(data))
	if f.heapBytes > f.Size {
		return nil, f.damaged("its heaps of strings overlap")
	}

	// The heap and each of its objects start with 8 bytes and a size.
	c := f.cursor(data)
	c.padded(8 + f.lengthSize)
	heap := globalHeap{}
	for {
		fields := f.cursor(c.padded(8 + f.lengthSize))
		index := fields.uint(2)
		fields.skip(6)
		size := fields.length()

		// Index 0 is the free space at the end.
		if index == 0 || size > uint64(len(c.data)) {
			f.heaps[at] = heap
			return heap, nil
		}
		heap[index] = string(c.padded(int(size)))
	}
}
