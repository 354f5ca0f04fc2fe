package ir

import (
	"fmt"
	"slices"
)

// Finish orders the graph into routines. The system must not be used afterwards.
func (s *System) Finish() (*Program, error) {
	var slopes []Store
	var states []*Node
	for _, state := range s.states {
		s.Owner = state.slot.Owner
		slot := s.slot("slope_"+state.slot.Name, Moving, 0)
		slopes = append(slopes, Store{Slot: slot, Value: state.slope})
		states = append(states, state.slot)
	}
	s.States = len(states)
	s.placeFirst(states, slopes)

	for _, spectrum := range s.Spectra {
		s.Owner = spectrum.Owner
		for i, value := range spectrum.Values {
			spectrum.Values[i] = s.slot("analysed", Moving, 0)
			slopes = append(slopes, Store{Slot: spectrum.Values[i], Value: value})
		}
	}

	if err := s.link(s.roots(slopes)); err != nil {
		return nil, err
	}
	breaks := s.findBreaks(slices.Concat(slopes, s.observed))

	o := orderer{hoisted: map[*Node]bool{}}
	s.Slopes = o.routine(nil, slopes)
	s.Outputs = o.routine(nil, s.observed)
	s.Breaks = o.routine(nil, breaks)
	s.Start = o.routine(nil, s.starts)
	for _, stage := range s.stages() {
		s.Actions = append(s.Actions, o.routine(stage.Effects, stage.Stores))
	}
	s.Setup = o.setup(s.checks, s.setup)

	s.Slots = s.slots
	for i, slot := range s.Slots {
		slot.Index = i
	}
	s.Failures = s.Messages
	program := s.Program
	return &program, nil
}

// placeFirst moves the states and their slopes to the front of the slots.
func (s *System) placeFirst(states []*Node, slopes []Store) {
	first := slices.Clone(states)
	for _, store := range slopes {
		first = append(first, store.Slot)
	}

	isFirst := make(map[*Node]bool, len(first))
	for _, slot := range first {
		isFirst[slot] = true
	}
	s.slots = append(first, slices.DeleteFunc(s.slots, func(slot *Node) bool { return isFirst[slot] })...)
}

// roots returns all the nodes that some routine must compute.
func (s *System) roots(slopes []Store) []*Node {
	roots := slices.Concat(s.checks, s.kinks)
	stores := slices.Concat(slopes, s.observed)
	for _, a := range s.actions {
		roots = append(roots, a.Effects...)
		stores = append(append(stores, a.Stores...), a.Updates...)
	}
	for _, store := range stores {
		roots = append(roots, store.Value)
	}
	return roots
}

// An Error is a fault of a block that shows only in the whole graph.
type Error struct {
	Owner  int
	Reason string
}

func (e *Error) Error() string { return fmt.Sprintf("owner %d: %s", e.Owner, e.Reason) }

// An orderer puts each node after its arguments.
type orderer struct {
	steps []*Node
	done  map[*Node]bool

	// What depends only on parameters is left to Setup.
	isSetup bool
	hoisted map[*Node]bool
	pending []*Node
}

func (o *orderer) routine(effects []*Node, stores []Store) Routine {
	o.steps = nil
	o.done = map[*Node]bool{}
	for _, effect := range effects {
		o.visit(effect)
	}

	stores = slices.Clone(stores)
	for i := range stores {
		stores[i].Value = throughWires(stores[i].Value)
		o.visit(stores[i].Value)
	}
	return Routine{Steps: o.steps, Stores: stores}
}

// setup comes last, since it computes what the other routines have left to it.
func (o *orderer) setup(checks []*Node, stores []Store) Routine {
	o.isSetup = true
	return o.routine(slices.Concat(checks, o.pending), stores)
}

func (o *orderer) visit(n *Node) {
	if n.solvedBy != nil {
		n = n.solvedBy
	}
	if n.Op == Const || n.Op == Load || o.done[n] {
		return
	}
	o.done[n] = true

	if n.Rate <= Tunable && !o.isSetup {
		if !o.hoisted[n] {
			o.hoisted[n] = true
			o.pending = append(o.pending, n)
		}
		return
	}

	for _, arg := range n.Args {
		o.visit(arg)
	}
	o.steps = append(o.steps, n)
}
