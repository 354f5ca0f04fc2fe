package circuit_test

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"testing"

	kit "github.com/simformats/simformats/internal/testkit"
	"github.com/simformats/simformats/visimpl"
	"github.com/simformats/simformats/visimpl/circuit"
)

// With more than eight populations, a group of the 1.8 format keeps its links in a heap.
const writeVersions = `
import sys, h5py, numpy as np

for name, file_options, options in [
    ("v18", {"libver": "v108"}, {}),
    ("latest", {"libver": "latest"}, {"maxshape": (None,)}),
    ("tracked", {"track_order": True}, {"track_order": True}),
    ("lzf", {}, {"compression": "lzf", "shuffle": True}),
]:
    with h5py.File(f"{sys.argv[1]}/{name}.h5", "w", **file_options) as f:
        spikes = f.create_group("spikes", track_order=name == "tracked")
        for p in range(12):
            spikes.create_dataset(f"p{p}/node_ids", data=np.full(100, p, "u8"), **options)
            times = spikes.create_dataset(f"p{p}/timestamps", data=np.arange(100) / 4, **options)
            times.attrs["units"] = "ms"

with h5py.File(f"{sys.argv[1]}/unwritten.h5", "w") as f:
    for axis in "xyz":
        f.create_dataset("nodes/big/0/" + axis, (2_200_000,), "f8", fillvalue=2.5)
`

func TestFilesOfEveryVersionOfHDF5(t *testing.T) {
	folder := t.TempDir()
	kit.Python(t, "h5py", writeVersions, "", folder)
	open := func(name string) *os.File {
		f := kit.Must(os.Open(filepath.Join(folder, name+".h5")))(t)
		t.Cleanup(func() { kit.NoError(t, f.Close()) })
		return f
	}

	for _, name := range []string{"v18", "latest", "tracked", "lzf"} {
		for p := range uint32(12) {
			opts := &visimpl.Options{Population: fmt.Sprint("p", p)}
			a := kit.Must(circuit.ReadActivity(t.Context(), open(name), opts))(t)

			kit.Equal(t, a.GIDs, slices.Repeat([]uint32{p}, 100))
			kit.Equal(t, a.Times[99], 24.75)
			kit.Equal(t, a.TimeUnit, "ms")
			kit.Equal(t, a.Diagnostics, nil)
		}
	}

	n := kit.Must(circuit.ReadNetwork(t.Context(), open("unwritten"), nil))(t)
	last, _ := n.Particle(2_199_999)
	kit.Equal(t, n.Len(), 2_200_000)
	kit.Equal(t, last, visimpl.Particle{GID: 2_199_999, X: 2.5, Y: 2.5, Z: 2.5})
	kit.Contains(t, kit.Report(n.Diagnostics), "never written")
}
