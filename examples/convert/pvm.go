package main

import (
	"io"

	"github.com/simformats/simformats/examples/internal/cli"
	"github.com/simformats/simformats/pvm"
)

func (c *conversion) writeModel(w io.Writer) error {
	blocks, err := cli.Registry(*registry)
	if err != nil {
		return err
	}
	opts := &pvm.Options{Name: c.in.Name, Registry: blocks}

	model, write, err := c.in.Model(opts)
	if err != nil {
		return err
	}
	if err := c.check(model.Validate(opts)); err != nil {
		return err
	}

	if *flatten {
		model, err = model.FlatModel(opts)
		if err != nil {
			return err
		}
		write = model.Write
	}
	if c.format == "dot" {
		return model.WriteDOT(w, opts)
	}
	return write(w)
}
