package pvm

import (
	"math"
	"slices"
	"strings"

	"github.com/simformats/simformats/internal/diag"
	"github.com/simformats/simformats/internal/expr"
)

// outlineWith returns the outline of the code context, which must assign the constant.
func (m *Model) outlineWith(constant string) (outlined, error) {
	code, err := m.codeOutline()
	if err != nil {
		return outlined{}, err
	}

	constants := constantsOf(code.Outline)
	if !slices.Contains(constants, constant) {
		hint := diag.NewList(1).Suggest(constant, slices.Values(constants))
		return outlined{}, m.editError(m.CodeContext.Source, "undefined-name",
			"the code context does not assign %q outside any function, if, for or try%s",
			constant, hint)
	}
	return code, nil
}

func (m *Model) codeOutline() (outlined, error) {
	if m == nil {
		return outlined{}, errNilModel
	}
	code := snippet{text: &m.CodeContext.Code, at: m.CodeContext.Source}
	outline, err := code.outline(*code.text)
	if err != nil {
		return outlined{}, m.editError(code.at, "python-syntax",
			"the code context is not valid Python: %v", err)
	}
	return outlined{snippet: code, Outline: outline}, nil
}

// constantsOf returns the names that are assigned at the top level, in order.
func constantsOf(outline *expr.Outline) []string {
	var names []string
	seen := map[string]bool{}
	for _, a := range outline.Assignments {
		if !seen[a.Name] {
			seen[a.Name] = true
			names = append(names, a.Name)
		}
	}
	return names
}

// SetConstant gives a name that the code context assigns another Python expression. Only the
// value of that assignment changes; its comment, and all other text, stay.
//
// Of several assignments it changes the last. It fails if anything could undo the change, such
// as a later assignment under an if, or one in a function. It also fails if the expression uses
// a name that does not yet have its value on that line.
func (m *Model) SetConstant(name, python string) error {
	code, err := m.outlineWith(name)
	if err != nil {
		return err
	}
	python = strings.TrimSpace(python)
	parsed, err := m.parse(python)
	if err != nil {
		return err
	}

	var last expr.Assignment
	for _, a := range code.Assignments {
		if a.Name == name {
			last = a
		}
	}
	if err := m.checkStays(code, name, last.Statement.End); err != nil {
		return err
	}
	if err := m.checkValue(code, last, parsed); err != nil {
		return err
	}
	if err := m.checkReplaceable(code, last); err != nil {
		return err
	}

	switch {
	case strings.Contains(python, "#") && parsed.NeedsParentheses:
		python = "(" + python + "\n)"
	case parsed.NeedsParentheses:
		python = "(" + python + ")"
	}

	// A value that other names get too must stay theirs.
	text, start, end := m.CodeContext.Code, last.Value.Start, last.Value.End
	if last.IsShared {
		start, end = last.Statement.End, last.Statement.End
		python = "; " + name + " = " + python
	}

	// The paths of a BusSelector may be a constant.
	apply := func() { m.CodeContext.Code = text[:start] + python + text[end:] }
	return m.edit(change{rewires: true, apply: apply})
}

// checkReplaceable fails if another assignment would go with the old value, as in k = (j := 2).
func (m *Model) checkReplaceable(code outlined, a expr.Assignment) error {
	for _, ref := range code.References {
		isInValue := a.Value.Start <= ref.Start && ref.Start < a.Value.End
		if ref.Binds && isInValue && ref.Name != a.Name && !a.IsShared {
			return m.referenceError(code.snippet, ref.Start,
				"assigns %s within the value of %s", ref.Name, a.Name)
		}
	}
	return nil
}

// checkStays fails if anything could give a name another value after an offset of the code.
func (m *Model) checkStays(code outlined, name string, offset int) error {
	if err := m.checkNotRebound(code, name, offset); err != nil {
		return err
	}
	for _, s := range m.snippets()[1:] {
		if !strings.Contains(*s.text, ":=") && !expr.MayReflect(*s.text) {
			continue
		}
		outline, err := s.outline(*s.text)
		if err != nil {
			continue
		}
		if err := m.checkNotRebound(outlined{snippet: s, Outline: outline}, name, 0); err != nil {
			return err
		}
	}
	return nil
}

func (m *Model) checkNotRebound(o outlined, name string, offset int) error {
	for _, ref := range o.References {
		switch {
		case ref.Name != name:
		case ref.Binds && (ref.Start >= offset || ref.IsDeferred):
			return m.referenceError(o.snippet, ref.Start, "assigns %s again", name)
		case ref.Changes && (ref.Start >= offset || ref.IsDeferred):
			return m.referenceError(o.snippet, ref.Start, "changes %s in place", name)
		}
	}
	for _, r := range o.Reflections {
		if r.At >= offset || r.IsDeferred {
			return m.reflectionError(o.snippet, r)
		}
	}
	return m.checkNotImported(o, name, offset)
}

// checkNotImported fails if an import of * after an offset could bind a name.
func (m *Model) checkNotImported(code outlined, name string, offset int) error {
	for _, star := range code.StarImports {
		if star.At >= offset && star.MayBind(name) {
			return m.referenceError(code.snippet, star.At,
				"imports * from %s, which may define %s", star.Module, name)
		}
	}
	return nil
}

// checkValue fails unless each name of an expression means, in the place of an assignment,
// what it means after the code.
func (m *Model) checkValue(code outlined, a expr.Assignment, value *expr.Expr) error {
	at := a.Statement.Start
	if a.IsShared {
		at = a.Statement.End
	}

	bindings := bindingsAround(code.Outline, at)
	for _, name := range code.Needs(value) {
		later, isLater := bindings.later[name]
		if isLater && (name != a.Name || !bindings.earlier[name]) {
			return m.referenceError(code.snippet, later,
				"assigns %s, too late for %s to use it", name, a.Name)
		}
		if !bindings.earlier[name] && !isGiven(code.Outline, name, at) {
			return m.editError(code.at, "undefined-name",
				"nothing defines %s before the code context assigns %s", name, a.Name)
		}
	}

	// A function may also use what comes later, such as a block.
	return m.checkDefined(code, value)
}

// A bindingSplit says where the code binds its names, as seen from one place.
type bindingSplit struct {
	earlier map[string]bool
	later   map[string]int // the offset of a binding from that place on
}

func bindingsAround(code *expr.Outline, offset int) bindingSplit {
	split := bindingSplit{earlier: map[string]bool{}, later: map[string]int{}}
	for _, ref := range code.References {
		switch {
		case !ref.Binds:
		case ref.Start < offset:
			split.earlier[ref.Name] = !ref.Deletes
		default:
			split.later[ref.Name] = ref.Start
		}
	}
	return split
}

// isGiven reports whether a name may have a value at an offset without the code's assigning it.
func isGiven(code *expr.Outline, name string, offset int) bool {
	isImported := func(star expr.StarImport) bool { return star.At < offset && star.MayBind(name) }
	return expr.IsBuiltin(name) || name == "np" || name == "plt" ||
		slices.ContainsFunc(code.StarImports, isImported)
}

// checkDefined fails if an expression assigns a global, or uses one that nothing defines.
func (m *Model) checkDefined(code outlined, value *expr.Expr) error {
	var names *namer
	isBound := bindingsAround(code.Outline, math.MaxInt).earlier

	for _, ref := range value.Outline().References {
		if ref.Binds {
			return m.editError(Source{}, "bad-value", "%q assigns %s", value.Text, ref.Name)
		}
		if isBound[ref.Name] || isGiven(code.Outline, ref.Name, math.MaxInt) ||
			code.Reflections != nil {
			continue
		}

		// Only now is it worth working out the variables of the blocks.
		if names == nil {
			r, err := resolve(m, nil)
			if err != nil {
				return err
			}
			names = r.nameVariables()
		}
		if !names.defines(ref.Name) {
			hint := diag.NewList(1).Suggest(ref.Name, slices.Values(constantsOf(code.Outline)))
			return m.editError(Source{}, "undefined-name",
				"%q uses the name %q, which nothing defines%s", value.Text, ref.Name, hint)
		}
	}
	return nil
}

// RenameConstant renames a name that the code context assigns, there and in all parameters
// and settings. A function's own variable of the same name stays. It fails if the new name
// is in use, and with the references that it cannot follow.
func (m *Model) RenameConstant(old, name string) error {
	code, err := m.outlineWith(old)
	if err != nil || old == name {
		return err
	}
	if err := m.checkUnused(code, name); err != nil {
		return err
	}
	if err := m.checkOneVariable(code, old, name); err != nil {
		return err
	}

	// A block may have had to avoid the old name, or have the new one.
	return m.tryOut(change{}, func() error {
		_, err := m.renameInPython(map[string]string{old: name})
		return err
	})
}

func (m *Model) checkUnused(code outlined, name string) error {
	if !expr.IsIdentifier(name) || strings.HasPrefix(name, "__") && strings.HasSuffix(name, "__") {
		return m.editError(Source{}, "bad-value",
			"%q is not a Python name that a constant can have", name)
	}
	r, err := resolve(m, nil)
	if err != nil {
		return err
	}

	isName := func(ref expr.Reference) bool { return ref.Name == name }
	uses := func(o outlined) bool { return slices.ContainsFunc(o.References, isName) }
	isUsed := uses(code) || slices.ContainsFunc(m.outlinedExprs(), uses)
	if isUsed || r.nameVariables().defines(name) || isPathViewsOwn(name) {
		return m.editError(Source{}, "reference", "the name %s is in use", name)
	}
	return nil
}

// checkOneVariable fails if a constant's old name also stands for something that the code
// does not assign, or if its new name would.
func (m *Model) checkOneVariable(code outlined, old, name string) error {
	if old == "sim" {
		return m.editError(code.at, "reference", "the script assigns sim again, for the simulation")
	}

	first := slices.IndexFunc(code.Assignments, func(a expr.Assignment) bool {
		return a.Name == old
	})
	assigned := code.Assignments[first].Statement.End

	bound := assigned // where the name may first get a value, which may be under an if
	for _, ref := range code.References {
		if ref.Name != old {
			continue
		}
		if ref.Binds {
			bound = min(bound, ref.Start)
		}

		// In "abs = abs(-2)", and after "del abs", the name is the built-in.
		isUnassigned := ref.Reads && ref.Start < assigned || ref.Deletes
		if isUnassigned && isGiven(code.Outline, old, assigned) {
			return m.referenceError(code.snippet, ref.Start,
				"may use a %s that is imported or built in", old)
		}
	}

	if err := m.checkNotImported(code, old, bound); err != nil {
		return err
	}
	return m.checkNotImported(code, name, bound)
}
