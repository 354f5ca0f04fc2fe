package cases

import (
	"maps"
	"math"
	"slices"

	"github.com/simformats/simformats"
	"github.com/simformats/simformats/internal/diag"
	"github.com/simformats/simformats/internal/expr"
)

// A compiled is one case's own lines, checked and given meaning.
type compiled struct {
	*Case
	checker  *checker
	parent   *compiled
	orphan   bool // its line of parents does not reach the base
	problems *diag.List
	timing   timing
	sets     []timed[Set]
	records  []timed[Record]
	claims   []Claim
}

// A timed is a set or a record. Without a time of its own it gets the start or
// the stop time of whichever case is being resolved.
type timed[T any] struct {
	action  T
	hasTime bool
}

func (one *compiled) compile() {
	if isReservedName(one.Name) {
		one.problems.Errorf(one.Pos, "bad-name", reservedName, one.Name)
	}
	one.resolveTiming()
	for _, s := range one.Spec {
		switch {
		case slices.Contains(timingKeys[:], s.Key):
		case len(s.Values) == 1 && (s.Values[0] == String("result") || s.Values[0] == String("res")):
			one.record(s.Key, s.Pos)
		default:
			one.set(s)
		}
	}
	for _, r := range one.Results {
		one.record(r.Key, r.Pos)
	}
	for _, a := range one.Assertions {
		one.claim(a)
	}
}

// locate returns a key's variable and elements, or nil after an error.
func (one *compiled) locate(text string, values int, pos simformats.Position) (*alias, key, []span, int) {
	c := one.checker
	k, err := parseKey(text)
	a := c.aliases[k.alias]
	if a != nil {
		a.used = true
	}
	if err != nil {
		one.problems.Errorf(pos, "bad-key", "the key %q is wrong: %v", text, err)
		return nil, k, nil, 0
	}
	if a == nil {
		hint := c.problems.Suggest(k.alias, maps.Keys(c.aliases))
		if hint == "" {
			hint = c.problems.Suggest(k.alias, slices.Values(timingKeys[:]))
		}
		one.problems.Errorf(pos, "unknown-variable", "the header defines no variable %q%s", k.alias, hint)
		return nil, k, nil, 0
	}
	spans, count, problem := k.spans(a.length(), values, c.Limits.RangeElements)
	if problem != nil {
		one.problems.Errorf(pos, problem.code, "in %q, %s", text, problem.message)
		return nil, k, nil, 0
	}
	return a, k, spans, count
}

func (one *compiled) record(text string, pos simformats.Position) {
	a, k, _, _ := one.locate(text, 0, pos)
	if a == nil {
		return
	}
	r := Record{Variable: k.alias, Periodic: k.periodic, Origin: Origin{one.Name, pos}}
	if k.periodic {
		r.Every = k.time
	} else {
		r.At = k.time
	}
	one.checkTime(k, text, pos)
	one.records = append(one.records, timed[Record]{r, k.timed || k.periodic})
}

func (one *compiled) set(s Setting) {
	if one.Name == Base {
		if k, err := parseKey(s.Key); err == nil && one.checker.aliases[k.alias] != nil {
			one.checker.aliases[k.alias].setByBase[anyElement] = true // even by a faulty line, which is reported once
		}
	}
	a, k, spans, count := one.locate(s.Key, len(s.Values), s.Pos)
	switch {
	case a == nil:
		return
	case k.periodic:
		one.problems.Errorf(s.Pos, "step-value", "%q has a value, but @step is only for results; write 'result', or give a time", s.Key)
		return
	case count != len(s.Values):
		one.problems.Errorf(s.Pos, "value-count", "%q has %d values, but needs %d: one for each element", s.Key, len(s.Values), count)
		return
	}
	one.checkTime(k, s.Key, s.Pos)
	atStart := !k.timed || k.time <= one.timing.start.value
	var notInBase []int
	values := s.Values
	for _, sp := range spans {
		for i := sp.start; i < sp.end; i, values = i+1, values[1:] {
			v := one.checkValue(s, a, i, values[0], atStart)
			if v == nil {
				return
			}
			one.sets = append(one.sets, timed[Set]{Set{k.time, k.alias, i, v, Origin{one.Name, s.Pos}}, k.timed})
			if one.Name == Base {
				a.setByBase[i] = true
			} else if !a.setByBase[i] {
				notInBase = append(notInBase, i)
			}
		}
	}
	const why = "so it would keep its value from whichever case ran before"
	if _, hasBase := one.checker.byName[Base]; !hasBase || notInBase == nil {
		return
	} else if !a.setByBase[anyElement] {
		one.problems.Errorf(s.Pos, "not-in-base", "the case %q sets %q, but the base does not, %s; set it in the base", one.Name, k.alias, why)
	} else if len(a.setByBase) > 1 {
		one.problems.Warnf(s.Pos, "element-not-in-base", "the case %q sets element %d of %q, but the base does not, %s", one.Name, notInBase[0], k.alias, why)
	}
}

// anyElement is the index that stands for a variable as a whole.
const anyElement = -1

// checkValue returns the value for element i in the variable's type, or nil.
func (one *compiled) checkValue(s Setting, a *alias, i int, written Value, atStart bool) Value {
	v := convert(written, a.Type)
	f, isNumber := toFloat(v)
	switch {
	case !isValue(written) || math.IsNaN(f):
		one.problems.Errorf(s.Pos, "wrong-type", "the value of %q must be a number, true, false, a string, or a flat list of those", s.Key)
		return nil
	case v == nil:
		one.problems.Errorf(s.Pos, "wrong-type", "%q is of type %s, and cannot be the %s %q", s.Key, a.Type, written.Type(), formatValue(written))
		return nil
	case !a.Bound:
		return v
	}
	switch e := a.elements[i]; {
	case !e.settable(true):
		one.problems.Errorf(s.Pos, "not-settable", "%q cannot be set: %q is a %v, and is constant or has no start value", s.Key, e.name, e)
		return nil
	case !e.settable(atStart):
		one.problems.Errorf(s.Pos, "not-settable", "%q cannot be set after the start: %q is a %v, not an input or a tunable parameter", s.Key, e.name, e)
		return nil
	case isNumber && e.Min != nil && f < *e.Min:
		one.problems.Warnf(s.Pos, "out-of-bounds", "%v is below the minimum of %q, which is %v", v, e.name, *e.Min)
	case isNumber && e.Max != nil && f > *e.Max:
		one.problems.Warnf(s.Pos, "out-of-bounds", "%v is above the maximum of %q, which is %v", v, e.name, *e.Max)
	}
	return v
}

func (one *compiled) claim(a Assertion) {
	c := one.checker
	id, when, time, ok := parseWhen(a.Key)
	if !ok {
		one.problems.Errorf(a.Pos, "bad-key", "the assertion key %q must be an id, perhaps followed by @A, @ALWAYS, @F, @FINALLY or a time such as @T1.5", a.Key)
	} else if when == At && !one.timing.covers(time) {
		one.warnOutside(a.Key, a.Pos)
	}
	one.claims = append(one.claims, Claim{id, when, time, a.Expression, a.Description, a.Pos})
	x := parseClaim(id, a.Expression, a.Pos, c.Limits, one.problems)
	if x == nil {
		return
	}
	for name := range x.Names() {
		if b, component := c.symbols.find(name); b != nil {
			c.aliases[b.Alias].used = true
			if component == "" && len(b.Components) > 1 {
				one.problems.Errorf(a.Pos, "assertion", "assertion %s uses %q, which several components have; name one, as in %s_%[2]s", id, name, b.Components[0])
				return
			}
		}
	}
	for name := range x.UnknownNames(c.symbols.has) {
		one.problems.Errorf(a.Pos, "unknown-name", "assertion %s uses %q, which is no variable and no known function%s", id, name, c.problems.Suggest(name, maps.Keys(c.aliases)))
	}
}

// parseClaim returns an assertion's expression, or nil after an error.
func parseClaim(id, text string, pos simformats.Position, limits simformats.Limits, problems *diag.List) *expr.Expr {
	x, err := expr.Parse(text, limits)
	switch {
	case err != nil && err.Limit:
		problems.Errorf(pos, "limit", "assertion %s cannot be read: %s", id, err.Reason)
	case err != nil:
		problems.Errorf(pos, "assertion", "assertion %s is not a Python expression: %s", id, err.Reason)
	case x.Unsupported() != "":
		problems.Errorf(pos, "assertion", "assertion %s holds %s, which is not supported", id, x.Unsupported())
	default:
		return x
	}
	return nil
}
