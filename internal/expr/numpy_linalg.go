package expr

import (
	"math"
	"math/big"
)

// NumPy leaves linear systems to LAPACK, whose last bits differ between machines. Here they
// are solved in fractions, and so rounded only once. A system so ill-conditioned that LAPACK's
// answer could be far from that has no value.

// worstCondition keeps LAPACK's relative error, for the solution as a whole, near 1e-12.
const worstCondition = 1e4

func (t table) defineLinearAlgebra() {
	t.define("numpy.linalg.", "inv", "a", func(e *Evaluator, args []Value) Value {
		a := e.squareMatrix(args[0])
		return e.solve(a, e.diagonal(e.full(Int(int64(a.shape[0])), 1.0)))
	})
	t.define("numpy.linalg.", "solve", "a b", func(e *Evaluator, args []Value) Value {
		a, b := e.squareMatrix(args[0]), e.withAxes(args[1])
		if len(b.shape) > 2 || b.shape[0] != a.shape[0] || len(b.data) == 0 {
			panic(failf("arrays of the shapes %v and %v are no linear system", a.shape, b.shape))
		}
		return e.solve(a, b)
	})
}

func (e *Evaluator) squareMatrix(v Value) *array {
	a := e.toArray(v)
	if len(a.shape) != 2 || a.shape[0] != a.shape[1] || a.shape[0] == 0 {
		panic(failf("an array of the shape %v stands where a square matrix is due", a.shape))
	}
	return a
}

// solve returns the x of a @ x = b.
func (e *Evaluator) solve(a, b *array) *array {
	n, width := a.shape[0], cells(b.shape[1:])
	e.reserve(16 * float64(n) * float64(2*n+width)) // a fraction is much larger than a float
	identity := e.diagonal(e.full(Int(int64(n)), 1.0))

	// Each row is that of a, of the identity and of b. Elimination turns the identity into
	// the inverse, and b into the solution.
	rows := make([][]*big.Rat, n)
	for i := range rows {
		for _, part := range []*array{a, identity, b} {
			for _, x := range part.row(i).data {
				rows[i] = append(rows[i], new(big.Rat).SetFloat64(finite(x)))
			}
		}
	}
	e.eliminate(rows)

	inverse, x := e.newArray(floatType, n, n), e.newArray(floatType, b.shape...)
	for i, row := range rows {
		round := func(into []float64, from []*big.Rat) {
			for k := range into {
				into[k], _ = from[k].Float64()
				finite(into[k])
			}
		}
		round(inverse.data[i*n:(i+1)*n], row[n:])
		round(x.data[i*width:(i+1)*width], row[2*n:])
	}

	if !(condition(a, inverse) <= worstCondition) {
		panic(failf("the matrix is ill-conditioned, so the result differs between machines"))
	}
	e.inexact = true
	return x
}

// eliminate is Gauss and Jordan's method. It leaves the identity at the start of the rows.
func (e *Evaluator) eliminate(rows [][]*big.Rat) {
	for column := range rows {
		pivot := column
		for pivot < len(rows) && rows[pivot][column].Sign() == 0 {
			pivot++
		}
		if pivot == len(rows) {
			panic(failf("the matrix is singular"))
		}
		rows[column], rows[pivot] = rows[pivot], rows[column]

		own := rows[column]
		scale := new(big.Rat).Inv(own[column])
		for _, x := range own {
			e.spendOn(x.Mul(x, scale))
		}
		for i, row := range rows {
			factor := new(big.Rat).Set(row[column])
			if i == column || factor.Sign() == 0 {
				continue
			}
			for k, x := range row {
				e.spendOn(x.Sub(x, new(big.Rat).Mul(factor, own[k])))
			}
		}
	}
}

// spendOn counts the work of a fraction, which grows with its digits.
func (e *Evaluator) spendOn(x *big.Rat) { e.spend(8 + (x.Num().BitLen()+x.Denom().BitLen())/4) }

// condition is Skeel's number, the greatest row sum of |inverse| @ |a|. Unlike the usual
// one, it does not count against a matrix that its rows have different units.
func condition(a, inverse *array) float64 {
	n := a.shape[0]
	rowSums := make([]float64, n)
	for i, x := range a.data {
		rowSums[i/n] += math.Abs(x)
	}

	sums := make([]float64, n)
	worst := 0.0
	for i, x := range inverse.data {
		sums[i/n] += float64(math.Abs(x) * rowSums[i%n])
		worst = max(worst, sums[i/n])
	}
	return worst
}
