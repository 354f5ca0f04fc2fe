package hdf5

import (
	"math/bits"
	"slices"
)

// An array lists a dataset's chunks by their number. It is fixed if the dataset has a
// largest shape, and extensible if one dimension has no limit.
type array struct {
	*walk
	entrySize int
	pageBits  int // the exponent of the entries in a page
	each      func(number uint64, entry *cursor) error

	// Every block starts with the kind of its entries and the address of the array's header.
	// In an extensible array, most then have an offset of so many bytes.
	offsetSize int
}

// readBlock returns the fields of a block that follow those that all blocks have.
func (a *array) readBlock(at address, signature string, size uint64) (*cursor, error) {
	c, err := a.readVersioned(at, signature, uint64(a.prefixSize())+size)
	if err != nil {
		return nil, err
	}
	c.skip(a.prefixSize())
	return c, nil
}

func (a *array) prefixSize() int { return 1 + a.file.offsetSize + a.offsetSize }

// afterBlock returns where a block with so many bytes of its own fields ends.
func (a *array) afterBlock(at address, size uint64) address {
	const signatureAndVersion = 5
	return at + address(uint64(signatureAndVersion+a.prefixSize()+checksumSize)+size)
}

// entries hands on the entries in data, of which the first has this number.
func (a *array) entries(data []byte, number uint64) error {
	for entry := range slices.Chunk(data, a.entrySize) {
		if err := a.each(number, a.file.cursor(entry)); err != nil {
			return err
		}
		number++
	}
	return nil
}

// A span is consecutive entries of an array.
type span struct{ first, count uint64 }

// pageCount returns how many pages a data block of so many entries has. It is 0 if the
// entries are so few that they are in the block itself.
func (a *array) pageCount(entries uint64) uint64 {
	if entries <= 1<<a.pageBits {
		return 0
	}
	return (entries-1)>>a.pageBits + 1
}

// readEntries reads a data block without pages.
func (a *array) readEntries(at address, signature string, all span) error {
	c, err := a.readBlock(at, signature, all.count*uint64(a.entrySize))
	if err != nil {
		return err
	}
	return a.entries(c.data, all.first)
}

// readPages reads the pages that follow a data block. A page that was never written has
// its place all the same. From firstBit on, written has a bit for each page.
func (a *array) readPages(at address, all span, written []byte, firstBit uint64) error {
	for page := range a.pageCount(all.count) {
		first := page << a.pageBits
		size := min(1<<a.pageBits, all.count-first) * uint64(a.entrySize)

		if bit := firstBit + page; written[bit/8]&(0x80>>(bit%8)) != 0 {
			c, err := a.readChecked(at, "", size)
			if err != nil {
				return err
			}
			if err := a.entries(c.data, all.first+first); err != nil {
				return err
			}
		}
		at += address(size + checksumSize)
	}
	return nil
}

// mostEntryBits keeps the numbers and sizes of an array from overflowing. The HDF5
// library makes arrays of up to 2³² entries.
const mostEntryBits = 48

func (a *array) isSound() bool { return a.entrySize > 0 && a.pageBits <= mostEntryBits }

func (a *array) readFixed(at address) error {
	header, err := a.readVersioned(at, "FAHD", uint64(3+a.file.lengthSize+a.file.offsetSize))
	if err != nil {
		return err
	}
	header.skip(1) // the kind of its entries
	a.entrySize = header.int(1)
	a.pageBits = header.int(1)
	all := span{count: header.length()}
	block := header.address()

	switch {
	case !a.isSound() || all.count > 1<<mostEntryBits:
		return a.senseless()
	case block == undefined:
		return nil
	case a.pageCount(all.count) == 0:
		return a.readEntries(block, "FADB", all)
	}

	bitmapSize := (a.pageCount(all.count) + 7) / 8
	written, err := a.readBlock(block, "FADB", bitmapSize)
	if err != nil {
		return err
	}
	return a.readPages(a.afterBlock(block, bitmapSize), all, written.data, 0)
}

// A tier is the data blocks of an extensible array that one secondary block lists. From
// tier to tier, their size and their number double by turns.
type tier struct {
	first     uint64 // the number of its first entry
	blocks    uint64
	blockSize uint64 // in entries
}

func (t tier) block(i uint64) span {
	return span{first: t.first + i*t.blockSize, count: t.blockSize}
}

func (a *array) readExtensible(at address) error {
	f := a.file
	header, err := a.readVersioned(at, "EAHD", uint64(7+6*f.lengthSize+f.offsetSize))
	if err != nil {
		return err
	}
	header.skip(1) // the kind of its entries
	a.entrySize = header.int(1)
	entryBits := header.int(1)
	inIndex := header.int(1)
	smallestBlock := header.uint(1)
	fewestBlocks := header.uint(1) // in a secondary block
	a.pageBits = header.int(1)
	header.skip(6 * f.lengthSize) // statistics
	index := header.address()

	// The first tiers have no secondary block: the index block lists their data blocks.
	tiers := 1 + entryBits - bits.TrailingZeros64(smallestBlock)
	directTiers := 2 * bits.TrailingZeros64(fewestBlocks)
	arePowersOfTwo := bits.OnesCount64(smallestBlock) == 1 && bits.OnesCount64(fewestBlocks) == 1
	if !a.isSound() || !arePowersOfTwo || entryBits > mostEntryBits || tiers < directTiers {
		return a.senseless()
	}
	if index == undefined {
		return nil
	}

	addresses := 2*(int(fewestBlocks)-1) + tiers - directTiers
	c, err := a.readBlock(index, "EAIB", uint64(inIndex*a.entrySize+addresses*f.offsetSize))
	if err != nil {
		return err
	}
	if err := a.entries(c.bytes(inIndex*a.entrySize), 0); err != nil {
		return err
	}

	a.offsetSize = (entryBits + 7) / 8
	first := uint64(inIndex)
	for n := range tiers {
		t := tier{first: first, blocks: 1 << (n / 2), blockSize: smallestBlock << ((n + 1) / 2)}
		if n < directTiers {
			err = a.readDataBlocks(t, c, nil)
		} else {
			err = a.readSecondaryBlock(t, c.address())
		}
		if err != nil {
			return err
		}
		first += t.blocks * t.blockSize
	}
	return nil
}

func (a *array) readSecondaryBlock(t tier, at address) error {
	if at == undefined {
		return nil
	}

	// The bitmap has whole bytes for each data block, though its bits follow without gaps.
	bitmapSize := t.blocks * ((a.pageCount(t.blockSize) + 7) / 8)
	c, err := a.readBlock(at, "EASB", bitmapSize+t.blocks*uint64(a.file.offsetSize))
	if err != nil {
		return err
	}
	written := c.bytes(int(bitmapSize))
	return a.readDataBlocks(t, c, written)
}

// readDataBlocks takes the addresses of a tier's data blocks from a cursor.
func (a *array) readDataBlocks(t tier, addresses *cursor, written []byte) error {
	pages := a.pageCount(t.blockSize)
	for i := range t.blocks {
		at := addresses.address()

		var err error
		switch {
		case at == undefined:
		case pages == 0:
			err = a.readEntries(at, "EADB", t.block(i))
		case len(written) == 0:
			err = a.senseless()
		default:
			_, err = a.readBlock(at, "EADB", 0)
			if err == nil {
				err = a.readPages(a.afterBlock(at, 0), t.block(i), written, i*pages)
			}
		}
		if err != nil {
			return err
		}
	}
	return nil
}
