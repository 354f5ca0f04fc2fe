package hdf5

import (
	"bytes"
	"math"
)

// A cursor takes the fields of a structure in order. Past the end it returns zeros
// and sets short, so that its user needs to check only once.
type cursor struct {
	file  *File
	data  []byte
	short bool
}

func (f *File) cursor(data []byte) *cursor { return &cursor{file: f, data: data} }

func (c *cursor) bytes(n int) []byte {
	if n < 0 || n > len(c.data) {
		c.data = nil
		c.short = true
		return nil
	}

	field := c.data[:n:n]
	c.data = c.data[n:]
	return field
}

func (c *cursor) skip(n int) { c.bytes(n) }

// uint takes a little-endian number of up to 8 bytes.
func (c *cursor) uint(size int) uint64 {
	var n uint64
	for i, b := range c.bytes(size) {
		n |= uint64(b) << (8 * i)
	}
	return n
}

// int takes a number of up to 4 bytes. One that an int32 cannot hold becomes negative.
func (c *cursor) int(size int) int { return int(int32(c.uint(size))) }

func (c *cursor) length() uint64 { return c.uint(c.file.lengthSize) }

func (c *cursor) address() address {
	size := c.file.offsetSize
	at := address(c.uint(size))
	if at == undefined>>(64-8*size) {
		return undefined
	}
	return at
}

// limit takes the largest size of a dimension, which has all its bits set if there is none.
func (c *cursor) limit() int64 {
	size := c.length()
	if size == math.MaxUint64>>(64-8*c.file.lengthSize) {
		return unlimited
	}
	return int64(min(size, unlimited-1))
}

// padded takes n bytes, and what fills them up to a multiple of 8.
func (c *cursor) padded(n int) []byte {
	field := c.bytes(n)
	c.skip(min(-n&7, len(c.data)))
	return field
}

// cString returns the text up to the first zero byte.
func cString(data []byte) string {
	text, _, _ := bytes.Cut(data, []byte{0})
	return string(text)
}
