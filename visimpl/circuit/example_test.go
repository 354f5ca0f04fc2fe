package circuit_test

import (
	"context"
	"fmt"
	"log"
	"os"

	"github.com/simformats/simformats/visimpl"
	"github.com/simformats/simformats/visimpl/circuit"
)

func ExampleReadFile() {
	run, err := circuit.ReadFile(context.Background(), "../../testdata/circuit/simulation_config.json", nil)
	if err != nil {
		log.Fatal(err)
	}
	for _, p := range run.Populations {
		fmt.Printf("%s: GIDs %v, %d spikes\n", p.Name, p.GIDs, run.Activity.Subset(p.GIDs).Len())
	}
	fmt.Println(run.Network.Len(), "neurons have a position")
	// Output:
	// cortex: GIDs 0:5, 4 spikes
	// thalamus: GIDs 6:7,10, 2 spikes
	// 6 neurons have a position
}

func ExampleSpikes() {
	f, err := os.Open("../../testdata/circuit/output/spikes.h5")
	if err != nil {
		log.Fatal(err)
	}
	defer f.Close()

	for spike, err := range circuit.Spikes(context.Background(), f, &visimpl.Options{Population: "thalamus"}) {
		if err != nil {
			log.Fatal(err)
		}
		fmt.Println(spike.GID, spike.Time)
	}
	// Output:
	// 4 1
	// 1 3
}
