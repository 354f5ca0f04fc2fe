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
	fmt.Println("| SONATA spikes | MB | ours, ms | h5py, ms | × h5py | memory ÷ columns |\n|---|--:|--:|--:|--:|--:|")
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

		var theirs []float64
		timeH5py := func() {
			var ms float64
			var sum checksum
			must(fmt.Sscan(runH5py("load", name), &ms, &sum.gids, &sum.times))
			if sum != wanted {
				log.Panicf("%s: h5py reads other values", layout.name)
			}
			theirs = append(theirs, ms)
		}

		ours := medians(cold, func() { read() }, timeH5py)[0]
		memory := allocatedMB(func() { read() }) / (8 * float64(*rows) / 1e6)
		fmt.Printf("| %s | %d | %.0f | %.0f | %.1f | %.2f |\n",
			layout.name, must(os.Stat(name)).Size()/1e6, ours, median(theirs), median(theirs)/ours, memory)
	}
}
