package ir

// This file takes the wires out of the graph, and turns each cycle into a Solve.

import "slices"

// components calls found with each strongly connected component that can be reached from
// the roots, after all those that it depends on. This is Tarjan's algorithm.
func components[T comparable](roots []T, edges func(T) []T, found func([]T)) {
	const isDone = -1
	places := map[T]int{} // on the stack, from 1
	var stack []T

	var visit func(v T) (lowest int)
	visit = func(v T) int {
		if place := places[v]; place != 0 {
			return place
		}
		stack = append(stack, v)
		own := len(stack)
		places[v] = own

		lowest := own
		for _, next := range edges(v) {
			if place := visit(next); place != isDone {
				lowest = min(lowest, place)
			}
		}
		if lowest < own {
			return lowest
		}

		members := stack[own-1:]
		stack = stack[:own-1]
		for _, member := range members {
			places[member] = isDone
		}
		found(members)
		return isDone
	}

	for _, root := range roots {
		visit(root)
	}
}

// throughWires returns the node that a wire stands for.
func throughWires(n *Node) *Node {
	for n.Op == Wire {
		n = n.Args[0]
	}
	return n
}

func (s *System) link(roots []*Node) (err error) {
	arguments := func(n *Node) []*Node { return n.Args }
	components(roots, arguments, func(members []*Node) {
		n := members[0]
		switch {
		case len(members) > 1 || slices.Contains(n.Args, n):
			s.makeSolve(slices.Clone(members))
		case n.isResidual:
			err = &Error{
				Owner:  n.Owner,
				Reason: "the function does not depend on the value that is sought",
			}
			n.isResidual = false
		default:
			dropWires(n)
			n.Rate = rateOf(n)
		}
	})
	return err
}

// dropWires lets a node, and the body of its loop, refer to what its wires stand for.
func dropWires(n *Node) {
	replace := func(nodes []*Node) {
		for i := range nodes {
			nodes[i] = throughWires(nodes[i])
		}
	}

	replace(n.Args)
	if n.Op == Repeat {
		replace(n.Loop.Starts)
		replace(n.Loop.Nexts)
		n.Loop.Again = throughWires(n.Loop.Again)
		for _, inner := range n.Loop.Body {
			dropWires(inner)
		}
	}
}

// rateOf works a rate out again, now that it is known what the wires carry.
func rateOf(n *Node) Rate {
	switch n.Op {
	case Const, Load, Past, Random, Normal:
		return n.Rate
	}

	rate := Tunable
	for _, arg := range n.Args {
		rate = max(rate, arg.Rate)
	}
	return rate
}

// makeSolve cuts some wires of a cycle, whose values become the unknowns.
func (s *System) makeSolve(members []*Node) {
	slices.SortFunc(members, func(a, b *Node) int { return a.ID - b.ID })
	cut := wiresToCut(members)
	s.Owner = cut[0].Owner

	loop := &Loop{Message: s.message("its algebraic loop does not converge")}
	solve := s.newNode(Solve)
	solve.Rate = Moving
	solve.Loop = loop

	for _, wire := range cut {
		residual := wire.Args[0]
		if !wire.isResidual {
			s.guesses(wire, s.Const(0))
			residual = s.newNode(Sub, residual, wire)
			members = append(members, residual)
		}

		// The slot keeps the solution, from which the next search starts.
		loop.Starts = append(loop.Starts, wire.Loop.Variables[0])
		loop.Variables = append(loop.Variables, wire)
		loop.Nexts = append(loop.Nexts, residual)
		wire.Op = Unknown
		wire.Args = nil
		wire.Loop = nil
	}
	for _, n := range members {
		n.solvedBy = solve
		n.Rate = Moving
		dropWires(n)
	}

	seen := map[*Node]bool{}
	var visit func(n *Node)
	visit = func(n *Node) {
		if seen[n] || n.Op == Unknown && n.solvedBy == solve {
			return
		}
		seen[n] = true

		if n.solvedBy != solve {
			solve.Args = append(solve.Args, n)
			return
		}
		for _, arg := range n.Args {
			visit(arg)
		}
		loop.Body = append(loop.Body, n)
	}
	for i := range loop.Nexts {
		loop.Nexts[i] = throughWires(loop.Nexts[i])
		visit(loop.Nexts[i])
	}
}

// wiresToCut returns wires without which the members have no cycle.
func wiresToCut(members []*Node) []*Node {
	const (
		waiting = iota + 1
		open
		closed
		isCut
	)
	var cut []*Node
	status := make(map[*Node]int, len(members))
	for _, n := range members {
		status[n] = waiting
		if n.isResidual {
			status[n] = isCut
			cut = append(cut, n)
		}
	}

	// Every cycle has a wire. On meeting a node again, the search cuts the first wire on
	// its way from there, which is an output of the block that the search came in by.
	var path []*Node
	var visit func(n *Node)
	visit = func(n *Node) {
		switch status[n] {
		case open:
			cycle := path[slices.Index(path, n):]
			if !slices.ContainsFunc(cycle, func(n *Node) bool { return status[n] == isCut }) {
				wire := cycle[slices.IndexFunc(cycle, func(n *Node) bool { return n.Op == Wire })]
				status[wire] = isCut
				cut = append(cut, wire)
			}
		case waiting:
			status[n] = open
			path = append(path, n)
			for _, arg := range n.Args {
				visit(arg)
			}
			path = path[:len(path)-1]
			if status[n] == open {
				status[n] = closed
			}
		}
	}

	// A cut in the middle of the path can leave other cycles, so the search is repeated.
	for before := -1; before != len(cut); {
		before = len(cut)
		for _, n := range members {
			if status[n] == closed {
				status[n] = waiting
			}
		}
		for _, n := range members {
			visit(n)
		}
	}
	return cut
}
