package hdf5

import (
	"math"
	"math/bits"
	"slices"
)

// A recordKind says what a B-tree of version 2 indexes.
type recordKind int

const (
	hugeObjectRecords    recordKind = 1
	linkNameRecords      recordKind = 5
	attributeNameRecords recordKind = 8
	plainChunkRecords    recordKind = 10
	filteredChunkRecords recordKind = 11
)

// A btree2 is a B-tree of version 2. Its inner nodes hold records too.
type btree2 struct {
	*walk
	kind       recordKind
	recordSize int
	each       func(record *cursor) error

	// A pointer to a child has an address, the child's count of records, and a count of
	// all the records below it, whose width goes by the child's depth.
	countSize  int
	totalSizes []int

	records uint64 // visited so far
}

// eachRecord calls each for the records of a B-tree of version 2, in order.
func (f *File) eachRecord(
	at address, kind recordKind, what string, each func(*cursor) error,
) error {
	t := &btree2{walk: f.walk(what), kind: kind, each: each}
	header, err := t.readVersioned(at, "BTHD", uint64(13+f.offsetSize+f.lengthSize))
	if err != nil {
		return err
	}

	storedKind := recordKind(header.int(1))
	nodeSize := header.int(4)
	t.recordSize = header.int(2)
	depth := header.int(2)
	header.skip(2) // when nodes are split and merged
	root := header.address()
	count := header.uint(2)
	total := header.length()
	if storedKind != kind || t.recordSize == 0 || !t.measure(nodeSize, depth) {
		return t.senseless()
	}

	if root != undefined {
		if err := t.visit(root, count, depth); err != nil {
			return err
		}
	}
	if t.records != total {
		return f.damaged("%s has %d records, and says that it has %d", what, t.records, total)
	}
	return nil
}

// measure works out the widths of the counts, each of which is just enough for a full
// tree. Each level at least doubles that, so a depth that passes is below 64.
func (t *btree2) measure(nodeSize, depth int) (isSound bool) {
	const overhead = 10 // a signature, a version, a kind and a checksum
	room := nodeSize - overhead
	if nodeSize < overhead+t.recordSize {
		return false
	}

	mostBelow := uint64(room / t.recordSize)
	t.countSize = bytesFor(mostBelow)
	t.totalSizes = []int{0} // a leaf's count is its total

	for level := 1; level <= depth; level++ {
		pointerSize := t.pointerSize(level)
		most := (room - pointerSize) / (t.recordSize + pointerSize)
		if most < 1 || mostBelow >= math.MaxUint64/uint64(most+1) {
			return false
		}
		mostBelow = uint64(most+1)*mostBelow + uint64(most)
		t.totalSizes = append(t.totalSizes, bytesFor(mostBelow))
	}
	return true
}

// pointerSize returns that of the pointers in a node at a depth. Leaves have depth 0.
func (t *btree2) pointerSize(depth int) int {
	return t.file.offsetSize + t.countSize + t.totalSizes[depth-1]
}

// bytesFor returns how many bytes a number needs.
func bytesFor(n uint64) int { return max(1, (bits.Len64(n)+7)/8) }

func (t *btree2) visit(at address, count uint64, depth int) error {
	signature := "BTLF"
	size := 1 + count*uint64(t.recordSize)
	if depth > 0 {
		signature = "BTIN"
		size += (count + 1) * uint64(t.pointerSize(depth))
	}

	node, err := t.readVersioned(at, signature, size)
	if err != nil {
		return err
	}
	if recordKind(node.int(1)) != t.kind {
		return t.senseless()
	}
	records := node.bytes(int(count) * t.recordSize)

	// The pointers follow the records, and each record lies between two children.
	visitChild := func() error {
		if depth == 0 {
			return nil
		}
		child := node.address()
		childCount := node.uint(t.countSize)
		node.skip(t.totalSizes[depth-1])
		return t.visit(child, childCount, depth-1)
	}

	for record := range slices.Chunk(records, t.recordSize) {
		if err := visitChild(); err != nil {
			return err
		}
		t.records++
		if err := t.each(t.file.cursor(record)); err != nil {
			return err
		}
	}
	return visitChild()
}
