package filekind

import (
	"context"
	"strings"

	"github.com/simformats/simformats/internal/table"
)

// byColumns tells a table by its head. The name decides where that could be either.
func byColumns(head string, named Kind, o Options) (Kind, error) {
	open := func(asNetwork bool) (*table.Table, error) {
		config := table.Config{Name: o.Name, Network: asNetwork, Limits: o.Limits}
		return table.Open(context.Background(), strings.NewReader(head), config)
	}
	_, notActivity := open(false)
	network, notNetwork := open(true)

	switch {
	case notNetwork != nil && notActivity != nil:
		return "", notActivity
	case notNetwork != nil:
		return Activity, nil
	case named == Network:
		return Network, nil
	case notActivity == nil:
		return Activity, nil
	}

	// Three bare columns may be spikes with decimal commas. Their reader refuses
	// them, and says why.
	name := baseName(o.Name)
	if network.IsBare() && (strings.Contains(name, "spike") || strings.Contains(name, "activity")) {
		return Activity, nil
	}
	return Network, nil
}
