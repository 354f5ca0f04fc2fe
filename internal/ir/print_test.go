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
