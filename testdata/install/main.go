// This program is a user of all three packages, for .ci/install.
package main

import (
	"context"
	"fmt"
	"log"
	"os"

	"github.com/simformats/simformats/cases"
	"github.com/simformats/simformats/pvm"
	"github.com/simformats/simformats/visimpl"
)

func must[T any](value T, err error) T {
	if err != nil {
		log.Fatal(err)
	}
	return value
}

func main() {
	testdata := os.Args[1]
	flat := must(must(pvm.ReadFile(testdata+"/pvm/oven.pvm", nil)).Flatten(nil))
	plan := must(must(cases.ReadFile(testdata+"/cases/ball.cases", nil)).Resolve("moon", nil))
	activity := must(visimpl.ReadActivityFile(context.Background(), testdata+"/visimpl/activity.csv", nil))
	fmt.Printf("%d blocks, %d settings, %d spikes\n", len(flat.Blocks), len(plan.Sets), activity.Len())
}
