package expr

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

	"github.com/simformats/simformats"
	"github.com/simformats/simformats/internal/source"
)

type tokenKind uint8

const (
	endToken tokenKind = iota
	nameToken
	keywordToken
	numberToken
	stringToken
	operatorToken
)

type token struct {
	kind  tokenKind
	depth int32 // of the brackets around it
	text  string
}

// A line is a logical line of Python.
type line struct {
	number int
	indent int
	tokens []token
}

type scanner struct {
	rest      string
	number    int // of the current line
	brackets  []byte
	commented bool
	maxTokens int
}

func set(words string) map[string]bool {
	m := map[string]bool{}
	for word := range strings.FieldsSeq(words) {
		m[word] = true
	}
	return m
}

var (
	keywords = set(`False None True and as assert async await break class continue def del elif else except
		finally for from global if import in is lambda nonlocal not or pass raise return try while with yield`)
	operators = set(`+ - * / // % ** @ << >> & | ^ ~ := < > <= >= == != ( ) [ ] { } , : . ; = -> ...
		+= -= *= /= //= %= @= &= |= ^= >>= <<= **=`)
	stringPrefixes = set("r u b f t br rb fr rf tr rt")
)

// IsIdentifier reports whether s is an ASCII name that Python code may use.
func IsIdentifier(s string) bool {
	for i := range len(s) {
		if c := s[i]; c != '_' && (c|0x20)-'a' >= 26 && (i == 0 || !isDigit(c)) {
			return false
		}
	}
	return s != "" && (len(s) > len("continue") || !keywords[s]) && s != "__debug__"
}

func isDigit(c byte) bool { return c-'0' < 10 }

func newScanner(code string, limits simformats.Limits) *scanner {
	return &scanner{rest: source.NormalizeLines(code), number: 1, maxTokens: max(limits.ValueSize, 10_000)}
}

// nextLine returns the next line that has tokens; at the end it has none.
func (s *scanner) nextLine() line {
	var l line
	for s.rest != "" {
		switch c := s.rest[0]; {
		case c == ' ' || c == '\t' || c == '\f':
			if s.rest = s.rest[1:]; l.tokens == nil && c != '\f' {
				l.indent++
			}
		case c == '#':
			comment, _, _ := strings.Cut(s.rest, "\n")
			s.take(len(comment))
			s.commented = true
		case len(s.rest) > 2 && s.rest[:2] == "\\\n":
			s.take(2)
		case c == '\n':
			if s.take(1); l.tokens == nil {
				l.indent = 0
			} else if len(s.brackets) == 0 {
				return l
			}
		default:
			if l.tokens == nil {
				l.number, l.tokens = s.number, make([]token, 0, min(len(s.rest), 4))
			}
			// A token takes far more memory than its text.
			if l.tokens = append(l.tokens, s.token()); len(l.tokens) > s.maxTokens {
				panic(s.tooLong())
			}
		}
	}
	if n := len(s.brackets); n > 0 {
		s.number = l.number
		panic(failf("%q is never closed", s.brackets[n-1]))
	}
	return l
}

func (s *scanner) tooLong() *Error {
	return limitf("it has more names, numbers and operators than the limit of %d (Limits.ValueSize)", s.maxTokens)
}

func (s *scanner) take(n int) string {
	text := s.rest[:n]
	if strings.IndexByte(text, 0) >= 0 || !utf8.ValidString(text) {
		panic(failf("the text holds a zero byte or invalid UTF-8"))
	}
	s.rest = s.rest[n:]
	s.number += strings.Count(text, "\n")
	return text
}

func (s *scanner) token() token {
	depth := int32(len(s.brackets))
	if c := s.rest[0]; isDigit(c) || c == '.' && len(s.rest) > 1 && isDigit(s.rest[1]) {
		return token{numberToken, depth, s.take(numberLength(s.rest))}
	}
	n := nameLength(s.rest)
	word := s.rest[:n]
	switch {
	case n < len(s.rest) && (s.rest[n] == '"' || s.rest[n] == '\'') && (n == 0 || stringPrefixes[strings.ToLower(word)]):
		return token{stringToken, depth, s.take(n + stringLength(s.rest[n:]))}
	case keywords[word]:
		return token{keywordToken, depth, s.take(n)}
	case n > 0:
		return token{nameToken, depth, norm.NFKC.String(s.take(n))} // Python reads µ and μ as one name
	}
	for n = min(3, len(s.rest)); n > 0 && !operators[s.rest[:n]]; {
		n--
	}
	if n == 0 {
		r, _ := utf8.DecodeRuneInString(s.rest)
		panic(failf("Python has no %q", r))
	}
	switch c := s.rest[0]; c {
	case '(', '[', '{':
		s.brackets = append(s.brackets, c)
	case ')', ']', '}':
		if depth--; depth < 0 || s.brackets[depth] != "([{"[strings.IndexByte(")]}", c)] {
			panic(failf("%q closes nothing", c))
		}
		s.brackets = s.brackets[:depth]
	}
	return token{operatorToken, depth, s.take(n)}
}

func nameLength(s string) int {
	for i, r := range s {
		if r != '_' && !unicode.IsLetter(r) && (i == 0 || !unicode.In(r, unicode.Nd, unicode.Mn, unicode.Mc, unicode.Pc)) {
			return i
		}
	}
	return len(s)
}

// numberLength takes all that could belong to a number; the parser judges it.
func numberLength(s string) int {
	hex := len(s) > 1 && s[1]|0x20 == 'x'
	for i := range len(s) {
		c := s[i]
		exponentSign := (c == '+' || c == '-') && s[i-1]|0x20 == 'e' && !hex
		if !isDigit(c) && c != '.' && c != '_' && (c|0x20)-'a' >= 26 && !exponentSign {
			return i
		}
	}
	return len(s)
}

func quoteOf(s string) string {
	if len(s) >= 3 && s[1] == s[0] && s[2] == s[0] {
		return s[:3]
	}
	return s[:1]
}

func stringLength(s string) int {
	quote := quoteOf(s)
	for i := len(quote); i < len(s) && (s[i] != '\n' || len(quote) == 3); i++ {
		if s[i] == '\\' {
			i++
		} else if strings.HasPrefix(s[i:], quote) {
			return i + len(quote)
		}
	}
	panic(failf("a string is never closed"))
}
