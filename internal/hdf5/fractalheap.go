package hdf5

import (
	"encoding/binary"
	"math/bits"
)

// A fractalHeap holds the links of a large group, the attributes of an object that has
// many, or the messages that objects share.
//
// Most objects are "managed": they lie at an offset in a table of blocks. The table's
// first two rows have blocks of one size, and each further row doubles it. Small blocks
// are direct, and hold objects. Larger ones are indirect: such a table themselves.
type fractalHeap struct {
	*walk
	idSize       int
	hasChecksums bool // in its direct blocks

	// The sizes in the table are powers of two, and these are their exponents.
	widthBits, firstBlockBits, largestDirectBits int

	offsetSize, lengthSize int // of a managed object, in its id
	root                   address
	rootRows               int // 0 if the root is a direct block

	hugeTree address
	huge     map[uint64]extent // the objects that lie outside the table, by their number

	direct   map[heapBlock][]byte
	indirect map[heapBlock][]address
}

// A heapBlock is a block of a heap's table.
type heapBlock struct {
	at     address
	offset uint64 // of its first byte in the heap
	bits   int    // the exponent of its size
}

// openDense returns the heap of an object's links or attributes, and the address of the
// B-tree of their names. The heap is nil if they are messages in the object's header.
func (o *Object) openDense(
	info messageKind, orderSize int, what string,
) (*fractalHeap, address, error) {
	m := o.find(info)
	if m == nil {
		return nil, undefined, nil
	}

	// If the order of their making is kept, the highest number so far comes first.
	const hasOrder = 1
	c := o.File.cursor(m.data)
	c.skip(1) // the version
	if c.int(1)&hasOrder != 0 {
		c.skip(orderSize)
	}
	at := c.address()
	names := c.address()

	switch {
	case at == undefined:
		return nil, undefined, nil
	case c.short:
		return nil, undefined, o.badMessage("header")
	}
	heap, err := o.File.readFractalHeap(at, what)
	return heap, names, err
}

func (f *File) readFractalHeap(at address, what string) (*fractalHeap, error) {
	h := &fractalHeap{
		walk:     f.walk(what),
		direct:   map[heapBlock][]byte{},
		indirect: map[heapBlock][]address{},
	}

	// The header of a heap with filters is longer, so its checksum is elsewhere.
	start, err := f.readSigned(at, "FRHP", 5, what)
	if err != nil {
		return nil, err
	}
	start.skip(3)
	if start.int(2) != 0 {
		return nil, f.unsupported("filters on "+what, "")
	}

	c, err := h.readVersioned(at, "FRHP", uint64(17+12*f.lengthSize+3*f.offsetSize))
	if err != nil {
		return nil, err
	}
	return h, h.readHeader(c)
}

func (h *fractalHeap) readHeader(c *cursor) error {
	const checksDirectBlocks = 1 << 1
	h.idSize = c.int(2)
	c.skip(2) // the size of the filters
	h.hasChecksums = c.int(1)&checksDirectBlocks != 0
	largestManaged := c.uint(4)
	c.length() // the number of the next huge object
	h.hugeTree = c.address()
	c.skip(9*h.file.lengthSize + h.file.offsetSize) // the free space, and statistics

	width := c.uint(2)
	firstBlock := c.length()
	largestDirect := c.length()
	heapBits := c.int(2)
	c.skip(2) // the rows that the root started with
	h.root = c.address()
	h.rootRows = c.int(2)

	for _, size := range []uint64{width, firstBlock, largestDirect} {
		if bits.OnesCount64(size) != 1 {
			return h.senseless()
		}
	}
	h.widthBits = bits.TrailingZeros64(width)
	h.firstBlockBits = bits.TrailingZeros64(firstBlock)
	h.largestDirectBits = bits.TrailingZeros64(largestDirect)
	h.offsetSize = (heapBits + 7) / 8
	h.lengthSize = min((h.largestDirectBits+7)/8, bytesFor(largestManaged))

	if heapBits > 64 || largestDirect < firstBlock || h.rootBlock().bits > 62 {
		return h.senseless()
	}
	return nil
}

func (h *fractalHeap) rootBlock() heapBlock {
	if h.rootRows == 0 {
		return heapBlock{at: h.root, bits: h.firstBlockBits}
	}
	return heapBlock{at: h.root, bits: h.firstRowBits() + h.rootRows - 1}
}

// firstRowBits returns the exponent of the size of a table's first row.
func (h *fractalHeap) firstRowBits() int { return h.firstBlockBits + h.widthBits }

// object returns the bytes that an id stands for.
func (h *fractalHeap) object(id []byte) ([]byte, error) {
	const managed, huge, tiny = 0, 1, 2
	c := h.file.cursor(id)
	first := c.int(1)

	// The upper half of the first byte has the version, which is 0, and the kind.
	switch first >> 4 {
	case managed:
		offset := c.uint(h.offsetSize)
		length := c.uint(h.lengthSize)
		if !c.short {
			return h.managedObject(offset, length)
		}
	case huge:
		return h.hugeObject(c)
	case tiny:
		// The object is in the id itself.
		if data := c.bytes(first&0xf + 1); !c.short {
			return data, nil
		}
	}
	return nil, h.senseless()
}

func (h *fractalHeap) managedObject(offset, length uint64) ([]byte, error) {
	block := h.rootBlock()
	if offset>>block.bits != 0 {
		return nil, h.senseless()
	}

	// Each step leads to a smaller block.
	for isIndirect := h.rootRows > 0; isIndirect; isIndirect = block.bits > h.largestDirectBits {
		var err error
		block, err = h.childAt(block, offset)
		if err != nil {
			return nil, err
		}
	}

	data, err := h.directBlock(block)
	if err != nil {
		return nil, err
	}
	rest := data[offset-block.offset:]
	if length > uint64(len(rest)) {
		return nil, h.senseless()
	}
	return rest[:length], nil
}

// childAt returns the block in an indirect block that has an offset of the heap.
func (h *fractalHeap) childAt(parent heapBlock, offset uint64) (heapBlock, error) {
	children, err := h.indirectBlock(parent)
	if err != nil {
		return heapBlock{}, err
	}

	// From the second on, a row is as large as all the rows before it.
	inParent := offset - parent.offset
	row := bits.Len64(inParent >> h.firstRowBits())
	childBits := h.firstBlockBits + max(row-1, 0)
	column := int(inParent>>childBits) % (1 << h.widthBits)

	return heapBlock{
		at:     children[row<<h.widthBits+column],
		offset: offset >> childBits << childBits,
		bits:   childBits,
	}, nil
}

func (h *fractalHeap) indirectBlock(block heapBlock) ([]address, error) {
	if children, found := h.indirect[block]; found {
		return children, nil
	}
	rows := block.bits - h.firstRowBits() + 1
	if rows < 1 {
		return nil, h.senseless()
	}

	// The address of the heap's header and the block's offset come before the children.
	count := rows << h.widthBits
	c, err := h.readVersioned(block.at, "FHIB", uint64((1+count)*h.file.offsetSize+h.offsetSize))
	if err != nil {
		return nil, err
	}
	c.address()
	if c.uint(h.offsetSize) != block.offset {
		return nil, h.file.misplaced(block.at, h.what)
	}

	children := make([]address, count)
	for i := range children {
		children[i] = c.address()
	}
	h.indirect[block] = children
	return children, nil
}

// directBlock returns all of a block, since offsets count its header too.
func (h *fractalHeap) directBlock(block heapBlock) ([]byte, error) {
	if data, found := h.direct[block]; found {
		return data, nil
	}
	data, err := h.read(block.at, 1<<block.bits)
	if err != nil {
		return nil, err
	}

	c := h.file.cursor(data)
	signature := string(c.bytes(5)) // with the version
	c.address()                     // of the heap's header
	offset := c.uint(h.offsetSize)
	checksum := c.bytes(checksumSize)
	if signature != "FHDB\x00" || offset != block.offset || c.short {
		return nil, h.file.misplaced(block.at, h.what)
	}

	// The checksum is that of the whole block, with zeros in its own place.
	if h.hasChecksums {
		stored := binary.LittleEndian.Uint32(checksum)
		clear(checksum)
		if !h.file.agrees(stored, lookup3(data)) {
			return nil, h.wrongChecksum(block.at)
		}
	}
	h.direct[block] = data
	return data, nil
}

// hugeObject takes the rest of an id. That has the object's place if there is room for
// it, and otherwise its number in a B-tree.
func (h *fractalHeap) hugeObject(id *cursor) ([]byte, error) {
	f := h.file
	if h.idSize-1 >= f.offsetSize+f.lengthSize {
		return f.read(id.address(), id.length(), h.what)
	}

	if h.huge == nil {
		places := map[uint64]extent{}
		err := f.eachRecord(h.hugeTree, hugeObjectRecords, h.what, func(record *cursor) error {
			place := extent{at: record.address(), size: record.length()}
			places[record.length()] = place
			return nil
		})
		if err != nil {
			return nil, err
		}
		h.huge = places
	}

	place, found := h.huge[id.uint(min(h.idSize-1, 8))]
	if !found {
		return nil, h.senseless()
	}
	return f.read(place.at, place.size, h.what)
}
