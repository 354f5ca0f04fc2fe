package tableau

import (
	"math"
	"slices"
	"testing"
)

// A tree stands for one of Butcher's order conditions.
type tree struct {
	order   int
	density float64
	weights []float64 // for each stage
}

// trees returns those up to an order, some of them twice. Each is a smaller one with a further branch.
func (t *Table) trees(order int) []tree {
	all := []tree{{order: 1, density: 1, weights: slices.Repeat([]float64{1}, len(t.B))}}
	for size := 2; size <= order; size++ {
		for _, trunk := range all {
			for _, branch := range all {
				if trunk.order+branch.order == size {
					all = append(all, t.graft(trunk, branch))
				}
			}
		}
	}
	return all
}

func (t *Table) graft(trunk, branch tree) tree {
	grown := tree{order: trunk.order + branch.order, weights: make([]float64, len(t.B))}
	grown.density = trunk.density / float64(trunk.order) * branch.density * float64(grown.order)
	for i := 1; i < len(t.B); i++ {
		grown.weights[i] = trunk.weights[i] * (dot(t.A[i], branch.weights) + t.Diagonal*branch.weights[i])
	}
	return grown
}

func dot(a, b []float64) (sum float64) {
	for i := range a {
		sum += a[i] * b[i]
	}
	return sum
}

func TestOrderConditions(t *testing.T) {
	for _, table := range All {
		check := func(what string, got, want float64) {
			if math.Abs(got-want) > 1e-13 {
				t.Errorf("%s: %s is %v, want %v", table.Name, what, got, want)
			}
		}

		for _, tree := range table.trees(table.Order) {
			check("a sum of the weights", dot(table.B, tree.weights), 1/tree.density)
			if tree.order <= table.ErrorOrder {
				check("a sum of the errors", dot(table.Errors, tree.weights), 0)
			}
		}
		for i, c := range table.trees(2)[1].weights {
			check("the time of a stage", table.C[i], c)
		}
	}
}
