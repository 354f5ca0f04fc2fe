package drawn

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/simformats/simformats"
	"github.com/simformats/simformats/internal/ir"
	"github.com/simformats/simformats/pvm/sim"
)

// An Instance is one run of a model, with the calls of an FMU.
//
// Until the initialization ends, what is set is only noted, and the model is started anew from
// all of that whenever it is read. So a state's start value follows an input or a constant.
type Instance struct {
	model    *Model
	replaced []string // the sources that this run drives, in the model's order

	start         float64
	given         map[string]float64
	isInitialized bool

	running *sim.Instance // nil if it must be started anew
}

// NewInstance returns an instance in which each source block has its own signal.
func (m *Model) NewInstance() *Instance { return &Instance{model: m, given: map[string]float64{}} }

// Drive puts inputs in the place of those source blocks that are among the named variables.
// It must be called before the initialization ends.
func (in *Instance) Drive(names []string) {
	in.running = nil
	in.replaced = nil
	for _, source := range in.model.Sources {
		if slices.Contains(names, source) {
			in.replaced = append(in.replaced, source)
		}
	}
}

// KeepsOwnSignal reports whether the name is that of a source block which this run does not drive.
func (in *Instance) KeepsOwnSignal(name string) bool {
	return slices.Contains(in.model.Sources, name) && !slices.Contains(in.replaced, name)
}

// EnterInitialization sets the start time.
func (in *Instance) EnterInitialization(start float64) {
	in.start = start
	in.running = nil
}

// ExitInitialization starts the model for good.
func (in *Instance) ExitInitialization() error {
	in.isInitialized = true
	return in.catchUp()
}

// catchUp starts the model from all that has been set, unless it is running.
func (in *Instance) catchUp() error {
	if in.running != nil {
		return nil
	}
	program, err := in.model.program(in.replaced)
	if err != nil {
		return plain(err)
	}

	running := program.NewInstance(in.start)
	for name, value := range in.given {
		if err := running.Set(name, value); err != nil {
			return plain(err)
		}
	}
	if err := running.Advance(context.Background(), in.start); err != nil {
		return plain(err)
	}
	in.running = running
	return nil
}

// Set sets a parameter or an input.
func (in *Instance) Set(reference uint32, value float64) error {
	v := &in.model.Description.Variables[reference]
	if v.Causality != ir.GivenParameter && v.Causality != ir.Input {
		return fmt.Errorf("%q cannot be set: the model calculates it", v.Name)
	}
	if in.isInitialized {
		return plain(in.running.Set(v.Name, value))
	}

	if old, isGiven := in.given[v.Name]; !isGiven || old != value {
		in.running = nil
	}
	in.given[v.Name] = value
	return nil
}

// Get returns the present value of a variable.
func (in *Instance) Get(reference uint32) (float64, error) {
	if err := in.catchUp(); err != nil {
		return 0, err
	}

	v := &in.model.Description.Variables[reference]
	if v.Causality == independent {
		return in.running.Time(), nil
	}
	if v.Causality == ir.Input && in.KeepsOwnSignal(v.Name) {
		return 0, fmt.Errorf("%q has a value only if it is connected or has a start value; "+
			"to record the block's own signal, wire it to a Scope", v.Name)
	}
	value, err := in.running.Get(v.Name)
	return value, plain(err)
}

// Advance runs the model until that time, unless it calls sim.stop() before.
func (in *Instance) Advance(ctx context.Context, until float64) (hasStopped bool, err error) {
	// The sum of a time and a tiny step may round to less than the last such sum.
	err = in.running.Advance(ctx, max(until, in.running.Time()))
	if errors.Is(err, sim.ErrStopped) {
		return true, nil
	}
	return false, plain(err)
}

// Time returns how far the running model has come.
func (in *Instance) Time() float64 { return in.running.Time() }

// plain leaves only the messages of diagnostics, since a case's error has a position of its own.
func plain(err error) error {
	problems, isList := errors.AsType[simformats.Diagnostics](err)
	if !isList {
		return err
	}

	var messages []string
	for _, d := range problems {
		if d.Severity == simformats.Error {
			messages = append(messages, d.Message)
		}
	}
	return errors.New(strings.Join(messages, "; "))
}
