package hdf5_test

import (
	"bytes"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/simformats/simformats/internal/hdf5"
	kit "github.com/simformats/simformats/internal/testkit"
)

// newerSamples are written by testdata/make.py.
var newerSamples = []string{"indexes.h5", "pages.h5", "dense.h5", "shared.h5"}

func newerSample(t testing.TB, name string) []byte { return []byte(kit.Text(t, "testdata/"+name)) }

func countTo(n int64) []int64 {
	var numbers []int64
	for i := range n {
		numbers = append(numbers, i)
	}
	return numbers
}

func TestEachKindOfChunkIndex(t *testing.T) {
	root := kit.Must(open(newerSample(t, "indexes.h5")))(t)
	for _, name := range []string{"single", "implicit", "fixed", "extensible", "tree"} {
		t.Run(name, func(t *testing.T) {
			kit.Equal(t, intsOf(t, root, name), countTo(24))
			kit.Equal(t, kit.Must(root.Dataset(name))(t).HasGaps, false)
		})
	}
	kit.Equal(t, intsOf(t, root, "lzf"), countTo(600))
}

func TestPagesThatWereNeverWrittenHaveTheFillValue(t *testing.T) {
	root := kit.Must(open(newerSample(t, "pages.h5")))(t)
	for name, rows := range map[string]int{"fixed": 1030, "secondary": 300, "extensible": 140_000} {
		want := append(slices.Repeat([]int64{7}, rows-1), 1)
		kit.True(t, slices.Equal(intsOf(t, root, name), want), "sevens and a last 1 in "+name)
	}
}

func unitsOf(t *testing.T, root *hdf5.Object, name string) string {
	block, found, err := kit.Must(root.Member(name))(t).Attribute("units")
	kit.NoError(t, err)
	kit.True(t, found, "the attribute units")
	return strings.TrimSpace(kit.Must(block.Strings())(t)[0])
}

func TestDenseLinksAndAttributes(t *testing.T) {
	root := kit.Must(open(newerSample(t, "dense.h5")))(t)
	kit.Equal(t, len(kit.Must(kit.Must(root.Member("members"))(t).Names())(t)), 60)
	kit.Equal(t, intsOf(t, root, "members/59"), countTo(24))
	kit.Equal(t, unitsOf(t, root, "data"), "ms")

	_, found, err := kit.Must(root.Member("data"))(t).Attribute("note 9")
	kit.NoError(t, err)
	kit.Equal(t, found, false)
}

func TestMessagesInTheSharedHeap(t *testing.T) {
	root := kit.Must(open(newerSample(t, "shared.h5")))(t)
	for _, name := range []string{"a", "b"} {
		kit.Equal(t, intsOf(t, root, name), countTo(24))
		kit.Equal(t, unitsOf(t, root, name), "ms")
	}
}

func TestEachStructuresChecksumIsVerified(t *testing.T) {
	for _, signature := range newerSignatures {
		t.Run(signature, func(t *testing.T) {
			var reasons string
			for _, name := range newerSamples {
				// The byte after the signature and the version is one that the checksum covers.
				parts := bytes.Split(newerSample(t, name), []byte(signature))
				for _, part := range parts[1:] {
					part[1] ^= 0x40
				}
				if err := readFile(bytes.Join(parts, []byte(signature))); err != nil {
					reasons += err.Error()
				}
			}
			kit.Contains(t, reasons, "wrong checksum")
		})
	}
}

func TestAnyByteBehindAChecksumMayBeWrong(t *testing.T) {
	for _, name := range newerSamples {
		data := newerSample(t, name)

		// The fields are in the first bytes of each structure.
		for _, signature := range newerSignatures {
			start := bytes.Index(data, []byte(signature))
			for i := start; start >= 0 && i < min(start+32, len(data)); i++ {
				data[i] ^= 0xff
				kit.Positioned(t, readUnchecked(data))
				data[i] ^= 0xff
			}
		}
	}
}

func TestAFileThatItsWriterLeftOpenIsRefused(t *testing.T) {
	const flagsAt = 11
	data := newerSample(t, "indexes.h5")
	data[flagsAt] = 1
	kit.ErrorHas(t, readUnchecked(data), "still being written", "on a copy")
}

// The work on a heap is bounded by the file's size, which here has nothing to spare.
func TestAFileOfNothingButLinks(t *testing.T) {
	const script = `
import sys, h5py
with h5py.File(sys.argv[1], "w", libver="latest") as f:
    for i in range(1000):
        f.id.links.create_soft(b"%d" % i, b"/")
`
	name := filepath.Join(t.TempDir(), "links.h5")
	kit.Python(t, "h5py", script, "", name)

	root := kit.Must(open([]byte(kit.Text(t, name))))(t)
	kit.Equal(t, len(kit.Must(root.Names())(t)), 1000)
}
