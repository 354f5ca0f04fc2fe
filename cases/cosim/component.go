package cosim

import (
	"fmt"
	"slices"
	"time"

	"github.com/simformats/simformats/cases"
	"github.com/simformats/simformats/internal/drawn"
	"github.com/simformats/simformats/internal/fmi"
	"github.com/simformats/simformats/internal/fmu"
)

// A component is an instance of a model in a running system.
type component struct {
	cases.Component
	number   int32 // from 1, in the system's order
	model    *fmu.Package
	instance *fmu.Instance
	drawn    *drawn.Instance // what the instance wraps; nil for an FMU

	period   int64         // how many base steps it takes at once
	now      time.Duration // its own time, which is ahead during a long step
	lastStep time.Duration

	stride   stride
	stopTime float64 // that the model was told; infinite if none

	startValues []cases.InitialValue // those from Set
	probes      map[string]*probe
	readers     map[location]*fmu.Batch
	pinned      []pin
}

// A location is where a model keeps a variable, under whichever name.
type location struct {
	storage   string
	reference uint32
}

// A probe reads one scalar.
type probe struct {
	batch *fmu.Batch
	cell  fmu.Cell
	owner *component
}

// A pin holds an output at a value that the model knows nothing of.
type pin struct {
	value  cases.Value
	read   fmu.Cell // where a probe has the output
	output fmu.Cell // where the connections take it from
}

// instantiate makes the instance. The model is nil for an FMU.
func (c *component) instantiate(model *drawn.Model, setup fmu.Setup) (err error) {
	if model == nil {
		c.instance, err = c.model.Instantiate(setup)
		return err
	}
	c.drawn = model.NewInstance()
	c.instance = c.model.Wrap(c.drawn, setup)
	return nil
}

// blame names the component in an error, if there is one.
func (c *component) blame(err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("component %q: %w", c.Name, err)
}

// giveStartValue only notes the value. An array's size is not known yet.
func (c *component) giveStartValue(name string, value cases.Value) error {
	array, _ := fmi.CutIndex(name)
	if !c.instance.Has(name) && !c.instance.Has(array) {
		return fmt.Errorf("the model has no variable %q", name)
	}
	c.startValues = append(c.startValues, cases.InitialValue{
		Component: c.Name,
		Variable:  name,
		Value:     value,
	})
	return nil
}

// cell adds a scalar to one of the component's batches.
func (c *component) cell(batch *fmu.Batch, name string) (fmu.Cell, error) {
	e, err := c.instance.Element(name)
	if err != nil {
		return fmu.Cell{}, err
	}
	return batch.Add(e)
}

func (c *component) probe(name string) (*probe, error) {
	if p := c.probes[name]; p != nil {
		return p, nil
	}
	e, err := c.instance.Element(name)
	if err != nil {
		return nil, err
	}
	if c.probes == nil {
		c.probes = map[string]*probe{}
		c.readers = map[location]*fmu.Batch{}
	}

	// The elements of an array share a batch, so the array is fetched once for all.
	at := location{storage: e.Storage(), reference: e.Reference}
	if c.readers[at] == nil {
		c.readers[at] = c.instance.NewBatch(fmu.Get)
	}
	p := &probe{batch: c.readers[at], owner: c}
	p.cell, err = p.batch.Add(e)
	if err != nil {
		return nil, err
	}
	c.probes[name] = p
	return p, nil
}

func (p *probe) read() (cases.Value, error) {
	if err := p.batch.Refresh(); err != nil {
		return nil, err
	}
	for _, held := range p.owner.pinned {
		if held.read.Same(p.cell) {
			_ = held.read.SetValue(held.value) // pinning has checked it
		}
	}
	return p.cell.Value(), nil
}

// holdPinned puts the pinned values over the outputs that were just fetched.
func (c *component) holdPinned() {
	for _, held := range c.pinned {
		_ = held.output.SetValue(held.value) // pinning has checked it
	}
}

// override makes a value last, until the same variable is overridden again.
func (m *Master) override(c *component, name string, value cases.Value) error {
	e, err := c.instance.Element(name)
	if err != nil {
		return err
	}

	// A value is tried apart first, so that a wrong one changes nothing.
	trial, err := c.instance.NewBatch(fmu.Get).Add(e)
	if err != nil {
		return err
	}
	if err := trial.SetValue(value); err != nil {
		return fmt.Errorf("%s: %w", name, err)
	}

	isTunable := e.Causality == "parameter" && e.Variability == "tunable"
	switch {
	case e.Causality == "output":
		return c.pin(name, value)
	case c.drawn != nil && c.drawn.KeepsOwnSignal(name):
		return fmt.Errorf("%q is a source block, and an input can take its place "+
			"only from the start; give it a start value too", name)
	case e.Causality == "structuralParameter":
		return fmt.Errorf("the structural parameter %q takes only a start value", name)
	case e.Causality != "input" && !isTunable || e.Variability == "parameter":
		return fmt.Errorf("%q cannot be set after the start: "+
			"it is not an input, an output or a tunable parameter", name)
	}

	input, err := c.instance.Inputs.Add(e)
	if err != nil {
		return err
	}
	m.disconnect(input)
	return input.SetValue(value)
}

func (c *component) pin(name string, value cases.Value) error {
	p, err := c.probe(name)
	if err != nil {
		return err
	}
	output, err := c.cell(c.instance.Outputs, name)
	if err != nil {
		return err
	}

	c.pinned = slices.DeleteFunc(c.pinned, func(old pin) bool { return old.read.Same(p.cell) })
	c.pinned = append(c.pinned, pin{value: value, read: p.cell, output: output})
	return nil
}
