package hdf5

import (
	"bytes"
	"fmt"
)

// A Class is a family of types.
type Class int

// The classes that can be read, with the specification's numbers.
const (
	Integer Class = 0
	Float   Class = 1
	String  Class = 3
	Enum    Class = 8

	variableLength Class = 9
)

var otherClasses = map[Class]string{
	2:  "time",
	4:  "bit field",
	5:  "opaque",
	6:  "compound",
	7:  "reference",
	10: "array",
}

// A Type says how one element is stored.
type Type struct {
	Class Class
	Size  int // in bytes

	bigEndian bool
	signed    bool
	value     bitField // of an integer or an enum

	sign, exponent, mantissa bitField
	bias                     int
	impliedOne               bool // the mantissa lacks its leading 1

	inHeap      bool // a string of variable length
	spacePadded bool

	names map[int64]string // of an enum's values
}

// A bitField is some bits of an element, counted from the least significant.
type bitField struct{ offset, width int }

func (b bitField) fits(bytes int) bool { return b.width > 0 && b.offset+b.width <= 8*bytes }

// widestNumber is the size of a quadruple-precision float.
const widestNumber = 16

func (o *Object) readType(c *cursor) (*Type, error) {
	// Every type starts with its version and class in one byte, the class's flags, and its size.
	first := c.int(1)
	version := first >> 4
	flags := c.int(3)
	t := &Type{Class: Class(first & 0xf), Size: c.int(4)}

	isSound := t.Size > 0
	switch t.Class {
	case Integer:
		isSound = isSound && t.readInteger(c, flags)
	case Float:
		isSound = isSound && t.readFloat(c, flags)
	case String:
		t.spacePadded = flags&0xf == 2
	case Enum:
		isSound = isSound && t.readEnum(c, flags&0xffff, version)
	case variableLength:
		if flags&0xf != 1 {
			return nil, o.File.unsupported("sequences of variable length in "+o.Path, "")
		}

		// The element is a reference into the global heap: a length, an address and an index.
		t.Class = String
		t.inHeap = true
		isSound = t.Size == 8+o.File.offsetSize
	default:
		if name := otherClasses[t.Class]; name != "" {
			return nil, o.File.unsupported(fmt.Sprintf("the %s type in %s", name, o.Path), "")
		}
		isSound = false
	}

	if !isSound || c.short {
		return nil, o.badMessage("type")
	}
	return t, nil
}

func (t *Type) readInteger(c *cursor, flags int) (isSound bool) {
	t.bigEndian = flags&1 != 0
	t.signed = flags&(1<<3) != 0
	t.value = bitField{offset: c.int(2), width: c.int(2)}
	return t.Size <= widestNumber && t.value.fits(t.Size)
}

func (t *Type) readFloat(c *cursor, flags int) (isSound bool) {
	t.bigEndian = flags&1 != 0
	t.impliedOne = flags>>4&3 == 2
	t.sign = bitField{offset: flags >> 8 & 0xff, width: 1}

	c.skip(4) // the bits of the whole, which follow from those of the parts
	t.exponent = bitField{offset: c.int(1), width: c.int(1)}
	t.mantissa = bitField{offset: c.int(1), width: c.int(1)}
	t.bias = c.int(4)

	isVAX := flags&(1<<6) != 0
	return !isVAX && t.Size <= widestNumber && t.exponent.width < 24 && t.bias >= 0 && t.bias < 1<<24 &&
		t.sign.fits(t.Size) && t.exponent.fits(t.Size) && t.mantissa.fits(t.Size)
}

func (t *Type) readEnum(c *cursor, members, version int) (isSound bool) {
	baseClass := Class(c.int(1) & 0xf)
	baseFlags := c.int(3)
	if baseClass != Integer || c.int(4) != t.Size || !t.readInteger(c, baseFlags) {
		return false
	}

	// All the names come first, and then all the values. Older versions pad each name.
	field := c.bytes
	if version < 3 {
		field = c.padded
	}
	names := make([]string, members)
	for i := range names {
		names[i] = cString(field(bytes.IndexByte(c.data, 0) + 1))
	}

	t.names = map[int64]string{}
	for _, name := range names {
		value, _ := t.integer(c.bytes(t.Size))
		t.names[value] = name
	}
	return true
}
