package visimpl_test

import (
	"context"
	"fmt"
	"log"
	"os"
	"strings"

	"github.com/simformats/simformats/visimpl"
)

func ExampleSpikes() {
	table := strings.NewReader("# NEST 3\nsender\ttime_ms\n7\t0.250\n3\t1.500\n")
	for spike, err := range visimpl.Spikes(context.Background(), table, nil) {
		if err != nil {
			log.Fatal(err)
		}
		fmt.Println(spike.GID, spike.Time)
	}
	// Output:
	// 7 0.25
	// 3 1.5
}

func ExampleReadActivityFile() {
	activity, err := visimpl.ReadActivityFile(context.Background(), "../testdata/visimpl/activity.csv", nil)
	if err != nil {
		log.Fatal(err)
	}
	subsets, err := visimpl.ReadSubsetsFile("../testdata/visimpl/subsets.json", nil)
	if err != nil {
		log.Fatal(err)
	}
	layer, stimulus := subsets.Subsets[0], subsets.Timeframes[0]
	evoked := activity.Subset(layer.GIDs).During(stimulus.Spans...)
	fmt.Printf("%d of %d spikes are in the %s during the %s\n",
		evoked.Len(), activity.Len(), layer.Name, stimulus.Name)
	fmt.Println(activity.Histogram(8).Counts)
	// Output:
	// 87 of 332 spikes are in the input layer during the stimulus
	// [19 15 131 5 12 127 8 15]
}

func ExampleWriteSpikes() {
	table := strings.NewReader("Time;Neuron\n0,25;7\n1,5;3\n")
	if err := visimpl.WriteSpikes(os.Stdout, visimpl.Spikes(context.Background(), table, nil)); err != nil {
		log.Fatal(err)
	}
	// Output:
	// 7,0.25
	// 3,1.5
}

// Each range could be read on another machine.
func ExampleByteRange() {
	table := strings.NewReader("7,0.25\n3,1.5\n7,2\n")
	var total *visimpl.Summary
	for start := int64(0); start < table.Size(); start += 10 {
		part, err := visimpl.ReadSummary(context.Background(), table, &visimpl.Options{Range: &visimpl.ByteRange{
			Start: start,
			End:   start + 10,
		}})
		if err != nil {
			log.Fatal(err)
		}
		total = total.Merge(part)
	}
	fmt.Println(total.Spikes, "spikes of", total.GIDs, "until", total.End)
	// Output: 3 spikes of 3,7 until 2
}

func ExampleGroups_Validate() {
	network, err := visimpl.ReadNetworkFile(context.Background(), "../testdata/visimpl/network.csv", nil)
	if err != nil {
		log.Fatal(err)
	}
	groups, err := visimpl.ReadGroups(strings.NewReader(`{"groups": [{"name": "deep", "gids": "50-64"}]}`), nil)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(groups.Validate(&visimpl.Options{Network: network}))
	// Output: 1:13: error: the group "deep" has GIDs that the network lacks, 5 in all: 60:64
}

func ExampleCamera_Eye() {
	cameras, err := visimpl.ReadCamerasFile("../testdata/visimpl/cameras.json", nil)
	if err != nil {
		log.Fatal(err)
	}
	for _, camera := range cameras.Cameras {
		fmt.Println(camera.Name, camera.Eye())
	}
	// Output:
	// above [0 0 515]
	// side [0 -350.5 115]
}

func ExampleReadSummaryFile() {
	summary, err := visimpl.ReadSummaryFile(context.Background(), "../testdata/visimpl/activity.csv", nil)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(summary.Spikes, "spikes of", summary.GIDs.Len(), "neurons")
	// Output: 332 spikes of 60 neurons
}

func ExampleGroup_ColorAt() {
	groups, err := visimpl.ReadGroupsFile("../testdata/visimpl/groups.json", nil)
	if err != nil {
		log.Fatal(err)
	}
	group := groups.Groups[0]
	fmt.Println(group.Name, group.ColorAt(0.25), group.SizeAt(0.25))
	// Output: entrada {255 64 0 224} 20
}
