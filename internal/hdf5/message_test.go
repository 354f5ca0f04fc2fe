package hdf5

import (
	"cmp"
	"encoding/hex"
	"math"
	"strings"
	"testing"

	"github.com/simformats/simformats/internal/diag"
	kit "github.com/simformats/simformats/internal/testkit"
)

// The messages here are written out byte by byte, as h5py makes none that is unsound.

func bytesOf(t *testing.T, text string) []byte {
	return kit.Must(hex.DecodeString(strings.ReplaceAll(text, " ", "")))(t)
}

// objectWith returns an object of a file of 1,000 bytes, whose addresses have 4.
func objectWith(t *testing.T, messages map[messageKind]string) *Object {
	o := &Object{File: newFile(nil, 1000, "f"), Path: "/o"}
	o.File.offsetSize = 4
	o.File.lengthSize = 4
	for kind, text := range messages {
		o.messages = append(o.messages, message{kind: kind, data: bytesOf(t, text)})
	}
	return o
}

const (
	// These have the class, three bytes of flags, the size, and then the places of the bits.
	int16Type   = "10 080000 02000000 0000 1000"
	uint64Type  = "10 000000 08000000 0000 4000"
	float32Type = "11 201f00 04000000 0000 2000 17 08 00 17 7f000000"
	float64Type = "11 203f00 08000000 0000 4000 34 0b 00 34 ff030000"
	quadType    = "11 207f00 10000000 0000 8000 70 0f 00 70 ff3f0000"
)

func typeOf(t *testing.T, text string) (*Type, error) {
	o := objectWith(t, nil)
	return o.readType(o.File.cursor(bytesOf(t, text)))
}

func TestUnsoundTypesAreRefused(t *testing.T) {
	for name, text := range map[string]string{
		"an integer without bits":     "10 000000 02000000 0000 0000",
		"an integer past its bytes":   "10 000000 02000000 0100 1000",
		"an integer of 32 bytes":      "10 000000 20000000 0000 0800",
		"a float of VAX":              "11 611f00 04000000 0000 2000 17 08 00 17 7f000000",
		"a float of 32 bytes":         "11 201f00 20000000 0000 2000 17 08 00 17 7f000000",
		"a very wide exponent":        "11 203f00 08000000 0000 4000 20 18 00 20 ff030000",
		"a very large bias":           "11 201f00 04000000 0000 2000 17 08 00 17 00000001",
		"a sign past its bytes":       "11 202000 04000000 0000 2000 17 08 00 17 7f000000",
		"an exponent past its bytes":  "11 201f00 04000000 0000 2000 19 08 00 17 7f000000",
		"a mantissa past its bytes":   "11 201f00 04000000 0000 2000 17 08 0a 17 7f000000",
		"a class that does not exist": "1f 000000 04000000",
	} {
		t.Run(name, func(t *testing.T) { kit.Equal(t, codeOf(kit.Failure(typeOf(t, text))), "damaged") })
	}
	kit.ErrorHas(t, kit.Failure(typeOf(t, "16 000000 04000000")), "the compound type")
}

func codeOf(err error) string {
	if err == nil {
		return ""
	}
	return diag.From(err)[0].Code
}

// The general conversion gives the same numbers, and is several times slower.
func TestUsualTypesAreRecognized(t *testing.T) {
	kit.Equal(t, kit.Must(typeOf(t, float64Type))(t).isIEEE(8, 52), true)
	kit.Equal(t, kit.Must(typeOf(t, float32Type))(t).isIEEE(4, 23), true)
	kit.Equal(t, kit.Must(typeOf(t, uint64Type))(t).isPlainInteger(8), true)
	kit.Equal(t, kit.Must(typeOf(t, int16Type))(t).isPlainInteger(8), false)
}

func TestWideNumbers(t *testing.T) {
	quad := kit.Must(typeOf(t, quadType))(t)
	kit.Equal(t, quad.number(bytesOf(t, "0000000000000010 000000000080 00c0")), -(3 + math.Pow(2, -51)))

	wide := kit.Must(typeOf(t, "10 000000 10000000 0000 8000"))(t)
	_, fits := wide.integer(bytesOf(t, "0100000000000000 0100000000000000"))
	kit.Equal(t, fits, false)

	d := &Dataset{Object: objectWith(t, nil), Type: kit.Must(typeOf(t, uint64Type))(t)}
	block := Block{dataset: d, data: bytesOf(t, "0000000000000080")}
	kit.ErrorHas(t, kit.Failure(block.Ints(nil)), "below 2^63")
}

func TestTheMessagesOfADataset(t *testing.T) {
	const twoRows, contiguous, chunked = "02 01 00 01 02000000", "03 01 00000000 04000000", "03 02 02 ffffffff 02000000 02000000"
	for name, c := range map[string]struct {
		shape, layout, filters string
		want                   string
	}{
		"contiguous rows":          {},
		"rows never written":       {layout: "03 01 ffffffff 04000000"},
		"rows past the file's end": {layout: "03 01 e6030000 04000000", want: "cannot hold"},
		"a null shape":             {shape: "02 00 00 02", layout: "03 01 00000000 00000000"},
		"a shape of version 0":     {shape: "00 01 00 01 02000000", want: "shape"},
		"a shape of version 3":     {shape: "03 01 00 01 02000000", want: "shape"},
		"a row of 4 GB": {
			shape:  "02 02 00 01 00000000 ffffff7f",
			layout: "03 01 00000000 00000000",
			want:   "cannot hold",
		},
		"a layout of version 0": {layout: "00 01 00000000 04000000", want: "layout"},
		"a layout of version 2": {
			layout: "02 02 01 0000000000 00000000 02000000 02000000",
		},
		"old compact rows": {
			layout: "01 01 00 0000000000 02000000 04000000 01000200",
		},
		"old chunks": {
			layout: "01 02 02 0000000000 ffffffff 02000000 02000000",
		},
		"a layout of version 4": {layout: "04 01 00000000 04000000"},
		"a layout of version 6": {
			layout: "06 01 00000000 04000000",
			want:   "version 6 of the layout",
		},
		"a layout of version 5": {layout: "05 02 00 02 01 02 02 03 0a ffffffff"},
		"an unknown index": {
			layout: "04 02 00 02 01 02 02 06 ffffffff",
			want:   "chunk index of kind 6",
		},
		"a virtual dataset": {layout: "04 03", want: "the virtual dataset /o"},
		"more rows than it may have": {
			shape:  "02 01 01 01 02000000 01000000",
			layout: chunked,
			want:   "cannot hold",
		},
		"an extensible array that cannot grow": {
			layout: "04 02 00 02 01 02 02 04 200404100a 00000000",
			want:   "chunk index",
		},
		"too many rows never written": {
			shape:  "02 01 00 01 01000002",
			layout: "03 01 ffffffff 02000004",
			want:   "33554433 values that were never written",
		},
		"chunks": {layout: chunked},
		"chunks of another rank": {
			layout: "03 02 03 ffffffff 02000000 02000000 02000000",
			want:   "chunk shape",
		},
		"chunks of another type": {layout: "03 02 02 ffffffff 02000000 04000000", want: "chunk shape"},
		"empty chunks":           {layout: "03 02 02 ffffffff 00000000 02000000", want: "chunk shape"},
		"new filters": {
			layout:  chunked,
			filters: "02 02 0200 0000 0100 02000000 0100 0000 0100 04000000",
		},
		"a filter twice": {
			layout:  chunked,
			filters: "02 02 0300 0000 0000 0300 0000 0000",
			want:    "list of filters",
		},
		"szip": {
			layout:  chunked,
			filters: "02 01 0400 0000 0000",
			want:    `the filter "szip" (number 4) on /o, which is not supported; read it`,
		},
		"a plugin": {
			layout:  chunked,
			filters: "02 01 e7ff 0200 0000 0000 7a00",
			want:    `"z" (number 65511) on /o, which is not supported`,
		},
	} {
		t.Run(name, func(t *testing.T) {
			messages := map[messageKind]string{
				datatypeMessage:  int16Type,
				dataspaceMessage: cmp.Or(c.shape, twoRows),
				layoutMessage:    cmp.Or(c.layout, contiguous),
			}
			if c.filters != "" {
				messages[filtersMessage] = c.filters
			}

			_, err := objectWith(t, messages).readDataset()
			if c.want == "" {
				kit.NoError(t, err)
			} else {
				kit.ErrorHas(t, err, c.want)
			}
		})
	}
}

func TestEachFormOfAFillValue(t *testing.T) {
	for name, c := range map[string]struct {
		kind messageKind
		text string
		want []byte
	}{
		"the old message":      {kind: oldFillMessage, text: "02000000 0700", want: []byte{7, 0}},
		"version 3":            {kind: fillMessage, text: "03 20 02000000 0700", want: []byte{7, 0}},
		"version 3, undefined": {kind: fillMessage, text: "03 00 02000000 0700"},
	} {
		t.Run(name, func(t *testing.T) {
			d := &Dataset{Object: objectWith(t, map[messageKind]string{c.kind: c.text}), Type: &Type{Size: 2}}
			kit.NoError(t, d.readFill())
			kit.Equal(t, d.fill, c.want)
		})
	}
}

func TestChunksThatDoNotFitTheirDataset(t *testing.T) {
	// A key has the chunk's size, its skipped filters, and its first row.
	for name, c := range map[string]struct{ key, want string }{
		"between two chunks":  {key: "04000000 00000000 0300000000000000", want: "chunk index"},
		"past the last row":   {key: "04000000 00000000 0600000000000000", want: "chunk index"},
		"before its forebear": {key: "04000000 00000000 0000000000000000", want: "chunk index"},
		"past the file's end": {key: "e9030000 00000000 0400000000000000", want: "cannot hold"},
		"too short":           {key: "03000000 00000000 0400000000000000", want: "cannot hold"},
	} {
		t.Run(name, func(t *testing.T) {
			d := &Dataset{
				Object: objectWith(t, nil),
				Shape:  []int64{6},
				chunks: &chunkIndex{shape: []int64{2}, bytes: 4},
			}
			sound := bytesOf(t, "04000000 00000000 0200000000000000")
			kit.NoError(t, d.addKeyedChunk(d.File.cursor(sound), 0))
			kit.ErrorHas(t, d.addKeyedChunk(d.File.cursor(bytesOf(t, c.key)), 0), c.want)
		})
	}
}

func TestAGroupThatKeepsTheOrderOfItsMembers(t *testing.T) {
	const info = "00 01 0200000000000000 ffffffff"
	groupWith := func(link string) *Object {
		return objectWith(t, map[messageKind]string{linkInfoMessage: info, linkMessage: link})
	}

	// The flags say that the link has a kind, an order and an encoding.
	o := groupWith("01 1c 01 0100000000000000 00 01 61 0100 62")
	kit.NoError(t, o.readLinkMessages())
	kit.Equal(t, o.links["a"].target, "b")

	for _, name := range []string{"00", "01 2e", "01 2f"} {
		kit.ErrorHas(t, groupWith("01 00 "+name+" 00000000").readLinkMessages(), "list of members")
	}
}

func TestUnshufflingLeavesATailAsItIs(t *testing.T) {
	dec := &decoder{data: bytesOf(t, "01 02 03  11 12 13  ff")}
	kit.NoError(t, dec.unshuffle(2))
	kit.Equal(t, dec.data, bytesOf(t, "01 11  02 12  03 13  ff"))
}

func TestRowsOutsideADatasetAreRefused(t *testing.T) {
	d := &Dataset{Object: objectWith(t, nil), Shape: []int64{6}}

	for name, c := range map[string]struct {
		first, end int64
		want       string
	}{
		"before the first": {first: -1, end: 2, want: "not rows -1 to 1"},
		"reversed":         {first: 3, end: 2, want: "not rows 3 to 1"},
		"past the last":    {first: 3, end: 7, want: "not rows 3 to 6"},
	} {
		t.Run(name, func(t *testing.T) {
			_, err := d.NewReader().Read(c.first, c.end)
			kit.ErrorHas(t, err, c.want)
		})
	}
}

func TestSharedMessages(t *testing.T) {
	// At byte 8, a header with one message: a type of two bytes.
	file := fileOf(t, "0000000000000000  01 00 0100 01000000 0a000000 00000000  0300 0200 00000000 abcd")
	o := &Object{File: file, Path: "/o"}

	for name, c := range map[string]struct {
		kind       messageKind
		text, want string
	}{
		"version 1":            {kind: datatypeMessage, text: "01 00 ffffffffffff ffffffff 08000000"},
		"version 2":            {kind: datatypeMessage, text: "02 01 08000000"},
		"version 3":            {kind: datatypeMessage, text: "03 02 08000000"},
		"in the shared heap":   {kind: datatypeMessage, text: "03 01 08000000", want: "extension"},
		"that its owner lacks": {kind: fillMessage, text: "03 02 08000000", want: "makes no sense"},
	} {
		t.Run(name, func(t *testing.T) {
			fields, err := o.open(message{kind: c.kind, shared: true, data: bytesOf(t, c.text)})
			if c.want != "" {
				kit.ErrorHas(t, err, c.want)
				return
			}
			kit.NoError(t, err)
			kit.Equal(t, fields.data, []byte{0xab, 0xcd})
		})
	}
}

func TestOnlyAStringThatSaysSoIsPaddedWithSpaces(t *testing.T) {
	kit.Equal(t, kit.Must(typeOf(t, "13 020000 04000000"))(t).spacePadded, true)
	kit.Equal(t, kit.Must(typeOf(t, "13 000000 04000000"))(t).spacePadded, false)
}

// HDF5 2.0 gives the size eight bytes, and older versions as few as the chunk needs.
func TestTheSizeInAChunksEntryHasAnyWidth(t *testing.T) {
	index := &chunkIndex{filters: []filter{{kind: gzipFilter}}}
	d := &Dataset{Object: objectWith(t, nil), chunks: index}
	read := func(size string) (chunk, error) {
		return d.readChunkEntry(d.File.cursor(bytesOf(t, "10000000"+size+"02000000")))
	}

	for _, size := range []string{"2c01", "2c01000000000000"} {
		c := kit.Must(read(size))(t)
		kit.Equal(t, [3]uint64{uint64(c.at), c.size, uint64(c.skipped)}, [3]uint64{16, 300, 2})
	}
	for _, size := range []string{"", zeros(9)} {
		kit.ErrorHas(t, kit.Failure(read(size)), "chunk index")
	}
}
