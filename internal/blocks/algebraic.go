package blocks

import (
	"strings"

	"github.com/simformats/simformats/internal/ir"
	"github.com/simformats/simformats/internal/lower"
)

// portByPort defines a block that applies a function to each input, and to its element of
// each of the named parameters.
func portByPort(signature string, f func(b *block, v ...*ir.Node) *ir.Node, params ...string) definition {
	return definition{signature, func(b *block) {
		lists := [][]*ir.Node{b.inputs}
		for _, param := range params {
			lists = append(lists, b.numbers(param))
		}
		b.output(b.each(func(v ...*ir.Node) *ir.Node { return f(b, v...) }, lists...)...)
	}}
}

func unary(op ir.Op) definition {
	return portByPort("", func(b *block, v ...*ir.Node) *ir.Node { return b.Unary(op, v[0]) })
}

func binary(op ir.Op, param, otherwise string) definition {
	return portByPort(param+"="+otherwise,
		func(b *block, v ...*ir.Node) *ir.Node { return b.Binary(op, v[0], v[1]) }, param)
}

func algebraicBlocks() map[string]definition {
	return map[string]definition{
		"Abs":   unary(ir.Abs),
		"Exp":   unary(ir.Exp),
		"Log":   unary(ir.Log),
		"Log10": unary(ir.Log10),
		"Sin":   unary(ir.Sin),
		"Cos":   unary(ir.Cos),
		"Tan":   unary(ir.Tan),
		"Atan":  unary(ir.Atan),
		"Sinh":  unary(ir.Sinh),
		"Cosh":  unary(ir.Cosh),
		"Tanh":  unary(ir.Tanh),

		"Amplifier": binary(ir.Mul, "gain", "1.0"),
		"Pow":       binary(ir.Pow, "exponent", "2"),
		"Mod":       binary(ir.Mod, "modulus", "1.0"),

		"Alias": {"", func(b *block) { b.output(b.inputs...) }},
		"Sqrt": portByPort("", func(b *block, v ...*ir.Node) *ir.Node {
			return b.Unary(ir.Sqrt, b.Unary(ir.Abs, v[0]))
		}),
		"Clip": portByPort("min_val=-1.0; max_val=1.0", func(b *block, v ...*ir.Node) *ir.Node {
			return b.Clip(v[0], v[1], v[2])
		}, "min_val", "max_val"),
		"Deadband": portByPort("lower=-1.0; upper=1.0", func(b *block, v ...*ir.Node) *ir.Node {
			return b.Sub(v[0], b.Clip(v[0], v[1], v[2]))
		}, "lower", "upper"),
		"Polynomial": portByPort("coeffs=[1.0, 0.0]", func(b *block, v ...*ir.Node) *ir.Node {
			return b.Horner(b.numbers("coeffs"), v[0])
		}),
		"Rescale": portByPort("i0=0.0; i1=1.0; o0=0.0; o1=1.0; saturate=False", rescale, "i0", "i1",
			"o0", "o1"),

		"Adder":      {"operations=None", adder},
		"Divider":    {`operations="*/"; zero_div="warn"`, divider},
		"Multiplier": {"", func(b *block) { b.output(b.Product(b.inputs...)) }},
		"Norm":       {"", func(b *block) { b.output(b.Norm(b.inputs)) }},
		"Atan2": ofTwo("", func(b *block, y, x *ir.Node) *ir.Node {
			return b.Binary(ir.Atan2, y, x)
		}),
		"PowProd": {"exponents=2", func(b *block) {
			power := func(v ...*ir.Node) *ir.Node { return b.Binary(ir.Pow, v[0], v[1]) }
			b.output(b.Product(b.each(power, b.inputs, b.numbers("exponents"))...))
		}},
		"Matrix": {"A=[[1.0]]", func(b *block) {
			rows := b.matrix("A")
			b.output(b.times(rows, b.firstInputs(len(rows[0])))...)
		}},
	}
}

func ofTwo(signature string, f func(b *block, first, second *ir.Node) *ir.Node) definition {
	return definition{signature, func(b *block) {
		u := b.firstInputs(2)
		b.output(f(b, u[0], u[1]))
	}}
}

func logicBlocks() map[string]definition {
	return map[string]definition{
		"GreaterThan": ofTwo("", func(b *block, x, y *ir.Node) *ir.Node { return b.Less(y, x) }),
		"LessThan":    ofTwo("", func(b *block, x, y *ir.Node) *ir.Node { return b.Less(x, y) }),
		"LogicAnd": ofTwo("", func(b *block, x, y *ir.Node) *ir.Node {
			return b.And(b.Truth(x), b.Truth(y))
		}),
		"LogicOr": ofTwo("", func(b *block, x, y *ir.Node) *ir.Node {
			return b.Or(b.Truth(x), b.Truth(y))
		}),
		"LogicNot": {"", func(b *block) { b.output(b.Not(b.onlyInput())) }},
		"Equal": ofTwo("tolerance=1e-12", func(b *block, x, y *ir.Node) *ir.Node {
			return b.LessEq(b.Unary(ir.Abs, b.Sub(x, y)), b.number("tolerance"))
		}),
	}
}

func rescale(b *block, v ...*ir.Node) *ir.Node {
	u, i0, i1, o0, o1 := v[0], v[1], v[2], v[3], v[4]
	b.Require(b.Not(b.Equal(i0, i1)), "i0 and i1 must differ")
	y := b.Add(o0, b.Mul(b.Sub(u, i0), b.Div(b.Sub(o1, o0), b.Sub(i1, i0))))
	saturated := b.Clip(y, b.Binary(ir.Min, o0, o1), b.Binary(ir.Max, o0, o1))
	return b.Select(b.IsTrue(b.value("saturate")), saturated, y)
}

// operations returns a sign for each input. Inputs past the parameter's end get the given one.
func (b *block) operations(allowed string, ofAll, pastEnd byte) string {
	if b.isNone("operations") {
		return strings.Repeat(string(ofAll), len(b.inputs))
	}
	signs := b.Text(b.value("operations"))
	if strings.Trim(signs, allowed) != "" {
		b.Refuse("operations may have only the signs %s", allowed)
	}
	return (signs + strings.Repeat(string(pastEnd), len(b.inputs)))[:len(b.inputs)]
}

func adder(b *block) {
	sum := b.Const(0)
	for i, sign := range b.operations("+-0", '+', '0') {
		switch sign {
		case '+':
			sum = b.Add(sum, b.inputs[i])
		case '-':
			sum = b.Sub(sum, b.inputs[i])
		}
	}
	b.output(sum)
}

func divider(b *block) {
	above, below := b.Const(1), b.Const(1)
	for i, sign := range b.operations("*/", '*', '*') {
		if sign == '*' {
			above = b.Mul(above, b.inputs[i])
		} else {
			below = b.Mul(below, b.inputs[i])
		}
	}

	switch b.value("zero_div") {
	case lower.String("warn"):
	case lower.String("raise"):
		b.Require(b.Truth(below), "division by zero")
	case lower.String("clamp"):
		const epsilon = 0x1p-52
		below = b.Select(below, below, b.Const(epsilon))
	default:
		b.Refuse(`zero_div must be "warn", "raise" or "clamp"`)
	}
	b.output(b.Div(above, below))
}

// matrix returns the rows of a parameter. A number or a list is one row.
func (b *block) matrix(param string) [][]*ir.Node {
	b.numbers(param)
	return b.Rows(lower.AtLeast(2, b.AsArray(b.value(param))))
}

// times returns the product of a matrix and a vector.
func (b *block) times(rows [][]*ir.Node, vector []*ir.Node) []*ir.Node {
	product := make([]*ir.Node, len(rows))
	for i, row := range rows {
		b.Spend(len(row) / 16)
		product[i] = b.Dot(row, vector)
	}
	return product
}
