package circuit

import (
	"cmp"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/simformats/simformats/internal/diag"
	"github.com/simformats/simformats/internal/textio"
	"github.com/simformats/simformats/visimpl"
)

// mostValues keeps a quantity, such as x, from making a subset of each node.
const mostValues = 10_000

// subsetsBy returns a subset for each value of an attribute, across the populations. A node
// without a value is in none.
func (a *assembly) subsetsBy(attribute string) ([]visimpl.Subset, error) {
	byName := map[string]visimpl.GIDSet{}
	for _, t := range a.tables {
		m := a.member(t.list.population)
		if m == nil {
			continue
		}
		ids, err := t.idsByValue(attribute)
		if err != nil {
			return nil, err
		}

		for name, own := range ids {
			byName[name] = byName[name].Union(m.gidsOf(setOf(own)))
		}
		if len(byName) > mostValues {
			return nil, diag.Errorf(diag.Start(a.networkFile), "limit",
				"the attribute %q has more than %d values", attribute, mostValues)
		}
	}
	if len(byName) == 0 {
		return nil, diag.Errorf(diag.Start(a.networkFile), "unknown-name",
			"no node has the attribute %q; the attributes are %s",
			attribute, strings.Join(a.attributeNames(), ", "))
	}

	var subsets []visimpl.Subset
	for _, name := range slices.SortedFunc(maps.Keys(byName), numbersFirst) {
		subsets = append(subsets, visimpl.Subset{Name: name, GIDs: byName[name]})
	}
	return subsets, nil
}

// idsByValue returns the node ids that have each value of an attribute.
func (t *nodeTable) idsByValue(name string) (map[string][]uint32, error) {
	a, err := t.attribute(name)
	if err != nil {
		return nil, err
	}

	// In a column with words, 007 and 7 are words too.
	hasWords := t.list.types.HasWords(name)

	ids := map[string][]uint32{}
	for i, n := range t.nodes {
		label := ""
		switch {
		case name == "population":
			label = t.list.population
		case a != nil && a.ofNode[i] >= 0:
			v := a.values[a.ofNode[i]]
			v.isNumber = v.isNumber && (!hasWords || !v.isText)
			label = v.label()
		}
		if label != "" {
			ids[label] = append(ids[label], n.id)
		}
	}
	return ids, nil
}

// label returns the value as the name of a subset, or "" if it is none. A table's "2.0"
// and a dataset's 2 get the same name.
func (v value) label() string {
	switch {
	case v.isText && (!v.isCell || !v.isNumber):
		return v.text
	case !v.isNumber || math.IsNaN(v.number):
		return ""
	case v.number == 0:
		return "0" // of either sign
	case v.wide != 0:
		return strconv.FormatInt(v.wide, 10)
	case v.isNarrow:
		return strconv.FormatFloat(v.number, 'f', -1, 32)
	}
	return textio.FormatFloat(v.number)
}

// numbersFirst puts the layer 2 before 10, and both before any text.
func numbersFirst(a, b string) int {
	rank := func(name string) float64 {
		if number, isNumber := textio.ParseFinite(name); isNumber {
			return number
		}
		return math.Inf(1)
	}
	return cmp.Or(cmp.Compare(rank(a), rank(b)), cmp.Compare(a, b))
}

// attributeNames returns those that a message can offer. A group that cannot be read has none.
func (a *assembly) attributeNames() []string {
	names := []string{"population"}
	for _, t := range a.tables {
		if a.member(t.list.population) == nil {
			continue
		}
		names = append(names, t.list.types.Attributes()...)

		groups, _ := t.list.object.Names()
		for _, name := range groups {
			group, _ := t.list.object.Member(name)
			if group != nil && group.IsGroup() {
				stored, _ := group.Names()
				names = append(names, stored...)
			}
		}
	}

	names = slices.DeleteFunc(names, func(name string) bool { return name == "@library" })
	slices.Sort(names)
	return slices.Compact(names)
}
