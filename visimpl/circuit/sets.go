package circuit

import (
	"slices"
	"strings"

	"github.com/simformats/simformats"
	"github.com/simformats/simformats/internal/circuitfile"
	"github.com/simformats/simformats/internal/diag"
	"github.com/simformats/simformats/visimpl"
)

// A setResolver works out sets that include each other, as targets and node sets do.
type setResolver struct {
	*loader
	noun string // for a message

	sets   []*namedSet
	byName map[string]*namedSet
	errors simformats.Diagnostics

	// room is how many more ranges the unions may have. A small file could
	// otherwise include a large set in so many others that memory runs out.
	room int
}

type namedSet struct {
	name   circuitfile.Word
	gids   visimpl.GIDSet
	others []circuitfile.Word
	state  setState
	fault  error // why it cannot be worked out
}

type setState int

const (
	unresolved setState = iota
	resolving
	resolved
	incomplete // it has a fault, or includes a set that is not known
)

func newSetResolver(l *loader, noun string) *setResolver {
	return &setResolver{loader: l, noun: noun, byName: map[string]*namedSet{}, room: 4 << 20}
}

func (r *setResolver) define(name circuitfile.Word, gids visimpl.GIDSet, others []circuitfile.Word) {
	if first := r.byName[name.Text]; first != nil {
		if first.name.Pos.File == name.Pos.File {
			r.problems.Warnf(name.Pos, "duplicate-name",
				"the %s %q is also on line %d, and that one is used",
				r.noun, name.Text, first.name.Pos.Line)
		} else if r.noun == "target" && !slices.Equal(first.gids, gids) {
			r.problems.Warnf(name.Pos, "duplicate-name",
				"the target %q has other cells in %s, and those are used", name.Text, first.name.Pos.File)
		}
		return
	}

	set := &namedSet{name: name, gids: gids, others: others}
	r.sets = append(r.sets, set)
	r.byName[name.Text] = set
	r.room += 32 * len(gids)
}

// fail leaves a set out, for a fault of its own.
func (r *setResolver) fail(set *namedSet, fault error) {
	set.state = incomplete
	set.fault = fault
	r.errors = append(r.errors, diag.From(fault)...)
}

// resolveAll returns the sets in order, without those that cannot be worked out.
// Their errors go to faults.
func (r *setResolver) resolveAll(faults *faults) []visimpl.Subset {
	var subsets []visimpl.Subset
	for _, set := range r.sets {
		if err := r.resolve(set, nil); err != nil {
			faults.blame(set.name.Text, err)
		}
		if set.state == resolved {
			subsets = append(subsets, visimpl.Subset{
				Name: set.name.Text,
				GIDs: set.gids,
				Pos:  set.name.Pos,
			})
		}
	}

	faults.sets = append(faults.sets, r.errors...)
	return subsets
}

// resolve adds the GIDs of the sets that a set includes, and returns the fault that
// prevents it. The trail has the sets that wait for this one.
func (r *setResolver) resolve(set *namedSet, trail []string) error {
	trail = append(trail, set.name.Text)
	switch {
	case set.state == resolving:
		loop := trail[slices.Index(trail, set.name.Text):]
		r.fail(set, diag.Errorf(set.name.Pos, "cycle",
			"the %s %q includes itself: %s", r.noun, set.name.Text, strings.Join(loop, " → ")))
	case set.state != unresolved:
	case len(trail) > r.Limits.Depth:
		r.fail(set, diag.Errorf(set.name.Pos, "limit",
			"%ss are nested more than %d deep (Limits.Depth)", r.noun, r.Limits.Depth))
	default:
		r.addOthers(set, trail)
	}
	return set.fault
}

func (r *setResolver) addOthers(set *namedSet, trail []string) {
	set.state = resolving
	all := slices.Clone(set.gids)
	for _, name := range set.others {
		other := r.byName[name.Text]
		why := "is not known"
		if other != nil {
			set.fault = r.resolve(other, trail)
		}
		if set.fault != nil {
			why = "has an error"
		}

		// A set with a part missing would be a wrong answer, so it goes, with all that include it.
		if other == nil || other.state == incomplete {
			r.problems.Warnf(name.Pos, "unknown-subset",
				"the %s %q is left out, because %q %s", r.noun, set.name.Text, name.Text, why)
			set.state = incomplete
			return
		}

		r.room -= len(other.gids)
		if r.room < 0 {
			r.fail(set, diag.Errorf(name.Pos, "limit",
				"the %ss include each other too often to be held in memory", r.noun))
			return
		}
		all = append(all, other.gids...)
	}

	set.gids = visimpl.NewGIDSet(all...)
	set.state = resolved
}
