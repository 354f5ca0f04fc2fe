package expr

import "math"

// Package math is often a bit or two from the right result, and not the same bit on
// every machine, since some fuse a multiplication with an addition. That matters where
// a result is rounded next: there Log10(1000) is below 3. So the functions in precise.go
// work in twice the precision, and round once.
//
// Each product here is converted with float64, which keeps the compiler from fusing it.

// A wide is the unrounded sum of two floats, of which hi is the rounded one.
type wide struct{ hi, lo float64 }

var (
	one  = wide{hi: 1}
	ln2  = wide{hi: 0.6931471805599453, lo: 2.3190468138462996e-17}
	ln10 = wide{hi: 2.302585092994046, lo: -2.1707562233822494e-16}
	pi   = wide{hi: math.Pi, lo: 1.2246467991473532e-16}

	// An angle is reduced by many of these, so they need a third part.
	halfPi = [3]float64{1.5707963267948966, 6.123233995736766e-17, -1.4973849048591698e-33}
)

func widen(x float64) wide { return wide{hi: x} }

func exactSum(a, b float64) wide {
	sum := a + b
	partOfB := sum - a
	return wide{hi: sum, lo: (a - (sum - partOfB)) + (b - partOfB)}
}

func (a wide) add(b wide) wide {
	sum := exactSum(a.hi, b.hi)
	return exactSum(sum.hi, sum.lo+a.lo+b.lo)
}

func (a wide) sub(b wide) wide { return a.add(wide{hi: -b.hi, lo: -b.lo}) }

func (a wide) mul(b wide) wide {
	product := float64(a.hi * b.hi)
	lost := math.FMA(a.hi, b.hi, -product)
	return exactSum(product, lost+float64(a.hi*b.lo)+float64(a.lo*b.hi))
}

func (a wide) div(b wide) wide {
	quotient := a.hi / b.hi
	rest := a.sub(b.mul(widen(quotient)))
	return exactSum(quotient, rest.hi/b.hi)
}

// scaled returns a times a power of two.
func (a wide) scaled(exponent int) wide {
	return wide{hi: math.Ldexp(a.hi, exponent), lo: math.Ldexp(a.lo, exponent)}
}

// sqrt, like log below, doubles the digits of an estimate by a step of Newton's method.
func (a wide) sqrt() wide {
	root := widen(math.Sqrt(a.hi))
	if root.hi == 0 {
		return root
	}
	return root.add(a.div(root)).scaled(-1)
}

// exp returns e**a, which must be within the range of floats.
func (a wide) exp() wide {
	twos := math.Round(a.hi / ln2.hi)
	rest := a.sub(ln2.mul(widen(twos)))
	return rest.expSeries().add(one).scaled(int(twos))
}

// expSeries returns e**a - 1 for an a of at most 0.35.
func (a wide) expSeries() wide {
	sum := one
	for n := 17.0; n > 1; n-- {
		sum = sum.mul(a.div(widen(n))).add(one)
	}
	return sum.mul(a)
}

func (a wide) expm1() wide {
	if math.Abs(a.hi) < 0.35 {
		return a.expSeries()
	}
	return a.exp().sub(one)
}

// log returns the logarithm of a positive number.
func (a wide) log() wide {
	// With the mantissa around 1, a logarithm near 0 is no difference of larger numbers.
	mantissa, twos := math.Frexp(a.hi)
	if mantissa < math.Sqrt2/2 {
		twos--
	}
	near1 := a.scaled(-twos)

	estimate := widen(math.Log(near1.hi))
	step := widen(-estimate.hi).exp().mul(near1).sub(one)
	return estimate.add(step).add(ln2.mul(widen(float64(twos))))
}

// wideSin returns the sine of x plus some quarter turns.
func wideSin(x float64, quarters int) wide {
	turned := math.Round(x / halfPi[0])
	rest := widen(x)
	for _, part := range halfPi {
		rest = rest.sub(widen(part).mul(widen(turned)))
	}

	// In the four quarters, the result is sin, cos, -sin and -cos of the rest.
	quarter := (quarters + int(turned)) & 3
	isCosine := quarter%2 == 1
	lastPower := 21.0
	if isCosine {
		lastPower = 20
	}

	square := rest.mul(rest)
	sum := one
	for n := lastPower; n > 1; n -= 2 {
		sum = one.sub(sum.mul(square.div(widen(n * (n - 1)))))
	}
	if !isCosine {
		sum = sum.mul(rest)
	}
	if quarter >= 2 {
		return wide{}.sub(sum)
	}
	return sum
}

// wideAtan2 corrects an estimate by the angle that is left between it and the point.
func wideAtan2(y, x wide) float64 {
	estimate := math.Atan2(y.hi, x.hi)
	sine, cosine := wideSin(estimate, 0), wideSin(estimate, 1)

	across := y.mul(cosine).sub(x.mul(sine))
	along := x.mul(cosine).add(y.mul(sine))
	return estimate + across.div(along).hi
}
