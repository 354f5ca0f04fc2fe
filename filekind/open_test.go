package filekind_test

import (
	"fmt"
	"log"

	"github.com/simformats/simformats/filekind"
)

func ExampleOpen() {
	for _, name := range []string{"pvm/tank.pvm", "visimpl/activity.csv"} {
		file, err := filekind.Open("../testdata/"+name, "")
		if err != nil {
			log.Fatal(err)
		}
		fmt.Println(file.Kind, file.IsCircuit, file.IsRegular)
		if err := file.Close(); err != nil {
			log.Fatal(err)
		}
	}
	// Output:
	// model false true
	// activity false true
}

func ExampleOfColumns() {
	for _, columns := range [][]string{{"time", "gid"}, {"x", "y", "z"}, nil} {
		fmt.Printf("%q\n", filekind.OfColumns(columns))
	}
	// Output:
	// "activity"
	// "network"
	// ""
}
