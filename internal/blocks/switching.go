package blocks

import "github.com/simformats/simformats/internal/ir"

func switchingBlocks() map[string]definition {
	counter := func(kind ir.EventKind) definition {
		return definition{"start=0; threshold=0.0", func(b *block) {
			count := b.memory("count", b.Const(0))
			b.on(b.crossing(kind, b.Sub(b.onlyInput(), b.number("threshold"))), count,
				b.Add(count[0], b.Const(1)))
			b.output(b.Add(b.number("start"), count[0]))
		}}
	}

	return map[string]definition{
		"Counter":     counter(ir.Crossing),
		"CounterUp":   counter(ir.Rising),
		"CounterDown": counter(ir.Falling),

		"Relay":      {"threshold_up=1.0; threshold_down=0.0; value_up=1.0; value_down=0.0", relay},
		"Switch":     {"switch_state=None", switchBlock},
		"Comparator": {"threshold=0; tolerance=1e-4; span=[-1, 1]", comparator},
	}
}

// relay gives 0 until its input is first at a threshold or past it.
func relay(b *block) {
	position := b.memory("position", b.Const(0))
	for _, side := range []struct {
		kind      ir.EventKind
		threshold string
		position  float64
	}{
		{kind: ir.Rising, threshold: "threshold_up", position: 1},
		{kind: ir.Falling, threshold: "threshold_down", position: -1},
	} {
		e := b.crossing(side.kind, b.Sub(b.onlyInput(), b.number(side.threshold)))
		e.SeesStart = true
		b.on(e, position, b.Const(side.position))
	}

	down := b.Select(position[0], b.number("value_down"), b.Const(0))
	b.output(b.Select(b.Less(b.Const(0), position[0]), b.number("value_up"), down))
}

// comparator has an event only so that a step ends where its output jumps.
func comparator(b *block) {
	u, threshold := b.onlyInput(), b.number("threshold")
	first, second := b.pair("span")
	b.crossing(ir.Crossing, b.Sub(u, threshold)).SeesJumps = false
	b.output(b.Select(b.LessEq(threshold, u), b.Binary(ir.Max, first, second),
		b.Binary(ir.Min, first, second)))
}

// switchBlock gives 0 for None, and for a port that it does not have.
func switchBlock(b *block) {
	state, isThere := b.Optional(b.value("switch_state"))
	b.Require(b.LessEq(b.Const(0), state), "switch_state must not be negative")

	y := b.Const(0)
	for i, input := range b.inputs {
		y = b.Select(b.And(isThere, b.Equal(state, b.Const(float64(i)))), input, y)
	}
	b.output(y)
}
