package hdf5

import (
	"encoding/binary"
	"math"
	"slices"
)

// isPlainInteger reports whether the type is a little-endian integer that uses all of its size.
func (t *Type) isPlainInteger(size int) bool {
	return t.Class != Float && t.Size == size && !t.bigEndian && t.value.width == 8*size
}

// isIEEE reports whether the type is a little-endian float of IEEE 754.
func (t *Type) isIEEE(size, mantissaWidth int) bool {
	exponentWidth := 8*size - 1 - mantissaWidth
	return t.Class == Float && t.Size == size && !t.bigEndian && t.impliedOne &&
		t.sign.offset == 8*size-1 &&
		t.mantissa == bitField{offset: 0, width: mantissaWidth} &&
		t.exponent == bitField{offset: mantissaWidth, width: exponentWidth} &&
		t.bias == 1<<(exponentWidth-1)-1
}

// A word is the bits of a number of any size.
type word struct{ low, high uint64 }

func (t *Type) word(element []byte) word {
	var little [widestNumber]byte
	copy(little[:], element)
	if t.bigEndian {
		slices.Reverse(little[:t.Size])
	}
	return word{
		low:  binary.LittleEndian.Uint64(little[:]),
		high: binary.LittleEndian.Uint64(little[8:]),
	}
}

// field returns the lowest 64 bits of a field.
func (w word) field(f bitField) uint64 {
	var bits uint64
	if f.offset < 64 {
		bits = w.low>>f.offset | w.high<<(64-f.offset)
	} else {
		bits = w.high >> (f.offset - 64)
	}

	if f.width < 64 {
		bits &= 1<<f.width - 1
	}
	return bits
}

// unsigned returns the value of a field of any width.
func (w word) unsigned(f bitField) float64 {
	value := float64(w.field(f))
	if f.width > 64 {
		upper := w.field(bitField{offset: f.offset + 64, width: f.width - 64})
		value += math.Ldexp(float64(upper), 64)
	}
	return value
}

func (t *Type) isNegative(w word) bool {
	return t.signed && w.field(bitField{offset: t.value.offset + t.value.width - 1, width: 1}) == 1
}

// magnitude returns w, with its bits inverted if it is negative. That is -w - 1.
func (t *Type) magnitude(w word) word {
	if t.isNegative(w) {
		return word{low: ^w.low, high: ^w.high}
	}
	return w
}

// integer converts an element of an integer type, if it fits.
func (t *Type) integer(element []byte) (n int64, fits bool) {
	w := t.word(element)
	magnitude := t.magnitude(w)

	n = int64(magnitude.field(t.value))
	fits = n >= 0 && magnitude.unsigned(t.value) <= 1<<63
	if t.isNegative(w) {
		n = ^n
	}
	return n, fits
}

// wholeNumber converts an element of any numeric type, if it is whole and fits.
func (t *Type) wholeNumber(element []byte) (n int64, fits bool) {
	if t.Class != Float {
		return t.integer(element)
	}
	f := t.number(element)
	return int64(f), f == math.Trunc(f) && math.Abs(f) < 1<<63
}

// number converts an element of any numeric type.
func (t *Type) number(element []byte) float64 {
	w := t.word(element)
	if t.Class == Float {
		return t.float(w)
	}

	if n, fits := t.integer(element); fits {
		return float64(n)
	}
	if t.isNegative(w) {
		return -t.magnitude(w).unsigned(t.value)
	}
	return w.unsigned(t.value)
}

func (t *Type) float(w word) float64 {
	exponent := int(w.field(t.exponent))
	mantissa := w.unsigned(t.mantissa)

	// The x87's long double stores the 1 before the point, which others imply.
	fraction := t.mantissa
	if !t.impliedOne {
		fraction.width--
	}

	var value float64
	switch {
	case exponent == 1<<t.exponent.width-1 && w.unsigned(fraction) != 0:
		return math.NaN()
	case exponent == 1<<t.exponent.width-1:
		value = math.Inf(1)
	case exponent == 0:
		value = math.Ldexp(mantissa, 1-t.bias-fraction.width)
	case t.impliedOne:
		value = math.Ldexp(mantissa+math.Ldexp(1, fraction.width), exponent-t.bias-fraction.width)
	default:
		value = math.Ldexp(mantissa, exponent-t.bias-fraction.width)
	}

	if w.field(t.sign) == 1 {
		return -value
	}
	return value
}
