package cases

import (
	"cmp"
	"maps"
	"slices"
	"strconv"

	"github.com/simformats/simformats/internal/textio"
)

// A Difference is one thing in which two plans differ.
type Difference struct {
	// Key is as in a spec: "stopTime", "g", "x[2]@1.5" or "x@step". For an
	// assertion it is "assert " and the assertion's key.
	Key string

	// From and To are nil for a plan that lacks the key. A record has the
	// String "result", and an assertion its expression.
	From, To Value
}

// Diff returns what differs from p to other, in order of key. Where things came
// from does not count.
func (p *Plan) Diff(other *Plan) []Difference {
	from, to := p.lines(), other.lines()
	all := maps.Clone(from)
	maps.Copy(all, to)
	var differences []Difference
	for _, l := range slices.SortedFunc(maps.Keys(all), func(a, b line) int { return cmp.Or(cmp.Compare(a.key, b.key), a.kind-b.kind) }) {
		if from[l] != to[l] {
			differences = append(differences, Difference{l.key, from[l], to[l]})
		}
	}
	return differences
}

// A line's kind tells a set from a record with the same key.
type line struct {
	key  string
	kind int
}

func (p *Plan) lines() map[line]Value {
	const setting, record = 0, 1
	lines := map[line]Value{}
	if p == nil {
		return lines
	}
	for i, t := range []float64{p.StartTime, p.StopTime, p.StepSize} {
		lines[line{timingKeys[i], setting}] = Real(t)
	}
	vectors := map[string]bool{}
	for _, b := range p.Variables {
		vectors[b.Alias] = len(b.Names) > 1
	}
	at := func(t float64) string { return "@" + textio.FormatFloat(t) }
	for _, s := range p.Sets {
		key := s.Variable
		if vectors[key] || s.Index > 0 {
			key += "[" + strconv.Itoa(s.Index) + "]"
		}
		if s.Time != p.StartTime {
			key += at(s.Time)
		}
		lines[line{key, setting}] = convert(s.Value, "")
	}
	for _, r := range p.Records {
		key := r.Variable + at(r.At)
		if r.Periodic {
			if key = r.Variable + "@step"; r.Every > 0 {
				key += " " + textio.FormatFloat(r.Every)
			}
		}
		lines[line{key, record}] = String("result")
	}
	for _, c := range p.Assertions {
		when := "@" + string(c.When)
		if c.When == At {
			when = at(c.Time)
		}
		lines[line{"assert " + c.ID + when, setting}] = String(c.Expression)
	}
	return lines
}
