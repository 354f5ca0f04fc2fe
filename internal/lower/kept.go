package lower

// This file gives slots to the variables that actions change. Which those are shows only
// when the actions are lowered, so a first pass finds them, and the next one keeps them.

import (
	"cmp"
	"maps"
	"slices"

	"github.com/simformats/simformats/internal/ir"
)

// A keptVariable is a cell whose value lives in slots.
type keptVariable struct {
	cell    *Cell
	form    Value
	slots   []*ir.Node
	isBound bool // to slots of a block, so that its form cannot change
}

// Freeze ends the part that runs once, before the simulation.
func (c *Compiler) Freeze() {
	c.Checked()
	c.trail = nil
	c.isFrozen = true
	c.activity = activity{firstCell: c.cellCount + 1}

	byKey := func(a, b cellKey) int { return cmp.Or(cmp.Compare(a.name, b.name), a.number-b.number) }
	for _, key := range slices.SortedFunc(maps.Keys(c.lessons.changing), byKey) {
		cell := c.global(key.name)
		if key.name == "" {
			cell = c.early[key.number-1]
		}

		form := c.lessons.changing[key]
		var slots []*ir.Node
		c.Try(func() {
			for _, start := range c.leaves(form, cell.value) {
				// Another value in mid-run could not reach what the actions have made of this one.
				c.fixParameters(start, "it is the first value of something that an action changes")
				slots = append(slots, c.AddMemory(cmp.Or(key.name, "element"), start))
			}
			c.keep(keptVariable{cell: cell, form: form, slots: slots})
		})
	}
}

// IsFrozen reports whether [Compiler.Freeze] has been called.
func (c *Compiler) IsFrozen() bool { return c.isFrozen }

func (c *Compiler) keep(k keptVariable) {
	next := 0
	k.cell.isKept = true
	k.cell.value = c.rebuild(k.form, func() *ir.Node {
		next++
		return k.slots[next-1]
	}, 0)

	eachCell(k.cell.value, func(cell *Cell) {
		cell.number = 0
		cell.isKept = true
	})
	c.kept = append(c.kept, k)
}

// Bind returns a cell for a number or an array whose elements are slots. What an action
// leaves in the cell is stored into them. It must have as many elements.
func (c *Compiler) Bind(v Value) *Cell {
	cell := new(Cell)
	c.keep(keptVariable{cell: cell, form: v, slots: c.Flatten(v), isBound: true})
	return cell
}

// changesSince returns the stores of an action, and learns from what has no slots yet.
func (c *Compiler) changesSince(mark int) []ir.Store {
	changes := c.capture(mark)
	for _, cell := range changes.cells {
		if cell.isKept || cell.number > len(c.early) {
			continue
		}

		// The cell's first change has what it held before.
		first := slices.IndexFunc(c.trail[mark:], func(ch change) bool { return ch.cell == cell })
		form := cmp.Or(c.lessons.changing[cell.cellKey], c.trail[mark+first].old)
		if cell.value != form {
			c.lessons.changing[cell.cellKey], _ = c.widen(form, cell.value)
			c.learnt.needsPass = true
		}
	}

	var stores []ir.Store
	for _, k := range c.kept {
		if !k.isBound {
			form := c.lessons.changing[k.cell.cellKey]
			if wider, isWider := c.widen(form, k.cell.value); isWider {
				c.lessons.changing[k.cell.cellKey] = wider
				c.learnt.needsPass = true
				continue
			}
		}

		for i, leaf := range c.leaves(k.form, k.cell.value) {
			if leaf != k.slots[i] {
				stores = append(stores, ir.Store{Slot: k.slots[i], Value: leaf})
			}
		}
	}
	return stores
}
