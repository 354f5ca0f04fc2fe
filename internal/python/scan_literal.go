package python

import (
	"strings"

	"github.com/simformats/simformats/internal/textio"
)

const (
	decimalDigits = "0123456789"
	hexDigits     = "0123456789abcdefABCDEF"
)

// number = "0" ("x" | "o" | "b") digits | [digits] ["." [digits]] [exponent] ["j"]
func (s *scanner) number() {
	start := s.offset
	isValid := true
	if digits := digitsOfBase(s.peek(1)); s.peek(0) == '0' && digits != "" {
		s.offset += len("0x")
		s.skipOneOf("_")
		isValid = s.skipDigits(digits)
	} else {
		s.skipDecimal()
	}

	// Only some keywords may follow without a space, as in "1if x else 2".
	word := s.text[s.offset : s.offset+NameLength(s.text[s.offset:])]
	switch word {
	case "", "and", "else", "for", "if", "in", "is", "not", "or":
	default:
		isValid = false
	}
	if !isValid {
		panic(notANumber(start, s.text[start:s.offset]+word))
	}
	s.emit(numberToken, start, "")
}

func notANumber(offset int, text string) *Error {
	return errorAt(offset, "%q is not a number", textio.Short(text, 40))
}

// digitsOfBase returns the digits that follow "0" and this letter, or "" for another letter.
func digitsOfBase(letter byte) string {
	switch letter {
	case 'x', 'X':
		return hexDigits
	case 'o', 'O':
		return "01234567"
	case 'b', 'B':
		return "01"
	}
	return ""
}

func (s *scanner) skipDecimal() {
	s.skipDigits(decimalDigits)
	if s.skipOneOf(".") {
		s.skipDigits(decimalDigits)
	}

	// An e without digits may start "else".
	mantissaEnd := s.offset
	if s.skipOneOf("eE") {
		s.skipOneOf("+-")
		if !s.skipDigits(decimalDigits) {
			s.offset = mantissaEnd
		}
	}
	s.skipOneOf("jJ")
}

func (s *scanner) skipOneOf(characters string) bool {
	found := strings.IndexByte(characters, s.peek(0)) >= 0
	if found {
		s.offset++
	}
	return found
}

// skipDigits passes digits with single underscores between them, and reports whether there
// were any.
func (s *scanner) skipDigits(digits string) bool {
	start := s.offset
	for s.skipOneOf(digits) {
		if s.peek(0) == '_' && strings.IndexByte(digits, s.peek(1)) >= 0 {
			s.offset++
		}
	}
	return s.offset > start
}

func isStringPrefix(word string) bool {
	switch strings.ToLower(word) {
	case "", "r", "u", "b", "f", "br", "rb", "fr", "rf":
		return true
	}
	return false
}

// A quoting is how a string is written.
type quoting struct {
	start                       int // of the prefix
	bodyStart                   int
	quote                       string // one character, or three
	isRaw, isBytes, isFormatted bool
}

// quotingAt reads the prefix and the quote of the string at start.
func quotingAt(text string, start int) quoting {
	quoteStart := start + strings.IndexAny(text[start:], `"'`)
	prefix, rest := text[start:quoteStart], text[quoteStart:]

	quote := rest[:1]
	if strings.HasPrefix(rest, `"""`) || strings.HasPrefix(rest, "'''") {
		quote = rest[:3]
	}
	return quoting{
		start:       start,
		bodyStart:   quoteStart + len(quote),
		quote:       quote,
		isRaw:       strings.ContainsAny(prefix, "rR"),
		isBytes:     strings.ContainsAny(prefix, "bB"),
		isFormatted: strings.ContainsAny(prefix, "fF"),
	}
}

// string emits the string whose prefix is at start.
func (s *scanner) string(start int) {
	q := quotingAt(s.text, start)
	s.offset = q.bodyStart
	if q.isFormatted {
		s.formattedString(q)
		return
	}

	for !s.atQuote(q) {
		s.skipCharacter(q)
	}
	s.offset += len(q.quote)
	s.emit(stringToken, start, "")
}

func (s *scanner) atQuote(q quoting) bool { return strings.HasPrefix(s.text[s.offset:], q.quote) }

// skipCharacter passes a byte of a string, or a backslash and what it protects.
func (s *scanner) skipCharacter(q quoting) {
	c := s.peek(0)
	if s.offset == len(s.text) || isLineEnd(c) && len(q.quote) == 1 {
		panic(errorAt(q.start, "a string is never closed"))
	}
	s.offset++
	if c != '\\' || s.offset == len(s.text) {
		return
	}

	switch next := s.peek(0); {
	case isLineEnd(next):
		s.skipLineEnd()
	case q.isFormatted && (next == '{' || next == '}'):
		// A backslash does not protect a brace.
	case q.isFormatted && !q.isRaw && next == 'N' && s.peek(1) == '{':
		// The braces of \N{DEGREE SIGN} are no field.
		for s.offset < len(s.text) && strings.IndexByte("}\\\"'\r\n", s.peek(0)) < 0 {
			s.offset++
		}
		s.skipOneOf("}")
	default:
		s.offset++
	}
}

// formattedString emits the start, the texts, the fields and the end of a formatted string.
func (s *scanner) formattedString(q quoting) {
	s.emit(fStartToken, q.start, "")
	for s.formattedText(q); !s.atQuote(q); s.formattedText(q) {
		switch brace := s.peek(0); {
		case s.peek(1) == brace:
			// Of a doubled brace, one is text.
			s.offset++
			s.emit(fTextToken, s.offset-1, "")
			s.offset++
		case brace == '}':
			panic(errorAt(s.offset, "a single '}' in a formatted string must be doubled"))
		default:
			s.field(q, 1)
		}
	}

	end := s.offset
	s.offset += len(q.quote)
	s.emit(fEndToken, end, "")
}

// formattedText emits the text up to the next brace, or to the closing quote.
func (s *scanner) formattedText(q quoting) {
	start := s.offset
	for !s.atQuote(q) && s.peek(0) != '{' && s.peek(0) != '}' {
		s.skipCharacter(q)
	}
	if s.offset > start {
		s.emit(fTextToken, start, "")
	}
}

// field emits the tokens from a brace to the one that closes it. The level counts the
// fields whose formats it is in, and itself.
func (s *scanner) field(q quoting, level int) {
	const maxLevel = 3 // CPython's
	if level > maxLevel {
		panic(errorAt(s.offset, "the formats of a string are nested too deeply"))
	}

	s.operator()
	depth := len(s.brackets)
	for len(s.brackets) >= depth {
		s.skipSpace()
		if s.offset == len(s.text) {
			s.checkClosed()
		}

		// Outside any further brackets, these two end the expression.
		isOwn := len(s.brackets) == depth
		switch c := s.peek(0); {
		case isOwn && c == '!' && s.peek(1) != '=':
			s.offset++
			s.emit(operatorToken, s.offset-1, "!")
		case isOwn && c == ':':
			s.offset++
			s.emit(operatorToken, s.offset-1, ":")
			s.format(q, level)
		default:
			s.token()
		}
	}
}

// format emits what follows the colon of a field, with the closing brace.
func (s *scanner) format(q quoting, level int) {
	for s.formattedText(q); s.peek(0) == '{'; s.formattedText(q) {
		s.field(q, level+1)
	}
	if s.atQuote(q) {
		s.checkClosed()
	}
	s.operator()
}
