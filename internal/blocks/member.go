package blocks

import (
	"slices"
	"strings"

	"github.com/simformats/simformats/internal/ir"
	"github.com/simformats/simformats/internal/lower"
	"github.com/simformats/simformats/pvm"
)

// A member is what a block and an event have in common: a class and its parameters.
type member struct {
	*assembler
	part
	owner    int
	params   map[string]*lower.Cell
	isFaulty bool
}

func (a *assembler) newMember(p part) member {
	return member{assembler: a, part: p, owner: a.AddOwner(p.Owner), params: map[string]*lower.Cell{}}
}

// try does some of the member's work, unless earlier work has had a problem.
func (m *member) try(work func()) {
	if m.isFaulty {
		return
	}
	m.System.Owner = m.owner
	m.isFaulty = !m.Try(work)
	m.Checked()
}

// readParams evaluates the parameters of a signature such as "gain=1.0; limits=[-1, 1]; func".
func (m *member) readParams(signature string) {
	var names []string
	for param := range strings.SplitSeq(signature, "; ") {
		if param == "" {
			continue
		}
		name, text, _ := strings.Cut(param, "=")
		names = append(names, name)
		if i := slices.IndexFunc(m.args, func(a pvm.Arg) bool { return a.Name == name }); i >= 0 {
			text = m.args[i].Python
		}

		// Each parameter is tried by itself, so that all of their problems are found.
		m.Try(func() {
			if text == "" {
				m.Refuse("the parameter %s has no value", name)
			}
			m.params[name] = m.NewCell(m.Eval(text, "the parameter "+name))
		})
	}

	for _, arg := range m.args {
		if !slices.Contains(names, arg.Name) {
			m.Refuse("the parameter %s is not supported", arg.Name)
		}
	}
}

func (m *member) value(param string) lower.Value { return m.Read(m.params[param]) }

func (m *member) isNone(param string) bool { return m.value(param) == lower.None{} }

func (m *member) number(param string) *ir.Node {
	v := m.value(param)
	if _, isNumber := v.(lower.Number); !isNumber {
		m.requireNumbers(param, v)
	}
	return m.Number(v).Node
}

func (m *member) requireNumbers(param string, v lower.Value) {
	switch v.(type) {
	case lower.None, lower.String, lower.Complex:
		m.Refuse("the parameter %s cannot be %s", param, v.Describe())
	}
}

// numbers takes one number, or a sequence of them.
func (m *member) numbers(param string) []*ir.Node {
	m.requireNumbers(param, m.value(param))
	numbers := m.Flatten(m.value(param))
	if len(numbers) == 0 {
		m.Refuse("the parameter %s is empty", param)
	}
	return numbers
}

func (m *member) pair(param string) (first, second *ir.Node) {
	both := m.numbers(param)
	if len(both) != 2 {
		m.Refuse("the parameter %s must have two numbers", param)
	}
	return both[0], both[1]
}

func (m *member) positive(param string) *ir.Node {
	n := m.number(param)
	m.Require(m.Less(m.Const(0), n), "%s must be above 0", param)
	return n
}

// count returns a whole number that decides the block's size.
func (m *member) count(param string) int {
	value := m.Fix(m.number(param), "the parameter "+param)
	if !(value >= 1 && value <= float64(m.options.Limits.ValueSize)) || value != float64(int(value)) {
		m.Refuse("the parameter %s must be a whole number from 1 on, not %v", param, value)
	}
	m.Spend(int(value))
	return int(value)
}

// time is a plain float, as in PathSim with fixed steps. So (t > 1) + (t > 2) counts to 2.
func (m *member) time() lower.Value { return lower.Number{Node: m.Time, Kind: lower.Float} }

// publish returns a slot for a number that the runtime needs, and that must not change.
func (m *member) publish(name string, value *ir.Node) *ir.Node {
	if !value.IsKnown() {
		m.Refuse("%s must not change during the run", name)
	}
	return m.Publish(name, value)
}

// newPeriodic adds a schedule. Its name is empty if it is not to be reported.
func (m *member) newPeriodic(name string, start, period, end *ir.Node) *ir.Event {
	m.Require(m.And(m.Less(m.Const(0), period), m.IsFinite(period)), "the period must be above 0")
	m.Require(m.IsFinite(start), "the first time of a schedule must be finite")
	times := []*ir.Node{m.publish("start", start), m.publish("period", period), m.publish("end", end)}
	return m.AddEvent(&ir.Event{Name: name, Kind: ir.Periodic, Times: times})
}

func (m *member) newList(name string, times []*ir.Node) *ir.Event {
	slots := make([]*ir.Node, len(times))
	ascends := m.Const(1)
	for i, time := range times {
		slots[i] = m.publish("time", time)
		ascends = m.And(ascends, m.Equal(time, time))
		if i > 0 {
			ascends = m.And(ascends, m.Less(times[i-1], time))
		}
	}
	m.Require(ascends, "the times must ascend")
	return m.AddEvent(&ir.Event{Name: name, Kind: ir.List, Times: slots})
}

// cellOf lets an action read and write a slot.
func (a *assembler) cellOf(slot *ir.Node) *lower.Cell {
	if a.slotCells[slot] == nil {
		a.slotCells[slot] = a.Bind(lower.Signal(slot))
	}
	return a.slotCells[slot]
}

func (a *assembler) store(slot, value *ir.Node) { a.Write(a.cellOf(slot), lower.Signal(value)) }

// method returns a function for an object's attribute.
func (a *assembler) method(
	name, signature string,
	call func(args []lower.Value) lower.Value,
) lower.Value {
	return &lower.Builtin{Name: name, Call: func(args *lower.Arguments) lower.Value {
		if result := call(a.Unpack(args, signature)); result != nil {
			return result
		}
		return lower.None{}
	}}
}
