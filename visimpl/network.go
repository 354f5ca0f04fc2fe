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

	// Unit is that of the positions, such as "µm", if the file says it. Write does
	// not keep it.
	Unit string `json:",omitempty"`
}

// Particles yields the rows of a network table in file order, repeated GIDs
// included, as [Spikes] does for an activity. Rows without a GID count from 0.
func Particles(ctx context.Context, r io.Reader, opts *Options) iter.Seq2[Particle, error] {
	in := &tableSource{r: r, kind: networkTable, opts: opts}
	return func(yield func(Particle, error) bool) {
		err := in.stream(ctx, func(batch table.Columns) bool {
			rows := networkOf(batch)
			for i := range batch.GIDs {
				if !yield(rows.at(i), nil) {
					return false
				}
			}
			return true
		})
		if err != nil {
			yield(Particle{}, err)
		}
	}
}

func networkOf(c table.Columns) Network {
	return Network{GIDs: c.GIDs, X: c.Values[0], Y: c.Values[1], Z: c.Values[2]}
}

// ReadNetwork reads a network table, using all cores as [ReadActivity] does.
// Of a repeated GID it keeps the last position. Without a column z, all z are 0.
func ReadNetwork(ctx context.Context, r io.Reader, opts *Options) (*Network, error) {
	t, err := openTable(ctx, r, networkTable, opts)
	if err != nil {
		return nil, err
	}
	all, err := t.ReadAll()
	if err != nil {
		return nil, err
	}

	n := networkOf(all.IntoGIDOrder())
	n.File = t.Name
	n.Diagnostics = t.Problems.Sorted()
	n.Unit = t.Unit()
	return &n, nil
}

// ReadNetworkFile calls [ReadNetwork] on the named file.
func ReadNetworkFile(ctx context.Context, name string, opts *Options) (*Network, error) {
	return fromTableFile(ctx, name, opts, ReadNetwork)
}

// ordered returns the particles in GID order, with the last row of each GID.
func (n *Network) ordered() *Network {
	columns := table.Columns{GIDs: n.GIDs, Values: [3][]float32{n.X, n.Y, n.Z}}
	return new(networkOf(columns.ByGID()))
}

// Len returns the number of particles.
func (n *Network) Len() int {
	if n == nil {
		return 0
	}
	return min(len(n.GIDs), len(n.X), len(n.Y), len(n.Z))
}

func (n *Network) at(i int) Particle {
	return Particle{GID: n.GIDs[i], X: n.X[i], Y: n.Y[i], Z: n.Z[i]}
}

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
	if n.Len() == 0 {
		return Particle{}, false
	}
	i, found := slices.BinarySearch(n.GIDs[:n.Len()], gid)
	if !found {
		return Particle{}, false
	}
	return n.at(i), true
}

// Bounds returns the lowest and the highest x, y and z, or zeros if the network
// is empty.
func (n *Network) Bounds() (low, high [3]float32) {
	if n.Len() == 0 {
		return low, high
	}
	for axis, column := range [...][]float32{n.X, n.Y, n.Z} {
		low[axis] = slices.Min(column)
		high[axis] = slices.Max(column)
	}
	return low, high
}

// GIDSet returns the network's GIDs as a set. The difference of another set
// and this one has the GIDs that the network lacks.
func (n *Network) GIDSet() GIDSet {
	var c gidCollector
	if n != nil {
		c.add(n.GIDs)
	}
	return c.set()
}
