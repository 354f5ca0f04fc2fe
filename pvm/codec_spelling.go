package pvm

// This file finds the members whose names are misspelt. An unknown member is kept, so without
// a warning "conections" would give a model that runs, and has no wires.

import (
	"slices"
	"strings"

	"github.com/simformats/simformats"
	"github.com/simformats/simformats/internal/diag"
)

const unknownMember = "unknown-member"

// otherNames has what people write for a member, where that is more than a slip away.
var otherNames = map[string][]string{
	"params":             {"parameters"},
	"connections":        {"edges", "wires"},
	"codeContext":        {"code"},
	"simulationSettings": {"settings"},
	"requiredToolboxes":  {"toolboxes"},
}

// stemsOf returns the stem of a member's name, and those of its other names.
func stemsOf(member string) []string {
	stems := []string{stemOf(member)}
	for _, name := range otherNames[member] {
		stems = append(stems, stemOf(name))
	}
	return stems
}

var separators = strings.NewReplacer("_", "", "-", "", " ", "")

// stemOf drops letter case, separators and a plural, so that "dtMax" and "dt_max" are alike.
func stemOf(name string) string {
	return strings.TrimSuffix(separators.Replace(strings.ToLower(name)), "s")
}

// isNear reports whether a stem is a known one, or is one slip of the fingers away from it.
func isNear(stem, known string) bool {
	// One slip turns a short name into another word, as with "z" and "x".
	const shortestWithSlip = 4
	if len(known) < shortestWithSlip {
		return stem == known
	}

	// The slip is what remains without the common start and end.
	for stem != "" && known != "" && stem[0] == known[0] {
		stem, known = stem[1:], known[1:]
	}
	for stem != "" && known != "" && stem[len(stem)-1] == known[len(known)-1] {
		stem, known = stem[:len(stem)-1], known[:len(known)-1]
	}

	isOneLetter := len(stem) <= 1 && len(known) <= 1
	isSwap := len(stem) == 2 && len(known) == 2 && stem[0] == known[1] && stem[1] == known[0]
	return isOneLetter || isSwap
}

// meantBy returns the field that an unknown member was likely meant for, or nil. A field
// that has a value was not meant.
func (o *object[T]) meantBy(name string, t *T) *field[T] {
	// A name such as "_color" is some tool's own.
	if strings.HasPrefix(name, "_") {
		return nil
	}

	stem := stemOf(name)
	isNearStem := func(known string) bool { return isNear(stem, known) }
	for i := range o.fields {
		if f := &o.fields[i]; slices.ContainsFunc(f.stems, isNearStem) && f.empty(t) {
			return f
		}
	}
	return nil
}

// misspeltAs returns the warning for a member that was meant for the field.
func (f *field[T]) misspeltAs(name string, pos simformats.Position) simformats.Diagnostic {
	return diag.New(simformats.Warning, pos, unknownMember,
		"the unknown member %q has no effect; did you mean %q?", name, f.name)
}

// A suspect is an unknown member that may be misspelt. That is known only at the end of its
// object, as the member that it resembles may follow.
type suspect struct {
	name string
	pos  simformats.Position
}

func (o *object[T]) reportMisspelt(d *decoder, t *T, suspects []suspect) {
	_, src := o.rest(t)
	for _, s := range suspects {
		if f := o.meantBy(s.name, t); f != nil {
			d.report(f.misspeltAs(s.name, s.pos), subjectOf(*src, s.name))
		}
	}
}
