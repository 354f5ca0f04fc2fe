package sim_test

import (
	"context"
	"fmt"
	"log"
	"os"

	"github.com/simformats/simformats/pvm"
	"github.com/simformats/simformats/pvm/sim"
)

func compileTank(opts *sim.Options) *sim.Program {
	model, err := pvm.ReadFile("../../testdata/pvm/tank.pvm", nil)
	if err != nil {
		log.Fatal(err)
	}
	program, err := sim.Compile(model, opts)
	if err != nil {
		log.Fatal(err)
	}
	return program
}

// The tank's level is inflow × tau × (1 − exp(−t / tau)).
func Example() {
	program := compileTank(nil)
	for _, tau := range []float64{2, 5} {
		run, err := program.Run(context.Background(), &sim.RunOptions{Set: map[string]float64{"tau": tau}, Every: 10})
		if err != nil {
			log.Fatal(err)
		}
		fmt.Printf("tau %v: %.3f\n", tau, run.Scope("chart").Values[0])
	}
	// Output:
	// tau 2: [0.000 3.973 4.000]
	// tau 5: [0.000 8.647 9.817]
}

func ExampleRun_WriteCSV() {
	program := compileTank(&sim.Options{Solver: "EUF", Dt: 2.5, Duration: 5})
	run, err := program.Run(context.Background(), nil)
	if err != nil {
		log.Fatal(err)
	}
	if err := run.WriteCSV(os.Stdout); err != nil {
		log.Fatal(err)
	}
	// Output:
	// time,chart[0]
	// 0,0
	// 2.5,5
	// 5,7.5
}

// The tap is open for 5 s, and the tank then leaks for as long.
func ExampleInstance() {
	tank := compileTank(&sim.Options{Inputs: []string{"tap"}}).NewInstance(0)
	for _, flow := range []float64{2, 0} {
		if err := tank.Set("tap", flow); err != nil {
			log.Fatal(err)
		}
		if err := tank.Advance(context.Background(), tank.Time()+5); err != nil {
			log.Fatal(err)
		}

		level, err := tank.Get("chart[0]")
		if err != nil {
			log.Fatal(err)
		}
		fmt.Printf("%.3f\n", level)
	}
	// Output:
	// 6.321
	// 2.325
}
