package pvm

import "slices"

// PathSim takes no subsystem to have feedthrough. So it evaluates a subsystem before the
// blocks that feed it, and a signal that passes straight through comes out one
// evaluation late. A flat model does not have that lag.

func (l linter) checkLags() {
	// A scope's answer needs those of the scopes inside it, which come after it.
	passes := map[*scope]bool{}
	for _, s := range slices.Backward(l.scopes[1:]) {
		passes[s] = l.passesThrough(s, passes)
	}

	exposed := l.exposedSubsystems()
	for _, s := range l.scopes[1:] {
		if passes[s] && exposed[s.owner] {
			l.warnf(s.owner.Source, "subsystem-lag",
				"a signal passes straight through the subsystem %v, and PathSim delays it there by one evaluation; "+
					"flatten the model (pvm2py -flatten, or Model.FlatModel) to simulate it without that lag", s.owner)
		}
	}
}

// exposedSubsystems returns those with a neighbour that has no state. Between blocks with
// state a signal cannot jump, and its lag is an error that shrinks with the solver's step.
func (l linter) exposedSubsystems() map[*vertex]bool {
	hasState := func(v *vertex) bool {
		isBetween := len(v.inputs) > 0 && len(v.outputs) > 0
		return v.role == blockRole && isBetween && l.flat.Blocks[v.block].Feedthrough == FeedthroughNo
	}

	exposed := map[*vertex]bool{}
	for _, s := range l.scopes {
		for i := range s.links {
			from, to := s.links[i].from, s.links[i].to
			if from.role == subsystemRole && !hasState(to) {
				exposed[from] = true
			}
			if to.role == subsystemRole && !hasState(from) {
				exposed[to] = true
			}
		}
	}
	return exposed
}

// isDirect reports whether a vertex is known to pass its inputs on at once.
func (l linter) isDirect(v *vertex, passes map[*scope]bool) bool {
	switch v.role {
	case blockRole:
		return l.flat.Blocks[v.block].Feedthrough == FeedthroughYes
	case subsystemRole:
		return passes[v.inner]
	}
	return v.role.isBusBlock()
}

// passesThrough reports whether an output of a subsystem depends at once on a connected input.
func (l linter) passesThrough(s *scope, passes map[*scope]bool) bool {
	if s.inside == nil {
		return false
	}

	// The search goes upstream from the outputs, through blocks that answer at once,
	// until it comes back to the Interface.
	seen := map[*vertex]bool{}
	pending := slices.Clone(s.inside.drivers)
	for len(pending) > 0 {
		next := pending[len(pending)-1]
		pending = pending[:len(pending)-1]

		switch {
		case next == nil || seen[next.from]:
		case next.from == s.inside:
			if s.owner.drivers[next.FromPort] != nil {
				return true
			}
		case l.isDirect(next.from, passes):
			seen[next.from] = true
			pending = append(pending, next.from.drivers...)
		}
	}
	return false
}
