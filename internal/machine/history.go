package machine

// This file keeps the past of each Delay's input.

import (
	"math"
	"slices"
)

// A history has the input at the end of each step. Two points with one time are a jump.
type history struct {
	points []point
	start  float64
	peak   float64 // the largest size that the input has had

	cursor  int // where the last search ended
	scanned int // no jump before this point is still to come out
}

type point struct{ time, value float64 }

func (h *history) begin(time float64) {
	const usualRoom = 256
	h.start = time
	h.points = append(make([]point, 0, usualRoom), point{time: time})
}

// jumpTo notes the value just after the last point's time, if that is another.
func (h *history) jumpTo(value float64) {
	last := h.points[len(h.points)-1]
	if len(h.points) == 1 || math.Abs(value-last.value) > 1e-10*h.peak {
		h.points = append(h.points, point{time: last.time, value: value})
	}
}

// notePoint adds the input of a delay, by its index, at the end of a step.
func (m *Machine) notePoint(delay int) {
	h, tau := &m.histories[delay], m.value(m.Delays[delay].Tau)
	last, value := h.points[len(h.points)-1], m.value(m.Delays[delay].Input)
	h.peak = max(h.peak, math.Abs(value))
	if len(h.points)+2 > cap(h.points) {
		h.forget(m.Now - tau)
	}

	// Adaptive steps close in on a jump of the input, and cross it with a tiny one.
	mayHaveJumped := m.isAdaptive && isTiny(last.time, m.Now, tau)
	if mayHaveJumped && h.isJump(m.Now, value, m.tolerance(h.peak)) {
		h.points = append(h.points, point{time: m.Now, value: last.value})
	}
	h.points = append(h.points, point{time: m.Now, value: value})
}

// isTiny reports whether a step is so short that it passes whatever a delay's input does in it.
func isTiny(from, to, tau float64) bool { return to-from <= max(1e-9*tau, 100*closeness(to)) }

func (m *Machine) tolerance(size float64) float64 {
	return m.value(m.Settings.Atol) + float64(m.value(m.Settings.Rtol)*size)
}

// isJump reports whether a value is off the trend of the last points. Just after another jump
// there is no trend, and only a large change can be told from a steep slope.
func (h *history) isJump(time, value, tolerance float64) bool {
	p := h.recent()
	if len(p) <= 2 {
		return math.Abs(value-p[len(p)-1].value) > max(tolerance, 0.01*h.peak)
	}
	return math.Abs(value-interpolate(p, time)) > tolerance
}

// forget drops the points that no time from this one on needs.
func (h *history) forget(time float64) {
	const spare = 4
	count := 0
	for count+spare < len(h.points) && h.points[count+spare].time < time {
		count++
	}

	// Moving the rest is worth its while only if it makes much room.
	if count >= len(h.points)/4 {
		h.points = slices.Delete(h.points, 0, count)
		h.cursor = max(h.cursor-count, 0)
		h.scanned = max(h.scanned-count, 0)
	}
}

// nextJump returns the first time after another at which a jump comes out of the delay.
func (h *history) nextJump(after, tau float64) float64 {
	for ; h.scanned+1 < len(h.points); h.scanned++ {
		time := h.points[h.scanned].time
		if time == h.points[h.scanned+1].time && time+tau > after {
			return time + tau
		}
	}
	return math.Inf(1)
}

// at is 0 up to the start. Fixed steps get straight lines between the points, since nothing
// checks their spacing, and others get cubics.
func (h *history) at(time, tau float64, isCubic bool) (value float64, isKept bool) {
	// Rounding must not decide on which side of a jump the time is.
	slack := closeness(time + tau)
	if time <= h.start+slack {
		return 0, true
	}
	p := h.points
	i := min(h.cursor, len(p)-1)
	for i > 0 && p[i].time > time {
		i--
	}
	for i+1 < len(p) && p[i+1].time <= time+slack {
		i++
	}
	h.cursor = i
	if i == len(p)-1 || time < p[0].time {
		return p[i].value, time >= p[0].time
	}

	// These are the points whose error was estimated. Later ones may lie beyond a kink. The error
	// of a tiny step was not, and a straight line cannot overshoot.
	first := i
	isCubic = isCubic && !isTiny(p[i].time, p[i+1].time, tau)
	for isCubic && first > 0 && i-first < 2 && p[first-1].time < p[first].time {
		first--
	}
	return interpolate(p[first:i+2], time), true
}

// interpolate evaluates the polynomial through up to four points, by Neville's scheme.
func interpolate(points []point, time float64) float64 {
	var values [4]float64
	for i, p := range points {
		values[i] = p.value
	}
	for span := 1; span < len(points); span++ {
		for i := 0; i+span < len(points); i++ {
			share := (time - points[i].time) / (points[i+span].time - points[i].time)
			values[i] += float64(share * (values[i+1] - values[i]))
		}
	}
	return values[0]
}

// recent returns the last points since a jump, four at most.
func (h *history) recent() []point {
	p := h.points
	first := len(p) - 1
	for first > 0 && len(p)-first < 4 && p[first-1].time < p[first].time {
		first--
	}
	return p[first:]
}

// estimate returns how far off the history would be in the middle of a step that ends with
// this point. It goes by how well the points before it foretell that one.
func (h *history) estimate(time, value float64) float64 {
	p := h.recent()
	middle := (p[len(p)-1].time + time) / 2
	off := (value - interpolate(p, time)) * (time - middle) / (time - p[0].time)
	for _, earlier := range p[1:] {
		off *= (middle - earlier.time) / (time - earlier.time)
	}
	return math.Abs(off)
}

// estimateDelays returns the largest error of a history, in units of the tolerance.
func (m *Machine) estimateDelays(end float64) float64 {
	largest := 0.0
	for i, delay := range m.Delays {
		h, value := &m.histories[i], m.value(delay.Input)
		share := h.estimate(end, value) / m.tolerance(max(h.peak, math.Abs(value)))
		if share > largest && !isTiny(m.Now, end, m.value(delay.Tau)) {
			largest = share
		}
	}
	return largest
}
