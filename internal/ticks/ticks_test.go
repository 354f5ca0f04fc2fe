package ticks

import (
	"testing"
	"time"

	kit "github.com/simformats/simformats/internal/testkit"
)

const ms = time.Millisecond

func TestStep(t *testing.T) {
	kit.Equal(t, kit.Must(Step(1.0/3))(t), 333_333_333)
	kit.Equal(t, kit.Must(Step(7e-9))(t), 7)
	kit.Equal(t, kit.Must(Step(200.4e-9))(t), 200)
	kit.ErrorHas(t, kit.Failure(Step(7.4e-9)), "a whole number of the nanoseconds")
	kit.ErrorHas(t, kit.Failure(Step(0.4e-9)), "below the nanosecond")
	kit.ErrorHas(t, kit.Failure(Step(5e9)), "146 years")
}

func TestPeriod(t *testing.T) {
	kit.Equal(t, Period(0.25, 100*ms), 2)
	kit.Equal(t, Period(0.01, 100*ms), 1)
	kit.Equal(t, Period(1.0/3, Round(1.0/6)), 2)
	kit.Equal(t, Period(5, 0), 1)
}

func TestLengths(t *testing.T) {
	sixth := Round(1.0 / 6)
	for name, c := range map[string]struct {
		start, stop, step float64
		base              time.Duration
		want              []time.Duration
	}{
		"a lone model":          {start: 1, stop: 3, step: 0.5, want: []time.Duration{500 * ms}},
		"a short last step":     {start: 1, stop: 2.2, step: 0.5, want: []time.Duration{500 * ms, 200 * ms}},
		"less than one step":    {stop: 0.2, step: 0.5, want: []time.Duration{200 * ms}},
		"one step, rounded":     {start: 0.1, stop: 0.3, step: 0.2, want: []time.Duration{200 * ms}},
		"three steps, rounded":  {stop: 0.3, step: 0.1, want: []time.Duration{100 * ms}},
		"base steps and a rest": {stop: 1, step: 0.25, base: 100 * ms, want: []time.Duration{100 * ms, 50 * ms}},
		"below the base step":   {stop: 1, step: 0.05, base: 100 * ms, want: []time.Duration{50 * ms}},
		"a base rounded up":     {stop: 100, step: 100, base: sixth, want: []time.Duration{sixth}},
		"a base rounded down":   {stop: 100, step: 100, base: 333_333_333, want: []time.Duration{333_333_333}},
	} {
		t.Run(name, func(t *testing.T) {
			kit.Equal(t, kit.Must(Lengths(c.start, c.stop, c.step, c.base))(t), c.want)
		})
	}
	kit.ErrorHas(t, kit.Failure(Lengths(0, 1e10, 1, 0)), "146 years")
}

func TestCheckEven(t *testing.T) {
	kit.NoError(t, CheckEven(0, 333_333_333, 333_333_335))
	kit.ErrorHas(t, CheckEven(0, 500*ms, 200*ms), "steps of 0.5 s and 0.2 s", "a multiple of the step size")
	kit.ErrorHas(t, CheckEven(ms, 200*ms, 500*ms), "multiples of the system's step")
}
