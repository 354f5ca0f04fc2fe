package main

import (
	"io"
	"slices"

	"github.com/simformats/simformats"
	"github.com/simformats/simformats/examples/internal/cli"
	"github.com/simformats/simformats/filekind"
	"github.com/simformats/simformats/visimpl"
	"github.com/simformats/simformats/visimpl/circuit"
)

func (c *conversion) writeViSimpl(w io.Writer) error {
	opts, done := c.in.TableOptions(tables)
	defer done()
	opts.Lossless = c.mustKeepAll

	var err error
	switch {
	case c.in.Kind == filekind.Activity:
		err = c.writeActivity(w, opts)
	case c.in.Kind == filekind.Network:
		err = c.writeNetwork(w, opts)
	case c.in.IsCircuit:
		err = c.writeSets(w, opts)
	case c.in.Kind == filekind.Subsets:
		err = rewrite(c, w, opts, visimpl.ReadSubsets)
	case c.in.Kind == filekind.Groups:
		err = rewrite(c, w, opts, visimpl.ReadGroups)
	default:
		err = rewrite(c, w, opts, visimpl.ReadCameras)
	}

	if problems := cli.Diagnostics(err); len(problems) > 0 && problems[0].Code == "lossy" {
		cli.Report(problems)
		return c.lose("that")
	}
	return err
}

func (c *conversion) writeActivity(w io.Writer, opts *visimpl.Options) error {
	// Only a view holds -unit against the file's unit, and only a stream checks for losses.
	checksUnit := selection.TimeUnit != "" && !c.mustKeepAll
	if len(c.files) == 1 && !selection.IsSet() && !checksUnit {
		return c.streamActivity(w, opts)
	}

	view, err := c.view()
	if err != nil {
		return err
	}
	selected, err := view.NodeSpikes()
	if err != nil {
		return err
	}

	reportForViSimpl(selected.Validate(nil))
	return selected.Write(w)
}

// streamActivity takes constant memory, however large the file is.
func (c *conversion) streamActivity(w io.Writer, opts *visimpl.Options) error {
	opts.Warn = report
	var highest uint32
	spikes := func(yield func(visimpl.Spike, error) bool) {
		for spike, err := range circuit.Spikes(c.ctx, c.in.Reader, opts) {
			highest = max(highest, spike.GID)
			if !yield(spike, err) {
				return
			}
		}
	}
	if err := visimpl.WriteSpikes(w, spikes); err != nil {
		return err
	}

	sample := visimpl.Activity{GIDs: []uint32{highest}, Times: []float32{0}, File: c.in.Name}
	reportForViSimpl(sample.Validate(nil))
	return nil
}

func (c *conversion) writeNetwork(w io.Writer, opts *visimpl.Options) error {
	network, err := circuit.ReadNetwork(c.ctx, c.in.Reader, opts)
	if err != nil {
		return err
	}
	if err := c.check(network.Validate(nil)); err != nil {
		return err
	}

	if network.Len() == 0 && c.in.IsCircuit {
		cli.Report(cli.Warning(c.in.Name, "empty", "no node has a position, so the network is empty"))
	}
	return network.Write(w)
}

func report(d simformats.Diagnostic) { cli.Report(simformats.Diagnostics{d}) }

// reportForViSimpl prints only the warnings of what ViSimpl would misread.
func reportForViSimpl(problems simformats.Diagnostics) {
	isOther := func(d simformats.Diagnostic) bool { return d.Code != "visimpl" }
	cli.Report(slices.DeleteFunc(problems, isOther))
}

// A document is a subsets, groups or cameras file.
type document interface {
	Validate(*visimpl.Options) simformats.Diagnostics
	Write(io.Writer) error
}

func rewrite[D document](
	c *conversion, w io.Writer, opts *visimpl.Options, read func(io.Reader, *visimpl.Options) (D, error),
) error {
	doc, err := read(c.in.Reader, opts)
	if err != nil {
		return err
	}
	if err := c.check(doc.Validate(nil)); err != nil {
		return err
	}
	return doc.Write(w)
}
