package visimpl_test

import (
	"fmt"
	"io"
	"log"
	"math"
	"math/rand/v2"
	"os"
	"testing"

	"github.com/google/go-cmp/cmp/cmpopts"

	kit "github.com/simformats/simformats/internal/testkit"
	"github.com/simformats/simformats/visimpl"
)

func ExampleActivity_MeanRates() {
	activity := &visimpl.Activity{GIDs: []uint32{1, 2, 1, 7}, Times: []float32{10, 20, 30, 40}}
	subsets := []visimpl.Subset{
		{Name: "excitatory", GIDs: visimpl.GIDSet{{First: 0, Last: 3}}},
		{Name: "inhibitory", GIDs: visimpl.GIDSet{{First: 7, Last: 7}}},
	}

	rates, err := activity.MeanRates(subsets, 0.5)
	if err != nil {
		log.Fatal(err)
	}
	if err := visimpl.WriteRates(os.Stdout, rates); err != nil {
		log.Fatal(err)
	}
	// Output:
	// subset,neurons,silent,spikes,rate_hz
	// excitatory,4,2,3,1.5
	// inhibitory,1,0,1,2
}

func TestMeanRatesAtTheEdges(t *testing.T) {
	activity := &visimpl.Activity{GIDs: []uint32{0, math.MaxUint32}, Times: []float32{1, 2}}
	every := visimpl.GIDSet{{First: 5, Last: math.MaxUint32}, {First: 0, Last: 9}}
	subsets := []visimpl.Subset{{Name: "a,b", GIDs: every}, {Name: "@none"}}
	rates := kit.Must(activity.MeanRates(subsets, 0.5))(t)
	kit.Equal(t, kit.Written(t, func(w io.Writer) error { return visimpl.WriteRates(w, rates) }),
		"subset,neurons,silent,spikes,rate_hz\n"+
			"\"a,b\",4294967296,4294967294,2,9.31322574615e-10\n'@none,0,0,0,\n")

	for _, seconds := range []float64{0, -1, math.NaN(), math.Inf(1)} {
		kit.ErrorHas(t, kit.Failure(activity.MeanRates(nil, seconds)), "no rate")
	}
}

func TestTimeStepOfASamplingRate(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for _, c := range []struct {
		hz, start, digits float64
		most              int // steps between two spikes
	}{
		{hz: 30_000, start: 2, digits: 15, most: 1},
		{hz: 30_000, start: 0, digits: 15, most: 40},
		{hz: 30_000, start: 1, digits: 6, most: 5},
		{hz: 24_414.0625, start: 3, digits: 15, most: 3},
		{hz: 60, start: 100, digits: 3, most: 2},
	} {
		t.Run(fmt.Sprint(c), func(t *testing.T) {
			a := &visimpl.Activity{GIDs: make([]uint32, 3000)}
			sample, scale := 0, math.Pow(10, c.digits)
			for range a.GIDs {
				sample += 1 + random.IntN(c.most)
				time := c.start + float64(sample)/c.hz
				a.Times = append(a.Times, float32(math.Round(time*scale)/scale))
			}
			kit.Equal(t, a.TimeStep(), 1/c.hz, cmpopts.EquateApprox(1e-4, 0))
		})
	}
}

func TestTimesThatKeepTheirDistanceAreOnNoGrid(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	a := &visimpl.Activity{GIDs: make([]uint32, 200)}
	for i := range a.GIDs {
		a.Times = append(a.Times, float32((float64(i)+random.Float64()/4)/1000))
	}
	kit.Equal(t, a.TimeStep(), 0)
}
