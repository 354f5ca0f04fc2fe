package expr

import "math"

// Package math is often a bit or two away from the C library that Python uses,
// which matters where a result is rounded next: there Log10(1000) is below 3.
// These versions work in twice the precision, and round once.

// A wide is the unrounded sum of two floats.
type wide struct{ hi, lo float64 }

var (
	ln2    = wide{0.6931471805599453, 2.3190468138462996e-17}
	ln10   = wide{2.302585092994046, -2.1707562233822494e-16}
	halfPi = [3]float64{1.5707963267948966, 6.123233995736766e-17, -1.4973849048591698e-33}
)

func exactSum(a, b float64) wide {
	s := a + b
	v := s - a
	return wide{s, (a - (s - v)) + (b - v)}
}

func (a wide) add(b wide) wide {
	s := exactSum(a.hi, b.hi)
	return exactSum(s.hi, s.lo+a.lo+b.lo)
}

func (a wide) mul(b wide) wide {
	p := float64(a.hi * b.hi)
	return exactSum(p, math.FMA(a.hi, b.hi, -p)+a.hi*b.lo+a.lo*b.hi)
}

func (a wide) div(b wide) wide {
	q := a.hi / b.hi
	return exactSum(q, a.add(b.mul(wide{hi: -q})).hi/b.hi)
}

// wideExp returns e**x as a fraction and a power of two.
func wideExp(x wide) (fraction wide, exponent int) {
	k := math.Round(x.hi / ln2.hi)
	r := x.add(ln2.mul(wide{hi: -k}))
	sum := wide{hi: 1}
	for n := 16.0; n > 0; n-- {
		sum = sum.mul(r.div(wide{hi: n})).add(wide{hi: 1})
	}
	return sum, int(k)
}

func wideLog(x float64) wide {
	m, k := math.Frexp(x)
	if m < math.Sqrt2/2 {
		m, k = 2*m, k-1
	}
	// One step of Newton's method doubles the digits of the estimate.
	y := math.Log(m)
	fraction, exponent := wideExp(wide{hi: -y})
	step := fraction.mul(wide{hi: math.Ldexp(m, exponent)}).add(wide{hi: -1})
	return wide{hi: y}.add(step).add(ln2.mul(wide{hi: float64(k)}))
}

func roundedExp(x wide) float64 {
	if !(math.Abs(x.hi) < 750) {
		return math.Exp(x.hi)
	}
	fraction, exponent := wideExp(x)
	return math.Ldexp(fraction.hi, exponent)
}

func exp(x float64) float64 { return roundedExp(wide{hi: x}) }

func logIn(base wide) func(float64) float64 {
	return func(x float64) float64 {
		if x <= 0 || !isFinite(x) {
			return math.Log(x)
		}
		return wideLog(x).div(base).hi
	}
}

func pow(x, y float64) float64 {
	if y == 2 {
		return x * x
	}
	estimate := math.Pow(x, y)
	if estimate == 0 || !isFinite(estimate) || x == 0 || !isFinite(x) || !isFinite(y) {
		return estimate
	}
	return math.Copysign(roundedExp(wideLog(math.Abs(x)).mul(wide{hi: y})), estimate)
}

// wideSin returns the sine of x plus some quarter turns.
func wideSin(x float64, quarters int) wide {
	k := math.Round(x / halfPi[0])
	r := wide{hi: x}
	for _, part := range halfPi {
		r = r.add(wide{hi: part}.mul(wide{hi: -k}))
	}
	quarters += int(k)
	square, sum := r.mul(r), wide{hi: 1}
	for n := float64(21 - quarters&1); n > 1; n -= 2 {
		sum = sum.mul(square.div(wide{hi: -n * (n - 1)})).add(wide{hi: 1})
	}
	if quarters&1 == 0 {
		sum = sum.mul(r)
	}
	return sum.mul(wide{hi: float64(1 - quarters&2)})
}

// circular uses precise where its reduction of the angle holds.
func circular(precise func(float64) wide, rough func(float64) float64) func(float64) float64 {
	return func(x float64) float64 {
		if x == 0 || !(math.Abs(x) < 1e9) {
			return rough(x)
		}
		return precise(x).hi
	}
}

var (
	log = logIn(wide{hi: 1})
	sin = circular(func(x float64) wide { return wideSin(x, 0) }, math.Sin)
	cos = circular(func(x float64) wide { return wideSin(x, 1) }, math.Cos)
	tan = circular(func(x float64) wide { return wideSin(x, 0).div(wideSin(x, 1)) }, math.Tan)
)

// Package math's inverse sine and cosine lose digits near 1.

func asin(x float64) float64 { return math.Atan2(x, math.Sqrt((1-x)*(1+x))) }
func acos(x float64) float64 { return math.Atan2(math.Sqrt((1-x)*(1+x)), x) }
