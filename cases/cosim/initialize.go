package cosim

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/simformats/simformats/cases"
	"github.com/simformats/simformats/internal/fmi"
	"github.com/simformats/simformats/internal/fmu"
	"github.com/simformats/simformats/internal/ticks"
)

// initialize brings the models to the start time, unless that has been done.
func (m *Master) initialize() error {
	if m.initialized {
		return m.failure
	}
	m.initialized = true
	return m.fail(m.runInitialization())
}

// each calls do for each component, and stops at the first error.
func (m *Master) each(do func(*component) error) error {
	for _, c := range m.components {
		m.heartbeat.component = c.number
		if err := do(c); err != nil {
			return c.blame(err)
		}
	}
	return nil
}

// runInitialization follows libcosim call for call, since a model's start may
// depend on the order.
func (m *Master) runInitialization() error {
	if err := m.each(m.enter); err != nil {
		return err
	}
	wires, err := m.wires()
	if err != nil {
		return err
	}
	m.driveSources(wires)
	if err := m.connectSources(wires); err != nil {
		return err
	}
	fetchOutputs := func(c *component) error { return c.instance.Outputs.Exchange() }
	if err := m.each(fetchOutputs); err != nil {
		return err
	}

	// The first round sends the start values, and the others what the connections
	// give. A value moves on by one link a round, so these are enough for any chain.
	if err := m.each((*component).sendAllStartValues); err != nil {
		return err
	}
	if err := m.connectTargets(wires); err != nil {
		return err
	}
	for range len(m.components) + len(m.System.Functions) - 1 {
		if err := m.transferAll(); err != nil {
			return err
		}
		if err := m.each((*component).exchange); err != nil {
			return err
		}
	}

	if err := m.transferAll(); err != nil {
		return err
	}
	if err := m.each((*component).exit); err != nil {
		return err
	}
	return m.startAlgorithm(wires)
}

func (m *Master) startAlgorithm(wires []cases.Wire) error {
	if m.ecco != nil {
		return m.ecco.findBonds(m, wires)
	}
	return m.transferAll()
}

// wires returns those of the system with the array sizes of this run.
func (m *Master) wires() ([]cases.Wire, error) {
	// Only an FMU has arrays, so the wires of other systems are the same in every run.
	if !m.hasFMUs() {
		return m.systemWires, nil
	}

	// Of the start values, only the last for each size matters to the wires.
	sized := *m.System
	sized.InitialValues = nil
	for _, c := range m.components {
		for _, v := range slices.Backward(c.startValues) {
			isRepeat := func(later cases.InitialValue) bool {
				return later.Component == v.Component && later.Variable == v.Variable
			}
			if c.isStructural(v.Variable) && !slices.ContainsFunc(sized.InitialValues, isRepeat) {
				sized.InitialValues = append(sized.InitialValues, v)
			}
		}
	}
	return sized.Wires(&cases.Options{Limits: m.Limits})
}

func (c *component) isStructural(name string) bool {
	e, err := c.instance.Element(name)
	return err == nil && e.Causality == "structuralParameter"
}

// enter sets the sizes, then the start values of all but the inputs, and enters
// initialization mode.
func (m *Master) enter(c *component) error {
	c.now = m.now

	// The system's values go first, so that the caller's replace them.
	var fromSystem []cases.InitialValue
	for _, v := range m.System.InitialValues {
		if v.Component == c.Name {
			v.Value = c.inOwnType(v)
			fromSystem = append(fromSystem, v)
		}
	}
	c.startValues = append(fromSystem, c.startValues...)

	sizes := c.instance.NewBatch(fmu.Set)
	for _, v := range c.startValues {
		if !c.isStructural(v.Variable) {
			continue
		}
		if err := c.addStartValue(sizes, v); err != nil {
			return err
		}
	}
	if err := c.instance.Configure(sizes); err != nil {
		return err
	}

	err := c.sendStartValues(func(e fmu.Element) bool { return e.Causality != "input" })
	if err != nil {
		return err
	}
	return c.instance.EnterInitialization(m.experimentFor(c))
}

// inOwnType converts a system's value as [cases.System.Validate] has, which takes
// "16.0" for a Real.
func (c *component) inOwnType(v cases.InitialValue) cases.Value {
	array, _ := fmi.CutIndex(v.Variable)
	described := cmp.Or(variableOf(c.Model, v.Variable), variableOf(c.Model, array))
	if described == nil {
		return v.Value
	}
	return cmp.Or(described.Type.Convert(v.Value), v.Value)
}

// variableOf returns nil if the model has no variable of that name.
func variableOf(model *cases.Model, name string) *cases.ModelVariable {
	for i := range model.Variables {
		if v := &model.Variables[i]; v.Name == name || slices.Contains(v.Aliases, name) {
			return v
		}
	}
	return nil
}

// experimentFor returns what a model is told of the run. As in libcosim, that is only
// the start, unless the options ask for more.
func (m *Master) experimentFor(c *component) fmu.Experiment {
	e := fmu.Experiment{Start: ticks.Seconds(m.now)}
	c.stopTime = math.Inf(1)
	if !m.Experiment {
		return e
	}

	e.Tolerance = cmp.Or(m.Tolerance, c.Model.Experiment.Tolerance)
	if !m.hasStopTime {
		return e
	}

	// The last step of a slow component may lead past the end of the run.
	e.HasStop = true
	e.Stop = m.stopTime
	if c.period > 1 {
		size := m.sizeOf(c, 0)
		e.Stop = max(e.Stop, e.Start+size*math.Ceil((e.Stop-e.Start)/size-1e-9))
	}
	c.stopTime = e.Stop
	return e
}

// sendAllStartValues leaves out a guess, which FMI allows only before initialization.
func (c *component) sendAllStartValues() error {
	isNoGuess := func(e fmu.Element) bool { return e.Initial != "approx" }
	if err := c.sendStartValues(isNoGuess); err != nil {
		return err
	}
	return c.instance.Outputs.Exchange()
}

// sendStartValues sends those of the wanted variables. A later value for a
// variable replaces an earlier one.
func (c *component) sendStartValues(wanted func(fmu.Element) bool) error {
	batch := c.instance.NewBatch(fmu.Set)
	for _, v := range c.startValues {
		e, err := c.instance.Element(v.Variable)
		switch {
		case err != nil && v.Pos.Line > 0:
			continue // the system's value is for an element that this run's array lacks
		case err != nil:
			return err
		case e.Variability == "constant":
			return fmt.Errorf("%q is a constant, and cannot be set", v.Variable)
		case e.Causality == "structuralParameter" || !wanted(e):
			continue
		}

		if err := c.addStartValue(batch, v); err != nil {
			return err
		}
	}
	return batch.Exchange()
}

func (c *component) addStartValue(batch *fmu.Batch, v cases.InitialValue) error {
	cell, err := c.cell(batch, v.Variable)
	if err != nil {
		return err
	}
	if err := cell.SetValue(v.Value); err != nil {
		return fmt.Errorf("%s: %w", v.Variable, err)
	}
	return nil
}

func (c *component) exchange() error {
	if err := c.instance.Inputs.Exchange(); err != nil {
		return err
	}
	return c.instance.Outputs.Exchange()
}

func (c *component) exit() error {
	if err := c.instance.Inputs.Exchange(); err != nil {
		return err
	}
	if err := c.instance.ExitInitialization(); err != nil {
		return err
	}
	return c.instance.Outputs.Exchange()
}
