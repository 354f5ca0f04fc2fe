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
	if text[0] != '0' && strings.IndexByte(text, '.') < 0 { // the usual case, which package big is slow at
		if n, err := strconv.ParseInt(text, 10, 64); err == nil {
			return &node{kind: literalNode, value: big.NewInt(n)}
		}
	}
	digits, imaginary := strings.CutSuffix(strings.ToLower(text), "j")
	based := len(digits) > 1 && digits[0] == '0' && strings.Contains("xob", digits[1:2])
	if imaginary || !based && strings.ContainsAny(digits, ".e") {
		// Go's rules for underscores are Python's.
		if f, err := strconv.ParseFloat(digits, 64); !based && !errors.Is(err, strconv.ErrSyntax) {
			if imaginary {
				return opaque("a complex number")
			}
			return &node{kind: literalNode, value: f}
		}
	} else if oldOctal := !based && digits[0] == '0' && strings.Trim(digits, "0_") != ""; !oldOctal && len(digits) <= maxDigits {
		if n, ok := new(big.Int).SetString(digits, 0); ok {
			return &node{kind: literalNode, value: n}
		}
	}
	panic(failf("%q is not a number", textio.Short(text, 40)))
}

// stringNode joins adjacent string literals.
func stringNode(parts []token) *node {
	var b strings.Builder
	unknown, byteParts := "", 0
	for _, part := range parts {
		start := strings.IndexAny(part.text, `"'`)
		prefix, quote := strings.ToLower(part.text[:start]), quoteOf(part.text[start:])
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
		before, after, found := strings.Cut(s, `\`)
		if b.WriteString(before); !found {
			return true
		}
		c := after[0]
		s = after[1:]
		switch simple := strings.IndexByte(`\'"abfnrtv`, c); {
		case c == '\n':
		case c == 'N' && strings.HasPrefix(s, "{"):
			return false
		case simple >= 0:
			b.WriteByte("\\'\"\a\b\f\n\r\t\v"[simple])
		case c-'0' < 8:
			r := rune(c - '0')
			for n := 1; n < 3 && s != "" && s[0]-'0' < 8; n++ {
				r, s = r*8+rune(s[0]-'0'), s[1:]
			}
			b.WriteRune(r)
		case strings.IndexByte("NxuU", c) >= 0:
			n := 1 << strings.IndexByte("NxuU", c)
			code, err := strconv.ParseUint(s[:min(n, len(s))], 16, 32)
			if c == 'N' || err != nil || len(s) < n || code > utf8.MaxRune {
				panic(failf(`the escape \%c is not complete`, c))
			}
			if !utf8.ValidRune(rune(code)) {
				return false
			}
			b.WriteRune(rune(code))
			s = s[n:]
		default: // Python keeps an unknown escape
			b.WriteByte('\\')
			s = after
		}
	}
}
