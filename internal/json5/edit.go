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
	Text    string
	splices []splice
}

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

// Rename gives a member another key.
func (p *Patch) Rename(object, member *Value, key string) {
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
	p.splice(int(member.Bytes.Key), s.tokenEnd, p.Key(object, key))
}

// Append adds an element to a list, or "key: value" to an object, laid out like the last one.
// The lines of item after its first are indented as that is.
func (p *Patch) Append(container *Value, item string) {
	if len(container.Kids) == 0 {
		inside := int(container.Bytes.Start) + 1
		p.splice(inside, inside, strings.ReplaceAll(item, "\n", p.newline()))
		return
	}

	last := container.Kids[len(container.Kids)-1].Bytes
	after := int(last.End)
	if last.Comma > 0 {
		after = int(last.Comma) + 1
		item += ","
	} else {
		p.splice(after, after, ",")
	}

	indent, startsLine := p.indentAt(int(last.Key))
	item = strings.ReplaceAll(item, "\n", p.newline()+indent)
	if !startsLine {
		p.splice(after, after, " "+item)
		return
	}

	// A comment at the end of the last one's line stays with that.
	if lineEnd, isFree := p.restOfLine(after); isFree {
		after = lineEnd
	}
	p.splice(after, after, p.newline()+indent+item)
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

func (p *Patch) newline() string {
	end := strings.IndexAny(p.Text, "\r\n")
	switch {
	case end < 0:
		return "\n"
	case strings.HasPrefix(p.Text[end:], "\r\n"):
		return "\r\n"
	}
	return p.Text[end : end+1]
}

// indentAt returns the blanks that start the line of an offset, and whether the offset comes right after them.
func (p *Patch) indentAt(offset int) (indent string, startsLine bool) {
	line := p.Text[strings.LastIndexAny(p.Text[:offset], "\r\n")+1 : offset]
	content := strings.TrimLeft(line, blanks)
	return line[:len(line)-len(content)], content == ""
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

	prefersSingle := strings.Count(p.Text, "'") > strings.Count(p.Text, `"`)
	if prefersSingle && !strings.ContainsAny(s, `'"`) {
		return "'" + inside + "'"
	}
	return string(quoted)
}

var plainKey = regexp.MustCompile(`^[A-Za-z_]\w*$`)

// Key returns a key without quotes if it needs none, and the object's first key has none.
func (p *Patch) Key(object *Value, key string) string {
	if len(object.Kids) > 0 && plainKey.MatchString(key) {
		if first := p.Text[object.Kids[0].Bytes.Key]; first != '"' && first != '\'' {
			return key
		}
	}
	return p.Quote(key)
}
