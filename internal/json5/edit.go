package json5

import (
	"cmp"
	"regexp"
	"slices"
	"strings"

	"github.com/go-json-experiment/json/jsontext"

	"github.com/simformats/simformats/internal/diag"
	"github.com/simformats/simformats/internal/source"
)

// A Patch collects changes to the text that values were parsed from, and keeps all other bytes.
type Patch struct {
	Text string

	// Style is that of the whole file, if Text is only a part of it.
	Style *Style

	splices []splice
}

// A Style is how a file is written.
type Style struct {
	newline      string
	singleQuotes int // how many more there are than double ones
}

// StyleOf returns the style of a text.
func StyleOf(text string) *Style {
	s := &Style{newline: "\n"}
	if end := strings.IndexAny(text, "\r\n"); end >= 0 && text[end] == '\r' {
		s.newline = "\r"
		if strings.HasPrefix(text[end:], "\r\n") {
			s.newline = "\r\n"
		}
	}
	s.Replace("", text)
	return s
}

// Replace takes note that a part of the file has a new text.
func (s *Style) Replace(old, text string) {
	s.singleQuotes += strings.Count(text, "'") - strings.Count(text, `"`)
	s.singleQuotes -= strings.Count(old, "'") - strings.Count(old, `"`)
}

func (p *Patch) style() *Style {
	if p.Style == nil {
		p.Style = StyleOf(p.Text)
	}
	return p.Style
}

// IsEmpty reports whether there are no changes.
func (p *Patch) IsEmpty() bool { return p.splices == nil }

// A splice replaces the bytes from start up to end.
type splice struct {
	start, end int
	text       string
}

func (p *Patch) splice(start, end int, text string) {
	p.splices = append(p.splices, splice{start: start, end: end, text: text})
}

// Result returns the text with the changes, which must not overlap.
func (p *Patch) Result() string {
	slices.SortStableFunc(p.splices, func(a, b splice) int { return cmp.Compare(a.start, b.start) })

	var out strings.Builder
	done := 0
	for _, s := range p.splices {
		out.WriteString(p.Text[done:s.start])
		out.WriteString(s.text)
		done = s.end
	}
	out.WriteString(p.Text[done:])
	return out.String()
}

// Replace puts other text in the place of a value.
func (p *Patch) Replace(v *Value, text string) { p.splice(int(v.Bytes.Start), int(v.Bytes.End), text) }

// Rename gives a member another key, which is written as it is.
func (p *Patch) Rename(member *Value, key string) {
	s := scanner{
		Document: source.Document{Text: p.Text},
		pos:      int(member.Bytes.Key),
		dialect:  diag.NewList(1),
	}
	if s.atQuote() {
		s.quoted(false)
	} else {
		s.bareKey()
	}
	p.splice(int(member.Bytes.Key), s.tokenEnd, key)
}

// Append adds elements to a list, or "key: value" members to an object, laid out like the last
// one. The lines of an item after its first are indented as that is.
func (p *Patch) Append(container *Value, items ...string) {
	if len(container.Kids) == 0 {
		inside := int(container.Bytes.Start) + 1
		p.splice(inside, inside, strings.ReplaceAll(strings.Join(items, ", "), "\n", p.newline()))
		return
	}

	last := container.Kids[len(container.Kids)-1].Bytes
	after, ending := int(last.End), ""
	if last.Comma > 0 {
		after, ending = int(last.Comma)+1, ","
	} else {
		p.splice(after, after, ",")
	}

	// A comment at the end of the last one's line stays with that.
	indent, startsLine := p.indentAt(int(last.Key))
	separator := " "
	if startsLine {
		separator = "\n"
		if lineEnd, isFree := p.restOfLine(after); isFree {
			after = lineEnd
		}
	}

	text := separator + strings.Join(items, ","+separator) + ending
	p.splice(after, after, strings.ReplaceAll(text, "\n", p.newline()+indent))
}

// Remove takes out a member or an element with its comma, and with its line if nothing else is there.
func (p *Patch) Remove(container *Value, i int) {
	own := container.Kids[i].Bytes
	start, end := int(own.Key), int(own.End)

	switch {
	case own.Comma > 0 && strings.TrimSpace(p.Text[end:own.Comma]) == "":
		end = int(own.Comma) + 1
	case own.Comma > 0:
		p.splice(int(own.Comma), int(own.Comma)+1, "")

	// What was JSON must not be left with a trailing comma.
	case i > 0 && i == len(container.Kids)-1 && container.Kids[i-1].Bytes.Comma > 0:
		comma := int(container.Kids[i-1].Bytes.Comma)
		p.splice(comma, comma+1, "")
	}

	indent, startsLine := p.indentAt(start)
	rest := strings.TrimLeft(p.Text[end:], blanks)
	nextLine, endsLine := strings.CutPrefix(rest, p.newline())
	isLast := i == len(container.Kids)-1
	switch {
	case startsLine && endsLine:
		start -= len(indent)
		end = len(p.Text) - len(nextLine)
	case !startsLine && i > 0 && (isLast || endsLine):
		start = len(strings.TrimRight(p.Text[:start], blanks))
	case !endsLine:
		end = len(p.Text) - len(rest)
	}
	p.splice(start, end, "")
}

const blanks = " \t"

func (p *Patch) newline() string { return p.style().newline }

// indentAt returns the blanks that start the line of an offset, and whether the offset comes right after them.
func (p *Patch) indentAt(offset int) (indent string, startsLine bool) {
	line := p.Text[strings.LastIndexAny(p.Text[:offset], "\r\n")+1 : offset]
	content := strings.TrimLeft(line, blanks)
	return line[:len(line)-len(content)], content == ""
}

// Opening returns a text that opens an object, after which a member is laid out as if it
// came after all of the given text.
func Opening(before string) string {
	indent, startsLine := (&Patch{Text: before}).indentAt(len(before))
	if startsLine {
		return "{\n" + indent
	}
	return indent + "{ "
}

// IndentStep returns by how much the members of an object are indented against its own line.
func (p *Patch) IndentStep(object *Value) string {
	if object != nil && len(object.Kids) > 0 {
		outer, _ := p.indentAt(int(object.Bytes.Key))
		inner, startsLine := p.indentAt(int(object.Kids[0].Bytes.Key))
		if step, isDeeper := strings.CutPrefix(inner, outer); startsLine && isDeeper && step != "" {
			return step
		}
	}
	return "  "
}

// restOfLine returns where a line ends, and whether it has only blanks and comments from an offset on.
func (p *Patch) restOfLine(offset int) (end int, isFree bool) {
	rest := strings.TrimLeft(p.Text[offset:], blanks)
	for strings.HasPrefix(rest, "#") || strings.HasPrefix(rest, "//") || strings.HasPrefix(rest, "/*") {
		rest = strings.TrimLeft(rest[commentLength(rest):], blanks)
	}
	return len(p.Text) - len(rest), strings.HasPrefix(rest, "\n") || strings.HasPrefix(rest, "\r")
}

// Quote returns a string in the kind of quotes that the text has more of.
func (p *Patch) Quote(s string) string {
	quoted, _ := jsontext.AppendQuote(nil, s) // the caller has checked the UTF-8
	inside := string(quoted[1 : len(quoted)-1])

	if p.style().singleQuotes > 0 && !strings.ContainsAny(s, `'"`) {
		return "'" + inside + "'"
	}
	return string(quoted)
}

var plainKey = regexp.MustCompile(`^[A-Za-z_]\w*$`)

// Key returns a key without quotes if it needs none, and the object's first key has none.
func (p *Patch) Key(object *Value, key string) string {
	return p.KeyLike(p.HasBareKeys(object), key)
}

// HasBareKeys reports whether the object's first key has no quotes.
func (p *Patch) HasBareKeys(object *Value) bool {
	if len(object.Kids) == 0 {
		return false
	}
	first := p.Text[object.Kids[0].Bytes.Key]
	return first != '"' && first != '\''
}

// KeyLike returns a key without quotes if it needs none, and is to be bare.
func (p *Patch) KeyLike(isBare bool, key string) string {
	if isBare && plainKey.MatchString(key) {
		return key
	}
	return p.Quote(key)
}
