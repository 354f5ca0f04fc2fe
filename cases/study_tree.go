package cases

import (
	"cmp"
	"slices"
)

// A Branch is a case's place in the tree of inheritance.
type Branch struct {
	Case     string
	Parent   string // empty for Base
	Depth    int    // 0 for Base
	Children []string
}

// Tree returns the cases that descend from [Base], each followed by its
// descendants, and with siblings in file order.
func (s *Study) Tree() []Branch {
	if s == nil {
		return nil
	}

	children := make(map[string][]string, len(s.Cases))
	seen := make(map[string]bool, len(s.Cases))
	for i := range s.Cases {
		c := &s.Cases[i]
		if c.Name != Base && !seen[c.Name] {
			parent := cmp.Or(c.Parent, Base)
			children[parent] = append(children[parent], c.Name)
		}
		seen[c.Name] = true
	}
	if !seen[Base] {
		return nil
	}

	// A stack stands in for recursion, as a chain of parents can be very long.
	var tree []Branch
	pending := []Branch{{Case: Base}}
	for len(pending) > 0 {
		b := pending[len(pending)-1]
		pending = pending[:len(pending)-1]

		b.Children = children[b.Case]
		tree = append(tree, b)
		for _, child := range slices.Backward(b.Children) {
			pending = append(pending, Branch{Case: child, Parent: b.Case, Depth: b.Depth + 1})
		}
	}
	return tree
}

// Select returns the given names, each once, or the names of all cases if none
// is given. With descendants, each name is followed by the cases below it. A
// name that no case has is kept, so that resolving it gives the error.
func (s *Study) Select(names []string, descendants bool) []string {
	var selected []string
	seen := map[string]bool{}
	add := func(name string) {
		if !seen[name] {
			selected = append(selected, name)
		}
		seen[name] = true
	}

	if len(names) == 0 && s != nil {
		for i := range s.Cases {
			add(s.Cases[i].Name)
		}
	}

	var tree []Branch
	if descendants {
		tree = s.Tree()
	}
	for _, name := range names {
		add(name)

		// In the tree, a case is followed by its descendants, which are all deeper.
		top := slices.IndexFunc(tree, func(b Branch) bool { return b.Case == name })
		for i := top + 1; top >= 0 && i < len(tree) && tree[i].Depth > tree[top].Depth; i++ {
			add(tree[i].Case)
		}
	}
	return selected
}
