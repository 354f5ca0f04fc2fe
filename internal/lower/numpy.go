package lower

// This file finds the members of NumPy, and has the functions that work element by element.

import (
	"cmp"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/simformats/simformats/internal/ir"
)

// numpyFunctions is filled in by init, since its functions lead back to it.
var numpyFunctions = map[string]native{}

func init() {
	for _, family := range []map[string]native{elementwise(), makers(), shapers(), reducers(), algebra()} {
		maps.Copy(numpyFunctions, family)
	}
	for alias, name := range map[string]string{
		"absolute": "abs", "remainder": "mod", "true_divide": "divide", "around": "round", "amin": "min",
		"amax": "max", "radians": "deg2rad", "degrees": "rad2deg", "double": "float64",
	} {
		numpyFunctions[alias] = numpyFunctions[name]
	}
}

func (c *Compiler) numpyMember(name string) Value {
	switch name {
	case "pi", "e", "inf", "nan":
		return float(c.Const(mathConstants[name]))
	case "newaxis":
		return None{}
	case "linalg", "random":
		return module("numpy." + name)
	}

	if n, isKnown := numpyFunctions[name]; isKnown {
		return c.bound("np."+name, n)
	}
	return nil
}

// ufunc returns a native that applies a function to the elements of its arguments.
func ufunc(signature string, f func(c *Compiler, n ...Number) Number) native {
	return native{signature, func(c *Compiler, args []Value) Value {
		return c.mapNumbers(func(n ...Number) Number {
			for i := range n {
				n[i].Numpy = true
			}
			result := f(c, n...)
			result.Numpy = true
			return result
		}, args...)
	}}
}

// realFunction returns a ufunc that gives floats.
func realFunction(f func(c *Compiler, x *ir.Node) *ir.Node) native {
	return ufunc("x", func(c *Compiler, n ...Number) Number { return float(f(c, n[0].Node)) })
}

func elementwise() map[string]native {
	functions := map[string]native{
		"abs": ufunc("x", func(c *Compiler, n ...Number) Number {
			return c.absolute([]Value{n[0]}).(Number)
		}),
		"negative": ufunc("x", func(c *Compiler, n ...Number) Number {
			return c.unary("-", n[0]).(Number)
		}),
		"square": ufunc("x", func(c *Compiler, n ...Number) Number {
			n[0].Kind = max(n[0].Kind, Int)
			return c.operate("*", n[0], n[0])
		}),
		"sign": ufunc("x", (*Compiler).sign),
		"heaviside": ufunc("x1 x2", func(c *Compiler, n ...Number) Number {
			return float(c.bySign(n[0].Node, c.Const(0), n[1].Node, c.Const(1)))
		}),
		"logical_not": ufunc("x", func(c *Compiler, n ...Number) Number {
			return Boolean(c.Not(n[0].Node))
		}),

		"float64": realFunction(func(_ *Compiler, x *ir.Node) *ir.Node { return x }),
		"deg2rad": realFunction(func(c *Compiler, x *ir.Node) *ir.Node {
			return c.Mul(x, c.Const(math.Pi/180))
		}),
		"rad2deg": realFunction(func(c *Compiler, x *ir.Node) *ir.Node {
			return c.Mul(x, c.Const(180/math.Pi))
		}),
		"exp2": realFunction(func(c *Compiler, x *ir.Node) *ir.Node {
			return c.Binary(ir.Pow, c.Const(2), x)
		}),
		"sinc": realFunction(func(c *Compiler, x *ir.Node) *ir.Node {
			angle := c.Mul(c.Const(math.Pi), x)
			return c.Select(c.Truth(x), c.Div(c.Unary(ir.Sin, angle), angle), c.Const(1))
		}),

		"where": {"condition x y", func(c *Compiler, a []Value) Value {
			return c.where(a[0], a[1], a[2])
		}},
		"clip":    {"a a_min? a_max?", (*Compiler).clip},
		"round":   {"a decimals?", (*Compiler).roundAll},
		"isclose": {"a b rtol? atol?", (*Compiler).areClose},
		"interp":  {"x xp fp left? right?", (*Compiler).interp},
	}

	// NumPy has the functions of math, with "arc" for "a", and a few more.
	ops := map[string]ir.Op{
		"log":   ir.Log,
		"floor": ir.Floor,
		"ceil":  ir.Ceil,
		"trunc": ir.Trunc,
		"rint":  ir.Round,
	}
	maps.Copy(ops, totalFunctions)
	maps.Copy(ops, partialFunctions)
	for name, op := range ops {
		if rest, isInverse := strings.CutPrefix(name, "a"); isInverse {
			name = "arc" + rest
		}
		if !slices.Contains([]ir.Op{ir.Erf, ir.Erfc, ir.Gamma}, op) {
			functions[name] = realFunction(func(c *Compiler, x *ir.Node) *ir.Node {
				return c.Unary(op, x)
			})
		}
	}

	for name, op := range map[string]ir.Op{
		"arctan2": ir.Atan2, "hypot": ir.Hypot, "copysign": ir.Copysign, "float_power": ir.Pow,
		"fmod": ir.Fmod, "minimum": ir.Min, "maximum": ir.Max,
	} {
		functions[name] = ufunc("x1 x2", func(c *Compiler, n ...Number) Number {
			result := float(c.Binary(op, n[0].Node, n[1].Node))
			switch op {
			case ir.Min, ir.Max:
				result.Kind = max(n[0].Kind, n[1].Kind)
			case ir.Fmod:
				result.Kind = max(n[0].Kind, n[1].Kind, Int)
			}
			return result
		})
	}
	for name, op := range map[string]string{
		"add": "+", "subtract": "-", "multiply": "*", "divide": "/", "floor_divide": "//", "mod": "%", "power": "**",
	} {
		functions[name] = ufunc("x1 x2", func(c *Compiler, n ...Number) Number {
			return c.operate(op, n[0], n[1])
		})
	}
	for name, op := range map[string]string{"logical_and": "&", "logical_or": "|", "logical_xor": "^"} {
		functions[name] = ufunc("x1 x2", func(c *Compiler, n ...Number) Number {
			return c.operate(op, Boolean(c.IsTrue(n[0])), Boolean(c.IsTrue(n[1])))
		})
	}
	for name, test := range map[string]func(*Compiler, *ir.Node) *ir.Node{
		"isnan": (*Compiler).isNaN, "isinf": (*Compiler).isInf, "isfinite": (*Compiler).IsFinite,
	} {
		functions[name] = ufunc("x", func(c *Compiler, n ...Number) Number {
			return Boolean(test(c, n[0].Node))
		})
	}
	return functions
}

// bySign returns one of three values, or NaN for NaN.
func (c *Compiler) bySign(x, negative, zero, positive *ir.Node) *ir.Node {
	origin := c.Const(0)
	rest := c.Select(c.Equal(x, origin), zero, x)
	return c.Select(c.Less(x, origin), negative, c.Select(c.Less(origin, x), positive, rest))
}

func (c *Compiler) sign(n ...Number) Number {
	return Number{
		Node: c.bySign(n[0].Node, c.Const(-1), c.Const(0), c.Const(1)),
		Kind: max(n[0].Kind, Int),
	}
}

func (c *Compiler) where(condition, then, otherwise Value) Value {
	return c.mapNumbers(func(n ...Number) Number {
		picked := c.Select(c.IsTrue(n[0]), n[1].Node, n[2].Node)
		return Number{Node: picked, Kind: max(n[1].Kind, n[2].Kind), Numpy: true}
	}, condition, then, otherwise)
}

func (c *Compiler) clip(args []Value) Value {
	result := args[0]
	for i, name := range []string{"maximum", "minimum"} {
		if limit := args[1+i]; limit != nil {
			result = numpyFunctions[name].call(c, []Value{result, limit})
		}
	}
	return result
}

func (c *Compiler) roundAll(args []Value) Value {
	digits := c.Int(cmp.Or[Value](args[1], c.integer(0)), "a number of digits")
	return ufunc("", func(c *Compiler, n ...Number) Number {
		return c.roundTo(n[0], digits)
	}).call(c, args[:1])
}

func (c *Compiler) areClose(args []Value) Value {
	relative, absolute := c.numberOr(args[2], 1e-5), c.numberOr(args[3], 1e-8)
	return ufunc("", func(c *Compiler, n ...Number) Number {
		allowed := c.Add(absolute, c.Mul(relative, c.Unary(ir.Abs, n[1].Node)))
		return Boolean(c.isWithin(n[0].Node, n[1].Node, allowed))
	}).call(c, args[:2])
}

func (c *Compiler) interp(args []Value) Value {
	points, values := c.Flatten(args[1]), c.Flatten(args[2])
	if len(points) != len(values) || len(points) == 0 {
		c.Refuse("np.interp needs as many values as points, and at least one")
	}
	line := c.NewPolyline(points, values)
	last := len(points) - 1

	left, right := values[0], values[last]
	if args[3] != nil {
		left = c.Number(args[3]).Node
	}
	if args[4] != nil {
		right = c.Number(args[4]).Node
	}

	return realFunction(func(c *Compiler, x *ir.Node) *ir.Node {
		inside := c.Select(c.Equal(x, points[last]), values[last], line(x))
		return c.Select(c.Less(x, points[0]), left, c.Select(c.Less(points[last], x), right, inside))
	}).call(c, args[:1])
}

// requireAscending also refuses a table without points, and one with a NaN.
func (c *Compiler) requireAscending(points []*ir.Node) {
	ascends, previous := c.Const(1), c.first(points)
	for _, point := range points {
		ascends = c.And(ascends, c.LessEq(previous, point))
		previous = point
	}
	c.Require(ascends, "the points of the table must ascend")
}

// NewPolyline returns the function that joins some points by straight lines. Beyond them it
// goes on along the first or the last line. At a point that comes twice, it has the later value.
func (c *Compiler) NewPolyline(points, values []*ir.Node) func(x *ir.Node) *ir.Node {
	if len(points) == 1 {
		return func(*ir.Node) *ir.Node { return values[0] }
	}

	c.requireAscending(points)
	slopes := make([]*ir.Node, len(points)-1)
	for i := range slopes {
		slopes[i] = c.Div(c.Sub(values[i+1], values[i]), c.Sub(points[i+1], points[i]))
	}

	all := c.Table(points)
	starts := c.Table(points[:len(slopes)])
	heights := c.Table(values[:len(slopes)])
	steepness := c.Table(slopes)
	return func(x *ir.Node) *ir.Node {
		piece := c.Sub(c.Search(all, x), c.Const(1))
		run := c.Sub(x, c.Pick(starts, piece))
		return c.Add(c.Mul(c.Pick(steepness, piece), run), c.Pick(heights, piece))
	}
}
