package hdf5

// A btree is a B-tree of version 1. Those of groups and of chunks differ only in their keys.
type btree struct {
	file    *File
	what    string // for a message
	keySize int

	// leaf is called for each entry of the lowest level, in order.
	leaf func(key *cursor, child address) error

	seen  map[address]bool
	bytes uint64 // of all the nodes so far
}

func (t *btree) walk(root address) error {
	const anyLevel = -1
	t.seen = map[address]bool{}
	return t.visit(root, anyLevel)
}

// visit cannot recurse deeply, since a level is one byte, and falls at each step.
func (t *btree) visit(at address, wantedLevel int) error {
	f := t.file
	if t.seen[at] {
		return f.damaged("%s goes round in a loop at byte %d", t.what, uint64(at))
	}
	t.seen[at] = true

	// After its signature, a node has a kind, a level, a count, and its two siblings' addresses.
	headerSize := 4 + 2*f.offsetSize
	header, err := f.readSigned(at, "TREE", headerSize, t.what)
	if err != nil {
		return err
	}
	header.skip(1) // the kind of tree
	level, entries := header.int(1), header.int(2)

	// Real nodes do not overlap, so together they fit in the file. That bounds the work.
	size := uint64(entries * (t.keySize + f.offsetSize))
	t.bytes += size
	if wantedLevel >= 0 && level != wantedLevel || !f.holds(0, t.bytes) {
		return f.damaged("%s has a misplaced node at byte %d", t.what, uint64(at))
	}
	data, err := f.read(at+address(4+headerSize), size, t.what)
	if err != nil {
		return err
	}

	// Keys and children take turns. At level 0, a child is the data itself.
	c := f.cursor(data)
	for range entries {
		key := f.cursor(c.bytes(t.keySize))
		child := c.address()
		if level == 0 {
			err = t.leaf(key, child)
		} else {
			err = t.visit(child, level-1)
		}
		if err != nil {
			return err
		}
	}
	return nil
}
