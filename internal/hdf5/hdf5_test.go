package hdf5_test

import (
	"bytes"
	"encoding/binary"
	"encoding/json"
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/simformats/simformats/internal/hdf5"
	kit "github.com/simformats/simformats/internal/testkit"
)

var seed = flag.Int("seed", 1, "of the files that h5py generates")

func open(data []byte) (*hdf5.Object, error) {
	return hdf5.Open(bytes.NewReader(data), int64(len(data)), "test.h5")
}

func sample(t testing.TB, name string) []byte {
	return []byte(kit.Text(t, kit.Sample("circuit/"+name)))
}

// values are what h5py has read.
type values struct {
	Texts  []string
	Floats []string
	Ints   []int64
}

func (want values) check(t *testing.T, block hdf5.Block, first, end int) {
	t.Helper()
	if want.Texts != nil {
		kit.Equal(t, kit.Must(block.Strings())(t), want.Texts[first:end])
	}
	if want.Ints != nil {
		kit.Equal(t, kit.Must(block.Ints(nil))(t), want.Ints[first:end])
	}
	if want.Floats != nil {
		var floats []float64
		for _, text := range want.Floats[first:end] {
			floats = append(floats, kit.Must(strconv.ParseFloat(text, 64))(t))
		}
		kit.Equal(t, kit.Must(block.Floats(nil))(t), floats)
	}
}

type generated struct {
	values
	Path       string
	Shape      []int64
	Attributes map[string]values
}

func (want generated) checkIn(t *testing.T, root *hdf5.Object) {
	d := kit.Must(root.Dataset(want.Path))(t)
	kit.Equal(t, d.Shape, want.Shape)

	// One reader goes back and forth, so that its buffers are used again.
	rows, r := d.Rows(), d.NewReader()
	for _, span := range [][2]int64{{0, rows}, {rows / 2, rows}, {rows / 3, rows / 2}} {
		want.check(t, kit.Must(r.Read(span[0], span[1]))(t), int(span[0])*d.Width(), int(span[1])*d.Width())
	}

	for name, attribute := range want.Attributes {
		block, found, err := d.Attribute(name)
		kit.NoError(t, err)
		kit.Equal(t, found, true)
		attribute.check(t, block, 0, max(len(attribute.Texts), len(attribute.Floats)))
	}
}

func TestGeneratedFilesAgreeWithH5py(t *testing.T) {
	var files map[string][]generated
	printed := kit.Python(t, "h5py", kit.Text(t, "testdata/generate.py"), "", t.TempDir(), fmt.Sprint(*seed))
	kit.NoError(t, json.Unmarshal([]byte(printed), &files))

	superblocks := map[byte]bool{}
	for name, datasets := range files {
		data := kit.Must(os.ReadFile(name))(t)
		superblocks[data[bytes.Index(data, []byte(hdf5.Signature))+len(hdf5.Signature)]] = true

		root := kit.Must(open(data))(t)
		for _, want := range datasets {
			t.Run(filepath.Base(name)+" "+want.Path, func(t *testing.T) { want.checkIn(t, root) })
		}
	}
	kit.Equal(t, superblocks, map[byte]bool{0: true, 2: true})
}

func TestRowsOfACompressedDataset(t *testing.T) {
	root := kit.Must(open(sample(t, "compressed.h5")))(t)
	ids := kit.Must(root.Dataset("spikes/cortex/node_ids"))(t)
	kit.Equal(t, [2]int64{ids.Rows(), ids.ChunkRows()}, [2]int64{20_000, 250})

	block := kit.Must(ids.NewReader().Read(19_749, 19_752))(t)
	kit.Equal(t, kit.Must(block.Ints(nil))(t), []int64{243, 250, 257})
	kit.ErrorHas(t, kit.Failure(block.Strings()), "holds numbers")
	kit.ErrorHas(t, kit.Failure(ids.NewReader().Read(1, 20_001)), "has 20000 rows")

	times := kit.Must(kit.Must(root.Dataset("spikes/cortex/timestamps"))(t).ReadAll())(t)
	kit.ErrorHas(t, kit.Failure(times.Ints(nil)), "has 0.125")
}

func TestLinks(t *testing.T) {
	root := kit.Must(open(sample(t, "odd/links.h5")))(t)
	kit.Equal(t, kit.Must(root.Names())(t), []string{"data", "outside", "spikes"})
	kit.Equal(t, kit.Must(root.Dataset("spikes/a/node_ids"))(t).Path, "/data/ids")
	kit.True(t, kit.Must(root.Member("data/ids/deeper"))(t) == nil, "no member below a dataset")

	kit.ErrorHas(t, kit.Failure(root.Member("data/loop")), "loop")
	kit.ErrorHas(t, kit.Failure(root.Member("outside/file")), "the external link /outside/file", "h5repack")
	kit.ErrorHas(t, kit.Failure(root.Dataset("data")), "is not a dataset")
}

// readAll reads everything below an object, and returns the first error.
func readAll(o *hdf5.Object, depth int) error {
	names, err := o.Names()
	for _, name := range names {
		var member *hdf5.Object
		member, err = o.Member(name)
		switch {
		case err != nil:
		case !member.IsGroup():
			err = readDataset(o, name)
		case depth > 0:
			err = readAll(member, depth-1)
		}
		if err != nil {
			return err
		}
	}
	return err
}

func readDataset(group *hdf5.Object, name string) error {
	d, err := group.Dataset(name)
	if err != nil {
		return err
	}
	if _, _, err := d.Attribute("units"); err != nil {
		return err
	}

	block, err := d.ReadAll()
	if err != nil {
		return err
	}
	if d.Type.Class == hdf5.String {
		return kit.Failure(block.Strings())
	}
	return kit.Failure(block.Floats(nil))
}

func readFile(data []byte) error {
	root, err := open(data)
	if err != nil {
		return err
	}
	return readAll(root, 4)
}

func TestDamage(t *testing.T) {
	const userBlock = 512
	number := func(n uint64) []byte { return binary.LittleEndian.AppendUint64(nil, n) }
	replace := func(old, with []byte) func([]byte) []byte {
		return func(data []byte) []byte { return bytes.ReplaceAll(data, old, with) }
	}

	// The root of a tree of chunks has kind 1 and level 1, and its first child follows a key of 24 bytes.
	loop := func(data []byte) []byte {
		root := bytes.Index(data, []byte("TREE\x01\x01"))
		copy(data[root+24+24:], number(uint64(root-userBlock)))
		return data
	}
	flipAChunk := func(data []byte) []byte {
		// The first child of a leaf is a chunk.
		leaf := bytes.LastIndex(data, []byte("TREE\x01\x00"))
		chunk := binary.LittleEndian.Uint64(data[leaf+24+24:])
		data[userBlock+chunk+5] ^= 1
		return data
	}

	for _, c := range []struct {
		name, file string
		damage     func([]byte) []byte
		want       string
	}{
		{"cut", "compressed.h5", func(data []byte) []byte { return data[:len(data)-1] }, "truncated"},
		{"cut in the superblock", "nodes.h5", func(data []byte) []byte { return data[:40] }, "truncated"},
		{"no signature", "nodes.h5", replace([]byte("HDF"), []byte("PDF")), "no HDF5 signature"},
		{"a loop in a B-tree", "compressed.h5", loop, "loop"},
		{"a wrong checksum", "compressed.h5", flipAChunk, "fletcher32"},
		{"too many chunked rows", "compressed.h5", replace(number(20_000), number(1<<40)), "cannot hold"},
		{
			"too many contiguous rows", "nodes.h5",
			replace(bytes.Repeat(number(6), 2), bytes.Repeat(number(1<<40), 2)), "bytes",
		},
		{"no heap of strings", "nodes.h5", replace([]byte("GCOL"), []byte("LOST")), "heap of strings"},
		{"no symbols", "nodes.h5", replace([]byte("SNOD"), []byte("LOST")), "symbol table"},
		{
			"a wrong superblock checksum", "odd/latest.h5",
			replace([]byte("\n\x03\x08\x08\x00"), []byte("\n\x03\x08\x08\x01")), "checksum",
		},
		{
			"the latest format", "odd/latest.h5", bytes.Clone,
			"version-2 object header at /, which is not supported; rewrite it with `h5repack",
		},
		{"a plugin", "odd/lzf.h5", bytes.Clone, `the filter "lzf" (number 32000)`},
	} {
		t.Run(c.name, func(t *testing.T) {
			kit.ErrorHas(t, readFile(c.damage(sample(t, c.file))), "test.h5:1:1", c.want)
		})
	}
}

func TestAnyByteMayBeWrong(t *testing.T) {
	data := sample(t, "output/spikes.h5")
	refused := 0
	for i, original := range data {
		data[i] ^= 0xff
		err := readFile(data)
		data[i] = original

		kit.Positioned(t, err)
		if err != nil {
			refused++
		}
	}
	if refused < 500 {
		t.Errorf("%d damaged files were refused, want hundreds more", refused)
	}
}

func FuzzFile(f *testing.F) {
	for _, name := range strings.Fields("nodes.h5 recorders.h5 odd/unwritten.h5 odd/links.h5 odd/lzf.h5") {
		f.Add(sample(f, name))
	}
	f.Fuzz(func(t *testing.T, data []byte) { kit.Positioned(t, readFile(data)) })
}
