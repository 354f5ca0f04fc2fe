package sim

import (
	"cmp"
	"context"
	"maps"
	"math"
	"slices"

	"github.com/simformats/simformats/internal/textio"
)

// RunOptions adjust [Program.Run]. Nil, like a zero field, means the default.
type RunOptions struct {
	// Set gives constants other values. What depends on them follows.
	Set map[string]float64

	// Every, or else At, has all Scopes sampled at these times only. A step ends at each, so
	// the samples are as accurate as the steps. By default each Scope records as its
	// parameters say, which is usually after each step.
	Every float64
	At    []float64

	// Stream, if set, is given the samples and the events in parts, and the result has only
	// the last part. Memory then stays flat. A part is valid only during the call, and an
	// error ends the run.
	Stream func(part *Run) error

	// Progress is told, every few milliseconds, how far the run has come.
	Progress func(time, duration float64)
}

// Run runs the model for its duration, or until it calls sim.stop(). If it fails, or once ctx
// is done, the error comes with what was recorded so far. The run is nil only if the options
// are wrong.
func (p *Program) Run(ctx context.Context, opts *RunOptions) (*Run, error) {
	if opts == nil {
		opts = new(RunOptions)
	}
	r := &runner{Instance: Instance{program: p}, RunOptions: opts}
	for _, name := range slices.Sorted(maps.Keys(opts.Set)) {
		if err := r.Instance.Set(name, opts.Set[name]); err != nil {
			return nil, err
		}
	}

	err := r.begin(r.prepare)
	if err == nil {
		if err := r.checkTimes(); err != nil {
			return nil, err
		}
		err = r.stepAll(ctx)
	}
	if r.run == nil {
		return nil, err
	}

	r.finish()
	if opts.Stream != nil && !r.isStreamBroken {
		err = cmp.Or(err, opts.Stream(r.run))
	}
	return r.run, err
}

// A runner records one run.
type runner struct {
	Instance
	*RunOptions
	run      *Run
	duration float64

	times  []float64 // At, sorted
	sample int       // the number of the next time that was asked for

	clocks     []int // for each scope, the index of its schedule, or -1
	eventLists []int // for each of the machine's events, its index in the run
	rows       int   // that are in memory, over all scopes and events
	values     int

	isStreamBroken bool
}

func (r *runner) prepare() {
	m := r.machine
	r.run = &Run{Solver: r.program.Solver, Scopes: make([]Scope, len(m.Scopes))}
	r.clocks = make([]int, len(m.Scopes))
	for i, s := range m.Scopes {
		r.run.Scopes[i] = Scope{
			Name:   s.Name,
			Path:   m.Owners[s.Owner].Path,
			Labels: slices.Clone(s.Labels),
			Values: make([][]float64, len(s.Values)),
		}
		r.clocks[i] = -1
		if s.Clock != nil {
			r.clocks[i] = slices.Index(m.Events, s.Clock)
		}
	}

	r.eventLists = make([]int, len(m.Events))
	for i, e := range m.Events {
		if e.Name != "" {
			r.eventLists[i] = len(r.run.Events)
			r.run.Events = append(r.run.Events, Event{Name: e.Name})
		}
	}
	if r.run.Events != nil {
		m.OnEvent = func(event int) {
			e := &r.run.Events[r.eventLists[event]]
			e.Times = append(e.Times, m.Now)
			r.values++
		}
	}
}

func (r *runner) checkTimes() error {
	r.duration = r.machine.Value(r.machine.Settings.Duration)
	if !(r.Every >= 0) || math.IsInf(r.Every, 0) {
		return r.program.errorf("timing", "the interval of the samples must be above 0, not %v", r.Every)
	}
	if r.Every > 0 || len(r.At) == 0 {
		return nil
	}

	r.times = slices.Compact(slices.Sorted(slices.Values(r.At)))
	for _, time := range r.times {
		if !(0 <= time && time <= r.duration*(1+sameTime)) {
			return r.program.errorf("timing",
				"the time %v is outside the run, which goes from 0 to %v", time, r.duration)
		}
	}
	return nil
}

// sameTime is the share by which a sample may miss the end of the run, and still be taken there.
const sameTime = 1e-12

// nextSample returns infinity if no more times were asked for.
func (r *runner) nextSample() float64 {
	time := math.Inf(1)
	if r.Every > 0 {
		time = textio.Multiple(0, r.Every, r.sample)
	} else if r.sample < len(r.times) {
		time = r.times[r.sample]
	}

	if math.Abs(time-r.duration) <= sameTime*r.duration && r.machine.Now <= r.duration {
		return r.duration
	}
	return time
}

func (r *runner) stepAll(ctx context.Context) error {
	m := r.machine
	isChosen := r.Every > 0 || r.times != nil
	next := r.nextSample()
	r.makeRoom(isChosen)

	for {
		if !isChosen || m.Now == next {
			r.record(isChosen)
		}
		if m.Now == next {
			r.sample++
			next = r.nextSample()
		}
		if err := r.passOn(); err != nil {
			return err
		}

		before := m.Now
		if before >= r.duration || m.HasStopped() {
			return nil
		}
		if err := r.step(ctx, min(next, r.duration)); err != nil || m.Now == before {
			return err
		}
		if r.Progress != nil && m.Accepted%(64*m.StepsBetweenLooks()) == 0 {
			r.Progress(m.Now, r.duration)
		}
	}
}

// partSize is how many values a streamed run holds at a time.
const partSize = 1 << 15

// makeRoom gives each scope one block of memory for as many rows as are likely.
func (r *runner) makeRoom(isChosen bool) {
	m := r.machine
	const fewest = 16
	rows := r.duration / m.Value(m.Settings.Dt)
	switch {
	case r.Every > 0:
		rows = r.duration / r.Every
	case isChosen:
		rows = float64(len(r.times))
	case m.Settings.Adaptive && m.States > 0:
		rows = r.duration / m.Value(m.Settings.DtMax) * 1.25
	}

	columns := 0
	for _, s := range m.Scopes {
		columns += 1 + len(s.Values)
	}
	room := fewest + int(min(rows, partSize*16/float64(columns+1)))
	memory := make([]float64, room*columns)
	take := func() []float64 {
		taken := memory[:0:room]
		memory = memory[room:]
		return taken
	}

	for i := range r.run.Scopes {
		s := &r.run.Scopes[i]
		s.Times = take()
		for port := range s.Values {
			s.Values[port] = take()
		}
	}
}

func (r *runner) record(isChosen bool) {
	m := r.machine
	values, scopes := m.Values(), r.run.Scopes
	for i, described := range m.Scopes {
		isOffBeat := !isChosen && r.clocks[i] >= 0 && !m.HappenedNow(r.clocks[i])
		if isOffBeat || m.Now*(1+sameTime) < values[described.Wait.Index] {
			continue
		}

		s := &scopes[i]
		s.Times = append(s.Times, m.Now)
		columns := s.Values[:len(described.Values)]
		for port, slot := range described.Values {
			column := &columns[port]
			*column = append(*column, values[slot.Index])
		}
		r.rows = max(r.rows, len(s.Times))
		r.values += len(columns)
	}
}

// passOn streams a part that is full, or holds the run to the limits.
func (r *runner) passOn() error {
	if r.Stream == nil {
		limits := &r.program.options.Limits
		if r.rows >= limits.Samples || r.values >= limits.RecordedValues {
			return r.program.errorf("limit",
				"at t = %.12g, the run has as many samples as the limits allow "+
					"(Limits.Samples, Limits.RecordedValues); sample at an interval", r.machine.Now)
		}
		return nil
	}
	if r.values < partSize {
		return nil
	}

	r.count()
	if err := r.Stream(r.run); err != nil {
		r.isStreamBroken = true
		return err
	}
	for i := range r.run.Scopes {
		s := &r.run.Scopes[i]
		s.Times = s.Times[:0]
		for port := range s.Values {
			s.Values[port] = s.Values[port][:0]
		}
	}
	for i := range r.run.Events {
		r.run.Events[i].Times = r.run.Events[i].Times[:0]
	}
	r.values = 0
	return nil
}

func (r *runner) count() {
	m := r.machine
	r.run.Steps = m.Accepted
	r.run.Rejected = m.Rejected
	r.run.EndTime = m.Now
	r.run.Stopped = m.HasStopped()
}

func (r *runner) finish() {
	r.count()
	m := r.machine
	if m.Accepted == 0 && r.failure != nil {
		return
	}

	for k, described := range m.Spectra {
		s := Spectrum{
			Name:   described.Name,
			Path:   m.Owners[described.Owner].Path,
			Labels: slices.Clone(described.Labels),
		}
		for _, slot := range described.Frequencies {
			s.Frequencies = append(s.Frequencies, m.Value(slot))
		}
		for _, values := range m.Spectrum(k) {
			var re, im []float64
			for _, z := range values {
				re = append(re, real(z))
				im = append(im, imag(z))
			}
			s.Real = append(s.Real, re)
			s.Imag = append(s.Imag, im)
		}
		r.run.Spectra = append(r.run.Spectra, s)
	}
}
