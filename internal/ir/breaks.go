package ir

// This file finds the times at which a function of time jumps or bends, so that a step can
// end there. Such a time can be worked out wherever the function is made of straight
// pieces, as in t > 5, (f*t) % 1 < duty, or abs(t - 2). The routine Breaks computes the
// first of them after the present time.

import "math"

type breakFinder struct {
	*System
	slopes       map[*Node]*Node // nil for a node that is not straight in time
	jumps, kinks *Node
}

// findBreaks returns no stores if the values have no breaks.
func (s *System) findBreaks(stores []Store) []Store {
	never := s.Const(math.Inf(1))
	f := breakFinder{System: s, slopes: map[*Node]*Node{}, jumps: never, kinks: never}
	for _, time := range s.kinks {
		f.add(&f.kinks, time)
	}
	for _, store := range stores {
		f.slopeOf(throughWires(store.Value))
	}

	if f.jumps == never && f.kinks == never {
		s.NextJump.Value = never.Value
		s.NextKink.Value = never.Value
		return nil
	}
	return []Store{{Slot: s.NextJump, Value: f.jumps}, {Slot: s.NextKink, Value: f.kinks}}
}

// add takes a time if it is still to come, which NaN is not.
func (f *breakFinder) add(first **Node, time *Node) {
	isSooner := f.And(f.Less(f.Time, time), f.Less(time, *first))
	*first = f.Select(isSooner, time, *first)
}

// slopeOf returns how fast a node changes with the time, and notes its breaks.
func (f *breakFinder) slopeOf(n *Node) *Node {
	if n.Rate < Timed {
		return f.Const(0)
	}
	if slope, isKnown := f.slopes[n]; isKnown {
		return slope
	}
	f.slopes[n] = nil

	if n.solvedBy != nil {
		f.slopeOf(n.solvedBy)
		return nil
	}

	isStraight, isFlat := n.Rate == Timed, true
	slopes := make([]*Node, len(n.Args))
	for i, arg := range n.Args {
		slopes[i] = f.slopeOf(arg)
		isStraight = isStraight && slopes[i] != nil
		isFlat = isFlat && slopes[i] != nil && slopes[i].Is(0)
	}

	f.Owner = n.Owner
	switch {
	case n == f.Time:
		f.slopes[n] = f.Const(1)
	case isStraight && isFlat:
		f.slopes[n] = f.Const(0)
	case n.Rate == Timed && n.Op == Repeat:
		f.TimedLoops = append(f.TimedLoops, n.Owner)
	case isStraight:
		f.slopes[n] = f.straightSlope(n, slopes)
	case n.Rate == Timed && (n.Op == Less || n.Op == LessEq):
		// Where sin(t) > 0.99 holds cannot be worked out, but it can be searched for.
		f.hint(n)
		f.slopes[n] = f.Const(0)
	}
	return f.slopes[n]
}

// hint watches the margin of a comparison. Only its sign counts where it is not finite.
func (f *breakFinder) hint(comparison *Node) {
	a, b := comparison.Args[0], comparison.Args[1]
	if b.Is(math.Inf(1)) {
		return
	}

	margin := f.Sub(a, b)
	sign := f.Select(comparison, f.Const(-1), f.Const(1))
	value := f.Observe("margin", f.Select(f.IsFinite(margin), margin, sign))
	f.AddEvent(&Event{Kind: Crossing, Value: value, IsHint: true})
}

// straightSlope is for a node whose arguments are all straight, with these slopes.
func (f *breakFinder) straightSlope(n *Node, slopes []*Node) *Node {
	a, b := n.Args[0], n.Args[min(1, len(n.Args)-1)]
	slopeA, slopeB := slopes[0], slopes[min(1, len(slopes)-1)]
	flat := f.Const(0)

	switch n.Op {
	case Add, Sub:
		return f.Binary(n.Op, slopeA, slopeB)
	case Neg:
		return f.Neg(slopeA)
	case After:
		return slopeA
	case Mul:
		if slopeA.Is(0) {
			return f.Mul(a, slopeB)
		}
		if slopeB.Is(0) {
			return f.Mul(slopeA, b)
		}
	case Div:
		if slopeB.Is(0) {
			return f.Div(slopeA, b)
		}

	case Less, LessEq:
		f.add(&f.jumps, f.meeting(a, b, slopeA, slopeB))
		return flat
	case Equal, Not, Check:
		return flat // they differ for an instant at most
	case Floor, Ceil, Trunc:
		f.add(&f.jumps, f.nextWhole(a, slopeA))
		return flat
	case Round:
		f.add(&f.jumps, f.nextWhole(f.Add(a, f.Const(0.5)), slopeA))
		return flat
	case RoundTo:
		f.add(&f.jumps, f.nextWhole(f.Add(f.Mul(a, b), f.Const(0.5)), f.Mul(slopeA, b)))
		return flat
	case Copysign:
		if slopeA.Is(0) {
			f.add(&f.jumps, f.meeting(b, flat, slopeB, flat))
			return flat
		}
	case Mod, Fmod, FloorDiv:
		if !slopeB.Is(0) {
			return nil
		}
		f.add(&f.jumps, f.nextWhole(f.Div(a, b), f.Div(slopeA, b)))
		if n.Op == FloorDiv {
			return flat
		}
		return slopeA

	case Abs:
		f.add(&f.kinks, f.meeting(a, flat, slopeA, flat))
		return f.Select(f.Less(a, flat), f.Neg(slopeA), slopeA)
	case Min, Max:
		f.add(&f.kinks, f.meeting(a, b, slopeA, slopeB))
		return f.Select(f.Equal(n, a), slopeA, slopeB)
	case Select:
		return f.Select(a, slopes[1], slopes[2])
	case Search:
		if slopeA.Is(0) {
			next := f.Pick(a, f.Sub(n, f.Less(slopeB, flat)))
			f.add(&f.jumps, f.meeting(b, next, slopeB, flat))
			return flat
		}
	}
	return nil
}

// meeting returns the time at which two straight lines meet.
func (f *breakFinder) meeting(a, b, slopeA, slopeB *Node) *Node {
	switch {
	case a == f.Time && slopeB.Is(0):
		return b
	case b == f.Time && slopeA.Is(0):
		return a
	}
	return f.Add(f.Time, f.Div(f.Sub(b, a), f.Sub(slopeA, slopeB)))
}

// nextWhole returns the time at which a straight line reaches its next whole number.
func (f *breakFinder) nextWhole(a, slope *Node) *Node {
	one := f.Const(1)
	above := f.Add(f.Unary(Floor, a), one)
	below := f.Sub(f.Unary(Ceil, a), one)
	next := f.Select(f.Less(slope, f.Const(0)), below, above)
	return f.meeting(a, next, slope, f.Const(0))
}
