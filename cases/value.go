package cases

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/simformats/simformats/internal/json5"
	"github.com/simformats/simformats/internal/jsonio"
	"github.com/simformats/simformats/internal/textio"
)

// A Value is a [Real], an [Integer], a [Boolean] or a [String].
type Value interface {
	// Type returns the FMI type of the value.
	Type() Type
}

// The kinds of [Value].
type (
	// A Real is a floating-point number.
	Real float64
	// An Integer is a whole number, or an item of an enumeration.
	Integer int64
	// A Boolean is true or false.
	Boolean bool
	// A String is text.
	String string
)

// A Type is the type of a model's variable.
type Type string

// The types. FMI 3's sized numbers are TypeReal or TypeInteger, its clocks are
// TypeBoolean, and its binary variables are TypeString.
const (
	TypeReal    Type = "Real"
	TypeInteger Type = "Integer"
	TypeBoolean Type = "Boolean"
	TypeString  Type = "String"
)

// Type returns [TypeReal].
func (Real) Type() Type { return TypeReal }

// Type returns [TypeInteger].
func (Integer) Type() Type { return TypeInteger }

// Type returns [TypeBoolean].
func (Boolean) Type() Type { return TypeBoolean }

// Type returns [TypeString].
func (String) Type() Type { return TypeString }

// Reals returns the numbers as values, for a [Setting].
func Reals(numbers ...float64) []Value {
	values := make([]Value, len(numbers))
	for i, f := range numbers {
		values[i] = Real(f)
	}
	return values
}

// isValue is false for nil, and for a type from outside this package.
func isValue(v Value) bool {
	switch v.(type) {
	case Real, Integer, Boolean, String:
		return true
	}
	return false
}

func toFloat(v Value) (float64, bool) {
	switch v := v.(type) {
	case Real:
		return float64(v), true
	case Integer:
		return float64(v), true
	}
	return 0, false
}

// numberOf returns the value of a JSON5 number, or nil.
func numberOf(text string) Value {
	f, ok := json5.Float(text)
	if !ok {
		return nil
	}
	if !strings.Contains(text, ".") {
		if n, err := strconv.ParseInt(text, 0, 64); err == nil {
			return Integer(n)
		}
	}
	return Real(f)
}

// valueOf returns a parsed scalar, or nil.
func valueOf(v *json5.Value) Value {
	switch v.Kind {
	case jsonio.Number:
		return numberOf(v.Text)
	case jsonio.Boolean:
		return Boolean(v.Text == "true")
	case jsonio.String:
		return String(v.Text)
	default:
		return nil
	}
}

// convert returns v as a value of type t, or nil if it is none.
func convert(v Value, t Type) Value {
	if !isValue(v) {
		return nil
	}
	if t == "" || v.Type() == t {
		return v
	}
	switch v := v.(type) {
	case String:
		if b, err := strconv.ParseBool(strings.TrimSpace(string(v))); err == nil && t == TypeBoolean {
			return Boolean(b)
		}
		return convert(numberOf(strings.TrimSpace(string(v))), t)
	case Boolean:
		if t != TypeInteger {
			return nil
		} else if v {
			return Integer(1)
		}
		return Integer(0)
	}
	switch f, _ := toFloat(v); {
	case t == TypeReal:
		return Real(f)
	case t == TypeInteger && f == math.Trunc(f) && math.Abs(f) <= 1<<53:
		return Integer(f)
	case t == TypeBoolean && (f == 0 || f == 1):
		return Boolean(f == 1)
	}
	return nil
}

// formatValue returns a value as JSON5, but a String without its quotes.
func formatValue(v Value) string {
	f, isReal := v.(Real)
	switch {
	case !isReal:
		return fmt.Sprint(v)
	case math.IsInf(float64(f), 1):
		return "Infinity"
	case math.IsInf(float64(f), -1):
		return "-Infinity"
	}
	text := textio.FormatFloat(float64(f))
	if !strings.ContainsAny(text, ".eN") {
		text += ".0" // or it would read back as an Integer
	}
	return text
}

func writeValue(e *jsonio.Encoder, v Value) {
	if s, ok := v.(String); ok {
		e.Text(string(s))
	} else if isValue(v) {
		e.Token(formatValue(v))
	} else {
		e.Failf("%v is not a Real, an Integer, a Boolean or a String", v)
	}
}
