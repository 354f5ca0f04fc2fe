package cases

import (
	"fmt"
	"iter"
	"maps"
	"math"
	"slices"

	"github.com/simformats/simformats"
	"github.com/simformats/simformats/internal/diag"
)

// A compiled is one case's own lines, checked and given meaning.
type compiled struct {
	*Case
	checker  *checker
	parent   *compiled
	orphan   bool // its line of parents does not reach the base
	problems *diag.List
	scope    *scope
	timing   timing
	sets     []timed[Set]
	records  []timed[Record]
	claims   []Claim

	given map[slot]int // while it is compiled, the index in sets of what has filled each slot
}

// A timed is a set or a record. Without a time of its own it gets the start or
// the stop time of whichever case is being resolved.
type timed[T any] struct {
	action  T
	hasTime bool
}

// A slot is one scalar of the system at one time. A case gives a slot one value,
// which a descendant may replace.
type slot struct {
	time float64
	target
	index int // of a variable that is not bound, whose target is only its alias
}

// slots is like targets, without making a name for each element of a variable that is not bound.
func (a *alias) slots(index int, time float64) iter.Seq[slot] {
	return func(yield func(slot) bool) {
		if !a.Bound {
			yield(slot{time: time, target: target{name: a.Alias}, index: index})
			return
		}
		for t := range a.targets(index) {
			if !yield(slot{time: time, target: t}) {
				return
			}
		}
	}
}

func (s slot) String() string {
	if s.component == "" {
		return fmt.Sprintf("%s[%d]", s.name, s.index)
	}
	return s.name
}

func (one *compiled) compile() {
	if isReservedName(one.Name) {
		one.problems.Errorf(one.Pos, "bad-name", reservedName, one.Name)
	}
	one.checkRepeats()
	one.resolveScope()
	one.resolveTiming()

	// A case of one value, as in many sweeps, cannot contradict itself.
	if len(one.Spec) > 1 || len(one.Spec) == 1 && len(one.Spec[0].Values) > 1 {
		one.given = map[slot]int{}
	}
	for _, s := range one.Spec {
		switch {
		case isTimingKey(s.Key):
			// resolveTiming has read it.
		case s.asksForRecord():
			one.record(s.Key, s.Pos)
		default:
			one.set(s)
		}
	}
	one.given = nil

	for _, r := range one.Results {
		one.record(r.Key, r.Pos)
	}
	for _, a := range one.Assertions {
		one.claim(a)
	}
}

func (s Setting) asksForRecord() bool {
	return len(s.Values) == 1 && (s.Values[0] == String("result") || s.Values[0] == String("res"))
}

func (one *compiled) checkRepeats() {
	if len(one.Spec) < 2 && len(one.Assertions) < 2 {
		return
	}
	seen := map[string]simformats.Position{}
	note := func(things, key string, pos simformats.Position) {
		if earlier, repeated := seen[key]; repeated {
			reportRepeat(one.problems, things, key, earlier, pos)
		}
		seen[key] = pos
	}

	for _, s := range one.Spec {
		note("settings", s.Key, s.Pos)
	}
	clear(seen)
	for _, a := range one.Assertions {
		note("assertions", a.Key, a.Pos)
	}
}

// resolveScope binds the variables afresh if the case changes an array's size.
func (one *compiled) resolveScope() {
	one.scope = one.checker.scope
	if one.parent != nil {
		one.scope = one.parent.scope
	}
	if one.checker.system == nil {
		return
	}
	resized := one.scope.resizedBy(one.Case)
	if resized == nil {
		return
	}

	// The warnings would repeat those of the base's scope.
	problems := diag.NewList(one.checker.Limits.Diagnostics)
	one.scope = one.checker.newScope(resized, problems)
	for _, d := range problems.Sorted() {
		if d.Severity == simformats.Error {
			one.problems.Errorf(one.Pos, d.Code,
				"with the sizes of the case %q, %s", one.Name, d.Message)
		}
	}
}

// A location is what a key refers to.
type location struct {
	key
	variable *alias
	picked   selection
}

// locate finds the variable and the elements of a key that has so many values.
func (one *compiled) locate(text string, values int, pos simformats.Position) (location, bool) {
	c := one.checker
	k, err := parseKey(text)
	a := one.scope.aliases[k.alias]

	// Even a faulty key uses its variable, or one mistake would be reported twice.
	if a != nil {
		c.used[k.alias] = true
	}

	if err != nil {
		one.problems.Errorf(pos, "bad-key", "the key %q is wrong: %v", text, err)
		return location{}, false
	}
	if a == nil {
		hint := c.problems.Suggest(k.alias, maps.Keys(one.scope.aliases))
		if hint == "" {
			hint = c.problems.Suggest(k.alias, slices.Values(timingKeys[:]))
		}
		one.problems.Errorf(pos, "unknown-variable",
			"the header defines no variable %q%s", k.alias, hint)
		return location{}, false
	}

	picked, problem := k.selection(a.length(), values, c.Limits.RangeElements)
	if problem != nil {
		one.problems.Errorf(pos, problem.code, "in %q, %s", text, problem.message)
		return location{}, false
	}
	return location{key: k, variable: a, picked: picked}, true
}

func (one *compiled) record(text string, pos simformats.Position) {
	at, ok := one.locate(text, 0, pos)
	if !ok {
		return
	}
	one.checkTime(at.key, text, pos)

	r := Record{Variable: at.alias, Periodic: at.periodic, Origin: Origin{Case: one.Name, Pos: pos}}
	if at.periodic {
		r.Every = at.time
	} else {
		r.At = at.time
	}
	one.records = append(one.records, timed[Record]{action: r, hasTime: at.timed || at.periodic})
}

func (one *compiled) set(s Setting) {
	at, ok := one.locate(s.Key, len(s.Values), s.Pos)
	ok = ok && one.addSets(s, at)

	switch {
	case ok && one.Name == Base:
		for _, index := range at.picked.indices {
			for t := range at.variable.targets(index) {
				one.checker.setByBase[t] = true
			}
		}
	case ok:
		one.checkAgainstBase(s, at)
	case one.Name == Base:
		// The fault is reported here, and not again in each case that sets the variable.
		k, _ := parseKey(s.Key)
		one.checker.faultyInBase[k.alias] = true
	}
}

// addSets adds a set for each element, and reports whether all were right.
func (one *compiled) addSets(s Setting, at location) bool {
	if at.periodic {
		one.problems.Errorf(s.Pos, "step-value",
			"%q has a value, but @step is only for results; write 'result', or give a time", s.Key)
		return false
	}
	if at.picked.count != len(s.Values) {
		one.problems.Errorf(s.Pos, "value-count",
			"%q has %s, but needs %d: one for each element",
			s.Key, counted(len(s.Values), "value"), at.picked.count)
		return false
	}
	one.checkTime(at.key, s.Key, s.Pos)

	// A key without a time acts at the start. It remembers that, as a descendant may start later.
	time := one.timing.start.value
	if at.timed {
		time = at.time
	}
	atStart := time <= one.timing.start.value

	for place, index := range at.picked.indices {
		value := one.checkValue(s, at.variable, index, s.Values[place], atStart)
		set := Set{
			Time:     time,
			Variable: at.alias,
			Index:    index,
			Value:    value,
			Origin:   Origin{Case: one.Name, Pos: s.Pos},
		}
		if value == nil || !one.give(at.variable, timed[Set]{action: set, hasTime: at.timed}) {
			return false
		}
	}
	return true
}

// give adds a set. It fails if the case has given the same scalar another value, perhaps
// under another alias.
func (one *compiled) give(a *alias, s timed[Set]) bool {
	if one.given == nil {
		one.sets = append(one.sets, s)
		return true
	}

	set := s.action
	for at := range a.slots(set.Index, set.Time) {
		i, isGiven := one.given[at]
		if !isGiven || one.sets[i].action.Value == set.Value {
			continue
		}
		earlier := one.sets[i].action
		values := fmt.Sprintf("%v and %v", earlier.Value, set.Value)
		if earlier.Variable != set.Variable {
			values = fmt.Sprintf("%v, through %q, and %v, through %q",
				earlier.Value, earlier.Variable, set.Value, set.Variable)
		}
		one.problems.Errorf(set.Origin.Pos, "two-values",
			"the case %q gives %s both %s; keep one", one.Name, at, values)
		return false
	}

	for at := range a.slots(set.Index, set.Time) {
		one.given[at] = len(one.sets)
	}
	one.sets = append(one.sets, s)
	return true
}

// checkAgainstBase reports a setting of what the base leaves alone.
func (one *compiled) checkAgainstBase(s Setting, at location) {
	c := one.checker

	const why = "so it would keep its value from whichever case ran before"
	for _, index := range at.picked.indices {
		if c.baseSets(at.variable, index) {
			continue
		}

		// A base that is missing, or wrong about this variable, has its own error.
		if _, hasBase := c.byName[Base]; !hasBase || c.faultyInBase[at.alias] {
			return
		}

		// An array that the case has resized has elements that the base could not have set.
		inBase := c.scope.aliases[at.alias]
		switch {
		case !c.baseSetsPartOf(inBase):
			one.problems.Errorf(s.Pos, "not-in-base",
				"the case %q sets %q, but the base does not, %s; set it in the base",
				one.Name, at.alias, why)
		case inBase.length() == at.variable.length():
			one.problems.Warnf(s.Pos, "element-not-in-base",
				"the case %q sets element %d of %q, but the base does not, %s",
				one.Name, index, at.alias, why)
		}
		return
	}
}

// baseSets reports whether the base sets an element in all its components.
func (c *checker) baseSets(a *alias, index int) bool {
	for t := range a.targets(index) {
		if !c.setByBase[t] {
			return false
		}
	}
	return true
}

// baseSetsPartOf reports whether the base sets any scalar of a variable.
func (c *checker) baseSetsPartOf(a *alias) bool {
	base := c.compiled[c.byName[Base]]
	isOfAlias := func(s timed[Set]) bool { return s.action.Variable == a.Alias }
	if slices.ContainsFunc(base.sets, isOfAlias) {
		return true
	}

	// The base may reach the same scalars through another alias.
	for index := range a.elements {
		for t := range a.targets(index) {
			if c.setByBase[t] {
				return true
			}
		}
	}
	return false
}

// checkValue returns the value for one element in the variable's type, or nil
// after an error.
func (one *compiled) checkValue(s Setting, a *alias, index int, written Value, atStart bool) Value {
	value := convert(written, a.Type)
	number, isNumber := toFloat(value)
	switch {
	case math.IsNaN(number):
		one.problems.Errorf(s.Pos, "wrong-type", "%q cannot be set to NaN", s.Key)
		return nil
	case !isValue(written):
		one.problems.Errorf(s.Pos, "wrong-type",
			"the value of %q must be a number, true, false, a string, or a flat list of those", s.Key)
		return nil
	case value == nil:
		one.problems.Errorf(s.Pos, "wrong-type",
			"%q is of type %s, and cannot be the %s %q",
			s.Key, a.Type, written.Type(), formatValue(written))
		return nil
	}

	// The other checks need the variable's description in its model.
	if !a.Bound {
		return value
	}

	// A value outside the bounds is only a warning, as models often accept it.
	e := a.elements[index]
	switch reason := e.refuses(value); {
	case !e.settable(true):
		one.problems.Errorf(s.Pos, "not-settable",
			"%q cannot be set: %q is a %v, and is constant or has no start value", s.Key, e.name, e)
		return nil
	case !e.settable(atStart):
		one.problems.Errorf(s.Pos, "not-settable",
			"%q cannot be set after the start: %q is a %v, not an input or a tunable parameter",
			s.Key, e.name, e)
		return nil
	case reason != "":
		one.problems.Errorf(s.Pos, "out-of-range", "%q cannot be %v: %s", s.Key, value, reason)
		return nil
	case isNumber && e.Min != nil && number < *e.Min:
		one.problems.Warnf(s.Pos, "out-of-bounds",
			"%v is below the minimum of %q, which is %v", value, e.name, *e.Min)
	case isNumber && e.Max != nil && number > *e.Max:
		one.problems.Warnf(s.Pos, "out-of-bounds",
			"%v is above the maximum of %q, which is %v", value, e.name, *e.Max)
	}
	return value
}

func (one *compiled) claim(a Assertion) {
	claim, ok := parseAssertionKey(a.Key)
	claim.Expression = a.Expression
	claim.Description = a.Description
	claim.Pos = a.Pos
	one.claims = append(one.claims, claim)

	if !ok {
		one.problems.Errorf(a.Pos, "bad-key", "the assertion key %q must be an id, perhaps followed "+
			"by @A, @ALWAYS, @F, @FINALLY or a time such as @T1.5", a.Key)
	} else if claim.When == At && !one.timing.covers(claim.Time) {
		one.warnOutside(a.Key, a.Pos)
	}

	if x := parseClaim(claim, one.checker.Limits, one.problems); x != nil {
		one.checkNames(claim, x)
	}
}

func (one *compiled) checkNames(claim Claim, x *formula) {
	c := one.checker
	for _, name := range x.names {
		b, component := one.scope.symbols.find(name)
		if b == nil {
			continue
		}

		c.used[b.Alias] = true
		if component == "" && len(b.Components) > 1 {
			one.problems.Errorf(claim.Pos, "assertion",
				"assertion %s uses %q, which several components have; name one, as in %s_%[2]s",
				claim.ID, name, b.Components[0])
			return
		}
	}

	for name := range x.UnknownNames(one.scope.symbols.has) {
		one.problems.Errorf(claim.Pos, "unknown-name",
			"assertion %s uses %q, which is no variable and no known function%s",
			claim.ID, name, c.problems.Suggest(name, maps.Keys(one.scope.aliases)))
	}
}
