package table

// A table of spikes may have several columns that could tell its neurons apart.

import (
	"fmt"
	"slices"
)

// checkIDs holds the column that has the best name for the GIDs against its numbers.
func (e *evidence) checkIDs(h *header) {
	named := slices.Index(e.roles, gidRole)
	name := h.headings[named].text

	var rivals []int
	for column, r := range e.roles[:min(len(e.roles), len(e.styles))] {
		isIndex := column == 0 && e.hasIndex
		if r == ignored && !isIndex && e.couldHoldGIDs(column) {
			rivals = append(rivals, column)
		}
	}
	isVague := h.headings[named].isVague
	if rivals == nil && !isVague {
		return
	}
	ids := e.trendOf(named)

	if better := e.betterIDs(h, ids, rivals); isVague && better >= 0 {
		byName := slices.Clone(e.roles)
		e.roles = e.withGIDsIn(better)
		reason := fmt.Sprintf("%q only counts the rows, and %q repeats its values, as GIDs do",
			name, h.headings[better].text)
		e.say(h.line, "columns", reason, byName)
		return
	}

	// Units that are numbered anew on each channel would become one neuron.
	for _, column := range rivals {
		rival := h.headings[column]
		if rival.topic != gidTopic && rival.topic != channelTopic {
			continue
		}

		values := e.trendOf(column)
		countsRows := rival.topic == gidTopic && values.alwaysRises()
		if !countsRows && values.splits(ids) {
			reason := fmt.Sprintf(
				"rows with the same %q differ in %q, so they may be of different neurons",
				name, rival.text)
			e.say(h.line, "columns", reason, e.withGIDsIn(column))
			return
		}
	}

	if isVague && ids.counts() && len(e.sample) >= fewestForTrend {
		e.Problems.Warnf(e.position(h.line, 1), "columns",
			"%q may only count the rows; it is read as the GID, so each neuron fires once. %s",
			name, e.ifRight())
	}
}

// betterIDs returns the column that holds the neurons if ids only counts the rows, or -1.
func (e *evidence) betterIDs(h *header, ids *trend, rivals []int) int {
	if len(e.sample) < 3 || !ids.alwaysRises() {
		return -1
	}

	// A name such as "cluster" is the best sign, and then one such as "channel".
	for _, wanted := range []topic{gidTopic, channelTopic, unknownTopic} {
		for _, column := range rivals {
			if h.headings[column].topic != wanted {
				continue
			}

			// Without a known name, the numbers must be plainer: a trial's number ascends.
			values := e.trendOf(column)
			isPlain := ids.counts() && values.falls > 0
			if values.repeats() && (wanted != unknownTopic || isPlain) {
				return column
			}
		}
	}
	return -1
}

func (e *evidence) couldHoldGIDs(column int) bool {
	return e.styles[column] == wholeStyle || e.styles[column] == pointStyle
}

// withGIDsIn returns the table's roles with the GIDs in another column.
func (e *evidence) withGIDsIn(column int) []role {
	roles := slices.Clone(e.roles)
	roles[slices.Index(roles, gidRole)] = ignored
	roles[column] = gidRole
	return roles
}
