package table

// A column that is left out can still change what the rows of spikes mean.

import (
	"fmt"
	"slices"
	"strings"
)

// These are names of columns, in the form that the vocabulary has them.
const (
	firingNames = `^(?:(?:is|did|has|n|num)?(?:spike[ds]?|spiking|fired?)|(?:spike)?counts?)$`
	trialNames  = `^(?:trial|sweep|run|rep|repeat|repetition|episode|seed)(?:` + idWords + `)?$`
	targetNames = `^(?:targets?|receivers?)$`
	groupNames  = `^(?:layer|group|area|region|shank|probe|session|(?:pop|population)name)(?:` + idWords + `)?$`
)

// checkLeftOut looks at the columns of a spike table that have no role.
func (e *evidence) checkLeftOut(h *header) error {
	for column, r := range e.roles {
		if r != ignored {
			continue
		}
		name := h.headings[column].text
		letters := lettersOf(name)
		hasKinds := e.isText(column) || e.isFlag(column) || matches(targetNames, letters)

		switch {
		case matches(firingNames, letters) && e.hasRowsWithoutSpikes(column):
			return e.refuseSamples(fmt.Sprintf("by the column %q, some rows have no spike", name))

		// The trials mostly follow each other, so the head may show only the first.
		case matches(trialNames, letters) && (!e.isWhole || e.splitsNeurons(column)):
			e.sayJoined(h, column, "all trials are laid over each other, and their rates add up")

		case matches(groupNames, letters) && (e.splitsNeurons(column) || e.mayBeSortedBy(column)):
			e.sayJoined(h, column, "neurons that share an id become one")

		// Text or a flag that varies for one neuron sorts its rows into kinds, whatever its name.
		case hasKinds && e.splitsNeurons(column):
			e.sayJoined(h, column, "rows that differ in it all count as spikes of one neuron")

		case matches(firingNames, letters) && (e.hasRowsOfSeveralSpikes(column) || e.mayBeSortedBy(column)):
			e.Problems.Warnf(e.position(h.line, 1), "columns",
				"%q is left out, so each row counts as one spike. %s", name, e.ifRight())
		}
	}
	return nil
}

// sayJoined warns that a column is not used to tell rows apart.
func (e *evidence) sayJoined(h *header, column int, outcome string) {
	message := fmt.Sprintf("%q is left out, so %s. %s",
		h.headings[column].text, outcome, e.ifRight())

	if !slices.Contains(e.roles, populationRole) {
		apart := slices.Clone(e.roles)
		apart[column] = populationRole
		message += "; to read only one, give -population and " + e.flagFor(apart)
	}
	e.Problems.Warnf(e.position(h.line, 1), "columns", "%s", message)
}

// hasRowsWithoutSpikes reports whether a column has a 0 or a false, and does not just
// number the spikes of the table, or those of each neuron.
func (e *evidence) hasRowsWithoutSpikes(column int) bool {
	hasZero, hasOthers := false, false
	numbersOwnSpikes := true
	earlierRows := map[neuronKey]float64{}

	for _, cells := range e.sample {
		if slices.Contains([]string{"false", "no"}, strings.ToLower(textIn(cells, column))) {
			return true
		}
		value, isNumber := e.numberIn(cells, column)
		if !isNumber {
			continue
		}

		neuron := e.neuronOf(cells)
		numbersOwnSpikes = numbersOwnSpikes && value == earlierRows[neuron]
		earlierRows[neuron]++
		hasZero = hasZero || value == 0
		hasOthers = hasOthers || value != 0
	}

	isCounter := numbersOwnSpikes && hasOthers || e.trendOf(column).alwaysRises()
	return hasZero && !isCounter
}

// hasRowsOfSeveralSpikes reports whether a column goes down for some neuron, as no count of
// its spikes so far would.
func (e *evidence) hasRowsOfSeveralSpikes(column int) bool {
	previous := map[neuronKey]float64{}
	for _, cells := range e.sample {
		value, isNumber := e.numberIn(cells, column)
		if isNumber && value < previous[e.neuronOf(cells)] {
			return true
		}
		previous[e.neuronOf(cells)] = value
	}
	return false
}

// mayBeSortedBy reports whether the head of a longer file shows only one value of a column.
func (e *evidence) mayBeSortedBy(column int) bool {
	differs := func(cells []cell) bool { return textIn(cells, column) != textIn(e.sample[0], column) }
	return !e.isWhole && !slices.ContainsFunc(e.sample, differs)
}

// isText reports whether a column has a few different words, and no number.
func (e *evidence) isText(column int) bool {
	words := map[string]bool{}
	for _, cells := range e.sample {
		if _, isNumber := e.numberIn(cells, column); isNumber {
			return false
		}
		words[textIn(cells, column)] = true
	}
	return 2*len(words) <= len(e.sample)
}

// isFlag reports whether a column has only the numbers 0 and 1.
func (e *evidence) isFlag(column int) bool {
	return !slices.ContainsFunc(e.sample, func(cells []cell) bool {
		value, isNumber := e.numberIn(cells, column)
		return !isNumber || value != 0 && value != 1
	})
}

// splitsNeurons reports whether two rows of one neuron differ in a column.
func (e *evidence) splitsNeurons(column int) bool {
	texts := map[neuronKey]string{}
	for _, cells := range e.sample {
		neuron := e.neuronOf(cells)
		text := textIn(cells, column)
		if earlier, isSeen := texts[neuron]; isSeen && earlier != text {
			return true
		}
		texts[neuron] = text
	}
	return false
}

// A neuronKey is the cells that say whose spike a row has.
type neuronKey struct{ population, id string }

func (e *evidence) neuronOf(cells []cell) neuronKey {
	return neuronKey{
		population: textIn(cells, slices.Index(e.roles, populationRole)),
		id:         textIn(cells, slices.Index(e.roles, gidRole)),
	}
}

// textIn returns "" for a column that the row lacks.
func textIn(cells []cell, column int) string {
	if column < 0 || column >= len(cells) {
		return ""
	}
	return string(cells[column].text)
}
