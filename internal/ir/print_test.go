package ir_test

import (
	"testing"

	"github.com/simformats/simformats/internal/ir"
	kit "github.com/simformats/simformats/internal/testkit"
)

// The system is x' = -2 k x + y, with the algebraic loop y = t - y.
func TestAProgramPrints(t *testing.T) {
	s := ir.NewSystem()
	k := s.AddParameter(&ir.Parameter{Name: "k"}, s.Const(3))
	x, slope := s.AddState("x", s.Const(1))
	y := s.Wire()
	y.Connect(s.Sub(s.Time, y))
	slope.Connect(s.Add(s.Mul(s.Mul(s.Const(-2), k), x), y))
	s.Observe("seen", x)

	kit.Golden(t, "testdata/decay.golden", kit.Must(s.Finish())(t).String())
}

// A loop counts up to the time, and a tick draws a number if the count is not 3.
func TestLoopsAndActionsPrint(t *testing.T) {
	s := ir.NewSystem()
	s.AddOwner(ir.Owner{Name: "counter"})
	s.OpenLoop()
	i := s.Variable()
	count := s.CloseLoop(&ir.Loop{
		Variables: []*ir.Node{i},
		Starts:    []*ir.Node{s.Const(0)},
		Nexts:     []*ir.Node{s.Add(i, s.Const(1))},
		Again:     s.Less(i, s.Time),
	}, nil, "endless")[0]

	tick := s.AddEvent(&ir.Event{Kind: ir.Periodic})
	drawn := s.Draw(ir.Random, 0, tick.Due)
	s.AddAction(&ir.Action{
		Event:   tick,
		Effects: []*ir.Node{s.Check(s.Equal(count, s.Const(3)), "it is 3"), drawn},
		Stores:  []ir.Store{{Slot: s.AddMemory("y", s.Const(0)), Value: drawn}},
	})

	kit.Golden(t, "testdata/counter.golden", kit.Must(s.Finish())(t).String())
}
