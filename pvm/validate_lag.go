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

	for _, s := range l.scopes[1:] {
		if passes[s] && l.lagMatters(s.owner, passes) {
			l.warnf(s.owner.Source, "subsystem-lag",
				"a signal passes straight through the subsystem %v, and PathSim delays it there by one evaluation; "+
					"flatten the model (pvm2py -flatten, or Model.FlatModel) to simulate it without that lag", s.owner)
		}
	}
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

func (l linter) lagMatters(subsystem *vertex, passes map[*scope]bool) bool { return true }
