package pvm

import (
	"io"
	"sync"

	"github.com/simformats/simformats"
)

// A Resolved is a model whose wires, classes and values have been worked out. Validating,
// flattening and generating each start with that work, so a caller who wants more than
// one of them saves time by doing it once.
//
// It points into the model, and is out of date once that is changed. It is safe for
// concurrent use.
type Resolved struct {
	// Flat is what [Model.Flatten] returns, and Diagnostics what [Model.Validate] returns.
	Flat        *Flat
	Diagnostics simformats.Diagnostics

	mu    sync.Mutex
	names *namer
}

// Resolve resolves the model. It fails only if that is nil, contains itself, or is nested
// past a limit; any other error is among the result's Diagnostics.
func (m *Model) Resolve(opts *Options) (*Resolved, error) {
	r, err := resolve(m, opts)
	if err != nil {
		return nil, err
	}

	names := r.nameVariables()
	r.addWarnings(names)
	r.addVariables()
	return &Resolved{Flat: r.flat, Diagnostics: r.problems.Sorted(), names: names}, nil
}

// WritePython is like [Model.WritePython].
func (r *Resolved) WritePython(w io.Writer) (warnings simformats.Diagnostics, err error) {
	if r == nil || r.names == nil {
		return nil, errNilModel
	}
	r.mu.Lock()
	defer r.mu.Unlock()
	return writePython(w, r.names)
}

// WriteDOT is like [Model.WriteDOT].
func (r *Resolved) WriteDOT(w io.Writer) error {
	if r == nil || r.names == nil {
		return errNilModel
	}
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.names.writeDOT(w)
}
