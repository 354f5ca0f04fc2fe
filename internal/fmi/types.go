package fmi

import (
	"math"
	"slices"
	"strconv"
	"strings"
)

// Storage returns the name that FMI 3 has for the type.
func (t Type) Storage() string {
	switch t.Element {
	case "Real":
		return "Float64"
	case "Integer":
		return "Int32"
	}
	return t.Element
}

// IntegerRange returns the values that an integer type of FMI 3 holds.
func IntegerRange(storage string) (lowest int64, highest uint64, ok bool) {
	switch storage {
	case "Int8":
		return math.MinInt8, math.MaxInt8, true
	case "Int16":
		return math.MinInt16, math.MaxInt16, true
	case "Int32":
		return math.MinInt32, math.MaxInt32, true
	case "Int64", "Enumeration":
		return math.MinInt64, math.MaxInt64, true
	case "UInt8":
		return 0, math.MaxUint8, true
	case "UInt16":
		return 0, math.MaxUint16, true
	case "UInt32":
		return 0, math.MaxUint32, true
	case "UInt64":
		return 0, math.MaxUint64, true
	}
	return 0, 0, false
}

// CutIndex splits the name of an array's element, such as "A[1,0]", into the
// array's name and the element's indices. The indices are nil if name has none.
func CutIndex(name string) (array string, indices []int) {
	open := strings.LastIndexByte(name, '[')
	if open < 0 || !strings.HasSuffix(name, "]") {
		return name, nil
	}

	for text := range strings.SplitSeq(name[open+1:len(name)-1], ",") {
		index, err := strconv.ParseUint(text, 10, 31)
		if err != nil {
			return name, nil
		}
		indices = append(indices, int(index))
	}
	return name[:open], indices
}

// Offset returns the place of an element in its array, which is stored row by row.
func Offset(dimensions, indices []int) (offset int, ok bool) {
	if len(indices) != len(dimensions) {
		return 0, false
	}
	for axis, index := range indices {
		if index >= dimensions[axis] {
			return 0, false
		}
		offset = offset*dimensions[axis] + index
	}
	return offset, true
}

// Subscript is the inverse of [Offset]. It returns text such as "[1,0]", and ""
// for a scalar.
func Subscript(dimensions []int, offset int) string {
	if len(dimensions) == 0 {
		return ""
	}

	indices := make([]string, len(dimensions))
	for axis, length := range slices.Backward(dimensions) {
		indices[axis] = strconv.Itoa(offset % length)
		offset /= length
	}
	return "[" + strings.Join(indices, ",") + "]"
}

// Count returns the number of elements in an array, which is 1 for a scalar. It
// is not ok if that is above limit.
func Count(dimensions []int, limit int) (count int, ok bool) {
	// A float cannot overflow here.
	product := 1.0
	for _, length := range dimensions {
		product *= float64(max(length, 0))
	}
	if !(product <= float64(limit)) {
		return 0, false
	}
	return int(product), true
}
