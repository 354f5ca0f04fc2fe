package pvm

import (
	"cmp"
	"encoding/json"
	"regexp"
	"slices"
	"strings"

	"github.com/simformats/simformats/internal/expr"
)

// chemToolbox is the entry with which the editor requires pathsim_chem.
var chemToolbox = Toolbox{
	ID:          "pathsim-chem",
	DisplayName: "pathsim-chem",
	Install:     `{"type":"pypi","pkg":"pathsim-chem"}`,
	ImportPath:  chemModule,
}

func rootModule(importPath string) string {
	root, _, _ := strings.Cut(importPath, ".")
	return root
}

// A toolboxSet is the toolboxes that a model requires.
type toolboxSet []requiredToolbox

type requiredToolbox struct {
	blocksModule, eventsModule string

	// An inline toolbox is a Python file that the model carries.
	code    string
	defined *expr.Context
}

var notInName = regexp.MustCompile(`\W`)

func newToolboxSet(toolboxes []Toolbox, opts Options) toolboxSet {
	var set toolboxSet
	for _, t := range toolboxes {
		// A source that cannot be read says nothing, as a missing one does.
		var from struct{ Type, Pkg, Filename, Code string }
		_ = json.Unmarshal([]byte(t.Install), &from)

		// Without a path, the editor derives one.
		required := requiredToolbox{blocksModule: cmp.Or(t.ImportPath, strings.ReplaceAll(from.Pkg, "-", "_"))}
		if from.Type == "inline" {
			derived := "pathview_inline_" + notInName.ReplaceAllString(strings.TrimSuffix(from.Filename, ".py"), "_")
			required.blocksModule = cmp.Or(t.ImportPath, derived)
			required.code = from.Code
			required.defined = expr.NewContext(from.Code, opts.Limits)
		}

		required.eventsModule = cmp.Or(t.EventsImportPath, required.blocksModule)
		set = append(set, required)
	}
	return set
}

func (t requiredToolbox) isChem() bool { return rootModule(t.blocksModule) == chemModule }

func (s toolboxSet) hasChem() bool { return slices.ContainsFunc(s, requiredToolbox.isChem) }

// inlineOwner returns the inline toolbox that defines a class.
func (s toolboxSet) inlineOwner(class string) (requiredToolbox, bool) {
	for _, t := range slices.Backward(s) {
		if t.defined != nil && t.defined.DefinesClass(class) {
			return t, true
		}
	}
	return requiredToolbox{}, false
}

// blockClass returns the class of a node type, or nil if the registry does not have the
// one that the model means. As in the editor, a toolbox's class replaces any other.
func (s toolboxSet) blockClass(registry *Registry, nodeType string) *Class {
	for _, t := range s {
		if c, found := registry.Blocks[t.blocksModule+"."+nodeType]; found {
			return c.detached()
		}
	}

	c, found := registry.Block(nodeType)
	owner, isInline := s.inlineOwner(nodeType)
	switch {
	case !found || isInline && owner.blocksModule != c.Import:
		return nil

	// A model that lists its toolboxes would list pathsim_chem, if it used that.
	case c.Import == chemModule && len(s) > 0 && !s.hasChem():
		if t, hasOwner := s.owner(nodeType); hasOwner && t.blocksModule != "" {
			return nil
		}
	}
	return c.detached()
}

// owner returns the only toolbox that can have a class which the registry lacks.
func (s toolboxSet) owner(class string) (requiredToolbox, bool) {
	if t, found := s.inlineOwner(class); found {
		return t, true
	}

	// We know all that these define.
	candidates := slices.DeleteFunc(slices.Clone(s), func(t requiredToolbox) bool {
		if t.defined != nil {
			return !t.defined.Binds(class) && !t.defined.Open()
		}
		return t.isChem() && len(s) > 1
	})
	if len(candidates) != 1 {
		return requiredToolbox{}, false
	}
	return candidates[0], true
}
