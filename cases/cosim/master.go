package cosim

import (
	"context"
	"errors"
	"fmt"
	"runtime"
	"time"

	"github.com/simformats/simformats/cases"
)

// ErrStopped is wrapped by the error of a run that a model has asked to end.
var ErrStopped = errors.New("the model asked to stop")

var errClosed = errors.New("the master is closed")

// A Master is a system of FMUs that is loaded into this process. It is a
// [cases.Simulator], good for one run. Its times are in seconds, and are rounded
// to nanoseconds.
//
// The first Get, Step or Advance initializes the models. After an error of a
// model, all methods but Close return that error.
//
// Many models must stay on one thread. So a master must be used and closed by
// the goroutine that opened it, which is locked to its thread until then.
type Master struct {
	*workshop
	ownsWorkshop bool
	components   []*component
	byName       map[string]*component

	links     []*link
	functions []*function
	ecco      *ecco // nil for fixed steps

	now         time.Duration
	base        time.Duration // 0 for a lone FMU
	lastStep    time.Duration
	initialized bool
	failure     error

	// stop is the request of a model that has finished its step. That step
	// counts, and the next one fails.
	stop error

	heartbeat *heartbeat
}

// Open unpacks a system's FMUs and loads their code, which runs it. An FMU that
// has C sources and no binary for this platform is compiled first, with $CC or cc.
// The system must not change while the master is open.
func Open(ctx context.Context, system *cases.System, opts *Options) (*Master, error) {
	full := opts.withDefaults()
	w, err := unpack(ctx, system, full)
	if err != nil {
		return nil, err
	}

	var log func(string)
	if full.Log != nil {
		log = func(line string) { full.Log("", line) }
	}
	m, err := w.load(log, new(heartbeat))
	if err != nil {
		_ = w.remove() // the first failure is the one to report
		return nil, err
	}
	m.ownsWorkshop = true
	return m, nil
}

// load instantiates the components.
func (w *workshop) load(log func(string), beat *heartbeat) (*Master, error) {
	m := &Master{workshop: w, byName: map[string]*component{}, heartbeat: beat}
	if err := m.readTimes(); err != nil {
		return nil, err
	}

	runtime.LockOSThread()
	for i, described := range w.System.Components {
		c := &component{Component: described, number: int32(i + 1), model: w.Packages[described.File]}
		c.period = m.periodOf(described)
		beat.component = c.number

		var err error
		c.instance, err = c.model.Instantiate(c.Name, w.Limits.RangeElements, log)
		if err != nil {
			_ = m.Close() // the first failure is the one to report
			return nil, c.blame(err)
		}
		m.components = append(m.components, c)
		m.byName[c.Name] = c
	}
	return m, nil
}

// Close terminates the models, unloads their code, and removes their files.
func (m *Master) Close() error {
	if m.failure == errClosed {
		return nil
	}
	m.failure = errClosed
	defer runtime.UnlockOSThread()

	var errs []error
	for _, c := range m.components {
		m.heartbeat.component = c.number
		errs = append(errs, c.blame(c.instance.Close()))
	}
	m.heartbeat.component = 0
	if m.ownsWorkshop {
		errs = append(errs, m.remove())
	}
	return errors.Join(errs...)
}

// Time returns the time that the system has reached.
func (m *Master) Time() float64 { return seconds(m.now) }

// Set sets a scalar variable. Before the models are initialized it gives a start
// value, in place of the system's. A start value of a connected input lasts only
// until its source is first read.
//
// Later it overrides the variable from the next step on, until it is set again.
// An input then no longer follows its connection. For an output the model is not
// told: only Get and the connections see the value.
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
