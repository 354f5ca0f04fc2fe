package blocks

// These blocks act at the ticks of a clock. What others see of a tick is in its stores, and
// what the block keeps for the next tick is in its updates.

import (
	"math"
	"slices"

	"github.com/simformats/simformats/internal/ir"
	"github.com/simformats/simformats/internal/lower"
)

func sampledBlocks() map[string]definition {
	const clock = "T=1.0; tau=0.0"
	hold := definition{clock, func(b *block) { b.hold(b.clock(), b.inputs...) }}

	return map[string]definition{
		"SampleHold":         hold,
		"ZeroOrderHold":      hold,
		"FirstOrderHold":     {clock, firstOrderHold},
		"FIR":                {"coeffs=[1.0]; " + clock, fir},
		"DiscreteIntegrator": {clock + "; initial_value=0.0", discreteIntegrator},
		"DiscreteDerivative": {clock, func(b *block) {
			last := b.memory("last", b.zeros(len(b.inputs))...)
			slope := func(v ...*ir.Node) *ir.Node { return b.Div(b.Sub(v[0], v[1]), b.number("T")) }
			b.hold(b.clock(), b.each(slope, b.inputs, last)...).Updates = stores(last, b.inputs)
		}},
		"TappedDelay": {"N=2; " + clock, func(b *block) {
			taps, shift := b.taps(b.onlyInput(), b.count("N"))
			b.hold(b.clock(), taps...).Updates = shift
		}},
		"DiscreteStateSpace": {
			"A=0.0; B=1.0; C=1.0; D=0.0; " + clock + "; initial_value=None",
			func(b *block) {
				b.discrete(b.fromMatrices(), b.optionalNumbers("initial_value"))
			},
		},
		"DiscreteTransferFunction": {"Num=[1.0]; Den=[1.0, 0.0]; " + clock, func(b *block) {
			b.discrete(b.fromPolynomials(b.numbers("Num"), b.numbers("Den")), nil)
		}},
		"ADC":          {"n_bits=4; span=[-1, 1]; " + clock, analogToDigital},
		"DAC":          {"n_bits=4; span=[-1, 1]; " + clock, digitalToAnalog},
		"KalmanFilter": {"F; H; Q; R; B=None; x0=None; P0=None; dt=None", kalmanFilter},
	}
}

// taps returns an input with its values at the ticks before, and the updates that shift those.
func (b *block) taps(input *ir.Node, count int) (taps []*ir.Node, shift []ir.Store) {
	past := b.memory("past", b.zeros(count-1)...)
	taps = slices.Concat([]*ir.Node{input}, past)
	return taps, stores(past, taps)
}

func fir(b *block) {
	coefficients := b.numbers("coeffs")
	var outputs []*ir.Node
	var updates []ir.Store
	for _, input := range b.inputs {
		taps, shift := b.taps(input, len(coefficients))
		outputs = append(outputs, b.Dot(coefficients, taps))
		updates = append(updates, shift...)
	}
	b.hold(b.clock(), outputs...).Updates = updates
}

// firstOrderHold goes on along the line through its last two samples.
func firstOrderHold(b *block) {
	own := b.memory("tick", b.zeros(2)...)
	since, hasTicked := own[0], own[1]
	action := b.on(b.clock(), own, b.Time, b.Const(1))

	var outputs []*ir.Node
	for _, input := range b.inputs {
		line := b.memory("line", b.zeros(2)...)
		level, slope := line[0], line[1]
		newSlope := b.Select(hasTicked, b.Div(b.Sub(input, level), b.number("T")), b.Const(0))
		action.Stores = append(action.Stores, stores(line, []*ir.Node{input, newSlope})...)
		outputs = append(outputs, b.Add(level, b.Mul(slope, b.Sub(b.Time, since))))
	}
	b.output(outputs...)
}

func discreteIntegrator(b *block) {
	starts := b.numbers("initial_value")
	starts = b.spread(starts, max(len(starts), len(b.inputs)))
	sums, shown := b.memory("sum", starts...), b.memory("y", starts...)
	b.output(shown...)

	added := func(v ...*ir.Node) *ir.Node { return b.Add(v[0], b.Mul(b.number("T"), v[1])) }
	b.on(b.clock(), shown, sums...).Updates = stores(sums, b.each(added, sums, b.inputs))
}

func (b *block) discrete(s stateSpace, starts []*ir.Node) {
	x := b.memory("x", b.startsOf(s, starts)...)
	next, y := b.apply(s, x)
	b.hold(b.clock(), y...).Updates = stores(x, next)
}

// bits returns how many a converter has, and how many levels those give.
func (b *block) bits() (count int, levels float64) {
	count = b.count("n_bits")
	if count > 52 {
		b.Refuse("n_bits must be at most 52")
	}
	return count, math.Ldexp(1, count)
}

// analogToDigital has the lowest bit first.
func analogToDigital(b *block) {
	count, levels := b.bits()
	low, high := b.pair("span")
	share := b.Div(b.Sub(b.Clip(b.onlyInput(), low, high), low), b.Sub(high, low))
	code := b.Binary(ir.Min, b.Unary(ir.Floor, b.Mul(share, b.Const(levels))), b.Const(levels-1))

	var bits []*ir.Node
	for range count {
		half := b.Unary(ir.Floor, b.Mul(code, b.Const(0.5)))
		bits = append(bits, b.Sub(code, b.Add(half, half)))
		code = half
	}
	b.hold(b.clock(), bits...)
}

func digitalToAnalog(b *block) {
	count, levels := b.bits()
	low, high := b.pair("span")
	code := b.Const(0)
	for i, bit := range b.firstInputs(count) {
		code = b.Add(code, b.Mul(bit, b.Const(math.Ldexp(1, i))))
	}
	b.hold(b.clock(), b.Add(low, b.Mul(b.Sub(high, low), b.Div(code, b.Const(levels-1)))))
}

// kalmanFilter takes the measurements first, and then the controls.
func kalmanFilter(b *block) {
	matrix := func(param string) lower.Value { return lower.AtLeast(2, b.AsArray(b.value(param))) }
	times := func(first lower.Value, rest ...lower.Value) lower.Value {
		for _, factor := range rest {
			first = b.Apply(first, "@", factor)
		}
		return first
	}
	f, h := matrix("F"), matrix("H")
	order, measured, controls := len(b.matrix("F")), len(b.matrix("H")), 0
	if !b.isNone("B") {
		controls = len(b.matrix("B")[0])
	}
	u := b.firstInputs(measured + controls)

	identity := b.zeros(order * order)
	for i := range order {
		identity[i*order+i] = b.Const(1)
	}
	spreads := b.optionalNumbers("P0")
	if spreads == nil {
		spreads = identity
	}
	estimate := b.memory("x", b.startsOf(stateSpace{a: b.matrix("F")}, b.optionalNumbers("x0"))...)
	covariance := b.memory("P", b.spread(spreads, order*order)...)

	clock, _ := b.periodOrStep("dt")
	action := &ir.Action{Event: clock}
	var x, p lower.Value
	b.Act(action, func() {
		x = times(f, b.Vector(estimate))
		if controls > 0 {
			x = b.Apply(x, "+", times(matrix("B"), b.Vector(u[measured:])))
		}
		p = b.Apply(times(f, b.Matrix(order, order, covariance), b.Transpose(f)), "+", matrix("Q"))

		innovation := b.Apply(b.Vector(u[:measured]), "-", times(h, x))
		spread := b.Apply(times(h, p, b.Transpose(h)), "+", matrix("R"))
		gain := b.Transpose(b.Solve(b.Transpose(spread), b.Transpose(times(p, b.Transpose(h)))))
		x = b.Apply(x, "+", times(gain, innovation))
		p = times(b.Apply(b.Matrix(order, order, identity), "-", times(gain, h)), p)
	})

	action.Stores = stores(estimate, b.spread(b.Flatten(x), order))
	action.Updates = stores(covariance, b.Flatten(p))
	b.AddAction(action)
	b.output(estimate...)
}
