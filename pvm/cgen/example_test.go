package cgen_test

import (
	"archive/zip"
	"bytes"
	"fmt"
	"log"
	"strings"

	"github.com/simformats/simformats/pvm"
	"github.com/simformats/simformats/pvm/cgen"
	"github.com/simformats/simformats/pvm/sim"
)

func compileTank() *sim.Program {
	model, err := pvm.ReadFile("../../testdata/pvm/tank.pvm", nil)
	if err != nil {
		log.Fatal(err)
	}
	program, err := sim.Compile(model, &sim.Options{Inputs: []string{"tap"}})
	if err != nil {
		log.Fatal(err)
	}
	return program
}

func ExampleGenerate() {
	code, err := cgen.Generate(compileTank(), nil)
	if err != nil {
		log.Fatal(err)
	}

	for line := range strings.Lines(code.Header) {
		if strings.Contains(line, "PUT_") || strings.Contains(line, "PARAMETER_") {
			fmt.Println(strings.TrimSpace(line))
		}
	}
	// Output:
	// TANK_PARAMETER_inflow, /* inflow = 2: litres a second (fixed: it decides the first value of an input, in Tap) */
	// TANK_PARAMETER_tau, /* tau = 5: seconds */
	// TANK_INPUT_tap, /* tap = 2: Tap */
	// TANK_OUTPUT_chart_0, /* chart[0]: litres */
}

func ExampleWriteFMU() {
	var fmu bytes.Buffer
	if err := cgen.WriteFMU(&fmu, compileTank(), &cgen.Options{FMI: 3, SourcesOnly: true}); err != nil {
		log.Fatal(err)
	}

	archive, err := zip.NewReader(bytes.NewReader(fmu.Bytes()), int64(fmu.Len()))
	if err != nil {
		log.Fatal(err)
	}
	for _, file := range archive.File {
		fmt.Println(file.Name)
	}
	// Output:
	// modelDescription.xml
	// sources/buildDescription.xml
	// sources/fmu.c
	// sources/tank.c
	// sources/tank.h
}
