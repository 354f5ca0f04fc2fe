// Package finite tells real numbers from NaN and infinity.
package finite

import (
	"math"
	"strconv"
	"strings"
)

// Is reports whether f is neither NaN nor infinite.
func Is(f float64) bool { return math.Abs(f) <= math.MaxFloat64 }

// Parse parses a finite decimal number, which may have spaces around it. Go's
// hexadecimal floats and underscores are no part of any format here.
func Parse(text string) (f float64, ok bool) {
	f, err := strconv.ParseFloat(strings.TrimSpace(text), 64)
	return f, err == nil && Is(f) && !strings.ContainsAny(text, "xX_")
}
