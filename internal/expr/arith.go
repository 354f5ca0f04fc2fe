package expr

import (
	"math"
	"math/big"
	"slices"
	"strings"

	"github.com/simformats/simformats/internal/textio"
)

func (e *Evaluator) unary(op string, v Value) Value {
	if op == "not" {
		return !e.truth(v)
	}

	switch v := v.(type) {
	case *array:
		return e.unaryArray(op, v)
	case float64:
		switch op {
		case "+":
			return v
		case "-":
			return -v
		}
	case bool, *big.Int:
		n, _ := asInt(v)
		e.spend(size(n))
		switch op {
		case "-":
			return new(big.Int).Neg(n)
		case "~":
			return new(big.Int).Not(n)
		}
		return n
	}
	panic(failf("%s does not apply to %s", op, describe(v)))
}

func isArray(v Value) bool {
	_, ok := v.(*array)
	return ok
}

func (e *Evaluator) binary(op string, a, b Value) Value {
	x, aIsInt := asInt(a)
	y, bIsInt := asInt(b)

	switch {
	case isArray(a) || isArray(b):
		return e.binaryArray(op, a, b)
	case aIsInt && bIsInt:
		v := e.binaryInt(op, x, y)

		// True & False is a Boolean, though True + False is an integer.
		_, aIsBool := a.(bool)
		_, bIsBool := b.(bool)
		if aIsBool && bIsBool && strings.Contains("&|^", op) {
			return e.truth(v)
		}
		return v
	case isNumber(a) && isNumber(b):
		e.checkQuotient(op, toFloat(a), toFloat(b))
		return binaryFloat(op, toFloat(a), toFloat(b))
	case op == "*" && aIsInt:
		return e.repeat(b, toIndex(a))
	case op == "*" && bIsInt:
		return e.repeat(a, toIndex(b))
	case op == "+":
		if joined := e.join(a, b); joined != nil {
			return joined
		}
	}
	panic(failf("%s does not apply to %s and %s", op, describe(a), describe(b)))
}

func (e *Evaluator) repeat(v Value, times int) Value {
	// Python refuses a huge negative count too.
	e.checkSize(float64(size(v)) * math.Abs(float64(times)))
	times = max(times, 0)
	switch v := v.(type) {
	case string:
		e.spend(len(v) * times)
		return strings.Repeat(v, times)
	case *list:
		e.spend(len(v.items) * times)
		return e.newList(slices.Repeat(v.items, times), v.tuple)
	}
	panic(failf("* does not apply to %s", describe(v)))
}

// join returns a + b for sequences of one type, and otherwise nil.
func (e *Evaluator) join(a, b Value) Value {
	switch a := a.(type) {
	case string:
		if b, ok := b.(string); ok {
			e.reserve(float64(len(a) + len(b)))
			return a + b
		}
	case *list:
		if b, ok := b.(*list); ok && a.tuple == b.tuple {
			e.reserve(float64(len(a.items) + len(b.items)))
			return e.newList(slices.Concat(a.items, b.items), a.tuple)
		}
	}
	return nil
}

// checkQuotient is checkApart for the operators that cut a quotient off.
func (e *Evaluator) checkQuotient(op string, x, y float64) {
	if op == "//" || op == "%" {
		e.checkApart(x/y, math.Round(x/y))
	}
}

func isDivision(op string) bool { return op == "/" || op == "//" || op == "%" }

func (e *Evaluator) binaryInt(op string, x, y *big.Int) Value {
	e.spend(size(x) + size(y))
	if isDivision(op) && y.Sign() == 0 {
		panic(failf("it divides by zero"))
	}

	z := new(big.Int)
	switch op {
	case "+":
		return z.Add(x, y)
	case "-":
		return z.Sub(x, y)
	case "*":
		// The size is checked before the product takes any memory.
		e.checkSize(float64(x.BitLen() + y.BitLen() - 64))
		return z.Mul(x, y)
	case "/":
		return trueQuotient(x, y)
	case "//":
		quotient, _ := floorDivision(x, y)
		return quotient
	case "%":
		_, remainder := floorDivision(x, y)
		return remainder
	case "**":
		return e.integerPower(x, y)
	case "&":
		return z.And(x, y)
	case "|":
		return z.Or(x, y)
	case "^":
		return z.Xor(x, y)
	case "<<", ">>":
		return e.shift(op, x, toIndex(y))
	}
	panic(failf("%s does not apply to integers", op))
}

// trueQuotient rounds once, also where an operand is too large for a float.
func trueQuotient(x, y *big.Int) Value {
	quotient := new(big.Float).SetPrec(53)
	quotient.Quo(new(big.Float).SetInt(x), new(big.Float).SetInt(y))

	f, _ := quotient.Float64()
	return finite(f)
}

// floorDivision rounds down, as Python does. Go rounds towards zero.
func floorDivision(x, y *big.Int) (quotient, remainder *big.Int) {
	quotient, remainder = new(big.Int).QuoRem(x, y, new(big.Int))
	if remainder.Sign() != 0 && remainder.Sign() != y.Sign() {
		quotient.Sub(quotient, big.NewInt(1))
		remainder.Add(remainder, y)
	}
	return quotient, remainder
}

func (e *Evaluator) integerPower(base, power *big.Int) Value {
	if power.Sign() < 0 {
		return binaryFloat("**", toFloat(base), toFloat(power))
	}

	// The result's size is checked before it is built. Powers of 0, 1 and -1 do not grow.
	if base.BitLen() > 1 {
		mantissa := new(big.Float)
		exponent := new(big.Float).SetInt(base).MantExp(mantissa)
		m, _ := mantissa.Float64()
		bitsOfBase := float64(exponent) + math.Log2(math.Abs(m))
		e.reserve(bitsOfBase*float64(toIndex(power)) - 63)
	}
	return new(big.Int).Exp(base, power, nil)
}

func (e *Evaluator) shift(op string, x *big.Int, count int) *big.Int {
	if count < 0 {
		panic(failf("it shifts by a negative count"))
	}
	if op == ">>" {
		return new(big.Int).Rsh(x, uint(count))
	}

	e.reserve(float64(x.BitLen()) + float64(count) - 63)
	return new(big.Int).Lsh(x, uint(count))
}

// finite returns f, unless Python would have raised an error in its place.
func finite(f float64) float64 {
	if !textio.IsFinite(f) {
		panic(failf("a result is too large, or is not a real number"))
	}
	return f
}

func binaryFloat(op string, x, y float64) float64 {
	if isDivision(op) && y == 0 || op == "**" && x == 0 && y < 0 {
		panic(failf("it divides by zero"))
	}
	z := floatOperator(op)(x, y)
	if op == "**" && textio.IsFinite(x) && textio.IsFinite(y) {
		return finite(z)
	}
	return z
}

// floatOperator returns an operator as IEEE 754 and NumPy have it.
func floatOperator(op string) func(x, y float64) float64 {
	switch op {
	case "+":
		return func(x, y float64) float64 { return x + y }
	case "-":
		return func(x, y float64) float64 { return x - y }
	case "*":
		return func(x, y float64) float64 { return x * y }
	case "/":
		return func(x, y float64) float64 { return x / y }
	case "//":
		return floorDivide
	case "%":
		return modulo
	case "**":
		return pow
	}
	panic(failf("%s does not apply to floats; put each comparison in parentheses", op))
}

// modulo has the sign of y.
func modulo(x, y float64) float64 {
	r := math.Mod(x, y)
	if r == 0 {
		return math.Copysign(0, y)
	}
	if (r < 0) != (y < 0) {
		r += y
	}
	return r
}

// floorDivide agrees with modulo, which Floor(x/y) does not: 1 // 0.1 is 9.
func floorDivide(x, y float64) float64 {
	if y == 0 {
		return x / y
	}
	r := math.Mod(x, y)
	q := (x - r) / y
	if r != 0 && (r < 0) != (y < 0) {
		q--
	}
	if q == 0 {
		return math.Copysign(0, x/y)
	}
	floor := math.Floor(q)
	if q-floor > 0.5 {
		floor++
	}
	return floor
}
