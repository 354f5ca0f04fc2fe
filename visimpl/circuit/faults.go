package circuit

import (
	"slices"

	"github.com/simformats/simformats"
	"github.com/simformats/simformats/internal/diag"
)

// faults are the errors that spoil one part of a simulation, and leave the rest.
type faults struct {
	circuit simformats.Diagnostics
	spikes  simformats.Diagnostics

	setsFiles simformats.Diagnostics // any set may have been in one of these
	sets      simformats.Diagnostics // of single sets
	ofSet     map[string]error       // by the name of each set that one of those spoils
}

// keep adds a file's error to a list. It returns any other error, such as that of a
// cancelled context, which ends the whole read.
func keep(list *simformats.Diagnostics, err error) error {
	problems := diag.From(err)
	if problems == nil {
		return err
	}
	*list = append(*list, problems...)
	return nil
}

func (f *faults) loseSetsFile(err error) error { return keep(&f.setsFiles, err) }

// loseSpikes drops the activity after an error.
func (c *contents) loseSpikes(err error) error {
	if err != nil {
		c.hasActivity = false
		c.spikes = nil
	}
	return keep(&c.faults.spikes, err)
}

func (f *faults) blame(set string, fault error) {
	if f.ofSet == nil {
		f.ofSet = map[string]error{}
	}
	f.ofSet[set] = fault
}

// addSets adds the faults of another file's sets.
func (f *faults) addSets(other *faults) {
	f.setsFiles = append(f.setsFiles, other.setsFiles...)
	f.sets = append(f.sets, other.sets...)
	for set, fault := range other.ofSet {
		f.blame(set, fault)
	}
}

func (f *faults) all() simformats.Diagnostics {
	return slices.Concat(f.circuit, f.spikes, f.setsFiles, f.sets)
}

// limited returns errors in order and within Limits.Diagnostics, or nil if there are none.
func (l *loader) limited(errs simformats.Diagnostics) error {
	list := diag.NewList(l.Limits.Diagnostics)
	list.Add(errs...)
	return list.Err()
}
