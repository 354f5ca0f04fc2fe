package blocks

// These blocks are from the toolbox pathsim_chem.

import (
	"slices"

	"github.com/simformats/simformats/internal/ir"
)

func chemicalBlocks() map[string]definition {
	return map[string]definition{
		"Process": {"tau=1; initial_value=0; source_term=0", func(b *block) {
			x := b.residence([]*ir.Node{b.Const(1)})
			b.output(x, b.Mul(b.Div(b.Const(1), b.number("tau")), x))
		}},
		"ResidenceTime": {
			"tau=1; betas=None; gammas=None; initial_value=0; source_term=0",
			func(b *block) {
				x := b.residence(b.numbersOr("betas", 1))
				b.output(b.convolve(b.numbersOr("gammas", 1), []*ir.Node{x})...)
			},
		},
		"Splitter": {"fractions=None", func(b *block) {
			fractions := b.numbersOr("fractions", 1)
			excess := b.Unary(ir.Abs, b.Sub(b.Sum(fractions...), b.Const(1)))
			b.Require(b.LessEq(excess, b.Const(1e-5+1e-8)), "the fractions must sum to 1")
			b.output(b.convolve(fractions, b.firstInputs(1))...)
		}},
		"HeatExchanger": {
			"N_cells=5; F_h=0.1; F_c=0.1; V_h=0.5; V_c=0.5; UA=500.0; rho_h=1000.0; Cp_h=4184.0; " +
				"rho_c=1000.0; Cp_c=4184.0; T_h0=370.0; T_c0=300.0",
			heatExchanger,
		},
		"PointKinetics": {"n0=1.0; Lambda=1e-5; beta=None; lam=None", pointKinetics},
	}
}

func (b *block) numbersOr(param string, otherwise ...float64) []*ir.Node {
	numbers := b.optionalNumbers(param)
	if numbers == nil {
		for _, value := range otherwise {
			numbers = append(numbers, b.Const(value))
		}
	}
	return numbers
}

// residence returns an inventory that the weighted inputs fill, and that drains in the time tau.
func (b *block) residence(weights []*ir.Node) *ir.Node {
	x := b.state(b.number("initial_value"))[0]
	inflows := b.each(func(v ...*ir.Node) *ir.Node { return b.Mul(v[0], v[1]) }, weights, b.inputs)
	b.derive(b.Add(b.Sub(b.number("source_term"), b.Div(x, b.nonzero("tau"))), b.Sum(inflows...)))
	return x
}

// heatExchanger has pairs of stirred cells in counterflow. Its states alternate, hot first.
func heatExchanger(b *block) {
	cells := b.count("N_cells")
	u := b.firstInputs(2)
	x := b.state(slices.Repeat([]*ir.Node{b.number("T_h0"), b.number("T_c0")}, cells)...)

	// A cell relaxes to the one upstream, and to its partner.
	rates := func(side string) (flow, transfer *ir.Node) {
		volume := b.positive("V_" + side)
		flow = b.Div(b.Mul(b.positive("F_"+side), b.Const(float64(cells))), volume)
		return flow, b.Div(b.number("UA"), b.Product(b.number("rho_"+side), b.number("Cp_"+side), volume))
	}
	hotFlow, hotTransfer := rates("h")
	coldFlow, coldTransfer := rates("c")

	// The two inputs lie before the first hot cell, and after the last cold one.
	line := slices.Concat([]*ir.Node{u[0], nil}, x, []*ir.Node{nil, u[1]})
	var slopes []*ir.Node
	for i := 2; i < 2+len(x); i += 2 {
		hot, cold := line[i], line[i+1]
		gap := b.Sub(hot, cold)
		slopes = append(slopes,
			b.Sub(b.Mul(hotFlow, b.Sub(line[i-2], hot)), b.Mul(hotTransfer, gap)),
			b.Add(b.Mul(coldFlow, b.Sub(line[i+3], cold)), b.Mul(coldTransfer, gap)))
	}
	b.derive(slopes...)
	b.output(x[len(x)-2], x[1])
}

// pointKinetics starts in equilibrium. Its defaults are Keepin's six groups for uranium 235.
func pointKinetics(b *block) {
	shares := b.numbersOr("beta", 0.000215, 0.001424, 0.001274, 0.002568, 0.000748, 0.000273)
	decays := b.numbersOr("lam", 0.0124, 0.0305, 0.111, 0.301, 1.14, 3.01)
	if len(shares) != len(decays) {
		b.Refuse("beta and lam must have as many values")
	}
	u, lifetime, start := b.firstInputs(2), b.positive("Lambda"), b.number("n0")
	reactivity, source := u[0], u[1]

	neutrons := b.state(start)[0]
	slopes := []*ir.Node{nil}
	for i, share := range shares {
		precursors := b.state(b.Mul(b.Div(share, b.Mul(lifetime, decays[i])), start))[0]
		slopes = append(slopes,
			b.Sub(b.Mul(b.Div(share, lifetime), neutrons), b.Mul(decays[i], precursors)))
	}

	prompt := b.Mul(b.Div(b.Sub(reactivity, b.Sum(shares...)), lifetime), neutrons)
	slopes[0] = b.Sum(prompt, b.Dot(decays, b.states[1:]), source)
	b.derive(slopes...)
	b.output(neutrons)
}
