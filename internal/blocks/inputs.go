package blocks

// This file puts a table's columns, or the caller's inputs, in the place of source blocks.

import (
	"slices"

	"github.com/simformats/simformats/internal/diag"
	"github.com/simformats/simformats/internal/ir"
)

func (a *assembler) replaceSources() {
	var replaced []*block
	replace := func(name string, build func(b *block)) {
		a.Try(func() {
			b := a.sourceNamed(name)
			if slices.Contains(replaced, b) {
				a.Refuse("the block %q is made an input twice", b.Path)
			}
			replaced = append(replaced, b)
			b.definition.build = build
		})
	}

	var names []string
	for _, b := range a.blocks[:a.options.Ports.inputs] {
		// A table may drive a port instead.
		if table := a.options.Table; table == nil || !slices.Contains(table.Names, b.Name) {
			names = append(names, b.Name)
		}
	}

	for _, name := range append(names, a.options.Inputs...) {
		replace(name, func(b *block) {
			// A Constant's value is the natural start of the input in its place.
			start := 0.0
			if b.class == "Constant" {
				start = b.Fix(b.number("value"), "the first value of an input")
			}
			b.output(b.AddInput(b.Name, start))
		})
	}

	if table := a.options.Table; table != nil {
		for i, name := range table.Names {
			replace(name, func(b *block) { b.output(b.interpolated(table.Times, table.Columns[i])) })
		}
	}
}

// sourceNamed finds a block by its variable in Python, or else by its path.
func (a *assembler) sourceNamed(name string) *block {
	var found []*block
	for _, b := range a.blocks {
		if b.Name == name {
			found = []*block{b}
			break
		}
		if b.Path == name {
			found = append(found, b)
		}
	}

	switch {
	case len(found) == 0:
		names := func(yield func(string) bool) {
			for _, b := range a.blocks {
				if b.isSource && !yield(b.Name) {
					return
				}
			}
		}
		a.Refuse("the model has no source block %q%s", name, diag.NewList(1).Suggest(name, names))
	case len(found) > 1:
		a.Refuse("several blocks are named %q; use a variable, such as %s", name, found[0].Name)
	case !found[0].isSource:
		a.Refuse("the block %q is no source, so nothing can take its place", name)
	}
	return found[0]
}

// interpolated holds the first value before the table, and the last after it.
func (b *block) interpolated(times, values []float64) *ir.Node {
	points, heights := make([]*ir.Node, len(times)), make([]*ir.Node, len(times))
	for i := range times {
		points[i], heights[i] = b.Const(times[i]), b.Const(values[i])
	}

	last := len(times) - 1
	inside := b.Select(b.Less(b.Time, points[last]), b.NewPolyline(points, heights)(b.Time),
		heights[last])
	return b.Select(b.Less(b.Time, points[0]), heights[0], inside)
}
