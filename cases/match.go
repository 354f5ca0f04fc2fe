package cases

import (
	"cmp"
	"slices"
	"strconv"
	"strings"
)

// glob reports whether name matches a pattern in which only "*" is special.
func glob(pattern, name string) bool {
	head, pattern, wild := strings.Cut(pattern, "*")
	name, ok := strings.CutPrefix(name, head)
	if !wild || !ok {
		return ok && name == ""
	}
	for {
		part, rest, more := strings.Cut(pattern, "*")
		if !more {
			return strings.HasSuffix(name, part)
		}
		if _, name, ok = strings.Cut(name, part); !ok {
			return false
		}
		pattern = rest
	}
}

// An element is one scalar of a model: a variable, or part of an array.
type element struct {
	name string
	*ModelVariable
}

// A modelIndex has a model's names in sorted order, so that one is found
// without a look at all the others.
type modelIndex struct {
	model     *Model
	entries   []indexEntry
	hasArrays bool
}

type indexEntry struct {
	name     string
	variable int
	isAlias  bool
}

func newModelIndex(m *Model) *modelIndex {
	x := &modelIndex{model: m}
	for i, v := range m.Variables {
		x.entries = append(x.entries, indexEntry{v.Name, i, false})
		for _, name := range v.Aliases {
			x.entries = append(x.entries, indexEntry{name, i, true})
		}
		x.hasArrays = x.hasArrays || v.Dimensions != nil
	}
	slices.SortFunc(x.entries, func(a, b indexEntry) int { return cmp.Compare(a.name, b.name) })
	return x
}

func (x *modelIndex) names(yield func(string) bool) {
	for _, e := range x.entries {
		stem, _, _ := strings.Cut(e.name, "[")
		if !yield(e.name) || !yield(stem) {
			return
		}
	}
}

// match returns the elements that a pattern means, in the model's order. It is
// not ok if that takes a look at more than limit.
func (x *modelIndex) match(pattern string, limit int) (found []element, ok bool) {
	asElement, asMember := pattern+"[*", pattern+".*"
	means := func(name string) bool { return glob(pattern, name) || glob(asElement, name) || glob(asMember, name) }
	prefix, _, wild := strings.Cut(pattern, "*")
	array := pattern[:max(strings.LastIndexByte(pattern, '['), 0)]
	if x.hasArrays && array != "" {
		prefix = prefix[:min(len(prefix), len(array))]
	}
	first, _ := slices.BinarySearchFunc(x.entries, prefix, func(e indexEntry, s string) int { return cmp.Compare(e.name, s) })
	var hits []indexEntry
	for _, e := range x.entries[first:] {
		if !strings.HasPrefix(e.name, prefix) {
			break
		}
		// A wildcard would find a variable again under its alias.
		if (!e.isAlias || !wild) && (means(e.name) || x.model.Variables[e.variable].Dimensions != nil && glob(array, e.name)) {
			hits = append(hits, e)
		}
	}
	slices.SortFunc(hits, func(a, b indexEntry) int { return cmp.Compare(a.variable, b.variable) })
	for _, e := range hits {
		v := &x.model.Variables[e.variable]
		count := 1.0
		for _, length := range v.Dimensions {
			count *= float64(max(length, 0))
		}
		if count*float64(max(1, len(v.Dimensions)/4)) > float64(limit) {
			return nil, false
		}
		limit -= int(count)
		for i := range int(count) {
			if name := e.name + subscript(v.Dimensions, i); means(name) {
				found = append(found, element{name, v})
			}
		}
	}
	return found, true
}

// subscript returns "[r,c]" for element i of an array, and "" for a scalar.
func subscript(dimensions []int, i int) string {
	if len(dimensions) == 0 {
		return ""
	}
	indices := make([]string, len(dimensions))
	for axis, length := range slices.Backward(dimensions) {
		indices[axis], i = strconv.Itoa(i%length), i/length
	}
	return "[" + strings.Join(indices, ",") + "]"
}
