package cosim_test

import (
	"context"
	"fmt"
	"log"
	"os"

	"github.com/simformats/simformats/cases"
	"github.com/simformats/simformats/cases/cosim"
	"github.com/simformats/simformats/signals"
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

// A sweep runs a grid of cases, and compares them in one table.
func Example_sweep() {
	study, err := cases.ReadFile("../../testdata/heating/heating.cases", nil)
	if err != nil {
		log.Fatal(err)
	}
	grid, err := study.Sweep("base", cases.Axis{Key: "outside", Values: cases.Reals(5, -25)})
	if err != nil {
		log.Fatal(err)
	}
	study.Cases = append(study.Cases[:1], grid...)

	var table cases.Table
	for outcome := range cosim.RunAll(context.Background(), study, nil) {
		row := outcome.Row()
		row.Final = nil // The verdicts are enough here.
		table = append(table, row)
	}
	if err := table.WriteCSV(os.Stdout); err != nil {
		log.Fatal(err)
	}
	// Output:
	// case,outside,assert gentle,assert settles
	// base,5.0,pass,pass
	// base_outside=5,5.0,pass,pass
	// base_outside=-25,-25.0,pass,fail
}

func ExampleSimulate() {
	// The room starts at 16 °C, and its radiator gives 2 kW from the tenth minute on.
	radiator := &signals.Table{
		Times:   []float64{0, 600, 600, 1800},
		Names:   []string{"heat"},
		Columns: [][]float64{{0, 0, 2000, 2000}},
	}
	experiment := &cosim.Experiment{
		Duration: 1800,
		Every:    600,
		Start:    map[string]cases.Value{"temperature": cases.Real(16)},
		Input:    radiator,
	}

	run, err := cosim.Simulate(context.Background(), "../../testdata/heating/Room.fmu", experiment, nil)
	if err != nil {
		log.Fatal(err)
	}
	temperature := run.Signals[0]
	for i, t := range run.Times {
		fmt.Printf("%4.0f s: %.1f %s\n", t, temperature.Values[i], temperature.Unit)
	}
	// Output:
	//    0 s: 16.0 degC
	//  600 s: 12.7 degC
	// 1200 s: 20.4 degC
	// 1800 s: 25.8 degC
}
