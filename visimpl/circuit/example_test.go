package circuit_test

import (
	"context"
	"errors"
	"fmt"
	"log"
	"os"
	"path/filepath"

	"github.com/simformats/simformats"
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

func ExampleSelection() {
	selection := circuit.Selection{By: "mtype"}
	const config = "../../testdata/circuit/simulation_config.json"
	view, err := selection.ReadFile(context.Background(), config, nil)
	if err != nil {
		log.Fatal(err)
	}
	rates, _, err := view.Rates()
	if err != nil {
		log.Fatal(err)
	}
	if err := visimpl.WriteRates(os.Stdout, rates); err != nil {
		log.Fatal(err)
	}
	// Output:
	// subset,neurons,silent,spikes,rate_hz
	// basket,2,0,3,300
	// pyramid,2,1,1,100
}

func ExampleView_Export() {
	folder, err := os.MkdirTemp("", "view")
	if err != nil {
		log.Fatal(err)
	}

	selection := circuit.Selection{Subset: "excitatory"}
	const config = "../../testdata/circuit/simulation_config.json"
	view, err := selection.ReadFile(context.Background(), config, nil)
	if err != nil {
		log.Fatal(err)
	}
	if err := simformats.WriteFiles(view.Export(folder)); err != nil {
		log.Fatal(err)
	}

	spikes, err := os.ReadFile(filepath.Join(folder, "activity.csv"))
	if err := errors.Join(err, os.RemoveAll(folder)); err != nil {
		log.Fatal(err)
	}
	fmt.Print(string(spikes))
	// Output:
	// 0,1.5
	// 0,4
}
