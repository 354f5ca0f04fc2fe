package cases

// This file says what the records of a run prove about a variable at a given time.

import (
	"cmp"
	"math"
	"math/big"
	"slices"

	"github.com/simformats/simformats/internal/expr"
)

// evidence finds the records and the settings of the variables that assertions name.
type evidence struct {
	*judge
	symbols  symbols
	columns  map[string][]*Column // by alias
	settings map[target][]change
}

// A change is a setting, as it shows in the samples.
type change struct {
	after   float64 // samples after this time show it; -Inf for a start value
	shownAt float64 // the first communication point that shows it
	value   Value
}

func newEvidence(j *judge, columns []*Column) *evidence {
	e := &evidence{
		judge:    j,
		symbols:  newSymbols(j.plan.Variables),
		columns:  map[string][]*Column{},
		settings: map[target][]change{},
	}
	for _, c := range columns {
		e.columns[c.Variable] = append(e.columns[c.Variable], c)
	}
	if len(j.plan.Assertions) > 0 {
		e.indexSettings()
	}
	return e
}

func (e *evidence) indexSettings() {
	bindings := map[string]*Binding{}
	for i, b := range e.plan.Variables {
		bindings[b.Alias] = &e.plan.Variables[i]
	}

	// Without a clock, a setting is taken to act at its own time.
	c, err := newClock(e.plan, e.limits)
	hasClock := err == nil

	byTime := func(a, b Set) int { return cmp.Compare(a.Time, b.Time) }
	for _, set := range slices.SortedStableFunc(slices.Values(e.plan.Sets), byTime) {
		b := bindings[set.Variable]
		if b == nil || set.Index < 0 {
			continue
		}

		// A setting at the start shows in the first sample. A later one acts at the first
		// tick from its time on, and shows at the tick after that.
		shown := change{
			after:   set.Time,
			shownAt: math.Nextafter(set.Time, math.Inf(1)),
			value:   set.Value,
		}
		switch {
		case set.Time <= e.plan.StartTime || hasClock && c.tickOf(set.Time) == 0:
			shown.after = math.Inf(-1)
			shown.shownAt = e.plan.StartTime
		case hasClock && c.tickOf(set.Time) >= c.last:
			continue // no step follows it
		case hasClock:
			shown.after = c.timeOf(c.tickOf(set.Time)) + e.slack
			shown.shownAt = c.timeOf(c.tickOf(set.Time) + 1)
		}
		for t := range b.targets(set.Index) {
			e.settings[t] = append(e.settings[t], shown)
		}
	}
}

// gather finds the operands of a trial.
func (e *evidence) gather(t *trial) {
	t.operands = map[string]*operand{}
	for _, name := range t.expression.names {
		b, component := e.symbols.find(name)
		if b == nil || t.operands[name] != nil {
			continue
		}

		o, err := e.operand(name, b, component)
		if err != nil {
			t.giveUp(err)
			return
		}
		t.operands[name] = o
	}

	// An assertion about one time is evaluated only once.
	if t.Claim.When != At {
		t.inequality = t.asInequality()
	}
}

// An operand is a variable that an assertion names.
type operand struct {
	*judge
	name     string
	binding  *Binding
	isVector bool
	series   []series // by index

	// interval is the shortest at which the plan records the variable, and is
	// negative if it does not do so periodically.
	interval float64
}

// A series is what is known of one element.
type series struct {
	*Column          // nil if it was not recorded
	changes []change // the plan's settings of it
}

func (e *evidence) operand(name string, b *Binding, component string) (*operand, *expr.Error) {
	o := &operand{judge: e.judge, name: name, binding: b, interval: -1}
	if b.Bound {
		o.series = make([]series, len(b.Names))
		o.isVector = len(b.Names) > 1
	}

	// The shortest interval at which the plan records it is how closely the author looks.
	// Our own runs look at each step, whatever the plan records.
	for _, r := range e.plan.Records {
		isShortest := o.interval < 0 || r.Every < o.interval
		if e.maker == otherTool && r.Variable == b.Alias && r.Periodic && isShortest {
			o.interval = r.Every
		}
	}

	columns := e.columnsOf(b, component)
	if len(columns) == 0 {
		return nil, cannot("%s was never recorded%s",
			name, e.advice("add it to the results of the case"))
	}
	for _, c := range columns {
		if owner := columns[0].Component; c.Component != owner {
			return nil, cannot("several components have %s; name one, as in %s_%[1]s", name, owner)
		}
		if c.Index >= e.limits.RangeElements {
			reason := name + " has more elements than Limits.RangeElements"
			return nil, &expr.Error{Reason: reason, Limit: true}
		}
		o.add(series{Column: c, changes: e.changesOf(b, c)})
	}
	return o, nil
}

// columnsOf returns the columns of a variable in one component, or in all that it has.
func (e *evidence) columnsOf(b *Binding, component string) []*Column {
	var columns []*Column
	for _, c := range e.columns[b.Alias] {
		if c.Component == component || component == "" && b.hasComponent(c.Component) {
			columns = append(columns, c)
		}
	}
	return columns
}

func (o *operand) add(s series) {
	for len(o.series) <= s.Index {
		o.series = append(o.series, series{})
	}
	o.series[s.Index] = s

	// Without a model, only the results show that the variable is a vector.
	wasWrittenAsList := s.Vector && !o.binding.Bound
	if s.Index > 0 || wasWrittenAsList {
		o.isVector = true
	}
}

func (e *evidence) changesOf(b *Binding, c *Column) []change {
	for t := range b.targets(c.Index) {
		if t.component == c.Component || t.component == "" {
			return e.settings[t]
		}
	}
	return nil
}

// fullest returns the element with the most records, or nil.
func (o *operand) fullest() *Column {
	var fullest *Column
	for _, s := range o.series {
		if s.Column != nil && (fullest == nil || len(s.Times) > len(fullest.Times)) {
			fullest = s.Column
		}
	}
	return fullest
}

func (o *operand) firstTime() float64 { return o.fullest().Times[0] }

func (o *operand) changeTimes() []float64 {
	var times []float64
	for _, s := range o.series {
		for _, c := range s.changes {
			if o.binding.Steady {
				times = append(times, c.shownAt)
			}
		}
	}
	return times
}

// bridges reports whether the value is taken as known between two records. A
// periodic record is the author's choice of how closely to look.
func (o *operand) bridges(from, to float64) bool {
	return to-from <= o.longestGap(o.interval)
}

const recordEachStep = "record it at each step"

// hole names a part of the run before the last record that the records do not
// show, or returns nil. sim-explorer's first record comes after the first step.
func (o *operand) hole() *expr.Error {
	times := o.fullest().Times
	latestFirst := o.plan.StartTime
	if o.maker == otherTool {
		latestFirst += max(o.step, o.interval)
	}

	if times[0] > latestFirst+o.slack {
		return cannot("%s was first recorded at %v%s", o.name, times[0], o.advice(recordEachStep))
	}
	for i := 1; i < len(times); i++ {
		if !o.bridges(times[i-1], times[i]) {
			return cannot("%s was not recorded between %v and %v%s",
				o.name, times[i-1], times[i], o.advice(recordEachStep))
		}
	}
	return nil
}

func (o *operand) unknownAt(t float64) *expr.Error {
	return cannot("%s was not recorded at %v, and may have changed%s",
		o.name, t, o.advice(recordEachStep))
}

// values returns the elements at time t. One that is not known is nil.
func (o *operand) values(t float64, interpolate bool) []Value {
	values := make([]Value, len(o.series))
	for i, s := range o.series {
		values[i] = o.valueAt(s, t, interpolate)
	}
	return values
}

func (o *operand) valueAt(s series, t float64, interpolate bool) Value {
	if s.Column == nil {
		return nil
	}

	next, exact := slices.BinarySearch(s.Times, t)
	switch {
	case exact:
		return s.Values[next]
	case o.binding.Steady:
		return s.steadyValue(t, next)
	case next == 0 || next == len(s.Times) || !o.bridges(s.Times[next-1], s.Times[next]):
		return nil
	}

	// Only a Real is interpolated. Any other value holds until its next record.
	from, fromIsNumber := toFloat(s.Values[next-1])
	to, toIsNumber := toFloat(s.Values[next])
	if !interpolate || o.binding.Type == TypeInteger || !fromIsNumber || !toIsNumber || from == to {
		return s.Values[next-1]
	}

	// Without its model, 0 and then 1 may be an Integer's jump as well as a Real's ramp.
	if !o.binding.Bound && s.Values[next-1].Type() == TypeInteger && s.Values[next].Type() == TypeInteger {
		return nil
	}
	return Real(from + (to-from)*(t-s.Times[next-1])/(s.Times[next]-s.Times[next-1]))
}

// steadyValue returns the value from the last record or setting before t,
// whichever is later. The record with the index next is the first after t.
func (s series) steadyValue(t float64, next int) Value {
	// The first so many changes have happened by t.
	shown, _ := slices.BinarySearchFunc(s.changes, t, func(c change, t float64) int {
		return cmp.Compare(c.after, t)
	})

	switch {
	case shown > 0 && (next == 0 || s.changes[shown-1].after >= s.Times[next-1]):
		return s.changes[shown-1].value
	case next > 0:
		return s.Values[next-1]
	case len(s.changes) == 0 || s.changes[0].after >= s.Times[0]:
		return s.Values[0] // nothing set it before its first record
	}
	return nil
}

// python returns the variable as an assertion sees it, and whether all its
// elements are known.
func (o *operand) python(t float64, interpolate bool) (value expr.Value, whole bool) {
	if !o.isVector {
		item := pythonOf(o.valueAt(o.series[0], t, interpolate))
		if item == nil {
			return math.NaN(), false // nil would let an alias such as e pass for math.e
		}
		return item, true
	}

	whole = true
	items := make([]expr.Value, len(o.series))
	for i, s := range o.series {
		items[i] = pythonOf(o.valueAt(s, t, interpolate))
		whole = whole && items[i] != nil
	}
	return expr.Vector(items), whole
}

func pythonOf(v Value) expr.Value {
	switch v := v.(type) {
	case Real:
		return float64(v)
	case Integer:
		return big.NewInt(int64(v))
	case Unsigned:
		return new(big.Int).SetUint64(uint64(v))
	case Boolean:
		return bool(v)
	case String:
		return string(v)
	}
	return nil
}
