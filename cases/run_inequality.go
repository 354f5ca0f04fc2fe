package cases

// This file is a shortcut for the commonest assertion, such as abs(x - 20) < 0.1. It boxes no
// number, and so a sweep of a small model runs 1.3 times as fast on two cores. Whatever is not
// plain arithmetic on finite Reals is left to the evaluator.

import (
	"math"
	"math/big"

	"github.com/simformats/simformats/internal/python"
)

// An inequality compares terms in a chain, as 0 < x <= 1 does.
type inequality struct {
	terms     []term
	relations []func(a, b float64) bool // between each term and the next
}

// A term computes a number at a time. It gives NaN where only the evaluator knows the answer.
type term func(now float64) float64

var relations = map[string]func(a, b float64) bool{
	"<":  func(a, b float64) bool { return a < b },
	"<=": func(a, b float64) bool { return a <= b },
	">":  func(a, b float64) bool { return a > b },
	">=": func(a, b float64) bool { return a >= b },
}

var operators = map[string]func(a, b float64) float64{
	"+": func(a, b float64) float64 { return a + b },
	"-": func(a, b float64) float64 { return a - b },
	"*": func(a, b float64) float64 { return float64(a * b) }, // never fused with a sum
	"/": func(a, b float64) float64 { return a / b },
}

// asInequality returns nil if the trial's expression has another form.
func (t *trial) asInequality() *inequality {
	chain, isChain := t.expression.Root.(*python.CompareExpr)
	if !isChain {
		return nil
	}

	q := &inequality{terms: []term{t.termOf(chain.X)}}
	for _, next := range chain.Rest {
		if relations[next.Op] == nil {
			return nil
		}
		q.relations = append(q.relations, relations[next.Op])
		q.terms = append(q.terms, t.termOf(next.Y))
	}

	for _, term := range q.terms {
		if term == nil {
			return nil
		}
	}
	return q
}

// holds has no answer at a time at which a term is not a finite number.
func (q *inequality) holds(now float64) (holds, isKnown bool) {
	holds = true
	left := q.terms[0](now)
	for i, relation := range q.relations {
		right := q.terms[i+1](now)
		if math.IsNaN(left) || math.IsNaN(right) {
			return false, false
		}
		holds = holds && relation(left, right)
		left = right
	}
	return holds, true
}

// termOf returns nil for anything but Reals, the time, numbers, + - * / and abs.
func (t *trial) termOf(x python.Expr) term {
	switch x := x.(type) {
	case *python.Literal:
		return literalTerm(x)
	case *python.Ident:
		return t.variableTerm(x.Name)
	case *python.BinaryExpr:
		return t.chainTerm(x)
	case *python.UnaryExpr:
		if x.Op == "-" {
			return applied(func(f float64) float64 { return -f }, t.termOf(x.X))
		}
	case *python.CallExpr:
		name, isName := x.Func.(*python.Ident)
		isAbs := isName && name.Name == "abs" && t.operands["abs"] == nil
		if isAbs && len(x.Args) == 1 && x.Args[0].Keyword == "" {
			return applied(math.Abs, t.termOf(x.Args[0].Value))
		}
	}
	return nil
}

func literalTerm(x *python.Literal) term {
	var number float64
	switch value := x.Value.(type) {
	case float64:
		number = finiteOrNaN(value)
	case *big.Int:
		if value.BitLen() > 53 {
			return nil
		}
		number = float64(value.Int64())
	default:
		return nil
	}
	return func(float64) float64 { return number }
}

func (t *trial) variableTerm(name string) term {
	o := t.operands[name]
	if o == nil && name == "t" {
		return finiteOrNaN
	}
	if o == nil || o.isVector {
		return nil
	}

	return func(now float64) float64 {
		value, isReal := o.valueAt(o.series[0], now, false).(Real)
		if !isReal {
			return math.NaN()
		}
		return finiteOrNaN(float64(value))
	}
}

// chainTerm is for operators of one precedence, as in a - b + c.
func (t *trial) chainTerm(x *python.BinaryExpr) term {
	// Python's integers never round, so one of the first two operands must be a float.
	if isWhole(x.X) && isWhole(x.Rest[0].Y) {
		return nil
	}

	result := t.termOf(x.X)
	for _, next := range x.Rest {
		left, operator, right := result, operators[next.Op], t.termOf(next.Y)
		if left == nil || operator == nil || right == nil {
			return nil
		}
		result = func(now float64) float64 { return finiteOrNaN(operator(left(now), right(now))) }
	}
	return result
}

// isWhole reports whether a term is an integer in Python, as -2 and abs(2) are.
func isWhole(x python.Expr) bool {
	switch x := x.(type) {
	case *python.Literal:
		_, isInteger := x.Value.(*big.Int)
		return isInteger
	case *python.UnaryExpr:
		return isWhole(x.X)
	case *python.CallExpr:
		return len(x.Args) == 1 && isWhole(x.Args[0].Value)
	}
	return false
}

func applied(function func(float64) float64, argument term) term {
	if argument == nil {
		return nil
	}
	return func(now float64) float64 { return function(argument(now)) }
}

// finiteOrNaN makes an overflow or a division by zero show in the end, as 1/(1/0) would not.
func finiteOrNaN(f float64) float64 {
	if math.IsInf(f, 0) {
		return math.NaN()
	}
	return f
}
