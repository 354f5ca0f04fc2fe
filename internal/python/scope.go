package python

import "strings"

// A ScopeKind says what has a scope.
type ScopeKind uint8

// The kinds of scope.
const (
	ModuleScope   ScopeKind = iota
	FunctionScope           // of a def or a lambda
	ClassScope
	ComprehensionScope
)

// A Scope is a part of the code with variables of its own.
type Scope struct {
	Kind ScopeKind

	// Bindings are its variables. A function's start with its parameters. The module's are
	// all the names that belong to no other scope, also those that the text never binds.
	Bindings []*Binding

	IsGenerator bool // the function has a yield

	byName map[string]*Binding
}

// A Binding is a variable. All the names that stand for it point to the same Binding.
//
// A variable of a class is special: where the class's body reads it before it has a
// value, Python takes the global of that name.
type Binding struct {
	Name  string // in a class C, that of __x is _C__x
	Scope *Scope

	IsBound    bool // the text assigns, defines, imports or deletes it, or it is a parameter
	IsCaptured bool // it is no global, and a scope within its own uses it
}

// IsGlobal reports whether the variable is the module's, or else a built-in or undefined.
func (b *Binding) IsGlobal() bool { return b.Scope.Kind == ModuleScope }

// mostSearched is how many variables a scope has before it gets a map. Most have fewer.
const mostSearched = 8

// Lookup returns the scope's own variable of a name, or nil.
func (s *Scope) Lookup(name string) *Binding {
	if s.byName != nil {
		return s.byName[name]
	}
	for _, b := range s.Bindings {
		if b.Name == name {
			return b
		}
	}
	return nil
}

// variable returns the scope's own variable of a name, which it adds if need be.
func (s *Scope) variable(name string) *Binding {
	if b := s.Lookup(name); b != nil {
		return b
	}
	b := &Binding{Name: name, Scope: s}
	s.Bindings = append(s.Bindings, b)

	if s.byName != nil {
		s.byName[name] = b
	} else if len(s.Bindings) > mostSearched {
		s.byName = map[string]*Binding{}
		for _, each := range s.Bindings {
			s.byName[each.Name] = each
		}
	}
	return b
}

// A block is a scope while it is being resolved.
type block struct {
	*Scope
	outer *block
	class string          // the innermost one around it
	facts map[string]fact // of each name so far

	isAsync     bool // an async def, or a comprehension that awaits
	valueReturn *ReturnStmt
	enclosure   enclosure
}

// A fact is a set of things that a block does with a name.
type fact uint8

const (
	mentioned fact = 1 << iota
	parameter
	iterated // it is a target of the comprehension
	exported // the comprehension assigns it outside itself, with :=
	global
	nonlocal
)

func (b *block) note(name string, f fact) {
	if b.facts == nil {
		b.facts = map[string]fact{}
	}
	b.facts[name] |= f
}

// mangled returns the name of the variable that a name stands for in the block.
func (b *block) mangled(name string) string {
	class := strings.TrimLeft(b.class, "_")
	if class == "" || !strings.HasPrefix(name, "__") || strings.HasSuffix(name, "__") {
		return name
	}
	return "_" + class + name
}

// find returns the variable of a name in the block, once all the code has been seen.
func (b *block) find(name string) *Binding {
	for around := b; around.outer != nil; around = around.outer {
		// What stands in a class does not see the class's names, but only the class itself.
		if around != b && around.Kind == ClassScope {
			if name == "__class__" {
				return around.variable(name)
			}
			continue
		}

		if around.facts[name]&global != 0 {
			break
		}
		if binding := around.Lookup(name); binding != nil {
			binding.IsCaptured = binding.IsCaptured || around != b
			return binding
		}
	}

	module := b
	for module.outer != nil {
		module = module.outer
	}
	return module.variable(name)
}
