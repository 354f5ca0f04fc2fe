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
		if parent := cmp.Or(c.Parent, Base); c.Name != Base && !seen[c.Name] {
			children[parent] = append(children[parent], c.Name)
		}
		seen[c.Name] = true
	}
	var tree, pending []Branch
	if seen[Base] {
		pending = []Branch{{Case: Base}}
	}
	for len(pending) > 0 {
		b := pending[len(pending)-1]
		b.Children = children[b.Case]
		tree, pending = append(tree, b), pending[:len(pending)-1]
		for _, child := range slices.Backward(b.Children) {
			pending = append(pending, Branch{Case: child, Parent: b.Case, Depth: b.Depth + 1})
		}
	}
	return tree
}
