package cases

import (
	"cmp"
	"io"
	"iter"
	"maps"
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
// [Editor.Study]. An edit takes no longer in a file of many cases than in one of few.
type Editor struct {
	loader loader
	encode func(string) (string, error) // back into the file's encoding
	header Study                        // without cases; no edit changes it

	first, last *piece
	named       map[string][]*piece        // several only if the file repeats a name
	children    map[string]map[*piece]bool // by the name of their parent

	style       *json5.Style
	hasBareKeys bool // at the top level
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

	e := &Editor{loader: l, encode: source.Encoder(raw, doc)}
	if e.encode == nil {
		return nil, diag.Errorf(diag.Start(l.Name), "encoding",
			"the file mixes encodings, so its bytes cannot be kept; save it as UTF-8")
	}
	study, err := readStudy(l, strings.NewReader(doc.Text))
	if err != nil {
		return nil, err
	}
	e.header = *study
	e.header.Cases = nil
	e.header.Diagnostics = nil
	return e, e.cut(doc.Text)
}

// Study returns the study as it is now, with its system if that can be found.
func (e *Editor) Study() (*Study, error) {
	if e == nil || e.encode == nil {
		return nil, errNil
	}
	return readStudy(e.loader, strings.NewReader(e.text()))
}

// Write writes the file as it is now, in the encoding that it had.
func (e *Editor) Write(w io.Writer) error {
	if e == nil || e.encode == nil {
		return errNil
	}

	raw, err := e.encode(e.text())
	if err != nil {
		return err
	}
	return textio.Write(w, []byte(raw))
}

func (e *Editor) errorf(code, format string, args ...any) error {
	return diag.Errorf(simformats.Position{File: e.loader.Name}, code, format, args...)
}

func (e *Editor) checkTexts(texts ...string) error {
	for _, text := range texts {
		if !utf8.ValidString(text) {
			return e.errorf("bad-value", "%q is not valid UTF-8", text)
		}
	}
	return nil
}

// change lets a function work on a draft of a case, and keeps the result unless that fails.
func (e *Editor) change(caseName string, edit func(*draft) error) error {
	own, err := e.findCase(caseName)
	if err != nil {
		return err
	}
	d, err := e.open(own, own, caseName)
	if err != nil {
		return err
	}
	if err := edit(d); err != nil {
		return err
	}
	d.commit()
	return nil
}

func isCase(v *json5.Value) bool {
	return v.Kind == jsonio.Object && !isReservedName(v.Key) && !isLooseHeaderMember(v)
}

// caseNamed returns the piece of a case, or nil.
func (e *Editor) caseNamed(name string) *piece {
	if all := e.named[name]; len(all) > 0 && all[len(all)-1].isCase {
		return all[len(all)-1]
	}
	return nil
}

func (e *Editor) findCase(name string) (*piece, error) {
	if e == nil || e.encode == nil {
		return nil, errNil
	}
	if own := e.caseNamed(name); own != nil {
		return own, nil
	}
	return nil, e.errorf("unknown-case",
		"the study has no case %q%s", name, diag.NewList(1).Suggest(name, e.caseNames))
}

func (e *Editor) caseNames(yield func(string) bool) {
	for p := e.first; p != nil; p = p.next {
		if p.isCase && !yield(p.key) {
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

	if err := e.checkTexts(c.Description, c.Parent); err != nil {
		return err
	}
	if err := e.checkParent(c); err != nil {
		return err
	}

	d, err := e.openOrAdd(c)
	if err != nil {
		return err
	}
	if err := d.setTexts(c); err != nil {
		return err
	}
	if err := d.setParts(c); err != nil {
		return err
	}
	d.commit()
	return nil
}

func (e *Editor) checkParent(c Case) error {
	if c.Parent == "" {
		return nil
	}
	if c.Parent != c.Name && e.caseNamed(c.Parent) == nil {
		return e.errorf("unknown-parent", "the study has no case %q", c.Parent)
	}

	// Only a case with children can be an ancestor of another.
	isCycle := c.Parent == c.Name
	if len(e.children[c.Name]) > 0 {
		for ancestor := range e.lineage(c.Parent) {
			isCycle = isCycle || ancestor.parent == c.Name
		}
	}
	if isCycle {
		return e.errorf("parent-cycle", "the case %q would descend from itself", c.Name)
	}
	return nil
}

// lineage yields a case and then its ancestors.
func (e *Editor) lineage(name string) iter.Seq[*piece] {
	return func(yield func(*piece) bool) {
		// The file may have a loop of parents already.
		isSeen := map[*piece]bool{}
		for p := e.caseNamed(name); p != nil && !isSeen[p] && yield(p); p = e.caseNamed(p.parent) {
			isSeen[p] = true
		}
	}
}

func (e *Editor) checkNewName(name string) error {
	switch {
	case name == "" || !utf8.ValidString(name) || isReservedName(name):
		return e.errorf("bad-value", reservedName, name)
	case len(e.named[name]) > 0:
		return e.errorf("bad-value", "the name %q is taken in the study", name)
	}
	return nil
}

// openOrAdd returns a draft of the case. A new one has only a spec, and the texts above that.
func (e *Editor) openOrAdd(c Case) (*draft, error) {
	if own := e.caseNamed(c.Name); own != nil {
		return e.open(own, own, c.Name)
	}
	if err := e.checkNewName(c.Name); err != nil {
		return nil, err
	}
	step, err := e.indentStep()
	if err != nil {
		return nil, err
	}
	d, err := e.open(e.last, e.last, c.Name)
	if err != nil {
		return nil, err
	}

	return d, d.patch(func(p *json5.Patch) {
		var members []string
		for _, m := range caseTexts(&c) {
			if *m.field != "" {
				members = append(members, d.topKey(p, m.name)+": "+p.Quote(*m.field))
			}
		}
		members = append(members, d.topKey(p, "spec")+": {}")

		start := "\n" + step
		p.Append(&d.root, d.topKey(p, c.Name)+": {"+start+strings.Join(members, ","+start)+"\n}")
	})
}

// indentStep returns by how much the members of the base case are indented.
func (e *Editor) indentStep() (string, error) {
	base := e.caseNamed(Base)
	if base == nil {
		return new(json5.Patch).IndentStep(nil), nil
	}
	if base.indentStep == "" {
		d, err := e.open(base, base, Base)
		if err != nil {
			return "", err
		}
		base.indentStep = (&json5.Patch{Text: d.text}).IndentStep(d.written())
	}
	return base.indentStep, nil
}

func caseTexts(c *Case) []textMember {
	return []textMember{{name: "description", field: &c.Description}, {name: "parent", field: &c.Parent}}
}

func (d *draft) setTexts(c Case) error {
	for _, m := range caseTexts(&c) {
		text, written := *m.field, d.written()
		err := d.patch(func(p *json5.Patch) {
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
		})
		if err != nil {
			return err
		}
	}
	return nil
}

// RemoveCase removes a case, unless it is the base or another's parent.
func (e *Editor) RemoveCase(name string) error {
	own, err := e.findCase(name)
	if err != nil {
		return err
	}
	if name == Base {
		return e.errorf("bad-value", "a study must have the case %q", Base)
	}
	if children := e.childrenOf(name); children != nil {
		return e.errorf("unknown-parent",
			"the case %q cannot be removed: it is the parent of %q", name, children[0].key)
	}

	// The neighbours have the space and the commas around the case.
	d, err := e.open(cmp.Or(own.previous, own), cmp.Or(own.next, own), name)
	if err != nil {
		return err
	}
	index := 0
	if own.previous != nil {
		index = 1
	}
	if err := d.patch(func(p *json5.Patch) { p.Remove(&d.root, index) }); err != nil {
		return err
	}
	d.commit()
	return nil
}

// childrenOf returns those of a case in the order of their names.
func (e *Editor) childrenOf(name string) []*piece {
	return slices.SortedFunc(maps.Keys(e.children[name]), func(a, b *piece) int {
		return cmp.Compare(a.key, b.key)
	})
}

// RenameCase renames a case, also where others name it as their parent.
func (e *Editor) RenameCase(old, name string) error {
	own, err := e.findCase(old)
	if err != nil {
		return err
	}
	if old == Base {
		return e.errorf("bad-value", "a study must have the case %q", Base)
	}
	if err := e.checkNewName(name); err != nil {
		return err
	}

	affected := e.childrenOf(old)
	if own.parent != old {
		affected = append(affected, own)
	}
	drafts := make([]*draft, len(affected))
	for i, one := range affected {
		d, err := e.open(one, one, one.key)
		if err != nil {
			return err
		}
		drafts[i] = d

		err = d.patch(func(p *json5.Patch) {
			if one == own {
				p.Rename(d.written(), d.topKey(p, name))
			}
			if one.parent == old {
				p.Replace(d.written().Member("parent"), p.Quote(name))
			}
		})
		if err != nil {
			return err
		}
	}

	for _, d := range drafts {
		d.commit()
	}
	return nil
}
