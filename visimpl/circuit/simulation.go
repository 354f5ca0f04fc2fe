package circuit

import (
	"context"
	"io"
	"slices"

	"github.com/simformats/simformats"
	"github.com/simformats/simformats/internal/circuitfile"
	"github.com/simformats/simformats/visimpl"
)

// A Simulation is what a file holds, with the files that it names.
type Simulation struct {
	Network  *visimpl.Network  // nil if there is no circuit
	Activity *visimpl.Activity // nil if there is no spike file

	// Subsets has one for each population, and then the Sets. A set whose name a
	// population has too, with other GIDs, gets " (node set)" added to it here.
	Subsets *visimpl.Subsets

	// Sets are the node sets, the targets or the groups that the files define.
	Sets []visimpl.Subset

	// Populations are in order of their GIDs. Only SONATA has any.
	Populations []Population

	// Target names the set that was simulated: a BlueConfig's CircuitTarget, or a
	// simulation config's node_set. As in ViSimpl, it leaves nothing out of the parts above.
	Target string

	// Span is the time that was simulated, in the unit of the activity, or else in ms.
	// It is empty unless a config states it. A spike may be at its very end.
	Span visimpl.Span `json:",omitzero"`

	// Files are the names of all the files that were opened to read the simulation.
	Files []string `json:",omitempty"`

	File        string                 // the name that diagnostics give
	Diagnostics simformats.Diagnostics // the warnings from reading all the files
}

// A Population is neurons that count their node ids together.
type Population struct {
	Name string

	// Offset is what was added to a node id to make it a GID.
	Offset uint32

	// Nodes has the GIDs of the circuit's nodes, with or without a position.
	Nodes visimpl.GIDSet

	// GIDs has the nodes and any other neuron that fires.
	GIDs visimpl.GIDSet

	// InNetwork and InActivity say which of the files name the population.
	InNetwork, InActivity bool
}

// ReadFile reads the named file, in [visimpl.Options.FS] if that is set.
//
// If a part is faulty, such as one node set, or a spike file that is not there yet,
// it returns the other parts beside the error.
func ReadFile(ctx context.Context, name string, opts *visimpl.Options) (*Simulation, error) {
	l := newLoader(ctx, opts)
	defer l.close()

	f, err := l.open(name)
	if err != nil {
		return nil, err
	}
	return l.simulation(f)
}

// Read reads a file from r, as [ReadFile] does. The files that it names are looked for beside
// [visimpl.Options.Name].
func Read(ctx context.Context, r io.Reader, opts *visimpl.Options) (*Simulation, error) {
	l := newLoader(ctx, opts)
	defer l.close()

	f, err := l.identify(r)
	if err != nil {
		return nil, err
	}
	return l.simulation(f)
}

// Populations returns the names of the populations of a SONATA file or config,
// empty ones included. It reads no spikes and no positions.
func Populations(ctx context.Context, r io.Reader, opts *visimpl.Options) ([]string, error) {
	l := newLoader(ctx, opts)
	defer l.close()

	f, err := l.identify(r)
	if err != nil || f.Format == circuitfile.Other {
		return nil, err
	}
	c, err := l.contents(f)
	if err != nil {
		return nil, err
	}
	return c.populationNames(), slices.Concat(c.faults.circuit, c.faults.spikes).Err()
}
