package table

import (
	"bytes"
	"math"
	"slices"
	"strconv"
	"strings"
)

func isDigit(c byte) bool { return c-'0' < 10 }

// isDigits reports whether text has nothing but digits.
func isDigits(text []byte) bool {
	return !slices.ContainsFunc(text, func(c byte) bool { return !isDigit(c) })
}

func isForeignToNumbers(c byte) bool {
	switch c {
	case '.', ',', 'e', 'E', '+', '-':
		return false
	}
	return !isDigit(c)
}

func trimSigns(text []byte) []byte {
	return bytes.TrimLeftFunc(text, func(r rune) bool { return r == '+' || r == '-' || r == '−' })
}

// isNumeric reports whether a cell is meant as a number, good or bad.
func isNumeric(text []byte) bool {
	text = trimSigns(text)
	digits := bytes.TrimPrefix(text, []byte("."))
	if len(digits) > 0 && isDigit(digits[0]) {
		return !slices.ContainsFunc(text, isForeignToNumbers)
	}

	isWord := func(word string) bool { return bytes.EqualFold(text, []byte(word)) }
	return isWord("nan") || isWord("inf") || isWord("infinity")
}

// markOf returns a number's last point or comma, or 0, and whether that could as
// well be a thousands separator, as in 1,234.
func markOf(text []byte) (mark byte, ambiguous bool) {
	text = trimSigns(text)
	i := max(bytes.LastIndexByte(text, '.'), bytes.LastIndexByte(text, ','))
	if i < 0 {
		return 0, false
	}

	before, after := text[:i], text[i+1:]
	couldLead := 1 <= len(before) && len(before) <= 3 && before[0] != '0' && isDigits(before)
	return text[i], couldLead && len(after) == 3 && isDigits(after)
}

// ungroup removes thousands separators, if they are all in their places.
func ungroup(s string, separator string) (string, bool) {
	end := len(s) - len(strings.TrimLeft(s, "+-0123456789"+separator))
	groups := strings.Split(s[:end], separator)

	// The first group has one to three digits, and the others three.
	for i, g := range groups {
		digits := len(strings.TrimLeft(g, "+-"))
		if digits != 3 && (i > 0 || digits == 0 || digits > 3) {
			return s, false
		}
	}
	return strings.Join(groups, "") + s[end:], true
}

// plainNumber returns a cell in the syntax of package strconv, or else what is
// wrong with it.
func (t *Table) plainNumber(text []byte) (number, problem string) {
	s := strings.Replace(string(text), "−", "-", 1)
	switch {
	case s == "":
		return "", "is missing"
	case !isNumeric(text):
		return "", "is not a number"
	case !strings.ContainsAny(s, "0123456789"):
		return "", "is not a finite number"
	}

	mark, ambiguous := markOf(text)
	mayGroup := ambiguous && mark != t.mark
	ok := true
	switch {
	case mark == 0:
	case mayGroup && t.Decimal == 0:
		return "", "is ambiguous: its mark could be a thousands separator or a decimal mark; " +
			"state the decimal mark with -decimal, " +
			"or save the file with decimal points and no thousands separators"
	case mayGroup || strings.Count(s, string(mark)) > 1:
		s, ok = ungroup(s, string(mark))
	default:
		// The last mark is the decimal one, and the other kind can only group.
		other := ","
		if mark == ',' {
			other = "."
		}
		if strings.Contains(s, other) {
			s, ok = ungroup(s, other)
		}
		s = strings.Replace(s, ",", ".", 1)
	}

	if !ok {
		return "", "is not a number"
	}
	return s, ""
}

func parseValue(number string) (value float32, problem string) {
	f, err := strconv.ParseFloat(number, 32)
	switch {
	case math.IsInf(f, 0):
		return 0, "is too large for 32 bits"
	case err != nil:
		return 0, "is not a number"
	}
	return float32(f), ""
}

func parseGID(number string) (gid uint32, problem string) {
	f, err := strconv.ParseFloat(number, 64)

	// A float could round a small fraction away, so the digits are counted too.
	mantissa, _, _ := strings.Cut(strings.ToLower(number), "e")
	significant := len(strings.Trim(strings.Replace(mantissa, ".", "", 1), "+-0"))

	switch {
	case err != nil && !math.IsInf(f, 0):
		return 0, "is not a number"
	case f < 0:
		return 0, "is negative"
	case f > math.MaxUint32:
		return 0, "is too large for 32 bits"
	case f != math.Trunc(f) || significant > 10 || f == 0 && significant > 0:
		return 0, "is not a whole number"
	}
	return uint32(f), ""
}
