package hdf5

import "fmt"

// An Object is a group, a dataset or a named type.
type Object struct {
	File *File
	Path string

	messages []message
	links    map[string]link // a group's members, once they have been read
}

type messageKind uint16

const (
	dataspaceMessage    messageKind = 0x01
	linkInfoMessage     messageKind = 0x02
	datatypeMessage     messageKind = 0x03
	oldFillMessage      messageKind = 0x04
	fillMessage         messageKind = 0x05
	linkMessage         messageKind = 0x06
	externalMessage     messageKind = 0x07
	layoutMessage       messageKind = 0x08
	filtersMessage      messageKind = 0x0b
	attributeMessage    messageKind = 0x0c
	continuationMessage messageKind = 0x10
	symbolTableMessage  messageKind = 0x11
)

type message struct {
	kind   messageKind
	shared bool // data says where the message is
	data   []byte
}

// An extent is a run of the file's bytes.
type extent struct {
	at   address
	size uint64
}

func (f *File) readObject(at address, path string) (*Object, error) {
	const prefixSize = 16
	what := "the header of " + path

	prefix, err := f.read(at, prefixSize, what)
	if err != nil {
		return nil, err
	}
	if string(prefix[:4]) == "OHDR" {
		return nil, f.unsupported("a version-2 object header at "+path, repack)
	}
	if prefix[0] != 1 {
		return nil, f.damaged("%s is not at byte %d, where it should be", what, uint64(at))
	}

	o := &Object{File: f, Path: path}
	blocks := []extent{{at: at + prefixSize, size: f.cursor(prefix[8:]).uint(4)}}
	seen := map[address]bool{}
	var total uint64

	// A block may name further blocks, which join the queue.
	for i := 0; i < len(blocks); i++ {
		data, err := f.read(blocks[i].at, blocks[i].size, what)
		if err != nil {
			return nil, err
		}

		total += blocks[i].size
		if seen[blocks[i].at] || !f.holds(0, total) {
			return nil, f.damaged("%s goes round in a loop", what)
		}
		seen[blocks[i].at] = true

		more, err := o.addMessages(f.cursor(data))
		if err != nil {
			return nil, err
		}
		blocks = append(blocks, more...)
	}
	return o, nil
}

// addMessages takes the messages of one block, and returns the blocks that they name.
func (o *Object) addMessages(c *cursor) (more []extent, err error) {
	const headerSize, isShared = 8, 1 << 1

	for len(c.data) >= headerSize {
		// A message has a type, a size, and a byte of flags with three reserved ones.
		m := message{kind: messageKind(c.uint(2))}
		size := c.int(2)
		m.shared = c.uint(4)&isShared != 0
		m.data = c.bytes(size)
		if c.short {
			return nil, o.badMessage("header")
		}

		o.messages = append(o.messages, m)
		if m.kind == continuationMessage {
			fields := o.File.cursor(m.data)
			more = append(more, extent{at: fields.address(), size: fields.length()})
		}
	}
	return more, nil
}

// find returns the object's first message of a kind, or nil.
func (o *Object) find(kind messageKind) *message {
	for i := range o.messages {
		if o.messages[i].kind == kind {
			return &o.messages[i]
		}
	}
	return nil
}

// open returns the fields of a message, which may be shared with another object.
func (o *Object) open(m message) (*cursor, error) {
	c := o.File.cursor(m.data)
	if !m.shared {
		return c, nil
	}

	const inSharedHeap = 1
	version := c.uint(1)
	place := c.uint(1)
	if version == 3 && place == inSharedHeap {
		return nil, o.File.unsupported("a table of shared messages, used by "+o.Path, repack)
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

func (o *Object) badMessage(what string) error {
	return o.File.damaged("the %s of %s makes no sense", what, o.Path)
}

// Errorf returns an error about what the object holds.
func (o *Object) Errorf(code, format string, args ...any) error {
	return o.File.errorf(code, "%s %s", o.Path, fmt.Sprintf(format, args...))
}

// Attribute returns all the values of the object's attribute with this name.
func (o *Object) Attribute(name string) (values Block, found bool, err error) {
	for _, m := range o.messages {
		if m.kind != attributeMessage {
			continue
		}
		c, err := o.open(m)
		if err != nil {
			return Block{}, false, err
		}

		a := readAttribute(c)
		if c.short {
			return Block{}, false, o.badMessage("attribute")
		}
		if a.name == name {
			values, err := o.attributeValues(a)
			return values, true, err
		}
	}
	return Block{}, false, nil
}

type attribute struct {
	name                string
	datatype, dataspace message
	data                []byte
}

func readAttribute(c *cursor) attribute {
	version := c.uint(1)
	flags := c.uint(1)
	nameSize := c.int(2)
	typeSize := c.int(2)
	spaceSize := c.int(2)

	// Version 1 pads each field to eight bytes, and has a reserved byte in place of the flags.
	field := c.bytes
	switch version {
	case 1:
		field = c.padded
		flags = 0
	case 3:
		c.skip(1) // the encoding of the name
	}

	var a attribute
	a.name = cString(field(nameSize))
	a.datatype = message{kind: datatypeMessage, shared: flags&1 != 0, data: field(typeSize)}
	a.dataspace = message{kind: dataspaceMessage, shared: flags&2 != 0, data: field(spaceSize)}
	a.data = c.data
	return a
}

func (o *Object) attributeValues(a attribute) (Block, error) {
	owner := &Object{File: o.File, Path: fmt.Sprintf("%s (attribute %s)", o.Path, a.name)}
	d, err := owner.describe(a.datatype, a.dataspace)
	if err != nil {
		return Block{}, err
	}

	if d.bytes() > int64(len(a.data)) {
		return Block{}, owner.badMessage("size")
	}
	return Block{dataset: d, data: a.data[:d.bytes()]}, nil
}
