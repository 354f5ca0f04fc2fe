package cases

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/simformats/simformats"
	"github.com/simformats/simformats/internal/diag"
	"github.com/simformats/simformats/internal/expr"
	"github.com/simformats/simformats/internal/textio"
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
	// the expression. One that is not known is nil.
	Values map[string][]Value

	// Problem says why the assertion could not be judged. It then does not hold.
	Problem string
}

// Summary returns the verdict as one line for a person, such as
// "FAIL low: h < 1 (at t = 0.5, h = 3)".
func (v Verdict) Summary() string {
	word := "FAIL"
	if v.Holds {
		word = "pass"
	}

	details := fmt.Sprintf("at t = %v", v.Time)
	switch {
	case v.Problem != "":
		details = "cannot be judged: " + v.Problem
	case v.Claim.When == Finally:
		details = fmt.Sprintf("since t = %v", v.Time)
	case v.Claim.When == Always && v.Holds:
		details = "always"
	}
	for _, name := range slices.Sorted(maps.Keys(v.Values)) {
		if values := v.Values[name]; len(values) == 1 {
			details += fmt.Sprintf(", %s = %v", name, showValue(values[0]))
		} else {
			var shown []string
			for _, value := range values {
				shown = append(shown, showValue(value))
			}
			details += fmt.Sprintf(", %s = %v", name, shown)
		}
	}

	line := fmt.Sprintf("%s %s: %s (%s)", word, v.Claim.ID, v.Claim.Expression, details)
	if v.Claim.Description != "" {
		line += " - " + v.Claim.Description
	}
	return textio.Printable(line)
}

func showValue(v Value) string {
	if v == nil {
		return "unknown"
	}
	return fmt.Sprint(v)
}

// Judge returns a verdict for each of the plan's assertions. The error lists
// those that could not be judged. One that is merely false is no error.
//
// The results are first checked against the plan. If they are of another case, unit or
// span, or were run with other settings, nothing can be judged. If they lack a record
// that the plan asks for, nothing passes.
//
// A pass needs proof. For Always and Finally, the results must reach the stop
// time, though a failure of Always that was seen stands. A variable keeps its
// value from one record to the next, if the plan records it periodically. Past
// its last record it is known only if it is [Binding.Steady], and the plan's
// settings then apply to it. For At, a Real is interpolated between its own two
// nearest records.
//
// Results that have Settings come from [Plan.Run], which records at each step that an
// assertion needs. Sparser records were made before the assertion, and prove no pass.
func (p *Plan) Judge(results *Results, opts *Options) ([]Verdict, error) {
	return p.JudgeContext(context.Background(), results, opts)
}

// JudgeContext is like [Plan.Judge], but gives up once ctx is done.
func (p *Plan) JudgeContext(ctx context.Context, results *Results, opts *Options) ([]Verdict, error) {
	if p == nil {
		return nil, errNil
	}
	if err := results.check(); err != nil {
		return nil, err
	}

	var columns []*Column
	for i := range results.Columns {
		if c := &results.Columns[i]; len(c.Times) > 0 {
			columns = append(columns, c)
		}
	}
	maker := otherTool
	if results.Settings != nil {
		maker = ownRun
	}
	j := newJudge(p, columns, maker, opts.withDefaults().Limits)
	j.inspect(results)

	for _, now := range results.Times {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		j.observe(now)
	}
	return j.verdicts()
}

// A maker is what made some results.
type maker int

const (
	otherTool maker = iota // records only what the case asks for, and not at the start
	ownRun                 // also records what the assertions need
)

// A judge takes the samples of a run in order, and tries each assertion on them.
// It reads the values from columns, which need only hold the records around the
// present sample.
type judge struct {
	plan     *Plan
	maker    maker
	limits   simformats.Limits
	problems *diag.List
	eval     *expr.Evaluator
	evidence *evidence
	trials   []*trial

	step  float64 // the longest time between two communication points
	slack float64 // times this close are the same

	first, last float64 // the times of the samples so far
	hasSamples  bool

	lack string // a record that the plan asks for, and the results do not have
}

// A trial is one assertion being judged.
type trial struct {
	Verdict
	expression *formula // nil if it cannot be evaluated
	operands   map[string]*operand
	inequality *inequality // the expression, if it has that form

	from     float64   // samples before this time lack some of the operands
	changes  []float64 // times to be judged besides the samples
	observed bool      // the verdict's Holds and Time are those of some sample
	decided  bool      // later samples cannot change the verdict

	// doubt is why the trial cannot pass. A failure of Always stands in spite of it.
	doubt *expr.Error
}

func cannot(format string, args ...any) *expr.Error {
	return &expr.Error{Reason: fmt.Sprintf(format, args...)}
}

func newJudge(p *Plan, columns []*Column, m maker, limits simformats.Limits) *judge {
	j := &judge{
		plan:     p,
		maker:    m,
		limits:   limits,
		problems: diag.NewList(limits.Diagnostics),
		eval:     expr.NewEvaluator(limits),
		step:     p.StepSize,
		slack:    1e-13 * max(math.Abs(p.StartTime), math.Abs(p.StopTime)),
	}

	j.evidence = newEvidence(j, columns)
	for _, claim := range p.Assertions {
		t := &trial{Verdict: Verdict{Claim: claim}, from: math.Inf(-1)}
		j.trials = append(j.trials, t)

		t.expression = parseClaim(claim, limits, j.problems)
		switch {
		case t.expression == nil:
			t.Problem = "it is not an expression that can be evaluated"
			t.decided = true
		case claim.When != Always && claim.When != Finally && claim.When != At:
			t.giveUp(cannot("%q is not always, finally or at", claim.When))
		default:
			j.evidence.gather(t)
		}
	}
	return j
}

func (t *trial) giveUp(reason *expr.Error) {
	t.doubt = reason
	t.decided = true
}

// inspect checks results that are whole already. A run that is judged as it goes
// follows its plan, and has no holes.
func (j *judge) inspect(results *Results) {
	if len(j.trials) == 0 {
		return
	}

	// Without a system the plan may lack the step.
	if !(j.step > 0) {
		j.step = results.step()
	}

	foreignness := j.evidence.foreignness(results)
	j.lack = j.evidence.incompleteness(results.Times)

	for _, t := range j.trials {
		switch {
		case t.expression == nil:
		case foreignness != "":
			t.giveUp(cannot("%s%s", foreignness, runAgain))
		case !t.decided:
			j.inspectTrial(t, results.Times)
		}
	}
}

// step returns the step size that the results state, or else that of the closest samples.
func (r *Results) step() float64 {
	for _, cell := range r.Settings {
		if step := Float(cell.Value); cell.Name == "stepSize" && step > 0 {
			return step
		}
	}

	// A last step may be shorter than the others, so it counts only if it is the only one.
	times := r.Times
	if len(times) > 2 {
		times = times[:len(times)-1]
	}
	step := math.MaxFloat32
	for i := 1; i < len(times); i++ {
		step = min(step, times[i]-times[i-1])
	}
	return step
}

func (j *judge) inspectTrial(t *trial, times []float64) {
	for _, name := range slices.Sorted(maps.Keys(t.operands)) {
		o := t.operands[name]
		if o.binding.Steady {
			continue
		}
		t.from = max(t.from, o.firstTime())
		if t.Claim.When == Always && j.lack == "" {
			t.doubt = cmp.Or(t.doubt, o.hole())
		}
	}

	// The time changes between the samples, even if no variable does.
	if t.Claim.When == Always && j.maker == ownRun && j.lack == "" && t.usesTime() {
		if lack := j.evidence.lackOf(Record{Periodic: true}, times, math.Inf(-1)); lack != "" {
			t.doubt = cmp.Or(t.doubt, cannot("the results have no sample %s%s", lack, runAgain))
		}
	}

	// A setting shows between the samples as well, beside the other operands' last records.
	if t.Claim.When != At {
		for _, o := range t.operands {
			t.changes = append(t.changes, o.changeTimes()...)
		}
		if len(times) > 0 && times[0] > j.plan.StartTime {
			t.changes = append(t.changes, j.plan.StartTime)
		}
		slices.Sort(t.changes)
	}
}

func (t *trial) usesTime() bool {
	return slices.Contains(t.expression.names, "t") && t.operands["t"] == nil
}

// advice says how to get a record that is missing.
func (j *judge) advice(forOtherTool string) string {
	if j.maker == ownRun {
		return runAgain
	}
	return "; " + forOtherTool
}

// observe judges the sample at one time.
func (j *judge) observe(now float64) {
	if !j.hasSamples {
		j.first = now
		j.hasSamples = true
	}
	j.last = now

	for _, t := range j.trials {
		// A setting between two samples may break an assertion that holds at both.
		for len(t.changes) > 0 && t.changes[0] < now {
			j.try(t, t.changes[0])
			t.changes = t.changes[1:]
		}
		j.try(t, now)
	}
}

func (j *judge) try(t *trial, now float64) {
	switch {
	case t.decided:
	case t.Claim.When == At:
		j.tryAt(t, now)
	case now < t.from:
		// Some operand has no record yet.
	case t.Claim.When == Always:
		j.tryAlways(t, now)
	default:
		j.tryFinally(t, now)
	}
}

func (j *judge) tryAlways(t *trial, now float64) {
	holds, err := j.holds(t, now)
	switch {
	case err != nil && err.Limit:
		t.giveUp(err)
	case err != nil:
		t.doubt = cmp.Or(t.doubt, err)
	case !holds:
		// A failure that was seen stands, whatever else is in doubt.
		t.doubt = nil
		t.decided = true
		t.note(false, now)
	case !t.observed:
		t.note(true, now)
	}
}

// tryFinally keeps the start of the last stretch in which the outcome was the same.
func (j *judge) tryFinally(t *trial, now float64) {
	holds, err := j.holds(t, now)
	t.doubt = err
	switch {
	case err != nil && err.Limit:
		t.giveUp(err)
	case err != nil:
		// A sample that cannot be judged ends the stretch.
		t.observed = false
	case !t.observed || holds != t.Holds:
		t.note(holds, now)
	}
}

func (j *judge) tryAt(t *trial, now float64) {
	t.Time = t.Claim.Time
	if now < t.Time-j.slack || t.Time < j.first-j.slack {
		return
	}

	// A time that misses a sample only by rounding is that sample's.
	at := t.Time
	if now <= at+j.slack {
		at = now
	}
	holds, err := j.holds(t, at)
	if err != nil {
		t.giveUp(err)
		return
	}
	t.note(holds, at)
	t.Time = t.Claim.Time
	t.decided = true
}

// note makes the outcome at one time the verdict so far.
func (t *trial) note(holds bool, time float64) {
	t.observed = true
	t.Holds = holds
	t.Time = time
	t.Values = nil
	if holds {
		return
	}

	// Only a failure shows its operands.
	t.Values = map[string][]Value{}
	for name, o := range t.operands {
		t.Values[name] = o.values(time, t.Claim.When == At)
	}
}

// holds evaluates a trial's expression at one time.
func (j *judge) holds(t *trial, now float64) (bool, *expr.Error) {
	if t.inequality != nil {
		if holds, isKnown := t.inequality.holds(now); isKnown {
			return holds, nil
		}
	}

	// A vector may lack an element that the expression does not use.
	var lacking *operand
	lacksScalar := false

	holds, err := j.eval.Holds(t.expression.Expr, func(name string) expr.Value {
		o := t.operands[name]
		if o == nil && name == "t" {
			return now
		}
		if o == nil {
			return nil
		}

		value, whole := o.python(now, t.Claim.When == At)
		if !whole {
			lacking = o
			lacksScalar = lacksScalar || !o.isVector
		}
		return value
	})

	// An error beside a missing element most likely comes from that gap.
	switch {
	case lacksScalar || err != nil && lacking != nil:
		return false, lacking.unknownAt(now)
	case err != nil:
		return false, &expr.Error{
			Reason: fmt.Sprintf("at the time %v, %s", now, err.Reason),
			Limit:  err.Limit,
		}
	}
	return holds, nil
}

// verdicts concludes the trials, after the last sample.
func (j *judge) verdicts() ([]Verdict, error) {
	verdicts := make([]Verdict, len(j.trials))
	for i, t := range j.trials {
		if doubt := cmp.Or(t.doubt, j.lastDoubt(t)); doubt != nil {
			code := "assertion"
			if doubt.Limit {
				code = "limit"
			}
			j.problems.Errorf(t.Claim.Pos, code,
				"assertion %s cannot be judged: %s", t.Claim.ID, doubt.Reason)

			t.Holds = false
			t.Values = nil
			t.Problem = doubt.Reason
		}
		verdicts[i] = t.Verdict
	}
	return verdicts, j.problems.Err()
}

// lastDoubt says why the samples as a whole do not decide a trial, or returns nil.
func (j *judge) lastDoubt(t *trial) *expr.Error {
	endsEarly := cannot("the results end at %v, before the stop time %v%s",
		j.last, j.plan.StopTime, runAgain)

	switch {
	case t.decided && !t.Holds:
		return nil
	case t.Holds && j.lack != "":
		return cannot("%s%s", j.lack, runAgain)
	case t.decided && j.last < j.lastRecordTime()-j.slack:
		return endsEarly
	case t.decided:
		return nil
	case !j.hasSamples:
		return cannot("the results have no samples")
	case t.Claim.When == At:
		return cannot("the time %v is outside the results, which go from %v to %v",
			t.Claim.Time, j.first, j.last)
	case j.last < j.plan.StopTime-j.slack || !t.observed:
		return endsEarly
	}
	return nil
}
