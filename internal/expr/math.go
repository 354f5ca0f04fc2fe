package expr

import (
	"math"
	"math/big"
)

// mathNames is all that "from math import *" binds.
var mathNames = set(`acos acosh asin asinh atan atan2 atanh cbrt ceil comb copysign cos cosh degrees dist e erf erfc
	exp exp2 expm1 fabs factorial floor fma fmod frexp fsum gamma gcd hypot inf isclose isfinite isinf isnan isqrt lcm
	ldexp lgamma log log10 log1p log2 modf nan nextafter perm pi pow prod radians remainder sin sinh sqrt sumprod tan
	tanh tau trunc ulp`)

// defineMath defines package math, and the functions that NumPy shares with it.
// Python's raise an error where NumPy's give NaN or infinity.
func (t table) defineMath() {
	for _, f := range []struct {
		math, numpy string
		apply       func(float64) float64
	}{
		{"sqrt", "sqrt", math.Sqrt}, {"cbrt", "cbrt", math.Cbrt}, {"fabs", "fabs", math.Abs},
		{"exp", "exp", exp}, {"expm1", "expm1", math.Expm1}, {"exp2", "exp2", func(x float64) float64 { return pow(2, x) }},
		{"", "log", log}, {"log2", "log2", logIn(ln2)}, {"log10", "log10", logIn(ln10)}, {"log1p", "log1p", math.Log1p},
		{"sin", "sin", sin}, {"cos", "cos", cos}, {"tan", "tan", tan},
		{"asin", "arcsin asin", asin}, {"acos", "arccos acos", acos}, {"atan", "arctan atan", math.Atan},
		{"sinh", "sinh", math.Sinh}, {"cosh", "cosh", math.Cosh}, {"tanh", "tanh", math.Tanh},
		{"asinh", "arcsinh asinh", math.Asinh}, {"acosh", "arccosh acosh", math.Acosh}, {"atanh", "arctanh atanh", math.Atanh},
		{"degrees", "degrees rad2deg", func(x float64) float64 { return x * (180 / math.Pi) }},
		{"radians", "radians deg2rad", func(x float64) float64 { return x * (math.Pi / 180) }},
		{"erf", "", math.Erf}, {"erfc", "", math.Erfc}, {"gamma", "", math.Gamma},
		{"lgamma", "", func(x float64) float64 { y, _ := math.Lgamma(x); return y }},
		{"", "floor", math.Floor}, {"", "ceil", math.Ceil}, {"", "trunc fix", math.Trunc}, {"", "rint", math.RoundToEven},
	} {
		t.define("math.", f.math, "x", func(_ *Evaluator, args []Value) Value { return finite(f.apply(toFloat(args[0]))) })
		t.define("numpy.", f.numpy, "x", func(e *Evaluator, args []Value) Value {
			return e.mapArray(e.floatOperand(args[0]), floatType, f.apply)
		})
	}
	for _, f := range []struct {
		math, numpy string
		apply       func(x, y float64) float64
	}{
		{"atan2", "arctan2 atan2", math.Atan2}, {"", "hypot", math.Hypot}, {"copysign", "copysign", copySign},
		{"pow", "float_power", pow}, {"fmod", "", math.Mod}, {"remainder", "", math.Remainder},
	} {
		t.define("math.", f.math, "x y", func(_ *Evaluator, args []Value) Value {
			return finite(f.apply(toFloat(args[0]), toFloat(args[1])))
		})
		t.define("numpy.", f.numpy, "x y", func(e *Evaluator, args []Value) Value {
			return e.zip(e.floatOperand(args[0]), e.floatOperand(args[1]), floatType, f.apply)
		})
	}
	for name, test := range map[string]func(float64) bool{
		"isnan": math.IsNaN, "isfinite": isFinite, "isinf": func(x float64) bool { return math.IsInf(x, 0) },
	} {
		t.define("math.", name, "x", func(_ *Evaluator, args []Value) Value { return test(toFloat(args[0])) })
		t.define("numpy.", name, "x", func(e *Evaluator, args []Value) Value {
			return e.mapArray(e.toArray(args[0]), boolType, func(x float64) float64 { return boolFloat(test(x)) })
		})
	}
	t.define("math.", "floor", "x", toInteger(math.Floor))
	t.define("math.", "ceil", "x", toInteger(math.Ceil))
	t.define("math.", "trunc", "x", toInteger(math.Trunc))
	t.define("math.", "log", "x ? base", func(_ *Evaluator, args []Value) Value {
		y := finite(log(toFloat(args[0])))
		if args[1] != nil {
			y /= finite(log(toFloat(args[1])))
		}
		return finite(y)
	})
	t.define("math.", "hypot", "...", func(_ *Evaluator, args []Value) Value {
		length := 0.0
		for _, v := range args {
			length = math.Hypot(length, toFloat(v))
		}
		return finite(length)
	})
	t.define("math.", "fsum", "x", func(e *Evaluator, args []Value) Value {
		sum := new(big.Float).SetPrec(2200) // exact across all exponents
		for _, v := range e.items(args[0]) {
			e.spend(functionCost)
			sum.Add(sum, big.NewFloat(finite(toFloat(v))))
		}
		f, _ := sum.Float64()
		return finite(f)
	})
	t.define("math.", "isclose", "a b ? rel_tol abs_tol", func(_ *Evaluator, args []Value) Value {
		a, b := toFloat(args[0]), toFloat(args[1])
		tolerance := max(toFloat(orDefault(args[2], 1e-9))*max(math.Abs(a), math.Abs(b)), toFloat(orDefault(args[3], 0.0)))
		return a == b || isFinite(a-b) && math.Abs(a-b) <= tolerance
	})
	t.defineIntegerMath()
}

func (t table) defineIntegerMath() {
	natural := func(v Value) *big.Int {
		n, ok := asInt(plain(v))
		if !ok || n.Sign() < 0 {
			panic(failf("a whole number that is not negative is due"))
		}
		return n
	}
	// falling returns n (n-1) … (n-k+1).
	falling := func(e *Evaluator, top, count Value) *big.Int {
		n, k := int64(toIndex(natural(top))), int64(toIndex(natural(count)))
		if e.checkSize(float64(n)); k > n {
			return new(big.Int)
		}
		e.reserve(float64(k) * math.Log2(float64(n+1)))
		return new(big.Int).MulRange(n-k+1, n)
	}
	t.define("math.", "factorial", "n", func(e *Evaluator, args []Value) Value { return falling(e, args[0], args[0]) })
	t.define("math.", "perm", "n k", func(e *Evaluator, args []Value) Value { return falling(e, args[0], args[1]) })
	t.define("math.", "comb", "n k", func(e *Evaluator, args []Value) Value {
		return e.binaryInt("//", falling(e, args[0], args[1]), falling(e, args[1], args[1]))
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

func copySign(x, sign float64) float64 {
	if math.IsNaN(sign) {
		panic(failf("the sign of what is not a number depends on the machine"))
	}
	return math.Copysign(x, sign)
}
