package expr

import (
	"math"
	"math/big"
	"slices"
)

// A dtype is the type of an array's elements. Mixing two gives the greater.
type dtype uint8

const (
	boolType dtype = iota
	intType
	floatType
)

// maxExact bounds the integers in an array, which are kept as floats. It is
// also well short of where NumPy's would wrap around.
const maxExact = 1 << 53

// maxAxes is NumPy's own limit.
const maxAxes = 32

// An array is a NumPy array in row-major order. One without axes is a NumPy
// scalar, whose arithmetic differs from that of Python's numbers.
type array struct {
	shape   []int
	kind    dtype
	data    []float64
	differs bool // made by !=, which holds of vectors if it holds of any element
}

func (t dtype) value(f float64) Value {
	switch t {
	case boolType:
		return f != 0
	case intType:
		return big.NewInt(int64(f))
	default:
		return f
	}
}

// cells counts an empty axis as one, as its rows still cost memory.
func cells(shape []int) int {
	n := 1.0
	for _, length := range shape {
		n *= float64(max(length, 1))
	}
	return int(min(n, math.MaxInt32))
}

func (e *Evaluator) newArray(kind dtype, shape ...int) *array {
	if len(shape) > maxAxes || slices.ContainsFunc(shape, func(n int) bool { return n < 0 }) {
		panic(failf("an array has a negative length, or too many axes"))
	}
	n := cells(shape)
	e.reserve(float64(n))
	if slices.Contains(shape, 0) {
		n = 0
	}
	return &array{shape: shape, kind: kind, data: make([]float64, n)}
}

func scalar(kind dtype, f float64) *array {
	return (&array{kind: kind, data: []float64{f}}).checked()
}

func (a *array) row(i int) *array {
	n := len(a.data) / a.shape[0]
	return &array{shape: a.shape[1:], kind: a.kind, data: a.data[i*n : (i+1)*n]}
}

// checked refuses integers that are no longer exact.
func (a *array) checked() *array {
	if a.kind == intType {
		for i, f := range a.data {
			if !(math.Abs(f) < maxExact) || f != math.Trunc(f) {
				panic(failf("a NumPy integer is too large or is undefined"))
			}
			if f == 0 {
				a.data[i] = 0 // not -0
			}
		}
	}
	return a
}

func element(v Value) (float64, dtype) {
	switch v.(type) {
	case bool:
		return toFloat(v), boolType
	case *big.Int:
		return scalar(intType, toFloat(v)).data[0], intType
	}
	return toFloat(v), floatType
}

func (e *Evaluator) toArray(v Value) *array {
	switch v := v.(type) {
	case *array:
		return v
	case *list:
		if len(v.items) == 0 {
			return e.newArray(floatType, 0)
		}
		rowShape := e.toArray(v.items[0]).shape
		a := e.newArray(boolType, slices.Concat([]int{len(v.items)}, rowShape)...)
		e.fill(a, a.data[:0], v, a.shape)
		return a
	}
	f, kind := element(v)
	return scalar(kind, f)
}

// fill appends the elements of v, which must have the given shape, to data.
func (e *Evaluator) fill(a *array, data []float64, v Value, shape []int) []float64 {
	if l, ok := v.(*list); ok && len(shape) > 0 && len(l.items) == shape[0] && shape[0] > 0 {
		for _, item := range l.items {
			data = e.fill(a, data, item, shape[1:])
		}
		return data
	}
	part := e.toArray(v)
	if !slices.Equal(part.shape, shape) {
		panic(failf("the rows of an array differ in length"))
	}
	a.kind = max(a.kind, part.kind)
	return append(data, part.data...)
}

func (e *Evaluator) mapArray(a *array, kind dtype, f func(float64) float64) *array {
	out := e.newArray(kind, a.shape...)
	for i, x := range a.data {
		out.data[i] = f(x)
	}
	return out.checked()
}

// zip applies f to pairs of elements, broadcasting as NumPy does.
func (e *Evaluator) zip(a, b *array, kind dtype, f func(x, y float64) float64) *array {
	shape := make([]int, max(len(a.shape), len(b.shape)))
	for back := 1; back <= len(shape); back++ {
		m, n := a.axisFromEnd(back), b.axisFromEnd(back)
		if m != n && m != 1 && n != 1 {
			panic(failf("arrays of the shapes %v and %v do not fit together", a.shape, b.shape))
		}

		// An axis of length 1 is stretched to the other's length, even to 0.
		shape[len(shape)-back] = m
		if m == 1 {
			shape[len(shape)-back] = n
		}
	}

	out := e.newArray(kind, shape...)
	for i := range out.data {
		out.data[i] = f(a.broadcast(shape, i), b.broadcast(shape, i))
	}
	return out.checked()
}

func (a *array) axisFromEnd(back int) int {
	if back > len(a.shape) {
		return 1
	}
	return a.shape[len(a.shape)-back]
}

// broadcast returns element i of a, stretched to shape.
func (a *array) broadcast(shape []int, i int) float64 {
	offset, stride := 0, 1
	for back := 1; back <= len(a.shape); back++ {
		length, ownLength := shape[len(shape)-back], a.axisFromEnd(back)
		if ownLength > 1 {
			offset += i % length * stride
		}
		i /= length
		stride *= ownLength
	}
	return a.data[offset]
}

func (e *Evaluator) unaryArray(op string, a *array) *array {
	switch {
	case op == "~" && a.kind == boolType:
		return e.mapArray(a, boolType, func(x float64) float64 { return 1 - x })
	case op == "+" && a.kind != boolType:
		return a
	case op == "-" && a.kind != boolType:
		return e.mapArray(a, a.kind, func(x float64) float64 { return -x })
	}
	panic(failf("%s does not apply to this array", op))
}

func (e *Evaluator) binaryArray(op string, left, right Value) *array {
	a, b := e.toArray(left), e.toArray(right)

	// NumPy repeats the list for some scalars, and multiplies its elements for others.
	_, leftIsList := left.(*list)
	_, rightIsList := right.(*list)
	if op == "*" && (leftIsList && len(b.shape) == 0 || rightIsList && len(a.shape) == 0) {
		panic(failf("a list times a NumPy scalar is not evaluated"))
	}

	// The result has the wider of the two types. For Booleans, * is "and", and + is "or".
	kind := max(a.kind, b.kind)
	switch {
	case op == "@" && len(a.shape) > 0 && len(b.shape) > 0:
		return e.dot(a, b)
	case kind == boolType && (op == "&" || op == "*"):
		return e.zip(a, b, kind, math.Min)
	case kind == boolType && (op == "|" || op == "+"):
		return e.zip(a, b, kind, math.Max)
	case op == "/":
		kind = floatType
	case kind == boolType:
		panic(failf("%s does not apply to NumPy's Booleans", op))
	case op == "**":
		if kind == intType && slices.ContainsFunc(b.data, func(y float64) bool { return y < 0 }) {
			panic(failf("NumPy's integers have no negative powers"))
		}
		e.spend(functionCost * max(len(a.data), len(b.data)))
	}

	apply := floatOperator(op)
	if op != "//" && op != "%" {
		return e.zip(a, b, kind, apply)
	}
	return e.zip(a, b, kind, func(x, y float64) float64 {
		e.checkQuotient(op, x, y)
		return apply(x, y)
	})
}

// dot multiplies vectors and matrices.
func (e *Evaluator) dot(a, b *array) *array {
	if len(a.shape) == 0 || len(b.shape) == 0 {
		product := e.binaryArray("*", a, b)
		if slices.ContainsFunc(product.data, math.IsNaN) {
			panic(failf("what BLAS makes of 0 times infinity differs between machines"))
		}
		return product
	}
	inner, kind := a.axisFromEnd(1), max(a.kind, b.kind)
	if len(a.shape) > 2 || len(b.shape) > 2 || kind == boolType {
		panic(failf("only products of vectors and matrices of numbers are evaluated"))
	}
	if b.shape[0] != inner {
		panic(failf("arrays of the shapes %v and %v have no product", a.shape, b.shape))
	}

	out := e.newArray(kind, slices.Concat(a.shape[:len(a.shape)-1], b.shape[1:])...)
	columns := cells(b.shape[1:])
	terms := make([]float64, inner)
	doubt, largest := 0.0, 0.0
	for i := range out.data {
		e.spend(inner)
		row, column := i/columns, i%columns

		for k := range terms {
			// The conversion keeps the compiler from fusing this with the sum.
			terms[k] = float64(a.data[row*inner+k] * b.data[k*columns+column])
			out.data[i] += terms[k]
		}
		scalar(kind, magnitudeOf(terms)) // no partial sum has left the exact range
		doubt = max(doubt, roundingOf(terms))
		largest = max(largest, math.Abs(out.data[i]))
	}

	// NumPy leaves floats to a BLAS library, which adds in an order of its own.
	e.checkCancellation(doubt, largest)
	e.inexact = e.inexact || kind == floatType && inner > 1
	return out
}

func (e *Evaluator) transpose(a *array) *array {
	if len(a.shape) < 2 {
		return a
	}
	if len(a.shape) > 2 {
		panic(failf("only a matrix is transposed"))
	}
	rows, columns := a.shape[0], a.shape[1]
	out := e.newArray(a.kind, columns, rows)
	for i, x := range a.data {
		out.data[i%columns*rows+i/columns] = x
	}
	return out
}

var arrayMethods = set("dot sum prod mean min max all any round clip copy cumsum std var")

// arrayMember returns an attribute or a pure method of a, or nil.
func (e *Evaluator) arrayMember(a *array, name string) Value {
	switch {
	case name == "T":
		return e.transpose(a)
	case name == "size":
		return Int(int64(len(a.data)))
	case name == "shape":
		lengths := make([]Value, len(a.shape))
		for i, n := range a.shape {
			lengths[i] = Int(int64(n))
		}
		return e.newList(lengths, true)
	case arrayMethods[name]:
		// a.sum() is np.sum(a).
		method := *library()["numpy."+name].(*function)
		method.receiver = a
		return &method
	}
	return nil
}
