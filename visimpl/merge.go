package visimpl

import (
	"cmp"

	"github.com/simformats/simformats"
	"github.com/simformats/simformats/internal/diag"
)

// Merge returns the spikes of all the activities, in order of time and then of GID,
// with all their warnings. It refuses activities of different populations, whose
// GIDs mean different neurons, and those with different units of time.
func Merge(parts ...*Activity) (*Activity, error) {
	all := new(Activity)
	total := 0
	for _, part := range parts {
		if err := all.adopt(part); err != nil {
			return nil, err
		}
		total += part.Len()
	}

	all.GIDs = make([]uint32, 0, total)
	all.Times = make([]float32, 0, total)
	for _, part := range parts {
		all.GIDs = append(all.GIDs, part.GIDs...)
		all.Times = append(all.Times, part.Times...)
	}

	sorted := all.columns().ByTimeAndGID()
	all.GIDs = sorted.GIDs
	all.Times = sorted.Values[0]
	return all, nil
}

// adopt takes over all of a part but its spikes.
func (a *Activity) adopt(part *Activity) error {
	if err := part.checkShape(); err != nil {
		return err
	}
	a.File = cmp.Or(a.File, part.File)
	a.Diagnostics = append(a.Diagnostics, part.Diagnostics...)

	// A part without spikes cannot disagree with the others.
	if part.Len() == 0 {
		return nil
	}

	at := simformats.Position{File: part.File}
	a.Population = cmp.Or(a.Population, part.Population)
	if part.Population != "" && part.Population != a.Population {
		return diag.Errorf(at, "population", "these spikes are of the population %q, and others of %q; "+
			"each may count its ids from 0, so pick one", part.Population, a.Population)
	}
	a.TimeUnit = cmp.Or(a.TimeUnit, part.TimeUnit)
	if part.TimeUnit != "" && part.TimeUnit != a.TimeUnit {
		return diag.Errorf(at, "bad-value",
			"these times are in %s, and others in %s", part.TimeUnit, a.TimeUnit)
	}
	return nil
}
