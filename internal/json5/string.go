package json5

import (
	"strconv"
	"strings"
	"unicode"
	"unicode/utf16"
	"unicode/utf8"
)

// sim-explorer's manual shows these in place of ' and ".
const (
	curlySingle = "‘’"
	curlyDouble = "“”„"
)

func (s *scanner) atQuote() bool {
	c := s.peek()
	if c < utf8.RuneSelf || s.dialect == nil {
		return c == '"' || c == '\''
	}
	r, _ := utf8.DecodeRuneInString(s.rest())
	return strings.ContainsRune(curlySingle+curlyDouble, r)
}

// quoted reads a string. If isPath, lone backslashes stand for themselves.
func (s *scanner) quoted(isPath bool) string {
	at := s.place()
	rest := s.rest()

	quote, start := utf8.DecodeRuneInString(rest)
	if quote >= utf8.RuneSelf {
		s.dialect.Warnf(at.In(s.File), "typographic-quotes",
			"the string has the typographic quote %c; use ' or \"", quote)
	}

	for i := start; i < len(rest); {
		// Most of a string is plain letters, which are neither quotes nor escapes.
		if c := rest[i]; '\'' < c && c < utf8.RuneSelf && c != '\\' {
			i++
			continue
		}
		r, width := utf8.DecodeRuneInString(rest[i:])

		switch {
		case strings.HasPrefix(rest[i:], "\\\r\n"):
			width = 3
		case r == '\\':
			_, escaped := utf8.DecodeRuneInString(rest[i+1:])
			width += escaped
		case r == '\n' || r == '\r':
			// If only space follows, the file is more likely to be truncated.
			if strings.TrimSpace(rest[i:]) != "" {
				s.fail(at, "syntax", "the string is not closed on its line")
				return ""
			}
		case closes(quote, r, rest[i+width:]):
			text, ok := stringValue(rest[start:i], isPath)
			if !ok {
				s.fail(at, "syntax", `the string has an invalid escape; write a backslash as \\`)
				return ""
			}
			s.advance(i + width)
			return text
		}
		i += width
	}

	s.fail(at, "truncated", "the file ends inside this string; is it truncated?")
	return ""
}

// closes reports whether r ends a string that began with quote.
func closes(quote, r rune, after string) bool {
	if quote < utf8.RuneSelf {
		return r == quote
	}

	// Word processors mix the quotes of one family, and those also stand inside
	// of text. So such a quote closes only where the value can end.
	family := curlyDouble + `"`
	if strings.ContainsRune(curlySingle, quote) {
		family = curlySingle + "'"
	}
	return strings.ContainsRune(family, r) && endsValue(after)
}

// stringValue returns what the text between two quotes stands for.
func stringValue(text string, isPath bool) (value string, ok bool) {
	if isPath && hasLoneBackslash(text) {
		return text, true
	}
	return unescape(text)
}

// endsValue tells a closing typographic quote from an apostrophe, by what
// follows it.
func endsValue(after string) bool {
	after = strings.TrimLeft(after, " \t")
	return after == "" || strings.ContainsRune(",:]}#/\r\n", rune(after[0]))
}

// hasLoneBackslash reports whether a path has a backslash that no writer of
// JSON would have put there as an escape.
func hasLoneBackslash(path string) bool {
	for i := 0; i+1 < len(path); i++ {
		if path[i] != '\\' {
			continue
		}

		i++
		isSimpleEscape := strings.ContainsRune("\\/'\"\r\n", rune(path[i]))
		isCodePoint := path[i] == 'u' && hexRune(path[i+1:], 4) >= 0
		if !isSimpleEscape && !isCodePoint {
			return true
		}
	}
	return false
}

// hexRune returns the value of the n hexadecimal digits that start s, or -1.
func hexRune(s string, n int) rune {
	if len(s) >= n {
		if value, err := strconv.ParseUint(s[:n], 16, 16); err == nil {
			return rune(value)
		}
	}
	return -1
}

func unescape(s string) (text string, ok bool) {
	if !strings.Contains(s, `\`) {
		return s, true
	}

	var b strings.Builder
	for {
		before, after, found := strings.Cut(s, `\`)
		b.WriteString(before)
		if !found {
			return b.String(), true
		}

		// A backslash before the end of a line joins it to the next.
		first, size := utf8.DecodeRuneInString(after)
		if isLineEnd(first) {
			s = after[size:]
			if first == '\r' {
				s = strings.TrimPrefix(s, "\n")
			}
			continue
		}

		r, size := escaped(after)
		if r < 0 {
			return "", false
		}
		b.WriteRune(r)
		s = after[size:]
	}
}

// escaped returns the character that s means after a backslash, or -1, and how
// many bytes of s spell it.
func escaped(s string) (rune, int) {
	r, size := utf8.DecodeRuneInString(s)
	if i := strings.IndexRune("bfnrtv", r); i >= 0 {
		return rune("\b\f\n\r\t\v"[i]), size
	}

	// \0 is the zero character. Any other digit would start an octal escape, which JSON5 lacks.
	isBeforeDigit := len(s) > 1 && '0' <= s[1] && s[1] <= '9'
	switch {
	case r == '0' && !isBeforeDigit:
		return 0, size
	case '0' <= r && r <= '9':
		return -1, 0
	case r == 'x':
		return hexRune(s[1:], 2), len("xFF")
	case r == 'u':
		return escapedUTF16(s)
	}
	return r, size
}

func escapedUTF16(s string) (rune, int) {
	first := hexRune(s[1:], 4)
	if !utf16.IsSurrogate(first) {
		return first, len("uFFFF")
	}

	second, isPair := strings.CutPrefix(s[len("uFFFF"):], `\u`)
	r := utf16.DecodeRune(first, hexRune(second, 4))
	if !isPair || r == unicode.ReplacementChar {
		return -1, 0
	}
	return r, len(`uFFFF\uFFFF`)
}
