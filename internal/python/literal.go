package python

import (
	"math/big"
	"strconv"
	"strings"
	"sync"
	"unicode"
	"unicode/utf16"

	"golang.org/x/text/unicode/runenames"

	"github.com/simformats/simformats/internal/source"
	"github.com/simformats/simformats/internal/textio"
)

// MaxDigits is the longest decimal integer that CPython compiles. It bounds those in other
// bases too, since reading an octal one takes quadratic time.
const MaxDigits = 4300

// numberValue returns the value of a number that the scanner has accepted.
func numberValue(text string, offset int) any {
	digits := strings.ReplaceAll(text, "_", "")
	hasBase := len(digits) > 1 && digitsOfBase(digits[1]) != ""

	// A float that is too large is infinite, in Python as here, so the errors do not count.
	switch last := len(digits) - 1; {
	case hasBase:
	case digits[last] == 'j' || digits[last] == 'J':
		imaginary, _ := strconv.ParseFloat(digits[:last], 64)
		return complex(0, imaginary)
	case strings.ContainsAny(digits, ".eE"):
		f, _ := strconv.ParseFloat(digits, 64)
		return f
	case digits[0] == '0' && strings.Trim(digits, "0") != "":
		panic(notANumber(offset, text)) // 017 was octal in Python 2
	}

	// Package big is slow at the usual, small number.
	if n, err := strconv.ParseInt(digits, 0, 64); err == nil {
		return big.NewInt(n)
	}
	if len(digits) > MaxDigits {
		panic(errorAt(offset, "a whole number has more than %d digits", MaxDigits))
	}
	n, _ := new(big.Int).SetString(digits, 0)
	return n
}

// unquote returns what the text between a string's quotes stands for.
func unquote(body string, q quoting) string {
	if q.isBytes && !isASCII(body) {
		panic(errorAt(q.start, "a bytes literal can hold only ASCII characters"))
	}
	body = source.NormalizeLines(body)
	if q.isRaw || !strings.Contains(body, `\`) {
		return body
	}

	var text []byte
	for {
		before, escape, found := strings.Cut(body, `\`)
		text = append(text, before...)
		if !found {
			return string(text)
		}
		if strings.HasPrefix(escape, "\n") {
			body = escape[1:]
			continue
		}

		r, length := unescape(escape, q)
		body = escape[length:]
		switch {
		case q.isBytes:
			text = append(text, byte(r))
		case utf16.IsSurrogate(r):
			// Go's own encoder would replace it.
			text = append(text, 0xe0|byte(r>>12), 0x80|byte(r>>6)&0x3f, 0x80|byte(r)&0x3f)
		default:
			text = append(text, string(r)...)
		}
	}
}

// unescape returns the character for the escape that follows a backslash, and its length.
func unescape(escape string, q quoting) (r rune, length int) {
	if escape == "" {
		return '\\', 0 // before a field
	}
	if i := strings.IndexByte(`\'"abfnrtv`, escape[0]); i >= 0 {
		return rune("\\'\"\a\b\f\n\r\t\v"[i]), 1
	}

	octal := escape[:min(len(escape), 3)]
	octal = octal[:len(octal)-len(strings.TrimLeft(octal, "01234567"))]
	if code, err := strconv.ParseUint(octal, 8, 16); err == nil {
		return rune(code), len(octal)
	}

	switch letter := escape[0]; {
	case letter == 'x':
		return hexEscape(escape, 2, q)
	case letter == 'u' && !q.isBytes:
		return hexEscape(escape, 4, q)
	case letter == 'U' && !q.isBytes:
		return hexEscape(escape, 8, q)
	case letter == 'N' && !q.isBytes:
		return namedEscape(escape, q)
	}

	// Python keeps the backslash of an unknown escape.
	return '\\', 0
}

func hexEscape(escape string, digits int, q quoting) (r rune, length int) {
	length = 1 + digits
	code, err := strconv.ParseUint(escape[1:min(length, len(escape))], 16, 32)
	if err != nil || len(escape) < length {
		panic(errorAt(q.start, `the escape \%c is not complete`, escape[0]))
	}
	if code > unicode.MaxRune {
		panic(errorAt(q.start, `the escape \%s is beyond the last character`, escape[:length]))
	}
	return rune(code), length
}

func namedEscape(escape string, q quoting) (r rune, length int) {
	rest, isOpened := strings.CutPrefix(escape, "N{")
	name, _, isClosed := strings.Cut(rest, "}")
	if !isOpened || !isClosed {
		panic(errorAt(q.start, `the escape \N is not complete`))
	}

	r, isKnown := charactersByName()[strings.ToUpper(name)]
	if !isKnown {
		panic(errorAt(q.start,
			`no character is known as %q; write it with \u`, textio.Short(name, 40)))
	}
	return r, len("N{}") + len(name)
}

// charactersByName has Unicode's names, without those that are made up from a code, as for
// Hangul and Han. Of the aliases, it has those in common use.
var charactersByName = sync.OnceValue(func() map[string]rune {
	characters := map[string]rune{
		"NULL": 0, "NUL": 0, "BACKSPACE": '\b', "CHARACTER TABULATION": '\t', "TAB": '\t',
		"LINE FEED": '\n', "NEW LINE": '\n', "LF": '\n', "FORM FEED": '\f', "FF": '\f',
		"CARRIAGE RETURN": '\r', "CR": '\r', "ESCAPE": 0x1b, "ESC": 0x1b, "SP": ' ',
		"DELETE": 0x7f, "DEL": 0x7f, "NEXT LINE": 0x85, "NBSP": 0xa0, "SHY": 0xad,
		"ZWSP": 0x200b, "ZWNJ": 0x200c, "ZWJ": 0x200d, "NNBSP": 0x202f,
		"BYTE ORDER MARK": 0xfeff, "BOM": 0xfeff,
	}
	for r := range unicode.MaxRune {
		if name := runenames.Name(r); name != "" && name[0] != '<' {
			characters[name] = r
		}
	}
	return characters
})
