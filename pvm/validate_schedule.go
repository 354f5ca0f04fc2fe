package pvm

import (
	"cmp"
	"math"
	"slices"
	"sort"
)

// An adaptive run of PathSim lands on each scheduled time, and takes no step below dt_min. So
// if two times are closer than that, it overshoots the second, rejects the step, and tries
// the same step again for ever. Times that differ only by rounding do this too, so the
// arithmetic here is PathSim's, operation for operation.

// pathSimTolerance is how near to a scheduled time a step must end, and the shortest ramp of
// a pulse.
const pathSimTolerance = 1e-16

// A schedule is the times start + n*period up to end. One that happens once has no period.
// A number that is not constant is NaN.
type schedule struct{ start, period, end, tolerance float64 }

func every(period, start float64) schedule {
	return schedule{start: start, period: period, end: math.Inf(1), tolerance: pathSimTolerance}
}

// tick converts the product so that the compiler does not fuse it with the sum.
func (s schedule) tick(n float64) float64 { return s.start + float64(n*s.period) }

func (s FlatSettings) adapts() bool {
	return s.Adaptive && slices.Contains([]string{
		"RKBS32", "RKCK54", "RKDP54", "RKDP87", "RKF21", "RKF45", "RKF78", "RKV65", "ESDIRK32",
		"ESDIRK43", "ESDIRK54", "ESDIRK85", "GEAR21", "GEAR32", "GEAR43", "GEAR54", "GEAR52A",
	}, lastName(s.Solver))
}

// numberOr returns a value as a float: ifNone for None, and NaN for what is no number.
func numberOr(v any, ifNone float64) float64 {
	switch v := v.(type) {
	case nil:
		return ifNone
	case int64:
		return float64(v)
	case float64:
		return v
	}
	return math.NaN()
}

// number returns NaN for an argument that is not constant.
func (a arguments) number(name string, fallback float64) float64 {
	v, isKnown := a.value(name, nil)
	if !isKnown {
		return math.NaN()
	}
	return numberOr(v, fallback)
}

// times returns a schedule for a time, or for each of a list of times.
func (a arguments) times(name string) []schedule {
	v, _ := a.value(name, nil)
	list, isList := v.([]any)
	if !isList {
		return []schedule{every(0, a.number(name, 0))}
	}

	all := make([]schedule, len(list))
	for i, item := range list {
		all[i] = every(0, numberOr(item, math.NaN()))
	}
	return all
}

// schedulesOf returns those of a block or an event. The fallbacks are PathSim's defaults.
func schedulesOf(class *Class, args []Arg) []schedule {
	if class == nil || rootModule(class.Import) != "pathsim" {
		return nil
	}
	a := arguments(args)
	ifSampled := func(period, start float64) []schedule {
		if period == 0 {
			return nil
		}
		return []schedule{every(period, start)}
	}

	switch class.Name {
	case "ADC", "DAC", "DiscreteDerivative", "DiscreteIntegrator", "DiscreteStateSpace", "FIR",
		"DiscreteTransferFunction", "FirstOrderHold", "SampleHold", "TappedDelay", "Wrapper",
		"ZeroOrderHold":
		return []schedule{every(a.number("T", 1), a.number("tau", 0))}
	case "Delay", "PinkNoise", "RNG", "RandomNumberGenerator", "WhiteNoise":
		return ifSampled(a.number("sampling_period", 0), 0)
	case "ChirpSource", "ChirpPhaseNoiseSource", "SinusoidalPhaseNoiseSource":
		if period, isKnown := a.value("sampling_period", 0.1); isKnown && period == nil {
			return nil
		}
		return ifSampled(a.number("sampling_period", 0.1), 0)
	case "Scope", "RealtimeScope":
		return ifSampled(a.number("sampling_period", 0), a.number("t_wait", 0))
	case "KalmanFilter", "CoSimulationFMU":
		return ifSampled(a.number("dt", 0), 0)
	case "Clock", "ClockSource":
		period, start := a.number("T", 1), a.number("tau", 0)
		return []schedule{every(period, start), every(period, start+period/2)}
	case "SquareWaveSource":
		period, phase := 1/a.number("frequency", 1), a.number("phase", 0)
		return []schedule{every(period, period*phase/360), every(period, period*(phase/360+0.5))}
	case "Pulse", "PulseSource":
		return a.pulseSchedules()
	case "Step", "StepSource":
		return a.times("tau")
	case "Schedule", "ScheduleList":
		return a.eventSchedules(class.Name == "ScheduleList")
	}
	return nil
}

func (a arguments) pulseSchedules() []schedule {
	period, rise := a.number("T", 1), a.number("tau", 0)
	high := rise + max(a.number("t_rise", 0), pathSimTolerance)
	fall := high + float64(period*a.number("duty", 0.5))
	low := fall + max(a.number("t_fall", 0), pathSimTolerance)

	var all []schedule
	for _, start := range []float64{rise, high, fall, low} {
		all = append(all, every(period, max(start, 0)))
	}
	return all
}

func (a arguments) eventSchedules(isList bool) []schedule {
	all := []schedule{every(a.number("t_period", 1), a.number("t_start", 0))}
	if isList {
		all = a.times("times_evt")
	}
	for i := range all {
		all[i].end = a.number("t_end", math.Inf(1))
		all[i].tolerance = a.number("tolerance", pathSimTolerance)
	}
	return all
}

// An ownedSchedule is a schedule of a block or an event.
type ownedSchedule struct {
	schedule
	owner place
	at    Source
}

// A scheduleSearch looks for two times on which a run hangs.
type scheduleSearch struct {
	duration, dtMin float64
	periodic        []ownedSchedule // each once, the slowest first
	single          []ownedSchedule // in order of time
}

// A nearMiss is a time, and one too soon after it.
type nearMiss struct {
	first, second float64
	of            ownedSchedule // the second
}

func (l linter) checkSchedules() {
	settings := l.flat.Settings
	if !settings.adapts() {
		return
	}
	all := arguments{settings.Duration, settings.DtMin}
	search := scheduleSearch{
		duration: all.number("duration", 0),
		dtMin:    all.number("dt_min", pathSimTolerance),
	}
	if math.IsNaN(search.duration) {
		search.duration = math.Inf(1)
	}
	search.collect(l.flat)

	if miss, found := search.find(); found {
		l.warnf(miss.of.at, "close-schedules",
			"%v is due at %v, so soon after %v that PathSim cannot step there "+
				"with a dt_min of %v, and hangs; set dt_min to 1e-16, or take fixed steps",
			miss.of.owner, miss.second, miss.first, search.dtMin)
	}
}

func (s *scheduleSearch) collect(flat *Flat) {
	isSeen := map[schedule]bool{}
	add := func(schedules []schedule, owner place, at Source) {
		for _, one := range schedules {
			one.end = min(one.end, s.duration)
			if isSeen[one] || !(one.start <= one.end && one.period >= 0) {
				continue
			}
			isSeen[one] = true

			if owned := (ownedSchedule{schedule: one, owner: owner, at: at}); one.period > 0 {
				s.periodic = append(s.periodic, owned)
			} else {
				s.single = append(s.single, owned)
			}
		}
	}

	for i := range flat.Blocks {
		b := &flat.Blocks[i]
		owner := place{subsystem: b.Subsystem, name: cmp.Or(b.Node.Name, b.Node.ID)}
		add(schedulesOf(b.Class, b.Args), owner, b.Node.Source)
	}
	for _, e := range flat.Events {
		add(schedulesOf(e.Class, e.Args), e.place(), e.Event.Source)
	}

	// The run's start is a time like any other.
	add([]schedule{every(0, 0)}, place{}, Source{})
	slices.SortStableFunc(s.single, func(a, b ownedSchedule) int {
		return cmp.Compare(a.start, b.start)
	})
	slices.SortStableFunc(s.periodic, func(a, b ownedSchedule) int {
		return cmp.Compare(b.period, a.period)
	})
}

// find compares each time with the nearest ones of each faster schedule. To keep that quick,
// it looks at the first 250 ticks of a schedule, and gives up after a million comparisons.
func (s *scheduleSearch) find() (nearMiss, bool) {
	const mostTicks, mostComparisons = 250, 1_000_000

	first := sort.Search(len(s.single), func(i int) bool { return s.single[i].start >= 0 })
	comparisons := 0
	for i := first; i < len(s.single) && comparisons < mostComparisons; i++ {
		one := s.single[i]
		if i > first && s.hangs(s.single[i-1].start, one.start, one) {
			return nearMiss{first: s.single[i-1].start, second: one.start, of: one}, true
		}
		if miss, found := s.near(one.start, one, s.periodic); found {
			return miss, true
		}
		comparisons += len(s.periodic)
	}

	for n := 0.0; n < mostTicks && comparisons < mostComparisons; n++ {
		before := comparisons
		for i, one := range s.periodic {
			// The first tick shows whether a schedule is too fast for dt_min by itself.
			others := s.periodic[i+min(int(n), 1):]
			if len(others) == 0 || one.tick(n) > one.end || comparisons > mostComparisons {
				continue
			}
			if miss, found := s.near(one.tick(n), one, others); found {
				return miss, true
			}
			comparisons += len(others)
		}
		if comparisons == before {
			break
		}
	}
	return nearMiss{}, false
}

// near compares a time of one schedule with the ticks of others around it.
func (s *scheduleSearch) near(
	t float64, own ownedSchedule, others []ownedSchedule,
) (nearMiss, bool) {
	if t > own.end {
		return nearMiss{}, false
	}
	for _, other := range others {
		nearest := math.Round((t - other.start) / other.period)
		gap := math.Abs(other.tick(max(nearest, 0)) - t)
		if gap >= s.dtMin || gap == 0 && other.period > s.dtMin {
			continue
		}

		for n := max(nearest-1, 0); n <= nearest+1 && n < 1<<52; n++ {
			switch tick := other.tick(n); {
			case tick > other.end:
			case s.hangs(t, tick, other):
				return nearMiss{first: t, second: tick, of: other}, true
			case s.hangs(tick, t, own):
				return nearMiss{first: tick, second: t, of: own}, true
			}
		}
	}
	return nearMiss{}, false
}

// hangs reports whether the least step from one time goes too far past a later one.
func (s *scheduleSearch) hangs(from, to float64, of ownedSchedule) bool {
	return 0 <= from && from < to && from < s.duration && (from+s.dtMin)-to > of.tolerance
}
