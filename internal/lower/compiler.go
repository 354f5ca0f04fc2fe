// Package lower compiles a model's Python into the graph of package ir.
//
// It runs the code once, on values that stand for what the run will compute. Calls are
// inlined, loops over known sequences are unrolled, and both sides of an open question are
// followed and then joined. So lists, arrays and functions leave no trace in the graph.
//
// It has a list of what it understands. Anything else is refused with its line.
package lower

import (
	"fmt"
	"slices"

	"github.com/simformats/simformats"
	"github.com/simformats/simformats/internal/ir"
	"github.com/simformats/simformats/internal/python"
	"github.com/simformats/simformats/internal/random"
)

// Options say what to compile.
type Options struct {
	Limits simformats.Limits // with its defaults filled in
	Seed   uint32

	// Set has Python to take the place of what the code context assigns to a name.
	Set map[string]string
}

// Lessons are what one pass over a model has learnt too late. The next pass knows them
// from its start.
type Lessons struct {
	fixed    map[string]string // why a parameter must be a constant
	changing map[cellKey]Value // the form of each variable that an action changes
}

// A Problem is something that cannot be compiled, or with IsWarning, is left out.
type Problem struct {
	Owner     int // an index into the system's Owners
	Text      string
	IsLimit   bool
	IsWarning bool
	IsOption  bool // the fault is in Options.Set

	InContext bool // the fault is in the code context
}

// A Compiler lowers all the Python of one model, in three phases: [Compiler.RunContext],
// then [Compiler.Eval] for each parameter, and after [Compiler.Freeze] the calls of
// [Compiler.Call] and [Compiler.Act].
type Compiler struct {
	*ir.System
	Problems []Problem

	options Options
	lessons *Lessons
	learnt  learning

	globals    map[string]*Cell
	parameters map[*ir.Node]*ir.Parameter // by the slot that they are given in
	symbols    map[String]int

	intParameters []*ir.Node // that may not be fixed yet

	generator      random.Generator
	generatorIndex int // among the system's, or -1

	memory
	flow

	frame  *frame
	node   python.Node // that is being lowered
	work   int
	checks []*ir.Node // and draws, in order

	opening int // how many iterators are being opened, one within the other
}

type learning struct {
	needsPass bool // another pass must follow
	hasFixed  bool
}

// New returns a compiler for one pass.
func New(system *ir.System, lessons *Lessons, options Options) *Compiler {
	if lessons.fixed == nil {
		lessons.fixed = map[string]string{}
		lessons.changing = map[cellKey]Value{}
	}

	c := &Compiler{
		System:         system,
		options:        options,
		lessons:        lessons,
		globals:        map[string]*Cell{},
		parameters:     map[*ir.Node]*ir.Parameter{},
		symbols:        map[String]int{},
		generator:      random.New(options.Seed),
		generatorIndex: -1,
	}

	// A script has these before its code context.
	c.Define("np", module("numpy"))
	c.Define("plt", module("matplotlib.pyplot"))
	c.Define("__name__", String("__main__"))
	return c
}

// NeedsAnotherPass reports whether this pass has learnt something that changes its result.
func (c *Compiler) NeedsAnotherPass() bool {
	// Cells are known by their numbers, which change once a branch is no longer followed.
	if c.learnt.needsPass && c.learnt.hasFixed {
		clear(c.lessons.changing)
	}
	return c.learnt.needsPass
}

// Define gives a global name a value.
func (c *Compiler) Define(name string, value Value) { c.global(name).value = value }

func (c *Compiler) global(name string) *Cell {
	if c.globals[name] == nil {
		c.globals[name] = &Cell{cellKey: cellKey{name: name}}
	}
	return c.globals[name]
}

// A source is a text of Python.
type source struct {
	text  string
	label string // as in "line 3 of the code context"
}

const contextLabel = "the code context"

// A frame holds the variables of one call.
type frame struct {
	source *source
	cells  map[*python.Binding]*Cell
	outer  *frame // of the function that defined this one
	depth  int    // of calls
}

// The lowering unwinds by panicking with one of these.
type (
	// refused follows a problem that has been noted. The next statement is tried.
	refused struct{}

	// exhausted follows a limit that has been passed. The whole call is given up.
	exhausted struct{}

	// raised says that every way through the present expression raises an exception.
	raised struct{}
)

// place returns words such as "line 3 of the code context".
func (c *Compiler) place() string {
	if c.frame == nil || c.node == nil {
		return ""
	}
	line, _ := python.Position(c.frame.source.text, c.node.Extent().Start)
	return fmt.Sprintf("line %d of %s", line, c.frame.source.label)
}

func (c *Compiler) placed(text string) string {
	if place := c.place(); place != "" {
		return place + ": " + text
	}
	return text
}

func (c *Compiler) note(p Problem) {
	p.Owner = c.Owner
	p.InContext = c.frame != nil && c.frame.source.label == contextLabel
	p.Text = c.placed(p.Text)
	if len(c.Problems) <= c.options.Limits.Diagnostics && !slices.Contains(c.Problems, p) {
		c.Problems = append(c.Problems, p)
	}
	if !p.IsWarning {
		c.failures++
	}
}

// Refuse notes a problem, and does not return.
func (c *Compiler) Refuse(format string, args ...any) {
	c.note(Problem{Text: fmt.Sprintf(format, args...)})
	panic(refused{})
}

// Abandon is like [Compiler.Refuse], for what fails because of a problem that has been noted.
func (c *Compiler) Abandon() {
	c.failures++
	panic(refused{})
}

// Warn notes something that is left out.
func (c *Compiler) Warn(format string, args ...any) {
	c.note(Problem{Text: fmt.Sprintf(format, args...), IsWarning: true})
}

func (c *Compiler) exceed(format string, args ...any) {
	c.note(Problem{Text: fmt.Sprintf(format, args...), IsLimit: true})
	panic(exhausted{})
}

// Spend counts work against the limit, which bounds the time and the memory of compiling.
func (c *Compiler) Spend(work int) {
	c.work += work
	if limit := c.options.Limits.Operations; work < 0 || c.work+c.Size() > limit {
		c.exceed("unrolling the model's loops and calls takes more than the limit "+
			"of %d operations (Limits.Operations)", limit)
	}
}

// Try runs a piece of the work, and reports whether it had no problem.
func (c *Compiler) Try(work func()) (ok bool) {
	frame, node, saved, owner := c.frame, c.node, c.flow, c.Owner
	failures := c.failures
	defer func() {
		switch failure := recover().(type) {
		case nil, refused, exhausted, raised:
		default:
			panic(failure)
		}
		ok = ok && c.failures == failures
		c.frame, c.node, c.flow, c.Owner = frame, node, saved, owner
	}()

	work()
	return true
}

// Require ends the run with a message unless a condition holds where the code now is.
// If it is certain to fail, that is a problem.
func (c *Compiler) Require(holds *ir.Node, format string, args ...any) {
	fails := c.And(c.guardFrom(0), c.Not(holds))
	switch {
	case fails.Is(0):
	case fails.Is(1):
		c.Refuse(format, args...)
	default:
		c.checks = append(c.checks, c.Check(fails, c.placed(fmt.Sprintf(format, args...))))
	}
}

// Checked returns the values, which need all the checks since the last call of it.
func (c *Compiler) Checked(values ...*ir.Node) []*ir.Node {
	// Those on the parameters alone are made before the run, whatever needs them.
	var later []*ir.Node
	for _, check := range c.checks {
		if check.IsKnown() {
			c.System.Require(check)
		} else {
			later = append(later, check)
		}
	}
	c.checks = nil

	checked := make([]*ir.Node, len(values))
	for i, value := range values {
		checked[i] = c.After(value, later...)
	}
	return checked
}

// Fix returns a value that must be known while compiling, such as a size. The parameters
// that it depends on can then no longer be set.
func (c *Compiler) Fix(n *ir.Node, what string) float64 {
	if !n.IsKnown() {
		c.Refuse("%s must not change during the run", what)
	}

	reason := "it decides " + what
	if place := c.place(); place != "" {
		reason += ", in " + place
	} else if c.Owner > 0 {
		reason += ", in " + c.Owners[c.Owner].Path
	}
	c.fixParameters(n, reason)
	return n.Value
}

// fixParameters reports whether any of them was not fixed before.
func (c *Compiler) fixParameters(n *ir.Node, reason string) (isNew bool) {
	if n.Rate != ir.Tunable || c.isFixed[n] {
		return false
	}
	if c.isFixed == nil {
		c.isFixed = map[*ir.Node]bool{}
	}
	c.isFixed[n] = true

	if p := c.parameters[n]; p != nil {
		p.Fixed = reason
		c.lessons.fixed[p.Name] = reason
		c.learnt.hasFixed = true
		return true
	}
	for _, arg := range n.Args {
		isNew = c.fixParameters(arg, reason) || isNew
	}
	return isNew
}

// decideInNextPass is for a question on parameters whose two sides cannot both be compiled.
func (c *Compiler) decideInNextPass(question *ir.Node, place string) {
	if question.IsKnown() {
		c.fixParameters(question, "it decides a branch, in "+place)
		c.learnt.needsPass = c.learnt.needsPass || question.Op != ir.Const
	}
}
