package sim

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"math"
	"strconv"

	"github.com/simformats/simformats"
	"github.com/simformats/simformats/internal/compiled"
	"github.com/simformats/simformats/internal/diag"
	"github.com/simformats/simformats/internal/ir"
	"github.com/simformats/simformats/internal/machine"
)

// ErrStopped is wrapped by the error of [Instance.Advance] once the model has called sim.stop().
var ErrStopped = errors.New("the model asked to stop")

// An Instance is a run that its caller steps, and whose constants and inputs may be set
// between the steps. It is not safe for concurrent use.
//
// The first Get or Advance starts the model. After the model has failed, all methods return
// that error.
type Instance struct {
	program *Program
	machine *machine.Machine

	start     float64
	given     map[string]float64 // before the start
	isStarted bool
	isStale   bool // something has been set since the signals were computed
	failure   error
}

// NewInstance returns an instance whose time begins at start, which is 0 or more.
func (p *Program) NewInstance(start float64) *Instance { return &Instance{program: p, start: start} }

// Time returns the time that the model has reached.
func (in *Instance) Time() float64 {
	if !in.isStarted {
		return in.start
	}
	return in.machine.Now
}

// Set sets a constant or an input from now on, and what depends on it follows. A state keeps
// its value, though its start value may depend on the constant. A fixed constant can be set
// only before the start.
func (in *Instance) Set(name string, value float64) error {
	v, err := in.program.variable(name)
	switch {
	case in.failure != nil || err != nil:
		return errors.Join(in.failure, err)
	case v.Written == nil:
		return in.program.errorf("not-settable", "%s is an output, and cannot be set", name)
	case math.IsNaN(value):
		return in.program.errorf("bad-value", "%s cannot be NaN", name)
	case !in.isStarted:
		if in.given == nil {
			in.given = map[string]float64{}
		}
		in.given[name] = value
	case v.Fixed != "" && value != in.machine.Value(v.Read):
		return in.program.errorf("not-settable", "%s cannot be set during the run: %s", name, v.Fixed)
	case value != in.machine.Value(v.Written):
		in.machine.Set(v.Written, value)
		in.isStale = true
	}
	return nil
}

// Get returns the present value of an output, an input or a constant.
func (in *Instance) Get(name string) (float64, error) {
	if err := in.catchUp(); err != nil {
		return 0, err
	}
	v, err := in.program.variable(name)
	if err != nil {
		return 0, err
	}
	return in.machine.Value(v.Read), nil
}

// Advance runs the model until exactly that time, which may be past its duration.
func (in *Instance) Advance(ctx context.Context, until float64) error {
	if err := in.catchUp(); err != nil {
		return err
	}
	m := in.machine
	if !(until >= m.Now) || math.IsInf(until, 0) {
		return in.program.errorf("timing", "the model is at t = %v, and cannot go to %v", m.Now, until)
	}

	for m.Now < until {
		if m.HasStopped() {
			return fmt.Errorf("%w at t = %v", ErrStopped, m.Now)
		}
		if err := in.step(ctx, until); err != nil {
			return err
		}
	}
	return nil
}

// step looks at the context often enough for a large model, and seldom enough for a small one.
func (in *Instance) step(ctx context.Context, limit float64) error {
	if m := in.machine; m.Accepted&(m.StepsBetweenLooks()-1) == 0 {
		if err := ctx.Err(); err != nil {
			return err
		}
	}
	if err := in.machine.Step(limit); err != nil {
		return in.fail(err)
	}
	return nil
}

func (in *Instance) catchUp() error {
	switch {
	case in.failure != nil:
	case !in.isStarted:
		in.failure = in.begin(nil)
	case in.isStale:
		in.isStale = false
		return in.fail(in.machine.Refresh())
	}
	return in.failure
}

// begin calls prepare, which may be nil, before anything happens in the model.
func (in *Instance) begin(prepare func()) error {
	// Just before 0, the time is rounded too finely to find the jumps of a function such as t % 1.
	if !(in.start >= 0) || math.IsInf(in.start, 0) {
		return in.program.errorf("timing", "a model cannot start at %v; the time must be 0 or more", in.start)
	}

	program, err := in.program.with(in.given)
	if err != nil {
		return err
	}

	code, limits := compiled.Of(program)
	in.program = program
	in.machine = code.New(limits)
	in.isStarted = true
	for name, value := range in.given {
		v, err := program.variable(name)
		if err != nil {
			return err
		}
		in.machine.Set(v.Written, value)
	}

	if prepare != nil {
		prepare()
	}
	return in.fail(in.machine.Begin(in.start))
}

// fail gives a fault its time and its block, and keeps it.
func (in *Instance) fail(err error) error {
	if err == nil {
		return nil
	}
	fault, _ := errors.AsType[*machine.Fault](err)
	code := "simulation"
	if fault.IsLimit {
		code = "limit"
	}

	owner := in.machine.Owners[fault.Owner]
	in.failure = diag.Errorf(owner.Pos, code, "at t = %.12g, %s", fault.Time, owner.Blame(fault.Reason))
	return in.failure
}

func (p *Program) variable(name string) (ir.Variable, error) {
	v, isKnown := p.variables[name]
	if !isKnown {
		return v, p.errorf("unknown-variable", "the model has no constant, input or output %q%s",
			name, diag.NewList(1).Suggest(name, maps.Keys(p.variables)))
	}
	return v, nil
}

func (p *Program) errorf(code, format string, args ...any) error {
	var at simformats.Position
	if loaded, _ := compiled.Of(p); loaded != nil {
		at.File = loaded.Owners[0].Pos.File
	}
	return diag.Errorf(at, code, format, args...)
}

// with returns a program that is good for these values: p itself, unless one is fixed.
func (p *Program) with(values map[string]float64) (*Program, error) {
	if p.model == nil {
		return nil, p.errorf("bad-value", "the program does not come from Compile")
	}

	isGood := true
	for name, value := range values {
		v := p.variables[name]
		isGood = isGood && (v.Fixed == "" || value == v.Read.Value)
	}
	if isGood {
		return p, nil
	}

	// All the values go in, since other constants may be fixed in the new program.
	opts := p.options
	opts.Set = maps.Clone(opts.Set)
	if opts.Set == nil {
		opts.Set = map[string]string{}
	}
	for name, value := range values {
		if p.variables[name].Causality != ir.Input {
			opts.Set[name] = pythonOf(value, p.variables[name].IsFloat)
		}
	}
	return compile(p.model, opts)
}

// pythonOf writes a whole number as an int, which can be a size, unless the constant is a float.
func pythonOf(f float64, isFloat bool) string {
	if !isFloat && f == math.Trunc(f) && math.Abs(f) < 1<<53 {
		return strconv.FormatFloat(f, 'f', 0, 64)
	}
	return fmt.Sprintf("float(%q)", strconv.FormatFloat(f, 'g', -1, 64))
}
