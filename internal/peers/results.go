package main

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"log"
	"math/rand/v2"

	"github.com/simformats/simformats/cases"
)

// sampledResults has two components, each with a vector of three and two scalars.
func sampledResults(samples int) *cases.Results {
	r := &cases.Results{Case: "base", Study: "peers", TimeUnit: "second", TimeFactor: 1e9}
	for i := range samples {
		r.Times = append(r.Times, float64(i)/1000)
	}

	random := rand.New(rand.NewPCG(1, 2))
	for _, component := range []string{"crane", "load"} {
		for i, variable := range []string{"e", "f", "x", "x", "x"} {
			c := cases.Column{
				Component: component,
				Variable:  variable,
				Index:     max(i-2, 0),
				Vector:    variable == "x",
				Times:     r.Times,
			}
			for range samples {
				c.Values = append(c.Values, cases.Real(random.NormFloat64()))
			}
			r.Columns = append(r.Columns, c)
		}
	}
	return r
}

func compareResults() {
	samples := sized(100_000)
	results := sampledResults(samples)
	text := written(results.Write)

	readOurs := func() *cases.Results { return must(cases.ReadResults(bytes.NewReader(text), nil)) }
	readMaps := func() (all map[string]map[string]any) {
		check(json.Unmarshal(text, &all))
		return all
	}

	maps := readMaps()
	last := maps[fmt.Sprint(float64(samples-1)/1000)]["load"].(map[string]any)["x"].([]any)[2]
	ours := readOurs()
	oursLast := cases.Float(ours.Columns[9].Values[samples-1])
	if len(ours.Times) != len(maps)-1 || last != oursLast {
		log.Panic("the results differ")
	}

	ms := medians(warm,
		func() { readOurs() },
		func() { readMaps() },
		func() { check(results.Write(io.Discard)) },
		func() { check(json.NewEncoder(io.Discard).Encode(maps)) },
	)
	fmt.Printf("| a million values, %d MB | ours, ms | "+
		"encoding/json on maps, ms | × encoding/json |\n", len(text)/1e6)
	fmt.Println("|---|--:|--:|--:|")
	fmt.Printf("| read | %.0f | %.0f | %.1f |\n", ms[0], ms[1], ms[1]/ms[0])
	fmt.Printf("| written | %.0f | %.0f | %.1f |\n", ms[2], ms[3], ms[3]/ms[2])
}
