package circuit

import (
	"math"
	"slices"

	"github.com/simformats/simformats/internal/diag"
	"github.com/simformats/simformats/visimpl"
)

// A member is a population with its share of a simulation. Until [number] has run, all
// its ids are its own node ids.
type member struct {
	Population
	network *visimpl.Network
	spikes  *visimpl.Activity
}

// number gives each population a range of GIDs, past that of the one before. This is
// the one place that does so: a set gets its GIDs from [member.gidsOf].
func number(file string, members []*member) error {
	var next int64
	for _, m := range members {
		if len(m.GIDs) == 0 {
			continue
		}

		// The next population starts after this one's highest id, whether a node or a spike has it.
		offset := next
		next += int64(m.GIDs[len(m.GIDs)-1].Last) + 1
		if next-1 > math.MaxUint32 {
			return diag.Errorf(diag.Start(file), "bad-value",
				"the ids of the populations together do not fit in 32 bits; pick one")
		}

		m.Offset = uint32(offset)
		m.Nodes = shifted(m.Nodes, m.Offset)
		m.GIDs = shifted(m.GIDs, m.Offset)
		shift(m.network.GIDs, m.Offset)
		shift(m.spikes.GIDs, m.Offset)
	}
	return nil
}

// gidsOf returns the GIDs of those node ids that the population has. Any other id would
// land on a neuron of the next population.
func (m *member) gidsOf(ids visimpl.GIDSet) visimpl.GIDSet {
	own := shifted(m.GIDs, -m.Offset)
	return shifted(ids.Intersection(own), m.Offset)
}

func shift(gids []uint32, offset uint32) {
	if offset == 0 {
		return
	}
	for i := range gids {
		gids[i] += offset
	}
}

// shifted wraps around, so that the negative of an offset moves a set back.
func shifted(set visimpl.GIDSet, offset uint32) visimpl.GIDSet {
	moved := slices.Clone(set)
	for i := range moved {
		moved[i].First += offset
		moved[i].Last += offset
	}
	return moved
}
