package cases

import (
	"slices"

	"golang.org/x/text/unicode/norm"
)

// symbols are the variables that an assertion may name, by their alias as
// Python reads it.
type symbols map[string]*Binding

func newSymbols(bindings []Binding) symbols {
	s := make(symbols, len(bindings))
	for i := range bindings {
		s[norm.NFKC.String(bindings[i].Alias)] = &bindings[i]
	}
	return s
}

// find returns the variable that an alias or a component_alias means, or nil if there is none, or
// if it could mean two. The component is empty for a plain alias.
func (s symbols) find(name string) (b *Binding, component string) {
	if b := s[name]; b != nil {
		return b, ""
	}

	// Any underscore may be the one between the component and the alias.
	const longestComponent = 1000
	for i := 1; i < min(len(name), longestComponent); i++ {
		if name[i] != '_' {
			continue
		}
		found := s[name[i+1:]]
		if found == nil || !found.hasComponent(name[:i]) {
			continue
		}
		if b != nil {
			return nil, "" // a_b_c is both the c of a_b and the b_c of a
		}
		b, component = found, name[:i]
	}
	return b, component
}

// has reports whether the name is a variable, or the time.
func (s symbols) has(name string) bool {
	b, _ := s.find(name)
	return b != nil || name == "t"
}

func (b *Binding) hasComponent(name string) bool {
	return slices.ContainsFunc(b.Components, func(pattern string) bool { return glob(pattern, name) })
}
