package pvm

import (
	"fmt"
	"slices"
	"strings"

	"github.com/simformats/simformats/internal/expr"
)

// A classImport is a class that the script needs.
type classImport struct {
	name, module string

	// These are for an error.
	typeName string
	user     fmt.Stringer
	at       Source
}

func (s *script) collectImports() {
	for _, sc := range s.scopes {
		for i := range sc.vertices {
			if v := &sc.vertices[i]; v.role == blockRole {
				s.addImport(s.blockImport(v))
			}
		}
	}

	for _, e := range s.flat.Events {
		s.addImport(s.eventImport(e))
	}

	solver := s.flat.Settings.Solver
	s.addImport(classImport{
		name:     lastName(solver),
		module:   "pathsim.solvers",
		typeName: solver,
		user:     settingsOwner{},
		at:       s.model.Settings.Source,
	})
}

func (s *script) blockImport(v *vertex) classImport {
	c := classImport{name: className(v.class, v.Type), typeName: v.Type, user: v, at: v.Source}
	if v.class != nil {
		c.module = v.class.Import
	} else if toolbox, found := s.toolboxes.owner(c.name); found {
		c.module = toolbox.blocksModule
	}
	return c
}

func (s *script) eventImport(e FlatEvent) classImport {
	c := classImport{
		name:     className(e.Class, e.Event.Type),
		typeName: e.Event.Type,
		user:     e.place(),
		at:       e.Event.Source,
	}
	if e.Class != nil {
		c.module = e.Class.Import
	} else if toolbox, found := s.toolboxes.owner(c.name); found {
		c.module = toolbox.eventsModule
	}
	return c
}

func (s *script) addImport(c classImport) {
	isNoName := func(part string) bool { return !expr.IsIdentifier(part) }
	other, isImported := s.modules[c.name]

	// Both names go into the script as they are, so each must be a name and no more.

	switch {
	case isImported && other == c.module:
	case c.typeName == "":
		s.errorf(c.at, "no-import", "%v has no type, so it has no class to import", c.user)
	case c.module == "":
		s.errorf(c.at, "no-import",
			"nothing says where to import the type %q of %v from; add it to a registry file, or require exactly one toolbox",
			c.typeName, c.user)
	case isImported:
		s.errorf(c.at, "no-import",
			"%v needs the class %q from %q, and the model already has one from %q",
			c.user, c.name, c.module, other)
	case isNoName(c.name) || slices.ContainsFunc(strings.Split(c.module, "."), isNoName):
		s.errorf(c.at, "no-import",
			"%v needs %q from %q, and those are not Python names", c.user, c.name, c.module)
	default:
		s.modules[c.name] = c.module
	}
}
