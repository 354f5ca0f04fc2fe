package cases

import (
	"math"

	"github.com/simformats/simformats"
	"github.com/simformats/simformats/internal/diag"
)

// A clock counts a run in whole ticks, one for each communication point. Times
// are worked out from ticks, never summed, so 0.1 + 0.2 does not miss 0.3.
type clock struct {
	start, stop, step float64
	last              int64   // the tick at stop, after a shorter step if need be
	scale             float64 // a power of ten that rounds a time to 15 digits
	slack             float64 // a time this little past a tick is that tick
}

func newClock(p *Plan, limits simformats.Limits) (clock, error) {
	c := clock{start: p.StartTime, stop: p.StopTime, step: p.StepSize}
	at := p.timingPosition()
	size := max(math.Abs(c.start), math.Abs(c.stop))

	// The negated comparisons also catch NaN.
	switch {
	case !(c.step > 0) || math.IsInf(c.step+size, 0) || !(c.start <= c.stop):
		return c, diag.Errorf(at, "timing",
			"the case %q cannot run from %v to %v in steps of %v; set startTime, stopTime and stepSize",
			p.Case, c.start, c.stop, c.step)
	case (c.stop-c.start)/c.step > float64(limits.Steps):
		return c, diag.Errorf(at, "limit",
			"the case %q has more steps than the limit of %d (Limits.Steps)", p.Case, limits.Steps)
	case c.step < 1e-13*size:
		return c, diag.Errorf(at, "timing",
			"the step size %v of the case %q is too small to tell times near %v apart",
			c.step, p.Case, size)
	}

	c.slack = 1e-14 * size
	if size > 1e-200 {
		c.scale = math.Pow10(14 - int(math.Floor(math.Log10(size))))
	}
	c.last = c.tickOf(c.stop)
	return c, nil
}

func (p *Plan) timingPosition() simformats.Position {
	if origin, ok := p.TimingOrigins["stopTime"]; ok {
		return origin.Pos
	}
	return simformats.Position{File: p.File}
}

const never = math.MaxInt64

// tickOf returns the first tick at or after t.
func (c clock) tickOf(t float64) int64 {
	if !(t <= c.stop+c.slack) {
		return never
	}
	return int64(max(0, math.Ceil((min(t, c.stop)-c.start-c.slack)/c.step)))
}

// timeOf returns the time of a tick, rounded so that 3 × 0.1 is 0.3.
func (c clock) timeOf(tick int64) float64 {
	switch tick {
	case c.last:
		return c.stop
	case 0:
		return c.start
	}

	// The conversion keeps the product from being fused with the sum, so that all
	// processors give the same time.
	t := c.start + float64(float64(tick)*c.step)
	if c.scale < 1 {
		return t
	}
	return withoutMinusZero(math.Round(t*c.scale) / c.scale)
}

// nextDue returns the first tick after this one at which a record is due that
// repeats at the interval.
func (c clock) nextDue(tick int64, interval float64) int64 {
	if !(interval > c.step) {
		return tick + 1
	}
	passed := math.Floor((float64(tick)*c.step + c.slack) / interval)
	return max(tick+1, c.tickOf(c.start+(passed+1)*interval))
}
