package blocks_test

import (
	"strings"
	"testing"

	"github.com/simformats/simformats/internal/diag"
	"github.com/simformats/simformats/internal/sketch"
	kit "github.com/simformats/simformats/internal/testkit"
	"github.com/simformats/simformats/pvm/sim"
)

func TestRefusals(t *testing.T) {
	opts := new(sim.Options)
	opts.Model.Limits.Operations = 1_000_000

	for _, line := range kit.Lines(t, "testdata/refusals.txt") {
		block, message, _ := strings.Cut(line, " => ")
		t.Run(block, func(t *testing.T) {
			err := sketch.Failure(t, sketch.Around(block), opts)
			kit.ErrorHas(t, err, `block "block": `, message)
			if message != "Limits.Operations" {
				kit.Equal(t, len(diag.From(err)), 1)
			}
		})
	}
}

// Each answer follows from the closed form in its name, or from the message's own claim.
func TestModels(t *testing.T) { kit.Transcript(t, "testdata/models.txtar", sketch.Describe) }
