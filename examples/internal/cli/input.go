package cli

import (
	"fmt"
	"io"
	"slices"

	"github.com/simformats/simformats/cases"
	"github.com/simformats/simformats/filekind"
	"github.com/simformats/simformats/pvm"
)

var kinds = []filekind.Kind{
	filekind.Model, filekind.Component, filekind.Registry, filekind.Cases, filekind.Results, filekind.System,
	filekind.Activity, filekind.Network, filekind.Subsets, filekind.Groups, filekind.Cameras, filekind.Simulation,
}

// KindFlag defines the flag -kind.
func KindFlag() *filekind.Kind {
	kind := new(filekind.Kind)
	singleFlag("kind", fmt.Sprintf("read the file as this `kind`, one of %v",
		kinds), func(name string) error {
		*kind = filekind.Kind(name)
		if !slices.Contains(kinds, *kind) {
			return fmt.Errorf("it must be one of %v", kinds)
		}
		return nil
	})
	return kind
}

// An Input is an open file of a known kind.
type Input struct{ *filekind.File }

// Open opens a file, or standard input for "-", and detects its kind unless that is given.
func Open(name string, kind filekind.Kind) (*Input, error) {
	file, err := filekind.Open(name, kind)
	if err != nil {
		return nil, err
	}
	return &Input{file}, nil
}

// Close has no error, as the file was only read.
func (in *Input) Close() { _ = in.File.Close() }

// WithReferences reads a study or a system. Only a regular file has a folder in
// which to find the files that it names.
func WithReferences[T any](in *Input,
	read func(io.Reader, *cases.Options) (*T, error),
	readFile func(string, *cases.Options) (*T, error),
) (*T, error) {
	if in.IsRegular {
		return readFile(in.Name, nil)
	}
	return read(in.Reader, &cases.Options{Name: in.Name})
}

// Model reads a model or a component, and returns how to write it back as
// whichever it was.
func (in *Input) Model(opts *pvm.Options) (model *pvm.Model, write func(io.Writer) error, err error) {
	if in.Kind != filekind.Component {
		model, err = pvm.Read(in.Reader, opts)
		return model, model.Write, err
	}

	component, err := pvm.ReadComponent(in.Reader, opts)
	if err != nil {
		return nil, nil, err
	}
	return component.Model(), component.Write, nil
}

// Registry reads the named registry, or returns nil for the default.
func Registry(name string) (*pvm.Registry, error) {
	if name == "" {
		return nil, nil
	}
	return pvm.ReadRegistryFile(name, nil)
}
