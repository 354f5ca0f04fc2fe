package cosim

import (
	"fmt"
	"slices"
	"time"

	"github.com/simformats/simformats/cases"
	"github.com/simformats/simformats/internal/fmi"
	"github.com/simformats/simformats/internal/fmu"
)

// A link copies an output of one component to an input of another.
type link struct {
	wire     cases.Wire
	from, to fmu.Cell
	pace
}

// A pace says when a value moves: only when both its ends are at the same time.
type pace struct {
	period int64         // in base steps
	next   time.Duration // when it is next due
}

// isDue reports whether the value moves now, and if so schedules the next move.
func (p *pace) isDue(m *Master) bool {
	if p.period <= 1 {
		return true
	}

	// A hundredth of a step allows for times that were rounded.
	if m.now+m.base/100 < p.next {
		return false
	}
	if (m.now - p.next).Abs() <= m.base/100 {
		p.next = m.now // rounding must not add up
	}
	p.next += time.Duration(p.period) * m.base
	return true
}

func leastCommonMultiple(a, b int64) int64 {
	divisor, rest := a, b
	for rest != 0 {
		divisor, rest = rest, divisor%rest
	}
	return a / divisor * b
}

// A function is a [cases.Function] in a running system.
type function struct {
	cases.Function
	inputs  []functionInput // all of in[0], then all of in[1], and so on
	outputs []functionOutput
	pace
}

type functionInput struct {
	from   fmu.Cell
	source *component
	held   float64
	pace
}

type functionOutput struct {
	element int // of the vector
	to      fmu.Cell
}

// width returns how many elements each of the function's signals has.
func (f *function) width() int {
	if f.Kind == cases.VectorSum {
		return f.Dimension
	}
	return 1
}

// place returns the place of a signal among the inputs, or among the outputs.
func (f *function) place(signal string) int {
	element := 0
	if f.Kind == cases.VectorSum {
		var indices []int
		signal, indices = fmi.CutIndex(signal)
		element = indices[0]
	}
	if _, indices := fmi.CutIndex(signal); indices != nil {
		return indices[0]*f.width() + element
	}
	return element
}

func (f *function) compute(element int) float64 {
	if f.Kind == cases.LinearTransformation {
		// The conversion keeps the product from being fused with the sum.
		return f.Offset + float64(f.Factor*f.inputs[0].held)
	}

	sum := 0.0
	for i := element; i < len(f.inputs); i += f.width() {
		sum += f.inputs[i].held
	}
	return sum
}

func (m *Master) function(name string) *function {
	i := slices.IndexFunc(m.functions, func(f *function) bool { return f.Name == name })
	return m.functions[i]
}

// connectSources makes each component fetch the outputs that wires start from.
func (m *Master) connectSources(wires []cases.Wire) error {
	for _, wire := range wires {
		if c := m.byName[wire.From.Owner]; c != nil {
			if _, err := c.cell(c.instance.Outputs, wire.From.Name); err != nil {
				return c.blame(err)
			}
		}
	}
	return nil
}

// connectTargets makes the links and the functions. It comes after the start
// values have been sent, so that an array keeps those of its unconnected elements.
func (m *Master) connectTargets(wires []cases.Wire) error {
	for _, described := range m.System.Functions {
		f := &function{Function: described, pace: pace{period: 1}}
		count := f.Inputs * f.width()
		if f.Kind == cases.LinearTransformation {
			count = 1
		}
		f.inputs = make([]functionInput, count)
		m.functions = append(m.functions, f)
	}

	for _, wire := range wires {
		if err := m.connect(wire); err != nil {
			return err
		}
	}

	// A function's pace is known only once all its targets are.
	for _, f := range m.functions {
		for i := range f.inputs {
			input := &f.inputs[i]
			input.period = leastCommonMultiple(f.period, input.source.period)
		}
	}
	return nil
}

func (m *Master) connect(wire cases.Wire) error {
	source, target := m.byName[wire.From.Owner], m.byName[wire.To.Owner]
	var from, to fmu.Cell
	var err error
	if source != nil {
		from, err = source.cell(source.instance.Outputs, wire.From.Name)
		if err != nil {
			return source.blame(err)
		}
	}
	if target != nil {
		to, err = target.cell(target.instance.Inputs, wire.To.Name)
		if err != nil {
			return target.blame(err)
		}
	}

	// An end that is no component is a function.
	switch {
	case source == nil:
		f := m.function(wire.From.Owner)
		f.outputs = append(f.outputs, functionOutput{element: f.place(wire.From.Name), to: to})
		f.period = leastCommonMultiple(f.period, target.period)
	case target == nil:
		f := m.function(wire.To.Owner)
		f.inputs[f.place(wire.To.Name)] = functionInput{from: from, source: source}
	default:
		period := leastCommonMultiple(source.period, target.period)
		m.links = append(m.links, &link{wire: wire, from: from, to: to, pace: pace{period: period}})
	}
	return nil
}

// disconnect frees an input from its connection, for good.
func (m *Master) disconnect(input fmu.Cell) {
	m.links = slices.DeleteFunc(m.links, func(l *link) bool { return l.to.Same(input) })
	for _, f := range m.functions {
		f.outputs = slices.DeleteFunc(f.outputs, func(o functionOutput) bool {
			return o.to.Same(input)
		})
	}
}

// transferAll moves every value, whatever its pace, and starts the paces afresh.
func (m *Master) transferAll() error {
	for _, l := range m.links {
		l.next = m.now
	}
	for _, f := range m.functions {
		f.next = m.now
		for i := range f.inputs {
			f.inputs[i].next = m.now
		}
	}
	return m.transfer()
}

// transfer copies the outputs that are due to their inputs. The models get them
// before their next step.
func (m *Master) transfer() error {
	for _, l := range m.links {
		if !l.isDue(m) {
			continue
		}
		if err := l.to.CopyFrom(l.from); err != nil {
			return fmt.Errorf("component %q: %s, from %s.%s: %w",
				l.wire.To.Owner, l.wire.To.Name, l.wire.From.Owner, l.wire.From.Name, err)
		}
	}

	for _, f := range m.functions {
		for i := range f.inputs {
			if input := &f.inputs[i]; input.isDue(m) {
				input.held = input.from.Float()
			}
		}
		if f.isDue(m) {
			for _, output := range f.outputs {
				output.to.SetFloat(f.compute(output.element))
			}
		}
	}
	return nil
}
