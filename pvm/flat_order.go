package pvm

import (
	"cmp"
	"slices"
)

// Order returns the indices of the blocks in an order of evaluation: a block
// with feedthrough comes after those that feed it. The blocks of an algebraic
// loop, for which that cannot be, stand together. A block whose feedthrough is
// unknown is taken to have it wherever that makes no loop.
func (f *Flat) Order() []int {
	mayWait := func(b *Block) bool { return b.Feedthrough != FeedthroughNo }
	cautious := components(f.feeders(mayWait), f.inFileOrder())

	// Starting from that order keeps as much of it as the known feedthrough allows.
	return components(f.feeders(mustWait), cautious.order).order
}

// Loops returns the algebraic loops: each largest set of blocks that all depend
// on each other at the same instant, as ascending indices. Only blocks that are
// known to have feedthrough count.
func (f *Flat) Loops() [][]int {
	feeders := f.feeders(mustWait)
	search := components(feeders, f.inFileOrder())

	var loops [][]int
	start := 0
	for _, end := range search.ends {
		blocks := search.order[start:end]
		start = end
		if len(blocks) > 1 || slices.Contains(feeders[blocks[0]], blocks[0]) {
			loops = append(loops, slices.Sorted(slices.Values(blocks)))
		}
	}

	slices.SortFunc(loops, func(a, b []int) int { return cmp.Compare(a[0], b[0]) })
	return loops
}

func mustWait(b *Block) bool { return b.Feedthrough == FeedthroughYes }

func (f *Flat) inFileOrder() []int {
	all := make([]int, len(f.Blocks))
	for i := range all {
		all[i] = i
	}
	return all
}

// feeders returns, for each block that waits for its inputs, the blocks that feed it.
func (f *Flat) feeders(waits func(*Block) bool) [][]int {
	exists := func(block int) bool { return block >= 0 && block < len(f.Blocks) }

	feeders := make([][]int, len(f.Blocks))
	for i := range f.Wires {
		w := &f.Wires[i]
		if exists(w.From) && exists(w.To) && waits(&f.Blocks[w.To]) {
			feeders[w.To] = append(feeders[w.To], w.From)
		}
	}
	return feeders
}

// A componentSearch is Tarjan's algorithm for the strongly connected components of a
// graph. It has a stack of its own, as a chain of blocks can be as long as the model.
type componentSearch struct {
	// order has the components, each after those that it waits for, and ends has
	// where in order each of them ends.
	order, ends []int

	feeders [][]int
	calls   []visit
	open    []int // the blocks that were visited, and are in no component yet
	visits  int

	// lowest is the earliest visit that a block is known to reach. It is 0 before
	// the block's own visit, and past all visits once the block is in a component.
	lowest []int
}

type visit struct {
	block   int
	number  int
	pending []int // the feeders that are yet to be looked at
}

func components(feeders [][]int, roots []int) *componentSearch {
	n := len(feeders)
	s := &componentSearch{
		feeders: feeders,
		lowest:  make([]int, n),
		order:   make([]int, 0, n),
		ends:    make([]int, 0, n),
	}
	for _, root := range roots {
		if s.lowest[root] == 0 {
			s.enter(root)
		}
		for len(s.calls) > 0 {
			s.step()
		}
	}
	return s
}

func (s *componentSearch) enter(block int) {
	s.visits++
	s.lowest[block] = s.visits
	s.open = append(s.open, block)
	s.calls = append(s.calls, visit{block: block, number: s.visits, pending: s.feeders[block]})
}

func (s *componentSearch) step() {
	v := &s.calls[len(s.calls)-1]
	if len(v.pending) == 0 {
		if s.lowest[v.block] == v.number {
			s.closeComponent(v.block)
		}
		s.calls = s.calls[:len(s.calls)-1]
		return
	}

	// A new feeder stays pending, so that it is looked at again after its visit.
	feeder := v.pending[0]
	if s.lowest[feeder] == 0 {
		s.enter(feeder)
		return
	}
	s.lowest[v.block] = min(s.lowest[v.block], s.lowest[feeder])
	v.pending = v.pending[1:]
}

// closeComponent makes one of first and all the open blocks that were visited after it.
func (s *componentSearch) closeComponent(first int) {
	for {
		block := s.open[len(s.open)-1]
		s.open = s.open[:len(s.open)-1]
		s.lowest[block] = len(s.lowest) + 1
		s.order = append(s.order, block)

		if block == first {
			s.ends = append(s.ends, len(s.order))
			return
		}
	}
}
