package pvm

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/simformats/simformats/internal/diag"
	"github.com/simformats/simformats/internal/expr"
	"github.com/simformats/simformats/internal/python"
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
	m.eachEvent(func(s eventSite) {
		e := s.event()
		path := cmp.Or(e.Name, e.ID)
		if s.subsystem != nil {
			path = s.subsystem.path() + "/" + path
		}
		addParams(e.Params, path)
	})
	return all
}

// outline reads the snippet, or a text that is to replace it.
func (s snippet) outline(text string) (*expr.Outline, error) {
	if s.Param == "" {
		outline, err := expr.NewOutline(text, defaultLimits)
		if err != nil {
			return nil, fmt.Errorf("line %d: %s", err.Line, err.Reason)
		}
		return outline, nil
	}

	x, err := expr.Parse(text, defaultLimits)
	if err != nil {
		return nil, err
	}
	return x.Outline(), nil
}

// referenceError says what stands at an offset of a snippet.
func (m *Model) referenceError(s snippet, offset int, format string, args ...any) error {
	line, _ := python.Position(*s.text, offset)
	return m.editError(s.at, "reference", "line %d of %v %s", line, s, fmt.Sprintf(format, args...))
}

// reflectionError is for an answer that needs all the uses of a name.
func (m *Model) reflectionError(s snippet, r expr.Reflection) error {
	return m.referenceError(s, r.At, "uses %s, which can reach any name by its text", r.Word)
}

func (m *Model) parse(text string) (*expr.Expr, error) {
	parsed, err := expr.Parse(text, defaultLimits)
	if err != nil {
		return nil, m.editError(Source{}, "python-syntax",
			"%q is not a Python expression: %s", text, err.Reason)
	}
	return parsed, nil
}

// renameInPython replaces global names, all at once. One whose new name is "" must not occur.
// If it fails, some snippets may have been changed.
func (m *Model) renameInPython(renamed map[string]string) (changed bool, err error) {
	if len(renamed) == 0 {
		return false, nil
	}
	r := renamer{Model: m, renamed: renamed, problems: diag.NewList(defaultLimits.Diagnostics)}
	words := wordSet{}
	for old := range renamed {
		words.addLongestOf(strings.ToLower(old))
	}

	for _, s := range m.snippets() {
		if text := normalized(*s.text); words.isIn(strings.ToLower(text)) || expr.MayReflect(text) {
			rewritten := r.rewrite(s)
			changed = changed || rewritten != *s.text
			*s.text = rewritten
		}
	}
	return changed, r.problems.Err()
}

type renamer struct {
	*Model
	renamed  map[string]string
	problems *diag.List
}

func (r *renamer) report(s snippet, err error) {
	r.problems.AddError(s.at.in(r.File), "reference", err)
}

func (r *renamer) cannotFollow(s snippet, offset int, format string, args ...any) {
	r.report(s, r.referenceError(s, offset, format, args...))
}

func (r *renamer) rewrite(s snippet) string {
	text := *s.text
	outline, err := s.outline(text)
	if err != nil {
		r.refuseMentions(s, err)
		return text
	}
	for _, reflection := range outline.Reflections {
		r.report(s, r.reflectionError(s, reflection))
	}

	var out strings.Builder
	done := 0
	for _, ref := range outline.References {
		now, isRenamed := r.renamed[ref.Name]
		switch {
		case !isRenamed:
		case ref.Fixed != "":
			r.cannotFollow(s, ref.Start, ref.Fixed, ref.Name)
		case now == "":
			r.cannotFollow(s, ref.Start, "uses %s, which would be gone", ref.Name)
		default:
			out.WriteString(text[done:ref.Start] + now)
			done = ref.End
		}
	}
	out.WriteString(text[done:])

	if r.problems.Errors() == 0 && done > 0 && !r.readsBack(s, outline, out.String()) {
		r.cannotFollow(s, 0, "has a local name that would hide a new one")
	}
	return out.String()
}

// readsBack shows whether a new name has met a local one, of a function or of a class.
func (r *renamer) readsBack(s snippet, original *expr.Outline, text string) bool {
	outline, err := s.outline(text)
	if err != nil {
		return false
	}
	isSame := func(was, now expr.Reference) bool {
		return now.Name == cmp.Or(r.renamed[was.Name], was.Name) && now.Fixed == was.Fixed
	}
	return slices.EqualFunc(original.References, outline.References, isSame)
}

// refuseMentions is for Python that cannot be read, and so has to be taken at its word.
func (r *renamer) refuseMentions(s snippet, reason error) {
	for _, old := range slices.Sorted(maps.Keys(r.renamed)) {
		if at := strings.Index(*s.text, old); at >= 0 {
			r.cannotFollow(s, at, "may use %s, but is not valid Python: %v", old, reason)
		}
	}
}
