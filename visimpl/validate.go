package visimpl

import (
	"io"
	"math"
	"slices"
	"sort"

	"github.com/simformats/simformats"
	"github.com/simformats/simformats/internal/diag"
	"github.com/simformats/simformats/internal/textio"
)

var errNil = diag.Errorf(simformats.Position{}, "bad-value", "the value is nil")

// Validate returns the warnings from reading, all that Write would refuse, and a
// warning for what ViSimpl would not load. It also gives an error if the activity
// has GIDs that [Options.Network] lacks.
func (a *Activity) Validate(opts *Options) simformats.Diagnostics {
	if err := a.checkShape(); err != nil {
		return diag.From(err)
	}

	v := newValidator(opts, a.Diagnostics)
	v.checkGIDs(simformats.Position{File: a.File}, "the activity", a.Summary().GIDs)
	v.checkFinite(a.GIDs, a.Times)
	return v.Sorted()
}

// Validate returns the warnings from reading, all that Write would refuse, and a
// warning for what ViSimpl would not load.
func (n *Network) Validate(opts *Options) simformats.Diagnostics {
	if err := n.checkShape(); err != nil {
		return diag.From(err)
	}

	v := newValidator(opts, n.Diagnostics)
	v.checkGIDs(simformats.Position{File: n.File}, "the network", n.GIDSet())
	v.checkFinite(n.GIDs, n.X, n.Y, n.Z)
	return v.Sorted()
}

// Validate is like [Activity.Validate], with an error for each subset that has
// GIDs that [Options.Network] lacks.
func (s *Subsets) Validate(opts *Options) simformats.Diagnostics {
	if s == nil {
		return diag.From(errNil)
	}

	v := newValidator(opts, s.Diagnostics)
	for _, subset := range s.Subsets {
		v.checkGIDs(subset.Pos, "the subset "+quote(subset.Name), subset.GIDs)
	}
	v.Add(diag.From(s.Write(io.Discard))...)
	return v.Sorted()
}

// Validate is like [Activity.Validate], with an error for each group that has
// GIDs that [Options.Network] lacks.
func (g *Groups) Validate(opts *Options) simformats.Diagnostics {
	if g == nil {
		return diag.From(errNil)
	}

	v := newValidator(opts, g.Diagnostics)
	named := map[string]bool{}
	for _, group := range g.Groups {
		what := "the group " + quote(group.Name)
		v.checkGIDs(group.Pos, what, group.GIDs)

		if group.GIDs.Len() == 0 {
			v.Warnf(group.Pos, "visimpl", "%s is empty, which ViSimpl reads as the GID 0", what)
		}
		if named[group.Name] {
			v.Warnf(group.Pos, "visimpl",
				"two groups have the name %s, or none, and ViSimpl keeps one", quote(group.Name))
		}
		named[group.Name] = true
	}

	// What cannot be written is a problem too.
	v.Add(diag.From(g.Write(io.Discard))...)
	return v.Sorted()
}

// Validate returns the warnings from reading, and all that Write would refuse.
func (c *Cameras) Validate(opts *Options) simformats.Diagnostics {
	if c == nil {
		return diag.From(errNil)
	}

	v := newValidator(opts, c.Diagnostics)
	v.Add(diag.From(c.Write(io.Discard))...)
	return v.Sorted()
}

type validator struct {
	*diag.List
	network *Network
	known   GIDSet
}

func newValidator(opts *Options, fromReading simformats.Diagnostics) validator {
	o := opts.withDefaults()
	v := validator{
		List:    diag.NewList(o.Limits.Diagnostics),
		network: o.Network,
		known:   o.Network.GIDSet(),
	}
	v.Add(fromReading...)
	return v
}

func (v validator) checkGIDs(pos simformats.Position, what string, gids GIDSet) {
	gids = NewGIDSet(gids...)
	if len(gids) == 0 {
		return
	}
	first, last := gids[0].First, gids[len(gids)-1].Last
	if last > math.MaxInt32 {
		v.Warnf(pos, "visimpl",
			"%s has the GID %d, and ViSimpl loads none from 2147483648 on", what, last)
	}
	if v.network == nil {
		return
	}

	// Many small subsets must not each cost a pass over a large network.
	from := sort.Search(len(v.known), func(i int) bool { return v.known[i].Last >= first })
	to := sort.Search(len(v.known), func(i int) bool { return v.known[i].First > last })
	if unknown := gids.Difference(v.known[from:to]); len(unknown) > 0 {
		v.Errorf(pos, "unknown-gid", "%s has GIDs that the network lacks, %d in all: %s",
			what, unknown.Len(), textio.Short(unknown.String(), 120))
	}
}

func (v validator) checkFinite(gids []uint32, columns ...[]float32) {
	for _, column := range columns {
		row := slices.IndexFunc(column, func(f float32) bool { return !textio.IsFinite(float64(f)) })
		if row >= 0 {
			v.Add(diag.From(notFinite(gids[row], column[row]))...)
		}
	}
}

func notFinite(gid uint32, value float32) error {
	return diag.Errorf(simformats.Position{}, "bad-value",
		"GID %d has the value %v, which a table cannot hold", gid, value)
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
			return diag.Errorf(simformats.Position{File: file}, "bad-value",
				"the GIDs have the length %d, but a column has the length %d", gids, len(column))
		}
	}
	return nil
}
