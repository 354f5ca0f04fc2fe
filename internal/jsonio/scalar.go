package jsonio

import (
	"math/bits"
	"strings"
	"unicode/utf8"

	"github.com/go-json-experiment/json/jsontext"
)

const (
	ones  = 0x0101010101010101
	highs = 0x8080808080808080
)

// word returns the first eight bytes of s, the first in the lowest bits.
func word(s string) uint64 {
	_ = s[7]
	return uint64(s[0]) | uint64(s[1])<<8 | uint64(s[2])<<16 | uint64(s[3])<<24 |
		uint64(s[4])<<32 | uint64(s[5])<<40 | uint64(s[6])<<48 | uint64(s[7])<<56
}

func isDigit(c byte) bool { return c-'0' < 10 }

func (d *Decoder) skipSpace() {
	text := d.doc.Text
	i := d.pos

	for i < len(text) {
		// A line ends with LF, CR, or both. Only those get past this switch.
		switch c := text[i]; {
		case c == ' ' || c == '\t':
			i++
			continue
		case c == '\r' && i+1 < len(text) && text[i+1] == '\n':
			i++
		case c != '\n' && c != '\r':
			d.pos = i
			return
		}

		i++
		d.line++
		d.lineStart = i

		// Indentation is a third of a typical file, so it is passed eight bytes at a time.
		// In other, the bytes that were spaces are zero.
		for i+8 <= len(text) {
			other := word(text[i:]) ^ ones*' '
			if other != 0 {
				i += bits.TrailingZeros64(other) / 8
				break
			}
			i += 8
		}
	}
	d.pos = i
}

// Text reads the string that is next.
func (d *Decoder) Text() string {
	text, start := d.doc.Text, d.pos+1

	// Eight bytes are searched at a time for a quote, a backslash, a control or a non-ASCII
	// byte. Taking 1 from each byte sets the high bit of one that was 0, and taking ' ' that
	// of a control. The borrow can mark later bytes too, but only the first mark is used.
	for i := start; i+8 <= len(text); i += 8 {
		w := word(text[i:])
		quotes := (w ^ ones*'"') - ones
		backslashes := (w ^ ones*'\\') - ones
		controls := w - ones*' '
		special := (quotes | backslashes | controls | w) & highs
		if special == 0 {
			continue
		}

		end := i + bits.TrailingZeros64(special)/8
		if text[end] != '"' {
			break
		}
		d.advance(end + 1 - d.pos)
		return text[start:end]
	}
	return d.unusualText()
}

func (d *Decoder) unusualText() string {
	rest := d.doc.Text[d.pos:]

	// Find the closing quote. The byte after a backslash cannot be it.
	end := 1
	for end < len(rest) && rest[end] != '"' && rest[end] >= ' ' {
		if rest[end] == '\\' {
			end++
		}
		end++
	}
	switch {
	case end >= len(rest) || strings.TrimSpace(rest[end:]) == "":
		d.fail(d.Position(), "truncated", "the file ends inside this string; is it truncated?")
		return ""
	case rest[end] != '"':
		d.fail(d.Position(), "syntax",
			"the string is not closed before a line break or control character (%q); close it, or escape that",
			rest[end])
		return ""
	}

	quoted := rest[:end+1]
	value := rest[1:end]
	if strings.Contains(value, `\`) {
		unquoted, err := jsontext.AppendUnquote(nil, quoted)
		if err != nil {
			d.fail(d.Position(), "syntax",
				"the string has an invalid escape; write a backslash as \\\\")
			return ""
		}
		value = string(unquoted)
	}

	// Columns count characters, so the line's start moves by the bytes beyond those.
	d.lineStart += len(quoted) - utf8.RuneCountInString(quoted)
	d.advance(len(quoted))
	return value
}

// Number reads the number that is next, and returns its text.
func (d *Decoder) Number() string {
	rest := d.doc.Text[d.pos:]
	i := 0

	// Each of these moves i past what it finds: one byte that is a or b, or some digits.
	skip := func(a, b byte) bool {
		found := i < len(rest) && (rest[i] == a || rest[i] == b)
		if found {
			i++
		}
		return found
	}
	digits := func() bool {
		from := i
		for i < len(rest) && isDigit(rest[i]) {
			i++
		}
		return i > from
	}

	// A leading 0 is the whole of the part before the point.
	skip('-', '-')
	ok := skip('0', '0') || digits()
	if ok && skip('.', '.') {
		ok = digits()
	}
	if ok && skip('e', 'E') {
		skip('+', '-')
		ok = digits()
	}

	if !ok {
		d.pos += i
		d.unexpected("a digit")
		return ""
	}
	d.advance(i)
	return rest[:i]
}

// Bool reads the true or false that is next.
func (d *Decoder) Bool() bool {
	if d.at("true") {
		d.advance(len("true"))
		return true
	}
	d.advance(len("false"))
	return false
}

// Raw reads any value, and returns it as compact JSON.
func (d *Decoder) Raw() string {
	start := d.pos
	d.skip()
	return d.Since(start)
}

// Since returns the value that was read from an offset on, as compact JSON.
func (d *Decoder) Since(start int) string {
	if d.err != nil {
		return ""
	}

	raw := strings.TrimRight(d.doc.Text[start:d.pos], " \t\r\n")
	if raw[0] != '{' && raw[0] != '[' {
		return raw
	}
	value := jsontext.Value(raw)
	if value.Compact() != nil {
		return raw
	}
	return string(value)
}

func (d *Decoder) skip() {
	switch d.Kind() {
	case Object:
		for range d.Members {
			d.skip()
		}
	case Array:
		for range d.Elements {
			d.skip()
		}
	case String:
		d.Text()
	case Number:
		d.Number()
	case Boolean:
		d.Bool()
	case Null:
		d.advance(len("null"))
	}
}
