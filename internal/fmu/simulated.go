package fmu

// This file makes an Instance stand for a model that runs in Go, so that a master treats
// it like any other.

import (
	"context"
	"math"
)

// A Simulated is a model that runs in Go. All its variables are real numbers.
type Simulated interface {
	EnterInitialization(start float64)
	ExitInitialization() error

	Set(reference uint32, value float64) error
	Get(reference uint32) (float64, error)

	Advance(ctx context.Context, until float64) (hasStopped bool, err error)
	Time() float64
}

// Wrap returns an instance that calls the model. The package needs only a Description.
func (p *Package) Wrap(model Simulated, setup Setup) *Instance {
	in := p.newInstance(setup)
	in.simulated = model
	return in
}

// exchangeWith sends the values to the model, or fetches them from it.
func (b *Batch) exchangeWith(model Simulated) error {
	for _, g := range b.groups {
		for i, reference := range g.references {
			if b.direction == Set {
				if err := model.Set(reference, math.Float64frombits(g.words[i])); err != nil {
					return err
				}
				continue
			}

			value, err := model.Get(reference)
			if err != nil {
				return err
			}
			g.words[i] = math.Float64bits(value)
		}
	}
	return nil
}

// StepContext is like [Instance.Step], but a model that runs in Go gives up once ctx is done.
// Native code cannot be interrupted.
func (in *Instance) StepContext(ctx context.Context, time, size float64) error {
	if in.simulated == nil {
		return in.Step(time, size)
	}

	if err := in.Inputs.Exchange(); err != nil {
		return err
	}
	in.changes++
	hasStopped, err := in.simulated.Advance(ctx, time+size)
	if err != nil {
		return err
	}
	if err := in.Outputs.Exchange(); err != nil {
		return err
	}

	if hasStopped {
		return &StopError{Time: in.simulated.Time()}
	}
	return nil
}
