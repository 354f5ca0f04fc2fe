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
	cautious, _ := f.components(f.inFileOrder(), f.feeders(true))
	order, _ := f.components(cautious, f.feeders(false))
	return order
}

// Loops returns the algebraic loops: each largest set of blocks that all depend
// on each other at the same instant, as ascending indices. Only blocks that are
// known to have feedthrough count.
func (f *Flat) Loops() [][]int {
	feeders := f.feeders(false)
	order, ends := f.components(f.inFileOrder(), feeders)
	var loops [][]int
	start := 0
	for _, end := range ends {
		if first := order[start]; end-start > 1 || slices.Contains(feeders.of(first), first) {
			loops = append(loops, slices.Sorted(slices.Values(order[start:end])))
		}
		start = end
	}
	slices.SortFunc(loops, func(a, b []int) int { return cmp.Compare(a[0], b[0]) })
	return loops
}

func (f *Flat) inFileOrder() []int {
	all := make([]int, len(f.Blocks))
	for i := range all {
		all[i] = i
	}
	return all
}

// An adjacency lists, for each block, the blocks that it must wait for.
type adjacency struct{ starts, blocks []int }

func (a adjacency) of(block int) []int { return a.blocks[a.starts[block]:a.starts[block+1]] }

func (f *Flat) feeders(withUnknown bool) adjacency {
	n := len(f.Blocks)
	waits := func(w Wire) bool {
		if w.From < 0 || w.From >= n || w.To < 0 || w.To >= n {
			return false
		}
		through := f.Blocks[w.To].Feedthrough
		return through == FeedthroughYes || withUnknown && through != FeedthroughNo
	}
	a := adjacency{starts: make([]int, n+2)}
	for _, w := range f.Wires {
		if waits(w) {
			a.starts[w.To+2]++
		}
	}
	for i := range n {
		a.starts[i+2] += a.starts[i+1]
	}
	a.blocks = make([]int, a.starts[n+1])
	for _, w := range f.Wires {
		if waits(w) {
			a.blocks[a.starts[w.To+1]] = w.From
			a.starts[w.To+1]++
		}
	}
	return a
}

// components is Tarjan's algorithm, without recursion. It lists the strongly
// connected components in order, each after those that it waits for, and says
// where each ends.
func (f *Flat) components(roots []int, feeders adjacency) (order, ends []int) {
	n := len(f.Blocks)
	type call struct{ block, number, next int }
	var calls []call
	var open []int
	low := make([]int, n) // 0 before the visit, and past every number after the component
	order, ends = make([]int, 0, n), make([]int, 0, n)
	visits := 0
	visit := func(block int) {
		visits++
		low[block] = visits
		calls, open = append(calls, call{block, visits, 0}), append(open, block)
	}
	for _, root := range roots {
		if low[root] == 0 {
			visit(root)
		}
		for len(calls) > 0 {
			c := &calls[len(calls)-1]
			if rest := feeders.of(c.block)[c.next:]; len(rest) > 0 {
				if low[rest[0]] == 0 {
					visit(rest[0])
				} else {
					low[c.block] = min(low[c.block], low[rest[0]])
					c.next++
				}
				continue
			}
			if low[c.block] == c.number {
				for member := -1; member != c.block; {
					member, open = open[len(open)-1], open[:len(open)-1]
					low[member] = n + 1
					order = append(order, member)
				}
				ends = append(ends, len(order))
			}
			calls = calls[:len(calls)-1]
		}
	}
	return order, ends
}
