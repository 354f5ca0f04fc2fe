package lower

import (
	"maps"
	"math"
	"math/big"
	"slices"

	"github.com/simformats/simformats/internal/ir"
)

var mathConstants = map[string]float64{
	"pi": math.Pi, "e": math.E, "tau": 2 * math.Pi, "inf": math.Inf(1), "nan": math.NaN(),
}

// totalFunctions have a finite value for every finite argument.
var totalFunctions = map[string]ir.Op{
	"sin": ir.Sin, "cos": ir.Cos, "tan": ir.Tan, "atan": ir.Atan, "tanh": ir.Tanh, "asinh": ir.Asinh,
	"cbrt": ir.Cbrt, "erf": ir.Erf, "erfc": ir.Erfc, "fabs": ir.Abs,
}

// partialFunctions raise an exception in math where they give NaN or infinity in NumPy.
var partialFunctions = map[string]ir.Op{
	"sqrt": ir.Sqrt, "exp": ir.Exp, "expm1": ir.Expm1, "log1p": ir.Log1p, "log2": ir.Log2,
	"log10": ir.Log10, "asin": ir.Asin, "acos": ir.Acos, "sinh": ir.Sinh, "cosh": ir.Cosh,
	"acosh": ir.Acosh, "atanh": ir.Atanh, "gamma": ir.Gamma,
}

var binaryFunctions = map[string]ir.Op{
	"atan2": ir.Atan2, "hypot": ir.Hypot, "copysign": ir.Copysign, "fmod": ir.Fmod, "pow": ir.Pow,
}

// mathFunctions has the others. It is filled in by init, since its functions lead back to it.
var mathFunctions map[string]native

func init() {
	rounding := func(op ir.Op) native {
		return native{"x", func(c *Compiler, a []Value) Value { return c.whole(op, a[0]) }}
	}
	scaling := func(factor float64) native {
		return native{"x", func(c *Compiler, a []Value) Value {
			return float(c.Mul(c.Number(a[0]).Node, c.Const(factor)))
		}}
	}
	test := func(f func(*Compiler, *ir.Node) *ir.Node) native {
		return native{"x", func(c *Compiler, a []Value) Value {
			return Boolean(f(c, c.Number(a[0]).Node))
		}}
	}

	mathFunctions = map[string]native{
		"floor":    rounding(ir.Floor),
		"ceil":     rounding(ir.Ceil),
		"trunc":    rounding(ir.Trunc),
		"radians":  scaling(math.Pi / 180),
		"degrees":  scaling(180 / math.Pi),
		"isnan":    test((*Compiler).isNaN),
		"isinf":    test((*Compiler).isInf),
		"isfinite": test((*Compiler).IsFinite),

		"log":       {"x base?", (*Compiler).logarithm},
		"isclose":   {"a b rel_tol? abs_tol?", (*Compiler).isClose},
		"factorial": {"n", (*Compiler).factorial},
		"prod": {"iterable", func(c *Compiler, a []Value) Value {
			var product Value = c.integer(1)
			for _, item := range c.Items(a[0]) {
				product = c.binary("*", product, item)
			}
			return product
		}},
	}
}

func mathNames() []string {
	names := slices.Collect(maps.Keys(mathConstants))
	names = slices.AppendSeq(names, maps.Keys(mathFunctions))
	for _, table := range []map[string]ir.Op{totalFunctions, partialFunctions, binaryFunctions} {
		names = slices.AppendSeq(names, maps.Keys(table))
	}
	slices.Sort(names)
	return names
}

func (c *Compiler) mathMember(name string) Value {
	if value, isKnown := mathConstants[name]; isKnown {
		return float(c.Const(value))
	}

	n, isKnown := mathFunctions[name]
	if op, ok := totalFunctions[name]; ok {
		n = native{"x", func(c *Compiler, a []Value) Value {
			return float(c.Unary(op, c.Number(a[0]).Node))
		}}
	} else if op, ok := partialFunctions[name]; ok {
		n = native{"x", func(c *Compiler, a []Value) Value { return float(c.partial(name, op, a[0])) }}
	} else if op, ok := binaryFunctions[name]; ok {
		n = native{"x y", func(c *Compiler, a []Value) Value {
			x, y := c.Number(a[0]).Node, c.Number(a[1]).Node
			result := c.Binary(op, x, y)
			c.requireDefined(result, "math."+name+" is not defined for its arguments", x, y)
			return float(result)
		}}
	} else if !isKnown {
		return nil
	}
	return c.bound("math."+name, n)
}

func (c *Compiler) partial(name string, op ir.Op, v Value) *ir.Node {
	x := c.Number(v).Node
	result := c.Unary(op, x)
	c.requireDefined(result, "math."+name+" is not defined for its argument, or overflows", x)
	return result
}

func (c *Compiler) logarithm(args []Value) Value {
	natural := float(c.partial("log", ir.Log, args[0]))
	if args[1] == nil {
		return natural
	}
	return c.operate("/", natural, float(c.partial("log", ir.Log, args[1])))
}

func (c *Compiler) isNaN(x *ir.Node) *ir.Node { return c.Not(c.Equal(x, x)) }

func (c *Compiler) isInf(x *ir.Node) *ir.Node {
	return c.Equal(c.Unary(ir.Abs, x), c.Const(math.Inf(1)))
}

// numberOr returns an optional argument.
func (c *Compiler) numberOr(v Value, otherwise float64) *ir.Node {
	if v == nil {
		return c.Const(otherwise)
	}
	return c.Number(v).Node
}

func (c *Compiler) isClose(args []Value) Value {
	a, b := c.Number(args[0]).Node, c.Number(args[1]).Node
	size := c.Binary(ir.Max, c.Unary(ir.Abs, a), c.Unary(ir.Abs, b))
	allowed := c.Binary(ir.Max, c.Mul(c.numberOr(args[2], 1e-9), size), c.numberOr(args[3], 0))
	return Boolean(c.isWithin(a, b, allowed))
}

// isWithin holds for an infinity only beside the same one.
func (c *Compiler) isWithin(a, b, allowed *ir.Node) *ir.Node {
	gap := c.Unary(ir.Abs, c.Sub(a, b))
	return c.Or(c.Equal(a, b), c.And(c.IsFinite(gap), c.LessEq(gap, allowed)))
}

func (c *Compiler) factorial(args []Value) Value {
	const largest = 170
	n := c.Int(args[0], "the argument of math.factorial")
	if n < 0 || n > largest {
		c.Refuse("math.factorial takes 0 to %d here", largest)
	}
	product, _ := new(big.Float).SetInt(new(big.Int).MulRange(1, int64(n))).Float64()
	return Number{Node: c.Const(product), Kind: Int}
}
