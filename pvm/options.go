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
