package cases

import (
	"fmt"
	"slices"

	"github.com/simformats/simformats"
	"github.com/simformats/simformats/internal/diag"
	"github.com/simformats/simformats/internal/textio"
)

// An Axis is the values that a sweep gives one key, such as "g" or "x[2]@1.5".
type Axis struct {
	Key    string
	Values []Value
}

// mostSwept keeps a slip in the axes from taking all memory.
const mostSwept = 10_000_000

// Sweep returns a case for each combination of the axes' values, in which the last axis
// changes fastest. Each is a child of parent, and has a name such as "base_g=1.62_e=0.9".
// Each also has a copy of the parent's assertions, since those are not inherited.
//
// The study is not changed. Append the cases to its Cases, or pass them to [Editor.SetCase].
func (s *Study) Sweep(parent string, axes ...Axis) ([]Case, error) {
	if s == nil {
		return nil, errNil
	}
	at := simformats.Position{File: s.File}

	i := slices.IndexFunc(s.Cases, func(c Case) bool { return c.Name == parent })
	if i < 0 {
		return nil, diag.Errorf(at, "unknown-parent", "the study has no case %q", parent)
	}
	if err := checkAxes(at, axes); err != nil {
		return nil, err
	}

	grid := []Case{{Name: parent, Parent: parent}}
	for _, axis := range axes {
		grid = axis.multiply(grid)
	}

	// A value that an axis has twice, or a case from an earlier sweep, would repeat a name.
	taken := map[string]bool{}
	for _, c := range s.Cases {
		taken[c.Name] = true
	}
	for k := range grid {
		c := &grid[k]
		if taken[c.Name] {
			return nil, diag.Errorf(at, "duplicate-name", "there would be two cases named %q", c.Name)
		}
		taken[c.Name] = true
		c.Assertions = slices.Clone(s.Cases[i].Assertions)
	}
	return grid, nil
}

func checkAxes(at simformats.Position, axes []Axis) error {
	if len(axes) == 0 {
		return diag.Errorf(at, "bad-value", "a sweep needs an axis")
	}

	// The size is a float, which cannot overflow.
	size := 1.0
	for i, axis := range axes {
		if _, err := parseKey(axis.Key); err != nil {
			return diag.Errorf(at, "bad-key", "%q is not a key: %v", axis.Key, err)
		}

		hasSameKey := func(other Axis) bool { return sameKey(other.Key, axis.Key) }
		if slices.ContainsFunc(axes[:i], hasSameKey) {
			return diag.Errorf(at, "bad-key", "two axes have the key %q", axis.Key)
		}

		isFaulty := func(v Value) bool { return !isValue(v) }
		if len(axis.Values) == 0 || slices.ContainsFunc(axis.Values, isFaulty) {
			return diag.Errorf(at, "bad-value",
				"%q needs values, each a Real, an Integer, a Boolean or a String", axis.Key)
		}
		size *= float64(len(axis.Values))
	}

	if size > mostSwept {
		return diag.Errorf(at, "limit", "the sweep has %.0f cases, and the most is %d", size, mostSwept)
	}
	return nil
}

// multiply returns each case once for each of the axis's values.
func (a Axis) multiply(cases []Case) []Case {
	product := make([]Case, 0, len(cases)*len(a.Values))
	for _, c := range cases {
		for _, v := range a.Values {
			text := fmt.Sprint(v)
			if f, isReal := v.(Real); isReal && textio.IsFinite(float64(f)) {
				text = textio.FormatFloat(float64(f))
			}

			product = append(product, Case{
				Name:   c.Name + "_" + a.Key + "=" + text,
				Parent: c.Parent,
				Spec:   append(slices.Clip(c.Spec), Setting{Key: a.Key, Values: []Value{v}}),
			})
		}
	}
	return product
}
