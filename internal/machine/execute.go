package machine

import (
	"math"
	"sort"

	"github.com/simformats/simformats/internal/ir"
)

// evaluate runs a routine at a time. If it returns false, m.fault says why.
func (m *Machine) evaluate(r *routine, time float64) bool {
	m.registers[m.timeSlot] = time
	m.passes = 0
	return m.execute(r.instructions)
}

// execute has only the common instructions, so that its loop stays small.
func (m *Machine) execute(code []instruction) bool {
	r := m.registers
	for i := range code {
		in := &code[i]
		switch in.op {
		case opCopy:
			r[in.to] = r[in.a]
		case ir.Add:
			r[in.to] = r[in.a] + r[in.b]
		case ir.Sub:
			r[in.to] = r[in.a] - r[in.b]
		case ir.Mul:
			r[in.to] = r[in.a] * r[in.b]
		case ir.Div:
			r[in.to] = r[in.a] / r[in.b]
		case ir.Neg:
			r[in.to] = -r[in.a]

		// The conversions keep the products from being fused, as some processors would.
		case opMulAdd:
			r[in.to] = float64(r[in.a]*r[in.b]) + r[in.c]
		case opMulSub:
			r[in.to] = r[in.c] - float64(r[in.a]*r[in.b])

		case ir.Abs:
			r[in.to] = math.Abs(r[in.a])
		case ir.Mod:
			// A phase is taken modulo 1 in most periodic functions of time.
			if phase := r[in.a]; r[in.b] == 1 {
				r[in.to] = phase - math.Floor(phase)
			} else {
				r[in.to] = ir.Mod.Apply(phase, r[in.b])
			}
		case ir.Sqrt:
			r[in.to] = math.Sqrt(r[in.a])
		case ir.Min:
			r[in.to] = min(r[in.a], r[in.b])
		case ir.Max:
			r[in.to] = max(r[in.a], r[in.b])
		case ir.Less:
			r[in.to] = ir.Truth(r[in.a] < r[in.b])
		case ir.LessEq:
			r[in.to] = ir.Truth(r[in.a] <= r[in.b])
		case ir.Equal:
			r[in.to] = ir.Truth(r[in.a] == r[in.b])
		case ir.Not:
			r[in.to] = ir.Truth(r[in.a] == 0)
		case ir.And:
			r[in.to] = ir.Truth(r[in.a] != 0 && r[in.b] != 0)
		case ir.Or:
			r[in.to] = ir.Truth(r[in.a] != 0 || r[in.b] != 0)
		case ir.Select:
			if r[in.a] != 0 {
				r[in.to] = r[in.b]
			} else {
				r[in.to] = r[in.c]
			}
		case ir.Pick:
			r[in.to] = r[int(in.a)+ir.ClampIndex(r[in.b], int(in.c))]
		case ir.Check:
			if r[in.a] != 0 {
				return m.failWith(int(in.c))
			}
		default:
			if !m.executeRare(in) {
				return false
			}
		}
	}
	return true
}

func (m *Machine) executeRare(in *instruction) bool {
	r := m.registers
	switch in.op {
	case ir.Search:
		table, value := r[in.a:in.a+in.c], r[in.b]
		r[in.to] = float64(sort.Search(len(table), func(i int) bool { return !(table[i] <= value) }))
	case ir.Past:
		value, isKept := m.histories[in.c].at(r[in.a], m.value(m.Delays[in.c].Tau), m.isAdaptive)
		r[in.to] = value
		return isKept ||
			m.fail(m.Delays[in.c].Owner, "its delay has grown beyond the history that was kept")
	case ir.Random:
		if r[in.a] != 0 {
			r[in.to] = m.generators[in.c].Uniform()
		}
	case ir.Normal:
		if r[in.a] != 0 {
			r[in.to] = m.generators[in.c].Normal()
		}
	case ir.Repeat:
		return m.repeat(&m.loops[in.c])
	case ir.Solve:
		return m.solve(&m.loops[in.c], m.searches[in.c])
	default:
		r[in.to] = in.op.Apply(r[in.a], r[in.b])
	}
	return true
}

func (m *Machine) repeat(l *loop) bool {
	r := m.registers
	for i, variable := range l.variables {
		r[variable] = r[l.starts[i]]
	}

	spares := r[l.spares:][:len(l.variables)]
	for again := true; again; {
		m.passes++
		if m.passes > m.limits.Passes {
			m.failWith(l.message)
			m.fault.Reason += " within the limit (Limits.Passes)"
			m.fault.IsLimit = true
			return false
		}
		if !m.execute(l.body) {
			return false
		}

		again = r[l.again] != 0
		for i, next := range l.nexts {
			spares[i] = r[next]
		}
		for i, variable := range l.variables {
			r[variable] = spares[i]
		}
	}
	return true
}
