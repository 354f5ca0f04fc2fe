package expr

import (
	"math"
	"math/big"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/simformats/simformats/internal/python"
	"github.com/simformats/simformats/internal/textio"
)

var builtinNames = set(`abs aiter all anext any ascii bin bool breakpoint bytearray bytes callable
	chr classmethod compile complex delattr dict dir divmod enumerate eval exec filter float format
	frozenset getattr globals hasattr hash help hex id input int isinstance issubclass iter len
	list locals map max memoryview min next object oct open ord pow print property range repr
	reversed round set setattr slice sorted staticmethod str sum super tuple type vars zip
	Ellipsis NotImplemented __name__ __file__ __import__ __debug__ exit quit
	Exception BaseException StopIteration KeyboardInterrupt SystemExit GeneratorExit`)

// IsBuiltin reports whether Python defines the name without an import.
func IsBuiltin(name string) bool {
	return builtinNames[name] || strings.HasSuffix(name, "Error") ||
		strings.HasSuffix(name, "Warning")
}

func (t table) defineBuiltins() {
	t.define("", "abs", "x", builtinAbs)
	t.define("", "min", "...", extreme("<"))
	t.define("", "max", "...", extreme(">"))
	t.define("", "sum", "iterable ? start", builtinSum)
	t.define("math.", "prod", "iterable ? * start", fold("*", 1))
	t.define("", "len", "x", builtinLen)
	t.define("", "round", "number ? ndigits", round)

	t.define("", "pow", "base exp", func(e *Evaluator, args []Value) Value {
		return e.binary("**", args[0], args[1])
	})
	t.define("", "divmod", "x y", func(e *Evaluator, args []Value) Value {
		quotient := e.binary("//", args[0], args[1])
		remainder := e.binary("%", args[0], args[1])
		return e.newList([]Value{quotient, remainder}, true)
	})

	t.define("", "bool", "x", func(e *Evaluator, args []Value) Value { return e.truth(args[0]) })
	t.define("", "int", "x", toInteger(math.Trunc))
	t.define("", "float", "x", builtinFloat)
	t.define("", "list", "x", func(e *Evaluator, args []Value) Value {
		return e.newList(e.items(args[0]), false)
	})
	t.define("", "tuple", "x", func(e *Evaluator, args []Value) Value {
		return e.newList(e.items(args[0]), true)
	})

	t.define("", "any", "x", func(e *Evaluator, args []Value) Value {
		return slices.ContainsFunc(e.items(args[0]), e.truth)
	})
	t.define("", "all", "x", func(e *Evaluator, args []Value) Value {
		isFalse := func(v Value) bool { return !e.truth(v) }
		return !slices.ContainsFunc(e.items(args[0]), isFalse)
	})
}

func extreme(op string) body {
	return func(e *Evaluator, args []Value) Value {
		if len(args) == 1 {
			args = e.items(args[0])
		}
		if len(args) == 0 {
			panic(failf("an empty sequence has no minimum or maximum"))
		}
		best := args[0]
		for _, v := range args[1:] {
			if e.truth(e.compare(op, v, best)) {
				best = v
			}
		}
		return best
	}
}

func fold(op string, start int64) body {
	return func(e *Evaluator, args []Value) Value {
		total := orDefault(args[1], Int(start))
		for _, v := range e.items(args[0]) {
			total = e.binary(op, total, v)
		}
		return total
	}
}

func toInteger(round func(float64) float64) body {
	return func(e *Evaluator, args []Value) Value {
		if n, ok := asInt(plain(args[0])); ok {
			return n
		}
		return truncate(e.cutting(round)(toFloat(args[0])))
	}
}

// builtinSum adds from the left. Since version 3.12, Python makes up for the rounding of floats.
func builtinSum(e *Evaluator, args []Value) Value {
	if _, isText := args[1].(string); isText {
		panic(failf("sum takes no strings"))
	}
	total := fold("+", 0)(e, args)
	if sum, isFloat := total.(float64); isFloat && textio.IsFinite(sum) {
		items := append([]Value{orDefault(args[1], 0.0)}, e.items(args[0])...)
		if exactSumOf(e, items) != sum && !e.assertion {
			panic(failf("this sum of floats depends on the version of Python; math.fsum does not"))
		}
	}
	return total
}

// round rounds half to even, on the exact value of a float.
func round(e *Evaluator, args []Value) Value {
	if a, isArray := args[0].(*array); isArray && a.kind == boolType && !e.assertion {
		panic(failf("round takes no NumPy Boolean"))
	}
	if args[1] == nil || args[1] == Value(none{}) {
		return toInteger(math.RoundToEven)(e, args)
	}
	if a, isArray := args[0].(*array); isArray {
		if len(a.shape) > 0 && !e.assertion {
			panic(failf("round takes no array; np.round does"))
		}
		return roundArray(e, args)
	}

	e.spend(size(args[0]))
	digits := toIndex(args[1])
	if n, isInt := asInt(args[0]); isInt {
		if digits >= 0 {
			return n
		}
		return roundExactly(new(big.Rat).SetInt(n), digits).Num()
	}

	x := toFloat(args[0])
	if !textio.IsFinite(x) {
		return x
	}

	// This call is only for its check: an inexact value may be too close to a half to round.
	e.cutting(math.Round)(x * math.Pow10(digits))
	rounded, _ := roundExactly(new(big.Rat).SetFloat64(x), digits).Float64()
	return math.Copysign(finite(rounded), x)
}

func roundExactly(x *big.Rat, digits int) *big.Rat {
	if max(digits, -digits) > 400 {
		panic(failf("rounding to %d digits is not evaluated", digits))
	}
	scale, _ := new(big.Rat).SetString("1e" + strconv.Itoa(digits))
	x.Mul(x, scale)

	// Twice the rest is above the denominator if the fraction is above a half.
	whole, rest := new(big.Int).DivMod(x.Num(), x.Denom(), new(big.Int))
	side := rest.Lsh(rest, 1).Cmp(x.Denom())
	if side > 0 || side == 0 && whole.Bit(0) == 1 {
		whole.Add(whole, big.NewInt(1))
	}
	return x.Quo(x.SetInt(whole), scale)
}

func builtinAbs(e *Evaluator, args []Value) Value {
	if a, ok := args[0].(*array); ok {
		return e.mapArray(a, a.kind, math.Abs)
	}
	if n, ok := asInt(args[0]); ok {
		e.spend(size(n))
		return new(big.Int).Abs(n)
	}
	return math.Abs(toFloat(args[0]))
}

func builtinLen(e *Evaluator, args []Value) Value {
	switch v := args[0].(type) {
	case string:
		e.spend(len(v))
		return Int(int64(utf8.RuneCountInString(v)))
	case *list:
		return Int(int64(len(v.items)))
	case *array:
		if len(v.shape) > 0 {
			return Int(int64(v.shape[0]))
		}
	}
	panic(failf("%s has no length", describe(plain(args[0]))))
}

func builtinFloat(_ *Evaluator, args []Value) Value {
	// Go and Python differ on hexadecimal floats and on underscores, so such text is refused.
	text, isText := args[0].(string)
	if isText && len(text) < python.MaxDigits && !strings.ContainsAny(text, "xX_") {
		if f, err := strconv.ParseFloat(strings.TrimSpace(text), 64); err == nil {
			return f
		}
	}
	return toFloat(args[0])
}
