package python

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"
)

type tokenKind uint8

const (
	endToken tokenKind = iota
	newlineToken
	indentToken
	dedentToken

	nameToken
	keywordToken
	operatorToken
	numberToken
	stringToken

	fStartToken // the prefix and the quote that open a formatted string
	fTextToken  // what stands between its fields
	fEndToken
)

type token struct {
	Span
	kind tokenKind
	text string // of a name, a keyword or an operator
}

// A scanner splits text into tokens, one logical line at a time.
type scanner struct {
	text   string
	offset int
	tokens []token // of the present line

	brackets []int // the offsets of those that are open
	indents  []indentation

	isExpression bool // a line break is only space
	hasComment   bool

	maxTokens, maxDepth int
}

// An indentation is measured twice. Python refuses one whose meaning depends on the width of a tab.
type indentation struct{ withWideTabs, withNarrowTabs int }

// maxIndents is the deepest indentation that CPython reads.
const maxIndents = 99

// IsKeyword reports whether Python reserves a word everywhere, which it does not for
// match, case and _.
func IsKeyword(word string) bool {
	switch word {
	case "False", "None", "True", "and", "as", "assert", "async", "await", "break", "class",
		"continue", "def", "del", "elif", "else", "except", "finally", "for", "from", "global",
		"if", "import", "in", "is", "lambda", "nonlocal", "not", "or", "pass", "raise", "return",
		"try", "while", "with", "yield":
		return true
	}
	return false
}

func isOperator(text string) bool {
	switch text {
	case "+", "-", "*", "/", "//", "%", "**", "@", "<<", ">>", "&", "|", "^", "~", ":=",
		"<", ">", "<=", ">=", "==", "!=",
		"(", ")", "[", "]", "{", "}", ",", ":", ".", ";", "=", "->", "...":
		return true
	}
	return isAugmented(text)
}

func isAugmented(text string) bool {
	switch text {
	case "+=", "-=", "*=", "/=", "//=", "%=", "@=", "&=", "|=", "^=", ">>=", "<<=", "**=":
		return true
	}
	return false
}

// checkEncoding refuses what no Python file can hold, not even in a string or a comment.
func checkEncoding(text string) {
	if utf8.ValidString(text) && strings.IndexByte(text, 0) < 0 {
		return
	}
	for i, r := range text {
		isInvalid := r == utf8.RuneError && !strings.HasPrefix(text[i:], "\uFFFD")
		if r == 0 || isInvalid {
			panic(errorAt(i, "the text holds a zero byte or invalid UTF-8"))
		}
	}
}

// peek returns a byte ahead, or 0 past the end.
func (s *scanner) peek(ahead int) byte {
	if s.offset+ahead < len(s.text) {
		return s.text[s.offset+ahead]
	}
	return 0
}

// emit adds the token that reaches from start to the present offset.
func (s *scanner) emit(kind tokenKind, start int, text string) {
	// A node takes far more memory than its text.
	if len(s.tokens) >= s.maxTokens && kind >= nameToken {
		panic(limitAt(start,
			"it has more names, numbers and operators than the limit of %d (Limits.ValueSize)",
			s.maxTokens))
	}
	s.tokens = append(s.tokens,
		token{Span: Span{Start: start, End: s.offset}, kind: kind, text: text})
}

// nextLine returns the tokens of the next logical line, after those for its indentation.
// The last is a newline, or the end. They are valid until the next call.
func (s *scanner) nextLine() []token {
	s.tokens = s.tokens[:0]
	if !s.isExpression {
		s.indentTo(s.skipBlankLines())
	}

	isAtEnd := s.offset == len(s.text)
	for s.skipSpace(); s.offset < len(s.text) && !isLineEnd(s.peek(0)); s.skipSpace() {
		s.token()
	}
	s.checkClosed()

	if isAtEnd || s.isExpression {
		s.emit(endToken, s.offset, "")
		return s.tokens
	}
	s.emit(newlineToken, s.offset, "")
	s.skipLineEnd()
	return s.tokens
}

// checkClosed blames the bracket that is open at the end of the text, and not the end.
func (s *scanner) checkClosed() {
	if len(s.brackets) > 0 {
		open := s.brackets[len(s.brackets)-1]
		panic(errorAt(open, "%q is never closed", s.text[open]))
	}
}

func isLineEnd(c byte) bool { return c == '\n' || c == '\r' }

func (s *scanner) skipLineEnd() {
	if s.peek(0) == '\r' {
		s.offset++
	}
	if s.peek(0) == '\n' {
		s.offset++
	}
}

func (s *scanner) skipComment() {
	s.hasComment = true
	for s.offset < len(s.text) && !isLineEnd(s.peek(0)) {
		s.offset++
	}
}

// skipContinuation passes a backslash, and the line end that it joins.
func (s *scanner) skipContinuation() {
	backslash := s.offset
	s.offset++
	if !isLineEnd(s.peek(0)) {
		panic(errorAt(backslash, "a backslash must be the last character of its line"))
	}
	s.skipLineEnd()
	if s.offset == len(s.text) {
		panic(errorAt(backslash, "no line follows the backslash"))
	}
}

// skipSpace passes all that separates two tokens of one logical line.
func (s *scanner) skipSpace() {
	for {
		switch c := s.peek(0); {
		case c == ' ' || c == '\t' || c == '\f':
			s.offset++
		case c == '#':
			s.skipComment()
		case c == '\\':
			s.skipContinuation()
		case isLineEnd(c) && (len(s.brackets) > 0 || s.isExpression):
			s.offset++
		default:
			return
		}
	}
}

// skipBlankLines goes to the next token, and returns its indentation.
func (s *scanner) skipBlankLines() indentation {
	for {
		width := s.skipIndentation()
		if s.peek(0) == '#' {
			s.skipComment()
		}
		if s.offset == len(s.text) {
			return indentation{}
		}
		if !isLineEnd(s.peek(0)) {
			return width
		}
		s.skipLineEnd()
	}
}

func (s *scanner) skipIndentation() indentation {
	var width indentation
	beforeBackslash := 0
	for {
		switch s.peek(0) {
		case ' ':
			width.withWideTabs++
			width.withNarrowTabs++
		case '\t':
			width.withWideTabs += 8 - width.withWideTabs%8
			width.withNarrowTabs++
		case '\f':
			width = indentation{}
		case '\\':
			// The first backslash that is indented gives the line its indentation.
			if beforeBackslash == 0 {
				beforeBackslash = width.withWideTabs
			}
			s.skipContinuation()
			continue
		default:
			if beforeBackslash > 0 {
				return indentation{withWideTabs: beforeBackslash, withNarrowTabs: beforeBackslash}
			}
			return width
		}
		s.offset++
	}
}

func (s *scanner) innermostIndent() indentation {
	if len(s.indents) == 0 {
		return indentation{}
	}
	return s.indents[len(s.indents)-1]
}

// indentTo emits the tokens that open or close blocks before a line of this indentation.
func (s *scanner) indentTo(width indentation) {
	const mixed = "the indentation mixes tabs and spaces"

	if outer := s.innermostIndent(); width.withWideTabs > outer.withWideTabs {
		if width.withNarrowTabs <= outer.withNarrowTabs {
			panic(errorAt(s.offset, mixed))
		}
		if len(s.indents) == maxIndents {
			panic(errorAt(s.offset, "there are more than %d levels of indentation", maxIndents))
		}
		s.indents = append(s.indents, width)
		s.emit(indentToken, s.offset, "")
		return
	}

	for width.withWideTabs < s.innermostIndent().withWideTabs {
		s.indents = s.indents[:len(s.indents)-1]
		s.emit(dedentToken, s.offset, "")
	}
	if width.withWideTabs != s.innermostIndent().withWideTabs {
		panic(errorAt(s.offset, "the indentation matches no block above"))
	}
	if width != s.innermostIndent() {
		panic(errorAt(s.offset, mixed))
	}
}

// token emits the next token, or all those of a formatted string.
func (s *scanner) token() {
	start := s.offset
	if isDigit(s.peek(0)) || s.peek(0) == '.' && isDigit(s.peek(1)) {
		s.number()
		return
	}

	// A word is a name or a keyword, or before a quote a string's prefix.
	word := s.text[start : start+NameLength(s.text[start:])]
	s.offset += len(word)
	isBeforeQuote := s.peek(0) == '"' || s.peek(0) == '\''
	switch {
	case isBeforeQuote && isStringPrefix(word):
		s.string(start)
	case word == "":
		s.operator()
	case IsKeyword(word):
		s.emit(keywordToken, start, word)
	default:
		s.emit(nameToken, start, normalized(word, start))
	}
}

func normalized(word string, offset int) string {
	if isASCII(word) {
		return word
	}
	name := norm.NFKC.String(word)
	if NameLength(name) < len(name) || IsKeyword(name) {
		panic(errorAt(offset, "%q is not a name", word))
	}
	return name
}

// operator emits the longest one that is next, and keeps track of brackets.
func (s *scanner) operator() {
	start := s.offset
	end := min(start+len("**="), len(s.text))
	for end > start && !isOperator(s.text[start:end]) {
		end--
	}
	if end == start {
		r, _ := utf8.DecodeRuneInString(s.text[start:])
		panic(errorAt(start, "Python has no %q", r))
	}

	switch c := s.text[start]; c {
	case '(', '[', '{':
		if len(s.brackets) >= s.maxDepth {
			panic(tooDeep(start, s.maxDepth))
		}
		s.brackets = append(s.brackets, start)
	case ')', ']', '}':
		last := len(s.brackets) - 1
		opener := "([{"[strings.IndexByte(")]}", c)]
		if last < 0 || s.text[s.brackets[last]] != opener {
			panic(errorAt(start, "%q closes nothing", c))
		}
		s.brackets = s.brackets[:last]
	}
	s.offset = end
	s.emit(operatorToken, start, s.text[start:end])
}

func isDigit(c byte) bool { return '0' <= c && c <= '9' }

func isASCII(text string) bool {
	for i := range len(text) {
		if text[i] >= utf8.RuneSelf {
			return false
		}
	}
	return true
}

// NameLength returns the length in bytes of the name or the keyword that starts a text.
func NameLength(text string) int {
	for i, r := range text {
		isLetter := 'a' <= r && r <= 'z' || 'A' <= r && r <= 'Z' || r == '_'
		switch {
		case isLetter || i > 0 && '0' <= r && r <= '9':
		case r < utf8.RuneSelf || !startsName(r) && (i == 0 || !continuesName(r)):
			return i
		}
	}
	return len(text)
}

// startsName and continuesName are for the characters beyond ASCII.
func startsName(r rune) bool {
	isLetter := unicode.In(r, unicode.L, unicode.Nl, unicode.Other_ID_Start)
	return isLetter && !unicode.Is(unicode.Pattern_Syntax, r)
}

func continuesName(r rune) bool {
	return unicode.In(r, unicode.Nd, unicode.Mn, unicode.Mc, unicode.Pc, unicode.Other_ID_Continue)
}
