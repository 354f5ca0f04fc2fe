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
	for _, l := range slices.SortedFunc(maps.Keys(all), compareLines) {
		if from[l] != to[l] {
			differences = append(differences, Difference{Key: l.key, From: from[l], To: to[l]})
		}
	}
	return differences
}

// A line is a key of a plan. A set and a record may have the same key.
type line struct {
	key  string
	kind lineKind
}

type lineKind int

const (
	settingLine lineKind = iota
	recordLine
)

func compareLines(a, b line) int {
	return cmp.Or(cmp.Compare(a.key, b.key), cmp.Compare(a.kind, b.kind))
}

// lines returns the plan as the keys and values of a spec.
func (p *Plan) lines() map[line]Value {
	lines := map[line]Value{}
	if p == nil {
		return lines
	}

	for i, t := range []float64{p.StartTime, p.StopTime, p.StepSize} {
		lines[line{key: timingKeys[i]}] = Real(t)
	}

	for key, set := range p.keyedSets {
		lines[line{key: key}] = convert(set.Value, "")
	}

	for _, r := range p.Records {
		lines[line{key: r.key(), kind: recordLine}] = String("result")
	}
	for _, c := range p.Assertions {
		lines[line{key: "assert " + c.key()}] = String(c.Expression)
	}
	return lines
}

func atTime(t float64) string { return "@" + textio.FormatFloat(t) }

func (r Record) key() string {
	switch {
	case !r.Periodic:
		return r.Variable + atTime(r.At)
	case r.Every > 0:
		return r.Variable + "@step " + textio.FormatFloat(r.Every)
	}
	return r.Variable + "@step"
}

func (c Claim) key() string {
	if c.When == At {
		return c.ID + atTime(c.Time)
	}
	return c.ID + "@" + string(c.When)
}

// keyedSets yields each set with the key that a spec would have for it, such as "x[1]@0.5".
func (p *Plan) keyedSets(yield func(key string, set Set) bool) {
	isVector := map[string]bool{}
	for _, b := range p.Variables {
		isVector[b.Alias] = len(b.Names) > 1
	}

	for _, set := range p.Sets {
		key := set.Variable
		if isVector[key] || set.Index > 0 {
			key += "[" + strconv.Itoa(set.Index) + "]"
		}
		if set.Time != p.StartTime {
			key += atTime(set.Time)
		}
		if !yield(key, set) {
			return
		}
	}
}
