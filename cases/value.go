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

// A Value is a [Real], an [Integer], a [Boolean] or a [String], or rarely an
// [Unsigned]. [Float] gives the number in any of them.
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

	// An Unsigned is a whole number that is too large for an [Integer]. Only a
	// UInt64 variable of FMI 3 can hold one.
	Unsigned uint64

	// A Boolean is true or false.
	Boolean bool

	// A String is text. For a Binary variable of FMI 3 it is the bytes in hexadecimal.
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

// Type returns [TypeInteger].
func (Unsigned) Type() Type { return TypeInteger }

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

// Float returns the number in v. A Boolean gives 0 or 1, and a String or nil
// gives NaN.
func Float(v Value) float64 {
	if _, isBoolean := v.(Boolean); isBoolean {
		v = convert(v, TypeInteger)
	}
	f, isNumber := toFloat(v)
	if !isNumber {
		return math.NaN()
	}
	return f
}

// isValue is false for nil, and for a type from outside this package.
func isValue(v Value) bool {
	switch v.(type) {
	case Real, Integer, Unsigned, Boolean, String:
		return true
	}
	return false
}

func toFloat(v Value) (f float64, isNumber bool) {
	switch v := v.(type) {
	case Real:
		return float64(v), true
	case Integer:
		return float64(v), true
	case Unsigned:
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
	if f != math.Trunc(f) || strings.Contains(text, ".") {
		return Real(f)
	}

	if n, err := strconv.ParseInt(text, 0, 64); err == nil {
		return Integer(n)
	}
	if n, err := strconv.ParseUint(text, 0, 64); err == nil {
		return Unsigned(n)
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

// Convert returns v as a value of type t, as a study reads its settings: the String "2"
// is the Real 2, and the Real 2 is the Integer 2. It returns nil if v is no such value.
func (t Type) Convert(v Value) Value { return convert(v, t) }

// convert returns v as a value of type t, or nil if it is none. An empty type
// is unknown, and takes any value.
func convert(v Value, t Type) Value {
	if !isValue(v) {
		return nil
	}
	if t == "" || v.Type() == t {
		return v
	}

	switch v := v.(type) {
	case String:
		text := strings.TrimSpace(string(v))
		if b, err := strconv.ParseBool(text); err == nil && t == TypeBoolean {
			return Boolean(b)
		}
		return convert(numberOf(text), t)
	case Boolean:
		if t != TypeInteger {
			return nil
		}
		if v {
			return Integer(1)
		}
		return Integer(0)
	}

	// Above 2^53 a float no longer tells which whole number was meant.
	f, _ := toFloat(v)
	switch {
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
	if f, isReal := v.(Real); isReal {
		return string(textio.AppendReal(nil, float64(f)))
	}
	return fmt.Sprint(v)
}

func writeValue(e *jsonio.Encoder, v Value) {
	if text, isString := v.(String); isString {
		e.Text(string(text))
		return
	}
	if !isValue(v) {
		e.Failf("%v is not a Real, an Integer, a Boolean or a String", v)
	}
	e.Token(formatValue(v))
}
