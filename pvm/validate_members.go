package pvm

// This file finds the members that are spelt well, and stand one level too high. They are
// kept as unknown members, so without a warning the model would run without them.

import "slices"

const misplacedMember = "the member %q of %v has no effect there; move it into %q"

func (l linter) checkTopLevelMembers() {
	m := l.model
	homes := map[string]string{
		"nodes":       "graph",
		"connections": "graph",
		"solver":      "simulationSettings",
		"adaptive":    "simulationSettings",
	}
	for _, s := range l.settings() {
		homes[s.name] = "simulationSettings"
	}

	for _, member := range m.Extra {
		if home := homes[member.Name]; home != "" {
			l.warnf(m.Source, unknownMember, misplacedMember, member.Name, "the model", home)
		}
	}
}

// checkNodeMembers finds a parameter that stands beside "params", and not within.
func (l linter) checkNodeMembers(v *vertex) {
	for _, member := range v.Extra {
		isGiven := slices.ContainsFunc(v.Params, func(p Param) bool { return p.Name == member.Name })
		if !isGiven && slices.Contains(v.class.Params, member.Name) {
			l.warnf(v.Source, unknownMember, misplacedMember, member.Name, v, "params")
		}
	}
}
