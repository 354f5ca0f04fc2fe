package expr

import (
	"errors"
	"math/big"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/simformats/simformats/internal/textio"
)

// maxDigits is the longest decimal integer that CPython compiles.
const maxDigits = 4300

func numberNode(text string) *node {
	// This is the usual case, at which package big is slow.
	if text[0] != '0' && !strings.Contains(text, ".") {
		if n, err := strconv.ParseInt(text, 10, 64); err == nil {
			return &node{kind: literalNode, value: big.NewInt(n)}
		}
	}

	digits, isImaginary := strings.CutSuffix(strings.ToLower(text), "j")
	hasBase := len(digits) > 1 && digits[0] == '0' && strings.Contains("xob", digits[1:2])
	isFloat := isImaginary || !hasBase && strings.ContainsAny(digits, ".e")
	isOldOctal := !hasBase && digits[0] == '0' && strings.Trim(digits, "0_") != ""

	// Go's rules for underscores are Python's.
	switch {
	case isFloat && !hasBase:
		f, err := strconv.ParseFloat(digits, 64)
		if errors.Is(err, strconv.ErrSyntax) {
			break
		}
		if isImaginary {
			return opaque("a complex number")
		}
		return &node{kind: literalNode, value: f}

	case !isFloat && !isOldOctal && len(digits) <= maxDigits:
		if n, ok := new(big.Int).SetString(digits, 0); ok {
			return &node{kind: literalNode, value: n}
		}
	}
	panic(failf("%q is not a number", textio.Short(text, 40)))
}

// stringNode joins adjacent string literals.
func stringNode(parts []token) *node {
	var b strings.Builder
	unknown := "" // what keeps the string from being a constant
	byteParts := 0

	for _, part := range parts {
		// A literal is a prefix such as r or rb, and a body between one or three quotes.
		start := strings.IndexAny(part.text, `"'`)
		prefix := strings.ToLower(part.text[:start])
		quote := quoteOf(part.text[start:])
		body := part.text[start+len(quote) : len(part.text)-len(quote)]
		switch {
		case strings.Contains(prefix, "b"):
			unknown = "a bytes literal"
			byteParts++
		case strings.ContainsAny(prefix, "ft"):
			unknown = "a formatted string"
		case prefix == "r":
			b.WriteString(body)
		case !unescape(&b, body):
			unknown = "a named or surrogate character"
		}
	}

	if byteParts != 0 && byteParts != len(parts) {
		panic(failf("bytes and text cannot be joined"))
	}
	if unknown != "" {
		return opaque(unknown)
	}
	return &node{kind: literalNode, value: b.String()}
}

// unescape writes the text that s stands for, and reports whether it could.
func unescape(b *strings.Builder, s string) bool {
	for {
		before, escape, found := strings.Cut(s, `\`)
		b.WriteString(before)
		if !found {
			return true
		}

		text, length, isKnown := unescapeOne(escape)
		if !isKnown {
			return false
		}
		b.WriteString(text)
		s = escape[length:]
	}
}

var (
	simpleEscapes = map[byte]string{
		'\n': "", '\\': `\`, '\'': "'", '"': `"`,
		'a': "\a", 'b': "\b", 'f': "\f", 'n': "\n", 'r': "\r", 't': "\t", 'v': "\v",
	}
	hexDigitCounts = map[byte]int{'x': 2, 'u': 4, 'U': 8}
)

// unescapeOne returns the text of the escape that follows a backslash, and its length.
func unescapeOne(s string) (text string, length int, isKnown bool) {
	if text, isSimple := simpleEscapes[s[0]]; isSimple {
		return text, 1, true
	}
	if strings.HasPrefix(s, "N{") {
		return "", 0, false
	}

	octal := s[:min(len(s), 3)]
	octal = octal[:len(octal)-len(strings.TrimLeft(octal, "01234567"))]
	if code, err := strconv.ParseUint(octal, 8, 32); err == nil {
		return string(rune(code)), len(octal), true
	}

	// Python keeps the backslash of an unknown escape.
	digits := hexDigitCounts[s[0]]
	if digits == 0 && s[0] != 'N' {
		return `\`, 0, true
	}

	length = 1 + digits
	code, err := strconv.ParseUint(s[1:min(length, len(s))], 16, 32)
	if err != nil || len(s) < length || code > utf8.MaxRune {
		panic(failf(`the escape \%c is not complete`, s[0]))
	}
	return string(rune(code)), length, utf8.ValidRune(rune(code))
}
