package table

import (
	"bytes"
	"math"
	"strconv"
	"strings"
)

func isDigit(c byte) bool { return c-'0' < 10 }

// isNumeric reports whether a cell is meant as a number, good or bad.
func isNumeric(text []byte) bool {
	text = bytes.TrimLeft(text, "+-−")
	if len(text) > 0 && (isDigit(text[0]) || len(text) > 1 && text[0] == '.' && isDigit(text[1])) {
		return len(bytes.Trim(text, "0123456789.,eE+-")) == 0
	}
	return bytes.EqualFold(text, []byte("nan")) || bytes.EqualFold(text, []byte("inf")) || bytes.EqualFold(text, []byte("infinity"))
}

// markOf returns a number's last point or comma, or 0, and whether that could as
// well be a thousands separator, as in 1,234.
func markOf(text []byte) (mark byte, ambiguous bool) {
	text = bytes.TrimLeft(text, "+-−")
	i := bytes.LastIndexAny(text, ".,")
	if i < 0 {
		return 0, false
	}
	digits := func(b []byte) bool { return len(bytes.Trim(b, "0123456789")) == 0 }
	return text[i], 1 <= i && i <= 3 && text[0] != '0' && len(text) == i+4 && digits(text[:i]) && digits(text[i+1:])
}

// ungroup removes thousands separators, if they are all in their places.
func ungroup(s string, separator string) (string, bool) {
	end := strings.IndexFunc(s, func(r rune) bool { return !strings.ContainsRune("+-0123456789"+separator, r) })
	if end < 0 {
		end = len(s)
	}
	groups := strings.Split(s[:end], separator)
	for i, g := range groups {
		if n := len(strings.TrimLeft(g, "+-")); n != 3 && (i > 0 || n == 0 || n > 3) {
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
	ok := true
	switch mark, ambiguous := markOf(text); {
	case mark == 0:
	case ambiguous && mark != t.mark && t.Decimal == 0:
		return "", "is ambiguous: its mark could be a thousands separator or a decimal mark; state the decimal mark, or save the file with decimal points and no thousands separators"
	case ambiguous && mark != t.mark, strings.Count(s, string(mark)) > 1:
		s, ok = ungroup(s, string(mark))
	default:
		if other := string(',' + '.' - mark); strings.Contains(s, other) {
			s, ok = ungroup(s, other)
		}
		s = strings.Replace(s, ",", ".", 1)
	}
	if !ok {
		return "", "is not a number"
	}
	return s, ""
}

func parseValue(number string) (float32, string) {
	f, err := strconv.ParseFloat(number, 32)
	if math.IsInf(f, 0) {
		return 0, "is too large for 32 bits"
	} else if err != nil {
		return 0, "is not a number"
	}
	return float32(f), ""
}

func parseGID(number string) (uint32, string) {
	f, err := strconv.ParseFloat(number, 64)
	// A float could round a small fraction away, so count the digits too.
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
