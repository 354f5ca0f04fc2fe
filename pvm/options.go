package pvm

import "github.com/simformats/simformats"

// Options adjust this package's functions. Nil, like a zero field, means the
// default.
type Options struct {
	// Name is the file name that diagnostics give for an [io.Reader].
	Name string

	// Registry has the known blocks, events and solvers. The default is
	// [DefaultRegistry].
	Registry *Registry

	Limits simformats.Limits

	// EditorDefaults leaves empty settings to PathSim, as the editor does when it runs a
	// model. By default they get the values of PathView's specification, whose tolerances
	// are looser.
	EditorDefaults bool
}

func (o *Options) withDefaults() Options {
	var full Options
	if o != nil {
		full = *o
	}
	if full.Registry == nil {
		full.Registry = sharedRegistry()
	}
	full.Limits = full.Limits.WithDefaults()
	return full
}
