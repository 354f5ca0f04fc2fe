package blocks

import (
	"math"

	"github.com/simformats/simformats/internal/ir"
	"github.com/simformats/simformats/internal/lower"
)

// eventClasses ignore their tolerance, since an event is located as closely as the time can be told.
var eventClasses = map[string]struct {
	kind      ir.EventKind
	signature string
}{
	"Schedule":         {ir.Periodic, "t_start=0; t_end=None; t_period=1"},
	"ScheduleList":     {ir.List, "times_evt"},
	"ZeroCrossing":     {ir.Crossing, "func_evt"},
	"ZeroCrossingUp":   {ir.Rising, "func_evt"},
	"ZeroCrossingDown": {ir.Falling, "func_evt"},
	"Condition":        {ir.Condition, "func_evt"},
}

// An event is one of the model's own.
type event struct {
	member
	kind  ir.EventKind
	added *ir.Event
}

func (a *assembler) newEvent(p part) *event {
	e := &event{member: a.newMember(p)}
	a.Define(p.Name, e)
	e.try(func() {
		class, isKnown := eventClasses[p.class]
		if !isKnown || p.module != "pathsim.events" {
			e.Refuse("the type %s is not supported", p.class)
		}
		e.kind = class.kind
		e.readParams(class.signature + "; func_act=None; tolerance=None")
	})
	return e
}

// declare comes before any action is lowered, as one may switch this event on or off.
func (e *event) declare() {
	switch e.kind {
	case ir.Periodic:
		end, hasEnd := e.Optional(e.value("t_end"))
		end = e.Select(hasEnd, end, e.Const(math.Inf(1)))
		e.added = e.newPeriodic(e.Name, e.number("t_start"), e.number("t_period"), end)
	case ir.List:
		e.added = e.newList(e.Name, e.numbers("times_evt"))
	default:
		e.added = e.AddEvent(&ir.Event{Name: e.Name, Kind: e.kind})
	}
}

func (e *event) build() {
	if !e.kind.IsSchedule() {
		e.Try(func() {
			result := e.Call(e.value("func_evt"), e.time())
			var value *ir.Node
			if e.kind == ir.Condition {
				value = e.IsTrue(result)
			} else {
				value = e.Number(result).Node
			}
			e.added.Value = e.Observe("value", e.Checked(value)[0])
		})
	}

	if !e.isNone("func_act") {
		action := &ir.Action{Event: e.added, InOrder: true}
		e.Act(action, func() { e.CallInAction(e.value("func_act"), e.time()) })
		e.AddAction(action)
	}
}

func (e *event) Describe() string { return "the event " + e.Name }

func (e *event) Attribute(name string) lower.Value {
	if name != "on" && name != "off" {
		return nil
	}
	return e.method(name, "", func([]lower.Value) lower.Value {
		if e.added != nil {
			e.store(e.added.Active, e.Const(ir.Truth(name == "on")))
		}
		return nil
	})
}

func (*event) SetAttribute(string, lower.Value) bool { return false }
