package lower

import (
	"slices"
	"strings"

	"github.com/simformats/simformats/internal/ir"
)

func (c *Compiler) unary(op string, v Value) Value {
	if op == "not" {
		return Boolean(c.Not(c.IsTrue(v)))
	}
	if z, isComplex := v.(Complex); isComplex && op == "-" {
		return Complex{Re: c.Neg(z.Re), Im: c.Neg(z.Im)}
	}
	if _, isArray := c.present(v).(*Array); !isArray {
		v = c.Number(v)
	}

	return c.mapNumbers(func(n ...Number) Number {
		x := n[0]
		switch {
		case x.Kind == Bool && x.Numpy && op == "~":
			x.Node = c.Not(x.Node)
			return x
		case x.Kind == Bool && x.Numpy:
			c.Refuse("NumPy has no %s for a bool", op)
		case op == "~":
			x.Node = c.Sub(c.Const(-1), c.exactInt(x))
		case op == "-":
			x.Node = c.negated(x)
		}
		x.Kind = max(x.Kind, Int)
		return x
	}, v)
}

// negated keeps an int from becoming -0.0, which shows in atan2 and in a division.
func (c *Compiler) negated(x Number) *ir.Node {
	if x.Kind <= Int && x.Node.Is(0) {
		return x.Node
	}
	return c.Neg(x.Node)
}

func (c *Compiler) binary(op string, a, b Value) Value {
	a, b = c.present(a), c.present(b)
	_, aIsArray := a.(*Array)
	_, bIsArray := b.(*Array)
	x, aIsNumber := a.(Number)
	y, bIsNumber := b.(Number)
	_, aIsComplex := a.(Complex)
	_, bIsComplex := b.(Complex)

	switch {
	case op == "@":
		return c.matmul(a, b)
	case aIsComplex || bIsComplex:
		return c.complexOperation(op, c.Complex(a), c.Complex(b))
	case aIsNumber && bIsNumber:
		return c.operate(op, x, y)
	case aIsArray || bIsArray:
		return c.mapNumbers(func(n ...Number) Number { return c.operate(op, n[0], n[1]) }, a, b)
	case op == "*" && aIsNumber:
		return c.repeated(b, x)
	case op == "*" && bIsNumber:
		return c.repeated(a, y)
	case op == "+":
		if joined := c.concatenated(a, b); joined != nil {
			return joined
		}
	}
	c.Refuse("%s %s %s is not supported", a.Describe(), op, b.Describe())
	return nil
}

func (c *Compiler) concatenated(a, b Value) Value {
	switch a := a.(type) {
	case *List:
		if b, isList := b.(*List); isList {
			return c.newList(slices.Concat(c.Items(a), c.Items(b)))
		}
	case *Tuple:
		if b, isTuple := b.(*Tuple); isTuple {
			c.checkSize(float64(len(a.Items) + len(b.Items)))
			return &Tuple{Items: slices.Concat(a.Items, b.Items)}
		}
	case String:
		if b, isString := b.(String); isString {
			c.checkSize(float64(len(a) + len(b)))
			return a + b
		}
	}
	return nil
}

func (c *Compiler) repeated(sequence Value, times Number) Value {
	count := max(0, c.Int(times, "how often a sequence is repeated"))
	items := c.Items(sequence)
	c.checkSize(float64(count) * float64(len(items)))

	switch sequence := sequence.(type) {
	case *List:
		return c.newList(slices.Repeat(items, count))
	case *Tuple:
		return &Tuple{Items: slices.Repeat(items, count)}
	case String:
		return String(strings.Repeat(string(sequence), count))
	}
	c.Refuse("%s cannot be multiplied", sequence.Describe())
	return nil
}

// mostExact is the largest int up to which a float64 has them all.
const mostExact = 1 << 53

// exactInt is for an operation that depends on the last digits of an int.
func (c *Compiler) exactInt(n Number) *ir.Node {
	if n.Kind == Float {
		c.Refuse("an int is needed here, not a float")
	}
	c.requireExact(n)
	c.Require(c.Equal(n.Node, c.Unary(ir.Trunc, n.Node)), "an int is needed here, not a float")
	return n.Node
}

func (c *Compiler) requireExact(n Number) {
	if n.Kind == Int {
		c.Require(c.Less(c.Unary(ir.Abs, n.Node), c.Const(mostExact)),
			"ints from 2**53 on are not supported here")
	}
}

var plainOperators = map[string]ir.Op{"+": ir.Add, "-": ir.Sub, "*": ir.Mul}

func (c *Compiler) operate(op string, a, b Number) Number {
	result := Number{Kind: max(a.Kind, b.Kind, Int), Numpy: a.Numpy || b.Numpy}
	areBools := a.Kind == Bool && b.Kind == Bool

	switch op {
	case "+", "-", "*":
		if areBools && result.Numpy {
			return c.numpyBools(op, a, b)
		}
		result.Node = c.Binary(plainOperators[op], a.Node, b.Node)
		c.checkInts(op, result, a)
	case "/":
		c.requireDivisor(b, result.Numpy)
		result.Node = c.Div(a.Node, b.Node)
		result.Kind = Float
	case "%", "//":
		result.Node = c.divide(op, a, b, result)
	case "**":
		return c.power(a, b)
	case "&", "|", "^":
		if areBools {
			result.Kind = Bool
		}
		result.Node = c.bitwise(op, a, b, areBools)
	case "<<", ">>":
		result.Node = c.shift(op, a, b)
	default:
		c.Refuse("%s is not supported for numbers", op)
	}
	return result
}

// checkInts refuses where a float64 no longer gives what an int would.
func (c *Compiler) checkInts(op string, result, a Number) {
	if result.Kind != Int {
		return
	}

	size := c.Unary(ir.Abs, result.Node)
	switch {
	case result.Numpy && op == "*":
		c.Require(c.Less(size, c.Const(1<<63)), "an int of NumPy overflows")
	case op != "*":
		// A large int is as good as a float, until its last digits are all that is left.
		large := c.Unary(ir.Abs, a.Node)
		isSafe := c.Or(c.Less(large, c.Const(mostExact)), c.Less(large, c.Mul(size, c.Const(4))))
		c.Require(isSafe, "ints from 2**53 on are not supported here")
	}
}

// numpyBools has NumPy's meaning, in which True + True is True.
func (c *Compiler) numpyBools(op string, a, b Number) Number {
	result := Number{Node: c.And(a.Node, b.Node), Kind: Bool, Numpy: true}
	switch op {
	case "+":
		result.Node = c.Or(a.Node, b.Node)
	case "-":
		c.Refuse("NumPy cannot subtract two bools")
	}
	return result
}

func (c *Compiler) requireDivisor(b Number, isNumpy bool) {
	if !isNumpy {
		c.Require(c.Truth(b.Node), "division by zero")
	}
}

func (c *Compiler) divide(op string, a, b, result Number) *ir.Node {
	c.requireDivisor(b, result.Numpy && result.Kind == Float)
	if result.Kind == Int {
		c.requireExact(a)
		c.requireExact(b)
	}
	if op == "%" {
		return c.Binary(ir.Mod, a.Node, b.Node)
	}
	return c.Binary(ir.FloorDiv, a.Node, b.Node)
}

func (c *Compiler) power(a, b Number) Number {
	result := Number{
		Node:  c.Binary(ir.Pow, a.Node, b.Node),
		Kind:  max(a.Kind, b.Kind, Int),
		Numpy: a.Numpy || b.Numpy,
	}
	isNatural := c.LessEq(c.Const(0), b.Node)

	switch {
	case result.Numpy && result.Kind == Int:
		c.Require(isNatural, "NumPy cannot raise an int to a negative power")
		c.checkInts("*", result, a)
	case result.Numpy:
	default:
		c.requireDefined(result.Node, "the power is complex, infinite or too large", a.Node, b.Node)
		if result.Kind == Int && isNatural.Is(0) {
			result.Kind = Float
		} else if result.Kind == Int && !isNatural.Is(1) && !(b.Node.IsKnown() && b.Node.Value >= 0) {
			result.Kind = IntOrFloat
		}
	}
	return result
}

// requireDefined fails where Python raises: if finite arguments give no finite result.
func (c *Compiler) requireDefined(result *ir.Node, message string, args ...*ir.Node) {
	holds := c.IsFinite(result)
	for _, arg := range args {
		holds = c.Or(holds, c.Not(c.IsFinite(arg)))
	}
	c.Require(holds, "%s", message)
}

func (c *Compiler) bitwise(op string, a, b Number, areBools bool) *ir.Node {
	switch {
	case !areBools:
		ops := map[string]ir.Op{"&": ir.BitAnd, "|": ir.BitOr, "^": ir.BitXor}
		return c.Binary(ops[op], c.exactInt(a), c.exactInt(b))
	case op == "&":
		return c.And(a.Node, b.Node)
	case op == "|":
		return c.Or(a.Node, b.Node)
	}
	return c.Not(c.Equal(a.Node, b.Node))
}

func (c *Compiler) shift(op string, a, b Number) *ir.Node {
	c.Require(c.LessEq(c.Const(0), c.exactInt(b)), "the count of a shift is negative")
	factor := c.Binary(ir.Pow, c.Const(2), b.Node)
	if op == "<<" {
		return c.Mul(c.exactInt(a), factor)
	}
	return c.Unary(ir.Floor, c.Div(c.exactInt(a), factor))
}

// Complex returns any number as a complex one.
func (c *Compiler) Complex(v Value) Complex {
	if z, isComplex := v.(Complex); isComplex {
		return z
	}
	if IsSequence(v) {
		c.Refuse("arithmetic on arrays of complex numbers is not supported")
	}
	return Complex{Re: c.Number(v).Node, Im: c.Const(0)}
}

// Times returns the product of two complex numbers.
func (c *Compiler) Times(a, b Complex) Complex {
	return Complex{
		Re: c.Dot([]*ir.Node{a.Re, c.Neg(a.Im)}, []*ir.Node{b.Re, b.Im}),
		Im: c.Dot([]*ir.Node{a.Re, a.Im}, []*ir.Node{b.Im, b.Re}),
	}
}

func (c *Compiler) complexOperation(op string, a, b Complex) Value {
	switch op {
	case "+", "-":
		return Complex{
			Re: c.Binary(plainOperators[op], a.Re, b.Re),
			Im: c.Binary(plainOperators[op], a.Im, b.Im),
		}
	case "*":
		return c.Times(a, b)
	case "/":
		square := c.Add(c.Mul(b.Re, b.Re), c.Mul(b.Im, b.Im))
		c.requireDivisor(float(square), false)
		product := c.Times(a, Complex{Re: b.Re, Im: c.Neg(b.Im)})
		return Complex{Re: c.Div(product.Re, square), Im: c.Div(product.Im, square)}
	}
	c.Refuse("%s is not supported for complex numbers", op)
	return nil
}
