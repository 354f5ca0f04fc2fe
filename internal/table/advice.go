package table

// A message about the columns ends in the flag that states them. In Go, the same
// words go into visimpl's Options.Columns.

import (
	"slices"
	"strings"
)

const trainsAdvice = "if each line has the times of one neuron, give -columns trains"

// ifRight returns the advice that confirms the roles that were taken.
func (e *evidence) ifRight() string { return "If that is right, give " + e.flagFor(e.roles) }

// ifWrong returns the advice for other roles. Where their GIDs would be refused, as with
// "time,gid" for the row 3,0.5, it is the advice that confirms the roles that were taken.
func (e *evidence) ifWrong(other []role) string {
	gid := slices.Index(other, gidRole)
	if 0 <= gid && gid < len(e.styles) && !e.couldHoldGIDs(gid) {
		return e.ifRight()
	}
	return "If they are not, state them, as in " + e.flagFor(other)
}

// flagFor returns the flag that gives the columns these roles. It uses the file's own
// names where it can, as the flag then keeps their units.
func (e *evidence) flagFor(roles []role) string {
	h := e.line
	if h == nil || len(h.headings) != len(roles) {
		return e.flagByPlace(roles)
	}

	var pairs []string
	for i, r := range roles {
		if r == ignored {
			continue
		}
		name := h.headings[i].text
		if name == "" || strings.Contains(name, ",") || len(h.named(name)) > 1 {
			return e.flagByPlace(roles)
		}
		pairs = append(pairs, e.wordFor(r)+"="+name)
	}
	return columnsFlag(pairs)
}

func (t *Table) flagByPlace(roles []role) string {
	var words []string
	for _, r := range roles {
		words = append(words, t.wordFor(r))
	}
	return columnsFlag(words)
}

// wordFor returns the name that states a role.
func (t *Table) wordFor(r role) string {
	switch r {
	case ignored:
		return "_"
	case offsetRole:
		return "time_offset"
	}
	return strings.ToLower(t.nameOf(r))
}

// columnsFlag quotes its value for a shell, if that needs it.
func columnsFlag(words []string) string {
	value := strings.Join(words, ",")
	if !matches(`^[\pL\pN_,=./-]*$`, value) {
		value = "'" + strings.ReplaceAll(value, "'", `'\''`) + "'"
	}
	return "-columns " + value
}

// otherReading returns the likeliest roles after those that were taken.
func (e *evidence) otherReading() []role {
	roles := slices.Clone(e.roles)
	gid := slices.Index(roles, gidRole)
	first := slices.Index(roles, firstValue)

	switch {
	case !e.Network:
		roles[gid], roles[first] = roles[first], roles[gid]
	case gid >= 0:
		// The GIDs may be x after all, or may stand at the other end.
		return e.networkWithout(gid)
	case roles[0] == ignored && !e.hasIndex:
		roles[0] = gidRole
	default:
		// What was taken for x may be the GIDs of a flat network.
		for i, r := range roles {
			if r.isNumber() {
				roles[i] = [...]role{gidRole, firstValue, secondValue}[r]
			}
		}
	}
	return roles
}

// networkWithout returns roles in which the GIDs are not in the given column.
func (e *evidence) networkWithout(gidColumn int) []role {
	next := []role{firstValue, secondValue, thirdValue, gidRole}
	if gidColumn > 0 && slices.Contains(e.roles, thirdValue) {
		next = []role{gidRole, firstValue, secondValue, thirdValue}
	}

	roles := slices.Clone(e.roles)
	for i, r := range roles {
		if r.isNumber() {
			roles[i], next = next[0], next[1:]
		}
	}
	return roles
}

// likeliestRoles guesses at a table that is refused, for the example in the message.
func (e *evidence) likeliestRoles() []role {
	roles := slices.Repeat([]role{ignored}, e.columns)
	if e.line != nil && len(e.line.headings) == e.columns {
		roles, _ = e.line.roles(e.Network)
	}

	trends := make([]*trend, len(e.styles))
	for column := range trends {
		trends[column] = e.trendOf(column)
	}

	// A role that no name claims goes to the first free column that looks like it.
	claim := func(r role, looksRight func(*trend) bool) {
		for column, values := range trends {
			if !slices.Contains(roles, r) && roles[column] == ignored && looksRight(values) {
				roles[column] = r
			}
		}
	}
	hasNumbers := func(t *trend) bool { return t.distinct > 0 }
	hasFractions := func(t *trend) bool { return t.distinct > 0 && !t.isWhole }

	if e.Network {
		claim(gidRole, func(t *trend) bool { return e.columns > 3 && t.alwaysRises() })
		for _, axis := range []role{firstValue, secondValue, thirdValue} {
			claim(axis, hasFractions)
			claim(axis, hasNumbers)
		}
		return roles
	}

	// A column of nothing but negative numbers is more likely to hold voltages than times.
	looksLikeTimes := func(t *trend) bool { return hasFractions(t) && t.high >= 0 }
	claim(firstValue, func(t *trend) bool { return looksLikeTimes(t) && t.ascends() })
	claim(firstValue, looksLikeTimes)
	claim(gidRole, func(t *trend) bool { return t.isWhole && t.repeats() && t.falls > 0 })
	claim(firstValue, func(t *trend) bool { return t.ascends() && !t.counts() && t.high >= 0 })
	claim(gidRole, func(t *trend) bool { return t.isWhole })
	claim(gidRole, hasNumbers)
	claim(firstValue, hasNumbers)
	return roles
}

// stateThem returns the advice for a table that is refused.
func (e *evidence) stateThem() string {
	roles := e.likeliestRoles()
	needed := gidRole
	if e.Network {
		needed = secondValue
	}

	// An example is given only if it could read the first row.
	for _, r := range []role{firstValue, needed} {
		if _, isNumber := e.numberIn(e.sample[0], slices.Index(roles, r)); !isNumber {
			return "name each column with -columns"
		}
	}
	return "state the columns, as in " + e.flagFor(roles)
}
