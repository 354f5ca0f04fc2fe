package blocks

import (
	"math"

	"github.com/simformats/simformats/internal/ir"
)

func sourceBlocks() map[string]definition {
	step := definition{"amplitude=1; tau=0.0", stepSource}
	pulse := definition{"amplitude=1.0; T=1.0; t_rise=0.0; t_fall=0.0; tau=0.0; duty=0.5", pulseSource}
	clock := definition{"T=1; tau=0", func(b *block) {
		b.alternate(b.number("T"), b.number("tau"), b.Const(1), b.Const(0))
	}}

	return map[string]definition{
		"Constant": {"value=1", func(b *block) { b.output(b.number("value")) }},
		"Source": {"func=lambda t: 1", func(b *block) {
			b.lowerLater(func() { b.output(b.Number(b.Call(b.value("func"), b.time())).Node) })
		}},

		"SinusoidalSource": {"frequency=1; amplitude=1; phase=0", func(b *block) {
			b.output(b.Mul(b.number("amplitude"), b.Unary(ir.Sin, b.angle())))
		}},
		"TriangleWaveSource":  {"frequency=1; amplitude=1; phase=0", triangleWave},
		"GaussianPulseSource": {"amplitude=1; f_max=1e3; tau=0.0", gaussianPulse},
		"SquareWaveSource": {"amplitude=1; frequency=1; phase=0", func(b *block) {
			period := b.Div(b.Const(1), b.number("frequency"))
			start := b.Div(b.Mul(period, b.number("phase")), b.Const(360))
			b.alternate(period, start, b.number("amplitude"), b.Neg(b.number("amplitude")))
		}},

		"StepSource": step, "Step": step,
		"PulseSource": pulse, "Pulse": pulse,
		"ClockSource": clock, "Clock": clock,
	}
}

func (b *block) turns(n *ir.Node) *ir.Node { return b.Mul(b.Const(2*math.Pi), n) }

// angle is that of a sinusoid with the parameters frequency and phase.
func (b *block) angle() *ir.Node {
	return b.Add(b.Mul(b.turns(b.number("frequency")), b.Time), b.number("phase"))
}

// triangleWave starts at its lowest, and spans -amplitude to amplitude.
func triangleWave(b *block) {
	cycles := b.Add(b.Mul(b.Time, b.number("frequency")), b.Div(b.number("phase"), b.Const(2*math.Pi)))
	offset := b.Sub(cycles, b.Unary(ir.Floor, b.Add(cycles, b.Const(0.5))))
	wave := b.Sub(b.Mul(b.Const(4), b.Unary(ir.Abs, offset)), b.Const(1))
	b.output(b.Mul(b.number("amplitude"), wave))
}

func gaussianPulse(b *block) {
	width := b.Div(b.Const(0.5), b.number("f_max"))
	middle := b.number("tau")
	distance := b.Div(b.Sub(b.Time, middle), width)
	b.output(b.Mul(b.number("amplitude"), b.Unary(ir.Exp, b.Neg(b.Mul(distance, distance)))))

	// A solver that has seen only zeros would step over the pulse.
	for _, widths := range []float64{-6, -2, 0, 2, 6} {
		b.AddKink(b.Add(middle, b.Mul(b.Const(widths), width)))
	}
}

func stepSource(b *block) {
	levels, times := b.numbers("amplitude"), b.numbers("tau")
	if len(levels) != len(times) {
		b.Refuse("amplitude and tau must have as many values")
	}
	e := b.own(b.newList(b.eventName(), times))

	// The memory has only the number of steps so far, so that the levels follow their parameters.
	taken := b.memory("steps", b.Const(0))
	b.on(e, taken, b.Add(e.Tick, b.Const(1)))
	b.output(b.Pick(b.Table(append([]*ir.Node{b.Const(0)}, levels...)), taken[0]))
}

// alternate goes high at the start and after each period, and low half a period later.
func (b *block) alternate(period, start, high, low *ir.Node) {
	half := b.Div(period, b.Const(2))

	// A wave that began before the run is in its first half, or in its second.
	isEarly := b.Less(start, b.Const(0))
	start = b.Select(isEarly, b.Binary(ir.Mod, start, period), start)
	isHigh := b.And(isEarly, b.Less(half, start))
	firstFall := b.Select(isHigh, b.Sub(start, half), b.Add(start, half))

	level := b.memory("y", b.Select(isEarly, b.Select(isHigh, b.Const(1), b.Const(-1)), b.Const(0)))
	b.on(b.every(period, start), level, b.Const(1))
	b.on(b.every(period, firstFall), level, b.Const(-1))

	// The memory has only the half, so that the levels follow their parameters.
	b.output(b.Select(b.Less(b.Const(0), level[0]), high, b.Select(level[0], low, b.Const(0))))
}

func pulseSource(b *block) {
	zero, one := b.Const(0), b.Const(1)
	period, tau, duty := b.positive("T"), b.number("tau"), b.number("duty")
	rise, fall := b.number("t_rise"), b.number("t_fall")
	top := b.Mul(period, duty)
	for _, param := range []string{"t_rise", "t_fall", "tau", "duty"} {
		b.Require(b.LessEq(zero, b.number(param)), "%s must not be negative", param)
	}
	b.Require(b.LessEq(b.Sum(rise, top, fall), period),
		"the rise, the top and the fall are longer than T")

	// In each of its four phases, the pulse is a straight line from a level.
	phases := []struct{ offset, level, slope *ir.Node }{
		{offset: zero, level: zero, slope: b.Div(one, rise)},
		{offset: rise, level: one, slope: zero},
		{offset: b.Add(rise, top), level: one, slope: b.Div(b.Const(-1), fall)},
		{offset: b.Sum(rise, top, fall), level: zero, slope: zero},
	}
	line := b.memory("line", zero, zero, zero)
	level, slope, since := line[0], line[1], line[2]
	b.output(b.Mul(b.number("amplitude"), b.Add(level, b.Mul(slope, b.Sub(b.Time, since)))))

	// Of phases that begin together the last counts, unless it is of the period before.
	for _, phase := range phases {
		e := b.every(period, b.Add(tau, phase.offset))
		isOver := b.And(b.events[0].Due, b.Less(b.Div(period, b.Const(2)), phase.offset))
		counts := b.And(e.Due, b.Not(isOver))
		level = b.Select(counts, phase.level, level)
		slope = b.Select(counts, phase.slope, slope)
	}
	for _, e := range b.events {
		b.on(e, line, level, b.Select(b.IsFinite(slope), slope, zero), b.Time)
	}
}
