package sim

import (
	"errors"
	"maps"
	"math"
	"slices"

	"github.com/simformats/simformats"
	"github.com/simformats/simformats/internal/blocks"
	"github.com/simformats/simformats/internal/compiled"
	"github.com/simformats/simformats/internal/diag"
	"github.com/simformats/simformats/internal/ir"
	"github.com/simformats/simformats/internal/lower"
	"github.com/simformats/simformats/internal/machine"
	"github.com/simformats/simformats/internal/tableau"
	"github.com/simformats/simformats/pvm"
	"github.com/simformats/simformats/signals"
)

// Options adjust [Compile]. Nil, like a zero field, means what the model says.
type Options struct {
	// Set has Python to take the place of what the code context assigns to a name, such
	// as "2 * np.pi" or "[1, 2]". For numbers, [RunOptions.Set] saves compiling again.
	Set map[string]string

	// Solver is one of PathSim's, such as "RKDP54". If it can adapt its steps it does,
	// whatever the model says.
	Solver string

	Duration, Dt, DtMax float64
	Rtol, Atol          float64

	// Seed is for the random draws, which begin as after np.random.seed(Seed).
	Seed uint32

	// Input has columns that take the place of the source blocks that they name. A block
	// goes by its variable in Python, or by its path.
	Input *signals.Table

	// Inputs names source blocks whose outputs the caller sets, with [Instance.Set] or in
	// generated code. Such an input starts at 0, or at the value of a Constant.
	Inputs []string

	// Subsystem is the path of one that is compiled alone. Its ports become the inputs and
	// the outputs, each named as a block of that name would be.
	Subsystem string

	// Model has the registry, the limits, and the choice of defaults for empty settings.
	Model pvm.Options
}

// A Program is a compiled model. Its fields describe it, and changing them has no effect.
type Program struct {
	inside

	Name     string
	Solver   string // the one that is used, which is ESDIRK43 for each implicit one
	Adaptive bool
	Duration float64
	Dt       float64

	Constants []Constant
	Inputs    []string
	Outputs   []string // port i of the Scope chart is "chart[i]"
	Warnings  simformats.Diagnostics

	// These are for compiling again, with another value of a fixed constant.
	model   *blocks.Model
	options blocks.Options

	variables map[string]ir.Variable
}

type inside = compiled.Model

// A Constant is a number that the code context assigns to a name, once and at its top level.
// It can be set, and what depends on it follows.
type Constant struct {
	Name        string
	Value       float64
	Description string // the comment at the end of its line

	// Fixed says why another value needs compiling again, as when it is the size of an array.
	// [Program.Run] does that by itself.
	Fixed string
}

// Compile returns the model as a program. Its error is [simformats.Diagnostics], with all
// that is wrong in the model, or else all that cannot be compiled. The program does not
// point into the model.
func Compile(model *pvm.Model, opts *Options) (*Program, error) {
	if opts == nil {
		opts = new(Options)
	}
	if err := opts.check(); err != nil {
		return nil, err
	}

	var ports blocks.Ports
	if opts.Subsystem != "" {
		var err error
		if model, ports, err = blocks.Isolate(model, opts.Subsystem); err != nil {
			return nil, err
		}
	}

	resolved, err := model.Resolve(&opts.Model)
	if err != nil {
		return nil, err
	}
	if err := resolved.Diagnostics.Err(); err != nil {
		return nil, err
	}

	taken, err := blocks.NewModel(model, resolved, &opts.Model)
	if err != nil {
		return nil, err
	}

	program, err := compile(taken, blocks.Options{
		Options: lower.Options{
			Limits: opts.Model.Limits.WithDefaults(),
			Seed:   opts.Seed,
			Set:    maps.Clone(opts.Set),
		},
		Solver:   opts.Solver,
		Duration: opts.Duration,
		Dt:       opts.Dt,
		DtMax:    opts.DtMax,
		Rtol:     opts.Rtol,
		Atol:     opts.Atol,
		Table:    cloneTable(opts.Input),
		Inputs:   slices.Clone(opts.Inputs),
		Ports:    ports,
	})
	if err != nil {
		return nil, err
	}

	for _, d := range slices.Concat(ports.Warnings, resolved.Diagnostics) {
		if !slices.Contains(aboutPathSim, d.Code) {
			program.Warnings = append(program.Warnings, d)
		}
	}
	return program, nil
}

// aboutPathSim are the codes of warnings that hold only for a script.
var aboutPathSim = []string{"subsystem-lag", "after-loop", "close-schedules", "algebraic-loop"}

func cloneTable(table *signals.Table) *signals.Table {
	if table == nil {
		return nil
	}
	clone := &signals.Table{
		File:  table.File,
		Names: slices.Clone(table.Names),
		Times: slices.Clone(table.Times),
	}
	for _, column := range table.Columns {
		clone.Columns = append(clone.Columns, slices.Clone(column))
	}
	return clone
}

func (o *Options) check() error {
	for _, given := range []float64{o.Duration, o.Dt, o.DtMax, o.Rtol, o.Atol} {
		if !(given >= 0) {
			return diag.Errorf(simformats.Position{}, "bad-value",
				"a duration, step or tolerance must be above 0, not %v", given)
		}
	}
	if o.Input != nil {
		return o.Input.Validate()
	}
	return nil
}

func compile(model *blocks.Model, opts blocks.Options) (*Program, error) {
	problems := diag.NewList(opts.Limits.Diagnostics)
	lowered := model.Compile(opts, problems)
	if lowered == nil {
		return nil, withAdvice(problems.Sorted())
	}
	code, err := machine.Load(lowered)
	if err != nil {
		return nil, diag.Errorf(lowered.Owners[0].Pos, "limit", "%v", err)
	}

	// The constants as they are must pass the checks that other values will have to.
	m := code.New(opts.Limits)
	if fault, isFault := errors.AsType[*machine.Fault](m.SetUp()); isFault {
		owner := code.Owners[fault.Owner]
		return nil, diag.Errorf(owner.Pos, "bad-value", "%s", owner.Blame(fault.Reason))
	}

	p := &Program{inside: compiled.New(code, opts.Limits), model: model, options: opts}
	p.describe(m)
	p.warn(problems)
	p.Warnings = problems.Sorted()
	return p, nil
}

// withAdvice adds it to the last of the problems that it is for.
func withAdvice(problems simformats.Diagnostics) simformats.Diagnostics {
	for i, d := range slices.Backward(problems) {
		if d.Code == "unsupported" {
			problems[i].Message += " (what cannot be compiled may run on PathSim; pvm2py writes the script)"
			break
		}
	}
	return problems
}

func (p *Program) describe(m *machine.Machine) {
	p.Name = m.Name
	p.Solver = m.Solver()
	p.Adaptive = m.Settings.Adaptive
	p.Duration = m.Value(m.Settings.Duration)
	p.Dt = m.Value(m.Settings.Dt)
	p.variables = map[string]ir.Variable{}

	for _, c := range m.Parameters {
		p.Constants = append(p.Constants,
			Constant{Name: c.Name, Value: m.Value(c.Value), Description: c.Description, Fixed: c.Fixed})
	}
	for _, v := range m.Variables() {
		p.variables[v.Name] = v
		switch v.Causality {
		case ir.Input:
			p.Inputs = append(p.Inputs, v.Name)
		case ir.Output:
			p.Outputs = append(p.Outputs, v.Name)
		}
	}
}

func (p *Program) warn(problems *diag.List) {
	code, _ := compiled.Of(p)
	if asked := code.Settings.Solver; asked != p.Solver {
		problems.Warnf(code.Owners[0].Pos, "solver", "%s takes the place of the solver %s",
			tableau.Stiff, asked)
	}

	if o := &p.options; !p.Adaptive && (o.Rtol > 0 || o.Atol > 0 || o.DtMax > 0 && o.DtMax < p.Dt) {
		problems.Warnf(code.Owners[0].Pos, "solver", "the steps are fixed at dt = %v, so dt_max and the tolerances "+
			"play no part; choose a smaller dt, or a solver that adapts, such as RKDP54", p.Dt)
	}

	if !code.UsesGrid() && math.IsInf(code.Settings.DtMax.Value, 0) {
		for _, index := range code.TimedLoops {
			owner := code.Owners[index]
			problems.Warnf(owner.Pos, "solver", "%s", owner.Blame("its loop depends on the time, so "+
				"steps cannot end at its jumps, and may pass over a pulse; set dt_max below the shortest"))
		}
	}

	table := p.options.Table
	if table == nil || len(table.Times) == 1 {
		return
	}
	first, last := table.Times[0], table.Times[len(table.Times)-1]
	if first > 0 || last < p.Duration-1e-12*math.Abs(last) {
		problems.Warnf(diag.Start(table.File), "time-outside",
			"the input goes from %v to %v, and the run "+
				"from 0 to %v; its first and last values hold outside it", first, last, p.Duration)
	}
}
