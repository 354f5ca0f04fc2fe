package circuit

import (
	"context"
	"errors"
	"io"
	"iter"
	"sync/atomic"

	"github.com/simformats/simformats/internal/circuitfile"
	"github.com/simformats/simformats/internal/diag"
	"github.com/simformats/simformats/internal/source"
	"github.com/simformats/simformats/visimpl"
)

// ReadActivity reads the spikes of one population, in file order, using all cores.
//
// With [visimpl.Options.Range], it reads the same share of the spikes as the range has
// of the file's bytes. So any partition of the bytes gives each spike exactly once.
func ReadActivity(ctx context.Context, r io.Reader, opts *visimpl.Options) (*visimpl.Activity, error) {
	fromList := func(l *loader, list *spikeList) (*visimpl.Activity, error) {
		activity, err := l.readSpikes(list)
		if err == nil {
			activity.Diagnostics = l.problems.Sorted()
		}
		return activity, err
	}
	return readOnePopulation(ctx, r, opts, visimpl.ReadActivity, fromList)
}

// ReadSummary summarizes what [ReadActivity] would return, without keeping the spikes.
func ReadSummary(ctx context.Context, r io.Reader, opts *visimpl.Options) (*visimpl.Summary, error) {
	fromList := func(l *loader, list *spikeList) (*visimpl.Summary, error) {
		summary, err := l.summarize(list)
		if err == nil {
			summary.Diagnostics = l.problems.Sorted()
		}
		return summary, err
	}
	return readOnePopulation(ctx, r, opts, visimpl.ReadSummary, fromList)
}

// readOnePopulation finds the spikes, and gives them to the function for their format.
func readOnePopulation[T any](ctx context.Context, r io.Reader, opts *visimpl.Options,
	fromTable func(context.Context, io.Reader, *visimpl.Options) (*T, error),
	fromList func(*loader, *spikeList) (*T, error),
) (*T, error) {
	l := newLoader(ctx, opts)
	defer l.close()

	f, list, err := l.onePopulationsSpikes(r)
	if err != nil {
		return nil, err
	}
	if list == nil {
		return fromTable(ctx, f.Reader, l.tableOptions(f))
	}

	result, err := fromList(l, list)
	if err != nil {
		return nil, err
	}
	return result, nil
}

// Spikes yields what [ReadActivity] would return, in constant memory. An error is the
// last thing that it yields. Warnings go to [visimpl.Options.Warn]. A second loop starts
// again if r is like a file, and otherwise yields an error.
func Spikes(ctx context.Context, r io.Reader, opts *visimpl.Options) iter.Seq2[visimpl.Spike, error] {
	read := func(l *loader, r io.Reader, yield func(visimpl.Spike, error) bool) error {
		f, list, err := l.onePopulationsSpikes(r)
		if err != nil {
			return err
		}
		if list == nil {
			visimpl.Spikes(ctx, f.Reader, l.tableOptions(f))(yield)
			return nil
		}
		return l.streamSpikes(list, func(s visimpl.Spike) bool { return yield(s, nil) })
	}
	return stream(ctx, r, opts, read)
}

// ReadNetwork reads the neurons of one population that have a position.
func ReadNetwork(ctx context.Context, r io.Reader, opts *visimpl.Options) (*visimpl.Network, error) {
	l := newLoader(ctx, opts)
	defer l.close()

	f, c, err := l.onePopulationsNetwork(r)
	if err != nil {
		return nil, err
	}
	if c == nil {
		return visimpl.ReadNetwork(ctx, f.Reader, l.tableOptions(f))
	}

	network := c.cells
	if network == nil {
		network, _, err = l.readNodes(c.nodes[0])
		if err != nil {
			return nil, err
		}
	}
	network.Diagnostics = l.problems.Sorted()
	return network, nil
}

// Particles yields the neurons of one population that have a position, as [Spikes]
// yields spikes. Tables, and SONATA nodes in the order of their groups, take constant memory.
func Particles(
	ctx context.Context,
	r io.Reader,
	opts *visimpl.Options,
) iter.Seq2[visimpl.Particle, error] {
	read := func(l *loader, r io.Reader, yield func(visimpl.Particle, error) bool) error {
		f, c, err := l.onePopulationsNetwork(r)
		switch {
		case err != nil:
			return err
		case c == nil:
			visimpl.Particles(ctx, f.Reader, l.tableOptions(f))(yield)
			return nil
		case c.cells != nil:
			c.cells.All()(func(p visimpl.Particle) bool { return yield(p, nil) })
			return nil
		}

		return l.walkNodes(c.nodes[0], blockRows, func(p visimpl.Particle, isPlaced bool) bool {
			return !isPlaced || yield(p, nil)
		})
	}
	return stream(ctx, r, opts, read)
}

// stream returns an iterator that gives each pass a new loader, and r from its start.
func stream[T any](ctx context.Context, r io.Reader, opts *visimpl.Options,
	pass func(l *loader, r io.Reader, yield func(T, error) bool) error,
) iter.Seq2[T, error] {
	var used atomic.Bool
	return func(yield func(T, error) bool) {
		var none T
		l := newLoader(ctx, opts)
		defer l.close()
		l.Name = source.Name(r, l.Name)

		// A section of a file has an offset of its own, so each pass starts at the same place.
		from := r
		if rest, isFile := source.Section(r); isFile {
			from = rest
		} else if used.Swap(true) {
			yield(none, errors.New(
				"circuit: the file cannot be read a second time, because its reader cannot seek"))
			return
		}

		if err := pass(l, from, yield); err != nil {
			yield(none, err)
		}
	}
}

// onePopulationsSpikes returns no list if the file may be a table.
func (l *loader) onePopulationsSpikes(r io.Reader) (*circuitfile.File, *spikeList, error) {
	f, c, err := l.pickedContents(r)
	if c == nil {
		return f, nil, err
	}
	if c.faults.spikes != nil {
		return nil, nil, c.faults.spikes
	}
	if !c.hasActivity {
		return nil, nil, wrongKind(f, "an activity")
	}

	only := &spikeList{file: c.activityFile, population: l.Population}
	var firing []string
	for _, list := range c.spikes {
		if list.rows() > 0 {
			firing = append(firing, list.population)
		}
		if list.rows() > 0 || len(c.spikes) == 1 {
			only = list
		}
	}
	return f, only, onlyOne(f.Name, firing)
}

// onePopulationsNetwork returns contents with cells or with one list of nodes,
// or none if the file may be a table.
func (l *loader) onePopulationsNetwork(r io.Reader) (*circuitfile.File, *contents, error) {
	f, c, err := l.pickedContents(r)
	switch {
	case c == nil:
		return f, nil, err
	case c.faults.circuit != nil:
		return nil, nil, c.faults.circuit
	case !c.hasNetwork:
		return nil, nil, wrongKind(f, "a network")
	case l.Range != nil:
		return nil, nil, diag.Errorf(diag.Start(f.Name), "bad-value",
			"%s cannot be read by byte ranges", f.Format)
	}

	// A population without positions, such as one of inputs, does not force a choice.
	only := &nodeList{file: c.networkFile}
	var populated []string
	for _, list := range c.nodes {
		isPlaced, err := list.hasPositions()
		if err != nil {
			return nil, nil, err
		}
		if isPlaced {
			populated = append(populated, list.population)
			only = list
		}
	}
	c.nodes = []*nodeList{only}
	return f, c, onlyOne(f.Name, populated)
}

func (l *loader) pickedContents(r io.Reader) (*circuitfile.File, *contents, error) {
	// A range counts from the file's start, wherever the reader is.
	name := source.Name(r, l.Name)
	if rest, isFile := source.Section(r); isFile && l.Range != nil {
		file, offset, size := rest.Outer()
		r = io.NewSectionReader(file, 0, offset+size)
	}

	f, err := circuitfile.Identify(r, name, l.Limits)
	if err != nil || f.Format == circuitfile.Other {
		return f, nil, err
	}
	c, err := l.contents(f)
	if err != nil {
		return nil, nil, err
	}
	if err := c.pick(l.Population); err != nil {
		return nil, nil, err
	}
	return f, c, nil
}
