// Package json5 parses JSON5, and the dialect of it that .cases files use,
// keeping the order of members and the position of every value.
package json5

import (
	"math"
	"math/big"
	"strconv"
	"strings"

	"github.com/go-json-experiment/json/jsontext"

	"github.com/simformats/simformats/internal/jsonio"
	"github.com/simformats/simformats/internal/textio"
)

// A Value is a parsed value.
type Value struct {
	Kind jsonio.Kind
	Text string  // a string's content; the source of a number, Boolean or null
	Kids []Value // a list's elements, or an object's members
	At   Place

	// A member of an object also has these.
	Key   string
	KeyAt Place

	Bytes Extent
}

// An Extent says where in the text the parts of a member or an element are.
type Extent struct {
	Key        int32 // the same as Start, for an element
	Start, End int32 // of the value
	Comma      int32 // the one after it, or 0
}

// A Place is a line and a column, from 1.
type Place struct{ Line, Column int32 }

// Member returns the object's last member with this key, or nil.
func (v *Value) Member(key string) *Value {
	for i := len(v.Kids) - 1; i >= 0 && v.Kind == jsonio.Object; i-- {
		if v.Kids[i].Key == key {
			return &v.Kids[i]
		}
	}
	return nil
}

// Float returns the value of a JSON5 number. It is not ok if text is none, or
// is too large for 64 bits.
func Float(text string) (f float64, ok bool) {
	if !isNumber(text) {
		return 0, false
	}
	switch digits := strings.TrimLeft(text, "+-"); {
	case digits == "NaN":
		return math.NaN(), true
	case isHex(digits):
		text += "p0"
	}
	f, err := strconv.ParseFloat(text, 64)
	return f, err == nil
}

func isHex(s string) bool {
	return len(s) > 2 && (strings.HasPrefix(s, "0x") || strings.HasPrefix(s, "0X"))
}

func isNumber(s string) bool {
	s = trimSign(s)
	if isHex(s) {
		return strings.Trim(s[2:], "0123456789abcdefABCDEF") == ""
	}
	if s == "Infinity" || s == "NaN" {
		return true
	}

	// Either side of the point may be empty, as in ".5" and "5.", but not both.
	whole, s := cutDigits(s)
	fraction := ""
	if strings.HasPrefix(s, ".") {
		fraction, s = cutDigits(s[1:])
	}
	looksOctal := len(whole) > 1 && whole[0] == '0'
	if looksOctal || whole == "" && fraction == "" {
		return false
	}

	if s != "" && (s[0] == 'e' || s[0] == 'E') {
		exponent, rest := cutDigits(trimSign(s[1:]))
		return exponent != "" && rest == ""
	}
	return s == ""
}

func trimSign(s string) string {
	if s != "" && (s[0] == '+' || s[0] == '-') {
		return s[1:]
	}
	return s
}

// cutDigits splits s after its leading digits.
func cutDigits(s string) (digits, rest string) {
	n := 0
	for n < len(s) && '0' <= s[n] && s[n] <= '9' {
		n++
	}
	return s[:n], s[n:]
}

// Compact returns v as one line of JSON5, which is also JSON unless a number
// is not finite.
func (v *Value) Compact() string { return string(v.appendTo(nil)) }

func (v *Value) appendTo(buf []byte) []byte {
	switch v.Kind {
	case jsonio.String:
		buf, _ = jsontext.AppendQuote(buf, v.Text) // the parser gives valid UTF-8
		return buf
	case jsonio.Number:
		return append(buf, plainNumber(v.Text)...)
	case jsonio.Object, jsonio.Array:
		brackets := "[]"
		if v.Kind == jsonio.Object {
			brackets = "{}"
		}

		buf = append(buf, brackets[0])
		for i := range v.Kids {
			if i > 0 {
				buf = append(buf, ',')
			}
			if v.Kind == jsonio.Object {
				buf, _ = jsontext.AppendQuote(buf, v.Kids[i].Key)
				buf = append(buf, ':')
			}
			buf = v.Kids[i].appendTo(buf)
		}
		return append(buf, brackets[1])
	}
	return append(buf, v.Text...)
}

// plainNumber respells the numbers that JSON5 has and JSON lacks.
func plainNumber(text string) string {
	f, ok := Float(text)
	if !ok || math.IsNaN(f) || math.IsInf(f, 0) || jsontext.Value(text).IsValid() {
		return text
	}
	if whole, ok := new(big.Int).SetString(text, 0); ok {
		return whole.String()
	}
	return textio.FormatFloat(f)
}
