package cases

// This file compares results with the plan that they claim to come from.

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"
)

const runAgain = "; the case must be run again"

// foreignness says what shows that the results are not of this plan, or returns "".
// Such results prove neither a pass nor a failure.
func (e *evidence) foreignness(r *Results) string {
	p := e.plan
	switch {
	case r.Case != "" && p.Case != "" && r.Case != p.Case:
		return fmt.Sprintf("the results are of the case %q, not %q", r.Case, p.Case)
	case r.Study != "" && p.Study != "" && r.Study != p.Study:
		return fmt.Sprintf("the results are of the study %q, not %q", r.Study, p.Study)
	}

	// Results that state their settings need no guessing from the samples, in which
	// a model may show another value than it was given.
	if r.Settings != nil {
		return cmp.Or(e.otherUnit(r), e.otherStatedSettings(r.Settings), e.otherTimes(r.Times))
	}
	return cmp.Or(e.otherUnit(r), e.otherTimes(r.Times), e.otherShownSettings())
}

// otherUnit takes results that say nothing of their unit to be in the plan's.
func (e *evidence) otherUnit(r *Results) string {
	planName := cmp.Or(e.plan.TimeUnit, "second")
	planUnit, _ := unitOf(planName)

	// An unknown unit counts as seconds in a run, which is right only if both sides have it.
	unit, isKnown := unitOf(r.TimeUnit)
	isSame := isKnown && unit == planUnit || strings.EqualFold(r.TimeUnit, planName)
	if r.TimeUnit != "" && !isSame {
		return fmt.Sprintf("the results count time in %s, and the study in %s", r.TimeUnit, planName)
	}

	factor := planUnit.toSeconds(1e9)
	if r.TimeFactor != 0 && math.Abs(r.TimeFactor-factor) > 1e-6*factor {
		return fmt.Sprintf("the results count time in units of %v s, and the study in %s",
			r.TimeFactor/1e9, planName)
	}
	return ""
}

func (e *evidence) otherStatedSettings(stated []Cell) string {
	inResults := map[string]Value{}
	for _, cell := range stated {
		inResults[cell.Name] = cell.Value
	}

	for _, cell := range e.plan.settingCells() {
		// Without the system, the plan lacks the times that come from there, and does
		// not know that x is x[0].
		_, isSetByCase := e.plan.TimingOrigins[cell.Name]
		if isTimingKey(cell.Name) && !isSetByCase && e.plan.StepSize == 0 {
			continue
		}
		name := cell.Name
		if alias, time, hasTime := strings.Cut(name, "@"); inResults[name] == nil && hasTime {
			name = alias + "[0]@" + time
		} else if inResults[name] == nil {
			name += "[0]"
		}

		was := inResults[name]
		delete(inResults, name)
		switch {
		case was == nil:
			return fmt.Sprintf("the case sets %s to %v, and the run did not", cell.Name, cell.Value)
		case !isSameValue(cell.Value, was, 0):
			return fmt.Sprintf("the case sets %s to %v, and the run had %v", cell.Name, cell.Value, was)
		}
	}

	for _, cell := range stated {
		isMeaning := cell.Name == systemKey || strings.HasSuffix(cell.Name, meaningSuffix)
		if !isMeaning && !isTimingKey(cell.Name) && inResults[cell.Name] != nil {
			return fmt.Sprintf("the run set %s to %v, and the case does not", cell.Name, cell.Value)
		}
	}

	for _, cell := range e.plan.meaningCells() {
		switch was := inResults[cell.Name]; {
		case was == nil || was == cell.Value:
		case cell.Name == systemKey:
			if !coversDigest(fmt.Sprint(was), e.plan.SystemDigest) {
				return "the run had another system, or the system has been edited since"
			}
		default:
			return fmt.Sprintf("%s stands for %v, and in the run it stood for %v",
				strings.TrimSuffix(cell.Name, meaningSuffix), cell.Value, was)
		}
	}
	return ""
}

// No setting has such keys as these.
const (
	meaningSuffix = "@model" // follows an alias, in a cell that says what the alias stands for
	systemKey     = "@system"
)

// meaningCells has the variables and components of each alias, and the system's digest.
func (p *Plan) meaningCells() []Cell {
	var cells []Cell
	for _, b := range p.Variables {
		if b.Bound {
			components := slices.Sorted(slices.Values(b.Components))
			meaning := shortList(b.Names) + " of " + shortList(components)
			cells = append(cells, Cell{Name: b.Alias + meaningSuffix, Value: String(meaning)})
		}
	}

	if p.SystemDigest != "" {
		cells = append(cells, Cell{Name: systemKey, Value: String(p.SystemDigest)})
	}
	return cells
}

// shortList gives a long list by its two ends, and a digest of the whole.
func shortList(names []string) string {
	const mostNames = 10

	if len(names) > mostNames {
		return fmt.Sprintf("%s, ..., %s (%s)", names[0], names[len(names)-1], digestOf(names))
	}
	return strings.Join(names, ", ")
}

// isSameValue allows a relative difference between numbers. A plan without its system has
// values as they were written, such as '2' for 2.0.
func isSameValue(planned, recorded Value, tolerance float64) bool {
	planned = cmp.Or(convert(planned, recorded.Type()), planned)
	if planned.Type() != TypeReal || recorded.Type() != TypeReal {
		return planned == recorded
	}

	a, b := Float(planned), Float(recorded)
	return a == b || math.Abs(a-b) <= tolerance*math.Abs(a) || math.IsNaN(a) && math.IsNaN(b)
}

func (e *evidence) otherTimes(times []float64) string {
	p := e.plan
	for _, t := range times {
		// sim-explorer truncates its step to nanoseconds, so its times drift a little.
		steps := (t - p.StartTime) / p.StepSize
		isPoint := p.StepSize == 0 || math.Abs(steps-math.Round(steps)) <= 0.01

		switch {
		case t < p.StartTime-e.slack:
			return fmt.Sprintf("the results begin at %v, before the start time %v", t, p.StartTime)
		case t > p.StopTime+e.slack:
			return fmt.Sprintf("the results go on to %v, past the stop time %v",
				times[len(times)-1], p.StopTime)
		case !isPoint && t < p.StopTime-e.slack:
			return fmt.Sprintf("the results have a sample at %v, which steps of %v do not reach",
				t, p.StepSize)
		}
	}
	return ""
}

// otherShownSettings compares the records with what the plan has set.
func (e *evidence) otherShownSettings() string {
	for i := range e.plan.Variables {
		b := &e.plan.Variables[i]
		for _, c := range e.columnsOf(b, "") {
			if difference := e.otherShownSetting(b, c); difference != "" {
				return difference
			}
		}
	}
	return ""
}

func (e *evidence) otherShownSetting(b *Binding, c *Column) string {
	changes := e.changesOf(b, c)

	var expected Value
	isSetByCase := false
	for i, t := range c.Times {
		// Of a variable that changes by itself, only the start value is the plan's.
		if !b.Steady && t > e.plan.StartTime+e.slack {
			break
		}

		for len(changes) > 0 && changes[0].after < t {
			expected = changes[0].value
			isSetByCase = true
			changes = changes[1:]
		}
		shown := c.Values[i]
		switch {
		case expected == nil:
			expected = shown // what nothing has set stays as it was first seen
		case isSameValue(expected, shown, toleranceFor(shown)):
		case isSetByCase:
			return fmt.Sprintf("the results show %s = %v at %v, where the case has %v",
				c.Name(), shown, t, expected)
		default:
			return fmt.Sprintf("%s goes from %v to %v at %v, though the case has not set it",
				c.Name(), expected, shown, t)
		}
	}
	return ""
}

// toleranceFor allows for a model that keeps a number in 32 bits, or in another unit.
func toleranceFor(shown Value) float64 {
	if f := Float(shown); f == float64(float32(f)) && f != math.Trunc(f) || math.Abs(f) > 1<<24 {
		return 1.0 / (1 << 24)
	}
	return 1e-12
}

// incompleteness names a record that the plan asks for, and that the results lack though
// they reach its time. It returns "" if there is none. Such results prove no pass.
func (e *evidence) incompleteness(times []float64) string {
	if len(times) == 0 {
		return ""
	}
	end := times[len(times)-1]

	for _, record := range e.plan.Records {
		b, _ := e.symbols.find(record.Variable)
		if b == nil {
			continue
		}

		for _, c := range e.columnsDue(b) {
			lack := e.lackOf(record, c.Times, end)
			if lack == "" {
				continue
			}
			if len(b.Components) > 1 && c.Component != "" {
				lack = "in " + c.Component + " " + lack
			}
			return fmt.Sprintf("the case asks for %s, and the results have no record of it %s",
				record.key(), lack)
		}
	}
	return ""
}

// columnsDue returns the columns of a variable, and an empty one for each component that
// has none.
func (e *evidence) columnsDue(b *Binding) []*Column {
	columns := e.columnsOf(b, "")

	// Without a model, the components may be patterns such as "tank*".
	if !b.Bound {
		if len(columns) == 0 {
			return []*Column{{}}
		}
		return columns
	}

	isRecorded := map[string]bool{}
	for _, c := range columns {
		isRecorded[c.Component] = true
	}
	for _, component := range b.Components {
		if !isRecorded[component] {
			columns = append(columns, &Column{Component: component})
		}
	}
	return columns
}

// lackOf says when a record that is due by the time end is not among the recorded times.
func (e *evidence) lackOf(record Record, recorded []float64, end float64) string {
	if !record.Periodic {
		// A time waits for the next point, and sim-explorer takes the start's after one step.
		due := max(record.At, e.plan.StartTime)
		next, _ := slices.BinarySearch(recorded, due-0.01*e.step)
		latest := due + e.longestGap(0)
		if due > end+e.slack || next < len(recorded) && recorded[next] <= latest {
			return ""
		}
		return fmt.Sprint("at ", due)
	}

	previous := e.plan.StartTime
	for _, t := range recorded {
		if t-previous > e.longestGap(record.Every) {
			return fmt.Sprintf("between %v and %v", previous, t)
		}
		previous = t
	}

	// After the last record, there must be no room for another.
	if end-previous >= e.stepsIn(record.Every)*e.step-e.slack {
		return fmt.Sprint("after ", previous)
	}
	return ""
}

// longestGap returns how far apart the records at an interval can be. Each waits for
// a communication point.
func (j *judge) longestGap(interval float64) float64 { return (j.stepsIn(interval) + 0.01) * j.step }

func (j *judge) stepsIn(interval float64) float64 { return max(1, math.Ceil(interval/j.step-1e-9)) }

// lastRecordTime returns a time that results reach if they have all that the plan asks for.
func (j *judge) lastRecordTime() float64 {
	p := j.plan
	last := math.Inf(-1)
	for _, r := range p.Records {
		switch {
		case !r.Periodic && r.At <= p.StopTime:
			last = max(last, r.At)
		case r.Periodic && r.Every > p.StepSize:
			last = max(last, p.StartTime+r.Every*math.Floor((p.StopTime-p.StartTime)/r.Every))
		case r.Periodic:
			last = max(last, p.StopTime)
		}
	}
	return last
}
