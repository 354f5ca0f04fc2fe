package machine

import (
	"math"
	"sort"
	"unsafe"

	"github.com/simformats/simformats/internal/ir"
)

// evaluate runs a routine at a time. If it returns false, m.fault says why.
func (m *Machine) evaluate(r *routine, time float64) bool {
	m.registers[m.timeSlot] = time
	m.passes = 0
	return m.execute(r.instructions)
}

// A registerFile is read without checking each index, as those checks would outweigh the
// arithmetic. The assembler makes all these indexes, and none depends on a value of the run.
type registerFile struct{ first unsafe.Pointer }

func (r registerFile) at(index int32) *float64 { return (*float64)(unsafe.Add(r.first, int(index)*8)) }

// execute has only the common instructions, so that its loop stays small.
func (m *Machine) execute(code []instruction) bool {
	r := registerFile{unsafe.Pointer(&m.registers[0])}
	first, size := unsafe.Pointer(unsafe.SliceData(code)), unsafe.Sizeof(instruction{})

	// With an index into the slice, the compiler works the address out anew for each field.
	for offset, end := uintptr(0), uintptr(len(code))*size; offset < end; offset += size {
		in := (*instruction)(unsafe.Add(first, offset))
		switch in.op {
		case opCopy:
			*r.at(in.to) = *r.at(in.a)
		case ir.Add:
			*r.at(in.to) = *r.at(in.a) + *r.at(in.b)
		case ir.Sub:
			*r.at(in.to) = *r.at(in.a) - *r.at(in.b)
		case ir.Mul:
			*r.at(in.to) = *r.at(in.a) * *r.at(in.b)
		case ir.Div:
			*r.at(in.to) = *r.at(in.a) / *r.at(in.b)
		case ir.Neg:
			*r.at(in.to) = -*r.at(in.a)

		// The conversions keep the products from being fused, as some processors would.
		case opMulAdd:
			*r.at(in.to) = float64(*r.at(in.a)**r.at(in.b)) + *r.at(in.c)
		case opMulSub:
			*r.at(in.to) = *r.at(in.c) - float64(*r.at(in.a)**r.at(in.b))

		case ir.Abs:
			*r.at(in.to) = math.Abs(*r.at(in.a))
		case ir.Mod:
			// A phase is taken modulo 1 in most periodic functions of time.
			if phase := *r.at(in.a); *r.at(in.b) == 1 && phase >= 0 {
				*r.at(in.to) = phase - math.Floor(phase)
			} else {
				*r.at(in.to) = ir.Mod.Apply(phase, *r.at(in.b))
			}
		case ir.Sqrt:
			*r.at(in.to) = math.Sqrt(*r.at(in.a))
		case ir.Min:
			*r.at(in.to) = min(*r.at(in.a), *r.at(in.b))
		case ir.Max:
			*r.at(in.to) = max(*r.at(in.a), *r.at(in.b))
		case ir.Less:
			*r.at(in.to) = ir.Truth(*r.at(in.a) < *r.at(in.b))
		case ir.LessEq:
			*r.at(in.to) = ir.Truth(*r.at(in.a) <= *r.at(in.b))
		case ir.Equal:
			*r.at(in.to) = ir.Truth(*r.at(in.a) == *r.at(in.b))
		case ir.Not:
			*r.at(in.to) = ir.Truth(*r.at(in.a) == 0)
		case ir.And:
			*r.at(in.to) = ir.Truth(*r.at(in.a) != 0 && *r.at(in.b) != 0)
		case ir.Or:
			*r.at(in.to) = ir.Truth(*r.at(in.a) != 0 || *r.at(in.b) != 0)
		case ir.Select:
			if *r.at(in.a) != 0 {
				*r.at(in.to) = *r.at(in.b)
			} else {
				*r.at(in.to) = *r.at(in.c)
			}
		case ir.Pick:
			*r.at(in.to) = m.registers[int(in.a)+ir.ClampIndex(*r.at(in.b), int(in.c))]
		case ir.Check:
			if *r.at(in.a) != 0 {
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
