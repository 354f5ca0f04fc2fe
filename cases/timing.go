package cases

import (
	"math"
	"slices"

	"github.com/simformats/simformats"
)

var timingKeys = [...]string{"startTime", "stopTime", "stepSize"}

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
	t, system := &one.timing, one.checker.system
	if one.parent != nil {
		*t, one.orphan = one.parent.timing, one.parent.orphan
	} else if system != nil {
		t.start.value, t.step.value = system.StartTime, system.StepSize
	}
	var changed *Origin
	faulty := false
	for _, s := range one.Spec {
		i := slices.Index(timingKeys[:], s.Key)
		if i < 0 {
			continue
		}
		value, ok := 0.0, len(s.Values) == 1
		if ok {
			value, ok = finiteNumber(s.Values[0])
		}
		if !ok {
			one.problems.Errorf(s.Pos, "wrong-type", "%s must be one finite number", s.Key)
		} else if s.Key == "stepSize" && value <= 0 {
			one.problems.Errorf(s.Pos, "timing", "stepSize must be above 0, not %v", value)
		} else {
			changed = &Origin{one.Name, s.Pos}
			*t.settings()[i] = timeSetting{value, changed}
			continue
		}
		faulty = true
	}
	switch {
	case faulty || one.orphan:
	case one.Name == Base && t.stop.origin == nil:
		one.problems.Errorf(one.Pos, "timing", "the base case must set stopTime")
	case one.Name == Base && t.step.value <= 0 && system != nil:
		one.problems.Errorf(one.Pos, "timing", "the base case must set stepSize, as the system has no BaseStepSize")
	case changed != nil && t.stop.origin != nil && t.stop.value < t.start.value:
		one.problems.Errorf(changed.Pos, "timing", "the case %q stops at %v, before it starts at %v", one.Name, t.stop.value, t.start.value)
	case changed != nil:
		one.checkInherited()
	}
}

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

func (one *compiled) checkTime(k key, text string, pos simformats.Position) {
	t := &one.timing
	keep := func(extreme **mention, sign float64) {
		if *extreme == nil || sign*k.time > sign*(*extreme).value {
			*extreme = &mention{k.time, text}
		}
	}
	switch {
	case k.timed && !t.covers(k.time):
		one.warnOutside(text, pos)
	case k.timed:
		keep(&t.earliest, -1)
		keep(&t.latest, +1)
	case k.time > 0 && k.time < t.step.value:
		one.warnInterval(text, pos)
	case k.time > 0:
		keep(&t.finest, -1)
	}
}

func (one *compiled) warnOutside(text string, pos simformats.Position) {
	one.problems.Warnf(pos, "time-outside", "the time of %q is outside the run of the case %q, which goes from %v to %v",
		text, one.Name, one.timing.start.value, one.timing.stop.value)
}

func (one *compiled) warnInterval(text string, pos simformats.Position) {
	one.problems.Warnf(pos, "step-interval", "the interval of %q is below the step size %v of the case %q, so it records at each step",
		text, one.timing.step.value, one.Name)
}
