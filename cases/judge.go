package cases

import (
	"fmt"
	"math"
	"slices"

	"github.com/simformats/simformats"
	"github.com/simformats/simformats/internal/diag"
	"github.com/simformats/simformats/internal/expr"
)

// A Verdict is the outcome of one assertion.
type Verdict struct {
	Claim Claim
	Holds bool

	// Time is that of the first failure for Always, or of the first sample if
	// there is none. For Finally it is since when the expression has had its
	// last value, and for At it is the claim's.
	Time float64

	// Values has, for a failure, the elements at that time of each variable in
	// the expression. One that was not recorded is nil.
	Values map[string][]Value

	// Problem says why the assertion could not be judged. It then does not hold.
	Problem string
}

// Judge returns a verdict for each of the plan's assertions. The error lists
// those that could not be judged, as when a variable was never recorded. One
// that is merely false is no error.
//
// An assertion is judged from the first sample by which all its variables have
// been recorded, and a variable keeps its last value until its next record. For
// At, each number is interpolated between its own two nearest records.
func (p *Plan) Judge(results *Results, opts *Options) ([]Verdict, error) {
	if p == nil {
		return nil, errNil
	}
	if err := results.check(); err != nil {
		return nil, err
	}
	limits := opts.withDefaults().Limits
	j := judge{results: results, limits: limits, symbols: newSymbols(p.Variables), eval: expr.NewEvaluator(limits), byAlias: map[string][]*Column{}}
	for i := range results.Columns {
		if c := &results.Columns[i]; len(c.Times) > 0 {
			j.byAlias[c.Variable] = append(j.byAlias[c.Variable], c)
		}
	}
	problems := diag.NewList(limits.Diagnostics)
	verdicts := make([]Verdict, len(p.Assertions))
	for i, c := range p.Assertions {
		v := &verdicts[i]
		v.Claim = c
		x := parseClaim(c.ID, c.Expression, c.Pos, limits, problems)
		if x == nil {
			v.Problem = "it is not an expression that can be evaluated"
		} else if err := j.decide(v, x); err != nil {
			code := "assertion"
			if err.Limit {
				code = "limit"
			}
			v.Holds, v.Problem = false, err.Reason
			problems.Errorf(c.Pos, code, "assertion %s cannot be judged: %s", c.ID, err.Reason)
		}
	}
	return verdicts, problems.Err()
}

type judge struct {
	results *Results
	limits  simformats.Limits
	symbols symbols
	byAlias map[string][]*Column
	eval    *expr.Evaluator
}

func cannot(format string, args ...any) *expr.Error {
	return &expr.Error{Reason: fmt.Sprintf(format, args...)}
}

func (j *judge) decide(v *Verdict, x *expr.Expr) *expr.Error {
	operands := map[string]*operand{}
	since := math.Inf(-1)
	for name := range x.Names() {
		if b, component := j.symbols.find(name); b != nil && operands[name] == nil {
			o, err := j.operand(name, b, component)
			if err != nil {
				return err
			}
			operands[name], since = o, max(since, o.since)
		}
	}
	first, _ := slices.BinarySearch(j.results.Times, since)
	times := j.results.Times[first:]
	if len(times) == 0 {
		return cannot("the results have no samples")
	}

	var now float64
	lookUp := func(name string) expr.Value {
		if o := operands[name]; o != nil {
			return o.python(now, v.Claim.When == At)
		} else if name == "t" {
			return now
		}
		return nil
	}
	holdsAt := func(t float64) (bool, *expr.Error) {
		now = t
		holds, err := j.eval.Holds(x, lookUp)
		if err != nil {
			err = &expr.Error{Reason: fmt.Sprintf("at the time %v, %s", t, err.Reason), Limit: err.Limit}
		}
		return holds, err
	}
	var err *expr.Error
	switch last := times[len(times)-1]; v.Claim.When {
	case At:
		slack := 1e-14 * max(math.Abs(times[0]), math.Abs(last))
		if v.Time = v.Claim.Time; !(times[0]-slack <= v.Time && v.Time <= last+slack) {
			return cannot("the time %v is outside the results, which have its variables from %v to %v", v.Time, times[0], last)
		}
		v.Holds, err = holdsAt(min(max(v.Time, times[0]), last))
	case Finally:
		v.Holds, err = holdsAt(last)
		for _, t := range slices.Backward(times) {
			if holds, err := holdsAt(t); err != nil || holds != v.Holds {
				break
			}
			v.Time = t
		}
	case Always:
		v.Time = times[0]
		for _, t := range times {
			if v.Holds, err = holdsAt(t); !v.Holds {
				v.Time = t
				break
			}
		}
	default:
		return cannot("%q is not always, finally or at", v.Claim.When)
	}
	if err == nil && !v.Holds {
		v.Values = map[string][]Value{}
		for name, o := range operands {
			v.Values[name] = o.values(v.Time, v.Claim.When == At)
		}
	}
	return err
}

// An operand is the records of a variable that an assertion names.
type operand struct {
	columns  []*Column // by index; nil for an element that was not recorded
	vector   bool
	discrete bool
	since    float64 // when the first of it was recorded
}

func (j *judge) operand(name string, b *Binding, component string) (*operand, *expr.Error) {
	o := &operand{since: math.Inf(1), discrete: b.Type == TypeInteger}
	if b.Bound {
		o.columns, o.vector = make([]*Column, len(b.Names)), len(b.Names) > 1
	}
	owner := ""
	for _, c := range j.byAlias[b.Alias] {
		switch {
		case component != "" && c.Component != component || component == "" && !b.hasComponent(c.Component):
			continue
		case owner != "" && owner != c.Component:
			return nil, cannot("several components have %s; name one, as in %s_%[1]s", name, owner)
		case c.Index >= j.limits.RangeElements:
			return nil, &expr.Error{Reason: name + " has more elements than Limits.RangeElements", Limit: true}
		}
		o.columns = append(o.columns, make([]*Column, max(0, c.Index+1-len(o.columns)))...)
		owner, o.columns[c.Index], o.since = c.Component, c, min(o.since, c.Times[0])
		o.vector = o.vector || c.Vector && !b.Bound || c.Index > 0
	}
	if math.IsInf(o.since, 1) {
		return nil, cannot("%s was never recorded; add it to the results of the case", name)
	}
	return o, nil
}

func (o *operand) values(t float64, interpolate bool) []Value {
	values := make([]Value, len(o.columns))
	for i, c := range o.columns {
		if c != nil {
			values[i] = c.at(t, interpolate && !o.discrete)
		}
	}
	return values
}

// at returns the column's value at t, or nil before its first record.
func (c *Column) at(t float64, interpolate bool) Value {
	next, exact := slices.BinarySearch(c.Times, t)
	switch {
	case exact:
		return c.Values[next]
	case next == 0:
		return nil
	case interpolate && next < len(c.Times):
		from, fromIsNumber := toFloat(c.Values[next-1])
		if to, toIsNumber := toFloat(c.Values[next]); fromIsNumber && toIsNumber && from != to {
			return Real(from + (to-from)*(t-c.Times[next-1])/(c.Times[next]-c.Times[next-1]))
		}
	}
	return c.Values[next-1]
}

func (o *operand) python(t float64, interpolate bool) expr.Value {
	items := make([]expr.Value, len(o.columns))
	for i, v := range o.values(t, interpolate) {
		switch v := v.(type) {
		case Real:
			items[i] = float64(v)
		case Integer:
			items[i] = expr.Int(int64(v))
		case Boolean:
			items[i] = bool(v)
		case String:
			items[i] = string(v)
		}
	}
	if o.vector {
		return expr.Vector(items)
	}
	return items[0]
}
