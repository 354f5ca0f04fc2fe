package circuit

import (
	"slices"
	"strings"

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

	// room is how many more ranges the unions may have. A small file could
	// otherwise include a large set in so many others that memory runs out.
	room int
}

type namedSet struct {
	name   circuitfile.Word
	gids   visimpl.GIDSet
	others []circuitfile.Word
	state  setState
}

type setState int

const (
	unresolved setState = iota
	resolving
	resolved
	incomplete // it includes a set that is not known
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
		}
		return
	}

	set := &namedSet{name: name, gids: gids, others: others}
	r.sets = append(r.sets, set)
	r.byName[name.Text] = set
	r.room += 32 * len(gids)
}

// resolveAll returns the sets in order. One that includes an unknown set is left out,
// since it would be wrong.
func (r *setResolver) resolveAll() ([]visimpl.Subset, error) {
	var subsets []visimpl.Subset
	for _, set := range r.sets {
		if err := r.resolve(set, nil); err != nil {
			return nil, err
		}
		if set.state == resolved {
			subsets = append(subsets, visimpl.Subset{
				Name: set.name.Text,
				GIDs: set.gids,
				Pos:  set.name.Pos,
			})
		}
	}
	return subsets, nil
}

// resolve adds the GIDs of the sets that a set includes. The trail has those that wait for it.
func (r *setResolver) resolve(set *namedSet, trail []string) error {
	trail = append(trail, set.name.Text)
	switch {
	case set.state == resolving:
		loop := trail[slices.Index(trail, set.name.Text):]
		return diag.Errorf(set.name.Pos, "cycle",
			"the %s %q includes itself: %s", r.noun, set.name.Text, strings.Join(loop, " → "))
	case set.state != unresolved:
		return nil
	case len(trail) > r.Limits.Depth:
		return diag.Errorf(set.name.Pos, "limit",
			"%ss are nested more than %d deep (Limits.Depth)", r.noun, r.Limits.Depth)
	}

	set.state = resolving
	all := slices.Clone(set.gids)
	for _, name := range set.others {
		other := r.byName[name.Text]
		if other != nil {
			if err := r.resolve(other, trail); err != nil {
				return err
			}
		}

		// A set with a part missing would be a wrong answer, so it goes, with all that include it.
		if other == nil || other.state == incomplete {
			r.problems.Warnf(name.Pos, "unknown-subset",
				"the %s %q is left out, because %q is not known", r.noun, set.name.Text, name.Text)
			set.state = incomplete
			return nil
		}

		r.room -= len(other.gids)
		if r.room < 0 {
			return diag.Errorf(name.Pos, "limit",
				"the %ss include each other too often to be held in memory", r.noun)
		}
		all = append(all, other.gids...)
	}

	set.gids = visimpl.NewGIDSet(all...)
	set.state = resolved
	return nil
}
