package table

import (
	"slices"
	"strings"
	"unicode"
)

// A role is what a column holds. The first three index Columns.Values.
type role uint8

const (
	firstValue role = iota // the time, or x
	secondValue
	thirdValue
	gidRole
	populationRole
	ignored
)

var (
	gidNames = strings.Fields(`gid gids sender senders nodeid nodeids neuronid neuronids neuron neurons cellid cellids cell
		unitid unit particle particleid neuronindex node id ids i`)
	timeNames = strings.Fields("time times timestamp timestamps spiketime spiketimes t")
	units     = []string{"", "ms", "s", "sec", "msec", "us", "µs", "um", "µm", "mm"}
)

// roleOf returns what a column's name means. Where several names mean the same,
// the lowest rank wins.
func (t *Table) roleOf(name string) (_ role, rank int) {
	if i := strings.IndexAny(name, "[("); i > 0 {
		name = name[:i]
	}
	name = strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return unicode.ToLower(r)
		}
		return -1
	}, name)
	if rank := slices.Index(gidNames, name); rank >= 0 {
		return gidRole, rank
	}
	if !t.Network && slices.Contains([]string{"population", "populations", "pop"}, name) || t.Network && t.Population != "" && name == "population" {
		return populationRole, 0
	}
	for _, unit := range units {
		bare, ok := strings.CutSuffix(name, unit)
		if rank := slices.Index(timeNames, bare); ok && !t.Network && rank >= 0 {
			return firstValue, rank
		}
		if axis := slices.Index([]string{"x", "y", "z", "posx", "posy", "posz", "xpos", "ypos", "zpos", "positionx", "positiony", "positionz"}, bare); ok && t.Network && axis >= 0 {
			return role(axis % 3), axis / 3
		}
	}
	return ignored, 0
}

// rolesOf returns the roles of a header's columns, or nil if some are lacking.
// It is not unique if two columns have an equal claim to a role.
func (t *Table) rolesOf(names []string) (roles []role, unique bool) {
	roles = slices.Repeat([]role{ignored}, len(names))
	best, ranks, ties := map[role]int{}, map[role]int{}, map[role]bool{}
	for i, name := range names {
		r, rank := t.roleOf(name)
		if _, taken := best[r]; r != ignored && (!taken || rank < ranks[r]) {
			best[r], ranks[r], ties[r] = i, rank, false
		} else if taken && rank == ranks[r] {
			ties[r] = true
		}
	}
	unique = true
	for r, i := range best {
		roles[i], unique = r, unique && !ties[r]
	}
	has := func(r role) bool { return slices.Contains(roles, r) }
	if t.Network && has(firstValue) && has(secondValue) && has(thirdValue) || !t.Network && has(gidRole) && has(firstValue) {
		return roles, unique
	}
	return nil, true
}

func namesOf(cells []cell) []string {
	names := make([]string, len(cells))
	for i, c := range cells {
		names[i] = string(c.text)
	}
	return names
}

// header returns the roles that a line gives as a header, and its separator.
func (t *Table) header(line []byte) (roles []role, separator byte, unique bool) {
	for _, separator := range t.separators() {
		cells, _ := split(nil, line, separator)
		if roles, unique := t.rolesOf(namesOf(dropEmptyTail(cells, 0))); roles != nil {
			return roles, separator, unique
		}
	}
	return nil, 0, true
}

// defaultRoles returns the roles of a table without a header, or nil.
func (t *Table) defaultRoles(columns int) []role {
	switch {
	case !t.Network && columns == 2:
		return []role{gidRole, firstValue}
	case t.Network && columns == 3:
		return []role{firstValue, secondValue, thirdValue}
	case t.Network && columns == 4:
		return []role{gidRole, firstValue, secondValue, thirdValue}
	}
	return nil
}
