package cases

import (
	"fmt"
	"slices"

	"github.com/simformats/simformats/internal/json5"
	"github.com/simformats/simformats/internal/jsonio"
)

// sameKey reports whether two keys are spellings of the same, as x[0..2]@1 and x[0…2]@1.0 are.
func sameKey(a, b string) bool { return keyMeaning(a) == keyMeaning(b) }

// keyMeaning returns a text that all the spellings of a key share.
func keyMeaning(text string) string {
	k, err := parseKey(text)
	if err != nil {
		return text
	}
	return fmt.Sprintf("%q %v %t %t %v", k.alias, k.items, k.timed, k.periodic, k.time)
}

func assertionMeaning(text string) string {
	claim, ok := parseAssertionKey(text)
	if !ok {
		return text
	}
	return fmt.Sprintf("%q %s %v", claim.ID, claim.When, claim.Time)
}

// A part is one of a case's three lists: "spec", "results" or "assert".
type part struct {
	name    string
	kind    jsonio.Kind
	meaning func(key string) string
}

var (
	specPart    = part{name: "spec", kind: jsonio.Object, meaning: keyMeaning}
	resultsPart = part{name: "results", kind: jsonio.Array, meaning: keyMeaning}
	assertPart  = part{name: "assert", kind: jsonio.Object, meaning: assertionMeaning}
)

// An entry is a setting, a result or an assertion, as it is to be.
type entry struct {
	key    string
	values []Value // none for a result
}

// asksForRecord tells 'g@1': 'result' from 'g@1.0': 3. A spec may have both.
func (e entry) asksForRecord() bool { return Setting{Values: e.values}.asksForRecord() }

// A writtenEntry is an entry with its place in the text.
type writtenEntry struct {
	entry
	container *json5.Value
	index     int
}

func (w writtenEntry) value() *json5.Value { return &w.container.Kids[w.index] }

// identity is the same for two entries of which one can replace the other.
func (pt part) identity(e entry) string {
	if pt.name == specPart.name && e.asksForRecord() {
		return "record " + pt.meaning(e.key)
	}
	return pt.meaning(e.key)
}

// containers returns where a case has the part. Results and assertions may also be in its spec.
func (pt part) containers(c *json5.Value) []*json5.Value {
	var found []*json5.Value
	if own := c.Member(pt.name); own != nil && own.Kind == pt.kind {
		found = append(found, own)
	}
	if spec := c.Member("spec"); spec != nil {
		if inner := spec.Member(pt.name); inner != nil && specMemberKind(inner) == pt.name {
			found = append(found, inner)
		}
	}
	return found
}

// entries returns those that a case has in the part.
func (pt part) entries(c *json5.Value) []writtenEntry {
	var all []writtenEntry
	for _, container := range pt.containers(c) {
		for i := range container.Kids {
			w := writtenEntry{container: container, index: i}
			switch v := w.value(); {
			case pt.kind == jsonio.Array:
				w.key = v.Text
			case pt.name == specPart.name && specMemberKind(v) != "setting":
				continue
			default:
				w.key = v.Key
				for _, item := range elements(v) {
					w.values = append(w.values, valueOf(&item))
				}
			}
			all = append(all, w)
		}
	}
	return all
}

// match returns, for each wanted entry, the index of the written one that it replaces, or -1.
// The same spelling wins over the same meaning, and no written entry is matched twice.
func (pt part) match(written []writtenEntry, wanted []entry) []int {
	matches := slices.Repeat([]int{-1}, len(wanted))
	if len(written) == 0 {
		return matches
	}

	isTaken := make([]bool, len(written))
	spelling := func(e entry) string { return e.key }
	for _, nameOf := range []func(entry) string{spelling, pt.identity} {
		free := map[string][]int{}
		for i, w := range written {
			if !isTaken[i] {
				free[nameOf(w.entry)] = append(free[nameOf(w.entry)], i)
			}
		}
		for k, e := range wanted {
			if name := nameOf(e); matches[k] < 0 && len(free[name]) > 0 {
				matches[k] = free[name][0]
				isTaken[matches[k]] = true
				free[name] = free[name][1:]
			}
		}
	}
	return matches
}
