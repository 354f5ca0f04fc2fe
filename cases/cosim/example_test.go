package cosim_test

import (
	"context"
	"fmt"
	"log"

	"github.com/simformats/simformats/cases"
	"github.com/simformats/simformats/cases/cosim"
)

func ExampleRunAll() {
	study, err := cases.ReadFile("../../testdata/heating/heating.cases", nil)
	if err != nil {
		log.Fatal(err)
	}

	for outcome := range cosim.RunAll(context.Background(), study, nil) {
		fmt.Println(outcome.Case, outcome.Samples, outcome.Passed(), outcome.Err)
	}
	// Output:
	// base 121 true <nil>
	// frost 121 true <nil>
	// window 121 true <nil>
}

// A master can be stepped by hand. Its times are in seconds.
func ExampleOpen() {
	ctx := context.Background()
	system, err := cases.ReadSystemFile("../../testdata/heating/OspSystemStructure.xml", nil)
	if err != nil {
		log.Fatal(err)
	}
	master, err := cosim.Open(ctx, system, nil)
	if err != nil {
		log.Fatal(err)
	}
	defer master.Close()

	if err := master.Step(ctx, 0, 3600); err != nil {
		log.Panic(err)
	}
	temperature, err := master.Get("room", "temperature")
	fmt.Printf("%.1f %v\n", cases.Float(temperature), err)
	// Output: 20.0 <nil>
}
