package table

// The parsers in this file read well-formed rows, and stop at the first that is
// in any way unusual. Each returns the bytes that it used, and the next row of out.

import (
	"math"
)

// numpyWidth is the length of a number such as 6.520000000000000000e+02, which is
// what numpy.savetxt writes by default.
const numpyWidth = 24

func isNumPyNumber(text []byte) bool { return text[1] == '.' && text[20] == 'e' }

// numpyNumber needs no search for the number's parts, as all have fixed places.
func numpyNumber(text *[numpyWidth + 8]byte) (d decimal, ok bool) {
	// The first digit moves into the place of the point. That gives 16 digits in two
	// words, and three more in a third, which ends in the exponent.
	first := valuesAt(text[1:])&^0xff | uint64(text[0]^'0')
	second := valuesAt(text[9:])
	third := valuesAt(text[17:])
	last := third & 0xffffff
	power := third >> 40 & 0xffff

	sign := text[21]
	ok = text[1] == '.' && text[20] == 'e' && (sign == '+' || sign == '-') &&
		nonDigits(first)|nonDigits(second)|nonDigits(last)|nonDigits(power) == 0

	d.mantissa = (eightDigits(first)*1e8+eightDigits(second))*1e3 + leadingDigits(last, 24)
	d.exponent = int(power&0xff*10 + power>>8)
	if sign == '-' {
		d.exponent = -d.exponent
	}
	d.exponent -= mostDigits - 1
	return d, ok
}

// numpyPairs reads rows of two such numbers, and makes reading them twice as fast.
func (p *parser) numpyPairs(text []byte, out Columns, row int) (used, next int) {
	if p.mark != '.' {
		return 0, row
	}
	gidAt, timeAt := 0, numpyWidth+1
	if p.roles[0] != gidRole {
		gidAt, timeAt = timeAt, gidAt
	}

	// Every row has the same width, so its parts are at fixed places. As an array, the row
	// needs no checks of bounds, and the padding makes it safe to look past the last one.
	padded := text[:len(text)+padding]

	for ; used < len(text) && row < len(out.GIDs); row++ {
		w := (*[padding]byte)(padded[used:])
		end := 2*numpyWidth + 1
		if w[end] == '\r' {
			end++
		}
		between := w[numpyWidth]
		isSeparated := between == p.separator || between == '\t' && p.separator == ' '
		if !isSeparated || w[end] != '\n' || used+end >= len(text) {
			break
		}

		// Both numbers are worked out before either is checked, so one branch serves for all.
		gidNumber, gidIsNumber := numpyNumber((*[numpyWidth + 8]byte)(w[gidAt:]))
		timeNumber, timeIsNumber := numpyNumber((*[numpyWidth + 8]byte)(w[timeAt:]))
		gid, isGID := gidNumber.gid()
		time, isSure := timeNumber.float32()
		if !gidIsNumber || !timeIsNumber || !isGID || !isSure {
			break
		}

		out.GIDs[row] = gid
		out.Values[0][row] = time
		used += end + 1
	}
	return used, row
}

// generalRows reads rows of any layout, up to out[limit].
func (p *parser) generalRows(text []byte, out Columns, row, limit int) (used, next int) {
	end := len(text)
	text = text[:end+padding]

	for ; used < end && row < limit; row++ {
		i := used
		for column, r := range p.roles {
			i = p.generalCell(text, i, r, out, row)
			if i < 0 {
				return used, row
			}

			// Most cells are followed straight by the separator.
			isLast := column == len(p.roles)-1
			if text[i] == p.separator && !isLast {
				i++
				continue
			}
			i = p.skipSeparator(text, i, isLast)
			if i < 0 {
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

func (p *parser) skipPadding(text []byte, i int) int {
	for text[i] == ' ' || text[i] == '\t' && p.separator != '\t' {
		i++
	}
	return i
}

// skipSeparator returns the start of the next cell, or -1. A row may end in a
// separator too.
func (p *parser) skipSeparator(text []byte, start int, isLast bool) int {
	i := p.skipPadding(text, start)
	switch {
	case text[i] == p.separator:
		return i + 1
	case isLast || p.separator == ' ' && i > start:
		return i
	}
	return -1
}

// generalCell stores one cell, and returns the index after it, or -1.
func (p *parser) generalCell(text []byte, i int, r role, out Columns, row int) int {
	i = p.skipPadding(text, i)
	quoted := text[i] == '"'
	if quoted {
		i++
	}

	if r.isNumber() {
		i = p.storeNumber(text, i, r, out, row)
	} else {
		i = p.skipText(text, i, r)
	}

	switch {
	case !quoted || i < 0:
		return i
	case text[i] == '"':
		return i + 1
	}
	return -1
}

func (p *parser) storeNumber(text []byte, i int, r role, out Columns, row int) int {
	// The sign is kept as a number, since a branch on a network's signs is a toss-up.
	var sign uint32
	if text[i] == '-' {
		sign = 1
	}
	d, next := scanDecimal(text, i+int(sign), p.mark)
	if next == 0 {
		return -1
	}

	if r == gidRole {
		gid, ok := d.gid()
		if !ok || sign != 0 {
			return -1
		}
		out.GIDs[row] = gid
		return next
	}

	value, ok := d.float32()
	if !ok {
		return -1
	}
	out.Values[r][row] = math.Float32frombits(math.Float32bits(value) | sign<<31)
	return next
}

// skipText steps over a cell that is one plain word, or returns -1. It leaves
// spaces, quotes, "#" and conflict markers to the plain parser.
func (p *parser) skipText(text []byte, start int, r role) int {
	i := start
	for text[i] > '\'' && text[i] != p.separator && text[i] != '<' && text[i] != '>' {
		i++
	}

	if i == start || text[start] >= 0x80 || r == populationRole && string(text[start:i]) != p.population {
		return -1
	}
	return i
}
