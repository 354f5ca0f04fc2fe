package lower

import (
	"slices"

	"github.com/simformats/simformats/internal/ir"
	"github.com/simformats/simformats/internal/python"
)

func (c *Compiler) forLoop(stmt *python.ForStmt) {
	if stmt.IsAsync {
		c.Refuse("async is not supported")
	}
	iterable := c.expression(stmt.Iterable)
	if s, isSpan := iterable.(*span); isSpan && (!s.start.IsKnown() || !s.stop.IsKnown()) {
		c.countingLoop(stmt, s)
		return
	}

	next := c.iterate(iterable)
	c.unrolled(stmt.Else, func() bool {
		item := next()
		if item == nil {
			return false
		}
		c.assign(stmt.Target, item)
		c.pass(stmt.Body)
		return true
	})
}

// unrolled calls next until that has no more passes to make, and then runs the else.
func (c *Compiler) unrolled(orElse []python.Stmt, next func() bool) {
	outerBreaks, outerContinues := c.breaks, c.continues
	breaks := c.newJunction()
	c.breaks = breaks

	for !c.left && next() {
		c.Spend(1)
	}

	c.breaks, c.continues = outerBreaks, outerContinues
	if !c.left {
		c.block(orElse)
	}
	c.meet(breaks, nil)
}

func (c *Compiler) pass(body []python.Stmt) {
	continues := c.newJunction()
	c.continues = continues

	// After a problem, the next pass may be the same, for ever.
	failures := c.failures
	c.block(body)
	if c.failures > failures {
		panic(refused{})
	}
	c.meet(continues, nil)
}

// whileLoop unrolls the passes that are certain, and makes a loop of the rest.
func (c *Compiler) whileLoop(stmt *python.WhileStmt) {
	// What the code context computes must be known before the run, so it has no loops.
	wasDeciding := c.deciding
	c.deciding = c.deciding || !c.isFrozen
	defer func() { c.deciding = wasDeciding }()

	depth := len(c.path)
	c.unrolled(stmt.Else, func() bool {
		mark, checks := len(c.trail), len(c.checks)
		goesOn := c.IsTrue(c.expression(stmt.Cond))
		if c.deciding {
			goesOn = c.Const(c.Fix(goesOn, "how often a loop runs"))
		}
		if goesOn.Is(0) {
			return false
		}
		if goesOn.Op == ir.Const && len(c.path) == depth {
			c.pass(stmt.Body)
			return true
		}

		// The loop asks the question again.
		c.undo(mark)
		c.checks = c.checks[:checks]
		c.refuseElse(stmt.Else)
		c.repeat(func() *ir.Node { return c.IsTrue(c.expression(stmt.Cond)) }, func() {
			c.block(stmt.Body)
		})
		return false
	})
}

func (c *Compiler) refuseElse(orElse []python.Stmt) {
	if orElse != nil {
		c.Refuse("else is not supported on a loop whose length changes during the run")
	}
}

// countingLoop is for a range whose ends are known only during the run.
func (c *Compiler) countingLoop(stmt *python.ForStmt, s *span) {
	c.refuseElse(stmt.Else)
	counter := c.newCell(Number{Node: s.start, Kind: Int})

	goesOn := func() *ir.Node {
		if s.step < 0 {
			return c.Less(s.stop, c.Number(counter.value).Node)
		}
		return c.Less(c.Number(counter.value).Node, s.stop)
	}
	c.repeat(goesOn, func() {
		c.assign(stmt.Target, counter.value)
		c.set(counter, c.binary("+", counter.value, c.integer(s.step)))
		c.block(stmt.Body)
	})
}

// A repetition is a loop that stays a loop. Whichever way a pass ends, it leads to the same
// junction, and these cells say how.
type repetition struct {
	again, hasReturned, result *Cell
	end                        *junction
	breaks                     *junction // only its identity counts
}

// repeat lowers a pass again and again, until it knows the forms of all that a pass changes.
func (c *Compiler) repeat(goesOn func() *ir.Node, body func()) {
	r := &repetition{
		again:       c.newCell(c.constantBool(false)),
		hasReturned: c.newCell(c.constantBool(false)),
		result:      c.newCell(nil),
	}
	var forms snapshot
	forms.put(r.again, r.again.value)

	const mostTries = 20
	for range mostTries {
		if c.tryRepeat(r, &forms, goesOn, body) {
			c.branch(c.IsTrue(r.hasReturned.value), func() Value {
				result, _ := c.unwrap(r.result.value, false)
				c.doReturn(result)
				return nil
			}, func() Value { return nil })
			return
		}
	}
	c.Refuse("the values in the loop keep changing their form")
}

// tryRepeat reports whether the forms were wide enough. If not, it widens them.
func (c *Compiler) tryRepeat(r *repetition, forms *snapshot, goesOn func() *ir.Node, body func()) bool {
	mark, checks, firstCell := len(c.trail), len(c.checks), c.cellCount+1
	endless := c.placed("the loop does not end")
	loop := new(ir.Loop)

	c.OpenLoop()
	isClosed := false
	defer func() {
		if !isClosed {
			c.AbandonLoop()
			c.undo(mark)
			c.checks = c.checks[:checks]
		}
	}()

	for _, cell := range forms.cells {
		loop.Starts = append(loop.Starts, c.leaves(forms.values[cell], cell.value)...)
	}
	c.rebuildAll(*forms, func() *ir.Node {
		loop.Variables = append(loop.Variables, c.Variable())
		return loop.Variables[len(loop.Variables)-1]
	})
	c.repeatedPass(r, goesOn, body)
	if c.widenAll(forms, mark, firstCell) {
		return false
	}

	for _, cell := range forms.cells {
		loop.Nexts = append(loop.Nexts, c.leaves(forms.values[cell], cell.value)...)
	}
	loop.Again = c.And(c.guardFrom(0), c.IsTrue(r.again.value))
	results := c.CloseLoop(loop, slices.Clone(c.checks[checks:]), endless)
	isClosed = true

	// The loop runs for its checks, even if nothing needs its results.
	c.undo(mark)
	c.checks = append(c.checks[:checks], results[0])
	c.rebuildAll(*forms, func() *ir.Node {
		next := results[0]
		results = results[1:]
		return next
	})
	return true
}

func (c *Compiler) rebuildAll(forms snapshot, leaf func() *ir.Node) {
	for _, cell := range forms.cells {
		rebuilt := c.rebuild(forms.values[cell], leaf, 0)
		link(rebuilt, cell.value)
		c.set(cell, rebuilt)
	}
}

func (c *Compiler) repeatedPass(r *repetition, goesOn func() *ir.Node, body func()) {
	saved, failures := c.flow, c.failures
	r.end = c.newJunction()
	r.breaks = new(junction)
	c.repeating = r
	c.continues = r.end
	c.breaks = r.breaks

	question := goesOn()
	c.set(r.again, Boolean(question))
	c.branch(question, func() Value {
		body()
		return nil
	}, func() Value { return nil })
	c.meet(r.end, nil)

	c.flow = saved
	if c.failures > failures {
		panic(refused{})
	}
}

// widenAll reports whether the pass has changed a further cell, or the form of one.
func (c *Compiler) widenAll(forms *snapshot, mark, firstCell int) (isWider bool) {
	seen := map[*Cell]bool{}
	for _, change := range c.trail[mark:] {
		cell := change.cell
		if seen[cell] || cell.number >= firstCell {
			continue
		}
		seen[cell] = true

		form, isKnown := forms.values[cell]
		if !isKnown && cell.value == change.old {
			continue
		}
		if !isKnown {
			form = change.old
		}
		if wider, differs := c.widen(form, cell.value); differs || !isKnown {
			forms.put(cell, wider)
			isWider = true
		}
	}
	return isWider
}

func (c *Compiler) doBreak() {
	if r := c.repeating; r != nil && c.breaks == r.breaks {
		c.set(r.again, c.constantBool(false))
		c.leave(r.end, nil)
		return
	}
	c.leave(c.breaks, nil)
}

func (c *Compiler) doReturn(result Value) {
	r := c.repeating
	if r == nil {
		c.leave(c.returns, result)
		return
	}

	c.set(r.again, c.constantBool(false))
	c.set(r.hasReturned, c.constantBool(true))
	c.set(r.result, result)
	c.leave(r.end, nil)
}
