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
	First      int64 // the row at which the values start
	Attributes map[string]values
}

func (want generated) checkIn(t *testing.T, root *hdf5.Object) {
	d := kit.Must(root.Dataset(want.Path))(t)
	kit.Equal(t, d.Shape, want.Shape)

	// One reader goes back and forth, so that its buffers are used again.
	rows, r := d.Rows()-want.First, d.NewReader()
	for _, span := range [][2]int64{{0, rows}, {rows / 2, rows}, {rows / 3, rows / 2}} {
		block := kit.Must(r.Read(want.First+span[0], want.First+span[1]))(t)
		want.check(t, block, int(span[0])*d.Width(), int(span[1])*d.Width())
	}

	for name, attribute := range want.Attributes {
		block, found, err := d.Attribute(name)
		kit.NoError(t, err)
		kit.Equal(t, found, true)
		attribute.check(t, block, 0, max(len(attribute.Texts), len(attribute.Floats)))
	}
}

// checkGroup takes the number that each member of a group must hold.
func checkGroup(t *testing.T, group *hdf5.Object, want map[string]int64) {
	got := map[string]int64{}
	for _, name := range kit.Must(group.Names())(t) {
		got[name] = intsOf(t, group, name)[0]
	}
	kit.Equal(t, got, want)
}

func intsOf(t *testing.T, group *hdf5.Object, name string) []int64 {
	t.Helper()
	block := kit.Must(kit.Must(group.Dataset(name))(t).ReadAll())(t)
	return kit.Must(block.Ints(nil))(t)
}

func TestGeneratedFilesAgreeWithH5py(t *testing.T) {
	var files map[string]struct {
		Datasets []generated
		Groups   map[string]map[string]int64
	}
	printed := kit.Python(t, "h5py", kit.Text(t, "testdata/generate.py"), "", t.TempDir(), fmt.Sprint(*seed))
	kit.NoError(t, json.Unmarshal([]byte(printed), &files))

	superblocks := map[byte]bool{}
	signatures := map[string]bool{}
	for name, file := range files {
		data := kit.Must(os.ReadFile(name))(t)
		superblocks[data[bytes.Index(data, []byte(hdf5.Signature))+len(hdf5.Signature)]] = true

		for _, signature := range newerSignatures {
			signatures[signature] = signatures[signature] || bytes.Contains(data, []byte(signature))
		}

		root := kit.Must(open(data))(t)
		for path, want := range file.Groups {
			t.Run(filepath.Base(name)+" "+path, func(t *testing.T) {
				checkGroup(t, kit.Must(root.Member(path))(t), want)
			})
		}
		for _, want := range file.Datasets {
			t.Run(filepath.Base(name)+" "+want.Path, func(t *testing.T) { want.checkIn(t, root) })
		}
	}
	kit.Equal(t, superblocks, map[byte]bool{0: true, 1: true, 2: true, 3: true})
	for signature, isThere := range signatures {
		kit.True(t, isThere, "a file with the structure "+signature)
	}
}

// newerSignatures start the structures that have checksums.
var newerSignatures = strings.Fields(
	"OHDR OCHK FRHP FHIB FHDB BTHD BTIN BTLF FAHD FADB EAHD EAIB EASB EADB SMTB")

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
	kit.ErrorHas(t, kit.Failure(root.Member("outside/file")), "the external link /outside/file")
	kit.ErrorHas(t, kit.Failure(root.Dataset("data")), "is not a dataset")
}

// readAll reads everything below an object, and returns the first error. Groups may
// contain each other, so it stops after some members.
func readAll(o *hdf5.Object, depth int, membersLeft *int) error {
	names, err := o.Names()
	for _, name := range names {
		*membersLeft--
		if *membersLeft < 0 {
			return nil
		}

		var member *hdf5.Object
		member, err = o.Member(name)
		switch {
		case err != nil:
		case !member.IsGroup():
			err = readDataset(o, name)
		case depth > 0:
			err = readAll(member, depth-1, membersLeft)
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

	// A few bytes may claim many rows that were never written.
	const mostValues = 100_000
	rows := d.Rows()
	if d.HasGaps {
		rows = min(rows, int64(mostValues/max(d.Width(), 1)))
	}
	block, err := d.NewReader().Read(d.Rows()-rows, d.Rows())
	if err != nil {
		return err
	}
	if d.Type.Class == hdf5.String {
		return kit.Failure(block.Strings())
	}
	return kit.Failure(block.Floats(nil))
}

func readFile(data []byte) error { return readOpened(open(data)) }

// readUnchecked lets damage through to the code behind the checksums.
func readUnchecked(data []byte) error {
	return readOpened(hdf5.OpenUnchecked(bytes.NewReader(data), int64(len(data)), "test.h5"))
}

func readOpened(root *hdf5.Object, err error) error {
	if err != nil {
		return err
	}
	return readAll(root, 4, new(1000))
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
		{
			"too many chunked rows", "compressed.h5",
			replace(number(20_000), number(1<<40)), "never written",
		},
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
	for _, name := range newerSamples {
		f.Add(newerSample(f, name))
	}

	f.Fuzz(func(t *testing.T, data []byte) {
		kit.Positioned(t, readFile(data))
		kit.Positioned(t, readUnchecked(data))
	})
}
