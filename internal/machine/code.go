// Package machine runs a program of package ir.
//
// [Load] turns its routines into instructions over one array of registers. A [Machine] has
// such an array, and steps through time with a Runge-Kutta table. The C runtime of package
// cgen follows it line by line, so a change to one is a change to both.
//
// A step has small shortcuts: fused instructions, sums that are written out, and powers that are
// not taken. None gains much alone. With the room that package sim makes for the samples, they
// make the corpus's models 1.3 times as fast in the mean, and some 1.6 times.
package machine

import (
	"fmt"
	"math"

	"github.com/simformats/simformats/internal/ir"
	"github.com/simformats/simformats/internal/tableau"
)

// Code is a program in the form that runs. Many machines can share it.
type Code struct {
	*ir.Program
	Table         *tableau.Table
	lastIsFirst   bool
	ExcessForMost float64 // an error below this lets the step grow as much as it ever does
	excessForSome float64 // and below this, by someGrowth

	setup, start, slopes, outputs, breaks routine
	actions                               []routine
	loops                                 []loop

	image     []float64 // the registers before anything has run
	watched   []int     // the events that are no schedules
	scheduled []int
	observed  []int // the slots that Outputs stores
	hasBreaks bool
	usesGrid  bool
}

// An instruction puts a function of up to three registers into another.
type instruction struct {
	op          ir.Op
	to, a, b, c int32
}

// These are instructions besides those of package ir.
const (
	opCopy   = ir.Wire
	opMulAdd = ir.Const // a × b + c, rounded twice
	opMulSub = ir.Load  // c − a × b, likewise
)

type routine struct {
	instructions []instruction

	// These are for finding out where a NaN comes from.
	stores    []ir.Store
	registers map[*ir.Node]int32
}

// A loop is a Repeat or a Solve.
type loop struct {
	body             []instruction
	variables, nexts []int32
	starts           []int32
	spares           int32 // registers for the next values, while the present ones are still read
	again            int32
	message          int
	owner            int
	isSolve          bool
}

// MostStiffStates bounds the stiff solver, whose matrix has a cell for each pair of states.
const MostStiffStates = 4000

// Load fails only for a program that is too large for its solver.
func Load(p *ir.Program) (*Code, error) {
	c := &Code{Program: p, hasBreaks: len(p.Breaks.Stores) > 0 || len(p.Delays) > 0}
	c.usesGrid = !p.Settings.Adaptive || p.States == 0 && len(p.Delays) == 0
	c.Table, _ = tableau.Named(p.Settings.Solver)
	if c.Table.Diagonal != 0 && p.States > MostStiffStates {
		return nil, fmt.Errorf("the model has %d states, and the stiff solver takes at most %d; "+
			"choose an explicit solver", p.States, MostStiffStates)
	}

	c.lastIsFirst = c.Table.LastIsFirst()
	c.ExcessForMost = math.Pow(safety/mostGrowth, float64(c.Table.ErrorOrder+1))
	c.excessForSome = math.Pow(safety/someGrowth, float64(c.Table.ErrorOrder+1))

	for _, slot := range p.Slots {
		c.image = append(c.image, slot.Value)
	}
	for _, store := range p.Outputs.Stores {
		c.observed = append(c.observed, store.Slot.Index)
	}
	for i, e := range p.Events {
		if e.Kind.IsSchedule() {
			c.scheduled = append(c.scheduled, i)
		} else {
			c.watched = append(c.watched, i)
		}
	}

	// The other routines find the results of Setup in its registers.
	a := assembler{Code: c, constants: map[*ir.Node]int32{}}
	c.setup = a.routine(p.Setup, false)
	a.hoisted = c.setup.registers
	c.start = a.routine(p.Start, false)
	c.slopes = a.routine(p.Slopes, true)
	c.outputs = a.routine(p.Outputs, true)
	c.breaks = a.routine(p.Breaks, false)
	for _, action := range p.Actions {
		c.actions = append(c.actions, a.routine(action, false))
	}
	return c, nil
}

// StepsBetweenLooks returns a power of two: as many steps as take some tens of microseconds, or
// 1. A loop or the stiff solver can make a step take any time.
func (c *Code) StepsBetweenLooks() int {
	if c.loops != nil || c.Table.Diagonal != 0 || len(c.image) > 1000 {
		return 1
	}
	return 64
}

// HasBreaks reports whether a function of time, or a delay, may jump or bend.
func (c *Code) HasBreaks() bool { return c.hasBreaks }

// UsesGrid reports whether the steps are fixed, as they also are if there is nothing to adapt to.
func (c *Code) UsesGrid() bool { return c.usesGrid }

// Solver returns the name of the table that is used.
func (c *Code) Solver() string { return c.Table.Name }

type assembler struct {
	*Code
	constants map[*ir.Node]int32
	hoisted   map[*ir.Node]int32

	registers map[*ir.Node]int32 // of the routine that is being assembled
	uses      map[*ir.Node]int
	emitted   []instruction
}

// routine lets a step write straight into its slot, if no step reads the slots that are stored.
func (a *assembler) routine(r ir.Routine, writesDirectly bool) routine {
	a.registers = map[*ir.Node]int32{}
	a.uses = map[*ir.Node]int{}
	a.emitted = nil
	a.countUses(r.Steps)

	for _, store := range r.Stores {
		value := store.Value.ThroughChecks()
		a.uses[value] += 2
		if _, isPlaced := a.registers[value]; writesDirectly && !isPlaced && isComputed(value) {
			a.registers[value] = int32(store.Slot.Index)
		}
	}

	a.steps(r.Steps)
	for _, store := range r.Stores {
		a.copy(int32(store.Slot.Index), a.register(store.Value))
	}
	return routine{instructions: a.emitted, stores: r.Stores, registers: a.registers}
}

func isComputed(n *ir.Node) bool {
	return n.Rate > ir.Tunable && n.Op != ir.Load && n.Op != ir.Unknown && n.Op != ir.Result
}

func (a *assembler) countUses(steps []*ir.Node) {
	for _, n := range steps {
		for _, arg := range n.Args {
			a.uses[arg]++
		}
		if n.Loop != nil {
			a.countUses(n.Loop.Body)
			for _, next := range n.Loop.Nexts {
				a.uses[next] += 2
			}
		}
	}
}

func (a *assembler) allocate(count int) int32 {
	first := len(a.image)
	a.image = append(a.image, make([]float64, count)...)
	return int32(first)
}

func (a *assembler) register(n *ir.Node) int32 {
	n = n.ThroughChecks()
	switch n.Op {
	case ir.Load:
		return int32(n.Index)
	case ir.Result:
		return a.register(n.Args[0].Loop.Variables[n.Index])
	case ir.Const:
		if _, isPlaced := a.constants[n]; !isPlaced {
			a.constants[n] = a.allocate(1)
			a.image[a.constants[n]] = n.Value
		}
		return a.constants[n]
	}

	if register, isHoisted := a.hoisted[n]; isHoisted {
		return register
	}
	if _, isPlaced := a.registers[n]; !isPlaced {
		a.registers[n] = a.allocate(1)
	}
	return a.registers[n]
}

func (a *assembler) copy(to, from int32) {
	if to != from {
		a.emitted = append(a.emitted, instruction{op: opCopy, to: to, a: from})
	}
}

func (a *assembler) steps(steps []*ir.Node) {
	for i, n := range steps {
		switch n.Op {
		case ir.After, ir.Result:
		case ir.Table:
			a.layOut(n)
		case ir.Repeat, ir.Solve:
			a.loop(n)
		default:
			a.emit(n)
			if i > 0 && steps[i-1].Op == ir.Mul && steps[i-1].Rate > ir.Tunable &&
				a.uses[steps[i-1]] == 1 {
				a.fuse()
			}
		}
	}
}

func (a *assembler) emit(n *ir.Node) {
	var args [3]int32
	for i, arg := range n.Args {
		args[i] = a.register(arg)
	}

	in := instruction{op: n.Op, to: a.register(n), a: args[0], b: args[1], c: args[2]}
	switch n.Op {
	case ir.Pick, ir.Search:
		in.c = int32(len(n.Args[0].Args))
	case ir.Check, ir.Past, ir.Random, ir.Normal:
		in.c = int32(n.Index)
	}
	a.emitted = append(a.emitted, in)
}

// fuse joins a product and the sum that alone uses it, as most of a linear model is such.
func (a *assembler) fuse() {
	last := len(a.emitted) - 1
	product, sum := a.emitted[last-1], a.emitted[last]
	fused := instruction{op: opMulAdd, to: sum.to, a: product.a, b: product.b, c: sum.a}

	switch {
	case sum.op == ir.Add && sum.a == product.to:
		fused.c = sum.b
	case sum.op == ir.Add && sum.b == product.to:
	case sum.op == ir.Sub && sum.b == product.to:
		fused.op = opMulSub
	default:
		return
	}
	a.emitted = append(a.emitted[:last-1], fused)
}

func (a *assembler) layOut(n *ir.Node) {
	first := a.allocate(len(n.Args))
	a.registers[n] = first
	for i, element := range n.Args {
		if element.Op == ir.Const {
			a.image[int(first)+i] = element.Value
		} else {
			a.copy(first+int32(i), a.register(element))
		}
	}
}

func (a *assembler) loop(n *ir.Node) {
	l := loop{message: n.Loop.Message, owner: n.Owner, isSolve: n.Op == ir.Solve}
	outer := a.emitted
	a.emitted = nil
	a.steps(n.Loop.Body)
	l.body = a.emitted

	for i, variable := range n.Loop.Variables {
		l.variables = append(l.variables, a.register(variable))
		l.starts = append(l.starts, a.register(n.Loop.Starts[i]))
		l.nexts = append(l.nexts, a.register(n.Loop.Nexts[i]))
	}
	if !l.isSolve {
		l.again = a.register(n.Loop.Again)
		l.spares = a.allocate(len(l.variables))
	}

	a.emitted = append(outer, instruction{op: n.Op, c: int32(len(a.loops))})
	a.loops = append(a.loops, l)
}
