// Package xmlscan walks the elements of an XML document, with their positions.
package xmlscan

import (
	"encoding/xml"
	"errors"
	"io"
	"regexp"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/htmlindex"

	"github.com/simformats/simformats"
	"github.com/simformats/simformats/internal/diag"
	"github.com/simformats/simformats/internal/source"
)

// An Element is an XML element. Namespaces are ignored.
type Element struct {
	Name   string
	Pos    simformats.Position
	Parent *Element // nil for the root
	Text   string   // its own text, trimmed; known once it is closed
	attrs  []xml.Attr
	text   []byte
}

// Attr returns the trimmed value of an attribute, or "".
func (e *Element) Attr(name string) string {
	value, _ := e.LookUp(name)
	return value
}

// LookUp is like Attr, and also reports whether the attribute is there.
func (e *Element) LookUp(name string) (string, bool) {
	value, ok := e.Untrimmed(name)
	return strings.TrimSpace(value), ok
}

// Untrimmed is like LookUp, for a value in which spaces count.
func (e *Element) Untrimmed(name string) (string, bool) {
	for _, a := range e.attrs {
		if a.Name.Local == name {
			return a.Value, true
		}
	}
	return "", false
}

// AttrNames yields the names of the attributes that are in no namespace, and
// that declare none.
func (e *Element) AttrNames(yield func(string) bool) {
	for _, a := range e.attrs {
		if a.Name.Space == "" && a.Name.Local != "xmlns" && !yield(a.Name.Local) {
			return
		}
	}
}

// In reports whether the element's parent has this name.
func (e *Element) In(name string) bool { return e.Parent != nil && e.Parent.Name == name }

var declaration = regexp.MustCompile(`^\s*<\?xml[^>]*encoding\s*=\s*["']([^"']+)`)

// Decode returns the document in raw. A declared encoding counts only where the
// bytes are not UTF-8, as editors convert a file and leave its declaration.
func Decode(raw, file string, problems *diag.List) (source.Document, error) {
	return source.Decode(decodeAsDeclared(raw), file, problems)
}

// decodeAsDeclared returns raw itself if its declaration is of no help.
func decodeAsDeclared(raw string) string {
	const longestDeclaration = 256
	match := declaration.FindStringSubmatch(raw[:min(len(raw), longestDeclaration)])
	if match == nil || utf8.ValidString(raw) {
		return raw
	}

	// The bytes tell the Unicode encodings apart better than a declaration does.
	name := match[1]
	declared, err := htmlindex.Get(name)
	if err != nil || strings.HasPrefix(strings.ToLower(name), "utf") {
		return raw
	}

	decoded, err := declared.NewDecoder().String(raw)
	if err != nil {
		return raw
	}
	return decoded
}

// Walk calls visit as each element opens, and again as it closes. It returns
// the root. Entities are not expanded, and nothing else is read.
func Walk(
	doc source.Document, maxDepth int, visit func(e *Element, closing bool),
) (*Element, error) {
	doc.Text = source.NormalizeLines(doc.Text)
	d := xml.NewDecoder(strings.NewReader(doc.Text))

	// The text is decoded already, whatever it declares.
	d.CharsetReader = func(_ string, r io.Reader) (io.Reader, error) { return r, nil }

	var root, open *Element
	depth := 0
	place := cursor{text: doc.Text, pos: diag.Start(doc.File)}
	for {
		pos := place.moveTo(d.InputOffset())
		token, err := d.Token()
		if errors.Is(err, io.EOF) && root != nil {
			return root, nil
		}
		if err != nil {
			pos = place.moveTo(d.InputOffset())
			return nil, doc.Explain(syntaxError(pos, err))
		}

		switch t := token.(type) {
		case xml.StartElement:
			depth++
			if depth > maxDepth {
				return nil, diag.Errorf(pos, "limit",
					"elements are nested deeper than the limit of %d (Limits.Depth)", maxDepth)
			}
			if depth == 1 && root != nil {
				return nil, diag.Errorf(pos, "syntax", "the document has a second root element")
			}

			open = &Element{Name: t.Name.Local, Pos: pos, Parent: open, attrs: t.Attr}
			if depth == 1 {
				root = open
			}
			visit(open, false)

		case xml.CharData:
			// Most text is only indentation, which is not worth keeping.
			if open != nil && (len(open.text) > 0 || strings.TrimSpace(string(t)) != "") {
				open.text = append(open.text, t...)
			}

		case xml.EndElement:
			open.Text = strings.TrimSpace(string(open.text))
			visit(open, true)
			open = open.Parent
			depth--
		}
	}
}

func syntaxError(pos simformats.Position, err error) error {
	message := err.Error()
	if syntax, ok := errors.AsType[*xml.SyntaxError](err); ok {
		message = syntax.Msg
	}
	if strings.Contains(message, "EOF") {
		return diag.Errorf(pos, "truncated", "the file ends before its XML does; is it truncated?")
	}
	return diag.Errorf(pos, "syntax", "invalid XML: %s", message)
}

// A cursor counts columns in characters, where package xml counts bytes.
type cursor struct {
	text   string
	offset int
	pos    simformats.Position
}

// moveTo returns the position of an offset. It only moves forward.
func (c *cursor) moveTo(offset int64) simformats.Position {
	end := min(int(offset), len(c.text))
	if end <= c.offset {
		return c.pos
	}

	for _, r := range c.text[c.offset:end] {
		if r == '\n' {
			c.pos.Line++
			c.pos.Column = 1
		} else {
			c.pos.Column++
		}
	}
	c.offset = end
	return c.pos
}
