package table

import (
	"fmt"
	"slices"

	"github.com/simformats/simformats"
	"github.com/simformats/simformats/internal/diag"
)

// Where files have been joined, headers and marks come again among the rows.
// checkLater reports whether a line is one that agrees with the table's layout.
// One that does not is an error, as the rows below it would be misread.
func (p *parser) checkLater(line []byte) (agrees bool, problem *simformats.Diagnostic) {
	text, isComment := comment(line)
	if !isComment {
		text = line
	}

	h := p.parseHeader(text)
	if p.named != nil && h.String() == p.named.String() {
		return true, nil
	}

	// A producer's mark stands for the header that its files would have.
	if marked := producerOf(marksIn(line), "", ""); marked != nil && marked.columns != nil {
		h = headerOf(marked.columns)
	}

	// A header in other words agrees if it gives the same roles and unit. A line that is no
	// whole header is still wrong if it puts the time first where the rows above do not.
	roles, _ := h.roles(p.Network)
	isWhole := h.isOfActivity() || h.isOfNetwork()
	isTimeFirst := !p.Network && slices.Index(p.roles, firstValue) < slices.Index(p.roles, gidRole)
	switch {
	case isComment && p.isProse(h, isWhole):
		return false, nil
	case isWhole && slices.Equal(roles, p.roles) && p.agreesOnUnit(h):
		return true, nil
	case isWhole, len(p.roles) == 2 && !p.Network && h.putsTimeFirst() && !isTimeFirst:
		message := fmt.Sprintf("this header has other columns than the rows above it, which are read as %s; "+
			"read the parts as separate files", p.describe(p.roles))
		return false, new(diag.New(simformats.Error, p.position(p.line, 1), "columns", "%s", message))
	}
	return false, nil
}

// isProse reports whether a comment cannot be the header of the rows that follow
// it. Rows with another number of columns are refused by themselves.
func (p *parser) isProse(h *header, isWhole bool) bool {
	if len(h.headings) != len(p.roles) {
		return true
	}

	// "time 500" is a note on the run.
	hasNumber := slices.ContainsFunc(h.headings, func(one heading) bool {
		return isNumeric([]byte(one.text))
	})
	return !isWhole && hasNumber
}

func (p *parser) agreesOnUnit(h *header) bool {
	unit := h.unit(p.Network)
	sameUnit := unit == "" || p.unit == "" || unit == p.unit
	return sameUnit && (p.Network || h.isInSteps() == (p.Resolution != 0))
}
