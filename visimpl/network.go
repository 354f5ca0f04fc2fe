package visimpl

import (
	"context"
	"io"
	"iter"
	"slices"

	"github.com/simformats/simformats"
	"github.com/simformats/simformats/internal/table"
)

// A Particle is a neuron and its position.
type Particle struct {
	GID     uint32
	X, Y, Z float32
}

// A Network is particles, as four columns of equal length. The GIDs ascend, and
// none is repeated.
type Network struct {
	GIDs    []uint32
	X, Y, Z []float32

	File        string                 // the name that diagnostics give
	Diagnostics simformats.Diagnostics // warnings from reading
}

// Particles yields the rows of a network table in file order, repeated GIDs
// included, as [Spikes] does for an activity. Rows without a GID count from 0.
func Particles(ctx context.Context, r io.Reader, opts *Options) iter.Seq2[Particle, error] {
	return func(yield func(Particle, error) bool) {
		t, err := openTable(ctx, r, networkTable, opts)
		if err == nil {
			err = t.Stream(func(batch table.Columns) bool {
				for i, gid := range batch.GIDs {
					if !yield(Particle{gid, batch.Values[0][i], batch.Values[1][i], batch.Values[2][i]}, nil) {
						return false
					}
				}
				return true
			})
		}
		if err != nil {
			yield(Particle{}, err)
		}
	}
}

// ReadNetwork reads a network table, using all cores as [ReadActivity] does.
// Of a repeated GID it keeps the last position.
func ReadNetwork(ctx context.Context, r io.Reader, opts *Options) (*Network, error) {
	t, err := openTable(ctx, r, networkTable, opts)
	if err != nil {
		return nil, err
	}
	all, err := t.ReadAll()
	if err != nil {
		return nil, err
	}
	n := &Network{GIDs: all.GIDs, X: all.Values[0], Y: all.Values[1], Z: all.Values[2], File: t.Name, Diagnostics: t.Problems.Sorted()}
	return n.ordered(), nil
}

// ReadNetworkFile calls [ReadNetwork] on the named file.
func ReadNetworkFile(ctx context.Context, name string, opts *Options) (*Network, error) {
	return fromTableFile(ctx, name, opts, ReadNetwork)
}

// ordered returns the network in GID order, with the last row of each GID.
func (n *Network) ordered() *Network {
	c := table.Columns{GIDs: n.GIDs, Values: [3][]float32{n.X, n.Y, n.Z}}.ByGID()
	return &Network{c.GIDs, c.Values[0], c.Values[1], c.Values[2], n.File, n.Diagnostics}
}

// Len returns the number of particles.
func (n *Network) Len() int {
	if n == nil {
		return 0
	}
	return min(len(n.GIDs), len(n.X), len(n.Y), len(n.Z))
}

func (n *Network) at(i int) Particle { return Particle{n.GIDs[i], n.X[i], n.Y[i], n.Z[i]} }

// All yields the particles in order.
func (n *Network) All() iter.Seq[Particle] {
	return func(yield func(Particle) bool) {
		for i := range n.Len() {
			if !yield(n.at(i)) {
				return
			}
		}
	}
}

// Particle returns the particle that has a GID.
func (n *Network) Particle(gid uint32) (Particle, bool) {
	if count := n.Len(); count > 0 {
		if i, found := slices.BinarySearch(n.GIDs[:count], gid); found {
			return n.at(i), true
		}
	}
	return Particle{}, false
}

// Bounds returns the lowest and the highest x, y and z, or zeros if the network
// is empty.
func (n *Network) Bounds() (low, high [3]float32) {
	if n.Len() > 0 {
		for axis, column := range [...][]float32{n.X, n.Y, n.Z} {
			low[axis], high[axis] = slices.Min(column), slices.Max(column)
		}
	}
	return low, high
}
