package cosim

import (
	"cmp"
	"context"
	"errors"
	"maps"
	"math"
	"slices"

	"github.com/simformats/simformats"
	"github.com/simformats/simformats/cases"
	"github.com/simformats/simformats/internal/diag"
	"github.com/simformats/simformats/internal/fmi"
	"github.com/simformats/simformats/signals"
)

// An Experiment says how [Simulate] runs an FMU. Nil, like a zero field, means what the
// FMU's default experiment says. Times are in seconds.
type Experiment struct {
	Duration  float64 // if the FMU has no stop time, 1 s
	StepSize  float64 // if the FMU has none, a 500th of the duration
	Tolerance float64

	// Every, or else At, chooses the times of the samples. The default is after each step.
	// A step is cut short to end at such a time.
	Every float64
	At    []float64

	// Start has start values, by the names of the variables. An element of an array has a
	// name such as "A[0,1]". A [cases.String] is read as a value of the variable's type.
	Start map[string]cases.Value

	// Input drives the inputs and tunable parameters that its columns name. They are set
	// before each step, a continuous one by interpolation, and a step ends at each jump.
	Input *signals.Table

	// Record names the variables to sample. The default is the outputs, or if the model
	// has none, its local variables.
	Record []string
}

// Simulate runs the FMU in the named file, in a child process. The model is told the stop
// time and the tolerance.
//
// If the run fails, the error comes with the samples so far, and the run is nil only if
// the model never started. A model that asks to stop ends the run with a warning.
func Simulate(ctx context.Context, file string, e *Experiment, opts *Options) (*Run, error) {
	full := opts.withDefaults()
	full.Experiment = true
	system, err := cases.ReadSystemFile(file, &cases.Options{FS: full.FS, Limits: full.Limits})
	if err != nil {
		return nil, err
	}
	if !isLoneModel(system) {
		return nil, diag.Errorf(diag.Start(file), "wrong-kind",
			"the file is a system, not an FMU; a system is run by a study")
	}
	if !isFMU(system.Components[0]) {
		return nil, diag.Errorf(diag.Start(file), "wrong-kind",
			"the file is a PathView model, not an FMU; package pvm/sim runs one without a study")
	}

	e = cmp.Or(e, new(Experiment))
	problems := diag.NewList(full.Limits.Diagnostics)
	s := newSimulation(system, e, full.Limits, problems)
	if err := problems.Err(); err != nil {
		return nil, err
	}

	w, err := unpack(ctx, system, full)
	if err != nil {
		return nil, err
	}
	w.Tolerance = e.Tolerance
	b, err := newBriefing(w)
	if err != nil {
		return nil, err
	}
	defer func() { _ = b.remove() }() // the run's own result matters more

	run, err := s.runInChild(ctx, b, full)
	run.Warnings = append(problems.Sorted(), run.Warnings...)
	return run, err
}

func (s *simulation) runInChild(ctx context.Context, b *briefing, opts Options) (*Run, error) {
	log := newChildLog(b.System, func(line string) {
		if opts.Log != nil {
			opts.Log("", line)
		}
	})
	progress := func(now float64) {
		if opts.Progress != nil && now > s.Start {
			opts.Progress((now-s.Start)/(s.Stop-s.Start), 1)
		}
	}
	answer, err := b.run(ctx, job{Simulation: s}, opts.Timeout, log, progress)

	run := new(Run)
	if answer != nil && answer.Run != nil {
		run = answer.Run
	}
	run.Model = b.System.Components[0].Name
	run.Log = log.lines
	run.Warnings = append(run.Warnings, log.warnings.diagnostics(err)...)

	if errors.Is(err, ErrStopped) {
		at := diag.Start(b.System.File)
		run.Warnings = append(run.Warnings, diag.New(simformats.Warning, at, "stopped", "%v", err))
		return run, nil
	}
	return run, err
}

// A planner checks an experiment against its model, and fills in the defaults.
type planner struct {
	*simulation
	model    *cases.Model
	at       simformats.Position
	problems *diag.List
}

// newSimulation gives the system the experiment's start values.
func newSimulation(
	system *cases.System, e *Experiment, limits simformats.Limits, problems *diag.List,
) *simulation {
	lone := system.Components[0]
	p := planner{simulation: new(simulation), model: lone.Model, at: lone.Pos, problems: problems}
	p.planTimes(e, limits)
	p.planRecords(e.Record)
	if e.Input != nil {
		p.planInput(e.Input)
	}

	for _, name := range slices.Sorted(maps.Keys(e.Start)) {
		v := p.variable(name, p.at)
		isDriven := slices.ContainsFunc(p.Drives, func(d drive) bool { return d.Name == name })
		switch {
		case v == nil:
		case v.Initial != cases.Exact && v.Initial != cases.Approx:
			problems.Errorf(p.at, "not-settable",
				"%q takes no start value: the model calculates it", name)
		case isDriven:
			problems.Errorf(p.at, "two-values",
				"%q has a start value, and a column of the input", name)
		default:
			p.checkBounds(v, cases.Float(v.Type.Convert(e.Start[name])))
			value := cases.InitialValue{Component: lone.Name, Variable: name, Value: e.Start[name]}
			value.Pos.File = p.at.File
			system.InitialValues = append(system.InitialValues, value)
		}
	}
	return p.simulation
}

// variable returns the variable of a name or of an element's name, or nil after an error.
func (p *planner) variable(name string, at simformats.Position) *cases.ModelVariable {
	array, _ := fmi.CutIndex(name)
	if v := variableOf(p.model, name); v != nil {
		return v
	}
	if v := variableOf(p.model, array); v != nil && v.Dimensions != nil {
		return v
	}

	names := func(yield func(string) bool) {
		for _, v := range p.model.Variables {
			if !yield(v.Name) {
				return
			}
		}
	}
	p.problems.Errorf(at, "unknown-variable",
		"the model has no variable %q%s", name, p.problems.Suggest(name, names))
	return nil
}

// checkBounds only warns, as for a study, since models often take such a value.
func (p *planner) checkBounds(v *cases.ModelVariable, value float64) {
	if v.Min != nil && value < *v.Min {
		p.problems.Warnf(p.at, "out-of-bounds",
			"%v is below the minimum of %q, which is %v", value, v.Name, *v.Min)
	}
	if v.Max != nil && value > *v.Max {
		p.problems.Warnf(p.at, "out-of-bounds",
			"%v is above the maximum of %q, which is %v", value, v.Name, *v.Max)
	}
}

func (p *planner) planTimes(e *Experiment, limits simformats.Limits) {
	for _, given := range []float64{e.Duration, e.StepSize, e.Tolerance, e.Every} {
		if !(given >= 0) || math.IsInf(given, 0) {
			p.problems.Errorf(p.at, "timing",
				"a duration, step, interval or tolerance must be above 0, not %v", given)
			return
		}
	}

	suggested := p.model.Experiment
	p.Start = suggested.StartTime
	switch {
	case e.Duration > 0:
		p.Stop = p.Start + e.Duration
	case suggested.StopTime > p.Start:
		p.Stop = suggested.StopTime
	default:
		p.Stop = p.Start + 1
	}

	p.Every = e.Every
	p.Step = cmp.Or(e.StepSize, suggested.StepSize, p.defaultStep())
	steps := (p.Stop - p.Start) / p.Step
	if whole := math.Floor(steps + 1e-9); p.model.FixedStep && steps-whole > 1e-9 && whole > 0 {
		p.Stop = p.Start + whole*p.Step
		p.problems.Warnf(p.at, "step-size",
			"the model cannot vary its step of %v s, so the run ends at %.12g s", p.Step, p.Stop)
	}
	if max(steps, (p.Stop-p.Start)/cmp.Or(p.Every, p.Step)) > float64(limits.Steps) {
		p.problems.Errorf(p.at, "limit",
			"the run has more steps than the limit of %d (Limits.Steps)", limits.Steps)
	}

	if e.Every == 0 {
		p.At = slices.Compact(slices.Sorted(slices.Values(e.At)))
	}
	for _, t := range p.At {
		if !(p.Start <= t && t <= p.Stop+p.slack()) {
			p.problems.Errorf(p.at, "timing",
				"the time %v is outside the run, which goes from %v to %v", t, p.Start, p.Stop)
		}
	}
}

// defaultStep divides the interval of the samples, so that no step need be cut short.
func (p *planner) defaultStep() float64 {
	step := (p.Stop - p.Start) / 500
	if p.Every > 0 {
		step = p.Every / math.Ceil(p.Every/step-1e-9)
	}
	return tidy(step)
}

func (p *planner) planRecords(names []string) {
	for _, name := range names {
		if v := p.variable(name, p.at); v != nil {
			p.Signals = append(p.Signals, Signal{Name: name, Unit: v.Unit})
		}
	}

	for _, causality := range []cases.Causality{cases.Output, cases.Local} {
		if p.Signals != nil {
			return
		}
		for _, v := range p.model.Variables {
			switch {
			case v.Causality != causality:
			case v.Clocked:
				p.problems.Warnf(p.at, "not-runnable",
					"%q is not recorded: it needs event mode, which is not supported", v.Name)
			default:
				p.Signals = append(p.Signals, Signal{Name: v.Name, Unit: v.Unit})
			}
		}
	}
}

func (p *planner) planInput(table *signals.Table) {
	at := diag.Start(table.File)
	if err := table.Validate(); err != nil {
		p.problems.AddError(at, "bad-value", err)
		return
	}
	p.Input = table

	for column, name := range table.Names {
		v := p.variable(name, at)
		if v == nil {
			continue
		}
		isTunable := v.Causality == cases.Parameter && v.Variability == cases.Tunable
		if v.Causality != cases.Input && !isTunable || v.Type == cases.TypeString {
			p.problems.Errorf(at, "not-settable",
				"the column %q is no input or tunable parameter that takes numbers", name)
			continue
		}

		values := table.Columns[column]
		isForeign := func(f float64) bool { return v.Type.Convert(cases.Real(f)) == nil }
		if row := slices.IndexFunc(values, isForeign); row >= 0 {
			p.problems.Errorf(at, "wrong-type",
				"%q is of type %s, and cannot be %v, as at the time %v",
				name, v.Type, values[row], table.Times[row])
		}
		// A table holds float64, in which 2^53 + 1 has already become 2^53.
		mayBeRounded := func(f float64) bool { return math.Abs(f) >= 1<<53 }
		if row := slices.IndexFunc(values, mayBeRounded); row >= 0 && v.Type == cases.TypeInteger {
			p.problems.Errorf(at, "out-of-range",
				"a table keeps integers exactly only below 2^53, and %q is %v at the time %v",
				name, values[row], table.Times[row])
		}
		p.checkBounds(v, slices.Min(values))
		if slices.Max(values) > slices.Min(values) {
			p.checkBounds(v, slices.Max(values))
		}

		isContinuous := v.Type == cases.TypeReal && v.Variability == cases.Continuous
		p.Drives = append(p.Drives, drive{
			Name:         name,
			Type:         v.Type,
			IsContinuous: isContinuous,
			Range:        slices.Max(values) - slices.Min(values),
		})
	}

	first, last := table.Times[0], table.Times[len(table.Times)-1]
	if len(table.Times) > 1 && (first > p.Start || last < p.Stop-p.slack()) {
		p.problems.Warnf(at, "time-outside",
			"the input goes from %v to %v, and the run from %v to %v; "+
				"its first and last values hold outside it", first, last, p.Start, p.Stop)
	}
}
