package textio

import (
	"math"
	"strconv"
	"strings"
)

// IsFinite reports whether f is neither NaN nor infinite.
func IsFinite(f float64) bool { return math.Abs(f) <= math.MaxFloat64 }

// ParseFinite parses a finite decimal number, which may have spaces around it.
// Go's hexadecimal floats and underscores are no part of any format here.
func ParseFinite(text string) (f float64, ok bool) {
	f, err := strconv.ParseFloat(strings.TrimSpace(text), 64)
	return f, err == nil && IsFinite(f) && !strings.ContainsAny(text, "xX_")
}

// FormatFloat returns the shortest text that reads back as f, with an exponent
// only for very large and very small numbers.
func FormatFloat(f float64) string {
	var buf [32]byte
	return string(AppendFloat(buf[:0], f))
}

// AppendFloat appends the text that [FormatFloat] returns.
func AppendFloat(buf []byte, f float64) []byte {
	size := math.Abs(f)
	if size != 0 && (size < 1e-6 || size >= 1e21) {
		return strconv.AppendFloat(buf, f, 'g', -1, 64)
	}
	return strconv.AppendFloat(buf, f, 'f', -1, 64)
}

// AppendReal appends f as a number of JSON5 that does not read back as an
// integer: 2 is "2.0".
func AppendReal(buf []byte, f float64) []byte {
	switch {
	case math.IsNaN(f):
		return append(buf, "NaN"...)
	case math.IsInf(f, 1):
		return append(buf, "Infinity"...)
	case math.IsInf(f, -1):
		return append(buf, "-Infinity"...)
	}

	buf = AppendFloat(buf, f)
	if f == math.Trunc(f) && math.Abs(f) < 1e21 {
		buf = append(buf, ".0"...)
	}
	return buf
}

// Widen returns the number that a file had for a 32-bit float, which is its shortest
// text: 0.1, and not 0.10000000149.
func Widen(f float32) float64 {
	wide, _ := strconv.ParseFloat(strconv.FormatFloat(float64(f), 'e', -1, 32), 64)
	return wide
}

// Multiple returns start + count × interval, rounded to 15 digits so that 3 × 0.1 is 0.3.
func Multiple(start, interval float64, count int) float64 {
	// The conversion keeps the product from being fused with the sum.
	span := float64(float64(count) * interval)
	size := max(math.Abs(start), math.Abs(span))
	if count == 0 || !(size > 1e-7 && size < 1e14) {
		return start + span
	}

	scale := math.Pow10(14 - int(math.Floor(math.Log10(size))))
	return math.Round((start+span)*scale)/scale + 0
}
