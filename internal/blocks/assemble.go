// Package blocks turns a PathView model into a program of package ir.
//
// Each of PathSim's blocks is defined once, as a few lines that build its part of the
// graph, in a file with its family. library.go lists the families.
package blocks

import (
	"cmp"
	"errors"
	"math"
	"slices"
	"strings"

	"github.com/simformats/simformats"
	"github.com/simformats/simformats/internal/diag"
	"github.com/simformats/simformats/internal/ir"
	"github.com/simformats/simformats/internal/lower"
	"github.com/simformats/simformats/internal/tableau"
	"github.com/simformats/simformats/pvm"
	"github.com/simformats/simformats/signals"
)

// Options say how a model is compiled.
type Options struct {
	lower.Options

	// These replace the model's settings, unless they are zero.
	Solver                          string
	Duration, Dt, DtMax, Rtol, Atol float64

	Table  *signals.Table // its columns replace source blocks
	Inputs []string       // these source blocks become inputs
	Ports  Ports
}

// A Model is all that is needed of a model to compile it. It does not point into the
// pvm.Model that it was taken from, which its owner may go on to change.
type Model struct {
	name, description string
	code              string
	codeAt            simformats.Position
	settings          pvm.FlatSettings
	at                simformats.Position // of the settings

	blocks, events []part
	wires          []pvm.Wire // one from the block -1 is an input of 0
}

// A part is a block or an event.
type part struct {
	ir.Owner
	class  string
	module string // that the class is from
	args   []pvm.Arg
}

// NewModel takes what it needs from a model that has no errors.
func NewModel(m *pvm.Model, r *pvm.Resolved, opts *pvm.Options) (*Model, error) {
	at := func(s pvm.Source) simformats.Position {
		return simformats.Position{File: m.File, Line: s.Line, Column: s.Column}
	}
	newPart := func(owner ir.Owner, typeName string, class *pvm.Class, args []pvm.Arg) part {
		if class == nil {
			return part{Owner: owner, class: typeName}
		}
		return part{Owner: owner, class: class.Name, module: class.Import, args: args}
	}

	model := &Model{
		name:        m.Metadata.Name,
		description: m.Metadata.Description,
		code:        m.CodeContext.Code,
		codeAt:      at(m.CodeContext.Source),
		settings:    r.Flat.Settings,
		at:          at(m.Settings.Source),
		wires:       slices.Clone(r.Flat.Wires),
	}
	blockNames, eventNames := r.PythonNames()
	for i, b := range r.Flat.Blocks {
		owner := ir.Owner{Name: blockNames[i], Path: b.Path(), Kind: "block", Pos: at(b.Node.Source)}
		model.blocks = append(model.blocks, newPart(owner, b.Type, b.Class, b.Args))
	}
	for i, e := range r.Flat.Events {
		owner := ir.Owner{Name: eventNames[i], Path: e.Path(), Kind: "event", Pos: at(e.Event.Source)}
		model.events = append(model.events, newPart(owner, e.Event.Type, e.Class, e.Args))
	}

	if len(r.Flat.Subsystems) == 0 {
		return model, nil
	}
	flat, err := m.FlatModel(opts)
	if err != nil {
		return nil, err
	}
	model.addOpenInputs(&flat.Graph)
	return model, nil
}

// addOpenInputs takes the inputs that come from a subsystem's port which nothing drives. A flat
// model has the same blocks, and then a Constant that drives those.
func (m *Model) addOpenInputs(flat *pvm.Graph) {
	places := map[string]int{}
	for i, n := range flat.Nodes {
		places[n.ID] = i
	}
	for _, c := range flat.Connections {
		if places[c.From] == len(m.blocks) {
			m.wires = append(m.wires, pvm.Wire{From: -1, To: places[c.To], ToPort: c.ToPort})
		}
	}
}

// Compile returns the program, unless there is an error among the problems.
func (m *Model) Compile(opts Options, problems *diag.List) *ir.Program {
	// Each pass fixes a parameter, or widens the form of a variable, so a few are enough.
	const mostPasses = 50

	var lessons lower.Lessons
	for range mostPasses {
		a := &assembler{
			Compiler: lower.New(ir.NewSystem(), &lessons, opts.Options),
			model:    m,
			options:  opts,
		}
		a.assemble()
		if !a.NeedsAnotherPass() {
			return a.finish(problems)
		}
	}
	problems.Errorf(m.codeAt, "unsupported", "the variables that events change keep changing their form")
	return nil
}

// An assembler is one pass over a model.
type assembler struct {
	*lower.Compiler
	model   *Model
	options Options

	blocks []*block
	events []*event
	dt     *ir.Node // the model's step

	noise     int // the number of the generator for blocks without a seed, plus 1
	slotCells map[*ir.Node]*lower.Cell
}

// assemble follows the order of a script: the code context, the blocks, the events, the run.
func (a *assembler) assemble() {
	a.Name = a.model.name
	a.Description = a.model.description
	a.Owners[0].Pos = a.model.at
	a.slotCells = map[*ir.Node]*lower.Cell{}
	a.RunContext(a.model.code)

	a.Define("sim", &simulation{a})
	for _, p := range a.model.blocks {
		a.blocks = append(a.blocks, a.newBlock(p))
	}
	for _, p := range a.model.events {
		a.events = append(a.events, a.newEvent(p))
	}
	a.Owner = 0
	a.dt = a.Const(1)
	a.Try(a.readSettings)
	a.replaceSources()
	a.Freeze()

	a.wire()
	for _, e := range a.events {
		e.try(e.declare)
	}
	for _, b := range a.blocks {
		b.try(b.build)
	}

	// A function may name any block, so functions are lowered once all blocks have their states.
	for _, b := range a.blocks {
		if b.later != nil {
			b.try(b.later)
		}
	}
	for _, e := range a.events {
		e.try(e.build)
	}
	for _, b := range a.blocks {
		b.connect()
	}
	a.markPorts()
}

func (a *assembler) wire() {
	for _, w := range a.model.wires {
		to := a.blocks[w.To]
		to.try(func() {
			a.Spend(max(w.ToPort, w.FromPort) / 16)
			for len(to.inputs) <= w.ToPort {
				to.inputs = append(to.inputs, a.Const(0))
			}
			if w.From >= 0 {
				to.inputs[w.ToPort] = a.blocks[w.From].port(w.FromPort)
			}
		})
	}
}

func (a *assembler) readSettings() {
	s, o := &a.model.settings, &a.options
	a.Settings.Solver = cmp.Or(o.Solver, s.Solver[strings.LastIndexByte(s.Solver, '.')+1:])
	table, canAdapt := tableau.Named(a.Settings.Solver)
	if table == nil {
		a.Refuse("there is no solver %q", a.Settings.Solver)
	}
	a.Settings.Adaptive = canAdapt && (s.Adaptive || o.Solver != "")

	read := func(setting pvm.Arg, replacement float64, mayBeZero bool) *ir.Node {
		value := a.Const(replacement)
		if replacement == 0 {
			given, isThere := a.Optional(a.Eval(setting.Python, "the setting "+setting.Name))
			value = a.Select(isThere, given, a.Const(math.Inf(1)))
		}

		if mayBeZero {
			a.Require(a.LessEq(a.Const(0), value), "the setting %s must not be negative", setting.Name)
		} else {
			a.Require(a.Less(a.Const(0), value), "the setting %s must be above 0", setting.Name)
		}
		if setting.Name != s.DtMax.Name {
			a.Require(a.IsFinite(value), "the setting %s must be a finite number", setting.Name)
		}
		return value
	}

	// dt_min is not used. A step is as short as the tolerances need, or else the run fails.
	a.dt = read(s.Dt, o.Dt, false)
	a.Settings.Dt = a.Publish("dt", a.dt)
	a.Settings.Duration = a.Publish("duration", read(s.Duration, o.Duration, true))
	a.Settings.DtMax = a.Publish("dt_max", read(s.DtMax, o.DtMax, false))
	a.Settings.Rtol = a.Publish("rtol", read(s.Rtol, o.Rtol, true))
	a.Settings.Atol = a.Publish("atol", read(s.Atol, o.Atol, true))
	a.Settings.Ftol = a.Publish("ftol", read(s.Ftol, 0, true))
}

func (a *assembler) finish(problems *diag.List) *ir.Program {
	before := problems.Errors()
	for _, p := range a.Problems {
		a.report(p, problems)
	}
	if problems.Errors() > before {
		return nil
	}

	program, err := a.Finish()
	if fault, ok := errors.AsType[*ir.Error](err); ok {
		a.report(lower.Problem{Owner: fault.Owner, Text: fault.Reason}, problems)
	}
	return program
}

func (a *assembler) report(p lower.Problem, problems *diag.List) {
	owner := a.Owners[p.Owner]
	at := owner.Pos
	if p.InContext && p.Owner == 0 {
		at = a.model.codeAt
	}

	switch text := owner.Blame(p.Text); {
	case p.IsWarning:
		problems.Warnf(at, "left-out", "%s", text)
	case p.IsOption:
		problems.Errorf(a.model.codeAt, "not-settable", "%s", text)
	case p.IsLimit:
		problems.Errorf(at, "limit", "%s", text)
	default:
		problems.Errorf(at, "unsupported", "%s", text)
	}
}
