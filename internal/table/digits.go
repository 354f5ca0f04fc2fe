package table

// This file reads eight digits at a time, in one 64-bit word. The first digit is
// in the lowest byte.

import (
	"encoding/binary"
	"math"
	"math/bits"
)

// padding is how far past the end of its text a tuned parser may look. The text
// ends in a line end, at which every scan stops.
const padding = 96

const everyByte = 0x0101010101010101

// nonDigits returns a word with the top bit set in each byte of values that is
// above 9. Adding 0x76 carries into that bit from 10 on.
func nonDigits(values uint64) uint64 {
	return (values | (values + 0x76*everyByte)) & (0x80 * everyByte)
}

// valuesAt loads eight bytes, with the digits turned into their values.
func valuesAt(b []byte) uint64 { return binary.LittleEndian.Uint64(b) ^ '0'*everyByte }

// digitsAt loads eight bytes as digit values, and returns how many bits of them
// are digits before the first that is not.
func digitsAt(b []byte) (word uint64, width uint) {
	word = valuesAt(b)
	return word, uint(bits.TrailingZeros64(nonDigits(word))) &^ 7
}

// eightDigits returns the number in a word. Each multiplication joins neighbours:
// digits into pairs, pairs into fours, and fours into the whole.
func eightDigits(word uint64) uint64 {
	word = (word * (10<<8 + 1) >> 8) & 0x00ff00ff00ff00ff
	word = (word * (100<<16 + 1) >> 16) & 0x0000ffff0000ffff
	return word * (10000<<32 + 1) >> 32
}

// leadingDigits returns the number in the first width bits of a word. Shifting
// them to the top makes the rest leading zeros.
func leadingDigits(word uint64, width uint) uint64 { return eightDigits(word << (-width & 63)) }

// nearHalfway reports whether f, which may be a few bits off, is too near the
// middle of two 32-bit floats for it to say which is right. A float32 lacks the
// lowest 29 bits of a float64, and the middle has only the highest of those set.
func nearHalfway(f float64) bool {
	const margin = 32
	return (math.Float64bits(f)-(1<<28-margin))&(1<<29-1) <= 2*margin
}

// widestPower bounds the exponents that the tuned parsers take.
const widestPower = 64

// mostDigits is how many decimal digits always fit in 64 bits.
const mostDigits = 19

var wholePowers = func() (powers [mostDigits + 1]uint64) {
	powers[0] = 1
	for i := 1; i < len(powers); i++ {
		powers[i] = 10 * powers[i-1]
	}
	return powers
}()

// powers has 10^n at the index n + widestPower.
var powers = func() (powers [2 * widestPower]float64) {
	for i := range powers {
		powers[i] = math.Pow10(i - widestPower)
	}
	return powers
}()

// A decimal is mantissa × 10^exponent, less any digits past the 19th.
type decimal struct {
	mantissa uint64
	exponent int
	isCut    bool // digits were left out
}

// scanDecimal scans an unsigned number at text[i]. It returns the index after the
// number, or 0 if there is none that it can take.
func scanDecimal(text []byte, i int, mark byte) (d decimal, next int) {
	word, width := digitsAt(text[i:])
	if width == 0 {
		return d, 0
	}
	d.mantissa = leadingDigits(word, width)
	count := int(width / 8)
	i += count

	// More than eight digits before the mark are rare, and go one by one.
	for width == 64 && isDigit(text[i]) {
		if count == mostDigits {
			return d, 0
		}
		d.mantissa = d.mantissa*10 + uint64(text[i]-'0')
		count++
		i++
	}

	if text[i] == mark {
		i++
		for width = 64; width == 64; i += int(width / 8) {
			word, width = digitsAt(text[i:])
			if d.mantissa == 0 {
				count = 0 // leading zeros take no room
			}

			taken := min(int(width/8), mostDigits-count)
			d.isCut = d.isCut || taken < int(width/8)
			if taken > 0 {
				d.mantissa = d.mantissa*wholePowers[taken] + leadingDigits(word, uint(8*taken))
				d.exponent -= taken
				count += taken
			}
		}
	}

	if text[i] != 'e' && text[i] != 'E' {
		return d, i
	}
	power, next := scanExponent(text, i+1)
	d.exponent += power
	return d, next
}

// scanExponent takes up to four digits. A fifth is left for the caller to balk at.
func scanExponent(text []byte, i int) (power, next int) {
	sign := text[i]
	if sign == '+' || sign == '-' {
		i++
	}
	if !isDigit(text[i]) {
		return 0, 0
	}

	for end := i + 4; i < end && isDigit(text[i]); i++ {
		power = power*10 + int(text[i]-'0')
	}
	if sign == '-' {
		power = -power
	}
	return power, i
}

// gid is not ok unless the number is plainly a whole one of 32 bits.
func (d decimal) gid() (gid uint32, ok bool) {
	whole := d.mantissa
	if d.exponent != 0 {
		if d.exponent > 0 || d.exponent < -mostDigits || whole%wholePowers[-d.exponent] != 0 {
			return 0, false
		}
		whole /= wholePowers[-d.exponent]
	}
	return uint32(whole), !d.isCut && whole <= math.MaxUint32
}

// float32 is not ok unless the nearest 32-bit float is beyond doubt.
func (d decimal) float32() (value float32, ok bool) {
	if uint(d.exponent+widestPower) >= uint(len(powers)) {
		return 0, false
	}

	f := float64(d.mantissa) * powers[d.exponent+widestPower]
	isExtreme := f > 1e38 || f < 1e-37 && d.mantissa != 0
	lacksDigits := d.isCut && d.mantissa < 1e16
	return float32(f), !nearHalfway(f) && !isExtreme && !lacksDigits
}
