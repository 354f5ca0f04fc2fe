package table

import (
	"encoding/binary"
	"math"
	"math/bits"
)

// padding is how far past the end of its text a tuned parser may look. The text
// ends in a line end, at which every scan stops.
const padding = 96

const zeros = 0x3030303030303030

// digitsAt loads eight bytes as digit values, and returns how many bits of them
// are digits before the first that is not.
func digitsAt(b []byte) (word uint64, width uint) {
	word = binary.LittleEndian.Uint64(b) ^ zeros
	return word, uint(bits.TrailingZeros64((word|(word+0x7676767676767676))&0x8080808080808080)) &^ 7
}

// eightDigits returns the number whose first digit is in the lowest byte.
func eightDigits(word uint64) uint64 {
	word = (word * (10<<8 + 1) >> 8) & 0x00ff00ff00ff00ff
	word = (word * (100<<16 + 1) >> 16) & 0x0000ffff0000ffff
	return word * (10000<<32 + 1) >> 32
}

// nearHalfway reports whether f, which may be a few bits off, is too near the
// middle of two 32-bit floats for it to say which is right.
func nearHalfway(f float64) bool {
	const margin = 32
	return (math.Float64bits(f)-(1<<28-margin))&(1<<29-1) <= 2*margin
}

// shortPairs reads rows like "123456,7890.123", with up to seven digits in each
// of the three parts, until one is different.
func (p *parser) shortPairs(text []byte, out Columns, row int) (used, next int) {
	if p.roles[0] != gidRole {
		return 0, row
	}
	separator, mark, tabs := p.separator, p.mark, p.separator == ' '
	if tabs && len(text) > 0 {
		if _, width := digitsAt(text[:8]); text[:9][width/8] == '\t' {
			separator = '\t'
		}
	}
	gids, times, padded := out.GIDs, out.Values[0][:len(out.GIDs)], text[:len(text)+padding]
	for ; used < len(text) && uint(row) < uint(len(gids)); row++ {
		w := (*[padding]byte)(padded[used:])
		gid, gidWidth := digitsAt(w[:])
		i := gidWidth / 8 & 7
		if w[i] != separator || gidWidth == 0 {
			break
		}
		if i++; w[i] == ' ' {
			i++
		}
		whole, wholeWidth := digitsAt(w[i&15:])
		if i += wholeWidth / 8 & 7; w[i&31] != mark || wholeWidth == 0 {
			break
		}
		i++
		fraction, fractionWidth := digitsAt(w[i&31:])
		if i += fractionWidth / 8 & 7; w[i&31] != '\n' {
			if i++; w[(i-1)&31] != '\r' || w[i&31] != '\n' {
				break
			}
		}
		t := float64(int64(eightDigits(whole<<(-wholeWidth&63))*1e8+eightDigits(fraction&(1<<(fractionWidth&63)-1)))) * 1e-8
		if nearHalfway(t) {
			break
		}
		gids[row], times[row] = uint32(eightDigits(gid<<(-gidWidth&63))), float32(t)
		used += int(i) + 1
	}
	return used, row
}

var (
	wholePowers = [...]uint64{1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18, 1e19}
	powers      = func() (p [2 * widestPower]float64) {
		for i := range p {
			p[i] = math.Pow10(i - widestPower)
		}
		return p
	}()
)

const widestPower = 64

// number scans an unsigned decimal at text[i] as mantissa × 10^exponent. next is
// 0 if there is none. Digits past the 19th are cut, which exact reports.
func number(text []byte, i int, mark byte) (mantissa uint64, exponent, next int, exact bool) {
	word, width := digitsAt(text[i:])
	if width == 0 {
		return 0, 0, 0, false
	}
	mantissa, exact = eightDigits(word<<(-width&63)), true
	count := int(width / 8)
	for i += count; width == 64 && isDigit(text[i]); i++ {
		if count++; count > 19 {
			return 0, 0, 0, false
		}
		mantissa = mantissa*10 + uint64(text[i]-'0')
	}
	if text[i] == mark {
		for i, width = i+1, 64; width == 64; i += int(width / 8) {
			if word, width = digitsAt(text[i:]); mantissa == 0 {
				count = 0
			}
			n := min(int(width/8), 19-count)
			if exact = exact && n == int(width/8); n > 0 {
				mantissa = mantissa*wholePowers[n] + eightDigits(word<<(uint(-8*n)&63))
				count, exponent = count+n, exponent-n
			}
		}
	}
	if text[i]|0x20 == 'e' {
		sign := text[i+1]
		if i++; sign == '+' || sign == '-' {
			i++
		}
		if !isDigit(text[i]) {
			return 0, 0, 0, false
		}
		power := int(text[i] - '0')
		for n := 0; n < 3 && isDigit(text[i+1]); n++ {
			i++
			power = power*10 + int(text[i]-'0')
		}
		if i++; sign == '-' {
			power = -power
		}
		exponent += power
	}
	return mantissa, exponent, i, exact
}

// anyRows reads well-formed rows of any layout, up to out[limit], until one is
// unusual.
func (p *parser) anyRows(text []byte, out Columns, row, limit int) (used, next int) {
	end, separator, mark, last := len(text), p.separator, p.mark, len(p.roles)-1
	text = text[:end+padding]
	pad := byte('\t') // besides spaces
	if separator == '\t' {
		pad = ' '
	}
	for ; used < end && row < limit; row++ {
		i := used
		for column, r := range p.roles {
			for text[i] == ' ' || text[i] == pad {
				i++
			}
			quoted := text[i] == '"'
			if quoted {
				i++
			}
			if r > gidRole {
				if i = p.skipText(text, i, r); i < 0 {
					return used, row
				}
			} else {
				var sign uint32
				if text[i] == '-' {
					sign = 1
				}
				mantissa, exponent, after, exact := number(text, i+int(sign), mark)
				if i = after; after == 0 || uint(exponent+widestPower) >= 2*widestPower {
					return used, row
				}
				if r == gidRole {
					if exponent < 0 && exponent > -len(wholePowers) && mantissa%wholePowers[-exponent] == 0 {
						mantissa, exponent = mantissa/wholePowers[-exponent], 0
					}
					if exponent != 0 || sign != 0 || !exact || mantissa > math.MaxUint32 {
						return used, row
					}
					out.GIDs[row] = uint32(mantissa)
				} else {
					f := float64(mantissa) * powers[exponent+widestPower]
					if nearHalfway(f) || f > 1e38 || f < 1e-37 && mantissa != 0 || !exact && mantissa < 1e16 {
						return used, row
					}
					out.Values[r][row] = math.Float32frombits(math.Float32bits(float32(f)) | sign<<31)
				}
			}
			if quoted {
				if text[i] != '"' {
					return used, row
				}
				i++
			}
			if text[i] == separator && column < last {
				i++
				continue
			}
			before := i
			for text[i] == ' ' || text[i] == pad {
				i++
			}
			if text[i] == separator { // also one at the end of the row
				i++
			} else if column < last && (separator != ' ' || i == before) {
				return used, row
			}
		}
		if text[i] == '\r' && i+1 < end && text[i+1] == '\n' {
			i++
		}
		if text[i] != '\n' && text[i] != '\r' || i-used > p.Limits.LineBytes {
			return used, row
		}
		used = i + 1
	}
	return used, row
}

// skipText steps over a cell that is one plain word, or returns -1.
func (p *parser) skipText(text []byte, start int, r role) int {
	i := start
	for c := text[i]; c > '\'' && c != p.separator && c != '<' && c != '>'; c = text[i] {
		i++
	}
	if i == start || text[start] >= 0x80 || r == populationRole && string(text[start:i]) != p.population {
		return -1
	}
	return i
}
