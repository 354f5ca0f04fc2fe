package cgen

// This file writes the while loops of the model's Python, and its algebraic loops.

import (
	"fmt"

	"github.com/simformats/simformats/internal/ir"
)

func (f *function) repeat(n *ir.Node) {
	l := n.Loop
	f.Uses["endless"] = true
	f.paragraph(n.Owner)
	for i, variable := range l.Variables {
		f.keeps[variable] = f.keeps[n]
		start := bare(f.value(l.Starts[i]))
		f.line("%s = %s;", f.declare(variable), start)
		if !f.keeps[n] && f.uses[variable] == 0 {
			f.line("(void)%s;", f.value(variable))
		}
	}

	f.line("for (;;) {")
	f.indent += "    "
	f.line("if (++m->passes > %dL) return endless(m, %s);", f.passes, f.reason(l.Message))
	f.steps(l.Body)

	// All the next values are computed from the present ones.
	again := f.newName("again")
	f.line("const int %s = %s != 0;", again, f.value(l.Again))
	nexts := make([]string, len(l.Nexts))
	for i, next := range l.Nexts {
		nexts[i] = f.newName("next")
		f.line("const double %s = %s;", nexts[i], bare(f.value(next)))
	}
	for i, variable := range l.Variables {
		f.line("%s = %s;", f.value(variable), nexts[i])
	}
	f.line("if (!%s) break;", again)
	f.indent = f.indent[4:]
	f.line("}")
}

// A solvedLoop is an algebraic loop, whose function all the routines share.
type solvedLoop struct {
	name   string
	inputs map[*ir.Node]string // where a routine leaves the values that the loop reads
}

func (f *function) solve(n *ir.Node) {
	if f.loops[n] == nil {
		f.loops[n] = f.writeLoop(n)
	}
	loop, l := f.loops[n], n.Loop

	f.paragraph(n.Owner)
	for _, arg := range n.Args {
		if place, isPassed := loop.inputs[arg.ThroughChecks()]; isPassed {
			f.line("%s = %s;", place, bare(f.value(arg)))
		}
	}
	for i, unknown := range l.Variables {
		f.line("%s = %s;", f.value(unknown), f.value(l.Starts[i]))
	}
	f.line("if (!solve(m, &%s)) return 0;", loop.name)
	for i, unknown := range l.Variables {
		f.line("%s = %s;", f.value(l.Starts[i]), f.value(unknown))
	}
}

// writeLoop keeps all the values of the body, since what follows the loop may use any of them.
func (w *routineWriter) writeLoop(n *ir.Node) *solvedLoop {
	l := n.Loop
	loop := &solvedLoop{name: w.newName("loop"), inputs: map[*ir.Node]string{}}
	body := w.newFunction(ir.Routine{Steps: l.Body})
	for _, step := range l.Body {
		body.keeps[step] = true
	}

	for _, arg := range n.Args {
		arg = arg.ThroughChecks()
		if _, lasts := w.lasting[arg]; !lasts && hasValue(arg) && loop.inputs[arg] == "" {
			loop.inputs[arg] = inWork(w.allocate(1))
			body.names[arg] = loop.inputs[arg]
		}
	}

	count := len(l.Variables)
	first := w.allocate(2 * count)
	w.Unknowns = max(w.Unknowns, count)
	for i, unknown := range l.Variables {
		w.lasting[unknown] = inWork(first + i)
	}

	body.steps(l.Body)
	for i, residual := range l.Nexts {
		body.line("%s = %s;", inWork(first+count+i), bare(body.value(residual)))
	}
	name := w.newName("residuals")
	body.finish(name, "This goes once round an algebraic loop.")
	fmt.Fprintf(&w.done, "\nstatic const algebraic_loop %s = {%s, %d, %d, %s};\n",
		loop.name, name, first, count, body.reason(l.Message))
	return loop
}

// hasValue reports whether a node has a number that only its own function knows.
func hasValue(n *ir.Node) bool {
	switch n.Op {
	case ir.Const, ir.Load, ir.Check, ir.Repeat, ir.Solve:
		return false
	}
	return true
}
