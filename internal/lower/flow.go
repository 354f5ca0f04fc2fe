package lower

// This file follows both sides of a branch, and joins the paths where they meet again.

import (
	"slices"

	"github.com/simformats/simformats/internal/ir"
)

// flow says where the code is.
type flow struct {
	path      []*ir.Node // the conditions under which it is reached
	left      bool       // it has just returned, raised, or left a loop
	firstCell int        // of the innermost side of a branch

	// These are where return, break and continue lead.
	returns, breaks, continues *junction

	repeating *repetition // the innermost loop of this call that is not unrolled
	deciding  bool        // a question on parameters fixes them
}

func (c *Compiler) guardFrom(depth int) *ir.Node {
	guard := c.Const(1)
	for _, condition := range c.path[depth:] {
		guard = c.And(guard, condition)
	}
	return guard
}

// An outcome is how one path has ended.
type outcome struct {
	guard   *ir.Node
	changes snapshot
	value   Value

	// The cells with these numbers and between them were made on this path alone.
	firstCell, lastCell int
}

// survives runs some code, and reports whether any path leads on from it.
func (c *Compiler) survives(run func()) (isAlive bool) {
	frame, saved := c.frame, c.flow
	defer func() {
		if isAlive {
			return
		}
		failure := recover()
		if _, isRaised := failure.(raised); failure != nil && !isRaised {
			panic(failure)
		}
		c.frame, c.flow = frame, saved
	}()

	run()
	return !c.left
}

// side follows one side of a branch, and takes its changes back. It returns nil if no
// path leads on from there.
func (c *Compiler) side(condition *ir.Node, run func() Value) *outcome {
	mark, saved := len(c.trail), c.flow
	defer func() {
		c.undo(mark)
		c.flow = saved
	}()

	c.path = append(slices.Clip(c.path), condition)
	c.firstCell = c.cellCount + 1
	var value Value
	if !c.survives(func() { value = run() }) {
		return nil
	}
	return c.outcomeSince(mark, len(saved.path), value)
}

func (c *Compiler) outcomeSince(mark, depth int, value Value) *outcome {
	return &outcome{
		guard:     c.guardFrom(depth),
		changes:   c.capture(mark),
		value:     value,
		firstCell: c.firstCell,
		lastCell:  c.cellCount,
	}
}

// branch runs one of two pieces of code, or both if the question is open.
func (c *Compiler) branch(question *ir.Node, then, otherwise func() Value) Value {
	if c.deciding && question.IsKnown() {
		question = c.Const(c.Fix(question, "how often a loop runs"))
	}
	switch {
	case question.Is(0):
		return otherwise()
	case question.Op == ir.Const:
		return then()
	}

	// With the parameters as they are, the side with the problem may never be taken.
	failures, place := c.failures, c.place
	if question.IsKnown() {
		frame, node := c.frame, c.node
		defer func() {
			if c.failures > failures {
				c.frame, c.node = frame, node
				c.decideInNextPass(question, place())
			}
		}()
	}

	opposite := c.Not(question)
	yes, no := c.side(question, then), c.side(opposite, otherwise)
	switch {
	case yes == nil && no == nil:
		c.left = true
		return nil
	case yes == nil:
		return c.resume(no)
	case no == nil:
		return c.resume(yes)
	}
	return c.resume(c.join(question, yes, no))
}

// choose is branch for an expression, after which there must be a value.
func (c *Compiler) choose(question *ir.Node, then, otherwise func() Value) Value {
	value := c.branch(question, then, otherwise)
	if c.left {
		panic(raised{})
	}
	return value
}

func (c *Compiler) resume(o *outcome) Value {
	c.apply(o.changes)
	c.left = false
	if !o.guard.Is(1) {
		c.path = append(slices.Clip(c.path), o.guard)
	}
	return o.value
}

// join makes one outcome of two, of which the first came about earlier, and holds if the
// question does.
func (c *Compiler) join(question *ir.Node, a, b *outcome) *outcome {
	m := c.newMerger(question, a.changes, b.changes)
	joined := &outcome{
		guard:    c.Or(a.guard, b.guard),
		value:    m.merge(a.value, b.value),
		lastCell: b.lastCell,
	}

	for _, cell := range slices.Concat(a.changes.cells, b.changes.cells) {
		_, isDone := joined.changes.values[cell]
		_, isInB := b.changes.values[cell]
		switch {
		case isDone:
		case cell.number > a.lastCell:
			joined.changes.put(cell, b.changes.read(cell))
		case !isInB && a.firstCell > 0 && cell.number >= a.firstCell:
			joined.changes.put(cell, a.changes.read(cell))
		default:
			joined.changes.put(cell, m.merge(a.changes.read(cell), b.changes.read(cell)))
		}
	}
	return joined
}

// A junction is where the paths that leave a function, a loop or one pass of it meet.
type junction struct {
	mark, depth int
	arrivals    []*outcome

	// A path that arrives alone, and outside any branch, needs no joining.
	isDirect bool
	value    Value
}

func (c *Compiler) newJunction() *junction { return &junction{mark: len(c.trail), depth: len(c.path)} }

// leave ends the present path at a junction.
func (c *Compiler) leave(to *junction, value Value) {
	c.left = true
	if to.arrivals == nil && len(c.path) == to.depth {
		to.isDirect = true
		to.value = value
		return
	}
	to.arrivals = append(to.arrivals, c.outcomeSince(to.mark, to.depth, value))
}

// meet goes on from a junction, with the present path too unless that has left.
func (c *Compiler) meet(at *junction, value Value) Value {
	switch {
	case at.isDirect:
		c.left = false
		return at.value
	case at.arrivals == nil:
		return value
	case !c.left:
		c.leave(at, value)
	}

	c.undo(at.mark)
	c.path = c.path[:at.depth]
	last := len(at.arrivals) - 1
	joined := at.arrivals[last]
	for _, earlier := range slices.Backward(at.arrivals[:last]) {
		joined = c.join(earlier.guard, earlier, joined)
	}
	return c.resume(joined)
}
