package table

// Where files have been joined, headers and producers' marks come again among the rows.

import (
	"slices"

	"github.com/simformats/simformats"
	"github.com/simformats/simformats/internal/diag"
)

// A laterLine is what a line without a row turns out to be.
type laterLine int

const (
	noHeader laterLine = iota // prose, or a bad row
	agreeingHeader
	conflictingHeader // the rows below it would be misread
)

// classifyLater holds a comment, or a line without a number, against the table's layout.
func (p *parser) classifyLater(line []byte) laterLine {
	text, isComment := comment(line)
	if !isComment {
		text = line
	}

	later := p.parseHeader(text)
	if p.named != nil && later.String() == p.named.String() {
		return agreeingHeader
	}

	// A producer's mark stands for the header that its files would have: /scatter is "time gid".
	if marked := producerOf(marksIn(line), "", ""); marked != nil && marked.columns != nil {
		later = headerOf(marked.columns)
	}

	switch {
	case isComment && p.isProse(later):
		return noHeader // # time 500
	case later.isWhole() && p.agreesWith(later):
		return agreeingHeader // sender,t_ms below gid,time_ms
	case later.isWhole():
		return conflictingHeader // time,gid below gid,time
	case later.putsTimeFirst() && p.hasPlainOrder():
		return conflictingHeader // time,who below gid,time
	}
	return noHeader
}

// isProse reports whether a comment cannot be the header of the rows that follow
// it. Rows with another number of columns are refused by themselves.
func (p *parser) isProse(comment *header) bool {
	if len(comment.headings) != len(p.roles) {
		return true
	}

	// "time 500" is a note on the run.
	hasNumber := slices.ContainsFunc(comment.headings, func(one heading) bool {
		return isNumeric([]byte(one.text))
	})
	return hasNumber && !comment.isWhole()
}

// agreesWith reports whether a header gives the roles and the unit that the table has.
func (p *parser) agreesWith(h *header) bool {
	roles, _ := h.roles(p.Network)
	if !slices.Equal(roles, p.roles) {
		return false
	}

	unit := h.unit(p.Network)
	if unit != "" && p.unit != "" && unit != p.unit {
		return false
	}
	return p.Network || h.isInSteps() == (p.Resolution != 0)
}

// hasPlainOrder reports whether the table has the two columns GID and time, in that order.
func (t *Table) hasPlainOrder() bool {
	return !t.Network && slices.Equal(t.roles, []role{gidRole, firstValue})
}

func (p *parser) headerConflict() *simformats.Diagnostic {
	return new(diag.New(simformats.Error, p.position(p.line, 1), "columns",
		"this header has other columns or units than the rows above it, which are read as %s; "+
			"read the parts as separate files", p.describe(p.roles)))
}
