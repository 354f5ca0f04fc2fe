package pvm

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/simformats/simformats/internal/diag"
	"github.com/simformats/simformats/internal/expr"
)

// A snippet is one of the pieces of Python in a model.
type snippet struct {
	text *string
	at   Source
	Use  // zero for the code context
}

func (s snippet) String() string {
	switch {
	case s.Param == "":
		return "the code context"
	case s.Path == "":
		return fmt.Sprintf("the setting %q", s.Param)
	}
	return fmt.Sprintf("%q of %q", s.Param, s.Path)
}

// snippets returns the code context, and then the settings and parameters that are Python.
func (m *Model) snippets() []snippet {
	all := []snippet{{text: &m.CodeContext.Code, at: m.CodeContext.Source}}
	add := func(x *Expr, path, name string) {
		// A parameter that starts with "_" is the editor's own, and never reaches the script.
		if !x.JSON && !x.isDefault() && !strings.HasPrefix(name, "_") {
			all = append(all, snippet{text: &x.Text, at: x.Source, Use: Use{Path: path, Param: name}})
		}
	}
	addParams := func(params []Param, path string) {
		for i := range params {
			add(&params[i].Value, path, params[i].Name)
		}
	}

	for _, s := range settingsOf(&m.Settings, new(FlatSettings)) {
		add(s.written, "", s.name)
	}
	for path, n := range m.All() {
		addParams(n.Params, cmp.Or(path, n.ID))
	}
	m.eachEvent(func(e *Event, subsystem *site) {
		path := cmp.Or(e.Name, e.ID)
		if subsystem != nil {
			path = subsystem.path() + "/" + path
		}
		addParams(e.Params, path)
	})
	return all
}

func (m *Model) parse(python string) (*expr.Expr, error) {
	parsed, err := expr.Parse(python, defaultLimits)
	if err != nil {
		return nil, m.editError(Source{}, "python-syntax",
			"%q is not a Python expression: %s", python, err.Reason)
	}
	return parsed, nil
}

// followVariables makes the Python use the variables of after where it used those of before.
func (m *Model) followVariables(before, after *state) error {
	renamed := map[string]string{}
	for owner, old := range before.variables {
		if now := after.variables[owner]; now != old {
			renamed[old] = now
		}
	}

	changed, err := m.renameInPython(renamed)
	if !changed || err != nil {
		return err
	}

	// Which variable a block gets depends on the names that the Python uses.
	last, err := m.stateNow()
	if err != nil {
		return err
	}
	for owner, variable := range after.variables {
		if last.variables[owner] != variable && renamed[before.variables[owner]] == variable {
			return m.editError(Source{}, "reference",
				"the model's Python cannot use %s for a block; choose another name", variable)
		}
	}
	return nil
}

// renameInPython replaces global names, all at once. One whose new name is "" must not occur.
// If it fails, some snippets may have been changed.
func (m *Model) renameInPython(renamed map[string]string) (changed bool, err error) {
	r := renamer{file: m.File, renamed: renamed, problems: diag.NewList(defaultLimits.Diagnostics)}
	words := wordSet{}
	for old := range renamed {
		words.addLongestOf(strings.ToLower(old))
	}

	// What one snippet has in a string, another may pass to eval.
	var affected []snippet
	for _, s := range m.snippets() {
		if words.isIn(strings.ToLower(norm.NFKC.String(*s.text))) {
			affected = append(affected, s)
		}
		r.isReflective = r.isReflective || isReflective(*s.text)
	}

	for _, s := range affected {
		text := r.rewrite(s)
		changed = changed || text != *s.text
		*s.text = text
	}
	return changed, r.problems.Err()
}

func isReflective(python string) bool {
	if !strings.ContainsAny(python, `(.[`) {
		return false
	}
	outline, err := expr.NewOutline(python, defaultLimits)
	return err == nil && outline.IsReflective
}

type renamer struct {
	file         string
	renamed      map[string]string
	isReflective bool
	problems     *diag.List
}

func (r *renamer) cannotFollow(s snippet, offset int, format string, args ...any) {
	line := 1 + strings.Count((*s.text)[:offset], "\n")
	r.problems.Errorf(s.at.in(r.file), "reference",
		"line %d of %v %s", line, s, fmt.Sprintf(format, args...))
}

func (r *renamer) rewrite(s snippet) string {
	text := *s.text
	outline, err := expr.NewOutline(text, defaultLimits)
	if err != nil {
		r.refuseMentions(s, err)
		return text
	}

	var out strings.Builder
	var wanted []string // the global names that the result must have
	done := 0
	for _, ref := range outline.References {
		now, isRenamed := r.renamed[ref.Name]
		if !ref.IsQuoted {
			wanted = append(wanted, cmp.Or(now, ref.Name))
		}

		switch {
		case !isRenamed || ref.IsQuoted && !r.isReflective:
		case ref.IsQuoted:
			r.cannotFollow(s, ref.Start, "has %s in a string, and the model looks names up by their text", ref.Name)
		case now == "":
			r.cannotFollow(s, ref.Start, "uses %s, which would be gone", ref.Name)
		case ref.IsFixed:
			r.cannotFollow(s, ref.Start, "imports %s, or has it as an attribute of a class", ref.Name)
		default:
			out.WriteString(text[done:ref.Start] + now)
			done = ref.End
		}
	}
	out.WriteString(text[done:])

	// Reading the result back shows whether a new name has met a local one.
	if r.problems.Errors() == 0 && !slices.Equal(globalNames(out.String()), wanted) {
		r.cannotFollow(s, 0, "has a local name that would hide a new one")
	}
	return out.String()
}

// refuseMentions is for Python that cannot be read, and so has to be taken at its word.
func (r *renamer) refuseMentions(s snippet, reason *expr.Error) {
	for _, old := range slices.Sorted(maps.Keys(r.renamed)) {
		if at := strings.Index(*s.text, old); at >= 0 {
			r.cannotFollow(s, at, "may use %s, but is not valid Python: %s", old, reason.Reason)
		}
	}
}

// globalNames returns each use of one, in order.
func globalNames(python string) []string {
	outline, err := expr.NewOutline(python, defaultLimits)
	if err != nil {
		return nil
	}

	var names []string
	for _, ref := range outline.References {
		if !ref.IsQuoted {
			names = append(names, ref.Name)
		}
	}
	return names
}

// outlineWith returns the outline of the code context, which must assign the constant.
func (m *Model) outlineWith(constant string) (*expr.Outline, error) {
	outline, err := m.codeOutline()
	if err != nil {
		return nil, err
	}

	constants := constantsOf(outline)
	if !slices.Contains(constants, constant) {
		hint := diag.NewList(1).Suggest(constant, slices.Values(constants))
		return nil, m.editError(m.CodeContext.Source, "undefined-name",
			"the code context does not assign %q outside any function, if, for or try%s",
			constant, hint)
	}
	return outline, nil
}

func (m *Model) codeOutline() (*expr.Outline, error) {
	if m == nil {
		return nil, errNilModel
	}
	outline, err := expr.NewOutline(m.CodeContext.Code, defaultLimits)
	if err != nil {
		return nil, m.editError(m.CodeContext.Source, "python-syntax",
			"the code context is not valid Python: %s", err.Reason)
	}
	return outline, nil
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
// Of several assignments it changes the last. It fails if the name is also assigned later in a
// way that would undo the change, such as under an if.
func (m *Model) SetConstant(name, python string) error {
	outline, err := m.outlineWith(name)
	if err != nil {
		return err
	}
	python = strings.TrimSpace(python)
	parsed, err := m.parse(python)
	if err != nil {
		return err
	}

	var last expr.Assignment
	for _, a := range outline.Assignments {
		if a.Name == name {
			last = a
		}
	}
	code := m.CodeContext.Code
	for _, ref := range outline.References {
		if ref.Name == name && ref.Binds && ref.Start > last.End {
			return m.editError(m.CodeContext.Source, "reference",
				"line %d of the code context assigns %s again",
				1+strings.Count(code[:ref.Start], "\n"), name)
		}
	}

	switch {
	case strings.Contains(python, "#") && parsed.NeedsParentheses:
		python = "(" + python + "\n)"
	case parsed.NeedsParentheses:
		python = "(" + python + ")"
	}

	// A value that other names get too must stay theirs.
	if last.IsShared {
		m.CodeContext.Code = code[:last.End] + "; " + name + " = " + python + code[last.End:]
	} else {
		m.CodeContext.Code = code[:last.Value.Start] + python + code[last.Value.End:]
	}
	return nil
}

// RenameConstant renames a name that the code context assigns, there and in all parameters
// and settings. A function's own variable of the same name stays. It fails if the new name
// is in use, and with the references that it cannot follow.
func (m *Model) RenameConstant(old, name string) error {
	if _, err := m.outlineWith(old); err != nil {
		return err
	}
	if old == name {
		return nil
	}
	if err := m.checkUnused(name); err != nil {
		return err
	}

	// A block may have had to avoid the old name, or have the new one.
	var failure error
	apply := func() { _, failure = m.renameInPython(map[string]string{old: name}) }

	restore := m.snapshot()
	if err := cmp.Or(m.tryOut(change{apply: apply}), failure); err != nil {
		restore()
		return err
	}
	return nil
}

func (m *Model) checkUnused(name string) error {
	r, err := resolve(m, nil)
	if err != nil {
		return err
	}
	names := r.nameVariables()

	isUsed := func(s snippet) bool {
		return strings.Contains(*s.text, name) && slices.Contains(globalNames(*s.text), name)
	}
	switch {
	case !expr.IsIdentifier(name):
		return m.editError(Source{}, "bad-value", "%q is not a Python name", name)
	case names.defines(name) || slices.ContainsFunc(m.snippets(), isUsed):
		return m.editError(Source{}, "reference", "the name %s is in use", name)
	}
	return nil
}
