package cases

import (
	"cmp"
	"io"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/simformats/simformats"
	"github.com/simformats/simformats/internal/diag"
	"github.com/simformats/simformats/internal/json5"
	"github.com/simformats/simformats/internal/jsonio"
	"github.com/simformats/simformats/internal/source"
	"github.com/simformats/simformats/internal/textio"
)

// An Editor changes a .cases file in place. Every byte that an edit is not about stays,
// comments included, and what is added is laid out like its neighbours. An edit that
// fails changes nothing.
//
// The edits check the form of a key or a value. To check what it means, validate
// [Editor.Study].
type Editor struct {
	loader loader
	text   string
	root   json5.Value
	encode func(string) (string, error) // back into the file's encoding
}

// Edit reads a study for editing. It takes any file that [Read] takes, even one with errors.
func Edit(r io.Reader, opts *Options) (*Editor, error) { return fromReader(r, opts, newEditor) }

// EditFile reads the named study for editing. To save it, pass [Editor.Write] to
// [simformats.WriteFile].
func EditFile(name string, opts *Options) (*Editor, error) { return fromFile(name, opts, newEditor) }

func newEditor(l loader, r io.Reader) (*Editor, error) {
	raw, err := source.ReadAll(r, l.Name, l.Limits.DocumentBytes, "DocumentBytes")
	if err != nil {
		return nil, err
	}
	doc, err := source.Decode(raw, l.Name, diag.NewList(1))
	if err != nil {
		return nil, err
	}

	e := &Editor{loader: l, text: doc.Text, encode: source.Encoder(raw, doc)}
	if e.encode == nil {
		return nil, diag.Errorf(diag.Start(l.Name), "encoding",
			"the file mixes encodings, so its bytes cannot be kept; save it as UTF-8")
	}
	if _, err := e.Study(); err != nil {
		return nil, err
	}
	return e, e.setText(doc.Text)
}

func (e *Editor) setText(text string) error {
	if _, err := e.encode(text); err != nil {
		return e.errorf("encoding",
			"the file's encoding lacks a character of the new text; save it as UTF-8")
	}

	doc := source.Document{File: e.loader.Name, Text: text}
	root, _, err := json5.Parse(doc, json5.Options{
		MaxDepth: e.loader.Limits.Depth,
		Dialect:  diag.NewList(1),
	})
	if err != nil {
		return err
	}

	e.text = text
	e.root = root
	return nil
}

// Study returns the study as it is now, with its system if that can be found.
func (e *Editor) Study() (*Study, error) {
	if e == nil || e.encode == nil {
		return nil, errNil
	}
	return readStudy(e.loader, strings.NewReader(e.text))
}

// Write writes the file as it is now, in the encoding that it had.
func (e *Editor) Write(w io.Writer) error {
	if e == nil || e.encode == nil {
		return errNil
	}

	raw, err := e.encode(e.text)
	if err != nil {
		return err
	}
	return textio.Write(w, []byte(raw))
}

func (e *Editor) errorf(code, format string, args ...any) error {
	return diag.Errorf(simformats.Position{File: e.loader.Name}, code, format, args...)
}

// patch applies the changes that one function makes to a case. The texts are those that it adds.
func (e *Editor) patch(
	caseName string, texts []string, change func(p *json5.Patch, c *json5.Value) error,
) error {
	if e == nil || e.encode == nil {
		return errNil
	}
	if i := slices.IndexFunc(texts, func(text string) bool { return !utf8.ValidString(text) }); i >= 0 {
		return e.errorf("bad-value", "%q is not valid UTF-8", texts[i])
	}
	c := e.caseNamed(caseName)
	if c == nil {
		return e.errorf("unknown-case",
			"the study has no case %q%s", caseName, diag.NewList(1).Suggest(caseName, e.caseNames))
	}

	p := &json5.Patch{Text: e.text}
	if err := change(p, c); err != nil {
		return err
	}
	return e.setText(p.Result())
}

func isCase(v *json5.Value) bool {
	return v.Kind == jsonio.Object && !isReservedName(v.Key) && !isLooseHeaderMember(v)
}

func (e *Editor) caseNamed(name string) *json5.Value {
	if v := e.root.Member(name); v != nil && isCase(v) {
		return v
	}
	return nil
}

func (e *Editor) caseNames(yield func(string) bool) {
	for i := range e.root.Kids {
		if v := &e.root.Kids[i]; isCase(v) && !yield(v.Key) {
			return
		}
	}
}

// parentOf returns the name of a case's parent, or "" for the base.
func parentOf(c *json5.Value) string {
	if parent := c.Member("parent"); parent != nil && parent.Kind != jsonio.Null && parent.Text != "" {
		return parent.Text
	}
	if c.Key == Base {
		return ""
	}
	return Base
}

// SetCase adds a case at the end. If the study has one of that name, it is changed to be
// like c instead, and the parts that are the same stay as they are written.
func (e *Editor) SetCase(c Case) error {
	if e == nil || e.encode == nil {
		return errNil
	}

	// The steps work on a copy, so that a failure in any of them changes nothing.
	draft := *e
	steps := []func(Case) error{draft.checkParent, draft.addIfNew, draft.setTexts, draft.setParts}
	for _, step := range steps {
		if err := step(c); err != nil {
			return err
		}
	}
	*e = draft
	return nil
}

func (e *Editor) checkParent(c Case) error {
	if c.Parent == "" {
		return nil
	}

	// More ancestors than there are cases would be a loop that the file has already.
	name := c.Parent
	for range e.root.Kids {
		ancestor := e.caseNamed(name)
		switch {
		case name == c.Name:
			return e.errorf("parent-cycle", "the case %q would descend from itself", c.Name)
		case ancestor == nil && name == c.Parent:
			return e.errorf("unknown-parent", "the study has no case %q", c.Parent)
		case ancestor == nil:
			return nil
		}
		name = parentOf(ancestor)
	}
	return nil
}

func (e *Editor) checkNewName(name string) error {
	if name == "" || !utf8.ValidString(name) || isReservedName(name) || e.root.Member(name) != nil {
		return e.errorf("bad-value", "a new case cannot have the name %q", name)
	}
	return nil
}

// addIfNew adds a case that has only a spec, and the texts that go above that.
func (e *Editor) addIfNew(c Case) error {
	if e.caseNamed(c.Name) != nil {
		return nil
	}
	if err := e.checkNewName(c.Name); err != nil {
		return err
	}

	p := &json5.Patch{Text: e.text}
	start := "\n" + p.IndentStep(e.caseNamed(Base))
	var members []string
	for _, m := range caseTexts(&c) {
		if *m.field != "" {
			members = append(members, start+p.Key(&e.root, m.name)+": "+p.Quote(""))
		}
	}
	members = append(members, start+p.Key(&e.root, "spec")+": {}")

	p.Append(&e.root, p.Key(&e.root, c.Name)+": {"+strings.Join(members, ",")+"\n}")
	return e.setText(p.Result())
}

func caseTexts(c *Case) []textMember {
	return []textMember{{name: "description", field: &c.Description}, {name: "parent", field: &c.Parent}}
}

func (e *Editor) setTexts(c Case) error {
	for _, m := range caseTexts(&c) {
		text := *m.field
		err := e.patch(c.Name, []string{text}, func(p *json5.Patch, written *json5.Value) error {
			// An empty text is an absent member, and an equal one keeps its spelling.
			i := slices.IndexFunc(written.Kids, func(v json5.Value) bool { return v.Key == m.name })
			switch {
			case i < 0 && text != "":
				p.Append(written, p.Key(written, m.name)+": "+p.Quote(text))
			case i < 0 || written.Kids[i].Text == text:
			case text == "":
				p.Remove(written, i)
			default:
				p.Replace(&written.Kids[i], p.Quote(text))
			}
			return nil
		})
		if err != nil {
			return err
		}
	}
	return nil
}

// setParts makes the settings, results and assertions those of c.
func (e *Editor) setParts(c Case) error {
	in := studyReader{document: newDocument(e.loader), Study: new(Study)}
	in.addCase(e.caseNamed(c.Name))
	old := in.Cases[0]

	// Parts are removed and set one by one, so that those that stay keep their comments.
	var errs []error
	for _, s := range old.Spec {
		if !slices.ContainsFunc(c.Spec, func(kept Setting) bool { return sameKey(kept.Key, s.Key) }) {
			errs = append(errs, e.RemoveSetting(c.Name, s.Key))
		}
	}
	for _, r := range old.Results {
		isSame := func(kept Request) bool { return sameKey(kept.Key, r.Key) }
		if !slices.ContainsFunc(c.Results, isSame) {
			errs = append(errs, e.RemoveResult(c.Name, r.Key))
		}
	}
	for _, a := range old.Assertions {
		isSame := func(kept Assertion) bool { return sameAssertionKey(kept.Key, a.Key) }
		if !slices.ContainsFunc(c.Assertions, isSame) {
			errs = append(errs, e.RemoveAssertion(c.Name, a.Key))
		}
	}

	for _, s := range c.Spec {
		errs = append(errs, e.SetSetting(c.Name, s.Key, s.Values...))
	}
	for _, r := range c.Results {
		errs = append(errs, e.SetResult(c.Name, r.Key))
	}
	for _, a := range c.Assertions {
		errs = append(errs, e.SetAssertion(c.Name, a))
	}

	for _, m := range c.Extra {
		if !slices.Contains(old.Extra, m) {
			errs = append(errs, e.errorf("bad-value",
				"the unknown member %q cannot be added or changed", m.Name))
		}
	}
	return cmp.Or(errs...)
}

// RemoveCase removes a case, unless it is the base or another's parent.
func (e *Editor) RemoveCase(name string) error {
	return e.patch(name, nil, func(p *json5.Patch, _ *json5.Value) error {
		if name == Base {
			return e.errorf("bad-value", "a study must have the case %q", Base)
		}
		for child := range e.caseNames {
			if parentOf(e.caseNamed(child)) == name {
				return e.errorf("unknown-parent", "the case %q is the parent of %q", name, child)
			}
		}

		p.Remove(&e.root, slices.IndexFunc(e.root.Kids, func(v json5.Value) bool {
			return v.Key == name
		}))
		return nil
	})
}

// RenameCase renames a case, also where others name it as their parent.
func (e *Editor) RenameCase(old, name string) error {
	return e.patch(old, nil, func(p *json5.Patch, c *json5.Value) error {
		if old == Base {
			return e.errorf("bad-value", "a study must have the case %q", Base)
		}
		if err := e.checkNewName(name); err != nil {
			return err
		}

		p.Rename(&e.root, c, name)
		for i := range e.root.Kids {
			if child := &e.root.Kids[i]; isCase(child) && parentOf(child) == old {
				p.Replace(child.Member("parent"), p.Quote(name))
			}
		}
		return nil
	})
}
