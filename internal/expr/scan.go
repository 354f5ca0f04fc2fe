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
	kind   tokenKind
	depth  int32 // of the brackets around it
	offset int   // in the text, once its line ends are normalized
	text   string
}

// A line is a logical line of Python.
type line struct {
	number int
	indent int
	tokens []token
}

type scanner struct {
	rest      string
	offset    int // of rest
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
	keywords = set(`False None True and as assert async await break class continue def del elif
		else except finally for from global if import in is lambda nonlocal not or pass raise
		return try while with yield`)
	operators = set(`+ - * / // % ** @ << >> & | ^ ~ := < > <= >= == != ( ) [ ] { } , : . ; = -> ...
		+= -= *= /= //= %= @= &= |= ^= >>= <<= **=`)
	stringPrefixes = set("r u b f t br rb fr rf tr rt")
)

// IsIdentifier reports whether s is an ASCII name that Python code may use.
func IsIdentifier(s string) bool {
	if s == "" || isDigit(s[0]) {
		return false
	}
	for i := range len(s) {
		if !isWordByte(s[i]) {
			return false
		}
	}

	mayBeKeyword := len(s) <= len("continue")
	isKeyword := mayBeKeyword && keywords[s]
	return !isKeyword && s != "__debug__"
}

func isDigit(c byte) bool { return '0' <= c && c <= '9' }

func isWordByte(c byte) bool {
	return 'a' <= c && c <= 'z' || 'A' <= c && c <= 'Z' || isDigit(c) || c == '_'
}

func newScanner(code string, limits simformats.Limits) *scanner {
	return &scanner{
		rest:      source.NormalizeLines(code),
		number:    1,
		maxTokens: max(limits.ValueSize, 10_000),
	}
}

// nextLine returns the next line that has tokens; at the end it has none.
func (s *scanner) nextLine() line {
	var l line
	for s.rest != "" {
		switch c := s.rest[0]; {
		case c == ' ' || c == '\t' || c == '\f':
			s.skip(1)
			if l.tokens == nil && c != '\f' {
				l.indent++
			}

		case c == '#':
			comment, _, _ := strings.Cut(s.rest, "\n")
			s.take(len(comment))
			s.commented = true

		case len(s.rest) > 2 && s.rest[:2] == "\\\n":
			s.take(2)

		case c == '\n':
			s.take(1)

			// An empty line is passed over, and one with an open bracket goes on.
			if l.tokens == nil {
				l.indent = 0
			} else if len(s.brackets) == 0 {
				return l
			}

		default:
			s.addToken(&l)
		}
	}

	if open := len(s.brackets); open > 0 {
		// The error belongs to the line that opened the bracket, not to the end of the code.
		s.number = l.number
		panic(failf("%q is never closed", s.brackets[open-1]))
	}
	return l
}

func (s *scanner) addToken(l *line) {
	if l.tokens == nil {
		l.number = s.number
		l.tokens = make([]token, 0, min(len(s.rest), 4))
	}
	l.tokens = append(l.tokens, s.token())

	// A token takes far more memory than its text.
	if len(l.tokens) > s.maxTokens {
		panic(s.tooLong())
	}
}

// allTokens returns those of all the lines, as within brackets, where a line break is only space.
func (s *scanner) allTokens() []token {
	tokens := s.nextLine().tokens
	for l := s.nextLine(); l.tokens != nil; l = s.nextLine() {
		tokens = append(tokens, l.tokens...)
		if len(tokens) > s.maxTokens {
			panic(s.tooLong())
		}
	}
	return tokens
}

func (s *scanner) tooLong() *Error {
	return limitf("it has more names, numbers and operators than the limit of %d (Limits.ValueSize)",
		s.maxTokens)
}

func (s *scanner) skip(n int) {
	s.rest = s.rest[n:]
	s.offset += n
}

func (s *scanner) take(n int) string {
	text := s.rest[:n]
	if strings.IndexByte(text, 0) >= 0 || !utf8.ValidString(text) {
		panic(failf("the text holds a zero byte or invalid UTF-8"))
	}

	s.skip(n)
	s.number += strings.Count(text, "\n")
	return text
}

func (s *scanner) token() token {
	t := token{depth: int32(len(s.brackets)), offset: s.offset}

	// A word is a name or a keyword, or before a quote a string's prefix.
	word := s.rest[:nameLength(s.rest)]
	afterWord := s.rest[len(word):]
	startsQuote := strings.HasPrefix(afterWord, `"`) || strings.HasPrefix(afterWord, "'")

	switch {
	case isDigit(s.rest[0]) || s.rest[0] == '.' && len(s.rest) > 1 && isDigit(s.rest[1]):
		t.kind = numberToken
		t.text = s.take(numberLength(s.rest))
	case startsQuote && (word == "" || stringPrefixes[strings.ToLower(word)]):
		t.kind = stringToken
		t.text = s.take(len(word) + stringLength(afterWord))
	case keywords[word]:
		t.kind = keywordToken
		t.text = s.take(len(word))
	case word != "":
		t.kind = nameToken
		t.text = norm.NFKC.String(s.take(len(word))) // Python reads µ and μ as one name
	default:
		t.kind = operatorToken
		t.text = s.operator()
		t.depth = min(t.depth, int32(len(s.brackets))) // a bracket is outside itself
	}
	return t
}

// operator takes the longest one that is next, and keeps track of brackets.
func (s *scanner) operator() string {
	n := min(3, len(s.rest))
	for n > 0 && !operators[s.rest[:n]] {
		n--
	}
	if n == 0 {
		r, _ := utf8.DecodeRuneInString(s.rest)
		panic(failf("Python has no %q", r))
	}

	const openers, closers = "([{", ")]}"
	c := s.rest[0]
	if strings.IndexByte(openers, c) >= 0 {
		s.brackets = append(s.brackets, c)
	}
	if kind := strings.IndexByte(closers, c); kind >= 0 {
		last := len(s.brackets) - 1
		if last < 0 || s.brackets[last] != openers[kind] {
			panic(failf("%q closes nothing", c))
		}
		s.brackets = s.brackets[:last]
	}
	return s.take(n)
}

func nameLength(s string) int {
	for i, r := range s {
		mayStart := r == '_' || unicode.IsLetter(r)
		if !mayStart && (i == 0 || !unicode.In(r, unicode.Nd, unicode.Mn, unicode.Mc, unicode.Pc)) {
			return i
		}
	}
	return len(s)
}

// numberLength takes all that could belong to a number; the parser judges it.
func numberLength(s string) int {
	isHex := strings.HasPrefix(s, "0x") || strings.HasPrefix(s, "0X")
	for i := 1; i < len(s); i++ {
		c := s[i]
		isExponentSign := (c == '+' || c == '-') && (s[i-1] == 'e' || s[i-1] == 'E') && !isHex
		if !isWordByte(c) && c != '.' && !isExponentSign {
			return i
		}
	}
	return len(s)
}

// quoteOf returns the one or three quotes that start s.
func quoteOf(s string) string {
	if len(s) >= 3 && s[1] == s[0] && s[2] == s[0] {
		return s[:3]
	}
	return s[:1]
}

func stringLength(s string) int {
	quote := quoteOf(s)
	for i := len(quote); i < len(s); i++ {
		if s[i] == '\n' && len(quote) == 1 {
			break
		}
		if s[i] == '\\' {
			i++
		} else if strings.HasPrefix(s[i:], quote) {
			return i + len(quote)
		}
	}
	panic(failf("a string is never closed"))
}

// textAt returns the text of a token, or "" past either end.
func textAt(tokens []token, i int) string {
	if i < 0 || i >= len(tokens) {
		return ""
	}
	return tokens[i].text
}

func isOpener(text string) bool { return text == "(" || text == "[" || text == "{" }

// closerOf returns the index of the bracket that closes the one at open.
func closerOf(tokens []token, open int) int {
	for i := open + 1; i < len(tokens); i++ {
		if tokens[i].depth <= tokens[open].depth {
			return i
		}
	}
	return len(tokens) - 1
}
