package pvm

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/simformats/simformats/internal/diag"
)

// SetParam sets a parameter of the node at a path, or else of the event with that name, to a
// Python expression. An empty one asks for the default.
//
// Unlike [Node.Set], it fails if the class does not take the parameter, if the text is no
// expression, or if it uses a name that nothing defines.
func (m *Model) SetParam(path, param, python string) error {
	target, err := m.findParams(path)
	if err != nil {
		return err
	}
	if err := m.checkTakes(target, param); err != nil {
		return err
	}
	python = strings.TrimSpace(python)
	if err := m.checkArgument(target, python); err != nil {
		return err
	}

	isSelector := target.node != nil && roleOf(target.node) == selectorRole
	return m.edit(change{texts: []string{param, python}, mustCheck: isSelector, apply: func() {
		if target.node != nil {
			target.node.Set(param, python)
		} else {
			target.event.Params = withParam(target.event.Params, param, Expr{Text: python})
		}

		// A former name of the parameter would come back once this one is empty.
		if target.node != nil && target.class != nil {
			target.node.Params = slices.DeleteFunc(target.node.Params, func(p Param) bool {
				return target.class.OldNames[p.Name] == param
			})
		}
	}})
}

// A paramOwner is a node or an event.
type paramOwner struct {
	node  *Node
	event *Event
	class *Class // nil if it is not known
}

func (m *Model) findParams(path string) (paramOwner, error) {
	s, err := m.find(path)
	if err != nil {
		event, err := m.findEventInstead(path, err)
		if err != nil {
			return paramOwner{}, err
		}
		if class, isKnown := sharedRegistry().Event(event.Type); isKnown {
			return paramOwner{event: event, class: &class}, nil
		}
		return paramOwner{event: event}, nil
	}

	target := paramOwner{node: s.node, class: &Class{Name: shortType(s.node.Type)}}
	switch roleOf(s.node) {
	case blockRole:
		target.class = m.classOf(s.node.Type)
	case selectorRole:
		target.class.Params = []string{signalsParam}
	}
	return target, nil
}

func (m *Model) checkTakes(target paramOwner, param string) error {
	keyword := target.class.keyword(Param{Name: param, Value: Expr{Text: "None"}}, nil)
	switch {
	case keyword == param && param != "":
		return nil
	case target.class == nil:
		return m.editError(Source{}, "unknown-param", "%q is not the name of a parameter", param)
	}

	hint := diag.NewList(1).Suggest(cmp.Or(keyword, param), slices.Values(target.class.Params))
	return m.editError(Source{}, "unknown-param",
		"%s does not take %q; it takes %q%s", target.class.Name, param, target.class.Params, hint)
}

func (m *Model) checkArgument(target paramOwner, python string) error {
	if python == "" {
		return nil
	}
	parsed, err := m.parse(python)
	if err != nil {
		return err
	}
	if parsed.Outline().References == nil {
		return nil
	}

	code, err := m.codeOutline()
	if err != nil {
		return err
	}
	if err := m.checkDefined(code, parsed); err != nil {
		return err
	}

	// An event is made after the blocks, but a block cannot count on another.
	isBound := bindingsAround(code.Outline, math.MaxInt).earlier
	for _, name := range code.Needs(parsed) {
		isThere := isBound[name] || isGiven(code.Outline, name, math.MaxInt) ||
			code.Reflections != nil
		if !isThere && (target.node != nil || name == "sim") {
			return m.editError(Source{}, "undefined-name",
				"%q needs %s, which may not be made yet; use it within a function", python, name)
		}
	}
	return nil
}
