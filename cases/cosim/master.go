package cosim

import (
	"context"
	"errors"
	"fmt"
	"runtime"
	"time"

	"github.com/simformats/simformats"
	"github.com/simformats/simformats/cases"
	"github.com/simformats/simformats/internal/fmu"
	"github.com/simformats/simformats/internal/ticks"
)

// ErrStopped is wrapped by the error of a run that a model has asked to end.
var ErrStopped = errors.New("the model asked to stop")

var errClosed = errors.New("the master is closed")

// A Master is a system of FMUs or PathView models, loaded into this process. It is a
// [cases.Simulator], good for one run. Its times are in seconds, and are rounded
// to nanoseconds.
//
// The first Get, Step or Advance initializes the models. After an error of a
// model, all methods but Close return that error.
//
// Many FMUs must stay on one thread. So a master must be used and closed by
// the goroutine that opened it, which is locked to its thread until then.
type Master struct {
	*unpacked
	ownsFiles  bool
	components []*component
	byName     map[string]*component

	links     []*link
	functions []*function
	ecco      *ecco // nil for fixed steps

	now         time.Duration
	base        time.Duration // 0 for a lone FMU
	lastStep    time.Duration
	initialized bool
	failure     error

	baseSize float64   // the base step, before it was rounded
	expected []float64 // the sizes of other steps, likewise; nil until they are known
	advances int64     // how often Advance was called
	advanced time.Duration

	stopTime    float64 // of the run, if Prepare was called
	hasStopTime bool

	// stop is the request of a model that has finished its step. That step
	// counts, and the next one fails.
	stop      error
	stoppedAt float64

	heartbeat *heartbeat
	warnings  *modelWarnings
	afterStep func(now float64) // may be nil
}

// Open unpacks a system's FMUs and loads their code, which runs it. An FMU that
// has C sources and no binary for this platform is compiled first, with $CC or cc.
// A model that cannot share this process with another gets one of its own.
// A PathView model runs in Go, and needs no compiler.
// The system must not change while the master is open.
func Open(ctx context.Context, system *cases.System, opts *Options) (*Master, error) {
	full := opts.withDefaults()
	w, err := unpack(ctx, system, full)
	if err != nil {
		return nil, err
	}

	warnings := &modelWarnings{system: system}
	log := func(message fmu.Message) {
		warnings.add(message)
		if full.Log != nil {
			full.Log("", message.String())
		}
	}
	m, err := w.load(w.Dir, log, new(heartbeat))
	if err != nil {
		_ = w.remove() // the first failure is the one to report
		return nil, err
	}
	m.ownsFiles = true
	m.warnings = warnings
	return m, nil
}

// load instantiates the components, each on a copy of its FMU in dir.
func (w *unpacked) load(dir string, log func(fmu.Message), beat *heartbeat) (*Master, error) {
	m := &Master{unpacked: w, byName: map[string]*component{}, heartbeat: beat}
	if err := m.readTimes(); err != nil {
		return nil, err
	}
	models, err := w.copyModels(dir)
	if err != nil {
		return nil, err
	}

	if w.hasFMUs() {
		runtime.LockOSThread()
	}
	for i, described := range w.System.Components {
		c := &component{Component: described, number: int32(i + 1), model: models[i]}
		c.period = periodOf(w.System, described)
		beat.component = c.number

		setup := fmu.Setup{Name: c.Name, Limit: w.Limits.RangeElements, Debug: w.Debug, Log: log}
		if err := c.instantiate(w.Drawn[c.File], setup); err != nil {
			_ = m.Close() // the first failure is the one to report
			return nil, c.blame(err)
		}
		m.components = append(m.components, c)
		m.byName[c.Name] = c
	}
	return m, nil
}

// Warnings returns what the models have warned of so far, each thing once.
func (m *Master) Warnings() simformats.Diagnostics { return m.warnings.diagnostics(nil) }

// Close terminates the models, unloads their code, and removes their files.
func (m *Master) Close() error {
	if m.failure == errClosed {
		return nil
	}
	m.failure = errClosed
	if m.hasFMUs() {
		defer runtime.UnlockOSThread()
	}

	var errs []error
	for _, c := range m.components {
		m.heartbeat.component = c.number
		errs = append(errs, c.blame(c.instance.Close()))
	}
	m.heartbeat.component = 0
	if m.ownsFiles {
		errs = append(errs, m.remove())
	}
	return errors.Join(errs...)
}

// Time returns the time that the system has reached.
func (m *Master) Time() float64 { return ticks.Seconds(m.now) }

// Set sets a scalar variable. Before the models are initialized it gives a start
// value, in place of the system's. A start value of a connected input lasts only
// until its source is first read.
//
// Later it overrides the variable from the next step on, until it is set again.
// An input then no longer follows its connection. For an output the model is not
// told: only Get and the connections see the value.
//
// The input for a source block of a PathView model can be set later, or read, only
// if it has a start value or a connection. Otherwise the block keeps its own signal.
func (m *Master) Set(component, name string, value cases.Value) error {
	c, err := m.component(component)
	if err != nil {
		return err
	}
	if !m.initialized {
		return c.blame(c.giveStartValue(name, value))
	}

	m.heartbeat.component = c.number
	return c.blame(m.override(c, name, value))
}

// Get returns the present value of a scalar variable. A component that takes
// several base steps at once may be ahead of [Master.Time].
func (m *Master) Get(component, name string) (cases.Value, error) {
	c, err := m.component(component)
	if err != nil {
		return nil, err
	}
	if err := m.initialize(); err != nil {
		return nil, err
	}

	m.heartbeat.component = c.number
	p, err := c.probe(name)
	if err != nil {
		return nil, c.blame(err)
	}
	value, err := p.read()
	return value, m.fail(c.blame(err))
}

func (m *Master) component(name string) (*component, error) {
	c := m.byName[name]
	switch {
	case m.failure != nil:
		return nil, m.failure
	case c == nil:
		return nil, fmt.Errorf("the system has no component %q", name)
	}
	return c, nil
}

// fail keeps an error after which the models cannot go on, and returns it.
func (m *Master) fail(err error) error {
	if m.failure == nil {
		m.failure = err
	}
	return err
}
