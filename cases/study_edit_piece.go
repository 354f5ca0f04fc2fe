package cases

import (
	"slices"
	"strings"

	"github.com/simformats/simformats/internal/diag"
	"github.com/simformats/simformats/internal/json5"
	"github.com/simformats/simformats/internal/source"
)

// A piece is the text of an edited file from one top-level key up to the next. The first and
// the last piece also have the file's braces. An edit parses only the pieces that it changes.
type piece struct {
	text           string
	previous, next *piece

	// opening stands for all that is before the piece, so that it can be parsed alone.
	opening string

	key, parent string
	isCase      bool
	indentStep  string // of its members, once that is asked for
}

// A draft is some pieces in a row, as a document of their own. The file does not change until
// the draft is committed.
type draft struct {
	*Editor
	from, to *piece
	caseName string

	text string
	root json5.Value
}

// cut makes the first pieces.
func (e *Editor) cut(text string) error {
	e.first = &piece{text: text}
	e.last = e.first
	e.named = map[string][]*piece{}
	e.children = map[string]map[*piece]bool{}
	e.style = json5.StyleOf(text)

	d, err := e.open(e.first, e.last, "")
	if err != nil {
		return err
	}
	e.hasBareKeys = (&json5.Patch{Text: text}).HasBareKeys(&d.root)
	d.commit()
	return nil
}

func joinPieces(from, to *piece) string {
	var text strings.Builder
	for p := from; p != to.next; p = p.next {
		text.WriteString(p.text)
	}
	return text.String()
}

func (e *Editor) text() string { return joinPieces(e.first, e.last) }

// open returns a draft of the pieces, for work on the named case.
func (e *Editor) open(from, to *piece, caseName string) (*draft, error) {
	d := &draft{Editor: e, from: from, to: to, caseName: caseName}
	return d, d.parse(from.opening + joinPieces(from, to) + d.closing())
}

// closing stands for all that is after the draft.
func (d *draft) closing() string {
	if d.to.next == nil {
		return ""
	}
	return "}"
}

func (d *draft) parse(text string) error {
	root, _, err := json5.Parse(source.Document{File: d.loader.Name, Text: text}, json5.Options{
		MaxDepth: d.loader.Limits.Depth,
		Dialect:  diag.NewList(1),
	})
	d.text = text
	d.root = root
	return err
}

// written returns the case as it is now. A patch outdates it.
func (d *draft) written() *json5.Value { return d.root.Member(d.caseName) }

// topKey spells a key like the file's first one.
func (d *draft) topKey(p *json5.Patch, key string) string { return p.KeyLike(d.hasBareKeys, key) }

// patch applies the changes that a function makes.
func (d *draft) patch(change func(*json5.Patch)) error {
	p := &json5.Patch{Text: d.text, Style: d.style}
	change(p)
	if p.IsEmpty() {
		return nil
	}

	text := p.Result()
	if _, err := d.encode(text); err != nil {
		return d.errorf("encoding",
			"the file's encoding lacks a character of the new text; save it as UTF-8")
	}
	return d.parse(text)
}

// commit replaces the draft's pieces in the file.
func (d *draft) commit() {
	start, end := len(d.from.opening), len(d.text)-len(d.closing())
	d.style.Replace(joinPieces(d.from, d.to), d.text[start:end])
	for p := d.from; p != d.to.next; p = p.next {
		d.forget(p)
	}

	previous, opening := d.from.previous, d.from.opening
	for i := range d.root.Kids {
		next := end
		if i+1 < len(d.root.Kids) {
			next = int(d.root.Kids[i+1].Bytes.Key)
		}

		v := &d.root.Kids[i]
		p := &piece{text: d.text[start:next], opening: opening, key: v.Key, isCase: isCase(v)}
		if p.isCase {
			p.parent = parentOf(v)
		}
		d.link(previous, p)
		d.remember(p)

		previous, opening, start = p, json5.Opening(opening+p.text), next
	}
	d.link(previous, d.to.next)
}

// link puts one piece after another. Nil stands for either end of the file.
func (e *Editor) link(before, after *piece) {
	if before == nil {
		e.first = after
	} else {
		before.next = after
	}
	if after == nil {
		e.last = before
	} else {
		after.previous = before
	}
}

func (e *Editor) remember(p *piece) {
	e.named[p.key] = append(e.named[p.key], p)
	if e.children[p.parent] == nil {
		e.children[p.parent] = map[*piece]bool{}
	}
	e.children[p.parent][p] = true
}

func (e *Editor) forget(p *piece) {
	e.named[p.key] = slices.DeleteFunc(e.named[p.key], func(other *piece) bool {
		return other == p
	})
	delete(e.children[p.parent], p)
}
