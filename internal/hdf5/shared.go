package hdf5

// A shared message starts with a version, and from the newest on, with where the message is.
const (
	newestSharing = 3
	inSharedHeap  = 1
)

// open returns the fields of a message, which may be shared with another object.
func (o *Object) open(m message) (*cursor, error) {
	c := o.File.cursor(m.data)
	if !m.shared {
		return c, nil
	}

	version := c.uint(1)
	place := c.uint(1)
	if version == newestSharing && place == inSharedHeap {
		return o.File.sharedMessage(m.kind, c.data)
	}

	// Version 1 has six reserved bytes and the offset of a name before the address.
	if version == 1 {
		c.skip(6 + o.File.lengthSize)
	}

	owner, err := o.File.readObject(c.address(), "the named type of "+o.Path)
	if err != nil {
		return nil, err
	}
	original := owner.find(m.kind)
	if original == nil || original.shared {
		return nil, o.badMessage("named type")
	}
	return o.File.cursor(original.data), nil
}

// sharedMessage returns a message from one of the heaps that a file may keep for messages
// which many objects have in common.
func (f *File) sharedMessage(kind messageKind, id []byte) (*cursor, error) {
	f.mu.Lock()
	defer f.mu.Unlock()

	// The two forms of a fill value share a heap.
	if kind == oldFillMessage {
		kind = fillMessage
	}
	if f.sharedHeaps[kind] == nil {
		heap, err := f.readSharedHeap(kind)
		if err != nil {
			return nil, err
		}
		f.sharedHeaps[kind] = heap
	}

	data, err := f.sharedHeaps[kind].object(id)
	return f.cursor(data), err
}

func (f *File) readSharedHeap(kind messageKind) (*fractalHeap, error) {
	w := f.walk("the table of shared messages")
	extension, err := f.readObject(f.extension, "the superblock's extension")
	if err != nil {
		return nil, err
	}
	m := extension.find(sharedTableMessage)
	if m == nil {
		return nil, w.senseless()
	}

	c := f.cursor(m.data)
	c.skip(1) // the version
	at := c.address()
	count := c.int(1)
	table, err := w.readChecked(at, "SMTB", uint64(count*(14+2*f.offsetSize)))
	if err != nil {
		return nil, err
	}

	// An entry has a bit for each kind of message in its heap. Its index serves only writers.
	for range count {
		table.skip(2)
		kinds := table.uint(2)
		table.skip(10 + f.offsetSize)
		heap := table.address()
		if kinds&(1<<kind) != 0 {
			return f.readFractalHeap(heap, "a heap of shared messages")
		}
	}
	return nil, w.senseless()
}
