package table

// The parsers in this file read rows like "123456,7890.123". They stand in for the
// vector code where there is none, and make reading such rows 2.6 times as fast as
// generalRows does. The masks on their indices change no index, and spare the checks of bounds.

import (
	"encoding/binary"
	"math/bits"
)

// shortPairs reads rows with up to seven digits in each of the three parts.
//
// The next row's start comes from the line feed alone, and not from the lengths
// of the three parts. So the processor can work on several rows at once.
//
// A name that ends in At or End is an offset in bytes from the row's start. The steps
// stay in one loop, because the compiler would not inline a function that reads a row.
func (p *parser) shortPairs(text []byte, out Columns, row int) (used, next int) {
	separator := p.separatorOfPairs(text)
	mark := p.mark

	gids := out.GIDs
	times := out.Values[0][:len(gids)]
	padded := text[:len(text)+padding]

	for used < len(text) && uint(row) < uint(len(gids)) {
		w := (*[padding]byte)(padded[used:])
		lineEnd := lineFeedIn(w)

		// Of "123456, 7890.123", this is "123456, ".
		gid := digitRunAt(w[:])
		gidEnd := gid.length()
		if w[gidEnd] != separator || gid.isEmpty() {
			break
		}
		timeAt := gidEnd + 1
		if w[timeAt] == ' ' {
			timeAt++
		}

		// This is "7890.".
		whole := digitRunAt(w[timeAt&15:])
		markAt := timeAt + whole.length()
		if w[markAt&31] != mark || whole.isEmpty() {
			break
		}

		// This is "123", which only a carriage return may follow.
		fraction := digitRunAt(w[(markAt+1)&31:])
		timeEnd := markAt + 1 + fraction.length()
		if timeEnd != lineEnd && (timeEnd+1 != lineEnd || w[timeEnd&31] != '\r') {
			break
		}

		hundredMillionths := whole.number()*1e8 + fraction.asEightDecimals()
		time := float64(int64(hundredMillionths)) * 1e-8
		if nearHalfway(time) {
			break
		}

		gids[row] = uint32(gid.number())
		times[row] = float32(time)
		used += int(lineEnd) + 1
		row++
		if !whole.fitsInAWordWith(fraction) {
			continue
		}

		// The rows that follow mostly have this one's shape, and need no search, which gains a half.
		shape := pairShape{
			model:   w[gidEnd : lineEnd+1],
			timeAt:  timeAt - gidEnd,
			markAt:  markAt - gidEnd,
			timeEnd: timeEnd - gidEnd,
		}
		length, count := shape.rows(text[used:], gids[row:], times[row:])
		used += length
		row += count
	}
	return used, row
}

// separatorOfPairs returns the byte that is expected after a GID. Where white space
// separates the cells, the first row says which kind.
func (p *parser) separatorOfPairs(text []byte) byte {
	_, gidBits := digitsAt(text[:8])
	if p.separator == ' ' && text[:9][gidBits/8] == '\t' {
		return '\t'
	}
	return p.separator
}

// A digitRun is the digits that eight bytes start with.
type digitRun struct {
	word uint64 // the bytes' values as digits
	bits uint   // how much of the word the digits take
}

// digitRunAt does not call digitsAt, nor number leadingDigits, since each further level
// of inlining leaves an idle instruction in the loop.
func digitRunAt(b []byte) digitRun {
	word := valuesAt(b)
	return digitRun{word: word, bits: uint(bits.TrailingZeros64(nonDigits(word))) &^ 7}
}

func (d digitRun) isEmpty() bool { return d.bits == 0 }

// length is in bytes. Eight digits give 0, so the caller finds a digit where it
// expects the run's end, and leaves the row to another parser.
func (d digitRun) length() uint { return (d.bits / 8) & 7 }

func (d digitRun) number() uint64 { return eightDigits(d.word << (-d.bits & 63)) }

// asEightDecimals puts zeros after the digits, so "123" gives 12300000.
func (d digitRun) asEightDecimals() uint64 { return eightDigits(d.word & (1<<(d.bits&63) - 1)) }

func (d digitRun) fitsInAWordWith(other digitRun) bool { return d.bits+other.bits <= 64 }

// A pairShape is all of a row after its GID, where the time has at most eight digits.
type pairShape struct {
	model                   []byte // such as ", 7890.123\r\n"
	timeAt, markAt, timeEnd uint   // indices into model
}

// rows reads the rows that differ from the model only in their digits.
func (s *pairShape) rows(text []byte, gids []uint32, times []float32) (used, count int) {
	timeAt, markAt, timeEnd := s.timeAt&3, s.markAt&15, s.timeEnd&15
	end := uint(len(s.model)-1) & 15
	separator, beforeTime := s.model[0], s.model[timeAt-1]
	mark, afterTime := s.model[markAt], s.model[timeEnd]

	// A load from one byte further on puts the fraction right behind the whole part.
	wholeDigits := markAt - timeAt
	wholeMask := uint64(1)<<(8*wholeDigits) - 1
	fractionMask := (uint64(1)<<(8*(timeEnd-timeAt-1)) - 1) &^ wholeMask
	divisor := float64(wholePowers[8-wholeDigits])

	padded := text[:len(text)+padding]
	times = times[:len(gids)]
	for ; used < len(text) && uint(count) < uint(len(gids)); count++ {
		w := (*[padding]byte)(padded[used:])
		gid, gidBits := digitsAt(w[:])
		gidEnd := (gidBits / 8) & 7
		rest := (*[16]byte)(w[gidEnd:])
		digits := valuesAt(rest[timeAt:])&wholeMask | valuesAt(rest[timeAt+1:])&fractionMask

		if gidEnd == 0 || rest[0] != separator || rest[(timeAt-1)&3] != beforeTime {
			break
		}
		if nonDigits(digits) != 0 || rest[markAt] != mark || rest[timeEnd] != afterTime || rest[end] != '\n' {
			break
		}

		// A quotient of eight digits is either exactly halfway between two 32-bit floats,
		// or too far from there for the rounding to 64 bits to matter.
		times[count] = float32(float64(int64(eightDigits(digits))) / divisor)
		gids[count] = uint32(leadingDigits(gid, gidBits))
		used += int(gidEnd+end) + 1
	}
	return used, count
}

// lineFeedIn returns the index of the first line feed among 24 bytes. Without one,
// it returns an index that no short row reaches.
func lineFeedIn(w *[padding]byte) uint {
	if found := lineFeeds(w[0:]); found != 0 {
		return uint(bits.TrailingZeros64(found)) / 8
	}

	// Rows are about 16 bytes long, so a branch here would be a toss-up. An index
	// of 8 means that its word has no line feed, and only then is index/8 not 0.
	second := uint(bits.TrailingZeros64(lineFeeds(w[8:]))) / 8
	third := uint(bits.TrailingZeros64(lineFeeds(w[16:]))) / 8
	third += third / 8 * padding
	return 8 + second + second/8*third
}

// lineFeeds returns a word whose lowest set bit is in the first line feed of eight
// bytes. Taking 1 from a zero byte borrows, which sets its top bit.
func lineFeeds(b []byte) uint64 {
	word := binary.LittleEndian.Uint64(b) ^ '\n'*everyByte
	return (word - everyByte) &^ word & (0x80 * everyByte)
}
