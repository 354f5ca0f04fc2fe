package circuit_test

import (
	"io"
	"testing"

	kit "github.com/simformats/simformats/internal/testkit"
	"github.com/simformats/simformats/visimpl"
	"github.com/simformats/simformats/visimpl/circuit"
)

func TestTheManualShowsItsFilesAndTheirRates(t *testing.T) {
	const page = "docs/circuit.md"
	kit.Equal(t, kit.CodeBlocks(t, page, "json"), []string{
		sample(t, "simulation_config.json"),
		sample(t, "circuit_config.json"),
		sample(t, "node_sets.json"),
	})

	selection := circuit.Selection{By: "ei"}
	config := kit.Sample("circuit/simulation_config.json")
	view := kit.Must(selection.ReadFile(t.Context(), config, &visimpl.Options{Population: "cortex"}))(t)
	rates, _, err := view.Rates()
	kit.NoError(t, err)

	table := kit.Written(t, func(w io.Writer) error { return visimpl.WriteRates(w, rates) })
	kit.Equal(t, table, kit.CodeBlocks(t, page, "csv")[0])
}
