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
	at, rest := s.place(), s.rest()
	quote, start := utf8.DecodeRuneInString(rest)
	closers := rest[:start]
	if start > 1 {
		s.dialect.Warnf(at.In(s.File), "typographic-quotes", "the string has the typographic quote %c; use ' or \"", quote)
		closers = curlyDouble + `"`
		if strings.ContainsRune(curlySingle, quote) {
			closers = curlySingle + "'"
		}
	}
	for i := start; i < len(rest); {
		r, n := utf8.DecodeRuneInString(rest[i:])
		switch {
		case strings.HasPrefix(rest[i:], "\\\r\n"):
			n = 3
		case r == '\\':
			_, escaped := utf8.DecodeRuneInString(rest[i+1:])
			n += escaped
		case r == '\n' || r == '\r':
			if strings.TrimSpace(rest[i:]) != "" {
				s.fail(at, "syntax", "the string is not closed on its line")
				return ""
			}
		case r == quote && start == 1, start > 1 && strings.ContainsRune(closers, r) && endsValue(rest[i+n:]):
			text, ok := rest[start:i], true
			if !isPath || !hasLoneBackslash(text) {
				text, ok = unescape(text)
			}
			if !ok {
				s.fail(at, "syntax", `the string has an invalid escape; write a backslash as \\`)
				return ""
			}
			s.advance(i + n)
			return text
		}
		i += n
	}
	s.fail(at, "truncated", "the file ends inside this string; is it truncated?")
	return ""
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
		if path[i] == '\\' {
			i++
			if !strings.ContainsRune("\\/'\"\r\n", rune(path[i])) && (path[i] != 'u' || hexRune(path[i+1:], 4) < 0) {
				return true
			}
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
		if b.WriteString(before); !found {
			return b.String(), true
		}
		r, n := utf8.DecodeRuneInString(after)
		switch simple := strings.IndexRune("bfnrtv", r); {
		case isLineEnd(r):
			if s = after[n:]; r == '\r' {
				s = strings.TrimPrefix(s, "\n")
			}
			continue
		case simple >= 0:
			r = rune("\b\f\n\r\t\v"[simple])
		case r == '0' && (len(after) == 1 || after[1]-'0' > 9):
			r = 0
		case '0' <= r && r <= '9':
			return "", false
		case r == 'x':
			r, n = hexRune(after[1:], 2), 3
		case r == 'u':
			if r, n = hexRune(after[1:], 4), 5; utf16.IsSurrogate(r) {
				if !strings.HasPrefix(after[n:], `\u`) {
					return "", false
				}
				if r, n = utf16.DecodeRune(r, hexRune(after[n+2:], 4)), 11; r == unicode.ReplacementChar {
					return "", false
				}
			}
		}
		if r < 0 {
			return "", false
		}
		b.WriteRune(r)
		s = after[n:]
	}
}
