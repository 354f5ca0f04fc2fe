package main

import (
	"context"
	"fmt"
	"log"
	"os"
	"os/exec"
	"runtime"
	"slices"

	"github.com/simformats/simformats/visimpl"
)

// allocatedMB returns the megabytes that a job allocates.
func allocatedMB(job func()) float64 {
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	job()
	runtime.ReadMemStats(&after)
	return float64(after.TotalAlloc-before.TotalAlloc) / 1e6
}

// compareRanges reads a file whole, and as a range that lacks only its first row.
func compareRanges() {
	name := dialects[0].generate(*rows)
	read := func(opts *visimpl.Options) *visimpl.Activity {
		return must(visimpl.ReadActivityFile(context.Background(), name, opts))
	}
	ranged := &visimpl.Options{Range: &visimpl.ByteRange{Start: 1, End: must(os.Stat(name)).Size()}}
	if !slices.Equal(read(nil).Times[1:], read(ranged).Times) {
		log.Panic("the range has other spikes")
	}

	jobs := []func(){func() { read(nil) }, func() { read(ranged) }}
	ms := medians(cold, jobs...)
	fmt.Println("| plain rows | ms | MB allocated |\n|---|--:|--:|")
	for i, title := range []string{"the whole file", "a byte range of it"} {
		fmt.Printf("| %s | %.0f | %.0f |\n", title, ms[i], allocatedMB(jobs[i]))
	}
}

// comparePortable runs this program again, built as it is for a processor without our vector code.
func comparePortable() {
	if os.Getenv(portableVariable) != "" {
		dialects = []dialect{{name: "`%d,%.3f`, without vector code", row: dialects[0].row}}
		compareTables()
		return
	}

	cmd := exec.Command("go", "run", "-tags", "purego", ".", fmt.Sprint("-rows=", *rows),
		fmt.Sprint("-rounds=", *rounds), "portable")
	cmd.Env = append(os.Environ(), portableVariable+"=1")
	cmd.Stdout = os.Stdout
	cmd.Stderr = os.Stderr
	check(cmd.Run())
}

const portableVariable = "PEERS_PORTABLE"
