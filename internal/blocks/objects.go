package blocks

// This file has what the model's own Python can do with blocks, and with the simulation.

import (
	"slices"

	"github.com/simformats/simformats/internal/ir"
	"github.com/simformats/simformats/internal/lower"
)

type simulation struct{ *assembler }

func (*simulation) Describe() string { return "the simulation" }

func (s *simulation) Attribute(name string) lower.Value {
	if name != "stop" {
		return nil
	}
	return s.method(name, "", func([]lower.Value) lower.Value {
		s.requireRun()
		s.store(s.Stop, s.Const(1))
		return nil
	})
}

func (*simulation) SetAttribute(string, lower.Value) bool { return false }

func (a *assembler) requireRun() {
	if !a.IsFrozen() {
		a.Refuse("a parameter cannot use a block's signals or methods, only a function can")
	}
}

func (b *block) Describe() string { return "the block " + b.Name }

// changeable are the parameters that PathSim reads anew at each evaluation.
var changeable = map[string]string{"Constant": "value", "Amplifier": "gain", "Switch": "switch_state"}

func (b *block) SetAttribute(name string, value lower.Value) bool {
	b.requireBuilt()
	switch {
	case name == "state" && b.states != nil:
		return (&engine{b}).SetAttribute(name, value)
	case changeable[b.class] == name:
		// A state is an array, even if it is only one number.
		_, wasNumber := b.value(name).(lower.Number)
		if _, isArray := value.(*lower.Array); isArray && wasNumber {
			value = b.Number(value)
		}
		b.Write(b.params[name], value)
		return true
	}
	return false
}

func (b *block) requireBuilt() {
	b.requireRun()
	if b.isFaulty {
		b.Abandon()
	}
}

func (b *block) Attribute(name string) lower.Value {
	if b.params[name] != nil {
		return b.value(name)
	}
	b.requireBuilt()

	switch name {
	case "inputs", "outputs":
		return &register{block: b, isOutputs: name == "outputs"}
	case "on", "off":
		return b.method(name, "", func([]lower.Value) lower.Value {
			b.switchTo(name == "on")
			return nil
		})
	case "__call__", "get_all":
		if b.isBuilt {
			return b.method(b.Name, "", func([]lower.Value) lower.Value { return b.signals() })
		}
	case "select":
		if b.class == "Switch" {
			return b.method(name, "switch_state", func(args []lower.Value) lower.Value {
				b.SetAttribute("switch_state", args[0])
				return nil
			})
		}
	case "engine":
		if b.states != nil {
			return &engine{b}
		}
	case "state":
		if b.states != nil {
			return b.Read(b.engineCell())
		}
	}
	return nil
}

// signals returns the inputs, the outputs and the states.
func (b *block) signals() lower.Value {
	var states lower.Value = b.Vector(nil)
	if b.states != nil {
		states = b.Read(b.engineCell())
	}
	return &lower.Tuple{Items: []lower.Value{b.Vector(b.inputs), b.outputArray(), states}}
}

func (b *block) outputArray() lower.Value {
	ports := make([]*ir.Node, len(b.outputs))
	for i := range ports {
		ports[i] = b.port(i)
	}
	return b.Vector(ports)
}

// switchTo also resets a block that goes off, as PathSim does. A source keeps its rhythm.
func (b *block) switchTo(isOn bool) {
	if _, records := recorderBlocks()[b.class]; records || b.class == "Delay" {
		b.Refuse("switching a %s on and off is not supported", b.class)
	}
	b.Write(b.isOn, lower.Boolean(b.Const(ir.Truth(isOn))))
	if b.isSource {
		return
	}

	for _, e := range b.events {
		b.store(e.Active, b.Const(ir.Truth(isOn)))
	}
	if isOn {
		return
	}

	var starts []*ir.Node
	for _, start := range b.starts {
		if slices.Contains(b.states, start.Slot) {
			starts = append(starts, start.Value)
		} else {
			b.store(start.Slot, start.Value)
		}
	}
	if starts != nil {
		b.Write(b.engineCell(), b.Vector(starts))
	}
}

func (b *block) engineCell() *lower.Cell {
	if b.engine == nil {
		b.engine = b.Bind(b.Vector(b.states))
	}
	return b.engine
}

// An engine has the continuous states of a block.
type engine struct{ *block }

func (e *engine) Describe() string { return "the engine of " + e.Name }

func (e *engine) Attribute(name string) lower.Value {
	switch name {
	case "state", "x":
		return e.Read(e.engineCell())
	case "get":
		return e.method(name, "", func([]lower.Value) lower.Value { return e.Read(e.engineCell()) })
	case "set":
		return e.method(name, "x", func(args []lower.Value) lower.Value {
			e.SetAttribute("state", args[0])
			return nil
		})
	}
	return nil
}

func (e *engine) SetAttribute(name string, value lower.Value) bool {
	if name != "state" && name != "x" {
		return false
	}
	e.Write(e.engineCell(), e.Vector(e.spread(e.Flatten(value), len(e.states))))
	return true
}

// A register has the inputs or the outputs of a block, as of the last evaluation.
type register struct {
	*block
	isOutputs bool
}

func (r *register) Describe() string { return "the ports of " + r.Name }

func (r *register) Port(i int) lower.Value {
	switch {
	case i < 0:
		r.Refuse("the number of a port must not be negative")
	case r.isOutputs:
		return lower.Signal(r.port(i))
	}
	return lower.Signal(r.input(i))
}

func (r *register) Attribute(name string) lower.Value {
	if name != "to_array" || r.isOutputs && !r.isBuilt {
		return nil
	}
	return r.method(name, "", func([]lower.Value) lower.Value {
		if !r.isOutputs {
			return r.Vector(r.inputs)
		}
		return r.outputArray()
	})
}

func (*register) SetAttribute(string, lower.Value) bool { return false }
