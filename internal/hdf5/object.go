package hdf5

import "fmt"

// An Object is a group, a dataset or a named type.
type Object struct {
	File *File
	Path string

	at       address
	messages []message
	links    map[string]link // a group's members, once they have been read
}

type messageKind uint16

const (
	dataspaceMessage     messageKind = 0x01
	linkInfoMessage      messageKind = 0x02
	datatypeMessage      messageKind = 0x03
	oldFillMessage       messageKind = 0x04
	fillMessage          messageKind = 0x05
	linkMessage          messageKind = 0x06
	externalMessage      messageKind = 0x07
	layoutMessage        messageKind = 0x08
	filtersMessage       messageKind = 0x0b
	attributeMessage     messageKind = 0x0c
	sharedTableMessage   messageKind = 0x0f
	continuationMessage  messageKind = 0x10
	symbolTableMessage   messageKind = 0x11
	attributeInfoMessage messageKind = 0x15
	lastKnownMessage     messageKind = 0x18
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

// A headerReader reads the blocks of an object's header.
type headerReader struct {
	*walk
	object *Object

	isNew    bool // the header has version 2, with signatures and checksums
	hasOrder bool // each message says when it was made
	queue    []extent
}

func (f *File) readObject(at address, path string) (*Object, error) {
	r := &headerReader{
		walk:   f.walk("the header of " + path),
		object: &Object{File: f, Path: path, at: at},
	}
	block, err := r.readFirstBlock(at)

	// A block may name further blocks, which join the queue.
	for err == nil {
		err = r.addMessages(block)
		if err != nil || len(r.queue) == 0 {
			break
		}
		block, err = r.readFurtherBlock(r.queue[0])
		r.queue = r.queue[1:]
	}
	if err != nil {
		return nil, err
	}
	return r.object, nil
}

func (r *headerReader) readFirstBlock(at address) (*cursor, error) {
	const oldPrefixSize = 16
	f := r.file
	prefix, err := f.read(at, oldPrefixSize, r.what)
	if err != nil {
		return nil, err
	}

	switch {
	case string(prefix[:4]) == "OHDR":
		return r.readNewBlock(at, int(prefix[4]), int(prefix[5]))
	case prefix[0] != 1:
		return nil, f.misplaced(at, r.what)
	}
	return r.readFurtherBlock(extent{at: at + oldPrefixSize, size: f.cursor(prefix[8:]).uint(4)})
}

// readNewBlock reads the first block of a header of version 2.
func (r *headerReader) readNewBlock(at address, version, flags int) (*cursor, error) {
	const hasOrder, hasAttributeLimits, hasTimes = 1 << 2, 1 << 4, 1 << 5
	if version != 2 {
		return nil, r.file.unknownVersion(r.what, version)
	}
	r.isNew = true
	r.hasOrder = flags&hasOrder != 0

	// The flags say what stands before the block's size. Their lowest two bits give its width.
	before := 2
	if flags&hasTimes != 0 {
		before += 16
	}
	if flags&hasAttributeLimits != 0 {
		before += 4
	}
	width := 1 << (flags & 3)

	prefix, err := r.file.readSigned(at, "OHDR", before+width, r.what)
	if err != nil {
		return nil, err
	}
	prefix.skip(before)
	size := prefix.uint(width)
	if !r.file.holds(at, size) {
		return nil, r.file.beyondEnd(at, size, r.what)
	}

	block, err := r.readChecked(at, "OHDR", uint64(before+width)+size)
	if err != nil {
		return nil, err
	}
	block.skip(before + width)
	return block, nil
}

func (r *headerReader) readFurtherBlock(block extent) (*cursor, error) {
	if !r.isNew {
		data, err := r.read(block.at, block.size)
		return r.file.cursor(data), err
	}

	const signature = "OCHK"
	const overhead = uint64(len(signature) + checksumSize)
	if block.size < overhead {
		return nil, r.senseless()
	}
	return r.readChecked(block.at, signature, block.size-overhead)
}

// The flags of a message.
const (
	isSharedMessage    = 1 << 1
	isEssentialMessage = 1 << 7 // a reader that does not know it must stop
)

// addMessages takes the messages of one block.
func (r *headerReader) addMessages(c *cursor) error {
	// A message has a kind, a size and flags. Then the old version has three reserved bytes.
	kindSize, afterFlags := 2, 3
	switch {
	case r.hasOrder:
		kindSize, afterFlags = 1, 2
	case r.isNew:
		kindSize, afterFlags = 1, 0
	}

	o := r.object
	for len(c.data) >= kindSize+3+afterFlags {
		kind := messageKind(c.uint(kindSize))
		size := c.int(2)
		flags := c.int(1)
		c.skip(afterFlags)
		data := c.bytes(size)

		switch {
		case c.short:
			return o.badMessage("header")
		case kind > lastKnownMessage && flags&isEssentialMessage != 0:
			return o.File.unsupported(fmt.Sprintf("a message of kind %d in %s", kind, r.what), "")
		case kind == continuationMessage:
			fields := o.File.cursor(data)
			r.queue = append(r.queue, extent{at: fields.address(), size: fields.length()})
		default:
			m := message{kind: kind, shared: flags&isSharedMessage != 0, data: data}
			o.messages = append(o.messages, m)
		}
	}
	return nil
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

func (o *Object) badMessage(what string) error {
	return o.File.damaged("the %s of %s makes no sense", what, o.Path)
}

// Errorf returns an error about what the object holds.
func (o *Object) Errorf(code, format string, args ...any) error {
	return o.File.errorf(code, "%s %s", o.Path, fmt.Sprintf(format, args...))
}
