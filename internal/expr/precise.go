package expr

import (
	"math"

	"github.com/simformats/simformats/internal/textio"
)

// These functions leave to package math only the arguments whose results are exact
// or special, such as 0, infinity and NaN.

const (
	// Below tiny, a function that starts as x is x to the last bit.
	tiny = 1e-9

	// Beyond largestExponent, e**x is 0 or infinite.
	largestExponent = 750
)

func isRegular(x float64) bool { return x != 0 && textio.IsFinite(x) }

func roundedExp(x wide) float64 {
	if !(math.Abs(x.hi) < largestExponent) {
		return math.Exp(x.hi)
	}
	return x.exp().hi
}

func exp(x float64) float64 { return roundedExp(widen(x)) }

func expm1(x float64) float64 {
	if x == 0 || !(math.Abs(x) < 700) {
		return math.Copysign(exp(x)-1, x)
	}
	return widen(x).expm1().hi
}

func logIn(logOfBase wide) func(float64) float64 {
	return func(x float64) float64 {
		if x <= 0 || !textio.IsFinite(x) {
			return math.Log(x)
		}
		return widen(x).log().div(logOfBase).hi
	}
}

var log = logIn(one)

func log1p(x float64) float64 {
	switch {
	case x <= -1 || !isRegular(x):
		return math.Log1p(x)
	case math.Abs(x) < tiny:
		return x - float64(x*x/2)
	}
	return exactSum(1, x).log().hi
}

func pow(x, y float64) float64 {
	if y == 2 {
		return x * x
	}

	// The estimate has the sign, and the answers for special arguments.
	estimate := math.Pow(x, y)
	if !isRegular(estimate) || !isRegular(x) || !textio.IsFinite(y) {
		return estimate
	}
	return math.Copysign(roundedExp(widen(math.Abs(x)).log().mul(widen(y))), estimate)
}

func cbrt(x float64) float64 {
	if !isRegular(x) {
		return x
	}
	return math.Copysign(widen(math.Abs(x)).log().div(widen(3)).exp().hi, x)
}

func hypot(x, y float64) float64 {
	if !isRegular(x) || !isRegular(y) {
		return math.Hypot(x, y)
	}
	a, b, twos := scaledTogether(x, y)
	return math.Ldexp(a.mul(a).add(b.mul(b)).sqrt().hi, twos)
}

// scaledTogether divides both by a power of two, so that their products cannot overflow.
func scaledTogether(x, y float64) (a, b wide, twos int) {
	_, twos = math.Frexp(max(math.Abs(x), math.Abs(y)))
	return widen(x).scaled(-twos), widen(y).scaled(-twos), twos
}

func circular(precise func(float64) wide, special func(float64) float64) func(float64) float64 {
	return func(x float64) float64 {
		if !isRegular(x) {
			return special(x)
		}
		if math.Abs(x) > 1e9 {
			panic(failf("an angle beyond 1e9 is not evaluated"))
		}
		return precise(x).hi
	}
}

var (
	sin = circular(func(x float64) wide { return wideSin(x, 0) }, math.Sin)
	cos = circular(func(x float64) wide { return wideSin(x, 1) }, math.Cos)
	tan = circular(func(x float64) wide { return wideSin(x, 0).div(wideSin(x, 1)) }, math.Tan)
)

func atan2(y, x float64) float64 {
	if !isRegular(x) || !isRegular(y) || y/x == 0 {
		return math.Atan2(y, x)
	}
	a, b, _ := scaledTogether(y, x)
	return wideAtan2(a, b)
}

// otherLeg returns the square root of 1 - x*x.
func otherLeg(x float64) wide { return exactSum(1, -x).mul(exactSum(1, x)).sqrt() }

func asin(x float64) float64 {
	if x == 0 || !(math.Abs(x) <= 1) {
		return math.Asin(x)
	}
	return wideAtan2(widen(x), otherLeg(x))
}

func acos(x float64) float64 {
	if !(math.Abs(x) <= 1) {
		return math.NaN()
	}
	return wideAtan2(otherLeg(x), widen(x))
}

// Beyond oneSided, e**-x is lost beside e**x.
const oneSided = 40

func sinh(x float64) float64 {
	size := math.Abs(x)
	switch {
	case !isRegular(x):
		return x
	case size > oneSided:
		return math.Copysign(roundedExp(widen(size).sub(ln2)), x)
	}

	grown := widen(size).expm1()
	return math.Copysign(grown.add(grown.div(grown.add(one))).scaled(-1).hi, x)
}

func cosh(x float64) float64 {
	if !(math.Abs(x) <= oneSided) {
		return math.Abs(sinh(x))
	}
	grown := widen(x).exp()
	return grown.add(one.div(grown)).scaled(-1).hi
}

func tanh(x float64) float64 {
	if x == 0 || !(math.Abs(x) <= oneSided) {
		return math.Tanh(x)
	}
	grown := widen(2 * x).expm1()
	return grown.div(grown.add(widen(2))).hi
}

// logOfSum returns the logarithm of x plus the square root of x*x + offset.
func logOfSum(x, offset float64) float64 {
	const squareOverflows = 1e150
	w := widen(x)
	if x > squareOverflows {
		return w.log().add(ln2).hi
	}
	return w.add(w.mul(w).add(widen(offset)).sqrt()).log().hi
}

func asinh(x float64) float64 {
	if !textio.IsFinite(x) || math.Abs(x) < tiny {
		return x
	}
	return math.Copysign(logOfSum(math.Abs(x), 1), x)
}

func acosh(x float64) float64 {
	if x <= 1 || !textio.IsFinite(x) {
		return math.Acosh(x)
	}
	return logOfSum(x, -1)
}

func atanh(x float64) float64 {
	switch {
	case math.Abs(x) < tiny:
		return x
	case !(math.Abs(x) < 1):
		return math.Atanh(x)
	}
	return exactSum(1, x).div(exactSum(1, -x)).log().scaled(-1).hi
}

// Below seriesEnd, erf comes from its series, and above it erfc from a continued fraction.
const seriesEnd = 2

func wideErf(x float64) wide {
	twiceSquare := widen(x).mul(widen(2 * x))
	sum := one
	for n := 101.0; n > 1; n -= 2 {
		sum = sum.mul(twiceSquare.div(widen(n))).add(one)
	}
	return sum.mul(widen(2 * x)).mul(bell(x))
}

func wideErfc(x float64) wide {
	fraction := widen(x)
	for n := 150.0; n > 0; n-- {
		fraction = widen(x).add(widen(n / 2).div(fraction))
	}
	return bell(x).div(fraction)
}

// bell returns e**(-x*x) over the square root of pi.
func bell(x float64) wide { return widen(-x).mul(widen(x)).exp().div(pi.sqrt()) }

// Beyond erfcEnd, erfc is 0 or 2.
const erfcEnd = 28

func erf(x float64) float64 {
	switch size := math.Abs(x); {
	case x == 0 || !(size < erfcEnd):
		return math.Erf(x)
	case size < seriesEnd:
		return wideErf(x).hi
	default:
		return math.Copysign(one.sub(wideErfc(size)).hi, x)
	}
}

func erfc(x float64) float64 {
	switch {
	case !(math.Abs(x) < erfcEnd):
		return math.Erfc(x)
	case x >= seriesEnd:
		return wideErfc(x).hi
	case x <= -seriesEnd:
		return widen(2).sub(wideErfc(-x)).hi
	}
	return one.sub(wideErf(x)).hi
}

// stirlingTerms are the fractions of Stirling's series.
var stirlingTerms = [][2]float64{
	{1, 12}, {-1, 360}, {1, 1260}, {-1, 1680}, {1, 1188}, {-691, 360360}, {1, 156}, {-3617, 122400},
}

// wideLogGamma returns the logarithm of the size of gamma, and its sign.
func wideLogGamma(x float64) (logarithm wide, sign float64) {
	const seriesStart = 25
	if !(x > -150 && x < 1e300) || x <= 0 && x == math.Trunc(x) {
		panic(failf("gamma is not evaluated at %v", x))
	}

	// Γ(x) is Γ(x+1) / x, which leads up to where the series is good.
	z, product := widen(x), one
	for z.hi < seriesStart {
		product = product.mul(z)
		z = z.add(one)
	}
	sign = math.Copysign(1, product.hi)

	logarithm = z.sub(widen(0.5)).mul(z.log()).sub(z).add(pi.scaled(1).log().scaled(-1))
	power := one.div(z)
	for _, term := range stirlingTerms {
		logarithm = logarithm.add(power.mul(widen(term[0])).div(widen(term[1])))
		power = power.div(z).div(z)
	}
	return logarithm.sub(product.mul(widen(sign)).log()), sign
}

func gamma(x float64) float64 {
	logarithm, sign := wideLogGamma(x)
	return sign * roundedExp(logarithm)
}

func logGamma(x float64) float64 {
	if x == 1 || x == 2 {
		return 0
	}
	logarithm, _ := wideLogGamma(x)
	return logarithm.hi
}
