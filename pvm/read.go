package pvm

import (
	"io"

	"github.com/simformats/simformats"
	"github.com/simformats/simformats/internal/diag"
	"github.com/simformats/simformats/internal/jsonio"
	"github.com/simformats/simformats/internal/source"
)

// Read reads a model. Given a component, it returns [Component.Model].
//
// It also returns a model with errors, for [Model.Validate] to list, as long as it can
// keep all of the file. The model's strings share the memory of the file's text.
func Read(r io.Reader, opts *Options) (*Model, error) {
	in, err := newInput(r, opts)
	if err != nil {
		return nil, err
	}
	m, problems, err := decode(in, schema.model, func() *Model { return &Model{File: in.File} })
	if err != nil {
		return nil, err
	}
	m.Diagnostics = problems

	// Without a graph the file is no model, and its other members show what it is.
	start := m.Source.in(m.File)
	switch {
	case !m.Graph.Source.isBuilt():
		return m, nil

	case source.HasMember(m.Extra, "content"):
		c, err := in.component()
		return c.Model(), err

	case source.HasMember(m.Extra, "nodes") && source.HasMember(m.Extra, "edges"):
		return nil, diag.Errorf(start, "old-format",
			`the file has top-level "nodes" and "edges", so it is from an earlier editor, before PathView 1.0; `+
				"PathView itself cannot open it, and the model has to be built again")
	}
	return nil, source.Mismatch(start, "a PathView model", "graph", m.Extra)
}

// ReadFile calls [Read] on the named file.
func ReadFile(name string, opts *Options) (*Model, error) { return source.FromFile(name, opts, Read) }

// ReadComponent reads a .blk or .sub file.
func ReadComponent(r io.Reader, opts *Options) (*Component, error) {
	in, err := newInput(r, opts)
	if err != nil {
		return nil, err
	}
	return in.component()
}

// ReadComponentFile calls [ReadComponent] on the named file.
func ReadComponentFile(name string, opts *Options) (*Component, error) {
	return source.FromFile(name, opts, ReadComponent)
}

// An input is a document with the warnings about its text.
type input struct {
	source.Document
	limits   simformats.Limits
	warnings *diag.List
}

func newInput(r io.Reader, opts *Options) (*input, error) {
	o := opts.withDefaults()
	in := &input{limits: o.Limits, warnings: diag.NewList(o.Limits.Diagnostics)}

	var err error
	in.Document, err = source.Read(r, source.Name(r, o.Name), o.Limits.DocumentBytes, in.warnings)
	return in, err
}

// decode reads the document into a value from fresh.
func decode[T any](in *input, c codec[T], fresh func() *T) (*T, simformats.Diagnostics, error) {
	value := fresh()
	problems, err := decodeInto(in, c, value)

	// Repeated members are so rare that they may cost a second pass.
	if jsonio.IsDuplicate(err) {
		in.Document, err = jsonio.KeepLast(in.Document, in.limits.Depth, in.warnings)
		if err != nil {
			return nil, nil, err
		}
		value = fresh()
		problems, err = decodeInto(in, c, value)
	}
	return value, problems, err
}

func decodeInto[T any](in *input, c codec[T], into *T) (simformats.Diagnostics, error) {
	d := newDecoder(in.Document, in.limits)
	d.problems.Merge(in.warnings)

	if kind := d.Kind(); kind == jsonio.Object {
		c.read(d, into)
	} else {
		d.problems.Errorf(d.Position(), "wrong-type", "the file must hold an object, not %s", kind)
		d.lost = true
		d.Raw()
	}

	if err := d.Finish(); err != nil {
		return nil, err
	}
	if d.lost {
		return nil, d.problems.Err()
	}
	return d.problems.Sorted(), nil
}

func (in *input) component() (*Component, error) {
	c, problems, err := decode(in, schema.component, func() *Component {
		return &Component{File: in.File}
	})
	if err != nil {
		return nil, err
	}
	c.Diagnostics = problems

	// A part that has no place in the file was not in it.
	content := c.Content.Source.in(in.File)
	switch {
	case c.Content.Source.isBuilt():
		return nil, source.Mismatch(diag.Start(in.File), "a PathView component", "content", c.Extra)
	case c.Type == ComponentModel && c.Content.Graph.Source.isBuilt():
		return nil, diag.Errorf(content, "missing-member", `the content of a model must have "graph"`)
	case c.Type != ComponentModel && c.Node == nil:
		return nil, diag.Errorf(content, "missing-member",
			`the content must have "node", unless the type is "model"`)
	}
	return c, nil
}
