package expr

import (
	"math"
	"math/big"
	"slices"

	"github.com/simformats/simformats/internal/textio"
)

// mathNames is all that "from math import *" binds.
var mathNames = set(`acos acosh asin asinh atan atan2 atanh cbrt ceil comb copysign cos cosh
	degrees dist e erf erfc exp exp2 expm1 fabs factorial floor fma fmod frexp fsum gamma gcd hypot
	inf isclose isfinite isinf isnan isqrt lcm ldexp lgamma log log10 log1p log2 modf nan nextafter
	perm pi pow prod radians remainder sin sinh sqrt sumprod tan tanh tau trunc ulp`)

// defineMath defines package math, and the functions that NumPy shares with it.
// Python's raise an error where NumPy's give NaN or infinity.
func (t table) defineMath() {
	for _, f := range unaryFunctions {
		t.define("math.", f.math, "x", func(e *Evaluator, args []Value) Value {
			e.inexact = e.inexact || f.isRough
			return finite(f.apply(toFloat(args[0])))
		})
		t.define("numpy.", f.numpy, "x", func(e *Evaluator, args []Value) Value {
			e.inexact = e.inexact || f.isRough
			result := e.mapArray(e.floatOperand(args[0]), floatType, f.apply)

			// NumPy has vector code of its own for some processors, which is less exact than
			// the C library's. A whole result, such as that of np.log10(1000), is safe.
			if !f.isExact && slices.ContainsFunc(result.data, hasFraction) {
				e.inexact = true
			}
			return result
		})
	}

	for _, f := range binaryFunctions {
		t.define("math.", f.math, "x y", func(_ *Evaluator, args []Value) Value {
			return finite(f.apply(toFloat(args[0]), toFloat(args[1])))
		})
		t.define("numpy.", f.numpy, "x y", func(e *Evaluator, args []Value) Value {
			e.inexact = e.inexact || f.isRough
			return e.zip(e.floatOperand(args[0]), e.floatOperand(args[1]), floatType, f.apply)
		})
	}

	t.defineTests()
	t.defineRounding()
	t.defineOnlyMath()
	t.defineIntegerMath()
}

func (t table) defineTests() {
	tests := map[string]func(float64) bool{
		"isnan":    math.IsNaN,
		"isfinite": textio.IsFinite,
		"isinf":    func(x float64) bool { return math.IsInf(x, 0) },
	}
	for name, test := range tests {
		t.define("math.", name, "x", func(_ *Evaluator, args []Value) Value {
			return test(toFloat(args[0]))
		})
		t.define("numpy.", name, "x", func(e *Evaluator, args []Value) Value {
			return e.mapArray(e.toArray(args[0]), boolType, func(x float64) float64 {
				return boolFloat(test(x))
			})
		})
	}

	t.define("math.", "isclose", "a b ? * rel_tol abs_tol", func(_ *Evaluator, args []Value) Value {
		a, b := toFloat(args[0]), toFloat(args[1])
		relative := toFloat(orDefault(args[2], 1e-9))
		absolute := toFloat(orDefault(args[3], 0.0))

		tolerance := max(relative*max(math.Abs(a), math.Abs(b)), absolute)
		return a == b || textio.IsFinite(a-b) && math.Abs(a-b) <= tolerance
	})
}

// defineRounding defines the functions that give an integer in math, and a float in NumPy.
func (t table) defineRounding() {
	for _, f := range []sharedFunction[func(float64) float64]{
		{math: "floor", numpy: "floor", apply: math.Floor},
		{math: "ceil", numpy: "ceil", apply: math.Ceil},
		{numpy: "trunc fix", apply: math.Trunc},
		{numpy: "rint", apply: math.RoundToEven},
	} {
		t.define("math.", f.math, "x", toInteger(f.apply))
		t.define("numpy.", f.numpy, "x", func(e *Evaluator, args []Value) Value {
			return e.mapArray(e.floatOperand(args[0]), floatType, e.cutting(f.apply))
		})
	}

	t.define("math.", "trunc", "x", func(e *Evaluator, args []Value) Value {
		if a, isArray := args[0].(*array); isArray && a.kind != floatType && !e.assertion {
			panic(failf("math.trunc takes no NumPy integer"))
		}
		return toInteger(math.Trunc)(e, args)
	})
}

func (t table) defineOnlyMath() {
	t.define("math.", "log", "x ? base", func(_ *Evaluator, args []Value) Value {
		y := finite(log(toFloat(args[0])))
		if args[1] != nil {
			y /= finite(log(toFloat(args[1])))
		}
		return finite(y)
	})

	t.define("math.", "hypot", "...", func(e *Evaluator, args []Value) Value {
		e.inexact = true
		length := 0.0
		for _, v := range args {
			length = hypot(length, toFloat(v))
		}
		return finite(length)
	})

	t.define("math.", "fsum", "x", func(e *Evaluator, args []Value) Value {
		return finite(exactSumOf(e, e.items(args[0])))
	})
}

// exactSumOf rounds only once.
func exactSumOf(e *Evaluator, items []Value) float64 {
	const allExponents = 2200
	sum := new(big.Float).SetPrec(allExponents)
	for _, v := range items {
		e.spend(functionCost)
		sum.Add(sum, big.NewFloat(finite(toFloat(v))))
	}

	f, _ := sum.Float64()
	return f
}

func (t table) defineIntegerMath() {
	t.define("math.", "factorial", "n", func(e *Evaluator, args []Value) Value {
		return e.fallingFactorial(args[0], args[0])
	})
	t.define("math.", "perm", "n k", func(e *Evaluator, args []Value) Value {
		return e.fallingFactorial(args[0], args[1])
	})
	t.define("math.", "comb", "n k", func(e *Evaluator, args []Value) Value {
		arrangements := e.fallingFactorial(args[0], args[1])
		orders := e.fallingFactorial(args[1], args[1])
		return e.binaryInt("//", arrangements, orders)
	})

	t.define("math.", "isqrt", "n", func(e *Evaluator, args []Value) Value {
		e.spend(functionCost * size(args[0]))
		return new(big.Int).Sqrt(natural(args[0]))
	})
	t.define("math.", "gcd", "a b", func(e *Evaluator, args []Value) Value {
		e.spend(8 * (size(args[0]) + size(args[1])))
		return new(big.Int).GCD(nil, nil, natural(args[0]), natural(args[1]))
	})
}

// floatOperand returns the argument of a NumPy function that gives floats.
func (e *Evaluator) floatOperand(v Value) *array {
	a := e.toArray(v)
	if a.kind == boolType {
		panic(failf("NumPy gives a half-precision float for a Boolean"))
	}
	e.spend(functionCost * len(a.data))
	return a
}

func hasFraction(x float64) bool { return x != math.Trunc(x) }

func copySign(x, sign float64) float64 {
	if math.IsNaN(sign) {
		panic(failf("the sign of what is not a number depends on the machine"))
	}
	return math.Copysign(x, sign)
}

// A sharedFunction is one that math and NumPy both have, under any of these names.
type sharedFunction[F any] struct {
	math, numpy string
	apply       F

	// isRough says that C libraries are often a bit or two from the right result.
	isRough bool

	isExact bool // every machine gives the same bits
}

var unaryFunctions = []sharedFunction[func(float64) float64]{
	{math: "sqrt", numpy: "sqrt", apply: math.Sqrt, isExact: true},
	{math: "fabs", numpy: "fabs", apply: math.Abs, isExact: true},
	{math: "degrees", numpy: "degrees rad2deg", isExact: true, apply: func(x float64) float64 {
		return x * (180 / math.Pi)
	}},
	{math: "radians", numpy: "radians deg2rad", isExact: true, apply: func(x float64) float64 {
		return x * (math.Pi / 180)
	}},

	{math: "exp", numpy: "exp", apply: exp},
	{math: "exp2", numpy: "exp2", apply: func(x float64) float64 { return pow(2, x) }},
	{numpy: "log", apply: log},
	{math: "log2", numpy: "log2", apply: logIn(ln2)},
	{math: "log10", numpy: "log10", apply: logIn(ln10)},

	{math: "sin", numpy: "sin", apply: sin},
	{math: "cos", numpy: "cos", apply: cos},
	{math: "tan", numpy: "tan", apply: tan},
	{math: "asin", numpy: "arcsin asin", apply: asin},
	{math: "acos", numpy: "arccos acos", apply: acos},
	{math: "atan", numpy: "arctan atan", apply: func(x float64) float64 { return atan2(x, 1) }},

	{math: "cbrt", numpy: "cbrt", apply: cbrt, isRough: true},
	{math: "expm1", numpy: "expm1", apply: expm1, isRough: true},
	{math: "log1p", numpy: "log1p", apply: log1p, isRough: true},
	{math: "sinh", numpy: "sinh", apply: sinh, isRough: true},
	{math: "cosh", numpy: "cosh", apply: cosh, isRough: true},
	{math: "tanh", numpy: "tanh", apply: tanh, isRough: true},
	{math: "asinh", numpy: "arcsinh asinh", apply: asinh, isRough: true},
	{math: "acosh", numpy: "arccosh acosh", apply: acosh, isRough: true},
	{math: "atanh", numpy: "arctanh atanh", apply: atanh, isRough: true},
	{math: "erf", apply: erf, isRough: true},
	{math: "erfc", apply: erfc, isRough: true},
	{math: "gamma", apply: gamma, isRough: true},
	{math: "lgamma", apply: logGamma, isRough: true},
}

var binaryFunctions = []sharedFunction[func(x, y float64) float64]{
	{math: "atan2", numpy: "arctan2 atan2", apply: atan2},
	{math: "copysign", numpy: "copysign", apply: copySign},
	{math: "pow", numpy: "float_power", apply: pow},
	{math: "fmod", apply: math.Mod},
	{math: "remainder", apply: math.Remainder},
	{numpy: "hypot", apply: hypot, isRough: true},
}

// fallingFactorial returns n (n-1) … (n-k+1), where n is top and k is count.
func (e *Evaluator) fallingFactorial(top, count Value) *big.Int {
	n := int64(toIndex(natural(top)))
	k := int64(toIndex(natural(count)))
	e.checkSize(float64(n))
	if k > n {
		return new(big.Int)
	}

	e.reserve(float64(k) * math.Log2(float64(n+1)))
	return new(big.Int).MulRange(n-k+1, n)
}

func natural(v Value) *big.Int {
	n, ok := asInt(plain(v))
	if !ok || n.Sign() < 0 {
		panic(failf("a whole number that is not negative is due"))
	}
	return n
}
