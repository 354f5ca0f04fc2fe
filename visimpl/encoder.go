package visimpl

import (
	"strconv"
	"strings"

	"github.com/simformats/simformats"
	"github.com/simformats/simformats/internal/jsonio"
	"github.com/simformats/simformats/internal/textio"
)

// An encoder writes one of the three JSON formats.
type encoder struct{ jsonio.Encoder }

// numbers returns the numbers as plain decimals, with a separator between them.
func (e *encoder) numbers(separator string, numbers ...float64) string {
	texts := make([]string, len(numbers))
	for i, f := range numbers {
		if !textio.IsFinite(f) {
			e.Failf("the file cannot hold the number %v", f)
		}
		texts[i] = strconv.FormatFloat(f, 'f', -1, 64)
	}
	return strings.Join(texts, separator)
}

// end writes an object's unknown members, and closes it.
func (e *encoder) end(extra []simformats.Member) {
	for _, m := range extra {
		e.Name(m.Name).Raw(m.JSON)
	}
	e.End()
}

func (e *encoder) gids(set GIDSet, repeatEnds bool) string {
	for _, r := range set {
		if r.Last < r.First {
			e.Failf("the range %d:%d is reversed", r.First, r.Last)
		}
	}
	return set.format(repeatEnds)
}
