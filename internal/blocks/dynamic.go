package blocks

import (
	"math"
	"slices"

	"github.com/simformats/simformats/internal/ir"
)

func dynamicBlocks() map[string]definition {
	return map[string]definition{
		"Integrator": {"initial_value=0.0", func(b *block) {
			starts := b.numbers("initial_value")
			b.output(b.state(b.spread(starts, max(len(starts), len(b.inputs)))...)...)
			b.derive(b.inputs...)
		}},
		"Differentiator": {"f_max=100.0", func(b *block) {
			b.output(b.follow(func(gap *ir.Node) *ir.Node { return b.Mul(b.number("f_max"), gap) })...)
		}},
		"RateLimiter": {"rate=1.0; f_max=100", func(b *block) {
			rate := b.number("rate")
			b.follow(func(gap *ir.Node) *ir.Node {
				return b.Clip(b.Mul(b.number("f_max"), gap), b.Neg(rate), rate)
			})
			b.output(b.states...)
		}},
		"Backlash": {"width=1.0; f_max=100", func(b *block) {
			play := b.Div(b.number("width"), b.Const(2))
			b.follow(func(gap *ir.Node) *ir.Node {
				return b.Mul(b.number("f_max"), b.Sub(gap, b.Clip(gap, b.Neg(play), play)))
			})
			b.output(b.states...)
		}},

		"PID": {"Kp=0; Ki=0; Kd=0; f_max=100", func(b *block) {
			b.pid(func(*ir.Node) *ir.Node { return b.Const(0) })
		}},
		"AntiWindupPID": {"Kp=0; Ki=0; Kd=0; f_max=100; Ks=10; limits=[-10, 10]", func(b *block) {
			low, high := b.pair("limits")
			b.pid(func(y *ir.Node) *ir.Node {
				return b.Mul(b.number("Ks"), b.Sub(y, b.Clip(y, low, high)))
			})
		}},
		"Delay": {"tau=1e-3; sampling_period=None", delay},
	}
}

// follow gives each input a state, whose slope depends on how far that is behind the input.
func (b *block) follow(slopeAt func(gap *ir.Node) *ir.Node) (slopes []*ir.Node) {
	for i, x := range b.state(b.zeros(len(b.inputs))...) {
		slopes = append(slopes, slopeAt(b.Sub(b.inputs[i], x)))
	}
	b.derive(slopes...)
	return slopes
}

// pid takes from the integral's slope what unwinding gives for the output.
func (b *block) pid(unwinding func(y *ir.Node) *ir.Node) {
	u, corner := b.onlyInput(), b.number("f_max")
	x := b.state(b.zeros(2)...)
	filtered, integral := x[0], x[1]

	kick := b.Dot([]*ir.Node{b.number("Kd")}, []*ir.Node{corner})
	gains := []*ir.Node{b.Neg(kick), b.number("Ki"), b.Add(kick, b.number("Kp"))}
	y := b.Dot(gains, []*ir.Node{filtered, integral, u})
	b.output(y)
	b.derive(b.Mul(corner, b.Sub(u, filtered)), b.Sub(u, unwinding(y)))
}

func delay(b *block) {
	if !b.isNone("sampling_period") {
		sampledDelay(b)
		return
	}

	// Without any delay the block is a wire, and may close an algebraic loop.
	tau := b.number("tau")
	if tau.IsKnown() && tau.Value == 0 {
		b.Fix(tau, "whether there is a delay")
		b.output(b.inputs...)
		return
	}

	b.positive("tau")
	b.publish("tau", tau)
	var outputs []*ir.Node
	for _, input := range b.inputs {
		outputs = append(outputs, b.AddDelay(input, tau))
	}
	b.output(outputs...)
}

// sampledDelay is a queue. As in PathSim, its output moves just after a tick, not at it.
func sampledDelay(b *block) {
	period := b.positive("sampling_period")
	length := max(1, math.RoundToEven(b.Fix(b.Div(b.number("tau"), period), "the length of a queue")))
	if !(length <= float64(b.options.Limits.ValueSize)) {
		b.Refuse("the queue would have %v places", length)
	}

	clock := b.every(period, b.Const(0))
	lastTick := b.memory("tick", b.Const(0))
	action := b.on(clock, nil)
	action.Updates = stores(lastTick, []*ir.Node{b.Time})

	var outputs []*ir.Node
	for _, input := range b.inputs {
		b.Spend(int(length))
		queue := b.memory("queue", b.zeros(int(length)+2)...)
		action.Updates = append(action.Updates, stores(queue, slices.Concat([]*ir.Node{input}, queue))...)
		outputs = append(outputs,
			b.Select(b.Less(lastTick[0], b.Time), queue[len(queue)-2], queue[len(queue)-1]))
	}
	b.output(outputs...)
}
