package blocks

import (
	"math"

	"github.com/simformats/simformats/internal/ir"
)

func filterBlocks() map[string]definition {
	return map[string]definition{
		"ButterworthLowpassFilter": {"Fc=100; n=2", func(b *block) {
			b.scaledFilter([]*ir.Node{b.Const(1)}, b.butterworth(), "Fc")
		}},
		"ButterworthHighpassFilter": {"Fc=100; n=2", func(b *block) {
			b.scaledFilter(b.power(b.Const(1), b.Const(0)), b.butterworth(), "Fc")
		}},
		"AllpassFilter": {"fs=100; n=1", func(b *block) {
			b.scaledFilter(b.power(b.Const(-1), b.Const(1)), b.power(b.Const(1), b.Const(1)), "fs")
		}},
		"ButterworthBandpassFilter": {"Fc=[50, 100]; n=2", func(b *block) {
			width, _, denominator := b.band()
			b.continuous(b.fromPolynomials(b.power(width...), denominator), nil)
		}},
		"ButterworthBandstopFilter": {"Fc=[50, 100]; n=2", func(b *block) {
			_, notch, denominator := b.band()
			b.continuous(b.fromPolynomials(b.power(notch...), denominator), nil)
		}},
	}
}

// butterworth returns the polynomial of the filter's order, for a corner of 1 rad/s.
func (b *block) butterworth() []*ir.Node {
	order := b.count("n")
	angle := math.Pi / float64(2*order)

	// The coefficients read the same from either end.
	polynomial := make([]*ir.Node, order+1)
	coefficient := 1.0
	for k := 0; k <= order-k; k++ {
		polynomial[k] = b.Const(coefficient)
		polynomial[order-k] = polynomial[k]
		coefficient *= math.Cos(float64(k)*angle) / math.Sin(float64(k+1)*angle)
	}
	return polynomial
}

// power raises a polynomial to the filter's order.
func (b *block) power(polynomial ...*ir.Node) []*ir.Node {
	result := []*ir.Node{b.Const(1)}
	for range b.count("n") {
		result = b.convolve(result, polynomial)
	}
	return result
}

// scaledFilter moves a filter from 1 rad/s to the frequency of a parameter, in Hz.
func (b *block) scaledFilter(numerator, denominator []*ir.Node, param string) {
	s := b.fromPolynomials(numerator, denominator)
	corner := []*ir.Node{b.turns(b.number(param))}
	for _, rows := range [][][]*ir.Node{s.a, s.b} {
		for i := range rows {
			rows[i] = b.convolve(rows[i], corner)
		}
	}
	b.continuous(s, nil)
}

// band returns the polynomials width·s and s² + middle². The denominator is Butterworth's
// with their ratio in the place of s, times the first to the filter's order.
func (b *block) band() (width, notch, denominator []*ir.Node) {
	low, high := b.pair("Fc")
	b.Require(b.And(b.Less(b.Const(0), low), b.Less(low, high)), "Fc must be two frequencies that ascend")
	low, high = b.turns(low), b.turns(high)
	width = []*ir.Node{b.Sub(high, low), b.Const(0)}
	notch = []*ir.Node{b.Const(1), b.Const(0), b.Mul(low, high)}

	// This is Horner's rule.
	widths := []*ir.Node{b.Const(1)}
	denominator = widths
	for _, coefficient := range b.butterworth()[1:] {
		denominator = b.convolve(denominator, notch)
		widths = b.convolve(widths, width)
		lead := len(denominator) - len(widths)
		for i, term := range b.convolve(widths, []*ir.Node{coefficient}) {
			denominator[lead+i] = b.Add(denominator[lead+i], term)
		}
	}
	return width, notch, denominator
}
