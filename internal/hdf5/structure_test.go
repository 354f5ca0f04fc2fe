package hdf5

import (
	"bytes"
	"io"
	"math"
	"strings"
	"testing"

	"github.com/klauspost/compress/zlib"

	kit "github.com/simformats/simformats/internal/testkit"
)

// fileOf returns a file of these bytes, without a superblock. Its addresses have 4 bytes.
func fileOf(t *testing.T, text string) *File {
	data := bytesOf(t, text)
	f := newFile(bytes.NewReader(data), int64(len(data)), "f")
	f.offsetSize = 4
	f.lengthSize = 4
	return f
}

func zeros(count int) string { return strings.Repeat("00", count) }

func TestNumbersInEachOfTheirForms(t *testing.T) {
	for name, c := range map[string]struct {
		kind, data string
		want       float64
	}{
		"big-endian":             {kind: "10 010000 04000000 0000 2000", data: "00000102", want: 258},
		"part of its bytes":      {kind: "10 000000 04000000 0000 0800", data: "05ffffff", want: 5},
		"a sign inside":          {kind: "10 080000 02000000 0000 0800", data: "fe00", want: -2},
		"across two words":       {kind: "10 000000 10000000 3c00 0800", data: zeros(7) + "10 02" + zeros(7), want: 33},
		"an infinite quad":       {kind: quadType, data: zeros(14) + "ff7f", want: math.Inf(1)},
		"a quad that is no real": {kind: quadType, data: "01" + zeros(13) + "ff7f", want: math.NaN()},
	} {
		t.Run(name, func(t *testing.T) {
			d := &Dataset{Object: objectWith(t, nil), Type: kit.Must(typeOf(t, c.kind))(t)}
			block := Block{dataset: d, data: bytesOf(t, c.data)}
			kit.Equal(t, kit.Must(block.Floats(nil))(t), []float64{c.want})
			if d.Type.Class == Integer {
				kit.Equal(t, kit.Must(block.Ints(nil))(t), []int64{int64(c.want)})
			}
		})
	}
}

func TestTheWidthsOfAddresses(t *testing.T) {
	for bytes, want := range map[int]bool{1: false, 2: true, 3: false, 4: true, 8: true, 16: false} {
		kit.Equal(t, isWidth(bytes), want)
	}
}

func TestAddressesCountFromAfterTheUserBlock(t *testing.T) {
	f := &File{Size: 1000, base: 512}
	kit.True(t, f.holds(0, 488), "room for the rest of the file")
	kit.True(t, !f.holds(0, 489), "no room beyond its end")

	// This superblock is whole in less than the most that one can take, and names a root past the end.
	short := bytesOf(t, zeros(512)+"894844460d0a1a0a 00 00000000 04 04"+zeros(9)+
		"00000000 ffffffff 30000000 ffffffff 00000000 ff000000")
	kit.ErrorHas(t, kit.Failure(Open(bytes.NewReader(short), int64(len(short)), "f")), "the header of /")
}

// A failingReader reads nothing, for a reason.
type failingReader struct{ err error }

func (r failingReader) ReadAt([]byte, int64) (int, error) { return 0, r.err }

func TestAShortReadIsATruncationUnlessItHasAnotherReason(t *testing.T) {
	readWith := func(err error) error {
		f := &File{Size: 10, r: failingReader{err: err}}
		return kit.Failure(f.read(0, 4, "it"))
	}
	kit.Equal(t, codeOf(readWith(io.EOF)), "truncated")
	kit.Equal(t, codeOf(readWith(nil)), "truncated")
	kit.ErrorIs(t, readWith(io.ErrClosedPipe), io.ErrClosedPipe)
}

// Structures that overlap could make a small file take any amount of work.
func TestOverlappingStructuresAreRefused(t *testing.T) {
	t.Run("the nodes of a B-tree", func(t *testing.T) {
		// The root's two leaves claim 20 entries each, over the same zeros.
		const leaf = "54524545 00 00 1400 ffffffff ffffffff"
		f := fileOf(t, "54524545 00 01 0200 ffffffff ffffffff 00000000 20000000 00000000 30000000"+
			leaf+leaf+zeros(160))
		tree := btree{file: f, keySize: 4, leaf: func(*cursor, address) error { return nil }}
		kit.ErrorHas(t, tree.walk(0), "misplaced node at byte 48")
	})

	t.Run("the blocks of a header", func(t *testing.T) {
		const continuation = "1000 0800 00000000"
		f := fileOf(t, "01 00 0200 01000000 20000000 00000000"+
			continuation+"30000000 50000000"+continuation+"38000000 50000000"+zeros(88))
		kit.ErrorHas(t, kit.Failure(f.readObject(0, "/o")), "loop")
	})

	t.Run("heaps of strings", func(t *testing.T) {
		const heap = "47434f4c 01000000 50000000 00000000"
		f := fileOf(t, heap+heap+zeros(64))
		kit.NoError(t, kit.Failure(f.globalHeap(16)))
		kit.ErrorHas(t, kit.Failure(f.globalHeap(0)), "overlap")
	})

	t.Run("chunks", func(t *testing.T) {
		d := gridOf(t, zeros(16))
		d.chunks.chunks[1].extent = extent{size: 16}
		kit.ErrorHas(t, d.checkCoverage(), "overlap")
	})
}

func TestAStringThatOverrunsItsHeapIsNotThere(t *testing.T) {
	f := fileOf(t, "47434f4c 01000000 28000000 00000000  0100 0000 00000000 ff000000 00000000"+zeros(8))
	kit.Equal(t, kit.Must(f.globalHeap(0))(t), nil)
}

func TestASymbolNeedsANameOfItsOwn(t *testing.T) {
	entry := func(name string) string { return name + zeros(28) }
	for name, entries := range map[string]string{
		"no name":  entry("01000000") + entry("00000000"),
		"a repeat": entry("01000000") + entry("01000000"),
	} {
		t.Run(name, func(t *testing.T) {
			o := &Object{File: fileOf(t, "534e4f44 0100 0200"+entries)}
			kit.ErrorHas(t, o.readSymbols(0, "\x00a\x00", map[string]link{}), "symbol table")
		})
	}
}

func TestASoftLinkToNothing(t *testing.T) {
	o := objectWith(t, map[messageKind]string{symbolTableMessage: ""})
	o.links = map[string]link{"a": {target: "lost"}}
	kit.ErrorHas(t, kit.Failure(o.Member("a")), "leads to lost, which is missing")
}

// gridOf returns a dataset of 3 × 3 numbers of two bytes, in chunks of 2 × 2. The file has
// the two chunks of its right edge, and the others were never written.
func gridOf(t *testing.T, data string) *Dataset {
	return &Dataset{
		Object:     &Object{File: fileOf(t, data)},
		Type:       kit.Must(typeOf(t, int16Type))(t),
		Shape:      []int64{3, 3},
		rowBytes:   6,
		contiguous: undefined,
		chunks: &chunkIndex{shape: []int64{2, 2}, bytes: 8, chunks: []chunk{
			{extent: extent{at: 0, size: 8}, corner: []int64{0, 2}},
			{extent: extent{at: 8, size: 8}, corner: []int64{2, 2}},
		}},
	}
}

func rowsOf(t *testing.T, r *Reader, first, end int64) []int64 {
	t.Helper()
	return kit.Must(kit.Must(r.Read(first, end))(t).Ints(nil))(t)
}

func TestChunksAreCutAtTheEdges(t *testing.T) {
	d := gridOf(t, "0100 ffff 0200 ffff  0300 ffff ffff ffff")
	kit.NoError(t, d.checkCoverage())
	kit.True(t, d.HasGaps, "gaps where no chunk is")
	kit.Equal(t, rowsOf(t, d.NewReader(), 0, 3), []int64{0, 0, 1, 0, 0, 2, 0, 0, 3})

	// Counted whole, these two would seem to cover what the third leaves open.
	d.Shape = []int64{3, 4}
	d.rowBytes = 8
	d.chunks.chunks[0].corner = []int64{2, 0}
	d.chunks.chunks = append(d.chunks.chunks, chunk{corner: []int64{0, 0}})
	kit.NoError(t, d.checkCoverage())
	kit.True(t, d.HasGaps, "a gap at the top right")
}

func TestAChunkOfTheWrongSizeSpoilsNoOther(t *testing.T) {
	d := gridOf(t, "0100 ffff 0200 ffff  0300 ffff ffff ffff")
	d.HasGaps = true
	d.chunks.chunks[1].size = 6

	r := d.NewReader()
	kit.Equal(t, rowsOf(t, r, 0, 1), []int64{0, 0, 1})
	kit.ErrorHas(t, kit.Failure(r.Read(2, 3)), "wrong size")
	kit.Equal(t, rowsOf(t, r, 0, 1), []int64{0, 0, 1})
}

func TestAStreamIsInflatedUpToItsChecksum(t *testing.T) {
	var compressed bytes.Buffer
	w := zlib.NewWriter(&compressed)
	kit.Must(w.Write([]byte("elements")))(t)
	kit.NoError(t, w.Close())

	dec := &decoder{data: bytes.Clone(compressed.Bytes())}
	kit.NoError(t, dec.inflate(new(File), len("elements")))
	kit.Equal(t, string(dec.data), "elements")

	dec = &decoder{data: compressed.Bytes()}
	dec.data[len(dec.data)-1] ^= 1
	kit.ErrorIs(t, dec.inflate(new(File), len("elements")), zlib.ErrChecksum)
}

func TestASizeThatWouldOverflowIsRefused(t *testing.T) {
	d := &Dataset{Object: objectWith(t, nil), Type: &Type{Size: 8}}
	d.File.lengthSize = 8
	kit.ErrorHas(t, d.readShape(d.File.cursor(bytesOf(t, "02 01 00 01 0000000000000020"))), "cannot hold")
}

func TestLZF(t *testing.T) {
	for name, c := range map[string]struct{ in, want string }{
		"literals":                      {in: "01 6162", want: "ab"},
		"a repeat that overlaps itself": {in: "01 6162  60 01", want: "abababa"},
		"a long repeat":                 {in: "00 61  e0 02 00", want: "aaaaaaaaaaaa"},
		"literals that are cut off":     {in: "02 6162"},
		"too many literals":             {in: "0c" + zeros(13)},
		"a repeat that is cut off":      {in: "00 61  e0 02"},
		"a repeat before the start":     {in: "00 61  20 01"},
		"a repeat past the end":         {in: "00 61  e0 03 00"},
	} {
		t.Run(name, func(t *testing.T) {
			out, err := expandLZF(make([]byte, 12), bytesOf(t, c.in))
			kit.Equal(t, string(out), c.want)
			kit.Equal(t, err != nil, c.want == "")
		})
	}
}

func TestUnwrittenValuesCountOverAllDatasetsAndOnceEach(t *testing.T) {
	file := fileOf(t, "")
	datasetAt := func(at address) *Dataset {
		return &Dataset{Object: &Object{File: file, at: at}, Type: &Type{Size: 8}}
	}
	kit.NoError(t, datasetAt(1).allowGaps(mostUnwritten/2))
	kit.NoError(t, datasetAt(1).allowGaps(mostUnwritten/2))
	kit.NoError(t, datasetAt(2).allowGaps(mostUnwritten/2))
	kit.Equal(t, codeOf(datasetAt(3).allowGaps(8)), "limit")
}
