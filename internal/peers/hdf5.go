package main

import (
	"context"
	_ "embed"
	"fmt"
	"log"
	"math"
	"os"
	"os/exec"
	"path/filepath"

	"github.com/simformats/simformats/visimpl"
	"github.com/simformats/simformats/visimpl/circuit"
)

//go:embed h5py_spikes.py
var h5pyScript string

func runH5py(args ...string) string {
	cmd := exec.Command("python3", append([]string{"-c", h5pyScript}, args...)...)
	cmd.Stderr = os.Stderr
	cmd.Env = append(os.Environ(), "MALLOC_MMAP_MAX_=0", "MALLOC_TRIM_THRESHOLD_=4000000000")
	return string(must(cmd.Output()))
}

// A checksum is the sums of the GIDs, and of the bits of the times.
type checksum struct{ gids, times uint64 }

func checksumOf(a *visimpl.Activity) (sum checksum) {
	for spike := range a.All() {
		sum.gids += uint64(spike.GID)
		sum.times += uint64(math.Float32bits(spike.Time))
	}
	return sum
}

// compareHDF5 takes h5py's own timing, which leaves out the start of Python.
func compareHDF5() {
	fmt.Println("| storage | MB | warm: ours, ms | h5py, ms | × h5py | " +
		"cold: ours, ms | h5py, ms | × h5py | memory ÷ columns |")
	fmt.Println("|---|--:|--:|--:|--:|--:|--:|--:|--:|")
	for _, layout := range []struct{ name, filters string }{
		{name: "contiguous"},
		{name: "gzip", filters: "gzip"},
		{name: "gzip and shuffle", filters: "shuffle"},
	} {
		name := filepath.Join(folder, "spikes.h5")
		runH5py("write", name, fmt.Sprint(*rows), layout.filters)

		read := func() *visimpl.Activity {
			f := must(os.Open(name))
			defer f.Close()
			return must(circuit.ReadActivity(context.Background(), f, nil))
		}
		wanted := checksumOf(read())

		// Both sides get fresh memory from the system when cold, and use their own again when warm.
		compare := func(prepare func(), turns string) (ours, theirs float64) {
			var times []float64
			timeH5py := func() {
				var ms float64
				var sum checksum
				must(fmt.Sscan(runH5py("load", name, turns), &ms, &sum.gids, &sum.times))
				if sum != wanted {
					log.Panicf("%s: h5py reads other values", layout.name)
				}
				times = append(times, ms)
			}
			ours = medians(prepare, func() { read() }, timeH5py)[0]
			return ours, median(times)
		}

		oursCold, theirsCold := compare(cold, "1")
		oursWarm, theirsWarm := compare(warm, "2")
		memory := allocatedMB(func() { read() }) / (8 * float64(*rows) / 1e6)
		fmt.Printf("| %s | %d | %.0f | %.0f | %.1f | %.0f | %.0f | %.1f | %.2f |\n",
			layout.name, must(os.Stat(name)).Size()/1e6,
			oursWarm, theirsWarm, theirsWarm/oursWarm,
			oursCold, theirsCold, theirsCold/oursCold, memory)
	}
}
