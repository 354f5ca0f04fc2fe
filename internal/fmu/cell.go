package fmu

import (
	"encoding/hex"
	"fmt"
	"math"
	"strings"
	"unsafe"

	"github.com/simformats/simformats/cases"
)

// A kind is how the values of a type are laid out, and which functions move them.
type kind struct {
	suffix string // of the functions' names
	class  class
	size   int // in bytes, of a number
}

type class uint8

const (
	float class = iota
	signed
	unsigned
	boolean
	text
	binary
)

func (k kind) isText() bool { return k.class == text || k.class == binary }

var kinds = map[string]kind{
	"Float32":     {"Float32", float, 4},
	"Float64":     {"Float64", float, 8},
	"Int8":        {"Int8", signed, 1},
	"Int16":       {"Int16", signed, 2},
	"Int32":       {"Int32", signed, 4},
	"Int64":       {"Int64", signed, 8},
	"Enumeration": {"Int64", signed, 8},
	"UInt8":       {"UInt8", unsigned, 1},
	"UInt16":      {"UInt16", unsigned, 2},
	"UInt32":      {"UInt32", unsigned, 4},
	"UInt64":      {"UInt64", unsigned, 8},
	"Boolean":     {"Boolean", boolean, 1},
	"String":      {"String", text, 0},
	"Binary":      {"Binary", binary, 0},
}

// kindOf is not ok for a clock, which has meaning only in event mode.
func kindOf(storage string, version int) (k kind, ok bool) {
	switch {
	case version == 3:
	case storage == "Float64":
		return kind{suffix: "Real", class: float, size: 8}, true
	case storage == "Int32" || storage == "Enumeration":
		return kind{suffix: "Integer", class: signed, size: 4}, true
	case storage == "Boolean" && version == 2:
		return kind{suffix: "Boolean", class: boolean, size: 4}, true
	}
	k, ok = kinds[storage]
	return k, ok
}

// A Cell is the place of one scalar in a batch. It stays valid as the batch grows.
type Cell struct {
	group   *group
	index   int
	negated bool
}

func (g *group) cell(index int) Cell { return Cell{group: g, index: index} }

// Same reports whether two cells hold the same value, perhaps under two names.
func (c Cell) Same(other Cell) bool { return c.group == other.group && c.index == other.index }

func (c Cell) address() unsafe.Pointer {
	return unsafe.Add(unsafe.Pointer(&c.group.words[0]), c.index*c.group.size)
}

// Float returns the value of a cell of a real type.
func (c Cell) Float() float64 {
	if c.group.size == 4 {
		return float64(*(*float32)(c.address()))
	}

	f := math.Float64frombits(c.group.words[c.index])
	if c.negated {
		return -f
	}
	return f
}

// SetFloat sets a cell of a real type.
func (c Cell) SetFloat(f float64) {
	if c.negated {
		f = -f
	}
	if c.group.size == 4 {
		*(*float32)(c.address()) = float32(f)
		return
	}
	c.group.words[c.index] = math.Float64bits(f)
}

// whole returns the value of a cell of an integer type, or 0 or 1 for a Boolean.
// If isLarge, n has the bits of a uint64 that no int64 can hold.
func (c Cell) whole() (n int64, isLarge bool) {
	var bits uint64
	switch c.group.size {
	case 1:
		bits = uint64(*(*uint8)(c.address()))
	case 2:
		bits = uint64(*(*uint16)(c.address()))
	case 4:
		bits = uint64(*(*uint32)(c.address()))
	default:
		bits = *(*uint64)(c.address())
	}

	switch c.group.class {
	case unsigned:
		return int64(bits), bits > math.MaxInt64
	case boolean:
		if (bits != 0) != c.negated {
			return 1, false
		}
		return 0, false
	}

	// Shifting up and back down spreads the sign over the upper bits.
	spare := 64 - 8*c.group.size
	n = int64(bits) << spare >> spare
	if c.negated {
		n = -n
	}
	return n, false
}

func (c Cell) setWhole(n int64, isLarge bool) error {
	stored := n
	if c.negated && c.group.class == boolean {
		stored = 1 - n
	} else if c.negated {
		stored = -n
	}

	switch c.group.size {
	case 1:
		*(*uint8)(c.address()) = uint8(stored)
	case 2:
		*(*uint16)(c.address()) = uint16(stored)
	case 4:
		*(*uint32)(c.address()) = uint32(stored)
	default:
		*(*uint64)(c.address()) = uint64(stored)
	}

	// A number fits if it comes back the same.
	if back, backIsLarge := c.whole(); back != n || backIsLarge != isLarge {
		return fmt.Errorf("%v does not fit the type %s", wholeValue(n, isLarge), c.group.suffix)
	}
	return nil
}

func wholeValue(n int64, isLarge bool) cases.Value {
	if isLarge {
		return cases.Unsigned(n)
	}
	return cases.Integer(n)
}

// Value returns the cell's value.
func (c Cell) Value() cases.Value {
	switch c.group.class {
	case float:
		return cases.Real(c.Float())
	case text:
		return cases.String(c.group.texts[c.index])
	case binary:
		return cases.String(hex.EncodeToString([]byte(c.group.texts[c.index])))
	case boolean:
		n, _ := c.whole()
		return cases.Boolean(n != 0)
	}
	return wholeValue(c.whole())
}

// SetValue sets the cell to a value of its type. A real also takes an integer.
func (c Cell) SetValue(value cases.Value) error {
	class := c.group.class
	isInteger := class == signed || class == unsigned

	switch v := value.(type) {
	case cases.Real:
		if class == float {
			return c.setReal(float64(v))
		}
	case cases.Integer:
		if class == float {
			return c.setReal(float64(v))
		}
		if isInteger {
			return c.setWhole(int64(v), false)
		}
	case cases.Unsigned:
		if isInteger {
			return c.setWhole(int64(v), v > math.MaxInt64)
		}
	case cases.Boolean:
		if class == boolean || isInteger {
			return c.setWhole(int64(cases.Float(v)), false)
		}
	case cases.String:
		if c.group.isText() {
			return c.setText(string(v))
		}
	}
	return fmt.Errorf("%#v is not of the type %s", value, c.group.suffix)
}

func (c Cell) setReal(f float64) error {
	c.SetFloat(f)
	if math.IsInf(c.Float(), 0) && !math.IsInf(f, 0) {
		return fmt.Errorf("%v does not fit the type %s", f, c.group.suffix)
	}
	return nil
}

func (c Cell) setText(s string) error {
	if c.group.class == binary {
		decoded, err := hex.DecodeString(s)
		c.group.texts[c.index] = string(decoded)
		return err
	}

	if strings.Contains(s, "\x00") {
		return fmt.Errorf("%q holds a zero byte, where a string of C would end", s)
	}
	c.group.texts[c.index] = s
	return nil
}

// CopyFrom sets the cell to the value of another of the same [cases.Type]. It
// allocates nothing for a number.
func (c Cell) CopyFrom(source Cell) error {
	switch {
	case c.group.class == float:
		c.SetFloat(source.Float())
		return nil
	case c.group.isText():
		return c.SetValue(source.Value())
	}
	return c.setWhole(source.whole())
}
