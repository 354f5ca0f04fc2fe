package lower

// This file has the places that code can change. Each change goes on a trail, so that the
// changes of one branch can be taken back before the other branch is followed.

import "github.com/simformats/simformats/internal/ir"

// A Cell is a variable, or an element of a list, a dict or an array.
type Cell struct {
	cellKey
	value Value

	// isKept is set if the value lives in slots, from one action to the next.
	isKept bool

	// After "a = x if c else y", the elements of a are new cells that stand for those of
	// x or of y. A change to either side leaves the other one unknown.
	sources, standIns []*Cell
}

// A cellKey is the same for a cell in the next pass.
type cellKey struct {
	name   string // of a global variable
	number int    // of any other, in the order of making; 0 for one that has always been there
}

type memory struct {
	cellCount int
	early     []*Cell // those from before Freeze, by their numbers
	trail     []change

	isFrozen bool
	activity activity
	kept     []keptVariable

	isBroken bool // the code context did not parse, so any name may be defined there
	isFixed  map[*ir.Node]bool
	failures int
}

// An activity is a call by the solver, or an action.
type activity struct {
	firstCell int // those before it outlast the activity
	isAction  bool
}

type change struct {
	cell *Cell
	old  Value
}

// NewCell returns a place for a value that an action may change. It must be made before
// [Compiler.Freeze].
func (c *Compiler) NewCell(v Value) *Cell { return c.newCell(v) }

func (c *Compiler) newCell(v Value) *Cell {
	c.cellCount++
	cell := &Cell{cellKey: cellKey{number: c.cellCount}, value: v}
	if !c.isFrozen {
		c.early = append(c.early, cell)
	}
	return cell
}

func (c *Compiler) newCells(values []Value) []*Cell {
	cells := make([]*Cell, c.checkSize(float64(len(values))))
	for i, v := range values {
		cells[i] = c.newCell(v)
	}
	return cells
}

// Read returns what a cell holds.
func (c *Compiler) Read(cell *Cell) Value { return c.usable(cell.value) }

// Write changes a cell, as an assignment does.
func (c *Compiler) Write(cell *Cell, v Value) { c.write(cell, v) }

func (c *Compiler) write(cell *Cell, v Value) {
	if c.isFrozen && !c.activity.isAction && cell.number < c.activity.firstCell {
		c.Refuse("the function changes a value that outlasts its call, and a solver calls it " +
			"any number of times; make that change in an event, or in a Wrapper")
	}
	c.set(cell, v)

	if cell.sources != nil || cell.standIns != nil {
		c.forgetTwins(cell, map[*Cell]bool{cell: true}, true)
	}
}

func (c *Compiler) set(cell *Cell, v Value) {
	c.trail = append(c.trail, change{cell: cell, old: cell.value})
	cell.value = v
}

// forgetTwins is for the cells that may be the one that has just been changed.
func (c *Compiler) forgetTwins(cell *Cell, seen map[*Cell]bool, withSources bool) {
	forget := func(twin *Cell, withSources bool) {
		if seen[twin] {
			return
		}
		seen[twin] = true

		if withSources && c.isFrozen && !c.activity.isAction && twin.number < c.activity.firstCell {
			c.Refuse("the function may change a list or an array that outlasts its call")
		}
		c.set(twin, unusable{reason: "the list or array may have been changed under another name, " +
			"after a branch or a new shape; copy it there"})
		c.forgetTwins(twin, seen, withSources)
	}

	if withSources {
		for _, source := range cell.sources {
			forget(source, true)
		}
	}
	for _, standIn := range cell.standIns {
		forget(standIn, false)
	}
}

func (c *Compiler) undo(mark int) {
	for len(c.trail) > mark {
		last := c.trail[len(c.trail)-1]
		last.cell.value = last.old
		c.trail = c.trail[:len(c.trail)-1]
	}
}

// A snapshot has the cells that were changed since some point, with their values.
type snapshot struct {
	cells  []*Cell // in the order of their first change
	values map[*Cell]Value
}

func (c *Compiler) capture(mark int) snapshot {
	var s snapshot
	c.Spend(len(c.trail) - mark)
	for _, change := range c.trail[mark:] {
		s.put(change.cell, change.cell.value)
	}
	return s
}

func (s *snapshot) put(cell *Cell, v Value) {
	if s.values == nil {
		s.values = map[*Cell]Value{}
	}
	if _, isKnown := s.values[cell]; !isKnown {
		s.cells = append(s.cells, cell)
	}
	s.values[cell] = v
}

// read returns a cell's value as of the snapshot, once the changes have been undone.
func (s snapshot) read(cell *Cell) Value {
	if v, isChanged := s.values[cell]; isChanged {
		return v
	}
	return cell.value
}

func (c *Compiler) apply(s snapshot) {
	for _, cell := range s.cells {
		c.set(cell, s.values[cell])
	}
}
