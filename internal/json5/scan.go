package json5

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/simformats/simformats/internal/diag"
	"github.com/simformats/simformats/internal/source"
)

// A scanner is always at a token or at the end, where an error also puts it.
type scanner struct {
	source.Document
	dialect   *diag.List // nil for strict JSON5
	pos       int
	line      int
	lineStart int   // moved on by multi-byte characters, so that columns count characters
	lastEnd   Place // just after the last token
	tokenEnd  int   // the same, as an offset
	commented bool
	err       error
}

func (s *scanner) place() Place {
	return Place{Line: int32(s.line), Column: int32(s.pos - s.lineStart + 1)}
}

func (s *scanner) rest() string { return s.Text[s.pos:] }

func (s *scanner) peek() byte {
	if s.pos < len(s.Text) {
		return s.Text[s.pos]
	}
	return 0
}

// consume steps over n bytes, counting their lines and columns.
func (s *scanner) consume(n int) {
	for end := s.pos + n; s.pos < end; {
		c := s.Text[s.pos]
		s.pos++
		if c == '\n' || c == '\r' && s.peek() != '\n' {
			s.line++
			s.lineStart = s.pos
		} else if !utf8.RuneStart(c) {
			s.lineStart++
		}
	}
}

// advance steps over a token of n bytes and the space after it.
func (s *scanner) advance(n int) {
	s.consume(n)
	s.lastEnd = s.place()
	s.tokenEnd = s.pos
	s.skipSpace()
}

func isSpace(r rune) bool {
	if r < utf8.RuneSelf {
		return r == ' ' || '\t' <= r && r <= '\r'
	}
	return r == '\ufeff' || unicode.In(r, unicode.Zs, unicode.Zl, unicode.Zp)
}

func isLineEnd(r rune) bool { return r == '\n' || r == '\r' || r == '\u2028' || r == '\u2029' }

func (s *scanner) skipSpace() {
	for s.pos < len(s.Text) {
		rest := s.rest()
		r, n := utf8.DecodeRuneInString(rest)
		if !isSpace(r) {
			if !s.startsComment(rest) {
				return
			}
			s.commented = true
			n = commentLength(rest)
		}

		if n < 0 {
			s.fail(s.place(), "truncated", "the file ends inside this comment; is it truncated?")
			return
		}
		s.consume(n)
	}
}

// commentLength returns that of the comment which starts text, or -1 if it is never closed.
func commentLength(text string) int {
	if inside, isBlock := strings.CutPrefix(text, "/*"); isBlock {
		end := strings.Index(inside, "*/")
		if end < 0 {
			return -1
		}
		return end + len("/**/")
	}

	if end := strings.IndexFunc(text, isLineEnd); end >= 0 {
		return end
	}
	return len(text)
}

func (s *scanner) startsComment(text string) bool {
	if text[0] == '#' {
		return s.dialect != nil
	}
	return strings.HasPrefix(text, "//") || strings.HasPrefix(text, "/*")
}

// word reads a bare value. With asKey it may be a key such as "x[0,1]@step 2".
func (s *scanner) word(asKey bool) string {
	rest := s.rest()
	text := strings.TrimRight(rest[:s.wordLength(rest, asKey)], " \t")
	s.advance(len(text))
	return text
}

func (s *scanner) wordLength(text string, asKey bool) int {
	brackets := 0
	timed := false

	for i, r := range text {
		isBlank := r == ' ' || r == '\t'
		switch {
		case '0' <= r && r <= '9':
		case asKey && r == '[':
			brackets++
		case brackets > 0 && r == ']':
			brackets--
		case asKey && r == '@':
			timed = true
		case brackets > 0 && (r == ',' || isBlank), timed && isBlank:
			// These belong to the key's range or to its time.
		case isSpace(r) || strings.ContainsRune(`,:{}[]"'`, r) || s.startsComment(text[i:]):
			return i
		}
	}
	return len(text)
}

// bareKey reads a key of the dialect: anything on one line up to a colon.
func (s *scanner) bareKey() string {
	rest := s.rest()
	end := len(rest)
	brackets := 0

	for i, r := range rest {
		switch r {
		case '[':
			brackets++
		case ']':
			brackets--
		}

		endsElement := brackets < 0 || r == ',' && brackets == 0
		isSyntax := strings.ContainsRune(`:{}"'`, r) || s.startsComment(rest[i:])
		if endsElement || isSyntax || isLineEnd(r) {
			end = i
			break
		}
	}

	// Strict JSON5 decodes the escapes in a key, and words the error for a missing one.
	key := strings.TrimRightFunc(rest[:end], isSpace)
	if key == "" || strings.Contains(key, `\u`) {
		return s.identifier()
	}
	s.advance(len(key))
	return key
}

// identifier reads an ECMAScript 5 identifier name.
func (s *scanner) identifier() string {
	rest := s.rest()
	var name strings.Builder

	end := 0
	for end < len(rest) {
		r, width := utf8.DecodeRuneInString(rest[end:])
		if strings.HasPrefix(rest[end:], `\u`) {
			r = hexRune(rest[end+2:], 4)
			width = len(`\u0000`)
		}

		isJoiner := r == '\u200c' || r == '\u200d'
		starts := r == '$' || r == '_' || unicode.In(r, unicode.L, unicode.Nl)
		continues := isJoiner || unicode.In(r, unicode.Mn, unicode.Mc, unicode.Nd, unicode.Pc)
		if !starts && (end == 0 || !continues) {
			break
		}
		name.WriteRune(r)
		end += width
	}

	if end == 0 {
		s.unexpected("a key")
	}
	s.advance(end)
	return name.String()
}

func (s *scanner) fail(at Place, code, format string, args ...any) {
	s.abort(diag.Errorf(at.In(s.File), code, format, args...))
}

// abort keeps the first error, and jumps to the end so that every loop stops.
func (s *scanner) abort(err error) {
	if s.err == nil {
		s.err = err
	}
	s.pos = len(s.Text)
}

func (s *scanner) unexpected(wanted string) {
	if s.pos == len(s.Text) {
		s.fail(s.place(), "truncated", "the file ends where %s is due; is it truncated?", wanted)
		return
	}
	found, _ := utf8.DecodeRuneInString(s.rest())
	s.fail(s.place(), "syntax", "found %q where %s is due", found, wanted)
}
