package hdf5

import (
	"maps"
	"path"
	"slices"
	"strings"
)

// A link is a member of a group: an object's address, or else the path of one.
type link struct {
	at     address
	target string

	isExternal bool // it leads out of the file
}

// IsGroup reports whether the object has members.
func (o *Object) IsGroup() bool {
	return o.find(symbolTableMessage) != nil || o.find(linkInfoMessage) != nil
}

// Names returns those of a group's members, in order. A nil group has none.
// Like [Object.Member], it is not safe for concurrent use.
func (o *Object) Names() ([]string, error) {
	if o == nil {
		return nil, nil
	}
	if err := o.readLinks(); err != nil {
		return nil, err
	}
	return slices.Sorted(maps.Keys(o.links)), nil
}

// Member returns the object at a path below a group, or nil if there is none.
// A nil group has no members.
func (o *Object) Member(name string) (*Object, error) {
	// As in the HDF5 library, this many soft links end a search.
	linksLeft := 16
	return o.member(name, &linksLeft)
}

func (o *Object) member(name string, linksLeft *int) (*Object, error) {
	for part := range strings.SplitSeq(name, "/") {
		if part == "" || part == "." {
			continue
		}
		if o == nil || !o.IsGroup() {
			return nil, nil
		}

		var err error
		o, err = o.child(part, linksLeft)
		if err != nil {
			return nil, err
		}
	}
	return o, nil
}

func (o *Object) child(name string, linksLeft *int) (*Object, error) {
	if err := o.readLinks(); err != nil {
		return nil, err
	}
	l, found := o.links[name]
	if !found {
		return nil, nil
	}
	if l.isExternal {
		return nil, o.File.unsupported("the external link "+path.Join(o.Path, name),
			"read the file that it leads to")
	}
	if l.target == "" {
		return o.File.readObject(l.at, path.Join(o.Path, name))
	}

	// A soft link is a path, from this group or from the root.
	*linksLeft--
	if *linksLeft < 0 {
		return nil, o.File.damaged("the soft link %s goes round in a loop", path.Join(o.Path, name))
	}
	start := o
	if path.IsAbs(l.target) {
		start = o.File.root
	}

	target, err := start.member(l.target, linksLeft)
	if target == nil && err == nil {
		return nil, o.File.damaged("the soft link %s leads to %s, which is missing",
			path.Join(o.Path, name), l.target)
	}
	return target, err
}

func (o *Object) readLinks() error {
	f := o.File
	table := o.find(symbolTableMessage)
	switch {
	case o.links != nil:
		return nil
	case o.find(linkInfoMessage) != nil:
		return o.readLinkMessages()
	case table == nil:
		return o.Errorf("wrong-type", "is not a group")
	}

	// The message points to a B-tree of symbol nodes, and to a heap that holds their names.
	c := f.cursor(table.data)
	root := c.address()
	names, err := f.readLocalHeap(c.address(), "the names in "+o.Path)
	if err != nil {
		return err
	}

	links := map[string]link{}
	tree := btree{
		file:    f,
		what:    "the B-tree of " + o.Path,
		keySize: f.lengthSize,
		leaf:    func(_ *cursor, node address) error { return o.readSymbols(node, names, links) },
	}
	if err := tree.walk(root); err != nil {
		return err
	}
	o.links = links
	return nil
}

// readSymbols adds the entries of one node of a symbol table to links.
func (o *Object) readSymbols(at address, names localHeap, links map[string]link) error {
	const softLink, scratchSize = 2, 16
	f := o.File
	what := "the symbol table of " + o.Path

	header, err := f.readSigned(at, "SNOD", 4, what)
	if err != nil {
		return err
	}
	header.skip(2)
	count := header.int(2)

	entrySize := f.lengthSize + f.offsetSize + 8 + scratchSize
	data, err := f.read(at+8, uint64(count*entrySize), what)
	if err != nil {
		return err
	}

	for entry := range slices.Chunk(data, entrySize) {
		// An entry has its name's place in the heap, its object's address, and a scratch pad
		// whose meaning goes by a number. For a soft link, that has the place of the path.
		c := f.cursor(entry)
		name := names.at(c.length())
		l := link{at: c.address()}
		cached := c.uint(4)
		c.skip(4)
		if cached == softLink {
			l.target = names.at(c.uint(4))
		}

		_, isRepeated := links[name]
		if !isName(name) || isRepeated {
			return o.badMessage("symbol table")
		}
		links[name] = l
	}
	return nil
}

// readLinkMessages reads a group without a symbol table. A small one has its links as
// messages in its header, and a large one has the same messages in a heap.
func (o *Object) readLinkMessages() error {
	links := map[string]link{}
	add := func(data []byte) error {
		name, l, err := o.readLink(o.File.cursor(data))
		if _, isRepeated := links[name]; isRepeated {
			return o.badMessage("list of members")
		}
		links[name] = l
		return err
	}

	for _, m := range o.messages {
		if m.kind != linkMessage {
			continue
		}
		if err := add(m.data); err != nil {
			return err
		}
	}
	if err := o.eachDenseLink(add); err != nil {
		return err
	}
	o.links = links
	return nil
}

func (o *Object) eachDenseLink(each func(message []byte) error) error {
	const orderSize = 8
	what := "the list of members of " + o.Path
	heap, index, err := o.openDense(linkInfoMessage, orderSize, what)
	if heap == nil || err != nil {
		return err
	}

	taken := o.File.walk(what)
	return o.File.eachRecord(index, linkNameRecords, what, func(record *cursor) error {
		record.skip(4) // the hash of the name
		data, err := heap.object(record.data)
		if err != nil {
			return err
		}
		if err := taken.charge(uint64(len(data))); err != nil {
			return err
		}
		return each(data)
	})
}

func (o *Object) readLink(c *cursor) (name string, l link, err error) {
	const hardLink, softLink = 0, 1
	const hasOrder, hasKind, hasEncoding = 1 << 2, 1 << 3, 1 << 4
	c.skip(1) // the version
	flags := c.int(1)

	// The flags say which fields follow. Their lowest two bits give the width of the name's length.
	kind := hardLink
	if flags&hasKind != 0 {
		kind = c.int(1)
	}
	if flags&hasOrder != 0 {
		c.skip(8)
	}
	if flags&hasEncoding != 0 {
		c.skip(1)
	}
	name = string(c.bytes(c.int(1 << (flags & 3))))

	switch kind {
	case hardLink:
		l.at = c.address()
	case softLink:
		l.target = string(c.bytes(c.int(2)))
	default:
		l.isExternal = true
	}
	if c.short || !isName(name) {
		return "", l, o.badMessage("list of members")
	}
	return name, l, nil
}

func isName(name string) bool { return name != "" && name != "." && !strings.Contains(name, "/") }
