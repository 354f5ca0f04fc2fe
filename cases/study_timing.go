package cases

import (
	"math"
	"slices"
	"strings"

	"github.com/simformats/simformats"
)

var timingKeys = [...]string{"startTime", "stopTime", "stepSize"}

func isTimingKey(key string) bool { return slices.Contains(timingKeys[:], key) }

// A timeUnit is so many seconds. It is a fraction, so that a millisecond is exact.
type timeUnit struct{ numerator, denominator float64 }

func (u timeUnit) toSeconds(t float64) float64 { return t * u.numerator / u.denominator }

func (u timeUnit) fromSeconds(t float64) float64 { return t * u.denominator / u.numerator }

// unitOf goes by the first letters of a name, as sim-explorer does. An unknown
// unit is a second.
func unitOf(name string) (unit timeUnit, known bool) {
	const hour, day = 3600, 24 * 3600
	units := []struct {
		prefix string
		unit   timeUnit
	}{
		{"sec", timeUnit{numerator: 1, denominator: 1}},
		{"min", timeUnit{numerator: 60, denominator: 1}},
		{"h", timeUnit{numerator: hour, denominator: 1}},
		{"d", timeUnit{numerator: day, denominator: 1}},
		{"y", timeUnit{numerator: 365 * day, denominator: 1}},
		{"milli", timeUnit{numerator: 1, denominator: 1e3}},
		{"ms", timeUnit{numerator: 1, denominator: 1e3}},
		{"micro", timeUnit{numerator: 1, denominator: 1e6}},
		{"us", timeUnit{numerator: 1, denominator: 1e6}},
	}

	name = strings.ToLower(strings.TrimSpace(name))
	for _, u := range units {
		if strings.HasPrefix(name, u.prefix) {
			return u.unit, true
		}
	}
	return timeUnit{numerator: 1, denominator: 1}, name == "" || name == "s"
}

// A timing is a case's times after inheritance.
type timing struct {
	start, stop, step timeSetting

	// The extremes among the times and intervals that the case hands down and
	// that fit its run. They let a descendant be checked without a walk up.
	earliest, latest, finest *mention
}

type timeSetting struct {
	value  float64
	origin *Origin // nil if no case sets it
}

// A mention is a time or an interval in a key.
type mention struct {
	value float64
	key   string
}

func (t *timing) settings() [len(timingKeys)]*timeSetting {
	return [...]*timeSetting{&t.start, &t.stop, &t.step}
}

// covers allows for the rounding of times that were computed.
func (t *timing) covers(time float64) bool {
	slack := 1e-14 * math.Abs(time)
	return t.stop.origin == nil || t.start.value-slack <= time && time <= t.stop.value+slack
}

func (one *compiled) resolveTiming() {
	t := &one.timing
	system := one.checker.system
	if one.parent != nil {
		*t = one.parent.timing
		one.orphan = one.parent.orphan
	} else if system != nil {
		// A system counts in seconds, and a study in its own unit.
		unit, _ := unitOf(one.checker.study.TimeUnit)
		t.start.value = unit.fromSeconds(system.StartTime)
		t.step.value = unit.fromSeconds(system.StepSize)
		if model := system.loneModel(); model != nil && system.StepSize == 0 {
			t.step.value = unit.fromSeconds(model.Experiment.StepSize)
		}
	}

	errorsBefore := one.problems.Errors()
	changed := one.applyTimingKeys()
	switch {
	case one.problems.Errors() > errorsBefore || one.orphan:
	case one.Name == Base && t.stop.origin == nil:
		one.problems.Errorf(one.Pos, "timing", "the base case must set stopTime")
	case one.Name == Base && t.step.value <= 0 && system != nil:
		one.problems.Errorf(one.Pos, "timing",
			"the base case must set stepSize, as the system has no BaseStepSize")
	case changed != nil && t.stop.origin != nil && t.stop.value < t.start.value:
		one.problems.Errorf(changed.Pos, "timing",
			"the case %q stops at %v, before it starts at %v", one.Name, t.stop.value, t.start.value)
	case changed != nil:
		one.checkInherited()
	}
}

// applyTimingKeys returns the origin of the last time that the case sets, or nil.
func (one *compiled) applyTimingKeys() (changed *Origin) {
	for _, s := range one.Spec {
		i := slices.Index(timingKeys[:], s.Key)
		if i < 0 {
			continue
		}

		value, ok := 0.0, false
		if len(s.Values) == 1 {
			value, ok = finiteNumber(s.Values[0])
		}
		switch {
		case !ok:
			one.problems.Errorf(s.Pos, "wrong-type", "%s must be one finite number", s.Key)
		case s.Key == "stepSize" && value <= 0:
			one.problems.Errorf(s.Pos, "timing", "stepSize must be above 0, not %v", value)
		default:
			changed = &Origin{Case: one.Name, Pos: s.Pos}
			*one.timing.settings()[i] = timeSetting{value: value, origin: changed}
		}
	}
	return changed
}

// checkInherited warns of inherited keys that no longer fit the case's times.
// Each is then forgotten, so that the descendants do not warn again.
func (one *compiled) checkInherited() {
	t := &one.timing
	if t.earliest != nil && !t.covers(t.earliest.value) && t.start.origin != nil {
		one.warnOutside(t.earliest.key, t.start.origin.Pos)
		t.earliest = nil
	}
	if t.latest != nil && t.latest.value > t.stop.value && !t.covers(t.latest.value) {
		one.warnOutside(t.latest.key, t.stop.origin.Pos)
		t.latest = nil
	}
	if t.finest != nil && t.finest.value < t.step.value {
		one.warnInterval(t.finest.key, t.step.origin.Pos)
		t.finest = nil
	}
}

// checkTime warns of a key whose time does not fit the case, and otherwise
// notes the time for the descendants.
func (one *compiled) checkTime(k key, text string, pos simformats.Position) {
	t := &one.timing
	switch {
	case k.timed && !t.covers(k.time):
		one.warnOutside(text, pos)
	case k.timed:
		if t.earliest == nil || k.time < t.earliest.value {
			t.earliest = &mention{value: k.time, key: text}
		}
		if t.latest == nil || k.time > t.latest.value {
			t.latest = &mention{value: k.time, key: text}
		}
	case k.time == 0: // the key has no interval
	case k.time < t.step.value:
		one.warnInterval(text, pos)
	case t.finest == nil || k.time < t.finest.value:
		t.finest = &mention{value: k.time, key: text}
	}
}

func (one *compiled) warnOutside(text string, pos simformats.Position) {
	one.problems.Warnf(pos, "time-outside",
		"the time of %q is outside the run of the case %q, which goes from %v to %v",
		text, one.Name, one.timing.start.value, one.timing.stop.value)
}

func (one *compiled) warnInterval(text string, pos simformats.Position) {
	one.problems.Warnf(pos, "step-interval",
		"the interval of %q is below the step size %v of the case %q, so it records at each step",
		text, one.timing.step.value, one.Name)
}
