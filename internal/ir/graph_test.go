package ir_test

import (
	"testing"

	"github.com/simformats/simformats/internal/ir"
	kit "github.com/simformats/simformats/internal/testkit"
)

// What is simplified to a constant can be a size in Python, and closes no algebraic loop.
func TestSimplifications(t *testing.T) {
	s := ir.NewSystem()
	x, zero, one := s.Time, s.Const(0), s.Const(1)
	y := s.Unary(ir.Sin, x)
	truth := s.Less(x, y)

	for name, pair := range map[string][2]*ir.Node{
		"0 + x":        {s.Add(zero, x), x},
		"x + 0":        {s.Add(x, zero), x},
		"x - 0":        {s.Sub(x, zero), x},
		"x + -y":       {s.Add(x, s.Neg(y)), s.Sub(x, y)},
		"1 x":          {s.Mul(one, x), x},
		"x 1":          {s.Mul(x, one), x},
		"x / 1":        {s.Div(x, one), x},
		"x to the 1":   {s.Binary(ir.Pow, x, one), x},
		"x squared":    {s.Binary(ir.Pow, x, s.Const(2)), s.Mul(x, x)},
		"-1 x":         {s.Mul(s.Const(-1), x), s.Neg(x)},
		"x -1":         {s.Mul(x, s.Const(-1)), s.Neg(x)},
		"- -x":         {s.Neg(s.Neg(x)), x},
		"not not":      {s.Truth(truth), truth},
		"1 and":        {s.And(one, truth), truth},
		"and 1":        {s.And(truth, one), truth},
		"0 and":        {s.And(zero, truth), zero},
		"and 0":        {s.And(truth, zero), zero},
		"0 or":         {s.Or(zero, truth), truth},
		"or 0":         {s.Or(truth, zero), truth},
		"1 or":         {s.Or(one, truth), one},
		"or 1":         {s.Or(truth, one), one},
		"not or":       {s.Or(s.Not(truth), truth), one},
		"or not":       {s.Or(truth, s.Not(truth)), one},
		"either way":   {s.Select(truth, y, y), y},
		"unless":       {s.Select(s.Not(truth), x, y), s.Select(truth, y, x)},
		"1 or else 0":  {s.Select(truth, one, zero), truth},
		"a known pick": {s.Pick(s.Table([]*ir.Node{x, y}), one), y},
		"known search": {s.Search(s.Table([]*ir.Node{zero, s.Const(2)}), one), one},
		"a gain of 0":  {s.Dot([]*ir.Node{zero, x}, []*ir.Node{y, zero}), zero},
	} {
		kit.True(t, pair[0] == pair[1], "one node for "+name)
	}

	// NaN times 0 is NaN, and a number that is true need not be 1.
	kit.True(t, s.Mul(zero, x) != zero && s.Truth(x) != x && s.Select(x, one, zero) != x, "further nodes")
}

// The code context draws sizes and seeds from such values, before any run.
func TestValuesOfParametersAreKnown(t *testing.T) {
	s := ir.NewSystem()
	k := s.AddParameter(&ir.Parameter{Name: "k"}, s.Const(2))
	table := s.Table([]*ir.Node{s.Const(1), k, s.Const(7)})

	var got []float64
	for _, n := range []*ir.Node{
		s.Neg(k), s.Mul(k, k), s.Select(k, s.Const(5), k), s.Select(s.Sub(k, k), s.Const(5), k),
		s.Pick(table, k), s.Pick(table, s.Neg(k)), s.Search(table, k), s.After(k, s.Check(s.Not(k), "")),
	} {
		kit.True(t, n.IsKnown(), "a known value of "+n.Op.String())
		got = append(got, n.Value)
	}
	kit.Equal(t, got, []float64{-2, 4, 5, 2, 7, 1, 2, 2})
}
