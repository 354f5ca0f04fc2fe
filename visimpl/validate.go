package visimpl

import (
	"sort"

	"github.com/simformats/simformats"
	"github.com/simformats/simformats/internal/diag"
	"github.com/simformats/simformats/internal/textio"
)

var errNil = diag.Errorf(simformats.Position{}, "bad-value", "the value is nil")

// GIDSet returns the network's GIDs as a set. The difference of another set
// and this one has the GIDs that the network lacks.
func (n *Network) GIDSet() GIDSet {
	var c gidCollector
	if n != nil {
		c.add(n.GIDs)
	}
	return c.set()
}

// Validate returns the warnings from reading, and an error if the activity has
// GIDs that [Options.Network] lacks.
func (a *Activity) Validate(opts *Options) simformats.Diagnostics {
	if err := a.checkShape(); err != nil {
		return diag.From(err)
	}
	v := newValidator(opts, a.Diagnostics)
	if v.network != nil {
		v.check(simformats.Position{File: a.File}, "the activity", a.Summary().GIDs)
	}
	return v.Sorted()
}

// Validate returns the warnings from reading, and an error for each subset with
// GIDs that [Options.Network] lacks.
func (s *Subsets) Validate(opts *Options) simformats.Diagnostics {
	if s == nil {
		return diag.From(errNil)
	}
	v := newValidator(opts, s.Diagnostics)
	for _, subset := range s.Subsets {
		v.check(subset.Pos, "the subset "+quote(subset.Name), subset.GIDs)
	}
	return v.Sorted()
}

// Validate returns the warnings from reading, and an error for each group with
// GIDs that [Options.Network] lacks.
func (g *Groups) Validate(opts *Options) simformats.Diagnostics {
	if g == nil {
		return diag.From(errNil)
	}
	v := newValidator(opts, g.Diagnostics)
	for _, group := range g.Groups {
		v.check(group.Pos, "the group "+quote(group.Name), group.GIDs)
	}
	return v.Sorted()
}

type validator struct {
	*diag.List
	network *Network
	known   GIDSet
}

func newValidator(opts *Options, fromReading simformats.Diagnostics) validator {
	o := opts.withDefaults()
	v := validator{diag.NewList(o.Limits.Diagnostics), o.Network, o.Network.GIDSet()}
	v.Add(fromReading...)
	return v
}

func (v validator) check(pos simformats.Position, what string, gids GIDSet) {
	if gids = NewGIDSet(gids...); v.network == nil || len(gids) == 0 {
		return
	}
	// Many small subsets must not each cost a pass over a large network.
	from := sort.Search(len(v.known), func(i int) bool { return v.known[i].Last >= gids[0].First })
	to := sort.Search(len(v.known), func(i int) bool { return v.known[i].First > gids[len(gids)-1].Last })
	if unknown := gids.Difference(v.known[from:to]); len(unknown) > 0 {
		v.Errorf(pos, "unknown-gid", "%s has GIDs that the network lacks, %d in all: %s", what, unknown.Len(), textio.Short(unknown.String(), 120))
	}
}

func (a *Activity) checkShape() error {
	if a == nil {
		return errNil
	}
	return checkLengths(a.File, len(a.GIDs), a.Times)
}

func (n *Network) checkShape() error {
	if n == nil {
		return errNil
	}
	return checkLengths(n.File, len(n.GIDs), n.X, n.Y, n.Z)
}

func checkLengths(file string, gids int, columns ...[]float32) error {
	for _, column := range columns {
		if len(column) != gids {
			return diag.Errorf(simformats.Position{File: file}, "bad-value", "there are %d GIDs, but a column has %d values", gids, len(column))
		}
	}
	return nil
}
