package hdf5

import (
	"encoding/binary"
	"math"
	"slices"
	"strings"
)

// A Block is consecutive elements, as they are stored. Its methods convert them,
// into a buffer that they reuse if it is large enough.
type Block struct {
	dataset *Dataset
	data    []byte
}

// Type returns that of the elements.
func (b Block) Type() *Type { return b.dataset.Type }

// Len returns the number of elements.
func (b Block) Len() int { return len(b.data) / b.Type().Size }

func (b Block) element(i int) []byte {
	size := b.Type().Size
	return b.data[i*size:][:size]
}

func resized[T any](buffer []T, n int) []T { return slices.Grow(buffer[:0], n)[:n] }

// Ints returns whole numbers. Floats must have no fraction.
func (b Block) Ints(buffer []int64) ([]int64, error) {
	t := b.Type()
	if t.Class == String {
		return nil, b.dataset.Errorf("wrong-type", "holds text, not numbers")
	}
	out := resized(buffer, b.Len())

	// Nearly all ids are stored as one of these two.
	switch {
	case t.isPlainInteger(8):
		var anyBits int64
		for i := range out {
			out[i] = int64(binary.LittleEndian.Uint64(b.data[8*i:]))
			anyBits |= out[i]
		}
		if t.signed || anyBits >= 0 {
			return out, nil
		}
	case t.isPlainInteger(4) && !t.signed:
		for i := range out {
			out[i] = int64(binary.LittleEndian.Uint32(b.data[4*i:]))
		}
		return out, nil
	}

	for i := range out {
		var fits bool
		out[i], fits = t.wholeNumber(b.element(i))
		if !fits {
			return nil, b.dataset.Errorf("bad-value",
				"has %v, where a whole number below 2^63 must be", t.number(b.element(i)))
		}
	}
	return out, nil
}

// Floats returns numbers of any type.
func (b Block) Floats(buffer []float64) ([]float64, error) {
	t := b.Type()
	if t.Class == String {
		return nil, b.dataset.Errorf("wrong-type", "holds text, not numbers")
	}

	out := resized(buffer, b.Len())

	// Nearly all files have one of two types. Not taking those apart makes reading 4 times as fast.
	switch {
	case t.isIEEE(8, 52):
		for i := range out {
			out[i] = math.Float64frombits(binary.LittleEndian.Uint64(b.data[8*i:]))
		}
	case t.isIEEE(4, 23):
		for i := range out {
			out[i] = float64(math.Float32frombits(binary.LittleEndian.Uint32(b.data[4*i:])))
		}
	default:
		for i := range out {
			out[i] = t.number(b.element(i))
		}
	}
	return out, nil
}

// Strings returns text, or the names of an enum's values.
func (b Block) Strings() ([]string, error) {
	t := b.Type()
	if t.Class != String && t.Class != Enum {
		return nil, b.dataset.Errorf("wrong-type", "holds numbers, not text")
	}

	out := make([]string, b.Len())
	for i := range out {
		var err error
		out[i], err = b.text(b.element(i))
		if err != nil {
			return nil, err
		}
	}
	return out, nil
}

func (b Block) text(element []byte) (string, error) {
	t := b.Type()
	switch {
	case t.inHeap:
		return b.dataset.File.heapString(element)
	case t.spacePadded:
		return strings.TrimRight(cString(element), " "), nil
	case t.Class == String:
		return cString(element), nil
	}

	value, _ := t.integer(element)
	name, found := t.names[value]
	if !found {
		return "", b.dataset.Errorf("bad-value", "has %d, which its enum does not name", value)
	}
	return name, nil
}
