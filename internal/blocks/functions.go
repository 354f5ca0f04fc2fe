package blocks

// These blocks call the model's own Python. A parameter for a Jacobian is not used, since
// the stiff solver works out that of the whole model.

import (
	"slices"

	"github.com/simformats/simformats/internal/ir"
	"github.com/simformats/simformats/internal/lower"
)

func functionBlocks() map[string]definition {
	return map[string]definition{
		"Function": {"func=lambda x: x", func(b *block) {
			b.lowerLater(func() { b.output(b.call("func", b.scalars()...)...) })
		}},
		"DynamicalFunction": {"func=lambda u, t: u", func(b *block) {
			b.lowerLater(func() { b.output(b.call("func", b.Vector(b.inputs), b.time())...) })
		}},
		"ODE": {"func=lambda x, u, t: -x; initial_value=0.0; jac=None", func(b *block) {
			b.output(b.state(b.numbers("initial_value")...)...)
			b.lowerLater(func() { b.derive(b.callWithState("func")...) })
		}},
		"DynamicalSystem": {
			"func_dyn=lambda x, u, t: -x; func_alg=lambda x, u, t: x; initial_value=0.0; jac_dyn=None",
			func(b *block) {
				b.state(b.numbers("initial_value")...)
				b.lowerLater(func() {
					b.Try(func() { b.output(b.callWithState("func_alg")...) })
					b.derive(b.callWithState("func_dyn")...)
				})
			},
		},
		"AlgebraicConstraint": {"func=lambda x, u: x; x0=0.0; jac=None", algebraicConstraint},
		"Wrapper":             {"func; T=1; tau=0", wrapper},
	}
}

func (b *block) scalars() []lower.Value {
	values := make([]lower.Value, len(b.inputs))
	for i, input := range b.inputs {
		values[i] = lower.Signal(input)
	}
	return values
}

func (b *block) call(param string, args ...lower.Value) []*ir.Node {
	return b.Flatten(b.Call(b.value(param), args...))
}

func (b *block) callWithState(param string) []*ir.Node {
	args := []lower.Value{b.Vector(b.states), b.Vector(b.inputs), b.time()}
	results := b.call(param, args...)

	// PathSim passes the state itself, which then changes at each stage of a step.
	if !slices.Equal(b.Flatten(args[0]), b.states) {
		b.Refuse("%s changes the state that it is given; change a copy, or set the state in an event",
			param)
	}
	return results
}

func algebraicConstraint(b *block) {
	var roots []*ir.Node
	for _, guess := range b.numbers("x0") {
		roots = append(roots, b.AddRoot(guess))
	}
	b.output(roots...)

	b.lowerLater(func() {
		residuals := b.call("func", b.Vector(roots), b.Vector(b.inputs))
		if len(residuals) != len(roots) {
			b.Refuse("func gives %d values, and x0 has %d", len(residuals), len(roots))
		}
		for i, residual := range b.Checked(residuals...) {
			roots[i].Connect(residual)
		}
	})
}

// wrapper calls its function only at its ticks, so that one may keep values of its own.
func wrapper(b *block) {
	clock := b.clock()
	b.lowerLater(func() {
		var values []*ir.Node
		action := &ir.Action{Event: clock}
		b.Act(action, func() { values = b.Flatten(b.CallInAction(b.value("func"), b.scalars()...)) })

		held := b.memory("y", b.zeros(len(values))...)
		b.output(held...)
		action.Stores = append(action.Stores, stores(held, values)...)
		b.AddAction(action)
	})
}
