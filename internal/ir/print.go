package ir

import (
	"fmt"
	"strings"
)

// String prints the routines, with a line for each step and store.
func (p *Program) String() string {
	w := printer{Program: p, numbers: map[*Node]int{}}
	w.routine("setup", p.Setup)
	w.routine("start", p.Start)
	w.routine("slopes", p.Slopes)
	w.routine("outputs", p.Outputs)
	w.routine("breaks", p.Breaks)
	for i, r := range p.Actions {
		w.routine(fmt.Sprint("action ", i), r)
	}
	return w.text.String()
}

type printer struct {
	*Program
	text    strings.Builder
	numbers map[*Node]int
}

func (w *printer) routine(name string, r Routine) {
	if len(r.Steps)+len(r.Stores) == 0 {
		return
	}
	fmt.Fprintf(&w.text, "%s:\n", name)
	w.steps(r.Steps, "  ")
	for _, store := range r.Stores {
		fmt.Fprintf(&w.text, "  %s <- %s\n", w.name(store.Slot), w.name(store.Value))
	}
}

func (w *printer) steps(steps []*Node, indent string) {
	for _, n := range steps {
		fmt.Fprintf(&w.text, "%s%s = %v", indent, w.name(n), n.Op)
		switch n.Op {
		case Repeat, Solve:
			fmt.Fprintf(&w.text, "%s from%s\n", w.names(n.Loop.Variables), w.names(n.Loop.Starts))
			w.steps(n.Loop.Body, indent+"  ")
			if n.Op == Solve {
				fmt.Fprintf(&w.text, "%s  until 0 is%s\n", indent, w.names(n.Loop.Nexts))
			} else {
				fmt.Fprintf(&w.text, "%s  with%s while %s\n",
					indent, w.names(n.Loop.Nexts), w.name(n.Loop.Again))
			}
		case Check:
			fmt.Fprintf(&w.text, "%s %q\n", w.names(n.Args), w.Failures[n.Index].Text)
		case Result, Past, Random, Normal:
			fmt.Fprintf(&w.text, "%s #%d\n", w.names(n.Args), n.Index)
		default:
			fmt.Fprintf(&w.text, "%s\n", w.names(n.Args))
		}
	}
}

func (w *printer) names(nodes []*Node) (list string) {
	for _, n := range nodes {
		list += " " + w.name(n)
	}
	return list
}

func (w *printer) name(n *Node) string {
	switch {
	case n.Op == Const:
		return fmt.Sprint(n.Value)
	case n.Op == Load && n.Owner > 0:
		return w.Owners[n.Owner].Name + "." + n.Name
	case n.Op == Load:
		return n.Name
	case w.numbers[n] == 0:
		w.numbers[n] = len(w.numbers) + 1
	}
	return fmt.Sprint("%", w.numbers[n])
}
