package pvm

import (
	"cmp"
	"slices"
)

// checkAfterLoops finds the blocks that PathSim never evaluates: those with feedthrough
// that depend on an algebraic loop at the same instant, and are in none themselves.
func (l linter) checkAfterLoops(knownLoops [][]int) {
	if knownLoops == nil && l.classes["Switch"] == nil {
		return
	}
	seen := l.asPathSimSeesIt()

	next := make([][]int, len(seen.Blocks))
	for _, w := range seen.Wires {
		if seen.Blocks[w.To].Feedthrough != FeedthroughNo {
			next[w.From] = append(next[w.From], w.To)
		}
	}
	inLoops := slices.Concat(seen.Loops()...)
	isAfter := reachable(inLoops, func(block int) []int { return next[block] })
	for _, block := range inLoops {
		isAfter[block] = false
	}

	for i, b := range seen.Blocks {
		if !isAfter[i] {
			continue
		}
		condition := ""
		if b.Feedthrough != FeedthroughYes {
			condition = " if it has feedthrough"
		}
		l.warnf(b.Node.Source, "after-loop",
			"%v comes after an algebraic loop, so PathSim never evaluates it%s, "+
				"and its output stays 0; break the loop with a block that has state",
			place{subsystem: b.Subsystem, name: cmp.Or(b.Node.Name, b.Node.ID)}, condition)
	}
}

// asPathSimSeesIt returns the blocks with only the wires that stay within one graph. To
// PathSim, nothing passes a subsystem's wall at once.
func (l linter) asPathSimSeesIt() *Flat {
	seen := &Flat{Blocks: slices.Clone(l.flat.Blocks)}
	for i, w := range l.flat.Wires {
		if signal := l.wired[i].signal; signal.local.vertex == signal.origin.vertex {
			seen.Wires = append(seen.Wires, w)
		}
	}

	// A Switch has feedthrough if it starts with an input selected.
	for i := range seen.Blocks {
		if b := &seen.Blocks[i]; isCore(b.Class, "Switch") {
			state, isKnown := arguments(b.Args).value("switch_state", nil)
			b.Feedthrough = answer(state != nil, isKnown)
		}
	}
	return seen
}
